"""Pictures of a sweep. Each point stands alone, since nothing is proved between points."""

from collections.abc import Sequence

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


def _with_verdict(sweep: Sweep, verdict: str) -> list[SweepPoint]:
    return [x for x in sweep.points if x.ergodic is not None and x.ergodic.verdict == verdict]


def _coordinates(sweep: Sweep, points: Sequence[SweepPoint]) -> list[list[float]]:
    return [[float(x.values[name]) for x in points] for name in sweep.axes]


def _ends(points: Sequence[SweepPoint], side: int) -> list[float]:
    """The exact value stands for both bounds, where it is known."""
    return [float(x.bounds[side] if x.value is None else x.value) for x in points if x.bounds]


def _frame(axes: Axes, sweep: Sweep) -> None:
    """The whole range is shown, so that points outside the region stay blank."""
    sides = zip((axes.xaxis, axes.yaxis), ("xlim", "ylim"), sweep.axes.items(), strict=False)
    for axis, limits, (name, values) in sides:
        low, high = float(values[0]), float(values[-1])
        margin = (high - low) * min(0.7 / (len(values) - 1), 0.1)
        axes.set(**{limits: (low - margin, high + margin)})
        axis.set_label_text(excerpt(name), parse_math=False)


def _legend(figure: Figure, sweep: Sweep, note: str) -> None:
    handles = [
        Line2D([], [], color=colour, marker=marker, linestyle="", label=label)
        for verdict, (label, colour, marker) in _STYLES.items()
        if _with_verdict(sweep, verdict)
    ]
    figure.legend(
        handles=handles, loc="outside lower center", ncols=3, frameon=False, title=note
    ).get_title().set_fontsize("small")


def _band(sweep: Sweep, probability: str) -> Figure:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    size = min(4.5, max(1, 200 / len(sweep.points)))
    for verdict, (_, colour, marker) in _STYLES.items():
        points = _with_verdict(sweep, verdict)
        (x,), low, high = _coordinates(sweep, points), _ends(points, 0), _ends(points, 1)
        axes.vlines(x, low, high, color=colour, alpha=0.4, linewidth=size)
        axes.plot(x + x, low + high, marker, color=colour, markersize=size)
    _frame(axes, sweep)
    axes.set_ylabel(probability, parse_math=False)
    note = "A bar holds the value under every shift-invariant stationary law, at that point only."
    _legend(figure, sweep, note)
    return figure


def _maps(sweep: Sweep, probability: str) -> Figure:
    figure = Figure(figsize=(11, 4.3), layout="constrained")
    panels = figure.subplots(1, 3, sharey=True)
    area = min(12, 150 / len(next(iter(sweep.axes.values())))) ** 2
    for verdict, (_, colour, marker) in _STYLES.items():
        x, y = _coordinates(sweep, _with_verdict(sweep, verdict))
        panels[0].scatter(x, y, area, color=colour, marker=marker, linewidths=0)
    panels[0].set_title("Ergodicity")
    inside = [point for point in sweep.points if point.bounds]
    x, y = _coordinates(sweep, inside)
    shades = {"vmin": min(_ends(inside, 0)), "vmax": max(_ends(inside, 1)), "linewidths": 0}
    for side, text in enumerate(("is at least", "is at most")):
        drawn = panels[1 + side].scatter(x, y, area, _ends(inside, side), **shades)
        panels[1 + side].set_title(f"{probability} {text}", parse_math=False)
    figure.colorbar(drawn, ax=panels[2])
    for axes in panels:
        _frame(axes, sweep)
        axes.label_outer()
    note = "The bounds hold for every shift-invariant stationary law, at the marked points only."
    _legend(figure, sweep, note)
    return figure


@own_style
def sweep_picture(sweep: Sweep, title: str, kind: str = "png") -> bytes:
    probability = excerpt(event(sweep.word, sweep.start))
    figure = _band(sweep, probability) if len(sweep.axes) == 1 else _maps(sweep, probability)
    figure.suptitle(excerpt(title, 80), parse_math=False)
    return encode(figure, kind)
