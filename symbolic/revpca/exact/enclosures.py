"""Certified numerical values of SymPy expressions, in Arb's ball arithmetic.

A *ball* is a midpoint and a radius, and certainly contains the true value. An expression that
cannot be evaluated gives a ball that is not finite. A ball that excludes zero proves a sign, but
equality with zero is never decided here. To add a new kind of exact real, give it a method
`enclosure(bits)` that returns an `arb` of about that precision.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from math import prod
from typing import Any, TypeAlias

import sympy
from flint import acb, arb, ctx, fmpq, fmpz_poly
from sympy import Expr

from revpca.errors import LimitError, excerpt

# python-flint's stubs lack most methods of arb and acb.
Ball: TypeAlias = Any
Box: TypeAlias = Mapping[Expr, Ball]
Function: TypeAlias = Callable[[Box, bool], Ball]

UNKNOWN: Ball = arb.nan()
_NAN: Ball = acb(UNKNOWN, UNKNOWN)

_CONSTANTS: dict[Expr, Callable[[], Ball]] = {
    sympy.pi: arb.pi,
    sympy.E: arb.const_e,
    sympy.EulerGamma: arb.const_euler,
    sympy.Catalan: arb.const_catalan,
    sympy.I: lambda: acb(0, 1),
}
_MEROMORPHIC = {"exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "erfc", "erfi", "gamma"}
# Arb's methods take the last argument first. These have cuts, and come only from closed forms.
_WITH_CUTS = {name: name for name in ("atan", "asin", "acos", "asinh", "acosh", "atanh")}
_WITH_CUTS |= {"Ei": "ei", "Si": "si", "Ci": "ci"}
_WITH_CUTS |= {"expint": "expint", "polylog": "polylog", "arg": "arg", "exp_polar": "exp"}
_WITH_CUTS |= {"lowergamma": "gamma_lower", "uppergamma": "gamma_upper"}
_WITH_CUTS |= {f"bessel{kind}": f"bessel_{kind}" for kind in "ijky"}
_OTHERS: dict[str, Callable[..., Ball]] = {
    "zeta": lambda s, *shift: s.zeta(*shift),
    "lerchphi": lambda z, s, a: z.lerch_phi(s, a),
    "RisingFactorial": lambda x, n: x.rising(n),
    "binomial": lambda n, k: (n - k + 1).rising(k) * (k + 1).rgamma(),
    "re": lambda z: acb(z.real),
    "im": lambda z: acb(z.imag),
}


def _power(base: Ball, exponent: Ball, analytic: bool) -> Ball:
    if not analytic and base.contains(0) and exponent.real > 0 and exponent.imag == 0:
        size = 0 if base == 0 else (base.abs_upper() ** exponent.real).upper()
        return acb(arb(0, size), arb(0, size))
    return base.pow(exponent, analytic=analytic)


def _apply(name: str, parts: list[Ball], analytic: bool) -> Ball:
    last = parts[-1]
    if name == "Pow":
        return _power(parts[0], last, analytic)
    if name in _MEROMORPHIC:
        return getattr(last, name)()
    if name == "factorial":
        return (last + 1).gamma()
    if name == "log":
        return last.log(analytic=analytic)
    if name == "Abs" and (analytic or last.imag.contains(0)):
        return last.real_abs(analytic=analytic)
    if name in _WITH_CUTS and not analytic:
        return getattr(last, _WITH_CUTS[name])(*parts[:-1])
    return _OTHERS[name](*parts) if name in _OTHERS and not analytic else _NAN


@lru_cache(maxsize=256)
def _root_ball(root: Expr, bits: int) -> Ball:
    polynomial = fmpz_poly([int(c) for c in reversed(root.poly.all_coeffs())])
    # FLINT, like SymPy, lists the real roots first and in increasing order.
    with ctx.workprec(bits):
        return polynomial.complex_roots()[root.index][0].real


@lru_cache(maxsize=4096)
def compiled(value: Expr) -> Function:
    """Turn an expression into a function `f(box, analytic)` that encloses its value.

    `box` has a complex ball for each symbol. If `analytic` is true, the result is finite only if
    the expression is analytic on the box, as Arb's integration requires.
    """
    if value.is_Rational:
        number = fmpq(value.p, value.q)
        return lambda box, _: acb(number)
    if hasattr(value, "enclosure"):
        return lambda box, _: acb(value.enclosure(ctx.prec))
    if value.is_Symbol:
        return lambda box, _: box.get(value, _NAN)
    if value in _CONSTANTS:
        return lambda box, _: acb(_CONSTANTS[value]())
    if isinstance(value, sympy.CRootOf) and value.is_real:
        return lambda box, _: acb(_root_ball(value, ctx.prec))
    if isinstance(value, sympy.hyper):
        z, lists = compiled(value.argument), [[*map(compiled, x)] for x in (value.ap, value.bq)]
        return lambda box, analytic: (
            _NAN
            if analytic
            else z(box, False).hypgeom(*([f(box, False) for f in x] for x in lists))
        )
    if not value.args or not all(isinstance(part, Expr) for part in value.args):
        return lambda box, _: _NAN
    parts, name = [compiled(part) for part in value.args], type(value).__name__
    if value.is_Add or value.is_Mul:
        combine: Callable[..., Ball] = sum if value.is_Add else prod
        return lambda box, analytic: combine([part(box, analytic) for part in parts])
    if value.is_Pow and value.exp.is_Integer:
        exponent = int(value.exp)
        return lambda box, analytic: parts[0](box, analytic) ** exponent
    return lambda box, analytic: _apply(name, [part(box, analytic) for part in parts], analytic)


def ball_of(value: Expr) -> Ball:
    """A ball that holds a constant, at the working precision; NaN unless it is certainly real."""
    found = compiled(value)({}, False)
    return found.real if found.imag.is_zero() else UNKNOWN


def certified_sign(value: Expr) -> int | None:
    """1 or -1 when proved; None for zero, and for what cannot be enclosed."""
    for bits in (64, 512, 4096, 65536):
        with ctx.workprec(bits):
            ball = ball_of(value)
        if ball > 0 or ball < 0:
            return 1 if ball > 0 else -1
    return None


def rational_bounds(value: Expr) -> tuple[Expr, Expr]:
    """Two rationals that certainly enclose a real constant. Raises LimitError if none are found."""
    for bits in (64, 512, 4096, 65536):
        with ctx.workprec(bits):
            ball = ball_of(value)
            # The root or the inverse of a difference that nearly cancels needs more precision.
            if not ball.is_finite():
                continue
            ends = (ball.lower().man_exp(), ball.upper().man_exp())
        low, high = (int(mantissa) * sympy.Integer(2) ** int(power) for mantissa, power in ends)
        return low, high
    raise LimitError(f"{excerpt(value)} cannot be enclosed between two rationals")


def narrow_ball(value: Expr, good_bits: int) -> arb | None:
    """A ball around a non-zero constant with so many correct bits, or None if none is found."""
    for bits in (128, 1024, 8192, 65536):
        with ctx.workprec(bits):
            ball: arb = ball_of(value)
        if ball.rel_accuracy_bits() >= good_bits:
            return ball
    return None
