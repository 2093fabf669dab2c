"""A sweep as a summary, as JSON and as a table."""

from collections import Counter
from pathlib import Path

from sympy import Expr

from revpca import Sweep
from revpca.files.csv_format import csv_line, protect
from revpca.notation.printing import format_expression
from revpca.without_law.sweeps import SweepPoint
from revpca_reports.document import Document, paragraph
from revpca_reports.views.certified.bounds import value_json
from revpca_reports.views.notation import Json, decimals, event, exact
from revpca_reports.views.verdicts import verdict_json

_PLACES = 7
_MAX_EXACT_PLACES = 12


def sweep_page(found: Sweep, out: Path | None) -> Document:
    counts = Counter("outside" if x.ergodic is None else x.ergodic.verdict for x in found.points)
    names = {
        "yes": "proved ergodic",
        "no": "proved not ergodic",
        "unknown": "undecided",
        "outside": "outside the kernel's region",
    }
    told = ", ".join(f"{counts[key]} {name}" for key, name in names.items() if counts[key])
    text = (
        f"{len(found.points)} points: {told}. The bounds on {event(found.word, found.start)} "
        "hold for every shift-invariant stationary law. Nothing is proved between the points."
    )
    return Document(f"Wrote {out}.", [paragraph(text)])


def _point_json(point: SweepPoint) -> Json:
    data: Json = {"values": {name: format_expression(x) for name, x in point.values.items()}}
    if point.ergodic is None or point.bounds is None:
        return data | {"ergodic": None, "bounds": None, "outside": point.outside}
    ergodic = verdict_json(point.ergodic) | {"method": point.ergodic.method}
    return data | {"ergodic": ergodic, "bounds": exact(point.bounds), **value_json(point.value)}


def sweep_json(found: Sweep, out: Path | None) -> Json:
    return {
        "out": None if out is None else str(out),
        "over": list(found.axes),
        "word": list(found.word),
        "start": found.start,
        "points": [*map(_point_json, found.points)],
    }


def _cell(value: Expr) -> str:
    """A decimal where that is exact, since a spreadsheet takes 1/2 for a date."""
    if value.is_Rational and 10**_MAX_EXACT_PLACES % value.q == 0:
        digits = decimals(abs(value), abs(value), _MAX_EXACT_PLACES)[0]
        return ("-" if value < 0 else "") + (digits.rstrip("0") if "." in digits else digits)
    text = format_expression(value)
    return f"({text})" if text.startswith("-") else text


def sweep_table(found: Sweep) -> str:
    """The parameters exactly, and the bounds as decimals, rounded outwards."""
    rows = [[*map(protect, found.axes), "ergodic", "method", "lower", "upper"]]
    for point in found.points:
        answers = [""] * 4
        if point.ergodic is not None and point.bounds is not None:
            ends = decimals(*point.bounds, _PLACES)
            answers = [point.ergodic.verdict, point.ergodic.method or "", *ends]
        rows.append([*map(_cell, point.values.values()), *answers])
    return "".join(f"{csv_line(row)}\n" for row in rows)
