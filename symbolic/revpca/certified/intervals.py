"""An interval that holds the probability of a word under every shift-invariant stationary law.

Let f be the probability of the word, given the cells of a window. Under such a law every drift has
mean 0, so P(word) lies between the least and the greatest value of f + drift, whatever the tables.
Floats look for good tables on larger and larger windows, and `exact_drift.py` gives the two values.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import ceil, floor, log, prod
from typing import Any

import numpy as np

from revpca.certified.budgets import THOROUGH, Budget, Progress
from revpca.certified.exact_drift import MAX_WEIGHT, Tables, enclose_drift
from revpca.certified.floats.potentials import Proposal, by_iteration, by_programme
from revpca.certified.floats.threads import one_thread
from revpca.certified.floats.window import Array, Window, as_array, on_start
from revpca.certified.rounding import RationalKernel
from revpca.errors import LimitError
from revpca.kernels.words import Word

_FIRST_WORDS = 200  # The size of the first window. A smaller one is no quicker.
_GROWTH = 3  # Each window has at least so many times the words of the one before.
_WINDOWS_TO_JUDGE = 3  # The widths from the first windows say little about the later ones.
_SLOW = 0.6  # Progress is slow if a width is more than this share of the one before.
_TOLERANCE = 1 / 200  # Of an iteration, as a share of the width that is asked for.

# The tables are rounded to so many digits more than were asked for. Rounding then widens the bounds
# by a few hundred units of the last digit, so the search aims at a slightly smaller width.
_SPARE_DIGITS = 5
_AIM = 0.98
_MAX_DIGITS = 15  # Floats have no more digits to propose.


@dataclass(frozen=True)
class Interval:
    """Proved bounds. `proof` has the keys of their certificate, apart from those of the kernel."""

    low: Fraction
    high: Fraction
    proof: dict[str, Any]

    @property
    def cells(self) -> int:
        """The size of the larger of the two windows."""
        return int(max(self.proof[side]["cells"] for side in ("lower", "upper")))


class _Event:
    """A word, placed at the start of a window.

    `read` gives the letters that cells of the window must hold. If the window is one line and the
    word is a zigzag, `drawn` gives those of the next line, by the cell that is their left parent.
    """

    def __init__(self, pca: RationalKernel, word: Word) -> None:
        self.pca, lattice = pca, pca.lattice
        self.read: dict[int, int] = {}
        self.drawn: dict[int, int] = {}
        for position, letter in enumerate(word.letters):
            # The places of a zigzag are counted so that the even ones are on the later line.
            place = position + 1 if word.start == "earlier" else position
            if letter is None:
                continue
            if word.along_line:
                self.read[position * lattice.stride] = letter
            elif lattice.shape == "zigzag":
                self.read[place] = letter
            elif place % 2 == 1:
                self.read[(place + 1) // 2] = letter
            else:
                self.drawn[place // 2] = letter
        self.cells = 1 + max([0, *self.read, *(cell + 1 for cell in self.drawn)])

    def scaled_chances(self, scale: int) -> Any:
        """The table of scale * P(word | the first cells of the window), rounded down exactly."""
        n, rows = len(self.pca.alphabet), self.pca.faces
        table = np.zeros((n,) * self.cells, np.int64)
        parents = {cell + side for cell in self.drawn for side in (0, 1)}
        unknown = sorted(parents - self.read.keys())
        for letters in product(range(n), repeat=len(unknown)):
            held = self.read | dict(zip(unknown, letters, strict=True))
            chance = prod(rows[held[cell], held[cell + 1]][d] for cell, d in self.drawn.items())
            index = tuple(held.get(cell, slice(None)) for cell in range(self.cells))
            table[index] = floor(scale * chance)
        return table.ravel()


class WordSearch:
    """The search for bounds on one word, which keeps the best tables that it has found so far.

    Raises LimitError if the word does not fit into the largest window.
    """

    def __init__(self, pca: RationalKernel, word: Word) -> None:
        self.pca, self.word, self.lattice = pca, word, pca.lattice
        self.T, self.n = as_array(pca.faces), len(pca.alphabet)
        self._event = _Event(pca, word)
        self._fewest_cells = self.lattice.smallest_window(self._event.cells)
        if self._fewest_cells * log(self.n) > log(THOROUGH.bounds_words):
            raise LimitError(
                f"a word of {len(word.letters)} letters needs a window of "
                f"{self.n}^{self._fewest_cells} words, and the limit is {THOROUGH.bounds_words}; "
                "take a shorter word"
            )
        self._chances = self._event.scaled_chances(10**_MAX_DIGITS) / 10**_MAX_DIGITS
        # A lower bound on f is an upper bound on -f. So the two sides are known by their signs.
        self._best: dict[int, Proposal] = {}
        self._is_exhausted = False

    @property
    def ends(self) -> tuple[float, float]:
        """The best bounds so far in floats, which only steer the search."""
        return max(-self._best[-1].value, 0), min(self._best[+1].value, 1)

    @property
    def width(self) -> float:
        return self.ends[1] - self.ends[0]

    def could_narrow(self, width: float) -> bool:
        """Whether the bounds are not yet that close, and the search has not already failed."""
        return not self._best or (self.width >= width and not self._is_exhausted)

    def _f(self, window: Window, sign: int) -> Array:
        return on_start(sign * self._chances, window.words // len(self._chances))

    def _keep(self, sign: int, proposal: Proposal) -> None:
        """Any tables give a valid bound, so each side keeps its best, from whichever window."""
        if sign not in self._best or proposal.value < self._best[sign].value:
            self._best[sign] = proposal

    def _windows(self, max_words: int) -> list[Window]:
        """Windows of growing size, up to the largest within the limit. The word fits into each."""
        sizes = [self._fewest_cells]
        while self.n ** (sizes[-1] + self.lattice.stride) <= max_words:
            sizes.append(sizes[-1] + self.lattice.stride)
        chosen = [Window(self.T, self.lattice, sizes.pop())]
        for cells in reversed(sizes):
            if _FIRST_WORDS <= self.n**cells <= chosen[0].words // _GROWTH:
                chosen.insert(0, Window(self.T, self.lattice, cells))
        return chosen

    def narrow(self, width: float, budget: Budget, progress: Progress = None) -> None:
        """Grow the window until the bounds are that close, or no window in the budget will help."""
        with one_thread():
            self._grow(width, budget, progress)
        self._is_exhausted = self.width >= width

    def _grow(self, width: float, budget: Budget, progress: Progress) -> None:
        windows = self._windows(budget.bounds_words)
        latest: dict[int, Proposal] = {}
        widths: list[float] = []  # Of the iteration alone, on each window.
        has_tried_programmes = False
        for done, window in enumerate(windows, 1):
            if progress:
                progress(done - 1, len(windows))
            for sign in (-1, +1):
                f = self._f(window, sign)
                latest[sign] = by_iteration(window, f, _TOLERANCE * width, latest.get(sign))
                self._keep(sign, latest[sign])
            if self.width < width:
                return
            widths.append(latest[-1].value + latest[+1].value)
            if done < max(2, min(_WINDOWS_TO_JUDGE, len(windows))):
                continue

            share = widths[-1] / widths[-2]
            if share > _SLOW and not has_tried_programmes:
                self._try_programmes(width, budget)
                has_tried_programmes = True
            width_on_last_window = widths[-1] * share ** (len(windows) - done)  # At this pace.
            if self.width < width or width_on_last_window > _SLOW * self.width:
                break
        if windows[-1].words <= budget.bounds_rows and not has_tried_programmes:
            self._try_programmes(width, budget)

    def _try_programmes(self, width: float, budget: Budget) -> None:
        for window in self._windows(budget.bounds_rows):
            if window.words <= budget.bounds_rows and self.width >= width:
                for sign in (-1, +1):
                    self._keep(sign, by_programme(window, self._f(window, sign)))

    def _scale(self, digits: int) -> int:
        """The power of 10 by which the tables are multiplied, so that they still fit."""
        tables = (table for proposal in self._best.values() for table in (proposal.g, proposal.h))
        largest = max(float(np.abs(table).max()) for table in tables)
        scale = 10 ** min(digits + _SPARE_DIGITS, _MAX_DIGITS)
        while scale > 1 and largest * scale > MAX_WEIGHT / 2:
            scale //= 10
        return int(scale)

    def certified(self, digits: int) -> Interval:
        """Round the best tables to integers, and compute exactly the bounds that they prove."""
        scale, distance = self._scale(digits), self.pca.distance
        chances = self._event.scaled_chances(scale)
        # Another PCA moves each factor of f by at most the distance, and f was rounded down.
        margin_of_f = ceil(scale * len(self._event.drawn) * distance) + 1

        ends, windows = [], {}
        for side, sign in (("lower", -1), ("upper", +1)):
            best = self._best[sign]
            tables = Tables.rounded(best.window, sign * best.g, sign * best.h, scale)
            drift, margin = enclose_drift(self.pca.faces, tables, self.n * distance)
            totals = drift + np.repeat(chances, len(drift) // len(chances))
            end = sign * (int((sign * totals).max()) + margin + margin_of_f)
            ends.append(Fraction(min(max(end, 0), scale), scale))
            windows[side] = {"at": 0, **tables.stated()}

        low, high = ends
        word = [None if x is None else self.pca.alphabet[x] for x in self.word.letters]
        claim = {"bounds": [str(low), str(high)], "word": word, "start": self.word.start}
        return Interval(low, high, {**claim, "scale": scale, **windows})


def enclose(
    pca: RationalKernel, word: Word, digits: int, budget: Budget, progress: Progress = None
) -> Interval:
    """Bound the probability of a word. The width is under 10^-digits if the budget allows."""
    search = WordSearch(pca, word)
    search.narrow(_AIM * 10.0 ** -min(digits, _MAX_DIGITS - 2), budget, progress)
    return search.certified(digits)
