"""Tables for a coupling, on a window that is too large for a linear programme.

The letters are pairs, and `differs` says on which of them the two copies differ. The tables must be
0 on words where the copies agree, with g >= 0 and a negative drift on all other words.

An envelope of the potential after a step is again a potential, so g -> envelope is a map that
scales like a matrix with no negative entries. If its growth rate is below 1, then the potential
that counts all future differences is finite, and its drift is minus the number of present ones.
This module first estimates that rate, and then solves for that potential.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from revpca.certified.floats.iteration import correction_for, fixed_point
from revpca.certified.floats.window import Array, Window, on_start

_POWER_ROUNDS = 40  # Of the power iteration that estimates the growth rate.
_POWER_DAMPING = 0.7  # Full steps would oscillate for a PCA that tends to flip its cells.
_LAST_ROUNDS = 6  # The rate is a mean over these.

_ROUNDS = 200  # Of the fixed-point iteration.
_PATIENCE = 30
_TOLERANCE = 0.02  # The iteration aims at a drift of -1 on each word that differs,
_FALL = 0.5  # and h then has to secure this much of it.
_MAX_WEIGHT = 1e8  # Beside larger weights, that fall would be lost when they are rounded.


def _envelope(differs: NDArray[np.bool_], table: Array) -> tuple[Array, Array]:
    """Two shorter tables that bound this one, and are 0 where the copies agree if this one is.

    Most cells agree, so the bound is made tight where the first or the last cell does.
    """
    n, same, apart = len(differs), np.flatnonzero(~differs), np.flatnonzero(differs)
    by_ends = np.ascontiguousarray(table.reshape(n, -1, n).transpose(0, 2, 1))
    start, end = np.zeros((2, n, by_ends.shape[-1]))  # Indexed [end cell, middle cells].

    def excess(firsts: NDArray[np.intp], lasts: NDArray[np.intp]) -> Array:
        """By how much the table is above the bound so far, for these first and last cells."""
        return by_ends[np.ix_(firsts, lasts)] - start[firsts, np.newaxis] - end[np.newaxis, lasts]

    start[same] = excess(same, same).mean(axis=1)
    end[same] = excess(same, same).mean(axis=0)
    start[same] += excess(same, same).max(axis=(0, 1))
    start[apart] = excess(apart, same).max(axis=1)
    end[apart] = excess(same, apart).max(axis=0)
    # Where both differ, each side takes half of what is still missing.
    missing = np.maximum(excess(apart, apart), 0)
    start[apart] += missing.max(axis=1) / 2
    end[apart] += missing.max(axis=0) / 2
    return start.ravel(), end.T.ravel()


def _longest_paths(edges: Array, fan: int, is_source: NDArray[np.bool_], rounds: int) -> Array:
    """For each shorter word, the greatest sum of `edges` along a path from a source to it.

    A word is an edge from its start to its end, and `fan` words share each end. If `edges` has two
    tables, a path takes them in turn. The sources stay at 0. This is the method of Bellman and
    Ford.
    """
    lengths = np.tile(np.where(is_source, 0.0, -np.inf), (len(edges), 1))
    for _ in range(rounds):
        longer = (on_start(lengths, fan) + edges).reshape(len(edges), fan, -1).max(axis=1)[::-1]
        longer[:, is_source] = 0
        if np.array_equal(longer, lengths):
            break
        lengths = longer
    return lengths


class FallingPotential:
    """The search on one window. `differing(m)` marks the words of m cells with a difference."""

    def __init__(self, window: Window, differing: Callable[[int], NDArray[np.bool_]]) -> None:
        self.window, self._differing = window, differing
        self._f = differing(window.cells).astype(np.float64)
        self._envelope = partial(_envelope, differing(1))
        self._reference = ~differing(1) / np.sum(~differing(1))  # Uniform on the pairs that agree.

    def _correction(self, f: Array) -> Callable[[Array], Array]:
        return correction_for(self.window, f, self._envelope, self._reference)

    def growth(self) -> float:
        """Estimate the growth rate, by power iteration."""
        g = self._correction(self._f)(np.zeros(self.window.g_size))
        change, ratios = self._correction(np.zeros_like(self._f)), []
        for _ in range(_POWER_ROUNDS):
            g /= np.linalg.norm(g)
            g += _POWER_DAMPING * change(g)
            ratios.append(np.linalg.norm(g))
        return 1 + (float(np.mean(ratios[-_LAST_ROUNDS:])) - 1) / _POWER_DAMPING

    def weights(self) -> Array | None:
        """Weights with a negative drift on each word that differs, and g from 0 to 1, if found."""
        window, rounds = self.window, 4 * self.window.cells
        g = fixed_point(
            self._correction(self._f),
            np.zeros(window.g_size),
            tolerance=_TOLERANCE,
            rounds=_ROUNDS,
            patience=_PATIENCE,
            max_entry=_MAX_WEIGHT,
        ).reshape(window.potential_shape)

        # The potential is at least 0, but single entries of g need not be. Shortest paths move
        # weight along the lattice until they are, as in Johnson's algorithm.
        g_cells = window.lattice.g_cells(window.cells)
        if g_cells > 1:
            shortest = -_longest_paths(-g, window.n, ~self._differing(g_cells - 1), rounds)
            g = g + on_start(shortest, window.n) - np.tile(shortest[::-1], window.n)
        g = np.maximum(g, 0)

        # Longest paths give the h that spreads the fall over all the windows of a difference.
        drift, agree = window.drift(g), ~self._differing(window.lattice.h_cells(window.cells))
        (h,) = _longest_paths((drift + _FALL * self._f)[np.newaxis], window.beside_h, agree, rounds)
        if not (drift + window.telescoping(h))[self._f > 0].max() < 0:
            return None
        return np.asarray(np.concatenate([g.ravel(), h]) / g.max())
