"""What `revpca verify` prints: a table of the claims, the details of each error, and the counts."""

from collections import Counter
from collections.abc import Mapping, Sequence

from revpca_proofs import Outcome, count_by_basis, paper_claims
from revpca_proofs.examiner.claims import REACHES, SEVERITIES
from revpca_proofs.examiner.errata import errata
from revpca_reports.document import (
    Block,
    Document,
    Inline,
    Lines,
    Marked,
    Table,
    joined,
    paragraph,
)
from revpca_reports.views.notation import code

KINDS = {"result": "false result", "proof": "false step", "misprint": "misprint"}


def failure(outcome: Outcome, strict: bool) -> str:
    """Why this outcome makes the run fail; empty if it does not."""
    if outcome.error:
        return f"error: {outcome.error}"
    if outcome.verdict != outcome.claim.expected:
        return f"{outcome.verdict}, but recorded as {outcome.claim.expected}"
    if outcome.correction and not outcome.as_recorded:
        return f"its correction does not hold: {outcome.correction.summary}"
    return "refuted" if strict and outcome.verdict == "refuted" else ""


def distinct_errors(outcomes: Sequence[Outcome]) -> dict[str, int]:
    counts = Counter(erratum.severity for erratum in errata(outcomes))
    return {severity: counts[severity] for severity in SEVERITIES}


def _verdict(outcome: Outcome) -> Inline:
    if outcome.error or outcome.verdict == "refuted":
        return Marked("error" if outcome.error else f"refuted ({outcome.claim.severity})", "bad")
    return Marked("holds", "good") if outcome.verdict == "holds" else outcome.verdict


def reach(outcome: Outcome) -> str:
    return REACHES[outcome.evidence.reach] if outcome.evidence else ""


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def tally(outcomes: Sequence[Outcome]) -> str:
    counts = Counter("error" if outcome.error else outcome.verdict for outcome in outcomes)
    errors = f", {counts['error']} in error" if counts["error"] else ""
    return (
        f"{_counted(len(outcomes), 'claim')}: {counts['holds']} hold, "
        f"{counts['refuted']} refuted, {counts['not-checked']} not checked{errors}."
    )


def basis_tally(outcomes: Sequence[Outcome]) -> str:
    listed = ", ".join(f"{count} {basis}" for basis, count in count_by_basis(outcomes).items())
    return f"Basis of those that hold: {listed}."


def errata_tally(outcomes: Sequence[Outcome]) -> str:
    """Count the errors of each kind. An error that several claims make counts once."""
    counts, found = distinct_errors(outcomes), errata(outcomes)
    listed = ", ".join(_counted(count, KINDS[kind]) for kind, count in counts.items())
    sentences = [f"Distinct errors: {listed}."]
    for erratum in found:
        sentences += [f"{x.claim.id} repeats {erratum.id}." for x in erratum.refuted[1:]]
    if any(x.severity == "misprint" and x.refuted[0].claim in paper_claims() for x in found):
        sentences.append("The report lists smaller slips apart.")
    return " ".join(sentences)


def changes(outcome: Outcome) -> list[tuple[str, str]]:
    """The parts of the printed side that the correction replaces: before, and after."""
    claim = outcome.claim
    if claim.printed is None or claim.correction is None:
        return []
    before, after = claim.printed, claim.correction.printed
    if not (isinstance(before, Mapping) and isinstance(after, Mapping)):
        return [(str(before), str(after))]
    return [(str(before.get(key, "")), str(x)) for key, x in after.items() if before.get(key) != x]


def _leaning_lines(outcomes: Sequence[Outcome]) -> list[Inline]:
    leaning: dict[str, list[str]] = {}
    for outcome in outcomes:
        for refuted in outcome.leans_on:
            leaning.setdefault(refuted, []).append(outcome.claim.id)
    return [
        (code(id), " is used by ", joined([*map(code, users)]))
        for id, users in sorted(leaning.items())
    ]


def _details(outcome: Outcome) -> list[Inline]:
    details: list[Inline] = [outcome.summary]
    if outcome.claim.reading:
        details.append(f"Read as: {outcome.claim.reading}")
    details += [f"Rests on: {step}" for step in outcome.own_steps]
    details += [f"Inherits: {step}" for step in outcome.steps if step not in outcome.own_steps]
    if outcome.correction and outcome.claim.correction:
        label = "Restated: " if outcome.claim.restated else "Printed:  "
        for before, after in changes(outcome):
            details += [f"{label} {before}", f"Corrected: {after}"]
        corrected = outcome.correction
        verdict = ", ".join(filter(None, [corrected.verdict, reach(corrected), corrected.basis]))
        details.append(f"{outcome.claim.correction.statement} (Correction: {verdict}.)")
    return details


def _named(outcome: Outcome) -> str:
    claim = outcome.claim
    return f"{claim.id} ({claim.where})" if claim.where else claim.id


def _title(outcome: Outcome) -> Block:
    place = f". {outcome.claim.where}" if outcome.claim.where else ""
    return paragraph(Marked(outcome.claim.id), ": ", _verdict(outcome), place)


def claims_document(outcomes: Sequence[Outcome], strict: bool, verbose: bool) -> Document:
    rows = [[x.claim.id, _verdict(x), x.basis or "", reach(x), x.claim.statement] for x in outcomes]
    blocks: list[Block] = [Table(["claim", "verdict", "basis", "reach", "statement"], rows)]
    for outcome in outcomes:
        if outcome.verdict == "not-checked" or (verbose and outcome.verdict == "holds"):
            blocks += [_title(outcome), Lines(_details(outcome))]
    for erratum in (ranked := errata(outcomes)):
        source, *repeats = erratum.refuted
        again = [f"The same error is in {_named(x)}. {x.summary}" for x in repeats]
        blocks += [_title(source), Lines([*_details(source), *again])]
    if leaning := _leaning_lines(outcomes):
        blocks += [paragraph("Results that lean on a refuted one:"), Lines(leaning)]
    if any(outcome.basis for outcome in outcomes):
        blocks.append(paragraph(basis_tally(outcomes)))
    if ranked:
        blocks.append(paragraph(errata_tally(outcomes)))
    if failed := [f"{x.claim.id}: {cause}" for x in outcomes if (cause := failure(x, strict))]:
        blocks += [paragraph(Marked("Failed:", "bad")), Lines(failed)]
    blocks.append(paragraph(Marked(tally(outcomes)), "" if failed else " All as recorded."))
    return Document("Verification", blocks)
