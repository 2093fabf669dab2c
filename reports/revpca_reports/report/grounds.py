"""Section 5 of the report: how much of each claim a machine has checked.

It counts the claims by basis, lists those checked only in part, and explains the certificates.
"""

from collections.abc import Sequence

from revpca_proofs import Outcome, count_by_basis
from revpca_proofs.examiner.claims import BASES
from revpca_reports.document import (
    Block,
    Heading,
    Inline,
    Lines,
    Link,
    Marked,
    Table,
    joined,
    paragraph,
)
from revpca_reports.report.prose import place, typeset
from revpca_reports.views.notation import code, mixed


def _bases(outcomes: Sequence[Outcome]) -> list[Block]:
    rows: list[list[Inline]] = [
        [basis, BASES[basis].capitalize(), str(count), str(_certified(outcomes, basis))]
        for basis, count in count_by_basis(outcomes).items()
    ]
    return [
        paragraph(
            "A check proves its own goal and no more. Each step from there to the paper's sentence "
            "is named, and is inherited by every claim that uses the result. The weakest of a "
            "claim's steps gives its ",
            Marked("basis"),
            ". Appendix A has the steps of each claim, and Appendix B states them. The written "
            "proofs are in the supplement; no machine has checked them, and no referee.",
        ),
        Table(
            ["basis", "meaning", "claims", "with a certificate"],
            rows,
            "llrr",
            (11, 60, 9, 20),
            small=True,
        ),
    ]


def _certified(outcomes: Sequence[Outcome], basis: str) -> int:
    return sum(1 for x in outcomes if x.basis == basis and x.certificate)


def _extent(outcome: Outcome, outcomes: Sequence[Outcome]) -> Inline:
    """What the check did, the gaps that it names, and the claims whose gaps it inherits."""
    named = outcome.evidence.rests_on if outcome.evidence else ()
    parts = [typeset(outcome.summary)]
    inherited: dict[str, Inline] = {}
    for step in (step for step in outcome.steps if step.basis == "partial"):
        if step in named:
            parts.append(typeset(f"{step}.".replace(outcome.claim.id, "It", 1)))
        elif step not in outcome.own_steps:
            owners = (x.claim.id for x in outcomes if step in (x.correction or x).own_steps)
            owner = next(owners, "")
            inherited[owner or step.text] = Link(code(owner), owner) if owner else step.text
    if inherited:
        parts.append(("It also uses ", joined(list(inherited.values())), "."))
    return joined(parts, " ")


def _incomplete(outcomes: Sequence[Outcome]) -> list[Block]:
    rows: list[list[Inline]] = []
    for outcome in outcomes:
        claim, standing = Link(code(outcome.claim.id), outcome.claim.id), outcome.correction
        if outcome.basis == "partial":
            rows.append([claim, place(outcome), _extent(outcome, outcomes)])
        elif standing and standing.basis == "partial":
            rows.append([claim, f"{place(outcome)}, as corrected", _extent(standing, outcomes)])
        elif outcome.verdict == "not-checked":
            rows.append([claim, place(outcome), (Marked("Not checked. "), outcome.summary)])
    if not rows:
        return []
    return [
        Heading("Checked in part, or not at all", 2),
        paragraph("We found nothing against these, and we do not claim to have proved them."),
        Table(["claim", "where", "what is checked"], rows, widths=(13, 22, 65), small=True),
    ]


def _certificates(outcomes: Sequence[Outcome]) -> list[Block]:
    return [
        Heading("Certificates", 2),
        paragraph(
            mixed(
                "The law of a window is a sum of products, with a factor for each cell. Summing "
                "one cell out, by a Cond, removes a factor, and that step does not mention $n$. "
                "One induction, on the number of faces, carries it to every window. "
                f"{sum(1 for x in outcomes if x.certificate)} claims have such a certificate:"
            )
        ),
        Lines(
            [
                code("revpca verify --certificates proofs"),
                code("python -I -S proofs/check.py proofs"),
            ]
        ),
        paragraph(
            "The first command writes them, and their checker: one short file of Python, which "
            "searches for nothing and shares no code with the prover. The second prints each "
            "statement that it confirms, to be compared with the paper. Appendix D shows one."
        ),
    ]


def grounds_blocks(outcomes: Sequence[Outcome]) -> list[Block]:
    return [*_bases(outcomes), *_incomplete(outcomes), *_certificates(outcomes)]
