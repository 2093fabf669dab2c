"""The exact probability of a word, where the PCA is ergodic and a formula gives its one law."""

from itertools import product
from math import prod

import sympy
from sympy import Expr

from revpca.certified.ergodicity import Ergodicity
from revpca.diagrams.marginals import marginal
from revpca.errors import LimitError, NoAnswerError
from revpca.kernels.automaton import Automaton, absorbing_letters
from revpca.kernels.kernel import Kernel
from revpca.kernels.words import ANY_LETTER, Word
from revpca.laws.search import best_law
from revpca.rules.rule import Rule

_MAX_WORDS_OF_BLOCKS = 16  # Each takes a marginal of the grouped kernel.


def _of_kernel(kernel: Kernel, word: Word) -> Expr | None:
    if (law := best_law(kernel)) is None:
        return None
    start = "earlier" if word.along_line else word.start
    try:
        return marginal(kernel, word.spelled(kernel.alphabet), start, law, line=word.along_line)
    except (LimitError, NoAnswerError):
        return None


def _by_grouping(rule: Rule, word: Word) -> Expr | None:
    """Add up the words of blocks that the word allows, along a line of the grouped kernel."""
    grouped, size = rule.grouped(), len(rule.parents) - 1
    blocks = list(product(range(rule.n), repeat=size))
    allowed: list[list[int | None]] = []
    for first in range(0, len(word.letters), size):
        asked = dict(enumerate(word.letters[first : first + size]))
        fitting: list[int | None] = [
            index
            for index, block in enumerate(blocks)
            if all(letter in (None, block[cell]) for cell, letter in asked.items())
        ]
        is_any = len(fitting) == len(blocks) and ANY_LETTER not in grouped.alphabet
        allowed.append([None] if is_any else fitting)
    if prod(map(len, allowed)) > _MAX_WORDS_OF_BLOCKS:
        return None
    values = [_of_kernel(grouped, Word(letters, "line")) for letters in product(*allowed)]
    return None if None in values else sympy.Add(*values)


def known_value(pca: Automaton, word: Word, ergodic: Ergodicity) -> Expr | None:
    """The stationary probability of the word, or None if there is no one known value."""
    if not ergodic.is_yes:
        return None
    if isinstance(pca, Kernel):
        return _of_kernel(pca, word)
    if not isinstance(pca, Rule):
        return None
    if len(pca.parents) == 2 or ergodic.method == "markov-law":
        return _by_grouping(pca, word)
    asked = [letter for letter in word.letters if letter is not None]
    if ergodic.p:  # The cells are independent.
        return sympy.Mul(*(ergodic.p[letter] for letter in asked))
    if absorbing := absorbing_letters(pca):  # The one stationary law is then a constant line.
        return sympy.Integer(int(set(asked) <= {absorbing[0]}))
    return None
