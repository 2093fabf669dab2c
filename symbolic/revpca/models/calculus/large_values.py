"""Evaluating a formula at a point without writing out huge numbers, such as 200^40000.

Such a number is left as a `Deferred` atom, which can still be enclosed and compared.
"""

from collections.abc import Mapping
from typing import Any

import sympy
from flint import ctx
from sympy import Expr, Pow

from revpca.exact.enclosures import Ball, ball_of
from revpca.models.calculus.balls import sign
from revpca.notation.operations import MAX_EXPONENT

_MAX_BITS = 2048  # Short enough for the finest ball to tell 1 - 1/x from 1.


class Deferred(sympy.AtomicExpr):  # type: ignore[misc]
    """A power or a factorial that is enclosed, but never computed."""

    __slots__ = ("unevaluated",)
    is_commutative = True
    is_number = False  # Or SymPy would estimate it whenever it wonders about a sign.

    def __init__(self, unevaluated: Expr) -> None:
        self.unevaluated = unevaluated

    def __new__(cls, unevaluated: Expr) -> Any:
        return super().__new__(cls)

    def _hashable_content(self) -> tuple[Expr]:
        return (self.unevaluated,)

    def _sympystr(self, printer: Any) -> str:
        return f"({printer.doprint(self.unevaluated)})"

    def enclosure(self, bits: int) -> Ball:
        with ctx.workprec(bits):
            return ball_of(self.unevaluated)


def sign_after_cancelling(value: Expr) -> int | None:
    """The certified sign of a constant such as 1 - (1 - x)^2, where x is too small for a ball."""
    found = sign(value)
    if found is not None or not value.has(Deferred):
        return found
    if any(power.exp.is_Rational and abs(power.exp) > MAX_EXPONENT for power in value.atoms(Pow)):
        return None
    above, below = value.as_numer_denom()
    return sign(sympy.expand_multinomial(above) / below)


def bits_in(value: Expr) -> int:
    """The length of the rationals that are written in the value."""
    return sum(max(abs(x.p), x.q).bit_length() - 1 for x in value.atoms(sympy.Rational))


def _bits_of_result(function: type, parts: list[Expr]) -> Any:
    """About the length of the number that SymPy would compute for this call."""
    if function is Pow and parts[1].is_Rational and parts[1] != -1:
        return bits_in(parts[0]) * abs(parts[1])
    if function is sympy.factorial and parts[0].is_Rational:
        return bits_in(parts[0]) * parts[0]
    if function is sympy.exp and parts[0].has(sympy.log):  # exp(n log m) becomes m^n.
        return bits_in(parts[0]) * max(abs(x) for x in [0, *parts[0].atoms(sympy.Rational)])
    return 0


def value_at(formula: Expr, point: Mapping[Expr, Expr], most_bits: int = _MAX_BITS) -> Expr:
    """The exact value, in which each number that would be longer than this stays `Deferred`."""
    if formula in point:
        return point[formula]
    if not formula.free_symbols & point.keys():
        return formula
    parts = [value_at(part, point, most_bits) for part in formula.args]
    if _bits_of_result(formula.func, parts) > most_bits and not sympy.Tuple(*parts).free_symbols:
        return Deferred(formula.func(*parts, evaluate=False))
    return formula.func(*parts)
