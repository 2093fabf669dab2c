"""The entries of a kernel that is given as a pandas DataFrame or Series."""

from collections.abc import Sequence
from typing import Any

from sympy import Expr

from revpca.errors import InputError, excerpt, full_text
from revpca.kernels.cells import write_value
from revpca.kernels.entries import Entry, to_letter
from revpca.kernels.rounding import float_type
from revpca.kernels.tables import has_slots, holds_values, names_a_letter, read_table

_NAMES_OF_SLOTS = {
    "a": ("a", "left", "west"),
    "b": ("b", "center", "centre", "middle", "south", "past"),
    "c": ("c", "right", "east"),
    "d": ("d", "new", "next", "north"),
}
_SLOTS = {name: slot for slot, names in _NAMES_OF_SLOTS.items() for name in names}


def is_pandas(value: object) -> bool:
    """Without importing it: pandas is no dependency."""
    return hasattr(value, "iloc") and hasattr(value, "index")


def _slot(name: object) -> str | None:
    return _SLOTS.get(str(name).strip().lower())


def _filled(names: Sequence[object], slots: str) -> list[str]:
    """A slot for each level. Position decides only where it agrees with every name."""
    named = [_slot(name) for name in names]
    if len(named) == len(slots) and all(x in (None, y) for x, y in zip(named, slots, strict=True)):
        return list(slots)
    unnamed, free = named.count(None), [slot for slot in slots if slot not in named]
    if len(named) == len(slots) and unnamed == len(free) <= 1:
        return [slot or free[0] for slot in named]
    raise InputError(
        f"cannot tell which cells the index's levels {excerpt(list(names))} are; "
        "name them a, b, c and d with rename_axis"
    )


def _slots_of_index(frame: Any) -> str:
    """The slots that the columns leave to the index. If it is one level short, there is no b."""
    labels = [str(x).strip() for x in frame.columns]
    elsewhere = {_slot(name) for name in frame.columns.names}
    if not any(elsewhere):
        letters = {to_letter(x) for level in frame.index.levels for x in level}
        elsewhere = {x.lower() for x in labels if x not in letters}
        if not any(holds_values(x) and x not in letters for x in labels):
            elsewhere.add("d")
    slots = "".join(slot for slot in "abcd" if slot not in elsewhere)
    return slots if frame.index.nlevels >= len(slots) else slots.replace("b", "")


def _columns_hold_the_letters(frame: Any) -> bool:
    """Columns a and c may also be those of the letters d = a and d = c."""
    if not has_slots(map(str, frame.columns), "ac"):
        return False
    levels = frame.index.levels if frame.index.nlevels > 1 else ()
    return not any(has_slots(map(str, level), "ac") for level in levels)


def _as_table(frame: Any) -> Any:
    """With every letter in a column that is named after its slot, as in a CSV file."""
    if frame.ndim == 1:
        frame = frame.to_frame(frame.name if names_a_letter(str(frame.name)) else "T")
    if _columns_hold_the_letters(frame):
        return frame.reset_index(allow_duplicates=True) if any(frame.index.names) else frame
    if has_slots(map(str, frame.index.names), "ac"):  # Then other levels may be mere labels.
        frame = frame.rename_axis([_slot(name) or name for name in frame.index.names])
    elif frame.index.nlevels > 1:
        frame = frame.rename_axis(_filled(frame.index.names, _slots_of_index(frame)))
    across = [_slot(name) for name in frame.columns.names]
    if all(across) and across != ["d"]:  # It was unstacked along another cell than d.
        frame = frame.rename_axis(columns=across).melt(ignore_index=False, value_name="T")
    return frame.reset_index(allow_duplicates=True)


def _cells(column: Any) -> list[str]:
    # NumPy's own numbers print the digits of their type, and Python's would add noise to them.
    return [
        "" if missing else write_value(x) if isinstance(x, Expr) else full_text(x).strip()
        for x, missing in zip(column.to_numpy(), column.isna(), strict=True)
    ]


def _as_rule_table(frame: Any) -> Any:
    """A rule's cells go by their names alone, whether they are columns or levels of the index."""
    if frame.ndim == 1:
        frame = frame.to_frame(frame.name if frame.name is not None else "T")
    return frame.reset_index(allow_duplicates=True) if any(frame.index.names) else frame


def calls_b_the_centre(frame: Any) -> bool:
    """Whether a level that is read as b has a name that suggests a cell of the previous line."""
    names = [*frame.index.names, *(frame.columns.names if frame.ndim > 1 else ())]
    return any(str(name).strip().lower() in ("center", "centre", "middle") for name in names)


def frame_entries(
    frame: Any, alphabet: Sequence[str] | None, neighbours: Sequence[str] | None = None
) -> list[Entry]:
    """From columns as in a CSV file, or from an index of the letters."""
    table = _as_rule_table(frame) if neighbours else _as_table(frame)
    columns = [column for _, column in table.items()]
    rows = zip(*map(_cells, columns), strict=True)
    lines = ((f"row {i}", list(row)) for i, row in enumerate(rows))
    header = ("the columns", [str(x).strip() for x in table.columns])
    stored_as = float_type(*columns)
    return [
        x._replace(stored_as=stored_as) for x in read_table(header, lines, alphabet, neighbours)
    ]
