"""Check the entries that a file or a mapping gives: complete each row, and verify its sum."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import islice, product
from numbers import Integral
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from revpca.errors import InputError, LimitError, excerpt, full_text, located
from revpca.exact.arithmetic import Element, rational, total
from revpca.exact.field import Field, is_zero, size
from revpca.exact.sparse_sums import vary_and_sum_to_one
from revpca.kernels.rounding import DOUBLE, FloatType, Number, suggestion, unrounded
from revpca.notation.printing import format_expression

KERNEL_PARENTS: tuple[str, ...] = ("a", "b", "c")
MAX_LETTERS = 24
MAX_LETTER_LENGTH = 40
MAX_NEIGHBOURHOODS = 1024
WHY_RULES_ARE_LIMITED = (
    "even the smallest proof of ergodicity has an inequality for each pair of neighbourhoods"
)
_MAX_TERMS_TO_TIDY = 12
_MANY_PARAMETERS = 60
_DECORATED_NUMBER = re.compile(r"-?[0-9]{1,9}(\.0+|(\.[0-9]+)?[eE]\+0?[0-9])|[０-９]{1,9}")


class Entry(NamedTuple):
    """T(a,b,c;d) = value, given at `place` (such as "line 7"). No value means: infer it."""

    letters: tuple[str, ...]
    value: Expr | None
    place: str = ""
    printed: Decimal | None = None  # Its digits, if it was given as a decimal.
    stored_as: FloatType = DOUBLE

    @property
    def number(self) -> Number:
        return Number(self.value, self.printed, self.stored_as)

    def fail(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}" if self.place else cause)


class Assembled(NamedTuple):
    """All the entries in lexicographic order. `as_typed`: it has decimals, none mended."""

    alphabet: tuple[str, ...]
    values: tuple[Expr, ...]
    as_typed: bool


def irrational(values: Iterable[Expr | None]) -> set[Expr]:
    """The different values that are no fractions. Hashing all of a large kernel would be slow."""
    return {value for value in values if value is not None and not value.is_Rational}


def symbols_in(entries: Iterable[Entry]) -> set[Symbol]:
    return {
        symbol for value in irrational(x.value for x in entries) for symbol in value.free_symbols
    }


def entry_name(letters: Sequence[str]) -> str:
    """Such as T(a,b,c;d): the letters of the parents, and then the new one."""
    *parents, new = (excerpt(letter, 20) for letter in letters)
    return f"T({','.join(parents)};{new})"


def row_name(parents: Sequence[str]) -> str:
    """Such as T(a,b,c;.)."""
    return entry_name([*parents, "."])


def to_letter(value: object) -> str:
    """A letter as text. Whole numbers lose what spreadsheets add: 1.0 and 1.00E+00 are 1."""
    text = unicodedata.normalize("NFC", full_text(value)).strip()
    if _DECORATED_NUMBER.fullmatch(text) and (number := Decimal(text)) == int(number):
        return str(int(number))
    return text


def listed_letters(letters: Iterable[object] | int) -> list[object]:
    """The letters as the caller has them. A whole number n stands for 0, ..., n-1."""
    if isinstance(letters, Integral):
        letters = range(int(letters))
    if not isinstance(letters, Iterable):
        raise InputError(f"the alphabet must be letters or their number, not {excerpt(letters)}")
    return list(islice(letters, MAX_LETTERS + 1))


def to_alphabet(letters: Iterable[object] | int) -> tuple[str, ...]:
    alphabet = tuple(map(to_letter, listed_letters(letters)))
    if len(alphabet) > MAX_LETTERS:
        raise LimitError(f"the alphabet has more than {MAX_LETTERS} letters")
    if len(alphabet) < 2:
        raise InputError("the alphabet must have at least 2 letters")
    for letter in alphabet:
        if not (letter.isprintable() and 0 < len(letter) <= MAX_LETTER_LENGTH):
            raise InputError(
                f"the letter '{excerpt(letter)}' must be 1 to {MAX_LETTER_LENGTH} "
                "printable characters"
            )
        if alphabet.count(letter) > 1:
            raise InputError(f"the alphabet has the letter '{letter}' twice")
    return alphabet


def check_rule_size(alphabet: Sequence[object], neighbours: Sequence[str]) -> None:
    """Refuse a rule that is too large, before any of its entries is computed."""
    if (count := len(alphabet) ** len(neighbours)) > MAX_NEIGHBOURHOODS:
        raise LimitError(
            f"{len(alphabet)} letters on {len(neighbours)} neighbours make {count} neighbourhoods; "
            f"a rule has at most {MAX_NEIGHBOURHOODS}, because {WHY_RULES_ARE_LIMITED}"
        )


def natural_order(letters: Iterable[str]) -> list[str]:
    """Whole numbers by value; other letters in the order in which they first appear."""
    distinct = list(dict.fromkeys(letters))
    if all(re.fullmatch(r"[-+]?[0-9]{1,18}", letter) for letter in distinct):
        distinct.sort(key=int)
    return distinct


def infer_alphabet(entries: Sequence[Entry]) -> tuple[str, ...]:
    # A true letter occurs in every slot of the neighbourhood, so one that does not is a typo.
    slots = [{entry.letters[i] for entry in entries} for i in range(len(entries[0].letters) - 1)]
    letters = natural_order(letter for entry in entries for letter in entry.letters)
    common = [letter for letter in letters if sum(letter in slot for slot in slots) >= 2]
    return to_alphabet(common if len(common) >= 2 else letters)


def _collect(entries: Sequence[Entry], alphabet: Sequence[str]) -> dict[tuple[str, ...], Entry]:
    found: dict[tuple[str, ...], Entry] = {}
    for entry in entries:
        for letter in entry.letters:
            if letter not in alphabet:
                known = excerpt(", ".join(alphabet))
                raise entry.fail(f"the letter '{excerpt(letter)}' is not in the alphabet ({known})")
        earlier = found.get(entry.letters)
        if earlier is None or earlier.value is None:
            found[entry.letters] = entry
        elif entry.value is not None and not is_zero(earlier.value - entry.value):
            where = f" at {earlier.place}" if earlier.place else ""
            raise entry.fail(
                f"{entry_name(entry.letters)} = {excerpt(entry.value)} conflicts with "
                f"{excerpt(earlier.value)}{where}"
            )
    return found


def has_parameter_under_root(value: Expr) -> bool:
    """An absolute value counts, as the root of a square."""
    if value.is_Atom:
        return False
    roots = [x for x in value.atoms(sympy.Pow) if x.exp.is_Rational and x.exp.q > 1]
    return any(x.free_symbols for x in [*roots, *value.atoms(sympy.Abs)])


def _tidied(value: Expr, element: Element, field: Field) -> Expr:
    small = not value.is_Rational and size(element) <= _MAX_TERMS_TO_TIDY
    return field.expression(element) if small else value


def _checked_value(entry: Entry, field: Field) -> Expr:
    with located(entry.place):
        element = field(entry.value)
        if field.sign(element) == -1:
            raise InputError(f"{entry_name(entry.letters)} = {excerpt(entry.value)} is negative")
        return _tidied(entry.value, element, field)


def _shown_sum(mass: Expr) -> str:
    if not (mass.is_Rational and mass.q > 1 and abs(mass) < 10**99):
        return excerpt(format_expression(mass))
    if abs(mass - 1) < sympy.Rational(1, 10**9):
        return f"1 {'+' if mass > 1 else '-'} {abs(mass - 1).evalf(2)!s}"
    return f"{excerpt(mass)} = {float(mass):.12g}"


def _complete_row(row: Sequence[Entry]) -> list[Expr]:
    """Check one distribution T(a,b,c;.), and infer the entry that is left out, if one is."""
    plain = [x.value for x in row if x.value is not None and x.value.is_Rational and x.value.p >= 0]
    if len(plain) == len(row) and total(rational(x.p, x.q) for x in plain) == 1:
        return plain  # The commonest row needs no field.
    first = next((entry for entry in row if entry.place), row[0])
    name = row_name(first.letters[:-1])
    missing = [entry for entry in row if entry.value is None]
    if len(missing) > 1:
        listed = excerpt(", ".join(entry.letters[-1] for entry in missing))
        raise first.fail(f"{name} is missing d = {listed}; only one entry per row can be inferred")
    for entry in row:
        if entry.value is not None and has_parameter_under_root(entry.value):
            raise entry.fail(f"{excerpt(entry.value)} has a parameter under a root")
    given = [entry.value for entry in row if entry.value is not None]
    rest = 1 - sympy.Add(*given)
    with located(first.place):
        many = len({s for value in given for s in value.free_symbols}) > _MANY_PARAMETERS
        if many and not missing and vary_and_sum_to_one(given):
            return given
        field = Field.of(given)
    values = [_checked_value(entry, field) for entry in row if entry.value is not None]
    with located(first.place):
        shortfall = field(rest)
        if missing and field.sign(shortfall) == -1:
            raise InputError(f"{name} already sums to {_shown_sum(1 - rest)}, more than 1")
        if missing:
            values.insert(row.index(missing[0]), _tidied(rest, shortfall, field))
        elif shortfall:
            mass, hint = field.expression(1 - shortfall), suggestion([x.number for x in row])
            raise InputError(f"the row {name} sums to {_shown_sum(mass)}, not 1{hint}")
    return values


def assemble(
    entries: Sequence[Entry],
    letters: Iterable[object] | int | None,
    rationalize: bool = False,
    parents: int = 3,
) -> Assembled:
    if not entries:
        raise InputError("there are no entries")
    alphabet = infer_alphabet(entries) if letters is None else to_alphabet(letters)
    found = _collect(entries, alphabet)
    rows = []
    previous = entries[0]
    for abc in product(alphabet, repeat=parents):
        row = [found.get((*abc, d)) or Entry((*abc, d), None) for d in alphabet]
        present = [entry for entry in row if entry.letters in found]
        if not present:
            near = f" (expected near {previous.place})" if previous.place else ""
            raise InputError(f"the row {row_name(abc)} is missing{near}")
        previous = present[-1]
        rows.append(row)
    as_typed = any(entry.printed for entry in entries)
    if as_typed and (mended := unrounded([[x.number for x in row] for row in rows], rationalize)):
        as_typed = False
        rows = [
            [entry._replace(value=value) for entry, value in zip(row, values, strict=True)]
            for row, values in zip(rows, mended, strict=True)
        ]
    checked: dict[tuple[Expr | None, ...], list[Expr]] = {}  # A formula repeats its rows.
    values = []
    for row in rows:
        if (given := tuple(entry.value for entry in row)) not in checked:
            checked[given] = _complete_row(row)
        values += checked[given]
    return Assembled(alphabet, tuple(values), as_typed)
