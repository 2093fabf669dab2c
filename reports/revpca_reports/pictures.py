"""Pictures of space-time diagrams, growth patterns and flow curves, and their common style."""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revpca import InputError, Simulation
from revpca.errors import excerpt
from revpca.models import Growth, Tasep
from revpca.rules.rule import Rule

# Jupyter passes its backend on to every process, and Matplotlib does not import if that is not
# installed here. We draw with no backend, and leave the choice in force where it works.
_backend = os.environ.pop("MPLBACKEND", None)
try:
    _first_import = "matplotlib" not in sys.modules
    import matplotlib
    import matplotlib.style
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import ListedColormap, Normalize
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch, PathPatch
    from matplotlib.path import Path as Outline
    from matplotlib.ticker import MaxNLocator
finally:
    if _backend:
        os.environ["MPLBACKEND"] = _backend
if _backend and _first_import:
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _backend

# For other modules that draw, so that Matplotlib is always imported as above.
__all__ = ["Axes", "Figure", "Line2D", "Outline", "Patch", "PathPatch"]

# A seed gives one picture whatever the user's settings, and `text.usetex` would run their text.
own_style = matplotlib.style.context(["default", {"svg.hashsalt": "revpca"}])
BLUE = "#1f4fa8"
# White and blue for two letters, as in the paper; then colours that colour-blind readers can tell.
_COLOURS = ("#ffffff", BLUE, "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#222222")
_MAX_DIAMONDS = 60_000
_MAX_PIXELS = 2000
_MAX_SHARP_SQUARES = 600  # Along a side. Beyond, a square is smaller than a pixel.


def picture_format(path: str | Path) -> str:
    """The format that a file's name asks for: "png" or "svg"."""
    if (suffix := Path(path).suffix.lower()) not in (".png", ".svg"):
        raise InputError(f"{excerpt(path, 200)}: the name of a picture must end in .png or .svg")
    return suffix[1:]


def encode(figure: Figure, kind: str, dpi: int = 150) -> bytes:
    """A figure as the bytes of a file. It has no date, so the same figure gives the same bytes."""
    data = io.BytesIO()
    undated = {"Date": None, "Creator": None} if kind == "svg" else {"Software": None}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(data, format=kind, dpi=dpi, metadata=undated, bbox_inches="tight")
    return data.getvalue()


def _draw_lattice(axes: Axes, values: NDArray[Any], colours: ScalarMappable) -> None:
    """A diamond per cell, with time upwards. Cells too small to show a shape become bricks."""
    steps, width = values.shape
    if values.size <= _MAX_DIAMONDS:
        t, j = np.indices(values.shape)
        centres = np.stack([2 * j + t % 2, t], axis=-1).reshape(-1, 1, 2)
        diamonds = list(centres + np.array([(-1, 0), (0, -1), (1, 0), (0, 1)]))
        faces = colours.to_rgba(values.ravel())
        axes.add_collection(
            PolyCollection(diamonds, facecolors=faces, edgecolors=faces, linewidths=0.1)
        )
    else:
        line = np.linspace(0, steps - 1, min(steps, _MAX_PIXELS)).round().astype(int)[:, None]
        x = np.linspace(0, 2 * width - 1, min(2 * width, _MAX_PIXELS)).round().astype(int)
        bricks = colours.to_rgba(values[line, np.maximum(x - line % 2, 0) // 2], bytes=True)
        axes.imshow(bricks, origin="lower", extent=(-1, 2 * width - 1, -0.5, steps - 0.5))
    axes.set(xlim=(0, 2 * width - 1), ylim=(0, steps - 1), xlabel="x", ylabel="time t")
    axes.set_aspect("equal" if 1 / 6 < steps / (2 * width) < 6 else "auto")


def _draw_grid(axes: Axes, values: NDArray[Any], colours: ScalarMappable) -> None:
    """A square per cell, with time downwards, as the diagrams of rules are usually printed."""
    steps, width = values.shape
    lines, columns = (
        np.linspace(0, size - 1, min(size, _MAX_PIXELS)).round().astype(int)
        for size in values.shape
    )
    axes.imshow(
        colours.to_rgba(values[np.ix_(lines, columns)], bytes=True),
        extent=(-0.5, width - 0.5, steps - 0.5, -0.5),
        aspect="equal" if 1 / 6 < steps / width < 6 else "auto",
        interpolation="none" if max(steps, width) <= _MAX_SHARP_SQUARES else "antialiased",
    )
    axes.set(xlabel="x", ylabel="time t")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


@own_style
def space_time_picture(panels: Sequence[tuple[str, Simulation]], kind: str = "png") -> bytes:
    """Diagrams over one alphabet, side by side, each under its title."""
    alphabet = panels[0][1].kernel.alphabet
    n = len(alphabet)
    palette = (
        _COLOURS[:n] if n <= len(_COLOURS) else matplotlib.colormaps["turbo"](np.linspace(0, 1, n))
    )
    colours = ScalarMappable(Normalize(-0.5, n - 0.5), ListedColormap(list(palette)))
    figure = Figure(figsize=(9, 6))
    for axes, (title, simulation) in zip(
        figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True
    ):
        draw = _draw_grid if isinstance(simulation.kernel, Rule) else _draw_lattice
        draw(axes, simulation.cells, colours)
        axes.set_title(excerpt(title, 80), parse_math=False)
        axes.label_outer()
    patches = [Patch(facecolor=colour, edgecolor="#444444") for colour in palette]
    legend = axes.legend(
        patches, ["."] * n, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False
    )
    # Set afterwards: Matplotlib would hide a label that starts with _, and typeset one with $.
    for text, letter in zip(legend.get_texts(), alphabet, strict=True):
        text.set(text=letter, parse_math=False)
    return encode(figure, kind)


@own_style
def growth_picture(growth: Growth, title: str, kind: str = "png") -> bytes:
    """Left: the passage times. Right: the cells reached by some time, coloured by their root."""
    figure = Figure(figsize=(10, 6))
    left, right = figure.subplots(1, 2)
    times = ScalarMappable(Normalize(0, max(growth.times.max(), 1e-9)), "viridis")
    _draw_lattice(left, growth.times, times)
    figure.colorbar(times, cax=left.inset_axes((1.02, 0, 0.03, 1)))
    left.set(title=f"Passage times, {title}", ylabel="line")
    moment = 0.9 * growth.times[-1].min()
    trees = np.where(growth.times <= moment, growth.roots % 19, np.nan)
    _draw_lattice(right, trees, ScalarMappable(Normalize(0, 19), "tab20"))
    right.set(title=f"The cluster at time {moment:.3g}, by root", ylabel="", yticks=[])
    return encode(figure, kind)


@own_style
def flow_picture(model: Tasep, measured: Sequence[tuple[float, float]], kind: str = "png") -> bytes:
    """The flow of a TASEP against its density: the exact curve, and points from simulations."""
    figure = Figure(figsize=(6, 3.6))
    axes = figure.subplots()
    if curve := model.flow_curve():
        axes.plot(*zip(*curve, strict=True), color=BLUE, label="exact stationary law")
    axes.plot(*zip(*measured, strict=True), "o", color="#d55e00", markersize=4, label="simulation")
    axes.set(
        xlabel="density (particles per site)", ylabel="flow (jumps per site and step)", xlim=(0, 1)
    )
    axes.set_ylim(bottom=0)
    axes.legend(frameon=False)
    return encode(figure, kind)
