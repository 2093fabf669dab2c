"""The formula method: Burnside's lemma counts the orbits of free entries, as a polynomial in n."""

from functools import cache
from math import prod

import sympy
from sympy import Expr

from revpca.families.counting.markov import SOME_HZMC
from revpca.families.definitions import Family, get_family
from revpca.kernels import d4

N = sympy.Symbol("n")


def _cycles(g: str) -> set[frozenset[str]]:
    powers = [d4.permute(power, d4.SLOTS) for power in d4.generate([g])]
    return {frozenset(images) for images in zip(*powers, strict=True)}


@cache
def dimension_formula(family: Family | str, *, p_free: bool = False) -> Expr:
    """Give the dimension of a family as a polynomial in the size n of the alphabet.

    By Burnside's lemma, it is the mean, over the family's group, of the number of free entries
    that a symmetry g fixes. Such an entry has one letter for each cycle of g on the slots, with
    n - 1 choices on averaged slots and n on the others. The formula holds for every positive p.

    Parameters
    ----------
    family : Family or str
        The family or its name. "some-hzmc" stands for the kernels that keep some Markov law.
    p_free : bool, default False
        Whether to give the dimension of the union of the families over all positive p.

    Returns
    -------
    Expr
        A polynomial in Symbol("n").

    Raises
    ------
    InputError
        If there is no such family.

    Examples
    --------
    >>> dimension_formula("r2")
    n*(n - 1)*(n**2 - n + 1)/2
    """
    if family == SOME_HZMC:
        return N**2 * (N - 1) ** 2 + N**2 - 1
    family = get_family(family)
    fixed = sum(
        prod(N - 1 if cycle <= set(family.averaged) else N for cycle in _cycles(g))
        for g in family.group
    )
    return sympy.factor(fixed / len(family.group) + (N - 1 if p_free else 0))
