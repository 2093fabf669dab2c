"""Render a document as a LaTeX file.

The file compiles alone. It can also be included with \\input, and then needs no package.
"""

import re
from collections.abc import Sequence

import jinja2

from revpca.notation.typeset import latex_text, naming
from revpca_reports.document import (
    BREAK,
    Document,
    Inline,
    Link,
    Marked,
    Math,
    Table,
    plain,
    symbols_in,
)
from revpca_reports.render.mathematics import flowing_latex

_MARKS = {
    "strong": r"\textbf{{{}}}",
    "emphasis": r"\emph{{{}}}",
    "good": r"{{\revpcaColor{{0,0.4,0.15}}{}}}",
    "bad": r"{{\revpcaColor{{0.7,0.05,0.05}}\textbf{{{}}}}}",
    "code": r"\textsf{{{}}}",
}
_QUOTES = {"“": "{``}", "”": "{''}"}
_CHARACTERS_PER_LINE = 104
_LONGEST_WORD = 22


def _escaped(text: str) -> str:
    return "".join(_QUOTES.get(part) or latex_text(part) for part in re.split("([“”])", text))


def _text(text: str, longest: int) -> str:
    def breakable(word: str) -> str:
        pieces = re.findall(".{1,3}", word) if len(word) > longest else [word]
        return r"\allowbreak{}".join(map(_escaped, pieces))

    return "".join(map(breakable, re.split(r"(\s)", text)))


def inline(content: Inline, longest: int = _LONGEST_WORD) -> str:
    """Words of more than `longest` characters may be broken anywhere."""
    if isinstance(content, str):
        return r"\newline " if content == BREAK else _text(content, longest)
    if isinstance(content, tuple):
        return "".join(inline(part, longest) for part in content)
    if isinstance(content, Link):
        return inline(content.content, longest)
    if isinstance(content, Marked):
        return _MARKS[content.tone].format(inline(content.content, longest))
    source = content.latex if isinstance(content, Math) else flowing_latex(content)
    if r"\frac" in source and not getattr(content, "is_Rational", False):
        source = r"\displaystyle\revpcaStrut " + source
    # TeX's input buffer is finite, so long formulas go over several lines.
    return "$" + re.sub(r"(.{400,}?) ", "\\1\n", source) + "$"


def column_shares(table: Table) -> Sequence[float]:
    """Each column's share of the line. Narrow ones keep their width; wide ones split the rest."""
    if table.widths:
        return [width / sum(table.widths) for width in table.widths]
    columns = zip(table.header, *table.rows, strict=True)
    needs = [max(len(plain(cell)) for cell in column) * 1.12 + 3 for column in columns]
    cap = max(needs)
    while sum(min(need, cap) for need in needs) > _CHARACTERS_PER_LINE:
        cap *= 0.98
    return [min(need, cap) / _CHARACTERS_PER_LINE for need in needs]


_ENVIRONMENT = jinja2.Environment(
    loader=jinja2.PackageLoader("revpca_reports"),
    block_start_string="<%",
    block_end_string="%>",
    variable_start_string="<<",
    variable_end_string=">>",
    comment_start_string="<#",
    comment_end_string="#>",
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
    undefined=jinja2.StrictUndefined,
)
_ENVIRONMENT.filters |= {
    "inline": inline,
    "shares": column_shares,
    "kind": lambda x: type(x).__name__,
}


def render_latex(document: Document) -> str:
    template = _ENVIRONMENT.get_template("document.tex.j2")
    with naming(symbols_in(document)):
        return template.render(document=document, line=_CHARACTERS_PER_LINE)
