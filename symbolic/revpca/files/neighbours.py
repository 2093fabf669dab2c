"""The key `neighbours`, which makes a file of any format that of a rule."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from revpca.errors import InputError, excerpt, located
from revpca.files.contents import RULE_VERSION
from revpca.kernels.cells import split_letters
from revpca.rules.neighbours import to_neighbours

NEIGHBOUR_KEYS = ("neighbours", "neighbors")
PASSED_OVER = (
    "The file's `neighbours` are passed over, and it is read as a kernel T(a,b,c;d); a rule has "
    "format version 3, and each of its entries has a letter for each neighbour."
)


def stated_neighbours(document: Mapping[str, Any], at: Callable[[str], str]) -> tuple[str, object]:
    """The place and the value of the key `neighbours`, in either spelling. None if it is absent."""
    keys = [key for key in NEIGHBOUR_KEYS if document.get(key) is not None]
    if len(keys) > 1:
        raise InputError(f"{at(keys[1])}: give neighbours or neighbors, not both")
    return (at(keys[0]), document[keys[0]]) if keys else ("", None)


def read_neighbours(place: str, stated: object) -> tuple[str, ...] | None:
    if stated is None:
        return None
    with located(place):
        if not isinstance(stated, list | str):
            raise InputError('the neighbours must be a list of names, such as ["l", "x", "r"]')
        return to_neighbours(stated)


def is_only_a_comment(stated: object, version: int | None, columns: Collection[str]) -> bool:
    """Whether `neighbours` in a JSON or CSV file is no part of the definition.

    Versions 1 and 2 passed over comments and unknown keys, and their files must still open. So the
    key makes a rule of a table with the columns a and c only if its names fit those columns.
    """
    own = {"a", "b", "c"} & {column.lower() for column in columns}
    if stated is None or version == RULE_VERSION or not own >= {"a", "c"}:
        return False
    try:
        names = read_neighbours("", stated) or ()
    except InputError:
        return True
    fit = len(names) == len(own) or own <= {name.lower() for name in names}
    return version is not None or not fit


def neighbourhood(key: str, neighbours: Sequence[str], place: str) -> list[str]:
    """The letters in the key of a row: "1,1,0", "1 1 0", or "110" if each is one character."""
    letters = split_letters(key) if "," in key else key.split()
    if len(letters) == 1 and len(letters[0]) == len(neighbours):
        letters = list(letters[0])
    if len(letters) != len(neighbours) or not all(letters):
        raise InputError(
            f"{place}: the key '{excerpt(key)}' must have a letter for each of "
            f"{', '.join(neighbours)}"
        )
    return letters
