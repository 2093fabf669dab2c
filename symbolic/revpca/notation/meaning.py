"""Evaluate the tree of a formula exactly. Each kind of formula has its own list of functions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import sympy
from sympy import Basic, Expr
from sympy.logic.boolalg import Boolean

from revpca.errors import InputError, LimitError, excerpt
from revpca.exact.exponentials import is_exponential
from revpca.notation import operations
from revpca.notation.grammar import Node, read_tree

MAX_ARGUMENT_OF_EXP = 1000

_EXPONENTIALS = ("exp", "cosh", "sinh", "tanh")
_ELEMENTARY = ("log", "sin", "cos", "abs", "factorial")
# These come only from closed forms. They are left as they stand, so none can be slow.
_SPECIAL = (
    *("Eq", "Ne", "Sum", "Product", "Piecewise", "Max", "Min", "floor", "ceiling", "sign"),
    *("tan", "atan", "asin", "acos", "asinh", "acosh", "atanh", "erf", "erfc", "erfi"),
    *("Ei", "Si", "Ci", "expint", "polylog", "lerchphi", "lowergamma", "uppergamma", "exp_polar"),
    *("besseli", "besselj", "besselk", "bessely", "RisingFactorial", "binomial", "re", "im", "arg"),
    *operations.PERRON_NAMES,
)
_LOGIC = {"and": sympy.And, "or": sympy.Or, "not": sympy.Not}
_ONLY_IN_WEIGHTS = {"bracket": "a [condition]", "letter": "a quoted letter", "mod": "mod"}


def _exponential(name: str, argument: Expr) -> Expr:
    # SymPy turns exp(k log(x)) into x^k.
    small = argument.has(sympy.log)
    operations.check_argument(argument, operations.MAX_EXPONENT if small else MAX_ARGUMENT_OF_EXP)
    inner = [x for x in argument.atoms(sympy.Function) if is_exponential(x)]
    if any(is_exponential(x) for value in inner for x in value.args[0].atoms(sympy.Function)):
        raise LimitError("exponentials are nested more than 2 deep")
    return getattr(sympy, name)(argument)


def _special(name: str, arguments: Sequence[Basic]) -> Basic:
    options = {} if name in ("Sum", "Product") else {"evaluate": False}
    try:
        return getattr(sympy, name)(*arguments, **options)
    except (TypeError, ValueError, AttributeError):
        raise InputError(f"these are not arguments that {name} takes") from None


def _finite(value: Expr) -> Expr:
    # At once, since SymPy would go on to make 0 of 1/(1/0).
    if value is sympy.zoo or value is sympy.nan:
        raise InputError("division by zero")
    return value


@dataclass(frozen=True)
class Vocabulary:
    """The functions and constants of a kind of formula. Any other name is a parameter."""

    functions: tuple[str, ...]
    constants: Mapping[str, Basic] = field(default_factory=dict)

    def read(self, text: str) -> Basic:
        value = self.meaning(read_tree(text, self.functions))
        if isinstance(value, sympy.Tuple):
            raise InputError("unexpected ','")
        if value.has(sympy.zoo, sympy.nan):
            raise InputError("division by zero")
        return value

    def meaning(self, node: Node) -> Basic:
        kind, parts, text = node
        if kind == "name":
            return self.constants[text] if text in self.constants else sympy.Symbol(text)
        if kind in _ONLY_IN_WEIGHTS:
            raise InputError(f"{_ONLY_IN_WEIGHTS[kind]} belongs in a weight")
        if (kind == "compare" or kind in _LOGIC) and "Eq" not in self.functions:
            raise InputError("it is a relation, not a value")
        values = [self.meaning(part) for part in parts]
        if kind not in _LOGIC:
            return self.combine(node, values)
        if not all(isinstance(value, Boolean) and not value.is_Symbol for value in values):
            raise InputError(f"'{kind}' takes relations")
        return _LOGIC[kind](*values)

    def combine(self, node: Node, values: Sequence[Basic]) -> Basic:
        """The value of a node, from those of its parts."""
        kind, _, text = node
        if kind == "group":
            return values[0]
        if kind == "tuple":
            return sympy.Tuple(*values)
        structured = kind == "call" and text in (
            "Sum",
            "Product",
            "Piecewise",
            *operations.PERRON_NAMES,
        )
        if not (structured or all(isinstance(value, Expr) for value in values)):
            raise InputError("a relation or a list stands where a value should")
        match kind:
            case "number":
                return operations.number(text)
            case "sum":
                signed = zip(text, values, strict=True)
                return operations.total([x if sign == "+" else -x for sign, x in signed])
            case "product":
                signed = zip(text, values, strict=True)
                return operations.product([_finite(1 / x) if op == "/" else x for op, x in signed])
            case "power":
                return _finite(operations.power(*values))
            case "compare":
                sides = zip(pairwise(values), text.split(), strict=True)
                chain = [sympy.Rel(x, y, sign, evaluate=False) for (x, y), sign in sides]
                return chain[0] if len(chain) == 1 else sympy.And(*chain)
        return _finite(self._call(text, values))

    def _call(self, typed: str, arguments: Sequence[Basic]) -> Basic:
        name = typed if typed in self.functions else typed.lower()
        if name not in self.functions:
            known = ", ".join(x for x in self.functions if x not in _SPECIAL)
            raise InputError(f"unknown function '{excerpt(typed)}' (functions: {known})")
        match name, arguments:
            case "CRootOf", [polynomial, index]:
                return operations.polynomial_root(polynomial, index)
            case _ if name in operations.PERRON_NAMES:
                return operations.perron_number(name, arguments)
            case "sqrt", [radicand]:
                return operations.power(radicand, sympy.S.Half)
            case _, [argument] if name in _EXPONENTIALS:
                return _exponential(name, argument)
            case _, [argument] if name in _ELEMENTARY:
                if name == "factorial":
                    operations.check_argument(argument)
                    operations.check_growth(argument)
                return getattr(sympy, "Abs" if name == "abs" else name)(argument)
            case _ if name not in (*ENTRIES.functions, *_ELEMENTARY):
                return _special(name, arguments)
        wanted = "a polynomial and an index" if name == "CRootOf" else "one argument"
        raise InputError(f"{typed} takes {wanted}")


ENTRIES = Vocabulary(("sqrt", *_EXPONENTIALS, "CRootOf"))
RELATIONS = Vocabulary((*ENTRIES.functions, "abs", "Eq", "Ne"))
ANALYTIC = Vocabulary((*ENTRIES.functions, *_ELEMENTARY), {"pi": sympy.pi, "π": sympy.pi})
ANSWERS = Vocabulary((*ANALYTIC.functions, *_SPECIAL))
ANALYTIC_ANSWERS = Vocabulary(
    (*ANSWERS.functions, "gamma", "zeta"),
    {
        **ANALYTIC.constants,
        **{str(x): x for x in (sympy.oo, sympy.EulerGamma, sympy.Catalan, sympy.true, sympy.false)},
    },
)
