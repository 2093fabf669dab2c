"""Tables for a coupling on a large alphabet, where even a small window is too large for HiGHS.

The task is to find weights w, with g >= 0, such that drift(w) + 1 <= 0 on every word where the
copies differ. The primal-dual method of Chambolle and Pock needs only the drift and its transpose,
and never their matrix. Its dual variable has one entry >= 0 for each word, which grows while that
word's inequality fails. Each step moves the weights against the dual, and then updates the dual.
"""

import numpy as np
from numpy.typing import NDArray

from revpca.certified.budgets import Progress
from revpca.certified.floats.window import Array, Window

# The usual step sizes are 1 over the sum of the absolute entries in a column of the matrix, for the
# primal variable, and in a row, for the dual. A row adds and subtracts two tables on a line and
# three on a zigzag, so its sum is at most 4 or 6. Terms cancel, and 5 converges on both in
# practice. A step that is too long could only lose a proof, since an exact check decides.
_DUAL_STEP = 1 / 5
# The steps aim at a drift of -1. This much is a proof with room for rounding, and the rest of the
# way would only improve its rate.
_SUFFICIENT_FALL = 0.25


def falling_weights(
    window: Window,
    differs: NDArray[np.bool_],
    is_free: NDArray[np.bool_],
    steps: int,
    progress: Progress,
) -> Array | None:
    """Search for weights whose drift is negative wherever `differs` is true.

    The weights that are not `is_free` stay 0. The result is scaled so that the largest entry of g
    is 1. It is None if no step gave such weights.
    """
    added, subtracted = window.weight_totals(differs.astype(np.float64))
    primal_step = is_free / np.maximum(added + subtracted, 1e-9)
    weights = np.zeros(len(is_free))
    dual, drift = np.zeros(window.words), np.zeros(window.words)
    best_weights, best_fall = None, 0.0
    for step in range(steps):
        added, subtracted = window.weight_totals(dual)
        weights -= primal_step * (added - subtracted)
        g, h = window.split(weights)
        np.maximum(g, 0, out=g)  # g is a view, so this changes the weights.

        previous_drift, drift = drift, window.drift(g) + window.telescoping(h)
        extrapolated = 2 * drift - previous_drift
        dual = np.maximum(dual + _DUAL_STEP * (extrapolated + differs), 0)

        fall = -drift[differs].max()
        if fall > best_fall:
            best_weights, best_fall = weights / g.max(), fall
        if best_fall > _SUFFICIENT_FALL:
            break
        if progress:
            progress(step, steps)
    return best_weights
