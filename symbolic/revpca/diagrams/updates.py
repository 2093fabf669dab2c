"""The random update of a PCA, for whole lines of cells at once, in NumPy.

A line is an array of positions in the alphabet. Its last axis runs along the line; any axes before
that hold independent runs, which are updated together.

On a kernel's lattice, column j of the line at time t is the cell x = 2j + t % 2. A rule has a
square grid, on which a cell lies over the middle one of its neighbours. If they are even in
number, it lies over the left one of the two in the middle.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, count
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from sympy import Expr

from revpca.kernels.automaton import Automaton
from revpca.rules.rule import Rule

Letters: TypeAlias = NDArray[np.uint8]

# Arrays of so many floats stay in the processor's cache. Longer ones are twice as slow per cell.
_CELLS_AT_ONCE = 8192


def thresholds(rows: Sequence[Sequence[Expr]]) -> NDArray[np.float64]:
    """The partial sums of each probability vector, without the last one, which is 1.

    A uniform number in [0, 1) picks the letter whose position is the number of sums that it
    reaches. The sums are rounded only at the end, so a letter of probability 0 is never drawn.
    """
    return np.array([[float(x) for x in accumulate(row[:-1])] for row in rows])


def reach(rule: Rule) -> tuple[int, int]:
    """The numbers of a cell's neighbours that lie to its left and to its right."""
    others = len(rule.neighbours) - 1
    return others // 2, others - others // 2


class Updater:
    """Draws the new cells of a kernel or a rule that has no parameters."""

    def __init__(self, automaton: Automaton, random: np.random.Generator) -> None:
        self.automaton, self.random = automaton, random
        sums = thresholds([row for _, row in automaton.rows()])
        self._thresholds = sums.T.copy()
        # The narrowest integers that can number the rows are also the fastest.
        self._row_type = np.min_scalar_type(len(sums) - 1)
        self._base = np.array(automaton.n, self._row_type)
        # A deterministic PCA needs no random numbers: each row gives one letter for sure.
        self._sure_letters: Letters | None = None
        if np.isin(sums, (0, 1)).all():
            self._sure_letters = (sums == 0).sum(axis=1, dtype=np.uint8)

    def draw(self, *parents: Letters) -> Letters:
        """New cells, given one array of letters for each of their parents, from left to right."""
        rows = parents[0].astype(self._row_type)
        for letters in parents[1:]:
            rows *= self._base
            rows += letters
        if rows.size <= _CELLS_AT_ONCE:
            return self._draw_from_rows(rows)
        flat = rows.ravel()
        parts = (flat[i : i + _CELLS_AT_ONCE] for i in range(0, len(flat), _CELLS_AT_ONCE))
        return np.concatenate([*map(self._draw_from_rows, parts)]).reshape(rows.shape)

    def _draw_from_rows(self, rows: NDArray[np.unsignedinteger]) -> Letters:
        """One new cell for each number of a row of the table."""
        if self._sure_letters is not None:
            return self._sure_letters.take(rows)
        draws = self.random.random(rows.shape)
        new = np.zeros(rows.shape, np.uint8)
        for threshold in self._thresholds:
            new += draws >= threshold.take(rows)
        return new

    def above(self, line: Letters) -> Letters:
        """For a rule with k neighbours: the cells above a stretch of line, k - 1 fewer."""
        neighbours = len(self.automaton.parents)
        width = line.shape[-1] - neighbours + 1
        return self.draw(*(line[..., i : i + width] for i in range(neighbours)))

    def on_ring(self, first: Letters, second: Letters) -> Iterator[Letters]:
        """The lines at times 2, 3, ... of a ring, given those at times 0 and 1."""
        if isinstance(self.automaton, Rule):
            return self.rule_on_ring(self.automaton, second)
        return self._kernel_on_ring(first, second)

    def rule_on_ring(self, rule: Rule, line: Letters) -> Iterator[Letters]:
        """The lines that follow this one on a ring, without end."""
        left, right = reach(rule)
        width = line.shape[-1]
        before_start, after_end = np.arange(-left, 0) % width, np.arange(right) % width
        while True:
            wrapped = line.take(before_start, axis=-1), line, line.take(after_end, axis=-1)
            line = self.above(np.concatenate(wrapped, axis=-1))
            yield line

    def _kernel_on_ring(self, earlier: Letters, later: Letters) -> Iterator[Letters]:
        for t in count(2):
            if t % 2:
                a, c = later, np.concatenate((later[..., 1:], later[..., :1]), axis=-1)
            else:
                a, c = np.concatenate((later[..., -1:], later[..., :-1]), axis=-1), later
            earlier, later = later, self.draw(a, earlier, c)
            yield later
