"""The 8-vertex model as a PCA on the 2-colourings of its faces.

Around a vertex the four faces are the cells a, b, c, d. An edge points up when the two faces
beside it have the same colour. The weights are a: all edges point left or all right, b: all up or
all down, d: the vertex is a source or a sink, and c: the other two orientations.
"""

from collections.abc import Mapping, Sequence

from sympy import Expr

from revpca.errors import InputError, excerpt
from revpca.exact.field import Field
from revpca.kernels import d4
from revpca.kernels.d4 import Cell
from revpca.kernels.kernel import Kernel
from revpca.notation.parser import to_exact

Edge = tuple[Cell, Cell]


def eight_vertex(q: object = "q", r: object = "r") -> Kernel:
    """Build the kernel of the 8-vertex model from its two probabilities.

    The new cell is a + b + c mod 2 with probability q or r, and otherwise the other letter.

    Parameters
    ----------
    q : number, str or Expr, default "q"
        That probability when a and c differ.
    r : number, str or Expr, default "r"
        That probability when they agree.

    Returns
    -------
    Kernel
        The kernel, on the two colours 0 and 1.

    Raises
    ------
    InputError
        If q or r is not a probability.

    Examples
    --------
    >>> eight_vertex()[0, 0, 1, 1], eight_vertex()[0, 0, 0, 1]
    (q, 1 - r)
    """
    keep = to_exact(r), to_exact(q)
    return Kernel(
        lambda a, b, c, d: keep[a != c] if d == a ^ b ^ c else 1 - keep[a != c],
        2,
        name="eight-vertex",
    )


def _weight(weights: Sequence[Expr], faces: Sequence[int]) -> Expr:
    west, south, east, north = faces
    a, b, c, d = weights
    return [[b, d], [c, a]][west != east][south != north]


def eight_vertex_from_weights(
    a: object, b: object, c: object, d: object, *, transverse: bool = False
) -> Kernel:
    """Build the PCA whose diagram is the 8-vertex model with given vertex weights.

    Parameters
    ----------
    a, b, c, d : number, str or Expr
        The weights of a vertex. They are a if its edges all point left or all right, b if all up
        or all down, d if it is a source or a sink, and c for the other two orientations.
    transverse : bool, default False
        By default the PCA runs upwards, and needs a + c = b + d. If True, it runs from left to
        right and needs a + d = b + c; its own diagram is then the model's turned by r.

    Returns
    -------
    Kernel
        The kernel, on the two colours 0 and 1.

    Raises
    ------
    InputError
        If the relation between the weights fails, or a weight is negative.

    Examples
    --------
    >>> eight_vertex_from_weights(9, 2, 1, 8) == eight_vertex("9/10", "1/5")
    True
    """
    weights = [to_exact(weight) for weight in (a, b, c, d)]
    field = Field.of(weights)
    wa, wb, wc, wd = map(field, weights)
    if any(field.sign(weight) == -1 for weight in (wa, wb, wc, wd)):
        raise InputError("vertex weights must not be negative")
    total, other = (wa + wd, wb + wc) if transverse else (wa + wc, wb + wd)
    if total != other or not total:
        relation = "a + d = b + c" if transverse else "a + c = b + d"
        sides = " and ".join(excerpt(field.expression(side)) for side in (total, other))
        raise InputError(f"the weights must satisfy {relation} > 0, but the sides are {sides}")
    undo = "r3" if transverse else "id"
    return Kernel(
        lambda *faces: _weight(weights, d4.permute(undo, faces)) / field.expression(total),
        2,
        name="eight-vertex-transverse" if transverse else "eight-vertex",
    )


def orientation(colouring: Mapping[Cell, object]) -> dict[Edge, int]:
    """Turn a colouring of faces into the orientation of the edges of the 8-vertex model.

    Parameters
    ----------
    colouring : mapping
        The colour of each face, by its centre (x, t).

    Returns
    -------
    dict
        For each edge between two coloured faces, 1 if it points up and 0 if it points down. An
        edge is the pair (lower vertex, upper vertex).

    Examples
    --------
    >>> orientation({(0, -1): 0, (1, 0): 0})
    {((1, -1), (0, 0)): 1}
    """
    edges = {}
    for (x, t), colour in colouring.items():
        for side in (-1, 1):
            if (x + side, t + 1) in colouring:
                edges[(x + side, t), (x, t + 1)] = int(colour == colouring[x + side, t + 1])
    return edges
