"""The drift of a potential on a window, in floats. `check_kernel.py` defines both.

A *table* is a function of a few consecutive cells. It is stored as a flat array, with the words in
lexicographic order. A potential g is an array of two tables on a zigzag, and of one on a line.
Where an argument has more axes than that, the leading ones list several tables or potentials.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from revpca.certified.lattices import Lattice

Array: TypeAlias = NDArray[np.float64]

# A face acts on a table as a sparse matrix. Up to this order, BLAS multiplies by the full matrix
# faster than NumPy skips its zeros.
_MAX_DENSE_ORDER = 128
# Near the end of a window that gives a great many tiny products. Up to this order, one product by
# the Kronecker product with an identity matrix is faster.
_MAX_KRONECKER_ORDER = 32


def as_array(rows: Mapping[tuple[int, ...], Sequence[Fraction]]) -> Array:
    """The entries in floats, with one axis for each parent and a last one for the new letter."""
    table = np.array([[x.numerator / x.denominator for x in row] for row in rows.values()])
    parents, n = len(next(iter(rows))), table.shape[1]
    return table.reshape((n,) * (parents + 1))


def on_start(table: Array, endings: int) -> Array:
    """Broadcast a table to longer words, of which it reads the start.

    `endings` is the number of words that the added cells can hold.
    """
    return np.repeat(table, endings, axis=-1)


def on_end(table: Array, beginnings: int) -> Array:
    """Broadcast a table to longer words, of which it reads the end.

    `beginnings` is the number of words that the added cells can hold.
    """
    return np.tile(table, beginnings)


def sum_out_start(table: Array, beginnings: int) -> Array:
    """Sum over the first cells, which can hold so many words. This transposes `on_end`."""
    return np.asarray(table.reshape(*table.shape[:-1], beginnings, -1).sum(axis=-2))


def sum_out_end(table: Array, endings: int) -> Array:
    """Sum over the last cells, which can hold so many words. This transposes `on_start`."""
    # A product is much faster than NumPy's sum over a short last axis.
    return table.reshape(*table.shape[:-1], -1, endings) @ np.ones(endings)


class Window:
    """So many consecutive cells of a lattice, with the PCA whose entries are the array T.

    The *weights* of a window are the entries of g followed by those of h, in one flat array.
    """

    def __init__(self, T: Array, lattice: Lattice, cells: int) -> None:
        self.T, self.lattice, self.cells, self.n = T, lattice, cells, len(T)
        self.words: int = self.n**cells
        g_words: int = self.n ** lattice.g_cells(cells)
        self.potential_shape = (lattice.stride, g_words)
        self.g_size = lattice.stride * g_words
        self.table_cells = lattice.table_cells(cells)
        self.h_size: int = self.n ** lattice.h_cells(cells)
        # The number of words on the cells of the window that a table g, or h, does not read.
        self.beside_g = self.words // g_words
        self.beside_h = self.words // self.h_size
        self._kronecker_products: dict[tuple[int, bool], Array] = {}

    @cached_property
    def _face(self) -> Array:
        """T, indexed [l, x, r, d]: the new cell d takes the place of x, between parents l and r."""
        return self.T.reshape(self.n**self.lattice.place, self.n, -1, self.n)

    @cached_property
    def _face_matrix(self) -> Array:
        """The transition matrix from the cells (l, x, r) of a face to (l, d, r)."""
        left, _, right, _ = self._face.shape
        matrix = np.einsum("lxrd,lL,rR->lxrLdR", self._face, np.eye(left), np.eye(right))
        return np.asarray(matrix.reshape(left * self.n * right, -1))

    def _apply_face(self, values: Array, start: int, is_law: bool) -> Array:
        """Apply the face whose first parent is the cell `start`, to a law or to a function.

        A law is carried forwards by the step, and a function is replaced by its mean after it.
        """
        order = self.n**self.lattice.parents
        behind = self.words // (self.n**start * order)  # The words on the cells behind the face.
        if order > _MAX_DENSE_ORDER:
            subscripts = "lxrd,plxrq->pldrq" if is_law else "lxrd,pldrq->plxrq"
            by_cells = values.reshape(-1, *self._face.shape[:3], behind)
            return np.asarray(np.einsum(subscripts, self._face, by_cells, optimize=True))
        matrix = self._face_matrix.T if is_law else self._face_matrix
        if behind > 1 and order * behind > _MAX_KRONECKER_ORDER:
            return matrix @ values.reshape(-1, order, behind)
        if (behind, is_law) not in self._kronecker_products:
            self._kronecker_products[behind, is_law] = np.asarray(np.kron(matrix.T, np.eye(behind)))
        return values.reshape(-1, order * behind) @ self._kronecker_products[behind, is_law]

    def stepped(self, law: Array) -> Array:
        """The law of the window after a step. On a line, the new cells are its last ones."""
        # From right to left, so that no face replaces a cell that a later one still has to read.
        for start in reversed(self.lattice.face_starts(self.cells)):
            law = self._apply_face(law, start, is_law=True)
        return law.ravel()

    def drift(self, g: Array) -> Array:
        """The drift of each word of the window, without the terms in h."""
        before = on_start(g[..., 0, :], self.beside_g)
        after = on_end(g[..., 0, :], self.beside_g)
        if self.lattice.shape == "zigzag":
            before += on_end(g[..., 1, :], self.beside_g)
            after += on_start(g[..., 1, :], self.beside_g)
        for start in self.lattice.face_starts(self.cells):
            after = self._apply_face(after, start, is_law=False)
        return np.subtract(after.reshape(before.shape), before, out=before)

    def telescoping(self, h: Array) -> Array:
        """The terms of the drift in h: h(start of the window) - h(end of the window)."""
        return on_start(h, self.beside_h) - on_end(h, self.beside_h)

    def weight_totals(self, law: Array) -> tuple[Array, Array]:
        """How often each weight is added in the drift, and how often subtracted, under a measure.

        The difference of the two arrays is the transpose of the drift, applied to `law`.
        """
        after = self.stepped(law)
        added, subtracted = [sum_out_start(after, self.beside_g)], [sum_out_end(law, self.beside_g)]
        if self.lattice.shape == "zigzag":
            added.append(sum_out_end(after, self.beside_g))
            subtracted.append(sum_out_start(law, self.beside_g))
        added.append(sum_out_end(law, self.beside_h))
        subtracted.append(sum_out_start(law, self.beside_h))
        return np.concatenate(added), np.concatenate(subtracted)

    def matrix(self) -> Array:
        """The drift as a matrix, with a row for each weight and a column for each word."""
        unit_potentials = np.eye(self.g_size).reshape(-1, *self.potential_shape)
        return np.vstack([self.drift(unit_potentials), self.telescoping(np.eye(self.h_size))])

    def split(self, weights: Array) -> tuple[Array, Array]:
        """Cut a flat array of weights into g and h."""
        return weights[: self.g_size].reshape(self.potential_shape), weights[self.g_size :]
