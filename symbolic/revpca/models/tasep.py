"""The synchronous TASEP of order two, a model of traffic on a line.

Whether a particle jumps depends on the gap ahead of it, and on whether the particle in front has
just moved. The gap k is the distance from a particle now to the one in front a step earlier. In the
stationary regime the gaps are independent with a law p, and each particle has just moved with a
probability q1, the mean speed.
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
    """Raise if the value is certainly no probability, and return whether a doubt remains."""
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
    """The synchronous TASEP of order two, given by its two probabilities of a jump.

    Both are expressions in the gap k >= 1. If they are one constant, this is the classical TASEP.

    Parameters
    ----------
    moving : number, str or Expr
        T(0,k,k+1;1), the probability of a jump when the particle in front has just moved.
    stopped : number, str or Expr, optional
        T(0,k+1,k+1;1), the probability when it has not. By default it equals `moving`.

    Raises
    ------
    InputError
        If a jump at one of the first 200 gaps is certified not to be a probability.

    Examples
    --------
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
        """Give the probability that a particle jumps.

        Parameters
        ----------
        gap : int
            The distance from the particle to where the one in front was a step earlier.
        front_moved : bool
            Whether the particle in front has just moved.

        Returns
        -------
        Expr
            T(0,gap,gap+1;1) if it has, and otherwise T(0,gap,gap;1).

        Examples
        --------
        >>> Tasep("k/(k+1)", "1/2").jump(3, front_moved=True)
        3/4
        """
        if front_moved:
            return self.moving.subs(self._k, gap)
        return self.stopped.subs(self._k, gap - 1) if gap > 1 else sympy.S.Zero

    def _short_jump(self, gap: int, front_moved: bool) -> Expr:
        """The value of `jump`, with huge parts left unevaluated: fit to be compared or rounded."""
        if front_moved:
            return value_at(self.moving, {self._k: sympy.Integer(gap)})
        return value_at(self.stopped, {self._k: sympy.Integer(gap - 1)})

    def gap_law(self, q1: object = "q1", *, seconds: float = 20) -> GapLaw:
        """Compute the stationary law of the gaps at a given mean speed.

        It is the law with p(k+1)/p(k) = q1/(1 - q1) (1 - moving)/stopped.

        Parameters
        ----------
        q1 : number, str or Expr, default "q1"
            The mean speed, strictly between 0 and 1. A name leaves it as a parameter.
        seconds : float, default 20
            The time allowed to find and certify a closed form. Past it, a sum stays a sum.

        Returns
        -------
        GapLaw
            The law, with its mean, density and flow.

        Raises
        ------
        InputError
            If the speed or a jump cannot be a probability.
        NoAnswerError
            If the weights have no finite sum.
        LimitError
            If the weights are finitely many, but too long to compute in that time.

        Examples
        --------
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
        """The probabilities of a jump as floats, indexed by [whether the front moved, gap]."""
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
        """Estimate the flow by simulating the particles on a ring.

        Parameters
        ----------
        length : int
            The number of sites.
        particles : int
            The number of particles, fewer than the sites.
        steps : int
            The number of steps that are averaged, after a warm-up of as many again.
        seed : int, default 0
            The seed of the simulation.

        Returns
        -------
        float
            An estimate of the number of jumps per site and step.

        Raises
        ------
        InputError
            If a size is not valid, or a parameter has no value.
        LimitError
            If length times steps is above 500 million.

        Examples
        --------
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
        """Estimate the flow by simulation at the densities 0.05, 0.1, ..., 0.95.

        Parameters
        ----------
        length : int, default 1000
            The number of sites of the ring.
        steps : int, default 1000
            The number of steps that are averaged at each density.
        seed : int, default 0
            The seed of the simulations.

        Returns
        -------
        list of (float, float)
            Each density with its estimated flow.

        Raises
        ------
        InputError, LimitError
            As `simulate_flow` does.

        Examples
        --------
        >>> Tasep(1).flow_diagram(length=20, steps=40)[:2]
        [(0.05, 0.05), (0.1, 0.1)]
        """
        counts = [length * i // 20 for i in range(1, 20)]
        return [(k / length, self.simulate_flow(length, k, steps, seed)) for k in counts]

    def flow_curve(self, points: int = 200, largest_gap: int = 1000) -> list[tuple[float, float]]:
        """Trace the flow against the density under the stationary laws, in floats for plotting.

        Parameters
        ----------
        points : int, default 200
            The number of speeds to try.
        largest_gap : int, default 1000
            The gap at which sums are cut. Speeds at which it still carries weight are left out.

        Returns
        -------
        list of (float, float)
            Pairs of a density and a flow.

        Raises
        ------
        InputError
            If a parameter has no value, or a jump is not a probability.
        NoAnswerError
            If there is no gap law.

        Examples
        --------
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
