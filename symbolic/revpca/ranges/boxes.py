"""Boxes of parameter values, and what is found on them: how to cut boxes, and how to join them.

A box has a pair of ends for each parameter. The ends may be equal, so a side or a corner of a box
is a box too.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count, pairwise, product
from math import floor, prod
from typing import Any, TypeAlias

from revpca.ranges.check_ranges import Box, is_within, parts_of
from revpca.ranges.results import PieceVerdict

Point: TypeAlias = tuple[Fraction, ...]

_CUT_LEEWAY = Fraction(1, 6)  # A cut may miss the middle by this part of the width, to be short.


@dataclass(frozen=True)
class Finding:
    """A verdict on a closed box, apart from the corners and sides that are `left_out`.

    `proof` holds the keys that the certificate adds to this piece.
    """

    box: Box
    verdict: PieceVerdict
    method: str | None = None
    left_out: tuple[Box, ...] = ()
    rests_on: tuple[str, ...] = ()
    proof: dict[str, Any] = field(default_factory=dict, compare=False)

    def decides(self, point: Point) -> bool:
        spot = as_box(point)
        is_left_out = any(is_within(spot, part) for part in self.left_out)
        return self.verdict != "unknown" and is_within(spot, self.box) and not is_left_out

    def exceptions(self, names: Sequence[str]) -> list[dict[str, Fraction]]:
        """Each part that is left out, as the values that it fixes of the parameters so named."""
        return [
            {
                name: ends[0]
                for name, ends, whole in zip(names, part, self.box, strict=True)
                if ends != whole
            }
            for part in self.left_out
        ]


def as_box(point: Point) -> Box:
    return tuple((x, x) for x in point)


def free_axes(box: Box) -> list[int]:
    """The positions of the parameters that vary on the box."""
    return [axis for axis, (low, high) in enumerate(box) if low < high]


def corners(box: Box) -> list[Point]:
    return list(product(*(dict.fromkeys(ends) for ends in box)))


def centre(box: Box) -> Point:
    return tuple((low + high) / 2 for low, high in box)


def measure(box: Box) -> Fraction:
    """The length or the area, which is 0 unless every parameter varies."""
    return Fraction(prod(high - low for low, high in box))


def with_range(box: Box, axis: int, low: Fraction, high: Fraction) -> Box:
    return (*box[:axis], (low, high), *box[axis + 1 :])


def short_cut(low: Fraction, high: Fraction) -> Fraction:
    """The shortest decimal near the middle of a range."""
    middle, leeway = (low + high) / 2, (high - low) * _CUT_LEEWAY
    for places in count(-len(str(floor(high - low)))):
        # Whole steps come before half steps, so 0.7 is shorter than 0.75, and that than 0.72.
        for step in (Fraction(10) ** -places, Fraction(10) ** -places / 2):
            nearest = round(middle / step) * step
            if abs(nearest - middle) <= leeway:
                return nearest
    raise AssertionError("the steps become finer than any leeway")


def halves(box: Box, axis: int) -> list[Box]:
    low, high = box[axis]
    cut = short_cut(low, high)
    return [with_range(box, axis, low, cut), with_range(box, axis, cut, high)]


def cut_at(box: Box, cuts: Sequence[Iterable[Fraction]]) -> list[Box]:
    """The grid that these values of each parameter make of the box."""
    ranges = []
    for (low, high), values in zip(box, cuts, strict=True):
        inner = sorted({x for x in values if low < x < high})
        ranges.append(list(pairwise([low, *inner, high])))
    return list(product(*ranges))


def hull(boxes: Iterable[Box]) -> Box:
    """The smallest box that holds all of these."""
    axes = zip(*boxes, strict=True)
    return tuple((min(x[0] for x in ranges), max(x[1] for x in ranges)) for ranges in axes)


def largest_parts(parts: Iterable[Box]) -> tuple[Box, ...]:
    """These corners and sides, less each corner that lies on one of the sides."""
    listed = sorted(set(parts))
    return tuple(x for x in listed if not any(x != y and is_within(x, y) for y in listed))


def parts_other_than(box: Box, kept: Iterable[Box]) -> tuple[Box, ...]:
    return largest_parts(set(parts_of(box)) - set(kept))


def undecided_within(part: Box, findings: Sequence[Finding]) -> list[Box]:
    """The stretches of a segment inside which no finding has a verdict; or such a point itself."""
    near = [x for x in findings if _meet(x.box, part)]
    ends = [[end for x in near for end in x.box[axis]] for axis in range(len(part))]
    return [box for box in cut_at(part, ends) if not any(x.decides(centre(box)) for x in near)]


def _meet(first: Box, second: Box) -> bool:
    return all(max(a, c) <= min(b, d) for (a, b), (c, d) in zip(first, second, strict=True))


def _union(first: Finding, second: Finding, axis: int) -> Finding | None:
    """Two neighbours along an axis as one, if that can say what they leave out."""
    low, high = first.box[axis][0], second.box[axis][1]
    box = with_range(first.box, axis, low, high)
    left_out = [
        with_range(part, axis, low, high) if part[axis][0] < part[axis][1] else part
        for part in (*first.left_out, *second.left_out)
    ]
    both = replace(first, box=box, left_out=largest_parts(set(left_out) & set(parts_of(box))))
    if first.left_out or second.left_out:
        for point in map(centre, (*parts_of(first.box), *parts_of(second.box))):
            if both.decides(point) != (first.decides(point) or second.decides(point)):
                return None
    return both


def _joined_along(findings: list[Finding], axis: int) -> list[Finding]:
    def row(x: Finding) -> tuple[object, ...]:
        is_flat = x.box[axis][0] == x.box[axis][1]
        return x.verdict, x.method or "", x.box[:axis], x.box[axis + 1 :], is_flat

    result: list[Finding] = []
    for finding in sorted(findings, key=lambda x: (row(x), x.box[axis])):
        last = result[-1] if result else None
        follows = last and row(last) == row(finding) and last.box[axis][1] == finding.box[axis][0]
        if last and follows and (both := _union(last, finding, axis)):
            result[-1] = both
        else:
            result.append(finding)
    return result


def joined(findings: Iterable[Finding]) -> list[Finding]:
    """The same verdicts on fewer boxes, without their proofs. Those with an area come first."""
    result = [replace(x, proof={}) for x in findings]
    while result:
        before = len(result)
        for axis in range(len(result[0].box)):
            result = _joined_along(result, axis)
        if len(result) == before:
            break
    return in_order(result)


def in_order(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda x: (-len(free_axes(x.box)), x.box))
