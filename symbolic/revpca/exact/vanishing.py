"""The values of the parameters at which some elements of a field are all zero.

A verdict is `conditional` when the two sides of an equation differ by a function of the parameters.
This module turns those differences into a few short equations with the same solutions in the
region, such as q = r. It drops factors that cannot vanish there, and shortens the system with
Groebner bases and resultants. It may also prove that there is no solution.
"""

from collections.abc import Iterable, Sequence
from enum import Enum
from functools import lru_cache, reduce
from itertools import islice
from math import lcm, prod
from typing import Any, Final, TypeAlias

import sympy
from flint import fmpz_mpoly_ctx, fmpz_mpoly_vec
from sympy import Eq, Expr

from revpca.exact.arithmetic import Element
from revpca.exact.exponentials import is_exponential
from revpca.exact.extensions import as_function, functions_in, norm
from revpca.exact.field import Field, size
from revpca.exact.rational_functions import (
    Polynomial,
    RationalFunction,
    common_denominator,
    common_factor,
    factorize,
    known_function,
    variables,
)
from revpca.exact.region import Region
from revpca.exact.solver import Constraint

# The limits below trade time for simpler equations. Past one of them a simplification is skipped,
# so the equations may be longer, or may have no solution without our proving so. They stay right.
# Only MAX_SIZE ends the work: the caller then answers `unknown`. The values are empirical.

# The most that is attempted, in terms times variables: FLINT stores an exponent of each variable
# in every term. Factoring has a cost per term too, so a few variables count as _LEAST_WIDTH.
MAX_SIZE = 360_000
_LEAST_WIDTH = 30

# The gcds and resultants of `by_cases` and `common_part`, and asking z3 for the sign of each
# variable, are cheap only with this many variables or fewer.
_FEW_VARIABLES = 4

# Buchberger's algorithm can take very long. It is started only on systems with this many terms in
# all, and is abandoned as soon as the basis outgrows one of the next three limits.
_MAX_TERMS_FOR_GROEBNER = 400
_MAX_POLYNOMIALS_IN_BASIS = 30
_MAX_TERMS_IN_BASIS_POLYNOMIAL = 100
_MAX_BITS_IN_BASIS_COEFFICIENT = 400
# How often a basis is computed, stripped of factors that cannot vanish, and computed again.
_GROEBNER_ROUNDS = 3
# In a system too large for a basis, equations this short, as J = 0 or q = r, reduce the others.
_MAX_TERMS_TO_SUBSTITUTE = 2

# z3 is asked only about small polynomials, since on large ones it mostly runs out of time. One
# whose degree and number of terms both exceed _MAX_DENSE_DEGREE counts as large.
_MAX_TERMS_FOR_THE_SOLVER = 30
_MAX_DENSE_DEGREE = 10
# The same for a whole equation, as SymPy counts operations. Counting is slow, so an equation with
# more nodes than the second limit is taken as large without counting.
_MAX_OPERATIONS_FOR_THE_SOLVER = 600
_MAX_NODES_TO_COUNT = 5 * _MAX_OPERATIONS_FOR_THE_SOLVER

# A resultant removes one variable, so it leaves an equation in one unknown only if there were two.
# Its degree is about the product of two degrees, so only a few short polynomials take part.
_MAX_VARIABLES_TO_ELIMINATE = 2
_MAX_TERMS_FOR_RESULTANTS = 500
_MAX_PARTNERS_IN_RESULTANTS = 4

# `common_part` looks at this many of the shortest polynomials, if their cofactors are this short.
_COFACTORS_TO_TRY = 8
_MAX_TERMS_IN_COFACTOR = 5000

# Dividing by a value with radicals needs its inverse, which is much longer than the value itself.
_MAX_TERMS_TO_DIVIDE = 200


class Trivial(Enum):
    """The two answers that need no equation: the values vanish together nowhere, or everywhere."""

    NOWHERE = "it is proved that they never all vanish"
    EVERYWHERE = "they are all zero"


NOWHERE: Final = Trivial.NOWHERE
EVERYWHERE: Final = Trivial.EVERYWHERE
# A system of equations, each saying that a polynomial is 0. It has at least one, and none of its
# polynomials is known never to vanish.
_System: TypeAlias = list[Polynomial]


def _groebner(polynomials: list[Polynomial]) -> list[Polynomial]:
    """A reduced Groebner basis if that is cheap; otherwise the polynomials as they are."""
    if len(polynomials) < 2 or _terms(polynomials) > _MAX_TERMS_FOR_GROEBNER:
        return polynomials
    ring = polynomials[0].context()
    integers = fmpz_mpoly_ctx.get(ring.names(), "degrevlex")
    scaled = [p * lcm(*(int(c.q) for c in p.coeffs())) for p in polynomials]
    ideal: Any = fmpz_mpoly_vec(
        [integers.from_dict({m: c.p for m, c in p.terms()}) for p in scaled], integers
    )
    limits = (
        _MAX_POLYNOMIALS_IN_BASIS,
        _MAX_TERMS_IN_BASIS_POLYNOMIAL,
        _MAX_BITS_IN_BASIS_COEFFICIENT,
    )
    basis, finished = ideal.autoreduction().buchberger_naive(limits=limits)
    if not finished:
        return polynomials
    return [ring.from_dict(p.to_dict()) for p in basis.autoreduction(groebner=True)]


def _few_variables(polynomials: list[Polynomial]) -> bool:
    return len({i for x in polynomials for i in variables(x)}) <= _FEW_VARIABLES


def _terms(polynomials: list[Polynomial]) -> int:
    return sum(map(len, polynomials))


def _logarithm(value: Expr) -> Any:
    """The logarithm of a product of exponentials, and None for any other value."""
    factors = [x.as_base_exp() for x in sympy.Mul.make_args(value) if x != 1]
    return sympy.Add(*(k for _, k in factors)) if all(x == sympy.E for x, _ in factors) else None


def _equation(polynomial: Polynomial, field: Field) -> Eq:
    """Write polynomial = 0 as a reader would: factored, or with positive terms on both sides."""
    if len(factorize(polynomial)[1]) > 1:
        product = field.expression(RationalFunction.from_polynomial(polynomial))
        return Eq(product.as_coeff_Mul()[1], 0, evaluate=False)
    if polynomial.total_degree() == 1:
        polynomial = polynomial / polynomial.leading_coefficient()
    elif polynomial.leading_coefficient() < 0:
        polynomial = -polynomial
    left = polynomial.context().from_dict({m: c for m, c in polynomial.terms() if c > 0})
    sides = field.expanded(left), field.expanded(left - polynomial)
    logarithms = [_logarithm(side) for side in sides]
    if None not in logarithms:  # exp(beta h) = 1 is beta h = 0.
        difference = sympy.factor(logarithms[0] - logarithms[1]).as_coeff_Mul()[1]
        terms = sympy.Add.make_args(difference)
        right = -sympy.Add(*(term for term in terms if term.could_extract_minus_sign()))
        return Eq(difference + right, right, evaluate=False)
    return Eq(*sides, evaluate=False)


@lru_cache(maxsize=1024)
def _is_small(equation: Eq) -> bool:
    """Whether an equation is small enough to give to z3."""
    parts = islice(sympy.preorder_traversal(equation), _MAX_NODES_TO_COUNT, None)
    return next(parts, None) is None and sympy.count_ops(equation) <= _MAX_OPERATIONS_FOR_THE_SOLVER


def is_too_large(values: Iterable[Element], field: Field) -> bool:
    """Whether these values are too large for `vanishing_conditions` to be tried."""
    return sum(map(size, set(values))) * max(len(field.variables), _LEAST_WIDTH) > MAX_SIZE


class _Zeros:
    """The zeros in `region` of polynomials in the variables of `field`."""

    def __init__(self, field: Field, region: Region) -> None:
        self.field, self.region = field, region
        # By the polynomial's text. The same ones recur in every family of an analysis.
        self._factors: dict[str, list[Polynomial]] = {}
        self._equations: dict[str, Eq] = {}

    def _is_plainly_positive(self, polynomial: Polynomial) -> bool:
        """Whether the polynomial is visibly positive on the region.

        It is if its coefficients are positive, each variable is positive or has only even powers,
        and some term has positive variables only.
        """
        if not all(weight > 0 for weight in polynomial.coeffs()):
            return False
        used = [i for i in variables(polynomial) if not is_exponential(self.field.variables[i])]
        if len(used) > _FEW_VARIABLES:
            return False
        unsigned = [i for i in used if self.region.sign(self.field.variables[i]) != 1]
        powers = [[monomial[i] for i in unsigned] for monomial in polynomial.monoms()]
        return all(k % 2 == 0 for row in powers for k in row) and not all(map(any, powers))

    def _suits_the_solver(self, polynomial: Polynomial) -> bool:
        is_dense = min(len(polynomial), int(polynomial.total_degree())) > _MAX_DENSE_DEGREE
        return len(polynomial) <= _MAX_TERMS_FOR_THE_SOLVER and not is_dense

    def _never_zero(self, factor: Polynomial) -> bool:
        if self._is_plainly_positive(factor):
            return True
        return self._suits_the_solver(factor) and self.region.never_zero(
            self.field.expanded(factor)
        )

    def weak_sign(self, polynomial: Polynomial) -> int | None:
        """1 if the polynomial is proved never negative, -1 if never positive, and else None."""
        content, factors = factorize(polynomial)
        changing = (x for x, power in factors if power % 2 and not self._is_plainly_positive(x))
        rest = prod(changing, start=polynomial**0 * content)
        if not self._suits_the_solver(rest):
            return None
        return self.region.sign(self.field.expanded(rest), strict=False)

    def factors_that_may_vanish(self, polynomial: Polynomial) -> list[Polynomial]:
        if (text := str(polynomial)) not in self._factors:
            factors = (factor for factor, _ in factorize(polynomial)[1])
            self._factors[text] = [factor for factor in factors if not self._never_zero(factor)]
        return self._factors[text]

    def _written(self, polynomial: Polynomial) -> Eq:
        if (text := str(polynomial)) not in self._equations:
            self._equations[text] = _equation(polynomial, self.field)
        return self._equations[text]

    def stripped(self, polynomials: Iterable[Polynomial]) -> _System | Trivial:
        """The same equations, without repeated factors and without those that cannot vanish."""
        found = {}
        for polynomial in polynomials:
            if not (factors := self.factors_that_may_vanish(polynomial)):
                return NOWHERE
            radical = prod(factors[1:], start=factors[0])
            found[str(radical)] = radical
        if not found:
            return EVERYWHERE
        return [found[text] for text in sorted(found, key=lambda text: (len(text), text))]

    def _reduced_by_short_ones(self, polynomials: list[Polynomial]) -> _System | Trivial:
        """Shorten a system that is too large for a Groebner basis, by its shortest equations.

        For example, once J = 0 is among them, the others need not mention J.
        """
        kept: list[Polynomial] = []
        for polynomial in sorted(polynomials, key=lambda x: (len(x), str(x))):
            for short in (x for x in kept if len(x) <= _MAX_TERMS_TO_SUBSTITUTE):
                polynomial = min(polynomial % short, polynomial, key=len)
            if polynomial:
                if isinstance(found := self.stripped([polynomial]), Trivial):
                    return found
                kept += found
        if _terms(kept) < _terms(polynomials):  # A late one may have become short.
            return self._reduced_by_short_ones(kept)
        return self.stripped(kept)

    def _eliminated(self, system: _System) -> _System | Trivial:
        """Simplify a system in two variables that has no common factor.

        Its solutions are isolated points, and resultants give an equation for each coordinate.
        """
        used = sorted({i for polynomial in system for i in variables(polynomial)})
        first, *others = sorted(system, key=len)
        if len(used) > _MAX_VARIABLES_TO_ELIMINATE or len(first) > _MAX_TERMS_FOR_RESULTANTS:
            return system
        partners = others[:_MAX_PARTNERS_IN_RESULTANTS]
        small = [x for x in partners if len(x) <= _MAX_TERMS_FOR_RESULTANTS]
        # Any combination will do, and one of several is unlikely to share a factor with the first.
        mixed = [sum((x * k**j for j, x in enumerate(small)), first * 0) for k in (1, 2, 3)]
        for i in used if len(used) > 1 else ():
            resultants = [first.resultant(x, i) for x in mixed if x and first.degrees()[i] > 0]
            if eliminant := reduce(Polynomial.gcd, resultants, first * 0):
                if isinstance(roots := self.stripped([eliminant]), Trivial):
                    return roots
                system = [*roots, *filter(None, (x % roots[0] for x in system))]
        return self.stripped(_groebner(system))

    def by_cases(self, system: _System) -> _System | Trivial:
        """Simplify a system by cases: its common factor vanishes, or all the cofactors do."""
        common = reduce(Polynomial.gcd, system)
        cofactors = self.stripped(x / common for x in system)
        if not isinstance(cofactors, Trivial):
            cofactors = self._eliminated(cofactors)
        if isinstance(cofactors, Trivial):
            return self.stripped([common])
        return self.stripped(common * x for x in cofactors)

    def _shortest(self, system: _System) -> _System | Trivial:
        """The shortest system found by taking a Groebner basis and stripping factors, in turn."""
        best = system
        for _ in range(_GROEBNER_ROUNDS):
            if isinstance(following := self.stripped(_groebner(system)), Trivial):
                return following
            if _terms(following) <= _terms(best):
                best = following
            if following == system:
                break
            system = following
        if len(best) > 1 and _terms(best) > _MAX_TERMS_FOR_THE_SOLVER and _few_variables(best):
            return self.by_cases(best)
        return best

    def equations(self, values: Iterable[Element]) -> tuple[Eq, ...] | Trivial:
        """The equations for where the values vanish. Values that hold a radical are left out."""
        numerators = [x.numerator for x in map(as_function, values) if x]
        is_large = _terms(numerators) > _MAX_TERMS_FOR_GROEBNER
        system = self._reduced_by_short_ones(numerators) if is_large else self.stripped(numerators)
        if not isinstance(system, Trivial):
            system = self._shortest(system)
        if isinstance(system, Trivial):
            return system
        return tuple(map(self._written, system))


_zeros = lru_cache(maxsize=8)(_Zeros)


def common_part(values: Sequence[Element], field: Field, region: Region) -> Element | None:
    """Replace values that are too large by their common factor, if it has the same zeros.

    It does if the shortest cofactors are proved never to vanish together. Otherwise return None.
    """
    if field.degree > 1 or len(field.variables) > _FEW_VARIABLES:
        return None
    numerators = sorted(
        {str(x): x for x in (known_function(y).numerator for y in values)}.values(), key=len
    )
    common, zeros = reduce(Polynomial.gcd, numerators), _zeros(field, region)
    shortest = [numerator / common for numerator in numerators[:_COFACTORS_TO_TRY]]
    cofactors = zeros.stripped(x for x in shortest if len(x) <= _MAX_TERMS_IN_COFACTOR)
    if not isinstance(cofactors, Trivial):
        cofactors = zeros.by_cases(cofactors)
    return RationalFunction.from_polynomial(common) if cofactors is NOWHERE else None


def _without_its_root(value: Element, zeros: _Zeros) -> Element:
    """Try to replace a value g (u + v R), for a radical R, by one with the same zeros and no R.

    If u and v have opposite signs, u + v R vanishes exactly where u^2 - v^2 R^2 does. If u + v R
    cannot vanish, g alone is left. In other cases the value is returned as it is.
    """
    field = zeros.field
    parts = field.by_radical(value)
    radicals = [radical for radical in parts if radical != 1]
    if len(radicals) != 1 or radicals[0].has(sympy.CRootOf):  # Other radicals are not negative.
        return value
    if (square := as_function(field(radicals[0]) ** 2)) is None:
        return value
    g = common_factor([*map(known_function, parts.values())])
    u, v = (known_function(parts.get(x, g * 0)) / g for x in (sympy.S.One, radicals[0]))
    product = u * u - v * v * square  # Of u + v R and u - v R.
    if not product:
        return value
    sign = zeros.weak_sign((u * v).numerator) if u else -1
    if sign == -1:
        return field.one * g * product
    # Where a factor of g's denominator vanishes, the value is not defined.
    vanishing = zeros.factors_that_may_vanish(product.numerator if sign is None else u.numerator)
    if all((g.denominator % factor).is_zero() for factor in vanishing):
        return field.one * g
    return value


def _with_radicals(value: Element, zeros: _Zeros) -> Expr:
    """Write a value that holds radicals, without the factors that cannot vanish.

    Values that differ only by such factors get the same expression, and so make one equation.
    """
    field = zeros.field
    common = common_factor([*map(known_function, field.by_radical(value).values())])
    factors = map(field.expanded, zeros.factors_that_may_vanish(common.numerator))
    rest = sympy.numer(sympy.together(field.expression(value / common))).as_content_primitive()[1]
    return sympy.Mul(*factors, min(rest, -rest, key=lambda x: x.could_extract_minus_sign()))


def _without_multiples(
    values: Iterable[Element], zeros: _Zeros, poles: Sequence[Expr]
) -> list[Element]:
    """Drop each value that is a smaller one times a function with no pole: it adds no condition."""

    def is_defined(quotient: Element) -> bool:
        undefined = [x.numerator for x in map(as_function, map(zeros.field, poles)) if x]
        factors = zeros.factors_that_may_vanish(common_denominator(functions_in(quotient)))
        return all(any((pole % x).is_zero() for pole in undefined) for x in factors)

    kept: list[Element] = []
    for value in sorted(values, key=lambda x: (size(x), repr(x))):
        divisors = (x for x in kept if size(x) <= _MAX_TERMS_TO_DIVIDE and norm(x))
        if not any(is_defined(value / x) for x in divisors):
            kept.append(value)
    return kept


def vanishing_conditions(
    values: Iterable[Element], field: Field, region: Region, poles: Sequence[Expr] = ()
) -> tuple[Eq, ...] | Trivial:
    """Equations that hold exactly where all the values vanish, unless that is trivial.

    Nothing is said of the points where one of `poles` vanishes.
    """
    zeros, defined = _zeros(field, region), [Constraint(pole, "!=") for pole in poles]
    distinct = {value for value in values if value}
    if not distinct:
        return EVERYWHERE
    if any(field.sign(value) for value in distinct):
        return NOWHERE
    distinct = {_without_its_root(value, zeros) for value in distinct}

    # A value vanishes only where its norm does.
    if (necessary := zeros.equations(map(norm, distinct))) is NOWHERE:
        return NOWHERE
    necessary = () if necessary is EVERYWHERE else necessary
    if region.excludes(*map(Constraint.of, filter(_is_small, necessary)), *defined):
        return NOWHERE

    # That is also enough, unless some value with radicals can be left non-zero.
    needed = _without_multiples((x for x in distinct if not as_function(x)), zeros, poles)
    irrational = {_with_radicals(x, zeros) for x in needed}
    if not irrational:
        return necessary or EVERYWHERE
    given = [*map(Constraint.of, necessary), *defined]
    if all(region.excludes(*given, Constraint(x, "!=")) for x in irrational):
        return necessary or EVERYWHERE

    if (rational := zeros.equations(distinct)) is NOWHERE:
        return NOWHERE
    equations = (
        *(() if rational is EVERYWHERE else rational),
        *(Eq(x, 0, evaluate=False) for x in sorted(irrational, key=sympy.default_sort_key)),
    )
    return NOWHERE if region.excludes(*map(Constraint.of, equations), *defined) else equations
