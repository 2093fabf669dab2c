"""Everything that can be said of a kernel from T alone, each answer with its ground."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module

from sympy import Expr

from revpca.certified.budgets import QUICK
from revpca.certified.ergodicity import Ergodicity, ergodicity
from revpca.diagrams.consequences import iid_lines
from revpca.diagrams.diagram import Diagram, found_diagram
from revpca.exact.verdicts import Verdict
from revpca.families.definitions import all_families, get_family
from revpca.kernels import d4
from revpca.kernels.kernel import Kernel
from revpca.laws.conditions import Pairing, only_sufficient, paired
from revpca.laws.kinds import Law, LawVerdict, MarkovLaw, ProductLaw, RotatedLaw
from revpca.laws.product import closed_supports, find_average
from revpca.laws.search import (
    best_law,
    find_line_law,
    find_markov_law,
    find_product_law,
    rotated_verdict,
    within_limits,
)
from revpca.without_law import from_bounds


@dataclass(frozen=True)
class Analysis:
    """Verdicts hold for the parameter values at which every non-zero entry is positive.

    `law` is the invariant law that the directions refer to, unless it is frozen: a constant has
    every symmetry, and none is reported. `conditions` maps the numbers of the Conds that apply to
    their verdicts. `iid_lines` has the keys "flat" (slope at most 1) and "all". `line` is None for
    a kernel with memory two. `rotated` is whether Conds 7 and 8 hold for some positive F and B; it
    is None when there is a random product or Markov law. `densities` bounds each letter's
    probability under every shift-invariant stationary law, when no random law is known and the
    kernel has no parameters.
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
        return self.kernel.positive_rates

    @property
    def quasi_reversible(self) -> tuple[str, ...]:
        return tuple(g for g, found in self.quasi_reversibility.items() if found.is_yes)

    @property
    def reversible(self) -> tuple[str, ...]:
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


def analyze(kernel: Kernel) -> Analysis:
    """The invariant laws of T, the symmetries of its stationary diagram, and what follows.

    Each answer is a Verdict. Past a limit, that one answer is `unknown`.

    >>> from revpca.models import model
    >>> found = analyze(model("eight-vertex"))
    >>> found.reversible, found.reversibility["r"].conditions
    (('id', 'r2', 'h', 'v'), (Eq(q, r),))
    """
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
