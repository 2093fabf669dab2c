"""The terms that the search works on, and pattern matching between them.

A term is a product of entries such as T(a,b,c;d), summed over some indices. Matching finds the
letters at which the entries of a known equation occur among the factors of a term.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, groupby, islice, permutations, product
from typing import NamedTuple, TypeAlias

from flint import fmpq

from revpca import LimitError

Naming: TypeAlias = Mapping[str, str]
MAX_BITS = 14_000  # Python reads and writes integers of 4300 digits at most.
_MAX_EXPONENT = 64  # The largest that the checker reads.
_MAX_ATTEMPTS = 2000
_MAX_ORDERS = 120


class Factor(NamedTuple):
    array: str
    letters: tuple[str, ...]
    power: int = 1

    def text(self) -> str:
        *before, last = self.letters
        comma = ";" if self.array[0] in "TFB" else ","
        entry = f"{self.array}({','.join(before)}{comma if before else ''}{last})"
        whole, rest = divmod(abs(self.power), _MAX_EXPONENT)
        powers = [f"{entry}^{_MAX_EXPONENT}"] * whole
        if rest:
            powers.append(entry if rest == 1 else f"{entry}^{rest}")
        return ("*" if self.power > 0 else "/").join(powers)


class Term(NamedTuple):
    """The sum, over the indices `summed`, of the product of `factors`. Both are sorted."""

    summed: tuple[str, ...]
    factors: tuple[Factor, ...]

    @classmethod
    def of(cls, summed: Iterable[str], factors: Iterable[Factor]) -> "Term":
        powers: dict[tuple[str, tuple[str, ...]], int] = {}
        for array, letters, power in factors:
            powers[array, letters] = powers.get((array, letters), 0) + power
        merged = [Factor(*entry, power) for entry, power in sorted(powers.items()) if power]
        return cls(tuple(sorted(summed)), tuple(merged))

    @property
    def letters(self) -> set[str]:
        return {x for factor in self.factors for x in factor.letters}

    def at(self, naming: Naming) -> "Term":
        return Term.of((naming.get(x, x) for x in self.summed), renamed(self.factors, naming))

    def times(self, other: "Term") -> "Term":
        """The product, with each factor taken inside the sums of the other."""
        return Term.of(self.summed + other.summed, self.factors + other.factors)

    def text(self, number: fmpq, binder: str = "sum") -> str:
        if number.height_bits() > MAX_BITS:
            raise LimitError(f"the proof needs a number of more than {MAX_BITS} bits")
        above = [factor.text() for factor in self.factors if factor.power > 0]
        if abs(number) != 1 or not above:
            above.insert(0, str(abs(number)))
        body = "/".join(["*".join(above), *(f.text() for f in self.factors if f.power < 0)])
        sums = "".join(f"{binder}({x}, " for x in self.summed)
        return f"{'-' if number < 0 else ''}{sums}{body}{')' * len(self.summed)}"


Polynomial: TypeAlias = dict[Term, fmpq]
UNIT = Term((), ())


def is_fixed(letter: str) -> bool:
    """Whether this is the letter s, 0, 1, ... and not an index."""
    return letter == "s" or letter.isdigit()


def renamed(factors: Iterable[Factor], naming: Naming, sign: int = 1) -> list[Factor]:
    return [
        Factor(array, tuple([naming.get(x, x) for x in letters]), sign * power)
        for array, letters, power in factors
    ]


def added(terms: Iterable[tuple[Term, fmpq]]) -> Polynomial:
    result: Polynomial = {}
    for term, number in terms:
        result[term] = result.get(term, 0) + number
    return {term: number for term, number in result.items() if number}


def difference(left: Polynomial, right: Polynomial) -> Polynomial:
    return added(chain(left.items(), ((term, -number) for term, number in right.items())))


def placed(polynomial: Polynomial, naming: Naming) -> Polynomial:
    return added((term.at(naming), number) for term, number in polynomial.items())


def fresh(name: str, taken: set[str]) -> str:
    """The name itself if it is free, otherwise one like it. It is then taken."""
    candidates = chain([name], (f"{name[0]}{i}" for i in range(1, len(taken) + 2)))
    taken.add(found := next(x for x in candidates if x not in taken))
    return found


def matches(
    pattern: Sequence[Factor], factors: Sequence[Factor], naming: Naming
) -> Iterator[Naming]:
    """Extensions of the naming that put every entry of the pattern among the factors.

    A power of a sum matches in exponentially many ways, so only the first are looked at.
    """
    attempts = islice(_attempts(pattern, factors, naming), _MAX_ATTEMPTS)
    return (found for found in attempts if found is not None)


def _attempts(
    pattern: Sequence[Factor], factors: Sequence[Factor], naming: Naming
) -> Iterator[Naming | None]:
    """Each match, and None at each step towards one, so that dead ends can be counted too."""
    if not pattern:
        yield naming
        return
    yield None
    array, letters, power = pattern[0]
    for factor in factors:
        if factor.array == array and factor.power * power > 0:
            more = dict(naming)
            pairs = zip(letters, factor.letters, strict=True)
            if all((x if is_fixed(x) else more.setdefault(x, y)) == y for x, y in pairs):
                yield from _attempts(pattern[1:], factors, more)


@lru_cache(maxsize=1 << 16)
def canonical(term: Term) -> tuple[Term, tuple[str, ...]]:
    """The term with its summed indices numbered, and those indices in the order of the numbers.

    Terms that differ only in these names get one form, unless they are very symmetric.
    """
    if not term.summed:
        return term, ()
    colour = dict.fromkeys(term.summed, "#")
    around = {x: [factor for factor in term.factors if x in factor.letters] for x in term.summed}
    for _ in term.summed:
        seen = {x: sorted(renamed(around[x], colour | {x: "*"})) for x in term.summed}
        ranks = sorted(seen.values())
        before, colour = colour, {x: f"#{ranks.index(seen[x])}" for x in term.summed}
        if len(set(colour.values())) in (len(colour), len(set(before.values()))):
            break
    ties = groupby(sorted(term.summed, key=colour.__getitem__), colour.__getitem__)
    choices = product(*(list(islice(permutations(tie), _MAX_ORDERS)) for _, tie in ties))
    orders = (tuple(chain(*choice)) for choice in islice(choices, _MAX_ORDERS))
    return min((term.at({x: f"#{i}" for i, x in enumerate(order)}), order) for order in orders)
