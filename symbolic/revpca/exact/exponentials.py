"""Writing exp, cosh, sinh and tanh of polynomials as rational functions of a few exponentials.

The exponential of a polynomial is a product of powers of exp(u m), with one factor for each
monomial m and a rational *unit* u. These *generators* are positive, and are algebraically
independent of each other and of the parameters; when m is 1 or a square root, that is the
Lindemann-Weierstrass theorem. So a field can treat them as further variables.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from math import prod

import sympy
from sympy import Expr

from revpca.errors import LimitError, NotInFieldError, excerpt

MAX_TERMS_IN_EXPONENT = 1000
_MAX_RADICAND = 10**9  # Below this, SymPy takes every square out of a root.


def is_exponential(value: Expr) -> bool:
    return value is sympy.E or isinstance(value, sympy.exp | sympy.cosh | sympy.sinh | sympy.tanh)


def _expanded_terms(value: Expr) -> int:
    if value.is_Pow and value.exp.is_Integer:
        return int(_expanded_terms(value.base) ** min(abs(value.exp), 64))
    counts = map(_expanded_terms, value.args)
    return min(sum(counts) if value.is_Add else prod(counts), MAX_TERMS_IN_EXPONENT + 1)


def _is_monomial(factor: Expr) -> bool:
    base, power = factor.as_base_exp()
    if base.is_Integer:
        return bool(base == 1 or (power == sympy.S.Half and 0 < base < _MAX_RADICAND))
    return bool(base.is_Symbol and power.is_Integer and power > 0)


@lru_cache(maxsize=4096)
def exponent(value: Expr) -> Mapping[Expr, Expr]:
    """The polynomial P such that `value` is a rational function of exp(P), by its monomials."""
    argument = sympy.S.One if value is sympy.E else value.args[0]
    if _expanded_terms(argument) > MAX_TERMS_IN_EXPONENT:
        raise LimitError(f"an exponent expands past {MAX_TERMS_IN_EXPONENT} terms")
    scale = 2 if isinstance(value, sympy.tanh) else 1
    terms = sympy.expand(scale * argument).as_coefficients_dict()
    for monomial, weight in terms.items():
        if not (weight.is_Rational and all(map(_is_monomial, sympy.Mul.make_args(monomial)))):
            raise NotInFieldError(f"in {excerpt(value)}, the argument must be a polynomial")
    return {monomial: weight for monomial, weight in terms.items() if weight}


def units(values: Iterable[Expr]) -> dict[Expr, Expr]:
    """For each monomial m, the largest u such that these need only whole powers of exp(u m)."""
    found: dict[Expr, Expr] = {}
    for value in values:
        for monomial, weight in exponent(value).items():
            found[monomial] = abs(weight).gcd(found.get(monomial, abs(weight)))
    return {monomial: found[monomial] for monomial in sorted(found, key=sympy.default_sort_key)}


def in_generators(value: Expr, generators: Mapping[Expr, tuple[Expr, Expr]]) -> Expr:
    """Rewrite exp, cosh, sinh or tanh of a polynomial as a rational function of the generators.

    `generators` has, for each monomial m, its unit u and the symbol that stands for exp(u m).
    """
    power = sympy.Mul(
        *(generators[m][1] ** (weight / generators[m][0]) for m, weight in exponent(value).items())
    )
    if isinstance(value, sympy.tanh):
        return (power - 1) / (power + 1)
    if isinstance(value, sympy.cosh | sympy.sinh):
        return (power + (1 if isinstance(value, sympy.cosh) else -1) / power) / 2
    return power
