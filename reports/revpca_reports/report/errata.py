"""The errata, gravest first: the errors of substance, the gaps in proofs, and the misprints.

The first two kinds are worked out in prose. Misprints and smaller slips are listed in tables.
"""

import re
from collections.abc import Sequence

from revpca_proofs import Erratum, Outcome
from revpca_proofs.paper.slips import SLIPS
from revpca_reports.document import (
    BREAK,
    Block,
    Heading,
    Inline,
    Link,
    Marked,
    Table,
    joined,
    paragraph,
)
from revpca_reports.report.prose import formula, place, typeset
from revpca_reports.report.worked import MISPRINTED_STATEMENTS, account
from revpca_reports.views.notation import code, mixed
from revpca_reports.views.proving.claims import changes

SOURCE = "the arXiv text (1710.05490); the journal version was not consulted"
FIRST_SECTION = 2  # In the verification report, the errata follow Table 1.
PARTS = {"result": "Errors of substance", "proof": "Gaps in proofs", "misprint": "Misprints"}
_ONLY_ONE = {
    "result": "The error of substance",
    "proof": "The gap in a proof",
    "misprint": "The misprint",
}
_EXTENTS = {
    "every-n": "for every n",
    "symbolic": "with symbolic parameters",
    "series": "as a series",
}
_COMPLETIONS = {
    "textbook": ", and completed by a standard theorem",
    "manual": ", and completed by a written proof",
    "partial": " only",
}


def _users(erratum: Erratum, linked: bool) -> Inline:
    """Each statement once, however many of its parts use the error."""
    names: dict[str, Inline] = {}
    for outcome in (*erratum.refuted[1:], *erratum.dependents):
        name = re.match(r"(Theorem|Proposition|Lemma|Corollary|Remark|Table) \d+", place(outcome))
        if name and name[0] not in place(erratum.refuted[0]):
            names.setdefault(name[0], Link(name[0], outcome.claim.id) if linked else name[0])
    return joined(list(names.values()))


def _verified_correction(outcome: Outcome) -> Outcome | None:
    correction = outcome.correction
    return correction if correction and correction.verdict == "holds" else None


def _checked(outcome: Outcome) -> Inline:
    correction = _verified_correction(outcome)
    if correction is None or correction.evidence is None:
        return Marked("No correction is verified.", "bad")
    extent = _EXTENTS.get(correction.evidence.reach, "on exact examples")
    return f"(Checked {extent}{_COMPLETIONS.get(correction.basis or '', '')}.)"


def _in_prose(erratum: Erratum, number: str, linked: bool) -> list[Block]:
    outcome = erratum.refuted[0]
    told, users = account(outcome), _users(erratum, linked)
    first, *rest = told.example
    id = Link(code(erratum.id), erratum.id) if linked else code(erratum.id)
    depends = (users, ". ") if users else "Nothing in the paper. "
    return [
        Heading(f"{number} {place(outcome)}", 2, anchor=f"erratum-{erratum.id}"),
        paragraph(
            Marked("Printed"), f" ({erratum.where.split(',')[0]}; claim ", id, "). ", told.printed
        ),
        paragraph(Marked("Counterexample. "), first),
        *(x if isinstance(x, Table) else paragraph(x) for x in rest),
        paragraph(Marked("Correction. "), told.correction, " ", _checked(outcome)),
        paragraph(Marked("What depends on it. "), depends, told.consequence),
    ]


def _differing(before: str, after: str) -> tuple[str, str]:
    """Of two lists of entries, only the members that differ."""
    members = [re.split(r"(?<=\)), ", text) for text in (before, after)]
    if len(members[0]) != len(members[1]):
        return before, after
    old, new = zip(*((x, y) for x, y in zip(*members, strict=True) if x != y), strict=True)
    return ", ".join(old), ", ".join(new)


def _misprints(found: Sequence[Erratum], linked: bool) -> Table:
    rows: list[list[Inline]] = []
    for erratum in found:
        outcome = erratum.refuted[0]
        pairs = [_differing(*pair) for pair in changes(outcome)]
        before, after = (joined([formula(x[i]) for x in pairs], BREAK) for i in (0, 1))
        if outcome.claim.restated:
            before = (before, BREAK, "(one case, in our symbols)")
        verified = _verified_correction(outcome)
        why = outcome.claim.correction.statement if outcome.claim.correction and verified else ""
        where = Link(place(outcome), erratum.id) if linked else place(outcome)
        rows.append([where, before, after, typeset(why) if why else _checked(outcome)])
    return Table(
        ["where", "printed", "correct", "why"],
        rows,
        widths=(19, 24, 24, 33),
        ruled=True,
        small=True,
    )


def _misprint_blocks(found: Sequence[Erratum], linked: bool) -> list[Block]:
    """Misprints in numbered statements come first, since a reader may quote those."""
    in_statements = [erratum for erratum in found if erratum.id in MISPRINTED_STATEMENTS]
    others = [erratum for erratum in found if erratum not in in_statements]
    blocks: list[Block] = [
        paragraph(
            "The text around each shows what is meant, and no other result is affected. "
            "Smaller slips of notation are listed apart, in ",
            "Appendix C." if linked else "the next section.",
        ),
        _misprints([*in_statements, *others], linked),
    ]
    if in_statements:
        blocks.append(
            paragraph(
                f"The first {len(in_statements)} are in numbered statements, which a reader may "
                "quote. Here is how to see by hand that each needs its correction."
            )
        )
    for erratum in in_statements:
        outcome = erratum.refuted[0]
        example = MISPRINTED_STATEMENTS[erratum.id](outcome)
        blocks.append(paragraph(Marked(f"{place(outcome)}. "), example))
    return blocks


def errata_section(severity: str) -> int:
    """The section of the verification report that has the errors of this severity."""
    return FIRST_SECTION + [*PARTS].index(severity)


def errata_blocks(found: Sequence[Erratum], first: int = 1, linked: bool = False) -> list[Block]:
    """Three parts, numbered from `first`. `linked` needs the claims in the same document."""
    blocks: list[Block] = []
    for number, (severity, title) in enumerate(PARTS.items(), first):
        chosen = [erratum for erratum in found if erratum.severity == severity]
        if len(chosen) == 1:
            title = _ONLY_ONE[severity]
        blocks.append(Heading(f"{number}. {title}"))
        if severity != "misprint":
            for i, erratum in enumerate(chosen, 1):
                blocks += _in_prose(erratum, f"{number}.{i}", linked)
        elif chosen:
            blocks += _misprint_blocks(chosen, linked)
    return blocks


def slip_blocks(number: str) -> list[Block]:
    """The slips of notation, under a heading with this number."""
    rows = [[x.place, str(x.line), mixed(x.printed), mixed(x.meant)] for x in SLIPS]
    return [
        Heading(f"{number}. Slips of notation"),
        paragraph(
            f"These {len(SLIPS)} were found by reading, and are not counted among the errors. "
            "The meaning is plain, and is what the claims check. The lines are those of the arXiv "
            "source."
        ),
        Table(["where", "line", "printed", "meant"], rows, "lrll", (32, 6, 31, 31), small=True),
    ]
