"""A PCA with one or two parameters, as polynomials on any box of their values.

If the entries are polynomials of low degree with rational coefficients, those serve on every box.
Any other entry is replaced, box by box, with the polynomial that interpolates it at the corners.
The distance between the two is then certified in ball arithmetic.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from math import ceil

from sympy import Expr

from revpca.certified.lattices import Lattice, lattice_of, rows_on_lattice
from revpca.exact.solver import Constraint, stated_ranges
from revpca.kernels.automaton import Automaton
from revpca.ranges.boxes import Point, as_box, corners, cut_at, free_axes
from revpca.ranges.check_ranges import (
    Box,
    Entries,
    Index,
    NotProved,
    Polynomial,
    Rows,
    Word,
    add_product,
    control_kernels,
    multiplied,
)
from revpca.ranges.signs import (
    Symbols,
    as_polynomial,
    derivative,
    enclosure,
    fixed_values,
    rational_roots,
)

_MAX_EXACT_DEGREE = 6  # The degree of the drift is this, times the number of new cells in a window.
_UNIT = 10**12  # Values at corners, and distances, are multiples of 1/_UNIT.
_SLICES = 4  # Ball arithmetic overestimates less on a smaller box, so each range is sliced.
_MAX_COMPARISONS = 400_000
_MAX_CROSSING_ENTRIES = 12
_MAX_CROSSINGS = 3


@dataclass(frozen=True)
class OnBox:
    """Polynomial entries for one box, with their control kernels.

    `distance` is None if these are the PCA's own entries. Otherwise those are that close to these.
    """

    box: Box
    entries: Entries
    distance: Fraction | None
    degrees: Index
    controls: dict[Index, Rows]


@dataclass(frozen=True)
class Family:
    """`formulas` has the law of the new cell for each word of parents, in the `symbols`."""

    symbols: Symbols
    alphabet: tuple[str, ...]
    lattice: Lattice
    formulas: dict[Word, tuple[Expr, ...]]
    assumptions: tuple[Constraint, ...]

    @staticmethod
    def of(automaton: Automaton, symbols: Symbols) -> "Family":
        lattice, formulas = lattice_of(automaton), rows_on_lattice(automaton)
        assumed = [*automaton.assumptions, *stated_ranges(symbols)]
        relevant = (Constraint.of(x) for x in assumed if x.free_symbols <= set(symbols))
        return Family(symbols, automaton.alphabet, lattice, formulas, tuple(relevant))

    @property
    def names(self) -> list[str]:
        return [symbol.name for symbol in self.symbols]

    @property
    def comparisons(self) -> int:
        """About the number of steps in Dobrushin's sum, which compares each row with n others."""
        return len(self.formulas) * len(self.alphabet) ** 2

    @cached_property
    def distinct_entries(self) -> list[Expr]:
        return list(dict.fromkeys(x for row in self.formulas.values() for x in row))

    @cached_property
    def constraints(self) -> list[Constraint]:
        """What must hold of the parameters for the entries to be those of a PCA."""
        entries = (Constraint(x, ">=") for x in self.distinct_entries if x.free_symbols)
        return [*entries, *self.assumptions]

    @cached_property
    def polynomials(self) -> Entries | None:
        """The entries themselves, if they are polynomials that the search can take as they are."""
        found: dict[Expr, Polynomial] = {}
        for entry in self.distinct_entries:
            polynomial = as_polynomial(entry, self.symbols)
            if polynomial is None or any(max(powers) > _MAX_EXACT_DEGREE for powers in polynomial):
                return None
            found[entry] = polynomial
        return {word: [found[x] for x in row] for word, row in self.formulas.items()}

    def roots(self, box: Box, axis: int) -> set[Fraction]:
        """Values of one parameter at which an entry vanishes or an assumption ends."""
        return self._roots([value for value, _ in self.constraints], box, axis)

    def crossings(self, box: Box, axis: int) -> set[Fraction]:
        """Values at which two entries cross, if they are few. The best coupling bends there."""
        if self.polynomials is None or len(self.distinct_entries) > _MAX_CROSSING_ENTRIES:
            return set()
        columns = (set(column) for column in zip(*self.formulas.values(), strict=True))
        differences = [x - y for column in columns for x, y in combinations(column, 2)]
        found = self._roots(differences, box, axis) - self.roots(box, axis)
        return found if len(found) <= _MAX_CROSSINGS else set()

    def _roots(self, values: list[Expr], box: Box, axis: int) -> set[Fraction]:
        fixed, (low, high) = fixed_values(self.symbols, box), box[axis]
        found = (rational_roots(x.xreplace(fixed), self.symbols, axis) for x in set(values))
        return {root for roots in found for root in roots if low < root < high}

    def on(self, box: Box) -> OnBox | None:
        """None if a control kernel has a negative entry, or if the entries cannot be enclosed.

        Also None for so large a PCA that exact arithmetic on each box would take minutes.
        """
        if self.comparisons > _MAX_COMPARISONS:
            return None
        entries, distance = self.polynomials, None
        if entries is None:
            if (near := self._interpolated(box)) is None:
                return None
            entries, distance = near
        try:
            return OnBox(box, entries, distance, *control_kernels(entries, box))
        except NotProved:
            return None

    def _rounded_at(self, point: Point) -> tuple[Rows, Fraction] | None:
        """A rational kernel close to the true one at a point, and how close each entry is."""
        enclosed = {x: enclosure(x, self.symbols, as_box(point)) for x in self.distinct_entries}
        rows, error = {}, Fraction(0)
        for word, formulas in self.formulas.items():
            bounds = [ends for x in formulas if (ends := enclosed[x]) is not None]
            if len(bounds) < len(formulas):
                return None
            row = [Fraction(round(low * _UNIT), _UNIT) for low, _ in bounds]
            row[row.index(max(row))] += 1 - sum(row)
            for value, (low, high) in zip(row, bounds, strict=True):
                error = max(error, value - low, high - value)
            rows[word] = row
        return rows, error

    def _interpolated(self, box: Box) -> tuple[Entries, Fraction] | None:
        entries: Entries = {word: [{} for _ in row] for word, row in self.formulas.items()}
        rounding, bending = Fraction(0), Fraction(0)
        for corner in corners(box):
            if (rounded := self._rounded_at(corner)) is None:
                return None
            rounding, weight = max(rounding, rounded[1]), _corner_weight(box, corner)
            for word, row in rounded[0].items():
                for entry, value in zip(entries[word], row, strict=True):
                    add_product(entry, weight, {(0, 0): value})
        for formula in self.distinct_entries:
            if (error := _interpolation_error(formula, self.symbols, box)) is None:
                return None
            bending = max(bending, error)
        # The weights are at least 0 and sum to 1, so the corners' rounding is not magnified.
        units = ceil((rounding + bending) * _UNIT)
        step = 10 ** max(len(str(units)) - 2, 0)  # Two digits are enough, rounded up.
        return entries, Fraction(ceil(Fraction(units, step)) * step, _UNIT)


def _corner_weight(box: Box, corner: Point) -> Polynomial:
    """The polynomial, affine in each parameter, that is 1 at this corner and 0 at the others."""
    factors: list[Polynomial] = []
    for axis in free_axes(box):
        here = corner[axis]
        other = sum(box[axis]) - here
        power = (1, 0) if axis == 0 else (0, 1)
        factors.append({power: 1 / (here - other), (0, 0): -other / (here - other)})
    return multiplied(factors)


def _range_of(
    value: Expr, symbols: Symbols, box: Box, *, smooth: bool
) -> tuple[Fraction, Fraction] | None:
    cuts = [[low + (high - low) * i / _SLICES for i in range(_SLICES)] for low, high in box]
    ends: list[Fraction] = []
    for part in cut_at(box, cuts):
        if (found := enclosure(value, symbols, part, smooth=smooth)) is None:
            return None
        ends += found
    return min(ends), max(ends)


def _interpolation_error(formula: Expr, symbols: Symbols, box: Box) -> Fraction | None:
    """The most by which a formula differs, on the box, from its interpolation at the corners."""
    if not (formula.free_symbols and free_axes(box)):
        return Fraction(0)
    is_smooth = (values := _range_of(formula, symbols, box, smooth=True)) is not None
    if (values := values or _range_of(formula, symbols, box, smooth=False)) is None:
        return None
    # The interpolation is a mean of values of the formula, so both lie in the formula's range.
    spread = values[1] - values[0]
    if not is_smooth:
        return spread
    # A chord over a width w misses by at most w^2 max|f''| / 8. Interpolating in the second
    # parameter takes means of the errors in the first, and adds its own.
    by_curvature = Fraction(0)
    for axis in free_axes(box):
        second = derivative(derivative(formula, symbols[axis]), symbols[axis])
        if (curvature := _range_of(second, symbols, box, smooth=True)) is None:
            return spread
        by_curvature += (box[axis][1] - box[axis][0]) ** 2 * max(map(abs, curvature)) / 8
    return min(spread, by_curvature)
