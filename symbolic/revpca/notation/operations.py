"""Sums, products and powers of users' values, which raise LimitError before they grow too large."""

from collections.abc import Sequence
from fractions import Fraction

import sympy
from sympy import Basic, Expr

from revpca.errors import InputError, LimitError, excerpt
from revpca.exact.field import Field, sign_of
from revpca.exact.matrices.graphs import closed_classes_of
from revpca.exact.perron.numbers import perron_numbers
from revpca.exact.radicals import MAX_DEGREE

PERRON_NAMES = ("PerronRoot", "PerronRight", "PerronLeft")
MAX_EXPONENT = 64
MAX_DIGITS = 4000
_MAX_RADICAND_DIGITS = 400


def _digits(value: Expr) -> int:
    """About the length of the longest number that multiplying everything out would give."""
    if value.is_Rational:
        return int(max(abs(value.p), value.q).bit_length() * 3 // 10)
    if value.is_Pow and value.exp.is_Rational:
        return int(-(-_digits(value.base) * abs(value.exp.p) // value.exp.q))
    parts = [_digits(part) for part in value.args]
    return max(parts) + 1 if value.is_Add else sum(parts)


def _check_digits(digits: int, limit: int = MAX_DIGITS) -> None:
    if digits > limit:
        raise LimitError(f"a number would have more than {limit} digits")


def number(token: str) -> Expr:
    mantissa, _, exponent = token.lower().partition("e")
    _check_digits(len(mantissa) + (abs(int(exponent or 0)) if len(exponent) < 9 else MAX_DIGITS))
    return sympy.Rational(*Fraction(token).as_integer_ratio())


def check_argument(value: Expr, limit: int = MAX_EXPONENT) -> None:
    """Keep exponents, and arguments of functions that grow as fast, small."""
    numbers = value.atoms(sympy.Rational)
    if any(abs(x) > limit for x in numbers):
        raise LimitError(f"an exponent is above the limit of {limit}")
    towers = [x for x in value.atoms(sympy.Pow) if not x.exp.is_Rational]
    if towers or value.has(sympy.factorial):
        raise LimitError("an exponent holds another variable exponent or a factorial")


def check_growth(value: Expr) -> None:
    """A variable exponent, or a factorial's argument, gets evaluated in the hundreds."""
    symbols = sorted(value.free_symbols, key=str)
    large = value.xreplace({s: sympy.Integer(200 + i) for i, s in enumerate(symbols)})
    if large.is_Rational and abs(large) > 10**6:
        raise LimitError("an exponent or a factorial grows too fast")


def power(base: Expr, exponent: Expr) -> Expr:
    check_argument(exponent)
    check_growth(exponent)
    if exponent.is_Rational:
        _check_digits(_digits(base) * abs(exponent.p) // exponent.q)
        if exponent.q > MAX_DEGREE:
            raise LimitError(f"a root has an index above {MAX_DEGREE}")
        if exponent.q > 1:
            _check_digits(_digits(base), _MAX_RADICAND_DIGITS)
    result = base**exponent
    # SymPy merges (x^a)^b into x^(ab), and such a merged power must stay within the limit too.
    for part in result.atoms(sympy.Pow):
        check_argument(part.exp)
    return result


def total(terms: Sequence[Expr]) -> Expr:
    _check_digits(sum(_digits(sympy.Integer(x.q)) for x in terms if x.is_Rational))
    return sympy.Add(*terms)


def product(factors: Sequence[Expr]) -> Expr:
    if len(factors) > 2:
        _check_digits(sum(map(_digits, factors)), 2 * MAX_DIGITS)
    return sympy.Mul(*factors)


def polynomial_root(polynomial: Expr, index: Expr) -> Expr:
    field = Field.of([polynomial])
    if len(field.symbols) != 1 or field.degree > 1 or not polynomial.is_polynomial():
        raise InputError("CRootOf takes a polynomial in one variable with rational coefficients")
    expanded = sympy.Poly(field.expression(field(polynomial)), *field.symbols)
    if expanded.degree() > MAX_DEGREE:
        raise LimitError(f"CRootOf takes a polynomial of degree at most {MAX_DEGREE}")
    _check_digits(_digits(expanded.as_expr()), _MAX_RADICAND_DIGITS)
    roots = expanded.replace(expanded.gen, sympy.Symbol("x")).real_roots()
    if not (index.is_Integer and 0 <= index < len(roots)):
        raise InputError(f"CRootOf: the polynomial has no real root number {excerpt(index)}")
    return roots[index]


def perron_number(name: str, arguments: Sequence[Basic]) -> Expr:
    index, rows = (0, arguments) if name == "PerronRoot" else (arguments[0], arguments[1:])
    n = len(rows)
    if n < 2 or not all(isinstance(row, sympy.Tuple) and len(row) == n for row in rows):
        raise InputError(f"{name} takes the rows of a square matrix")
    signs = {(i, j): sign_of(x) for i, row in enumerate(rows) for j, x in enumerate(row)}
    steps = [(i, j) for (i, j), sign in signs.items() if sign or i == j]
    if not {*signs.values()} <= {0, 1} or len(closed_classes_of(steps)[0]) < n:
        raise InputError(f"{name} takes an irreducible matrix of numbers that are not negative")
    for number in perron_numbers(rows):
        if (type(number).__name__, number.index) == (name, index):
            return number
    raise InputError(f"{name} has no entry {excerpt(index)}")
