"""How soon an ergodic PCA forgets its start. docs/proofs/ergodicity.md proves each bound.

Each bound is on the total variation, after t steps, for k consecutive cells. For a kernel they lie
on the zigzag of lines t and t + 1, and for a rule on line t. A rule with two neighbours is a kernel
with memory one, and is given that kernel's bounds, which hold for it too.
"""

from collections.abc import Iterable, Sequence

import flint
import sympy
from sympy import Expr

from revpca.errors import InputError, LimitError, excerpt
from revpca.exact.arithmetic import Element, as_fmpq
from revpca.exact.enclosures import narrow_ball
from revpca.exact.field import Field
from revpca.exact.region import Region
from revpca.kernels.automaton import Automaton
from revpca.kernels.distributions import distribution, whole_number
from revpca.notation.parser import to_exact

_WORKING_BITS = 128
_GOOD_BITS = 96
_MAX_RATIOS_TO_COMPARE = 6  # With parameters, each comparison is a question for the solver.


def _share(value: object, name: str) -> Expr:
    """Read an exact number that is above 0 and at most 1."""
    exact = to_exact(value)
    field = Field.of([exact])
    x = field(exact)
    if exact.free_symbols or field.sign(x) != 1 or field.sign(field.one - x) not in (0, 1):
        raise InputError(f"{name} must be a number above 0 and at most 1, not {excerpt(exact)}")
    return field.expression(x)


def _enclosure(value: Expr) -> flint.arb:
    if (ball := narrow_ball(value, _GOOD_BITS)) is None:
        raise LimitError(f"cannot enclose {excerpt(value)} closely enough")
    return ball


def least_ratio(pca: Automaton, p: Sequence[Expr], region: Region) -> Expr:
    """The least ratio T(parents; d) / p(d), which is called epsilon.

    With parameters it is a Min of the ratios that are not proved to exceed another on the region.
    """
    field = Field.of([*pca.field.generators, *p])
    inverses = [1 / field(x) for x in p]
    ratios = list(dict.fromkeys(x * inverses[face[-1]] for face, x in pca.table(field).items()))
    if not field.generators:
        return field.expression(min(map(as_fmpq, ratios)))
    if field.symbols and len(ratios) > _MAX_RATIOS_TO_COMPARE:
        return sympy.Min(*map(field.expression, ratios), evaluate=False)

    def exceeds(x: Element, y: Element) -> bool:
        return (field.sign(x - y) or region.sign(field.expression(x - y), strict=False)) == 1

    least: list[Element] = []
    for x in ratios:
        if not any(exceeds(x, y) for y in least):
            least = [*(y for y in least if not exceeds(y, x)), x]
    first, *others = map(field.expression, least)
    return sympy.Min(first, *others, evaluate=False) if others else first


def _steps_per_round(neighbours: int) -> int:
    """A *round* is the time in which every cell is drawn afresh: for a kernel, both its lines."""
    return 2 if neighbours == 2 else 1


def mixing_steps(
    epsilon: object,
    p: Iterable[object],
    k: int,
    tolerance: object = "1/100",
    *,
    neighbours: int = 2,
    is_line_law: bool = False,
) -> int:
    """A time from which any k consecutive cells are within `tolerance` of stationary.

    The PCA has positive rates and keeps the product law of p, on the zigzag or, if `is_line_law`,
    on a line. After j rounds, the k cells depend on m cells of the start, and their distance is at
    most sqrt(m (1 - epsilon)^j log(1 / min p) / 2).

    The result is the first time at which that bound is certified, in ball arithmetic; beyond 25
    digits it may be rounded up. The PCA may mix sooner. Raises InputError unless `epsilon` and
    `tolerance` are numbers in (0, 1] and p is a positive probability vector without parameters.

    >>> mixing_steps("3/10", ["1/3", "2/3"], 10)
    78
    >>> mixing_steps(1, ["1/3", "2/3"], 10)  # Both lines are drawn afresh.
    2
    """
    noise, distance = _share(epsilon, "epsilon"), _share(tolerance, "the tolerance")
    weights, k = distribution(p), whole_number(k, "the number of cells", 1)
    if any(weight.free_symbols for weight in weights):
        raise InputError("p must have no parameters; give them values")
    per_round = _steps_per_round(neighbours)
    if len(weights) == 1:
        return 0
    if noise == 1:
        return per_round
    # Under a line law, a stationary zigzag has its later line drawn from its earlier one. The two
    # lines of a start need not be related in that way, so the bound holds only after a step.
    earliest = 1 if is_line_law and neighbours == 2 else 0
    with flint.ctx.workprec(_WORKING_BITS):
        entropy_per_cell = max(_enclosure(-sympy.log(weight)).upper() for weight in weights)
        scale = entropy_per_cell / (2 * _enclosure(distance) ** 2)
        # Each form keeps its digits where the other would lose them.
        ball = _enclosure(noise)
        rate = -(-ball).log1p() if ball < 0.5 else -_enclosure(1 - noise).log()
        growth = per_round * max(2, neighbours - 1)
        return per_round * _first_time(scale.log(), k, growth, rate, earliest)


def contraction_steps(
    method: str, factor: Expr, k: int, tolerance: object, *, cells: int, neighbours: int = 2
) -> int:
    """The same time, from a method that contracts by `factor`, with a window of so many `cells`."""
    distance = _share(tolerance, "the tolerance")
    k = whole_number(k, "the number of cells", 1)
    per_round = _steps_per_round(neighbours)
    if factor == 0:  # The new cells ignore their parents.
        return per_round
    with flint.ctx.workprec(_WORKING_BITS):
        rate, log_scale = -_enclosure(factor).log(), -_enclosure(distance).log()
        if method == "dobrushin":  # After j rounds, the bound is k factor^j.
            return per_round * _first_time(log_scale, k, 0, rate)
        if method == "fourier":  # After j rounds, it is 2^(k/2) factor^j.
            return per_round * _first_time(log_scale + k * flint.arb(2).log() / 2, 1, 0, rate)
        # For a coupling it is m cells factor^t / (1 - factor), where the k cells at time t depend
        # on m cells of the start. For a kernel, the power is t - 1.
        constant = cells / (1 - factor) / (factor if neighbours == 2 else 1)
        return _first_time(log_scale + _enclosure(constant).log(), k, max(2, neighbours - 1), rate)


def _first_time(
    log_scale: flint.arb, size: int, growth: int, rate: flint.arb, earliest: int = 0
) -> int:
    """The least j >= earliest with scale (size + growth j) <= exp(rate j), approached from below.

    The worst distance over all starts never grows, so a bound at one time holds at all later ones.
    """
    j = earliest
    while True:
        needed = (log_scale + flint.arb(size + growth * j).log()) / rate
        if not needed.is_finite():  # Every comparison with such a ball is false.
            raise LimitError("cannot enclose the number of steps")
        if needed.upper() <= j:
            return j
        mantissa, exponent = map(int, needed.upper().man_exp())
        j = mantissa << exponent if exponent >= 0 else -(-mantissa >> -exponent)  # Rounded up.
