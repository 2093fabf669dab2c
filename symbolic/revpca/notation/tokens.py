"""Split a formula into tokens, after rewriting LaTeX and typographic signs in plain characters."""

import re
import unicodedata
from collections.abc import Callable

from revpca.errors import InputError

NAME = r"[^\W\d]\w*"
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
GREEK = dict(
    zip(
        "αβγδεϵζηθϑικλμµνξπρσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda "
            "mu mu nu xi pi rho sigma varsigma tau upsilon varphi phi chi psi omega "
            "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
        ),
        strict=True,
    )
)

_TOKEN = re.compile(rf"(\s*)({NUMBER}|{NAME}|\\[A-Za-z]+|\*\*|[<>=!]=|\S)")
_QUOTED = re.compile(r"""('[^']*'|"[^"]*"|‘[^’]*’|“[^”]*”)""")
_SUBSCRIPT = re.compile(r"(?<!\w)(\w*)_\{\s*(\w++(?:[,;|\s]++\w++)*+)\s*\}")
_SIGNS = str.maketrans("−–—‐‑×·⋅∗÷⁄∕", "-----****///", "\u200b\ufeff") | str.maketrans(
    {"≤": "<=", "≥": ">=", "≠": "!=", "≡": "="}
)
_FUNCTIONS = ("exp", "cosh", "sinh", "tanh", "log", "max", "min", "sgn", "sign")
_COMMANDS = {
    **dict.fromkeys(("left", "right", "displaystyle", "quad"), " "),
    **{size + side: " " for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")},
    **dict.fromkeys(("vert", "lvert", "rvert", "mid"), "|"),
    **{name: f" {name}" for name in (*GREEK.values(), *_FUNCTIONS)},
    **{"cdot": "*", "times": "*", "dfrac": r"\frac", "tfrac": r"\frac", "bmod": " mod "},
    **{"le": "<=", "leq": "<=", "ge": ">=", "geq": ">=", "ne": "!=", "neq": "!="},
    **{"equiv": "=", "oplus": "⊕"},
    **{"land": " and ", "wedge": " and ", "lor": " or ", "vee": " or "},
}


def normalize(text: str) -> str:
    """Typographic forms as plain ones. Superscripts go first: NFKC alone would read q² as q2."""
    if text.isascii():
        return text.strip()
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^(\g<0>)", text)
    text = re.sub("[₀-₉]+", r"_\g<0>", text)
    text = re.sub("[¼-¾⅐-⅞]", r"(\g<0>)", text)
    return unicodedata.normalize("NFKC", text).translate(_SIGNS).strip()


def one_name(stem: str, subscript: str) -> str:
    """q_{0,1} as q_0_1. The space after it keeps the next factor apart."""
    if re.fullmatch(r"\w+(\s*,\s*\w+)*", subscript):
        return "_".join([stem, *re.findall(r"\w+", subscript)]) + " "
    return f"{stem}_{{{subscript}}}"


def _without_latex(text: str, subscripted: Callable[[str, str], str]) -> str:
    """All but the braces, \\frac and \\sqrt, which the grammar reads."""
    text = re.sub(r"^\$+([^$]*)\$+$", r"\1", text)
    text = re.sub(r"\\[,;! ]", " ", text)
    text = re.sub(r"\\([%{}])", r"\1", text)
    text = re.sub(r"\\math(?:bbm|bb|bf|ds)\s*(?:\{1\}|1)_?", " 1_", text)  # An indicator.
    text = re.sub(r"_(\\(?:mathrm|text)\{\w+\}|\\[A-Za-z]+)", r"_{\1}", text)
    text = re.sub(r"\\(?:operatorname|mathrm|text)\{(\w+)\}", r" \1", text)
    text = re.sub(r"\\pmod\s*(?:\{([^{}]*)\}|(\w))", r" (mod \1\2)", text)
    text = re.sub(r"\\([A-Za-z]+)", lambda match: _COMMANDS.get(match[1], match[0]), text)
    text = re.sub(r"\\frac\s*([0-9])\s*([0-9A-Za-z])", r"\\frac{\1}{\2}", text)
    return _SUBSCRIPT.sub(lambda match: subscripted(match[1], match[2]), text)


def tokenize(text: str, subscripted: Callable[[str, str], str] = one_name) -> list[tuple[str, str]]:
    """Each token, after the space before it. A quoted letter is one token, left as it was typed.

    `subscripted` rewrites a name whose subscript is a list of words in braces.
    """
    if re.search(r"[0-9]\s*([¼-¾⅐-⅞]|\\[dt]?frac\s*(\{[0-9]+\}\s*\{[0-9]+\}|[0-9]{2}))", text):
        raise InputError("a number before a fraction is ambiguous; put + or * between them")
    tokens = []
    for i, piece in enumerate(_QUOTED.split(text)):
        if i % 2:
            tokens.append((" ", f"'{piece[1:-1]}'"))
            continue
        plain = normalize(piece)
        if re.search(r"[\\${]", plain):
            plain = _without_latex(plain, subscripted).strip()
        tokens += _TOKEN.findall(plain)
    return tokens
