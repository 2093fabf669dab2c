"""The second move of the search: write left - right as a combination of known equations.

Each term that is met is matched against the equations, which gives linear relations between terms.
Gaussian elimination then says whether left - right is in their span. The largest remaining term is
always looked at first, so the search rewrites where it can, and spreads out only when it is stuck.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from flint import fmpq

from revpca_proofs.prover.expansion import Equation
from revpca_proofs.prover.peeling import Step
from revpca_proofs.prover.terms import (
    Factor,
    Naming,
    Polynomial,
    Term,
    added,
    canonical,
    difference,
    fresh,
    is_fixed,
    matches,
    renamed,
)

# Terms, and the relations that were subtracted on the way, are both numbered.
_Row: TypeAlias = dict[int, fmpq]
# A visit usually tries a dozen matches. Where they abound, the search must still end.
_MATCHES_PER_VISIT = 50


class _Relation(NamedTuple):
    """The equation at these letters, multiplied by the context and under its sums."""

    equation: Equation
    at: Naming
    context: Term

    def terms(self, scale: fmpq) -> list[tuple[Term, fmpq]]:
        zero = self.equation.zero
        return [(term.at(self.at).times(self.context), scale * zero[term]) for term in zero]


def _subtract(row: _Row, other: _Row, scale: fmpq) -> None:
    for key, number in other.items():
        if value := row.get(key, 0) - scale * number:
            row[key] = value
        else:
            row.pop(key, None)


class _Search:
    def __init__(
        self, equations: Sequence[Equation], positive: Collection[str], limit: int
    ) -> None:
        self.positive, self.matches_left = positive, limit * _MATCHES_PER_VISIT
        self.patterns = [(x, *pattern) for x in equations for pattern in self._patterns(x)]
        self.numbers: dict[Term, int] = {}
        self.terms: list[Term] = []  # Each as it was first met.
        self.sizes: list[tuple[int, int, int, Term]] = []
        self.neighbours: dict[int, list[int]] = {}
        self.relations: list[_Relation] = []
        self.echelon: dict[int, tuple[_Row, _Row]] = {}

    def _is_heavy(self, factor: Factor) -> bool:
        return factor.array not in self.positive or len(factor.letters) > 2

    def _patterns(self, equation: Equation) -> Iterator[tuple[Term, list[Factor]]]:
        """The terms to look for, with the factors that must be there; others can be divided by."""
        telling = [t for t in equation.zero if t.summed or any(map(self._is_heavy, t.factors))]
        for term in telling or equation.zero:
            needed = {*equation.free, *term.summed}
            anchors = [
                factor
                for factor in term.factors
                if factor.array not in self.positive or set(factor.letters) & set(term.summed)
            ]
            anchors.sort(key=lambda factor: -len(factor.letters))
            for factor in sorted(term.factors, key=lambda factor: -len(factor.letters)):
                missing = needed.difference(*(anchor.letters for anchor in anchors))
                if not anchors or missing & set(factor.letters):
                    anchors.append(factor)
            if anchors and needed <= term.letters:
                yield term, anchors

    def _matches(self, anchors: Sequence[Factor], term: Term) -> Iterator[Naming]:
        """The ways to find the anchors in the term. Each is charged by its length to the budget."""
        for at in matches(anchors, term.factors, {}):
            if self.matches_left <= 0:
                return
            self.matches_left -= len(anchors)
            yield at

    def _relations(self, term: Term) -> Iterator[_Relation]:
        for equation, pattern, anchors in self.patterns:
            for at in self._matches(anchors, term):
                inner, letters = {at[x] for x in pattern.summed}, {at[x] for x in equation.free}
                if len(inner) < len(pattern.summed) or not inner <= set(term.summed) - letters:
                    continue
                if equation.starred and any(map(is_fixed, letters)):
                    continue
                factors = (*term.factors, *renamed(pattern.factors, at, -1))
                context = Term.of(set(term.summed) - inner, factors)
                if not inner & context.letters and all(
                    factor.power > 0 or factor.array in self.positive for factor in context.factors
                ):
                    taken = term.letters.union(term.summed)
                    others = sorted({x for t in equation.zero for x in t.summed} - at.keys())
                    yield _Relation(
                        equation, {x: fresh(x, taken) for x in others} | {**at}, context
                    )

    def widened(self, term: Term) -> Iterator[Term]:
        """Sums of known equations that have this term's entries among their terms."""
        for equation, pattern, anchors in self.patterns if not term.summed else ():
            heavy = [factor for factor in anchors if self._is_heavy(factor)]
            for at in self._matches(heavy, term) if pattern.summed and heavy else ():
                rest, taken = Term.of((), (*term.factors, *renamed(heavy, at, -1))), term.letters
                if at.keys() >= set(equation.free) and all(
                    factor.power > 0 or factor.array in self.positive for factor in rest.factors
                ):
                    names = {x: fresh(x, taken) for x in pattern.summed}
                    yield pattern.at({**at, **names}).times(rest)

    def number(self, term: Term) -> int:
        form = canonical(term)[0]
        if form not in self.numbers:
            self.numbers[form] = len(self.terms)
            self.terms.append(term)
            heavy = [factor for factor in form.factors if self._is_heavy(factor)]
            fixed = sum(is_fixed(x) for factor in heavy for x in factor.letters)
            self.sizes.append((len(heavy), fixed, len(form.summed), form))
        return self.numbers[form]

    def row(self, terms: Iterable[tuple[Term, fmpq]]) -> _Row:
        row: _Row = {}
        for term, number in terms:
            _subtract(row, {self.number(term): number}, fmpq(-1))
        return row

    def reduce(self, row: _Row, history: _Row) -> int | None:
        """Subtract known relations while they cancel the largest term, and return that term."""
        while row:
            lead = max(row, key=self.sizes.__getitem__)
            if lead not in self.echelon:
                return lead
            other, origin = self.echelon[lead]
            scale = row[lead] / other[lead]
            _subtract(row, other, scale)
            _subtract(history, origin, scale)
        return None

    def visit(self, number: int) -> None:
        self.neighbours[number] = []
        for relation in self._relations(self.terms[number]):
            row, history = self.row(relation.terms(fmpq(1))), {len(self.relations): fmpq(1)}
            self.neighbours[number] += row
            if (lead := self.reduce(row, history)) is not None:
                self.relations.append(relation)
                self.echelon[lead] = row, history

    def nearest(self, layer: list[int]) -> list[int]:
        """The terms not yet visited that the fewest relations separate from these."""
        seen = set(layer)
        while layer and all(x in self.neighbours for x in layer):
            layer = sorted({y for x in layer for y in self.neighbours[x]} - seen)
            seen.update(layer)
        return [x for x in dict.fromkeys(layer) if x not in self.neighbours]

    def steps(self, target: Polynomial, history: _Row, binder: str) -> list[Step]:
        steps: list[Step] = []
        for index, scale in sorted(history.items()):
            equation, at, context = relation = self.relations[index]
            times = Term((), context.factors).text(-scale)
            steps.append(
                {"use": equation.text, "at": at, "times": times, "over": [*context.summed]}
            )
            target = difference(target, added(relation.terms(-scale)))
        first: dict[Term, tuple[str, ...]] = {}
        for term, number in target.items():  # These cancel once their sums are named alike.
            form, order = canonical(term)
            if first.setdefault(form, order) != order:
                names = dict(zip(order, first[form], strict=True))
                steps.append({"rename": term.text(number, binder), "at": names})
        return steps


def combine(
    target: Polynomial,
    equations: Sequence[Equation],
    positive: Collection[str],
    via: Iterable[Term],
    *,
    binder: str,
    limit: int,
) -> list[Step] | None:
    """Steps that add up to the target; None if visiting `limit` terms does not find any."""
    if not target:
        return []
    search = _Search(equations, positive, limit)
    row, hints = search.row(target.items()), [search.number(term) for term in via]
    wider = [search.number(wide) for term in target for wide in search.widened(term)]
    history: _Row = {}
    while (lead := search.reduce(row, history)) is not None:
        unseen = lead not in search.neighbours
        layer = [lead] if unseen else search.nearest([*row, *hints]) or search.nearest(wider)
        if not layer or len(search.neighbours) >= limit:
            return None
        for number in layer[: limit - len(search.neighbours)]:
            search.visit(number)
    return search.steps(target, history, binder)
