"""How often a word occurs in independent simulations of a ring. Estimates are made from this."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from revpca.certified.budgets import Progress
from revpca.diagrams.sampling import simulate
from revpca.diagrams.updates import Letters, Updater
from revpca.kernels.automaton import Automaton, absorbing_letters
from revpca.kernels.kernel import Kernel
from revpca.kernels.words import Word
from revpca.laws.matrix_product import AnyLaw


@dataclass(frozen=True)
class Frequencies:
    """What independent runs have shown.

    `by_line[i, r]` is the share of the places of the ring at which the word starts, on line i after
    the burn-in, in run r. `absorbed[r]` is the letter that fills the ring for ever at the end of
    run r, or None.
    """

    by_line: NDArray[np.float64]
    absorbed: list[int | None]


def _occurrences(word: Word, earlier: Letters, later: Letters, time: int) -> NDArray[np.intp]:
    """For each run, the number of places at which the word starts. `time` is the later line's."""
    if word.along_line:
        cells = [(later, i) for i in range(len(word.letters))]
    else:
        lines = (later, earlier) if word.start == "later" else (earlier, later)
        first_time = time if word.start == "later" else time - 1
        # The zigzag from column 0 has its cells at x = first_time % 2 + i, in the column x // 2.
        cells = [(lines[i % 2], (first_time % 2 + i) // 2) for i in range(len(word.letters))]
    matches = np.ones(later.shape, bool)
    for (line, column), letter in zip(cells, word.letters, strict=True):
        if letter is not None:
            matches &= np.roll(line == letter, -column, axis=-1)
    return np.array([np.count_nonzero(run) for run in matches])


def _absorbing_letter(automaton: Automaton, earlier: Letters, later: Letters) -> int | None:
    """The letter that fills this ring, if parents that all hold it surely give it again."""
    has_memory_two = isinstance(automaton, Kernel) and automaton.memory == 2
    letter = int(later[0])
    if (later != letter).any() or (has_memory_two and (earlier != letter).any()):
        return None
    return letter if letter in absorbing_letters(automaton) else None


def word_frequencies(
    automaton: Automaton,
    word: Word,
    *,
    runs: int,
    width: int,
    steps: int,
    burn_in: int,
    seed: int,
    law: AnyLaw | None,
    initial: Iterable[object] | None,
    progress: Progress,
) -> Frequencies:
    """Run rings of `steps` lines side by side, and count the word from the line `burn_in` on.

    They start from `law` or `initial`, as in `simulate`, or else from uniform letters.
    """
    random = np.random.default_rng(seed)
    uniform = law is None and initial is None
    starts = [
        simulate(automaton, width, 2, own, law=law, ring=True, uniform=uniform, initial=initial)
        for own in random.integers(2**63, size=runs).tolist()
    ]
    earlier, later = np.stack([start.cells for start in starts], axis=1)
    lines = Updater(automaton, random).on_ring(earlier, later)
    by_line = np.empty((steps - burn_in, runs))
    for time in range(2, steps):
        earlier, later = later, next(lines)
        if time >= burn_in:
            by_line[time - burn_in] = _occurrences(word, earlier, later, time) / width
        if progress:
            progress(time + 1, steps)
    ends = zip(earlier, later, strict=True)
    return Frequencies(by_line, [_absorbing_letter(automaton, *end) for end in ends])
