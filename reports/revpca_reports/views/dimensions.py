"""The documents and JSON for the dimensions of families (the paper's Table 1), and for orbits."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy
from sympy import Expr

from revpca import Dimension, Orbit, get_family, latex
from revpca.families.counting.markov import SOME_HZMC
from revpca.laws.conditions import EQUATIONS
from revpca_proofs import TableRow
from revpca_reports.document import (
    BREAK,
    Block,
    Document,
    Inline,
    Lines,
    Marked,
    Math,
    Table,
    joined,
    paragraph,
    plain,
)
from revpca_reports.views.notation import (
    Json,
    code,
    equation,
    exact,
    family_conditions,
    family_property,
)

_METHODS = {"rank": "by_rank", "orbits": "by_orbits", "formula": "by_formula"}
_COLUMNS_PER_TABLE = 6


def _validity(found: Dimension) -> Json:
    positive = [sympy.Gt(x, 0, evaluate=False) for x in found.p or () if x.free_symbols]
    non_zero = [sympy.Ne(x, 0, evaluate=False) for x in found.assumptions]
    return {"valid_if": exact([*positive, *non_zero])} if positive else {}


def table_json(rows: Sequence[TableRow], p_free: bool) -> Json:
    return {
        "p_free": p_free,
        "rows": [
            {
                "family": row.family,
                "n": found.n,
                **{key: getattr(found, key) for key in _METHODS.values()},
                "printed": row.printed(found.n),
                "agrees": row.agrees(found),
                "p": exact(found.p) if found.p else None,
                "assumptions": exact(found.assumptions),
                **_validity(found),
            }
            for row in rows
            for found in row.values
        ],
        "formulas": [
            {
                "family": row.family,
                "formula": str(row.formula),
                "printed": None if row.printed_formula is None else str(row.printed_formula),
                "agrees": row.formula_agrees,
                **({"beyond_the_paper": True} if row.family == SOME_HZMC else {}),
            }
            for row in rows
        ],
    }


def polynomial(formula: Expr) -> Math:
    """Typeset a polynomial with its denominator after a slash, which keeps a table's rows low."""
    top, bottom = formula.as_numer_denom()
    if top.is_Add and bottom == 1:
        return Math(latex(top), plain(formula))
    factors = (f"({latex(x)})" if x.is_Add else latex(x) for x in top.as_ordered_factors())
    return Math(
        r"\allowbreak ".join(factors) + (f"/{bottom}" if bottom != 1 else ""), plain(formula)
    )


def size_header(n: int) -> Math:
    return Math(rf"n{{=}}\allowbreak {n}", f"n={n}")


def _by_method(found: Dimension) -> dict[str, int]:
    return {name: x for name, key in _METHODS.items() if (x := getattr(found, key)) is not None}


def _value(found: Dimension) -> Inline:
    if found.value is None:
        return Marked("/".join(map(str, _by_method(found).values())), "bad")
    return str(found.value)


def _column_width(digits: int) -> float:
    return 1.3 * digits + 2.2


def _printed_values(row: TableRow) -> list[Inline]:
    return [
        str(row.printed(x.n)) if row.agrees(x) else Marked(str(row.printed(x.n)), "bad")
        for x in row.values
    ]


def _conditions(name: str) -> Inline:
    if name == SOME_HZMC:
        return "Cond 4, for some F and B"
    return joined(family_conditions(get_family(name)), BREAK)


def _property(name: str) -> Inline:
    return "invariant HZMC" if name == SOME_HZMC else family_property(get_family(name))


class _Column(NamedTuple):
    header: str
    width: float
    describe: Callable[[str], Inline]


_DESCRIPTIONS = {
    "family": _Column("family", 16, code),
    "property": _Column("property", 37, _property),
    "conditions": _Column("conditions", 34.5, _conditions),
    "property over family": _Column("property", 20.5, lambda x: (_property(x), BREAK, code(x))),
}


def _comparison(row: TableRow) -> Inline:
    if row.formula_agrees is None:
        return "beyond it" if row.family == SOME_HZMC else "not listed"
    return Marked("agrees", "good") if row.formula_agrees else Marked("differs", "bad")


def dimension_table(
    rows: Sequence[TableRow], described_by: Sequence[str], compared: bool = True
) -> Table:
    """A line for each family: the columns that describe it, its formula, and its values.

    `compared` adds the verdict on the paper, and a line with what it printed where that is wrong.
    """
    columns = [_DESCRIPTIONS[name] for name in described_by]
    lines: list[list[Inline]] = []
    for row in rows:
        line = [column.describe(row.family) for column in columns]
        line += [polynomial(row.formula), *map(_value, row.values)]
        lines.append([*line, _comparison(row)] if compared else line)
        if compared and row.formula_agrees is False:
            label = ["  as printed"] if len(columns) == 1 else ["", "as printed"]
            printed = [polynomial(row.printed_formula), *_printed_values(row)]
            lines.append([*label, *printed, Marked("wrong", "bad")])
    header: list[Inline] = [*(column.header for column in columns), "dimension"]
    widths, align = [*(column.width for column in columns), 25], "l" * len(header)
    for found in rows[0].values:
        digits = max(len(plain(line[len(header)])) for line in lines)
        header.append(size_header(found.n))
        widths.append(max(6.2, _column_width(digits)))
        align += "r"
    if compared:
        header, widths, align = [*header, "paper"], [*widths, 9.5], align + "l"
    # Rules part the rows where they may have several lines.
    ruled = "property" not in described_by
    return Table(header, lines, align, widths if len(columns) > 1 else (), ruled, small=True)


def _method_note(rows: Sequence[TableRow]) -> Inline:
    values = [found for row in rows if row.family != SOME_HZMC for found in row.values]
    methods = list(_by_method(values[0]))
    if any(found.value is None for row in rows for found in row.values):
        return Marked(
            f"The methods disagree; where they do, the table shows {'/'.join(methods)}.", "bad"
        )
    listed = " and ".join(filter(None, [", ".join(methods[:-1]), methods[-1]]))
    note: list[Inline] = [f"Computed by {listed}" + (", which agree." if len(methods) > 1 else ".")]
    if values[0].p:
        example = " for the largest n" if len(rows[0].values) > 1 else ""
        note += [
            " The rank is exact, at ",
            Math("p", "p"),
            " = (",
            joined(values[-1].p or ()),
            f"){example}.",
        ]
    if assumed := dict.fromkeys(x for found in values for x in found.assumptions):
        note += [" It assumes that these are not zero: ", joined(list(assumed)), "."]
    return (*note, " The formulas hold for every n and every positive p.")


def table_blocks(rows: Sequence[TableRow], typeset: bool) -> list[Block]:
    """`typeset` adds the conditions and the properties, for which a terminal has no room."""
    count = len(rows[0].values)
    digits = len(str(max(found.value or 0 for found in rows[0].values)))
    step = max(1, min(_COLUMNS_PER_TABLE, int(37 / _column_width(digits))))
    described_by = ("conditions", "property over family") if typeset else ("family",)
    blocks: list[Block] = [
        dimension_table([replace(x, values=x.values[i : i + step]) for x in rows], described_by)
        for i in range(0, count, step)
    ]
    blocks.append(paragraph(_method_note(rows)))
    for row in rows:
        if row.family == SOME_HZMC:
            used = " and ".join(_by_method(row.values[0]))
            meaning = " is beyond the paper: the kernels that keep a Markov law, with F and B free."
            blocks.append(paragraph(code(SOME_HZMC), meaning, f" Computed by {used}."))
        if row.formula_agrees is False:
            blocks.append(
                paragraph(
                    Marked(f"The paper's row {row.family} is wrong.", "bad"),
                    " It prints ",
                    polynomial(row.printed_formula),
                    ", but the dimension is ",
                    polynomial(row.formula),
                    ".",
                )
            )
    if typeset:
        conditions = (EQUATIONS[number] for number in (1, 2, 3))
        blocks.append(Lines([(f"{x.name}: ", equation(x.text)) for x in conditions]))
    return blocks


def table_document(rows: Sequence[TableRow], p_free: bool, typeset: bool) -> Document:
    title = f"Table 1: dimensions of the families, with p {'free' if p_free else 'fixed'}"
    return Document(title, table_blocks(rows, typeset))


def methods_table(rows: Sequence[TableRow]) -> Table:
    header: list[Inline] = ["family", *(size_header(x.n) for x in rows[0].values)]
    lines = [
        [code(row.family), *(" / ".join(map(str, _by_method(x).values())) for x in row.values)]
        for row in rows
    ]
    return Table(header, lines, "l" + "c" * len(rows[0].values))


def _entries(members: Sequence[tuple[object, ...]]) -> Inline:
    return joined([equation("T({},{},{};{})".format(*member)) for member in members])


def orbit_types_table(found: Sequence[Orbit]) -> Table:
    counts = Counter(orbit.type for orbit in found)
    first = {orbit.type: orbit for orbit in reversed(found)}
    rows = [
        [Math(kind, kind), _entries(first[kind].members), str(counts[kind])]
        for kind in sorted(counts, key=lambda kind: (len(set(kind)), kind))
    ]
    return Table(["type", "members of its first orbit", "orbits"], rows, "llr")


def orbits_document(family: str, n: int, found: Sequence[Orbit], every: bool) -> Document:
    if every:
        rows = [[_entries(x.members[:1]), x.type, _entries(x.members)] for x in found]
        block = Table(["representative", "type", "members"], rows)
    else:
        block = orbit_types_table(found)
    return Document(f"The {len(found)} orbits of {family} for n = {n}", [block])


def orbits_json(family: str, n: int, found: Sequence[Orbit]) -> Json:
    listed = [
        {
            "representative": [*map(str, orbit.representative)],
            "type": orbit.type,
            "members": [[*map(str, member)] for member in orbit.members],
        }
        for orbit in found
    ]
    return {"family": family, "n": n, "orbits": listed}
