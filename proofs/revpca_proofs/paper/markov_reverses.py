"""Sections 4.2 and 4.3: the reverses of a kernel with a Markov law."""

import re
from collections.abc import Mapping
from functools import partial

from revpca import Kernel, MarkovLaw, compose
from revpca_proofs.examiner.checks import TO_REVERSE
from revpca_proofs.examiner.claims import Correction
from revpca_proofs.examiner.comparisons import require_zigzag_law
from revpca_proofs.examiner.windows import Process, zigzag
from revpca_proofs.paper import Section
from revpca_proofs.paper.arguments import before_turning, polylines, reverses
from revpca_proofs.paper.printed import COND_4
from revpca_proofs.paper.quasi_reversibility import sideways_criterion
from revpca_proofs.paper.rotated_laws import (
    POSITIVE_RATES,
    explicit_law,
    markov_when_turned,
    turned_back,
)
from revpca_proofs.paper.steps import BACKWARDS, PERRON, POLYLINES, VERTICAL_ZIGZAG
from revpca_proofs.prover.evidence import Finding, proved
from revpca_proofs.prover.settings import COMMUTING, MARKOV
from revpca_proofs.prover.statements import Goal, Setting, Statement, equivalence

CLAIMS = Section(4)
_RATIO = "B(a;b)*F(b;c)/(F(a;d)*B(d;c))*T(a,b,c;d)"
_BACKWARDS = "B_h(b;a) = rho(a)/rho(b)*B(a;b) and F_h(b;a) = rho(a)/rho(b)*F(a;b)"
_STATIONARY = MARKOV.assuming(COND_4)


def _reverse_and_law(
    setting: Setting, g: str, printed: Mapping[str, str], *first: Statement
) -> Finding:
    up, down = re.findall(r"[FB]\w*", printed["law"])
    law = f"P(a,b,c,d) = rho(a)*{up}(a;b)*{down}(b;c)*{up}(c;d)"
    return proved(
        setting.watching(P=before_turning(g, zigzag(4))),
        [*first, *polylines(), *reverses([g]), Goal(printed["kernel"]), Goal(law)],
        "this kernel is stochastic and every rectangle factorises by it; every zigzag is a Markov "
        "chain, and four cells give its matrices after the turn",
        POLYLINES,
        TO_REVERSE,
        BACKWARDS,
    )


for _g, _kernel, _law in (
    ("h", f"T_h(a,d,c;b) = {_RATIO}", "zeta(B, F)"),
    ("v", f"T_v(c,b,a;d) = T(a,b,c;d) and {_BACKWARDS}", "zeta(B_h, F_h)"),
    ("r2", f"T_r2(c,d,a;b) = {_RATIO}", "zeta(F_h, B_h)"),
):
    CLAIMS.add(
        f"proposition-33.{_g}",
        f"With a Markov law, the {_g}-reverse exists, with this kernel and this law.",
        {"kernel": _kernel, "law": _law},
        uses="proposition-31 proposition-32 lemma-9",
        reading=POSITIVE_RATES,
    )(partial(_reverse_and_law, _STATIONARY, _g))


CLAIMS.add(
    "proposition-34",
    "With a Markov law, the r-reverse exists iff Cond 5 holds, and is then this kernel.",
    {
        "condition": "F(a;d) = sum(c, F(b;c)*T(a,b,c;d))",
        "reverse": "T_r(d,a,b;c) = F(b;c)/F(a;d)*T(a,b,c;d)",
    },
    uses="proposition-32 lemma-9",
    reading=POSITIVE_RATES,
)(partial(sideways_criterion, _STATIONARY, "r"))
CLAIMS.add(
    "proposition-35",
    "With a Markov law, the r3-reverse exists iff Cond 6 holds, and is then this kernel.",
    {
        "condition": "p(d)/p(c)*B(d;c) = sum(a, p(a)/p(b)*B(a;b)*T(a,b,c;d))",
        "reverse": "T_r3(b,c,d;a) = B_h(b;a)/B_h(c;d)*T(a,b,c;d)",
    },
    uses="proposition-32 lemma-9",
    reading=f"{POSITIVE_RATES} p is the stationary law of F and B.",
)(partial(sideways_criterion, _STATIONARY.defining({"p(x)": "rho(x)"}), "r3"))

_CONDS_7_AND_8 = "F(b;c) = sum(d, F(a;d)*T(d,a,b;c)) and B(d;c) = sum(b, B(a;b)*T(d,a,b;c))"
_R3_REVERSE = "F(a;d)/F(b;c)*T(d,a,b;c)"
# T is the theorem's kernel. The diagram is that of `face`, whose r-reverse T will turn out to be.
_SOURCE = MARKOV.defining({"face(a,b,c,d)": _R3_REVERSE})
_ROTATED = _SOURCE.assuming(_CONDS_7_AND_8)


@CLAIMS.add(
    "theorem-36.i",
    "A kernel with Conds 7 and 8 has an explicit invariant law.",
    _CONDS_7_AND_8,
    uses="proposition-34 lemma-29 theorem-36.converse",
    reading=POSITIVE_RATES,
)
def _(printed: str) -> Finding:
    return explicit_law(_SOURCE, printed, PERRON)


@CLAIMS.add(
    "theorem-36.ii",
    "Under the law of Theorem 36 both sideways reverses exist.",
    "r, r3",
    uses="theorem-36.i proposition-33.r2 proposition-10.4",
    reading=POSITIVE_RATES,
)
def _(printed: str) -> Finding:
    return proved(
        _ROTATED,
        [*turned_back(), *polylines(), *reverses([compose(g, "r") for g in printed.split(", ")])],
        "turned by r or r3, every rectangle factorises by a stochastic kernel",
        POLYLINES,
        TO_REVERSE,
    )


def _reverse_of_rotated(g: str, printed: Mapping[str, str]) -> Finding:
    whole = compose(g, "r")
    # The smallest kernel of the theorem gives the plainest counterexample.
    copy = [["2/3", "1/3"], ["1/3", "2/3"]]
    source = Kernel(lambda a, b, c, d: copy[a][d], 2)
    smallest = Process("", source, MarkovLaw(copy, [["1/2", "1/2"]] * 2))
    picture = smallest.turned(whole)
    picture.name = "d = c with probability 2/3, n = 2"
    require_zigzag_law(printed["law"], picture, smallest.scope())
    kernel = printed["kernel"].replace(f"T_{g}(", f"T_{whole}(")
    return _reverse_and_law(_ROTATED, whole, {**printed, "kernel": kernel}, *turned_back())


CLAIMS.add(
    "theorem-36.iii",
    "Under the law of Theorem 36, the r3-reverse has this kernel and this law.",
    {"kernel": f"T_r3(a,b,c;d) = {_R3_REVERSE}", "law": "zeta(F, B)"},
    uses="theorem-36.ii",
    reading=POSITIVE_RATES,
)(partial(_reverse_of_rotated, "r3"))
_R_REVERSE = "T_r(a,b,c;d) = B(c;d)/B(b;a)*T(b,c,d;a)"
CLAIMS.add(
    "theorem-36.iv",
    "Under the law of Theorem 36, the r-reverse has this kernel and this law.",
    {"kernel": _R_REVERSE, "law": "zeta(B_h, F_h)"},
    uses="theorem-36.ii proposition-33.r2",
    reading=POSITIVE_RATES,
    correction=Correction(
        "The kernel is right, but the two matrices of its law are exchanged: it is the r2-reverse "
        "of the kernel in (iii), so Proposition 33 gives its law.",
        {"kernel": _R_REVERSE, "law": "zeta(F_h, B_h)"},
    ),
)(partial(_reverse_of_rotated, "r"))


@CLAIMS.add(
    "theorem-36.converse",
    "Conds 7 and 8 say exactly that the kernel in (iii) is stochastic and keeps the Markov law. F "
    "and B then commute, and their rows are the theorem's eigenvectors.",
    _CONDS_7_AND_8,
    uses="proposition-31",
    reading=POSITIVE_RATES,
)
def _(printed: str) -> Finding:
    keeps = f"sum(d, T(a,b,c;d)) = 1 and {COND_4}".replace("T(", "face(")
    via = "sum(b, sum(d, B(a;b)*F(a;d)*T(d,a,b;c)))"
    eigenvectors = "F(a;c) = sum(b, F(a;b)*T(b,a,a;c)) and B(a;c) = sum(b, B(a;b)*T(a,a,b;c))"
    return proved(
        Setting(["F > 0", "B > 0"], _SOURCE.define),
        [
            *equivalence(printed, keeps),
            Goal(COMMUTING, [printed], via=[via]),
            Goal(eigenvectors, [printed]),
        ],
        "each side implies the other, with Cond 4 for keeping the law; F and B then commute, "
        "and each row is fixed by its block",
        PERRON,
    )


@CLAIMS.add(
    "remark-37",
    "The law of Theorem 36 is Markov just when the kernel in (iii) has an r3-reverse too.",
    uses="theorem-36.iii proposition-35",
    reading=POSITIVE_RATES,
)
def _() -> Finding:
    return proved(
        *markov_when_turned(_ROTATED),
        "if three cells of the zigzag are a Markov chain, with any matrices, Cond 6 holds; under "
        "Cond 6, face inductions from both sides leave a chain on every zigzag",
        VERTICAL_ZIGZAG,
    )
