"""From one formula, or one Python function, to all the entries of a kernel or a rule.

A *weight* is a function of the parents and of the new letter d. The entries are proportional to it,
so each row of weights is divided by its sum. On two letters, a *probability* is a function of the
parents alone: the chance that the new cell takes the last letter of the alphabet.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from inspect import signature
from typing import Literal, TypeAlias

from sympy import Expr, Symbol

from revpca.errors import InputError, LimitError, excerpt, located
from revpca.kernels.entries import KERNEL_PARENTS, Entry
from revpca.kernels.formulas import misreadings
from revpca.kernels.formulas.evaluation import Evaluator, indexed_name
from revpca.kernels.formulas.weights import check_two_letters, normalised, of_probability
from revpca.kernels.look_alikes import advice_on, note_doubts, note_look_alikes
from revpca.notation.grammar import Node
from revpca.notation.meaning import ENTRIES
from revpca.notation.parser import to_exact
from revpca.notation.weight_grammar import FUNCTIONS_OF_LETTERS, names_in, read_weight_tree

Key: TypeAlias = Literal["weight", "probability"]

MAX_LENGTH = 20_000
_MAX_NAMES_SHOWN = 7


def _with_wolfram_cells(node: Node, neighbours: Sequence[str] | None) -> Node:
    """Write wolfram(N) out as wolfram(N, l, x, r)."""
    parts = tuple(_with_wolfram_cells(part, neighbours) for part in node.parts)
    if (node.kind, node.text) == ("of letters", "wolfram") and len(parts) != 4:
        if len(parts) > 1:
            raise InputError("write wolfram(N), or name three cells, as wolfram(N, l, x, r)")
        if neighbours is None:
            raise InputError(
                f"wolfram(N) needs three neighbours; {misreadings.HOW_TO_NAME_NEIGHBOURS}"
            )
        if len(neighbours) != 3:
            raise InputError(
                f"wolfram(N) needs three neighbours, and there are {len(neighbours)}; name the "
                "three cells that it reads, as wolfram(N, l, x, r)"
            )
        parts += tuple(Node("name", text=name) for name in neighbours)
    return node._replace(parts=parts)


def _check_functions(tree: Node) -> None:
    for name in (x.text for x in tree.walk() if x.kind == "call"):
        if name not in ENTRIES.functions and name.lower() not in ENTRIES.functions:
            known = ", ".join([*ENTRIES.functions, *FUNCTIONS_OF_LETTERS])
            advice = advice_on(name) or f"for a parameter per value write {excerpt(name)}_{{a}}"
            raise InputError(f"unknown function '{excerpt(name)}' (functions: {known}); {advice}")


def _indexed_names(tree: Node, alphabet: Sequence[str], cells: Sequence[str]) -> Collection[str]:
    """The parameters that p_{a+c} and its like stand for, on this alphabet."""
    evaluator = Evaluator(alphabet, {}, cells)
    found: dict[str, tuple[str, ...]] = {}
    for node in dict.fromkeys(x for x in tree.walk() if x.kind == "indexed"):
        if strays := names_in(Node("indices", node.parts), cells):
            raise InputError(
                f"an index of {excerpt(node.text)} holds the name '{excerpt(strays[0])}'; "
                f"an index is made of {', '.join(cells)} and numbers, as in "
                f"p_{{{cells[0]}+{cells[-2]}}} or q_{{{cells[0]},{cells[-2]}}}"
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
    """A weight or a probability, as text.

    Unless `declared` is None, it holds every parameter that may occur. `neighbours` are those of a
    rule, and None stands for a kernel, whose parents are a, b and c.
    """

    def __init__(
        self,
        text: str,
        alphabet: Sequence[str],
        declared: Collection[Symbol] | None = None,
        neighbours: Sequence[str] | None = None,
        key: Key = "weight",
    ) -> None:
        if len(text) > MAX_LENGTH:
            raise LimitError(f"it is longer than {MAX_LENGTH} characters")
        self.alphabet, self.key, self.is_declared = alphabet, key, declared is not None
        self.parents = tuple(neighbours or KERNEL_PARENTS)
        self.cells = cells = (*self.parents, "d")
        known = {symbol.name: symbol for symbol in declared or ()}
        if clash := known.keys() & set(cells):
            raise InputError(f"'{min(clash)}' is a cell's letter, so it cannot be a parameter")
        self.tree = _with_wolfram_cells(read_weight_tree(text, known, cells), neighbours)
        _check_functions(self.tree)
        self.names = list(dict.fromkeys(x.text for x in self.tree.walk() if x.kind == "name"))
        if key == "probability":
            check_two_letters(alphabet)
            if "d" in self.names:
                raise InputError(
                    f"it is the chance that the new cell is {alphabet[-1]}, so it cannot involve "
                    "d; a formula in d is a weight"
                )
        written = [name for name in self.names if name not in cells]
        for name in written:
            if name not in known and set(name) <= set(cells):
                raise InputError(f"unknown name '{name}'; write {' '.join(name)} for a product")
        indexed = _indexed_names(self.tree, alphabet, cells)
        self.symbols: dict[str, Symbol] = {}
        for name in [*written, *indexed]:
            is_alias = name not in known and _run_together(name) in indexed
            meant = _run_together(name) if is_alias else name
            if declared is not None and meant not in known:
                listed = excerpt(", ".join(known)) or "none"
                hint = "an index gives it" if meant in indexed else "a letter goes in quotes"
                if neighbours is None and misreadings.cell_like_names([meant], self.parents):
                    hint = misreadings.HOW_TO_NAME_NEIGHBOURS
                raise InputError(
                    f"unknown name '{excerpt(meant)}': it is not among the parameters ({listed}), "
                    f"and {hint}"
                )
            self.symbols[name] = known.get(meant, Symbol(meant))
        if declared is None:
            note_look_alikes(self.symbols.values())
            note_doubts(self.tree, cells)

    def entries(
        self, values: Mapping[Expr, Expr], assumptions: Iterable[Expr] = (), place: str = ""
    ) -> tuple[list[Entry], list[str]]:
        """All the entries, with `values` for some parameters, and remarks on how it was read."""
        symbols = {name: values.get(symbol, symbol) for name, symbol in self.symbols.items()}
        evaluator = Evaluator(self.alphabet, symbols, self.cells)

        def value(letters: tuple[str, ...]) -> Expr:
            return evaluator.value(whole(letters))

        remarks, size = self._remarks_on_names(), len(self.parents)
        if self.key == "weight" and "d" not in self.names:
            remarks.append(misreadings.on_uniform_weight(self.alphabet))
        try:
            with located(place), located(f"the {self.key}"):
                whole, _ = evaluator.compile(self.tree)
            if self.key == "probability":
                entries = of_probability(lambda x: value((*x, "")), self.alphabet, size, place)
            else:
                entries = normalised(
                    value, self.alphabet, size, assumptions, place, at_values=bool(values)
                )
        except InputError as error:  # What was misread is the likely cause.
            raise type(error)(". ".join([str(error), *remarks[:1]]).removesuffix(".")) from None
        # At special values, such as beta = 0, the parents may well play no part.
        is_general = symbols == self.symbols and {*self.parents, "d"} & {*self.names} > {"d"}
        if is_general and _rows_are_alike(entries, len(self.alphabet)):
            remarks.append(misreadings.on_cancelled_parents(self.alphabet))
        return entries, remarks

    def _remarks_on_names(self) -> list[str]:
        if self.is_declared:
            return []
        if remarks := misreadings.on_parameters(self.symbols, self.parents):
            return remarks
        written = [name for name in self.names if name not in self.cells]
        if len(written) > 1 and not any(parent in self.names for parent in self.parents):
            return [misreadings.on_no_parents(self.key, written[:_MAX_NAMES_SHOWN], self.parents)]
        return []


def _rows_are_alike(entries: Sequence[Entry], n: int) -> bool:
    return all(entry.value == entries[i % n].value for i, entry in enumerate(entries))


def python_formula(
    key: Key,
    formula: str | Callable[..., object],
    originals: Mapping[str, object],
    parameters: Iterable[str | Symbol] | None,
    neighbours: Sequence[str] | None,
) -> tuple[list[Entry], list[str]]:
    """The entries from text or from a function, and remarks on how it was read.

    `originals` maps each letter to the caller's own form of it, which is what a function is given.
    """
    alphabet, parents = list(originals), neighbours or KERNEL_PARENTS
    cells = [*parents, "d"] if key == "weight" else parents
    with located(f"the {key}"):
        if isinstance(parameters, str):
            parameters = parameters.replace(",", " ").split()
        if isinstance(formula, str):
            declared = None
            if parameters is not None:
                declared = [x if isinstance(x, Symbol) else Symbol(str(x)) for x in parameters]
            parsed = Formula(formula, alphabet, declared, neighbours, key)
        elif not (callable(formula) and accepts(formula, len(cells))):
            raise InputError(f"it must be a formula as text, or a function of {', '.join(cells)}")
        elif key == "probability":
            check_two_letters(alphabet)
    if isinstance(formula, str):
        return parsed.entries({})

    def value(letters: tuple[str, ...]) -> object:
        return formula(*(originals[x] for x in letters))

    if key == "probability":
        return of_probability(value, alphabet, len(parents)), []
    entries = normalised(lambda letters: to_exact(value(letters)), alphabet, len(parents))
    is_uniform = _rows_are_alike(entries, 1)
    return entries, [misreadings.on_uniform_weight(alphabet)] if is_uniform else []


def accepts(function: Callable[..., object], count: int) -> bool:
    """Whether a function can be called with so many arguments, as far as Python can tell."""
    try:
        signature(function).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # Some compiled functions have no signature.
        pass
    return True
