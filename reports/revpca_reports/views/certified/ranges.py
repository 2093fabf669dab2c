"""Ergodicity on a range of parameters, stated as a theorem."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, prod
from pathlib import Path

from sympy import Expr, Symbol

from revpca.certified.theorems import THEOREMS
from revpca.kernels.automaton import Automaton
from revpca.ranges.check_ranges import CHECKED_METHODS, number_text
from revpca.ranges.results import Interval, Piece, RangeErgodicity
from revpca_reports.document import (
    Block,
    Document,
    Heading,
    Inline,
    Lines,
    Marked,
    Math,
    Table,
    joined,
    paragraph,
    plain,
)
from revpca_reports.views.certified.ergodicity import sentences
from revpca_reports.views.notation import Json, code, exact

_SAID = {"yes": "ergodic", "no": "not ergodic", "unknown": "undecided", "outside": "not a PCA"}
_METHODS = {
    "theorem-8": "Theorem 8",
    "line-law": "an i.i.d. line, with positive rates",
    "markov-law": "a Markov law, with positive rates",
    "several-laws": "several invariant laws",
    "frozen-pattern": "a frozen pattern",
    "liggett": "Liggett's criterion",
    "dobrushin": "Dobrushin's criterion",
    "fourier": "the Fourier criterion",
    "coupling": "a coupling certificate",
}
_AT_MOST, _BELOW, _EQUALS = Math(r"\le", "<="), Math("<", "<"), Math("=", "=")
_MAX_ROWS = 12


def _number(value: Expr) -> Math:
    text = number_text(Fraction(int(value.p), int(value.q)))
    return Math(text, text)


def _range(name: str, low: Expr, high: Expr, includes: tuple[bool, bool] = (True, True)) -> Inline:
    if low == high:
        return joined([Symbol(name), _EQUALS, _number(low)], " ")
    first, second = (_AT_MOST if is_included else _BELOW for is_included in includes)
    return joined([_number(low), first, Symbol(name), second, _number(high)], " ")


def _box(ranges: Mapping[str, tuple[Expr, Expr]]) -> Inline:
    return joined([_range(name, *ends) for name, ends in ranges.items()])


def _place(piece: Piece) -> Inline:
    """A side that is left out shows as a strict inequality, and a corner is named."""
    conditions = []
    for name, (low, high) in piece.ranges.items():
        includes = ({name: low} not in piece.excepted, {name: high} not in piece.excepted)
        conditions.append(_range(name, low, high, includes))
    corners = (part for part in piece.excepted if len(part) > 1)
    left_out = [("(", _box({name: (x, x) for name, x in part.items()}), ")") for part in corners]
    return joined(conditions), (", but not at ", joined(left_out, " or ")) if left_out else ""


def _listed(parts: Sequence[Inline]) -> Inline:
    return parts[0] if len(parts) == 1 else (joined(parts[:-1]), " and ", parts[-1])


def _sentence(clauses: Sequence[tuple[str, Inline]]) -> Inline:
    """Each clause is a verdict, with the words that say where it holds."""
    parts: list[Inline] = []
    for verdict, where in clauses:
        said = _SAID[verdict] if parts else _SAID[verdict][0].upper() + _SAID[verdict][1:]
        parts.append((Marked(said, "good") if verdict == "yes" else said, " ", where))
    return joined(parts, "; "), "."


def _on_a_line(name: str, intervals: Sequence[Interval]) -> Inline:
    verdicts = [interval.verdict for interval in intervals if interval.verdict != "outside"]
    is_between = verdicts in (["yes", "unknown", "no"], ["no", "unknown", "yes"])
    clauses: list[tuple[str, Inline]] = []
    for verdict in _SAID:
        places = [
            _range(name, x.low, x.high, (x.includes_low, x.includes_high))
            for x in intervals
            if x.verdict == verdict
        ]
        if places and verdict == "unknown" and is_between:
            clauses.append((verdict, "between"))
        elif places:
            clauses.append((verdict, ("for ", _listed(places))))
    return _sentence(clauses)


def _percent(share: Expr, *, upwards: bool = False) -> str:
    """A proved share is rounded down, and the undecided one up."""
    tenths = (ceil if upwards else floor)(Fraction(int(share.p), int(share.q)) * 1000)
    return "under 0.1%" if share and not tenths else f"{tenths / 10:g}%"


def _all_but(ranges: Mapping[str, tuple[Expr, Expr]], others: Sequence[Piece]) -> Inline:
    """The whole box, less some pieces of its border. Whole sides show as strict inequalities."""
    sides, places = [], []
    for piece in others:
        narrower = {name: ends for name, ends in piece.ranges.items() if ends != ranges[name]}
        if len(narrower) == 1 and not piece.excepted:
            sides.append({name: low for name, (low, _) in narrower.items()})
        else:
            places.append(("(", _place(piece), ")"))
    whole = _place(Piece(ranges, tuple(sides), "unknown"))
    return "for all ", whole, (", apart from ", _listed(places)) if places else ""


def _in_a_plane(found: RangeErgodicity) -> Inline:
    if found.verdict in ("yes", "no") and all(x.verdict == found.verdict for x in found.pieces):
        others = [x for x in found.ends if x.verdict != found.verdict]
        return _sentence([(found.verdict, _all_but(found.ranges, others))])
    clauses: list[tuple[str, Inline]] = []
    for verdict in _SAID:
        if share := found.shares[verdict]:
            whole: Inline = "" if clauses else (" of the area of ", _box(found.ranges))
            clauses.append((verdict, ("on ", _percent(share, upwards=verdict == "unknown"), whole)))
    return _sentence(clauses)


def statement(found: RangeErgodicity) -> Inline:
    """What is proved, in one sentence."""
    if len(found.ranges) == 2:
        return _in_a_plane(found)
    return _on_a_line(next(iter(found.ranges)), found.intervals())


def _area(piece: Piece) -> Expr:
    return prod(high - low for low, high in piece.ranges.values())


def _table_of_pieces(pieces: Sequence[Piece]) -> list[Block]:
    rows = [(_place(x), _SAID[x.verdict], _METHODS.get(x.method or "", "")) for x in pieces]
    blocks: list[Block] = [Table(("Where", "Verdict", "By"), rows[:_MAX_ROWS])] if rows else []
    if len(rows) > _MAX_ROWS:
        blocks.append(paragraph(f"The JSON has {len(rows) - _MAX_ROWS} more."))
    return blocks


def _grounds(found: RangeErgodicity) -> list[Block]:
    """Which method decided what. Many boxes are summed up by their area."""
    every = (*found.pieces, *found.ends)
    decided = [x for x in every if x.verdict in ("yes", "no")]
    if len(found.ranges) == 1:
        return _table_of_pieces(sorted(decided, key=lambda x: [*x.ranges.values()]))
    # A segment that is undecided has no area, so the shares would hide it.
    thin = [x for x in every if x.verdict != "outside" and _area(x) == 0]
    wide = [x for x in decided if _area(x) != 0]
    if len(wide) + len(thin) <= _MAX_ROWS:
        return _table_of_pieces([*wide, *thin])
    whole = prod(high - low for low, high in found.ranges.values())
    rows = []
    for verdict, method in sorted({(x.verdict, x.method or "") for x in wide}, reverse=True):
        area = sum(_area(x) for x in wide if x.method == method)
        rows.append((_percent(area / whole), _SAID[verdict], _METHODS[method]))
    blocks: list[Block] = [Table(("Area", "Verdict", "By"), rows, align="rll")] if rows else []
    is_open = found.shares["unknown"] > 0
    return blocks + _table_of_pieces([x for x in thin if x.verdict != "unknown" or not is_open])


def _advice(found: RangeErgodicity) -> Block:
    """For a range of which some is undecided."""
    if any(x.method in THEOREMS and _area(x) != 0 for x in found.pieces):
        return paragraph(
            "Boxes cannot follow every curve on which an entry vanishes. Without ",
            code("--over"),
            ", the answer is a theorem for all values, with the conditions under which it holds.",
        )
    return paragraph(
        "Where it is undecided, the PCA may be ergodic or not. A narrower ",
        code("--over"),
        " is cut more finely, and a single point, given with ",
        code("--set"),
        ", gets larger windows.",
    )


def range_page(kernel: Automaton, found: RangeErgodicity) -> Document:
    blocks: list[Block] = [paragraph(statement(found)), *_grounds(found)]
    if found.shares["unknown"]:
        blocks.append(_advice(found))
    if found.rests_on:
        blocks += [Heading("Not checked by machine"), Lines(sentences(found.rests_on))]
    return Document(f"Ergodicity of {kernel.name or 'the kernel'}", blocks)


def with_range(page: Document, found: RangeErgodicity) -> Document:
    """The page of a theorem for all values, with what holds where an entry vanishes."""
    if found.shares["unknown"]:  # Boxes cannot fill a curved region, so the theorem says more.
        return page
    blocks = [Heading("On the whole range"), paragraph(statement(found)), *_grounds(found)]
    return replace(page, blocks=[*page.blocks, *blocks])


def _ranges_json(ranges: Mapping[str, tuple[Expr, Expr]]) -> Json:
    return {name: exact(ends) for name, ends in ranges.items()}


def _piece_json(piece: Piece) -> Json:
    return {
        "ranges": _ranges_json(piece.ranges),
        "except": [dict(zip(part, exact(part.values()), strict=True)) for part in piece.excepted],
        "verdict": piece.verdict,
        "method": piece.method,
    }


def range_json(found: RangeErgodicity) -> Json:
    """`method` is that of all the pieces, if they decide the range and have the same one."""
    methods = {x.method for x in found.pieces if x.verdict != "outside"}
    sentence = plain(statement(found))
    data = {
        "verdict": found.verdict,
        "reason": sentence[0].lower() + sentence[1:-1],
        "method": methods.pop() if len(methods) == 1 else None,
        "statement": sentence,
        "ranges": _ranges_json(found.ranges),
        "shares": dict(zip(found.shares, exact(found.shares.values()), strict=True)),
        "pieces": [_piece_json(piece) for piece in found.pieces],
        "ends": [_piece_json(piece) for piece in found.ends],
    }
    return data | ({"rests_on": list(found.rests_on)} if found.rests_on else {})


def certificate_view(found: RangeErgodicity, file: Path | None) -> tuple[list[Block], Json]:
    """What the page and the JSON add when a certificate was asked for."""
    if file is None or found.certificate is None:
        note = "No piece has a certificate, so none was written."
        return [Heading("Certificate"), paragraph(note)], {"certificate": None, "notes": [note]}
    command = shlex.join(["python", "-I", "-S", str(file.parent / "check_ranges.py"), str(file)])
    blocks: list[Block] = [Heading("Certificate"), Lines([code(command)])]
    data: Json = {"certificate": str(file)}
    if any(x["method"] not in CHECKED_METHODS for x in found.certificate["pieces"]):
        note = "The checker lists the pieces that rest on a theorem, and does not confirm them."
        blocks.append(paragraph(note))
        data["notes"] = [note]
    return blocks, data
