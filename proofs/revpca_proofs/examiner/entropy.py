"""Exact laws on a ring or on a stretch of zigzag, and their relative entropies as certified balls.

A law maps each word, read along the zigzag, to its probability.
"""

from collections import defaultdict
from collections.abc import Sequence
from math import prod
from typing import Any

from flint import arb, fmpq

from revpca_proofs.examiner.windows import Table, project


def ring_step(T: Table, S: Sequence[int], law: Table, parity: int) -> Table:
    """A word is a closed zigzag. Its earlier line, at places of this parity, is redrawn."""
    size = len(next(iter(law)))
    for i in range(parity, size, 2):
        after: dict[tuple[int, ...], Any] = defaultdict(fmpq)
        for word, weight in law.items():
            parents = word[i - 1], word[i], word[(i + 1) % size]
            for d in S:
                after[*word[:i], d, *word[i + 1 :]] += weight * T[*parents, d]
        law = after
    return law


def stretch_step(T: Table, S: Sequence[int], law: Table) -> Table:
    """Step a stretch of zigzag whose two ends are on the later line, so that no parent is missing.

    The earlier line is at the odd places. Afterwards the ends are on the earlier line.
    """
    return ring_step(T, S, law, parity=1)


def without_ends(law: Table) -> Table:
    """Drop the first and the last cell of a stretch."""
    return project(law, range(1, len(next(iter(law))) - 1))


def log(value: fmpq) -> arb:
    return arb(value).log()


def relative_entropy(law: Table, p: Sequence[Any]) -> arb:
    """The sum of law(w) log(law(w) / p(w)) over the words w, where p(w) is the product."""
    terms = (x * log(x / prod(p[letter] for letter in word)) for word, x in law.items() if x)
    return sum(terms, arb(0))


def at_most(left: Any, right: Any) -> bool:
    """Compare two exact numbers or balls. Raises ArithmeticError if the balls overlap."""
    if left <= right or left > right:
        return bool(left <= right)
    raise ArithmeticError(f"the enclosures {left} and {right} overlap")
