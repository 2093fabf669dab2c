"""Run many claims, and pass to each the unchecked steps of the claims that it uses."""

import dataclasses
from collections.abc import Callable, Iterable, Sequence

import networkx as nx

from revpca import InputError
from revpca_proofs.examiner.claims import Claim, Step
from revpca_proofs.examiner.outcomes import Outcome
from revpca_proofs.examiner.workers import examine_all


def is_part_of(id: str, whole: str) -> bool:
    """Tell whether an id is `whole` or one of its parts, as theorem-60.6 is of theorem-60."""
    return id == whole or id.startswith(whole + ".")


def uses_graph(claims: Sequence[Claim]) -> nx.DiGraph:
    """An edge from each claim to each claim that it uses."""
    graph = nx.DiGraph()
    for claim in claims:
        if claim.id in graph:
            raise InputError(f"two claims have the id {claim.id}")
        graph.add_node(claim.id)
    sources = {claim.id for claim in claims if not claim.repeats}
    for claim in claims:
        if claim.repeats and claim.repeats not in sources:
            raise InputError(f"{claim.id} repeats {claim.repeats}, which is no claim or a repeat")
        for used in claim.uses:
            parts = [id for id in graph if is_part_of(id, used)]
            if not parts:
                raise InputError(f"{claim.id} uses {used}, which is no claim")
            graph.add_edges_from((claim.id, part) for part in parts)
    if not nx.is_directed_acyclic_graph(graph):
        cycle = " -> ".join(start for start, _ in nx.find_cycle(graph))
        raise InputError(f"these claims use each other in a circle: {cycle}")
    return graph


def _handed_on(used: Outcome) -> tuple[Step, ...]:
    """A refuted claim serves as corrected. With no correction that holds, it leaves a gap."""
    standing = used.correction or used
    if standing.verdict == "holds":
        return standing.steps
    state = "is refuted" if used.verdict == "refuted" else "is not checked"
    return (Step("partial", f"{used.claim.id} {state}"),)


def _inheriting(outcome: Outcome, steps: tuple[Step, ...]) -> Outcome:
    correction = outcome.correction and _inheriting(outcome.correction, steps)
    return dataclasses.replace(outcome, inherited=steps, correction=correction)


def verify(
    claims: Iterable[Claim],
    *,
    context: Iterable[Claim] = (),
    progress: Callable[[int, int], None] | None = None,
    jobs: int | None = None,
) -> tuple[Outcome, ...]:
    """Check claims, and find what each of them rests on.

    Parameters
    ----------
    claims : iterable of Claim
        The claims to check.
    context : iterable of Claim, optional
        Further claims that those may use. The ones that are used are checked too, to find their
        steps, but are not returned. Whether they are refuted is taken from their record.
    progress : callable, optional
        It is called with the number of claims checked so far, and their total.
    jobs : int, optional
        The most processes to use for the paper's claims; by default one a core, up to four. Any
        other claim runs in this process, in order.

    Returns
    -------
    tuple of Outcome
        One for each of `claims`, in their order.

    Raises
    ------
    InputError
        For a repeated or unknown id, or for claims that use each other in a circle.

    Examples
    --------
    >>> from revpca_proofs import paper_claims
    >>> [outcome] = verify(paper_claims("table-1.6"), context=paper_claims())
    >>> outcome.verdict, outcome.leans_on
    ('refuted', ('theorem-60.6',))
    """
    claims = list(claims)
    chosen = {claim.id for claim in claims}
    others = [claim for claim in context if claim.id not in chosen]
    graph = uses_graph([*claims, *others])
    grounds = {claim.id: nx.descendants(graph, claim.id) for claim in claims}
    used = set().union(*grounds.values())

    examined = examine_all([*claims, *(x for x in others if x.id in used)], jobs, progress)
    outcomes = examined[: len(claims)]
    refuted = [outcome.claim.id for outcome in outcomes if outcome.verdict == "refuted"]
    refuted += [claim.id for claim in others if claim.expected == "refuted"]
    # In order of id, so that a claim lists the same steps whichever others were chosen.
    known = sorted(examined, key=lambda outcome: outcome.claim.id)

    def completed(outcome: Outcome) -> Outcome:
        ids = grounds[outcome.claim.id]
        steps = dict.fromkeys(step for x in known if x.claim.id in ids for step in _handed_on(x))
        leans_on = tuple(id for id in refuted if id in ids)
        return dataclasses.replace(_inheriting(outcome, tuple(steps)), leans_on=leans_on)

    return tuple(map(completed, outcomes))
