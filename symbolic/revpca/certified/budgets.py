"""How far the searches go. Budgets count work, so a slow machine gives the same answers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

# Called with the work done and the work in all.
Progress: TypeAlias = Callable[[int, int], None] | None


class Stage(NamedTuple):
    """One run of primal-dual steps, on the largest window that has at most so many words."""

    words: int
    steps: int


@dataclass(frozen=True)
class Budget:
    """The limits of one search. The size of a window is the number of words that it can hold.

    Attributes
    ----------
    coupled_entries
        The most entries that the PCA of two coupled copies may have.
    coupling_rows
        The most rows in a linear programme for a coupling. A row is one word of the window.
    coupling_stages
        The runs of primal-dual steps that follow, on larger windows.
    bounds_rows
        The most rows in a linear programme for bounds, whose matrix is dense.
    bounds_words
        The size of the largest window for bounds.
    """

    coupled_entries: int
    coupling_rows: int
    coupling_stages: tuple[Stage, ...]
    bounds_rows: int
    bounds_words: int


# For `analyze` and `sweep`, which ask many questions.
QUICK = Budget(
    coupled_entries=70_000,
    coupling_rows=800,
    coupling_stages=(Stage(words=7_000, steps=2_285),),
    bounds_rows=256,
    bounds_words=80_000,
)
# For `ergodic` and `bounds`, which ask one.
THOROUGH = Budget(
    coupled_entries=600_000,
    coupling_rows=2_200,
    coupling_stages=(Stage(words=20_000, steps=5_000), Stage(words=270_000, steps=1_481)),
    bounds_rows=1_024,
    bounds_words=2_200_000,
)
