"""Kernels on infinite alphabets: an interval, the real line or the integers.

Such a kernel is a density t(a,b,c;d) in the new letter d, and sums over letters become integrals.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy
from sympy import Expr, Rel

from revpca.errors import InputError, NoAnswerError, excerpt, repr_with_long_numbers
from revpca.exact.solver import stated_ranges
from revpca.exact.verdicts import listed
from revpca.kernels import d4
from revpca.models.calculus.samples import excluded
from revpca.models.calculus.space import Space
from revpca.models.calculus.time_limit import Worker
from revpca.models.density_checks import (
    CONDITION_OF_SLOT,
    LETTERS,
    VARIABLES,
    Densities,
    DensityCheck,
    X,
)
from revpca.models.formulas import own_symbol, read_formulas
from revpca.notation.parser import replace, substitution
from revpca.notation.relations import read_assumptions, substituted

__all__ = ["DensityCheck", "DensityKernel"]

_EXAMPLES = {
    "gaussian": (
        "exp(-(d - b/2)^2/(3/2)) / sqrt(3*pi/2)",
        "exp(-x^2/2) / sqrt(2*pi)",
        "reals",
    ),
    "multilinear": ("1 + (2*a-1)*(2*b-1)*(2*c-1)*(2*d-1)/2", "1", "0..1"),
}


@repr_with_long_numbers
@dataclass(frozen=True, init=False)
class DensityKernel:
    """A kernel with a density, together with a candidate for its invariant product law.

    Any name in t and p other than the letters is a parameter. Parameters range over the values at
    which t and p are not negative and p has a finite mass. It is for the user to ensure that t and
    p are not negative: this is only tried at a few points.

    Parameters
    ----------
    t : str or Expr
        The density of the new letter d, in the letters a, b, c and d.
    p : str or Expr
        The candidate density of one cell, in the letter x. Its mass must be finite, but need not
        be 1.
    space : str, default "reals"
        The alphabet: "reals", "integers", "0..1", "0..oo" or "integers 0..oo".
    values : mapping, optional
        Values for some parameters.
    assume : str or iterable, optional
        Inequalities that narrow the range of the parameters.

    Attributes
    ----------
    assumptions : tuple of sympy relations
        The inequalities that remain once the values are put in.

    Raises
    ------
    InputError
        If a formula is malformed, is found to be negative, or no values meet the assumptions.

    Examples
    --------
    >>> DensityKernel("q*exp(-q*d)", "exp(-q*x)", "0..oo", {"q": 2}).t
    2*exp(-2*d)
    """

    t: Expr
    p: Expr
    space: Space
    assumptions: tuple[Rel, ...] = ()

    def __init__(
        self,
        t: object,
        p: object,
        space: str = "reals",
        values: Mapping[Any, object] | None = None,
        assume: Iterable[object] | str = (),
    ) -> None:
        density, weight = read_formulas(t, p)
        own = {plain: own_symbol(plain, density, weight) for plain in VARIABLES}
        if density.has(own[X]) or weight.has(*(own[letter] for letter in LETTERS.values())):
            raise InputError("write t in the letters a, b, c, d and p in the letter x")
        parameters = (density.free_symbols | weight.free_symbols) - set(own.values())
        given = substitution(values or {}, parameters)
        assumed = read_assumptions(assume, parameters)
        assumed += read_assumptions(stated_ranges(given), parameters)
        relations = [Rel(x.left, x.right, x.operator) for x in substituted(assumed, given)]
        if sympy.false in relations or excluded(kept := [x for x in relations if x.is_Relational]):
            texts = excerpt("', '".join(dict.fromkeys(x.text for x in assumed)), 200)
            raise InputError(f"no values of the parameters meet the assumptions '{texts}'")
        self.__dict__.update(
            t=replace(density, given),
            p=replace(weight, given),
            space=Space.read(space),
            assumptions=tuple(x.reversed if x.lhs.is_number else x for x in kept),
        )
        if fault := self._plain().fault({}):
            raise InputError(fault)

    @staticmethod
    def example(name: str) -> "DensityKernel":
        """Build one of the two built-in examples.

        Parameters
        ----------
        name : {"gaussian", "multilinear"}
            The first meets Cond 17 alone, and the second Conds 17, 18 and 19.

        Returns
        -------
        DensityKernel
            The example.

        Raises
        ------
        InputError
            If there is no such example.

        Examples
        --------
        >>> DensityKernel.example("gaussian").p
        sqrt(2)*exp(-x**2/2)/(2*sqrt(pi))
        """
        if name not in _EXAMPLES:
            raise InputError(f"the example '{excerpt(name)}' is not one of {', '.join(_EXAMPLES)}")
        return DensityKernel(*_EXAMPLES[name])

    @property
    def parameters(self) -> tuple[Expr, ...]:
        """The symbols of t and p other than the letters."""
        symbols = (self.t.free_symbols | self.p.free_symbols) - set(self._own().values())
        return tuple(sorted(symbols, key=sympy.default_sort_key))

    def _own(self) -> dict[Expr, Expr]:
        return {plain: own_symbol(plain, self.t, self.p) for plain in VARIABLES}

    def _plain(self) -> Densities:
        plain = {own: plain for plain, own in self._own().items()}
        return Densities(
            self.t.xreplace(plain), self.p.xreplace(plain), self.space, self.assumptions
        )

    def check(self, seconds: float = 20) -> DensityCheck:
        """Decide Conds 17, 18 and 19: that the integral of p t in b, in c and in a is p(d).

        Parameters
        ----------
        seconds : float, default 20
            The time that each integral is allowed. Past it, the verdict is `unknown`.

        Returns
        -------
        DensityCheck
            A verdict on each Cond, and on whether t integrates to 1.

        Raises
        ------
        InputError
            If t is certified not to integrate to 1 in d, or p not to have a finite, positive mass.

        Examples
        --------
        >>> check = DensityKernel.example("gaussian").check()
        >>> [found.verdict for found in check.conditions.values()]
        ['yes', 'no', 'no']
        """
        with Worker(seconds) as worker:
            return self._plain().check(worker)

    def reverse(self, by: str, check: DensityCheck | None = None) -> Expr:
        """Give the density of the kernel of the diagram turned by a symmetry.

        It is t, times p of the letter that becomes the new cell, over p(d), with the letters
        renamed to their new places.

        Parameters
        ----------
        by : str
            The symmetry, an element of `D4`.
        check : DensityCheck, optional
            The result of `check()`, if it is at hand, which saves repeating the integrals.

        Returns
        -------
        Expr
            The density of the reverse, in a, b, c and d.

        Raises
        ------
        NoAnswerError
            If a Cond that this reverse needs is not known to hold.
        InputError
            If there is no such symmetry, or `check()` raises it.

        Examples
        --------
        >>> DensityKernel("1 + a*(2*b-1)*(2*d-1)", "1", "0..1").reverse("v")
        c*(2*b - 1)*(2*d - 1) + 1
        """
        g = d4.element(by)
        top = d4.top_slot(g)
        if top != "d":
            check = check or self.check()
            needed = {f"Cond {n}": check.conditions[n] for n in (17, CONDITION_OF_SLOT[top])}
            for name, found in {"the normalisation": check.normalized, **needed}.items():
                if found.verdict == "no":
                    raise NoAnswerError(f"there is no {g}-reverse under this p: {found.witness}")
                if found.conditions:
                    raise NoAnswerError(
                        f"there is no {g}-reverse unless {listed(found.conditions)}, for {name}"
                    )
                if not found.is_yes:
                    raise NoAnswerError(
                        f"no {g}-reverse is known; {name} is unknown: {found.reason}"
                    )
        letters = list(LETTERS.values())
        renaming = dict(zip(d4.permute(g, letters), letters, strict=True))
        plain = self._plain()
        weighted = plain.t * plain.p_at(top) / plain.p_at("d")
        density = sympy.powsimp(weighted.xreplace(renaming)).xreplace(self._own())
        return density.replace(sympy.exp, lambda exponent: sympy.exp(sympy.factor(exponent)))
