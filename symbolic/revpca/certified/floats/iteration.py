"""The fixed-point iteration that finds a potential on a large window, for bounds or a coupling.

The aim is a potential g for which v = f + drift(g) is small on every word, where f is a given
function of the window. Bound v from above by a sum of tables that are as short as g: an *envelope*
of v. Up to terms that telescope, the envelope is one potential u. Adding u to g takes u out of v
and leaves its mean after a step, which is smaller if the PCA mixes. At a fixed point nothing of u
is left. What an envelope gives away is thereby averaged over the PCA's own evolution, and not taken
at its worst, which is why the result comes close to that of a linear programme.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from revpca.certified.floats.window import Array, Window, on_end, on_start

# From a table, two that are one cell shorter, with table(W) <= start(start of W) + end(end of W).
Envelope: TypeAlias = Callable[[Array], tuple[Array, Array]]

_ROUNDS_REMEMBERED = 12  # By Anderson's acceleration. Each takes two copies of g in memory.
_DAMPING = 0.5  # Full corrections would oscillate for a PCA that tends to flip its cells.


def two_way_split(tables: Array, reference: Array) -> tuple[Array, Array, Array]:
    """Write each table as start(all cells but the last) + end(all but the first) + interaction.

    This is a two-way analysis of variance, whose factors are the first and the last cell. The
    interaction has mean 0 over each of them, under the law `reference` on the letters.
    """
    n, leading = len(reference), tables.shape[:-1]
    start = tables.reshape(*leading, -1, n) @ reference
    end = reference @ tables.reshape(*leading, n, -1)
    start -= on_end(reference @ start.reshape(*leading, n, -1), n)  # Both hold the middle's mean.
    return start, end, tables - on_start(start, n) - on_end(end, n)


def _left_aligned(g: Array, reference: Array) -> Array:
    """The same potential up to a constant, with each of its terms moved to the left of the table.

    Moving a term along the lattice changes only what h cancels. Without one standard form, the
    iteration would spend its rounds on such changes.
    """
    n = len(reference)
    if g.shape[1] == n:
        return g - (g @ reference)[:, np.newaxis]
    start, end, interaction = two_way_split(g, reference)
    # On a zigzag, the end of a word begins on the other line, so it joins the other table.
    return interaction + on_start(_left_aligned(start + end[::-1], reference), n)


def correction_for(
    window: Window, f: Array, envelope: Envelope, reference: Array
) -> Callable[[Array], Array]:
    """The map from g to the potential u that bounds f + drift(g), both as flat arrays."""

    def correction(flat_g: Array) -> Array:
        values = f + window.drift(flat_g.reshape(window.potential_shape))
        if window.lattice.shape == "zigzag":
            return _left_aligned(np.array(envelope(values)), reference).ravel()
        for _ in range(window.lattice.spread):  # On a line, g is shorter by so many cells.
            start, end = envelope(values)
            values = start + end
        return _left_aligned(values[np.newaxis], reference).ravel()

    return correction


def fixed_point(
    correction: Callable[[Array], Array],
    x: Array,
    *,
    tolerance: float,
    rounds: int,
    patience: int,
    max_entry: float,
) -> Array:
    """Repeat x += correction(x), with damping and Anderson's acceleration, from the given x.

    The acceleration remembers how the last few moves changed the correction, and takes back the
    combination of them that best cancels the present one. It stops once the correction is below
    `tolerance`, after so many `rounds`, after `patience` rounds without gain, or when an entry of x
    passes `max_entry`. Returns the x whose correction was least.
    """
    moves = np.zeros((_ROUNDS_REMEMBERED, len(x)))
    changes = np.zeros((_ROUNDS_REMEMBERED, len(x)))
    gram_matrix = np.zeros((_ROUNDS_REMEMBERED, _ROUNDS_REMEMBERED))  # Of the changes.
    residual = correction(x)
    best_x, least_size, best_round = x, np.abs(residual).max(), 0
    for done in range(rounds):
        if least_size < tolerance or done - best_round > patience:
            break
        used = min(done, _ROUNDS_REMEMBERED)
        move = _DAMPING * residual
        if used:
            products = changes[:used] @ residual
            mix = np.linalg.lstsq(gram_matrix[:used, :used], products, rcond=1e-13)[0]
            move -= mix @ moves[:used]
        x = x + move
        if not np.abs(x).max() < max_entry:  # Written so that NaN stops it too.
            break
        previous_residual, residual = residual, correction(x)

        slot, used = done % _ROUNDS_REMEMBERED, min(done + 1, _ROUNDS_REMEMBERED)
        changes[slot] = residual - previous_residual
        moves[slot] = move + _DAMPING * changes[slot]
        gram_matrix[slot, :used] = gram_matrix[:used, slot] = changes[:used] @ changes[slot]
        if (size := np.abs(residual).max()) < least_size:
            best_x, least_size, best_round = x, size, done + 1
    return best_x
