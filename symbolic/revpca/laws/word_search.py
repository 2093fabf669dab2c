"""The search for a word whose probability changes in one step, under a matrix-product law.

Both the law and its image after a step are weighted automata: reading a word letter by letter
updates a vector, from which the word's probability is read off linearly. So the two agree on all
words if they agree on some words whose vectors span all the others. A breadth-first search finds
such words, and there are no more of them than the vectors have coordinates.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import TypeAlias

from revpca.errors import SymbolicLimitError
from revpca.exact.arithmetic import Element, total
from revpca.exact.field import size
from revpca.exact.matrices.elimination import Echelon
from revpca.exact.matrices.linear import Matrix, Vector, dot
from revpca.kernels.automaton import Table
from revpca.laws.matrix_product import summed

# A word, and its weight before and after a step.
Difference: TypeAlias = tuple[tuple[int, ...], Element, Element]
MAX_WORK = 30_000_000


def _times(vector: Vector, matrix: Matrix) -> list[Element]:
    terms = [(x, row) for x, row in zip(vector, matrix, strict=True) if x]
    zero = vector[0] * 0
    return [sum((x * row[j] for x, row in terms if row[j]), zero) for j in range(len(matrix[0]))]


class Step:
    """The state after a word: one vector of the law, and for the image one per hidden letter.

    `layers` must be scaled so that the transfer matrix keeps the vectors `left` and `right`.
    """

    def __init__(
        self, T: Table, layers: Sequence[Sequence[Matrix]], left: Vector, right: Vector
    ) -> None:
        self.T, self.layers, self.S = T, layers, range(len(layers[0]))
        self.left, self.right = left, right
        self.middle = [dot(row, right) for row in summed(layers[-1])]

    def start(self) -> list[Vector]:
        if len(self.layers) == 1:
            return [self.left, *(_times(self.left, matrix) for matrix in self.layers[0])]
        return [self.left, *[_times(self.left, summed(self.layers[0]))] * len(self.S)]

    def following(self, state: Sequence[Vector], word: Sequence[int]) -> list[Vector]:
        """On two lines the word grows by a and d, and T(a,b,c;d) waits for the next letter c."""
        T, S, (own, *hidden) = self.T, self.S, state
        if len(self.layers) == 1:
            [M], [d] = self.layers, word
            mixed = (_times([T[a, a, c, d] for a in S], hidden) for c in S)
            return [_times(own, M[d]), *(_times(x, M[c]) for c, x in enumerate(mixed))]
        (E, L), (a, d) = self.layers, word
        below = [_times(_times(hidden[a], L[a]), E[b]) for b in S]
        image = (_times([T[a, b, c, d] for b in S], below) for c in S)
        return [_times(_times(own, E[a]), L[d]), *image]

    def weights(self, state: Sequence[Vector], word: tuple[int, ...]) -> Iterator[Difference]:
        own, *hidden = state
        if len(self.layers) == 1:
            yield word, dot(own, self.right), total(dot(x, self.right) for x in hidden)
            return
        E, L = self.layers
        after = [dot(_times(hidden[c], L[c]), self.right) for c in self.S]
        yield word, dot(own, self.right), total(after)
        for c in self.S:
            yield (*word, c), dot(_times(own, E[c]), self.middle), after[c]

    def differences(self) -> Iterator[Difference]:
        """The words of a basis on which the weights differ, shortest first."""
        span, work = Echelon(), 0
        level: list[tuple[tuple[int, ...], list[Vector]]] = [((), self.start())]
        while level:
            kept = []
            for word, state in level:
                flat = [x for vector in state for x in vector]
                work += (len(flat) + span.rank) * sum(size(x) ** 2 for x in flat)
                if work > MAX_WORK:
                    raise SymbolicLimitError("the law is too large to check")
                rank = span.rank
                span.add(dict(enumerate(flat)))
                if span.rank > rank:
                    kept.append((word, state))
            outcomes = (x for word, state in kept for x in self.weights(state, word))
            yield from sorted((x for x in outcomes if x[1] != x[2]), key=lambda x: len(x[0]))
            level = [
                ((*word, *letters), self.following(state, letters))
                for word, state in kept
                for letters in product(self.S, repeat=len(self.layers))
            ]
