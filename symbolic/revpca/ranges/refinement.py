"""Decide as much of a box as a budget of work allows, by cutting what fails into smaller boxes.

The boxes are taken in rounds, the largest first. In each round the methods that need no search come
first. Then the remaining boxes are probed at a few points, and a coupling is sought on those whose
probes all succeed. Probes and couplings run on all cores. Work is counted in entries of linear
programmes, and the rounds do not depend on the number of cores, so neither does the answer.
"""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from math import prod
from typing import TypeVar

from revpca.certified.budgets import Progress
from revpca.processes import on_all_cores
from revpca.ranges.boxes import (
    Finding,
    Point,
    as_box,
    centre,
    corners,
    cut_at,
    free_axes,
    halves,
    hull,
    largest_parts,
    parts_other_than,
)
from revpca.ranges.check_ranges import Box, is_within
from revpca.ranges.couplings import Attempt, Limits, is_small_enough, probe, prove
from revpca.ranges.family import Family
from revpca.ranges.methods import (
    CRITERIA,
    Theorem,
    by_criterion,
    by_survival,
    outside,
    valid_parts,
)
from revpca.ranges.signs import sign_on

Item = TypeVar("Item")
Result = TypeVar("Result")

_COARSE = Fraction(1, 6)  # A box this wide is split even if all its probes fail.
_BESIDE_AN_OPEN_END = Fraction(1, 500)  # Where the probe for an open end lies.
_TRIES_FOR_AN_OPEN_SIDE = 3  # Each split along the side doubles the boxes that would fail again.
# What exact arithmetic costs, in entries of a programme.
_WORK_OF_A_BOX, _WORK_OF_A_COMPARISON = 600, 12
_WORK_FOR_A_WORKER = 400_000  # Less is done before another process would have started.


@dataclass(frozen=True)
class Effort:
    """How far to go. Widths are parts of the whole range of a parameter."""

    work: int  # For couplings.
    exact_work: int  # For the methods that need no search.
    limits: Limits
    round_size: int  # The most boxes in one round, by which the budget may be overrun.
    coupling_width: Fraction  # A box is not split below this width for the sake of a coupling,
    least_width: Fraction  # nor below this one for any other method.


# By the number of parameters. A million entries of a programme take about five seconds.
EFFORTS = {
    1: Effort(
        work=3_000_000,
        exact_work=1_500_000,
        limits=Limits(windows=3_300, entries=900_000),
        round_size=4,
        coupling_width=Fraction(1, 150),
        least_width=Fraction(1, 1500),
    ),
    2: Effort(
        work=16_000_000,
        exact_work=8_000_000,
        limits=Limits(windows=800, entries=500_000),
        round_size=64,
        coupling_width=Fraction(1, 60),
        least_width=Fraction(1, 150),
    ),
}
# For each segment or point that is left over.
SMALL_EFFORT = Effort(
    work=300_000,
    exact_work=150_000,
    limits=Limits(windows=800, entries=250_000),
    round_size=4,
    coupling_width=Fraction(1, 30),
    least_width=Fraction(1, 150),
)


@dataclass
class Refinement:
    """The search on one `box`. With `only`, no other method is tried."""

    family: Family
    box: Box
    theorem: Theorem | None
    effort: Effort
    only: str | None = None
    jobs: int | None = None
    progress: Progress = None

    _findings: list[Finding] = field(default_factory=list)
    _probes: dict[Point, int | None] = field(default_factory=dict)
    _is_decided_at: dict[Point, bool] = field(default_factory=dict)
    _failed_with_an_open_side: list[Box] = field(default_factory=list)
    _coupling_work: int = 0
    _exact_work: int = 0
    _work_of_a_probe: int = 0
    _whole: Box = ()

    def run(self) -> list[Finding]:
        """Findings that cover the box. Those of "unknown" fill what is left."""
        waiting = self._first_boxes()
        while waiting:
            waiting.sort(key=lambda box: (-self._size(box), box))
            taken = waiting[: self.effort.round_size]
            taken = [box for box in taken if 2 * self._size(box) >= self._size(taken[0])]
            waiting = waiting[len(taken) :] + self._round(taken)
        return self._findings

    def _first_boxes(self) -> list[Box]:
        """Cut where entries vanish or cross. No box across such a value could be proved."""
        family, axes = self.family, range(len(self.box))
        boxes = []
        for box in cut_at(self.box, [family.roots(self.box, axis) for axis in axes]):
            if finding := outside(family, box):
                self._findings.append(finding)
            else:
                boxes.append(box)
        self._whole = hull(boxes)
        if self.theorem is not None:
            return boxes
        crossings = [family.crossings(self._whole, axis) for axis in axes] if boxes else []
        return [part for box in boxes for part in cut_at(box, crossings)]

    def _widths(self, box: Box) -> dict[int, Fraction]:
        whole = self._whole
        return {x: (box[x][1] - box[x][0]) / (whole[x][1] - whole[x][0]) for x in free_axes(box)}

    def _size(self, box: Box) -> Fraction:
        return Fraction(prod(self._widths(box).values()))

    def _width(self, box: Box) -> Fraction:
        return max(self._widths(box).values(), default=Fraction(0))

    def _may_couple(self, box: Box) -> bool:
        # What a theorem leaves are thin boxes about the zeros of entries, where couplings fail too.
        if self.theorem is not None or self.only not in (None, "coupling"):
            return False
        if not is_small_enough(self.family):
            return False
        if self._is_a_gap(box):
            return self._coupling_work < self.effort.work + self.effort.limits.entries
        is_too_thin = 0 < self._width(box) < self.effort.coupling_width / 3
        return self._coupling_work < self.effort.work and not is_too_thin

    def _is_a_gap(self, box: Box) -> bool:
        """All its corners pass. To leave it undecided would split a theorem in two."""
        return all(self._probes.get(corner) for corner in corners(box))

    def _round(self, boxes: list[Box]) -> list[Box]:
        """Record what is decided of these boxes, and return the smaller ones to try next."""
        valid: dict[Box, set[Box]] = {}
        left = []
        for box in boxes:
            valid[box] = valid_parts(self.family, box)
            if finding := self._without_search(box, valid[box]):
                self._record(finding, valid[box])
            else:
                left.append(box)

        attempts = self._attempts([x for x in left if x in valid[x] and self._may_couple(x)])
        work = sum(self._work_of_attempt(attempt) for attempt in attempts)
        for finding in self._on_all_cores(
            partial(prove, self.family, self.effort.limits), attempts, work
        ):
            if finding is not None:
                self._record(finding, valid[finding.box])
                left.remove(finding.box)
        self._failed_with_an_open_side += [
            x.box for x in attempts if len(x.excused) > 1 and x.box in left
        ]

        smaller: list[Box] = []
        for box in left:
            if self._is_worth_splitting(box, is_valid=box in valid[box]):
                widths = self._widths(box)
                smaller += halves(box, max(widths, key=lambda axis: widths[axis]))
            else:
                self._findings.append(Finding(box, "unknown"))
        return smaller

    def _record(self, finding: Finding, valid: set[Box]) -> None:
        if finding.verdict != "outside":  # A strict assumption leaves out the side where it ends.
            left_out = largest_parts([*finding.left_out, *parts_other_than(finding.box, valid)])
            finding = replace(finding, left_out=left_out)
        self._findings.append(finding)

    def _without_search(self, box: Box, valid: set[Box]) -> Finding | None:
        family = self.family
        self._exact_work += _WORK_OF_A_BOX + _WORK_OF_A_COMPARISON * family.comparisons
        if box not in valid:
            return outside(family, box)
        if self.theorem is not None and (finding := self.theorem.on(family, box, valid)):
            return finding
        if (kernel := family.on(box)) is None:
            return None
        if self.only in (None, "liggett") and (finding := by_survival(family, kernel)):
            return finding
        for method in CRITERIA:
            finding = by_criterion(family, kernel, method) if self.only in (None, method) else None
            if finding is not None and not self._is_ragged(finding):
                return finding
        return None

    def _is_ragged(self, finding: Finding) -> bool:
        """A small rectangle that leaves out a part only because a criterion's sum reaches 1 there.

        It would add little area, and would dot the answer with exceptions that mean nothing.
        """
        box = finding.box
        if self.only is not None or len(free_axes(box)) < 2 or self._width(box) > _COARSE:
            return False
        return not all(
            self._has_new_zero(box, x) for part in finding.left_out for x in corners(part)
        )

    def _attempts(self, boxes: list[Box]) -> list[Attempt]:
        """Probe the corners. One that fails may be an open end, if a point beside it passes."""
        # A small box is probed only beside a point that passed, which the first probes may reveal.
        for _ in range(2):
            hopeful = [x for x in boxes if self._is_hopeful(x)]
            self._probe([corner for box in hopeful for corner in corners(box)])
        plans = []
        for box in hopeful:
            failing = tuple(x for x in corners(box) if self._probes[x] is None)
            passing = [x for x in corners(box) if x not in failing]
            tries = sum(is_within(box, larger) for larger in self._failed_with_an_open_side)
            if len(failing) > 1 and tries >= _TRIES_FOR_AN_OPEN_SIDE:
                continue
            if passing and all(self._has_new_zero(box, corner) for corner in failing):
                plans.append((box, failing, passing + [self._beside(x, box) for x in failing]))
        self._probe([point for _, _, points in plans for point in points])
        attempts = []
        for box, failing, points in plans:
            if all(cells := [self._probes[x] or 0 for x in points]):
                may_split = self._width(box) > self.effort.coupling_width
                attempts.append(
                    Attempt(box, max(cells), failing, may_split and len(set(cells)) > 1)
                )
        return attempts

    def _has_passing_probe(self, box: Box) -> bool:
        return any(self._probes.get(corner) for corner in corners(box))

    def _is_hopeful(self, box: Box) -> bool:
        return not 0 < 2 * self._width(box) <= _COARSE or self._has_passing_probe(box)

    def _has_new_zero(self, box: Box, corner: Point) -> bool:
        """Whether an entry vanishes at the corner, as it does where the noise of a rule ends."""
        signs = (sign_on(x, self.family.symbols, box) for x in self.family.distinct_entries)
        return self.family.polynomials is not None and any(
            found and found.sign and as_box(corner) not in found.strict for found in signs
        )

    def _beside(self, corner: Point, box: Box) -> Point:
        steps = ((high - low) * _BESIDE_AN_OPEN_END for low, high in self._whole)
        return tuple(
            min(x + step, high) if x == low else max(x - step, low)
            for x, step, (low, high) in zip(corner, steps, box, strict=True)
        )

    def _probe(self, points: list[Point]) -> None:
        new = [x for x in dict.fromkeys(points) if x not in self._probes]
        before, work = self._coupling_work, self._work_of_a_probe * len(new)
        found = self._on_all_cores(partial(probe, self.family, self.effort.limits), new, work)
        self._probes.update(zip(new, found, strict=True))
        if new:
            self._work_of_a_probe = (self._coupling_work - before) // len(new)

    def _work_of_attempt(self, attempt: Attempt) -> int:
        """A rough guess, which decides only whether other processes are started."""
        return int(40 * (1.75 * len(self.family.alphabet)) ** attempt.cells)

    def _on_all_cores(
        self, task: Callable[[Item], tuple[Result, int]], items: Sequence[Item], work: int
    ) -> list[Result]:
        """The results in the order of the items. Each task also returns the work that it did."""
        jobs, results = self.jobs if work > _WORK_FOR_A_WORKER else 1, {}
        with closing(on_all_cores(task, items, jobs)) as finished:
            for index, (result, done) in finished:
                results[index] = result
                self._coupling_work += done
                if self.progress:
                    self.progress(min(self._coupling_work, self.effort.work), self.effort.work)
        return [results[index] for index in range(len(items))]

    def _is_worth_splitting(self, box: Box, is_valid: bool) -> bool:
        """Whether some method has a chance on a part of the box."""
        width = self._width(box)
        if width <= self.effort.least_width or self._exact_work > self.effort.exact_work:
            return False
        if not is_valid or self.theorem is not None or width > _COARSE:
            return True
        is_wide = width > self.effort.coupling_width or self._is_a_gap(box)
        if is_wide and self._has_passing_probe(box) and self._may_couple(box):
            return True
        return any(self._needs_no_search(x) for x in (*corners(box), centre(box)))

    def _needs_no_search(self, point: Point) -> bool:
        if point not in self._is_decided_at:
            spot = as_box(point)
            self._is_decided_at[point] = self._without_search(spot, {spot}) is not None
        return self._is_decided_at[point]
