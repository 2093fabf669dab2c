"""Reading the linear equations that a user adds to a family, such as T(0,0,0;0) = 3/4.

Each becomes a row of coefficients in the family's free parameters, ready for elimination.
"""

import dataclasses
import re
from functools import cache
from itertools import pairwise

import sympy
from sympy import Expr, Symbol

from revpca.errors import InputError, excerpt, located
from revpca.exact.field import Field
from revpca.exact.matrices.elimination import Row
from revpca.families.solving.forms import CONSTANT, Forms, combine
from revpca.laws.kinds import ZigzagLaw
from revpca.notation.parser import parse, replace
from revpca.notation.tokens import normalize

_REFERENCE = re.compile(r"\b([Tp])\s*[(\[]([^()\[\]]*)[)\]]")


def _differences(text: str, law: ZigzagLaw, positions: dict[Symbol, int]) -> list[Expr]:
    """left - right for each = in the text. Entries become symbols, recorded in `positions`."""
    n, weights = len(law.rho), {}

    def name(match: re.Match[str]) -> str:
        letters = [letter.strip() for letter in re.split("[,;]", match[2])]
        if len(letters) != (4 if match[1] == "T" else 1) or not set(letters) <= set(
            map(str, range(n))
        ):
            raise InputError(
                f"{excerpt(match[0])} must be T(a,b,c;d) or p(a), with letters 0..{n - 1}"
            )
        symbol = Symbol("_".join([f"_{match[1]}", *letters]))
        a, *others = map(int, letters)
        if others:
            positions[symbol] = ((a * n + others[0]) * n + others[1]) * n + others[2]
        else:
            weights[symbol] = law.rho[a]
        return f" {symbol} "

    sides = re.split("==?", _REFERENCE.sub(name, normalize(text)))
    if len(sides) < 2:
        raise InputError("it has no = sign")
    values = [replace(parse(side), weights) for side in sides]
    return [left - right for left, right in pairwise(values)]


def read_equations(texts: list[str], forms: Forms, law: ZigzagLaw) -> tuple[Forms, list[Row]]:
    """The forms, over a field that also holds the equations' constants, and a row per equation."""
    positions: dict[Symbol, int] = {}
    columns = {symbol: column for column, symbol in forms.parameters.items()}
    linear: list[dict[Symbol | None, Expr]] = []
    for text in texts:
        with located(f"the equation '{excerpt(text)}'"):
            for difference in _differences(text, law, positions):
                own = Field.of([difference])
                difference = own.expression(own(difference))
                unknowns = difference.free_symbols & (positions.keys() | columns.keys())
                slopes = {x: own.expression(own(difference.diff(x))) for x in unknowns}
                if any(slope.free_symbols & unknowns for slope in slopes.values()):
                    raise InputError("it is not linear in the entries")
                linear.append(
                    {**slopes, None: difference.xreplace(dict.fromkeys(unknowns, sympy.S.Zero))}
                )

    field = Field.of([*forms.field.generators, *(x for terms in linear for x in terms.values())])
    if field is not forms.field:
        old = forms.field
        lift = cache(lambda x: field(old.expression(x)))
        entries = [{column: lift(x) for column, x in form.items()} for form in forms.entries]
        centre = {column: lift(x) for column, x in forms.centre.items()}
        forms = dataclasses.replace(forms, field=field, entries=entries, centre=centre)

    def form_of(unknown: Symbol | None) -> Row:
        if unknown in positions:
            return forms.entries[positions[unknown]]
        return {columns.get(unknown, CONSTANT): field.one}

    return forms, [combine(*((field(x), form_of(u)) for u, x in terms.items())) for terms in linear]
