"""Remarks on a definition that is valid, but probably says something else than was meant.

Each function gives whole sentences. They stay with the PCA, and open every answer about it.
"""

import re
from collections.abc import Collection, Sequence

from revpca.kernels.entries import KERNEL_PARENTS

HOW_TO_NAME_NEIGHBOURS = (
    'for a rule on cells of the previous line, name them with neighbours = ["l", "x", "r"]'
)
CENTRE_IS_B = (
    "The cell called centre or middle is read as b, the cell's own letter two steps back; for an "
    "ordinary rule on left, centre and right, use Rule with these names as its `neighbours`."
)
_NAMES_A_CELL = re.compile(
    r"l|ll|left|right|cent(er|re)|middle|self|west|east|(x|s|sigma|eta)_(l|r|left|right|i|im1|ip1)",
    re.IGNORECASE,
).fullmatch
# These are common names of true parameters too, so they count only beside one of the above.
_MAY_NAME_A_CELL = ("r", "rr", "x", "m", "c")


def _as_parameters(names: Sequence[str]) -> str:
    if len(names) == 1:
        return f"{names[0]} is read as a parameter, not as a cell"
    return f"{', '.join(names[:-1])} and {names[-1]} are read as parameters, not as cells"


def cell_like_names(parameters: Collection[str], parents: Sequence[str]) -> list[str]:
    """The parameters whose names suggest that they were meant as cells."""
    own = {name.lower() for name in parents}
    found = {name for name in parameters if _NAMES_A_CELL(name)}
    if tuple(parents) != KERNEL_PARENTS:
        found |= {name for name in parameters if name.lower() in own or name in KERNEL_PARENTS}
    if found:
        found |= {name for name in parameters if name.lower() in _MAY_NAME_A_CELL}
    return sorted(found)


def on_parameters(parameters: Collection[str], parents: Sequence[str]) -> list[str]:
    """For parameters that nobody declared, such as l and r."""
    if in_entries := [name for name in parents if name in parameters]:
        return [
            f"In a table's entries, {_as_parameters(in_entries)}; for a formula in the cells, use "
            "`probability` or `weight`."
        ]
    if not (names := cell_like_names(parameters, parents)):
        return []
    if tuple(parents) == KERNEL_PARENTS:
        return [f"{_as_parameters(names)}: the cells are a, b and c; {HOW_TO_NAME_NEIGHBOURS}."]
    return [f"{_as_parameters(names)}: the `neighbours` are {', '.join(parents)}."]


def on_no_parents(key: str, parameters: Sequence[str], parents: Sequence[str]) -> str:
    """For a formula such as (x + y + z)/3, in which no parent occurs."""
    return (
        f"The {key} involves none of {', '.join(parents)}, so {_as_parameters(parameters)}; to "
        "give the cells names of your own, list them under `neighbours`."
    )


def on_uniform_weight(alphabet: Sequence[str]) -> str:
    """For a weight in which d does not occur."""
    advice = (
        f"if it is the chance that the new cell is {alphabet[-1]}, give it as `probability`"
        if len(alphabet) == 2
        else "write [d = ...] for each letter (`probability` is for two letters)"
    )
    return (
        "The weight does not involve d, so the new letter is uniform whatever its parents are; "
        f"{advice}."
    )


def on_cancelled_parents(alphabet: Sequence[str]) -> str:
    """For a weight such as d (a + c + 1), whose rows are all alike once they are normalised."""
    advice = f"; the chance that the new cell is {alphabet[-1]} goes under `probability`"
    return (
        "The parents cancel out when the weights are divided by their sum over d, so the new "
        f"letter does not depend on them{advice if len(alphabet) == 2 else ''}."
    )
