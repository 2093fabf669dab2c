"""The stationary law of the gaps between the particles of the TASEP (see `tasep`).

The model gives the ratio p(k+1)/p(k) of the probabilities of two consecutive gaps. This module sums
the resulting weights over k = 1, 2, 3, ..., to get the law, its mean, the density and the flow.
"""

from dataclasses import dataclass
from typing import Any

import sympy
from sympy import Expr, Rel

from revpca.errors import InputError, NoAnswerError, excerpt, repr_with_long_numbers
from revpca.kernels.distributions import whole_number
from revpca.models.calculus import balls
from revpca.models.calculus.large_values import sign_after_cancelling, value_at
from revpca.models.calculus.ratio_series import K, finite_sums, geometric_sums, infinite_sums, tidy
from revpca.models.calculus.samples import Point, excluded, parameter_points, valid_if
from revpca.models.calculus.time_limit import Worker
from revpca.models.formulas import own_symbol


@repr_with_long_numbers
@dataclass(frozen=True)
class GapLaw:
    """The stationary law p(k) = weight/Z of a gap k = 1, 2, ... of the TASEP, at a given speed.

    A sum that has no certified closed form stays a `sympy.Sum`.

    Attributes
    ----------
    q1 : Expr
        The mean speed: the probability that a particle has just moved.
    ratio : Expr
        p(k+1)/p(k), as a function of k.
    weight : Expr
        p(k)/p(1), as a function of k.
    Z : Expr
        The sum of the weights.
    mean : Expr
        The mean gap.
    convergence : sympy relation, sympy.true or None
        When Z is finite: always, under this condition, or None if that is undecided. A condition
        comes from the ratio test, so Z is infinite when it fails strictly.
    valid_if : tuple of sympy relations
        The formulas hold where these do.
    reason : str
        What the formulas rest on.

    Examples
    --------
    >>> from revpca.models import Tasep
    >>> law = Tasep("3/4", "1/2").gap_law("1/3")
    >>> law.Z, law.mean, law.density, law.flow
    (4/3, 4/3, 3/5, 1/5)
    """

    q1: Expr
    ratio: Expr
    weight: Expr
    Z: Expr
    mean: Expr
    convergence: Any
    valid_if: tuple[Rel, ...] = ()
    reason: str = ""

    def p(self, k: int) -> Expr:
        """Give the probability of one gap.

        Parameters
        ----------
        k : int
            The gap.

        Returns
        -------
        Expr
            Its exact probability.

        Raises
        ------
        InputError
            If k is not a whole number of at least 1.

        Examples
        --------
        >>> from revpca.models import Tasep
        >>> Tasep("3/4", "1/2").gap_law("1/3").p(2)
        3/16
        """
        gap = own_symbol(K, self.ratio)
        steps = (self.ratio.subs(gap, m) for m in range(1, whole_number(k, "the gap", 1)))
        weight = sympy.S.One
        for step in steps:
            if (weight := weight * step) == 0:
                break
        return tidy(weight / self.Z)

    @property
    def closed_form(self) -> bool:
        """Whether Z has a closed form, with no sum or product left in it."""
        return not self.Z.has(sympy.Sum, sympy.Product)

    @property
    def density(self) -> Expr:
        """Particles per site: one over the mean distance between neighbours."""
        return tidy(1 / (self.mean + self.q1))

    @property
    def flow(self) -> Expr:
        """Jumps per site and step: the speed times the density."""
        return tidy(self.q1 * self.density)


def is_probability(value: Expr, strict: bool = False) -> bool | None:
    """Whether a constant is in [0,1], or in (0,1) if `strict`. None if that is not certified."""
    if value.has(sympy.zoo, sympy.nan) or not balls.complex_ball(value, {}).imag.contains(0):
        return False
    signs = {sign_after_cancelling(value), sign_after_cancelling(1 - value)}
    return False if -1 in signs or (strict and 0 in signs) else None if None in signs else True


def _samples(speed: Expr, moving: Expr, stopped: Expr) -> list[Point]:
    """Values of the parameters at which the speed and some of the jumps are probabilities."""
    gaps = map(sympy.Integer, (1, 2, 3, 10, 200))
    jumps = (value_at(x, {K: k}) for k in gaps for x in (moving, stopped))
    values = [x for x in dict.fromkeys([speed, *jumps]) if x.free_symbols]
    samples = parameter_points(
        sympy.Tuple(*values).free_symbols,
        (),
        lambda point: all(is_probability(value_at(x, point), strict=True) for x in values),
        wanted=12,
    )
    ranges = (sympy.Ge(y, 0, evaluate=False) for x in values for y in (x, 1 - x))
    if not samples and excluded(ranges):
        raise InputError("no values of the parameters make q1 and all the jumps probabilities")
    return samples


def stationary_gaps(
    speed: Expr, moving: Expr, stopped: Expr, support: int | None, worker: Worker
) -> GapLaw:
    """Compute the gap law at a speed. `support` is the largest gap that occurs, if there is one."""
    gap = own_symbol(K, moving, stopped)
    moving, stopped = (x.xreplace({gap: K}) for x in (moving, stopped))
    samples, ratio = _samples(speed, moving, stopped), speed / (1 - speed) * (1 - moving) / stopped
    if support:
        sums = finite_sums(ratio, support, worker.seconds)
    elif tidy(ratio).has(K):
        sums = infinite_sums(ratio, samples, worker)
    else:
        sums = geometric_sums(tidy(ratio))
    if sums.convergence is sympy.false:
        where = "at every speed" if speed.is_Symbol else f"at q1 = {excerpt(speed)}"
        raise NoAnswerError(f"there is no gap law: Z diverges {where}")
    Z = tidy(sums.total)
    mean = sums.moment if sums.moment == sympy.oo else tidy(sums.moment / Z)
    constant = [x for x in (speed, moving, stopped) if x.free_symbols and not x.has(K)]
    assumed = [relation for x in constant for relation in (x > 0, x < 1)]
    assumed += [] if sums.convergence is None else [sums.convergence]
    formulas = [x for x in (ratio, Z, sums.moment) if not x.has(sympy.Sum)]
    if ratio.is_rational_function(K):  # Its limit jumps where this coefficient vanishes.
        formulas.append(1 / sympy.LC(sympy.denom(sympy.cancel(ratio)), K))
    ratio, weight = (x.xreplace({K: gap}) for x in (tidy(ratio), sums.weight))
    relations = valid_if(assumed, formulas, {K})
    return GapLaw(speed, ratio, weight, Z, mean, sums.convergence, relations, sums.reason)
