"""The elements of a field to which an algebraic quantity, such as a square root, is adjoined.

`Algebraic` is the general case, `Number` a faster one over the rationals, and `Dependent` a formula
in Perron numbers, which has no canonical form.
"""

from collections.abc import Callable, Sequence
from typing import Self, cast

from flint import fmpq_poly

from revpca.exact.arithmetic import Element, FieldElement, Scalar, as_fmpq
from revpca.exact.matrices.linear import Matrix, null_space
from revpca.exact.rational_functions import RationalFunction


class Algebraic(FieldElement):
    """An element of an extension by one generator t: the sum of coordinates[i] t^i.

    With n coordinates, t^n is the sum of reduction[i] t^i. That polynomial is irreducible, except
    for t = |s|, where both signs of s are carried at once.
    """

    __slots__ = ("_coordinates", "reduction")

    def __init__(self, coordinates: Sequence[Element], reduction: Sequence[Element]) -> None:
        self._coordinates = tuple(coordinates)
        self.reduction = reduction

    @property
    def coordinates(self) -> tuple[Element, ...]:
        return self._coordinates

    def alike(self, coordinates: Sequence[Element]) -> Self:
        """The element of the same field with these coordinates."""
        return type(self)(coordinates, self.reduction)

    def __add__(self, other: Scalar) -> Self:
        if isinstance(other, Algebraic):
            summed = [x + y for x, y in zip(self.coordinates, other.coordinates, strict=True)]
        else:
            summed = [self.coordinates[0] + other, *self.coordinates[1:]]
        return type(self)(summed, self.reduction)

    def __mul__(self, other: Scalar) -> Self:
        if not isinstance(other, Algebraic):
            return type(self)([x * other for x in self.coordinates], self.reduction)
        degree = len(self.reduction)
        product = [self.coordinates[0] * 0] * (2 * degree - 1)
        for i, x in enumerate(self.coordinates):
            if x:
                for j, y in enumerate(other.coordinates):
                    product[i + j] += x * y
        for excess in reversed(range(degree - 1)):
            if top := product.pop():
                for i, weight in enumerate(self.reduction):
                    product[excess + i] += top * weight
        return type(self)(product, self.reduction)

    def matrix(self) -> list[list[Element]]:
        """The matrix of multiplication by this element, on columns of coordinates."""
        zero = self.coordinates[0] * 0
        generator = [zero + int(i == 1) for i in range(len(self.reduction))]
        columns = [self]
        for _ in self.reduction[1:]:
            columns.append(columns[-1] * type(self)(generator, self.reduction))
        return [list(row) for row in zip(*(c.coordinates for c in columns), strict=True)]

    def inverse(self) -> Self:
        if not self:
            raise ZeroDivisionError("division by zero")
        zero = self.coordinates[0] * 0
        if not any(self.coordinates[1:]):
            return type(self)([1 / self.coordinates[0], *self.coordinates[1:]], self.reduction)
        basis = null_space([[*row, zero - int(i == 0)] for i, row in enumerate(self.matrix())])
        if len(basis) > 1 or not basis[0][-1]:
            raise ZeroDivisionError("it vanishes on one side of an absolute value")
        return type(self)(basis[0][:-1], self.reduction)

    def __bool__(self) -> bool:
        return any(self.coordinates)

    def __eq__(self, other: object) -> bool:
        return not self - cast(Scalar, other)

    def __hash__(self) -> int:
        return hash(self.coordinates)

    def __repr__(self) -> str:
        return f"Algebraic{self.coordinates}"


class Number(Algebraic):
    """Over Q, FLINT's polynomials do the arithmetic, with one denominator for all coordinates."""

    __slots__ = ("_minimal", "_polynomial")

    def __init__(self, coordinates: Sequence[Element], reduction: Sequence[Element]) -> None:
        self.reduction = reduction
        self._polynomial = fmpq_poly([*map(as_fmpq, coordinates)])
        self._minimal = fmpq_poly([*(-as_fmpq(x) for x in reduction), 1])

    def _with(self, polynomial: fmpq_poly) -> Self:
        number = object.__new__(type(self))
        number.reduction, number._minimal = self.reduction, self._minimal
        number._polynomial = polynomial
        return number

    @property
    def coordinates(self) -> tuple[Element, ...]:
        return tuple(cast(Element, self._polynomial[i]) for i in range(len(self.reduction)))

    def __add__(self, other: Scalar) -> Self:
        term = other._polynomial if isinstance(other, Number) else as_fmpq(other)
        return self._with(self._polynomial + term)

    def __mul__(self, other: Scalar) -> Self:
        if isinstance(other, Number):
            return self._with(self._polynomial * other._polynomial % self._minimal)
        return self._with(self._polynomial * as_fmpq(other))

    def inverse(self) -> Self:
        if not self:
            raise ZeroDivisionError("division by zero")
        return self._with(self._polynomial.xgcd(self._minimal)[1])

    def __bool__(self) -> bool:
        return not self._polynomial.is_zero()


class Dependent(FieldElement):
    """A formula, `free`, in numbers that are algebraically dependent. It has no canonical form, so
    `vanishes` decides whether it is zero."""

    __slots__ = ("free", "vanishes")

    def __init__(self, free: Element, vanishes: Callable[[Element], bool]) -> None:
        self.free, self.vanishes = free, vanishes

    def __add__(self, other: Scalar) -> Self:
        term = other.free if isinstance(other, Dependent) else other
        return type(self)(self.free + term, self.vanishes)

    def __mul__(self, other: Scalar) -> Self:
        factor = other.free if isinstance(other, Dependent) else other
        return type(self)(self.free * factor, self.vanishes)

    def inverse(self) -> Self:
        if not self:
            raise ZeroDivisionError("division by zero")
        return type(self)(1 / self.free, self.vanishes)

    def __bool__(self) -> bool:
        return not self.vanishes(self.free)

    def __eq__(self, other: object) -> bool:
        return not self - cast(Scalar, other)

    def __hash__(self) -> int:
        return 0

    def __repr__(self) -> str:
        return f"Dependent({self.free})"


def over_base_field(matrix: Matrix) -> list[list[Element]]:
    """The same linear map on coordinates: each algebraic entry becomes a block."""
    blocks = [[cast(Algebraic, x).matrix() for x in row] for row in matrix]
    lines = range(len(blocks[0][0]))
    return [[x for block in row for x in block[i]] for row in blocks for i in lines]


def functions_in(value: Element) -> list[RationalFunction]:
    if isinstance(value, Dependent):
        return functions_in(value.free)
    if isinstance(value, Algebraic):
        return [function for part in value.coordinates for function in functions_in(part)]
    return [value] if isinstance(value, RationalFunction) else []


def as_function(value: Element) -> RationalFunction | None:
    """The element as a rational function, if it holds no radical."""
    while isinstance(value, Algebraic) and not any(value.coordinates[1:]):
        value = value.coordinates[0]
    return value if isinstance(value, RationalFunction) else None


def norm(value: Element) -> Element:
    """The value times its conjugates, for each square root at the top of the tower.

    The result is free of those roots, and is zero wherever the value is.
    """
    while isinstance(value, Algebraic) and len(value.reduction) == 2:
        (w, x), (y, z) = value.matrix()
        value = w * z - x * y if y else w
    return value
