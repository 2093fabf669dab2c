"""Read one cell of a table or a file as a letter or as an exact value, and write it back."""

import csv
import io
import re
from collections.abc import Collection, Iterable
from functools import lru_cache

from sympy import Expr, Integer

from revpca.errors import InputError, excerpt, located
from revpca.kernels.entries import Entry, irrational, to_letter
from revpca.kernels.rounding import Number, printed_digits
from revpca.notation.parser import parse
from revpca.notation.printing import format_expression

TRUTH_VALUES = {"false": 0, "true": 1}
_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_NO_VALUE = re.compile(r"nan|inf|infinity|n/a|null|none", re.IGNORECASE)
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE = re.compile(
    rf"\d+-{_MONTH}(-\d+)?|{_MONTH}-\d+|\d+([-/.])\d+\4\d{{4}}|\d{{4}}-\d+-\d+", re.I
)


class Unknown(str):
    """A cell whose content cannot be had. Its text is the cause, an error once the cell is read."""


def _check_known(value: object, place: str) -> None:
    if isinstance(value, Unknown):
        raise InputError(f"{place}: {value}")


@lru_cache(maxsize=4096)
def _number(text: str) -> Number:
    if _NO_VALUE.fullmatch(text):
        raise InputError(f"'{text}' marks a missing value; leave it empty to infer it")
    if _DATE.fullmatch(text):
        raise InputError(f"'{text}' looks like a fraction that a spreadsheet made a date")
    text = text if "CRootOf" in text else _DECIMAL_COMMA.sub(".", text)
    return Number(parse(text), printed_digits(text))


def read_number(value: object, place: str) -> Number:
    """Its value is None if the cell is left empty, to be inferred."""
    _check_known(value, place)
    if value is None or (isinstance(value, str) and not value.strip()):
        return Number(None)
    if not isinstance(value, str | int):
        raise InputError(f"{place}: {excerpt(value)} is not a number or an expression")
    with located(place):
        return _number(str(int(value) if isinstance(value, bool) else value).strip())


def read_entry(letters: Iterable[str], value: object, place: str) -> Entry:
    number = read_number(value, place)
    return Entry(tuple(letters), number.value, place, number.printed)


def with_truth_values(entries: list[Entry], listed: Collection[str] = ()) -> list[Entry]:
    """TRUE and FALSE as 1 and 0. Such a name is a parameter if it is listed or is in a formula."""
    values = irrational(entry.value for entry in entries)
    in_formulas = {
        symbol for value in values if not value.is_Symbol for symbol in value.free_symbols
    }
    truths = {
        symbol: Integer(TRUTH_VALUES[symbol.name.lower()])
        for symbol in values - in_formulas
        if symbol.is_Symbol and symbol.name.lower() in TRUTH_VALUES and symbol.name not in listed
    }
    if not truths:
        return entries
    return [entry._replace(value=truths.get(entry.value, entry.value)) for entry in entries]


def write_value(value: Expr) -> str:
    text = format_expression(value)
    return f"({text})" if _NO_VALUE.fullmatch(text) else text


def read_letter(value: object, place: str) -> str:
    _check_known(value, place)
    if not isinstance(value, str | int) or not (letter := to_letter(value)):
        raise InputError(f"{place}: a letter is missing, or is not a word or a whole number")
    return str(int(value)) if isinstance(value, bool) else letter


def split_letters(text: str) -> list[str]:
    """Letters separated by commas; one that holds a comma goes in double quotes."""
    try:
        return [to_letter(letter) for letter in next(csv.reader([text], skipinitialspace=True))]
    except csv.Error:
        raise InputError(f"cannot read the letters '{excerpt(text)}'") from None


def join_letters(letters: Iterable[str]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(letters)
    return line.getvalue()
