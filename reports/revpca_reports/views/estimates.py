"""An estimate as a page and as JSON. Both say that it is not proved."""

from math import floor, log10

from revpca.kernels.automaton import Automaton
from revpca.without_law.estimates import Estimate
from revpca_reports.document import Block, Document, Marked, paragraph
from revpca_reports.views.notation import Json, event


def rounded_estimate(found: Estimate) -> tuple[str, str]:
    """The estimate and its standard error, both to the second digit of that error."""
    if found.standard_error == 0:
        return f"{found.estimate:.6g}", "0"
    places = 1 - floor(log10(found.standard_error))
    return f"{found.estimate:.{places}f}", f"{found.standard_error:.{places}f}"


def estimate_page(automaton: Automaton, found: Estimate, start: str, picture: str = "") -> Document:
    """`start` says how the runs started, and `picture` tells of a picture if one was written."""
    probability, (value, error) = event(found.word, found.start), rounded_estimate(found)
    blocks: list[Block] = [
        paragraph(f"{probability} is about {value}, with standard error {error}."),
        *(paragraph(Marked("Warning:", "bad"), f" {sentence}.") for sentence in found.warnings),
        paragraph(
            f"This comes from simulation, and is not proved. It is the mean of {found.runs} "
            f"independent runs of {found.steps} steps on a ring of {found.width} cells, started "
            f"from {start}. Each run discards its first {found.burn_in} steps."
        ),
        *([paragraph(picture)] if picture else []),
    ]
    return Document(f"Estimate for {automaton.name or 'the PCA'} (not proved)", blocks)


def outcome_json(found: Estimate) -> Json:
    """What the runs showed. Each point of a sweep has these keys too."""
    return {
        "estimate": found.estimate,
        "standard_error": found.standard_error,
        "drifting": found.drifting,
        "absorbed_runs": found.absorbed_runs,
        "warnings": list(found.warnings),
        "seed": found.seed,
    }


def method_json(found: Estimate) -> Json:
    """How the estimate was made."""
    return {
        "proved": False,
        "runs": found.runs,
        "width": found.width,
        "steps": found.steps,
        "burn_in": found.burn_in,
        "from": found.initial,
    }


def estimate_json(found: Estimate) -> Json:
    """The question, the outcome and the method of one estimate."""
    question = {"word": list(found.word), "start": found.start}
    return question | outcome_json(found) | method_json(found)
