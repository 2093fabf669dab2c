"""Rigorous bounds on a function over a half-line [start, oo).

A function is held as C exp(m(x)): C is a ball, and m a sum of terms c x^j log(x)^l. Products add
the m, and a sum keeps the largest. Bounds on x m'(x) then squeeze exp(m) between two powers of x.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

import sympy
from flint import acb, arb
from sympy import Expr

from revpca.exact.enclosures import UNKNOWN, Ball, Box
from revpca.models.calculus.balls import INFINITE, ball, real

X = sympy.Dummy("x", positive=True)
_LOG, _ZERO = sympy.log(X), sympy.S.Zero
Growth: TypeAlias = tuple[Expr, Ball]  # m and C
Degrees: TypeAlias = tuple[Expr, Expr]  # j and l


@lru_cache(maxsize=1024)
def prepared(f: Expr) -> Expr:
    """With fractions put together, since a ball cannot see that leading terms cancel."""
    return f.rewrite(sympy.tanh, sympy.exp).replace(
        lambda e: e.is_Add and any(p.exp.is_negative and p.has(X) for p in e.atoms(sympy.Pow)),
        sympy.factor,
    )


@lru_cache(maxsize=4096)
def _terms(f: Expr) -> tuple[tuple[Expr, Degrees | None], ...]:
    """The terms of f, each with its degrees if it is c x^j log(x)^l."""
    terms = []
    for term in filter(None, sympy.Add.make_args(sympy.expand(f))):
        powers = dict(term.as_independent(X, as_Add=False)[1].as_powers_dict())
        degrees = sympy.S(powers.pop(X, 0)), sympy.S(powers.pop(_LOG, 0))
        plain = powers.keys() <= {1} and degrees[0].is_Rational and degrees[1].is_Integer
        terms.append((term, degrees if plain else None))
    return tuple(terms)


@lru_cache(maxsize=4096)
def _slope_terms(m: Expr) -> dict[Degrees, Expr]:
    """The coefficients of x m'(x)."""
    found: dict[Degrees, Expr] = {}
    for term, degrees in _terms(X * m.diff(X)):
        c = term.as_independent(X, as_Add=False)[0] if degrees else sympy.nan
        key = degrees or (_ZERO, _ZERO)
        found[key] = found.get(key, 0) + c
    return {degrees: c for degrees, c in found.items() if c != 0}


@dataclass(frozen=True)
class Tail:
    """Bounds for all X >= start >= 2, and for all values in the box of the other symbols."""

    start: int
    box: Box

    def _at_start(self, f: Expr) -> Ball:
        return ball(f, {**self.box, X: acb(self.start)})

    def _slope(self, m: Expr) -> tuple[Ball, Ball]:
        """Bounds on x m'(x), from its leading term times what is left."""
        terms, log = _slope_terms(m), arb(self.start).log()
        top = max([*terms, (_ZERO, _ZERO)])
        low = high = arb(0)
        for degrees, c in terms.items():
            j, k = (ball(mine - leading) for mine, leading in zip(degrees, top, strict=True))
            if not j * log + k <= 0:  # x^j log(x)^k does not fall yet.
                return -INFINITE, INFINITE
            share = ball(c, self.box) * (j * log).exp() * log**k
            low += share if degrees == top else share.min(0)
            high += share if degrees == top else share.max(0)
        if top == (0, 0):
            return low.lower(), high.upper()
        if not ball(top[0]) * log + ball(top[1]) >= 0:  # The leading term does not rise yet.
            return -INFINITE, INFINITE
        size = self._at_start(X ** top[0] * _LOG ** top[1])
        return (
            (low * size).lower() if low > 0 else -INFINITE,
            (high * size).upper() if high < 0 else INFINITE,
        )

    def _bounded(self, m: Expr, factor: Ball) -> Ball:
        """A ball that holds C exp(m), if that does not grow."""
        low, high = self._slope(m)
        first = self._at_start(m).exp()
        return factor * (first if low == high == 0 else first.union(0)) if high <= 0 else UNKNOWN

    def _sum(self, terms: list[Growth]) -> Growth:
        top = terms[0][0]
        for m, _ in terms:
            top = top if self._slope(m - top)[1] <= 0 else m
        return top, sum(self._bounded(m - top, factor) for m, factor in terms)

    def _exp(self, exponent: Expr) -> Growth:
        m, factor = _ZERO, arb(1)
        for term, degrees in _terms(exponent):
            if degrees and degrees > (0, 0):
                m += term
            elif (bounded := self._bounded(*self._growth(term))).is_finite():
                factor *= bounded.exp()
            else:  # Only an upper bound c x^j is kept.
                power = self._growth(term)[0] / _LOG
                power = power if power.is_Rational and power > 0 else sympy.S(2)
                if not (high := self.range(term / X**power)[1]) < 2**20:
                    return _ZERO, UNKNOWN
                mantissa, shift = high.max(-(2**20)).upper().man_exp()
                m += int(mantissa) * sympy.S(2) ** int(shift) * X**power
                factor *= arb(0).union(1)
        return m, factor

    def _factorial(self, g: Expr) -> Growth:
        """Stirling's formula for g = a x + b > 0, with its remainder in [0, 1/(12 g)]."""
        a, b = g.diff(X), g.subs(X, 0)
        if a.has(X) or not (ball(a, self.box) > 0 and self._at_start(g) > 0):
            return _ZERO, UNKNOWN
        m, factor = self._exp((g + sympy.S.Half) * (_LOG + sympy.log(a)) - g)
        # log g = log(a x) + log(1 + u), and log(1 + u)/u lies between 1 and 1/(1 + u).
        u = self._at_start(b / (a * X)).union(0)
        rest = (
            ball(b, self.box) * (1 + self._at_start((2 * b + 1) / (2 * a * X)).union(0)) / (1 + u)
        )
        rest += self._at_start(1 / (12 * g)).union(0)
        return m, factor * rest.exp() * (2 * arb.pi()).sqrt()

    def _growth(self, f: Expr) -> Growth:
        if not f.has(X):
            return _ZERO, ball(f, self.box)
        if f in (X, _LOG):
            return sympy.log(f), arb(1)
        if isinstance(f, sympy.exp):
            return self._exp(f.exp)
        if isinstance(f, sympy.factorial):
            return self._factorial(f.args[0])
        if f.is_Pow and f.exp.has(X):
            if f.base == 0 and self.range(f.exp)[0] > 0:
                return _ZERO, arb(0)
            m, factor = self._exp(f.exp * sympy.log(abs(f.base) if f.base.is_number else f.base))
            return m, factor * (arb(0, 1) if f.base.is_negative else 1)
        parts = [self._growth(part) for part in f.args]
        m, factor = parts[0]
        if f.is_Add:
            return self._sum(parts)
        if f.is_Mul:
            for other, other_factor in parts[1:]:
                m, factor = m + other, factor * other_factor
            return m, factor
        if f.is_Pow:
            if f.exp.is_Integer:  # arb, unlike acb, has no powers of a ball about 0.
                return m * f.exp, real(acb(factor) ** int(f.exp))
            return m * f.exp, factor ** parts[1][1]
        if isinstance(f, sympy.Abs):
            return m, abs(factor)
        if isinstance(f, sympy.log) and not m.has(sympy.log(_LOG)):
            return self._sum([(_ZERO, factor.log()), *(self._growth(t) for t, _ in _terms(m))])
        if isinstance(f, sympy.sin | sympy.cos) and factor.is_finite():
            angle = self._bounded(m, factor)
            return _ZERO, getattr(angle, type(f).__name__)() if angle.is_finite() else arb(0, 1)
        return _ZERO, UNKNOWN

    def range(self, f: Expr) -> tuple[Ball, Ball]:
        """A lower and an upper bound of f, which may be infinite."""
        m, factor = self._growth(f)
        if (bounded := self._bounded(m, factor)).is_finite():
            return bounded.lower(), bounded.upper()
        least = factor * self._at_start(m).exp() if self._slope(m)[0] >= 0 else UNKNOWN
        return least.lower() if least > 0 else -INFINITE, least.upper() if least < 0 else INFINITE

    def integral(self, f: Expr, discrete: bool) -> Ball:
        """Enclose f's integral from the start on, or its sum after it. INFINITE if it diverges."""
        m, factor = self._growth(f)
        (low, high), first = self._slope(m), self._at_start(m).exp()
        if factor == 0:
            return factor
        if not high < -1:
            return INFINITE if factor > 0 and low >= -1 else UNKNOWN
        area = self.start * (-1 / (high + 1)).union(-1 / (low + 1) if low.is_finite() else 0)
        return factor * first * (area - arb(0).union(1) if discrete else area)
