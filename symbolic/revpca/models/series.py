"""The stationary density of a binary kernel as a power series in its parameters.

T(a,b,c;1) is a multilinear polynomial in a, b and c. So the mean of a product of cells is a
combination of the means of products of earlier cells. When T(a,b,c;1) vanishes with the
parameters, each such step raises the order, and every invariant law has the same expansion.
"""

from functools import cache
from itertools import compress, product
from typing import Any

import sympy
from sympy import Expr

from revpca.errors import InputError, LimitError
from revpca.kernels.d4 import Cell
from revpca.kernels.distributions import whole_number
from revpca.kernels.kernel import Kernel, require_kernel

MAX_ORDER = 12
_PARENTS = ((-1, -1), (0, -2), (1, -1))


def density_series(kernel: Kernel, order: int) -> Expr:
    """Expand the stationary density of a binary kernel as a power series in its parameters.

    Every invariant law of the kernel has this same expansion.

    Parameters
    ----------
    kernel : Kernel
        A kernel on two letters, whose rates T(a,b,c;1) are polynomials that vanish when all the
        parameters do.
    order : int
        The highest total degree to keep.

    Returns
    -------
    Expr
        The probability that a cell holds the second letter, up to and including that degree.

    Raises
    ------
    InputError
        If the kernel is not of that kind, or the order is not a positive whole number.
    LimitError
        If the order is above 12.

    Examples
    --------
    >>> from revpca.models import gas
    >>> density_series(gas("square"), 3)
    5*p**3 - 2*p**2 + p
    """
    require_kernel(kernel, "the series of the density")
    if whole_number(order, "the order", 1) > MAX_ORDER:
        raise LimitError(f"the series is computed up to order {MAX_ORDER}")
    rates = [row[1] for _, row in kernel.rows()]
    origin = dict.fromkeys(kernel.parameters, sympy.S.Zero)
    polynomial = (
        kernel.parameters and kernel.field.degree == 1 and all(x.is_polynomial() for x in rates)
    )
    if kernel.n != 2 or not polynomial or any(x.xreplace(origin) != 0 for x in rates):
        raise InputError(
            "the series needs two letters, and polynomials T(a,b,c;1) that vanish at 0"
        )
    ring = sympy.ring(kernel.parameters, sympy.QQ)[0]
    corners = list(product((0, 1), repeat=3))
    rate = dict(zip(corners, map(ring, rates), strict=True))
    coefficients = {
        subset: sum(
            (-1) ** (sum(subset) - sum(corner)) * rate[corner]
            for corner in corners
            if all(x <= y for x, y in zip(corner, subset, strict=True))
        )
        for subset in corners
    }

    @cache
    def mean(cells: frozenset[Cell], degree: int) -> Any:
        if len(cells) > degree or not cells:
            return ring(int(not cells))
        x, t = latest = max(cells, key=lambda cell: (cell[1], cell[0]))
        others = {(y - x, s - t) for y, s in cells - {latest}}
        total = sum(
            coefficient * mean(frozenset(others.union(compress(_PARENTS, subset))), degree - 1)
            for subset, coefficient in coefficients.items()
            if coefficient
        )
        return ring({powers: c for powers, c in ring(total).items() if sum(powers) <= degree})

    return mean(frozenset({(0, 0)}), order).as_expr()
