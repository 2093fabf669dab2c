"""All Markov laws of a kernel on two letters, zero entries or not, by solving Cond 4.

Unless F or B is the identity, they rescale to [[f0, 1], [1, f1]] and [[b0, 1], [1, b1]] with
diagonals that are not negative. Writing M_ac for the matrix T(a,.,c;.), Cond 4 then says that

    (b0, f1) M_01 = (f0, b1)      b0 f0 T(0,0,0;1) = T(0,1,0;0)
    (f0, b1) M_10 = (b0, f1)      b1 f1 T(1,1,1;0) = T(1,0,1;1)

The equations on the left leave a ray, or a plane if M_01 and M_10 are the same permutation.
"""

from collections.abc import Iterator, Sequence
from itertools import count, product

import sympy
from sympy import Expr, Symbol

from revpca.exact.arithmetic import Element
from revpca.exact.field import Field
from revpca.exact.matrices.linear import multiply
from revpca.exact.verdicts import Judge, Verdict
from revpca.kernels.kernel import Kernel
from revpca.laws.conditions import ONLY_CANDIDATE
from revpca.laws.kinds import MarkovFamily, MarkovLaw
from revpca.laws.markov.helix import failures
from revpca.laws.markov.perron import normalize

_ONE, _THIRD = sympy.S.One, sympy.Rational(1, 3)
# The two probabilities of changing letter: from 0, and from 1.
_Flips = tuple[Expr, Expr]


def _matrix(flips: _Flips) -> list[list[Expr]]:
    return [[1 - flips[0], flips[0]], [flips[1], 1 - flips[1]]]


class BinarySolutions:
    """The solutions of Cond 4 for a kernel on two letters.

    `laws` and `families` hold for all values of the parameters. `further` is the verdict on whether
    there is one more law, for special values. Every law in which both letters occur is among these,
    apart from mixtures of the two constant laws.
    """

    def __init__(self, kernel: Kernel) -> None:
        self.kernel, self.field, self.T = kernel, kernel.field, kernel.table()
        taken = {symbol.name for symbol in kernel.parameters}
        names = (f"{x}_{i}" if i else x for i in count() for x in "uvw")
        free = (Symbol(name) for name in names if name not in taken)
        self.u, self.v = next(free), next(free)
        self.laws: list[MarkovLaw] = []
        self.families: list[MarkovFamily] = []
        self.further: Verdict | None = None
        T = self.T
        self.sides = (T[0, 0, 0, 1], T[0, 1, 0, 0]), (T[1, 1, 1, 0], T[1, 0, 1, 1])
        across, back = ([[T[a, b, 1 - a, d] for d in (0, 1)] for b in (0, 1)] for a in (0, 1))
        twice = multiply(across, back)
        if twice[0][1] or twice[1][0]:
            [[f0, b1]] = multiply([[twice[1][0], twice[0][1]]], across)
            self._on_a_ray(twice[1][0], twice[0][1], f0, b1)
        elif across[0][0]:
            self._equal_matrices()
        else:
            self._symmetric_matrices()
        self._with_an_identity()
        if not (self.laws or self.families) and self.further is None:
            # Then an equation in f0 or f1 reads 0 = T, and any pair shows it.
            self._holds(*[[[self.field.one] * 2] * 2] * 2)

    def _add(self, F: _Flips, B: _Flips, limits: Sequence[Expr] = (), inner: Expr = _THIRD) -> None:
        """A law, or a family in u and perhaps v. These lie in (0, 1], or u is positive and the
        `limits` are at most 1. `inner` is a value of u that is allowed."""
        law = MarkovLaw(_matrix(F), _matrix(B))
        free = [x for x in (self.u, self.v) if any(y.has(x) for y in (*F, *B))]
        if not free:
            self.laws.append(law)
            return
        conditions = [sympy.Gt(x, 0, evaluate=False) for x in free]
        conditions += [
            sympy.Le(x, 1, evaluate=False) for x in dict.fromkeys(limits or free) if x != 0
        ]
        point = {self.u: inner, self.v: sympy.Rational(1, 4)}
        example = MarkovLaw(*(_matrix((x.xreplace(point), y.xreplace(point))) for x, y in (F, B)))
        self.families.append(MarkovFamily(law, tuple(free), tuple(conditions), example))

    def _common_value(
        self, equations: Sequence[tuple[Element, Element]]
    ) -> Iterator[Element | None]:
        """The K with K x = y in each: None if any will do, and nothing if plainly none does."""
        if not any(y and not x for x, y in equations):
            yield next((y / x for x, y in equations if x), None)

    def _holds(self, F: list[list[Element]], B: list[list[Element]]) -> bool:
        judge = Judge(self.field, self.kernel.alphabet, self.kernel.region)
        found = judge.decide(ONLY_CANDIDATE, failures(self.T, (0, 1), (F, B)))
        self.further = None if found.is_yes else found
        return found.is_yes

    def _rescaled(
        self, F: Sequence[Sequence[Element]], B: Sequence[Sequence[Element]], field: Field
    ) -> None:
        if law := normalize(F, B, field, self.kernel.region):
            self.laws.append(law)
        else:
            advice = "; fix a parameter" if field.symbols else ""
            self.further = Verdict("unknown", reason=f"F and B have no closed form{advice}")

    def _on_a_ray(self, b0: Element, f1: Element, f0: Element, b1: Element) -> None:
        """The diagonals are t times these, and the other equations are in t^2."""
        (x0, y0), (x1, y1), one = *self.sides, self.field.one
        equations = [(b0 * f0 * x0, y0), (b1 * f1 * x1, y1)]
        K = next((y / x for x, y in equations if x), None)
        if K is None and not (y0 or y1):
            self._ray_family(*(self.field.expression(x / (b0 + f1)) for x in (b0, f1, f0)))
            K = one * 0  # Its end at t = 0.
        K = one if K is None else K
        if K:
            F, B = ([[x, one], [1 / K, y]] for x, y in ((f0, f1), (b0, b1)))
        else:
            F = B = [[K, one], [one, K]]
        if self._holds(F, B):
            self._rescaled(F, B, self.field)

    def _ray_family(self, b0: Expr, f1: Expr, f0: Expr) -> None:
        """Here b0 + f1 = 1, and F has the diagonal u (f0, f1)."""
        u = self.u
        if f0 == f1 == 0:
            self._add((_ONE, _ONE), (u, u))
            return
        flips, scale = (1 - u * f0, 1 - u * f1), 1 + u * (b0 - f0)
        limits = [u * x for x in (f0, f1) if x != 0]
        self._add(flips, (flips[0] / scale, flips[1] / scale), limits)

    def _equal_matrices(self) -> None:
        """M_01 and M_10 are the identity, so F = B, and each equation fixes f0^2 or f1^2."""
        u, v = self.u, self.v
        for pair in product(*(self._common_value([side]) for side in self.sides)):
            squares = [None if x is None else self.field.expression(x) for x in pair]
            known = [x for x in squares if x is not None]
            if not known:
                self._add((u, v), (u, v))
            elif len(known) == 2:
                roots = [sympy.sqrt(x) for x in known]
                field = Field.of([*self.field.generators, *roots])
                F = [[field(roots[0]), field.one], [field.one, field(roots[1])]]
                self._rescaled(F, F, field)
            else:
                self._one_square(known[0], 1 if squares[0] is not None else -1)

    def _one_square(self, square: Expr, order: int) -> None:
        """With flips x and y, the square of the first diagonal is (1 - x)^2/(x y)."""
        u = self.u
        if square == 0:
            flips = (_ONE, u)[::order]
            self._add(flips, flips)
            return
        x, y = u / (1 + u), 1 / (square * u * (1 + u))
        self._add((x, y)[::order], (x, y)[::order], [y], 1 / square)

    def _symmetric_matrices(self) -> None:
        """M_01 and M_10 swap the letters, so F and B are symmetric. Both equations fix b0 f0."""
        u, v, one = self.u, self.v, self.field.one
        for K in self._common_value(self.sides):
            if K is None:
                self._add((u, u), (v, v))
            elif not self._holds([[one, one], [one, one]], [[K, one], [one, K]]):
                continue
            elif K:
                first, second = u / (1 + u), 1 / (1 + self.field.expression(K) * u)
                self._add((first, first), (second, second), [sympy.S.Zero])
            else:
                self._add((u, u), (_ONE, _ONE))
                self._add((_ONE, _ONE), (u, u))

    def _with_an_identity(self) -> None:
        """If F is the identity, T(a,c,c;a) = 1 wherever B(a;c) > 0. Likewise with B."""
        T, still = self.T, (sympy.S.Zero, sympy.S.Zero)
        flips = (self.u if T[0, 0, 0, 0] == 1 else _ONE), (self.v if T[1, 1, 1, 1] == 1 else _ONE)
        flips = flips if flips[0] == self.u else (flips[0], flips[1].xreplace({self.v: self.u}))
        if T[0, 1, 1, 0] == T[1, 0, 0, 1] == 1:
            self._add(still, flips)
        if T[0, 0, 1, 1] == T[1, 1, 0, 0] == 1:
            self._add(flips, still)
