"""Does a rule keep an i.i.d. law: independent cells, all with the same law p?

The letters of p must form a set that the rule never leaves. On each such set, a few candidates for
p are checked exactly, on all words. If none is kept, the short words may prove that no p is. With
two letters and rational entries the answer is always yes or no, since each word gives a polynomial
equation in one unknown, and every common root of these is a candidate.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import prod

import sympy
from flint import fmpq_poly
from sympy import Expr

from revpca.errors import LimitError
from revpca.exact.arithmetic import Element, as_fmpq, total
from revpca.exact.enclosures import Ball
from revpca.exact.field import Field, degree
from revpca.exact.matrices.stationary import affordable_stationary_vector
from revpca.exact.solver import Constraint
from revpca.exact.verdicts import Equation, Judge, Witness
from revpca.kernels.automaton import Table, closed_supports, once_per_kernel
from revpca.laws.kinds import LawVerdict, LineLaw
from revpca.laws.on_a_line.boxes import excludes_every_law
from revpca.laws.on_a_line.words import OneStep, Word
from revpca.laws.product import either, with_exceptions
from revpca.laws.search import find_line_law
from revpca.rules.rule import Rule

_MAX_SUPPORTS = 20
_MAX_RANK = 260  # Enough for every rule with rational entries: it has at most 256 blocks.
_MAX_RANK_OF_FUNCTIONS = 10  # Elimination with parameters or exponentials grows much faster.
_MAX_LETTERS_TO_REFUTE = 4
_WORK_ON_BOXES = 100_000  # The number of boxes times the number of neighbourhoods.
_MAX_NEIGHBOURHOODS_FOR_THE_SOLVER = 32
_MAX_DEGREE_FOR_THE_SOLVER = 8
_MAX_PARAMETERS_FOR_THE_SOLVER = 3
_ROUNDS_OF_A_GUESS = 200
_DENOMINATOR_OF_A_GUESS = 10**4
_SETTLED = 1e-10  # Well below the gap between two fractions with such denominators.


def _closed_sets(rule: Rule) -> tuple[list[list[int]], bool]:
    """The sets of letters that the rule never leaves, largest first, and whether these are all."""
    supports, complete = closed_supports(rule)
    if len(supports) > _MAX_SUPPORTS:
        supports, complete = [supports[0], *(x for x in supports if len(x) == 1)], False
    return [sorted(support) for support in supports], complete


def _averages(
    T: Table, p: Mapping[int, Element], k: int, slot: int
) -> Iterator[tuple[Word, Element, Element]]:
    """Both sides of: the new cell has the law p if this neighbour has, whatever the others hold.

    For the first or the last neighbour this makes p invariant. Each new cell then has a parent that
    none of the cells on one side of it has, so the cells can be summed out one by one.
    """
    for *others, d in product(p, repeat=k):
        mean = total(p[x] * T[*others[:slot], x, *others[slot:], d] for x in p)
        yield (*others, d), mean, p[d]


def _stationary_laws(rule: Rule, letters: Sequence[int]) -> Iterator[dict[int, Expr]]:
    """For each neighbour, the stationary law of the chain from it to d, with the others uniform."""
    T, k = rule.table(), len(rule.neighbours)
    others = list(product(letters, repeat=k - 1))
    for slot in range(k):
        chain = [
            [total(T[*y[:slot], x, *y[slot:], d] for y in others) / len(others) for d in letters]
            for x in letters
        ]
        vector = affordable_stationary_vector(chain, len(rule.field.variables))
        if vector and all(vector):
            yield dict(zip(letters, map(rule.field.expression, vector), strict=True))


def _guess(rule: Rule, letters: Sequence[int]) -> Iterator[dict[int, Expr]]:
    """Simple fractions near the law that one cell keeps if its neighbours are independent."""
    T, p = rule.table(), dict.fromkeys(letters, 1 / len(letters))
    rows = list(product(letters, repeat=len(rule.neighbours)))
    rates = {row: [float(as_fmpq(T[*row, d])) for d in letters] for row in rows}
    for _ in range(_ROUNDS_OF_A_GUESS):
        image = dict(p)  # Keeping half of the old law damps oscillations.
        for row in rows:
            weight = prod(p[x] for x in row)
            for d, rate in zip(letters, rates[row], strict=True):
                image[d] += weight * rate
        previous, p = p, {x: weight / sum(image.values()) for x, weight in image.items()}
        if max(abs(p[x] - previous[x]) for x in letters) < _SETTLED:
            break
    guess = {x: Fraction(p[x]).limit_denominator(_DENOMINATOR_OF_A_GUESS) for x in letters}
    if sum(guess.values()) == 1 and all(guess.values()):
        yield {x: sympy.Rational(weight) for x, weight in guess.items()}


def _common_roots(rule: Rule, letters: Sequence[int], word: Word) -> Iterator[dict[int, Expr]]:
    """On two letters, every p that keeps the short words and `word`, which some p changes."""
    t = fmpq_poly([0, 1])
    T = {index: as_fmpq(value) for index, value in rule.table().items()}
    step = OneStep(T, dict(zip(letters, (1 - t, t), strict=True)))
    after, before = step.probabilities(word)
    common = after - before
    for change in step.changes(3):
        common = common.gcd(change)
    coefficients = [sympy.Rational(int(x.p), int(x.q)) for x in reversed(common.coeffs())]
    for root in dict.fromkeys(sympy.Poly(coefficients, sympy.Symbol("x")).real_roots()):
        field = Field.of([root])
        if field.sign(field(root)) == field.sign(1 - field(root)) == 1:
            yield dict(zip(letters, (1 - root, root), strict=True))


def _any_of(cases: list[LawVerdict]) -> tuple[Expr, ...]:
    """Equations that hold exactly where those of some case do, with no factor repeated."""
    if len(cases) < 2:
        return cases[0].conditions if cases else ()
    products = []
    for condition in either(cases).conditions:
        factors = sympy.Mul.make_args(sympy.factor(condition.lhs))
        bases = (x.base if x.is_Pow and x.exp.is_Integer and x.exp > 0 else x for x in factors)
        products.append(sympy.Mul(*(x for x in bases if x.free_symbols)))
    return tuple(sympy.Eq(value, 0, evaluate=False) for value in dict.fromkeys(products))


class _Search:
    """The search for a p that gives each of these letters, and no other, a positive probability."""

    def __init__(self, rule: Rule, letters: Sequence[int]) -> None:
        self.rule, self.letters, self.k = rule, letters, len(rule.neighbours)
        self.is_rational = not rule.field.generators
        self.changed: list[Word] = []
        self.witness: Witness | None = None
        self.sufficient: list[LawVerdict] = []

    def candidates(self) -> Iterator[dict[int, Expr]]:
        yield dict.fromkeys(self.letters, sympy.Rational(1, len(self.letters)))
        if self.is_rational and len(self.letters) == 2:
            yield from _common_roots(self.rule, self.letters, self.changed[0])
            return
        yield from _stationary_laws(self.rule, self.letters)
        if self.is_rational:
            yield from _guess(self.rule, self.letters)

    def check(self, candidate: Mapping[int, Expr]) -> LawVerdict | None:
        """Yes if this law is kept. Otherwise what was learnt from it is noted."""
        rule = self.rule
        field = Field.of([*rule.field.generators, *candidate.values()])
        T, p = rule.table(field), {x: field(value) for x, value in candidate.items()}
        law = LineLaw(tuple(candidate.get(x, sympy.S.Zero) for x in range(rule.n)))
        ends = (0, self.k - 1)
        for slot in ends:
            if all(left == right for _, left, right in _averages(T, p, self.k, slot)):
                reason = f"the new cell has this law whenever {rule.neighbours[slot]} has"
                return LawVerdict("yes", reason=reason, law=law)
        step = OneStep(T, p)
        word = step.changed_word(_MAX_RANK_OF_FUNCTIONS if field.variables else _MAX_RANK)
        if word is None:
            return LawVerdict("yes", reason="checked on all words", law=law)
        self.changed.append(word)
        after, before = step.probabilities(word)
        self.witness = self.witness or Witness(
            "invariance",
            "P(w) = p(w)",
            {"w": ",".join(rule.alphabet[d] for d in word)},
            field.expression(after),
            field.expression(before),
            note="one step after this candidate for the i.i.d. law",
            p=law.p,
        )
        judge = Judge(field, rule.alphabet, rule.region)
        for slot in ends if rule.parameters else ():
            others = [*rule.neighbours[:slot], *rule.neighbours[slot + 1 :], "d"]
            found = judge.decide(Equation("", "", others), _averages(T, p, self.k, slot))
            is_new = all(found.conditions != x.conditions for x in self.sufficient)
            if found.verdict == "conditional" and is_new:
                self.sufficient.append(LawVerdict("conditional", conditions=found.conditions))
        return None

    def boxes_exclude_all(self) -> bool:
        field = self.rule.field
        T = {index: field.ball(value, 64) for index, value in self.rule.table().items()}

        def changes_a_word(p: Mapping[int, Ball]) -> bool:
            return any(abs(change) > 0 for change in OneStep(T, p).changes(self.longest))

        boxes = _WORK_ON_BOXES // len(self.letters) ** self.k
        return excludes_every_law(changes_a_word, self.letters, boxes)

    @property
    def longest(self) -> int:
        """The length of the words that are used to exclude laws."""
        return 4 if len(self.letters) == 2 else 2

    def solver_excludes_all(self, unless: Sequence[Expr]) -> bool:
        """Whether no p keeps the short words, except where all the equations `unless` hold."""
        rule = self.rule
        if (
            len(self.letters) ** self.k > _MAX_NEIGHBOURHOODS_FOR_THE_SOLVER
            or max(map(degree, rule.table().values())) > _MAX_DEGREE_FOR_THE_SOLVER
            or len(rule.field.variables) > _MAX_PARAMETERS_FOR_THE_SOLVER
        ):
            return False
        unknowns = [sympy.Dummy() for _ in self.letters[1:]]
        field = Field.of([*rule.field.generators, *unknowns])
        weights = [1 - sum(unknowns), *unknowns]
        step = OneStep(rule.table(field), dict(zip(self.letters, map(field, weights), strict=True)))
        system = [
            Constraint(field.expression(x), "==") for x in step.changes(min(self.longest, 3)) if x
        ]
        system += [Constraint(weight, ">") for weight in weights]
        cases = [[Constraint(x.lhs - x.rhs, "!=")] for x in unless] or [[]]
        return all(rule.region.excludes(*system, *case) for case in cases)

    def verdict(self) -> LawVerdict:
        tried: list[dict[int, Expr]] = []
        for candidate in self.candidates():
            if candidate not in tried and (found := self.check(candidate)) is not None:
                return found
            tried.append(candidate)
        if self.is_rational and len(self.letters) == 2:
            return LawVerdict("no", self.witness, reason="no p keeps every word")
        conditions = _any_of(self.sufficient)
        is_small = len(self.letters) <= _MAX_LETTERS_TO_REFUTE
        by_boxes = is_small and not self.rule.parameters and self.boxes_exclude_all()
        if by_boxes or (is_small and self.solver_excludes_all(conditions)):
            if conditions:
                return LawVerdict("conditional", self.witness, conditions)
            return LawVerdict("no", self.witness, reason="no p keeps the short words")
        if self.rule.parameters:
            reason = "none was found that is kept for all values of the parameters"
        else:
            reason = "the candidates fail, but other laws could not be excluded"
        return LawVerdict("unknown", self.witness, conditions, reason)


def _on_letters(rule: Rule, letters: Sequence[int]) -> LawVerdict:
    try:
        return _Search(rule, letters).verdict()
    except LimitError as error:
        return LawVerdict("unknown", reason=str(error))


@once_per_kernel
def find_iid_law(rule: Rule) -> LawVerdict:
    """Whether the rule keeps an i.i.d. law. Of several, `law` is one with the most letters.

    A constant line counts, as a frozen law. `other_laws` has the other constant lines.
    """
    supports, complete = _closed_sets(rule)
    constants = [
        LineLaw(tuple(sympy.Integer(x in letters) for x in range(rule.n)))
        for letters in supports
        if len(letters) == 1
    ]
    if len(rule.neighbours) == 2:
        found = find_line_law(rule.grouped())
        if found.is_yes and not found.is_random and not found.poles:
            found = replace(found, reason="no random one was found")
    else:
        found = _first_law(rule, supports, complete)
    return replace(found, other_laws=tuple(law for law in constants if law != found.law))


def _first_law(rule: Rule, supports: Sequence[Sequence[int]], complete: bool) -> LawVerdict:
    tried: list[LawVerdict] = []
    for letters in supports:
        if (found := _on_letters(rule, letters)).is_yes:
            if len(letters) == 1:
                is_settled = complete and all(x.verdict == "no" for x in tried)
                others = "no random one is kept" if is_settled else "no random one was found"
                found = replace(found, reason=others)
            return with_exceptions(found, tried)
        tried.append(found)
    if unknown := [found for found in tried if found.verdict == "unknown"]:
        return unknown[0]
    if not complete:
        return LawVerdict("unknown", reason="too many sets of letters are closed")
    conditional = [found for found in tried if found.verdict == "conditional"]
    return either(conditional) if conditional else tried[0]
