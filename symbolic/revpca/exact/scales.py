"""Cheap gcds and factors for polynomials whose exponents are made of one large and one small step.

Take a kernel with a strong coupling and a weak field, whose entries hold exp(400) and exp(1/20).
Both are powers of t = exp(1/20), so the entries are rational functions of t. Their polynomials have
few terms, with exponents 8000 q + r for small q and r. Yet their true factors and gcds can be huge:
(1 - t^8000)/(1 - t) has 8000 terms.

So we read such a polynomial as one in two independent variables, X = t^8000 and Y = t, and take
gcds and factors there. We then find only the factors that would exist if the two couplings were
parameters, and these are short. The exponents of X and Y, here 8000 and 1, are the two *scales*.

A factor in X and Y is still a factor once X and Y are replaced by powers of t. So the choice of the
scales affects the cost and the form of a result, but never its value.
"""

from collections.abc import Collection, Iterable
from itertools import product
from math import gcd
from typing import Any, NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx

# The highest power of t that is allowed. The search for scales takes time in proportion to it.
MAX_EXPONENT = 400_000
# Scales are used only if the large one is at least this many times the largest |r| of the given
# exponents. In a product the r add up, and with less room they would soon reach the large scale.
_MIN_SEPARATION = 8
# The coefficients x and y of the changes of basis that `find_scales` tries.
_BASIS_CHANGES = [(x, y) for x, y in product(range(1, 5), range(-8, 9)) if gcd(x, y) == 1]

_RING_OF_TWO_VARIABLES = fmpq_mpoly_ctx.get(("large", "small"), "lex")


def _nearest_residue(value: int, modulus: int) -> int:
    """The number that is congruent to `value` and nearest to 0. It may be negative."""
    return (value + modulus // 2) % modulus - modulus // 2


class Scales(NamedTuple):
    """Two coprime exponents of t, in terms of which all the others are written."""

    large: int
    small: int

    def coordinates(self, exponents: Iterable[int]) -> list[tuple[int, int]]:
        """For each exponent, the (q, r) such that it is q large + r small, with the least |r|.

        >>> Scales(2000, 13).coordinates([1987, 4000, 26])
        [(1, -1), (2, 0), (0, 2)]
        """
        inverse_of_small = pow(self.small, -1, self.large)
        coordinates = []
        for exponent in exponents:
            # Modulo the large scale, the exponent is r small.
            r = _nearest_residue(exponent * inverse_of_small, self.large)
            q = (exponent - r * self.small) // self.large
            coordinates.append((q, r))
        return coordinates

    def in_two_variables(self, polynomial: fmpq_mpoly) -> fmpq_mpoly | None:
        """Rewrite a non-zero polynomial in t as one in X = t^large and Y = t^small.

        The result is the polynomial times some power of t, chosen so that the exponents of X and
        of Y both start at 0. It is None if the exponents of Y spread over more than half of the
        large scale, since the polynomial then does not have the shape that the scales are for.
        """
        exponents = [int(exponent) for (exponent,) in polynomial.monoms()]
        lowest = exponents[-1]  # FLINT lists the terms from high to low.
        coordinates = self.coordinates(exponent - lowest for exponent in exponents)
        qs, rs = zip(*coordinates, strict=True)
        least_q, least_r = min(qs), min(rs)
        if 2 * (max(rs) - least_r) > self.large:
            return None
        monomials: list[tuple[int, ...]] = [(q - least_q, r - least_r) for q, r in coordinates]
        terms = dict(zip(monomials, polynomial.coeffs(), strict=True))
        return _RING_OF_TWO_VARIABLES.from_dict(terms)

    def in_one_variable(self, polynomial: fmpq_mpoly, ring: fmpq_mpoly_ctx) -> fmpq_mpoly:
        """Put t^large for X and t^small for Y, and divide out the greatest power of t."""
        [t] = ring.gens()
        image = polynomial.compose(t**self.large, t**self.small, ctx=ring)
        return image / image.term_content()


def find_scales(exponents: Collection[int]) -> Scales | None:
    """Find two scales that write all these exponents with a small r, or return None.

    The exponents are positive and have no common factor.

    >>> find_scales({13, 1987, 2013, 4000})
    Scales(large=2000, small=13)
    """
    if len(exponents) < 2 or not _MIN_SEPARATION <= max(exponents) <= MAX_EXPONENT:
        return None
    first = _scales_dividing_the_largest(sorted(exponents))
    points = first.coordinates(exponents)
    [(q_of_one, r_of_one)] = first.coordinates([1])

    # The first large scale had to divide the largest exponent, which the best one need not do: for
    # 1, 19 and 21 it is 20. So we also try, as the large scale, each x large + y small. The point
    # (q, r) then has the new second coordinate x r - y q, up to its sign.
    candidates = []
    for x, y in _BASIS_CHANGES:
        large = abs(x * first.large + y * first.small)
        if large > 1:
            # Modulo the large scale, 1 is its own second coordinate times the small scale.
            inverse_of_small = x * r_of_one - y * q_of_one
            small = abs(_nearest_residue(pow(inverse_of_small, -1, large), large))
            largest_r = max(abs(x * r - y * q) for q, r in points)
            candidates.append((large / largest_r, Scales(large, small)))
    separation, scales = max(candidates)
    return scales if separation >= _MIN_SEPARATION else None


def _scales_dividing_the_largest(exponents: list[int]) -> Scales:
    """The best scales whose large one divides the last of these exponents, which are sorted.

    Multiplying an exponent by the inverse of the small scale gives its r, modulo the large one. So
    we look for the multiplier that brings all the exponents nearest to 0 modulo the largest.
    """
    modulus = exponents[-1]
    # The multipliers are tried in the order of where they send one exponent, the pivot. Once that
    # alone is further from 0 than the best multiplier leaves any exponent, the search can stop.
    pivot = min(exponents, key=lambda exponent: gcd(exponent, modulus))
    step = gcd(pivot, modulus)  # Every image of the pivot is a multiple of this.
    period = modulus // step  # Multipliers that differ by this give the pivot the same image.
    inverse_of_pivot = pow(pivot // step, -1, period)

    best_multiplier, best_distance = 1, modulus
    for image in range(0, modulus // 2 + 1, step):
        if image >= best_distance:
            break
        least_multiplier = image // step * inverse_of_pivot % period
        for multiplier in range(least_multiplier, modulus, period):
            if multiplier == 0:
                continue
            distance = _distance_from_zero(multiplier, exponents, give_up_at=best_distance)
            if distance < best_distance:
                best_multiplier, best_distance = multiplier, distance

    common = gcd(best_multiplier, modulus)
    large = modulus // common
    return Scales(large, small=pow(best_multiplier // common, -1, large))


def _distance_from_zero(multiplier: int, exponents: list[int], give_up_at: int) -> int:
    """How far from 0 the multiplier sends an exponent at worst, modulo the last exponent.

    The result is capped at `give_up_at`, which spares most of the work for a poor multiplier.
    """
    farthest = 0
    for exponent in exponents:
        farthest = max(farthest, abs(_nearest_residue(exponent * multiplier, exponents[-1])))
        if farthest >= give_up_at:
            return give_up_at
    return farthest


# FLINT's polynomials cannot carry data of ours, but each knows its ring, and FLINT keeps one ring
# for each list of names. So the scales go into the name of t, and this table gives them back.
_SCALES_OF_RING: dict[Any, Scales] = {}


def ring_with(scales: Scales) -> fmpq_mpoly_ctx:
    """The ring of polynomials in t that have these scales."""
    ring = fmpq_mpoly_ctx.get((f"t_{scales.large}_{scales.small}",), "lex")
    _SCALES_OF_RING[ring] = scales
    return ring


def scales_of(polynomial: fmpq_mpoly) -> Scales | None:
    """The scales of a polynomial from `ring_with`, and None for any other polynomial."""
    return _SCALES_OF_RING.get(polynomial.context())
