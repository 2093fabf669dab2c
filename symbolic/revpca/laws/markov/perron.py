"""The Perron root and vector of a non-negative matrix, and their use to make F and B stochastic.

The search finds F and B only up to a rescaling. Their common Perron vector fixes it. That vector is
given in radicals where it can be, and otherwise, if there are no parameters, as Perron numbers.
"""

from collections.abc import Iterator
from math import prod
from typing import NamedTuple

import sympy
from flint import fmpq_mat
from sympy import Expr

from revpca.errors import LimitError
from revpca.exact.arithmetic import ONE, Element, as_fmpq, rational
from revpca.exact.exponentials import is_exponential
from revpca.exact.extensions import Algebraic, as_function, functions_in, over_base_field
from revpca.exact.field import Field
from revpca.exact.matrices.characteristic import simple_factors
from revpca.exact.matrices.graphs import closed_classes_of
from revpca.exact.matrices.linear import Matrix, Vector, dot, eigenvectors, transpose
from revpca.exact.perron.numbers import perron_numbers
from revpca.exact.rational_functions import RationalFunction, common_denominator, factorize
from revpca.exact.region import Region
from revpca.laws.kinds import MarkovLaw


class Perron(NamedTuple):
    """`matrix`, its largest eigenvalue and its positive right eigenvector, all in `field`."""

    field: Field
    matrix: Matrix
    value: Element
    vector: Vector
    named_left: Vector = ()  # When there is no closed form, the left eigenvector has names too.

    def left_vector(self) -> Vector:
        """The left eigenvector whose product with `vector` is 1."""
        if self.named_left:
            return self.named_left
        [left] = eigenvectors(transpose(self.matrix), self.value)
        scale = 1 / dot(left, self.vector)
        return [x * scale for x in left]


def moved(matrix: Matrix, source: Field, target: Field) -> list[list[Element]]:
    return [
        [x if source is target else target(source.expression(x)) for x in row] for row in matrix
    ]


def _real_eigenvalues(matrix: Matrix) -> Iterator[Expr]:
    """The real eigenvalues of the matrix and of its conjugates over Q, largest first."""
    if isinstance(matrix[0][0], Algebraic):
        matrix = over_base_field(matrix)
    coefficients = fmpq_mat([[*map(as_fmpq, row)] for row in matrix]).charpoly().numer().coeffs()
    polynomial = sympy.Poly([int(c) for c in reversed(coefficients)], sympy.Symbol("x"))
    yield from reversed(polynomial.sqf_part().real_roots())


def _square_root(value: RationalFunction, field: Field, region: Region) -> Expr:
    """The positive root. A factor leaves it with its sign only where that is proved throughout."""
    content, factors = factorize(value.numerator * value.denominator)
    outside = RationalFunction.from_polynomial(value.denominator).inverse()
    for factor, power in factors:
        outside *= RationalFunction.from_polynomial(factor ** (power // 2))
    odd = [factor for factor, power in factors if power % 2]
    exponentials = [x for x in odd if is_exponential(field.expanded(x))]
    halves = prod(sympy.exp(field.expanded(x).as_base_exp()[1] / 2) for x in exponentials)
    odd = [factor for factor in odd if factor not in exponentials]
    if max(map(len, odd), default=0) > 4 * value.size:  # Taking (1 - x)^2 out filled it in.
        return sympy.sqrt(field.expression(value))
    scale, radical = sympy.sqrt(abs(field.expression(rational(content)))).as_coeff_Mul()
    inside = sympy.expand(radical**2 * prod(map(field.expanded, odd)) * (1 if content > 0 else -1))
    return scale * halves * region.absolute(field.expression(outside)) * sympy.sqrt(inside)


def _larger_root(trace: Element, determinant: Element, field: Field, region: Region) -> Expr:
    discriminant = trace * trace - 4 * determinant
    if not discriminant:
        root = sympy.S.Zero
    elif function := as_function(discriminant):
        root = _square_root(function, field, region)
    else:
        root = sympy.sqrt(field.expression(discriminant))
    return (field.expression(trace) + root) / 2


def _eigenpair(matrix: Matrix, field: Field, value: Expr) -> Perron | None:
    """None if the eigenvector is plainly not positive."""
    larger = Field.of([*field.generators, value])
    matrix, root = moved(matrix, field, larger), larger(value)
    try:
        basis = eigenvectors(matrix, root)
    except ZeroDivisionError:  # The matrix is reducible on one side of a sign.
        return None
    if len(basis) != 1 or any(larger.sign(x) in (0, -1) for x in basis[0]):
        return None
    return Perron(larger, matrix, root, basis[0])


def _with_variables(matrix: Matrix, field: Field, region: Region) -> Perron | None:
    """The Perron root is simple, so it is a root of a factor that occurs once."""
    if len(matrix) == 2:
        (w, x), (y, z) = matrix
        return _eigenpair(matrix, field, _larger_root(w + z, w * z - x * y, field, region))
    if field.degree > 1:
        return None
    possible: list[tuple[list[Element], Perron | None]] = []
    for factor in simple_factors(matrix):
        found = None
        if len(factor) == 2:
            found = _eigenpair(matrix, field, field.expression(-factor[0]))
        elif len(factor) == 3 and _may_be_real(factor, field, region):
            found = _eigenpair(matrix, field, _larger_root(-factor[1], factor[0], field, region))
        if found or len(factor) > 3:
            possible.append((factor, found))
    if len(possible) == 1:
        return possible[0][1]
    for _, found in possible:
        if found and all(region.sign(found.field.expression(x)) == 1 for x in found.vector):
            return found
    if [len(factor) for factor, _ in possible] == [2, 2]:  # Each is the larger somewhere.
        x, y = (-factor[0] for factor, _ in possible)
        return _eigenpair(matrix, field, _larger_root(x + y, x * y, field, region))
    return None


def _may_be_real(factor: list[Element], field: Field, region: Region) -> bool:
    discriminant = field.expression(factor[1] * factor[1] - 4 * factor[0])
    return region.sign(discriminant, strict=False) != -1


def _in_closed_form(matrix: Matrix, field: Field, region: Region) -> Perron | None:
    if field.variables:
        return _with_variables(matrix, field, region)
    pairs = (_eigenpair(matrix, field, value) for value in _real_eigenvalues(matrix))
    return next((pair for pair in pairs if pair), None)


def _clearing_scale(matrix: Matrix, field: Field) -> Element:
    """A positive multiple of the sums that divide the entries. Without those, no gcd is needed."""
    functions = [part for row in matrix for x in row for part in functions_in(x)]
    if not functions:
        return field.one
    below = common_denominator(functions)
    scale = field.one * RationalFunction.from_polynomial(below / below.term_content())
    return scale if field.sign(scale) == 1 else -scale


def _in_perron_numbers(matrix: Matrix, field: Field) -> Perron | None:
    """None if the matrix is reducible."""
    n = len(matrix)
    steps = [(i, j) for i in range(n) for j in range(n) if matrix[i][j] or i == j]
    if len(closed_classes_of(steps)[0]) < n:
        return None
    scale = _clearing_scale(matrix, field)
    numbers = perron_numbers([[field.expression(x * scale) for x in row] for row in matrix])
    larger = Field.of([*field.generators, *numbers])
    root, *vectors = map(larger, numbers)
    right, left = [larger.one, *vectors[: n - 1]], vectors[n - 1 :]
    value = root / larger(field.expression(scale))
    return Perron(larger, moved(matrix, field, larger), value, right, left)


def perron(matrix: Matrix, field: Field, region: Region) -> Perron | None:
    """The Perron root and vector of a matrix that is irreducible and non-negative on the region.

    With parameters, return None unless the root is proved to solve one linear or quadratic
    equation. Without any, a root with no closed form within the limits becomes a Perron number.
    """
    if field.symbols:
        return _in_closed_form(matrix, field, region)
    try:
        found = _in_closed_form(matrix, field, region)
    except LimitError:
        found = None
    return found or _in_perron_numbers(matrix, field)


def _with_corner_one(matrix: Matrix) -> Matrix:
    scale = 1 / (matrix[0][0] or ONE)
    return [[x * scale for x in row] for row in matrix]


def normalize(forward: Matrix, backward: Matrix, field: Field, region: Region) -> MarkovLaw | None:
    """Rescale F' and B' to a Markov law, or return None if that has no closed form.

    F(a;d) is F'(a,d) x(d) / (lambda x(a)), for the common Perron vector x, and B likewise.
    """
    # With a corner of 1 the Perron root is 1/F(0;0), whose minimal polynomial is a small one.
    forward, backward = _with_corner_one(forward), _with_corner_one(backward)
    if (found := perron(forward, field, region)) is None:
        return None
    larger, x = found.field, found.vector

    def stochastic(matrix: Matrix, eigenvalue: Element) -> Iterator[list[Expr]]:
        for row, own in zip(matrix, x, strict=True):
            scale = 1 / (eigenvalue * own)
            yield [larger.expression(m * y * scale) for m, y in zip(row, x, strict=True)]

    try:
        F = B = list(stochastic(found.matrix, found.value))
        if backward != forward:
            backward = moved(backward, field, larger)
            B = list(stochastic(backward, dot(backward[0], x) / x[0]))
    except ZeroDivisionError:  # The root holds some |s|, and x vanishes for one sign of s.
        return None
    if not found.named_left:
        return MarkovLaw(F, B)
    return MarkovLaw(
        F, B, [larger.expression(y * z) for y, z in zip(found.named_left, x, strict=True)]
    )
