"""Computing modulo large primes, and guessing exact values from their residues.

Exact linear algebra on long numbers is slow, while modulo a prime it is fast. Two values whose
residues differ are certainly different. But a value that is reconstructed from residues is only a
guess, which the caller must confirm exactly.
"""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations_with_replacement, islice
from math import isqrt, prod
from typing import Any, TypeVar, cast

from flint import fmpq, fmpz, nmod, nmod_mat, nmod_poly

from revpca.errors import LimitError
from revpca.exact.arithmetic import Element, as_fmpq, rational, total
from revpca.exact.extensions import Algebraic, Dependent
from revpca.exact.field import degree
from revpca.exact.rational_functions import RationalFunction, value_at

Key = TypeVar("Key")
Monomial = tuple[int, ...]  # Its variables, each as often as its power.
# The weights of the monomials above the line, and of those below it.
Quotient = tuple[dict[Monomial, Any], dict[Monomial, Any]]
_MAX_MONOMIALS = 130
_MAX_PRIMES = 3000
_MAX_DEGREE_TO_EVALUATE = 500  # Over Q, which is faster until the numbers grow.


def primes() -> Iterator[int]:
    return (x for x in range(2**61 - 1, 2**60, -2) if fmpz(x).is_prime())


def _residue(value: Element, prime: int) -> nmod:
    x = as_fmpq(value)
    if x.q % prime == 0:
        raise ZeroDivisionError
    return nmod(x.p, prime) / nmod(x.q, prime)


def _residue_at(value: Element, point: Sequence[fmpq], prime: int) -> nmod:
    if not isinstance(value, RationalFunction) or degree(value) <= _MAX_DEGREE_TO_EVALUATE:
        return _residue(value_at(value, point), prime)
    at = [_residue(rational(x), prime) for x in point]
    above, below = (
        sum(
            prod(
                (x ** int(k) for x, k in zip(at, powers, strict=True)),
                start=_residue(rational(c), prime),
            )
            for powers, c in side.terms()
        )
        for side in (value.numerator, value.denominator)
    )
    return cast(nmod, above / below)


def _minimal_weights(zero: Algebraic) -> list[Any]:
    return [c.constant() if isinstance(c, RationalFunction) else c for c in zero.reduction]


def has_residues(zero: Element) -> bool:
    """Whether the field holds no irrational beyond its variables and its algebraic numbers."""
    if isinstance(zero, Algebraic):
        return all(isinstance(weight, fmpq) for weight in _minimal_weights(zero))
    return not isinstance(zero, Dependent)


def generator_images(zero: Element, prime: int) -> list[Any]:
    """The roots modulo the prime of the field's minimal polynomial; just 0 if it has none."""
    if not has_residues(zero):
        raise LimitError("the entries hold a root of something that is not an algebraic number")
    if not isinstance(zero, Algebraic):
        return [nmod(0, prime)]
    minimal = nmod_poly([*(-_residue(c, prime) for c in _minimal_weights(zero)), 1], prime)
    return [root for root, _ in minimal.roots()]


def primes_with_roots(zero: Element, count: int) -> Iterator[list[nmod]]:
    """The `generator_images` modulo each prime that has at least so many."""
    for prime in islice(primes(), _MAX_PRIMES):
        with suppress(ZeroDivisionError):
            if len(roots := generator_images(zero, prime)) >= count:
                yield roots


def sample_point(seed: int, variables: int) -> list[fmpq]:
    generator = random.Random(seed)
    return [fmpq(generator.randrange(2**30)) for _ in range(variables)]


def residues(values: Mapping[Key, Element], point: Sequence[fmpq], root: nmod) -> dict[Key, Any]:
    """The values modulo a prime, with the variables at `point` and the generator at `root`.

    Raises ZeroDivisionError if a denominator vanishes there.
    """
    prime, known = root.modulus(), dict[int, Any]()
    for value in values.values():
        if id(value) not in known:
            parts = value.coordinates if isinstance(value, Algebraic) else (value,)
            images = [_residue_at(part, point, prime) for part in parts]
            known[id(value)] = nmod_poly(images, prime)(root) if parts[1:] else images[0]
    return {key: known[id(value)] for key, value in values.items()}


def coordinates(images: Sequence[Sequence[nmod]], roots: Sequence[nmod]) -> list[list[nmod]]:
    """From the values of some elements at every root, their weights on the generator's powers."""
    prime = roots[0].modulus()
    powers = nmod_mat([[root**k for k in range(len(roots))] for root in roots], prime)
    solution: Any = powers.solve(nmod_mat([list(row) for row in images], prime))
    return list(solution.transpose().tolist())


class Remainders:
    """Rationals, by name, from their residues modulo more and more primes."""

    def __init__(self) -> None:
        self.modulus = 1
        self.values: dict[Any, int] = {}

    def add(self, images: Mapping[Any, nmod], prime: int) -> None:
        inverse = pow(self.modulus, -1, prime)
        for key in {*self.values, *images}:
            old = self.values.get(key, 0)
            step = (int(images.get(key, 0)) - old) * inverse % prime
            self.values[key] = old + self.modulus * step
        self.modulus *= prime

    def rationals(self) -> dict[Any, fmpq] | None:
        """None until every residue is that of a fraction that is far too short to be chance."""
        bound, found = isqrt(self.modulus >> 12), {}
        for key, value in self.values.items():
            r, s, u, v = self.modulus, value, 0, 1
            while s > bound:
                quotient = r // s
                r, s, u, v = s, r - quotient * s, v, u - quotient * v
            if abs(v) > bound:
                return None
            found[key] = fmpq(s, v)
        return found


def interpolate(
    sample: Callable[[int], tuple[Sequence[nmod], nmod]], variables: Sequence[int], prime: int
) -> Quotient:
    """The quotient of least degree in these variables through `sample(i)`: a point and a value."""
    monomials: list[Monomial] = []
    for power in range(_MAX_MONOMIALS):
        monomials += combinations_with_replacement(variables, power)
        if len(monomials) > _MAX_MONOMIALS:
            break
        rows = []
        for point, value in map(sample, range(2 * len(monomials) + 1)):
            row = [prod((point[i] for i in m), start=nmod(1, prime)) for m in monomials]
            rows.append([*row, *(-value * x for x in row)])
        basis, nullity = cast(Any, nmod_mat(rows, prime)).nullspace()
        if nullity:
            weights = [basis[i, 0] for i in range(2 * len(monomials))]
            scale = next(x for x in reversed(weights) if x)
            above, below = weights[: len(monomials)], weights[len(monomials) :]
            return (
                {m: x / scale for m, x in zip(monomials, above, strict=True) if x},
                {m: x / scale for m, x in zip(monomials, below, strict=True) if x},
            )
    raise LimitError("a formula in the parameters is too large to find")


def polynomial(weights: Mapping[Monomial, fmpq], variables: Sequence[Element]) -> Element:
    return total(
        prod((variables[i] for i in m), start=cast(Element, x)) for m, x in weights.items()
    )
