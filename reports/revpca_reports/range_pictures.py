"""Proved phase diagrams: where in a range of one or two parameters a PCA is ergodic.

A filled region includes its border, unless the border is marked as left out.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from sympy import Expr, ceiling, floor

from revpca.errors import excerpt
from revpca.notation.printing import format_expression
from revpca.ranges.results import Interval, Piece, PieceVerdict, RangeErgodicity
from revpca_reports.pictures import (
    BLUE,
    Axes,
    Figure,
    Line2D,
    Outline,
    Patch,
    PathPatch,
    encode,
    own_style,
)

# Dark, middle, light and white: the colours differ in grey too. "outside" is also hatched.
COLOURS: dict[PieceVerdict, str] = {
    "yes": BLUE,
    "no": "#ee9633",
    "unknown": "#e4e4e4",
    "outside": "#ffffff",
}
_LABELS: dict[PieceVerdict, str] = {
    "yes": "proved ergodic",
    "no": "proved not ergodic",
    "unknown": "undecided",
    "outside": "not a PCA",
}
_DECIDED = ("yes", "no")
_INK, _HATCH_INK, _HATCH = "#222222", "#999999", "////"
_DOTS_PER_INCH = 200
_MAX_DECIMAL_PLACES = 6
_ROOM_FOR_A_LABEL = 0.24  # As a share of the axis.

_Box = tuple[tuple[Expr, Expr], ...]  # The ends of each parameter, in the order of the axes.


def _number(value: Expr) -> str:
    """A rational, exactly: as a decimal if it is a short one."""
    if 10**_MAX_DECIMAL_PLACES % value.q == 0 and abs(value) < 10**_MAX_DECIMAL_PLACES:
        return f"{float(value):.{_MAX_DECIMAL_PLACES}f}".rstrip("0").rstrip(".")
    return excerpt(format_expression(value), 20)


def _dot(colour: str) -> dict[str, Any]:
    """The style of a single point. White stands for one that is left out."""
    return {
        "marker": "o",
        "markersize": 7,
        "markerfacecolor": colour,
        "markeredgecolor": _INK,
        "markeredgewidth": 0.9,
        "linestyle": "",
    }


# One parameter


def _inequality(interval: Interval, name: str) -> str:
    if interval.low == interval.high:
        return f"{name} = {_number(interval.low)}"
    left, right = ("≤" if x else "<" for x in (interval.includes_low, interval.includes_high))
    return f"{_number(interval.low)} {left} {name} {right} {_number(interval.high)}"


def _draw_interval(axes: Axes, interval: Interval, row: int) -> None:
    """A bar with a dot at each end, which is hollow if the interval leaves that end out."""
    low, high = float(interval.low), float(interval.high)
    hatch = _HATCH if interval.verdict == "outside" else None
    colour = COLOURS[interval.verdict]
    if low < high:
        axes.barh(row, high - low, 0.3, low, color=colour, edgecolor=_INK, lw=0.5, hatch=hatch)
    for end, included in ((low, interval.includes_low), (high, interval.includes_high)):
        axes.add_line(Line2D([end], [row], **_dot(_INK if included else "white")))


def _label_row(axes: Axes, intervals: Sequence[Interval], row: int, name: str) -> None:
    """Write the intervals above their bars, the longest first, as far as there is room."""
    start, end = axes.get_xlim()
    taken: list[float] = []
    for interval in sorted(intervals, key=lambda x: x.low - x.high):
        middle = (float(interval.low + interval.high) / 2 - start) / (end - start)
        text = _inequality(interval, name)
        half = _ROOM_FOR_A_LABEL / (2 if interval.low < interval.high else 5)
        place = min(max(middle, half), 1 - half)
        if all(abs(place - other) >= _ROOM_FOR_A_LABEL for other in taken):
            taken.append(place)
            x = start + place * (end - start)
            axes.text(x, row - 0.22, text, ha="center", va="bottom", size=9, parse_math=False)


def _one_parameter(found: RangeErgodicity) -> Figure:
    """A row of bars for each verdict, so that two intervals that meet both show their ends."""
    ((name, (low, high)),) = found.ranges.items()
    intervals = found.intervals()
    verdicts = [verdict for verdict in COLOURS if any(x.verdict == verdict for x in intervals)]
    figure = Figure(figsize=(7, 1.35 + 0.55 * len(verdicts)), layout="constrained")
    axes = figure.subplots()
    margin = float(high - low) / 40
    axes.set(xlim=(float(low) - margin, float(high) + margin), ylim=(len(verdicts) - 0.55, -0.7))
    for row, verdict in enumerate(verdicts):
        own = [interval for interval in intervals if interval.verdict == verdict]
        for interval in own:
            _draw_interval(axes, interval, row)
        _label_row(axes, own, row, excerpt(name, 12))
    axes.set_yticks(range(len(verdicts)), [_LABELS[verdict] for verdict in verdicts])
    axes.tick_params(axis="y", length=0)
    axes.spines[["left", "right", "top"]].set_visible(False)
    axes.set_xlabel(excerpt(name), style="italic", size=12, parse_math=False)
    ends = [
        Line2D([], [], label=label, **_dot(colour))
        for label, colour in (("end included", _INK), ("end left out", "white"))
    ]
    figure.legend(handles=ends, loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    return figure


# Two parameters


@dataclass(frozen=True)
class Mark:
    """A segment or a point whose verdict the filled regions do not show.

    Its verdict is "unknown" if a proved piece touches it but leaves it out.
    """

    box: _Box
    verdict: PieceVerdict

    @property
    def is_point(self) -> bool:
        return all(low == high for low, high in self.box)


def _has_area(piece: Piece) -> bool:
    return all(low < high for low, high in piece.ranges.values())


def _meet(one: _Box, other: _Box) -> bool:
    return all(a <= d and c <= b for (a, b), (c, d) in zip(one, other, strict=True))


class _Pieces:
    """The pieces of a result, which may be thousands, with a quick search by place."""

    def __init__(self, found: RangeErgodicity) -> None:
        self.names, self.all = [*found.ranges], [*found.pieces, *found.ends]
        self._floats = np.array([self.box(piece) for piece in self.all], float)

    def box(self, piece: Piece) -> _Box:
        return tuple(piece.ranges[name] for name in self.names)

    def touching(self, box: _Box) -> list[Piece]:
        """The pieces whose closed box meets this one."""
        lows, highs = np.array(box, float).T
        # Rounding keeps weak inequalities, so this misses no piece.
        near = ((self._floats[..., 0] <= highs) & (lows <= self._floats[..., 1])).all(axis=1)
        return [self.all[i] for i in np.flatnonzero(near) if _meet(self.box(self.all[i]), box)]

    def thin_parts(self) -> Iterator[_Box]:
        """The proved segments and points, and all that proved pieces leave out."""
        for piece in self.all:
            if piece.verdict in _DECIDED:
                if not _has_area(piece):
                    yield self.box(piece)
                for fixed in piece.excepted:
                    yield tuple(
                        (fixed[name], fixed[name]) if name in fixed else piece.ranges[name]
                        for name in self.names
                    )

    def cut(self, box: _Box) -> Iterator[_Box]:
        """A segment in parts, cut wherever another piece begins or ends. A point stays whole."""
        along = next((axis for axis, (low, high) in enumerate(box) if low < high), None)
        if along is None:
            yield box
            return
        low, high = box[along]
        ends = {end for piece in self.touching(box) for end in self.box(piece)[along]}
        for part in pairwise(sorted(end for end in ends if low <= end <= high)):
            yield (part, box[1]) if along == 0 else (box[0], part)

    def mark(self, box: _Box) -> tuple[Mark, bool]:
        """The mark of a point or a part of a segment, and whether it says more than the fill."""
        middle = [(low + high) / 2 for low, high in box]
        touching = self.touching(tuple((x, x) for x in middle))
        values = dict(zip(self.names, middle, strict=True))
        proved = [x.verdict for x in touching if x.verdict in _DECIDED and x.covers(values)]
        if not proved:
            return Mark(box, "unknown"), True
        is_filled = any(_has_area(x) and x.verdict == proved[0] for x in touching)
        return Mark(box, proved[0]), not is_filled


def _joined(segments: list[Mark]) -> list[Mark]:
    """Join the segments that continue one another, so that dashes run on evenly."""
    joined: list[Mark] = []
    for along, across in ((0, 1), (1, 0)):
        parallel = [x for x in segments if x.box[along][0] < x.box[along][1]]
        run: list[Mark] = []
        for mark in sorted(parallel, key=lambda x: (x.box[across], x.box[along])):
            box, last = [*mark.box], run[-1] if run else None
            if (
                last is not None
                and (last.verdict, last.box[across]) == (mark.verdict, box[across])
                and last.box[along][1] == box[along][0]
            ):
                box[along] = (run.pop().box[along][0], box[along][1])
            run.append(Mark(tuple(box), mark.verdict))
        joined += run
    return joined


def marks(found: RangeErgodicity) -> list[Mark]:
    """The segments, then the points, to draw over the filled regions of two parameters."""
    pieces = _Pieces(found)
    parts = dict.fromkeys(part for box in pieces.thin_parts() for part in pieces.cut(box))
    is_needed = dict(map(pieces.mark, parts))
    needed = [mark for mark in is_needed if is_needed[mark]]
    needed_segments = [mark for mark in needed if not mark.is_point]

    def meets(mark: Mark, others: list[Mark]) -> bool:
        return any(x.verdict == mark.verdict and _meet(x.box, mark.box) for x in others)

    # A line is drawn whole, even where a part of it runs along a region of its own colour.
    lines = _joined([mark for mark in is_needed if not mark.is_point])
    segments = [line for line in lines if meets(line, needed_segments)]
    points = [mark for mark in needed if mark.is_point and not meets(mark, segments)]
    return segments + points


def _fill(axes: Axes, found: RangeErgodicity, verdict: PieceVerdict) -> None:
    """All the boxes of a verdict make one shape, so that no seams show between them."""
    rectangles = []
    for piece in found.pieces:
        if piece.verdict == verdict and _has_area(piece):
            (left, right), (bottom, top) = (map(float, piece.ranges[x]) for x in found.ranges)
            rectangles.append([(left, bottom), (right, bottom), (right, top), (left, top)])
    if rectangles:
        shape = Outline.make_compound_path_from_polys(np.array(rectangles))
        hatch = _HATCH if verdict == "outside" else None
        patch = PathPatch(shape, facecolor=COLOURS[verdict], linewidth=0, snap=False)
        axes.add_patch(patch).set(hatch=hatch, edgecolor=_HATCH_INK)


def _mark_lines(mark: Mark, x: Sequence[float], y: Sequence[float]) -> tuple[Line2D, ...]:
    """The lines that draw a mark at these coordinates, from the bottom layer to the top."""
    is_left_out = mark.verdict == "unknown"
    if mark.is_point:
        return (Line2D(x, y, **_dot("white" if is_left_out else COLOURS[mark.verdict])),)
    if is_left_out:
        return (
            Line2D(x, y, color="white", linewidth=3.2, solid_capstyle="butt"),
            Line2D(x, y, color=_INK, linewidth=1.4, dashes=(3, 2.2)),
        )
    return (Line2D(x, y, color=COLOURS[mark.verdict], linewidth=2.2, solid_capstyle="butt"),)


def _mark_label(mark: Mark) -> str:
    shape = "point" if mark.is_point else "line"
    return f"{shape} left out" if mark.verdict == "unknown" else f"{shape} {_LABELS[mark.verdict]}"


def _share(found: RangeErgodicity, verdict: PieceVerdict) -> str:
    """A share of the area, rounded so that no more seems proved than is."""
    tenths = (ceiling if verdict == "unknown" else floor)(found.shares[verdict] * 1000)
    return f"{int(tenths) / 10:g}%" if tenths else "under 0.1%"


def _two_parameters(found: RangeErgodicity) -> Figure:
    figure = Figure(figsize=(5.6, 6), layout="constrained")
    axes = figure.subplots()
    legend: dict[str, Patch | tuple[Line2D, ...]] = {}
    for verdict, colour in COLOURS.items():
        _fill(axes, found, verdict)
        if found.shares[verdict] > 0:
            hatch = _HATCH if verdict == "outside" else None
            label = f"{_LABELS[verdict]} ({_share(found, verdict)})"
            legend[label] = Patch(facecolor=colour, edgecolor=_HATCH_INK, lw=0.6, hatch=hatch)
    for mark in marks(found):
        x, y = ([*map(float, ends)] for ends in mark.box)
        for line in _mark_lines(mark, x, y):
            line.set(clip_on=False, zorder=4 if mark.is_point else 3)
            axes.add_line(line)
        legend[_mark_label(mark)] = _mark_lines(mark, [], [])

    (x_name, x_ends), (y_name, y_ends) = found.ranges.items()
    axes.set(xlim=[*map(float, x_ends)], ylim=[*map(float, y_ends)], box_aspect=1)
    axes.set_xlabel(excerpt(x_name), style="italic", size=13, parse_math=False)
    y_label = axes.set_ylabel(excerpt(y_name), style="italic", size=13, parse_math=False)
    if len(y_name) <= 2:  # A short name reads better upright.
        y_label.set(rotation=0, horizontalalignment="right", verticalalignment="center")
    axes.minorticks_on()
    # Most marks lie on the border of the box, where a frame would hide them.
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_position(("outward", 7))
    axes.legend(
        legend.values(),
        legend.keys(),
        loc="upper center",
        bbox_to_anchor=(0.5, -0.14),
        ncols=2,
        frameon=False,
    )
    return figure


@own_style
def range_picture(found: RangeErgodicity, title: str, kind: str = "png") -> bytes:
    """The picture of what `ergodic_over` proved, as the bytes of a file: "png" or "svg"."""
    figure = _one_parameter(found) if len(found.ranges) == 1 else _two_parameters(found)
    figure.axes[0].set_title(excerpt(title, 60), pad=10, parse_math=False)
    return encode(figure, kind, _DOTS_PER_INCH)
