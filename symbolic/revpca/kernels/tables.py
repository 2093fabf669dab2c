"""A kernel as a table of text: long (a,b,c,d,T) or wide (a,b,c and a column per letter d).

CSV, workbooks and data frames all come here. With no column b, the kernel has memory one. The
table of a rule has a column for each neighbour in place of a, b and c.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import TypeAlias

from revpca.errors import InputError, excerpt
from revpca.kernels.cells import TRUTH_VALUES, read_entry, read_letter
from revpca.kernels.entries import (
    KERNEL_PARENTS,
    Entry,
    check_rule_size,
    natural_order,
    to_alphabet,
    to_letter,
)

# Its place, such as "line 7", and its cells.
Line: TypeAlias = tuple[str, Sequence[str]]

ANY_B = ""  # No letter is empty.
_FULL_WIDTH = str.maketrans("（）＝", "()=")
_NEIGHBOURS = r"a\s*,\s*(?:b\s*,\s*)?c"
_NAMES_OF_SIDES = ({"left", "right"}, {"l", "r"}, {"west", "east"})
_VALUE_HEADERS = ("t", "t(a,b,c;d)", "t(a,b,c,d)", "probability", "prob", "value")
# These name the values only where none of the above does.
_OTHER_VALUE_HEADERS = ("p", "p(d)", "p(d|a,b,c)", "p(d|a,c)", "t(a,c;d)", "t(a,c,d)")
_LETTER_HEADER = re.compile(
    rf"d\s*=\s*(.+)|T\s*\(\s*{_NEIGHBOURS}\s*[;,]\s*(?:d\s*=\s*)?(.+?)\s*\)"
    rf"|(?:T|P|Pr|Prob)\s*[(\[]\s*d\s*=\s*(.+?)\s*(?:\|\s*{_NEIGHBOURS}\s*)?[)\]]"
    r"|P\.d\.(\w+)\.",  # What R makes of P(d=1).
    re.I,
)


def has_slots(cells: Iterable[str], slots: Iterable[str]) -> bool:
    """Whether a header has a column for each of these cells, in upper or lower case."""
    return {slot.lower() for slot in slots} <= {cell.lower() for cell in cells}


def no_header(neighbours: Sequence[str] | None, text: str = "") -> str:
    """The cause of the error for a table with no header. `text` is what stands at its top."""
    cells = ",".join(neighbours or KERNEL_PARENTS)
    cause = f"found no header; expected {cells},d,T, or {cells} and a column per d"
    words = set(re.findall(r"\w+", text.lower()))
    if neighbours is None and any(sides <= words for sides in _NAMES_OF_SIDES):
        return (
            f"{cause}. There b lies two steps back; for an ordinary rule on left, centre and "
            "right, name its `neighbours`, in CSV with a first line such as "
            "'# neighbours: left,centre,right'"
        )
    return cause


def _in_kernel_terms(header: str, neighbours: Sequence[str] | None) -> str:
    """A rule's heading such as P(d=1|l,x,r), as a kernel's table would have it."""
    if neighbours is None:
        return header
    listed = r"\s*,\s*".join(map(re.escape, neighbours))
    return re.sub(rf"\b{listed}\b", "a,b,c", header, flags=re.I)


def holds_values(header: str) -> bool:
    return header.lower().replace(" ", "") in (*_VALUE_HEADERS, *_OTHER_VALUE_HEADERS)


def names_a_letter(header: str) -> bool:
    """As d=1 and P(d=1) do."""
    return bool(_LETTER_HEADER.fullmatch(header.translate(_FULL_WIDTH)))


class _Columns:
    """Where the header puts the letters and the values. `used` are the first parent's letters."""

    def __init__(
        self,
        header: Sequence[str],
        place: str,
        used: Sequence[str],
        neighbours: Sequence[str] | None,
        last: str | None,
    ) -> None:
        self.header, self.place = header, place
        self.parents = parents = [name.lower() for name in neighbours or KERNEL_PARENTS]
        headings = [_in_kernel_terms(cell, neighbours) for cell in header]
        lowered = [cell.lower() for cell in header]
        bare = ["" if x.lower() in parents else x.lower().replace(" ", "") for x in headings]
        values = [i for i, x in enumerate(bare) if x in _VALUE_HEADERS] or [
            i for i, x in enumerate(bare) if x in _OTHER_VALUE_HEADERS and header[i] not in used
        ]
        long = "d" in lowered and bool(values)
        slots = [*parents, "d"] if long else parents
        self.letters = [lowered.index(slot) if slot in lowered else None for slot in slots]
        others = {i: cell for i, cell in enumerate(header) if cell and i not in self.letters}
        self.values: dict[int, tuple[str, ...]]
        if long:
            if len(values) > 1 or any(lowered.count(slot) > 1 for slot in slots):
                raise InputError(f"{place}: a column of the header appears twice")
            self.values = {values[0]: ()}
        elif [bare[i] for i in others] == ["probability"] and last and "probability" not in used:
            self.values = {values[0]: (last,)}  # As the key of that name in other formats.
        else:
            marked = {
                i: _LETTER_HEADER.fullmatch(headings[i].translate(_FULL_WIDTH)) for i in others
            }
            named = {i: match[match.lastindex or 0] for i, match in marked.items() if match}
            self.values = {i: (read_letter(x, place),) for i, x in (named or others).items()}
            if not self.values or (len(others) == 1 and ("d" in lowered or values)):
                raise InputError(
                    f"{place}: the header needs both d and T, or a column per letter d"
                )
        self.ignored = [cell for i, cell in others.items() if i not in self.values]

    def entries(self, place: str, cells: Sequence[str]) -> Iterator[Entry]:
        if extra := [cell for cell in cells[len(self.header) :] if cell]:
            raise InputError(
                f"{place}: '{excerpt(extra[0])}' is past the last column; "
                "put a value that holds the separator in double quotes"
            )
        cells = [*cells, *[""] * (len(self.header) - len(cells))]
        letters = [
            ANY_B if i is None else read_letter(cells[i], f"{place}, column {self.header[i]}")
            for i in self.letters
        ]
        for i, d in self.values.items():
            yield read_entry((*letters, *d), cells[i], place)

    def check_letters(self, letters: set[str], digits: Mapping[str, str]) -> None:
        """A column that is no letter is the header's fault, not that of the first line below."""
        cells = ",".join(self.parents)
        for i, d in self.values.items():
            if d and digits.get(d[0], d[0]) not in letters:
                raise InputError(
                    f"{self.place}: the header's column '{excerpt(self.header[i])}' is no letter "
                    f"of the table; expected {cells},d,T, or {cells} and a column per letter d"
                )

    def check_memory_one(self, entries: Sequence[Entry]) -> None:
        if None in self.letters and len({x.letters for x in entries}) < len(entries):
            values: dict[tuple[str, ...], object] = {}
            if any(values.setdefault(x.letters, x.value) != x.value for x in entries):
                hint = f"; is '{excerpt(self.ignored[0])}' meant as b?" if self.ignored else ""
                raise InputError(
                    f"{self.place}: the header has no column b, but lines with the same a and c "
                    f"differ{hint}"
                )


def _star_is_a_letter(entries: Sequence[Entry]) -> bool:
    """If it is ever drawn, or if the table is complete with it as one."""
    rows = {entry.letters[:-1] for entry in entries}
    n = len({letter for row in rows for letter in row} - {ANY_B})
    complete = len(rows) >= n ** sum(x != ANY_B for x in entries[0].letters[:-1]) > 1
    return complete or any(entry.letters[-1] == "*" for entry in entries)


def expanded(
    entries: Sequence[Entry],
    alphabet: Sequence[str] | None,
    neighbours: Sequence[str] | None = None,
) -> list[Entry]:
    """With every letter in place of a `*`, and of a b that is left out.

    A row with fewer stars wins. Rows with equally many must agree where they overlap.
    """
    used = dict.fromkeys(letter for entry in entries for letter in entry.letters)
    wild = {ANY_B, "*"} & used.keys()
    if "*" in wild and ("*" in alphabet if alphabet else _star_is_a_letter(entries)):
        wild.remove("*")
    if not wild:
        return list(entries)
    named = natural_order(x for x in used if x not in wild)
    if "*" not in wild:  # A true letter occurs as a and as c, so one that does not is a typo.
        both = {x.letters[0] for x in entries} & {x.letters[2] for x in entries}
        named = [x for x in named if x in both or len(both) < 2]
    letters = to_alphabet(alphabet or named)
    if neighbours:
        check_rule_size(letters, neighbours)
    by_stars = defaultdict(list)
    for entry in entries:
        by_stars[sum(x in wild for x in entry.letters[:-1])].append(entry)
    claimed: dict[tuple[str, ...], int] = {}
    found = []
    for count in sorted(by_stars):
        # Without repeats, so that a long file of stars cannot multiply.
        distinct = {(x.letters, x.value): x for x in by_stars[count][::-1]}
        for entry in dict.fromkeys(distinct[x.letters, x.value] for x in by_stars[count]):
            *row, d = entry.letters
            for abc in product(*(letters if x in wild else [x] for x in row)):
                if claimed.setdefault(abc, count) == count:
                    found.append(entry._replace(letters=(*abc, d)))
            if len(found) > 8 * len(letters) ** len(entry.letters) + len(entries):
                raise entry.fail("too many rows with stars overlap")
    return found


def _truths_as_digits(entries: Sequence[Entry], alphabet: Sequence[str] | None) -> dict[str, str]:
    """TRUE and FALSE are the letters 1 and 0 where other columns, or the alphabet, have those."""
    columns = [{entry.letters[i] for entry in entries} for i in range(len(entries[0].letters))]
    truths = {x for column in columns for x in column if x.lower() in TRUTH_VALUES}
    others = set(alphabet or ()).union(*(column - truths for column in columns)) - {ANY_B, "*"}
    is_mixed = any(column & truths and column & others for column in columns)
    if is_mixed or not others or not others <= {"0", "1"}:
        return {}
    return {x: str(TRUTH_VALUES[x.lower()]) for x in truths}


def _last_of_two(alphabet: Sequence[str] | None, used: Sequence[str]) -> str | None:
    """The letter of which a column `probability` speaks, if there are two in a known order."""
    if alphabet is None and all(re.fullmatch(r"[-+]?[0-9]+", letter) for letter in used):
        alphabet = used
    return alphabet[-1] if alphabet and len(alphabet) == 2 else None


def read_table(
    header: Line,
    lines: Iterable[Line],
    alphabet: Sequence[str] | None,
    neighbours: Sequence[str] | None = None,
) -> list[Entry]:
    """The entries of a table. `neighbours` are those of a rule, and None stands for a kernel."""
    place, names = header
    if not has_slots(names, neighbours or "ac"):
        raise InputError(f"{place}: {no_header(neighbours, ' '.join(names))}")
    body = [(at, cells) for at, cells in lines if any(cells) and cells != names]
    first = [name.lower() for name in names].index((neighbours or "a")[0].lower())
    typed = dict.fromkeys(cells[first] for _, cells in body if len(cells) > first)
    used = natural_order(map(to_letter, typed))
    columns = _Columns(names, place, used, neighbours, _last_of_two(alphabet, used))
    entries = [entry for line in body for entry in columns.entries(*line)]
    digits = _truths_as_digits(entries, alphabet) if entries else {}
    if digits:
        entries = [x._replace(letters=tuple(digits.get(y, y) for y in x.letters)) for x in entries]
    if entries and (alphabet or "*" not in used):
        columns.check_letters({*(alphabet or (x for y in entries for x in y.letters[:-1]))}, digits)
    columns.check_memory_one(entries)
    return expanded(entries, alphabet, neighbours)
