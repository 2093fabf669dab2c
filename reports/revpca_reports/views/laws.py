"""The JSON for an invariant law, and the lines that show it in a document."""

from collections.abc import Sequence

from sympy import Expr

from revpca import LineLaw, MarkovLaw, MatrixProductLaw, ProductLaw, RotatedLaw
from revpca.files.json_format import kernel_document
from revpca.laws.kinds import ExactMatrix, MarkovFamily, matrix_entries
from revpca.laws.matrix_product import AnyLaw
from revpca_reports.document import Block, Inline, Lines, Math, joined, paragraph
from revpca_reports.views.notation import (
    Json,
    decimal,
    element,
    equation,
    exact,
    is_irrational,
    is_readable,
    rounded,
)

_KINDS: dict[type, tuple[str, str]] = {
    ProductLaw: ("product", "product law"),
    MarkovLaw: ("markov", "Markov law"),
    RotatedLaw: ("rotated", "rotated law"),
    LineLaw: ("line", "i.i.d. law on a single line"),
    MatrixProductLaw: ("matrix-product", "matrix-product law"),
}


def law_name(law: AnyLaw) -> str:
    return "frozen law" if law.frozen else _KINDS[type(law)][1]


def _needs_decimals(values: Sequence[Expr]) -> bool:
    return any(map(is_irrational, values)) and all(x.is_number for x in values)


def law_json(law: AnyLaw) -> Json:
    data: Json = {"kind": _KINDS[type(law)][0]}
    if isinstance(law, ProductLaw | LineLaw):
        data["p"] = exact(law.p)
        if _needs_decimals(law.p):
            data["decimals"] = {"p": [*map(decimal, law.p)]}
    elif isinstance(law, MarkovLaw):
        data |= {"F": [*map(exact, law.F)], "B": [*map(exact, law.B)], "rho": exact(law.rho)}
        if _needs_decimals([x for row in (*law.F, *law.B) for x in row]):
            F, B = ([[*map(decimal, row)] for row in rows] for rows in (law.F, law.B))
            data["decimals"] = {"F": F, "B": B, "rho": [*map(decimal, law.rho)]}
    elif isinstance(law, RotatedLaw):
        data |= {"rho": exact(law.rho), "by": law.by, "source_law": law_json(law.source_law)}
        data["source"] = kernel_document(law.source)
    else:
        for name, table in law.tables.items():
            data[name] = {letter: [*map(exact, rows)] for letter, rows in table.items()}
    return data | {"frozen": law.frozen}


def family_json(family: MarkovFamily) -> Json:
    free = {"parameters": exact(family.parameters), "conditions": exact(family.conditions)}
    return law_json(family.law) | free


def vector(name: Inline, values: Sequence[Expr]) -> Inline:
    """Show `name = (values)`. If some are irrational, their decimals come first."""
    if not any(map(is_irrational, values)):
        return name, " = (", joined(values), ")"
    decimals = name, " = about (", joined([*map(rounded, values)]), ")"
    if all(is_readable(x) for x in values if is_irrational(x)):
        return decimals, ", exactly (", joined(values), ")"
    return decimals


def matrix_lines(F: ExactMatrix, B: ExactMatrix, alphabet: Sequence[str]) -> list[Inline]:
    def row_name(names: Sequence[str], letter: str) -> Inline:
        rows = [(equation(name), f"({letter};", Math(r"\cdot", "."), ")") for name in names]
        return joined(rows, " = ")

    matrices = [(("F", "B"), F)] if F == B else [(("F",), F), (("B",), B)]
    return [
        vector(row_name(names, letter), row)
        for names, matrix in matrices
        for letter, row in zip(alphabet, matrix, strict=True)
    ]


def law_blocks(law: AnyLaw, alphabet: Sequence[str]) -> list[Block]:
    if isinstance(law, ProductLaw | LineLaw | MarkovLaw):
        if isinstance(law, MarkovLaw):
            lines = [*matrix_lines(law.F, law.B, alphabet), vector(equation("rho"), law.rho)]
        else:
            lines = [vector(equation("p"), law.p)]
        if any(is_irrational(x) and not is_readable(x) for x in set(matrix_entries(law))):
            lines.append("The JSON has the exact values.")
        return [Lines(lines)]
    if isinstance(law, MatrixProductLaw):
        return []
    verb = "is not" if law.source.positive_rates and not law.source.parameters else "need not be"
    theorem = 19 if isinstance(law.source_law, ProductLaw) else 36
    return [
        paragraph(
            f"It keeps an explicit law that {verb} Markov (Theorem {theorem}). Its diagram is "
            "the image under ",
            element(law.by),
            " of the diagram of a kernel with the law",
        ),
        *law_blocks(law.source_law, alphabet),
    ]
