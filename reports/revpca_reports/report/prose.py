"""Typeset the statements and formulas of the claims for the report.

Claims are written in ASCII for the terminal, with names such as r2 and epsilon. The report prints
the paper's symbols in their place.
"""

import re

from revpca_proofs import Outcome
from revpca_proofs.examiner.formula_latex import formula_latex
from revpca_reports.document import Inline, Math
from revpca_reports.views.notation import element

_LATEX = {letter: letter for letter in "BFTUZghkmnpqrstuv"} | {
    "D4": "D_4",
    "d4": "D_4",
    "L1": "L^1",
    "epsilon": r"\epsilon",
    "n^2": "n^2",
    "rho_B": r"\rho_B",
    "rho_F": r"\rho_F",
}
_SYMBOLS = {g: element(g) for g in ("r2", "r3", "rv", "r3v")}
_SYMBOLS |= {text: Math(latex, text) for text, latex in _LATEX.items()}
# A symbol is a word of its own, outside any formula. A family keeps the name that Table 1 lists.
_KERNEL_ENTRY = r"T\([\w+]+,[\w+]+,[\w+]+;\w\)"
_ANY_SYMBOL = "|".join([_KERNEL_ENTRY, *map(re.escape, _SYMBOLS)])
_SYMBOL = re.compile(rf"(?<!family )(?<!\S)({_ANY_SYMBOL})(?=-|[.,;:]?(?:\s|$))")


def typeset(text: str) -> Inline:
    """Plain text, with the paper's symbols for the names that a terminal needs."""
    pieces = _SYMBOL.split(text)  # Text and symbols alternate.
    return tuple(_SYMBOLS.get(x, Math(x, x)) if i % 2 else x for i, x in enumerate(pieces))


def formula(text: str) -> Math:
    return Math(formula_latex(text), text)


def place(outcome: Outcome) -> str:
    """Say where a claim stands in the paper. A numbered statement needs no section."""
    where = outcome.claim.where
    short = re.sub(r"^Section [0-9.]+, ", "", where)
    if not re.search(r"[A-Z]\w+ \d", short):
        return where
    return short[0].upper() + short[1:]
