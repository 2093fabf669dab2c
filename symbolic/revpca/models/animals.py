"""Directed animals, and the gases whose densities count them.

A directed animal is a finite set of cells, each reached from the origin by upward steps within the
set. A *gas* is a PCA whose cells are occupied (1) or empty (0). Its stationary density, as a series
in its rate, is the generating function of the animals, up to signs.
"""

from collections import Counter
from functools import cache

import sympy
from sympy import Expr

from revpca.errors import InputError, LimitError, NoAnswerError, excerpt
from revpca.exact.field import Field
from revpca.kernels.d4 import Cell
from revpca.kernels.distributions import whole_number
from revpca.kernels.kernel import Kernel
from revpca.laws.search import find_markov_law
from revpca.notation.parser import to_exact

_STEPS = {"square": ((-1, 1), (1, 1)), "triangular": ((-1, 1), (1, 1), (0, 2))}
MAX_AREA = {"square": 15, "triangular": 12}


def _steps(lattice: str) -> tuple[Cell, ...]:
    if lattice not in _STEPS:
        raise InputError(f"the lattice must be square or triangular, not '{excerpt(lattice)}'")
    return _STEPS[lattice]


def count_animals(lattice: str, max_area: int) -> dict[tuple[int, int], int]:
    """Count the directed animals by area and perimeter, by growing every one of them.

    A directed animal is a finite set of cells, each reached from the origin by steps within the
    set. Its area is its number of cells, and its perimeter counts the cells outside it that are
    one step on.

    Parameters
    ----------
    lattice : {"square", "triangular"}
        The square lattice has the steps up-left and up-right. The triangular one also has a step
        straight up.
    max_area : int
        The largest area to count.

    Returns
    -------
    dict
        The number of animals for each pair (area, perimeter).

    Raises
    ------
    InputError
        If there is no such lattice, or the area is not a positive whole number.
    LimitError
        If the area is above 15 on the square lattice, or 12 on the triangular one.

    Examples
    --------
    >>> count_animals("square", 3)
    {(1, 2): 1, (2, 3): 2, (3, 3): 1, (3, 4): 4}
    """
    steps = _steps(lattice)
    if whole_number(max_area, "the area", 1) > MAX_AREA[lattice]:
        raise LimitError(f"{lattice} animals are enumerated up to area {MAX_AREA[lattice]}")
    counts: Counter[tuple[int, int]] = Counter()
    reached = {(0, 0)}  # The animal together with its perimeter.

    def grow(untried: list[Cell], area: int) -> None:
        # A cell that has been tried stays out of all later animals, so each arises once.
        for i, (x, t) in enumerate(untried):
            new = [cell for dx, dt in steps if (cell := (x + dx, t + dt)) not in reached]
            counts[area, len(reached) + len(new) - area] += 1
            if area < max_area:
                reached.update(new)
                grow(untried[i + 1 :] + new, area + 1)
                reached.difference_update(new)

    grow([(0, 0)], 1)
    return dict(sorted(counts.items()))


def _parents(lattice: str, a: int, b: int, c: int) -> tuple[int, ...]:
    return (a, c, b)[: len(_steps(lattice))]


def gas(lattice: str, p: object = "p") -> Kernel:
    """Build the gas whose density counts directed animals by area.

    A cell is occupied with probability p if all its parents are empty, and otherwise never.

    Parameters
    ----------
    lattice : {"square", "triangular"}
        The parents are a and c on the square lattice, and b too on the triangular one.
    p : number, str or Expr, default "p"
        The rate. A name leaves it as a parameter.

    Returns
    -------
    Kernel
        The kernel, on the letters 0 (empty) and 1 (occupied).

    Raises
    ------
    InputError
        If there is no such lattice, or p is not a probability.

    Examples
    --------
    >>> gas("square")[0, 1, 0, 1], gas("triangular")[0, 1, 0, 1]
    (p, 0)
    """
    rate = to_exact(p)
    return Kernel(
        lambda a, b, c, d: None if d == 0 else 0 if any(_parents(lattice, a, b, c)) else rate,
        2,
        name=f"gas-{lattice}",
    )


def perimeter_gas(lattice: str, p: object = "p", q: object = "q") -> Kernel:
    """Build the gas whose density counts directed animals by area and perimeter.

    A cell is occupied with probability p + q if all its parents are, and otherwise with p.

    Parameters
    ----------
    lattice : {"square", "triangular"}
        The parents are a and c on the square lattice, and b too on the triangular one.
    p, q : number, str or Expr
        The two rates. By default they are the parameters p and q.

    Returns
    -------
    Kernel
        The kernel, on the letters 0 (empty) and 1 (occupied).

    Raises
    ------
    InputError
        If there is no such lattice, or p or p + q is not a probability.

    Examples
    --------
    >>> perimeter_gas("square")[1, 0, 1, 1]
    p + q
    """
    base, bonus = to_exact(p), to_exact(q)
    return Kernel(
        lambda a, b, c, d: None if d == 0 else base + bonus * int(all(_parents(lattice, a, b, c))),
        2,
        name=f"perimeter-gas-{lattice}",
    )


@cache
def area_generating_function(lattice: str) -> Expr:
    """Derive G(z), the sum of z^area over all directed animals.

    It is minus the density of `gas` under its Markov law, taken at p = -z.

    Parameters
    ----------
    lattice : {"square", "triangular"}
        The lattice of the animals.

    Returns
    -------
    Expr
        G in closed form, in Symbol("z").

    Raises
    ------
    InputError
        If there is no such lattice.
    NoAnswerError
        If the derivation fails, which it does on neither lattice.

    Examples
    --------
    >>> area_generating_function("triangular")
    -1/2 + 1/(2*sqrt(1 - 4*z))
    """
    law = find_markov_law(gas(lattice)).law
    if law is None:
        raise NoAnswerError(f"the Markov law of the {lattice} gas was not found")
    z = sympy.Symbol("z")
    value = -law.rho[1].subs(sympy.Symbol("p"), -z)
    # Split it into a rational part and a square root, and put the root's square in lowest terms.
    conjugate = value.replace(lambda x: x.is_Pow and not x.exp.is_Integer, lambda root: -root)
    field = Field.of([value])
    rational, square = (
        field.expression(field(part))
        for part in ((value + conjugate) / 2, (value - conjugate) ** 2 / 4)
    )
    top, bottom = (sympy.expand(x / x.subs(z, 0)) for x in square.as_numer_denom())
    # The density is at most p, so G(0) = 0, and that fixes the sign of the root.
    start = rational.subs(z, 0)
    if square.subs(z, 0) != start**2:
        raise NoAnswerError(f"the density of the {lattice} gas does not vanish with its rate")
    return rational - start * sympy.sqrt(top) / sympy.sqrt(bottom)
