"""The function `dimensions`, which checks its input and runs the three methods of counting."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from sympy import Expr

from revpca.errors import InputError, LimitError, excerpt, repr_with_long_numbers
from revpca.families.counting import markov, orbits
from revpca.families.counting.formula import N, dimension_formula
from revpca.families.counting.rank import dimension_by_rank
from revpca.families.definitions import Family, get_family
from revpca.kernels.distributions import (
    default_distribution,
    distribution,
    symbolic_distribution,
    whole_number,
)

METHODS = ("rank", "orbits", "formula")
MAX_RANK_N = 24
MAX_NON_RATIONAL_RANK_N = 6


@repr_with_long_numbers
@dataclass(frozen=True)
class Dimension:
    """The dimension of one family on one alphabet, as each method found it.

    Attributes
    ----------
    family : str
        The family's name.
    n : int
        The size of the alphabet.
    by_rank, by_orbits, by_formula : int or None
        The result of each method, or None if it was not run.
    p : tuple of Expr or None
        The law at which the rank was taken.
    assumptions : tuple of Expr
        For a symbolic p, the rank holds wherever none of these vanishes.
    """

    family: str
    n: int
    by_rank: int | None
    by_orbits: int | None
    by_formula: int | None
    p: tuple[Expr, ...] | None = None
    assumptions: tuple[Expr, ...] = ()

    @property
    def value(self) -> int | None:
        """The dimension on which the methods agree, or None if they differ."""
        found = {self.by_rank, self.by_orbits, self.by_formula} - {None}
        return found.pop() if len(found) == 1 else None


def _rank_point(n: int, p: Sequence[object] | None) -> tuple[Expr, ...]:
    if n > MAX_RANK_N:
        raise LimitError(f"the rank method stops at n = {MAX_RANK_N}; use the formula method")
    if p is None:
        return default_distribution(n)
    point = symbolic_distribution(n) if _is_symbolic(p) else distribution(p, n)
    if n > MAX_NON_RATIONAL_RANK_N and not all(value.is_Rational for value in point):
        raise LimitError(
            f"with a symbolic or irrational p the rank method stops at n = "
            f"{MAX_NON_RATIONAL_RANK_N}; the formula method holds for every positive p"
        )
    return point


def _is_symbolic(p: Sequence[object]) -> bool:
    return isinstance(p, str) and p == "symbolic"


def _some_hzmc(sizes: Sequence[int], methods: Sequence[str]) -> list[Dimension]:
    if set(methods) == {"orbits"}:
        raise InputError(f"{markov.SOME_HZMC} is not counted by orbits; use rank or formula")
    if "rank" in methods and max(sizes, default=0) > markov.MAX_RANK_N:
        raise LimitError(
            f"for {markov.SOME_HZMC} the rank method stops at n = {markov.MAX_RANK_N}; "
            "use the formula method"
        )
    formula = dimension_formula(markov.SOME_HZMC)
    return [
        Dimension(
            markov.SOME_HZMC,
            n,
            markov.dimension_by_rank(n) if "rank" in methods else None,
            None,
            int(formula.xreplace({N: n})) if "formula" in methods else None,
        )
        for n in sizes
    ]


def dimensions(
    families: Iterable[Family | str] | str,
    sizes: Iterable[int] | int,
    *,
    p: Sequence[object] | None = None,
    methods: Iterable[str] | str = METHODS,
    p_free: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> tuple[Dimension, ...]:
    """Compute the dimension of families, as sets of kernels with a given law p.

    Parameters
    ----------
    families : str, or iterable of Family or str
        The families. "some-hzmc" stands for the kernels that keep some Markov law; it has no p
        and no count by orbits.
    sizes : int or iterable of int
        The sizes n of the alphabet.
    p : sequence or "symbolic", optional
        The positive law at which the rank is taken. By default it is proportional to 1, ..., n.
    methods : str or iterable of str, optional
        Some of "rank", "orbits" and "formula". By default all three are run.
    p_free : bool, default False
        Whether to let p vary too.
    progress : callable, optional
        It is called after each case, with the number of cases done and their total.

    Returns
    -------
    tuple of Dimension
        One for each family and size, family by family. Those of "some-hzmc" come last.

    Raises
    ------
    InputError
        If a name, a size, a method or p is not valid. All input is checked before the work starts.
    LimitError
        If n is too large for one of the methods.

    Examples
    --------
    >>> [found] = dimensions("r2", 3)
    >>> found.by_rank, found.by_orbits, found.by_formula
    (21, 21, 21)
    """
    names = [families] if isinstance(families, str) else list(families)
    chosen = [get_family(name) for name in names if name != markov.SOME_HZMC]
    sizes = [whole_number(n, "n", 2) for n in (sizes if isinstance(sizes, Iterable) else [sizes])]
    methods = [methods] if isinstance(methods, str) else list(methods)
    for method in methods or [""]:
        if method not in METHODS:
            raise InputError(f"the method '{excerpt(method)}' is not one of {', '.join(METHODS)}")
    beyond = _some_hzmc(sizes, methods) if markov.SOME_HZMC in names else []
    if p_free and any(not family.conditions for family in chosen):
        raise InputError("p can be left free only with a Cond, which makes T determine p")
    if p is not None and not _is_symbolic(p):
        for n in sizes:
            distribution(p, n)
    points = {n: _rank_point(n, p) for n in sizes} if "rank" in methods else {}
    if "orbits" in methods and max(sizes, default=0) > orbits.MAX_N:
        raise LimitError(f"the orbits method stops at n = {orbits.MAX_N}; use the formula method")

    results: list[Dimension] = []
    for family in chosen:
        for n in sizes:
            rank = dimension_by_rank(family, points[n], p_free) if points else None
            count = formula = None
            if "orbits" in methods:
                count = orbits.dimension_by_orbits(family, n) + (n - 1 if p_free else 0)
            if "formula" in methods:
                formula = int(dimension_formula(family, p_free=p_free).xreplace({N: n}))
            by_rank, assumptions = (rank.dimension, rank.assumptions) if rank else (None, ())
            results.append(
                Dimension(family.name, n, by_rank, count, formula, points.get(n), assumptions)
            )
            if progress:
                progress(len(results), len(chosen) * len(sizes))
    return (*results, *beyond)
