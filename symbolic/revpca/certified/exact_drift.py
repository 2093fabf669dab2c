"""The drift of integer tables, enclosed in exact arithmetic. This decides what a search has proved.

`check_kernel.py` defines the drift, and computes it with plain loops. Here it is computed with
NumPy's 64-bit integers, which overflow in silence, so each step says why it stays below 2^63.

The margin that comes with the result covers the rounding here, and also the rounding and the margin
of the checker. So whatever follows from this module, the checker confirms.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from revpca.certified.floats.window import Array, Window
from revpca.certified.lattices import Lattice
from revpca.certified.rounding import Rows
from revpca.errors import LimitError

Integers: TypeAlias = NDArray[np.int64]

_HALF_BITS = 28
_HALF = 2**_HALF_BITS
_UNIT = _HALF**2  # Probabilities are rounded down to multiples of 1/_UNIT, which is 2^-56.
# A potential adds up at most two tables, so it then spans less than _UNIT.
MAX_WEIGHT = _UNIT // 4 - 1
_MAX_LETTERS = 126  # (n + 1) _UNIT is then below 2^63. A coupling has at most 81 pairs of letters.


@dataclass(frozen=True)
class Tables:
    """The integer tables of a certificate, on a window of so many cells."""

    lattice: Lattice
    cells: int
    g: Integers
    h: Integers

    @staticmethod
    def rounded(window: Window, g: Array, h: Array, scale: int) -> "Tables":
        """Multiply the tables of a search by `scale`, and round them.

        Weights that are too large are cut off. That can spoil the tables, but never the verdict.
        """

        def integers(table: Array) -> Integers:
            limit = float(MAX_WEIGHT // 2)
            return np.asarray(
                np.rint(np.clip(np.nan_to_num(table * scale), -limit, limit)), np.int64
            )

        return Tables(window.lattice, window.cells, integers(g), integers(h))

    def stated(self) -> dict[str, Any]:
        """The window as a certificate states it, but with its tables still as arrays."""
        return {"shape": self.lattice.shape, "cells": self.cells, "g": self.g, "h": self.h}


def _on_start(table: Integers, words: int) -> Integers:
    return np.repeat(table, words // len(table))


def _on_end(table: Integers, words: int) -> Integers:
    return np.tile(table, words // len(table))


def _mean_over_first_face(face: Integers, values: Integers) -> Integers:
    """The mean, over the new cell of the window's first face, of values from 0 to _UNIT - 1.

    `face` is T in units of 1/_UNIT, indexed [l, x, r, d], where d takes the place of the parent x.
    The result lies in the same range, and is too low by less than n + 1.

    A product p v would need 112 bits. So each factor is cut in two, p = p1 _HALF + p0 and
    v = v1 _HALF + v0, and then

        p v / _UNIT = p1 v1 + (p1 v0 + p0 v1) / _HALF + p0 v0 / _UNIT.

    The last term is below 1, and is dropped. Over the n letters d, the p1 add up to at most _HALF.
    So the sum of the p1 v1 is below _UNIT, and that of the p1 v0 + p0 v1 below (n + 1) _UNIT.
    """
    values = values.reshape(*face.shape[:3], -1)
    p1, p0 = face >> _HALF_BITS, face & (_HALF - 1)
    v1, v0 = values >> _HALF_BITS, values & (_HALF - 1)

    def sum_over_d(p: Integers, v: Integers) -> Integers:
        return np.asarray(np.einsum("lxrd,ldrq->lxrq", p, v))

    return sum_over_d(p1, v1) + ((sum_over_d(p1, v0) + sum_over_d(p0, v1)) >> _HALF_BITS)


def _rotated(values: Integers, beginnings: int) -> Integers:
    """The same table, with its first cells moved to the end. They can hold so many words."""
    return values.reshape(beginnings, -1).T.ravel()


def enclose_drift(rows: Rows, tables: Tables, variation: Fraction) -> tuple[Integers, int]:
    """The drift of each word of the window, and a margin within which the true drift lies.

    The margin covers every PCA whose rows are within `variation` of these, in total variation.
    """
    lattice, g, h = tables.lattice, tables.g, tables.h
    in_units = [[x.numerator * _UNIT // x.denominator for x in row] for row in rows.values()]
    n = len(in_units[0])
    if n > _MAX_LETTERS or any(x.max() > MAX_WEIGHT or x.min() < -MAX_WEIGHT for x in (g, h)):
        raise LimitError("the tables of the certificate do not fit into 64-bit integers")
    face = np.array(in_units, np.int64).reshape(n**lattice.place, n, -1, n)
    words, faces = n**tables.cells, lattice.faces(tables.cells)

    # Both potentials are shifted by one constant, so that they lie between 0 and `spread`.
    least = int(g.min(axis=1).sum())
    spread = int(g.max(axis=1).sum()) - least
    before, after = _on_start(g[0], words) - least, _on_end(g[0], words) - least
    if lattice.shape == "zigzag":
        before += _on_end(g[1], words)
        after += _on_start(g[1], words)

    # Rotating the cells brings each face to the front in its turn, where NumPy's inner loops are
    # long. The last rotation completes the circle.
    for _ in range(faces):
        after = _rotated(_mean_over_first_face(face, after), n**lattice.stride)
    after = _rotated(after, n ** (tables.cells - faces * lattice.stride))
    drift = after - before + _on_start(h, words) - _on_end(h, words)  # Below 2 _UNIT in size.

    # On each face: rounding n probabilities loses less than n spread / _UNIT, and the mean less
    # than n + 1. The checker rounds in the same direction but loses less. Its own margin is at most
    # (variation + n / _UNIT) spread + 2, which includes what another PCA can change.
    own_error = Fraction(n * spread, _UNIT) + n + 1
    checkers_margin = (variation + Fraction(n, _UNIT)) * spread + 2
    return drift, faces * ceil(own_error + checkers_margin)
