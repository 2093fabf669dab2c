"""Deciding whether a kernel with memory one keeps some i.i.d. law on a single line.

Cond 2 or Cond 3 is sufficient. On two letters one of them is also necessary, for this reason. The
law of the next line is a weighted automaton with one state for each letter, while an i.i.d. law
needs only one state. So either the vectors that the automaton reaches are all proportional, which
is Cond 3, or those that it observes are, which is Cond 2.

On more letters we also try a few guesses, and try to exclude every law by its short words. If
neither works, the verdict is `unknown`.
"""

import dataclasses
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import partial
from itertools import product
from math import prod
from typing import Any

import sympy

from revpca.exact.arithmetic import as_fmpq
from revpca.exact.enclosures import Ball, ball_of
from revpca.exact.field import Field, degree
from revpca.exact.solver import Constraint
from revpca.kernels.automaton import closed_supports
from revpca.kernels.kernel import Kernel
from revpca.laws.invariance import check_invariance
from revpca.laws.kinds import LawVerdict, LineLaw
from revpca.laws.on_a_line.boxes import excludes_every_law
from revpca.laws.product import either, on_support, with_exceptions

_MAX_LETTERS_TO_REFUTE = 4
_MAX_LETTERS_WITH_PARAMETERS = 8
_MAX_SUPPORTS = 20
_MAX_BOXES = 1500
_MAX_DEGREE_FOR_THE_SOLVER = 32


def _guesses(kernel: Kernel, S: list[int]) -> Iterator[LineLaw]:
    """The uniform law, and the law that one cell keeps if its parents are independent."""
    yield LineLaw(tuple(sympy.Rational(int(x in S), len(S)) for x in range(kernel.n)))
    if kernel.field.generators:
        return
    T, p = kernel.table(), {x: 1 / len(S) for x in S}
    rates = [(a, c, d, float(as_fmpq(T[a, a, c, d]))) for a, c, d in product(S, repeat=3)]
    for _ in range(300):  # Only a guess, which is then checked exactly.
        image = dict(p)
        for a, c, d, rate in rates:
            image[d] += p[a] * p[c] * rate
        p = {x: weight / sum(image.values()) for x, weight in image.items()}
    guess = [Fraction(p.get(x, 0)).limit_denominator(10**4) for x in range(kernel.n)]
    if sum(guess) == 1 and all(guess[x] for x in S):
        yield LineLaw(tuple(map(sympy.Rational, guess)))


def _excesses(T: Mapping[Any, Any], p: Mapping[int, Any]) -> Iterator[Any]:
    """For words of one and two letters, their probability after a step less that before.

    The values may be exact or balls. One letter is left out, since the others give its words.
    """
    S = list(p)
    for length in (1, 2):
        for word in product(S[1:], repeat=length):
            vector = p
            for d in word:
                vector = {c: p[c] * sum(x * T[a, a, c, d] for a, x in vector.items()) for c in S}
            yield sum(vector.values()) - prod(p[d] for d in word)


def _enclosed(kernel: Kernel, S: list[int]) -> dict[tuple[int, ...], Ball]:
    T = kernel.table()
    return {(a, a, c, d): kernel.field.ball(T[a, a, c, d], 64) for a, c, d in product(S, repeat=3)}


def _changes_a_word(T: Mapping[Any, Ball], p: Mapping[int, Ball]) -> bool:
    """Whether a step is proved to change a short word's probability, for every p in the balls."""
    return any(abs(excess) > 0 for excess in _excesses(T, p))


def _solver_excludes_all(kernel: Kernel, S: list[int]) -> bool:
    if (
        not kernel.parameters
        and max(map(degree, kernel.table().values())) > _MAX_DEGREE_FOR_THE_SOLVER
    ):
        return False
    unknowns = [sympy.Dummy() for _ in S[1:]]
    field = Field.of([*kernel.field.generators, *unknowns])
    weights = [1 - sum(unknowns), *unknowns]
    excesses = _excesses(kernel.table(field), dict(zip(S, map(field, weights), strict=True)))
    equations = [Constraint(field.expression(x), "==") for x in excesses if x]
    return kernel.region.excludes(*equations, *(Constraint(x, ">") for x in weights))


def _is_impossible(kernel: Kernel, S: list[int]) -> bool:
    """Whether the words of one and two letters already exclude every p with this support."""
    if len(S) > _MAX_LETTERS_TO_REFUTE:
        return False
    if not kernel.parameters:
        changes_a_word = partial(_changes_a_word, _enclosed(kernel, S))
        if excludes_every_law(changes_a_word, S, _MAX_BOXES):
            return True
    return _solver_excludes_all(kernel, S)


def _is_invariant(kernel: Kernel, S: list[int], law: LineLaw) -> bool:
    if not kernel.parameters and _changes_a_word(
        _enclosed(kernel, S), {x: ball_of(law.p[x]) for x in S}
    ):
        return False
    return check_invariance(kernel, law, conditions=False).is_yes


def _on_letters(kernel: Kernel, support: frozenset[int]) -> LawVerdict:
    found = {k: x for k in (2, 3) if (x := on_support(kernel, support, k)) is not None}
    tried = list(found.values())
    for number, x in found.items():
        if x.is_yes and x.law:
            return LawVerdict("yes", reason=f"Cond {number}", law=LineLaw(x.law.rho))
    conditional = [dataclasses.replace(x, law=None) for x in tried if x.verdict == "conditional"]
    witness = next((x.witness for x in tried), None)
    if len(support) <= 2 and all(x.verdict != "unknown" for x in tried):
        reason = "on two letters it needs Cond 2 or Cond 3"
        return either(conditional) if conditional else LawVerdict("no", witness, reason=reason)
    affordable = len(support) <= _MAX_LETTERS_WITH_PARAMETERS or not kernel.field.variables
    for law in _guesses(kernel, sorted(support)) if affordable else ():
        if _is_invariant(kernel, sorted(support), law):
            return LawVerdict("yes", reason="checked on all words", law=law)
    if not conditional and _is_impossible(kernel, sorted(support)):
        return LawVerdict("no", witness, reason="no p keeps the words of one and two letters")
    reason = "Conds 2 and 3 fail, but beyond two letters they are only sufficient"
    return LawVerdict("unknown", witness, reason=reason)


def decide_line_law(kernel: Kernel) -> LawVerdict:
    """Decide whether some i.i.d. law is invariant. Of several, give one with the most letters."""
    supports, complete = closed_supports(kernel)
    tried: list[LawVerdict] = []
    for support in supports if len(supports) <= _MAX_SUPPORTS else [supports[0], supports[-1]]:
        if (found := _on_letters(kernel, support)).is_yes:
            return with_exceptions(dataclasses.replace(found, unique=None), tried)
        tried.append(found)
    if unknown := [found for found in tried if found.verdict == "unknown"]:
        return unknown[0]
    if not complete or len(supports) > _MAX_SUPPORTS:
        return LawVerdict("unknown", reason="too many sets of letters are closed")
    conditional = [found for found in tried if found.verdict == "conditional"]
    return dataclasses.replace(either(conditional), unique=None) if conditional else tried[0]
