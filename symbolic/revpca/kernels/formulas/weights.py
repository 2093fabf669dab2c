"""Turn the values of a weight or of a probability into entries, and check their signs."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import product
from typing import TypeAlias

import sympy
from sympy import Expr

from revpca.errors import InputError, excerpt, located
from revpca.exact.field import is_zero, sign_of
from revpca.exact.region import Region
from revpca.kernels.entries import Entry, entry_name, row_name
from revpca.kernels.rounding import float_type, printed_digits
from revpca.notation.parser import to_exact
from revpca.notation.printing import format_expression

Weight: TypeAlias = Callable[[tuple[str, ...]], Expr]

_MAX_SIGNS_TO_PROVE = 40


def check_two_letters(alphabet: Sequence[str]) -> None:
    """One probability can describe a row only if there are two letters."""
    if len(alphabet) != 2:
        raise InputError(f"it needs two letters, and there are {len(alphabet)}; give a weight")


def of_probability(
    probability: Callable[[tuple[str, ...]], object],
    alphabet: Sequence[str],
    parents: int,
    place: str = "",
) -> list[Entry]:
    """The entries of the last letter. Those of the first are left to be inferred."""
    entries = []
    for row in product(alphabet, repeat=parents):
        letters = (*row, alphabet[-1])
        with located(place), located(f"the probability {entry_name(letters)}"):
            value = to_exact(given := probability(row))
            if sign_of(value) == -1 or sign_of(1 - value) == -1:
                raise InputError(f"{excerpt(format_expression(value))} is not between 0 and 1")
        entries.append(Entry(letters, value, place, printed_digits(given), float_type(given)))
    return entries


class _Signs:
    """Signs of weights. Of one with parameters, only that it is never positive is looked for."""

    def __init__(self, assumptions: Iterable[Expr]) -> None:
        self.region, self.proofs = Region([], assumptions), 0
        self.of = cache(self._sign)

    def _sign(self, weight: Expr) -> int | None:
        if (sign := sign_of(weight)) is not None:
            return sign
        outside = weight.xreplace(dict.fromkeys(weight.atoms(sympy.exp), sympy.S.One))
        minus = any(x < 0 for x in outside.atoms(sympy.Rational))
        if (minus or self.region.assumptions) and self.proofs < _MAX_SIGNS_TO_PROVE:
            self.proofs += 1
            return -1 if self.region.sign(weight, strict=False) == -1 else None
        return None


def normalised(
    weight: Weight,
    alphabet: Sequence[str],
    parents: int,
    assumptions: Iterable[Expr] = (),
    place: str = "",
    *,
    at_values: bool = False,
) -> list[Entry]:
    """The entries weight/(sum of the row's weights). Raises InputError for a negative weight.

    `at_values` says that parameters were given values. A row may then be negative as a whole,
    since the region of the kernel with parameters is where the quotients are probabilities.
    """
    signs, entries = _Signs(assumptions), []
    rows: dict[tuple[Expr, ...], list[Expr]] = {}
    for abc in product(alphabet, repeat=parents):
        keys, weights = [(*abc, d) for d in alphabet], []
        try:
            for key in keys:
                weights.append(weight(key))
                signs.of(weights[-1])
        except InputError:
            with located(place), located(f"the weight of {entry_name(key)}"):
                raise
        if (row := tuple(weights)) not in rows:
            with located(place):
                rows[row] = _quotients(keys, row, [*map(signs.of, row)], at_values)
        entries += [Entry(key, x, place) for key, x in zip(keys, rows[row], strict=True)]
    return entries


def _quotients(
    keys: Sequence[Sequence[str]], row: Sequence[Expr], signs: Sequence[int | None], at_values: bool
) -> list[Expr]:
    if -1 in signs and (1 in signs or not at_values):
        name, value = entry_name(keys[signs.index(-1)]), format_expression(row[signs.index(-1)])
        raise InputError(f"the weight of {name} is {excerpt(value)}, which is negative")
    total = sympy.Add(*row)
    if is_zero(total):
        fault = "are all zero" if set(signs) == {0} else "sum to zero, so one is negative"
        raise InputError(f"the weights of the row {row_name(keys[0][:-1])} {fault}")
    return [weight / total for weight in row]
