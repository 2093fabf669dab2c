"""Render a document as one self-contained HTML page, with its mathematics in MathML."""

import base64
import re
from functools import lru_cache

import jinja2
from latex2mathml.converter import convert
from markupsafe import Markup, escape

from revpca.notation.typeset import naming
from revpca_reports.document import BREAK, Document, Inline, Link, Marked, Math, symbols_in
from revpca_reports.render.control_characters import without_controls
from revpca_reports.render.mathematics import flowing_latex


def _pieces(source: str) -> list[str]:
    """Browsers do not break MathML into lines, so cut it where TeX would."""
    pieces, start, depth = [], 0, 0
    for match in re.finditer(r"\\left|\\right|\\allowbreak|\\[{}]|[{}]| (?=[-+=] )", source):
        depth += {r"\left": 1, "{": 1, r"\right": -1, "}": -1}.get(match[0], 0)
        at_break = match[0] == r"\allowbreak" or (match[0] == " " and match.start() - start > 40)
        if depth == 0 and at_break:
            pieces.append(source[start : match.start()])
            start = match.end()
    return [*pieces, source[start:]]


@lru_cache(maxsize=4096)
def _mathml(source: str) -> Markup:
    first, *others = _pieces(source)
    # The empty group keeps a leading + or - spaced as a binary operator.
    style = r"\displaystyle " if r"\frac" in source else ""
    converted = (convert(style + x) for x in (first, *("{}" + piece for piece in others)))
    markup = "<wbr>".join(converted).replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")
    return Markup(markup)


def inline(content: Inline) -> Markup:
    if isinstance(content, str):
        return Markup("<br>") if content == BREAK else escape(content)
    if isinstance(content, tuple):
        return Markup().join(map(inline, content))
    if isinstance(content, Link):
        return Markup('<a href="#{}">{}</a>').format(content.anchor, inline(content.content))
    if isinstance(content, Marked):
        return Markup('<span class="{}">{}</span>').format(content.tone, inline(content.content))
    return _mathml(content.latex if isinstance(content, Math) else flowing_latex(content))


_ENVIRONMENT = jinja2.Environment(
    loader=jinja2.PackageLoader("revpca_reports"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
    undefined=jinja2.StrictUndefined,
)
_ENVIRONMENT.filters |= {
    "inline": inline,
    "kind": lambda block: type(block).__name__,
    "base64": lambda data: base64.b64encode(data).decode(),
}


def render_html(document: Document, fragment: bool = False) -> str:
    template = _ENVIRONMENT.get_template("document.html.j2")
    with naming(symbols_in(document)):
        return without_controls(template.render(document=document, fragment=fragment))
