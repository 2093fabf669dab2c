"""Read and write kernels and rules as JSON. Unknown keys are ignored, so output can be piped in."""

import json
import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from revpca.errors import InputError, LimitError, excerpt
from revpca.files.contents import (
    RULE_VERSION,
    Contents,
    read_alphabet,
    read_assume,
    read_version,
    tolerated,
    version_needed,
    written_assumptions,
)
from revpca.files.formulas import FORMULA_KEYS, read_formula
from revpca.files.neighbours import (
    PASSED_OVER,
    is_only_a_comment,
    read_neighbours,
    stated_neighbours,
)
from revpca.files.text import straightened
from revpca.kernels.automaton import Automaton
from revpca.kernels.cells import read_entry, read_letter, write_value
from revpca.kernels.entries import KERNEL_PARENTS, Entry
from revpca.kernels.tables import ANY_B, expanded
from revpca.rules.rule import Rule


class _Object(dict[str, Any]):
    place = ""


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if after.startswith(("//", "/*", "#")):
        return "it cannot hold comments"
    if before.endswith(",") and after.startswith(("}", "]")):
        return f"remove the comma before '{after[0]}'"
    return error.msg


def _load(text: str) -> Any:
    # The decoder finishes objects in the order of their closing braces; that gives their lines.
    newlines = [match.start() for match in re.finditer("\n", text)]
    opened: list[int] = []
    starts: list[int] = []
    for match in re.finditer(r'"(?:[^"\\]++|\\.)*+"?|[{}]', text):
        if match[0] == "{":
            opened.append(match.start())
        elif match[0] == "}" and opened:
            starts.append(opened.pop())
    positions = iter(starts)

    def build(pairs: list[tuple[str, Any]]) -> _Object:
        built = _Object()
        built.place = f"line {bisect(newlines, next(positions)) + 1}"
        for key, value in pairs:
            if built.setdefault(key.strip().lower(), value) != value:
                raise InputError(f"{built.place}: the key '{excerpt(key)}' has two values")
        return built

    try:
        # Numbers stay text, so that 0.1 is read as exactly 1/10.
        return json.loads(
            text, object_pairs_hook=build, parse_float=str, parse_int=str, parse_constant=float
        )
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {_cause(error)}") from None
    except RecursionError:
        raise LimitError("the JSON is nested too deeply") from None


def _place(key: str) -> str:
    return f"key '{excerpt(key)}'"


def _entries(items: Sequence[object], neighbours: Sequence[str] | None) -> list[Entry]:
    parents = neighbours or KERNEL_PARENTS
    cells = [*(name.lower() for name in parents), "d"]
    has_b = any(isinstance(item, _Object) and "b" in item for item in items)
    slots = cells if neighbours or has_b else ["a", "c", "d"]
    entries = []
    for number, item in enumerate(items, 1):
        place = f"{item.place}, entry {number}" if isinstance(item, _Object) else f"entry {number}"
        if not isinstance(item, _Object) or not item.keys() >= {*slots, "t"}:
            has_other_cells = isinstance(item, _Object) and "a" not in item and not neighbours
            hint = '; a rule lists its own cells under "neighbours"' if has_other_cells else ""
            raise InputError(
                f"{place}: an entry needs the keys {', '.join(parents)}, d and T{hint}"
            )
        letters = (read_letter(item[x], place) if x in slots else ANY_B for x in cells)
        entries.append(read_entry(letters, item["t"], place))
    return entries


def parse(text: str) -> Contents:
    try:
        document = _load(text)
    except InputError:
        document = _load(straightened(text))
    if isinstance(document, list):
        document = {"kernel": document}
    if not isinstance(document, dict):
        document = {}
    version = read_version(document["version"]) if "version" in document else None
    place, named = stated_neighbours(document, _place)
    items = document.get("kernel")
    if isinstance(items, list) and items and isinstance(items[0], dict):
        is_comment = is_only_a_comment(named, version, items[0])
    else:
        is_comment = named is not None and "weight" in document and version in (1, 2)
    neighbours = None if is_comment else read_neighbours(place, named)
    remarks = [PASSED_OVER] if is_comment else []
    if document.keys() & set(FORMULA_KEYS) and "kernel" not in document:
        if document.keys() >= set(FORMULA_KEYS) and (neighbours or version == RULE_VERSION):
            raise InputError(f"{_place('probability')}: give a probability or a weight, not both")
        if document.keys() >= set(FORMULA_KEYS):  # Versions 1 and 2 knew only the weight.
            remarks.append("The file has a weight, so its `probability` is passed over.")
        return replace(read_formula(document, neighbours, _place), remarks=remarks)
    if not isinstance(items, list):
        raise InputError('line 1: expected an object whose "kernel" is a list of entries')
    entries = _entries(items, neighbours)
    alphabet, stated = read_alphabet(document.get("alphabet")), document.get("assume") or []
    if neighbours or (version or 1) > 1:
        assume = read_assume(stated, "key 'assume'")
    else:
        listed = stated if isinstance(stated, list) else [stated]
        assume = tolerated([("key 'assume'", str(item)) for item in listed], entries)
    name = str(document.get("name") or "")
    entries = expanded(entries, alphabet, neighbours)
    return Contents(entries, alphabet, name, {}, assume, None, neighbours, remarks)


def kernel_document(kernel: Automaton) -> dict[str, Any]:
    """The kernel or the rule as plain data, in the layout of its JSON file."""
    keys = (*kernel.parents, "d", "T")
    entries = [
        dict(zip(keys, (*letters, write_value(value)), strict=True))
        for letters, value in kernel.items()
    ]
    name = {"name": kernel.name} if kernel.name else {}
    assume = written_assumptions(kernel)
    return {
        "version": version_needed(kernel, assume),
        **name,
        "alphabet": list(kernel.alphabet),
        **({"neighbours": list(kernel.neighbours)} if isinstance(kernel, Rule) else {}),
        **({"assume": assume} if assume else {}),
        "kernel": entries,
    }


def render(kernel: Automaton) -> str:
    document = kernel_document(kernel)
    entries = ",\n  ".join(json.dumps(e, ensure_ascii=False) for e in document.pop("kernel"))
    return f'{json.dumps(document, ensure_ascii=False)[:-1]}, "kernel": [\n  {entries}\n]}}\n'
