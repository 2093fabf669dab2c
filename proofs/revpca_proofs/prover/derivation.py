"""The search for a proof: take the statements one after another, and write the certificate.

For each equation it first removes sums by `peeling`, and then cancels what is left by `combining`.
No certificate leaves this module before the checker has accepted it.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, TypeAlias

from revpca import LimitError
from revpca_proofs.prover.check import check
from revpca_proofs.prover.combining import combine
from revpca_proofs.prover.expansion import Equation, Expander, signs
from revpca_proofs.prover.peeling import Step, peel
from revpca_proofs.prover.refuting.counterexamples import Failure, find_failure
from revpca_proofs.prover.statements import STARRED, FaceInduction, Goal, Setting, Statement
from revpca_proofs.prover.terms import Polynomial, Term, difference, placed

Certificate: TypeAlias = dict[str, Any]
# Terms that a search may visit. Most proofs need a handful, so a counterexample is looked for after
# the quick search, and before the long one. The short one serves lemmas and windows.
QUICK_SEARCH, SHORT_SEARCH, LONG_SEARCH = 30, 300, 1000
MAX_SPLIT_LETTERS = 10
_MAX_FACTORS = 60  # What peeling leaves of a large window is not worth a search.
_MAX_UNPEELED_FACTORS = 12


@dataclass(frozen=True)
class Stuck:
    """An equation that was neither proved nor refuted."""

    equation: str


def _longest(polynomial: Polynomial) -> int:
    return max((len(term.factors) for term in polynomial), default=0)


class Derivation:
    """The proofs found so far in a setting."""

    def __init__(self, setting: Setting, statements: Sequence[Statement]) -> None:
        texts = f"{setting} {statements}"
        self.setting, self.split = setting, "sum_star" in texts or STARRED in texts
        self.expander = Expander(setting, self.split)
        self.given = [x for text in setting.given for x in self.expander.equations(text)]
        self.lemmas: list[tuple[set[str], Equation]] = []
        self.goals: list[dict[str, Any]] = []
        self.steps: list[Step] = []

    def refute(self, text: str) -> Failure | None:
        """A counterexample to one of these equations, with no search for a proof."""
        for equation in self.expander.equations(text):
            if failure := find_failure(equation, self.given, self.expander.positive, self.split):
                return failure
        return None

    def attempt(self, statement: Statement, limit: int = SHORT_SEARCH) -> bool:
        """Add a proof of the statement, if a short search finds one."""
        return not list(self.unproved(statement, limit))

    def unproved(
        self, statement: Statement, limit: int
    ) -> Iterator[tuple[Equation, list[Equation]]]:
        """Prove what can be; yield each other equation of the statement, with what is known."""
        self.expander.positive = signs([*self.setting.given, *statement.given])
        extra = [x for text in statement.given for x in self.expander.equations(text)]
        assumed = [f"{x} > 0" for x in sorted(signs(statement.given))] + [x.text for x in extra]
        known = [*self.given, *extra, *(x for needs, x in self.lemmas if needs <= set(assumed))]
        for equation, written, via in self._obligations(statement):
            if (entry := ({"if": assumed} if assumed else {}) | written) not in self.goals:
                if (steps := self._search(equation, known, via, limit)) is None:
                    yield equation, known
                    continue
                self.goals.append(entry)
                self.steps += [{"goal": len(self.goals), **step} for step in steps]
            if isinstance(statement, Goal) and statement.lemma:
                self.lemmas.append((set(assumed), equation))

    def _obligations(
        self, statement: Statement
    ) -> Iterator[tuple[Equation, dict[str, Any], list[Term]]]:
        if isinstance(statement, FaceInduction):
            fields = {key: x for key, x in vars(statement).items() if x and key != "given"}
            yield self.expander.one_face(statement), fields, []
        else:
            via = [term for text in statement.via for term in self.expander.formula(text)]
            for equation in self.expander.equations(statement.then):
                yield equation, {"then": equation.text}, via

    def _search(
        self, goal: Equation, known: Sequence[Equation], via: Sequence[Term], limit: int
    ) -> list[Step] | None:
        """The steps of a proof. With `split`, there is one for each choice of letters at s."""
        either = goal.free if self.split and not goal.starred else []
        if len(either) > MAX_SPLIT_LETTERS:
            raise LimitError(f"with sum_star, a goal may have {MAX_SPLIT_LETTERS} free indices")
        steps = []
        for case in (c for size in range(len(either) + 1) for c in combinations(either, size)):
            sides = [goal.left, goal.right]
            if case:
                sides = [placed(side, dict.fromkeys(case, "s")) for side in sides]
            if (found := self._equate(sides, known, via, limit)) is None:
                return None
            steps += [({"case": [*case]} if case else {}) | step for step in found]
        return steps

    def _equate(
        self,
        sides: Sequence[Polynomial],
        known: Sequence[Equation],
        via: Sequence[Term],
        limit: int,
    ) -> list[Step] | None:
        """Peel both sides, then combine. Peeling is greedy, so small sides are tried whole too."""
        positive, binder = self.expander.positive, "sum_star" if self.split else "sum"
        peels, rests, divisors = [], [], set()
        for name, side in zip(("left", "right"), sides, strict=True):
            rest, steps, divided = peel(side, known, positive)
            peels += [{"peel": name, **step} for step in steps]
            rests.append(rest)
            divisors |= divided
        if _longest(target := difference(*rests)) > _MAX_FACTORS:
            return None
        combined = combine(target, known, positive, via, binder=binder, limit=limit)
        if combined is not None:
            self.expander.divisors |= divisors
            return peels + combined
        if not peels or _longest(whole := difference(*sides)) > _MAX_UNPEELED_FACTORS:
            return None
        return combine(whole, known, positive, via, binder=binder, limit=QUICK_SEARCH)

    def certificate(self) -> Certificate:
        """What was proved, from only the hypotheses that were used. The checker has passed it."""
        used = {step.get("use") for step in self.steps}
        written = str([(step.get("times"), step.get("rename")) for step in self.steps])
        divisors = self.expander.divisors | set(re.findall(r"/([A-Za-z]\w*)", written))
        given = [f"{x} > 0" for x in sorted(signs(self.setting.given) & divisors)]
        given += dict.fromkeys(x.text for x in self.given if x.text in used)
        heads, windows = self.expander.heads, self.setting.windows
        plain = len(self.goals) == 1 and list(self.goals[0]) == ["then"]
        optional = {
            "split": self.split,
            "define": {
                heads[x]: self.setting.define[heads[x]] for x in self.expander.used if x in heads
            },
            "windows": {x: [*map(list, windows[x])] for x in self.expander.used if x in windows},
        }
        certificate = {
            "given": given,
            **{key: value for key, value in optional.items() if value},
            "goal": self.goals[0]["then"] if plain else self.goals,
            "steps": self.steps,
        }
        check(certificate)
        return certificate


def search(setting: Setting, statements: Sequence[Statement], limit: int) -> Certificate | Stuck:
    """A checked certificate of all the statements, if a search of so many terms finds one."""
    derivation = Derivation(setting, statements)
    for statement in statements:
        for equation, _ in derivation.unproved(statement, limit):
            return Stuck(equation.text)
    return derivation.certificate()


def derive(setting: Setting, statements: Sequence[Statement]) -> Certificate | Failure | Stuck:
    """A checked certificate of all the statements, or else a counterexample to one of them."""
    derivation, complete = Derivation(setting, statements), True
    for statement in statements:
        for equation, known in derivation.unproved(statement, QUICK_SEARCH):
            complete = False
            positive = derivation.expander.positive
            if failure := find_failure(equation, known, positive, derivation.split):
                return failure
    return derivation.certificate() if complete else search(setting, statements, LONG_SEARCH)
