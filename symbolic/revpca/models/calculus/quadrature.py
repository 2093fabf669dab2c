"""Certified numerical values of integrals and series, computed independently of SymPy.

Each result is a ball that contains the value, INFINITE for a certified divergence, or UNKNOWN. The
tail of an infinite range is bounded, never cut off.
"""

from collections.abc import Mapping
from functools import lru_cache

import sympy
from flint import acb, arb, ctx
from sympy import Expr

from revpca.exact.enclosures import UNKNOWN, Ball, Box, compiled
from revpca.models.calculus.balls import BITS, INFINITE, ball, real, total
from revpca.models.calculus.space import Space
from revpca.models.calculus.tails import Tail, X, prepared

_T = sympy.Dummy("t")  # Unlike X, it may be negative.
_GOAL = arb(2) ** -60
_MAX_TERMS = 20_000
_NEAR = (8, 16, 32, 64, 256, 1024, 4096)
_FAR = tuple(2**power for power in (16, 32, 70, 140, 300))


def _quadrature(f: Expr, box: Box, low: Ball, high: Ball, logarithmic: bool = False) -> Ball:
    function, values = compiled(f), dict(box)

    def integrand(u: Ball, analytic: bool) -> Ball:
        values[X] = values[_T] = u.exp() if logarithmic else u
        return function(values, analytic) * (values[X] if logarithmic else 1)

    if logarithmic:
        low, high = low.log(), high.log()
    goal: dict[str, Ball] = {"rel_tol": _GOAL, "abs_tol": _GOAL}
    return real(acb.integral(integrand, low, high, eval_limit=50_000, depth_limit=300, **goal))


def _partial_sum(f: Expr, box: Box, low: int, high: int) -> Ball:
    if high - low > _MAX_TERMS:
        return UNKNOWN
    return sum((ball(f, {**box, _T: acb(n)}) for n in range(low, high + 1)), arb(0))


def _to_infinity(f: Expr, box: Box, low: int, discrete: bool) -> Ball:
    """Enclose the integral, or the sum, of f from `low`, which is at least 1, to infinity."""
    g, end, rest = prepared(f.xreplace({_T: X})), low, UNKNOWN
    slow = discrete or any(wave.has(X) for wave in g.atoms(sympy.sin, sympy.cos))
    for length in _NEAR if slow else _NEAR + _FAR:
        end = low + length
        rest = Tail(end, box).integral(g, discrete)
        if rest == INFINITE or rest.rad() < _GOAL:
            break
    if not rest.is_finite():
        return rest
    if discrete:
        return rest + _partial_sum(f, box, low, end)
    return rest + _quadrature(g, box, arb(low), arb(end), logarithmic=True)


def _between(f: Expr, box: Box, low: Expr, high: Expr, discrete: bool) -> Ball:
    if discrete:
        return _partial_sum(f, box, int(low), int(high))
    middle, halves = (low + high) / 2, []
    for end, ends in ((low, (low, middle)), (high, (middle, high))):
        if ball(f, {**box, _T: acb(ball(end))}).is_finite():
            halves.append(_quadrature(f, box, ball(ends[0]), ball(ends[1])))
        else:  # A singular end is sent to infinity.
            stretched = f.xreplace({_T: end + (middle - end) / X}) * (high - middle) / X**2
            halves.append(_to_infinity(stretched, box, 1, False))
    return total(halves)


def around(point: Mapping[Expr, Expr], bits: int = BITS) -> Box:
    """A tiny box about the point: what is certified on it holds on a set of positive measure."""
    with ctx.workprec(bits):
        blur = arb(0, arb(2) ** (24 - bits))
        return {symbol: acb(ball(value, bits=bits) + blur) for symbol, value in point.items()}


@lru_cache(maxsize=1024)
def _integral(f: Expr, space: Space, near: frozenset[tuple[Expr, Expr]]) -> Ball:
    box, low, high, left = around(dict(near)), space.low, space.high, arb(0)
    if space.bounded:
        return _between(f, box, low, high, space.discrete)
    if not low.is_finite:
        mirror = f.xreplace({_T: -_T})
        if high.is_finite:
            return _integral(mirror, Space(-high, sympy.oo, space.discrete), near)
        low = sympy.S.Zero
        left = _integral(mirror, Space(low + int(space.discrete), high, space.discrete), near)
    start = max(int(sympy.floor(low)), 0) + 2
    middle = _between(f, box, low, sympy.S(start - space.discrete), space.discrete)
    return total([left, middle, _to_infinity(f, box, start, space.discrete)])


def integral(
    f: Expr, variable: Expr, space: Space, exact: Mapping[Expr, Expr], near: Mapping[Expr, Expr]
) -> Ball:
    """Enclose the integral of f over the space, or its sum if the space is discrete.

    The other symbols have their `exact` values, or range over a tiny box `near` theirs.
    """
    f = f.xreplace(exact)
    with ctx.workprec(BITS):
        used = frozenset(item for item in near.items() if f.has(item[0]))
        return _integral(f.xreplace({variable: _T}), space, used)


def is_summable(ratio: Expr, variable: Expr) -> bool | None:
    """Whether positive terms with this ratio have a finite sum, by d'Alembert, Gauss or Raabe."""
    ratio = prepared(ratio.xreplace({variable: X}))
    defect = sympy.factor(X * (1 - ratio))
    if defect.is_rational_function(X):
        top, bottom = (sympy.Poly(side, X) for side in defect.as_numer_denom())
        if top.degree() == bottom.degree() and top.LC() == bottom.LC():
            return False  # The ratio is 1 - 1/k + O(1/k^2).
    with ctx.workprec(BITS):
        for start in _FAR:
            (least, most), (low, high) = (Tail(start, {}).range(f) for f in (ratio, defect))
            if least > -1 and (most < 1 or low > 1):
                return True
            if least > 1 or high < 1:
                return False
    return None


def series(ratio: Expr, variable: Expr) -> Ball:
    """The sum of w(1) = 1, w(2), ..., where w(k+1)/w(k) is the ratio at k, and is not negative."""
    exact, ratio = ratio, prepared(ratio.xreplace({variable: X}))
    defect = sympy.factor(X * (1 - ratio))
    with ctx.workprec(BITS):
        head, term, best = arb(0), arb(1), UNKNOWN
        for k in range(1, _NEAR[-1] + 1):
            if k in _NEAR:
                (least, most), (low, high) = (Tail(k, {}).range(f) for f in (ratio, defect))
                if least > -1 and most < 1:
                    best = head + term / (1 - least.union(most))
                elif least > 0 and low > 1:
                    # (k-1) w(k) - k w(k+1) = (defect - 1) w(k), which telescopes.
                    inverse = (1 / (low - 1)).union(1 / (high - 1) if high.is_finite() else 0)
                    best = head + term * (k - 1) * inverse
                if best.rad() < _GOAL:
                    return best
            head += term
            if not (step := ball(ratio, {X: acb(k)})) > 0:
                if (value := exact.subs(variable, k)) == 0:
                    return head
                if (step := ball(value, bits=4096)) < 0:
                    return UNKNOWN
            term *= step
    return INFINITE if term > 0 and is_summable(exact, variable) is False else best
