"""The certificate for a range, in the format that check_ranges.py describes and reads."""

from collections.abc import Sequence
from typing import Any

from revpca.ranges import check_ranges
from revpca.ranges.boxes import Finding, in_order
from revpca.ranges.check_ranges import Box, Claim, Entries, NotProved, Polynomial
from revpca.ranges.family import Family, OnBox
from revpca.written_proofs import by_hand

_BY_HAND = by_hand(
    "that the inequalities checked on a box give ergodicity", "Certificates on a box"
)
_BY_BALLS = (
    "that the entries are within the stated distance of the polynomials in the certificate, "
    "which revpca certifies in ball arithmetic and the checker does not"
)


def _polynomial_text(polynomial: Polynomial, names: Sequence[str]) -> str:
    terms = []
    for powers, number in sorted(polynomial.items(), key=lambda term: term[0][::-1]):
        varying = [(name, power) for name, power in zip(names, powers, strict=False) if power]
        factors = [name if power == 1 else f"{name}^{power}" for name, power in varying]
        if abs(number) != 1 or not factors:
            factors.insert(0, str(abs(number)))
        if number:
            terms.append("-" * (number < 0) + "*".join(factors))
    return " + ".join(terms).replace(" + -", " - ") or "0"


def _kernel_json(family: Family, entries: Entries) -> list[dict[str, Any]]:
    letters = family.alphabet
    return [
        {"parents": [letters[x] for x in word], "d": d, "T": _polynomial_text(entry, family.names)}
        for word, row in entries.items()
        for d, entry in zip(letters, row, strict=True)
    ]


def _heading(family: Family) -> dict[str, Any]:
    lattice = {"shape": family.lattice.shape, "parents": family.lattice.parents}
    return {"parameters": family.names, "alphabet": list(family.alphabet), "lattice": lattice}


def passing_finding(
    family: Family,
    kernel: OnBox,
    method: str,
    left_out: tuple[Box, ...],
    window: dict[str, Any] | None = None,
) -> Finding | None:
    """A "yes" for the box, if the checker confirms it. No other "yes" has a certificate."""
    box, shape = kernel.box, family.lattice.shape
    try:
        tables = check_ranges.read_window(window, _heading(family), box) if window else None
        check_ranges.check_claim(
            Claim(box, left_out, "yes", method, shape, kernel.entries, kernel.distance, tables)
        )
    except NotProved:
        return None
    proof: dict[str, Any] = {"window": window} if window else {}
    if kernel.distance is None:
        return Finding(box, "yes", method, left_out, (_BY_HAND,), proof)
    near = {"kernel": _kernel_json(family, kernel.entries), "distance": str(kernel.distance)}
    return Finding(box, "yes", method, left_out, (_BY_HAND, _BY_BALLS), {"near": near, **proof})


def _piece_json(names: Sequence[str], finding: Finding) -> dict[str, Any]:
    return {
        "ranges": {name: [*map(str, ends)] for name, ends in zip(names, finding.box, strict=True)},
        "except": [
            {name: str(x) for name, x in part.items()} for part in finding.exceptions(names)
        ],
        "verdict": finding.verdict,
        "method": finding.method,
        **finding.proof,
    }


def certificate_of(family: Family, findings: Sequence[Finding]) -> dict[str, Any] | None:
    """The document for the pieces that are proved ergodic or not ergodic, if there are any."""
    decided = in_order(x for x in findings if x.verdict in ("yes", "no"))
    if not decided or not all(name.isidentifier() for name in family.names):
        return None
    kernel = None if family.polynomials is None else _kernel_json(family, family.polynomials)
    pieces = [_piece_json(family.names, finding) for finding in decided]
    return {**_heading(family), "kernel": kernel, "pieces": pieces}
