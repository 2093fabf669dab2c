"""The search for a coupling certificate on one box: which window, which tables, which open ends.

A programme for a whole box is costly, and one for a single point is cheap. So a few points of the
box are *probed* first. A probe gives the smallest window that works at its point, if any does.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, product

from revpca.ranges import check_ranges
from revpca.ranges.boxes import Finding, Point, as_box, corners, free_axes, largest_parts
from revpca.ranges.certificates import passing_finding
from revpca.ranges.check_ranges import Box, Index, NotProved, parts_of
from revpca.ranges.drift_matrix import CoupledBox, DriftMatrix
from revpca.ranges.family import Family, OnBox
from revpca.ranges.tables import Programme, first_coefficients

_MAX_COUPLED_ENTRIES = 70_000  # Of the kernel on pairs of letters.
_MAX_BUILT_ENTRIES = 4_000_000  # Of a whole matrix, for the sake of memory.
_WORK_OF_A_CALL = 1_500  # What even the smallest programme costs, in entries.
# Splitting a box costs a few programmes like its cheapest, so dearer ones are not worth a try.
_DEARER, _ALWAYS_AFFORDABLE = 5, 60_000


@dataclass(frozen=True)
class Limits:
    """The most windows that a programme may have, and the most entries in its matrix."""

    windows: int
    entries: int


@dataclass(frozen=True)
class Attempt:
    """A box to prove, on windows of at least so many `cells`, less its `excused` corners.

    It `is_uneven` if it may still be split, and smaller windows will do for some of it.
    """

    box: Box
    cells: int
    excused: tuple[Point, ...]
    is_uneven: bool = False


def is_small_enough(family: Family) -> bool:
    """Whether the PCA on pairs of letters can be written out."""
    return (len(family.formulas) * len(family.alphabet)) ** 2 <= _MAX_COUPLED_ENTRIES


def _coupled(family: Family, kernel: OnBox) -> CoupledBox:
    """With the copies in order if they stay so, which leaves three pairs in place of four."""
    n = len(family.alphabet)
    orders = ["ordered", "reversed"] if family.lattice.shape == "line" else ["ordered"]
    for copies in orders if n == 2 and not kernel.distance else []:
        try:
            return CoupledBox(family.lattice, kernel.degrees, kernel.controls, copies)
        except NotProved:
            continue
    return CoupledBox(family.lattice, kernel.degrees, kernel.controls, "any")


def _window_sizes(coupled: CoupledBox, least: int, limits: Limits) -> Iterator[int]:
    twins = 2 if coupled.copies == "any" else 1
    for cells in count(coupled.lattice.smallest_window(least), coupled.lattice.stride):
        if len(coupled.pairs) ** cells > limits.windows * twins:
            return
        yield cells


def _error(family: Family, kernel: OnBox, cells: int) -> float:
    """What the checker adds to the drift for the kernel's distance, if no g exceeds 1."""
    lattice = family.lattice
    return (
        float(lattice.faces(cells) * len(family.alphabet) * (kernel.distance or 0)) * lattice.stride
    )


def probe(family: Family, limits: Limits, point: Point) -> tuple[int | None, int]:
    """The fewest cells on which floats find a coupling at the point, or None; and the work done."""
    kernel, work = family.on(as_box(point)), _WORK_OF_A_CALL
    if kernel is None:
        return None, work
    coupled = _coupled(family, kernel)
    for cells in _window_sizes(coupled, 2, limits):
        matrix = DriftMatrix(coupled, cells, (0, 0))
        if matrix.size() > limits.entries:
            break
        programme = Programme(matrix, error=_error(family, kernel, cells))
        is_feasible = programme.is_feasible()
        work += programme.work + _WORK_OF_A_CALL
        if is_feasible:
            return cells, work
    return None, work


def _cost(matrix: DriftMatrix, attempt: Attempt) -> float:
    """About the number of entries in the rows that the programme will need."""
    if attempt.excused:
        return matrix.size()
    rows = len(check_ranges.indices(matrix.drift_degrees))
    return matrix.size() * len(first_coefficients(matrix)) / rows


def _candidates(coupled: CoupledBox, attempt: Attempt, limits: Limits) -> list[DriftMatrix]:
    """The windows and degrees that are worth a try, the cheapest first."""
    varies = free_axes(attempt.box)
    degrees = [(d * (0 in varies), d * (1 in varies)) for d in range(bool(attempt.excused), 3)]
    choices = product(_window_sizes(coupled, attempt.cells, limits), dict.fromkeys(degrees))
    matrices = [DriftMatrix(coupled, cells, degree) for cells, degree in choices]
    costs = sorted(((_cost(x, attempt), x) for x in matrices), key=lambda pair: pair[0])
    most = float(limits.entries)
    if costs and not attempt.excused:  # Splitting does not get rid of an open end.
        most = min(most, _DEARER * costs[0][0] + _ALWAYS_AFFORDABLE)
        if attempt.is_uneven:
            most = min(most, limits.entries / _DEARER)
    return [x for cost, x in costs if cost <= most and x.size() <= _MAX_BUILT_ENTRIES]


def _strict_coefficients(attempt: Attempt, degrees: Index) -> list[Index] | None:
    """With an open end, those at the corners that are not excused. Otherwise all."""
    if not attempt.excused:
        return None
    kept = (corner for corner in corners(attempt.box) if corner not in attempt.excused)
    return [i for x in kept for i in check_ranges.indices_on(as_box(x), attempt.box, degrees)]


def prove(family: Family, limits: Limits, attempt: Attempt) -> tuple[Finding | None, int]:
    """A coupling certificate that has passed the checker, or None; and the work done."""
    kernel, work = family.on(attempt.box), _WORK_OF_A_CALL
    if kernel is None or (attempt.excused and kernel.distance):
        return None, work
    coupled = _coupled(family, kernel)
    left_out = largest_parts(
        part for part in parts_of(attempt.box) if set(corners(part)) <= set(attempt.excused)
    )
    for matrix in _candidates(coupled, attempt, limits):
        if (error := _error(family, kernel, matrix.cells)) >= 1:
            continue
        programme = Programme(matrix, _strict_coefficients(attempt, matrix.drift_degrees), error)
        tables = programme.tables()
        work += programme.work + _WORK_OF_A_CALL + len(programme.values) // 10
        if tables is None:
            continue
        window = {
            "cells": matrix.cells,
            "copies": coupled.copies,
            "degrees": list(matrix.degrees[: len(attempt.box)]),
            "g": tables[:-1],
            "h": tables[-1],
        }
        if finding := passing_finding(family, kernel, "coupling", left_out, window):
            return finding, work
    return None, work
