"""What every probabilistic cellular automaton (PCA) has, whatever its lattice.

A PCA draws the letter d of each new cell at random, with probabilities that depend on the letters
of a few earlier cells, its *parents*. `Automaton` holds these probabilities exactly. Its two
subclasses say where the parents lie: `Kernel` for memory two, and `Rule` for consecutive cells of
the previous line.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, wraps
from itertools import product
from types import MappingProxyType
from typing import Any, Concatenate, NoReturn, ParamSpec, Self, TypeAlias, TypeVar

import sympy
from sympy import Expr, Symbol

from revpca.errors import InputError, LimitError, excerpt
from revpca.exact.arithmetic import Element
from revpca.exact.field import Field, is_zero
from revpca.exact.region import Region
from revpca.exact.solver import Constraint, stated_ranges
from revpca.exact.symbols import identity, representatives
from revpca.kernels.entries import (
    assemble,
    check_rule_size,
    entry_name,
    irrational,
    listed_letters,
    to_alphabet,
    to_letter,
)
from revpca.kernels.float_arrays import FloatArray
from revpca.kernels.formulas.formula import Key, python_formula
from revpca.kernels.sources import Entries, nested_entries, parameters_in
from revpca.notation.parser import replace, substitution
from revpca.notation.relations import Assumption, read_assumptions, substituted
from revpca.notation.tokens import normalize
from revpca.notation.typeset import kernel_array

Table: TypeAlias = Mapping[tuple[int, ...], Element]
Letters: TypeAlias = Iterable[object] | int

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_Automaton = TypeVar("_Automaton", bound="Automaton")

MAX_PARAMETERS = 2500
MAX_SUPPORTS = 300
_MAX_PARAMETERS_TO_CHECK_AT_ONCE = 200


@dataclass(frozen=True)
class Origin:
    """Whether a PCA is a built-in model, and sentences on how its definition was understood."""

    built_in: bool = False
    remarks: tuple[str, ...] = ()


class Automaton:
    """The base class of `Kernel` and `Rule`: an immutable table of exact probabilities.

    Attributes
    ----------
    alphabet : tuple of str
        The letters that a cell can hold.
    parents : tuple of str
        The names of the cells on which a new cell depends, from left to right.
    entries : tuple of sympy.Expr
        The probabilities, in lexicographic order of the parents' letters and then of the new
        letter d.
    name : str
        A title for reports. It may be empty.
    """

    alphabet: tuple[str, ...]
    parents: tuple[str, ...]
    entries: tuple[Expr, ...]
    name: str
    _assumed: tuple[Assumption, ...] = ()
    _origin: Origin = Origin()

    def __getstate__(self) -> dict[str, object]:
        # Leaves out the cached field, which FLINT cannot pickle.
        kept = ("alphabet", "parents", "entries", "name", "_assumed", "_origin")
        return {key: vars(self)[key] for key in kept if key in vars(self)}

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")

    @property
    def n(self) -> int:
        """The number of letters."""
        return len(self.alphabet)

    @cached_property
    def parameters(self) -> tuple[Symbol, ...]:
        """The symbols in the entries that have no value yet, sorted by name."""
        symbols = {s for value in irrational(self.entries) for s in value.free_symbols}
        return tuple(sorted(symbols, key=identity))

    @cached_property
    def field(self) -> Field:
        """The field that holds the entries, in which equality is decided exactly."""
        if len(self.parameters) > MAX_PARAMETERS:
            raise LimitError(
                f"the kernel has more than {MAX_PARAMETERS} parameters; give some of them values"
            )
        return Field.of(irrational(self.entries))

    @property
    def assumptions(self) -> tuple[Expr, ...]:
        """The inequalities that were assumed of the parameters."""
        return tuple(dict.fromkeys(assumption.relation for assumption in self._assumed))

    def assuming(self, assume: Iterable[object] | str) -> Self:
        """Narrow the range of the parameters.

        Parameters
        ----------
        assume : str or iterable
            Inequalities such as "0 < q < 1/2", as text or as SymPy relations.

        Returns
        -------
        Kernel or Rule
            The same PCA, where these inequalities hold as well as the earlier ones.

        Raises
        ------
        InputError
            If an inequality cannot be read, or no values of the parameters are left.
        """
        return restricted(self, (*self._assumed, *read_assumptions(assume, named_symbols(self))))

    @cached_property
    def region(self) -> Region:
        """Where the entries that are not identically 0 are positive, and the assumptions hold."""
        if not named_symbols(self):
            return Region([])
        entries = self.entries
        if len(self.parameters) <= _MAX_PARAMETERS_TO_CHECK_AT_ONCE:
            entries = tuple(map(self.field.expression, self._own_table.values()))
        region = Region(entries, self.assumptions)
        if (conflict := region.conflict()) is None:
            return region
        for assumption in self._assumed:
            if Constraint.of(assumption.relation) == conflict:
                raise InputError(
                    f"the assumption '{excerpt(assumption.text)}' leaves no values of the "
                    "parameters at which the entries are positive and the other assumptions hold"
                )
        name = entry_name([*self.items()][entries.index(conflict.value)][0])
        raise InputError(
            f"no values of the parameters make the entry {name} = "
            f"{excerpt(conflict.value)} positive together with the others"
        )

    def table(self, field: Field | None = None) -> Table:
        """Give the entries in a form that is fast to compute with.

        Parameters
        ----------
        field : Field, optional
            A field that holds the entries. By default it is the PCA's own.

        Returns
        -------
        mapping
            From the positions in the alphabet of the parents' letters and of d, to an element of
            the field.
        """
        if field is None or field is self.field:
            return MappingProxyType(self._own_table)
        return self._table_in(field)

    @cached_property
    def _own_table(self) -> dict[tuple[int, ...], Element]:
        return self._table_in(self.field)

    def _table_in(self, field: Field) -> dict[tuple[int, ...], Element]:
        indices = product(range(self.n), repeat=len(self.parents) + 1)
        if not field.generators:  # Fractions are converted faster than they are looked up.
            return dict(zip(indices, map(field, self.entries), strict=True))
        elements = {value: field(value) for value in set(self.entries)}
        return {index: elements[value] for index, value in zip(indices, self.entries, strict=True)}

    @cached_property
    def positive_rates(self) -> bool:
        """No entry is zero. Parameters are taken to lie where the entries are positive."""
        return not any(value is sympy.S.Zero for value in self.entries)

    def index(self, letter: object) -> int:
        """Find a letter in the alphabet.

        Parameters
        ----------
        letter : str or int
            The letter. The number 1 and the text "1" are the same letter.

        Returns
        -------
        int
            Its position, counted from 0.

        Raises
        ------
        InputError
            If it is not in the alphabet.
        """
        if (plain := to_letter(letter)) in self.alphabet:
            return self.alphabet.index(plain)
        # A letter pasted from a paper may have a minus sign that no keyboard has.
        if (typed := [normalize(x) for x in self.alphabet]).count(plain) == 1:
            return typed.index(plain)
        known = excerpt(", ".join(self.alphabet))
        raise InputError(f"the letter '{excerpt(plain)}' is not in the alphabet ({known})")

    def __getitem__(self, letters: tuple[object, ...]) -> Expr:
        if not isinstance(letters, Iterable) or len(cells := [*letters]) != len(self.parents) + 1:
            raise InputError(f"an entry needs a letter for each of {', '.join(self.parents)}, d")
        position = 0
        for letter in cells:
            position = position * self.n + self.index(letter)
        return self.entries[position]

    def items(self) -> Iterator[tuple[tuple[str, ...], Expr]]:
        """Go through the entries in lexicographic order.

        Returns
        -------
        iterator of pairs
            The letters of the parents followed by d, and the probability of d given those parents.
        """
        return zip(product(self.alphabet, repeat=len(self.parents) + 1), self.entries, strict=True)

    def rows(self) -> Iterator[tuple[tuple[str, ...], tuple[Expr, ...]]]:
        """Go through the rows in lexicographic order.

        Returns
        -------
        iterator of pairs
            The letters of the parents, and the probability of each new letter given those.
        """
        for i, parents in enumerate(product(self.alphabet, repeat=len(self.parents))):
            yield parents, self.entries[i * self.n : (i + 1) * self.n]

    def subs(self, values: Mapping[Any, object] | None = None, /, **named: object) -> Self:
        """Give values to some parameters.

        Parameters
        ----------
        values : mapping, optional
            From a parameter, or its name, to a number or an expression such as "1 - p".
        **named
            The same, as keyword arguments.

        Returns
        -------
        Kernel or Rule
            The PCA at these values.

        Raises
        ------
        InputError
            If there is no such parameter, an assumption fails, or a row is then no probability
            vector.
        """
        replacements = substitution({**(values or {}), **named}, {*named_symbols(self)})
        ranges = read_assumptions(stated_ranges(replacements), replacements)
        assumed = substituted([*self._assumed, *ranges], replacements)
        entries = {letters: replace(value, replacements) for letters, value in self.items()}
        loose = nested_entries(entries, self.alphabet, self.parents)
        return restricted(filled(self, loose, self.alphabet), assumed)

    def __eq__(self, other: object) -> bool:
        """The same lattice, letters and probabilities, whatever the names or the letters' order."""
        if not isinstance(other, Automaton) or set(self.alphabet) != set(other.alphabet):
            return False
        same_kind = isinstance(other, type(self)) or isinstance(self, type(other))
        if not same_kind or len(self.parents) != len(other.parents):
            return False
        theirs = dict(other.items())
        differences = {x - theirs[letters] for letters, x in self.items() if x != theirs[letters]}
        return all(map(is_zero, differences))

    def __hash__(self) -> int:
        return hash(frozenset(self.alphabet))

    def __repr__(self) -> str:
        parameters = f", parameters {excerpt(self.parameters)}" if self.parameters else ""
        return f"<{type(self).__name__} {self.name!r} on {self.alphabet}{parameters}>"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {kernel_array(self.alphabet, self.rows(), self.parents)}$"


def named_symbols(automaton: Automaton) -> list[Symbol]:
    """The parameters, then those that only the assumptions still speak of."""
    assumed = (symbol for relation in automaton.assumptions for symbol in relation.free_symbols)
    return list(dict.fromkeys([*automaton.parameters, *assumed]))


def closed_supports(automaton: Automaton) -> tuple[list[frozenset[int]], bool]:
    """The sets of letters that the PCA never leaves, largest first, and whether these are all."""
    T, everything = automaton.table(), frozenset(range(automaton.n))
    if automaton.positive_rates:
        return [everything], True

    def closure(letters: frozenset[int]) -> frozenset[int]:
        while letters != everything:
            rows = list(product(letters, repeat=len(automaton.parents)))
            new = {d for d in everything - letters if any(T[*row, d] for row in rows)}
            if not new:
                break
            letters |= new
        return letters

    found, pending = {everything}, [frozenset[int]()]
    while pending and len(found) <= MAX_SUPPORTS:
        start = pending.pop()
        larger = {closure(start | {letter}) for letter in everything - start} - found
        found |= larger
        pending += larger
    return sorted(found, key=lambda support: (-len(support), sorted(support))), not pending


def absorbing_letters(automaton: Automaton) -> list[int]:
    """The positions of the letters that a new cell surely holds when all its parents do."""
    found = []
    for position, letter in enumerate(automaton.alphabet):
        parents = (letter,) * len(automaton.parents)
        if all(automaton[*parents, d] == 0 for d in automaton.alphabet if d != letter):
            found.append(position)
    return found


def copy_with(automaton: _Automaton, **changes: object) -> _Automaton:
    """A copy with some attributes changed. Nothing is checked, and nothing cached is kept."""
    copy = object.__new__(type(automaton))
    vars(copy).update(automaton.__getstate__(), **changes)
    return copy


def with_origin(automaton: _Automaton, origin: Origin) -> _Automaton:
    """Record where a PCA that has just been built comes from, and return it."""
    vars(automaton)["_origin"] = origin
    return automaton


def filled(
    template: _Automaton,
    entries: Entries,
    letters: Sequence[str] | None,
    assume: Iterable[object] | str = (),
    rationalize: bool = False,
) -> _Automaton:
    """Check entries from outside, and make them a PCA with the parents and name of `template`."""
    assembled = entries.assembled(rationalize) if isinstance(entries, FloatArray) else None
    alphabet, values, as_typed = assembled or assemble(
        [*entries], letters, rationalize, len(template.parents)
    )
    own = representatives({s for value in irrational(values) for s in value.free_symbols})
    if len(set(own.values())) < len(own):
        values = tuple(value.xreplace(own) for value in values)
    # A parameter that has cancelled out of every entry may still have a range.
    symbols = {*representatives(parameters_in(entries)).values()}
    automaton = copy_with(template, alphabet=alphabet, entries=values)
    automaton = restricted(automaton, read_assumptions(assume, symbols))
    if as_typed and not rationalize:
        vars(automaton)["_as_typed"] = entries
    return automaton


def from_formula(
    template: _Automaton,
    neighbours: Sequence[str] | None,
    key: Key,
    formula: str | Callable[..., object],
    alphabet: Letters,
    parameters: Iterable[str | Symbol] | None,
    assume: Iterable[object] | str,
    rationalize: bool = False,
) -> _Automaton:
    """As `filled`, from a weight or a probability. Only a rule has `neighbours`."""
    originals = listed_letters(alphabet)
    letters = to_alphabet(originals)
    if neighbours:
        check_rule_size(letters, neighbours)
    as_given = dict(zip(letters, originals, strict=True))
    entries, remarks = python_formula(key, formula, as_given, parameters, neighbours)
    automaton = filled(template, entries, letters, assume, rationalize)
    return with_origin(automaton, Origin(remarks=tuple(remarks)))


def restricted(automaton: _Automaton, assumed: Sequence[Assumption]) -> _Automaton:
    """The PCA under these assumptions.

    Every PCA from outside passes here, and its region is checked: at once, or with very many
    parameters when it is first computed with.
    """
    narrower = copy_with(automaton, _assumed=tuple(assumed))
    if assumed or len(narrower.parameters) <= _MAX_PARAMETERS_TO_CHECK_AT_ONCE:
        _ = narrower.region
    return narrower


def once_per_kernel(
    compute: Callable[Concatenate[_Automaton, _Arguments], _Result],
) -> Callable[Concatenate[_Automaton, _Arguments], _Result]:
    """Keep the result on the kernel or rule, which cannot change, for as long as that lives."""

    @wraps(compute)
    def remembered(
        automaton: _Automaton, /, *arguments: _Arguments.args, **named: _Arguments.kwargs
    ) -> _Result:
        known: dict[object, _Result] = vars(automaton).setdefault("_known", {})
        if (key := (compute, arguments, *named.items())) not in known:
            known[key] = compute(automaton, *arguments, **named)
        return known[key]

    return remembered
