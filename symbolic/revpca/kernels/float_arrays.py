"""Read a large NumPy array of floats, of shape (n, n, n, n), as the exact entries of a kernel.

24 letters make a third of a million entries, and an `Entry` for each would take most of the time.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import product
from typing import Any

from flint import fmpq
from sympy import Expr

from revpca.kernels.entries import Assembled, Entry
from revpca.kernels.rounding import Row, as_rational, float_type, mended


class FloatArray:
    """Its entries lie between 0 and 1. They are the shortest decimals that give the floats."""

    def __init__(self, array: Any, alphabet: Sequence[str]) -> None:
        self.alphabet, self.stored_as = tuple(alphabet), float_type(array)
        # Python's floats print faster than NumPy's, but only a double is one of them.
        floats = array.ravel().tolist() if array.dtype == float else array.flat
        digits, n = list(map(Decimal, map(str, floats))), len(alphabet)
        values = [fmpq(*x.as_integer_ratio()) for x in digits]
        self.rows = [Row(values[i : i + n], digits[i : i + n], n) for i in range(0, n**4, n)]

    def __iter__(self) -> Iterator[Entry]:
        for abc, row in zip(product(self.alphabet, repeat=3), self.rows, strict=True):
            for d, value, digits in zip(self.alphabet, row.values, row.printed, strict=True):
                yield Entry((*abc, d), as_rational(value), "", digits, self.stored_as)

    def assembled(self, rationalize: bool) -> Assembled | None:
        """None if a row is no probability vector. The entries, one by one, then tell why."""
        new = mended(self.rows, self.stored_as, rationalize)
        rows = new or [row.values for row in self.rows]
        if not all(sum(row) == 1 for row in rows):
            return None
        values: list[Expr] = [as_rational(value) for row in rows for value in row]
        return Assembled(self.alphabet, tuple(values), as_typed=new is None)
