"""What a file holds before it is checked as a kernel or a rule, and the keys that formats share."""

import re
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import sympy
from sympy import Expr, Symbol

from revpca.errors import InputError, excerpt
from revpca.exact.exponentials import is_exponential
from revpca.exact.region import Region
from revpca.exact.solver import Constraint, stated_ranges
from revpca.kernels.automaton import Automaton
from revpca.kernels.cells import read_letter, read_number
from revpca.kernels.entries import (
    Entry,
    symbols_in,
    to_letter,
)
from revpca.kernels.formulas.formula import Formula
from revpca.kernels.sources import Entries, parameters_in
from revpca.notation.printing import format_expression
from revpca.notation.relations import read_assumptions
from revpca.notation.tokens import NAME, normalize
from revpca.rules.rule import Rule

VERSIONS = (1, 2, 3)
RULE_VERSION = 3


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


def check_declared(entries: Sequence[Entry], declared: Collection[Symbol]) -> None:
    """Once the parameters are listed, any other name is an error."""
    for entry in entries:
        if entry.value is not None and (stray := entry.value.free_symbols - set(declared)):
            raise entry.fail(f"'{excerpt(min(map(str, stray)))}' is not among the parameters")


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
