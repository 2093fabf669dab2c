"""Certified enclosures of the elements of a field that are plain numbers.

An enclosure is an Arb ball: a midpoint and a radius, such that the true value lies inside. The sign
of a number that is not zero is read off a ball that is narrow enough to exclude 0.
"""

from math import prod

from flint import arb, ctx

from revpca.exact.arithmetic import Element, as_fmpq
from revpca.exact.enclosures import Ball, ball_of
from revpca.exact.extensions import functions_in
from revpca.exact.field.tower import Tower
from revpca.exact.rational_functions import Polynomial, RationalFunction, variables


def depends_on_parameters(tower: Tower, value: Element) -> bool:
    """Whether a parameter occurs in the element: directly, in an exponent or under a root."""
    if not tower.variables.symbols:
        return False
    polynomials = (p for part in functions_in(value) for p in (part.numerator, part.denominator))
    used = (tower.variables.values[i] for polynomial in polynomials for i in variables(polynomial))
    if any(variable.free_symbols for variable in used):
        return True
    return any(radical.free_symbols for radical in tower.by_radical(value))


def enclosure(tower: Tower, value: Element, bits: int) -> Ball:
    """A ball around an element that depends on no parameter, at a precision of so many bits."""
    total = arb(0)
    with ctx.workprec(bits):
        for radical, coefficient in tower.by_radical(value).items():
            if isinstance(coefficient, RationalFunction):
                numerator = _polynomial_enclosure(tower, coefficient.numerator)
                weight = numerator / _polynomial_enclosure(tower, coefficient.denominator)
            else:
                weight = arb(as_fmpq(coefficient))
            total += weight * ball_of(radical)
    return total


def _polynomial_enclosure(tower: Tower, polynomial: Polynomial) -> Ball:
    balls = {i: ball_of(tower.variables.values[i]) for i in variables(polynomial)}
    terms = (
        prod((ball ** int(exponents[i]) for i, ball in balls.items()), start=arb(coefficient))
        for exponents, coefficient in polynomial.terms()
    )
    return sum(terms, arb(0))
