"""Finding a rotated law: one that a kernel has because it is the r-reverse of another kernel.

Conds 7 and 8 say that T is the r-reverse of a kernel that keeps the Markov law of F and B. The
diagram of that kernel, turned by r, is then a stationary diagram of T. Conds 2 and 3 without Cond 1
are the special case in which every row of F and B is p.
"""

import dataclasses
from collections.abc import Iterator
from functools import cache, cached_property, partial
from itertools import product

from sympy import Eq, Mul

from revpca.exact.arithmetic import total
from revpca.exact.field import degree, size
from revpca.exact.matrices.linear import Matrix, Vector
from revpca.exact.matrices.stationary import affordable_stationary_vector
from revpca.exact.region import Region, as_relation
from revpca.exact.solver import Constraint
from revpca.exact.verdicts import Instance, Judge, Verdict, Witness
from revpca.kernels import d4
from revpca.kernels.automaton import once_per_kernel
from revpca.kernels.kernel import Kernel, unchecked_kernel
from revpca.laws.conditions import EQUATIONS, Pairing, only_sufficient, paired, turned_sides
from revpca.laws.kinds import Law, LawVerdict, MarkovLaw, RotatedLaw, simplest

MAX_TERMS = 3000  # In all the equations that are solved for the parameters.
MAX_DEGREE = 100
_TOO_LARGE = (
    "there is none for almost all values of the parameters, but the exceptions are too large to "
    "compute; fix some parameters"
)
_CANDIDATE_NOTE = "for the only F and B that T allows"
# For each g, what the source gives as the reverse's F and B: the steps that g turns into
# "up to the right" and "down to the right".
_STEPS = {(1, 1): "F", (1, -1): "B", (-1, -1): "F_h", (-1, 1): "B_h"}


def step_matrices(g: str) -> tuple[str, str]:
    forward, backward = (_STEPS[d4.move(d4.inverse(g), step)] for step in ((1, 1), (1, -1)))
    return forward, backward


def turned_law(source: Pairing, g: str) -> Law:
    """The law of two lines after g turns the diagram: a zigzag law wherever it is one."""
    if d4.top_slot(g) in "ac" and not source.always(5, 6):
        return RotatedLaw(source.kernel, source.law, g)
    if not source.markov:
        return source.law
    F, B = (
        [map(source.field.expression, row) for row in getattr(source, name)]
        for name in step_matrices(g)
    )
    return simplest(MarkovLaw(F, B, source.law.rho))


def _forced_row(kernel: Kernel, name: str, a: int) -> Vector | None:
    """F(a;.) must be stationary for T(.,a,a;.), and B(a;.) for T(a,a,.;.). None if several are."""
    T, S = kernel.table(), range(kernel.n)
    block = [[T[x, a, a, y] if name == "F" else T[a, a, x, y] for y in S] for x in S]
    return affordable_stationary_vector(block, len(kernel.field.variables))


class _Candidate:
    """The F and B for which Conds 7 and 8 can hold. They commute wherever both Conds do."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel, self.T, self.S = kernel, kernel.table(), range(kernel.n)
        self._row = cache(partial(_forced_row, kernel))

    def first_instance(self) -> Instance | None:
        """One instance of Cond 7 that needs only two rows of F, and rules out most kernels."""
        first, second = self._row("F", 0), self._row("F", 1)
        if not (self.kernel.positive_rates and first and second):
            return None
        return (0, 1, 0), total(first[d] * self.T[d, 0, 1, 0] for d in self.S), second[0]

    @property
    def is_forced(self) -> bool:
        return all(self._row(name, a) for name in "FB" for a in self.S)

    @cached_property
    def matrices(self) -> tuple[Matrix, Matrix] | None:
        """F and B, or None unless they are positive. If T leaves a row open, try a product law."""
        T, S, n = self.T, self.S, self.kernel.n
        if self.is_forced:
            rows = [self._row(name, a) for name in "FB" for a in S]
        else:
            pairs = list(product(S, repeat=2))
            mean = [[total(T[a, b, c, d] for a, b in pairs) / len(pairs) for d in S] for c in S]
            rows = [affordable_stationary_vector(mean, len(self.kernel.field.variables))] * (2 * n)
        positive = [row for row in rows if row and all(row)]
        return (positive[:n], positive[n:]) if len(positive) == 2 * n else None

    def failures(self) -> Iterator[tuple[int, Instance]]:
        """The instances of Conds 7 and 8 that are not identities, each with its Cond's number."""
        if (first := self.first_instance()) and first[1] != first[2]:
            yield 7, first
        if self.matrices is None:
            return
        for number, letters in product((7, 8), product(self.S, repeat=3)):
            left, right = turned_sides(self.T, *self.matrices, number, letters)
            if left != right:
                yield number, (letters, left, right)


@once_per_kernel
def _candidate(kernel: Kernel) -> _Candidate:
    return _Candidate(kernel)


def find_rotated_law(kernel: Kernel) -> Law | None:
    """The law that Conds 7 and 8 give, when they hold for every value of the parameters."""
    candidate = _candidate(kernel)
    if next(candidate.failures(), None) or candidate.matrices is None:
        return None
    (F, B), T, written = candidate.matrices, kernel.table(), kernel.field.expression
    law = MarkovLaw([map(written, row) for row in F], [map(written, row) for row in B])
    entries = (F[a][d] / F[b][c] * T[d, a, b, c] for a, b, c, d in T)
    source = unchecked_kernel(kernel.alphabet, map(written, entries), like=kernel)
    return turned_law(paired(source, simplest(law)), "r")


def _without_contained_cases(conditions: tuple[Eq, ...], region: Region) -> tuple[Eq, ...]:
    """Replace the equations by their common factor, if it vanishes at all of their solutions."""
    factors = [set(Mul.make_args(x.lhs - x.rhs)) for x in conditions]
    if len(factors) < 2 or not (shared := set.intersection(*factors) - {-1}):
        return conditions
    others = (Constraint(Mul(*(x - shared)), "==") for x in factors)
    if region.excludes(*others, Constraint(Mul(*shared), "!=")):
        return (as_relation(Constraint(Mul(*shared), "==")),)
    return conditions


def _where_both_hold(kernel: Kernel) -> Verdict:
    """For which parameters Conds 7 and 8 hold, given that they do not hold for all."""
    number, (letters, left, right) = next(_candidate(kernel).failures())
    equation = EQUATIONS[number]
    at = dict(zip(equation.variables, (kernel.alphabet[x] for x in letters), strict=True))
    sides = kernel.field.expression(left), kernel.field.expression(right)
    witness = Witness(equation.name, equation.text, at, *sides, _CANDIDATE_NOTE)
    if not kernel.parameters:
        return Verdict("no", witness)
    instances, terms = [], 0
    for _, instance in _candidate(kernel).failures():
        instances.append(instance)
        terms += sum(map(size, instance[1:]))
        if terms > MAX_TERMS or max(map(degree, instance[1:])) > MAX_DEGREE:
            return Verdict("unknown", witness, reason=_TOO_LARGE)
    found = Judge(kernel.field, kernel.alphabet, kernel.region).decide(equation, instances)
    conditions = _without_contained_cases(found.conditions, kernel.region)
    return dataclasses.replace(found, witness=witness, conditions=conditions)


def decide_rotated_law(kernel: Kernel) -> LawVerdict:
    """Whether Conds 7 and 8 hold for some positive F and B, and for which parameters."""
    if law := find_rotated_law(kernel):
        return LawVerdict("yes", law=law)
    candidate = _candidate(kernel)
    if next(candidate.failures(), None):
        found = _where_both_hold(kernel)
    else:
        found = Verdict("no", reason="the only candidates for F and B have zero entries")
    if kernel.positive_rates or candidate.is_forced:
        return LawVerdict(**vars(found))
    if found.verdict == "conditional":
        return LawVerdict(**vars(only_sufficient(found)))
    return LawVerdict("unknown", reason="with these zero entries, T singles out no F and B")
