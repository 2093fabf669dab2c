"""Tables g and h under which the drift is negative on a whole box, from one linear programme.

The programme asks that g lie between 0 and 1, and that no coefficient of the drift be positive.
Some coefficients must be negative by a *margin*, which it makes as large as it can, up to a small
cap. Because of the cap, the best solutions fill a set with as much room as the inequalities allow,
and an interior-point method returns a point deep inside that set. So rounding keeps every
inequality that can be strict. At an open end some cannot be, and those rows are then solved
exactly, as equations.

Everything here only proposes. check_ranges.py decides.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, lcm, log10

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from revpca.certified.floats.programmes import SparseMatrix, minimise
from revpca.certified.floats.window import Array
from revpca.ranges.check_ranges import Index, indices
from revpca.ranges.drift_matrix import DriftMatrix, Indices, binomials

_MARGIN_CAP = 1e-3
_LEAST_MARGIN = 1e-8  # A smaller one cannot be told from the solver's own errors.
_NEGLIGIBLE = 1e-13  # An entry this small is left over from terms that cancel.
_ROUNDS_OF_ROWS = 3
_EQUALITY = 1e-4  # A row is taken to hold with equality if its slack is this part of the margin.
_MAX_EXACT_ENTRIES = 3_000_000  # Of the dense matrix of the equations.


@dataclass(frozen=True)
class _Solution:
    """The Bernstein coefficients of the tables, and the room that they leave in each row."""

    weights: Array
    slack: Array
    margin: float


def first_coefficients(matrix: DriftMatrix) -> list[Index]:
    """The coefficients of the drift that nearly settle the others, on a small box with no open end.

    They are evenly spaced, and two more than the degree of the tables in each parameter.
    """
    first, second = (
        sorted({total * step // (degree + 1) for step in range(degree + 2)})
        for total, degree in zip(matrix.drift_degrees, matrix.degrees, strict=True)
    )
    return [(i, j) for i in first for j in second]


class Programme:
    """`strict` lists the coefficients of each window's drift that need the margin; None means all.

    `error` is the least margin that is of use, where the kernel is known only nearly.
    """

    def __init__(
        self, matrix: DriftMatrix, strict: list[Index] | None = None, error: float = 0
    ) -> None:
        self.matrix, self.error, self.has_open_end = matrix, error, strict is not None
        rows, columns, values = matrix.in_floats()
        kept = np.abs(values) > _NEGLIGIBLE
        self.rows, self.columns, self.values = rows[kept], columns[kept], values[kept]
        self.is_strict = self._rows_of(indices(matrix.drift_degrees) if strict is None else strict)
        self.work = 0  # The entries of the programmes that have been solved.

    def _rows_of(self, chosen: list[Index]) -> NDArray[np.bool_]:
        """Marks the rows of these coefficients, in every window."""
        marks = [index in chosen for index in indices(self.matrix.drift_degrees)]
        return np.tile(marks, len(self.matrix.windows))

    def _solve_rows(self, is_used: NDArray[np.bool_], cap: float) -> _Solution | None:
        """Solve with some of the rows, and then measure the slack of all."""
        count, renumbered = self.matrix.columns, np.cumsum(is_used) - 1
        kept, strict = is_used[self.rows], np.flatnonzero(is_used & self.is_strict)
        # The margin is one more variable, after the weights.
        entries = SparseMatrix(
            renumbered[np.concatenate([self.rows[kept], strict])],
            np.concatenate([self.columns[kept], np.full(len(strict), count)]),
            np.concatenate([self.values[kept], np.ones(len(strict))]),
        )
        in_g = np.arange(count) < self.matrix.g_columns
        low = np.append(np.where(in_g, 0, -np.inf), -np.inf)
        high = np.append(np.where(in_g, 1, np.inf), cap)
        self.work += len(entries.values)
        found = minimise(
            np.append(np.zeros(count), -1), entries, np.zeros(is_used.sum()), low, high
        )
        if found is None:
            return None
        drift = np.bincount(self.rows, self.values * found[self.columns], len(is_used))
        slack = -drift.astype(np.float64)
        margin = float(slack[strict].min())
        return _Solution(found[:-1], slack, margin) if margin > self.error + _LEAST_MARGIN else None

    def _solve_closed(self) -> _Solution | None:
        """Start with a few rows, and add those that the solution turns out to break."""
        is_used = self._rows_of(first_coefficients(self.matrix))
        for _ in range(_ROUNDS_OF_ROWS):
            if (found := self._solve_rows(is_used, _MARGIN_CAP + 2 * self.error)) is None:
                return None
            if (least := float(found.slack.min())) > self.error + _LEAST_MARGIN:
                return _Solution(found.weights, found.slack, least)
            is_used = is_used | (found.slack < 2 * found.margin)
        return None

    def _solve_open(self) -> _Solution | None:
        every_row = np.ones_like(self.is_strict)
        found = self._solve_rows(every_row, _MARGIN_CAP)
        if found is not None and found.margin < 0.9 * _MARGIN_CAP:  # The cap has left no room.
            found = self._solve_rows(every_row, found.margin / 2)
        return found

    def is_feasible(self) -> bool:
        return (self._solve_open() if self.has_open_end else self._solve_closed()) is not None

    def tables(self) -> list[list[list[int]]] | None:
        """The tables g and then h, as a certificate lists them; None if none were found."""
        found = self._solve_open() if self.has_open_end else self._solve_closed()
        if found is None:
            return None
        room = (found.margin - self.error) * (_EQUALITY if self.has_open_end else 1)
        scale = 10 ** ceil(log10(10 / room))  # A row's entries sum to 6 at most, in absolute value.
        per_word = binomials(self.matrix.degrees)
        scaled = found.weights.reshape(-1, len(per_word)) * per_word * scale
        weights: list[int] | None = [round(x) for x in scaled.ravel().tolist()]
        if self.has_open_end and weights:
            is_zero = found.weights < room
            is_zero[self.matrix.g_columns :] = False
            weights = _on_equations(
                self.matrix, weights, np.flatnonzero(found.slack < room), np.flatnonzero(is_zero)
            )
        if weights is None:
            return None
        by_number = [weights[i : i + len(per_word)] for i in range(0, len(weights), len(per_word))]
        by_number.append([0] * len(per_word))  # Words on which the copies agree have the number -1.
        return [[by_number[x] for x in table.tolist()] for table in self.matrix.weight_numbers]


def _on_equations(
    matrix: DriftMatrix, weights: list[int], equal_rows: Indices, zero_columns: Indices
) -> list[int] | None:
    """A multiple of nearly the same weights, under which these rows and columns are exactly 0."""
    exact = [Fraction(x) for x in weights]
    for column in zero_columns.tolist():
        exact[column] = Fraction(0)
    if len(equal_rows):
        rows, columns, values = matrix.in_integers(equal_rows)
        kept = ~np.isin(columns, zero_columns)
        used_rows, rows = np.unique(rows[kept], return_inverse=True)
        used_columns, columns = np.unique(columns[kept], return_inverse=True)
        if len(used_rows) * len(used_columns) > _MAX_EXACT_ENTRIES:
            return None
        equations = fmpz_mat(len(used_rows), len(used_columns))
        for row, column, value in zip(rows.tolist(), columns.tolist(), values[kept], strict=True):
            equations[row, column] = value
        reduced, _, rank = equations.rref()
        # Each reduced equation gives its first weight in terms of weights that stay as they are.
        for equation in reduced.tolist()[:rank]:
            terms = zip(used_columns.tolist(), equation, strict=True)
            (first, factor), *others = [(column, int(x)) for column, x in terms if x]
            exact[first] = Fraction(-sum(x * weights[column] for column, x in others), factor)
    denominator = lcm(*(x.denominator for x in exact))
    return [int(x * denominator) for x in exact]
