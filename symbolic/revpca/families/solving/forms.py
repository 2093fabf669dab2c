"""How a family in closed form is stored: each entry of T as an affine form in the parameters.

A form is a dict from a *column*, the number of a parameter, to its coefficient. Only the non-zero
coefficients are kept, so the size of a family grows only as its n^4 entries do.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from sympy import Expr, Symbol

from revpca.exact.arithmetic import Element, Scalar
from revpca.exact.field import Field
from revpca.exact.matrices.elimination import Row
from revpca.kernels.entries import entry_name

CONSTANT = -1  # The column of a form's constant term.


@dataclass(frozen=True)
class Forms:
    """`entries` are in lexicographic order, with a column per parameter.

    `centre` holds the parameters of a kernel with positive rates, as long as no equation has been
    added. The entries at `distinct` are positive only if all are.
    """

    field: Field
    parameters: Mapping[int, Symbol]
    entries: Sequence[Row]
    centre: Mapping[int, Element]
    distinct: Sequence[int]

    def __reduce__(self) -> tuple[object, ...]:
        # FLINT's polynomials do not pickle, so the coefficients travel as expressions.
        expression = cache(self.field.expression)
        *entries, centre = (
            {i: expression(x) for i, x in form.items()} for form in (*self.entries, self.centre)
        )
        return _restored, (self.field, self.parameters, entries, centre, self.distinct)


def _restored(
    field: Field,
    parameters: Mapping[int, Symbol],
    entries: Sequence[Mapping[int, Expr]],
    centre: Mapping[int, Expr],
    distinct: Sequence[int],
) -> Forms:
    element = cache(field)
    *rows, point = ({i: element(x) for i, x in form.items()} for form in (*entries, centre))
    return Forms(field, parameters, rows, point, distinct)


def combine(*terms: tuple[Scalar, Row]) -> Row:
    """The sum of weight * form, with no stored zero."""
    total: Row = {}
    for weight, form in terms:
        for column, value in form.items():
            total[column] = total.get(column, 0) + weight * value
    return {column: value for column, value in total.items() if value}


def entry_name_at(position: int, n: int) -> str:
    return entry_name([str(position // n**power % n) for power in (3, 2, 1, 0)])
