"""Refuting a symmetry of a kernel's stationary diagram, when no formula gives its law.

If the diagram is reversible by g, then a face (a, b, c, d) and its image under g have the same
probability. So two disjoint intervals for those probabilities refute it. A rough estimate in floats
picks the faces that are worth the cost of bounds.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias, TypeVar

import numpy as np

from revpca.certified.budgets import Budget
from revpca.certified.floats.window import (
    Array,
    Window,
    as_array,
    on_end,
    on_start,
    sum_out_end,
    sum_out_start,
)
from revpca.certified.intervals import Interval, WordSearch
from revpca.certified.lattices import ZIGZAG
from revpca.certified.rounding import RationalKernel, outwards
from revpca.kernels import d4
from revpca.kernels.words import Word

Face: TypeAlias = tuple[int, ...]
_End = TypeVar("_End", float, Fraction)

_ESTIMATE_WORDS = 1100  # The size of the estimate's window.
_ESTIMATE_ROUNDS = 40
_LEAST_GAP = 1e-7  # Faces that seem closer to their images are not worth bounding.
_FACES_TO_TRY = 2  # For each symmetry.
_DIGITS = 8  # Of the certified bounds.
_TINY = 1e-300  # In place of a divisor that is 0.


@dataclass(frozen=True)
class Separation:
    """A face and its image under a symmetry, with disjoint bounds on their probabilities."""

    face: Face
    bounds: tuple[Fraction, Fraction]
    image_bounds: tuple[Fraction, Fraction]


def _estimated_parents(T: Array) -> Array:
    """Roughly the stationary law of (a, b, c), by a mean-field approximation on a small window.

    A step gives the law of the window's start and of its end, with the two lines exchanged. They
    are joined into a whole window again as if its outer cells were independent, given the rest.
    """
    n, cells = len(T), 3
    while n ** (cells + 2) <= _ESTIMATE_WORDS:
        cells += 2
    window, law = Window(T, ZIGZAG, cells), np.full(n**cells, 1 / n**cells)
    for _ in range(_ESTIMATE_ROUNDS):
        after = window.stepped(law)
        from_later_line, from_earlier_line = sum_out_start(after, n), sum_out_end(after, n)
        middle = np.maximum(sum_out_end(from_earlier_line, n), _TINY)
        last_given_middle = from_earlier_line / on_start(middle, n)
        joined = on_start(from_later_line, n) * on_end(last_given_middle, n)
        law = (law + joined) / 2  # Half a step, so that a periodic PCA settles too.
    return sum_out_end(law, n ** (cells - 3)).reshape(n, n, n)


def _are_disjoint(one: tuple[_End, _End], other: tuple[_End, _End]) -> bool:
    return one[1] < other[0] or other[1] < one[0]


class FaceSearch:
    """The search for a face that refutes a symmetry. The symmetries share their bounds.

    P(a, b, c, d) = P(a, b, c) T(a,b,c;d), so only the words of three cells need bounds.
    """

    def __init__(self, kernel: RationalKernel, budget: Budget) -> None:
        self.kernel, self.budget, self.T = kernel, budget, as_array(kernel.rows)
        self.estimate = _estimated_parents(self.T)[..., None] * self.T
        self._searches: dict[Face, WordSearch] = {}
        self._intervals: dict[Face, Interval] = {}

    def _candidates(self, g: str) -> Iterator[tuple[Face, float]]:
        """The faces that seem furthest from their images.

        Each comes with a width for the bounds on P(a, b, c) that should keep the two apart.
        """
        axes = np.argsort(d4.permute(g, range(4)))
        gaps = np.abs(self.estimate - self.estimate.transpose(axes))
        widths = gaps / np.maximum(self.T + self.T.transpose(axes), _TINY)
        # A face and its image often come next to each other in this order, so every second is
        # taken.
        for index in np.argsort(-widths, axis=None, kind="stable")[: 2 * _FACES_TO_TRY : 2]:
            if widths.flat[index] > _LEAST_GAP:
                face = tuple(map(int, np.unravel_index(index, widths.shape)))
                yield face, widths.flat[index] / 4  # The estimate is rough, so leave room.

    def _bounds_in_floats(self, face: Face, width: float) -> tuple[float, float]:
        parents = face[:3]
        if parents not in self._searches:
            self._searches[parents] = WordSearch(self.kernel, Word(parents, "later"))
        search = self._searches[parents]
        if search.could_narrow(width):
            search.narrow(width, self.budget)
            self._intervals.pop(parents, None)
        low, high = search.ends
        return low * self.T[face], high * self.T[face]

    def _exact_bounds(self, face: Face) -> tuple[Fraction, Fraction]:
        parents, d = face[:3], face[3]
        if parents not in self._intervals:
            self._intervals[parents] = self._searches[parents].certified(_DIGITS)
        interval, entry = self._intervals[parents], self.kernel.rows[parents][d]
        distance = self.kernel.distance
        return interval.low * max(entry - distance, Fraction(0)), interval.high * (entry + distance)

    def separation(self, g: str) -> Separation | None:
        """Look for a face whose probability certainly differs from that of its image under g."""
        for face, width in self._candidates(g):
            image = d4.permute(g, face)
            if not _are_disjoint(*(self._bounds_in_floats(x, width) for x in (face, image))):
                continue
            exact = self._exact_bounds(face), self._exact_bounds(image)
            for places in range(4, 2 * _DIGITS):  # The witness gets as few digits as show the gap.
                one, other = (outwards(ends, places) for ends in exact)
                if _are_disjoint(one, other):
                    return Separation(face, one, other)
        return None
