"""The bridge from the prover to the examiner: run a search, and report it as a claim's finding."""

from collections.abc import Sequence
from typing import TypeAlias

from revpca_proofs.examiner.claims import Counterexample, Evidence, NotChecked, Step
from revpca_proofs.prover.derivation import Stuck, derive
from revpca_proofs.prover.expansion import signs
from revpca_proofs.prover.refuting.counterexamples import Failure
from revpca_proofs.prover.statements import Setting, Statement

Finding: TypeAlias = Evidence | NotChecked


def refutation(failure: Failure) -> Counterexample:
    """The counterexample to raise. Its arrays are listed with their last letter running fastest."""
    at = ", ".join(f"{name} = {letter}" for name, letter in failure.letters.items())
    return Counterexample(
        equation=failure.equation,
        n=failure.n,
        **({"at": at} if at else {}),
        left=str(failure.left),
        right=str(failure.right),
        **{name: " ".join(map(str, array.values())) for name, array in failure.arrays.items()},
    )


def proved(
    setting: Setting, statements: Sequence[Statement], certified: str, *rests_on: Step
) -> Finding:
    """Evidence for every n, which says what is `certified` and the steps that it `rests_on`.

    Raises Counterexample if exact arrays break one of the statements.
    """
    result = derive(setting, statements)
    if isinstance(result, Failure):
        raise refutation(result)
    if isinstance(result, Stuck):
        return NotChecked(f"Neither a proof nor a counterexample was found for {result.equation}.")
    goals = [] if isinstance(result["goal"], str) else result["goal"]
    positive = signs([*result["given"], *(text for goal in goals for text in goal.get("if", ()))])
    where = f", for positive {', '.join(sorted(positive))}" if positive else ""
    return Evidence(
        "every-n", f"Certified{where}: {certified.removesuffix('.')}.", result, rests_on
    )
