"""The exact stationary vector of a Markov chain, refused if the answer could be enormous.

A chain of numbers is solved by FLINT. One in parameters is solved by elimination, if a bound on the
size of the result allows it.
"""

from contextlib import suppress
from math import comb, factorial, prod

from flint import fmpq, fmpq_mat

from revpca.errors import SymbolicLimitError
from revpca.exact.arithmetic import Element, as_fmpq, rational
from revpca.exact.extensions import Algebraic, functions_in, over_base_field
from revpca.exact.field import degree, size
from revpca.exact.matrices.linear import Matrix, multiply, stationary_vector, transpose
from revpca.exact.rational_functions import RationalFunction, known_function, value_at, variables

_MAX_TERMS = 300_000
_MAX_STATES_TO_ELIMINATE = 4  # Past this, FLINT is worth the conversion.


def _first_column_of_inverse(rows: list[list[Element]]) -> list[Element]:
    """By FLINT, for a matrix of numbers. ZeroDivisionError if it is singular."""
    if isinstance(corner := rows[0][0], Algebraic):
        # A number field is a vector space over Q, so this is a larger rational system.
        column, step = _first_column_of_inverse(over_base_field(rows)), len(corner.reduction)
        return [corner.alike(column[i : i + step]) for i in range(0, len(column), step)]
    target = fmpq_mat([[int(i == 0)] for i in range(len(rows))])
    return [*map(rational, fmpq_mat([[*map(as_fmpq, x)] for x in rows]).solve(target).entries())]


def _of_numbers(matrix: Matrix) -> list[Element] | None:
    if len(matrix) <= _MAX_STATES_TO_ELIMINATE:
        return stationary_vector(matrix)
    balances = transpose(matrix)
    for i, row in enumerate(balances):
        row[i] -= 1
    # The first balance follows from the others, and the total mass takes its place.
    balances[0] = [matrix[0][0] * 0 + 1] * len(matrix)
    try:
        return _first_column_of_inverse(balances)
    except ZeroDivisionError:
        return None


def _is_affordable(matrix: Matrix, parameters: int) -> bool:
    """Whether one of two bounds on the number of terms of a minor is within the limit."""
    by_terms = prod(sorted(max(map(size, row)) for row in matrix)[:-1]) * factorial(len(matrix) - 1)
    by_degree = comb(sum(max(map(degree, row)) for row in matrix) + parameters, parameters)
    return min(by_terms, by_degree) <= _MAX_TERMS


def _from_fewer_parameters(matrix: Matrix, parameters: int) -> list[Element] | None:
    """Solve with values for the parameters that seem not to matter, and then verify the result.

    In a solved family, the stationary vector depends on only a few of the many parameters.
    """
    functions = [[*map(known_function, row)] for row in matrix]
    parts = [p for row in functions for x in row for p in (x.numerator, x.denominator)]
    used = sorted({i for polynomial in parts for i in variables(polynomial)})
    point = [fmpq(1, 101 + 2 * i) for i in range(parameters)]

    def vector_at(changed: int) -> list[Element] | None:
        at = [x / 3 if i == changed else x for i, x in enumerate(point)]
        return stationary_vector([[value_at(x, at) for x in row] for row in matrix])

    base = vector_at(-1)
    fixed: dict[str | int, fmpq] = {i: point[i] for i in used if vector_at(i) == base}
    lift = RationalFunction.from_polynomial
    smaller = [
        [lift(x.numerator.subs(fixed)) / lift(x.denominator.subs(fixed)) for x in row]
        for row in functions
    ]
    if not _is_affordable(smaller, len(used) - len(fixed)):
        return None
    vector = stationary_vector(smaller)
    return vector if vector and multiply([vector], matrix) == [vector] else None


def affordable_stationary_vector(matrix: Matrix, parameters: int) -> list[Element] | None:
    """`stationary_vector`, refused when the answer could be enormous."""
    if not functions_in(matrix[0][0]):
        return _of_numbers(matrix)
    if _is_affordable(matrix, parameters):
        return stationary_vector(matrix)
    if isinstance(matrix[0][0], RationalFunction):
        with suppress(ZeroDivisionError):
            if vector := _from_fewer_parameters(matrix, parameters):
                return vector
    raise SymbolicLimitError("the entries are too large to solve symbolically")
