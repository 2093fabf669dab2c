"""Compare a printed formula with computed values.

Each function here returns nothing if they agree, and raises Counterexample where they differ.
"""

from collections.abc import Sequence
from typing import Any

import sympy

from revpca.exact.field import is_zero
from revpca_proofs.examiner.claims import Counterexample, require
from revpca_proofs.examiner.formula import Scope, evaluate, instances
from revpca_proofs.examiner.windows import Cell, Picture, entries


def require_formula(
    text: str, picture: Picture, among: Sequence[int] | None = None, /, **more: Any
) -> None:
    """For all letters in place of the free indices, or for those `among` the given ones."""
    for at, left, right in instances(text, picture.scope() | more, among):
        if left != right:
            listed = ", ".join(f"{name} = {x}" for name, x in at.items())
            letters = {"at": listed if any(at.values()) else "all letters 0"} if at else {}
            show = picture.field.expression
            raise Counterexample(kernel=picture.name, **letters, left=show(left), right=show(right))


def require_identity(text: str, scope: Scope) -> None:
    """For equations between rational functions, written in SymPy."""
    for at, left, right in instances(text, scope):
        require(is_zero(sympy.sympify(left - right)), **at, left=left, right=right)


def require_law(text: str, picture: Picture, cells: Sequence[Cell], **more: Any) -> None:
    """In the formula, P is the joint law of the cells."""
    try:
        require_formula(text, picture, P=entries(picture.law(cells)), **more)
    except Counterexample as found:
        raise Counterexample(**found.data, cells=list(cells)) from None


def require_reverse(text: str, picture: Picture, g: str, **more: Any) -> None:
    """The g-reverse exists and, as T_g, satisfies the formula."""
    table = picture.reverse(g)
    if table is None:
        raise Counterexample(kernel=picture.name, fact=f"no PCA draws its diagram turned by {g}")
    require_formula(text, picture, **{f"T_{g}": entries(table), "T_g": entries(table)}, **more)


def require_zigzag_law(text: str, picture: Picture, scope: Scope) -> None:
    """The formula is zeta(F, B) for the law of the picture's horizontal zigzags."""
    F, B = evaluate(text, {**scope, "zeta": lambda *matrices: matrices})
    chain = {"rho": scope["rho"], "F": F, "B": B}
    cells = [(0, 0), (1, 1), (2, 0), (3, 1)]
    require_law("P(a,b) = rho(a)*F(a;b)", picture, cells[:2], **chain)
    require_law("P(a,b,c,d) = rho(a)*F(a;b)*B(b;c)*F(c;d)", picture, cells, **chain)
