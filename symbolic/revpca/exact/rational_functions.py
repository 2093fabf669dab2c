"""Rational functions with rational coefficients, kept in lowest terms.

SymPy's own fraction fields take gcds in pure Python, which is too slow for the law of a window
with symbolic parameters. FLINT supplies the polynomials; this module adds only the quotient.

If the exponents have two scales (see `scales`), only the common factors that are visible in two
variables are cancelled. Forms are then not canonical, and equality multiplies out instead.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Self, TypeAlias, cast

from flint import fmpq, fmpq_mpoly

from revpca.exact.arithmetic import Element, FieldElement, Scalar, as_fmpq, rational
from revpca.exact.scales import scales_of

Polynomial: TypeAlias = fmpq_mpoly
_MAX_DEGREE_TO_FACTOR = 512


def common_divisor(x: Polynomial, y: Polynomial) -> Polynomial:
    """A monic common divisor. It is the greatest one, except in a ring with two scales."""
    if (scales := scales_of(x)) and len(x) > 1 and len(y) > 1:
        first, second = scales.in_two_variables(x), scales.in_two_variables(y)
        if first and second:
            common = scales.in_one_variable(first.gcd(second), x.context())
            return common / common.leading_coefficient() * x.term_content().gcd(y.term_content())
    return x.gcd(y)


class RationalFunction(FieldElement):
    """numerator/denominator with their `common_divisor` cancelled, and a monic denominator."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: Polynomial, denominator: Polynomial) -> None:
        self.numerator = numerator
        self.denominator = denominator

    @classmethod
    def from_polynomial(cls, polynomial: Polynomial) -> Self:
        return cls(polynomial, polynomial.context().constant(1))

    def _reduced(self, numerator: Polynomial, denominator: Polynomial) -> Self:
        if denominator.is_one():
            return type(self)(numerator, denominator)
        common = common_divisor(numerator, denominator)
        return type(self)(numerator / common, denominator / common)

    def __add__(self, other: Scalar) -> Self:
        if not isinstance(other, RationalFunction):
            return type(self)(self.numerator + self.denominator * as_fmpq(other), self.denominator)
        if self.denominator == other.denominator:
            return self._reduced(self.numerator + other.numerator, self.denominator)
        common = common_divisor(self.denominator, other.denominator)
        mine, theirs = self.denominator / common, other.denominator / common
        return self._reduced(
            self.numerator * theirs + other.numerator * mine, self.denominator * theirs
        )

    def __mul__(self, other: Scalar) -> Self:
        if isinstance(other, RationalFunction):
            return self._reduced(
                self.numerator * other.numerator, self.denominator * other.denominator
            )
        if not other:
            return self.from_polynomial(self.numerator * 0)
        return type(self)(self.numerator * as_fmpq(other), self.denominator)

    def __pow__(self, exponent: int) -> Self:
        base = self if exponent >= 0 else self.inverse()
        return type(self)(base.numerator ** abs(exponent), base.denominator ** abs(exponent))

    def inverse(self) -> Self:
        if not self:
            raise ZeroDivisionError("division by zero")
        leading = self.numerator.leading_coefficient()
        return type(self)(self.denominator / leading, self.numerator / leading)

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RationalFunction):
            return bool(self.denominator.is_one() and self.numerator == other)
        if self.denominator == other.denominator:
            return self.numerator == other.numerator
        if scales_of(self.numerator):
            return self.numerator * other.denominator == other.numerator * self.denominator
        return False

    def __hash__(self) -> int:
        if scales_of(self.numerator):  # A common factor leaves the behaviour at infinity alone.
            excess = self.numerator.total_degree() - self.denominator.total_degree()
            return hash((excess, self.numerator.leading_coefficient()))
        return hash(repr(self))

    def __repr__(self) -> str:
        return f"({self.numerator})/({self.denominator})"

    @property
    def size(self) -> int:
        return max(len(self.numerator), len(self.denominator))

    def constant(self) -> fmpq | None:
        """The value, if no variable occurs."""
        if not (self.denominator.is_one() and self.numerator.is_constant()):
            return None
        return fmpq(self.numerator.leading_coefficient()) if self else fmpq(0)


def known_function(value: Element) -> RationalFunction:
    """Tell the type checker that an element is a rational function. Nothing is converted."""
    return cast(RationalFunction, value)


def value_at(value: Element, point: Sequence[fmpq]) -> Element:
    """The rational value of a rational function, or of a constant. ZeroDivisionError at a pole."""
    if not isinstance(value, RationalFunction):
        return value
    return rational(value.numerator(*point) / value.denominator(*point))


def common_denominator(functions: Iterable[RationalFunction]) -> Polynomial:
    denominators = (function.denominator for function in functions)
    return reduce(lambda x, y: x * (y / common_divisor(x, y)), denominators)


def common_factor(functions: Sequence[RationalFunction]) -> RationalFunction:
    """What to take out of a sum, so that its terms are coprime polynomials over the integers."""
    above = reduce(common_divisor, (function.numerator for function in functions))
    common = RationalFunction(above, common_denominator(functions))
    weights = (c for function in functions for c in (function / common).numerator.coeffs())
    return common * reduce(fmpq.gcd, weights)


def sparser(value: RationalFunction, among: Sequence[int]) -> tuple[Polynomial, Polynomial]:
    """The numerator and denominator, both times a power of 1 - x^k if that makes them shorter.

    In lowest terms, (1 - x^300)/(1 - x^2) has 150 terms. `among` lists the variables x to try,
    which must be known not to equal 1.
    """
    best = value.numerator, value.denominator
    for i in among:
        x = value.numerator.context().gens()[i]
        factors = ((1 - x**k) ** power for k in (1, 2, 3, 4, 6, 8, 12) for power in (1, 2, 3))
        options = [best, *((best[0] * y, best[1] * y) for y in factors)]
        best = min(options, key=lambda sides: sum(map(len, sides)))
    return best


def variables(polynomial: Polynomial) -> list[int]:
    return [i for i, degree in enumerate(polynomial.degrees()) if degree > 0]


def _factors(polynomial: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
    scales = scales_of(polynomial)
    if scales and polynomial and (lifted := scales.in_two_variables(polynomial)):
        content, factors = _factors(lifted)
        ring, lowest = polynomial.context(), int(polynomial.term_content().total_degree())
        lowered = [(scales.in_one_variable(factor, ring), power) for factor, power in factors]
        return content, [(ring.gens()[0], lowest), *lowered] if lowest else lowered
    if polynomial.total_degree() > _MAX_DEGREE_TO_FACTOR:
        return polynomial.factor_squarefree()
    return polynomial.factor()


def factorize(polynomial: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
    """Irreducible factors, each signed so that its lowest term is positive: 1 - q, not q - 1.

    At a very high degree they are only squarefree. With two scales, they are those that these show.
    """
    content, factors = _factors(polynomial)
    signed = []
    for factor, multiplicity in factors:
        if factor.coefficient(len(factor) - 1) < 0:
            factor, content = -factor, content * (-1) ** multiplicity
        signed.append((factor, int(multiplicity)))
    return content, signed


def _is_square_number(value: fmpq) -> bool:
    return bool(value >= 0 and (value.p * value.q).is_square())


def is_square(function: RationalFunction) -> bool:
    """Whether the function is a square. One value that is no square spares the factoring."""
    sides = function.numerator, function.denominator
    point = [fmpq(2 + i) for i in range(sides[0].context().nvars())]
    if not _is_square_number(sides[0](*point) * sides[1](*point)):
        return False
    content, factors = (sides[0] * sides[1]).factor_squarefree()
    return _is_square_number(content) and not any(power % 2 for _, power in factors)
