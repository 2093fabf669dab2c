"""A kernel as one formula: T(a,b,c;d) is proportional to a weight in the letters a, b, c, d."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache
from itertools import product
from typing import TypeAlias

import sympy
from sympy import Expr, Symbol

from revpca.errors import InputError, LimitError, excerpt, located
from revpca.exact.field import is_zero, sign_of
from revpca.exact.region import Region
from revpca.kernels.d4 import SLOTS
from revpca.kernels.entries import Entry, entry_name, row_name
from revpca.kernels.evaluation import Evaluator, indexed_name
from revpca.kernels.look_alikes import advice_on, note_doubts, note_look_alikes
from revpca.notation.grammar import Node
from revpca.notation.meaning import ENTRIES
from revpca.notation.parser import to_exact
from revpca.notation.printing import format_expression
from revpca.notation.weight_grammar import FUNCTIONS_OF_LETTERS, names_in, read_weight_tree

Weight: TypeAlias = Callable[[tuple[str, ...]], Expr]

MAX_LENGTH = 20_000
_MAX_SIGNS_TO_PROVE = 40


def _written_names(tree: Node) -> list[str]:
    """The names other than a, b, c and d."""
    names = [x.text for x in tree.walk() if x.kind == "name" and x.text not in tuple(SLOTS)]
    return list(dict.fromkeys(names))


def _check_functions(tree: Node) -> None:
    for name in (x.text for x in tree.walk() if x.kind == "call"):
        if name not in ENTRIES.functions and name.lower() not in ENTRIES.functions:
            known = ", ".join([*ENTRIES.functions, *FUNCTIONS_OF_LETTERS])
            advice = advice_on(name) or f"for a parameter per value write {excerpt(name)}_{{a}}"
            raise InputError(f"unknown function '{excerpt(name)}' (functions: {known}); {advice}")


def _indexed_names(tree: Node, alphabet: Sequence[str]) -> Collection[str]:
    """The parameters that p_{a+c} and its like stand for, on this alphabet."""
    evaluator = Evaluator(alphabet, {})
    found: dict[str, tuple[str, ...]] = {}
    for node in dict.fromkeys(x for x in tree.walk() if x.kind == "indexed"):
        if strays := names_in(Node("indices", node.parts)):
            raise InputError(
                f"an index of {excerpt(node.text)} holds the name '{excerpt(strays[0])}'; "
                "an index is made of a, b, c, d and numbers, as in p_{a+c} or q_{a,c}"
            )
        for indices in evaluator.indices_of(node):
            name = indexed_name(node.text, indices)
            if found.setdefault(name, indices) != indices:
                raise InputError(f"two different indices both give the name '{excerpt(name)}'")
    return found.keys()


def _run_together(name: str) -> str:
    """q_0_1, which is how q_{0,1} is read, as q_01."""
    return re.sub(r"(?<=_[0-9])(_[0-9])+$", lambda match: match[0].replace("_", ""), name)


class Formula:
    """A weight as text. Unless `declared` is None, it holds every parameter that may occur."""

    def __init__(
        self, text: str, alphabet: Sequence[str], declared: Collection[Symbol] | None = None
    ) -> None:
        if len(text) > MAX_LENGTH:
            raise LimitError(f"it is longer than {MAX_LENGTH} characters")
        known = {symbol.name: symbol for symbol in declared or ()}
        if clash := known.keys() & set(SLOTS):
            raise InputError(f"'{min(clash)}' is a cell's letter, so it cannot be a parameter")
        self.alphabet, self.tree = alphabet, read_weight_tree(text, known)
        _check_functions(self.tree)
        written = _written_names(self.tree)
        for name in written:
            if name not in known and set(name) <= set(SLOTS):
                raise InputError(f"unknown name '{name}'; write {' '.join(name)} for a product")
        indexed = _indexed_names(self.tree, alphabet)
        self.symbols: dict[str, Symbol] = {}
        for name in [*written, *indexed]:
            is_alias = name not in known and _run_together(name) in indexed
            meant = _run_together(name) if is_alias else name
            if declared is not None and meant not in known:
                listed = excerpt(", ".join(known)) or "none"
                hint = "an index gives it" if meant in indexed else "a letter goes in quotes"
                raise InputError(
                    f"unknown name '{excerpt(meant)}': it is not among the parameters ({listed}), "
                    f"and {hint}"
                )
            self.symbols[name] = known.get(meant, Symbol(meant))
        if declared is None:
            note_look_alikes(self.symbols.values())
            note_doubts(self.tree)

    def at(self, values: Mapping[Expr, Expr]) -> Weight:
        """The weight as a function of (a, b, c, d), with `values` for some parameters."""
        symbols = {name: values.get(symbol, symbol) for name, symbol in self.symbols.items()}
        evaluator = Evaluator(self.alphabet, symbols)
        whole, _ = evaluator.compile(self.tree)
        return lambda letters: evaluator.value(whole(letters))


def python_weight(
    weight: str | Callable[..., object],
    originals: Mapping[str, object],
    parameters: Iterable[str | Symbol] | None,
) -> Weight:
    """A function gets the letters as the caller has them."""
    if callable(weight):
        return lambda letters: to_exact(weight(*(originals[x] for x in letters)))
    with located("the weight"):
        if not isinstance(weight, str):
            raise InputError("it must be a formula as text, or a function of a, b, c, d")
        if isinstance(parameters, str):
            parameters = parameters.replace(",", " ").split()
        declared = [x if isinstance(x, Symbol) else Symbol(str(x)) for x in parameters or ()]
        return Formula(weight, list(originals), None if parameters is None else declared).at({})


class _Signs:
    """Signs of weights. Of one with parameters, only that it is never positive is looked for."""

    def __init__(self, assumptions: Iterable[Expr]) -> None:
        self.region, self.proofs = Region([], assumptions), 0
        self.of = cache(self._sign)

    def _sign(self, weight: Expr) -> int | None:
        if (sign := sign_of(weight)) is not None:
            return sign
        outside = weight.xreplace(dict.fromkeys(weight.atoms(sympy.exp), sympy.S.One))
        minus = any(x < 0 for x in outside.atoms(sympy.Rational))
        if (minus or self.region.assumptions) and self.proofs < _MAX_SIGNS_TO_PROVE:
            self.proofs += 1
            return -1 if self.region.sign(weight, strict=False) == -1 else None
        return None


def normalised(
    weight: Weight,
    alphabet: Sequence[str],
    assumptions: Iterable[Expr] = (),
    place: str = "",
    *,
    at_values: bool = False,
) -> list[Entry]:
    """The entries weight/(sum of the row's weights). Raises InputError for a negative weight.

    `at_values` says that parameters were given values. A row may then be negative as a whole,
    since the region of the kernel with parameters is where the quotients are probabilities.
    """
    signs, entries = _Signs(assumptions), []
    rows: dict[tuple[Expr, ...], list[Expr]] = {}
    for abc in product(alphabet, repeat=3):
        keys, weights = [(*abc, d) for d in alphabet], []
        try:
            for key in keys:
                weights.append(weight(key))
                signs.of(weights[-1])
        except InputError:
            with located(place), located(f"the weight of {entry_name(key)}"):
                raise
        if (row := tuple(weights)) not in rows:
            with located(place):
                rows[row] = _quotients(keys, row, [*map(signs.of, row)], at_values)
        entries += [Entry(key, x, place) for key, x in zip(keys, rows[row], strict=True)]
    return entries


def _quotients(
    keys: Sequence[Sequence[str]], row: Sequence[Expr], signs: Sequence[int | None], at_values: bool
) -> list[Expr]:
    if -1 in signs and (1 in signs or not at_values):
        name, value = entry_name(keys[signs.index(-1)]), format_expression(row[signs.index(-1)])
        raise InputError(f"the weight of {name} is {excerpt(value)}, which is negative")
    total = sympy.Add(*row)
    if is_zero(total):
        fault = "are all zero" if set(signs) == {0} else "sum to zero, so one is negative"
        raise InputError(f"the weights of the row {row_name(keys[0][:-1])} {fault}")
    return [weight / total for weight in row]
