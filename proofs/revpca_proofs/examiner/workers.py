"""Check claims in several processes.

A claim's check is usually a closure, which cannot be pickled. So only claims that a worker can
import for itself, which are the paper's, are sent to workers, and they travel as their ids.
"""

import copyreg
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import TypeAlias

from revpca.processes import core_count, on_all_cores
from revpca_proofs.examiner.claims import Claim
from revpca_proofs.examiner.outcomes import Outcome, examine

Source: TypeAlias = Callable[[], Sequence[Claim]]
_MAX_JOBS = 4
# A worker takes a second to start, in which fewer claims than this are mostly done.
_CLAIMS_PER_JOB = 12
_shared: dict[str, tuple[Claim, Source]] = {}


def share(claims: Sequence[Claim], source: Source) -> None:
    """Let workers take these very claims, which the importable function `source` returns."""
    _shared.update({claim.id: (claim, source) for claim in claims})


def _source(claim: Claim) -> Source | None:
    known, source = _shared.get(claim.id, (None, None))
    return source if known is claim else None


def _shared_claim(source: Source, id: str) -> Claim:
    return next(claim for claim in source() if claim.id == id)


def _reduced(claim: Claim) -> tuple[Callable[..., Claim], tuple[object, ...]]:
    """A check seldom pickles, so a shared claim travels as its id."""
    if source := _source(claim):
        return _shared_claim, (source, claim.id)
    return Claim, tuple(vars(claim).values())


copyreg.pickle(Claim, _reduced)


def _examine(claim: Claim) -> Outcome:
    """A worker that is sent this function imports this module, and so can pickle claims."""
    return examine(claim)


def examine_all(
    claims: Sequence[Claim], jobs: int | None, progress: Callable[[int, int], None] | None
) -> list[Outcome]:
    """The outcomes in the order of the claims, whoever computed them."""
    outcomes = on_all_cores(
        _examine,
        claims,
        min(core_count(), _MAX_JOBS) if jobs is None else jobs,
        items_per_job=_CLAIMS_PER_JOB,
        portable=lambda claim: _source(claim) is not None,
    )
    done: dict[int, Outcome] = {}
    with closing(outcomes):
        for index, outcome in outcomes:
            done[index] = outcome
            if progress:
                progress(len(done), len(claims))
    return [done[index] for index in range(len(claims))]
