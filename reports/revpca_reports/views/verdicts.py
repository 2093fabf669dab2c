"""Verdicts, witnesses and laws."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from sympy import Expr

from revpca import Law, LawVerdict, MarkovLaw, ProductLaw, Verdict, Witness
from revpca.expressions import format_expression
from revpca.files.json_format import kernel_document
from revpca_reports.document import Block, Inline, Lines, Marked, Math, joined, paragraph
from revpca_reports.views.notation import decimal, element, equation, is_irrational, vector

Json = dict[str, Any]
_MAX_CONDITIONS_SHOWN = 8


def exact(values: Iterable[Expr]) -> list[str]:
    return [format_expression(value) for value in values]


def law_json(law: Law) -> Json:
    if isinstance(law, ProductLaw):
        data: Json = {"kind": "product", "p": exact(law.p)}
        if any(map(is_irrational, law.p)) and all(x.is_number for x in law.p):
            data["decimals"] = {"p": [*map(decimal, law.p)]}
        return data
    if isinstance(law, MarkovLaw):
        data = {
            "kind": "markov",
            "F": [*map(exact, law.F)],
            "B": [*map(exact, law.B)],
            "rho": exact(law.rho),
        }
        values = [x for row in (*law.F, *law.B) for x in row]
        if any(map(is_irrational, values)) and all(x.is_number for x in values):
            F, B = ([[*map(decimal, row)] for row in rows] for rows in (law.F, law.B))
            data["decimals"] = {"F": F, "B": B, "rho": [*map(decimal, law.rho)]}
        return data
    return {
        "kind": "rotated",
        "rho": exact(law.rho),
        "by": law.by,
        "source_law": law_json(law.source_law),
        "source": kernel_document(law.source),
    }


def verdict_json(found: Verdict) -> Json:
    data: Json = {"verdict": found.verdict}
    if isinstance(found, LawVerdict) and found.law is not None:
        data |= {key: value for key, value in law_json(found.law).items() if key != "kind"}
        data["unique"] = found.unique
        if found.other_laws:
            data["other_laws"] = [law_json(law) for law in found.other_laws]
    if found.conditions:
        data["conditions"] = exact(found.conditions)
    if (witness := found.witness) is not None:
        left, right = exact([witness.left, witness.right])
        data["witness"] = {
            "condition": witness.condition,
            "equation": witness.equation,
            "at": dict(witness.letters),
            "left": left,
            "right": right,
        } | {key: value for key in ("note", "modulus") if (value := getattr(witness, key))}
    if found.reason:
        data["reason"] = found.reason
    return data


def witness_text(witness: Witness) -> Inline:
    at = joined([(equation(name), f" = {letter}") for name, letter in witness.letters.items()])
    return (
        equation(witness.equation),
        (" fails at ", at) if witness.letters else " fails",
        ": ",
        witness.left,
        " against ",
        witness.right,
        f" modulo the prime {witness.modulus}" if witness.modulus else "",
        (" (", equation_words(witness.note), ")") if witness.note else "",
    )


def equation_words(note: str) -> Inline:
    """A note of the library's, with its subscripted names typeset."""
    if note.startswith("p = "):  # It quotes users' parameters, which stay text.
        return note
    pieces = re.split(r"(B_h\(b;a\) = .*|\b[sM]_\w+)", note)
    return tuple(equation(piece) if i % 2 else piece for i, piece in enumerate(pieces))


def verdict_word(found: Verdict) -> Inline:
    """yes, no, unknown, or iff the conditions."""
    if found.verdict != "conditional":
        return Marked("yes", "good") if found.is_yes else found.verdict
    shown = found.conditions[:_MAX_CONDITIONS_SHOWN]
    hidden = len(found.conditions) - len(shown)
    return (
        "iff ",
        joined(shown, " and "),
        f" and {hidden} more (all are in the JSON)" * bool(hidden),
    )


def verdict_text(found: Verdict) -> Inline:
    parts = [verdict_word(found)]
    if found.reason:
        parts.append(f" ({found.reason})")
    if found.witness is not None and found.verdict != "conditional":
        parts += ["; ", witness_text(found.witness)]
    return tuple(parts)


def law_blocks(law: Law, alphabet: Sequence[str]) -> list[Block]:
    if isinstance(law, ProductLaw):
        return [Lines([(Math("p", "p"), " = ", vector(law.p))])]
    if isinstance(law, MarkovLaw):
        rows: list[Inline] = [
            (Math(name, name), f"({letter};", Math(r"\cdot", "."), ") = ", vector(row))
            for name, matrix in (("F", law.F), ("B", law.B))
            for letter, row in zip(alphabet, matrix, strict=True)
        ]
        return [Lines([*rows, (equation("rho"), " = ", vector(law.rho))])]
    theorem = 19 if isinstance(law.source_law, ProductLaw) else 36
    return [
        paragraph(
            f"It keeps an explicit law that is not Markov (Theorem {theorem}). Its diagram is the "
            "image under ",
            element(law.by),
            " of the diagram of a kernel with the law",
        ),
        *law_blocks(law.source_law, alphabet),
    ]


def law_name(law: Law) -> str:
    if isinstance(law, ProductLaw):
        return "product law"
    return "Markov law" if isinstance(law, MarkovLaw) else "rotated law"
