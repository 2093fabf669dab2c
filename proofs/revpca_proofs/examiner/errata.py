"""Group the refuted claims into distinct errors, and rank those from the gravest down."""

from collections.abc import Iterable
from dataclasses import dataclass

from revpca_proofs.examiner.claims import SEVERITIES
from revpca_proofs.examiner.outcomes import Outcome


@dataclass(frozen=True)
class Erratum:
    """One error, which several claims may make.

    Attributes
    ----------
    refuted : tuple of Outcome
        The claims that make the error. The first is its source, and the others repeat it.
    dependents : tuple of Outcome
        The other claims that use one of those, directly or not.

    Examples
    --------
    >>> from revpca_proofs import paper_claims, verify
    >>> [erratum] = errata(verify(paper_claims("example-52"), context=paper_claims()))
    >>> erratum.id, erratum.severity, [x.claim.id for x in erratum.dependents]
    ('example-52.k', 'misprint', ['example-52.kernel', 'example-52.reverse'])
    """

    refuted: tuple[Outcome, ...]
    dependents: tuple[Outcome, ...]

    @property
    def id(self) -> str:
        """The id of the claim that is the source of the error."""
        return self.refuted[0].claim.id

    @property
    def where(self) -> str:
        """The place where a reader finds the error."""
        return self.refuted[0].claim.where

    @property
    def severity(self) -> str:
        """How grave the error is: `result`, `proof` or `misprint`."""
        return self.refuted[0].claim.severity


def errata(outcomes: Iterable[Outcome]) -> tuple[Erratum, ...]:
    """List the distinct errors among some outcomes.

    Parameters
    ----------
    outcomes : iterable of Outcome
        The outcomes, as `verify` returns them.

    Returns
    -------
    tuple of Erratum
        False results, then false steps, then misprints. Within a kind, an error that is repeated
        comes first, and the rest keep their order.

    Examples
    --------
    >>> from revpca_proofs import paper_claims, verify
    >>> claims = paper_claims("table-1.6", "example-52.k", "theorem-60.6")
    >>> found = errata(verify(claims, context=paper_claims()))
    >>> [(x.severity, [y.claim.id for y in x.refuted]) for x in found]
    [('result', ['theorem-60.6', 'table-1.6']), ('misprint', ['example-52.k'])]
    """
    outcomes = tuple(outcomes)
    groups: dict[str, list[Outcome]] = {}
    for outcome in (x for x in outcomes if x.verdict == "refuted"):
        groups.setdefault(outcome.claim.repeats or outcome.claim.id, []).append(outcome)
    found = []
    for group in groups.values():
        ids = {x.claim.id for x in group}
        dependents = (x for x in outcomes if x.claim.id not in ids and ids & set(x.leans_on))
        group.sort(key=lambda x: bool(x.claim.repeats))
        found.append(Erratum(tuple(group), tuple(dependents)))
    return tuple(sorted(found, key=lambda x: ([*SEVERITIES].index(x.severity), -len(x.refuted))))
