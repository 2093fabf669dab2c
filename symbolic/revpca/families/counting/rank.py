"""The rank method: the dimension is n^4 minus the exact rank of the family's linear equations.

T(a,b,c;d) = p(d) is a positive solution of all of them. So the positive solutions are an open,
non-empty part of the affine space of solutions, and have its dimension.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import sympy
from sympy import Expr

from revpca.exact.arithmetic import Element
from revpca.exact.field import Field
from revpca.exact.matrices.elimination import Echelon, Row
from revpca.exact.rational_functions import RationalFunction, factorize
from revpca.families.definitions import AVERAGED_SLOT, Family
from revpca.kernels import d4


@dataclass(frozen=True)
class RankDimension:
    """A dimension by rank, which holds wherever none of the `assumptions` vanishes.

    There are none when p is a number, or when every pivot is visibly non-zero for positive p.
    """

    dimension: int
    assumptions: tuple[Expr, ...]


def equations(family: Family, p: Sequence[Element], p_free: bool = False) -> Iterator[Row]:
    """The linear parts of the family's equations, the two-term ones first.

    T(a,b,c;d) is column ((an + b)n + c)n + d. With `p_free`, p(x) is column -1 - x, and the rows
    are those of the Jacobian at the kernel T(a,b,c;d) = p(d).
    """
    n, one = len(p), p[0] ** 0
    strides = (n**3, n**2, n, 1)
    for g in family.generators:
        for column, letters in enumerate(product(range(n), repeat=4)):
            a, b, c, top = d4.permute(g, letters)
            image, d = ((a * n + b) * n + c) * n + top, letters[3]
            if image != column:
                # p(top) T(a,b,c;d) = p(d) T(g(a,b,c;d))
                row = {column: p[top], image: -p[d]}
                yield row | {-1 - top: p[d], -1 - d: -p[top]} if p_free and top != d else row
    for start in range(0, n**4, n):
        yield {start + d: one for d in range(n)}
    for condition in family.conditions:
        slot = d4.SLOTS.index(AVERAGED_SLOT[condition])
        for start, letters in enumerate(product(range(n), repeat=4)):
            if letters[slot] == 0:
                # sum over x of p(x) T(..., x, ...; d) = p(d)
                row, d = {start + x * strides[slot]: p[x] for x in range(n)}, letters[3]
                yield row | {-1 - x: p[d] - int(x == d) for x in range(n)} if p_free else row
    if p_free:
        yield {-1 - x: one for x in range(n)}


def dimension_by_rank(family: Family, p: Sequence[Expr], p_free: bool = False) -> RankDimension:
    field, n = Field.of(p), len(p)
    weights = [field(value) for value in p]
    echelon = Echelon(equations(family, weights, p_free))
    assumptions = set()
    if field.symbols:
        positive = {factor for weight in weights for factor in _factors(weight, field)}
        pivots = {factor for pivot in set(echelon.pivots) for factor in _factors(pivot, field)}
        assumptions = pivots - positive
    return RankDimension(
        n**4 + (n if p_free else 0) - echelon.rank,
        tuple(sorted(assumptions, key=sympy.default_sort_key)),
    )


def _factors(value: Element, field: Field) -> list[Expr]:
    if not isinstance(value, RationalFunction):
        return [field.expression(value)] if field.sign(value) is None else []
    polynomials = (value.numerator, value.denominator)
    return [field.expanded(f) for polynomial in polynomials for f, _ in factorize(polynomial)[1]]
