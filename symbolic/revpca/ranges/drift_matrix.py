"""The coefficients of the drift on a box, as a sparse matrix that acts on the tables g and h.

check_ranges.py defines the drift, and the coefficients of a polynomial on a box. They are linear in
the coefficients of the tables. The matrix has a row for each window and each coefficient of its
drift, and a column for each word of a table and each coefficient of its weight. It is built in
floats for the linear programme, and some rows again in integers to make a solution exact.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from revpca.certified.coupling import Pairs
from revpca.certified.lattices import Lattice
from revpca.ranges import check_ranges
from revpca.ranges.check_ranges import Index, Rows, indices, one

Indices: TypeAlias = NDArray[np.intp]
Numbers: TypeAlias = NDArray[Any]  # Floats, or Python's integers, which cannot overflow.
Triplets: TypeAlias = tuple[Indices, Indices, Numbers]  # Rows, columns and values.


def binomials(degrees: Index) -> Numbers:
    """A coefficient, divided by its binomial, is a Bernstein coefficient: one of size about 1."""
    return np.array([*one(degrees).values()], dtype=np.float64)


def _products(first: Numbers, second: Numbers) -> Numbers:
    """The products of two lists of polynomials, each indexed [which, i, j]."""
    count, rows, columns = first.shape
    _, more_rows, more_columns = second.shape
    result = np.zeros((count, rows + more_rows - 1, columns + more_columns - 1), first.dtype)
    for i, j in np.ndindex(more_rows, more_columns):
        result[:, i : i + rows, j : j + columns] += first * second[:, i, j, None, None]
    return result


class CoupledBox:
    """Two coupled copies of a PCA on a box: a PCA on pairs, whose entries are polynomials."""

    def __init__(
        self, lattice: Lattice, degrees: Index, controls: dict[Index, Rows], copies: str
    ) -> None:
        self.lattice, self.degrees, self.copies = lattice, degrees, copies
        self.n = len(next(iter(controls[0, 0].values())))
        self.pairs = check_ranges.pairs_of(self.n, copies)
        coupled, self.unit = check_ranges.coupled_kernel(degrees, controls, copies)
        listed = [[x.get(i, 0) for i in indices(degrees)] for row in coupled.values() for x in row]
        shape = (len(coupled), len(self.pairs), degrees[0] + 1, degrees[1] + 1)
        # Both are indexed [word of parents, new pair, i, j].
        self.integers = np.array(listed, dtype=object).reshape(shape)
        self.floats = (self.integers / self.unit).astype(np.float64)
        self.is_possible = (self.integers != 0).any(axis=(2, 3))

    def classes(self, length: int) -> tuple[Indices, Indices]:
        """Number the words on which the copies differ; a word shares its number with its twin.

        The twin has the two copies exchanged, and by symmetry it may have the same weight. Returns
        a word for each number, and for each word its number, or -1 where the copies agree.
        """
        chosen, twins = Pairs(self.n, ordered=self.copies != "any").twins(length)
        numbers = np.full(len(self.pairs) ** length, -1)
        numbers[chosen] = numbers[twins] = np.arange(len(chosen))
        return chosen, numbers


@dataclass(frozen=True)
class DriftMatrix:
    """The matrix for windows of so many `cells`, and tables of these `degrees`."""

    coupled: CoupledBox
    cells: int
    degrees: Index

    @cached_property
    def windows(self) -> Indices:
        """The windows with a difference, one from each pair of twins."""
        return self.coupled.classes(self.cells)[0]

    @property
    def drift_degrees(self) -> Index:
        faces, kernel = self.coupled.lattice.faces(self.cells), self.coupled.degrees
        return faces * kernel[0] + self.degrees[0], faces * kernel[1] + self.degrees[1]

    @cached_property
    def weight_numbers(self) -> list[Indices]:
        """For each table g and then h, the number of each word's weight; -1 if that is always 0."""
        tables, used = [], 0
        for length in self.coupled.lattice.table_cells(self.cells):
            chosen, numbers = self.coupled.classes(length)
            tables.append(np.where(numbers < 0, -1, numbers + used))
            used += len(chosen)
        return tables

    @property
    def columns(self) -> int:
        return int(self.weight_numbers[-1].max() + 1) * len(indices(self.degrees))

    @property
    def g_columns(self) -> int:
        """The columns of the tables g come first."""
        return int(self.weight_numbers[-2].max() + 1) * len(indices(self.degrees))

    def _faces(self) -> list[tuple[int, int]]:
        lattice = self.coupled.lattice
        return check_ranges.face_places(lattice.shape, lattice.parents, self.cells)

    def _parents(self, words: Indices, start: int) -> Indices:
        size, parents = len(self.coupled.pairs), self.coupled.lattice.parents
        return np.asarray(words // size ** (self.cells - start - parents) % size**parents)

    def size(self) -> int:
        """About the number of entries that are not 0, found without building them."""
        choices, steps = self.coupled.is_possible.sum(axis=1), np.ones(len(self.windows))
        for start, _ in self._faces():
            steps *= choices[self._parents(self.windows, start)]
        terms = self.coupled.lattice.stride * int((steps + 1).sum()) + 2 * len(self.windows)
        faces, (first, second) = len(self._faces()), self.coupled.degrees
        return terms * (faces * first + 1) * (faces * second + 1) * len(indices(self.degrees))

    def _steps(self, windows: Indices, kernel: Numbers) -> tuple[Indices, Indices, Numbers]:
        """Each possible step: the position of its window, its result, and its chance."""
        size = len(self.coupled.pairs)
        sources, words = np.arange(len(windows)), windows
        chances = np.ones((len(windows), 1, 1), kernel.dtype)
        for start, place in self._faces():
            parents = self._parents(words, start)
            step, drawn = np.nonzero(self.coupled.is_possible[parents])
            sources, words = sources[step], words[step]
            chances = _products(chances[step], kernel[parents[step], drawn])
            place_value = size ** (self.cells - 1 - place)
            words = words + (drawn - words // place_value % size) * place_value
        return sources, words, chances

    def _terms(self, windows: Indices, kernel: Numbers) -> tuple[Indices, Indices, Numbers]:
        """The drift as a sum of terms: a window, a weight, and the factor of that weight."""
        size, (*g, h) = len(self.coupled.pairs), self.weight_numbers

        def first(table: Indices, words: Indices) -> Indices:
            return np.asarray(table[words // (size**self.cells // len(table))])

        def last(table: Indices, words: Indices) -> Indices:
            return np.asarray(table[words % len(table)])

        sources, after, chances = self._steps(windows, kernel)
        each, certain = np.arange(len(windows)), np.ones((1, 1, 1), kernel.dtype)
        for _ in self._faces():
            certain = _products(certain, kernel[:1].sum(axis=1))
        certain = np.repeat(certain, len(windows), axis=0)
        terms = [
            (sources, first(g[-1], after), chances),
            (each, first(g[0], windows), -certain),
            (each, first(h, windows), certain),
            (each, last(h, windows), -certain),
        ]
        if self.coupled.lattice.shape == "zigzag":
            terms += [(sources, last(g[0], after), chances), (each, last(g[1], windows), -certain)]
        sources, weights, factors = (np.concatenate(part) for part in zip(*terms, strict=True))

        # Collect the terms of each weight in each window.
        is_free = weights >= 0
        keys = sources[is_free] * self.columns + weights[is_free]
        order = np.argsort(keys, kind="stable")
        keys, starts = np.unique(keys[order], return_index=True)
        collected = np.add.reduceat(factors[is_free][order], starts)
        return keys // self.columns, keys % self.columns, collected

    def _entries(self, windows: Indices, kernel: Numbers) -> Triplets:
        sources, weights, factors = self._terms(windows, kernel)
        term, i, j = np.nonzero(factors)
        values, shifts = factors[term, i, j], indices(self.degrees)
        height, width = (degree + 1 for degree in self.drift_degrees)
        rows = [(sources[term] * height + i + di) * width + j + dj for di, dj in shifts]
        columns = [weights[term] * len(shifts) + position for position in range(len(shifts))]
        return np.concatenate(rows), np.concatenate(columns), np.tile(values, len(shifts))

    def in_floats(self) -> Triplets:
        """The whole matrix, from the Bernstein coefficients of the tables to those of the drift."""
        rows, columns, values = self._entries(self.windows, self.coupled.floats)
        of_drift, of_tables = binomials(self.drift_degrees), binomials(self.degrees)
        values = values * of_tables[columns % len(of_tables)] / of_drift[rows % len(of_drift)]
        return rows, columns, values

    def in_integers(self, wanted: Indices) -> Triplets:
        """A multiple of each of these rows, on the coefficients as a certificate lists them."""
        per_window = len(indices(self.drift_degrees))
        positions = np.unique(wanted // per_window)
        rows, columns, values = self._entries(self.windows[positions], self.coupled.integers)
        rows = positions[rows // per_window] * per_window + rows % per_window
        is_wanted = np.isin(rows, wanted)
        return rows[is_wanted], columns[is_wanted], values[is_wanted]
