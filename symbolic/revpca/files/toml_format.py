"""Read and write kernels and rules as TOML: a formula or a line per row, and named parameters."""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from revpca.errors import InputError, LimitError, excerpt
from revpca.files.contents import (
    Contents,
    check_declared,
    read_alphabet,
    read_assume,
    read_parameters,
    read_version,
    version_needed,
    written_assumptions,
)
from revpca.files.formulas import FORMULA_KEYS, read_formula
from revpca.files.neighbours import (
    NEIGHBOUR_KEYS,
    neighbourhood,
    read_neighbours,
    stated_neighbours,
)
from revpca.files.text import straightened
from revpca.kernels.automaton import Automaton, named_symbols
from revpca.kernels.cells import join_letters, read_entry, read_letter, split_letters, write_value
from revpca.kernels.entries import Entry, natural_order, to_alphabet, to_letter
from revpca.kernels.tables import ANY_B, expanded
from revpca.notation.operations import MAX_DIGITS
from revpca.rules.rule import Rule

_TOO_LONG = 10**MAX_DIGITS
_KEYS = (
    "version",
    "name",
    "alphabet",
    "neighbours",
    "parameters",
    "assume",
    *FORMULA_KEYS,
    "kernel",
)


class Places:
    """tomllib keeps no positions, so keys are looked up in the text."""

    def __init__(self, text: str) -> None:
        self.lines: dict[tuple[str, str], str] = {}
        table = ""
        for number, line in enumerate(straightened(text).split("\n"), 1):
            if heading := re.fullmatch(r"\s*\[\s*([^\W\d]\w*)\s*\]\s*(#.*)?", line):
                table = heading[1].lower()
                if table == "probability":
                    self.lines.setdefault(("", table), f"line {number}")
            elif match := re.match(r"""\s*("(?:[^"\\]|\\.)*"|'[^']*'|[\w-]+)\s*=""", line):
                with suppress(tomllib.TOMLDecodeError):
                    [key] = tomllib.loads(f"{match[1]} = 0")
                    self.lines.setdefault((table, to_letter(key)), f"line {number}")
        self._first = {key: place for (_, key), place in reversed(self.lines.items())}

    def of(self, key: str) -> str:
        """Where the key first stands, under any heading."""
        return self._first.get(to_letter(key), f"key '{excerpt(key)}'")


def _check_numbers(node: object) -> None:
    """In hexadecimal, a number of any length gets past tomllib."""
    if isinstance(node, int) and abs(node) >= _TOO_LONG:
        raise LimitError(f"a number has more than {MAX_DIGITS} digits")
    if isinstance(node, dict | list):
        for part in node.values() if isinstance(node, dict) else node:
            _check_numbers(part)


def load(text: str) -> dict[str, Any]:
    """The document, with its keys in lower case and its floats as the text that was typed."""

    def exact(number: str) -> object:
        return float(number) if number[-3:] in ("inf", "nan") else number.replace("_", "")

    try:
        try:
            document = tomllib.loads(text, parse_float=exact)
        except tomllib.TOMLDecodeError:
            document = tomllib.loads(straightened(text), parse_float=exact)
        _check_numbers(document)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f'not valid TOML: {excerpt(error, 120)}; keys and formulas go in quotes, as "1/3"'
        ) from None
    except ValueError:  # Python's own cap on digits, or ours.
        raise LimitError(f"a number has more than {MAX_DIGITS} digits") from None
    except RecursionError:
        raise LimitError("the TOML is nested too deeply") from None
    return {key.lower(): value for key, value in document.items()}


def _neighbourhoods(keys: Iterable[str], at: Places) -> dict[str, list[str]]:
    """Keys that all have two letters leave out b."""
    found = {key: split_letters(key) if "," in key else key.split() for key in keys}
    if all(len(letters) == 2 and all(letters) for letters in found.values()):
        return {key: [a, ANY_B, c] for key, (a, c) in found.items()}
    for key, letters in found.items():
        if len(letters) != 3 or not all(letters):
            raise InputError(
                f"{at.of(key)}: the key '{excerpt(key)}' must be three letters, as \"0,1,0\"; "
                "the rows of a rule need the key `neighbours`"
            )
    return found


def _row(abc: list[str], row: object, alphabet: tuple[str, ...], place: str) -> list[Entry]:
    if isinstance(row, dict) and row:
        return [read_entry((*abc, read_letter(d, place)), value, place) for d, value in row.items()]
    if not isinstance(row, list) or len(row) not in (len(alphabet), len(alphabet) - 1):
        raise InputError(
            f"{place}: a row is a list of {len(alphabet)} values, or a table by letter"
        )
    return [read_entry((*abc, d), value, place) for d, value in zip(alphabet, row, strict=False)]


def _check_keys(document: Mapping[str, Any], at: Places) -> None:
    for key in document:
        if key not in (*_KEYS, *NEIGHBOUR_KEYS):
            raise InputError(f"{at.of(key)}: '{excerpt(key)}' is not one of {', '.join(_KEYS)}")
    if "weight" in document and "kernel" in document:
        raise InputError(f"{at.of('weight')}: give a weight or a [kernel] table, not both")
    if "probability" in document and (other := document.keys() & {"weight", "kernel"}):
        rival = "a weight" if "weight" in other else "a [kernel] table"
        raise InputError(f"{at.of('probability')}: give a probability or {rival}, not both")
    # In TOML, a key below a table's heading belongs to that table.
    is_defined = bool(document.keys() & {"kernel", *FORMULA_KEYS})
    for table in ("kernel", "probability", "parameters"):
        inside = document.get(table)
        for key in (*FORMULA_KEYS, *NEIGHBOUR_KEYS, "assume") if isinstance(inside, dict) else ():
            if key not in document[table] or key in document:
                continue
            value = document[table][key]
            # Such a name may also be that of a parameter, with its default value.
            is_default = table == "parameters" and not (
                (key in FORMULA_KEYS and not is_defined)
                or isinstance(value, list)
                or re.search("[<>,]|!=" if key in NEIGHBOUR_KEYS else "[<>]|!=", str(value))
            )
            if not is_default:
                raise InputError(f"{at.of(key)}: {key} must come above the [{table}] heading")


def parse(text: str) -> Contents:
    document, at = load(text), Places(text)
    read_version(document.get("version", 1))
    _check_keys(document, at)
    neighbours = read_neighbours(*stated_neighbours(document, at.of))
    if document.keys() & set(FORMULA_KEYS):
        return read_formula(document, neighbours, at.of)
    rows = document.get("kernel")
    if not isinstance(rows, dict) or not rows:
        raise InputError(
            "expected a weight, or a probability, or a [kernel] table with rows such as "
            '"0,1,0" = ["1/3", "2/3"]'
        )
    if neighbours:
        keys = {key: neighbourhood(key, neighbours, at.of(key)) for key in rows}
    else:
        keys = _neighbourhoods(rows, at)
    in_keys = (x for abc in keys.values() for x in abc if x not in ("*", ANY_B))
    alphabet = to_alphabet(read_alphabet(document.get("alphabet")) or natural_order(in_keys))
    entries = [x for key, abc in keys.items() for x in _row(abc, rows[key], alphabet, at.of(key))]
    declared = read_parameters(document.get("parameters", []), at.of)
    if "parameters" in document:
        check_declared(entries, declared)
    assume = read_assume(document.get("assume", []), at.of("assume"))
    name = str(document.get("name", ""))
    entries = expanded(entries, alphabet, neighbours)
    return Contents(entries, alphabet, name, declared, assume, neighbours=neighbours)


def render(kernel: Automaton) -> str:
    def quote(value: object) -> str:
        return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")

    assume = written_assumptions(kernel)
    lines = [f"version = {version_needed(kernel, assume)}"]
    if kernel.name:
        lines.append(f"name = {quote(kernel.name)}")
    lines.append(f"alphabet = {quote(kernel.alphabet)}")
    if isinstance(kernel, Rule):
        lines.append(f"neighbours = {quote(kernel.neighbours)}")
    if names := sorted({symbol.name for symbol in named_symbols(kernel)}):
        lines.append(f"parameters = {quote(names)}")
    if assume:
        lines.append(f"assume = {quote(assume)}")
    lines += ["", "[kernel]"]
    for abc, row in kernel.rows():
        lines.append(f"{quote(join_letters(abc))} = {quote([write_value(value) for value in row])}")
    return "\n".join(lines) + "\n"
