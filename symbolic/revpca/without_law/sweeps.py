"""Ergodicity and bounds at each point of a grid of one or two parameters."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

from sympy import Expr

from revpca.certified.budgets import QUICK, Progress
from revpca.certified.ergodicity import Ergodicity
from revpca.errors import InputError, LimitError, excerpt, located
from revpca.exact.enclosures import certified_sign
from revpca.kernels.distributions import whole_number
from revpca.kernels.kernel import Kernel
from revpca.notation.parser import find_parameter, to_exact
from revpca.processes import on_all_cores
from revpca.without_law.stationary_bounds import bounds_within, checked_word

MAX_POINTS = 51**2
_DEFAULT_POINTS = {1: 41, 2: 21}
_DIGITS = 3  # A picture shows no more.
_POINTS_PER_JOB = 4


@dataclass(frozen=True)
class SweepPoint:
    """Where the values give no kernel, only `values` and the reason `outside` are set."""

    values: Mapping[str, Expr]
    ergodic: Ergodicity | None = None
    bounds: tuple[Expr, Expr] | None = None
    value: Expr | None = None
    outside: str = ""


@dataclass(frozen=True)
class Sweep:
    """`points` run over the grid of `axes`, the last one fastest. Nothing is proved between."""

    kernel: Kernel
    word: tuple[str, ...]
    start: str
    axes: Mapping[str, tuple[Expr, ...]]
    points: tuple[SweepPoint, ...]


def _axis(ends: Iterable[object], points: int) -> tuple[Expr, ...]:
    if isinstance(ends, str) or not isinstance(ends, Iterable) or len(pair := [*ends]) != 2:
        raise InputError("give its two ends")
    low, high = map(to_exact, pair)
    if (high - low).free_symbols or low.free_symbols or certified_sign(high - low) != 1:
        raise InputError("the ends must be numbers, the smaller one first")
    return tuple(low + (high - low) * i / (points - 1) for i in range(points))


def _axes(kernel: Kernel, over: Mapping[Any, Any], points: object) -> dict[str, tuple[Expr, ...]]:
    if not isinstance(over, Mapping) or len(over) not in _DEFAULT_POINTS:
        raise InputError("a sweep runs over one parameter or two, each with its range")
    size = whole_number(_DEFAULT_POINTS[len(over)] if points is None else points, "points", 2)
    if size ** len(over) > MAX_POINTS:
        raise LimitError(f"a grid has at most {MAX_POINTS} points in all; take fewer points")
    axes = {}
    for name, ends in over.items():
        parameter = find_parameter(name, kernel.parameters).name
        with located(f"the range of {excerpt(parameter)}"):
            axes[parameter] = _axis(ends, size)
    if len(axes) < len(over):
        raise InputError("a parameter is given two ranges")
    if left := [x.name for x in kernel.parameters if x.name not in axes]:
        raise InputError(f"give {excerpt(', '.join(left))} a value with --set, or a range")
    return axes


def _fault(kernel: Kernel, values: Mapping[str, Expr]) -> str:
    try:
        kernel.subs(values)
    except InputError as error:
        return str(error)
    return ""


def _at(kernel: Kernel, word: tuple[str, ...], start: str, values: dict[str, Expr]) -> SweepPoint:
    if fault := _fault(kernel, values):
        return SweepPoint(values, outside=fault)
    found = bounds_within(QUICK, kernel.subs(values), word, start, _DIGITS)
    # The tables of a large grid would fill the memory; `ergodic` finds those of one point again.
    ergodic = replace(found.ergodic, _subject=None, _window=None)
    return SweepPoint(values, ergodic, found.bounds, found.value)


def sweep(
    kernel: Kernel,
    over: Mapping[Any, tuple[object, object]],
    points: int | None = None,
    word: Iterable[object] | None = None,
    start: str = "earlier",
    *,
    jobs: int | None = None,
    progress: Progress = None,
) -> Sweep:
    """Exact answers at `points` evenly spaced values of each parameter in `over`, ends included.

    The word is by default the letter 1, or else the last letter. Raises InputError if no point
    gives a kernel, and LimitError if the grid is too large.

    >>> from revpca.models import model
    >>> found = sweep(model("stavskaya"), {"q": ("1/4", "5/4")}, points=2)
    >>> found.points[0].ergodic.verdict, found.points[0].value, found.points[1].bounds
    ('yes', 0, None)
    """
    axes = _axes(kernel, over, points)
    if word is None:
        word = ["1" if "1" in kernel.alphabet else kernel.alphabet[-1]]
    letters = tuple(kernel.alphabet[x] for x in checked_word(kernel, word, start))
    grid = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    if all(_fault(kernel, values) for values in grid):
        raise InputError(
            f"no point of the range gives a kernel; at the first, {_fault(kernel, grid[0])}"
        )
    found: dict[int, SweepPoint] = {}
    answer = partial(_at, kernel, letters, start)
    with closing(on_all_cores(answer, grid, jobs, items_per_job=_POINTS_PER_JOB)) as answers:
        for index, point in answers:
            found[index] = point
            if progress:
                progress(len(found), len(grid))
    return Sweep(kernel, letters, start, axes, tuple(found[i] for i in range(len(grid))))
