"""Closed forms of integrals and sums over an alphabet.

`by_rule` covers finite sums, polynomials and Gaussians, and its result is a proof. `by_sympy` asks
SymPy, and its result is only a proposal, which the caller must check against an enclosure.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

import sympy
from sympy import Expr, Rel

from revpca.kernels.d4 import SLOTS
from revpca.models.calculus.samples import Point, first_branch, positive_factors
from revpca.models.calculus.space import Space

Found: TypeAlias = tuple[Expr, list[Rel]]  # A value, and what it assumes of the parameters.
MAX_LETTERS = 500
_MAX_KINKS = 50


def separated(f: Expr, x: Expr) -> list[tuple[Expr, Expr]]:
    """f as a sum of products g h, where g is free of x."""
    constant, rest = sympy.expand_power_exp(f).as_independent(x, as_Add=False)
    groups: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(_multiplied_out(rest, x)):
        g, h = term.as_independent(x, as_Add=False)
        groups[h] = groups.get(h, 0) + constant * g
    return [(g, h) for h, g in groups.items()]


def _multiplied_out(f: Expr, x: Expr) -> Expr:
    """Expand the outer products of sums, but not the sums inside powers and functions."""
    if not (f.has(x) and (f.is_Add or f.is_Mul)):
        return f
    parts = [_multiplied_out(part, x) for part in f.args]
    if f.is_Add:
        return sympy.Add(*parts)
    terms = [sympy.S.One]
    for part in parts:
        terms = [u * v for u in terms for v in (part.as_ordered_terms() if part.has(x) else [part])]
    return sympy.Add(*terms)


def _gaussian(f: Expr, x: Expr, samples: Sequence[Point]) -> Found | None:
    """A polynomial times exp(-A x^2 + B x + C) over the reals, from the normal law's moments."""
    exponentials = [part for part in sympy.Mul.make_args(f) if isinstance(part, sympy.exp)]
    exponent = sympy.Add(*(part.exp for part in exponentials)).as_poly(x)
    weight = (f / sympy.Mul(*exponentials)).as_poly(x)
    if exponent is None or weight is None or exponent.degree() != 2:
        return None
    A, B, C = (sympy.factor(sympy.expand(c)) for c in exponent.all_coeffs())
    if (positive := positive_factors(A := -A, samples)) is None:
        return None
    moments = [sympy.S.One, B / (2 * A)]
    for n in range(1, len(coefficients := weight.all_coeffs()[::-1])):
        moments.append((B * moments[n] + n * moments[n - 1]) / (2 * A))
    mean = sympy.Add(*(c * moment for c, moment in zip(coefficients, moments, strict=False)))
    peak = sympy.exp(sympy.factor(sympy.expand(C + B**2 / (4 * A))))
    return mean * sympy.sqrt(sympy.pi) / sympy.sqrt(A) * peak, positive[1]


def by_rule(f: Expr, x: Expr, space: Space, samples: Sequence[Point]) -> Found | None:
    """A finite sum, a polynomial on an interval, or a Gaussian integral."""
    if letters := space.letters(MAX_LETTERS):
        return sympy.Add(*(f.xreplace({x: letter}) for letter in letters)), []
    if space.discrete:
        return None
    if space.bounded and (polynomial := f.as_poly(x)) is not None:
        terms = ((c / (n + 1), n + 1) for (n,), c in polynomial.terms())
        return sympy.Add(*(c * (space.high**n - space.low**n) for c, n in terms)), []
    return _gaussian(f, x, samples) if space.is_whole else None


def _moving_kink(inner: Expr, x: Expr, space: Space) -> sympy.Set | None:
    """The zero of a linear function, if it lies in the space whatever the other symbols."""
    if not (slope := inner.diff(x)).is_number:
        return None
    zero = sympy.expand(x - inner / slope)
    is_letter = zero.is_Symbol and zero.name in SLOTS
    return sympy.FiniteSet(zero) if is_letter or space.is_whole else None


def _smooth_pieces(f: Expr, x: Expr, space: Space) -> list[tuple[Expr, Expr, Expr]]:
    """Cut where the argument of an Abs vanishes, since SymPy often integrates across a kink."""
    whole, kinks = [(f, space.low, space.high)], set()
    if space.discrete or not (moduli := [e for e in f.atoms(sympy.Abs) if e.has(x)]):
        return whole
    for inner in (modulus.args[0] for modulus in moduli):
        if inner.free_symbols == {x}:
            zeros = sympy.solveset(inner, x, sympy.Interval.open(space.low, space.high))
        else:
            zeros = _moving_kink(inner, x, space) if len(moduli) == 1 else None
        if zeros is None or not (zeros.is_FiniteSet or zeros.is_empty) or len(zeros) > _MAX_KINKS:
            return whole
        kinks |= set(zeros)
    pieces = []
    for low, high in pairwise([space.low, *sorted(kinks), space.high]):
        inside = (low + high) / 2
        if not (space.bounded and inside.is_number):
            inside = low + 1 if high is space.high else high - 1 if low is space.low else inside
        signs = {e: sympy.sign(e.args[0].subs(x, inside)) * e.args[0] for e in moduli}
        pieces.append((f.xreplace(signs), low, high))
    return pieces


def by_sympy(f: Expr, x: Expr, space: Space, samples: Sequence[Point]) -> Found | None:
    """A proposal, which may be wrong: it must be checked against an enclosure."""
    total = sympy.summation if space.discrete else sympy.integrate
    found = sympy.Add(*(total(g, (x, low, high)) for g, low, high in _smooth_pieces(f, x, space)))
    if not space.discrete:  # An equation between letters holds on a null set.
        thin = [e for e in found.atoms(sympy.Eq, sympy.Ne) if e.free_symbols - samples[0].keys()]
        found = found.xreplace({e: sympy.S(isinstance(e, sympy.Ne)) for e in thin})
    found, assumed = first_branch(found, samples)
    found = sympy.simplify(found)
    undone = (sympy.Integral, sympy.Sum, sympy.Piecewise, sympy.nan, sympy.zoo, sympy.AccumBounds)
    return None if found.has(*undone) else (found, assumed)


def split_roots(value: Expr, samples: Sequence[Point]) -> Found:
    """With each root and each Abs taken factor by factor, so that equal ones look equal."""
    assumed: list[Rel] = []

    def split(base: Expr, exponent: Expr) -> Expr | None:
        if base.is_number or (found := positive_factors(base, samples)) is None:
            return None
        assumed.extend(found[1])
        return sympy.Mul(*(factor ** (power * exponent) for factor, power in found[0]))

    def rewrite(e: Expr) -> Expr:
        if e.is_Pow:
            return split(*e.args) or e
        return split(e.args[0], sympy.S.One) or split(-e.args[0], sympy.S.One) or e

    def is_root(e: Expr) -> bool:
        return isinstance(e, sympy.Abs) or (e.is_Pow and not e.exp.is_integer)

    return value.replace(is_root, rewrite), assumed


def cancels(value: Expr) -> bool:
    """Whether multiplying out and cancelling gives 0, which is a proof."""
    merged = sympy.powsimp(sympy.expand_mul(value), combine="exp")
    merged = merged.replace(sympy.exp, lambda e: sympy.exp(sympy.cancel(sympy.expand(e))))
    return bool(sympy.expand(sympy.together(merged).as_numer_denom()[0]) == 0)
