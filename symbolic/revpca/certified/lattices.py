"""Where the parents of a cell lie. The searches know nothing else about the kind of PCA.

A *window* is a stretch of consecutive cells, and a *face* is a new cell with its parents.

- On the **zigzag** of a kernel with memory two, a window is a0 b0 a1 b1 ... am, with the a's on the
  later line. A face has the parents (a, b, c), and its new cell takes the place of b.
- On a **line**, a face has k consecutive parents. This is a rule with k neighbours, or a kernel
  with memory one if k = 2. A window of L cells determines the law of L - k + 1 new cells.
"""

from dataclasses import dataclass
from itertools import product
from typing import Literal

from sympy import Expr

from revpca.kernels.automaton import Automaton
from revpca.kernels.kernel import Kernel


@dataclass(frozen=True)
class Lattice:
    """`parents` is the number of consecutive cells of a window on which a new cell depends."""

    shape: Literal["zigzag", "line"]
    parents: int

    @property
    def stride(self) -> int:
        """The number of cells from one face to the next. A potential has as many tables g."""
        return 2 if self.shape == "zigzag" else 1

    @property
    def place(self) -> int:
        """The parent, counted from 0, whose place in a window the new cell takes after a step."""
        return 1 if self.shape == "zigzag" else self.parents - 1

    @property
    def spread(self) -> int:
        """The cells of a zigzag, or of a line, that a light cone gains at each step back."""
        return self.parents - 1

    def faces(self, cells: int) -> int:
        """The number of faces in a window of so many cells."""
        return len(self.face_starts(cells))

    def face_starts(self, cells: int) -> range:
        """The position of the first parent of each face, in a window of so many cells."""
        return range(0, cells - self.parents + 1, self.stride)

    def g_cells(self, cells: int) -> int:
        """The length of the words on which a table g is defined, for a window of so many cells."""
        return cells - 1 if self.shape == "zigzag" else self.faces(cells)

    def h_cells(self, cells: int) -> int:
        """The length of the words on which the table h is defined."""
        return cells - self.stride

    def table_cells(self, cells: int) -> list[int]:
        """The length of the words of each table g, and then of h."""
        return [self.g_cells(cells)] * self.stride + [self.h_cells(cells)]

    def smallest_window(self, cells: int = 1) -> int:
        """The size of the smallest window that has at least so many cells."""
        cells = max(cells, self.parents)
        return cells + (cells - self.parents) % self.stride


ZIGZAG = Lattice("zigzag", 3)


def line(neighbours: int) -> Lattice:
    """The lattice of a rule with so many neighbours. A kernel with memory one has two."""
    return Lattice("line", neighbours)


def lattice_of(automaton: Automaton) -> Lattice:
    """The lattice whose windows say the most for their size: a line, wherever one is enough."""
    if isinstance(automaton, Kernel):
        return line(2) if automaton.memory == 1 else ZIGZAG
    return line(len(automaton.parents))


def rows_on_lattice(automaton: Automaton) -> dict[tuple[int, ...], tuple[Expr, ...]]:
    """The law of the new cell, by the positions of the letters of its parents on its lattice.

    On a line, a kernel with memory one has the parents a and c alone.
    """
    words = product(range(automaton.n), repeat=len(automaton.parents))
    rows = dict(zip(words, (row for _, row in automaton.rows()), strict=True))
    if lattice_of(automaton).parents < len(automaton.parents):
        return {(a, c): row for (a, b, c), row in rows.items() if b == 0}
    return rows
