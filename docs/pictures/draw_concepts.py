"""Draw the three pictures of docs/concepts.md into this folder. `make pictures` runs it."""

from itertools import pairwise, product
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from revpca import D4, move

Cell = tuple[int, int]  # The position x and the time t.

BLUE, ORANGE, GREY, PALE = "#1f4ea8", "#f0a545", "#c8c8c8", "#e8eef9"
RADIUS = 0.3
FACE = {"a": (-1, 0), "b": (0, -1), "c": (1, 0), "d": (0, 1)}
SYMMETRIES = {
    "id": "no change",
    "r": "quarter turn",
    "r2": "half turn",
    "r3": "quarter turn back",
    "h": "time reversal",
    "v": "left-right mirror",
    "rv": "diagonal mirror",
    "r3v": "diagonal mirror",
}


def frame(axes: Axes, title: str, reach: float, bottom: float, top: float) -> None:
    axes.set(xlim=(-reach, reach), ylim=(bottom, top), aspect="equal")
    axes.set_title(title, fontsize=12)
    axes.axis("off")


def draw_lines(axes: Axes, reach: int, names: dict[int, str], staggered: bool = True) -> None:
    """Draw a line of cells at each time that has a name."""
    for t, name in names.items():
        axes.plot([-reach - 0.4, reach + 0.4], [t, t], color=GREY, linewidth=0.6, zorder=0)
        axes.text(-reach - 0.6, t, name, ha="right", va="center", fontsize=11)
    for x, t in product(range(-reach, reach + 1), names):
        if (x + t) % 2 == 0 or not staggered:
            axes.add_patch(Circle((x, t), 0.1, color=GREY))


def draw_cell(axes: Axes, cell: Cell, letter: str, is_new: bool = False) -> None:
    axes.add_patch(Circle(cell, RADIUS, color=ORANGE if is_new else BLUE, zorder=3))
    ink = "black" if is_new else "white"
    axes.text(*cell, letter, ha="center", va="center", color=ink, fontsize=13, zorder=4)


def draw_arrow(axes: Axes, start: Cell, end: Cell) -> None:
    style = {"arrowstyle": "-|>", "color": "#333333", "shrinkA": 16, "shrinkB": 16}
    axes.annotate("", xy=end, xytext=start, arrowprops=style)


def draw_update(axes: Axes, parents: dict[str, Cell], new: str, cell: Cell) -> None:
    for letter, parent in parents.items():
        draw_cell(axes, parent, letter)
        draw_arrow(axes, parent, cell)
    draw_cell(axes, cell, new, is_new=True)


def lattice() -> Figure:
    figure = Figure(figsize=(10, 2.7), layout="constrained")
    panels = {
        "Memory two: T(a,b,c;d)": {"a": (-1, 1), "b": (0, 0), "c": (1, 1)},
        "Memory one: b is ignored": {"a": (-1, 1), "c": (1, 1)},
        "A rule: T(l,x,r;d)": {"l": (-1, 1), "x": (0, 1), "r": (1, 1)},
    }
    for axes, (title, parents) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        frame(axes, title, 2.6, -0.5, 2.5)
        names = ["t − 1", "t", "t + 1"] if "b" in parents else ["", "", ""]
        draw_lines(axes, 2, dict(enumerate(names)), staggered="x" not in parents)
        if "b" in parents:
            axes.add_patch(Polygon([*parents.values(), (0, 2)], color=PALE, zorder=0))
        draw_update(axes, parents, "d", (0, 2))
    return figure


def zigzag() -> Figure:
    figure = Figure(figsize=(8, 1.6), layout="constrained")
    axes = figure.subplots()
    frame(axes, "", 4.6, -0.45, 1.45)
    draw_lines(axes, 4, {0: "earlier line", 1: "later line"})
    cells = [(x, x % 2) for x in range(-2, 3)]
    for cell, letter in zip(cells, "01101", strict=True):
        draw_cell(axes, cell, letter)
    for (x, t), following in pairwise(cells):
        draw_arrow(axes, (x, t), following)
        matrix, height = ("B", 0.36) if t else ("F", 0.64)
        axes.text(x + 0.33, height, matrix, ha="center", va="center", fontsize=12)
    return figure


def symmetries() -> Figure:
    """Each panel is the face after a symmetry. The reverse draws the cell that ends on top."""
    figure = Figure(figsize=(9.5, 5.4), layout="constrained")
    for axes, g in zip(figure.subplots(2, 4).flat, D4, strict=True):
        letters = {move(g, cell): letter for letter, cell in FACE.items()}
        west, south, east, north = (letters[cell] for cell in FACE.values())
        frame(axes, f"{g}: {SYMMETRIES[g]}", 1.6, -2.1, 1.4)
        axes.add_patch(Polygon(list(FACE.values()), color=PALE, zorder=0))
        parents = {west: FACE["a"], south: FACE["b"], east: FACE["c"]}
        draw_update(axes, parents, north, FACE["d"])
        entry = rf"$T_\mathrm{{{g}}}$({west},{south},{east};{north})"
        axes.text(0, -1.75, entry, ha="center", fontsize=12)
    return figure


if __name__ == "__main__":
    for draw in (lattice, zigzag, symmetries):
        draw().savefig(Path(__file__).with_name(f"{draw.__name__}.png"), dpi=110)
