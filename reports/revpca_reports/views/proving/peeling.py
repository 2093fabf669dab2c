"""A picture of a proof of independence: the order in which the ancestors were summed out."""

from collections.abc import Mapping, Sequence
from math import ceil

from revpca_proofs.examiner.windows import Cell
from revpca_reports.document import Block, Graph, Lines, paragraph

_COLUMNS, _ROWS = 32, 28
_PITCH = 5  # Millimetres between columns, and between lines.


def peeling_picture(order: Mapping[Cell, int], kept: Sequence[Cell], drawn: bool) -> list[Block]:
    """Draw the `kept` cells as stars, and each other cell as its number in `order`.

    With `drawn` the picture is a graph, for LaTeX and HTML; otherwise it is made of text.
    """
    xs, ts = ([cell[i] for cell in (*order, *kept)] for i in (0, 1))
    left, low = min(xs), min(ts)
    # An odd stride keeps the cells that are shown on a chequerboard.
    stride = ceil(max((max(xs) - left + 1) / _COLUMNS, (max(ts) - low + 1) / _ROWS)) | 1
    labels = {
        ((x - left) // stride, (t - low) // stride): str(number)
        for (x, t), number in order.items()
        if (x - left) % stride == (t - low) % stride == 0
    }
    labels |= {(round((x - left) / stride), round((t - low) / stride)): "*" for x, t in kept}
    columns, rows = (1 + max(place[i] for place in labels) for i in (0, 1))
    caption = "Time runs upwards. * is a cell asked about; a number is the step that sums one out."
    caption += f" One line and one column in {stride} are shown." if stride > 1 else ""
    if drawn:
        nodes = [(x, (i + 0.5) * _PITCH, (j + 0.5) * _PITCH) for (i, j), x in labels.items()]
        return [
            Graph(
                nodes,
                _edges(labels) if stride == 1 else [],
                columns * _PITCH,
                rows * _PITCH,
                caption,
            )
        ]
    width = max(2, *map(len, labels.values()))
    lines = [
        f"t = {low + j * stride:<4}"
        + "".join(labels.get((i, j), "").rjust(width) for i in range(columns))
        for j in reversed(range(rows))
    ]
    return [paragraph(caption), Lines(lines)]


def _edges(labels: Mapping[Cell, str]) -> list[tuple[float, float, float, float]]:
    """The middle of each edge of the lattice, clear of the labels at its ends."""
    return [
        (
            (i + 0.5 + 0.35 * side) * _PITCH,
            (j + 0.85) * _PITCH,
            (i + 0.5 + 0.65 * side) * _PITCH,
            (j + 1.15) * _PITCH,
        )
        for i, j in labels
        for side in (-1, 1)
        if (i + side, j + 1) in labels
    ]
