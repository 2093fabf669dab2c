"""Does a rule keep a Markov chain along the line? Small rules are asked through their blocks.

If the grouped kernel keeps a Markov law of the zigzag (an HZMC), the blocks of one line form a
Markov chain, whose matrix is F B. That chain is then rewritten for single cells, where each letter
depends on the k - 1 letters to its left, and the two forms are compared exactly.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from math import prod

from sympy import Expr

from revpca.errors import LimitError, repr_with_long_numbers
from revpca.exact.arithmetic import Element, total
from revpca.exact.field import Field
from revpca.exact.matrices.linear import multiply
from revpca.exact.verdicts import Verdict
from revpca.kernels.automaton import once_per_kernel
from revpca.laws.kinds import MarkovLaw, matrix_entries
from revpca.laws.search import find_markov_law
from revpca.rules.rule import Rule

_MAX_BLOCKS = 9  # With positive rates. Zero entries and parameters make the search much longer.
_MAX_BLOCKS_IN_HARD_CASES = 4


@repr_with_long_numbers
@dataclass(frozen=True)
class LineChain:
    """A stationary Markov chain along a line, read from left to right.

    Attributes
    ----------
    blocks : mapping
        The probability of each word of k - 1 letters, where k is the number of neighbours. Words
        that never occur are left out.
    transitions : mapping
        For each of these words, the law of the next letter on its right.
    rho : tuple of sympy.Expr
        The probability of each letter.
    """

    blocks: Mapping[tuple[str, ...], Expr]
    transitions: Mapping[tuple[str, ...], tuple[Expr, ...]]
    rho: tuple[Expr, ...]


def _on_cells(rule: Rule, law: MarkovLaw) -> LineChain | None:
    """The chain of blocks as one of cells. None if moving it by one cell changes it."""
    n, length, field = rule.n, len(rule.neighbours) - 1, Field.of(matrix_entries(law))
    F, B = ([[field(x) for x in row] for row in matrix] for matrix in (law.F, law.B))
    words = list(product(range(n), repeat=length))
    to_next_block = {
        word: dict(zip(words, row, strict=True))
        for word, row in zip(words, multiply(F, B), strict=True)
    }
    mass = {word: x for word, x in zip(words, map(field, law.rho), strict=True) if x}
    to_next_cell = {
        word: [total(x for y, x in to_next_block[word].items() if y[0] == d) for d in range(n)]
        for word in mass
    }

    def step(cells: tuple[int, ...]) -> Element:
        return to_next_cell[cells[:-1]][cells[-1]] if cells[:-1] in mass else field.zero

    for word in words:
        moved = total(mass.get((x, *word[:-1]), 0) * step((x, *word)) for x in range(n))
        if moved - mass.get(word, 0):
            return None
    for left, right in product(mass, words):
        cell_by_cell = (step((left + right)[i : i + length + 1]) for i in range(length))
        if to_next_block[left][right] - prod(cell_by_cell, start=field.one):
            return None
    spelled = {word: tuple(rule.alphabet[x] for x in word) for word in mass}
    rho = (total([field.zero, *(x for y, x in mass.items() if y[0] == d)]) for d in range(n))
    return LineChain(
        {spelled[word]: field.expression(x) for word, x in mass.items()},
        {spelled[word]: tuple(map(field.expression, row)) for word, row in to_next_cell.items()},
        tuple(map(field.expression, rho)),
    )


def _is_cheap(rule: Rule) -> bool:
    k = len(rule.neighbours)
    if k == 2:  # The grouped kernel is the rule itself.
        return True
    is_easy = rule.positive_rates and not rule.field.generators
    limit = _MAX_BLOCKS if is_easy else _MAX_BLOCKS_IN_HARD_CASES
    return not rule.parameters and rule.n ** (k - 1) <= limit


@once_per_kernel
def find_chain(rule: Rule) -> tuple[Verdict, LineChain | None]:
    """Whether the grouped kernel keeps an HZMC, and the random chain of cells that this gives.

    A `no` speaks of two consecutive lines. One line alone may still be a Markov chain.
    """
    if not _is_cheap(rule):
        cause = "while parameters are free" if rule.parameters else "in a rule of this size"
        return Verdict("unknown", reason=f"not looked for {cause}"), None
    found = find_markov_law(rule.grouped())
    if found.verdict == "no":
        return Verdict("no", reason="the grouped kernel keeps none"), None
    verdict = Verdict(found.verdict, None, found.conditions, found.reason, poles=found.poles)
    if not found.is_yes:
        return verdict, None
    if not found.is_random:
        return Verdict("yes", reason="only a frozen one was found", poles=found.poles), None
    try:
        chain = _on_cells(rule, found.law) if isinstance(found.law, MarkovLaw) else None
    except LimitError:
        chain = None
    if chain is None:
        reason = "the grouped kernel keeps a random one, which its own analysis describes"
        return Verdict("yes", reason=reason, poles=found.poles), None
    return Verdict("yes", poles=found.poles), chain
