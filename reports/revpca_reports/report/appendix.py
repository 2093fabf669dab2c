"""The appendices: every claim, the unchecked steps, the slips of notation, and a certificate."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any, cast

from revpca.written_proofs import cited_title
from revpca_proofs import Claim, Outcome, Step, prove_independent
from revpca_proofs.examiner.claims import BASES
from revpca_proofs.examiner.runner import is_part_of
from revpca_reports.document import (
    BREAK,
    Block,
    Heading,
    Inline,
    Link,
    Marked,
    Table,
    joined,
    paragraph,
)
from revpca_reports.report.errata import errata_section, slip_blocks
from revpca_reports.report.prose import formula, typeset
from revpca_reports.report.written_proofs import supplement_section
from revpca_reports.views.notation import code, mixed
from revpca_reports.views.proving.claims import KINDS, changes, reach
from revpca_reports.views.proving.proofs import proof_blocks

_ONE_LINE = 50  # Characters of formulas.


def _numbered_steps(outcomes: Sequence[Outcome]) -> dict[Step, int]:
    """The strongest basis first, and within it in the order of the claims."""
    standing = [x.correction or x for x in outcomes]
    steps = dict.fromkeys(step for x in standing for step in x.own_steps)
    steps |= dict.fromkeys(step for x in standing for step in x.steps)
    ordered = sorted(steps, key=lambda step: [*BASES].index(step.basis))
    return {step: number for number, step in enumerate(ordered, 1)}


def _runs(numbers: Iterable[int]) -> str:
    """Such as 1-3, 7, 8."""
    parts = []
    for _, pairs in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in pairs]
        parts += [f"{run[0]}-{run[-1]}"] if len(run) > 2 else run
    return ", ".join(parts)


def _rests_on(outcome: Outcome, numbers: Mapping[Step, int]) -> Inline:
    standing = outcome.correction or outcome
    own = _runs(numbers[step] for step in standing.own_steps)
    inherited = _runs(numbers[step] for step in standing.steps if step not in standing.own_steps)
    parts: list[Inline] = [Link(Marked(own), "steps")] if own else []
    if inherited:
        parts.append(Link(inherited, "steps"))
    return joined(parts, "; ")


def _status(outcome: Outcome) -> Inline:
    if outcome.error:
        return Marked("error", "bad")
    if outcome.verdict == "refuted":
        kind, corrected = Marked(KINDS[outcome.claim.severity], "bad"), outcome.correction
        return (kind, f" ({corrected.basis})") if corrected and corrected.basis else kind
    if outcome.basis is None:
        return "not checked"
    return outcome.basis if outcome.basis == "partial" else Marked(outcome.basis, "good")


def _parts(claim: Claim) -> dict[str, str]:
    if isinstance(claim.printed, Mapping):
        return dict(claim.printed)
    return {"": claim.printed} if claim.printed else {}


def _is_bare_value(claim: Claim) -> bool:
    """Whether the printed side is no equation but a value, such as a dimension or a symmetry."""
    return isinstance(claim.printed, str) and "=" not in claim.printed


def _shows_formula(claim: Claim) -> bool:
    """Show a formula that the statement points to, or one short quoted equation.

    The HTML edition has the other equations too.
    """
    if re.search(r"\b(this|these)\b", claim.statement, re.IGNORECASE):
        return True
    is_short = isinstance(claim.printed, str) and len(claim.printed) <= _ONE_LINE
    return is_short and not claim.restated and not _is_bare_value(claim)


def _formulas(parts: Mapping[str, str]) -> Inline:
    labels = {key: f"({key}) " if key.isdigit() else f"{key}: " for key in parts if key}
    labelled = [(labels.get(key, ""), formula(text)) for key, text in parts.items()]
    return joined(labelled, BREAK if sum(map(len, parts.values())) > _ONE_LINE else "; ")


def _statement(outcome: Outcome) -> Inline:
    claim = outcome.claim
    # An id such as display-394 is no place in the PDF, so the place is told.
    where = f"{claim.where}. " if claim.id.startswith("display") else ""
    lines: list[Inline] = [(where, typeset(claim.statement))]
    if claim.printed and _shows_formula(claim):
        formulas = _formulas(_parts(claim))
        if _is_bare_value(claim):  # It means nothing alone, so it completes the sentence.
            lines = [(where, typeset(claim.statement.removesuffix(".")), ": ", formulas, ".")]
        else:
            lines.append(("In our symbols: " if claim.restated else "", formulas))
        if corrected := [formula(after) for _, after in changes(outcome)]:
            lines.append((Marked("Corrected: "), joined(corrected, "; ")))
    elif outcome.correction:
        lines.append(f"The correction is in section {errata_section(claim.severity)}.")
    if claim.reading:
        lines.append(("Read as: ", typeset(claim.reading)))
    return joined(lines, BREAK)


def _evidence(outcome: Outcome, ids: Sequence[str]) -> list[Inline]:
    claim, standing = outcome.claim, outcome.correction or outcome
    used = [id for id in ids if any(is_part_of(id, whole) for whole in claim.uses)]
    facts: list[tuple[str, Inline]] = [
        ("Evidence", outcome.summary),
        ("Reach of the check", reach(outcome)),
        ("Where", claim.where),
    ]
    if not _shows_formula(claim) and not _is_bare_value(claim):
        label = "In our symbols" if claim.restated else "Printed"
        facts += [(f"{label}, {k}" if k else label, formula(x)) for k, x in _parts(claim).items()]
        facts += [("Corrected", formula(after)) for _, after in changes(outcome)]
    if outcome.correction:
        facts.append(("The correction", outcome.correction.summary))
    for step in standing.steps:
        source = (" (", _source(step), ")") if step.source else ""
        relation = "Rests on" if step in standing.own_steps else "Inherits"
        facts.append((relation, (typeset(step.text), source)))
    facts.append(("Uses", joined([Link(code(id), id) for id in used])))
    return [(Marked(f"{name}: "), value) for name, value in facts if value]


def _claims(outcomes: Sequence[Outcome], numbers: Mapping[Step, int]) -> list[Block]:
    ids = [outcome.claim.id for outcome in outcomes]
    return [
        Heading("A. Every claim", new_page=True),
        paragraph(
            "A claim that holds shows its basis, and the steps of Appendix B that it rests on: its "
            "own in bold, then those that it inherits. For a refuted claim these are of its "
            "correction. The HTML edition adds the evidence of each check, and the formulas left "
            "out here. A display is numbered by its line in the arXiv source.",
        ),
        paragraph(
            mixed(
                "Section 1 names the families, and the supplement defines the other terms. The "
                "alphabet $S$ has $n$ letters, and $S^*$ leaves out one, $s$. $P$ is the joint law "
                r"of the cells named, $\zeta_{F,B}$ is the Markov law of $F$ and $B$, and "
                "parity is the remainder modulo 2. The generating function of directed animals is "
                "$G$, with the index $S$ or $T$ for the square or the triangular lattice, and a "
                "gas's density is the probability that a cell is 1. On a general alphabet, $t$ is "
                "the density of the kernel."
            )
        ),
        Table(
            ["claim", "basis", "statement", "rests on"],
            [
                [code(x.claim.id), _status(x), _statement(x), _rests_on(x, numbers)]
                for x in outcomes
            ],
            widths=(16.5, 10, 59.5, 14),
            ruled=True,
            small=True,
            details=[(x.claim.id, _evidence(x, ids)) for x in outcomes],
        ),
    ]


def _steps(numbers: Mapping[Step, int]) -> list[Block]:
    rows: list[list[Inline]] = [
        [str(number), step.basis, typeset(f"{step.text}."), _source(step)]
        for step, number in numbers.items()
    ]
    return [
        Heading("B. Steps that no machine checked", anchor="steps"),
        paragraph("A written proof is given by its section in the supplement to this report."),
        Table(["", "basis", "step", "source"], rows, "rlll", (4, 9, 59, 28), small=True),
    ]


def _source(step: Step) -> Inline:
    title = cited_title(step.source)
    return supplement_section(title) if title else step.source


def _one_certificate() -> list[Block]:
    column = prove_independent([(0, 0), (0, 2), (0, 4)], "cond1, cond2").certificate
    return [
        Heading("D. One certificate in full"),
        paragraph(
            mixed(
                "Under Conds 1 and 2, three cells of a vertical line are independent with law $p$: "
                r"a case of Theorem 24. The letter at the cell $(x,t)$ is $\eta_{x,t}$."
            )
        ),
        *proof_blocks(cast(Any, column)),
    ]


def appendix_blocks(outcomes: Sequence[Outcome]) -> list[Block]:
    numbers = _numbered_steps(outcomes)
    slips = slip_blocks("C")
    return [*_claims(outcomes, numbers), *_steps(numbers), *slips, *_one_certificate()]
