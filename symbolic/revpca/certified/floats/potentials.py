"""Tables g and h that make the largest value of f + drift small, for a function f of the window.

That largest value bounds the stationary mean of f from above. For a lower bound, pass -f.

The iteration of `iteration.py` is the main method. At its fixed point, f + drift is at most a
constant, apart from terms that h cancels.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from revpca.certified.floats.iteration import correction_for, fixed_point, two_way_split
from revpca.certified.floats.window import Array, Window, on_end, on_start

# Large weights would lose the digits of the bound when they are rounded to integers.
_MAX_WEIGHT = 1e4
_MAX_WEIGHT_IN_A_PROGRAMME = 1e3

_ROUNDS = 60  # Of the fixed-point iteration.
_PATIENCE = 8
_MAX_VALUE_ITERATIONS = 240


@dataclass(frozen=True)
class Proposal:
    """Tables under which f + drift is at most `value` on every word, as far as floats can tell."""

    value: float
    window: Window
    g: Array
    h: Array


def _envelope(uniform: Array, table: Array) -> tuple[Array, Array]:
    """The least-squares fit by two shorter tables, raised until it bounds the table."""
    n = len(uniform)
    start, end, interaction = two_way_split(table, uniform)
    by_last_cell = interaction.reshape(n, -1, n).max(axis=0)
    largest = np.maximum.reduce([by_last_cell[:, letter] for letter in range(n)])
    return start + on_end(largest, n), end


def _best_h(window: Window, values: Array, tolerance: float) -> tuple[float, Array]:
    """The least possible maximum of values + telescoping(h), and an h that comes close to it.

    Take each word of the window as an edge from its start to its end, in the de Bruijn graph. That
    least maximum is the greatest mean of `values` along a cycle, which value iteration approaches.
    """
    by_beginning = values.reshape(window.beside_h, -1)
    crossing = (
        window.cells // window.lattice.stride
    )  # The rounds in which a term crosses the window.
    h = np.zeros(window.h_size)
    best_h, least, rounds_without_gain = h, np.inf, 0
    for done in range(_MAX_VALUE_ITERATIONS):
        # For each end of a window, the largest value of values + telescoping(h) that has this end.
        largest = (by_beginning + on_start(h, window.beside_h).reshape(by_beginning.shape)).max(
            0
        ) - h
        maximum = largest.max()
        rounds_without_gain = 0 if maximum < least - tolerance else rounds_without_gain + 1
        if maximum < least:
            best_h, least = h, maximum
        if rounds_without_gain > crossing + 2:
            break
        # Full steps settle what telescopes exactly. Later, half steps damp periodic cycles.
        h = h + (largest - maximum) * (1 if done < crossing else 0.5)
    return float(least), best_h


def by_iteration(
    window: Window, f: Array, tolerance: float, earlier: Proposal | None = None
) -> Proposal:
    """Find tables by the fixed-point iteration. It is quick, and good for a PCA that mixes well.

    It stops once the corrections are below `tolerance`. It starts from the tables that a smaller
    window gave, if `earlier` has them.
    """
    g = np.zeros(window.potential_shape)
    if earlier is not None:
        g = on_start(earlier.g, window.words // earlier.window.words)
    uniform = np.full(window.n, 1 / window.n)
    g = fixed_point(
        correction_for(window, f, partial(_envelope, uniform), uniform),
        g.ravel(),
        tolerance=tolerance,
        rounds=_ROUNDS,
        patience=_PATIENCE,
        max_entry=_MAX_WEIGHT,
    ).reshape(window.potential_shape)
    value, h = _best_h(window, f + window.drift(g), tolerance)
    return Proposal(value, window, g, h)


def by_programme(window: Window, f: Array) -> Proposal:
    """Find the best tables that a small window allows, however slowly the PCA mixes."""
    from revpca.certified.floats.programmes import least_maximum

    matrix = window.matrix()
    limit = np.full(len(matrix), _MAX_WEIGHT_IN_A_PROGRAMME)
    weights = least_maximum(matrix, f, -limit, limit)
    if weights is None:
        weights = np.zeros(len(matrix))
    return Proposal(float((f + weights @ matrix).max()), window, *window.split(weights))
