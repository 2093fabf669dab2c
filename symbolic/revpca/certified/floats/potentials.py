"""Tables g and h that make the largest value of f + drift small, for a function f of the window.

That largest value bounds the stationary mean of f from above. For a lower bound, pass -f.

The main method is a fixed-point iteration. Write v = f + drift(g), and bound v from above by a sum
of tables that are as short as g: an *envelope* of v. Up to terms that telescope, the envelope is
one potential u plus a constant. Adding u to g takes u out of v and leaves its mean after a step,
which varies less if the PCA mixes. At a fixed point u is 0, so v is at most the constant, apart
from the terms that h cancels. What the envelope gives away is thereby averaged under the stationary
law, and not taken at its worst, which is why the bounds come close to those of the linear
programme.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from revpca.certified.floats.window import (
    Array,
    Window,
    on_end,
    on_start,
    sum_out_end,
    sum_out_start,
)

# Large weights would lose the digits of the bound when they are rounded to integers.
_MAX_WEIGHT = 1e4
_MAX_WEIGHT_IN_A_PROGRAMME = 1e3

_MAX_ROUNDS = 60  # Of the fixed-point iteration.
_ROUNDS_REMEMBERED = 12  # By Anderson's acceleration. Each takes two copies of g in memory.
_ROUNDS_WITHOUT_GAIN = 8  # After which the iteration gives up.
_DAMPING = 0.5  # Full corrections would oscillate for a PCA that tends to flip its cells.

_MAX_VALUE_ITERATIONS = 240


@dataclass(frozen=True)
class Proposal:
    """Tables under which f + drift is at most `value` on every word, as far as floats can tell."""

    value: float
    window: Window
    g: Array
    h: Array


def _two_way_split(tables: Array, n: int) -> tuple[Array, Array, Array]:
    """Write each table as start(all cells but the last) + end(all but the first) + interaction.

    This is the least-squares fit, as in a two-way analysis of variance whose factors are the first
    and the last cell. The interaction has mean 0 over each of them.
    """
    start = sum_out_end(tables, n) / n
    end = sum_out_start(tables, n) / n
    start -= on_end(sum_out_start(start, n) / n, n)  # Both means hold that of the middle cells.
    return start, end, tables - on_start(start, n) - on_end(end, n)


def _envelope(table: Array, n: int) -> tuple[Array, Array]:
    """Two tables, each one cell shorter, with table(W) <= start(start of W) + end(end of W)."""
    start, end, interaction = _two_way_split(table, n)
    by_last_cell = interaction.reshape(n, -1, n).max(axis=0)
    largest = np.maximum.reduce([by_last_cell[:, letter] for letter in range(n)])
    return start + on_end(largest, n), end


def _left_aligned(g: Array, n: int) -> Array:
    """The same potential up to a constant, with each of its terms moved to the left of the table.

    Moving a term along the lattice changes only what h cancels. Without one standard form, the
    iteration would spend its rounds on such changes.
    """
    if g.shape[1] == n:
        return np.asarray(g - g.mean(axis=1, keepdims=True))
    start, end, interaction = _two_way_split(g, n)
    # On a zigzag, the end of a word begins on the other line, so it joins the other table.
    return interaction + on_start(_left_aligned(start + end[::-1], n), n)


def _correction(window: Window, values: Array) -> Array:
    """The potential u that bounds a function of the window from above, up to a constant."""
    if window.lattice.shape == "zigzag":
        return _left_aligned(np.array(_envelope(values, window.n)), window.n)
    for _ in range(window.lattice.spread):
        start, end = _envelope(values, window.n)
        values = start + end
    return _left_aligned(values[np.newaxis], window.n)


def _fixed_point(correction: Callable[[Array], Array], x: Array, tolerance: float) -> Array:
    """Repeat x += correction(x), with damping and Anderson's acceleration, from the given x.

    The acceleration remembers how the last few moves changed the correction, and takes back the
    combination of them that best cancels the present one. Returns the x whose correction was least.
    """
    moves = np.zeros((_ROUNDS_REMEMBERED, len(x)))
    changes = np.zeros((_ROUNDS_REMEMBERED, len(x)))
    gram_matrix = np.zeros((_ROUNDS_REMEMBERED, _ROUNDS_REMEMBERED))  # Of the changes.
    residual = correction(x)
    best_x, least_size, best_round = x, np.abs(residual).max(), 0
    for done in range(_MAX_ROUNDS):
        if least_size < tolerance or done - best_round > _ROUNDS_WITHOUT_GAIN:
            break
        used = min(done, _ROUNDS_REMEMBERED)
        move = _DAMPING * residual
        if used:
            products = changes[:used] @ residual
            mix = np.linalg.lstsq(gram_matrix[:used, :used], products, rcond=1e-13)[0]
            move -= mix @ moves[:used]
        x = x + move
        if not np.abs(x).max() < _MAX_WEIGHT:  # Written so that NaN stops it too.
            break
        previous_residual, residual = residual, correction(x)

        slot, used = done % _ROUNDS_REMEMBERED, min(done + 1, _ROUNDS_REMEMBERED)
        changes[slot] = residual - previous_residual
        moves[slot] = move + _DAMPING * changes[slot]
        gram_matrix[slot, :used] = gram_matrix[:used, slot] = changes[:used] @ changes[slot]
        if (size := np.abs(residual).max()) < least_size:
            best_x, least_size, best_round = x, size, done + 1
    return best_x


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

    def correction(flat_g: Array) -> Array:
        return _correction(window, f + window.drift(flat_g.reshape(window.potential_shape))).ravel()

    g = np.zeros(window.potential_shape)
    if earlier is not None:
        g = on_start(earlier.g, window.words // earlier.window.words)
    g = _fixed_point(correction, g.ravel(), tolerance).reshape(window.potential_shape)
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
