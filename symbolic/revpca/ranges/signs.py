"""Proofs of the sign of a formula on a box of parameter values, and enclosures of its values.

A polynomial is judged by its coefficients on the box, and anything else in ball arithmetic. An
entry often vanishes just at an end of its range, so a sign comes with the parts of the box
(corners, sides and inside) on which it is strict. Every answer is proved; None means that no proof
was found.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

import sympy
from flint import acb, arb, ctx, fmpq
from sympy import Expr, Symbol

from revpca.exact.enclosures import compiled
from revpca.ranges.boxes import free_axes, with_range
from revpca.ranges.check_ranges import Box, Polynomial, degrees_on, indices_on, on_box, parts_of

Symbols: TypeAlias = tuple[Symbol, ...]
Ends: TypeAlias = tuple[Fraction, Fraction]

_MAX_DEGREE = 12  # In each parameter. Beyond it, ball arithmetic is the cheaper way.
_BITS = 128
_TINY, _HUGE = fmpq(1, 10**60), 10**60  # Numbers beyond these are not written out as fractions.


@dataclass(frozen=True)
class Sign:
    """A formula has the sign 1 or -1 on the `strict` parts of a box.

    On the other parts it has that sign, or is 0, or is not defined. The sign 0 says that it is 0.
    """

    sign: int
    strict: frozenset[Box]


def as_fraction(number: Expr) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def as_rational(number: Fraction) -> Expr:
    return sympy.Rational(number.numerator, number.denominator)


def fixed_values(symbols: Symbols, box: Box) -> dict[Symbol, Expr]:
    """The values of the parameters that do not vary on the box."""
    return {x: as_rational(low) for x, (low, high) in zip(symbols, box, strict=True) if low == high}


def _degree_bound(value: Expr, symbol: Symbol) -> float:
    """Found without expanding. It is infinite unless the value is a rational polynomial."""
    if value.is_Rational or value.is_Symbol:
        return int(value == symbol)
    if value.is_Add or value.is_Mul:
        degrees = [_degree_bound(part, symbol) for part in value.args]
        return max(degrees) if value.is_Add else sum(degrees)
    if value.is_Pow and value.exp.is_Integer and value.exp > 0:
        return int(value.exp) * _degree_bound(value.base, symbol)
    return float("inf")


@lru_cache(maxsize=4096)
def as_polynomial(value: Expr, symbols: Symbols) -> Polynomial | None:
    """The coefficient of each power, if the value is a rational polynomial of modest degree."""
    if any(_degree_bound(value, symbol) > _MAX_DEGREE for symbol in symbols):
        return None
    terms = sympy.Poly(value, *symbols, domain="QQ").terms()
    return {(i, sum(j)): as_fraction(number) for (i, *j), number in terms if number != 0}


def _ball(low: Fraction, high: Fraction) -> acb:
    first, last = (arb(fmpq(x.numerator, x.denominator)) for x in (low, high))
    return acb(first.union(last))


def _exact_end(end: arb, side: int) -> Fraction:
    """An end of a ball as a fraction. A tiny one is moved outwards, to the given side."""
    if end != 0 and abs(end) < _TINY:
        return Fraction(side, _HUGE) if end * side > 0 else Fraction(0)
    mantissa, exponent = map(int, end.man_exp())
    return Fraction(mantissa * Fraction(2) ** exponent)


def _real_ball(value: Expr, symbols: Symbols, box: Box, smooth: bool) -> arb | None:
    with ctx.workprec(_BITS):
        balls = {symbol: _ball(*ends) for symbol, ends in zip(symbols, box, strict=True)}
        found = compiled(value)(balls, smooth)
    return found.real if found.is_finite() and found.imag.is_zero() else None


def enclosure(value: Expr, symbols: Symbols, box: Box, *, smooth: bool = False) -> Ends | None:
    """Bounds on all values on the box. With `smooth`, only if the formula is analytic there."""
    ball = _real_ball(value.xreplace(fixed_values(symbols, box)), symbols, box, smooth)
    if ball is None or not abs(ball) < _HUGE:
        return None
    with ctx.workprec(_BITS):
        return _exact_end(ball.lower(), -1), _exact_end(ball.upper(), 1)


@lru_cache(maxsize=4096)
def derivative(value: Expr, symbol: Symbol) -> Expr:
    return sympy.diff(value, symbol)


def _by_coefficients(value: Expr, symbols: Symbols, box: Box) -> Sign | None:
    if (polynomial := as_polynomial(value, symbols)) is None:
        return None
    degrees = degrees_on(box, [polynomial])
    coefficients = {index: x for index, x in on_box(polynomial, box, degrees).items() if x}
    signs = {1 if x > 0 else -1 for x in coefficients.values()}
    if len(signs) > 1:
        return None
    strict = (x for x in parts_of(box) if coefficients.keys() & indices_on(x, box, degrees))
    return Sign(sum(signs), frozenset(strict))


def _by_ball(value: Expr, symbols: Symbols, box: Box) -> Sign | None:
    ball = _real_ball(value, symbols, box, smooth=False)
    if ball is None or not (ball > 0 or ball < 0):
        return None
    return Sign(1 if ball > 0 else -1, frozenset(parts_of(box)))


def _by_factors(value: Expr, symbols: Symbols, box: Box) -> Sign | None:
    if value.is_Mul:
        sign, strict = 1, frozenset(parts_of(box))
        for factor in value.args:
            if (found := sign_on(factor, symbols, box)) is None or found.sign == 0:
                return None
            sign, strict = sign * found.sign, strict & found.strict
        return Sign(sign, strict)
    if value.is_Pow and value.exp.is_Integer:
        if (found := sign_on(value.base, symbols, box)) is None or found.sign == 0:
            return None
        return found if value.exp.is_odd else Sign(1, found.strict)
    return None


def _by_growth(value: Expr, symbols: Symbols, box: Box) -> Sign | None:
    """Such as 1 - exp(-t) from t = 0: it has a sign, or is 0, on a side, and grows away from it."""
    if not value.is_Add or _real_ball(value, symbols, box, smooth=True) is None:
        return None
    for axis in free_axes(box):
        if (slope := _by_ball(derivative(value, symbols[axis]), symbols, box)) is None:
            continue
        for end, inwards in zip(box[axis], (1, -1), strict=True):
            on_side = sign_on(value, symbols, with_range(box, axis, end, end))
            if on_side is not None and on_side.sign in (0, slope.sign * inwards):
                off_side = {part for part in parts_of(box) if part[axis] != (end, end)}
                return Sign(slope.sign * inwards, on_side.strict | off_side)
    return None


@lru_cache(maxsize=4096)
def sign_on(value: Expr, symbols: Symbols, box: Box) -> Sign | None:
    """The sign of a formula on a closed box, if it can be shown to have one."""
    ways = [_by_coefficients, _by_factors]
    if as_polynomial(value, symbols) is None:
        value = value.xreplace(fixed_values(symbols, box))
        ways = [_by_coefficients, _by_ball, _by_factors, _by_growth]
    for way in ways:
        if (found := way(value, symbols, box)) is not None:
            return found
    return None


def rational_roots(value: Expr, symbols: Symbols, axis: int) -> set[Fraction]:
    """Rational values of one parameter at which a formula, or its denominator, visibly vanishes."""
    if as_polynomial(value, symbols) is not None:
        roots = set()
        for factor, _ in sympy.Poly(value, *symbols, domain="QQ").factor_list()[1]:
            if factor.total_degree() == 1 and factor.free_symbols == {symbols[axis]}:
                slope, constant = factor.coeff_monomial(symbols[axis]), factor.coeff_monomial(1)
                roots.add(as_fraction(-constant / slope))
        return roots
    roots = {x for part in value.args for x in rational_roots(part, symbols, axis)}
    if value.is_Add:  # The roots of its terms and exponents are only guesses.
        roots = {x for x in roots if value.xreplace({symbols[axis]: as_rational(x)}) == 0}
    return roots
