"""A word: the letters that some consecutive cells are asked to hold.

The cells follow a zigzag, which alternates between two consecutive lines, or they lie along one
line. In either case `*` stands for any letter, unless `*` is itself a letter of the alphabet.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from revpca.errors import InputError, excerpt
from revpca.kernels.automaton import Automaton
from revpca.kernels.kernel import Kernel

ANY_LETTER = "*"


@dataclass(frozen=True)
class Word:
    """`letters` are positions in the alphabet, with None for any letter.

    `start` is "earlier" or "later" for a zigzag, after the line that holds its first cell. It is
    "line" for cells along one line.
    """

    letters: tuple[int | None, ...]
    start: str

    @property
    def along_line(self) -> bool:
        return self.start == "line"

    def as_zigzag(self) -> "Word":
        """The same event as a zigzag: any letter may stand between two cells of one line."""
        if not self.along_line:
            return self
        spaced: list[int | None] = [None] * (2 * len(self.letters) - 1)
        spaced[::2] = self.letters
        return Word(tuple(spaced), "earlier")

    def spelled(self, alphabet: tuple[str, ...]) -> tuple[str, ...]:
        """The word in the user's own letters."""
        return tuple(ANY_LETTER if x is None else alphabet[x] for x in self.letters)


def checked_word(
    pca: Automaton, word: Iterable[object], start: str = "earlier", line: bool = False
) -> Word:
    """Read a user's word. Raises InputError if it is empty or has a letter that is not known."""
    if start not in ("earlier", "later"):
        raise InputError(f"the start must be earlier or later, not '{excerpt(start)}'")
    if not isinstance(word, Iterable) or not (typed := list(word)):
        raise InputError("the word must be a sequence of one letter or more")

    def position(letter: object) -> int | None:
        is_wildcard = isinstance(letter, str) and letter.strip() == ANY_LETTER
        return None if is_wildcard and ANY_LETTER not in pca.alphabet else pca.index(letter)

    along_line = line or not isinstance(pca, Kernel)  # A rule has no zigzag.
    return Word(tuple(map(position, typed)), "line" if along_line else start)
