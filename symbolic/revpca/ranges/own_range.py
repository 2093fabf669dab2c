"""The smallest box that holds the values of the parameters at which a PCA is defined."""

from fractions import Fraction
from math import ceil

from sympy import Expr

from revpca.exact.region import Region
from revpca.exact.solver import Constraint
from revpca.kernels.automaton import Automaton, once_per_kernel
from revpca.ranges.signs import as_rational, rational_roots

MAX_PARAMETERS = 2
_FARTHEST = 2**20
_PRECISION = Fraction(1, 10**9)
_SIMPLE_DENOMINATOR = 10**4
_IRRATIONAL_STEP = Fraction(
    1, 1000
)  # An end that is no simple fraction is rounded outwards to this.


def _supremum(region: Region, value: Expr, guesses: set[Fraction]) -> Fraction | None:
    """A bound on the value in the region, which is proved, and the least one if that is simple."""

    def is_bound(x: Fraction) -> bool:
        return region.excludes(Constraint(value - as_rational(x), ">"))

    for guess in sorted(guesses):
        if is_bound(guess) and not is_bound(guess - _PRECISION):
            return guess
    low, high = Fraction(-_FARTHEST), Fraction(_FARTHEST)
    if not is_bound(high):
        return None
    while high - low > _PRECISION:
        middle = (low + high) / 2
        low, high = (low, middle) if is_bound(middle) else (middle, high)
    simple = high.limit_denominator(_SIMPLE_DENOMINATOR)
    if abs(simple - high) <= _PRECISION and is_bound(simple):
        return simple
    return ceil(high / _IRRATIONAL_STEP) * _IRRATIONAL_STEP


@once_per_kernel  # The command `ergodic` asks first whether there is one, and then searches it.
def own_range(automaton: Automaton) -> dict[str, tuple[Expr, Expr]] | None:
    """The two ends for each parameter. None unless there are one or two, and they are bounded."""
    symbols, ranges = automaton.parameters, {}
    if not 1 <= len({symbol.name for symbol in symbols}) == len(symbols) <= MAX_PARAMETERS:
        return None
    region = automaton.region
    values = [value for value, _ in region.constraints if value.free_symbols <= set(symbols)]
    for axis, symbol in enumerate(symbols):
        roots = {root for value in values for root in rational_roots(value, symbols, axis)}
        high = _supremum(region, symbol, roots)
        opposite = None if high is None else _supremum(region, -symbol, {-x for x in roots})
        if high is None or opposite is None:
            return None
        ranges[symbol.name] = (as_rational(-opposite), as_rational(high))
    return ranges
