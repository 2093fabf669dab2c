"""The last pass over a document, which chooses the names of two things in its formulas.

A long radical that occurs more than once, such as sqrt(1 + 4 q), is replaced by R, and a line
"where R = ..." follows its first use. And if the kernel has a parameter called p, the product law,
which is usually called p, gets another letter.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count

import sympy
from sympy import Basic, CRootOf, Expr, Symbol

from revpca import latex
from revpca.exact.verdicts import law_letter
from revpca_reports.document import (
    Block,
    Document,
    Inline,
    Lines,
    Math,
    leaves,
    rewritten,
    symbols_in,
)
from revpca_reports.views.notation import rounded, with_decimal


def _radical(part: Basic) -> Expr | None:
    """The radical of which this part is a power, if it deserves a name; otherwise None.

    Those that do are the square roots of sums, and the roots of polynomials.
    """
    if isinstance(part, CRootOf):
        return part
    is_root = part.is_Pow and part.exp.is_Rational and part.exp.q == 2 and part.base.is_Add
    return sympy.sqrt(part.base) if is_root else None


def _radicals(value: Basic) -> Iterator[Expr]:
    if (found := _radical(value)) is not None:
        yield found
    else:
        for part in value.args:
            yield from _radicals(part)


def _shortened(value: Basic, names: dict[Expr, Symbol]) -> Basic:
    """The expression with each named radical replaced by its name."""
    if (found := _radical(value)) in names:
        return names[found] ** (value.exp.p if value.is_Pow else 1)
    parts = tuple(_shortened(part, names) for part in value.args if found is None)
    if found is not None or parts == value.args:
        return value
    if value.is_Relational or isinstance(value, sympy.Min):
        return value.func(*parts, evaluate=False)
    return value.func(*parts)


def _legend(radical: Expr, name: Symbol) -> Inline:
    """The line that says what a name stands for."""
    if not isinstance(radical, CRootOf):
        return "where ", name, " = ", with_decimal(radical)
    polynomial = radical.expr.xreplace({radical.poly.gen: name})
    return "where ", name, ", about ", rounded(radical), ", is a root of ", polynomial


def _with_named_radicals(blocks: list[Block], taken: set[str]) -> list[Block]:
    found = [
        [x for leaf in leaves(block) if isinstance(leaf, Basic) for x in _radicals(leaf)]
        for block in blocks
    ]
    recurring = [x for x, times in Counter(x for row in found for x in row).items() if times > 1]
    if not recurring:
        return blocks
    options = (f"R_{i}" if i else "R" for i in count(len(recurring) > 1))
    free = (Symbol(name) for name in options if name not in taken)
    names, explained = dict(zip(recurring, free, strict=False)), set[Expr]()
    result = []
    for block, used in zip(blocks, found, strict=True):
        result.append(
            rewritten(block, lambda x: _shortened(x, names) if isinstance(x, Basic) else x)
        )
        if new := [x for x in names if x in used and x not in explained]:
            result.append(Lines([_legend(x, names[x]) for x in new]))
            explained.update(new)
    return result


def well_named(document: Document, parameters: Iterable[Symbol] = ()) -> Document:
    """Name the recurring radicals, and rename the law p if a parameter has that name.

    `parameters` are further symbols whose names must not be used, beside those in the document.
    """
    taken = {symbol.name for symbol in (*symbols_in(document), *parameters)}
    blocks = _with_named_radicals(list(document.blocks), taken)
    if (p := law_letter(taken)) != "p":
        typeset = "{" + latex(Symbol(p)) + "}"

        def renamed(leaf: object) -> object:
            if not isinstance(leaf, Math):
                return leaf
            source = re.sub(r"(?<![A-Za-z\\])p\b", lambda _: typeset, leaf.latex)
            return Math(source, re.sub(r"\bp\b", p, leaf.text))

        blocks = rewritten(blocks, renamed)
    return Document(document.title, blocks)
