"""Table 1 recomputed, beside what the paper printed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr

import revpca
from revpca import Dimension, dimension_formula, dimensions
from revpca.families.counting.markov import SOME_HZMC
from revpca_proofs.examiner.checks import N
from revpca_proofs.examiner.formula import evaluate
from revpca_proofs.paper.printed import TABLE_ONE


@dataclass(frozen=True)
class TableRow:
    """The dimension of one family of kernels, as derived and as the paper prints it.

    Attributes
    ----------
    family : str
        The name of the family.
    formula : sympy.Expr
        The derived dimension, a polynomial in the alphabet size n.
    printed_formula : sympy.Expr or None
        The paper's formula, or None for a family that is not in Table 1.
    values : tuple of Dimension
        The dimension at each n that was asked for, by each method.

    Examples
    --------
    >>> [row] = (row for row in table(3, methods="formula") if row.family == "r2")
    >>> row.printed(3), row.values[0].value, row.formula_agrees
    (24, 21, False)
    """

    family: str
    formula: Expr
    printed_formula: Expr | None
    values: tuple[Dimension, ...]

    def printed(self, n: int) -> int | None:
        """Evaluate the paper's formula.

        Parameters
        ----------
        n : int
            The alphabet size.

        Returns
        -------
        int or None
            The printed dimension, or None for a family that is not in Table 1.
        """
        return None if self.printed_formula is None else int(self.printed_formula.subs(N, n))

    def agrees(self, found: Dimension) -> bool | None:
        """Compare the paper's formula with one computed dimension.

        Parameters
        ----------
        found : Dimension
            One of `values`.

        Returns
        -------
        bool or None
            Whether they agree at its n, or None for a family that is not in Table 1.
        """
        return None if self.printed_formula is None else self.printed(found.n) == found.value

    @property
    def formula_agrees(self) -> bool | None:
        """Whether the printed formula is the derived one, as a polynomial in n."""
        if self.printed_formula is None:
            return None
        return bool(sympy.expand(self.printed_formula - self.formula) == 0)


def table(
    sizes: Iterable[int] | int = range(2, 7),
    *,
    p: Sequence[object] | None = None,
    methods: Iterable[str] | str = ("rank", "orbits", "formula"),
    all_families: bool = False,
    p_free: bool = False,
    progress: Callable[[int, int], None] | None = None,
    markov: bool = False,
) -> tuple[TableRow, ...]:
    """Recompute the paper's Table 1: the dimension of each family of kernels with a product law.

    Parameters
    ----------
    sizes : int or iterable of int, default range(2, 7)
        The alphabet sizes n.
    p : sequence, optional
        The law of a cell at which ranks are computed, as in `revpca.dimensions`.
    methods : str or iterable of str, default all three
        Which of `rank`, `orbits` and `formula` to use.
    all_families : bool, default False
        Whether to give all 19 families, and not only the 11 of Table 1.
    p_free : bool, default False
        Whether p varies too. The printed value is then Table 1's plus n - 1, as in Remark 62.
    progress : callable, optional
        It is called with the number of dimensions computed so far, and their total.
    markov : bool, default False
        Whether to add a last row, for the kernels that keep some Markov law.

    Returns
    -------
    tuple of TableRow
        One for each family.

    Raises
    ------
    InputError
        For a size, a law or a method that `revpca.dimensions` refuses.

    Examples
    --------
    >>> [(row.family, row.values[0].value) for row in table(3)][:3]
    [('hzpm', 36), ('quasi-r', 24), ('quasi-r3', 24)]
    """
    beyond = []
    if markov:  # First, because it has the lowest limit on n.
        sizes = list(sizes) if isinstance(sizes, Iterator) else sizes
        methods = list(methods) if isinstance(methods, Iterator) else methods
        values = dimensions(SOME_HZMC, sizes, methods=methods)
        beyond.append(TableRow(SOME_HZMC, dimension_formula(SOME_HZMC), None, values))
    names = [f.name for f in revpca.all_families() if all_families or f.name in TABLE_ONE]
    found = dimensions(names, sizes, p=p, methods=methods, p_free=p_free, progress=progress)
    rows = []
    for name in names:
        printed = evaluate(TABLE_ONE[name].dimension, {"n": N}) if name in TABLE_ONE else None
        if printed is not None:
            printed = sympy.factor(printed + (N - 1 if p_free else 0))
        values = tuple(value for value in found if value.family == name)
        rows.append(TableRow(name, dimension_formula(name, p_free=p_free), printed, values))
    return (*rows, *beyond)
