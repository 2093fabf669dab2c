"""The probability of a word one step after an i.i.d. line, under a rule with k neighbours.

A word of m new cells has m + k - 1 parents. Read them from left to right, and keep, for each
possible block of the last k - 1 parents, the probability of that block together with the part of
the word that is read so far. Each further letter of the word is a linear map of this vector.
"""

from collections import deque
from collections.abc import Iterator, Mapping
from itertools import product
from math import prod
from typing import Any, TypeAlias

from revpca.errors import LimitError

Word: TypeAlias = tuple[int, ...]
_Vector: TypeAlias = dict[Word, Any]


class OneStep:
    """One step of the rule with entries `T`, from the i.i.d. law `p`.

    `p` lists only letters of positive probability, and the rule must never leave these. The values
    may be exact numbers, polynomials or balls.
    """

    def __init__(self, T: Mapping[Word, Any], p: Mapping[int, Any]) -> None:
        self.T, self.p = T, p
        neighbours = len(next(iter(T))) - 1
        blocks = product(p, repeat=neighbours - 1)
        self.start: _Vector = {block: prod(p[x] for x in block) for block in blocks}

    def extended(self, vector: _Vector, d: int) -> _Vector:
        """The vector of a word, after the letter d is appended to it."""
        T, p = self.T, self.p
        return {
            block: p[block[-1]] * sum(vector[x, *block[:-1]] * T[x, *block, d] for x in p)
            for block in vector
        }

    def probabilities(self, word: Word) -> tuple[Any, Any]:
        """The probability of the word after the step, and before it."""
        vector = self.start
        for d in word:
            vector = self.extended(vector, d)
        return sum(vector.values()), prod(self.p[d] for d in word)

    def changes(self, longest: int) -> Iterator[Any]:
        """For short words, their probability after the step less that before.

        No word starts or ends with the first letter, since those follow from shorter ones.
        """
        letters = list(self.p)
        for length in range(1, longest + 1):
            for word in product(letters, repeat=length):
                if letters[0] not in (word[0], word[-1]):
                    after, before = self.probabilities(word)
                    yield after - before

    def changed_word(self, max_rank: int) -> Word | None:
        """A word whose probability changes, or None if none does. The values must be exact.

        The change is a linear form in the word's vector and its former probability. So a word for
        which this pair is a linear combination of earlier pairs needs no test, and nor does any
        word that starts with it. Raises LimitError if over `max_rank` pairs are independent.
        """
        basis: list[tuple[int, list[Any]]] = []  # In echelon form, each with its pivot.
        pending = deque([(Word(), self.start, sum(self.p.values()))])
        while pending:
            word, vector, before = pending.popleft()
            if sum(vector.values()) - before:
                return word
            rest = [before, *vector.values()]
            for pivot, row in basis:
                if factor := rest[pivot]:
                    rest = [x - factor * y for x, y in zip(rest, row, strict=True)]
            if nonzero := [i for i, x in enumerate(rest) if x]:
                if len(basis) == max_rank:
                    raise LimitError("there are too many words to check")
                basis.append((nonzero[0], [x / rest[nonzero[0]] for x in rest]))
                pending += [
                    ((*word, d), self.extended(vector, d), before * weight)
                    for d, weight in self.p.items()
                ]
        return None
