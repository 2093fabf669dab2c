"""Run the check of one claim, and record its verdict with the steps that no machine checked."""

import contextlib
import dataclasses
import sys
import traceback
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from revpca_proofs.examiner.claims import (
    BASES,
    Basis,
    Claim,
    Counterexample,
    Evidence,
    NotChecked,
    Printed,
    Step,
)

_ONLY = {
    "symbolic": "at the stated sizes and windows",
    "instances": "on exact instances",
    "series": "as a series, to the stated order",
    "finite-core": "in its finite step",
}


@dataclass(frozen=True)
class Outcome:
    """A claim with its verdict.

    Attributes
    ----------
    claim : Claim
        The claim that was checked.
    verdict : {"holds", "refuted", "not-checked"}
        A check that crashes, or gives no evidence, is `not-checked` with an `error`.
    evidence : Evidence or None
        What the check did, if the claim holds.
    counterexample : mapping
        The exact values that refute the claim, if it is refuted.
    reason : str
        Why the check declined to decide, if it did.
    error : str
        How the check itself failed, if it did.
    correction : Outcome or None
        The outcome of the same check on the correction of a refuted claim.
    leans_on : tuple of str
        The ids of the refuted claims that this one uses, directly or not. Only `verify` fills it.
    inherited : tuple of Step
        The unchecked steps of all the claims that this one uses. Only `verify` fills it.

    Examples
    --------
    >>> outcome = examine(Claim("draft-1", "It is plain.", lambda: True))
    >>> outcome.verdict, outcome.error, outcome.as_recorded
    ('not-checked', 'the check returned no evidence', False)
    """

    claim: Claim
    verdict: str
    evidence: Evidence | None = None
    counterexample: Mapping[str, object] = field(default_factory=dict)
    reason: str = ""
    error: str = ""
    correction: "Outcome | None" = None
    leans_on: tuple[str, ...] = ()
    inherited: tuple[Step, ...] = ()

    @property
    def own_steps(self) -> tuple[Step, ...]:
        """The steps between this claim's own check and its statement."""
        if self.evidence is None:
            return ()
        named = tuple(self.evidence.rests_on)
        names_its_gap = any(step.basis == "partial" for step in named)
        if self.evidence.whole or self.evidence.reach == "every-n" or names_its_gap:
            return named
        gap = Step("partial", f"{self.claim.id} is checked only {_ONLY[self.evidence.reach]}")
        return (gap, *named)

    @property
    def steps(self) -> tuple[Step, ...]:
        """Every step that no machine checked, its own first. Empty unless the claim holds."""
        if self.evidence is None:
            return ()
        return tuple(dict.fromkeys([*self.own_steps, *self.inherited]))

    @property
    def rests_on(self) -> tuple[str, ...]:
        """Those steps in words."""
        return tuple(map(str, self.steps))

    @property
    def basis(self) -> Basis | None:
        """The weakest basis among those steps, or `machine`. None unless the claim holds."""
        if self.evidence is None:
            return None
        return max((step.basis for step in self.steps), key=[*BASES].index, default="machine")

    @property
    def as_recorded(self) -> bool:
        """The verdict is the expected one, and a correction, if one was run, holds."""
        corrected = self.correction is None or self.correction.verdict == "holds"
        return self.verdict == self.claim.expected and corrected and not self.error

    @property
    def certificate(self) -> Mapping[str, object] | None:
        """The proof of the claim as it was printed, if it has one."""
        return self.evidence.certificate if self.evidence else None

    @property
    def summary(self) -> str:
        """One line on what the verdict rests on."""
        if self.verdict == "refuted":
            data = "; ".join(f"{name}: {value}" for name, value in self.counterexample.items())
            return f"Exact counterexample. {data}"
        return self.error or self.reason or (self.evidence.text if self.evidence else "")


def count_by_basis(outcomes: Iterable[Outcome]) -> dict[Basis, int]:
    """Count the claims that hold, by what they rest on.

    Parameters
    ----------
    outcomes : iterable of Outcome
        The outcomes, as `verify` returns them.

    Returns
    -------
    dict
        The number of claims with each basis, from `machine`, the strongest, to `partial`.

    Examples
    --------
    >>> count_by_basis([examine(Claim("draft-1", "", lambda: Evidence("series", "To order 9.")))])
    {'machine': 0, 'textbook': 0, 'manual': 0, 'partial': 1}
    """
    counts = Counter(outcome.basis for outcome in outcomes)
    return {basis: counts[basis] for basis in BASES}


def describe(error: BaseException, filename: str) -> str:
    """An exception in one line, with its place in the given file."""
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == filename]
    place = f"{Path(filename).name}, line {frames[-1].lineno}: " if frames else ""
    return " ".join(f"{place}{type(error).__name__}: {error}".split())


def _run(claim: Claim, printed: Printed | None) -> Outcome:
    try:
        # Whatever a check prints must not land in a JSON document.
        with contextlib.redirect_stdout(sys.stderr):
            result: object = claim.check() if printed is None else claim.check(printed)
    except Counterexample as found:
        if not found.data:
            return Outcome(claim, "not-checked", error="the check refuted without any data")
        data = {name.replace("_", " "): value for name, value in found.data.items()}
        return Outcome(claim, "refuted", counterexample=data)
    except (Exception, SystemExit) as error:
        code = getattr(claim.check, "__code__", None)
        return Outcome(
            claim, "not-checked", error=describe(error, code.co_filename if code else "")
        )
    if isinstance(result, Evidence):
        return Outcome(claim, "holds", result)
    if isinstance(result, NotChecked) and result.reason.strip():
        return Outcome(claim, "not-checked", reason=result.reason)
    return Outcome(claim, "not-checked", error="the check returned no evidence")


def examine(claim: Claim) -> Outcome:
    """Check one claim as printed and, if that is refuted, its correction.

    An exception in the check is recorded in the outcome, and is not raised. The claims that this
    one uses are not checked; `verify` does that.

    Parameters
    ----------
    claim : Claim
        The claim to check.

    Returns
    -------
    Outcome
        The verdict, with its evidence or its counterexample.

    Examples
    --------
    >>> from revpca_proofs import paper_claims
    >>> outcome = examine(*paper_claims("theorem-60.6"))
    >>> outcome.counterexample, outcome.correction.verdict
    ({'n': 3, 'printed': 24, 'computed': 21}, 'holds')
    """
    outcome = _run(claim, claim.printed)
    if outcome.verdict == "refuted" and claim.correction:
        return dataclasses.replace(outcome, correction=_run(claim, claim.correction.printed))
    return outcome
