"""LaTeX for exact values and for users' text, safe under pdflatex with no extra package."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, count

import sympy
from sympy import Expr, Symbol
from sympy.printing.latex import LatexPrinter

from revpca.errors import with_long_numbers
from revpca.exact.symbols import identity
from revpca.notation.printing import over_one_denominator, readable_order
from revpca.notation.tokens import GREEK

_NAMES: ContextVar[Mapping[Symbol, str] | None] = ContextVar("names", default=None)
_GREEK_AS_LATIN = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo")
_SIGNS = {
    "↑": "uparrow",
    "↓": "downarrow",
    "←": "leftarrow",
    "→": "rightarrow",
    "±": "pm",
    "×": "times",
    "≤": "leq",
    "≥": "geq",
    "≠": "neq",
    "•": "bullet",
    "∅": "emptyset",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_TEXT = {c: "\\" + c for c in "_%&#{}"} | {
    "$": r"{\char36}",  # \$ would need a font that a small TeX installation has only as a bitmap.
    "\\": r"\textbackslash{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    '"': r"\texttt{\char34}",
    "`": r"\texttt{\char18}",
    # Braced, so that they never act as an optional argument or a star after a line break.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "²": r"\ensuremath{^2}",
    "³": r"\ensuremath{^3}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "æ": r"\ae{}",
    "–": "--",
    "—": "---",
    "−": r"\ensuremath{-}",
    "’": "'",
}


def _character(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if command := GREEK.get(character) or _SIGNS.get(character):
        return rf"\ensuremath{{\{command}}}"
    if character.isascii():
        return character if character.isprintable() else " "
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    return _character(base) if base in GREEK else f"{{[}}U+{ord(character):04X}{{]}}"


def latex_text(text: str) -> str:
    """Any text as LaTeX that prints it. What the standard fonts lack shows as its code point."""
    escaped = "".join(map(_character, text.translate(_GREEK_AS_LATIN)))
    return re.sub(r"-(?=-)", "-{}", escaped) if "--" in text else escaped


def _name(part: str) -> str:
    """One piece of a parameter's name, in math mode."""
    if part in GREEK.values():
        return "\\" + part
    pieces = []
    for character in part.translate(_GREEK_AS_LATIN):
        if character in GREEK:
            pieces.append(f"\\{GREEK[character]} ")
        elif character.isascii():
            pieces.append(character if character.isalnum() else rf"\#{ord(character)}")
        else:
            pieces.append(rf"\mathrm{{[U{ord(character):04X}]}}")
    joined = "".join(pieces).strip()
    return joined if len(part) == 1 or part.isdigit() else rf"\mathit{{{joined}}}"


def _usual(name: str) -> str:
    parts = name.split("_")
    if not all(parts):
        return "{" + r"\_".join(_name(part) if part else "" for part in parts) + "}"
    if len(parts) == 1 and (indexed := re.fullmatch(r"(\D+)([0-9]+)", parts[0])):
        parts = list(indexed.groups())
    head, *subscripts = map(_name, parts)
    return f"{head}_{{{','.join(subscripts)}}}" if subscripts else head


def _as_typed(name: str) -> str:
    plain = (c if c.isascii() and c.isalnum() else f"[U{ord(c):04X}]" for c in name)
    return rf"\mathtt{{{''.join(plain)}}}".replace("[U005F]", r"\_")


def distinct_names(symbols: Iterable[Symbol]) -> dict[Symbol, str]:
    """Where names such as q1 and q_1 would look alike, all but one are set as typed."""
    names: dict[tuple[str, int], str] = {}
    taken: set[str] = set()
    symbols = set(symbols)
    for key in sorted(
        {*map(identity, symbols)}, key=lambda x: (x[0].isascii(), "_" not in x[0], x)
    ):
        usual = _usual(key[0])
        primed = ("{" + usual + "}" + "'" * k for k in count(1))
        is_dummy = key[1] >= 0
        options = chain([usual] if is_dummy else [usual, _as_typed(key[0])], primed)
        names[key] = next(x for x in options if _look(x) not in taken)
        taken.add(_look(names[key]))
    return {
        symbol: f"{{{name}}}" if (name := names[identity(symbol)]).endswith("'") else name
        for symbol in symbols
    }


def _look(source: str) -> str:
    return re.sub(r"\\mathit|[{} ]", "", source)


@contextmanager
def naming(symbols: Iterable[Symbol]) -> Iterator[None]:
    """Keep these symbols apart in all that is typeset meanwhile, as in one document."""
    token = _NAMES.set(distinct_names(symbols))
    try:
        yield
    finally:
        _NAMES.reset(token)


class _Printer(LatexPrinter):  # type: ignore[misc]
    def __init__(self, names: Mapping[Symbol, str]) -> None:
        super().__init__()
        self.names = names

    @property
    def e_is_taken(self) -> bool:
        return "e" in self.names.values()

    def _as_ordered_terms(self, value: Expr, order: object = None) -> list[Expr]:
        return readable_order(value.as_ordered_terms())

    def _print_Symbol(self, symbol: Symbol, style: str = "plain") -> str:
        return self.names.get(symbol) or _usual(symbol.name)

    _print_Dummy = _print_Symbol

    def _print(self, value: object, **options: object) -> str:
        if value is sympy.E and self.e_is_taken:
            return r"\exp(1)"
        return str(super()._print(value, **options))

    def _print_ExpBase(self, value: Expr, exp: str | None = None) -> str:
        inside = self._print(value.args[0])
        written = rf"\exp({inside})" if self.e_is_taken else f"e^{{{inside}}}"
        return str(self._do_exponent(written, exp))

    def _print_ComplexRootOf(self, root: Expr) -> str:
        return rf"\mathrm{{root}}_{{{root.index}}}({self._print(root.expr)})"


@with_long_numbers
def latex(value: Expr) -> str:
    """Typeset an exact value. Unlike `sympy.latex`, this is safe for any name of a parameter.

    Parameters
    ----------
    value : sympy.Expr or int
        A number, or an expression in parameters.

    Returns
    -------
    str
        Its source for LaTeX's math mode.

    Examples
    --------
    >>> latex(1 - Symbol("q_01") ** 2 - Symbol("q01"))
    '1 - \\\\mathtt{q01} - q_{01}^{2}'
    """
    value = sympy.Integer(value) if isinstance(value, int) else value
    printer = _Printer(_NAMES.get() or distinct_names(getattr(value, "free_symbols", ())))
    above, below = over_one_denominator(value) if isinstance(value, Expr) else (value, 1)
    source = str(printer.doprint(above))
    return source if below == 1 else rf"\frac{{{source}}}{{{below}}}"


def _mathjax_text(text: str) -> str:
    # MathJax reads \text{...} almost verbatim, so the special characters go outside it.
    special = {"\\": r"\backslash ", "<": r"\lt ", ">": r"\gt ", "^": r"\hat{}", "~": r"\sim "}
    special |= {c: "\\" + c for c in "_%&#${}"}
    pieces = re.split(r"([\\<>^~_%&#${}])", text)
    return "".join(special.get(piece, rf"\text{{{piece}}}") for piece in pieces if piece)


def kernel_array(
    alphabet: Sequence[str],
    rows: Iterable[tuple[Sequence[str], Sequence[Expr]]],
    parents: Sequence[str],
) -> str:
    """A PCA as an array for notebooks: a line per choice of parents, and a column per d."""
    names = (name if len(name) == 1 else _mathjax_text(name) for name in parents)
    header = [*names, *(f"d={_mathjax_text(d)}" for d in alphabet)]
    rows = list(rows)
    with naming(symbol for _, row in rows for value in row for symbol in value.free_symbols):
        lines = [" & ".join([*map(_mathjax_text, abc), *map(latex, row)]) for abc, row in rows]
    body = " & ".join(header) + r" \\ \hline " + r" \\ ".join(lines)
    return rf"\begin{{array}}{{{'c' * len(parents)}|{'c' * len(alphabet)}}} {body} \end{{array}}"
