"""Periodic starts that a PCA with zero entries never forgets.

Follow, for each cell of a ring, the set of letters that it can hold. These sets evolve without
chance, so they end in a cycle. An ergodic PCA gives every cell the same limit law from every
start, so no two sets that recur for ever can be disjoint.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import TypeAlias

from revpca.certified.lattices import Lattice, lattice_of, rows_on_lattice
from revpca.kernels.automaton import Automaton

Letters: TypeAlias = frozenset[int]
# The letters that each cell of a ring can hold. The ring is one line, or it is the zigzag
# b0 a0 b1 a1 ..., with the a's on the later line.
Ring: TypeAlias = tuple[Letters, ...]

_MAX_STARTS = 1100  # Of one period.
_MAX_STEPS = 20_000  # Over all the starts.


@dataclass(frozen=True)
class Recurrence:
    """From the start that repeats `start`, some cells hold one of `letters` at ever later times."""

    start: tuple[str, ...]
    letters: tuple[str, ...]


def _starts(n: int, lattice: Lattice) -> Iterator[tuple[int, ...]]:
    """One period of each periodic start, the shortest first."""
    period = lattice.stride
    while period == lattice.stride or n**period <= _MAX_STARTS:
        yield from product(range(n), repeat=period)
        period += lattice.stride


class _Supports:
    """The evolution of the sets of possible letters."""

    def __init__(self, pca: Automaton, lattice: Lattice) -> None:
        self.n, self.lattice = pca.n, lattice
        self._support = {
            parents: frozenset(d for d, chance in enumerate(row) if chance != 0)
            for parents, row in rows_on_lattice(pca).items()
        }
        self._possible = cache(self._possible_letters)

    def _possible_letters(self, *parents: Letters) -> Letters:
        found: Letters = frozenset()
        for word in product(*parents):
            found |= self._support[word]
            if len(found) == self.n:
                break
        return found

    def step(self, ring: Ring) -> Ring:
        k = self.lattice.parents
        unrolled = ring * (1 + k)
        if self.lattice.shape == "line":
            return tuple(self._possible(*unrolled[i : i + k]) for i in range(len(ring)))
        after: list[Letters] = []
        for i in range(1, len(ring), 2):  # Each a stays, and the b behind it gives way to a d.
            after += [ring[i], self._possible(*unrolled[i : i + k])]
        return tuple(after)


def _cycles(pca: Automaton) -> Iterator[tuple[tuple[int, ...], list[Ring]]]:
    """Each cycle of rings of sets, with the first start that leads to it."""
    lattice = lattice_of(pca)
    supports = _Supports(pca, lattice)
    seen: set[Ring] = set()
    for start in _starts(pca.n, lattice):
        ring, path = tuple(frozenset([letter]) for letter in start), []
        while ring not in seen:
            if len(seen) > _MAX_STEPS:
                return
            seen.add(ring)
            path.append(ring)
            ring = supports.step(ring)
        if ring in path:  # Otherwise this start has run into the path of an earlier one.
            yield start, path[path.index(ring) :]


def lasting_difference(pca: Automaton) -> tuple[Recurrence, Recurrence] | None:
    """Find two recurrences with no letter in common, which show that the PCA is not ergodic."""
    if pca.positive_rates:
        return None

    def named(start: tuple[int, ...], letters: Letters) -> Recurrence:
        alphabet = pca.alphabet
        return Recurrence(
            tuple(alphabet[x] for x in start), tuple(alphabet[x] for x in sorted(letters))
        )

    start_by_letters: dict[Letters, tuple[int, ...]] = {}
    for start, cycle in _cycles(pca):
        for letters in (x for ring in cycle for x in ring if x not in start_by_letters):
            for other_letters, other_start in start_by_letters.items():
                if other_letters.isdisjoint(letters):
                    return named(other_start, other_letters), named(start, letters)
            start_by_letters[letters] = start
    return None
