"""A sweep as a summary, as JSON and as a table."""

from collections import Counter
from pathlib import Path

from sympy import Expr

from revpca import Sweep
from revpca.files.csv_format import csv_line, protect
from revpca.notation.printing import format_expression
from revpca.without_law.estimates import Estimate
from revpca.without_law.sweeps import SweepPoint
from revpca_reports.document import Block, Document, Marked, paragraph
from revpca_reports.views.certified.bounds import value_json
from revpca_reports.views.estimates import method_json, outcome_json
from revpca_reports.views.notation import Json, decimal, decimals, event, exact
from revpca_reports.views.verdicts import verdict_json

_PLACES = 7
_MAX_EXACT_PLACES = 12
_VALUE_DIGITS = 12


def _estimates(found: Sweep) -> list[Estimate]:
    return [point.estimate for point in found.points if point.estimate is not None]


def _is_absorbed_in_doubt(point: SweepPoint) -> bool:
    """Where the PCA is proved ergodic, the absorbing state is its law, and no cause for doubt."""
    if point.estimate is None or point.ergodic is None:
        return False
    return point.estimate.absorbed_runs > 0 and not point.ergodic.is_yes


def _about_estimates(found: Sweep) -> list[Block]:
    if not (estimates := _estimates(found)):
        return []
    first = estimates[0]
    blocks: list[Block] = [
        paragraph(
            "The estimates come from simulation, and are not proved. Each is the mean of "
            f"{first.runs} independent runs of {first.steps} steps on a ring of {first.width} "
            f"cells. Each run discards its first {first.burn_in} steps."
        )
    ]
    drifting = sum(x.drifting for x in estimates)
    absorbed = sum(map(_is_absorbed_in_doubt, found.points))
    for count, sentence in (
        (drifting, "the estimate is still drifting; take more --steps"),
        (absorbed, "runs fell into an absorbing state, though ergodicity is not proved"),
    ):
        if count:
            place = f" at {count} of the {len(estimates)} points, "
            blocks.append(paragraph(Marked("Warning:", "bad"), place, sentence, "."))
    return blocks


def sweep_page(found: Sweep, out: Path | None) -> Document:
    """The counts of the verdicts, and what the bounds and any estimates mean."""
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
    return Document(f"Wrote {out}.", [paragraph(text), *_about_estimates(found)])


def _point_json(point: SweepPoint) -> Json:
    data: Json = {"values": {name: format_expression(x) for name, x in point.values.items()}}
    if point.ergodic is None or point.bounds is None:
        return data | {"ergodic": None, "bounds": None, "outside": point.outside}
    ergodic = verdict_json(point.ergodic) | {"method": point.ergodic.method}
    data |= {"ergodic": ergodic, "bounds": exact(point.bounds), **value_json(point.value)}
    return data if point.estimate is None else data | outcome_json(point.estimate)


def sweep_json(found: Sweep, out: Path | None) -> Json:
    """Every point. With estimates, "simulation" says how they were made."""
    estimates = _estimates(found)
    return {
        "out": None if out is None else str(out),
        "over": list(found.axes),
        "word": list(found.word),
        "start": found.start,
        **({"simulation": method_json(estimates[0])} if estimates else {}),
        "points": [*map(_point_json, found.points)],
    }


def _is_short_decimal(value: Expr) -> bool:
    return bool(value.is_Rational and 10**_MAX_EXACT_PLACES % value.q == 0)


def _cell(value: Expr) -> str:
    """An exact value, as a decimal if possible, since a spreadsheet takes 1/2 for a date."""
    if _is_short_decimal(value):
        digits = decimals(abs(value), abs(value), _MAX_EXACT_PLACES)[0]
        return ("-" if value < 0 else "") + (digits.rstrip("0") if "." in digits else digits)
    text = format_expression(value)
    return f"({text})" if text.startswith("-") else text


def _answers(point: SweepPoint) -> dict[str, str]:
    """The cells of a point's row, by the names of their columns."""
    if point.ergodic is None or point.bounds is None:
        return {}
    lower, upper = decimals(*point.bounds, _PLACES)
    cells = {"ergodic": point.ergodic.verdict, "lower": lower, "upper": upper}
    cells["method"] = point.ergodic.method or ""
    if (value := point.value) is not None:
        cells["value"] = _cell(value) if _is_short_decimal(value) else decimal(value, _VALUE_DIGITS)
    if (found := point.estimate) is not None:
        signs = {"drifting": found.drifting, "absorbed": found.absorbed_runs > 0}
        cells["estimate"] = f"{found.estimate:.{_PLACES}g}"
        cells["standard_error"] = f"{found.standard_error:.2g}"
        cells["warning"] = " and ".join(name for name, seen in signs.items() if seen)
    return cells


def sweep_table(found: Sweep) -> str:
    """CSV: the parameters exactly, the bounds rounded outwards, and last the value, if known."""
    estimated = ["estimate", "standard_error", "warning"] if _estimates(found) else []
    columns = ["ergodic", "method", "lower", "upper", *estimated, "value"]
    rows = [[*map(protect, found.axes), *columns]]
    for point in found.points:
        answers = _answers(point)
        rows.append([*map(_cell, point.values.values()), *(answers.get(x, "") for x in columns)])
    return "".join(f"{csv_line(row)}\n" for row in rows)
