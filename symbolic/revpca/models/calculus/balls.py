"""Helpers on Arb's balls for integrals and series: values on a box, infinite sums, and decimals.

A *ball* is an interval that certainly contains a value, and a *box* gives a ball to each symbol.
"""

from collections.abc import Iterable, Mapping

import sympy
from flint import arb, ctx
from sympy import Expr

from revpca.exact.enclosures import UNKNOWN, Ball, Box, compiled

BITS = 128
INFINITE: Ball = arb.pos_inf()


def real(value: Ball) -> Ball:
    """The real part, unless the value is certainly not real."""
    return value.real if value.is_finite() and value.imag.contains(0) else UNKNOWN


def ball(value: Expr, box: Box | None = None, bits: int = BITS) -> Ball:
    """A real ball that holds the value at every point of the box."""
    with ctx.workprec(bits):
        return real(compiled(value)(box or {}, False))


def total(parts: Iterable[Ball]) -> Ball:
    """The sum. Arb alone would forget the sign of an infinite term."""
    parts = list(parts)
    finite = sum((part for part in parts if not part == INFINITE), arb(0))  # noqa: SIM201
    return INFINITE if finite.is_finite() and INFINITE in parts else finite


def sign(value: Expr) -> int | None:
    """The sign of a constant. It is 0 only for a plain zero, and None if it is not certified."""
    if value.is_Rational:
        return int(sympy.sign(value))
    for bits in (64, 512, 4096):
        if (found := ball(value, bits=bits)) > 0 or found < 0:
            return 1 if found > 0 else -1
    return None


def complex_ball(value: Expr, point: Mapping[Expr, Expr]) -> Ball:
    """The value at an exact point, which need not be real."""
    with ctx.workprec(BITS):
        return compiled(value)({s: compiled(x)({}, False) for s, x in point.items()}, False)


def is_narrow(enclosure: Ball) -> bool:
    """Whether agreement with this enclosure means something: four digits, or nearly zero."""
    radius = enclosure.rad()
    return bool(enclosure.is_finite() and (radius * 10**4 < abs(enclosure) or radius * 10**15 < 1))


def digits(enclosure: Ball) -> int:
    """The number of correct digits, or of decimal places for a value below 1; at most 15."""
    return int(min(15, enclosure.rel_one_accuracy_bits() * 3 // 10))


def decimal(enclosure: Ball, most: int = 12) -> Expr:
    """Only the certified digits, give or take one in the last place."""
    if enclosure == INFINITE:
        return sympy.oo
    shown = max(1, min(most, enclosure.rel_accuracy_bits() * 3 // 10 - 1))
    return sympy.Float(
        0 if enclosure.contains(0) else enclosure.mid().str(shown, radius=False), shown
    )
