"""Check the probability vectors and stochastic matrices that users give for a law."""

from collections.abc import Iterable, Mapping, Sequence, Set
from operator import index
from typing import Any

import sympy
from sympy import Expr

from revpca.errors import InputError, excerpt, full_repr
from revpca.exact.field import Field
from revpca.kernels.entries import natural_order, to_letter
from revpca.kernels.frames import is_pandas
from revpca.kernels.rounding import Number, float_type, printed_digits, unrounded
from revpca.notation.parser import to_exact


def whole_number(value: Any, name: str, least: int) -> int:
    try:
        number = index(value)
    except TypeError:
        raise InputError(
            f"{name} must be a whole number, not {excerpt(full_repr(value))}"
        ) from None
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {excerpt(number)}")
    return number


def _is_unlabelled(labels: Any) -> bool:
    return type(labels).__name__ == "RangeIndex" and list(labels) == list(range(len(labels)))


def by_letter(values: Any) -> dict[str, Any] | None:
    """What a mapping, or a pandas object with labels, gives each letter. None for a sequence."""
    if is_pandas(values) and not _is_unlabelled(values.index):
        pairs = list(zip(values.index, (row for _, row in _frame_rows(values)), strict=True))
    elif isinstance(values, Mapping):
        pairs = list(values.items())
    else:
        return None
    found = {to_letter(letter): value for letter, value in pairs}
    if len(found) < len(pairs):
        raise InputError(f"a letter is given twice among {excerpt([x for x, _ in pairs])}")
    return found


def _frame_rows(values: Any) -> Any:
    return (
        values.iterrows() if values.ndim > 1 else zip(values.index, values.to_numpy(), strict=True)
    )


def in_order(values: Any, name: str, letters: Sequence[str] | None = None) -> list[Any]:
    """As a list. A mapping follows `letters`, or else its own, and gives 0 to those it lacks."""
    if (given := by_letter(values)) is not None:
        letters = letters or natural_order(given)
        if stray := [letter for letter in given if letter not in letters]:
            known = excerpt(", ".join(letters))
            raise InputError(f"{name} has the letter '{excerpt(stray[0])}', not one of {known}")
        return [given.get(letter, 0) for letter in letters]
    if is_pandas(values):
        return [row for _, row in _frame_rows(values)]
    if isinstance(values, str):
        return list(values.split(","))
    if isinstance(values, Set) or not isinstance(values, Iterable | sympy.MatrixBase):
        raise InputError(f"{name} must be a list or a mapping, not {excerpt(full_repr(values))}")
    return list(values)


def unrounded_rows(rows: Sequence[Sequence[object]]) -> list[list[Expr]]:
    numbers = [[Number(to_exact(x), printed_digits(x), float_type(x)) for x in row] for row in rows]
    return unrounded(numbers) or [[number.value for number in row] for row in numbers]


def distribution(
    values: Iterable[object], n: int | None = None, *, name: str = "p", positive: bool = True
) -> tuple[Expr, ...]:
    """An exact probability vector, of length n if that is given."""
    [exact] = unrounded_rows([in_order(values, name)])
    if n is not None and len(exact) != n:
        raise InputError(f"{name} has {len(exact)} entries, but the alphabet has n = {n} letters")
    field = Field.of(exact)
    elements = [field(value) for value in exact]
    for value, element in zip(exact, elements, strict=True):
        if field.sign(element) in ((-1, 0) if positive else (-1,)):
            wanted = "be positive" if positive else "not be negative"
            raise InputError(f"{name} must {wanted}, but it has the entry {excerpt(value)}")
    if (total := sum(elements, field.zero)) != 1:
        raise InputError(f"{name} must sum to 1, but it sums to {excerpt(field.expression(total))}")
    return tuple(field.expression(element) for element in elements)


def default_distribution(n: int) -> tuple[Expr, ...]:
    """p proportional to 1, 2, ..., n. The uniform law would hide misplaced factors of p."""
    return tuple(sympy.Rational(2 * (i + 1), n * (n + 1)) for i in range(n))


def symbolic_distribution(n: int) -> tuple[Expr, ...]:
    """A general p: in k = p(0)/p(1) for two letters, otherwise in p_0, ..., p_(n-2)."""
    if n == 2:
        k = sympy.Symbol("k")
        return k / (1 + k), 1 / (1 + k)
    free = sympy.symbols(f"p_:{n - 1}")
    return (*free, 1 - sum(free))
