"""Whether a PCA forgets its start, by the cheapest method that settles it.

The theorems of `theorems.py` come first, since they hold for all values of the parameters. The
methods in this module follow, and need values. docs/proofs/ergodicity.md proves them.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor

from sympy import Expr, Rational

from revpca.certified import check_kernel, survival
from revpca.certified.answers import Ergodicity
from revpca.certified.budgets import THOROUGH, Budget, Progress
from revpca.certified.rounding import RationalKernel, Rows, as_rational
from revpca.certified.theorems import THEOREMS, Result
from revpca.errors import InputError, LimitError, excerpt
from revpca.kernels.automaton import Automaton, absorbing_letters, once_per_kernel
from revpca.written_proofs import by_hand

__all__ = ["METHODS", "Ergodicity", "by_theorems", "ergodic", "ergodicity", "require_method"]

_FACTOR_DIGITS = 3
_NEEDS_VALUES = (
    "no theorem covers all values of the parameters; give them values with --set, "
    "or ranges with `revpca ergodic --over`"
)


@dataclass(frozen=True)
class _Search:
    pca: Automaton
    budget: Budget
    progress: Progress = None


def _rounded_up(factor: Fraction) -> Expr:
    """A short decimal, which keeps a few digits of the factor's distance from 1."""
    places = _FACTOR_DIGITS - 1 + len(str(floor(1 / (1 - factor))))
    return 1 - Rational(floor((1 - factor) * 10**places), 10**places)


def _contraction(
    subject: RationalKernel, method: str, factor: Fraction, reason: str, proof_step: str
) -> Ergodicity:
    return Ergodicity(
        "yes",
        reason=reason,
        method=method,
        factor=_rounded_up(factor),
        rests_on=(proof_step,),
        _subject=subject,
        _neighbours=len(subject.neighbours) or 2,
    )


_INEQUALITY_SUFFICES = "that the checked inequality gives ergodicity"


def _liggett(search: _Search) -> Result:
    pca, subject = search.pca, as_rational(search.pca)
    for position in absorbing_letters(pca):  # Read from the entries before they are rounded.
        least_activity = {
            parents: 1 - row[position] - subject.distance for parents, row in subject.rows.items()
        }
        if found := survival.find_survival(least_activity, position):
            first, second = (pca.parents[place] for place in found.parents)
            reason = (
                f"by Liggett's criterion on the cells {first} and {second}, other letters survive "
                f"beside the absorbing letter {excerpt(pca.alphabet[position])}"
            )
            return Ergodicity("no", reason=reason, method="liggett", rests_on=survival.RESTS_ON)
    return "Liggett's criterion shows no survival beside an absorbing letter"


def _is_plainly_too_sensitive(rows: Rows) -> bool:
    """Whether a few rows already bring Dobrushin's sum to 1. That saves time on large alphabets."""
    origin, first_row = next(iter(rows.items()))

    def variation(place: int, letter: int) -> Fraction:
        row = rows[*origin[:place], letter, *origin[place + 1 :]]
        return Fraction(sum(abs(p - q) for p, q in zip(first_row, row, strict=True)), 2)

    letters = range(len(first_row))
    return sum(max(variation(place, x) for x in letters) for place in range(len(origin))) >= 1


# Dobrushin's and Fourier's sums are closed formulas, with nothing to search for. So these two
# methods simply call the checker.


def _dobrushin(search: _Search) -> Result:
    subject = as_rational(search.pca)
    if _is_plainly_too_sensitive(subject.rows):
        return "Dobrushin's criterion fails"
    if (factor := check_kernel.dobrushin(subject.rows, subject.distance)) >= 1:
        return "Dobrushin's criterion fails"
    step = by_hand(_INEQUALITY_SUFFICES, "Dobrushin's criterion")
    return _contraction(subject, "dobrushin", factor, "Dobrushin's criterion", step)


def _fourier(search: _Search) -> Result:
    if search.pca.n != 2:
        return "the Fourier criterion needs two letters"
    subject = as_rational(search.pca)
    if (factor := check_kernel.fourier(subject.rows, subject.distance)) >= 1:
        return "the Fourier criterion fails"
    step = by_hand(_INEQUALITY_SUFFICES, "The Fourier criterion")
    return _contraction(subject, "fourier", factor, "the Fourier criterion", step)


def _coupling(search: _Search) -> Result:
    subject = as_rational(search.pca)
    if (len(subject.faces) * search.pca.n) ** 2 > search.budget.coupled_entries:
        if subject.lattice.shape == "line" and subject.lattice.parents > 2:
            return "there are too many letters and neighbours for a coupling"
        return "the alphabet is too large for a coupling"
    from revpca.certified.coupling import CouplingSearch

    coupling, shape = CouplingSearch(subject), subject.lattice.shape
    if (proof := coupling.run(search.budget, search.progress)) is None:
        cells = coupling.largest_window
        if not cells:
            return "no coupling certificate was sought, since two copies stay apart in a simulation"
        if search.budget == THOROUGH:
            return f"no coupling certificate was found on up to {cells} cells of a {shape}"
        # A longer search may succeed even on the same cells, so their number would mislead.
        return "no coupling certificate was found in a quick search"
    cells = proof.window["cells"]
    reason = f"a coupling certificate on {cells} cells of a {shape}"
    step = by_hand(_INEQUALITY_SUFFICES, "The coupling certificate")
    found = _contraction(subject, "coupling", proof.factor, reason, step)
    return replace(found, cells=cells, _window=proof.window)


_AT_GIVEN_VALUES: dict[str, Callable[[_Search], Result]] = {
    "liggett": _liggett,
    "dobrushin": _dobrushin,
    "fourier": _fourier,
    "coupling": _coupling,
}
METHODS = (*THEOREMS, *_AT_GIVEN_VALUES)


def require_method(method: str | None) -> None:
    """Raise InputError if a method is named, and there is none of that name."""
    if method is not None and method not in METHODS:
        raise InputError(f"there is no method '{excerpt(method)}' (methods: {', '.join(METHODS)})")


def _decide(search: _Search, methods: Iterable[str]) -> Ergodicity:
    """The answer of the first method that has one."""
    tried: list[str] = []
    for name in methods:
        if search.pca.parameters and name not in THEOREMS:
            return Ergodicity("unknown", reason=_NEEDS_VALUES, tried=tuple(tried))
        try:
            if name in THEOREMS:
                result = THEOREMS[name](search.pca)
            else:
                result = _AT_GIVEN_VALUES[name](search)
        except LimitError as error:
            result = str(error)
        if isinstance(result, Ergodicity):
            return result
        tried.append(result)
    return Ergodicity("unknown", reason=tried[-1], tried=tuple(tried))


def by_theorems(pca: Automaton, only: str | None = None) -> Ergodicity:
    """Try just the methods that hold for all values of the parameters, or the one that is named."""
    return _decide(_Search(pca, THOROUGH), [only] if only else THEOREMS)


@once_per_kernel
def ergodicity(pca: Automaton, budget: Budget) -> Ergodicity:
    """Try every method within the budget, and remember the answer."""
    return _decide(_Search(pca, budget), METHODS)


def ergodic(kernel: Automaton, method: str | None = None, progress: Progress = None) -> Ergodicity:
    """Decide whether a PCA converges to one and the same law from every start.

    This searches longer than `analyze`, and may take a minute before it answers `unknown`.

    Parameters
    ----------
    kernel : Kernel or Rule
        The PCA. If it has parameters, only the theorems that hold for all their values are tried.
    method : str, optional
        The only method to try: "several-laws", "frozen-pattern", "theorem-8", "line-law",
        "markov-law", "liggett", "dobrushin", "fourier" or "coupling". By default they are all
        tried, in that order.
    progress : callable, optional
        It is called as ``progress(done, total)`` during a long search.

    Returns
    -------
    Ergodicity
        The verdict `yes`, `no` or `unknown`, with its method, rate and certificate.

    Raises
    ------
    InputError
        If there is no such method.

    Examples
    --------
    >>> from revpca.models import model
    >>> found = ergodic(model("stavskaya", q="3/5"))
    >>> found.verdict, found.method
    ('yes', 'coupling')
    >>> ergodic(model("stavskaya", q="3/4")).verdict
    'no'
    """
    require_method(method)
    return _decide(_Search(kernel, THOROUGH, progress), [method] if method else METHODS)
