"""The pages and the JSON of `marginal` and `invariant`.

They show an exact probability, a joint law, the laws on a ring, or whether a law is invariant.
"""

import re
import shlex
from collections.abc import Mapping, Sequence

from sympy import Expr

from revpca import JointLaw, Kernel, RingLaw, Verdict
from revpca.diagrams.diagram import may_have_other_laws
from revpca.kernels.cells import join_letters
from revpca.laws.matrix_product import AnyLaw
from revpca.laws.search import has_several_laws
from revpca.notation.printing import format_expression
from revpca_reports.document import Block, Document, Heading, Lines, paragraph
from revpca_reports.views.laws import law_json, law_name
from revpca_reports.views.notation import Json, code, decimal, with_decimal
from revpca_reports.views.verdicts import verdict_json, verdict_text, verdict_word


def bounds_hint(kernel: Kernel, word: Sequence[str] = (), start: str = "earlier") -> str:
    """A sentence that points to `bounds`, for when there is no formula or only that of one law.

    `start` is "earlier", "later" or "line".
    """
    command = f"revpca bounds KERNEL --word {shlex.quote(join_letters(word) or 'LETTERS')}"
    if start == "later":
        command += " --start later"
    elif start == "line":
        command += " --line"
    if kernel.parameters:
        command += " --set NAME=VALUE"
    return f"`{command}` bounds a word's probability under every shift-invariant stationary law"


def with_note(
    views: tuple[Document, Json], kernel: Kernel, given: AnyLaw | None, hint: str
) -> tuple[Document, Json]:
    """Add a note if other invariant laws may give other values. `given` is the user's own law."""
    document, data = views
    if not may_have_other_laws(kernel):
        return document, data | {"one_law_only": False}
    if given is None and has_several_laws(kernel):
        others = "the kernel has other invariant laws"
    else:
        others = "the kernel has zero entries, and may have other invariant laws"
    note = f"This is only one law's value: {others}. {hint}."
    before, command, after = re.split("`(.*)`", note, flags=re.S)
    noted = Document(document.title, [*document.blocks, paragraph(before, code(command), after)])
    return noted, data | {"one_law_only": True, "notes": [note]}


def probability_result(value: Expr, event: str, law: AnyLaw) -> tuple[Document, Json]:
    """One probability. `event` is the left side of its equation, such as "P(1)"."""
    document = Document(
        f"Stationary probability, under the {law_name(law)}",
        [paragraph(f"{event} = ", with_decimal(value))],
    )
    approximate = {"decimal": decimal(value)} if value.is_number else {}
    return document, {"probability": format_expression(value), **approximate, "law": law_json(law)}


def _lines(probabilities: Mapping[tuple[str, ...], Expr]) -> Lines:
    return Lines(
        [(f"P({','.join(word)}) = ", with_decimal(x)) for word, x in probabilities.items()]
    )


def _listed(probabilities: Mapping[tuple[str, ...], Expr]) -> list[Json]:
    return [
        {"word": list(word), "probability": format_expression(x)}
        for word, x in probabilities.items()
    ]


def joint_result(joint: JointLaw, independent: Verdict) -> tuple[Document, Json]:
    cells = ", ".join(f"({x},{t})" for x, t in joint.cells)
    blocks: list[Block] = [
        _lines(joint.probabilities),
        paragraph("Independent: ", verdict_text(independent)),
    ]
    return Document(f"Joint law of {cells}, under the {law_name(joint.law)}", blocks), {
        "cells": [list(cell) for cell in joint.cells],
        "probabilities": _listed(joint.probabilities),
        "independent": verdict_json(independent),
        "law": law_json(joint.law),
    }


def ring_result(laws: Sequence[RingLaw]) -> tuple[Document, Json]:
    count = (
        "It is unique."
        if len(laws) == 1
        else f"There are {len(laws)} extreme ones; all mixtures are stationary."
    )
    blocks: list[Block] = [paragraph(f"{count} Words are zigzags that start on the later line.")]
    for number, law in enumerate(laws, 1):
        if len(laws) > 1:
            blocks.append(Heading(f"Law {number}", 2))
        blocks.append(_lines(law.probabilities))
    return Document(f"Stationary law on a ring of width {laws[0].width}", blocks), {
        "width": laws[0].width,
        "start": "later",
        "unique": len(laws) == 1,
        "laws": [_listed(law.probabilities) for law in laws],
    }


def invariance_result(found: Verdict, law: AnyLaw) -> tuple[Document, Json]:
    reason = f" ({found.reason})" if found.reason else ""
    blocks: list[Block] = [paragraph("Invariant: ", verdict_word(found), reason)]
    data = verdict_json(found) | {"law": law_json(law)}
    if (witness := found.witness) is not None:
        word = list(witness.letters.values())
        left, right = data["witness"]["left"], data["witness"]["right"]
        data["witness"] |= {"word": word, "before": left, "after": right}
        if found.verdict != "conditional":
            place = witness.note.removeprefix("w is ")
            sides = (("before a step", witness.left), ("after it", witness.right))
            blocks += [
                paragraph(f"The word {','.join(word)}, {place}, has the probability"),
                Lines([(f"{when}: ", with_decimal(value)) for when, value in sides]),
            ]
    return Document(f"Does the kernel keep the {law_name(law)}?", blocks), data
