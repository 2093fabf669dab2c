"""Convert a page of the written proofs from Markdown to the blocks of a document.

markdown-it-py parses the page. Headings, paragraphs, lists, tables and indented formulas are
converted. Anything else raises TypesettingError, so that no part of a proof is lost in silence.
"""

import re
from collections.abc import Iterator, Sequence

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from revpca_reports.document import (
    Block,
    Heading,
    Inline,
    Lines,
    Link,
    ListItem,
    Marked,
    Math,
    Paragraph,
    Table,
    joined,
)
from revpca_reports.report.unicode_math import TypesettingError, checked_text, with_formulas

_PARSER = MarkdownIt("commonmark").enable("table")
_GAP = Math(r"\qquad", "    ")


def anchor_of(title: str) -> str:
    """Return the anchor that GitHub gives to a heading, so that links work in both places.

    >>> anchor_of("A family, for every n")
    'a-family-for-every-n'
    """
    return re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")


def _marked_span(node: SyntaxTreeNode) -> Inline:
    """Convert emphasis, code or a link."""
    if node.type == "code_inline":
        return Marked(checked_text(node.content), "code")
    if node.type == "link":
        return Link(_inline(node.children), str(node.attrs["href"]))
    if node.type not in ("em", "strong"):
        raise TypesettingError(f"{node.type} is not supported")
    if "_" in node.markup:
        raise TypesettingError("Markdown reads two underscores as emphasis; write x_i′, not x′_i")
    return Marked(_inline(node.children), "emphasis" if node.type == "em" else "strong")


def _prose(text: str) -> Inline:
    """Convert plain text, and curl its double quotes."""
    return with_formulas(re.sub(r'(?<![^\s(])"(?=\S)', "“", text).replace('"', "”"))


def _inline(nodes: Sequence[SyntaxTreeNode]) -> Inline:
    """Convert running text. A formula may continue over a line break of the source."""
    parts: list[Inline] = []
    text = ""
    for node in nodes:
        if node.type in ("text", "softbreak"):
            text += node.content if node.type == "text" else " "
        else:
            parts += [_prose(text), _marked_span(node)]
            text = ""
    return tuple(part for part in (*parts, _prose(text)) if part)


def _content(node: SyntaxTreeNode) -> Inline:
    """Convert the text of a paragraph or of a table's cell."""
    return _inline(node.children[0].children)


def _displayed(line: str) -> Inline:
    """Convert an indented line. Three spaces or more separate two formulas."""
    if line.startswith(("+ ", "− ", "= ", "≤ ", "≥ ")):  # It continues the line above.
        line = f"   {line}"
    return joined([with_formulas(part) for part in re.split(r" {3,}", line.rstrip())], _GAP)


def _table(node: SyntaxTreeNode) -> Table:
    lines = [row for head_or_body in node.children for row in head_or_body.children]
    header, *rows = ([*map(_content, line.children)] for line in lines)
    return Table(header, rows)


def _list(node: SyntaxTreeNode, depth: int) -> Iterator[Block]:
    for number, item in enumerate(node.children, int(node.attrs.get("start", 1))):
        label = f"{number}." if node.type == "ordered_list" else "•"
        for part in item.children:
            if part.type == "paragraph":
                yield ListItem(label, _content(part), depth)
                label = ""  # Only an item's first paragraph has the number.
            else:
                yield from _blocks(part, depth)


def _blocks(node: SyntaxTreeNode, depth: int = 0) -> Iterator[Block]:
    match node.type:
        case "heading":
            title = checked_text(node.children[0].content)
            yield Heading(title, int(node.tag[1]), anchor_of(title))
        case "paragraph":
            yield Paragraph(_content(node))
        case "code_block":
            yield Lines([_displayed(line) for line in node.content.splitlines() if line.strip()])
        case "ordered_list" | "bullet_list":
            yield from _list(node, depth + 1)
        case "table":
            yield _table(node)
        case other:
            raise TypesettingError(f"{other} is not supported")


def markdown_blocks(text: str, name: str) -> list[Block]:
    """Convert a page. Each link keeps its target as it is written.

    Raises TypesettingError, with the page's `name` and the line, for what cannot be typeset.
    """
    blocks: list[Block] = []
    for node in SyntaxTreeNode(_PARSER.parse(text)).children:
        try:
            blocks += _blocks(node)
        except TypesettingError as error:
            line = node.map[0] + 1 if node.map else 1
            raise TypesettingError(f"{name}, from line {line}: {error}") from None
    return blocks
