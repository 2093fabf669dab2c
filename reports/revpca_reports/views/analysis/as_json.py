"""The analysis of a kernel as JSON."""

from revpca import D4, Analysis
from revpca_reports.views.analysis.advice import other_laws
from revpca_reports.views.certified.ergodicity import ergodicity_json
from revpca_reports.views.laws import family_json, law_json
from revpca_reports.views.notation import Json, exact
from revpca_reports.views.notices import with_notices
from revpca_reports.views.validity import with_validity
from revpca_reports.views.verdicts import conditions_json, verdict_json


def analysis_json(found: Analysis, window: int) -> Json:
    data = {
        "alphabet": list(found.kernel.alphabet),
        "parameters": exact(found.kernel.parameters),
        "positive_rates": found.positive_rates,
        "hzpm": verdict_json(found.hzpm),
        "hzmc": verdict_json(found.hzmc) | {"families": [*map(family_json, found.hzmc.families)]},
        **({} if found.line is None else {"line": verdict_json(found.line)}),
        **({} if found.rotated is None else {"rotated": verdict_json(found.rotated)}),
        "law": None if found.law is None else law_json(found.law),
        "conditions": conditions_json(found.conditions),
        "quasi_reversible": list(found.quasi_reversible),
        "reversible": list(found.reversible),
        "directions": {
            g: {
                "quasi_reversible": verdict_json(found.quasi_reversibility[g]),
                "reversible": verdict_json(found.reversibility[g]),
            }
            for g in D4
        },
        "family": found.family,
        "families": {name: verdict_json(x) for name, x in found.families.items()},
        "ergodic": ergodicity_json(found.ergodic, window),
        "iid_lines": {name: verdict_json(x) for name, x in found.iid_lines.items()},
        "notes": _notes(found),
    }
    if found.densities is not None:
        data["densities"] = {letter: exact(ends) for letter, ends in found.densities.items()}
    return with_notices(with_validity(data, found.kernel, found), found.kernel)


def _notes(found: Analysis) -> list[str]:
    notes = []
    if found.kernel.parameters:
        notes.append(
            "All answers are for parameter values that make the non-zero entries positive."
        )
    if not found.positive_rates:
        notes.append(
            "Some entries are zero. The laws and reverses shown are established, but the paper's "
            "theorems no longer give uniqueness of the law, ergodicity, or that other reverses "
            "cannot exist."
        )
    if found.law is not None and found.law.frozen:
        others = "No random law was found, and others may exist."
        if found.ergodic.method == "liggett":
            others = other_laws(found.ergodic)
        notes.append(
            f"The law is frozen. {'There is no other.' if found.ergodic.is_yes else others}"
        )
    if found.densities is not None:
        notes.append(f"The bounds on the densities hold for {found.ergodic.scope}.")
    return notes
