"""A proof written out for a reader. It is made from the certificate, so it is what was checked."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from revpca.files.json_format import kernel_document
from revpca_proofs import Proof, Refutation
from revpca_proofs.examiner.formula_latex import formula_latex
from revpca_proofs.prover.expansion import cell_of
from revpca_proofs.prover.questions import names_reverse
from revpca_proofs.prover.settings import PRODUCT_CHAIN
from revpca_proofs.prover.statements import STARRED
from revpca_reports.document import (
    Block,
    Document,
    Heading,
    Inline,
    Lines,
    Marked,
    Math,
    joined,
    paragraph,
)
from revpca_reports.views.kernels import kernel_block
from revpca_reports.views.notation import Json
from revpca_reports.views.proving.peeling import peeling_picture

MAX_STEPS_SHOWN = 60
_TITLES = {"yes": "Yes, for every alphabet", "no": "No", "unknown": "Unknown"}


def _formula(text: str) -> Inline:
    if text.endswith(" > 0"):
        return _formula(text.removesuffix(" > 0")), " > 0"
    body = text.removesuffix(STARRED)
    shown = re.sub(r"\w+", lambda x: "[{},{}]".format(*c) if (c := cell_of(x[0])) else x[0], body)
    return Math(formula_latex(body), shown), text[len(body) :]


def _instance(step: Mapping[str, Any]) -> str:
    text: str = step["use"].removesuffix(STARRED)
    return re.sub(r"\b\w+\b(?!\()", lambda name: step["at"].get(name[0], name[0]), text)


def _step(step: Mapping[str, Any], labels: Mapping[str, str]) -> Inline:
    case = f"With {', '.join(step['case'])} at s: " if "case" in step else ""
    if "rename" in step:
        changes = [f"{old} = {new}" for old, new in step["at"].items() if old != new]
        return case, "In ", _formula(step["rename"]), ", rename ", joined([*map(_formula, changes)])
    by: Inline = (f"By {labels[step['use']]}, ", _formula(_instance(step)))
    if "peel" in step:
        return case, by, "" if step["peel"] == "left" else ", on the right side"
    times: Inline = "" if step["times"] == "1" else ("; multiply by ", _formula(step["times"]))
    over: Inline = ("; sum over ", joined([*map(_formula, step["over"])])) if step["over"] else ""
    return case, by, times, over


def _argument(steps: Sequence[Mapping[str, Any]], labels: Mapping[str, str]) -> list[Block]:
    lines: list[Inline] = [
        (f"{i}. ", _step(step, labels)) for i, step in enumerate(steps[:MAX_STEPS_SHOWN], 1)
    ]
    if rest := Counter(labels.get(step.get("use", ""), "renaming") for step in steps[len(lines) :]):
        counts = ", ".join(f"{count} by {label}" for label, count in rest.items())
        lines.append(f"The certificate has the other steps: {counts}.")
    if any("times" in step for step in steps):
        lines.append("These equations add up to what was to be shown.")
    else:
        now = "now " if steps else ""
        lines.append(f"The two sides are {now}the same, term by term.")
    return [Lines(lines)]


def _statement(goal: Mapping[str, Any]) -> Inline:
    if "then" in goal:
        return _formula(goal["then"])
    slot, faces = _formula(goal["slot"]), _formula(goal["before"])
    after: Inline = ("become ", _formula(goal["after"])) if "after" in goal else "are summed out"
    return (
        *("any finite set of faces ", faces, " ", after, ", one at a time from the side of ", slot),
        *(", with the weights ", _formula(goal["rising"]), " of rising edges and "),
        *(_formula(goal["falling"]), " of falling edges carried across. By induction, one face "),
        "is enough",
    )


def _definitions(certificate: Mapping[str, Any]) -> list[Inline]:
    named, windows = certificate.get("define", {}), certificate.get("windows", {})
    weights = "of the chain (first, rising, falling) on lines 0 and 1, times face for the others"
    stated = str([certificate["goal"], certificate["steps"]])
    plain_chain = named == PRODUCT_CHAIN | {"face(a,b,c,d)": "T(a,b,c;d)"}
    if plain_chain and not re.search(r"\b(first|rising|falling|face)\(", stated):
        named, weights = {}, "of p for each cell of lines 0 and 1, times T for each later cell"
    return [
        *(_formula(f"{head} = {body}") for head, body in named.items()),
        *(
            (
                _formula(name),
                f" is the law of the cells {_cells(cells)}: the sum, over the other cells that "
                f"they depend on, {weights}.",
            )
            for name, cells in windows.items()
        ),
    ]


def proof_blocks(certificate: Mapping[str, Any], drawn: bool = True) -> list[Block]:
    """A certificate in full: hypotheses, definitions, and each goal with its steps.

    With `drawn`, the order in which a window is peeled is a graph; otherwise it is text.
    """
    goal = certificate["goal"]
    goals: Sequence[Mapping[str, Any]] = [{"then": goal}] if isinstance(goal, str) else goal
    labels = {text: f"(H{i})" for i, text in enumerate(certificate["given"], 1)}
    blocks: list[Block] = []
    if labels:
        hypotheses = Lines([(label, " ", _formula(text)) for text, label in labels.items()])
        blocks += [paragraph("The proof uses, for all letters:"), hypotheses]
    windows = certificate.get("windows", {})
    defined = _definitions(certificate)
    blocks += [paragraph("It abbreviates:"), Lines(defined)] if defined else []
    for number, each in enumerate(goals, 1):
        steps = [step for step in certificate["steps"] if step["goal"] == number]
        extra = {text: f"({number}.{i})" for i, text in enumerate(each.get("if", ()), 1)}
        assumed = joined([(label, " ", _formula(text)) for text, label in extra.items()], " and ")
        start: Inline = ("If ", assumed, ", then ") if extra else "To show: "
        blocks.append(paragraph(Marked(f"({number}) "), start, _statement(each), "."))
        blocks += _argument(steps, labels | extra)
        labels.setdefault(each.get("then", ""), f"({number})")
        for name, cells in windows.items():
            if order := _peeling_order(name, steps):
                blocks += peeling_picture(order, [(x, t) for x, t in cells], drawn)
    return blocks


def _peeling_order(window: str, steps: Sequence[Mapping[str, Any]]) -> dict[tuple[int, int], int]:
    order = {}
    for number, step in enumerate(steps, 1):
        if "peel" in step and (index := re.search(r"sum\((\w+),", step["use"])):
            name = step["at"].get(index[1], "")
            if name.startswith(f"{window}_") and (cell := cell_of(name)):
                order[cell] = number
    return order


def _cells(cells: Sequence[Sequence[int]]) -> str:
    return " ".join(f"({x},{t})" for x, t in cells)


def _law(values: Sequence[Any]) -> Inline:
    return "(", joined([_law(x) if isinstance(x, tuple) else x for x in values]), ")"


def _refutation_blocks(found: Refutation) -> list[Block]:
    if found.cells:
        word = ", ".join(map(str, found.letters.values()))
        start = f"The cells {_cells(found.cells)} have the letters {word} with probability "
        sides: Inline = (start, found.left, ", but their single probabilities multiply to ")
    else:
        at = ", ".join(f"{name} = {letter}" for name, letter in found.letters.items())
        start = f"At {at}, the left side of " if at else "The left side of "
        sides = (start, _formula(found.equation), " is ", found.left, ", but the right side is ")
    laws = joined([(_formula(name), " = ", _law(law)) for name, law in found.laws.items()])
    return [
        Heading("Counterexample"),
        paragraph(sides, found.right, "."),
        paragraph(
            f"This kernel, on {found.kernel.n} letters, meets the hypotheses with ", laws, ":"
        ),
        kernel_block(found.kernel),
    ]


def _question(proof: Proof) -> list[Block]:
    markov, texts = proof.law == "markov", (proof.goal, *proof.given)
    has_p = any(re.search(r"\bp *\(", text) for text in texts)
    if proof.cells:
        start = "a Markov law on" if markov else "i.i.d."
        asked: Inline = (
            f"Are the cells {_cells(proof.cells)} independent, from {start} lines 0 and 1"
        )
    else:
        asked = ("Does ", _formula(proof.goal), " hold")
    laws = ["every positive (rho, F, B)"] if markov else []
    if has_p or not markov:
        laws.append("every p > 0")
    blocks: list[Block] = [
        paragraph(
            asked, ", for ", joined(laws), " and every kernel", " with:" if proof.given else "?"
        )
    ]
    if proof.given:
        blocks.append(Lines([*map(_formula, proof.given)]))
    if markov and has_p:
        note = "Only the hypotheses tie p to the Markov law, whose marginal is rho."
        if names_reverse(*texts):
            note += " The reverses are those under the Markov law."
        blocks.append(paragraph(note))
    return blocks


def proof_document(proof: Proof, drawn: bool = True) -> Document:
    blocks = _question(proof)
    if proof.certificate:
        blocks += [Heading("Proof"), *proof_blocks(proof.certificate, drawn)]
    elif proof.counterexample:
        blocks += _refutation_blocks(proof.counterexample)
    else:
        blocks.append(paragraph(proof.reason))
    return Document(_TITLES[proof.verdict], blocks)


def _strings(values: Sequence[Any]) -> list[Any]:
    return [_strings(x) if isinstance(x, tuple) else str(x) for x in values]


def proof_json(proof: Proof) -> Json:
    data: Json = {"verdict": proof.verdict, "goal": proof.goal, "given": list(proof.given)}
    data["law"] = proof.law
    data |= {"cells": proof.cells} if proof.cells else {}
    if found := proof.counterexample:
        place = {"cells": found.cells} if found.cells else {"equation": found.equation}
        data["counterexample"] = (
            kernel_document(found.kernel)
            | {name: _strings(law) for name, law in found.laws.items()}
            | place
            | {"letters": {name: str(letter) for name, letter in found.letters.items()}}
            | {"left": str(found.left), "right": str(found.right)}
        )
    rest = {"certificate": proof.certificate, "reason": proof.reason}
    return data | {key: value for key, value in rest.items() if value}
