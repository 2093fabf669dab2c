"""The written proofs, as numbered sections of the supplement.

Their one source is the folder docs/proofs/ of the repository. A wheel holds a copy of that folder
as revpca_reports/proof_pages/, and an editable install reads it in place.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from revpca import NoAnswerError
from revpca_reports.document import Block, Heading, Inline, Link, numbered, with_links
from revpca_reports.report.markdown import markdown_blocks

# A page comes after those that it needs. One that is not listed here is printed last.
ORDER = (
    "definitions.md",
    "steps.md",
    "dimensions.md",
    "markov-laws.md",
    "product-ergodicity.md",
    "markov-ergodicity.md",
    "ergodicity.md",
    "bounds.md",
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


def _linked(pages: Mapping[str, list[Block]]) -> Iterator[Block]:
    """Point each link at its heading. A link that leaves the written proofs keeps its text only."""
    titles = {name: _headings(blocks)[0].anchor for name, blocks in pages.items()}

    def resolved(link: Link) -> Inline:
        page, _, anchor = link.anchor.partition("#")
        if page and page not in titles:
            return link.content
        return replace(link, anchor=anchor or titles[page])

    for blocks in pages.values():
        yield from with_links(blocks, resolved)


@cache
def written_proof_blocks() -> tuple[Block, ...]:
    """Return all the pages, one after the other. Their headings have no numbers yet."""
    pages = {x.name: markdown_blocks(x.read_text("utf-8"), x.name) for x in proof_pages()}
    return tuple(_linked(pages))


@cache
def section_numbers() -> dict[str, str]:
    """Map each heading to its number in the supplement, which begins with the written proofs."""
    headings = _headings(written_proof_blocks())
    return {
        plain.text: with_number.text.split()[0].rstrip(".")
        for plain, with_number in zip(headings, _headings(numbered(headings)), strict=True)
    }


def supplement_section(title: str) -> str:
    """Cite the written proof with this heading, for a reader of the report."""
    return f"Supplement, {section_numbers()[title]}: {title}"
