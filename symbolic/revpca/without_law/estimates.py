"""Monte Carlo estimates of a word's probability. Nothing here is proved, and no verdict uses it.

Several rings are simulated independently. Each run discards its first lines, the *burn-in*, and
gives the word's mean frequency on the others. The estimate is the mean over the runs, and its
standard error comes from their spread, so correlations within a run do not make it too small.
The standard error says nothing of the bias from a finite ring or a finite time.
"""

import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import fmean, stdev
from typing import TYPE_CHECKING

from revpca.certified.budgets import Progress
from revpca.errors import InputError, LimitError, excerpt, repr_with_long_numbers
from revpca.kernels.automaton import Automaton
from revpca.kernels.distributions import whole_number
from revpca.kernels.words import Word, checked_word
from revpca.laws.matrix_product import AnyLaw

if TYPE_CHECKING:
    from revpca.diagrams.frequencies import Frequencies

RUNS, WIDTH, STEPS = 16, 4000, 2000
MIN_RUNS = 8  # With fewer, their spread is a poor guide to the error.
MAX_RUNS = 10_000
MAX_VALUES = 20_000_000  # Of the cells on one line of all the runs, and of the lines of all.
MAX_UPDATES = 100_000_000_000
_MIN_BURN_IN = 2  # The initial lines are never counted.
_MIN_COUNTED_LINES = 8
# By Student's law, 16 stationary runs show a change this large once in 300 times.
_DRIFT_IN_STANDARD_ERRORS = 3.5


@repr_with_long_numbers
@dataclass(frozen=True)
class Estimate:
    """A word's probability as simulations show it. It is not proved.

    Attributes
    ----------
    word : tuple of str
        The letters, with `*` for any letter.
    start : {"earlier", "later", "line"}
        The line on which the zigzag starts, or "line" for a word along one line.
    estimate : float
        The word's mean frequency over all the runs, after the burn-in.
    standard_error : float
        The standard deviation of the runs' own means, over the square root of their number.
    runs : int
        The number of independent runs.
    width : int
        The number of cells of each ring.
    steps : int
        The number of lines of each run, the burn-in included.
    burn_in : int
        The number of lines that each run discarded.
    initial : str, tuple of str or None
        "single", or the word that the start repeats. None if the start was random.
    seed : int
        The seed of the random numbers.
    drifting : bool
        Whether the frequency differs between the two halves of the time after the burn-in.
    absorbed_runs : int
        The number of runs that ended with one letter everywhere, for ever. They count in the mean.
    warnings : tuple of str
        A sentence for each sign that the estimate or its standard error may mislead.
    """

    word: tuple[str, ...]
    start: str
    estimate: float
    standard_error: float
    runs: int
    width: int
    steps: int
    burn_in: int
    initial: str | tuple[str, ...] | None
    seed: int
    drifting: bool
    absorbed_runs: int
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Plan:
    """How much is simulated, and from where. The fields are those of `Estimate`."""

    runs: int
    width: int
    steps: int
    burn_in: int
    initial: str | tuple[str, ...] | None


def checked_plan(
    automaton: Automaton,
    word: Word,
    *,
    runs: int,
    width: int,
    steps: int,
    burn_in: int | None,
    initial: Iterable[object] | None,
) -> Plan:
    """Check the arguments of `estimate` that say what to simulate."""
    from revpca.diagrams.starts import checked_pattern

    runs, width = whole_number(runs, "the runs", MIN_RUNS), whole_number(width, "the width", 1)
    spelled = None
    if initial is not None:
        pattern = checked_pattern(automaton, initial)
        spelled = pattern.spelled(automaton.alphabet)
        width += -width % len(pattern.word)
    steps = whole_number(steps, "the steps", _MIN_BURN_IN + _MIN_COUNTED_LINES)
    burn_in = whole_number(steps // 4 if burn_in is None else burn_in, "the burn-in", _MIN_BURN_IN)
    if steps - burn_in < _MIN_COUNTED_LINES:
        raise InputError(
            f"the steps must exceed the burn-in of {excerpt(burn_in)} "
            f"by {_MIN_COUNTED_LINES} or more"
        )
    if len(word.as_zigzag().letters) > 2 * width:
        raise InputError(f"the word does not fit on a ring of {width} cells; take a wider one")
    if runs > MAX_RUNS:
        raise LimitError(f"an estimate takes at most {MAX_RUNS} runs")
    if runs * max(width, steps) > MAX_VALUES:
        raise LimitError(f"runs times width, and runs times steps, may be at most {MAX_VALUES}")
    if runs * width * steps > MAX_UPDATES:
        raise LimitError(f"runs times width times steps may be at most {MAX_UPDATES}")
    return Plan(runs, width, steps, burn_in, spelled)


def _standard_error(samples: Sequence[float]) -> float:
    return stdev(samples) / sqrt(len(samples))


def _drift(seen: "Frequencies") -> str | None:
    """A warning if the runs agree that the frequency changed between the halves of their time."""
    half = len(seen.by_line) // 2
    early, late = seen.by_line[:half].mean(axis=0), seen.by_line[-half:].mean(axis=0)
    changes = (late - early).tolist()
    # In a PCA that is periodic in time, the halves also differ because they end within a period.
    # This allows for two lines of the widest swing.
    over_runs = seen.by_line.mean(axis=1)
    allowance = 2 * (over_runs.max() - over_runs.min()) / half
    if abs(fmean(changes)) <= _DRIFT_IN_STANDARD_ERRORS * _standard_error(changes) + allowance:
        return None
    return (
        f"the estimate is still drifting: the frequency was {early.mean():.4g} in the first half "
        f"of the time after the burn-in, and {late.mean():.4g} in the second; take more steps"
    )


def _absorption(automaton: Automaton, seen: "Frequencies") -> list[str]:
    """A warning for each letter that has filled some ring for ever."""
    return [
        f"{count} of {len(seen.absorbed)} runs fell into the absorbing state "
        f"all {excerpt(automaton.alphabet[letter])}; a finite ring may do so "
        "even where the infinite line does not"
        for letter, count in Counter(seen.absorbed).items()
        if letter is not None
    ]


def estimate_with(
    plan: Plan,
    automaton: Automaton,
    word: Word,
    seed: int,
    *,
    law: AnyLaw | None = None,
    progress: Progress = None,
) -> Estimate:
    """As `estimate`, for a word and a plan that are checked. It only records its warnings."""
    from revpca.diagrams.frequencies import word_frequencies

    seen = word_frequencies(automaton, word, **vars(plan), seed=seed, law=law, progress=progress)
    means = seen.by_line.mean(axis=0).tolist()
    error, drift, absorption = _standard_error(means), _drift(seen), _absorption(automaton, seen)
    doubts = [*([drift] if drift else []), *absorption]
    if error == 0 and not absorption:
        doubts.append("all the runs gave the same frequency, so the standard error says nothing")
    return Estimate(
        word.spelled(automaton.alphabet),
        word.start,
        fmean(means),
        error,
        **vars(plan),
        seed=seed,
        drifting=drift is not None,
        absorbed_runs=sum(letter is not None for letter in seen.absorbed),
        warnings=tuple(doubts),
    )


def estimate(
    kernel: Automaton,
    word: Iterable[object],
    start: str = "earlier",
    *,
    line: bool = False,
    initial: Iterable[object] | None = None,
    law: AnyLaw | None = None,
    runs: int = RUNS,
    width: int = WIDTH,
    steps: int = STEPS,
    burn_in: int | None = None,
    seed: int = 0,
    progress: Progress = None,
) -> Estimate:
    """Estimate the long-run probability of a word, by simulation. The result is not proved.

    The runs start from independent uniform letters, unless `initial` or `law` is given. If the PCA
    is not ergodic, the result may depend on the start.

    Parameters
    ----------
    kernel : Kernel or Rule
        The PCA, with a value for every parameter.
    word : sequence
        The letters, as in `marginal`. `*` stands for any letter.
    start : {"earlier", "later"}
        The line that holds the zigzag's first cell.
    line : bool
        Read the word along one line. A rule's word is always read so.
    initial : "single" or sequence, optional
        Start from this word, repeated, or from a single cell, as in `simulate`.
    law : Law or MatrixProductLaw, optional
        An invariant law of a kernel, from which to start.
    runs : int
        The number of independent runs, at least 8.
    width : int
        The number of cells of each ring. It is rounded up to whole repeats of `initial`.
    steps : int
        The number of lines of each run, the burn-in included.
    burn_in : int, optional
        The number of lines to discard. By default it is a quarter of the steps.
    seed : int
        The same seed gives the same estimate.
    progress : callable, optional
        Called with the number of lines done and the number in all.

    Returns
    -------
    Estimate
        The estimate, its standard error, and any warnings.

    Raises
    ------
    InputError
        If a parameter has no value, a letter is not in the alphabet, or a size is too small.
    NoAnswerError
        If `law` is not invariant.
    LimitError
        If the simulation is too large.

    Warns
    -----
    UserWarning
        If the frequency is still drifting, some runs were absorbed, or all gave the same value.

    Examples
    --------
    >>> from revpca.models import model
    >>> found = estimate(model("stavskaya", q="9/10"), [1], width=500, steps=400)
    >>> round(found.estimate, 2), found.standard_error < 0.001, found.drifting
    (0.89, True, False)
    """
    asked, seed = checked_word(kernel, word, start, line), whole_number(seed, "the seed", 0)
    plan = checked_plan(
        kernel, asked, runs=runs, width=width, steps=steps, burn_in=burn_in, initial=initial
    )
    found = estimate_with(plan, kernel, asked, seed, law=law, progress=progress)
    for sentence in found.warnings:
        warnings.warn(sentence, stacklevel=2)
    return found
