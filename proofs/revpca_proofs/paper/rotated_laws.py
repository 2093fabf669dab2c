"""Sections 3.1 and 4.3: the law that a sideways reverse keeps, which need not be Markov."""

from collections.abc import Mapping

from revpca_proofs.examiner.checks import TO_REVERSE
from revpca_proofs.examiner.claims import Correction, Step
from revpca_proofs.examiner.comparisons import require_law
from revpca_proofs.examiner.formula import evaluate
from revpca_proofs.examiner.windows import entries, rectangle
from revpca_proofs.paper import Section
from revpca_proofs.paper.arguments import (
    corners,
    polylines,
    reverses,
    steep_lines,
    summed_out,
)
from revpca_proofs.paper.printed import COND_1, COND_2, COND_3
from revpca_proofs.paper.specimens import example_52
from revpca_proofs.paper.steps import (
    ONE_SOURCE,
    POLYLINES,
    POSITIVE_LAW,
    STEEP_LINES,
    TWO_COLUMNS,
    VERTICAL_ZIGZAG,
)
from revpca_proofs.prover.evidence import Finding, proved
from revpca_proofs.prover.settings import PRODUCT
from revpca_proofs.prover.statements import Goal, Setting, Statement

CLAIMS = Section(3)
POSITIVE_RATES = "The kernel has positive rates."
_WITH_R = PRODUCT.assuming(COND_1, COND_2)
# T is the theorem's kernel. The diagram is that of `face`, whose r-reverse T will turn out to be.
_SOURCE = PRODUCT.defining({"face(a,b,c,d)": "p(d)/p(c)*T(d,a,b;c)"})
ROTATED = _SOURCE.assuming(COND_2, COND_3)
_INDICES = [(i, j) for i in range(3) for j in range(3)]  # a_ij is the cell i u + j v.
_FORWARD = (
    "p(a00)*p(a10)*p(a20)*p(a01)*p(a02)*T(a10,a00,a01;a11)*T(a11,a01,a02;a12)*"
    "T(a20,a10,a11;a21)*T(a21,a11,a12;a22)"
)
_FLIPPED = (
    "p(a00)*p(a10)*p(a20)*p(a21)*p(a22)*T_r(a11,a10,a00;a01)*T_r(a21,a20,a10;a11)*"
    "T_r(a22,a21,a11;a12)"
)
_NAMES = ",".join(f"a{i}{j}" for i, j in _INDICES)


@CLAIMS.add(
    "display-626",
    "A square window has this law, by T and, after flips, by the r-reverse (shown for m = 2).",
    f"P({_NAMES}) = {_FORWARD} = {_FLIPPED}*T_r(a12,a11,a01;a02)",
    uses="proposition-15 proposition-16",
)
def _(printed: str) -> Finding:
    return proved(
        _WITH_R.watching(P=rectangle(2, 2)),
        [*polylines(), *reverses(["r"]), Goal(printed)],
        "the flips on every set of faces, so for every m, and both products as shown",
        POLYLINES,
    )


_SUMS = (
    f"sum(a10, sum(a20, sum(a21, sum(a02, {_FORWARD})))) = sum(a10, sum(a20, sum(a21, {_FLIPPED})))"
)


@CLAIMS.add(
    "display-793",
    "These two sums give the law of two adjacent columns (shown for m = 2).",
    {"left": "P(a00,a10,a11,a21,a22)", "right": _SUMS},
    uses="display-626",
    correction=Correction(
        "The sums run over the cells below the diagonal, so they give the law of the column on "
        "the other side of it.",
        {"left": "P(a00,a01,a11,a12,a22)", "right": _SUMS},
    ),
)
def _(printed: Mapping[str, str]) -> Finding:
    # P takes cells by name: a_ij on the left is the letter of the cell i u + j v.
    named = evaluate(
        printed["left"],
        {"P": lambda *cells: cells} | {f"a{i}{j}": (j - i, i + j) for i, j in _INDICES},
    )
    equations, example = f"{printed['left']} = {printed['right']}", example_52()
    require_law(equations, example, named, T_r=entries(example.reverse("r") or {}))
    return proved(
        _WITH_R.watching(P=named), [Goal(equations)], "both sums, for the window m = 2", TWO_COLUMNS
    )


def turned_back() -> list[Statement]:
    """The diagram of `face`, turned by r, is a diagram of T."""
    return [*reverses(["r"]), Goal("T_r(a,b,c;d) = T(a,b,c;d)")]


def explicit_law(source: Setting, conditions: str, *rests_on: Step) -> Finding:
    """The conditions on T say that it is the r-reverse of `face`, which keeps the chain."""
    keeps = (
        "sum(d, face(a,b,c,d)) = 1 and "
        "sum(b, falling(a,b)*rising(b,c)*face(a,b,c,d)) = rising(a,d)*falling(d,c)"
    )
    return proved(
        source,
        [*polylines(conditions), *turned_back(), Goal(conditions, [keeps])],
        "exactly under these conditions, T turned back is a kernel that keeps the chain; every "
        "rectangle of its diagram, turned by r, factorises by T",
        POLYLINES,
        TO_REVERSE,
        *rests_on,
    )


@CLAIMS.add(
    "theorem-19.i",
    "A kernel with Conds 2 and 3 has an explicit invariant law.",
    f"{COND_2} and {COND_3}",
    uses="proposition-16 display-793",
    reading=POSITIVE_RATES,
)
def _(printed: str) -> Finding:
    return explicit_law(_SOURCE, printed, POSITIVE_LAW)


@CLAIMS.add(
    "theorem-19.ii",
    "Under the law of Theorem 19 both sideways reverses exist, and have the product law of p. No "
    "other invariant law has such reverses.",
    COND_1,
    uses="theorem-19.i lemma-9 theorem-12 proposition-10.3 proposition-10.4",
    reading=POSITIVE_RATES,
)
def _(printed: str) -> Finding:
    # Turning the diagram of T by r3 or r is turning that of `face` by id or r2.
    keep_p = [Goal(printed.replace("T(", f"T_{g}(")) for g in ("id", "r2")]
    only_one = Goal("U(a,b,c;d) = face(a,b,c,d)", ["p(d)*T(d,a,b;c) = p(c)*U(a,b,c;d)"])
    return proved(
        ROTATED,
        [*polylines(), *turned_back(), *reverses(["r2"]), *keep_p, only_one],
        "both reverses are stochastic and meet Cond 1, every rectangle factorises by them, and "
        "only one kernel U with a product law has T as its r-reverse",
        POLYLINES,
        TO_REVERSE,
        ONE_SOURCE,
    )


@CLAIMS.add(
    "theorem-19.iii",
    "Under the law of Theorem 19 each line is i.i.d. with law p.",
    "P(a,b,c) = p(a)*p(b)*p(c)",
    uses="theorem-19.i proposition-18",
    reading=POSITIVE_RATES,
)
def _(printed: str) -> Finding:
    return proved(
        ROTATED.watching(P=[(0, 0), (0, 2), (0, 4)]),
        [*turned_back(), *steep_lines("c"), Goal(printed)],
        "the face inductions for a vertical line, of any length, of the diagram turned back",
        STEEP_LINES,
    )


def markov_when_turned(setting: Setting) -> tuple[Setting, list[Statement]]:
    """A vertical zigzag is a Markov chain iff the faces can be summed out from the left too.

    P, Q, R and M are the laws of its cells (b,c,d), (b,c), (c,d) and c. All but the first lie on
    polylines, so there is one chain that it can be.
    """
    windows = {"P": "bcd", "Q": "bc", "R": "cd", "M": "c"}
    markov = "P(b,c,d)*M(c) = Q(b,c)*R(c,d)"
    on_polylines = (
        "M(c) = first(c) and Q(b,c) = first(b)*rising(b,c) and R(c,d) = first(d)*falling(d,c)"
    )
    chain = "P(b,c,d) = first(b)*rising(b,c)*first(d)*falling(d,c)/first(c)"
    drawn = "sum(a, T_r3(b,c,d;a)) = 1"
    statements = [
        *polylines(),
        Goal(on_polylines, lemma=True),
        Goal(chain, [markov], lemma=True, via=["P(b,c,d)*M(c)/first(c)"]),
        Goal(drawn, [markov]),
        summed_out("c"),
        summed_out("a", drawn),
    ]
    return setting.watching(**{name: corners(x) for name, x in windows.items()}), statements


@CLAIMS.add(
    "display-1129",
    "The law of Theorem 19 is Markov only when it is a product law.",
    uses="theorem-19 proposition-15",
    section=4,
)
def _() -> Finding:
    return proved(
        *markov_when_turned(_WITH_R),
        "if three cells of a vertical zigzag are a Markov chain, with any matrices, Cond 3 holds, "
        "and then face inductions from both sides leave every vertical zigzag i.i.d.",
        VERTICAL_ZIGZAG,
    )
