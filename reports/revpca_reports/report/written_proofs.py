"""The written proofs, as numbered sections of the supplement.

Their one source is the folder docs/proofs/ of the repository. A wheel holds a copy of that folder
as revpca_reports/proof_pages/, and an editable install reads it in place.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from revpca import NoAnswerError
from revpca_reports.document import Block, Heading, Inline, Link, numbered, with_links
from revpca_reports.report.markdown import anchor_of, markdown_blocks
from revpca_reports.report.unicode_math import TypesettingError

# A page comes after those that it needs. One that is not listed here is printed last.
ORDER = (
    "definitions.md",
    "steps.md",
    "dimensions.md",
    "markov-laws.md",
    "product-ergodicity.md",
    "markov-ergodicity.md",
    "bounds.md",
    "ergodicity.md",
    "ranges.md",
)
_PACKAGE = Path(__file__).resolve().parents[1]


def proof_pages() -> list[Path]:
    """Return the files of all the pages, in the order in which they are printed."""
    installed = _PACKAGE / "proof_pages"
    folder = installed if installed.is_dir() else _PACKAGE.parents[1] / "docs" / "proofs"
    pages = {path.name: path for path in sorted(folder.glob("*.md"))}
    if not pages:
        raise NoAnswerError(
            f"the written proofs are missing from {installed}; install revpca again"
        )
    return [pages[name] for name in dict.fromkeys([*ORDER, *pages]) if name in pages]


def _headings(blocks: Sequence[Block]) -> list[Heading]:
    return [block for block in blocks if isinstance(block, Heading)]


@cache
def _converted_pages() -> dict[str, list[Block]]:
    return {x.name: markdown_blocks(x.read_text("utf-8"), x.name) for x in proof_pages()}


@cache
def section_numbers() -> dict[str, str]:
    """Map each heading to its number in the supplement, which begins with the written proofs."""
    headings = [x for blocks in _converted_pages().values() for x in _headings(blocks)]
    return {
        plain.text: with_number.text.split()[0].rstrip(".")
        for plain, with_number in zip(headings, _headings(numbered(headings)), strict=True)
    }


def _resolved(link: Link) -> Inline:
    """Point a link at its heading, and add that heading's number, since paper has no links.

    A link that leaves the written proofs keeps its text only.
    """
    pages = _converted_pages()
    page, _, anchor = link.anchor.partition("#")
    if page and page not in pages:
        return link.content
    anchor = anchor or _headings(pages[page])[0].anchor
    numbers = {anchor_of(title): number for title, number in section_numbers().items()}
    if anchor not in numbers:
        raise TypesettingError(f"the link to {link.anchor} leads to no heading")
    return Link(link.content, anchor), f" (section {numbers[anchor]})"


def written_proof_blocks() -> list[Block]:
    """Return all the pages, one after the other. Their headings have no numbers yet."""
    return [x for blocks in _converted_pages().values() for x in with_links(blocks, _resolved)]


def supplement_section(title: str) -> str:
    """Cite the written proof with this heading, for a reader of the report."""
    return f"Supplement, {section_numbers()[title]}: {title}"
