"""Compose what `revpca report` writes: the report, Table 1, the errata and the supplement."""

from collections import Counter
from collections.abc import Sequence

from revpca import __version__
from revpca_proofs import Erratum, Outcome, TableRow, count_by_basis, errata, table
from revpca_reports.document import (
    Block,
    Contents,
    Document,
    Heading,
    Lines,
    Link,
    Marked,
    paragraph,
)
from revpca_reports.report.appendix import appendix_blocks
from revpca_reports.report.beyond import beyond_blocks
from revpca_reports.report.errata import FIRST_SECTION, SOURCE, errata_blocks, slip_blocks
from revpca_reports.report.grounds import grounds_blocks
from revpca_reports.report.prose import place
from revpca_reports.report.supplement import supplement_blocks
from revpca_reports.report.worked import account
from revpca_reports.views import dimensions
from revpca_reports.views.notation import mixed
from revpca_reports.views.proving import claims

_PAPER = "Casse and Marcovici, Probabilistic cellular automata with memory two"


def _version() -> Block:
    return paragraph(f"Computed and written by revpca {__version__}.")


def _findings(found: Sequence[Erratum]) -> str:
    """Count the distinct errors of each kind."""
    counts = Counter(erratum.severity for erratum in found)

    def some(severity: str, one: str, several: str) -> str:
        return f"{counts[severity]} {one if counts[severity] == 1 else several}"

    return (
        f"{some('result', 'error', 'errors')} of substance, "
        f"{some('proof', 'gap in a proof', 'gaps in proofs')} and "
        f"{some('misprint', 'misprint', 'misprints')}"
    )


def _refuted_claims(found: Sequence[Erratum]) -> str:
    """Say why more claims are refuted than there are errors."""
    refuted = sum(len(erratum.refuted) for erratum in found)
    repeats = [
        f"{_statement(repeat)} repeats the error of {_statement(erratum.refuted[0])}"
        for erratum in found
        for repeat in erratum.refuted[1:]
    ]
    because = f", because {' and '.join(repeats)}" if repeats else ""
    return f"We refute {refuted} claims for these {len(found)} errors{because}."


def _statement(outcome: Outcome) -> str:
    """The name of a claim's theorem or table, without its point or row."""
    return place(outcome).split(",")[0]


def _abstract(outcomes: Sequence[Outcome], found: Sequence[Erratum]) -> list[Block]:
    verdicts, bases = Counter(x.verdict for x in outcomes), count_by_basis(outcomes)
    corrected = all(x.correction and x.as_recorded for e in found for x in e.refuted)
    surprises = [
        f"{x.claim.id}: {why}" for x in outcomes if (why := claims.failure(x, strict=False))
    ]
    blocks: list[Block] = [
        paragraph(
            Marked("Abstract. "),
            f"We recomputed the numbered statements of this paper, the displays that they rest on "
            f"and Tables 1 to 4, as {len(outcomes)} claims, in exact arithmetic. We find ",
            Marked(_findings(found)),
            "; smaller slips of notation are listed apart. Each error has an exact counterexample",
            " and a correction that passes the same check. " if corrected else ". ",
            f"{_refuted_claims(found)} Of the others, we could not check "
            f"{verdicts['not-checked']}, and {verdicts['holds']} pass their check. "
            f"For {bases['machine']} the check covers the "
            f"whole statement; {bases['textbook']} others need a named standard theorem as well; "
            f"{bases['manual']} need a written proof of ours, which is in the supplement and which "
            f"no machine has checked; and {bases['partial']} are checked only in part. ",
            Link("Section 6", "beyond"),
            " goes beyond the paper: among other things, for positive rates, it answers two "
            f"questions on Markov laws that the paper leaves open. All this concerns {SOURCE}.",
        )
    ]
    if surprises:
        blocks += [paragraph(Marked("Not as recorded:", "bad")), Lines(surprises)]
    headlines = [
        (
            Link(Marked(f"{place(erratum.refuted[0])}."), f"erratum-{erratum.id}"),
            " ",
            account(erratum.refuted[0]).headline,
        )
        for erratum in found
        if erratum.severity != "misprint"
    ]
    if headlines:
        blocks += [paragraph("The main findings:"), Lines(headlines)]
    return blocks


def _table_one(rows: Sequence[TableRow]) -> list[Block]:
    return [
        Heading("1. The dimensions of Table 1"),
        paragraph(
            mixed(
                "The dimension of each family of kernels that keep the product law of a fixed "
                "$p > 0$, on $n$ letters. The formulas come from Burnside's lemma and hold for "
                "every $n$. The values agree with a count of orbits, and with the exact rank of "
                "the equations."
            )
            if all(x.value is not None for row in rows for x in row.values)
            else Marked("The three methods disagree.", "bad")
        ),
        dimensions.dimension_table(rows, ("family", "property")),
    ]


def report_documents(outcomes: Sequence[Outcome]) -> dict[str, Document]:
    """Compose the four documents of `revpca report`, keyed by the names of their files."""
    everything, found = table(all_families=True), errata(outcomes)
    printed = [row for row in everything if row.printed_formula is not None]
    blocks = [
        _version(),
        *_abstract(outcomes, found),
        Contents(),
        *_table_one(printed),
        *errata_blocks(found, first=FIRST_SECTION, linked=True),
        Heading("5. What the claims rest on"),
        *grounds_blocks(outcomes),
        Heading("6. Beyond the paper", anchor="beyond", new_page=True),
        *beyond_blocks(everything),
        *appendix_blocks(outcomes),
    ]
    scope = paragraph(
        f"These errata concern {SOURCE}. We find ",
        Marked(_findings(found)),
        "; smaller slips of notation are listed apart, in section 4.",
    )
    errata_alone = [_version(), scope, *errata_blocks(found), *slip_blocks("4")]
    return {
        "verification": Document(f"Verification of {_PAPER}", blocks),
        "table1": dimensions.table_document(printed, p_free=False, typeset=True),
        "errata": Document(f"Errata for {_PAPER}", errata_alone),
        "supplement": Document(
            f"Written proofs and recomputed tables for {_PAPER}",
            [_version(), *supplement_blocks(everything)],
        ),
    }
