"""The section and the place in the paper's PDF where a reader finds each claim."""

import re

# Each subsection, by its first numbered statement.
_SECTIONS = {
    6: "2", 9: "3", 12: "3.1", 22: "3.2", 23: "3.3", 29: "4.1", 33: "4.2", 36: "4.3", 38: "5.1",
    39: "5.2", 44: "5.3", 46: "6", 53: "7", 55: "8.1", 60: "8.2", 64: "8.3.1", 65: "8.3.2",
    68: "8.3.3", 70: "8.3.4",
}  # fmt: skip
_TABLES = {1: "1.3", 2: "8.3.2", 3: "8.3.3", 4: "8.3.4"}
_UNNUMBERED = {
    "display-122": "1.1, the display that defines the 8-vertex PCA, and the text after Figure 1",
    "display-129": "1.1, the case q = r, after the first display",
    "display-394": "2, proof of Theorem 8, the first display",
    "theorem-8.contraction": "2, proof of Theorem 8, the steps before the last display",
    "theorem-8.step": "2, proof of Theorem 8, the last display",
    "display-626": "3.1, proof of Proposition 16, the display that the flips lead to",
    "display-793": "3.1, proof of Proposition 16, the last display",
    "display-808": "3.1, proof of Proposition 18, the display",
    "display-950": "3.3, the note after the proof of Proposition 28",
    "display-953": "3.3, the last paragraph, on PCA with memory one",
    "display-1129": "4.3, the first paragraph",
    "display-1265": "5.1, the last paragraph",
    "display-1385": "5.2, proof of Lemma 42, the second display",
    "display-1396": "5.2, proof of Lemma 42, the text after the third display",
    "display-1484": "5.3, the two displays after Lemma 44",
    "display-1540": "5.3, the display after the proof of Theorem 45",
    "display-1567": "5.4, the last paragraph",
    "display-1595": "6, the display after the proof of Proposition 46",
    "cond-17": "7, Cond 17, in Theorem 53",
    "cond-18": "7, Cond 18, after Lemma 54",
    "cond-19": "7, Cond 19, after Lemma 54",
    "display-1887": "8.1, proof of Lemma 55, the display",
    "display-1994": "8.2, proof of Theorem 60, points 2 to 4, where Lemma 57 is applied",
    "cond-20": "8.3.1, Cond 20",
    "display-2342": "8.3.2, proof of Lemma 67, the first display",
}


def _part(kind: str, part: str) -> str:
    if part.isdigit():
        return f", {'row' if kind == 'table' else 'point'} {part}"
    return f" ({part})" if part in ("i", "ii", "iii", "iv") else ""


def where(id: str, section: int) -> str:
    """The place of the claim with this id, which lies in this section.

    >>> where("theorem-36.iv", 4)
    'Section 4.3, Theorem 36 (iv)'
    """
    whole, _, part = id.partition(".")
    if place := _UNNUMBERED.get(id) or _UNNUMBERED.get(whole):
        return f"Section {place}"
    found = re.fullmatch(r"(theorem|lemma|proposition|corollary|remark|example|table)-(\d+)", whole)
    if not found:
        return f"Section {section}"
    kind, number = found[1], int(found[2])
    first = max((start for start in _SECTIONS if start <= number), default=0)
    inside = _TABLES[number] if kind == "table" else _SECTIONS[first]
    return f"Section {inside}, {kind.title()} {number}{_part(kind, part)}"
