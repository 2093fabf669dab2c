"""Pictures of a sweep: its verdicts, bounds and estimates against one or two parameters.

The points are drawn apart and never joined, because nothing is proved between them.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import log10

from sympy import Expr

from revpca import Sweep
from revpca.errors import excerpt
from revpca.without_law.sweeps import SweepPoint
from revpca_reports.pictures import BLUE, Axes, Figure, Line2D, encode, own_style
from revpca_reports.views.notation import event

# For each verdict: its label, colour and marker. Undecided points are neutral, and never a `no`.
_STYLES = {
    "yes": ("proved ergodic", BLUE, "o"),
    "unknown": ("undecided", "#9a9a9a", "s"),
    "no": ("proved not ergodic", "#d55e00", "X"),
}
# Estimates are black and hollow, unlike all that is proved. By whether they are still drifting:
_ESTIMATE_STYLES = {
    False: ("estimate ± 2 standard errors (not proved)", "D"),
    True: ("estimate that is still drifting (not proved)", "v"),
}
_MIN_RATIO_FOR_LOG_SCALE = 50


def _with_verdict(sweep: Sweep, verdict: str) -> list[SweepPoint]:
    return [x for x in sweep.points if x.ergodic is not None and x.ergodic.verdict == verdict]


def _estimated(sweep: Sweep, drifting: bool) -> list[SweepPoint]:
    return [x for x in sweep.points if x.estimate is not None and x.estimate.drifting == drifting]


def _coordinates(sweep: Sweep, points: Sequence[SweepPoint]) -> list[list[float]]:
    return [[float(x.values[name]) for x in points] for name in sweep.axes]


def _bound(points: Sequence[SweepPoint], upper: bool) -> list[float]:
    """The lower or the upper bound at each point. An exact value stands for both."""
    return [float(x.bounds[upper] if x.value is None else x.value) for x in points if x.bounds]


def _least_gap(places: Sequence[float]) -> float:
    """The least distance between increasing numbers, as a share of their whole span."""
    if places[0] == places[-1]:
        return 1
    return min(high - low for low, high in pairwise(places)) / (places[-1] - places[0])


def _scale(values: Sequence[Expr]) -> tuple[bool, list[float]]:
    """Whether an axis is logarithmic, and the places of its values on it, in order.

    It is logarithmic where that spreads the values out, as it does for 0.1, 0.01 and 0.001.
    """
    places = sorted(map(float, values))
    if places[0] > 0 and places[-1] >= _MIN_RATIO_FOR_LOG_SCALE * places[0]:
        logarithms = [*map(log10, places)]
        if _least_gap(logarithms) > _least_gap(places):
            return True, logarithms
    return False, places


def _frame(axes: Axes, sweep: Sweep) -> None:
    """Name and scale the axes. The whole range is shown, so points outside the region are blank."""
    for side, (name, values) in zip("xy", sweep.axes.items(), strict=False):
        is_logarithmic, places = _scale(values)
        margin = ((places[-1] - places[0]) or 1) * min(0.7 / max(len(places) - 1, 1), 0.1)
        limits = [places[0] - margin, places[-1] + margin]
        if is_logarithmic:
            axes.set(**{f"{side}scale": "log"})
            limits = [10**place for place in limits]
        axes.set(**{f"{side}lim": limits})
        axis = axes.xaxis if side == "x" else axes.yaxis
        axis.set_label_text(excerpt(name), parse_math=False)


def _hollow_marker(label: str, marker: str) -> Line2D:
    return Line2D([], [], color="black", marker=marker, fillstyle="none", linestyle="", label=label)


def _legend(figure: Figure, sweep: Sweep, note: str, others: Sequence[Line2D]) -> None:
    verdicts = [
        Line2D([], [], color=colour, marker=marker, linestyle="", label=label)
        for verdict, (label, colour, marker) in _STYLES.items()
        if _with_verdict(sweep, verdict)
    ]
    # A legend is filled by columns. Long labels get a column of their own.
    columns = 2 if others and len(sweep.axes) == 1 else 4
    legend = figure.legend(
        handles=[*verdicts, *others], loc="outside lower center", ncols=columns, frameon=False
    )
    legend.set_title(note)
    legend.get_title().set(size="small", parse_math=False, multialignment="center")


def _draw_estimates(axes: Axes, sweep: Sweep, size: float) -> list[Line2D]:
    """Draw the estimates over one parameter, and give their entries for the legend."""
    entries = []
    for drifting, (label, marker) in _ESTIMATE_STYLES.items():
        if points := _estimated(sweep, drifting):
            estimates = [x.estimate for x in points if x.estimate is not None]
            axes.errorbar(
                _coordinates(sweep, points)[0],
                [x.estimate for x in estimates],
                [2 * x.standard_error for x in estimates],
                fmt=marker,
                color="black",
                fillstyle="none",
                markersize=size + 1.5,
                markeredgewidth=0.8,
                elinewidth=0.8,
            )
            entries.append(_hollow_marker(label, marker))
    return entries


def _one_parameter(sweep: Sweep, probability: str) -> Figure:
    """A bar from the lower to the upper bound at each point, in the colour of its verdict."""
    figure = Figure(figsize=(7, 4.4), layout="constrained")
    axes = figure.subplots()
    size = min(4.5, max(1, 200 / len(sweep.points)))
    for verdict, (_, colour, marker) in _STYLES.items():
        points = _with_verdict(sweep, verdict)
        (x,), low, high = _coordinates(sweep, points), _bound(points, False), _bound(points, True)
        axes.vlines(x, low, high, color=colour, alpha=0.4, linewidth=size)
        axes.plot(x + x, low + high, marker, color=colour, markersize=size)
    estimates = _draw_estimates(axes, sweep, size)
    _frame(axes, sweep)
    if axes.dataLim.y1 == 0:  # Matplotlib would centre the axis on 0, and show negative values.
        axes.set_ylim(-0.05, 1.05)
    axes.set_ylabel(probability, parse_math=False)
    note = "A bar holds the value under every shift-invariant stationary law, at that point only."
    _legend(figure, sweep, note, estimates)
    return figure


def _two_parameters(sweep: Sweep, probability: str) -> Figure:
    """A panel of verdicts, then one in shades for each bound and for the estimates.

    A panel that would be 0 everywhere is replaced by a sentence.
    """
    inside = [point for point in sweep.points if point.bounds]
    quantities = {"Lower bound": _bound(inside, False), "Upper bound": _bound(inside, True)}
    if estimates := [x.estimate.estimate for x in inside if x.estimate is not None]:
        quantities["Estimate (not proved)"] = estimates
    shaded = {name: values for name, values in quantities.items() if any(values)}

    figure = Figure(figsize=(max(3.5 * (1 + len(shaded)) + 0.5, 6), 4.5), layout="constrained")
    first, *panels = figure.subplots(1, 1 + len(shaded), sharey=True, squeeze=False)[0]
    area = min(12, 150 / max(map(len, sweep.axes.values()))) ** 2
    for verdict, (_, colour, marker) in _STYLES.items():
        x, y = _coordinates(sweep, _with_verdict(sweep, verdict))
        first.scatter(x, y, area, color=colour, marker=marker, linewidths=0)
    first.set_title("Ergodicity")

    x, y = _coordinates(sweep, inside)
    for axes, (name, values) in zip(panels, shaded.items(), strict=True):
        least, greatest = min(map(min, shaded.values())), max(map(max, shaded.values()))
        dots = axes.scatter(x, y, area, values, vmin=least, vmax=greatest, linewidths=0)
        axes.set_title(name)
    if panels:
        figure.colorbar(dots, ax=panels[-1]).set_label(probability, parse_math=False)
    others = []
    if (drifting := _estimated(sweep, True)) and any(estimates):
        x, y = _coordinates(sweep, drifting)
        panels[-1].scatter(x, y, area / 2, marker="v", facecolors="white", edgecolors="black")
        others.append(_hollow_marker("estimate still drifting", "v"))
    for axes in (first, *panels):
        _frame(axes, sweep)
        axes.label_outer()

    notes = ["The bounds hold for every shift-invariant stationary law, at the marked points only."]
    notes += [
        f"The {name.lower()} for {probability} is 0 at every point."
        for name in quantities
        if name not in shaded
    ]
    _legend(figure, sweep, "\n".join(notes), others)
    return figure


@own_style
def sweep_picture(sweep: Sweep, title: str, kind: str = "png") -> bytes:
    """The picture of a sweep, as the bytes of a file. `kind` is "png" or "svg"."""
    draw = _one_parameter if len(sweep.axes) == 1 else _two_parameters
    figure = draw(sweep, excerpt(event(sweep.word, sweep.start)))
    figure.suptitle(excerpt(title, 80), parse_math=False)
    return encode(figure, kind)
