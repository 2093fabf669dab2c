"""From users' text and Python's numbers to exact values. Text is parsed, never run as code."""

import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from numbers import Rational, Real
from sys import float_info
from typing import Any

import sympy
from sympy import Expr

from revpca.errors import InputError, excerpt, full_repr, full_text, located
from revpca.notation.meaning import ANALYTIC, ANALYTIC_ANSWERS, ANSWERS, ENTRIES, Vocabulary
from revpca.notation.operations import power
from revpca.notation.tokens import NUMBER, normalize

_PLAIN_FRACTION = re.compile(r"([0-9]{1,99})(?:/([1-9][0-9]{0,99}))?")
_PLAIN_DECIMAL = re.compile(r"[0-9]{1,99}\.[0-9]{1,99}(?:[eE][-+]?[0-9]{1,3})?")
_TRUTH_TYPES = ("bool", "bool_", "BooleanTrue", "BooleanFalse")  # NumPy's and SymPy's.


def parse(text: str, vocabulary: Vocabulary = ENTRIES) -> Expr:
    if plain := _PLAIN_FRACTION.fullmatch(text):
        return sympy.Rational(int(plain[1]), int(plain[2] or 1))
    if _PLAIN_DECIMAL.fullmatch(text):
        return sympy.Rational.from_coprime_ints(*Decimal(text).as_integer_ratio())
    with located(f"cannot read '{excerpt(text)}'"):
        return vocabulary.read(text)


def parse_expression(text: str, *, analytic: bool = False) -> Expr:
    """Read a formula, such as a value in revpca's JSON. The text is never run as code.

    Parameters
    ----------
    text : str
        The formula. Every bare name in it is a parameter.
    analytic : bool, optional
        Whether pi, oo, EulerGamma, Catalan, True and False are constants, and gamma and zeta are
        functions. The answers on densities and on gap laws need this.

    Returns
    -------
    sympy.Expr
        The exact value, or the relation, that the formula denotes.

    Raises
    ------
    InputError
        If the text cannot be read.
    LimitError
        If the value would be too large.

    Examples
    --------
    >>> parse_expression("0.25 + 2 lambda^2"), parse_expression("Ne(E, exp(1)/3)").lhs.is_Symbol
    (2*lambda**2 + 1/4, True)
    """
    return parse(text, ANALYTIC_ANSWERS if analytic else ANSWERS)


def _decimal(value: sympy.Float) -> Expr:
    """A double by its shortest digits, as Python prints it; any other by all that it has."""
    double = value._prec <= float_info.mant_dig and float_info.min < abs(value) < float_info.max
    return parse(repr(float(value)) if double else full_text(value))


def to_exact(value: object, *, analytic: bool = False) -> Expr:
    """Text, a Python or NumPy number, or a SymPy expression, made exact. The float 0.1 is 1/10."""
    if isinstance(value, str):
        return parse(value, ANALYTIC if analytic else ENTRIES)
    if isinstance(value, Expr):
        if value.is_Rational or not value.has(sympy.Float):
            return value
        return value.xreplace({x: _decimal(x) for x in value.atoms(sympy.Float)})
    if isinstance(value, Rational):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    if type(value).__name__ in _TRUTH_TYPES:
        return sympy.Integer(bool(value))
    if isinstance(value, Real | Decimal) and re.fullmatch(f"-?{NUMBER}", str(value)):
        return parse(str(value))
    raise InputError(f"{excerpt(full_repr(value))} is not a finite number or an expression")


def find_parameter(name: object, parameters: Collection[Expr]) -> Expr:
    """The parameter that a user means by a name or a symbol."""
    if name in parameters:
        return name
    plain = name.name if isinstance(name, sympy.Symbol) else normalize(full_text(name))
    matches = [symbol for symbol in parameters if symbol.name == plain]
    if len(matches) > 1:
        raise InputError(f"several parameters are called '{excerpt(plain)}'; use their symbols")
    if not matches:
        known = excerpt(", ".join(sorted(s.name for s in parameters))) or "none"
        raise InputError(f"there is no parameter '{excerpt(name)}' (parameters: {known})")
    return matches[0]


def substitution(values: Mapping[Any, object], parameters: set[Expr]) -> dict[Expr, Expr]:
    """Users' values for parameters as an exact substitution; a stray name is an error."""
    return {find_parameter(name, parameters): to_exact(value) for name, value in values.items()}


def replace(value: Expr, replacements: Mapping[Expr, Expr]) -> Expr:
    """Substitute for parameters, within the same limits on size as the parser."""
    if value in replacements:
        return replacements[value]
    # The variable inside a CRootOf is bound, and is no free symbol even if a parameter is called x.
    if not value.free_symbols & replacements.keys():
        return value
    parts = [replace(part, replacements) for part in value.args]
    return power(*parts) if value.is_Pow else value.func(*parts)
