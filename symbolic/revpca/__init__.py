"""Exact mathematics of probabilistic cellular automata with memory two.

The names in `__all__`, and those of `revpca.models`, are the public API.
"""

from dataclasses import is_dataclass
from typing import TYPE_CHECKING

from revpca.analysis.of_kernel import Analysis, analyze
from revpca.certified.ergodicity import Ergodicity, ergodic
from revpca.diagrams.marginals import JointLaw, joint_law, marginal, probability
from revpca.diagrams.reverses import (
    NoReverseError,
    Reverse,
    ReverseFormula,
    reverse,
    reverse_formula,
)
from revpca.errors import InputError, LimitError, NoAnswerError, RevpcaError, with_long_numbers
from revpca.exact.field import Field
from revpca.exact.verdicts import Verdict, Witness
from revpca.families.counting.formula import dimension_formula
from revpca.families.counting.methods import Dimension, dimensions
from revpca.families.counting.orbits import Orbit, orbits
from revpca.families.definitions import Family, all_families, get_family
from revpca.families.solving.construction import markov_family, parametrize
from revpca.families.solving.parametric import ParametricFamily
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
from revpca.laws.ring import RingLaw, ring_laws
from revpca.laws.search import find_line_law, find_markov_law, find_product_law, invariant_law
from revpca.laws.validity import valid_if
from revpca.notation.parser import parse_expression
from revpca.notation.typeset import latex
from revpca.rules.rule import Rule
from revpca.without_law.estimates import Estimate, estimate
from revpca.without_law.stationary_bounds import Bounds, bounds
from revpca.without_law.sweeps import Sweep, sweep

if TYPE_CHECKING:
    from revpca.diagrams.sampling import Simulation, simulate
else:

    def __getattr__(name: str) -> object:
        # Only sampling needs NumPy, which would add to the start-up of every command.
        if name in ("Simulation", "simulate"):
            from revpca.diagrams import sampling

            return getattr(sampling, name)
        raise AttributeError(f"module 'revpca' has no attribute '{name}'")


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
    "LineLaw",
    "MarkovLaw",
    "MatrixProductLaw",
    "NoAnswerError",
    "NoReverseError",
    "Orbit",
    "ParametricFamily",
    "ProductLaw",
    "Reverse",
    "ReverseFormula",
    "RevpcaError",
    "RingLaw",
    "RotatedLaw",
    "Rule",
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

# A result is exact, so it may hold a number that is past Python's cap on printing integers.
for _public in [*globals().values()]:
    if isinstance(_public, type) and is_dataclass(_public):
        _public.__repr__ = with_long_numbers(_public.__repr__)  # type: ignore[method-assign]
