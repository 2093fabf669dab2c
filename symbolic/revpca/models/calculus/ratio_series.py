"""The sums of w(k) and k w(k) over k >= 1, where w(1) = 1 and the ratio w(k+1)/w(k) is given.

Finite and geometric sums are exact. For the others SymPy proposes a limit, a product and two sums,
and each is kept only if certified bounds confirm it at every sample of the parameters.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import sympy
from flint import ctx
from sympy import Expr

from revpca.errors import InputError, LimitError
from revpca.exact.enclosures import Ball
from revpca.exact.field import Field
from revpca.models.calculus import balls, quadrature
from revpca.models.calculus.large_values import Deferred, bits_in, value_at
from revpca.models.calculus.samples import Point, holds
from revpca.models.calculus.tails import Tail, X, prepared
from revpca.models.calculus.time_limit import GaveUpError, Worker

K = sympy.Symbol("k")
_GAP = sympy.Symbol("k", integer=True, positive=True)
_CHECKED_WEIGHTS, _FEWEST_SAMPLES = 24, 3
_WEIGHT_BITS_IN_A_SECOND = 40_000


@dataclass(frozen=True)
class Sums:
    """`convergence` is true, false, a condition on the parameters, or None if undecided."""

    weight: Expr
    total: Expr
    moment: Expr
    convergence: Any
    reason: str


def tidy(value: Expr) -> Expr:
    """In lowest terms, if it is a rational function."""
    try:
        field = Field.of([value])
    except InputError:
        return value
    return field.expression(field(value))


def _confirms(enclosure: Ball, value: Expr) -> bool:
    stated = balls.ball(value, bits=1024)
    return balls.is_narrow(stated) and balls.is_narrow(enclosure) and enclosure.overlaps(stated)


def _limit(ratio: Expr, samples: Sequence[Point]) -> Expr | None:
    """The limit of a ratio with parameters, valid for almost all of their values."""
    if ratio.is_rational_function(K):
        top, bottom = (sympy.Poly(side, K) for side in sympy.cancel(ratio).as_numer_denom())
        if top.degree() == bottom.degree():
            return tidy(top.LC() / bottom.LC())
        return sympy.oo if top.degree() > bottom.degree() else sympy.S.Zero
    limit = tidy(sympy.limit(ratio.subs(K, _GAP), _GAP, sympy.oo))
    if limit.has(sympy.oo, sympy.sign):
        return None
    with ctx.workprec(balls.BITS):
        for point in samples:
            low, high = Tail(2**140, {}).range(prepared(ratio.xreplace({**point, K: X})))
            if not _confirms(low.union(high), limit.xreplace(point)):
                return None
    return limit if len(samples) >= _FEWEST_SAMPLES else None


def _below_one(limit: Expr | None) -> Any:
    if limit is not None and limit.free_symbols:
        return sympy.Lt(limit, 1, evaluate=False)
    side = None if limit is None else -1 if limit == sympy.oo else balls.sign(1 - limit)
    return sympy.S(side == 1) if side else None


def _convergence(ratio: Expr, samples: Sequence[Point]) -> Any:
    if ratio.free_symbols != {K}:
        return _below_one(_limit(ratio, samples))
    if (total := quadrature.series(ratio, K)) == balls.INFINITE:
        return sympy.false
    return sympy.true if total.is_finite() or quadrature.is_summable(ratio, K) else None


def _product_of(step: Expr, ratio: Expr) -> Expr:
    """The product of `step` over the gaps below k, with an index named like no parameter."""
    taken = {symbol.name for symbol in ratio.free_symbols}
    name = next(x for x in ("m" * n for n in count(1)) if x not in taken)
    index = sympy.Symbol(name, integer=True, positive=True)
    return sympy.Product(step.subs(K, index), (index, 1, _GAP - 1))


def _product(ratio: Expr, samples: Sequence[Point]) -> Expr | None:
    constant, varying = sympy.factor(ratio).as_independent(K, as_Add=False)
    rest = _product_of(varying, ratio).doit(deep=False)
    if rest.has(sympy.Product):
        return tidy(constant) ** (_GAP - 1) * rest
    weight = tidy(constant) ** (_GAP - 1) * sympy.simplify(rest)
    for point in samples:
        term = sympy.S.One
        for k in map(sympy.Integer, range(1, _CHECKED_WEIGHTS)):
            stated = weight.xreplace(point).subs(_GAP, k)
            if not _confirms(balls.ball(term), stated):
                return None
            term *= ratio.xreplace({**point, K: k})
    return weight if samples else None


def _proposed_sum(term: Expr, ratio: Expr) -> Expr | None:
    constant = tidy(sympy.factor(ratio).as_independent(K, as_Add=False)[0])
    x = sympy.Dummy(positive=True)
    # Summed as a power series in x, so that SymPy's case for the disc of convergence comes first.
    series = sympy.powsimp(term / constant ** (_GAP - 1)) * x ** (_GAP - 1)
    total = sympy.summation(series, (_GAP, 1, sympy.oo))
    total = total.replace(lambda e: isinstance(e, sympy.Piecewise), lambda e: e.args[0].expr)
    if total.has(sympy.Sum, sympy.Product):
        return None
    value = total.subs(x, constant)
    if value.has(sympy.nan, sympy.zoo) and not constant.free_symbols:
        value = sympy.limit(total, x, constant, "-")
    value = tidy(sympy.simplify(value))
    return None if value.has(sympy.nan, sympy.zoo, sympy.Limit, sympy.I) else value


def _sum(weight: Expr, ratio: Expr, power: int, samples: Sequence[Point]) -> tuple[Any, str]:
    """The sum of k^power w(k), or None; and what that rests on."""
    step = ratio * ((K + 1) / K) ** power
    enclosures = [quadrature.series(step.xreplace(point), K) for point in samples]
    if samples == [{}] and enclosures[0] == balls.INFINITE:
        return sympy.oo, "certified to diverge"
    value = None if weight.has(sympy.Product) else _proposed_sum(_GAP**power * weight, ratio)
    if value is None:
        return None, "SymPy found no closed form"
    digits = []
    for point, enclosure in zip(samples, enclosures, strict=True):
        stated = balls.ball(value.xreplace(point), bits=1024)
        if stated < enclosure or stated > enclosure:
            return None, "SymPy's closed form is certified to be wrong"
        if _confirms(enclosure, value.xreplace(point)):
            digits.append(balls.digits(enclosure))
    if len(digits) < (1 if samples == [{}] else _FEWEST_SAMPLES):
        return None, "SymPy's closed form could not be certified"
    where = "" if samples == [{}] else f" at {len(digits)} values of the parameters"
    return value, f"SymPy's closed form; certified bounds confirm it to {min(digits)} digits{where}"


def _decimal(ratio: Expr) -> str:
    total = quadrature.series(ratio, K)
    return f"; it is certified to lie in {total.str(15)}" if total.is_finite() else ""


def finite_sums(ratio: Expr, support: int, seconds: float) -> Sums:
    """The sums when the ratio vanishes at k = support. Raises LimitError if they are too long."""
    most_bits = int(_WEIGHT_BITS_IN_A_SECOND * seconds**0.5)  # Sums and printing are quadratic.
    weights = [sympy.S.One]
    for k in range(1, support):
        weights.append(weights[-1] * value_at(ratio, {K: sympy.Integer(k)}, most_bits))
        if weights[-1].has(Deferred) or bits_in(weights[-1]) > most_bits:
            raise LimitError(f"p({k + 1}) has too many digits to compute within {seconds:g} s")
    total, moment = (sympy.Add(*(k**j * w for k, w in enumerate(weights, 1))) for j in (0, 1))
    cases = [(w, sympy.Eq(K, k)) for k, w in enumerate(weights, 1)]
    return Sums(sympy.Piecewise(*cases, (0, True)), total, moment, sympy.true, "a finite sum")


def geometric_sums(ratio: Expr) -> Sums:
    """The sums when the ratio does not depend on k."""
    convergence = sympy.false if ratio == 1 else _below_one(ratio)
    total = 1 / (1 - ratio)
    if convergence is None:
        total = sympy.Sum(ratio ** (_GAP - 1), (_GAP, 1, sympy.oo))
    return Sums(ratio ** (K - 1), total, total**2, convergence, "a geometric series")


def infinite_sums(ratio: Expr, samples: Sequence[Point], worker: Worker) -> Sums:
    """The sums in general. `samples` are values of the parameters where the ratio is positive."""

    def attempt(function: Callable[..., Any], *arguments: object) -> Any:
        try:
            return worker.call(function, *arguments)
        except GaveUpError:
            return None

    convergence = attempt(_convergence, ratio, samples)
    weight = _product_of(ratio, ratio)
    if convergence is not sympy.false:
        weight = attempt(_product, ratio, samples) or weight
    if isinstance(convergence, sympy.Rel):
        samples = [point for point in samples if holds(convergence, point)]
    sums, reasons = [], []
    for power in (0, 1):
        value, reason = None, "not summed, as it may be infinite"
        if convergence not in (None, sympy.false):
            found = attempt(_sum, weight, ratio, power, samples)
            value, reason = found or (None, "SymPy gave no closed form in time")
        sums.append(
            sympy.Sum(_GAP**power * weight, (_GAP, 1, sympy.oo)) if value is None else value
        )
        reasons.append(reason)
    if sums[0].has(sympy.Sum) and convergence is sympy.true and samples == [{}]:
        reasons[0] += attempt(_decimal, ratio) or ""
    reason = reasons[0] + ("" if reasons[0].startswith(reason) else f". The mean gap: {reason}")
    return Sums(weight.xreplace({_GAP: K}), sums[0], sums[1], convergence, reason)
