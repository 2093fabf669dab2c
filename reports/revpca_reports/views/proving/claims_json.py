"""What `revpca verify --json` prints. docs/claims.md describes the keys."""

from collections import Counter
from collections.abc import Mapping, Sequence

from revpca_proofs import Outcome, count_by_basis
from revpca_proofs.examiner.claims import VERDICTS, Printed
from revpca_proofs.examiner.errata import Erratum, errata
from revpca_proofs.paper.slips import SLIPS
from revpca_reports.views.notation import Json
from revpca_reports.views.proving.claims import distinct_errors


def _outcome_json(outcome: Outcome) -> Json:
    data: Json = {"verdict": outcome.verdict, "evidence": outcome.summary}
    data["reach"] = outcome.evidence.reach if outcome.evidence else None
    data["basis"] = outcome.basis
    data["rests_on"] = list(outcome.rests_on)
    data["certified"] = bool(outcome.certificate)
    data["counterexample"] = {
        name: value if isinstance(value, int) else str(value)
        for name, value in outcome.counterexample.items()
    } or None
    return data | {key: value for key in ("reason", "error") if (value := getattr(outcome, key))}


def _printed_json(printed: Printed | None) -> object:
    return (
        {str(k): str(v) for k, v in printed.items()}
        if isinstance(printed, Mapping)
        else printed and str(printed)
    )


def _erratum_json(erratum: Erratum) -> Json:
    return {
        "id": erratum.id,
        "where": erratum.where,
        "severity": erratum.severity,
        "claims": [x.claim.id for x in erratum.refuted],
        "dependents": [x.claim.id for x in erratum.dependents],
    }


def claims_json(outcomes: Sequence[Outcome], with_slips: bool) -> Json:
    claims = []
    for outcome in outcomes:
        claim, correction = outcome.claim, None
        if outcome.correction and claim.correction:
            correction = {
                "statement": claim.correction.statement,
                "printed": _printed_json(claim.correction.printed),
            }
            correction |= _outcome_json(outcome.correction)
        claims.append(
            {"id": claim.id, "section": claim.section, "statement": claim.statement}
            | _outcome_json(outcome)
            | {
                "where": claim.where,
                "severity": claim.severity if outcome.verdict == "refuted" else None,
                "printed": _printed_json(claim.printed),
                "restated": claim.restated,
                "correction": correction,
                "expected": claim.expected,
                "reading": claim.reading or None,
                "uses": list(claim.uses),
                "leans_on": list(outcome.leans_on),
            }
        )
    counts = Counter(outcome.verdict for outcome in outcomes)
    summary = {verdict: counts[verdict] for verdict in VERDICTS}
    bases = count_by_basis(outcomes)
    slips = {"slips": [slip._asdict() for slip in SLIPS]} if with_slips else {}
    ranked = {
        "errata": [*map(_erratum_json, errata(outcomes))],
        "distinct": distinct_errors(outcomes),
    }
    return {"claims": claims, "summary": summary, "bases": bases, **ranked, **slips}
