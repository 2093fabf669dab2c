"""Pages and JSON for the entries of a kernel or a rule, for solved families, and for reverses."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import sympy
from sympy import Expr

from revpca import D4, Kernel, MarkovLaw, ParametricFamily, Reverse, RotatedLaw, reverse_formula
from revpca.exact.field import is_zero
from revpca.files.json_format import kernel_document
from revpca.kernels.automaton import Automaton
from revpca.kernels.d4 import top_slot
from revpca_reports.document import (
    Block,
    Document,
    Heading,
    Inline,
    Lines,
    Math,
    Table,
    joined,
    paragraph,
    plain,
)
from revpca_reports.views.laws import law_blocks, law_json, law_name
from revpca_reports.views.notation import (
    Json,
    element,
    equation,
    exact,
    is_irrational,
    is_readable,
    mixed,
    rounded,
)

_TABLE_WIDTH = 90
# The distribution of d, by the letters of the parents.
_Rows: TypeAlias = Mapping[tuple[str, ...], Sequence[Expr]]


def _ignores_b(kernel: Kernel) -> bool:
    """As `Kernel.memory`, without the field of all the entries, which may be large."""
    first = kernel.alphabet[0]
    rows = dict(kernel.rows())
    pairs = (x for (a, _, c), row in rows.items() for x in zip(row, rows[a, first, c], strict=True))
    return all(x == y or is_zero(x - y) for x, y in pairs)


def _shown_rows(kernel: Automaton) -> _Rows:
    """With memory one, b is left out."""
    if isinstance(kernel, Kernel) and _ignores_b(kernel):
        return {(a, c): row for (a, _, c), row in kernel.rows()}
    return dict(kernel.rows())


def _rows_block(
    rows: _Rows,
    alphabet: Sequence[str],
    show: Callable[[Expr], Inline],
    neighbours: Sequence[str] = (),
) -> Block:
    """A table while the entries fit side by side; otherwise an equation per entry."""
    shown = {value: show(value) for value in {x for row in rows.values() for x in row}}
    room = (
        _TABLE_WIDTH - max(3, len(neighbours)) * max(map(len, [*alphabet, *neighbours]))
    ) // len(alphabet) - 2
    if len(alphabet) <= 10 and all(len(plain(x)) <= room for x in shown.values()):
        slots = "abc" if len(next(iter(rows))) == 3 else "ac"
        header: list[Inline] = [*neighbours] or [*(Math(x, x) for x in slots)]
        header += [(Math("d", "d"), f" = {d}") for d in alphabet]
        return Table(header, [[*given, *(shown[x] for x in row)] for given, row in rows.items()])
    return Lines(
        [
            (Math("T", "T"), f"({','.join(given)};{d}) = ", shown[x])
            for given, row in rows.items()
            for d, x in zip(alphabet, row, strict=True)
        ]
    )


def _rows_blocks(
    rows: _Rows, alphabet: Sequence[str], neighbours: Sequence[str] = ()
) -> list[Block]:
    """Irrational numbers lead with their decimals."""
    values = {x for row in rows.values() for x in row}
    if not (all(x.is_number for x in values) and any(map(is_irrational, values))):
        return [_rows_block(rows, alphabet, lambda x: x, neighbours)]
    decimals = _rows_block(rows, alphabet, rounded, neighbours)
    if not all(map(is_readable, values)):
        return [decimals, paragraph("Decimals are rounded; the JSON has the exact values.")]
    exactly = _rows_block(rows, alphabet, lambda x: x, neighbours)
    return [decimals, paragraph("Decimals are rounded. Exactly:"), exactly]


def kernel_block(kernel: Kernel) -> Block:
    """The exact entries alone."""
    return _rows_block(_shown_rows(kernel), kernel.alphabet, lambda x: x)


def kernel_blocks(kernel: Automaton) -> list[Block]:
    """The entries of a kernel or a rule, with decimals for those that are irrational."""
    if isinstance(kernel, Kernel):
        return _rows_blocks(_shown_rows(kernel), kernel.alphabet)
    reading = (
        f"The law of the new cell d, given the consecutive cells {', '.join(kernel.parents)} of "
        "the previous line:"
    )
    return [paragraph(reading), *_rows_blocks(_shown_rows(kernel), kernel.alphabet, kernel.parents)]


def range_lines(family: ParametricFamily) -> list[Inline]:
    lines: list[Inline] = []
    for piece in family.ranges:
        alike: dict[object, list[Inline]] = {}
        for symbol, bounds in piece.bounds.items():
            alike.setdefault(bounds, []).append(symbol)
        ranges = [
            (joined(alike[low, high]), " in (", low, ", ", high, ")")
            for low, high in dict.fromkeys(piece.bounds.values())
        ]
        # Where two pieces meet their bounds agree, so the meeting point belongs to both.
        starts = [other.low for other in family.ranges]
        case = []
        if piece.low != 0:
            closed = piece.low in (other.high for other in family.ranges)
            case.append(
                (sympy.Ge if closed else sympy.Gt)(piece.variable, piece.low, evaluate=False)
            )
        if piece.high != sympy.oo:
            case.append(
                (sympy.Le if piece.high in starts else sympy.Lt)(
                    piece.variable, piece.high, evaluate=False
                )
            )
        lines.append((("if ", joined(case, " and "), ": ") if case else "", joined(ranges, "; ")))
    return lines


def family_document(family: ParametricFamily) -> Document:
    alphabet = family.kernel.alphabet
    blocks: list[Block] = [
        paragraph(f"Under the {law_name(family.law)}"),
        *law_blocks(family.law, alphabet),
    ]
    blocks += [
        paragraph(
            f"Dimension {family.dimension}. Free parameters: ",
            joined(family.parameters) or "none",
            ".",
        ),
        kernel_block(family.kernel),
    ]
    if family.assumptions:
        blocks.append(
            paragraph(
                "This form assumes that these are not zero: ", joined(family.assumptions), "."
            )
        )
    blocks += [
        Heading("Positive rates", 2),
        Lines(range_lines(family) or family.constraints or ["always"]),
    ]
    return Document(f"The family {family.name} for n = {family.n}", blocks)


def family_json(family: ParametricFamily) -> Json:
    ranges = [
        {
            "variable": str(piece.variable) if piece.variable else None,
            "from": str(piece.low),
            "to": str(piece.high),
            "bounds": {str(symbol): exact(bounds) for symbol, bounds in piece.bounds.items()},
        }
        for piece in family.ranges
    ]
    non_zero = (sympy.Ne(x, 0, evaluate=False) for x in family.assumptions)
    return {
        "family": family.name,
        "dimension": family.dimension,
        **({} if isinstance(family.law, MarkovLaw) else {"p": exact(family.law.p)}),
        "law": law_json(family.law),
        "parameters": exact(family.parameters),
        "constraints": exact(family.constraints),
        "ranges": ranges,
        "assumptions": exact(family.assumptions),
        "valid_if": exact([*family.constraints, *non_zero]),
    } | kernel_document(family.kernel)


def kernel_page(kernel: Automaton, title: str) -> Document:
    return Document(title, kernel_blocks(kernel))


def _undetermined_note(found: Reverse) -> str:
    count = len(found.determined_rows)
    rows = "1 row is" if count == 1 else f"{count} rows are"
    return (
        f"Only {rows} determined. Under this law the other letters (a,b,c) never occur together, "
        "so their rows are arbitrary, and another invariant law may have another reverse."
    )


def _reversed_rows(found: Reverse) -> list[Block]:
    if not found.undetermined_rows:
        return kernel_blocks(found.kernel)
    rows = dict(found.kernel.rows())
    determined = {abc: rows[abc] for abc in found.determined_rows}
    return [paragraph(_undetermined_note(found)), *_rows_blocks(determined, found.kernel.alphabet)]


def reverse_blocks(found: Reverse) -> list[Block]:
    blocks = _reversed_rows(found)
    if found.law is None:
        return [*blocks, paragraph("No invariant law is known; this reverse needs none.")]
    if not isinstance(found.law, RotatedLaw):
        blocks.append(paragraph(f"It keeps the {law_name(found.law)}"))
    return [*blocks, *law_blocks(found.law, found.kernel.alphabet)]


def reverse_page(found: Reverse) -> Document:
    return Document(f"The {found.kernel.name}", reverse_blocks(found))


def reverse_json(found: Reverse) -> Json:
    data: Json = {"by": found.by, "law": None if found.law is None else law_json(found.law)}
    if found.undetermined_rows:
        data["notes"] = [_undetermined_note(found)]
        data["determined_rows"] = [*map(list, found.determined_rows)]
    data["undetermined_rows"] = [*map(list, found.undetermined_rows)]
    return data | kernel_document(found.kernel)


def formula_blocks(directions: Sequence[str] = D4) -> list[Block]:
    blocks: list[Block] = []
    for markov in (False, True):
        formulas = [reverse_formula(g, markov=markov) for g in directions]
        header: list[Inline] = [Math("g", "g"), "reverse kernel", "exists iff"]
        if markov:
            header.append(mixed("its $F$, $B$"))
        rows: list[list[Inline]] = []
        for found in formulas:
            sideways = top_slot(found.by) in "ac"
            rows.append(
                [
                    element(found.by),
                    equation(found.formula),
                    found.condition if sideways else "always",
                ]
            )
            if markov:
                steps = equation(", ".join(found.steps))
                rows[-1].append((steps, " if Conds 5, 6" if sideways else ""))
        law = "Markov law" if markov else "product law"
        invariance = reverse_formula("h", markov=markov)
        stated = {x.condition: x.equation for x in (invariance, *formulas) if x.condition}
        blocks += [
            paragraph(f"With positive rates and a {law} ({invariance.condition}):"),
            Table(header, rows),
            Lines([(f"{name}: ", equation(text)) for name, text in sorted(stated.items())]),
        ]
    backwards = joined(
        [equation(f"{x}_h(b;a) = [rho(a) {x}(a;b)]/[rho(b)]") for x in "FB"], " and "
    )
    note = ". A sideways reverse has a product or Markov law iff both sideways conditions hold."
    return [*blocks, paragraph("Here ", backwards, note)]


def formulas_json(directions: Sequence[str]) -> Json:
    def described(g: str, markov: bool) -> Json:
        found = reverse_formula(g, markov=markov)
        return {
            "formula": found.formula,
            "condition": found.condition or None,
            "equation": found.equation or None,
        }

    return {
        "reverses": [
            {"by": g, "product": described(g, False), "markov": described(g, True)}
            for g in directions
        ]
    }
