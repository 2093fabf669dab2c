"""The analysis of a kernel: its invariant laws, its reversibility, and whether it is ergodic."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import overload

from sympy import Expr

from revpca.analysis.of_rule import RuleAnalysis, analyze_rule
from revpca.certified.budgets import QUICK
from revpca.certified.ergodicity import Ergodicity, ergodicity
from revpca.diagrams.consequences import iid_lines
from revpca.diagrams.diagram import Diagram, found_diagram
from revpca.errors import repr_with_long_numbers
from revpca.exact.verdicts import Verdict
from revpca.families.definitions import all_families, get_family
from revpca.kernels import d4
from revpca.kernels.automaton import Automaton, closed_supports
from revpca.kernels.kernel import Kernel, require_kernel
from revpca.laws.conditions import Pairing, only_sufficient, paired
from revpca.laws.kinds import Law, LawVerdict, MarkovLaw, ProductLaw, RotatedLaw
from revpca.laws.product import find_average
from revpca.laws.search import (
    best_law,
    find_line_law,
    find_markov_law,
    find_product_law,
    rotated_verdict,
    within_limits,
)
from revpca.rules.rule import Rule
from revpca.without_law import from_bounds


@repr_with_long_numbers
@dataclass(frozen=True)
class Analysis:
    """What `analyze` finds for a kernel.

    With parameters, the verdicts hold for the values at which every non-zero entry is positive.

    Attributes
    ----------
    kernel : Kernel
        The kernel that was analysed.
    hzpm, hzmc : LawVerdict
        Whether a product law, and whether a Markov law, of the zigzag is invariant.
    law : Law or None
        The invariant law to which the verdicts on reversibility refer, unless it is frozen. A
        constant diagram has every symmetry, and none is reported for it.
    conditions : mapping
        The verdict on each of the Conds that apply, by its number.
    quasi_reversibility, reversibility : mapping
        For each symmetry of the square, whether some kernel draws the turned stationary diagram,
        and whether this kernel does.
    families : mapping
        Whether the kernel belongs to each of the 19 families.
    ergodic : Ergodicity
        Whether the PCA is ergodic, as far as a quick search decides it.
    iid_lines : mapping
        Whether the cells along a straight line of the diagram are i.i.d.: under "flat" for slopes
        of at most 1, and under "all" for every slope.
    line : LawVerdict or None
        With memory one, whether an i.i.d. law of a single line is kept. With memory two it is None.
    rotated : LawVerdict or None
        Whether Conds 7 and 8 hold for some positive F and B. It is None when there is a random
        product or Markov law.
    densities : mapping or None
        For each letter, a lower and an upper bound on its probability under every shift-invariant
        stationary law. It is None with parameters, and when a random law is known.
    """

    kernel: Kernel
    hzpm: LawVerdict
    hzmc: LawVerdict
    law: Law | None
    conditions: Mapping[int, Verdict]
    quasi_reversibility: Mapping[str, Verdict]
    reversibility: Mapping[str, Verdict]
    families: Mapping[str, Verdict]
    ergodic: Ergodicity
    iid_lines: Mapping[str, Verdict]
    line: LawVerdict | None = None
    rotated: LawVerdict | None = None
    densities: Mapping[str, tuple[Expr, Expr]] | None = None

    @property
    def positive_rates(self) -> bool:
        """Whether no entry of the kernel is zero."""
        return self.kernel.positive_rates

    @property
    def quasi_reversible(self) -> tuple[str, ...]:
        """The symmetries under which some kernel is proved to draw the turned diagram."""
        return tuple(g for g, found in self.quasi_reversibility.items() if found.is_yes)

    @property
    def reversible(self) -> tuple[str, ...]:
        """The symmetries that are proved to keep the law of the stationary diagram."""
        return tuple(g for g, found in self.reversibility.items() if found.is_yes)

    @property
    def family(self) -> str | None:
        """The smallest of the 19 families that holds the kernel for all parameter values."""
        held = [get_family(name) for name, found in self.families.items() if found.is_yes]
        return next((f.name for f in held if all(other.includes(f) for other in held)), None)

    def _repr_html_(self) -> str:
        # For notebooks. By name, since the core never depends on its views.
        return str(import_module("revpca_reports.notebook").analysis_html(self))


def _with_zero_entries(found: Verdict) -> Verdict:
    if found.verdict == "conditional":
        return only_sufficient(found)
    if found.verdict == "no":
        reason = (
            "the condition for a reverse fails, but is proved necessary only for positive rates"
        )
        return Verdict("unknown", found.witness, reason=reason)
    return found


def _diagram(kernel: Kernel) -> Diagram | None:
    law = best_law(kernel)
    return None if law is None or law.frozen else found_diagram(kernel)


def exact_directions(kernel: Kernel) -> tuple[dict[str, Verdict], dict[str, Verdict]]:
    """Quasi-reversibility and reversibility, as far as equations decide them."""
    if (diagram := _diagram(kernel)) is None:
        return from_bounds.directions(kernel, best_law(kernel))
    quasi = {g: diagram.quasi_reversible(g) for g in d4.D4}
    if not kernel.positive_rates:
        quasi = {g: _with_zero_entries(found) for g, found in quasi.items()}
    return quasi, {g: diagram.reversible(g) for g in d4.D4}


def _families(hzpm: LawVerdict, pairing: Pairing | None) -> dict[str, Verdict]:
    if pairing is None or not all(pairing.rho):
        reason = "the invariant p is not positive" if pairing or hzpm.is_yes else hzpm.reason
        absent = Verdict("no" if hzpm.verdict == "no" else "unknown", hzpm.witness, reason=reason)
        return {family.name: absent for family in all_families()}
    return {
        family.name: pairing.judge.all_of(
            [
                *(pairing.condition(int(name[-1])) for name in family.conditions),
                *map(pairing.symmetric, family.generators),
            ]
        )
        for family in all_families()
    }


def _average(kernel: Kernel, number: int, hzpm: LawVerdict) -> Verdict:
    """Cond 2 or 3: for the p of the invariant product law, or else for some positive p.

    Where Cond 1 holds for a positive p, no other p meets Cond 2 or 3, so the two questions agree.
    A p that Cond 1 only proposes says nothing of the values at which Cond 1 fails.
    """
    if hzpm.is_random and isinstance(hzpm.law, ProductLaw):
        return paired(kernel, hzpm.law).condition(number)
    found = within_limits(partial(find_average, number=number), kernel)
    supports = [] if kernel.positive_rates else closed_supports(kernel)[0]
    if any(1 < len(letters) < kernel.n for letters in supports):
        # Where a product law appears it may lack some letters, and the question is then another.
        surface = (x.lhs - x.rhs for x in hzpm.conditions[:1])
        return replace(found, poles=(*found.poles, *hzpm.poles, *surface))
    return found


def _conditions(kernel: Kernel, hzpm: LawVerdict, diagram: Diagram | None) -> dict[int, Verdict]:
    found = {1: Verdict(hzpm.verdict, hzpm.witness, hzpm.conditions, hzpm.reason)}
    if diagram and isinstance(diagram.law, RotatedLaw):
        found |= {n: diagram.own.condition(n) for n in ((7, 8) if diagram.own.markov else (2, 3))}
    elif diagram and isinstance(diagram.law, MarkovLaw):
        found |= {n: diagram.own.condition(n) for n in (4, 5, 6)}
    found |= {n: _average(kernel, n, hzpm) for n in (2, 3) if n not in found}
    return dict(sorted(found.items()))


@overload
def analyze(kernel: Kernel) -> Analysis: ...
@overload
def analyze(kernel: Rule) -> RuleAnalysis: ...
@overload
def analyze(kernel: Automaton) -> Analysis | RuleAnalysis: ...
def analyze(kernel: Automaton) -> Analysis | RuleAnalysis:
    """Find the invariant laws of a PCA, its symmetries, and whether it is ergodic.

    Parameters
    ----------
    kernel : Kernel or Rule
        The PCA. It may have parameters.

    Returns
    -------
    Analysis or RuleAnalysis
        The first for a kernel, and the second for a rule. Each answer in it is a Verdict. Past a
        limit, that one answer is `unknown`.

    Raises
    ------
    InputError
        If the argument is neither a Kernel nor a Rule.

    Examples
    --------
    >>> from revpca.models import model
    >>> found = analyze(model("eight-vertex"))
    >>> found.reversible, found.reversibility["r"].conditions
    (('id', 'r2', 'h', 'v'), (Eq(q, r),))
    >>> analyze(model("eca30", e="1/10")).line.law
    LineLaw(p=(1/2, 1/2))
    """
    if isinstance(kernel, Rule):
        return analyze_rule(kernel)
    kernel = require_kernel(kernel, "an analysis")
    hzpm, hzmc = find_product_law(kernel), find_markov_law(kernel)
    law, diagram, ergodic = best_law(kernel), _diagram(kernel), ergodicity(kernel, QUICK)
    product = None
    if isinstance(hzpm.law, ProductLaw) and not hzpm.law.frozen:
        product = paired(kernel, hzpm.law)
    conditions = _conditions(kernel, hzpm, diagram)
    quasi, reversible = exact_directions(kernel)
    if diagram is None:
        reversible |= from_bounds.by_faces(kernel, law, reversible, ergodic)
    is_random = law is not None and not law.frozen
    return Analysis(
        kernel,
        hzpm,
        hzmc,
        law,
        conditions,
        quasi,
        reversible,
        _families(hzpm, product),
        ergodic,
        iid_lines(diagram.law if diagram else None, conditions),
        find_line_law(kernel) if kernel.memory == 1 else None,
        rotated_verdict(kernel),
        None if is_random else from_bounds.densities(kernel, law, ergodic),
    )
