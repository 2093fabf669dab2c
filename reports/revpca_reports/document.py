"""The parts of a document: headings, paragraphs, tables, figures and mathematics.

A view builds a Document from them, and the modules of `render` write it out for the terminal, in
LaTeX or in HTML.

A plain string is always text, and every renderer escapes it. Only `Math` carries markup.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, is_dataclass, replace
from typing import Any, Literal, TypeAlias, TypeVar, cast

from sympy import Basic, Symbol

from revpca.notation.printing import format_expression


@dataclass(frozen=True)
class Math:
    """Mathematics of our own, never users' text."""

    latex: str
    text: str


@dataclass(frozen=True)
class Marked:
    """Content in another style: bold, italic, the colour of a good or bad verdict, or code."""

    content: "Inline"
    tone: Literal["strong", "emphasis", "good", "bad", "code"] = "strong"


@dataclass(frozen=True)
class Link:
    """In HTML it leads to the entry or the heading with this anchor."""

    content: "Inline"
    anchor: str


# A SymPy value is typeset, and a tuple is its parts in a row.
Inline: TypeAlias = "str | Math | Marked | Link | Basic | tuple[Inline, ...]"
BREAK = "\n"
_Part = TypeVar("_Part")


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    anchor: str = ""
    new_page: bool = False


@dataclass(frozen=True)
class Contents:
    """The document's top headings in one paragraph or, if `full`, a table of two levels."""

    full: bool = False


@dataclass(frozen=True)
class Paragraph:
    content: Inline


@dataclass(frozen=True)
class ListItem:
    """A paragraph of a list, with its number or bullet. `depth` is 1 unless lists are nested."""

    label: str
    content: Inline
    depth: int = 1


@dataclass(frozen=True)
class Lines:
    """Equations or facts, one below the other."""

    items: Sequence[Inline]


@dataclass(frozen=True)
class Table:
    """`align` has an l, c or r per column. `widths` are relative, and estimated when left out.

    `details` has an anchor and some lines for each row. In HTML the row opens to show them.
    """

    header: Sequence[Inline]
    rows: Sequence[Sequence[Inline]]
    align: str = ""
    widths: Sequence[float] = ()
    ruled: bool = False
    small: bool = False
    details: Sequence[tuple[str, Sequence[Inline]]] = ()


@dataclass(frozen=True)
class Figure:
    name: str
    png: bytes
    caption: str
    width: float = 1.0


@dataclass(frozen=True)
class Graph:
    """Labelled nodes at points of a `width` by `height` box in millimetres, y upwards."""

    nodes: Sequence[tuple[str, float, float]]
    edges: Sequence[tuple[float, float, float, float]]
    width: float
    height: float
    caption: str


Block: TypeAlias = Heading | Contents | Paragraph | ListItem | Lines | Table | Figure | Graph


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Sequence[Block]


def paragraph(*parts: Inline) -> Paragraph:
    return Paragraph(parts)


def joined(parts: Sequence[Inline], separator: Inline = ", ") -> Inline:
    return tuple(piece for part in parts for piece in (separator, part))[1:]


def _value_text(value: Basic) -> str:
    if value.is_Relational:
        operator = "=" if value.rel_op == "==" else value.rel_op
        return f"{format_expression(value.lhs)} {operator} {format_expression(value.rhs)}"
    return format_expression(value)


def plain(content: Inline) -> str:
    if isinstance(content, str):
        return content
    if isinstance(content, tuple):
        return "".join(map(plain, content))
    if isinstance(content, Marked | Link):
        return plain(content.content)
    return content.text if isinstance(content, Math) else _value_text(content).replace("**", "^")


def leaves(part: object) -> Iterator[object]:
    """The text, mathematics and values in a document, or in a part of one, in order."""
    if isinstance(part, list | tuple) or (is_dataclass(part) and not isinstance(part, Math)):
        for inner in part if isinstance(part, list | tuple) else vars(part).values():
            yield from leaves(inner)
    else:
        yield part


def rewritten(part: _Part, change: Callable[[Any], object]) -> _Part:
    """A copy, with `change` applied to each of its leaves."""
    if isinstance(part, list | tuple):
        return cast(_Part, type(part)(rewritten(inner, change) for inner in part))
    if is_dataclass(part) and not isinstance(part, Math):
        fields = {name: rewritten(inner, change) for name, inner in vars(part).items()}
        return cast(_Part, cast(Any, type(part))(**fields))
    return cast(_Part, change(part))


def with_links(part: _Part, change: Callable[[Link], Inline]) -> _Part:
    """A copy, with `change` applied to each of its links."""
    if isinstance(part, Link):
        return cast(_Part, change(part))
    if isinstance(part, list | tuple):
        return cast(_Part, type(part)(with_links(inner, change) for inner in part))
    if is_dataclass(part):
        fields = {name: with_links(inner, change) for name, inner in vars(part).items()}
        return cast(_Part, cast(Any, type(part))(**fields))
    return part


def numbered(blocks: Sequence[Block]) -> list[Block]:
    """The same blocks, with their headings numbered as 1., 1.1, 1.1.1 and so on."""
    result: list[Block] = []
    counters: list[int] = []
    for block in blocks:
        if isinstance(block, Heading):
            counters = (counters + [0] * block.level)[: block.level]
            counters[-1] += 1
            number = ".".join(map(str, counters)) + ("." if block.level == 1 else "")
            block = replace(block, text=f"{number} {block.text}")
        result.append(block)
    return result


def symbols_in(part: object) -> set[Symbol]:
    values = {leaf for leaf in leaves(part) if isinstance(leaf, Basic)}
    return {symbol for value in values for symbol in value.free_symbols}
