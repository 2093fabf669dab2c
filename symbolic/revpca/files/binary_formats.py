"""Excel workbooks and NumPy arrays. Their libraries are imported only here, and only on demand."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from math import prod
from typing import Any, NamedTuple

from revpca.errors import InputError, LimitError, RevpcaError, excerpt, located
from revpca.files.contents import Contents
from revpca.files.csv_format import MAX_TITLE_LINES, named_neighbours, table_contents, unprotect
from revpca.kernels.cells import Unknown
from revpca.kernels.entries import MAX_LETTERS
from revpca.kernels.sources import array_entries
from revpca.kernels.tables import Line, has_slots, no_header

WORKBOOK, ARRAY = b"PK\x03\x04", b"\x93NUMPY"
MAX_UNPACKED_BYTES = 16 * 2**20
MAX_ROWS = 100_000
MAX_SHEETS = 50
_COLUMNS = 64


def _text(cell: Any, formula: Any) -> str:
    if cell.value is None and formula.data_type == "f" and cell.data_type != "str":
        return Unknown(
            f"the formula in {formula.coordinate} has no saved value; "
            "open and save the workbook in a spreadsheet program"
        )
    if isinstance(cell.value, datetime.date):
        return f"{cell.value:%Y-%m-%d}"
    return "" if cell.value is None else unprotect(str(cell.value).replace("\n", " "))


def _lines(values: Any, formulas: Any) -> Iterator[Line]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # What a sheet says of its own size is often wrong.
    rows = zip(*(sheet.iter_rows(max_col=_COLUMNS) for sheet in (values, formulas)), strict=True)
    for number, (cells, sources) in enumerate(rows, 1):
        place = f"row {number}"
        texts = [_text(x, y) for x, y in zip(cells, sources, strict=True)]
        if number > MAX_ROWS:
            raise LimitError(f"it has more than {MAX_ROWS} rows; save it as CSV")
        while texts and not texts[-1]:
            texts.pop()
        yield place, texts


def _above_and_header(lines: Iterator[Line]) -> tuple[list[tuple[str, str]], Line] | None:
    above: list[tuple[str, str]] = []
    neighbours = None
    for place, cells in lines:
        named = named_neighbours(",".join(cells))
        if not named and (has_slots(cells, "ac") or (neighbours and has_slots(cells, neighbours))):
            return above, (place, cells)
        neighbours = neighbours or named
        above.append((place, ",".join(cells)))
        if len(above) >= MAX_TITLE_LINES:
            break
    return None


class _Table(NamedTuple):
    title: str
    is_visible: bool
    above: list[tuple[str, str]]
    header: Line
    body: Iterator[Line]

    def contents(self) -> Contents:
        with located(f"sheet '{excerpt(self.title)}'"):
            place, names = self.header
            if unknown := [name for name in names if isinstance(name, Unknown)]:
                raise InputError(f"{place}: {unknown[0]}")
            body = (line for line in self.body if not "".join(line[1][:1]).startswith("# "))
            return table_contents(self.above, self.header, body)


def _tables(data: bytes) -> list[_Table]:
    """One for each sheet that has a header."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("this is an archive, not an .xlsx workbook; save the table as CSV")
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise LimitError(
                f"it unpacks to over {MAX_UNPACKED_BYTES // 2**20} MiB; save it as CSV"
            )
    import openpyxl

    books = [
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=x).worksheets[
            :MAX_SHEETS
        ]
        for x in (True, False)
    ]
    tables = []
    for values, formulas in zip(*books, strict=True):
        if found := _above_and_header(lines := _lines(values, formulas)):
            tables.append(_Table(str(values.title), values.sheet_state == "visible", *found, lines))
    if not tables:
        raise InputError(f"on every sheet, {no_header(None)}")
    return tables


def parse_workbook(data: bytes) -> Contents:
    """From the first visible sheet that has a header. A hidden one serves only if none has."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # About styles and extensions.
            tables = _tables(data)
            visible = [table for table in tables if table.is_visible]
            chosen = (visible or tables)[0]
            contents = chosen.contents()
    except (RevpcaError, MemoryError, UserWarning):
        raise
    except Exception as error:  # A damaged part fails in openpyxl with any kind of error.
        raise InputError(f"the workbook is damaged: {excerpt(error)}") from None
    title = excerpt(chosen.title)
    if not visible:
        warnings.warn(
            f"no visible sheet holds a table; the hidden '{title}' was read", stacklevel=2
        )
    elif len(visible) > 1:
        warnings.warn(f"several sheets hold a table; '{title}' was read", stacklevel=2)
    return contents


def parse_array(data: bytes) -> Contents:
    import tokenize

    from numpy.lib import format as npy

    stream = io.BytesIO(data)
    try:
        old = npy.read_magic(stream) == (1, 0)
        shape, _, kind = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
        if kind.kind not in "biufU":
            raise InputError(f"the array holds {excerpt(kind)}; it must hold real numbers or text")
        if prod(shape) > 5 * MAX_LETTERS**4 or (len(shape) > 2 and max(shape) > MAX_LETTERS):
            raise LimitError(f"an array of shape {shape} has more than {MAX_LETTERS} letters")
        if prod(shape) * kind.itemsize > len(data):
            raise ValueError("it is cut short")
        stream.seek(0)
        array = npy.read_array(stream, allow_pickle=False)
    except InputError:
        raise
    except (ValueError, TypeError, SyntaxError, tokenize.TokenError) as error:
        raise InputError(f"the .npy file is damaged: {excerpt(error)}") from None
    return Contents(array_entries(array.astype(int) if kind.kind == "b" else array, None))
