"""Render a document as text for the terminal, or for a file or a pipe."""

import io
import shutil
from functools import partial

from rich import box
from rich.console import Console, JustifyMethod
from rich.padding import Padding
from rich.table import Table as RichTable
from rich.text import Text

from revpca_reports.document import (
    Document,
    Heading,
    Inline,
    Lines,
    Link,
    ListItem,
    Marked,
    Paragraph,
    Table,
    plain,
)
from revpca_reports.render.control_characters import harmless, spelled

_STYLES = {"strong": "bold", "emphasis": "italic", "good": "green", "bad": "bold red", "code": ""}
_JUSTIFY: dict[str, JustifyMethod] = {"l": "left", "c": "center", "r": "right"}
# A rule under the header, in ASCII so that it survives any encoding.
_RULED_HEAD = box.Box("    \n" * 2 + " -- \n" + "    \n" * 5, ascii=True)
_PIPE_WIDTH = 200
_MAX_STYLED_LINES = 100


def _text(content: Inline, encoding: str) -> Text:
    if isinstance(content, tuple):
        return Text().join(_text(part, encoding) for part in content)
    if isinstance(content, Link):
        return _text(content.content, encoding)
    if isinstance(content, Marked):
        text = _text(content.content, encoding)
        text.stylize(_STYLES[content.tone])
        return text
    return Text(spelled(harmless(plain(content)), encoding))


def _table(block: Table, encoding: str) -> RichTable:
    table = RichTable(box=_RULED_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for title, align in zip(block.header, block.align or "l" * len(block.header), strict=True):
        table.add_column(_text(title, encoding), justify=_JUSTIFY[align], overflow="fold")
    for row in block.rows:
        table.add_row(*(_text(cell, encoding) for cell in row))
    return table


def render_terminal(document: Document, interactive: bool = False, encoding: str = "utf-8") -> str:
    """With `interactive`, coloured and wrapped to the terminal; otherwise plain, for files.

    What the encoding lacks is spelled out before the layout, so that columns stay aligned.
    """
    styled = partial(_text, encoding=encoding)
    output = io.StringIO()
    width = shutil.get_terminal_size().columns if interactive else _PIPE_WIDTH
    console = Console(file=output, width=width, force_terminal=interactive)
    console.print(styled(Marked(document.title)))
    previous: object = None
    for block in document.blocks:
        follows = isinstance(block, Lines) and isinstance(previous, Paragraph | Lines)
        if not (isinstance(previous, Heading) or follows):
            console.print()
        match block:
            case Heading(text=text):
                console.print(styled(Marked(text)))
            case Paragraph(content=content):
                console.print(styled(content), soft_wrap=not interactive)
            case ListItem(label=label, content=content):
                console.print(styled((label, " ", content)), soft_wrap=not interactive)
            case Lines(items=items) if interactive and len(items) <= _MAX_STYLED_LINES:
                console.print(Padding(Text("\n").join(map(styled, items)), (0, 0, 0, 2)))
            case Lines(items=items):  # Written directly: Rich is slow on thousands of long lines.
                lines = "".join(f"  {harmless(plain(item))}\n" for item in items)
                output.write(spelled(lines, encoding))
            case Table():
                console.print(_table(block, encoding))
        previous = block
    return "".join(line.rstrip() + "\n" for line in output.getvalue().splitlines())
