"""What a file holds before it is checked as a kernel or a rule, and the keys that formats share."""

import re
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import sympy
from sympy import Expr, Symbol

from revpca.errors import InputError, excerpt, located
from revpca.exact.exponentials import is_exponential
from revpca.exact.region import Region
from revpca.exact.solver import Constraint, stated_ranges
from revpca.kernels.automaton import Automaton
from revpca.kernels.cells import read_entry, read_letter, read_number, split_letters
from revpca.kernels.entries import (
    KERNEL_PARENTS,
    Entry,
    check_rule_size,
    symbols_in,
    to_alphabet,
    to_letter,
)
from revpca.kernels.formulas.weights import Formula, Key, check_two_letters
from revpca.kernels.sources import Entries, parameters_in
from revpca.kernels.tables import expanded
from revpca.notation.printing import format_expression
from revpca.notation.relations import read_assumptions
from revpca.notation.tokens import NAME, normalize
from revpca.rules.neighbours import to_neighbours
from revpca.rules.rule import Rule

VERSIONS = (1, 2, 3)
RULE_VERSION = 3
FORMULA_KEYS: tuple[Key, ...] = ("weight", "probability")
NEIGHBOUR_KEYS = ("neighbours", "neighbors")
PASSED_OVER = (
    "The file's `neighbours` are passed over, and it is read as a kernel T(a,b,c;d); a rule has "
    "format version 3, and each of its entries has a letter for each neighbour."
)


@dataclass(frozen=True)
class Contents:
    """`declared` has the parameters that the file lists, each with its default value or None.

    `assume` has inequalities as text, with their places. `formula` is a weight or a probability,
    with its place. `neighbours` is None for a kernel. `remarks` say how the file was understood.
    """

    entries: Entries
    alphabet: Sequence[str] | None = None
    name: str = ""
    declared: Mapping[Symbol, Expr | None] = field(default_factory=dict)
    assume: Sequence[tuple[str, str]] = ()
    formula: tuple[str, Formula] | None = None
    neighbours: Sequence[str] | None = None
    remarks: Sequence[str] = ()

    @cached_property
    def parameters(self) -> set[Symbol]:
        defaults = (s for x in self.declared.values() if x is not None for s in x.free_symbols)
        in_formula = self.formula[1].symbols.values() if self.formula else ()
        return {*parameters_in(self.entries), *defaults, *self.declared, *in_formula}


def read_version(version: object) -> int:
    if to_letter(version) not in map(str, VERSIONS):
        raise InputError(
            f"the file has format version {excerpt(version)}; this revpca reads 1 to {VERSIONS[-1]}"
        )
    return int(to_letter(version))


def read_alphabet(value: object) -> list[str] | None:
    if value is None:
        return None
    if not isinstance(value, list):
        raise InputError("the alphabet must be a list of letters")
    return [read_letter(letter, "the alphabet") for letter in value]


def read_assume(value: object, place: str) -> list[tuple[str, str]]:
    listed = value if isinstance(value, list) else [value]
    if not all(isinstance(item, str) for item in listed):
        raise InputError(f'{place}: assume must be a list of inequalities, as ["0 < q < 1/2"]')
    return [(place, str(item)) for item in listed]


def tolerated(assume: Sequence[tuple[str, str]], entries: Sequence[Entry]) -> list[tuple[str, str]]:
    """Version 1 passed over comments and unknown keys, so there a bad assumption is only noted."""
    kept, parameters = [], symbols_in(entries) if assume else ()
    for place, text in assume:
        try:
            read_assumptions(text, parameters)
            kept.append((place, text))
        except InputError as error:
            warnings.warn(f"{place} is passed over: {error}", stacklevel=2)
    return kept


def read_parameters(declared: object, at: Callable[[str], str]) -> dict[Symbol, Expr | None]:
    if isinstance(declared, list):
        declared = dict.fromkeys(map(str, declared), "")
    if not isinstance(declared, dict):
        raise InputError("parameters must be a list of names, or a table of values")
    values = {}
    for name, value in declared.items():
        if not re.fullmatch(NAME, normalize(name)):
            raise InputError(f"{at(name)}: '{excerpt(name)}' is not a parameter's name")
        values[Symbol(normalize(name))] = read_number(value, at(name)).value
    return values


def stated_neighbours(document: Mapping[str, Any], at: Callable[[str], str]) -> tuple[str, object]:
    """The place and the value of the key `neighbours`, in either spelling. None if it is absent."""
    keys = [key for key in NEIGHBOUR_KEYS if document.get(key) is not None]
    if len(keys) > 1:
        raise InputError(f"{at(keys[1])}: give neighbours or neighbors, not both")
    return (at(keys[0]), document[keys[0]]) if keys else ("", None)


def read_neighbours(place: str, stated: object) -> tuple[str, ...] | None:
    if stated is None:
        return None
    with located(place):
        if not isinstance(stated, list | str):
            raise InputError('the neighbours must be a list of names, such as ["l", "x", "r"]')
        return to_neighbours(stated)


def is_only_a_comment(stated: object, version: int | None, columns: Collection[str]) -> bool:
    """Whether `neighbours` in a JSON or CSV file is no part of the definition.

    Versions 1 and 2 passed over comments and unknown keys, and their files must still open. So the
    key makes a rule of a table with the columns a and c only if its names fit those columns.
    """
    own = {"a", "b", "c"} & {column.lower() for column in columns}
    if stated is None or version == RULE_VERSION or not own >= {"a", "c"}:
        return False
    try:
        names = read_neighbours("", stated) or ()
    except InputError:
        return True
    fit = len(names) == len(own) or own <= {name.lower() for name in names}
    return version is not None or not fit


def neighbourhood(key: str, neighbours: Sequence[str], place: str) -> list[str]:
    """The letters in the key of a row: "1,1,0", "1 1 0", or "110" if each is one character."""
    letters = split_letters(key) if "," in key else key.split()
    if len(letters) == 1 and len(letters[0]) == len(neighbours):
        letters = list(letters[0])
    if len(letters) != len(neighbours) or not all(letters):
        raise InputError(
            f"{place}: the key '{excerpt(key)}' must have a letter for each of "
            f"{', '.join(neighbours)}"
        )
    return letters


def check_declared(entries: Sequence[Entry], declared: Collection[Symbol]) -> None:
    """Once the parameters are listed, any other name is an error."""
    for entry in entries:
        if entry.value is not None and (stray := entry.value.free_symbols - set(declared)):
            raise entry.fail(f"'{excerpt(min(map(str, stray)))}' is not among the parameters")


def _listed_probabilities(
    rows: Mapping[str, object],
    alphabet: Sequence[str],
    neighbours: Sequence[str] | None,
    at: Callable[[str], str],
) -> list[Entry]:
    """From a table such as {"110" = 0.9, "***" = 0.1}, as papers print it."""
    parents = neighbours or KERNEL_PARENTS
    entries = [
        read_entry((*neighbourhood(key, parents, at(key)), alphabet[-1]), value, at(key))
        for key, value in rows.items()
    ]
    return expanded(entries, alphabet, neighbours)


def read_formula(
    document: Mapping[str, Any], neighbours: Sequence[str] | None, at: Callable[[str], str]
) -> Contents:
    """A TOML or JSON document that has a weight or a probability in place of the entries."""
    key = next(key for key in FORMULA_KEYS if key in document)
    declared = read_parameters(document["parameters"], at) if "parameters" in document else None
    formula, entries = None, []
    with located(at(key)):
        if (alphabet := read_alphabet(document.get("alphabet"))) is None:
            raise InputError(f"a {key} needs its letters, as alphabet = [0, 1]")
        letters, given = to_alphabet(alphabet), document[key]
        if neighbours:
            check_rule_size(letters, neighbours)
        is_table = key == "probability" and isinstance(given, dict)
        if not is_table and (isinstance(given, bool) or not isinstance(given, str | int)):
            raise InputError(f"the {key} must be a formula, in quotes")
        with located(f"the {key}"):
            if is_table:
                check_two_letters(letters)
            else:
                formula = at(key), Formula(str(given), letters, declared, neighbours, key)
    if is_table:
        entries = _listed_probabilities(given, letters, neighbours, at)
        if declared is not None:
            check_declared(entries, declared)
    assume = read_assume(document.get("assume", []), at("assume"))
    name = str(document.get("name") or "")
    return Contents(entries, letters, name, declared or {}, assume, formula, neighbours)


def written_assumptions(kernel: Automaton) -> list[str]:
    """With the signs that the symbols assume, where the entries do not imply them."""
    relations = list(kernel.assumptions)
    if stated := stated_ranges(kernel.parameters):
        plain = {symbol: Symbol(symbol.name) for symbol in kernel.parameters}
        region = Region(value.xreplace(plain) for value in kernel.region.positive)
        for relation in stated:
            bare = sympy.Rel(plain[relation.lhs], 0, relation.rel_op)
            if not region.excludes(Constraint.of(bare).negated()):
                relations.append(relation)
    return list(dict.fromkeys(map(format_expression, relations)))


def version_needed(kernel: Automaton, assume: Sequence[str]) -> int:
    """The lowest version of the format that can hold this PCA."""
    if isinstance(kernel, Rule):
        return RULE_VERSION
    parts = (x for value in set(kernel.entries) for x in value.atoms(sympy.Function, type(sympy.E)))
    return 2 if assume or any(map(is_exponential, parts)) else 1
