"""The interface that the elements of every exact field have, and helpers for rational ones."""

from collections.abc import Iterable
from typing import Protocol, Self, TypeAlias, cast

from flint import fmpq


class Element(Protocol):
    """An fmpq, a RationalFunction, an Algebraic or a Dependent. All mix with ints and rationals.

    An element is false iff it is zero. It has no order and no float: ask its Field for the sign.
    """

    def __add__(self, other: "Scalar", /) -> "Element": ...
    def __radd__(self, other: int | fmpq, /) -> "Element": ...
    def __sub__(self, other: "Scalar", /) -> "Element": ...
    def __rsub__(self, other: int | fmpq, /) -> "Element": ...
    def __mul__(self, other: "Scalar", /) -> "Element": ...
    def __rmul__(self, other: int | fmpq, /) -> "Element": ...
    def __truediv__(self, other: "Scalar", /) -> "Element": ...
    def __rtruediv__(self, other: int | fmpq, /) -> "Element": ...
    def __pow__(self, exponent: int, /) -> "Element": ...
    def __neg__(self) -> "Element": ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...


Scalar: TypeAlias = Element | int | fmpq


# FLINT's stubs do not say that its numbers defer to other types, so these two cross that line.
def rational(numerator: int | fmpq, denominator: int = 1) -> Element:
    return cast(Element, fmpq(numerator, denominator))


def as_fmpq(value: Scalar) -> fmpq:
    """For a value that is known to be rational."""
    return cast(fmpq, value)


ZERO, ONE = rational(0), rational(1)


def total(terms: Iterable[Scalar]) -> Element:
    return cast(Element, sum(terms, ZERO))


class FieldElement:
    """Derives the remaining operators from +, * and `inverse`."""

    __slots__ = ()

    def __add__(self, other: Scalar) -> Self:
        raise NotImplementedError

    def __mul__(self, other: Scalar) -> Self:
        raise NotImplementedError

    def inverse(self) -> Self:
        raise NotImplementedError

    def __neg__(self) -> Self:
        return self * -1

    def __radd__(self, other: Scalar) -> Self:
        return self.__add__(other)

    def __rmul__(self, other: Scalar) -> Self:
        return self.__mul__(other)

    def __sub__(self, other: Scalar) -> Self:
        return self.__add__(-other)

    def __rsub__(self, other: Scalar) -> Self:
        return (-self).__add__(other)

    def __truediv__(self, other: Scalar) -> Self:
        return self.__mul__((self * 0).__add__(other).inverse())

    def __rtruediv__(self, other: Scalar) -> Self:
        return self.inverse().__mul__(other)

    def __pow__(self, exponent: int) -> Self:
        base = self if exponent >= 0 else self.inverse()
        power = self * 0 + 1
        for bit in f"{abs(exponent):b}":
            power = power * power * base if bit == "1" else power * power
        return power
