"""First-passage growth on the directed triangular lattice, as a PCA on [0, infinity).

A cell's time is min(a + w1, b + w2, c + w3) for independent edge times w. With exponential times
this is the Eden model. No theorem on invariant laws or reverses covers it; it is only simulated.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from revpca.errors import InputError, LimitError, excerpt, repr_with_long_numbers
from revpca.kernels.distributions import whole_number

EdgeLaw: TypeAlias = Callable[[np.random.Generator, tuple[int, ...]], ArrayLike]
MAX_CELLS = 20_000_000
EDGE_LAWS: dict[str, EdgeLaw] = {
    "exponential": lambda random, shape: random.exponential(size=shape),
    "uniform": lambda random, shape: random.random(shape),
    "geometric": lambda random, shape: random.geometric(0.5, shape),
    "bernoulli": lambda random, shape: random.integers(0, 2, shape),
}


@repr_with_long_numbers
@dataclass(frozen=True, eq=False)
class Growth:
    """The first-passage times of one simulated growth on a ring.

    Attributes
    ----------
    times : ndarray
        `times[t, j]` is the passage time of the cell at x = 2j + t % 2 on line t.
    edges : ndarray
        `edges[i, t, j]` is the time of the edge to that cell from its parent a, b or c, for
        i = 0, 1, 2.
    roots : ndarray
        `roots[t, j]` is the position x of the initial cell from which its fastest path starts.

    Examples
    --------
    >>> first_passage(width=5, steps=4).edges.shape
    (3, 4, 5)
    """

    times: NDArray[np.float64]
    edges: NDArray[np.float64]
    roots: NDArray[np.int64]


def first_passage(
    width: int, steps: int, seed: int = 0, edge_law: str | EdgeLaw = "exponential"
) -> Growth:
    """Simulate first-passage growth on a ring, from two lines of zeros.

    A cell's time is min(a + w1, b + w2, c + w3), where a, b and c are the times of its parents and
    the edge times w are independent.

    Parameters
    ----------
    width : int
        The number of cells on each line.
    steps : int
        The number of lines, the first two included.
    seed : int, default 0
        The seed of the random edge times.
    edge_law : str or callable, default "exponential"
        "exponential", "uniform", "geometric" or "bernoulli"; or a function that takes a NumPy
        generator and a shape, and returns edge times of that shape.

    Returns
    -------
    Growth
        The times, the edge times and the starts of the fastest paths.

    Raises
    ------
    InputError
        If a size or the seed is not valid, the name is unknown, or an edge time is negative.
    LimitError
        If there are more than 20 million cells.

    Examples
    --------
    >>> first_passage(3, 6, edge_law=lambda random, shape: np.ones(shape)).times[:, 0].tolist()
    [0.0, 0.0, 1.0, 1.0, 2.0, 2.0]
    """
    width, steps = whole_number(width, "the width", 1), whole_number(steps, "the steps", 2)
    if width * steps > MAX_CELLS:
        raise LimitError(f"a growth holds at most {MAX_CELLS} cells")
    if isinstance(edge_law, str) and edge_law not in EDGE_LAWS:
        raise InputError(f"the edge law '{excerpt(edge_law)}' is not one of {', '.join(EDGE_LAWS)}")
    draw = EDGE_LAWS[edge_law] if isinstance(edge_law, str) else edge_law
    shape = (3, steps, width)
    edges = np.asarray(draw(np.random.default_rng(whole_number(seed, "the seed", 0)), shape), float)
    if edges.shape != shape or not (edges >= 0).all():
        raise InputError(
            "the edge law must return non-negative times, in the shape that it is given"
        )
    times, roots = np.zeros((steps, width)), np.zeros((steps, width), np.int64)
    columns = np.arange(width)
    roots[0], roots[1] = 2 * columns, 2 * columns + 1
    for t in range(2, steps):
        left = columns - 1 + t % 2
        parents = np.array([[t - 1], [t - 2], [t - 1]]), np.array([left, columns, left + 1]) % width
        arrivals = times[parents] + edges[:, t]
        times[t], roots[t] = arrivals.min(axis=0), roots[parents][arrivals.argmin(axis=0), columns]
    return Growth(times, edges, roots)
