"""How far the searches go. Budgets count work, so a slow machine gives the same answers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

# Called with the work done and the work in all.
Progress: TypeAlias = Callable[[int, int], None] | None


@dataclass(frozen=True)
class Budget:
    """The limits of one search. The size of a window is the number of words that it can hold.

    Attributes
    ----------
    coupled_entries
        The most entries that the PCA of two coupled copies may have.
    coupling_rows
        The most rows in a linear programme for a coupling. A row is one word of the window.
    coupling_words
        The size of the largest window for a coupling.
    primal_dual_work
        The number of primal-dual steps, times the size of their window.
    bounds_rows
        The most rows in a linear programme for bounds, whose matrix is dense.
    bounds_words
        The size of the largest window for bounds.
    """

    coupled_entries: int
    coupling_rows: int
    coupling_words: int
    primal_dual_work: int
    bounds_rows: int
    bounds_words: int


# For `analyze` and `sweep`, which ask many questions.
QUICK = Budget(
    coupled_entries=70_000,
    coupling_rows=800,
    coupling_words=70_000,
    primal_dual_work=16_000_000,
    bounds_rows=256,
    bounds_words=80_000,
)
# For `ergodic` and `bounds`, which ask one.
THOROUGH = Budget(
    coupled_entries=600_000,
    coupling_rows=2_200,
    coupling_words=4_200_000,
    primal_dual_work=100_000_000,
    bounds_rows=1_024,
    bounds_words=2_200_000,
)
