"""How an answer cites a step that was proved by hand, and not checked by machine.

The proofs are the pages of docs/proofs/. They are installed with the package, and `revpca report`
prints them in its supplement, so every user can open them. A proof is cited by its heading.
"""

import re

_SUPPLEMENT = "in the supplement that `revpca report` writes"


def place_of(title: str) -> str:
    """Say where a user finds the written proof that has this heading.

    >>> place_of("Polylines")
    '"Polylines" in the supplement that `revpca report` writes'
    """
    return f'"{title}" {_SUPPLEMENT}'


def by_hand(step: str, title: str) -> str:
    """Name a step and the heading of its proof, for the `rests_on` list of an answer.

    Give `title` as a literal or a constant of the module, so that the tests can find it and check
    that it is a heading.
    """
    return f"{step}, proved by hand under {place_of(title)}"


def cited_title(text: str) -> str | None:
    """Return the heading that a text from `place_of` or `by_hand` cites, or None for other text.

    >>> cited_title(by_hand("the law of a path", "Polylines"))
    'Polylines'
    """
    found = re.search(f'"([^"]+)" {re.escape(_SUPPLEMENT)}', text)
    return found[1] if found else None
