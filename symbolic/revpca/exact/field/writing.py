"""The conversion of an element of a field back to a SymPy expression that is short to read.

An element is stored expanded, as a quotient of polynomials. A reader wants it factored, but only
where that is cheap and makes it shorter. None of the choices here changes the value.
"""

from math import prod

import sympy
from flint import fmpq
from sympy import Expr

from revpca.exact.arithmetic import Element, Scalar, as_fmpq
from revpca.exact.exponentials import is_exponential
from revpca.exact.extensions import Algebraic, as_function
from revpca.exact.field.sizes import degree, length
from revpca.exact.field.tower import Tower
from revpca.exact.radicals import is_algebraic
from revpca.exact.rational_functions import (
    Polynomial,
    RationalFunction,
    common_factor,
    factorize,
    known_function,
    sparser,
)

# Past this, factoring is slow and the result is too long to read in any form.
_MAX_TERMS_TO_FACTOR = 400
# Past this, a power of exp(1/100), plus 1, splits into factors that nobody would write.
_MAX_DEGREE_TO_FACTOR_EXPONENTIALS = 24


def _rational(value: fmpq | int) -> Expr:
    return sympy.Rational(int(value.numerator), int(value.denominator))


class Writer:
    """Writes the elements of one tower as SymPy expressions."""

    def __init__(self, tower: Tower) -> None:
        self._tower = tower
        self._variables = tower.variables
        self._factored_forms: dict[Element, Expr] = {}

    def expression(self, value: Scalar) -> Expr:
        """The element as a SymPy expression, factored where it is small."""
        if isinstance(value, Algebraic):
            return self._in_radicals(value)
        if not isinstance(value, RationalFunction):
            return _rational(as_fmpq(value))
        if self._variables.stand_ins and not self._is_easy_to_factor(value):
            constant_exponentials = [
                i for i, x in enumerate(self._variables.values) if x.is_number and is_exponential(x)
            ]
            numerator, denominator = sparser(value, constant_exponentials)
            return self.expanded(numerator) / self.expanded(denominator)
        if value.size > _MAX_TERMS_TO_FACTOR:
            return self.expanded(value.numerator) / self.expanded(value.denominator)
        if value not in self._factored_forms:
            self._factored_forms[value] = self._factored(value)
        return self._factored_forms[value]

    def expanded(self, polynomial: Polynomial) -> Expr:
        """The polynomial as a SymPy sum, term by term."""
        terms = []
        for exponents, coefficient in polynomial.terms():
            pairs = zip(self._variables.values, exponents, strict=True)
            powers = (variable ** int(exponent) for variable, exponent in pairs if exponent)
            terms.append(sympy.Mul(_rational(coefficient), *powers))
        return sympy.Add(*terms)

    def _is_easy_to_factor(self, value: RationalFunction) -> bool:
        """Whether a function of exponentials has a low degree, or fits the two scales."""
        if degree(value) <= _MAX_DEGREE_TO_FACTOR_EXPONENTIALS:
            return True
        scales = self._variables.scales
        sides = value.numerator, value.denominator
        return scales is not None and all(map(scales.in_two_variables, sides))

    def _factored(self, value: RationalFunction) -> Expr:
        top_content, top_factors = self._useful_factors(value.numerator)
        bottom_content, bottom_factors = self._useful_factors(value.denominator)
        factors = [self.expanded(factor) ** power for factor, power in top_factors]
        factors += [self.expanded(factor) ** -power for factor, power in bottom_factors]
        return sympy.Mul(_rational(top_content / bottom_content), *factors)

    def _useful_factors(self, polynomial: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
        """The rational content of a polynomial, and the factors to show, with their powers.

        With parameters, the factors show where the polynomial vanishes. Without any they tell
        nothing, so they are multiplied out again unless they save terms.
        """
        content, factors = factorize(polynomial)
        sums = [(factor, power) for factor, power in factors if len(factor) > 1]
        if self._variables.symbols or sum(len(factor) for factor, _ in sums) <= len(polynomial):
            return content, factors
        monomials = [pair for pair in factors if pair not in sums]
        multiplied_out = prod((factor**power for factor, power in sums), start=polynomial**0)
        return content, [*monomials, (multiplied_out, 1)]

    def _in_radicals(self, value: Algebraic) -> Expr:
        """A sum of multiples of radicals, with their common factor taken out if that is shorter."""
        coefficients = self._tower.by_radical(value)
        if not self._variables.values:
            return sympy.Add(*(self.expression(x) * radical for radical, x in coefficients.items()))
        apart = sympy.Add(*(self._multiple(x, radical) for radical, x in coefficients.items()))
        if len(coefficients) < 2:
            return apart
        common = common_factor([*map(known_function, coefficients.values())])
        terms = (self.expression(x / common) * radical for radical, x in coefficients.items())
        together = sympy.Mul(*sympy.Mul.make_args(self.expression(common)), sympy.Add(*terms))
        return min(together, apart, key=length)

    def _multiple(self, coefficient: Element, radical: Expr) -> Expr:
        """The product of the two, with a root in the denominator if that is shorter.

        So sqrt(1 + q)/(1 + q) is written 1/sqrt(1 + q).
        """
        forms = [self.expression(coefficient) * radical]
        for root in sympy.Mul.make_args(radical):
            if not root.is_Pow or is_algebraic(root):
                continue
            if radicand := as_function(self._tower.element(root.base)):
                forms.append(self.expression(coefficient * radicand) * radical / root.base)
        return min(forms, key=length)
