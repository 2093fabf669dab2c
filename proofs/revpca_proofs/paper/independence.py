"""Section 3.3: lines and triples of independent cells."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import prod

import sympy

from revpca_proofs.examiner.claims import NotChecked, require
from revpca_proofs.examiner.formula import evaluate
from revpca_proofs.examiner.windows import DIAMOND, Cell, Picture, lowered
from revpca_proofs.paper import Section
from revpca_proofs.paper.arguments import polylines, steep_lines
from revpca_proofs.paper.printed import COND_1, COND_2, COND_3
from revpca_proofs.paper.quasi_reversibility import STATIONARY
from revpca_proofs.paper.rotated_laws import POSITIVE_RATES, ROTATED, turned_back
from revpca_proofs.paper.specimens import example_52
from revpca_proofs.paper.steps import FLAT_LINES, POLYLINES, POSITIVE_LAW, STEEP_LINES, TRIPLES
from revpca_proofs.prover.evidence import Finding, proved
from revpca_proofs.prover.settings import PRODUCT
from revpca_proofs.prover.statements import Goal, Setting, Statement, equivalence

CLAIMS = Section(3)
_IID = "P(a,b,c) = p(a)*p(b)*p(c)"
_TRIPLES = {
    "top": "x, x - u, x - v",
    "bottom": "x, x + u, x + v",
    "left": "x, x - u, x + v",
    "right": "x, x + u, x - v",
}


def _along(setting: Setting, step: Cell) -> Setting:
    """P is the law of three cells of a line, on which the printed formula is shown."""
    return setting.watching(P=[(k * step[0], k * step[1]) for k in range(3)])


def _from_either_side(printed: str) -> list[Statement]:
    return [
        statement
        for slot, condition in (("c", COND_2), ("a", COND_3))
        for statement in (*steep_lines(slot, condition), Goal(printed, [condition]))
    ]


@CLAIMS.add(
    "proposition-18",
    "With a sideways reverse, vertical lines are i.i.d.",
    _IID,
    uses="display-626 proposition-16 proposition-17",
)
def _(printed: str) -> Finding:
    return proved(
        _along(STATIONARY, (0, 2)),
        _from_either_side(printed),
        "the face inductions for a line of any length, under Cond 2 and under Cond 3",
        STEEP_LINES,
    )


@CLAIMS.add(
    "display-808",
    "With an r-reverse, a diagonal and the vertical line above its foot are i.i.d. together.",
    "P(a,b,c,d,e) = p(a)*p(b)*p(c)*p(d)*p(e)",
    uses="display-626",
)
def _(printed: str) -> Finding:
    return proved(
        STATIONARY.assuming(COND_2).watching(P=[(-2, 2), (-1, 1), (0, 0), (0, 2), (0, 4)]),
        [*steep_lines("c"), Goal(printed)],
        "the face inductions for every m, and the law of the five cells of m = 2",
        STEEP_LINES,
    )


@CLAIMS.add(
    "theorem-23",
    "Under a product law, lines of slope at most 1 are i.i.d.",
    _IID,
    uses="proposition-15",
)
def _(printed: str) -> Finding:
    return proved(
        _along(STATIONARY, (4, 2)),
        [*polylines(), Goal(printed)],
        "every polyline, of any length and shape, is i.i.d.",
        POLYLINES,
        FLAT_LINES,
    )


@CLAIMS.add(
    "theorem-24",
    "Under a product law, with Cond 2 or Cond 3, every line is i.i.d.",
    _IID,
    uses="theorem-23 proposition-18",
)
def _(printed: str) -> Finding:
    return proved(
        _along(STATIONARY, (1, 3)),
        _from_either_side(printed),
        "the face inductions for a line of any slope and length, under Cond 2 and under Cond 3",
        FLAT_LINES,
        STEEP_LINES,
    )


@CLAIMS.add(
    "remark-25",
    "Under Conds 2 and 3 without Cond 1, every line is i.i.d.",
    _IID,
    uses="theorem-19 theorem-24",
    reading=f"{POSITIVE_RATES} The diagram is that of Theorem 19.",
)
def _(printed: str) -> Finding:
    return proved(
        _along(ROTATED, (1, 3)),
        [*turned_back(), *steep_lines("c"), Goal(printed)],
        "the face inductions for a line of any slope and length of the diagram turned back",
        FLAT_LINES,
        STEEP_LINES,
    )


def _on_diamond(text: str) -> list[Cell]:
    """The printed cells, moved onto the first diamond if they fit there."""
    plane = {"x": sympy.S.Zero, "u": sympy.I - 1, "v": sympy.I + 1}
    cells = [(int(sympy.re(z)), int(sympy.im(z))) for z in evaluate(text, plane)]
    (x0, t0), *_ = cells
    translates = ([(x - x0 + i, t - t0 + j) for x, t in cells] for i, j in DIAMOND)
    return next((moved for moved in translates if set(moved) <= set(DIAMOND)), lowered(cells))


def _is_iid(picture: Picture, cells: Sequence[Cell]) -> bool:
    single = picture.law(cells[:1])
    return all(
        chance == prod(single[x,] for x in word) for word, chance in picture.law(cells).items()
    )


def _triples(conditions: Sequence[str], printed: Mapping[str, str]) -> Finding:
    windows = {name: _on_diamond(text) for name, text in printed.items()}
    iid = [_IID.replace("P(", f"{name}(") for name in windows]
    found = proved(
        PRODUCT.watching(**windows),
        [*(Goal(text, conditions) for text in iid), *(Goal(text, iid) for text in conditions)],
        "on a diamond whose bottom triple is i.i.d., the triples are i.i.d. iff the Conds hold",
        POSITIVE_LAW,
        TRIPLES,
    )
    if set(DIAMOND[:3]) in map(set, windows.values()):
        return found
    # Without the bottom triple, a diagram that is turned sideways has no product law.
    for picture in map(example_52().turned, ("r", "r3")):
        triples = all(_is_iid(picture, cells) for cells in windows.values())
        require(_is_iid(picture, DIAMOND[:3]) or not triples, kernel=picture.name, triples=windows)
    return NotChecked("The proof needs the bottom triple.")


def _sides(*names: str) -> dict[str, str]:
    return {name: _TRIPLES[name] for name in names}


CLAIMS.add(
    "proposition-27",
    "Top and bottom triples are i.i.d. iff the law is a product law.",
    _sides("top", "bottom"),
    uses="theorem-6 theorem-8",
    reading=POSITIVE_RATES,
)(partial(_triples, [COND_1]))
CLAIMS.add(
    "proposition-28",
    "All four triples are i.i.d. iff the law is a product law and all eight reverses exist.",
    _TRIPLES,
    uses="proposition-27 theorem-20",
    reading=POSITIVE_RATES,
)(partial(_triples, [COND_1, COND_2, COND_3]))
for _side, _g, _condition, _criterion in (
    ("left", "r", COND_2, "proposition-16"),
    ("right", "r3", COND_3, "proposition-17"),
):
    CLAIMS.add(
        f"display-950.{_side}",
        f"Top, bottom and {_side} triples are i.i.d. iff there is a product law and "
        f"an {_g}-reverse.",
        _sides("top", "bottom", _side),
        uses=f"proposition-27 {_criterion}",
        reading=POSITIVE_RATES,
    )(partial(_triples, [COND_1, _condition]))


@CLAIMS.add(
    "display-953",
    "For a kernel that ignores b, Conds 1, 2 and 3 reduce to these equations.",
    {
        "1": "p(d) = T(a,0,c;d)",
        "2": "sum(c, p(c)*T(a,0,c;d)) = p(d)",
        "3": "sum(a, p(a)*T(a,0,c;d)) = p(d)",
    },
)
def _(printed: Mapping[str, str]) -> Finding:
    pairs = zip((COND_1, COND_2, COND_3), printed.values(), strict=True)
    return proved(
        PRODUCT.assuming("T(a,b,c;d) = T(a,0,c;d)"),
        [goal for pair in pairs for goal in equivalence(*pair)],
        "each Cond implies its reduced form, and follows from it",
    )
