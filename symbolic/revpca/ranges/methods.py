"""The ways to decide a box that need no search: is it a PCA at all, and does a theorem apply?"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import sympy

from revpca.certified.ergodicity import by_theorems
from revpca.certified.survival import RESTS_ON, find_survival
from revpca.certified.theorems import THEOREMS
from revpca.errors import InputError
from revpca.exact.solver import Constraint
from revpca.kernels.automaton import Automaton
from revpca.ranges.boxes import Finding, parts_other_than
from revpca.ranges.certificates import passing_finding
from revpca.ranges.check_ranges import (
    Box,
    Word,
    dobrushin_sum,
    fourier_sum,
    indices_on,
    parts_of,
)
from revpca.ranges.family import Family, OnBox
from revpca.ranges.signs import enclosure, fixed_values, sign_on

CRITERIA = {"dobrushin": dobrushin_sum, "fourier": fourier_sum}


def _parts_where(family: Family, constraints: Iterable[Constraint], box: Box) -> set[Box]:
    """The parts of the box on which all of these are proved to hold."""
    parts = set(parts_of(box))
    for value, operator in constraints:
        found = sign_on(value, family.symbols, box)
        if found is None or (found.sign < 0 and operator != "!="):
            return set()
        if operator != ">=":
            parts &= found.strict
    return parts


def outside(family: Family, box: Box) -> Finding | None:
    """That the inside of the box gives no PCA: an entry is negative, or an assumption fails."""
    for value, operator in family.constraints:
        found = sign_on(value, family.symbols, box)
        if found is None:
            if value.xreplace(fixed_values(family.symbols, box)).has(
                sympy.nan, sympy.zoo
            ):  # A pole.
                return Finding(box, "outside")
        elif (found.sign <= 0 and operator == ">") or (found.sign == 0 and operator == "!="):
            return Finding(box, "outside")
        elif found.sign < 0 and operator == ">=" and box in found.strict:
            return Finding(box, "outside", left_out=parts_other_than(box, found.strict))
    return None


def valid_parts(family: Family, box: Box) -> set[Box]:
    """The parts of the box on which no entry is negative, and the assumptions hold."""
    return _parts_where(family, family.constraints, box)


@dataclass(frozen=True)
class Theorem:
    """A verdict that holds wherever the entries are those of a PCA and the `conditions` hold."""

    verdict: Literal["yes", "no"]
    method: str | None
    rests_on: tuple[str, ...]
    conditions: tuple[Constraint, ...]

    def on(self, family: Family, box: Box, valid: set[Box]) -> Finding | None:
        parts = valid & _parts_where(family, self.conditions, box)
        if box not in parts:
            return None
        return Finding(box, self.verdict, self.method, parts_other_than(box, parts), self.rests_on)


def theorem_for(automaton: Automaton, family: Family, box: Box, only: str | None) -> Theorem | None:
    """A theorem for all values of the parameters that vary on the box, if one is known."""
    if only is not None and only not in THEOREMS:
        return None
    try:
        if fixed := fixed_values(family.symbols, box):
            automaton = automaton.subs(fixed)
    except InputError:  # These values leave no PCA with positive entries.
        return None
    found = by_theorems(automaton, only or "frozen-pattern")
    if found.verdict == "unknown" and only is None:
        found = by_theorems(automaton)
    if found.verdict not in ("yes", "no"):
        return None

    # A theorem was applied to the pattern of zeros that the entries have in general. Where another
    # entry vanishes it says nothing, unless it is about a frozen pattern, which more zeros keep.
    conditions = [Constraint(x, ">") for x in set(automaton.entries) if x.free_symbols]
    if found.method == "frozen-pattern" and family.polynomials is not None:
        conditions = []
    poles = [*found.poles, *automaton.region.poles(found.p)]
    conditions += [Constraint(pole, "!=") for pole in poles]
    return Theorem("yes" if found.is_yes else "no", found.method, found.rests_on, tuple(conditions))


def by_criterion(family: Family, kernel: OnBox, method: str) -> Finding | None:
    """Dobrushin's or Fourier's criterion, which may fail just at some corners and sides."""
    if method == "fourier" and len(family.alphabet) != 2:
        return None
    below_one = set()
    for index, T in kernel.controls.items():
        if (total := CRITERIA[method](T, kernel.distance or Fraction(0))) > 1:
            return None
        if total < 1:
            below_one.add(index)
    box = kernel.box
    parts = [x for x in parts_of(box) if below_one.intersection(indices_on(x, box, kernel.degrees))]
    return passing_finding(family, kernel, method, parts_other_than(box, parts)) if parts else None


def by_survival(family: Family, kernel: OnBox) -> Finding | None:
    """Liggett's criterion, from lower bounds on the entries that hold on the whole box."""
    box, fixed = kernel.box, fixed_values(family.symbols, kernel.box)

    def least_activity(word: Word, letter: int) -> Fraction:
        # On the box, a polynomial entry is a mean of its values in the control kernels.
        most = max(T[word][letter] for T in kernel.controls.values()) + (kernel.distance or 0)
        if kernel.distance and (
            ends := enclosure(family.formulas[word][letter], family.symbols, box)
        ):
            most = min(most, ends[1])
        return 1 - most

    for letter in range(len(family.alphabet)):
        row = family.formulas[(letter,) * family.lattice.parents]
        if any(x.xreplace(fixed) != 0 for d, x in enumerate(row) if d != letter):
            continue  # The letter is not absorbing.
        if find_survival({word: least_activity(word, letter) for word in family.formulas}, letter):
            return Finding(box, "no", "liggett", rests_on=RESTS_ON)
    return None
