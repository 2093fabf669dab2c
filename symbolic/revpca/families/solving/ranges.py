"""The interval of each parameter on which a family has positive rates.

Such intervals exist when no entry holds two parameters, so that each entry gives one bound. The
bounds may depend on one positive symbol k of the law. Which bound is the tightest can change only
where two of them cross or one has a pole, so one exact sample between such points settles a piece.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations, pairwise

import sympy
from flint import fmpq
from sympy import Expr, Symbol

from revpca.exact.arithmetic import ZERO, Element, as_fmpq
from revpca.exact.rational_functions import known_function, value_at
from revpca.families.solving.forms import CONSTANT, Forms

Bounds = Mapping[Symbol, tuple[Expr, Expr]]


@dataclass(frozen=True)
class Piece:
    """For `variable` between `low` and `high`, each parameter lies strictly inside its bounds."""

    variable: Symbol | None
    low: Expr
    high: Expr
    bounds: Bounds


def _bounds_at(forms: Forms, sample: list[fmpq]) -> Bounds | None:
    def value(x: Element) -> fmpq:
        return as_fmpq(value_at(x, sample))

    bounds = {}
    for column, symbol in forms.parameters.items():
        limits = [
            (value(form[column]) > 0, -form.get(CONSTANT, ZERO) / form[column])
            for form in forms.entries
            if column in form
        ]
        lower = max((limit for rising, limit in limits if rising), key=value)
        upper = min((limit for rising, limit in limits if not rising), key=value)
        if value(lower) >= value(upper):
            return None
        bounds[symbol] = (_expanded(forms, lower), _expanded(forms, upper))
    fixed = [form.get(CONSTANT, ZERO) for form in forms.entries if form.keys() <= {CONSTANT}]
    return bounds if all(value(x) > 0 for x in fixed) else None


def _expanded(forms: Forms, value: Element) -> Expr:
    expression = forms.field.expression(value)
    return sympy.expand(expression) if not sympy.denom(expression).has(sympy.Add) else expression


def _crossings(forms: Forms) -> set[Expr]:
    values = {x for form in forms.entries for x in form.values()}
    for column in forms.parameters:
        limits = {f.get(CONSTANT, ZERO) / f[column] for f in forms.entries if column in f}
        values |= {x - y for x, y in combinations(limits, 2)}
    parts = (
        p
        for x in map(known_function, values)
        for p in (x.numerator, x.denominator)
        if not p.is_constant()
    )
    return {
        root for p in parts for root in forms.field.expanded(p).as_poly().real_roots() if root > 0
    }


def _between(low: Expr, high: Expr) -> fmpq:
    denominator = 1
    while not (point := (sympy.floor(low * denominator) + 1) / denominator) < high:
        denominator *= 2
    return fmpq(point.p, point.q)


def parameter_ranges(forms: Forms) -> tuple[Piece, ...]:
    field = forms.field
    separate = all(len(form.keys() - {CONSTANT}) <= 1 for form in forms.entries)
    if not separate or field.degree > 1 or field.variables not in ((), (Symbol("k"),)):
        return ()
    variable = field.symbols[0] if field.symbols else None
    ends = [sympy.S.Zero, *sorted(_crossings(forms) if variable else ()), sympy.oo]
    pieces: list[Piece] = []
    for low, high in pairwise(ends):
        bounds = _bounds_at(forms, [_between(low, high)])
        if pieces and (pieces[-1].high, pieces[-1].bounds) == (low, bounds):
            low = pieces.pop().low
        if bounds:
            pieces.append(Piece(variable, low, high, bounds))
    return tuple(pieces)
