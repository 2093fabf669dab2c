"""Exact mathematics of probabilistic cellular automata (PCA) with memory two.

A `Kernel` gives the probability T(a,b,c;d) that a new cell holds the letter d, given its parents a
and c on the previous line and b on the line before. A `Rule` is an ordinary PCA, whose parents are
all on the previous line. `analyze` answers the main questions about either.

The names in `__all__`, and those of `revpca.models`, are the public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from revpca.analysis.of_kernel import Analysis, analyze
from revpca.analysis.of_rule import RuleAnalysis
from revpca.certified.ergodicity import Ergodicity, ergodic
from revpca.diagrams.marginals import JointLaw, joint_law, marginal, probability
from revpca.diagrams.reverses import (
    NoReverseError,
    Reverse,
    ReverseFormula,
    reverse,
    reverse_formula,
)
from revpca.errors import InputError, LimitError, NoAnswerError, RevpcaError
from revpca.exact.field import Field
from revpca.exact.verdicts import Verdict, Witness
from revpca.families.definitions import Family, all_families, get_family
from revpca.files.kernel_files import read_kernel, write_kernel
from revpca.former_modules import keep_former_names
from revpca.kernels.automaton import Automaton
from revpca.kernels.d4 import D4, compose, move
from revpca.kernels.kernel import Kernel
from revpca.laws.conditions import check_condition
from revpca.laws.invariance import check_invariance
from revpca.laws.kinds import Law, LawVerdict, LineLaw, MarkovLaw, ProductLaw, RotatedLaw
from revpca.laws.law_files import read_law
from revpca.laws.matrix_product import MatrixProductLaw
from revpca.laws.on_a_line.chains import LineChain
from revpca.laws.search import find_line_law, find_markov_law, find_product_law, invariant_law
from revpca.laws.validity import valid_if
from revpca.notation.parser import parse_expression
from revpca.notation.typeset import latex
from revpca.rules.rule import Rule
from revpca.without_law.estimates import Estimate, estimate
from revpca.without_law.stationary_bounds import Bounds, bounds
from revpca.without_law.sweeps import Sweep, sweep

# Most commands need none of these names, so each is imported only when it is first used. That keeps
# NumPy and over a dozen modules out of the start-up. Type checkers see ordinary imports.
if TYPE_CHECKING:
    from revpca.diagrams.sampling import Simulation, simulate
    from revpca.families.counting.formula import dimension_formula
    from revpca.families.counting.methods import Dimension, dimensions
    from revpca.families.counting.orbits import Orbit, orbits
    from revpca.families.solving.construction import markov_family, parametrize
    from revpca.families.solving.parametric import ParametricFamily
    from revpca.laws.ring import RingLaw, ring_laws
    from revpca.ranges.results import Piece, RangeErgodicity
    from revpca.ranges.search import ergodic_over
else:
    _DEFERRED = {
        "revpca.diagrams.sampling": ("Simulation", "simulate"),
        "revpca.families.counting.formula": ("dimension_formula",),
        "revpca.families.counting.methods": ("Dimension", "dimensions"),
        "revpca.families.counting.orbits": ("Orbit", "orbits"),
        "revpca.families.solving.construction": ("markov_family", "parametrize"),
        "revpca.families.solving.parametric": ("ParametricFamily",),
        "revpca.laws.ring": ("RingLaw", "ring_laws"),
        "revpca.ranges.results": ("Piece", "RangeErgodicity"),
        "revpca.ranges.search": ("ergodic_over",),
    }

    def __getattr__(name: str) -> object:
        for module, names in _DEFERRED.items():
            if name in names:
                return getattr(import_module(module), name)
        raise AttributeError(f"module 'revpca' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


# The one source of the version: the build copies it into the metadata of the package.
__version__ = "0.2.0"

__all__ = [
    "D4",
    "Analysis",
    "Automaton",
    "Bounds",
    "Dimension",
    "Ergodicity",
    "Estimate",
    "Family",
    "Field",
    "InputError",
    "JointLaw",
    "Kernel",
    "Law",
    "LawVerdict",
    "LimitError",
    "LineChain",
    "LineLaw",
    "MarkovLaw",
    "MatrixProductLaw",
    "NoAnswerError",
    "NoReverseError",
    "Orbit",
    "ParametricFamily",
    "Piece",
    "ProductLaw",
    "RangeErgodicity",
    "Reverse",
    "ReverseFormula",
    "RevpcaError",
    "RingLaw",
    "RotatedLaw",
    "Rule",
    "RuleAnalysis",
    "Simulation",
    "Sweep",
    "Verdict",
    "Witness",
    "all_families",
    "analyze",
    "bounds",
    "check_condition",
    "check_invariance",
    "compose",
    "dimension_formula",
    "dimensions",
    "ergodic",
    "ergodic_over",
    "estimate",
    "find_line_law",
    "find_markov_law",
    "find_product_law",
    "get_family",
    "invariant_law",
    "joint_law",
    "latex",
    "marginal",
    "markov_family",
    "move",
    "orbits",
    "parametrize",
    "parse_expression",
    "probability",
    "read_kernel",
    "read_law",
    "reverse",
    "reverse_formula",
    "ring_laws",
    "simulate",
    "sweep",
    "valid_if",
    "write_kernel",
]

keep_former_names()
