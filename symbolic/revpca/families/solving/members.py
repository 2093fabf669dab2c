"""Drawing a random kernel with positive rates from a family in closed form, from a seed."""

import random
from collections.abc import Mapping, Sequence

import sympy
from flint import fmpq
from sympy.solvers.simplex import InfeasibleLPError, lpmax

from revpca.errors import InputError, LimitError, NoAnswerError
from revpca.exact.arithmetic import Element, Scalar, rational, total
from revpca.exact.field import Field
from revpca.exact.matrices.elimination import Row
from revpca.exact.rational_functions import value_at
from revpca.families.solving.forms import CONSTANT, Forms

_MAX_PARAMETERS_FOR_LP = 40


def _values(forms: Sequence[Row], point: Mapping[int, Scalar]) -> list[Element]:
    return [
        total(x * point[column] for column, x in form.items() if column in point) for form in forms
    ]


def _interior_point(
    forms: Sequence[Row], columns: Sequence[int], field: Field
) -> dict[int, Element]:
    """The point whose least entry is largest, by SymPy's exact simplex method."""
    if field.generators or len(columns) > _MAX_PARAMETERS_FOR_LP:
        raise LimitError(
            "the search for a positive member needs rational equations and at most "
            f"{_MAX_PARAMETERS_FOR_LP} parameters"
        )
    least = sympy.Dummy()
    unknowns = {column: sympy.Dummy() for column in columns}
    entries = {
        sum((field.expression(x) * unknowns.get(c, 1) for c, x in form.items()), sympy.S.Zero): None
        for form in forms
    }
    try:
        _, best = lpmax(least, [entry - least >= 0 for entry in entries])
    except InfeasibleLPError:
        best = {}
    return {column: field(best.get(x, sympy.S.Zero)) for column, x in unknowns.items()}


def positive_member(forms: Forms, n: int, seed: int) -> tuple[Field, list[Element]]:
    """Step from a positive member in a random direction, not so far that an entry reaches 0."""
    generator = random.Random(seed)
    field, entries = forms.field, forms.entries
    centre = {column: forms.centre[column] for column in forms.parameters}
    if field.symbols:
        if field.generators != field.symbols:
            raise InputError("give the law's parameters values before drawing a member")
        # Distinct values that sum to less than 1, so that they serve as p_0, p_1, ...
        count = len(field.symbols)
        weights = generator.sample(range(n, 3 * n + count), count + 1)
        at = [fmpq(weight, sum(weights)) for weight in weights[:count]]
        try:
            entries = [{column: value_at(x, at) for column, x in form.items()} for form in entries]
            field, centre = Field.of([]), {column: value_at(x, at) for column, x in centre.items()}
        except ZeroDivisionError:
            raise InputError("this seed draws a p at which the closed form is singular") from None

    def positive(values: list[Element]) -> bool:
        return all(field.sign(value) == 1 for value in values)

    start = _values(entries, centre | {CONSTANT: 1})
    if not positive(start):
        start = _values(entries, _interior_point(entries, list(centre), field) | {CONSTANT: 1})
    if not positive(start):
        drawn = " at the p that was drawn; give p" if forms.field.symbols else ""
        raise NoAnswerError(f"no member with positive rates was found{drawn}")
    span = max(len(centre), 12)
    sizes = generator.sample(range(1, span + 1), len(centre))
    direction = {c: x * generator.choice((-1, 1)) for c, x in zip(centre, sizes, strict=True)}
    change, step = _values(entries, direction), rational(1, 2 * span)
    while not positive(member := [x + step * y for x, y in zip(start, change, strict=True)]):
        step /= 2
    return field, member
