"""The first lines of a simulation: drawn from an invariant law, or filled with a pattern."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from revpca.diagrams.updates import Letters, Updater, thresholds
from revpca.errors import InputError
from revpca.exact.arithmetic import Element, total
from revpca.kernels.automaton import Automaton
from revpca.kernels.kernel import Kernel
from revpca.laws.kinds import ProductLaw, ZigzagLaw
from revpca.laws.matrix_product import Weights

SINGLE = "single"


@dataclass(frozen=True)
class Pattern:
    """A start that is not random. `word` holds positions in the alphabet, and is repeated.

    With `single`, the word is the first letter alone, and one cell holds the last letter instead.
    A kernel with memory two needs two lines, so its word is repeated `along_zigzag`, from the
    earlier line. Otherwise the word is repeated along one line.
    """

    word: tuple[int, ...]
    single: bool
    along_zigzag: bool

    @property
    def period(self) -> int:
        """The number of columns after which the word starts again."""
        length = len(self.word)
        return length // 2 if self.along_zigzag and length % 2 == 0 else length

    def spelled(self, alphabet: Sequence[str]) -> str | tuple[str, ...]:
        """The pattern as a user gives it: "single", or the letters of the word."""
        return SINGLE if self.single else tuple(alphabet[x] for x in self.word)


def checked_pattern(automaton: Automaton, initial: Iterable[object]) -> Pattern:
    """Read a user's start, which is "single" or a word."""
    along_zigzag = isinstance(automaton, Kernel) and automaton.memory == 2
    if isinstance(initial, str) and initial == SINGLE:
        return Pattern((0,), True, along_zigzag)
    if not isinstance(initial, Iterable) or not (word := tuple(map(automaton.index, initial))):
        raise InputError(f"the start must be '{SINGLE}', or a sequence of one letter or more")
    return Pattern(word, False, along_zigzag)


def pattern_cells(pattern: Pattern, places: range, middle: int, n: int) -> Letters:
    """The letters at these places of a line or a zigzag. A single cell lies at `middle`."""
    positions = np.arange(places.start, places.stop)
    cells = np.array(pattern.word, np.uint8)[positions % len(pattern.word)]
    if pattern.single:
        cells[positions == middle] = n - 1
    return cells


def lines_of_pattern(
    pattern: Pattern, columns: range, middle: int, updater: Updater
) -> tuple[Letters, Letters]:
    """A kernel's first two lines, in these columns. A single cell lies in the column `middle`."""
    n = updater.automaton.n
    if pattern.along_zigzag:
        places = range(2 * columns.start, 2 * columns.stop)
        zigzag = pattern_cells(pattern, places, 2 * middle + 1, n)
        return zigzag[::2], zigzag[1::2]
    line = pattern_cells(pattern, range(columns.start, columns.stop + 1), middle, n)
    return _with_next_line(line, updater)


def _with_next_line(line: Letters, updater: Updater) -> tuple[Letters, Letters]:
    """For a kernel with memory one: the line less its last cell, and the line drawn above it."""
    a, c = line[:-1], line[1:]
    return a, updater.draw(a, a, c)  # The kernel ignores b, so any letters will do for it.


def _markov_zigzag(law: ZigzagLaw, length: int, random: np.random.Generator) -> Letters:
    """A zigzag of a product or Markov law, from the earlier line: up by F, and down by B."""
    draws = random.random(length)
    zigzag = np.searchsorted(thresholds([law.rho])[0], draws, side="right")
    if not isinstance(law, ProductLaw):
        steps = thresholds(law.B), thresholds(law.F)
        for i in range(1, length):
            zigzag[i] = steps[i % 2][zigzag[i - 1]].searchsorted(draws[i], side="right")
    return zigzag.astype(np.uint8)


def _hidden_chain(weights: Weights, length: int, random: np.random.Generator) -> Letters:
    """A word of a matrix-product law, which is the output of a hidden Markov chain.

    In the state i, the chain emits the letter s and moves to the state j with a probability
    proportional to M_s[i, j] right[j]. A law on a zigzag alternates between two layers of matrices.
    """

    def normalized(values: Sequence[Element]) -> NDArray[np.float64]:
        scale = 1 / total(values) if any(values) else 0
        return thresholds([[weights.field.expression(x * scale) for x in values]]).ravel()

    next_right = [*weights.right[1:], weights.right[0]]
    # For each layer and each state, the thresholds of all the pairs (letter, next state).
    moves = [
        [
            normalized([x * y for row in rows for x, y in zip(row, right, strict=True)])
            for rows in zip(*matrices, strict=True)
        ]
        for matrices, right in zip(weights.layers, next_right, strict=True)
    ]
    first_state = [x * y for x, y in zip(weights.left[0], weights.right[0], strict=True)]
    state = int(normalized(first_state).searchsorted(random.random(), side="right"))
    word = np.empty(length, np.uint8)
    for i, draw in enumerate(random.random(length)):
        layer = i % len(moves)
        move = int(moves[layer][state].searchsorted(draw, side="right"))
        word[i], state = divmod(move, len(next_right[layer]))
    return word


def lines_of_law(law: ZigzagLaw | Weights, width: int, updater: Updater) -> tuple[Letters, Letters]:
    """A kernel's first two lines, of `width` cells each, drawn from a law."""
    if not isinstance(law, Weights):
        zigzag = _markov_zigzag(law, 2 * width, updater.random)
    elif law.law.line:
        return _with_next_line(_hidden_chain(law, width + 1, updater.random), updater)
    else:
        zigzag = _hidden_chain(law, 2 * width, updater.random)
    return zigzag[::2], zigzag[1::2]
