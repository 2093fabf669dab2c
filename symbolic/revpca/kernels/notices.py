"""Sentences that tell users which model they have typed, where they may have meant another."""

from collections.abc import Sequence

from revpca.kernels.automaton import Automaton
from revpca.kernels.kernel import Kernel

_TWO_STEPS_BACK = (
    "This kernel depends on b, which is the cell's own letter two steps back, not the centre cell "
    "of the previous line; for an ordinary rule on left, centre and right, list them under the "
    "key `neighbours`."
)
_SIDES = {
    **dict.fromkeys(("l", "left", "west"), -1),
    **dict.fromkeys(("x", "c", "centre", "center", "middle", "self"), 0),
    **dict.fromkeys(("r", "right", "east"), 1),
}


def _on_order(names: Sequence[str]) -> list[str]:
    """For neighbours such as x, l, r, whose names suggest other places than they have."""
    sides = [_SIDES[name.lower()] for name in names if name.lower() in _SIDES]
    if not {-1, 1} <= set(sides) or sides == sorted(sides):
        return []
    return [
        f"The neighbours lie from left to right as they are listed, {', '.join(names)}, whatever "
        "their names suggest."
    ]


def _depends_on_b(kernel: Kernel) -> bool:
    """As `kernel.memory == 2`, but fractions are compared without building a field."""
    block = kernel.n**2  # The entries with the same a and b.
    differ = False
    for position, value in enumerate(kernel.entries):
        b = position // block % kernel.n
        at_first_b = kernel.entries[position - b * block]
        if value is not at_first_b and value != at_first_b:
            if value.is_Rational and at_first_b.is_Rational:
                return True
            differ = True
    return differ and kernel.memory == 2


def notices(automaton: Automaton) -> list[str]:
    """What an answer about this PCA should say first. Most often there is nothing."""
    origin = automaton._origin
    if not isinstance(automaton, Kernel):
        return [*_on_order(automaton.parents), *origin.remarks]
    about_b = not origin.built_in and _depends_on_b(automaton)
    return [_TWO_STEPS_BACK, *origin.remarks] if about_b else list(origin.remarks)
