"""Computing the only F and B that a kernel could keep, by way of residues modulo primes.

The stationary law of a small ring determines the candidate (see `helix`), but that law is huge
unless Cond 4 holds. So we first compute modulo a prime, which refutes Cond 4 cheaply if it fails.
If it does not, a few methods in turn propose exact entries for F and B, and Cond 4 is then
confirmed exactly.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from flint import fmpq, nmod

from revpca.errors import LimitError, SymbolicLimitError
from revpca.exact.arithmetic import Element, total
from revpca.exact.extensions import Algebraic
from revpca.exact.matrices import modular
from revpca.exact.verdicts import Instance
from revpca.kernels.kernel import Kernel
from revpca.laws.markov.helix import Helix, Pair, State, failures

MAX_WORK = 2_500_000  # Entries of T, summed over all solutions of the ring modulo a prime.
_MAX_SIZE_BOUND = 1_000_000  # Elimination reaches its own limit well below this.
_FEW_UNKNOWNS = 16
_MAX_VARIABLES_TO_SORT_OUT = 60


@dataclass(frozen=True)
class Refutation:
    """An instance of Cond 4 whose sides differ modulo the prime, at the variables' sample point."""

    instance: Instance
    prime: int


class Candidate:
    """The candidate F and B of one closed class of the ring, read off at the reference letter z."""

    def __init__(self, kernel: Kernel, helix: Helix, z: int) -> None:
        self.field, self.T, self.helix, self.z = kernel.field, kernel.table(), helix, z
        self.work = 0
        self.image: dict[State, Any] = {}  # The ring's law modulo the last prime.
        self.refutation: Refutation | None = None
        self._first = self._first_sample()

    def find(self) -> Pair | Refutation:
        """The pair, confirmed to meet Cond 4 for all values of the parameters, or why it is not.

        Raises LimitError when no route reaches it.
        """
        if self.refutation:
            return self.refutation
        for route in self._routes():
            for pair in route():
                if not any(failures(self.T, self.helix.S, pair)):
                    return pair
            if self.refutation:
                return self.refutation
        cause = "F and B, if they exist, have entries too long to find"
        raise SymbolicLimitError(cause) if self.field.symbols else LimitError(cause)

    def has_small_ring_law(self) -> bool:
        """Whether the ring's exact law is small enough to compute even if nothing in it cancels."""
        return self.helix.size_bound(self.T, self.image) <= _MAX_SIZE_BOUND

    def exact(self) -> Pair | None:
        """The candidate by exact elimination, whether or not it meets Cond 4. None if too large."""
        try:
            return self.helix.pair(self.helix.exact(self.T, self.image), self.z)
        except LimitError:
            return None

    def _routes(self) -> list[Callable[[], Iterator[Pair]]]:
        """Cheapest first. Each yields its proposals, and just ends when it has none."""
        has_few_unknowns = len({*map(int, self.image.values())}) <= _FEW_UNKNOWNS
        if self.field.variables and has_few_unknowns:
            return [self._by_heat_bath, self._by_elimination, self._by_lifting]
        return [self._by_heat_bath, self._by_lifting, self._by_elimination]

    def _by_heat_bath(self) -> Iterator[Pair]:
        """If T ignores b and F = B, then T(a,.,z;d) is proportional to F(a;d) F(d;z)."""
        T, S, z = self.T, self.helix.S, self.z
        if all(T[a, z, z, z] for a in S):
            F = [[T[a, z, z, d] / T[a, z, z, z] for d in S] for a in S]
            if self._has_the_residues((F, F)):
                yield F, F

    def _by_elimination(self) -> Iterator[Pair]:
        if pair := self.exact():
            yield pair

    def _by_lifting(self) -> Iterator[Pair]:
        """Propose F and B, reconstructed from their residues modulo more and more primes."""
        if self.field.variables and self.field.degree > 1:
            return
        n, remainders, used = len(self.helix.S), modular.Remainders(), 0
        weigh = self._function_weights if self.field.variables else self._number_weights
        rebuild = self._functions if self.field.variables else self._numbers
        for roots in modular.primes_with_roots(self.field.zero, self.field.degree):
            try:
                images = weigh(roots)
            except ZeroDivisionError:  # This prime divides a denominator.
                continue
            except LimitError:
                return
            if self.refutation:
                return
            remainders.add(images, roots[0].modulus())
            used += 1
            if (used < 16 or used % (used // 8) == 0) and (weights := remainders.rationals()):
                values = rebuild(weights, 2 * n * n)
                rows = [values[i : i + n] for i in range(0, len(values), n)]
                yield rows[:n], rows[n:]

    def _point(self, seed: int) -> list[fmpq]:
        return modular.sample_point(seed, len(self.field.variables))

    def _first_sample(self) -> tuple[list[Any], list[fmpq], nmod]:
        """The residues of F and B, with the point and the root that they are taken at."""
        for seed, roots in enumerate(modular.primes_with_roots(self.field.zero, 1)):
            with suppress(ZeroDivisionError):  # Then the next prime may serve.
                return self._sample(self._point(seed), roots[0]), self._point(seed), roots[0]
        raise LimitError("no prime suits the entries")

    def _has_the_residues(self, pair: Pair) -> bool:
        """Whether it agrees with the first sample, and so is scaled as the ring's own pair is."""
        sampled, point, root = self._first
        entries = dict(enumerate(x for matrix in pair for row in matrix for x in row))
        try:
            return [*modular.residues(entries, point, root).values()] == sampled
        except ZeroDivisionError:
            return False

    def _sample(self, point: Sequence[fmpq], root: nmod) -> list[Any]:
        """The residues of the entries of F and B. While nothing that is divided by vanishes, they
        are those of the exact values, so sides of Cond 4 that differ modulo the prime do differ."""
        self.work += len(self.T) + 500
        if self.work > MAX_WORK:
            raise LimitError("F and B, if they exist, have entries too long to find")
        T = modular.residues(self.T, point, root)
        self.image = self.helix.residues(T)
        pair = self.helix.pair(self.image, self.z)
        if not self.refutation and (instance := next(failures(T, self.helix.S, pair), None)):
            self.refutation = Refutation(instance, root.modulus())
        return [x for matrix in pair for row in matrix for x in row]

    def _number_weights(self, roots: list[nmod]) -> dict[Any, nmod]:
        images = modular.coordinates([self._sample([], root) for root in roots], roots)
        return {(i, k): x for i, row in enumerate(images) for k, x in enumerate(row)}

    def _numbers(self, weights: dict[Any, fmpq], count: int) -> list[Element]:
        zero = self.field.zero
        if not isinstance(zero, Algebraic):
            return [zero + weights[i, 0] for i in range(count)]
        powers = range(len(zero.reduction))
        rows = ([total([weights[i, k]]) for k in powers] for i in range(count))
        return [*map(zero.alike, rows)]

    def _function_weights(self, roots: list[nmod]) -> dict[Any, nmod]:
        [root], prime = roots, roots[0].modulus()
        at = cache(lambda seed: (self._point(seed), self._sample(self._point(seed), root)))
        (point, values), (other, elsewhere) = at(0), at(1)
        moved = {}
        if values != elsewhere:
            if len(point) > _MAX_VARIABLES_TO_SORT_OUT:
                raise LimitError("F and B depend on too many parameters")
            for j, x in enumerate(other):
                moved[j] = self._sample([*point[:j], x, *point[j + 1 :]], root)

        @cache
        def quotient(i: int) -> modular.Quotient:
            used = [j for j in moved if moved[j][i] != values[i]]
            return modular.interpolate(
                lambda k: ([nmod(x.p, prime) for x in at(k)[0]], at(k)[1][i]), used, prime
            )

        return {
            (i, side, monomial): weight
            for i, value in enumerate(values)
            for side, weights in enumerate(quotient(values.index(value)))
            for monomial, weight in weights.items()
        }

    def _functions(self, weights: dict[Any, fmpq], count: int) -> list[Element]:
        sides: list[tuple[dict[Any, fmpq], ...]] = [({}, {}) for _ in range(count)]
        for (i, side, monomial), weight in weights.items():
            sides[i][side][monomial] = weight
        variables = [*map(self.field, self.field.variables)]
        above, below = (
            [self.field.zero + modular.polynomial(pair[side], variables) for pair in sides]
            for side in (0, 1)
        )
        return [x / y for x, y in zip(above, below, strict=True)]
