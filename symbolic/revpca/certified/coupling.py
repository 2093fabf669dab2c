"""Ergodicity from two coupled copies: a potential that falls wherever the copies differ.

Two copies of a PCA, whose new cells agree as often as they can, are one PCA on pairs of letters.
`check_kernel.py` says why a falling potential for it proves ergodicity. Finding one is a linear
programme. HiGHS solves it on small windows, and a fixed-point iteration comes close on large ones.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from revpca.certified.budgets import Budget, Progress
from revpca.certified.exact_drift import Tables, enclose_drift
from revpca.certified.floats.falling import FallingPotential
from revpca.certified.floats.primal_dual import falling_weights
from revpca.certified.floats.threads import one_thread
from revpca.certified.floats.window import Array, Window, as_array
from revpca.certified.lattices import Lattice
from revpca.certified.rounding import RationalKernel, Rows

Indices: TypeAlias = NDArray[np.intp]

_SCALE = 10**12  # The largest entry of g in a certificate.
_LEAST_FALL = 1e-9  # As a share of that entry. A smaller fall would be lost in rounding.
_MAX_PRODUCTS = 1_100_000  # Multiplications for the mean over one face, in a primal-dual step.
_MAX_PRIMAL_DUAL_STEPS = 5_000
_HOPEFUL_GROWTH = 1.003  # A proof needs a growth rate below 1, and the rate is only estimated.

# The simulation that decides whether the larger windows are worth their cost.
_TRIAL_CELLS = 300
_TRIAL_STEPS = 400
_TRIAL_SHARE = 0.02  # The copies have met if a smaller share of their cells differ.


class Pairs:
    """The alphabet of two copies: the pairs (x, y) of n letters, with x <= y if `ordered`."""

    def __init__(self, n: int, ordered: bool) -> None:
        self.ordered = ordered
        self.pairs = [(x, y) for x in range(n) for y in range(n) if x <= y or not ordered]

    def differing(self, length: int) -> NDArray[np.bool_]:
        """For each word of this length, whether the copies differ in some cell."""
        in_one_cell = np.array([x != y for x, y in self.pairs])
        marks: NDArray[np.bool_] = in_one_cell
        for _ in range(length - 1):
            marks = np.logical_or.outer(marks, in_one_cell).ravel()
        return marks

    def twins(self, length: int) -> tuple[Indices, Indices]:
        """The words with a difference, matched up by exchanging the two copies.

        Twins may be given the same weight, which halves a linear programme. Returns the first word
        of each match, and its twin. If the pairs are ordered, each word is its own twin.
        """
        exchanged = [self.pairs.index((x, y) if self.ordered else (y, x)) for x, y in self.pairs]
        twin = np.array(exchanged)
        for _ in range(length - 1):
            twin = np.add.outer(twin * len(exchanged), exchanged).ravel()
        first = np.flatnonzero(self.differing(length) & (np.arange(len(twin)) <= twin))
        return first, twin[first]

    def coupled_row(self, p: Sequence[Fraction], q: Sequence[Fraction]) -> list[Fraction]:
        """The maximal coupling of two laws, as the exact probability of each pair.

        The pair (x, x) has the probability min(p(x), q(x)). With the probability that is left, x
        and y are drawn independently, from the excess of p over q and from that of q over p.
        """
        excess_of_p = {x: p[x] - q[x] for x in range(len(p)) if p[x] > q[x]}
        excess_of_q = {y: q[y] - p[y] for y in range(len(p)) if q[y] > p[y]}
        left = sum(excess_of_p.values())
        chances = {(x, x): min(p[x], q[x]) for x in range(len(p))}
        for x, y in product(excess_of_p, excess_of_q):
            chances[x, y] = excess_of_p[x] * excess_of_q[y] / left
        never = Fraction(0)
        return [chances.get(pair, never) for pair in self.pairs]

    def coupled_rows(self, rows: Rows) -> Rows:
        """The exact PCA on pairs."""
        coupled = {}
        for parents in product(range(len(self.pairs)), repeat=len(next(iter(rows)))):
            one, other = zip(*(self.pairs[index] for index in parents), strict=True)
            coupled[parents] = self.coupled_row(rows[one], rows[other])
        return coupled

    def coupled_array(self, T: Array) -> Array:
        """The same PCA on pairs in floats, which is much faster to build."""
        x, y = np.array(self.pairs).T
        p, q = (T[np.ix_(*[copy] * (T.ndim - 1))] for copy in (x, y))
        common = np.minimum(p, q)
        left = np.maximum((p - common).sum(axis=-1, keepdims=True), 1e-300)
        apart = (p - common)[..., x] * (q - common)[..., y] / left
        return np.asarray(np.where(x == y, common[..., x], apart))


def copies_meet(T: Array, lattice: Lattice, pairs: Pairs) -> bool:
    """Whether the copies nearly agree at the end of a seeded simulation of T, a PCA on pairs.

    It runs on two rings: one starts from random pairs, and the other from two different constants.
    """
    random, thresholds = np.random.default_rng(0), T.cumsum(axis=-1)[..., :-1]
    earlier, later = random.integers(len(T), size=(2, 2, _TRIAL_CELLS))
    earlier[0] = later[0] = pairs.pairs.index((0, 1))
    for _ in range(_TRIAL_STEPS):
        parents = [np.roll(later, -shift, axis=1) for shift in range(lattice.parents)]
        if lattice.shape == "zigzag":
            parents = [parents[0], earlier, parents[1]]
        drawn = (random.random((*later.shape, 1)) > thresholds[tuple(parents)]).sum(axis=-1)
        earlier, later = parents[-1], drawn
    return bool(pairs.differing(1)[later].mean() < _TRIAL_SHARE)


def _is_monotone(pca: RationalKernel) -> bool:
    """Whether there are two letters, and raising a parent never makes the higher one less likely.

    Two copies that start ordered then stay ordered.
    """
    if len(pca.alphabet) != 2:
        return False
    rows, margin = pca.faces, 2 * pca.distance
    return all(
        rows[*word[:place], 1, *word[place + 1 :]][1] - row[1] >= margin
        for word, row in rows.items()
        for place, letter in enumerate(word)
        if letter == 0
    )


@dataclass(frozen=True)
class CouplingProof:
    """The mean potential shrinks by `factor` in each step. `window` is for the certificate."""

    factor: Fraction
    window: dict[str, Any]


class CouplingSearch:
    """The search for a falling potential, on larger and larger windows.

    `largest_window` is the number of cells of the last window that was tried.
    """

    def __init__(self, pca: RationalKernel) -> None:
        self.pca, self.lattice = pca, pca.lattice
        self.pairs = Pairs(len(pca.alphabet), ordered=_is_monotone(pca))
        self.T = self.pairs.coupled_array(as_array(pca.faces))
        self.largest_window = 0

    def run(self, budget: Budget, progress: Progress = None) -> CouplingProof | None:
        """The first proof that is found within the budget, if any."""
        with one_thread():
            for window, weights in self._proposals(budget, progress):
                self.largest_window = window.cells
                if weights is not None and (proof := self._proof(window, weights)):
                    return proof
        return None

    def _next_window(self, window: Window) -> Window:
        return Window(self.T, self.lattice, window.cells + self.lattice.stride)

    def _proposals(
        self, budget: Budget, progress: Progress
    ) -> Iterator[tuple[Window, Array | None]]:
        """Each window in turn, with the weights that floats found for it, if any."""
        window = Window(self.T, self.lattice, self.lattice.smallest_window())
        words_per_row = 1 if self.pairs.ordered else 2  # Twins share a row.
        while window.words <= budget.coupling_rows * words_per_row:
            yield window, self._by_programme(window)
            window = self._next_window(window)

        if not copies_meet(self.T, self.lattice, self.pairs):
            return
        windows = []
        while window.words <= budget.coupling_words:
            windows.append(window)
            window = self._next_window(window)
        yield from self._by_iteration(windows, progress)

        # The iteration needs about one face more than the programme does. On a large alphabet there
        # is no room for that, and primal-dual steps solve the programme itself.
        first = windows[0] if windows else window
        if len(windows) < 2 and first.words * first.n <= _MAX_PRODUCTS:
            steps = min(budget.primal_dual_work // first.words, _MAX_PRIMAL_DUAL_STEPS)
            differs = self.pairs.differing(first.cells)
            is_free = np.concatenate([self.pairs.differing(x) for x in first.table_cells])
            yield first, falling_weights(first, differs, is_free, steps, progress)

    def _by_iteration(
        self, windows: Sequence[Window], progress: Progress
    ) -> Iterator[tuple[Window, Array | None]]:
        """Go through the windows, for as long as the growth rate may yet come below 1."""
        previous_growth = np.inf
        for done, window in enumerate(windows):
            if progress:
                progress(done, len(windows))
            search = FallingPotential(window, self.pairs.differing)
            growth = search.growth()
            yield window, search.weights() if growth < _HOPEFUL_GROWTH else None
            # Each further window gains less than the one before, so this forecast is optimistic.
            windows_left = len(windows) - 1 - done
            if done and growth - windows_left * (previous_growth - growth) > _HOPEFUL_GROWTH:
                return
            previous_growth = growth

    def _by_programme(self, window: Window) -> Array | None:
        """The weights, with g from 0 to 1, whose largest drift on a word that differs is least."""
        from revpca.certified.floats.programmes import least_maximum

        # The unknowns are the weights of words with a difference, one for each match of twins.
        positions, table_start = [], 0
        for length in window.table_cells:
            positions.append(table_start + np.array(self.pairs.twins(length)))
            table_start += window.n**length
        unknowns, their_twins = np.hstack(positions)

        words, _ = self.pairs.twins(window.cells)
        matrix = window.matrix()[:, words]
        effects = matrix[unknowns] if self.pairs.ordered else matrix[unknowns] + matrix[their_twins]
        in_g = unknowns < window.g_size
        low, high = np.where(in_g, 0, -np.inf), np.where(in_g, 1, np.inf)
        found = least_maximum(effects, np.zeros(len(words)), low, high)
        if found is None or (found @ effects).max() > -_LEAST_FALL:
            return None
        weights = np.zeros(len(matrix))
        weights[unknowns] = weights[their_twins] = found
        return weights

    @cached_property
    def _exact_rows(self) -> Rows:
        return self.pairs.coupled_rows(self.pca.faces)

    def _proof(self, window: Window, weights: Array) -> CouplingProof | None:
        """Round the weights, and check every condition on them in exact arithmetic."""
        tables = Tables.rounded(window, *window.split(weights), _SCALE)
        for table, length in zip([*tables.g, tables.h], window.table_cells, strict=True):
            if table[~self.pairs.differing(length)].any():
                return None
        variation = len(self.pca.alphabet) * self.pca.distance
        drift, margin = enclose_drift(self._exact_rows, tables, variation)
        fall = -int(drift[self.pairs.differing(window.cells)].max()) - margin
        if fall <= 0 or tables.g.min() < 0:
            return None
        factor = 1 - Fraction(fall, int(tables.g.max(axis=1).sum()))
        return CouplingProof(factor, {"ordered": self.pairs.ordered, **tables.stated()})
