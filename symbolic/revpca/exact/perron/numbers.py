"""SymPy atoms for the Perron root of a matrix and for the entries of its two Perron vectors.

The matrix M is irreducible and non-negative, and holds no parameter. Its largest eigenvalue has a
positive right eigenvector x with x[0] = 1, and a positive left one l with l.x = 1.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import sympy
from flint import arb, arb_mat, ctx
from sympy import Expr, Tuple

from revpca.errors import LimitError
from revpca.exact.enclosures import UNKNOWN, Ball, ball_of, narrow_ball


class PerronNumber(sympy.AtomicExpr):  # type: ignore[misc]
    """A positive real that `matrix` defines. `enclosure` and `evalf` give certified digits."""

    is_commutative = is_number = is_positive = True
    matrix: Tuple
    index: int
    _latex_name = ""

    def __new__(cls, matrix: Iterable[Iterable[Expr]], index: int = 0) -> "PerronNumber":
        number: PerronNumber = super().__new__(cls)
        number.matrix = matrix if isinstance(matrix, Tuple) else Tuple(*(Tuple(*x) for x in matrix))
        number.index = index
        return number

    def __getnewargs__(self) -> tuple[Tuple, int]:
        return self.matrix, self.index

    def _hashable_content(self) -> tuple[Tuple, int]:
        return self.matrix, self.index

    def enclosure(self, bits: int) -> Ball:
        return _enclosures(self.matrix, bits).get(self, UNKNOWN)

    def _eval_evalf(self, bits: int) -> Expr:
        if (ball := narrow_ball(self, bits + 4)) is None:
            raise LimitError("a Perron vector cannot be enclosed to so many digits")
        mantissa, power = map(int, ball.mid().man_exp())
        return sympy.Float(mantissa * sympy.Integer(2) ** power, precision=bits)

    def _arguments(self, printer: Any) -> str:
        rows = ", ".join(f"({', '.join(map(printer._print, row))})" for row in self.matrix)
        return rows if isinstance(self, PerronRoot) else f"{self.index}, {rows}"

    def _sympystr(self, printer: Any) -> str:
        return f"{type(self).__name__}({self._arguments(printer)})"

    def _sympyrepr(self, printer: Any) -> str:
        return f"{type(self).__name__}({printer._print(self.matrix)}, {self.index})"

    def _latex(self, printer: Any) -> str:
        return rf"\mathrm{{{type(self).__name__}}}({self._arguments(printer)})"


class PerronRoot(PerronNumber):
    """The largest eigenvalue.

    >>> PerronRoot([[1, sympy.E], [1, 0]]).evalf(12)
    2.22287022972
    """


class PerronRight(PerronNumber):
    """The entry x[index] of the right Perron vector."""


class PerronLeft(PerronNumber):
    """The entry l[index] of the left Perron vector."""


def perron_numbers(matrix: Iterable[Iterable[Expr]]) -> tuple[PerronNumber, ...]:
    """All those of one matrix: the root, x[1], ..., x[n-1], then l[0], ..., l[n-1]."""
    root = PerronRoot(matrix)
    letters = range(len(root.matrix))
    right = [PerronRight(root.matrix, i) for i in letters[1:]]
    return root, *right, *(PerronLeft(root.matrix, i) for i in letters)


def _root_ball(M: Any, bits: int) -> Ball:
    """For any positive v the root lies between the least and the greatest (M v)[i]/v[i].

    That is the bound of Collatz and Wielandt. Squaring M + shift only looks for a good v; the shift
    keeps a periodic matrix from oscillating.
    """
    n, rows = M.nrows(), M.tolist()
    shift = max(min(sum(row, arb(0)).mid() for row in rows), *(rows[i][i].mid() for i in range(n)))
    power, ones = M.mid(), arb_mat(n, 1, [1] * n)
    for i in range(n):
        power[i, i] += shift
    root = UNKNOWN
    for _ in range(bits):
        v = (power * ones).mid()
        if all(x > 0 for x in v.entries()):
            root, *others = (y / x for x, y in zip(v.entries(), (M * v).entries(), strict=True))
            for ratio in others:
                root = root.union(ratio)
            if root.rel_accuracy_bits() >= bits:
                break
        power = (power * power / v[0, 0] ** 2).mid()
    return root


def _vector_balls(M: Any, root: Ball) -> list[Ball]:
    """With its first entry 1, the other rows of M x = root x are a regular system."""
    rest = range(1, M.nrows())
    system = arb_mat([[root * int(i == j) - M[i, j] for j in rest] for i in rest])
    solution: Any = system.solve(arb_mat([[M[i, 0]] for i in rest]), nonstop=True)
    return [arb(1), *solution.entries()]


@lru_cache(maxsize=64)
def _enclosures(matrix: Tuple, bits: int) -> dict[Expr, Ball]:
    with ctx.workprec(2 * bits):
        M: Any = arb_mat([[*map(ball_of, row)] for row in matrix])
        root = _root_ball(M, bits)
        right, left = _vector_balls(M, root), _vector_balls(M.transpose(), root)
        mass = sum(x * y for x, y in zip(left, right, strict=True))
        balls = [root, *right[1:], *(y / mass for y in left)]
    return dict(zip(perron_numbers(matrix), balls, strict=True))
