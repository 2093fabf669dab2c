"""The paper's claims, gathered from the modules beside this one."""

import importlib
import pkgutil
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from revpca import InputError
from revpca_proofs.examiner.claims import Claim, collecting
from revpca_proofs.examiner.runner import is_part_of
from revpca_proofs.examiner.workers import share

# Within a section, claims come in this order of their modules.
_TOPICS = (
    "introduction product_laws ergodicity any_law quasi_reversibility rotated_laws reversibility "
    "independence markov_laws markov_reverses eight_vertex animals particles binary "
    "general_alphabets matrix_spaces dimensions annex partitions"
)


@cache
def _all_paper_claims() -> tuple[Claim, ...]:
    # Each module lists its own claims, so this works whoever imported it first.
    found = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    names = dict.fromkeys(name for name in (*_TOPICS.split(), *found) if name in found)
    with collecting():
        modules = [importlib.import_module(f"revpca_proofs.paper.{name}") for name in names]
    claims = [claim for module in modules for claim in getattr(module, "CLAIMS", ())]
    claims.sort(key=lambda claim: claim.section or 0)
    share(claims, _all_paper_claims)
    return tuple(claims)


def paper_claims(*prefixes: str, sections: Iterable[int] = ()) -> tuple[Claim, ...]:
    """Return the claims of the paper, or some of them.

    Parameters
    ----------
    *prefixes : str
        Keep only the claims whose ids start with one of these. A whole id is not taken as the start
        of a longer number, so `theorem-6` leaves out `theorem-60`.
    sections : iterable of int, optional
        Keep only the claims in these sections.

    Returns
    -------
    tuple of Claim
        The claims, by section. Their checks have not been run.

    Raises
    ------
    InputError
        If a prefix or a section selects nothing.

    Examples
    --------
    >>> [(claim.id, claim.where) for claim in paper_claims("theorem-60.6")]
    [('theorem-60.6', 'Section 8.2, Theorem 60, point 6')]
    """
    claims = _all_paper_claims()
    for section in (sections := set(sections)):
        if all(claim.section != section for claim in claims):
            raise InputError(f"the paper has no section {section}")
    chosen = set() if prefixes else {claim.id for claim in claims}
    for prefix in (prefix.strip().lower() for prefix in prefixes):
        found = [c.id for c in claims if is_part_of(c.id, prefix)]
        found = found or [c.id for c in claims if c.id.startswith(prefix)]
        if not found:
            shown = re.sub(r"[^ -~]", "?", prefix)[:60]
            raise InputError(f"no claim's id starts with '{shown}'; ids look like theorem-60.6")
        chosen.update(found)
    selected = [c for c in claims if c.id in chosen and (not sections or c.section in sections)]
    if not selected:
        raise InputError("no claim has one of these ids within these sections")
    return tuple(selected)
