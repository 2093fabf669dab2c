"""The first move of the search, peeling: remove the sums of a term, one index after another.

An index is summed out when the factors that hold it match a known equation of the form
`sum(i, product) = product`. A step touches only those factors, so thousands of cells cost little.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq

from revpca_proofs.prover.expansion import Equation, cell_of
from revpca_proofs.prover.terms import Factor, Naming, Polynomial, Term, is_fixed, matches, renamed

Step: TypeAlias = dict[str, Any]


class _Rule(NamedTuple):
    equation: Equation
    old: Term
    new: Term
    ratio: fmpq
    pattern: list[Factor]


def _rules(equations: Iterable[Equation]) -> Iterator[_Rule]:
    for equation in equations:
        if len(equation.left) == len(equation.right) == 1:
            sides = [*equation.left.items(), *equation.right.items()]
            (new, above), (old, below) = sorted(sides, key=lambda side: len(side[0].summed))
            if len(old.summed) == 1 and not new.summed:
                pattern = [factor for factor in old.factors if old.summed[0] in factor.letters]
                if set(equation.free) <= Term((), tuple(pattern)).letters:
                    yield _Rule(equation, old, new, above / below, pattern)


class _Product:
    """A product that is changed in place, and knows the entries in which each letter occurs."""

    def __init__(self, factors: Iterable[Factor]) -> None:
        self.powers: dict[tuple[str, tuple[str, ...]], int] = {}
        self.entries: dict[str, set[tuple[str, tuple[str, ...]]]] = defaultdict(set)
        self.multiply(factors)

    def multiply(self, factors: Iterable[Factor]) -> None:
        for array, letters, power in factors:
            entry = array, letters
            self.powers[entry] = self.powers.get(entry, 0) + power
            for x in letters:
                (self.entries[x].add if self.powers[entry] else self.entries[x].discard)(entry)

    def fitting(self, rule: _Rule, index: str, positive: Collection[str]) -> Naming | None:
        """The letters at which the rule's sum is the sum over this index, if there are any."""
        if len(self.entries[index]) != len(rule.pattern):
            return None
        around = [Factor(*entry, self.powers[entry]) for entry in sorted(self.entries[index])]
        for at in matches(rule.pattern, around, {rule.old.summed[0]: index}):
            letters = [at[x] for x in rule.equation.free]
            if index in letters or (rule.equation.starred and any(map(is_fixed, letters))):
                continue
            if sorted(renamed(rule.pattern, at)) == around and all(
                array in positive or self.powers.get((array, word), 0) >= power
                for array, word, power in rule.old.at(at).factors
            ):
                return at
        return None


def peel(
    side: Polynomial, equations: Sequence[Equation], positive: Collection[str]
) -> tuple[Polynomial, list[Step], set[str]]:
    """What is left of a single term, the steps taken, and the arrays that they divided by."""
    if len(side) != 1 or not next(iter(side)).summed:
        return side, [], set()
    [(term, number)] = side.items()
    rules, product = list(_rules(equations)), _Product(term.factors)
    pending = deque(sorted(term.summed, key=lambda x: (cell_of(x) or (0, 0))[::-1]))
    summed, steps, divisors = set(term.summed), [], set()
    while pending:
        index = pending.popleft()
        for rule in rules if index in summed else ():
            if at := product.fitting(rule, index, positive):
                old = renamed(rule.old.factors, at, -1)
                product.multiply(old)
                divisors |= {f.array for f in old if product.powers[f.array, f.letters] < 0}
                product.multiply(renamed(rule.new.factors, at))
                number *= rule.ratio
                summed.remove(index)
                pending += at.values()
                steps.append({"use": rule.equation.text, "at": at})
                break
    factors = (Factor(*entry, power) for entry, power in product.powers.items())
    return {Term.of(summed, factors): number}, steps, divisors
