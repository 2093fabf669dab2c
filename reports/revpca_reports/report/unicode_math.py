"""Find the mathematics in a sentence that is written in plain Unicode, and translate it to LaTeX.

The written proofs have no markup for formulas: they say `D(t+1) ≤ ε D(t)` or `x_(i+1)`, so
that they can be read in any editor. This module splits a sentence into words, decides which words
are mathematics, and joins neighbouring ones into formulas. A wrong decision can only change a font.
A character that has no translation is an error.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from revpca.notation.tokens import GREEK
from revpca_reports.document import Inline, Math
from revpca_reports.render.latex import inline


class TypesettingError(ValueError):
    """A page of the written proofs holds something that cannot be typeset."""


# Signs that stand between two operands. Any word beside one is mathematics.
_OPERATORS = {
    "=": "=", "<": "<", ">": ">", "+": "+", "−": "-", "≤": r"\leq", "≥": r"\geq", "≠": r"\neq",
    "≈": r"\approx", "≡": r"\equiv", "∼": r"\sim", "∝": r"\propto", "≪": r"\ll", "≫": r"\gg",
    "∈": r"\in", "∉": r"\notin", "⊂": r"\subset", "⊆": r"\subseteq", "⊃": r"\supset",
    "⊇": r"\supseteq", "∪": r"\cup", "∩": r"\cap", "∖": r"\setminus", "∧": r"\wedge", "∨": r"\vee",
    "×": r"\times", "∘": r"\circ", "⊗": r"\otimes", "⊕": r"\oplus", "±": r"\pm",
    "→": r"\to", "←": r"\leftarrow", "↦": r"\mapsto", "⇒": r"\Rightarrow", "⇔": r"\Leftrightarrow",
}  # fmt: skip
_OTHER_SIGNS = {
    "Σ": r"\sum", "∑": r"\sum", "∏": r"\prod", "∫": r"\int", "∞": r"\infty", "∅": r"\emptyset",
    "∂": r"\partial", "∇": r"\nabla", "·": r"\cdot", "…": r"\ldots", "⋯": r"\cdots", "ℓ": r"\ell",
    "⌊": r"\lfloor", "⌋": r"\rfloor", "⌈": r"\lceil", "⌉": r"\rceil", "⟨": r"\langle",
    "⟩": r"\rangle", "|": "|", "‖": r"\|", "{": r"\{", "}": r"\}", "′": "'", "″": "''",
    "ℕ": r"\mathbb{N}", "ℤ": r"\mathbb{Z}", "ℚ": r"\mathbb{Q}", "ℝ": r"\mathbb{R}",
    "∎": r"\blacksquare", "↑": r"\uparrow", "↓": r"\downarrow",
}  # fmt: skip
_SIGNS = {letter: "\\" + name for letter, name in GREEK.items()} | _OPERATORS | _OTHER_SIGNS
_UNCHANGED = "0123456789()[],;:./!'-"
_SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₘₙₜ", "0123456789+−ijkmnt", strict=True))
_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁱʲᵏᵐⁿᵗ", "0123456789+−ijkmnt", strict=True))
_FUNCTIONS = {"min", "max", "log", "exp", "inf", "sup", "lim", "det", "deg", "ln"}
# Any other pair of letters, such as nm or FB, is a product.
_SHORT_WORDS = {
    "am", "an", "as", "at", "be", "by", "do", "go", "id", "if", "ii", "in", "is", "it", "iv", "me",
    "my", "no", "of", "on", "or", "so", "th", "to", "up", "us", "vi", "we",
}  # fmt: skip
# The article is never followed by one of these words, so before them a is a letter.
_NEVER_AFTER_ARTICLE = {
    "and", "are", "as", "at", "be", "by", "for", "from", "has", "if", "in", "is", "of", "on", "or",
    "to", "with",
}  # fmt: skip
_CLOSING = {"(": ")", "{": "}", "⌊": "⌋", "⌈": "⌉", "|": "|"}
_GROUP_START = re.compile(r"[_^][({⌊⌈|]|sqrt\(|√\(")
# Between words: spaces, hyphens, quotes, a possessive, and punctuation that ends a word.
_SEPARATOR = re.compile(r"""(?:\s|[-–—"“”]|['’]s\b|[.,;:?]+(?=[\s"”]|$))+""")


@dataclass(frozen=True)
class _Word:
    """A word, and the spaces and punctuation that follow it."""

    text: str
    separator: str


def _group_end(text: str, start: int) -> int:
    """Return the index just past the bracket that closes the one at `start`."""
    opening, depth = text[start], 1
    for index in range(start + 1, len(text)):
        if text[index] == _CLOSING[opening]:
            depth -= 1
        elif text[index] == opening:
            depth += 1
        if depth == 0:
            return index + 1
    raise TypesettingError(f"the bracket {opening} is never closed in {text[start:][:40]!r}")


def _words(text: str) -> Iterator[_Word]:
    """Split a text into words. A bracketed index, exponent or root stays within one word."""
    start = index = 0
    while index < len(text):
        if group := _GROUP_START.match(text, index):
            index = _group_end(text, group.end() - 1)
        elif separator := _SEPARATOR.match(text, index):
            yield _Word(text[start:index], separator[0])
            start = index = separator.end()
        else:
            index += 1
    if start < len(text):
        yield _Word(text[start:], "")


def _is_symbol(letters: str) -> bool:
    """Tell a variable, or a product of two, from an English word."""
    return len(letters) == 1 or (len(letters) == 2 and letters.lower() not in _SHORT_WORDS)


def _is_plainly_math(word: str) -> bool:
    """Decide from the word alone, without its neighbours."""
    if any(c in _SIGNS or c in _SUBSCRIPTS or c in _SUPERSCRIPTS or c in "_^√" for c in word):
        return True
    if re.search(r"[A-Za-z]\.[A-Za-z]", word):  # An abbreviation, such as i.i.d.
        return False
    names = re.findall(r"[^\W\d]+", word)
    is_call = bool(re.search(r"[A-Za-z]\(", word))  # Such as drift(W) or P(word).
    return is_call or (bool(names) and word.isascii() and all(map(_is_symbol, names)))


def _is_math(previous: _Word, word: _Word, following: _Word) -> bool:
    """Decide whether a word is mathematics. Some cases depend on its neighbours."""
    bare = word.text.lstrip("(")
    after_operator = previous.separator.isspace() and previous.text in _OPERATORS
    before_operator = word.separator.isspace() and following.text in _OPERATORS
    if after_operator or before_operator:
        return True
    if bare in ("a", "A"):
        within_sentence = bool(previous.text) and not set(previous.separator) & set(".:?")
        return (
            not word.separator.isspace()
            or following.text in _NEVER_AFTER_ARTICLE
            or (bare == "A" and within_sentence)
        )
    if bare in _FUNCTIONS:
        return word.separator.isspace() and _is_plainly_math(following.text)
    return _is_plainly_math(word.text)


def _script(text: str, start: int) -> tuple[str, int]:
    """Read the index or exponent that begins at `start`. Return it, and where it ends."""
    if text[start : start + 1] in _CLOSING:
        end = _group_end(text, start)
        only_grouping = text[start] in "({"
        return (text[start + 1 : end - 1] if only_grouping else text[start:end]), end
    if found := re.match(r"−?(?:[A-Za-z0-9]+|[^\s.,;)])", text[start:]):
        return found[0], start + found.end()
    raise TypesettingError(f"an index or exponent is missing in {text!r}")


def _name(letters: str) -> str:
    if letters in _FUNCTIONS:
        return "\\" + letters
    return letters if _is_symbol(letters) or letters.isupper() else rf"\mathrm{{{letters}}}"


def _space(before: str, after: str) -> str:
    """TeX spaces its operators and punctuation itself. Factors and words need a space."""
    if before[-1:] in _OPERATORS or after[:1] in _OPERATORS or before.endswith((",", ";")):
        return " "
    touching = re.findall(r"[A-Za-z]+$", before) + re.findall(r"^[A-Za-z]+", after)
    if _FUNCTIONS.intersection(touching):
        return " "
    return r"\," if all(map(_is_symbol, touching)) else r"\ "


def formula_to_latex(text: str) -> str:
    r"""Translate one formula.

    >>> print(formula_to_latex("sqrt(x_(i+1)²) ≤ ε^⌊t/2⌋"))
    \sqrt{x_{i+1}^{2}} \leq  \varepsilon ^{\lfloor t/2\rfloor }
    """
    # An empty group keeps a leading + spaced as an operator, where a line continues a formula.
    pieces, index = ["{}"] if text.startswith(("+ ", "− ")) else [], 0
    while index < len(text):
        character, rest = text[index], text[index:]
        if root := re.match("sqrt|√", rest):
            inside, index = _script(text, index + root.end())
            pieces.append(rf"\sqrt{{{formula_to_latex(inside)}}}")
        elif character in "_^":
            inside, index = _script(text, index + 1)
            pieces.append(f"{character}{{{formula_to_latex(inside)}}}")
        elif character in _SUBSCRIPTS or character in _SUPERSCRIPTS:
            mark, small = ("_", _SUBSCRIPTS) if character in _SUBSCRIPTS else ("^", _SUPERSCRIPTS)
            length = len(rest) - len(rest.lstrip("".join(small)))
            pieces.append(f"{mark}{{{formula_to_latex(''.join(small[c] for c in rest[:length]))}}}")
            index += length
        elif letters := re.match("[A-Za-z]+", rest):
            name = _name(letters[0])
            pieces.append(name + " " if letters[0] in _FUNCTIONS else name)
            index += letters.end()
        else:
            pieces.append(_space(text[:index], rest[1:]) if character == " " else _sign(character))
            index += 1
    return "".join(pieces)


def _sign(character: str) -> str:
    if character in _UNCHANGED:
        return character
    if character not in _SIGNS:
        raise TypesettingError(f"a formula has the sign {character!r}, which has no translation")
    command = _SIGNS[character]
    return command + " " if command[-1].isalpha() else command


def checked_text(text: str) -> str:
    """Return ordinary text as it is, unless the fonts of LaTeX lack one of its characters."""
    for character in text:
        if "U+" in inline(character):
            raise TypesettingError(f"the character {character!r} cannot be typeset in text")
    return text


def _has_open_bracket(formula: str) -> bool:
    return sum(map(formula.count, "([{")) > sum(map(formula.count, ")]}"))


def with_formulas(text: str) -> Inline:
    """Split a text into its prose and its formulas.

    >>> [getattr(part, "text", None) for part in with_formulas("If a cell has a ≤ 2, so has x_i.")]
    [None, 'a ≤ 2', None, 'x_i', None]
    """
    words, nothing = list(_words(text)), _Word("", "")
    is_math = list(map(_is_math, [nothing, *words], words, [*words[1:], nothing]))
    parts: list[Inline] = []
    prose = formula = ""
    for word, this_is_math, next_is_math in zip(
        words, is_math, [*is_math[1:], False], strict=False
    ):
        if not this_is_math:
            prose += word.text + word.separator
            continue
        formula += word.text
        within_list = word.separator in (", ", "; ") and _has_open_bracket(formula)
        if next_is_math and (word.separator == " " or within_list):
            formula += word.separator
        else:
            parts += [checked_text(prose), Math(formula_to_latex(formula), formula)]
            prose, formula = word.separator, ""
    return tuple(part for part in (*parts, checked_text(prose)) if part)
