"""The symmetries of the square, acting on the four cells a (west), b (south), c (east), d (north).

An element is named by the order in which the reverse kernel takes (a,b,c;d).
"""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations
from typing import TypeVar

from revpca.errors import InputError, excerpt

Item = TypeVar("Item")
Cell = tuple[int, int]

SLOTS = "abcd"
_WORDS = {
    "id": "abcd",
    "r": "dabc",
    "r2": "cdab",
    "r3": "bcda",
    "h": "adcb",
    "v": "cbad",
    "rv": "dcba",
    "r3v": "badc",
}
D4 = tuple(_WORDS)
_ORDERS = {g: tuple(SLOTS.index(slot) for slot in word) for g, word in _WORDS.items()}
_NAMES = {word: g for g, word in _WORDS.items()}


def element(name: str) -> str:
    """The element that a user means: `R`, `r^2` and `r^-1` are understood."""
    plain = "".join(c for c in str(name).lower() if c not in "^{} ").replace("r-1", "r3")
    if plain not in _WORDS:
        raise InputError(f"'{excerpt(name)}' is not one of the symmetries {', '.join(D4)}")
    return plain


def permute(g: str, items: Sequence[Item]) -> tuple[Item, Item, Item, Item]:
    i, j, k, m = _ORDERS[g]
    return items[i], items[j], items[k], items[m]


def top_slot(g: str) -> str:
    """The slot that g moves to the north: the one that the g-reverse draws at random."""
    return _WORDS[g][3]


def compose(second: str, first: str) -> str:
    """Compose two symmetries of the square.

    Parameters
    ----------
    second, first : str
        Names from `D4`. The symmetry `first` is applied first.

    Returns
    -------
    str
        The name of their composition.

    Examples
    --------
    >>> compose("r", "r"), compose("r", "v")
    ('r2', 'rv')
    """
    return _NAMES["".join(permute(second, _WORDS[first]))]


def inverse(g: str) -> str:
    return next(other for other in D4 if compose(other, g) == "id")


def move(g: str, cell: Cell) -> Cell:
    """Move a cell of the space-time diagram by a symmetry of the square.

    Parameters
    ----------
    g : str
        A name from `D4`. For example, r is a quarter turn anticlockwise, and h reverses time.
    cell : pair of int
        The position x and the time t.

    Returns
    -------
    pair of int
        The image of the cell.

    Examples
    --------
    >>> move("r", (2, 0)), move("h", (1, 3))
    ((0, 2), (1, -3))
    """
    x, t = cell
    _, _, east, north = permute(g, (-x, -t, x, t))
    return east, north


def generate(generators: Iterable[str]) -> tuple[str, ...]:
    """The subgroup generated, in the order of D4."""
    group = {"id", *generators}
    while new := {compose(g, h) for g in group for h in group} - group:
        group |= new
    return tuple(g for g in D4 if g in group)


@cache
def subgroups() -> dict[tuple[str, ...], tuple[str, ...]]:
    """Every subgroup, with a smallest set of generators."""
    # This preference gives the equations in which the literature states each symmetry.
    preferred = ("r3", "r2", "v", "h", "rv", "r3v", "r")
    found: dict[tuple[str, ...], tuple[str, ...]] = {}
    for count in range(len(preferred) + 1):
        for generators in combinations(preferred, count):
            found.setdefault(generate(generators), generators)
    return found
