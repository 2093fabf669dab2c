"""The dimension of the set of kernels that keep some Markov law, which the paper does not give.

docs/proofs/dimensions.md proves a formula for it. This module checks that formula by another route.
It takes the tangent space to Cond 4 at one solution, with T, F and B all free to vary, and computes
the dimension of its projection on the entries of T.
"""

from collections.abc import Iterator
from itertools import product

from revpca.exact.arithmetic import ONE, rational
from revpca.exact.matrices.elimination import Echelon, Row
from revpca.exact.matrices.linear import Matrix, multiply

SOME_HZMC = "some-hzmc"
MAX_RANK_N = 8


def _commuting_pair(n: int) -> tuple[Matrix, Matrix]:
    """A positive F with no symmetry and distinct eigenvalues, and B = (1 + F)/2."""
    # A lazy walk on a path has simple eigenvalues, and mixing in the uniform law keeps them so.
    walk = [[rational(0)] * n for _ in range(n)]
    for a in range(n):
        for b, weight in ((a - 1, 1), (a, a + 1), (a + 1, 2)):
            walk[a][min(max(b, 0), n - 1)] += rational(weight, a + 4)
    F = [[(x + rational(1, n)) / 2 for x in row] for row in walk]
    return F, [[(x + int(a == b)) / 2 for b, x in enumerate(row)] for a, row in enumerate(F)]


def _jacobian(n: int) -> Iterator[Row]:
    """The rows of the Jacobian of Cond 4 and of the row sums, at one solution.

    T(a,b,c;d) is column ((an + b)n + c)n + d, and the entries of F and B take negative columns.
    """
    F, B = _commuting_pair(n)
    FB, S = multiply(F, B), range(n)

    def f(a: int, b: int) -> int:
        return -1 - (a * n + b)

    def g(a: int, b: int) -> int:
        return f(a, b) - n * n

    for start in range(-2 * n * n, n**4, n):
        yield {start + d: ONE for d in S}
    for a, c, d in product(S, repeat=3):
        T = F[a][d] * B[d][c] / FB[a][c]  # A member: the one that ignores b.
        row = {((a * n + b) * n + c) * n + d: B[a][b] * F[b][c] for b in S}
        terms = [(f(a, d), -B[d][c]), (g(d, c), -F[a][d])]
        terms += [term for b in S for term in ((g(a, b), F[b][c] * T), (f(b, c), B[a][b] * T))]
        for column, value in terms:
            row[column] = value + row.get(column, 0)
        yield row


def dimension_by_rank(n: int) -> int:
    rows = list(_jacobian(n))
    tangent = n**4 + 2 * n * n - Echelon(rows).rank
    of_law = Echelon({column: x for column, x in row.items() if column < 0} for row in rows)
    return tangent - (2 * n * n - of_law.rank)  # Less the changes of F and B that leave T alone.
