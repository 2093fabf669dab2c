"""The names of a rule's neighbours, and how many there may be."""

import re
from collections.abc import Iterable
from itertools import islice
from numbers import Integral
from typing import TypeAlias

from revpca.errors import InputError, LimitError, excerpt
from revpca.kernels.entries import WHY_RULES_ARE_LIMITED
from revpca.notation.meaning import ENTRIES
from revpca.notation.tokens import NAME, normalize
from revpca.notation.weight_grammar import FUNCTIONS_OF_LETTERS

Neighbours: TypeAlias = Iterable[str] | str | int

MAX_NEIGHBOURS = 7
_MAX_NAME_LENGTH = 20
_USUAL_NAMES = {2: ("l", "r"), 3: ("l", "x", "r")}
_WORDS_OF_FORMULAS = {
    "and",
    "or",
    "not",
    "mod",
    *ENTRIES.functions,
    *FUNCTIONS_OF_LETTERS,
}


def _check_count(count: int) -> None:
    if count < 2:
        raise InputError("a rule needs at least 2 neighbours; it is free to ignore one of them")
    if count > MAX_NEIGHBOURS:
        raise LimitError(
            f"a rule has at most {MAX_NEIGHBOURS} neighbours, because {WHY_RULES_ARE_LIMITED}"
        )


def to_neighbours(neighbours: Neighbours) -> tuple[str, ...]:
    """Check the names. They may also come as one text, "l, x, r", or as their number."""
    if isinstance(neighbours, Integral):
        _check_count(count := int(neighbours))
        return _USUAL_NAMES.get(count) or tuple(f"x{i}" for i in range(1, count + 1))
    if isinstance(neighbours, str):
        neighbours = neighbours.replace(",", " ").split()
    if not isinstance(neighbours, Iterable):
        raise InputError('the neighbours must be a list of names, such as ["l", "x", "r"]')
    names = tuple(normalize(str(name)) for name in islice(neighbours, MAX_NEIGHBOURS + 1))
    for name in names:
        if not re.fullmatch(NAME, name) or len(name) > _MAX_NAME_LENGTH:
            raise InputError(
                f"'{excerpt(name)}' cannot name a neighbour; list short names from left to right, "
                'such as ["l", "x", "r"]'
            )
        if name.lower() in ("d", "t"):
            raise InputError(
                f"'{name}' cannot name a neighbour, because d is the new cell and T its probability"
            )
        if name.lower() in _WORDS_OF_FORMULAS:
            raise InputError(f"'{name}' cannot name a neighbour, because formulas use that word")
        if [other.lower() for other in names].count(name.lower()) > 1:
            raise InputError(f"two neighbours are called '{name}', in upper or lower case")
    _check_count(len(names))
    return names
