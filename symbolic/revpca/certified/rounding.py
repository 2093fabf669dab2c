"""A kernel or rule without parameters, as rows of fractions. Certificates are about those.

Irrational entries are rounded. A certificate then covers every PCA within a stated distance of the
rounded one, and the distance is certified here, in ball arithmetic.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import ceil, floor
from typing import Any, TypeAlias

import flint
from sympy import Expr

from revpca.certified.lattices import ZIGZAG, Lattice, line
from revpca.errors import InputError, LimitError, excerpt
from revpca.exact.enclosures import narrow_ball
from revpca.kernels.automaton import Automaton, once_per_kernel
from revpca.kernels.kernel import Kernel

# For each word of parents, in lexicographic order, the law of the new cell. A letter is given by
# its position in the alphabet.
Rows: TypeAlias = dict[tuple[int, ...], list[Fraction]]

_DENOMINATOR = 10**24  # Of the rounded entries.
_GOOD_BITS = 96  # 2^-96 is far below 1/_DENOMINATOR.
_MAX_EXACT_DENOMINATOR = 10**200  # Longer fractions would slow the checker, so they are rounded.


@dataclass(frozen=True)
class RationalKernel:
    """A PCA with rational entries.

    Attributes
    ----------
    alphabet
        The letters.
    rows
        The entries. The parents are (a, b, c) for a kernel, and the neighbours for a rule.
    distance
        Each entry is within this of the true one. It is 0 if nothing was rounded.
    ignores_b
        Whether this is a kernel with memory one.
    neighbours
        The names of a rule's neighbours. It is empty for a kernel.
    """

    alphabet: tuple[str, ...]
    rows: Rows
    distance: Fraction
    ignores_b: bool
    neighbours: tuple[str, ...] = ()

    @property
    def lattice(self) -> Lattice:
        if self.neighbours:
            return line(len(self.neighbours))
        return line(2) if self.ignores_b else ZIGZAG

    @property
    def faces(self) -> Rows:
        """The rows, with the parents that a face has on the lattice: without b, if it is unused."""
        if self.ignores_b:
            return {(a, c): row for (a, _, c), row in self.rows.items()}
        return self.rows

    def certificate(self, method: str, **proof: object) -> dict[str, Any]:
        """The JSON document of a certificate about this PCA. `check_kernel.py` has the format."""
        entries: list[dict[str, object]] = []
        for word, row in self.rows.items():
            letters = [self.alphabet[x] for x in word]
            parents: dict[str, object] = {"parents": letters}
            if not self.neighbours:
                parents = dict(zip("abc", letters, strict=True))
            for d, chance in zip(self.alphabet, row, strict=True):
                entries.append({**parents, "d": d, "T": str(chance)})
        document: dict[str, Any] = {"method": method, "alphabet": list(self.alphabet)}
        if self.neighbours:
            document["neighbours"] = list(self.neighbours)
        return document | {"distance": str(self.distance), "kernel": entries, **_as_json(proof)}


def _as_json(value: Any) -> Any:
    """Tables are kept as NumPy arrays, which are far smaller than lists, until they are wanted."""
    if isinstance(value, dict):
        return {key: _as_json(item) for key, item in value.items()}
    return value.tolist() if hasattr(value, "tolist") else value


def outwards(ends: tuple[Fraction, Fraction], places: int) -> tuple[Fraction, Fraction]:
    """Widen an interval until its ends have so many decimal places."""
    unit = 10**places
    return Fraction(floor(ends[0] * unit), unit), Fraction(ceil(ends[1] * unit), unit)


def _is_short_fraction(value: Expr) -> bool:
    return bool(value.is_Rational and value.q <= _MAX_EXACT_DENOMINATOR)


def _numerator(value: Expr) -> int:
    """An integer that differs from value * _DENOMINATOR by less than 1."""
    if value == 0:
        return 0
    if (ball := narrow_ball(value, _GOOD_BITS)) is None:
        raise LimitError(f"cannot enclose the entry {excerpt(value)} closely enough")
    if ball < flint.fmpq(1, _DENOMINATOR):  # Its exponent may be too large to write out.
        return 0
    mantissa, exponent = map(int, ball.mid().man_exp())
    return round(mantissa * Fraction(2) ** exponent * _DENOMINATOR)


def _summing_to_one(numerators: list[int]) -> list[Fraction]:
    """A row of fractions, whose largest entry takes up the rounding errors of all n entries."""
    numerators[numerators.index(max(numerators))] += _DENOMINATOR - sum(numerators)
    return [Fraction(x, _DENOMINATOR) for x in numerators]


@once_per_kernel
def as_rational(pca: Automaton) -> RationalKernel:
    """Round a kernel or rule, if it needs that. Raises InputError if it has parameters."""
    if pca.parameters:
        names = excerpt(", ".join(symbol.name for symbol in pca.parameters))
        raise InputError(f"this needs a value for each parameter: give {names} with --set")
    if all(map(_is_short_fraction, pca.entries)):
        laws = [[Fraction(x.p, x.q) for x in row] for _, row in pca.rows()]
        distance = Fraction(0)
    else:
        numerators = {x: _numerator(x) for x in set(pca.entries)}
        laws = [_summing_to_one([numerators[x] for x in row]) for _, row in pca.rows()]
        distance = Fraction(pca.n + 1, _DENOMINATOR)
    rows = dict(zip(product(range(pca.n), repeat=len(pca.parents)), laws, strict=True))
    if not isinstance(pca, Kernel):
        return RationalKernel(pca.alphabet, rows, distance, False, pca.parents)
    if pca.memory == 1:  # Equal entries that are written differently may round differently.
        rows = {(a, b, c): rows[a, 0, c] for a, b, c in rows}
    return RationalKernel(pca.alphabet, rows, distance, pca.memory == 1)
