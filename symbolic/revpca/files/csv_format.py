"""Read and write kernels and rules as CSV, in the dialects of spreadsheets, NumPy and R."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, product

from revpca.errors import InputError
from revpca.files.contents import (
    Contents,
    read_version,
    tolerated,
    version_needed,
    written_assumptions,
)
from revpca.files.neighbours import PASSED_OVER, is_only_a_comment, read_neighbours
from revpca.kernels.automaton import Automaton
from revpca.kernels.cells import split_letters, write_value
from revpca.kernels.entries import natural_order
from revpca.kernels.tables import Line, has_slots, no_header, read_table
from revpca.notation.grammar import MAX_LENGTH
from revpca.rules.rule import Rule

MAX_TITLE_LINES = 200
_ALPHABET, _ASSUME, _VERSION = "# alphabet:", "# assume:", "# revpca format:"
_APOSTROPHES = "# apostrophes: also inside letters"
_NEIGHBOURS = re.compile(r"""\s*"?#\s*neighbou?rs\s*[:=](.*)""", re.IGNORECASE)
_DELIMITERS = ",;\t| "
# A spreadsheet would run a cell that starts like this. An apostrophe in front makes it text.
_FORMULA_START = ("=", "+", "-", "@", "'", "#")
_PROTECTED = re.compile(r"'[-=+@'#0-9]")
# Quotes do not help inside a letter: a spreadsheet that splits on ; sees none at the cell's start.
_INNER_START = r'(?<=[,;| "])'
_INNER_FORMULA = re.compile(_INNER_START + r"(?=[-=+@'])")
_INNER_APOSTROPHE = re.compile(_INNER_START + r"'(?=[-=+@'])")
_MAX_LINES_IN_A_ROW = 20
_MARKDOWN_RULE = re.compile(r"\s*\|?(\s*:?-{3,}:?\s*\|)+\s*(:?-+:?)?\s*|\s*(\|\s*:?-+:?\s*)+\|\s*")


def unprotect(cell: str) -> str:
    cell = cell.strip()
    return cell[1:] if _PROTECTED.match(cell) else cell


def protect(cell: str) -> str:
    risky = cell.startswith(_FORMULA_START) and not re.fullmatch(r"-[0-9]+", cell)
    return ("'" if risky else "") + _INNER_FORMULA.sub("'", cell)


def _unprotected_inside(cells: Sequence[str]) -> list[str]:
    return [_INNER_APOSTROPHE.sub("", cell) for cell in cells]


def _record(lines: Sequence[str], start: int, delimiter: str) -> tuple[list[str], int]:
    """The cells of the row that starts at this line, and the number of lines that it takes."""
    if lines[start].count('"') % 2:
        following = (line + "\n" for line in lines[start : start + _MAX_LINES_IN_A_ROW])
        reader = csv.reader(following, delimiter=delimiter, skipinitialspace=True, strict=True)
        with suppress(csv.Error):  # Then the quote is a stray one, and the line stands alone.
            return [unprotect(cell.replace("\n", " ")) for cell in next(reader)], reader.line_num
    try:
        row = next(csv.reader([lines[start]], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"line {start + 1}: {error}") from None
    return [unprotect(cell) for cell in row], 1


def named_neighbours(note: str) -> list[str] | None:
    """The names in a line `# neighbours: l,x,r`, however a spreadsheet has separated them."""
    match = _NEIGHBOURS.match(note)
    return re.findall(r"""[^\s,;|"'\[\]]+""", match[1]) if match else None


def _find_header(lines: Sequence[str]) -> tuple[int, list[str], int, str]:
    """The header's first line, its cells, its length in lines, and its separator.

    A comment serves only if no other line does, as in NumPy's `# a,b,c,d,T`.
    """
    top = lines[: MAX_TITLE_LINES + _MAX_LINES_IN_A_ROW]
    plain = ["" if line.startswith("# ") or _NEIGHBOURS.match(line) else line for line in top]
    comments = [line[1:].strip() if re.match(r"#(?!.*:)", line) else "" for line in top]
    neighbours = next(filter(None, map(named_neighbours, top)), None)
    choices = [[*"abc"], [*"ac"]]
    if neighbours and len(neighbours) > 1:
        choices.insert(0, neighbours)
    for candidates, slots in product((plain, comments), choices):
        for number in range(min(len(top), MAX_TITLE_LINES)):
            for delimiter in _DELIMITERS if candidates[number] else "":
                cells, length = _record(candidates, number, delimiter)
                # Between spaces, a title could easily hold a, b and c.
                needed = [*slots, "d", "t"] if delimiter == " " else slots
                if has_slots(cells, needed) and (
                    slots is not choices[-1] or _is_first_row(lines, number, cells, delimiter)
                ):
                    return number, cells, length, delimiter
    first = next((i for i, line in enumerate(plain) if line.strip()), 0)
    for number, line in enumerate(top, 1):
        read_neighbours(f"line {number}", named_neighbours(line))  # Its fault comes first.
    raise InputError(f"line {first + 1}: {no_header(neighbours, ' '.join(plain[: first + 3]))}")


def _is_first_row(lines: Sequence[str], number: int, cells: Sequence[str], delimiter: str) -> bool:
    """A line of data may hold the letters a and c too, but it comes after others like it."""
    above = (i for i in range(number) if lines[i].strip() and not lines[i].startswith("#"))
    return all(sum(map(bool, _record(lines, i, delimiter)[0])) < min(4, len(cells)) for i in above)


def _body(lines: Sequence[str], start: int, delimiter: str) -> Iterator[Line]:
    while start < len(lines):
        length = 1
        if not (lines[start].startswith("# ") or _MARKDOWN_RULE.fullmatch(lines[start][:999])):
            cells, length = _record(lines, start, delimiter)
            yield f"line {start + 1}", cells
        start += length


def table_contents(
    notes: Sequence[tuple[str, str]], header: Line, body: Iterator[Line]
) -> Contents:
    """`notes` are the lines above the header, with their places."""

    def stated(prefix: str) -> list[tuple[str, str]]:
        return [(at, x.removeprefix(prefix).strip()) for at, x in notes if x.startswith(prefix)]

    version = max((read_version(text.rstrip(",;\t")) for _, text in stated(_VERSION)), default=None)
    lists = [(at, names) for at, note in notes if (names := named_neighbours(note)) is not None]
    place, named = lists[0] if lists else ("", None)
    is_comment = is_only_a_comment(named, version, header[1])
    neighbours = None if is_comment else read_neighbours(place, named)
    if neighbours and (others := [at for at, names in lists if names != named]):
        raise InputError(f"{others[0]}: the neighbours differ from those at {place}")
    alphabet = None
    if declared := stated(_ALPHABET):
        alphabet = [unprotect(letter) for letter in split_letters(declared[0][1] or ",") if letter]
    if stated(_APOSTROPHES):
        alphabet = alphabet and _unprotected_inside(alphabet)
        body = ((place, _unprotected_inside(cells)) for place, cells in body)
    entries = read_table(header, body, alphabet, neighbours)
    assume = [(at, text.rstrip(",;\t")) for at, text in stated(_ASSUME)]
    if not neighbours and version in (None, 1):
        assume = tolerated(assume, entries)
    remarks = [PASSED_OVER] if is_comment else []
    return Contents(entries, alphabet, assume=assume, neighbours=neighbours, remarks=remarks)


def parse(text: str) -> Contents:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LENGTH + 1))
    lines = text.split("\n")
    number, header, length, delimiter = _find_header(lines)
    start = number + length
    if lines[number].startswith("#"):
        # NumPy's header is free text, whatever separates the numbers.
        rows = (x for x in islice(lines, start, None) if x.strip() and not x.startswith("#"))
        first = next(rows, "")
        delimiter = next((x for x in (delimiter, *_DELIMITERS) if x in first), delimiter)
    notes = [(f"line {i}", line) for i, line in enumerate(lines[:number], 1)]
    if not any(_NEIGHBOURS.match(line) for _, line in notes):  # It may stand below the header.
        below = enumerate(lines[start : start + MAX_TITLE_LINES], start + 1)
        notes += [(f"line {i}", line) for i, line in below if _NEIGHBOURS.match(line)]
    return table_contents(notes, (f"line {number + 1}", header), _body(lines, start, delimiter))


def csv_line(cells: Iterable[str]) -> str:
    """With quotes around a cell that holds a separator of any locale."""
    quoted = ('"' + x.replace('"', '""') + '"' if re.search('[,;|"]', x) else x for x in cells)
    return ",".join(quoted)


def render(kernel: Automaton) -> str:
    assume = written_assumptions(kernel)
    version = version_needed(kernel, assume)
    protected = {letter: protect(letter) for letter in kernel.alphabet}
    lines = [f"{_VERSION} {version}"] if version > 1 else []
    if isinstance(kernel, Rule):
        lines.append(f"# neighbours: {','.join(kernel.neighbours)}")
    lines += [f"{_ASSUME} {text}" for text in assume]
    if any(map(_INNER_FORMULA.search, kernel.alphabet)):
        lines.append(_APOSTROPHES)
    if tuple(natural_order(kernel.alphabet)) != kernel.alphabet:
        lines.append(f"{_ALPHABET} {csv_line(protected.values())}")
    lines.append(",".join([*kernel.parents, "d", "T"]))
    for letters, value in kernel.items():
        text = write_value(value)
        lines.append(
            csv_line([*(protected[x] for x in letters), f"({text})" if text[0] == "-" else text])
        )
    return "\n".join(lines) + "\n"
