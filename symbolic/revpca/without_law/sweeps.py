"""Ergodicity, bounds and estimates at each point of a grid of one or two parameters."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, product
from math import prod
from typing import Any

from sympy import Expr

from revpca.certified.budgets import QUICK, Progress
from revpca.certified.ergodicity import Ergodicity
from revpca.errors import InputError, LimitError, excerpt, located, repr_with_long_numbers
from revpca.exact.enclosures import certified_sign
from revpca.kernels.automaton import Automaton
from revpca.kernels.distributions import whole_number
from revpca.kernels.words import Word, checked_word
from revpca.notation.parser import find_parameter, to_exact
from revpca.processes import on_all_cores
from revpca.without_law.estimates import RUNS, Estimate, Plan, checked_plan, estimate_with
from revpca.without_law.stationary_bounds import bounds_within

MAX_POINTS = 51**2
_DEFAULT_POINTS = {1: 41, 2: 21}  # By the number of parameters.
_DIGITS = 3  # A picture shows no more.
_POINTS_PER_JOB = 4
_WIDTH, _STEPS = 1000, 1000  # Less than for a single estimate, since there are many.


@repr_with_long_numbers
@dataclass(frozen=True)
class SweepPoint:
    """The answers at one point of a sweep.

    Attributes
    ----------
    values : mapping from str to sympy.Expr
        The exact value of each parameter.
    ergodic : Ergodicity or None
        Whether the PCA is ergodic there.
    bounds : pair of rationals, or None
        Bounds on the word's probability, under every shift-invariant stationary law.
    value : sympy.Expr or None
        The exact probability, if the stationary law is unique and known.
    outside : str
        Why the values give no PCA, in which case all the answers are None. Otherwise empty.
    estimate : Estimate or None
        The probability as simulations show it, if that was asked for. It is not proved.
    """

    values: Mapping[str, Expr]
    ergodic: Ergodicity | None = None
    bounds: tuple[Expr, Expr] | None = None
    value: Expr | None = None
    outside: str = ""
    estimate: Estimate | None = None


@repr_with_long_numbers
@dataclass(frozen=True)
class Sweep:
    """Answers on a grid of parameter values. Nothing is proved between its points.

    Attributes
    ----------
    kernel : Kernel or Rule
        The PCA, with its parameters.
    word : tuple of str
        The word whose probability is bounded, with `*` for any letter.
    start : {"earlier", "later", "line"}
        The line on which the zigzag starts, or "line" for a word along one line.
    axes : mapping from str to tuple of sympy.Expr
        The values of each parameter.
    points : tuple of SweepPoint
        One for each point of the grid. The last parameter changes fastest.
    """

    kernel: Automaton
    word: tuple[str, ...]
    start: str
    axes: Mapping[str, tuple[Expr, ...]]
    points: tuple[SweepPoint, ...]


def _too_many_points() -> LimitError:
    return LimitError(f"a grid has at most {MAX_POINTS} points in all; take fewer points")


def _items(given: object) -> list[object]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError("give its two ends, or a list of values")
    if len(items := [*islice(given, MAX_POINTS + 1)]) > MAX_POINTS:
        raise _too_many_points()
    return items


def _evenly_spaced(ends: list[object], points: int) -> tuple[Expr, ...]:
    if len(ends) != 2:
        raise InputError("give its two ends, or a list of values")
    low, high = map(to_exact, ends)
    if high.free_symbols or low.free_symbols or certified_sign(high - low) != 1:
        raise InputError("the ends must be numbers, the smaller one first")
    return tuple(low + (high - low) * i / (points - 1) for i in range(points))


def _listed(given: list[object]) -> tuple[Expr, ...]:
    values = tuple(map(to_exact, given))
    if not values or any(value.free_symbols for value in values):
        raise InputError("the values must be numbers, one or more")
    if len(set(values)) < len(values):
        raise InputError("a value is listed twice")
    return values


def _axis(given: object, points: int) -> tuple[Expr, ...]:
    """The values of one parameter, from any of the forms that `sweep` takes."""
    if isinstance(given, Mapping):
        return _listed(_items(given.get("values")))
    items = _items(given)
    is_range = isinstance(given, tuple) or len(items) == 2
    return _evenly_spaced(items, points) if is_range else _listed(items)


def _axes(
    automaton: Automaton, over: Mapping[Any, object], points: object
) -> dict[str, tuple[Expr, ...]]:
    if not isinstance(over, Mapping) or len(over) not in _DEFAULT_POINTS:
        raise InputError("a sweep runs over one parameter or two, each with its range")
    size = whole_number(_DEFAULT_POINTS[len(over)] if points is None else points, "points", 2)
    if size > MAX_POINTS:
        raise _too_many_points()
    axes = {}
    for name, given in over.items():
        parameter = find_parameter(name, automaton.parameters).name
        with located(f"the range of {excerpt(parameter)}"):
            axes[parameter] = _axis(given, size)
    if len(axes) < len(over):
        raise InputError("a parameter is given two ranges")
    if prod(map(len, axes.values())) > MAX_POINTS:
        raise _too_many_points()
    if left := [x.name for x in automaton.parameters if x.name not in axes]:
        raise InputError(f"give {excerpt(', '.join(left))} a value with --set, or a range")
    return axes


def _fault(automaton: Automaton, values: Mapping[str, Expr]) -> str:
    """Why these values give no PCA, or an empty string if they give one."""
    try:
        automaton.subs(values)
    except InputError as error:
        return str(error)
    return ""


def _at_point(
    automaton: Automaton, word: Word, plan: Plan | None, point: tuple[int, dict[str, Expr]]
) -> SweepPoint:
    """`point` is the seed for its estimate, and the values of the parameters."""
    seed, values = point
    try:
        fixed = automaton.subs(values)
    except InputError as error:
        return SweepPoint(values, outside=str(error))
    found = bounds_within(QUICK, fixed, word, _DIGITS)
    # The tables of a large grid would fill the memory; `ergodic` finds those of one point again.
    ergodic = replace(found.ergodic, _subject=None, _window=None)
    estimate = None if plan is None else estimate_with(plan, fixed, word, seed)
    return SweepPoint(values, ergodic, found.bounds, found.value, estimate=estimate)


def sweep(
    kernel: Automaton,
    over: Mapping[Any, object],
    points: int | None = None,
    word: Iterable[object] | None = None,
    start: str = "earlier",
    *,
    line: bool = False,
    estimate: bool = False,
    initial: Iterable[object] | None = None,
    runs: int = RUNS,
    width: int = _WIDTH,
    steps: int = _STEPS,
    burn_in: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress = None,
) -> Sweep:
    """Decide ergodicity, and bound a word's probability, at each point of a grid of parameters.

    Each point is exact, and gets the searches of `analyze`, to three digits.

    Parameters
    ----------
    kernel : Kernel or Rule
        The PCA. Its parameters must be exactly those in `over`.
    over : mapping
        From one or two parameters to their values. A pair is the two ends of a range, both
        included. A list or array of another length holds the values themselves, and so does
        `{"values": [...]}` of any length.
    points : int, optional
        The number of evenly spaced values in each range: by default 41 for one parameter, and 21
        for two.
    word : sequence, optional
        The letters, as in `bounds`. By default it is the letter 1, or else the last letter.
    start : {"earlier", "later"}
        The line that holds the zigzag's first cell.
    line : bool
        Read the word along one line. A rule's word is always read so.
    estimate : bool
        Also estimate the probability at each point, by simulation. That is not proved.
    initial, runs, width, steps, burn_in
        What is simulated at each point, as in the function `estimate`.
    seed : int
        The seed from which each point gets one of its own.
    jobs : int, optional
        The greatest number of processes. By default there is one for each core.
    progress : callable, optional
        Called with the number of points done and the number in all.

    Returns
    -------
    Sweep
        The answers at every point.

    Raises
    ------
    InputError
        If a range or the word is malformed, a parameter has no range, or no point gives a PCA.
    LimitError
        If the grid has too many points, or the word is too long.

    Examples
    --------
    >>> from revpca.models import model
    >>> found = sweep(model("stavskaya"), {"q": ("1/4", "5/4")}, points=2)
    >>> found.points[0].ergodic.verdict, found.points[0].value, found.points[1].bounds
    ('yes', 0, None)
    """
    axes = _axes(kernel, over, points)
    if word is None:
        word = ["1" if "1" in kernel.alphabet else kernel.alphabet[-1]]
    asked, plan = checked_word(kernel, word, start, line), None
    if estimate:
        plan = checked_plan(
            kernel, asked, runs=runs, width=width, steps=steps, burn_in=burn_in, initial=initial
        )
    grid = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    if all(_fault(kernel, values) for values in grid):
        raise InputError(
            f"no point of the range gives a kernel; at the first, {_fault(kernel, grid[0])}"
        )
    # With one seed for all, neighbouring points would share their errors and look too smooth.
    seeded = [*enumerate(grid, start=whole_number(seed, "the seed", 0) * MAX_POINTS)]
    found: dict[int, SweepPoint] = {}
    answer = partial(_at_point, kernel, asked, plan)
    with closing(on_all_cores(answer, seeded, jobs, items_per_job=_POINTS_PER_JOB)) as answers:
        for index, point in answers:
            found[index] = point
            if progress:
                progress(len(found), len(grid))
    in_order = tuple(found[index] for index in range(len(grid)))
    return Sweep(kernel, asked.spelled(kernel.alphabet), asked.start, axes, in_order)
