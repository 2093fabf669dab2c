"""Proved bounds on a stationary probability, for any kernel or rule without parameters."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from sympy import Expr, Rational

from revpca.certified.budgets import QUICK, THOROUGH, Budget, Progress
from revpca.certified.ergodicity import Ergodicity, ergodicity
from revpca.certified.rounding import RationalKernel, as_rational
from revpca.errors import LimitError, repr_with_long_numbers
from revpca.kernels.automaton import Automaton
from revpca.kernels.distributions import whole_number
from revpca.kernels.words import Word, checked_word
from revpca.without_law.known_values import known_value

MAX_DIGITS = 100


@repr_with_long_numbers
@dataclass(frozen=True)
class Bounds:
    """Two rationals that hold the probability of a word under every shift-invariant stationary law.

    Attributes
    ----------
    word : tuple of str
        The letters, with "*" for any letter.
    start : str
        "earlier" or "later" if the word is a zigzag, after the line of its first cell. "line" if it
        lies along one line.
    low, high : sympy.Rational
        The bounds.
    digits : int
        The search aimed at a width under 10^-digits.
    cells : int
        The size of the window that gave the bounds.
    ergodic : Ergodicity
        The verdict of a quick search. If it is `yes`, there is only one stationary law.
    value : sympy.Expr or None
        The probability itself, if the PCA is ergodic and a formula gives its law.
    """

    word: tuple[str, ...]
    start: str
    low: Expr
    high: Expr
    digits: int
    cells: int
    ergodic: Ergodicity
    value: Expr | None
    _subject: RationalKernel = field(repr=False, compare=False)
    _proof: dict[str, Any] = field(repr=False, compare=False)

    @property
    def bounds(self) -> tuple[Expr, Expr]:
        """The pair (low, high)."""
        return self.low, self.high

    @property
    def reached(self) -> bool:
        """Whether the width is under 10^-digits."""
        return bool(self.high - self.low < Rational(1, 10**self.digits))

    @property
    def certificate(self) -> dict[str, Any]:
        """The JSON document that `check_kernel.py` confirms."""
        return self._subject.certificate("bounds", **self._proof)


def bounds_within(
    budget: Budget, pca: Automaton, word: Word, digits: int, progress: Progress = None
) -> Bounds:
    """The same as `bounds`, for a word that has been read already, and within a given budget."""
    from revpca.certified.intervals import enclose

    if (digits := whole_number(digits, "digits", 0)) > MAX_DIGITS:
        raise LimitError(f"at most {MAX_DIGITS} digits may be asked for")
    subject = as_rational(pca)
    found = enclose(subject, word, digits, budget, progress)
    ergodic = ergodicity(pca, QUICK)
    return Bounds(
        word=word.spelled(pca.alphabet),
        start=word.start,
        low=Rational(found.low),
        high=Rational(found.high),
        digits=digits,
        cells=found.cells,
        ergodic=ergodic,
        value=known_value(pca, word, ergodic),
        _subject=subject,
        _proof=found.proof,
    )


def bounds(
    kernel: Automaton,
    word: Iterable[object],
    start: str = "earlier",
    digits: int = 4,
    progress: Progress = None,
    *,
    line: bool = False,
) -> Bounds:
    """Bound the probability of a word under every shift-invariant stationary law.

    Parameters
    ----------
    kernel : Kernel or Rule
        The PCA. It must have a value for each parameter.
    word : sequence of letters
        What consecutive cells are to hold; "*" is any letter. For a kernel the cells follow the
        zigzag between two lines, unless `line` is true. For a rule they lie along one line.
    start : {"earlier", "later"}
        The line that holds the first cell of a zigzag.
    digits : int
        The search goes on until the width is under 10^-digits, or until it meets a limit.
    progress : callable, optional
        It is called as ``progress(done, total)`` during a long search.
    line : bool
        Whether the word lies along one line.

    Returns
    -------
    Bounds
        The two rationals, with their certificate.

    Raises
    ------
    InputError
        If the PCA has parameters, or the word has a letter that is not in the alphabet.
    LimitError
        If the word is too long for the largest window.

    Examples
    --------
    >>> from revpca import Kernel
    >>> found = bounds(Kernel.from_weight("2^(d (a + b c)) + b", 2), [1])
    >>> found.reached, found.ergodic.verdict, round(float(found.low), 3)
    (True, 'yes', 0.623)
    """
    asked = checked_word(kernel, word, start, line)
    return bounds_within(THOROUGH, kernel, asked, digits, progress)
