"""The synchronous TASEP of order two: whether a particle jumps depends on the gap ahead of it and
on whether the particle in front has just moved.

The gap k is the distance from a particle now to the one in front a step earlier. In the stationary
regime the gaps are independent with law p, and each particle has just moved with probability q1.
"""

import warnings
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import sympy
from numpy.typing import NDArray
from sympy import Expr

from revpca.errors import InputError, LimitError, NoAnswerError, excerpt, repr_with_long_numbers
from revpca.kernels.distributions import whole_number
from revpca.models.calculus.balls import ball
from revpca.models.calculus.large_values import Deferred, value_at
from revpca.models.calculus.ratio_series import K
from revpca.models.calculus.time_limit import Worker
from revpca.models.formulas import own_symbol, read_formulas
from revpca.models.gap_law import GapLaw, is_probability, stationary_gaps
from revpca.notation.parser import to_exact

CHECKED_GAPS = 200
MAX_UPDATES = 500_000_000


def _check_probability(value: Expr, name: str, strict: bool = False) -> bool:
    """Raises if it is certainly none. Returns whether a doubt remains."""
    found = True if value.free_symbols else is_probability(value, strict)
    if found is False:
        raise InputError(f"{name} = {excerpt(value)} is not in {'(0,1)' if strict else '[0,1]'}")
    return found is None


@lru_cache(maxsize=16384)  # A flow diagram asks for the same jumps at each of its densities.
def _rounded(jump: Expr, k: Expr, at: int) -> float:
    value = value_at(jump, {k: sympy.Integer(at)})
    return float(ball(value) if value.has(Deferred) else value)


@repr_with_long_numbers
@dataclass(frozen=True, init=False)
class Tasep:
    """`moving` is T(0,k,k+1;1), the probability of a jump when the particle in front has just
    moved, and `stopped` is T(0,k+1,k+1;1), when it has not. Both are expressions in k >= 1.
    With one argument the two are equal: the classical TASEP, if it is a constant. Raises InputError
    if a jump at one of the first 200 gaps is certified not to be a probability.

    >>> Tasep("3/4").stopped
    3/4
    """

    moving: Expr
    stopped: Expr

    def __init__(self, moving: object, stopped: object = None) -> None:
        jumps = read_formulas(moving, moving if stopped is None else stopped)
        self.__dict__.update(moving=jumps[0], stopped=jumps[1])
        doubtful = [
            name
            for k in self._checked_gaps()
            for gap, moved in ((k, True), (k + 1, False))
            if _check_probability(self._short_jump(gap, moved), name := f"T(0,{gap},{k + 1};1)")
        ]
        if doubtful:
            warnings.warn(f"{doubtful[0]} could not be certified to lie in [0,1]", stacklevel=2)

    @cached_property
    def _k(self) -> Expr:
        return own_symbol(K, self.moving, self.stopped)

    def _checked_gaps(self) -> range:
        """One gap stands for all when the jumps do not depend on it."""
        return range(
            1, CHECKED_GAPS + 1 if any(x.has(self._k) for x in (self.moving, self.stopped)) else 2
        )

    def jump(self, gap: int, front_moved: bool) -> Expr:
        """T(0,gap,gap+1;1) if the particle in front has just moved, else T(0,gap,gap;1).

        >>> Tasep("k/(k+1)", "1/2").jump(3, front_moved=True)
        3/4
        """
        if front_moved:
            return self.moving.subs(self._k, gap)
        return self.stopped.subs(self._k, gap - 1) if gap > 1 else sympy.S.Zero

    def _short_jump(self, gap: int, front_moved: bool) -> Expr:
        """The same value, fit to be compared or rounded however long it would be in full."""
        if front_moved:
            return value_at(self.moving, {self._k: sympy.Integer(gap)})
        return value_at(self.stopped, {self._k: sympy.Integer(gap - 1)})

    def gap_law(self, q1: object = "q1", *, seconds: float = 20) -> GapLaw:
        """The law of the gaps with p(k+1)/p(k) = q1/(1 - q1) (1 - moving)/stopped.

        It is stationary at the mean speed q1. A sum stays a sum unless a closed form is found
        within `seconds` and certified. Raises InputError if the speed or a jump cannot be a
        probability, NoAnswerError if the weights have no finite sum, and LimitError if they are
        finitely many but too long to compute in that time.

        >>> Tasep("1/2", "k/(k+1)").gap_law("1/3").Z
        16/9
        """
        speed, moving, stopped = read_formulas(to_exact(q1), self.moving, self.stopped)
        _check_probability(speed, "q1", strict=True)
        if speed.has(own_symbol(K, speed)):
            raise InputError("q1 must not depend on the gap k")
        support = None
        for k in self._checked_gaps():
            if self._short_jump(k, True) == 1:
                support = k
                break
            if self._short_jump(k + 1, False) == 0:
                raise NoAnswerError(f"there is no gap law: T(0,{k + 1},{k + 1};1) is 0")
        with Worker(seconds) as worker:
            return stationary_gaps(speed, moving, stopped, support, worker)

    def _jump_table(self, largest_gap: int) -> NDArray[np.float64]:
        """Floats, indexed [front moved, gap]."""
        if symbols := (self.moving.free_symbols | self.stopped.free_symbols) - {self._k}:
            names = excerpt(", ".join(sorted(symbol.name for symbol in symbols)))
            raise InputError(f"give values to the parameters first: {names}")
        table = np.zeros((2, largest_gap + 1))
        for moved, jump in enumerate((self.stopped, self.moving)):
            gaps = range(1 if moved else 2, largest_gap + 1)
            if jump.has(self._k):
                table[moved, gaps.start :] = [
                    _rounded(jump, self._k, i + 1) for i in range(len(gaps))
                ]
            else:
                table[moved, gaps.start :] = float(jump)
        if not ((table >= 0) & (table <= 1)).all():
            raise InputError(f"a jump probability leaves [0,1] at some gap up to {largest_gap}")
        return table

    def simulate_flow(self, length: int, particles: int, steps: int, seed: int = 0) -> float:
        """Jumps per site and step on a ring, averaged after a warm-up of as many steps again.

        Raises InputError if a parameter has no value, and LimitError past 500 million updates.

        >>> Tasep(1).simulate_flow(length=100, particles=20, steps=200)
        0.2
        """
        length, steps = whole_number(length, "the length", 2), whole_number(steps, "the steps", 1)
        if whole_number(particles, "the number of particles", 1) >= length:
            raise InputError("there must be fewer particles than sites")
        if length * steps > MAX_UPDATES:
            raise LimitError(f"length times steps may be at most {MAX_UPDATES}")
        random = np.random.default_rng(whole_number(seed, "the seed", 0))
        positions = np.sort(random.choice(length, particles, replace=False))
        distances = np.diff(positions, append=positions[0] + length)
        ahead = np.roll(np.arange(particles), -1)
        front = np.zeros(particles, np.int64)  # Whether the particle ahead has just moved.
        table, jumps = self._jump_table(16), 0
        for step in range(2 * steps):
            gaps = distances - front
            if gaps.max() >= table.shape[1]:
                table = self._jump_table(2 * int(gaps.max()))
            moved = (random.random(particles) < table[front, gaps]).astype(np.int64)
            front = moved[ahead]
            distances += front - moved
            jumps += int(moved.sum()) if step >= steps else 0
        return jumps / (steps * length)

    def flow_diagram(
        self, length: int = 1000, steps: int = 1000, seed: int = 0
    ) -> list[tuple[float, float]]:
        """(density, flow) from simulations at the densities 0.05, 0.1, ..., 0.95.

        >>> Tasep(1).flow_diagram(length=20, steps=40)[:2]
        [(0.05, 0.05), (0.1, 0.1)]
        """
        counts = [length * i // 20 for i in range(1, 20)]
        return [(k / length, self.simulate_flow(length, k, steps, seed)) for k in counts]

    def flow_curve(self, points: int = 200, largest_gap: int = 1000) -> list[tuple[float, float]]:
        """(density, flow) of the exact stationary laws, in floats for plotting.

        Speeds at which gaps above `largest_gap` still carry weight are left out. Raises
        NoAnswerError if there is no gap law.

        >>> round(max(flow for _, flow in Tasep("3/4").flow_curve()), 3)
        0.25
        """
        stopped, moving = self._jump_table(largest_gap)
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = np.log(1 - moving[1:-1]) - np.log(stopped[2:])
            ratios[np.logical_or.accumulate(moving[1:-1] == 1)] = -np.inf
        if not (ratios < np.inf).all():
            raise NoAnswerError("there is no gap law: some T(0,k+1,k+1;1) is 0")
        gaps = np.arange(1, largest_gap + 1)

        def point(speed: float) -> tuple[float, float] | None:
            logs = np.cumsum([0, *(ratios + np.log(speed / (1 - speed)))])
            weights = np.exp(logs - logs.max())
            density = float(1 / (gaps @ weights / weights.sum() + speed))
            return (density, density * speed) if weights[-1] < 1e-9 else None

        low, high = 0.0, 1.0
        for _ in range(30):
            middle = (low + high) / 2
            low, high = (middle, high) if point(middle) else (low, middle)
        # The density falls fastest near the top speed, so the samples crowd there.
        found = (point(low * (1 - (i / points) ** 3)) for i in range(points) if low)
        return [pair for pair in found if pair]
