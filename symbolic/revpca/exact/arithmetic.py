"""What the element types of the exact fields share."""

from typing import Any, Self, TypeAlias

# An fmpq, a RationalFunction or an Algebraic. All mix with int and fmpq, and are false iff zero.
Element: TypeAlias = Any


class FieldElement:
    """Derives the remaining operators from +, *, unary - and `inverse`."""

    __slots__ = ()

    def __add__(self, other: Element) -> Self:
        raise NotImplementedError

    def __mul__(self, other: Element) -> Self:
        raise NotImplementedError

    def inverse(self) -> Self:
        raise NotImplementedError

    def __neg__(self) -> Self:
        return self * -1

    def __radd__(self, other: Element) -> Self:
        return self.__add__(other)

    def __rmul__(self, other: Element) -> Self:
        return self.__mul__(other)

    def __sub__(self, other: Element) -> Self:
        return self.__add__(-other)

    def __rsub__(self, other: Element) -> Self:
        return (-self).__add__(other)

    def __truediv__(self, other: Element) -> Self:
        return self.__mul__((self * 0).__add__(other).inverse())

    def __rtruediv__(self, other: Element) -> Self:
        return self.inverse().__mul__(other)

    def __pow__(self, exponent: int) -> Self:
        base = self if exponent >= 0 else self.inverse()
        power = self * 0 + 1
        for _ in range(abs(exponent)):
            power = power * base
        return power
