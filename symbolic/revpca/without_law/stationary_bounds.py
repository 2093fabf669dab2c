"""Certified stationary probabilities for any kernel without parameters. See docs/bounds.md."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from sympy import Expr, Rational

from revpca.certified.budgets import QUICK, THOROUGH, Budget, Progress
from revpca.certified.ergodicity import Ergodicity, ergodicity
from revpca.certified.rounding import RationalKernel, as_rational
from revpca.diagrams.marginals import marginal
from revpca.errors import InputError, LimitError, NoAnswerError, excerpt
from revpca.kernels.distributions import whole_number
from revpca.kernels.kernel import Kernel
from revpca.laws.search import best_law

MAX_DIGITS = 100


@dataclass(frozen=True)
class Bounds:
    """`low` <= P(word) <= `high` under every shift-invariant stationary law.

    If `ergodic` is yes there is only one such law, and `value` is the probability where a formula
    gives it. `reached` says whether the width is under 10^-digits. `cells` is the window's size.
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
        return self.low, self.high

    @property
    def reached(self) -> bool:
        return bool(self.high - self.low < Rational(1, 10**self.digits))

    @property
    def certificate(self) -> dict[str, Any]:
        """What `check_kernel.py` confirms."""
        return self._subject.certificate("bounds", **self._proof)


def checked_word(kernel: Kernel, word: Iterable[object], start: str) -> list[int]:
    if start not in ("earlier", "later"):
        raise InputError(f"the start must be earlier or later, not '{excerpt(start)}'")
    if not isinstance(word, Iterable) or not (letters := [*map(kernel.index, word)]):
        raise InputError("the word must be a sequence of one letter or more")
    return letters


def _exact_value(kernel: Kernel, word: tuple[str, ...], start: str) -> Expr | None:
    if (law := best_law(kernel)) is None:
        return None
    try:
        return marginal(kernel, word, start, law)
    except (LimitError, NoAnswerError):
        return None


def bounds_within(
    budget: Budget,
    kernel: Kernel,
    word: Iterable[object],
    start: str,
    digits: int,
    progress: Progress = None,
) -> Bounds:
    from revpca.certified.intervals import enclose

    letters, digits = checked_word(kernel, word, start), whole_number(digits, "digits", 0)
    if digits > MAX_DIGITS:
        raise LimitError(f"at most {MAX_DIGITS} digits may be asked for")
    subject = as_rational(kernel)
    found = enclose(subject, letters, start, digits, budget, progress)
    named, ergodic = tuple(kernel.alphabet[x] for x in letters), ergodicity(kernel, QUICK)
    value = _exact_value(kernel, named, start) if ergodic.is_yes else None
    low, high = Rational(found.low), Rational(found.high)
    return Bounds(
        named, start, low, high, digits, found.cells, ergodic, value, subject, found.proof
    )


def bounds(
    kernel: Kernel,
    word: Iterable[object],
    start: str = "earlier",
    digits: int = 4,
    progress: Progress = None,
) -> Bounds:
    """Two rationals that hold the probability of a word, which is read as in `marginal`.

    The window grows until they are within 10^-digits, or until a limit. Raises InputError if the
    kernel has parameters, and LimitError if no window holds the word.

    >>> T = Kernel.from_weight("2^(d (a + b c)) + b", 2)
    >>> found = bounds(T, [1])
    >>> found.reached, found.ergodic.verdict, round(float(found.low), 3)
    (True, 'yes', 0.623)
    """
    return bounds_within(THOROUGH, kernel, word, start, digits, progress)
