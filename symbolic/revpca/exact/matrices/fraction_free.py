"""Null vectors and determinants of matrices in parameters, by Bareiss's elimination.

Its divisions are all exact, so it computes on polynomials and avoids the costly gcds of fractions.
"""

from collections import Counter
from functools import reduce
from typing import Any, TypeAlias

from revpca.errors import SymbolicLimitError
from revpca.exact.arithmetic import Element
from revpca.exact.field import size
from revpca.exact.matrices.linear import Matrix, null_space
from revpca.exact.rational_functions import Polynomial, RationalFunction, common_denominator

_Row: TypeAlias = dict[int, Polynomial]
MAX_WORK = 400_000_000  # Products of two terms.
_MAX_DETERMINANT_WORK = 100_000_000
_MAX_RADICAL_WORK = 40_000
_TOO_LARGE = "the entries are too large to solve symbolically"


def _eliminated(rows: list[_Row], most_work: int) -> list[tuple[int, _Row]]:
    """Pivot columns with their rows, in order. A row that a step skips is scaled only when used."""
    done: list[tuple[int, _Row]] = []
    one = next(iter(rows[0].values())) ** 0
    pending, last, work = [(row, one) for row in rows], one, 0
    while pending := [pair for pair in pending if pair[0]]:
        counts = Counter(column for row, _ in pending for column in row)
        _, _, i, column = min(
            ((len(row) - 1) * (counts[j] - 1), len(x), i, j)
            for i, (row, _) in enumerate(pending)
            for j, x in row.items()
        )
        stale, since = pending.pop(i)
        top = stale if since is last else {j: x * last / since for j, x in stale.items()}
        pivot, weight = top[column], sum(map(len, top.values()))
        for i, (row, since) in enumerate(pending):
            if column in row:
                work += 2 * (len(pivot) * sum(map(len, row.values())) + len(row[column]) * weight)
                if work > most_work:
                    raise SymbolicLimitError(_TOO_LARGE)
                zero, columns = one * 0, sorted({*row, *top} - {column})
                new = {
                    j: pivot * row.get(j, zero) - row[column] * top.get(j, zero) for j in columns
                }
                pending[i] = {j: x / since for j, x in new.items() if x}, pivot
        done.append((column, top))
        last = pivot
    return done


def determinant_up_to_sign(matrix: list[list[Polynomial]]) -> Polynomial:
    """Of a matrix that is not singular. It is the last pivot."""
    rows = [{j: x for j, x in enumerate(row) if not x.is_zero()} for row in matrix]
    column, row = _eliminated(rows, _MAX_DETERMINANT_WORK)[-1]
    return row[column]


def null_vector(matrix: Matrix) -> list[Element]:
    """For a square matrix whose null space is a line, and whose first row the others give."""
    rows: list[Any] = list(matrix)
    if len(rows) == 1:
        return [rows[0][0] * 0 + 1]
    if not isinstance(rows[0][0], RationalFunction):
        if len(rows) ** 3 * max(size(x) for row in rows for x in row) ** 2 > _MAX_RADICAL_WORK:
            raise SymbolicLimitError(_TOO_LARGE)
        return null_space(rows)[0]
    # The entries of a column share a denominator, as they come from one row of a kernel.
    scales = [common_denominator(column) for column in zip(*rows, strict=True)]
    cleared = [
        {j: x.numerator * (scales[j] / x.denominator) for j, x in enumerate(row) if x}
        for row in rows[1:]
    ]
    steps = _eliminated(cleared, MAX_WORK)
    free = min({*range(len(rows))} - {column for column, _ in steps})
    found = {free: steps[-1][1][steps[-1][0]]}
    for column, row in reversed(steps):
        known = (x * found[j] for j, x in row.items() if j in found)
        found[column] = -sum(known, row[column] * 0) / row[column]
    vector = [found.get(j, scale * 0) * scale for j, scale in enumerate(scales)]
    common = reduce(Polynomial.gcd, vector)
    return [RationalFunction.from_polynomial(x / common) for x in vector]
