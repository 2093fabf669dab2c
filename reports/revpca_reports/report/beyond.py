"""Section 6 of the report: the results that go beyond the paper.

Each has a paragraph here, and its proof in the supplement. The numbers that a paragraph quotes are
computed when the report is written, so they cannot fall out of date.
"""

from collections.abc import Sequence

from sympy import Rational

from revpca import (
    Kernel,
    MarkovLaw,
    NoAnswerError,
    analyze,
    dimension_formula,
    dimensions,
    find_markov_law,
)
from revpca.families.counting.markov import SOME_HZMC
from revpca.models import model
from revpca_proofs import TableRow
from revpca_reports.document import Block, Inline, Marked, joined, paragraph
from revpca_reports.report.written_proofs import supplement_section
from revpca_reports.views.dimensions import dimension_table, polynomial
from revpca_reports.views.notation import mixed

_LETTERS = 3
_RANK_SIZES = range(2, 6)
_WINDOW = 10


def _result(title: str, *text: Inline) -> Block:
    return paragraph(Marked(f"{title}. "), *text)


def _basis(title: str, rest: str) -> Inline:
    """Cite the written proof with this heading. `rest` continues the sentence."""
    return Marked(" Basis: "), f"our written proof ({supplement_section(title)})", mixed(rest)


def _copying(left: int, below: int, right: int) -> Kernel:
    """Each parent multiplies the weight of its own letter by one of these."""

    def weight(a: int, b: int, c: int, d: int) -> int:
        return (left if d == a else 1) * (below if d == b else 1) * (right if d == c else 1)

    def chance(a: int, b: int, c: int, d: int) -> Rational:
        return Rational(weight(a, b, c, d), sum(weight(a, b, c, x) for x in range(_LETTERS)))

    return Kernel(chance, _LETTERS)


def _markov_test() -> Block:
    left, below, right = 2, 2, 3
    law = find_markov_law(_copying(left, 1, right)).law
    if (
        not isinstance(law, MarkovLaw)
        or find_markov_law(_copying(left, below, right)).verdict != "no"
    ):
        raise NoAnswerError("the examples of the test for a Markov law have changed")
    return _result(
        "Whether a kernel keeps an HZMC",
        mixed(
            r"After Proposition 32, the paper leaves this open for $F \neq B$ and $n > 2$. Let $T$ "
            "have positive rates, on any finite alphabet. Let $Y$ be the stationary law of the "
            "chain that moves $(a,b,c)$ to $(d,c,a)$ with probability $T(a,b,c;d)$. Fix a letter "
            "0, and put $F'(b;c) = Y(0,b,c)/Y(0,b,0)$ and $B'(a;b) = Y(a,b,0)/Y(0,0,a)$. Then $T$ "
            "keeps an HZMC iff $F'$ and $B'$ satisfy Cond 4. That HZMC is unique: their common "
            "Perron vector rescales them to $F$ and $B$. For instance, let $T$ be proportional to "
            f"${left}^{{[d=a]}} {right}^{{[d=c]}}$ on {_LETTERS} letters. The test finds an HZMC, "
            f"with $F(0;0) = {law.F[0][0]}$ and $B(0;0) = {law.B[0][0]}$. With a further factor "
            f"${below}^{{[d=b]}}$, it finds that there is none."
        ),
        _basis(
            "Deciding whether a Markov law is invariant",
            ", with the Perron–Frobenius theorem. Each law found is checked against Cond 4.",
        ),
    )


def _markov_dimension() -> Block:
    found = dimensions(SOME_HZMC, _RANK_SIZES, methods=("rank", "formula"))
    if any(x.value is None for x in found):
        raise NoAnswerError("the rank and the formula differ for the kernels that keep an HZMC")
    return _result(
        "The dimension of all such kernels",
        mixed(
            "After Proposition 63, the paper leaves this aside, because commuting pairs of "
            "matrices are hard to describe. The kernels with positive rates that keep some HZMC "
            "form a set of dimension "
        ),
        polynomial(dimension_formula(SOME_HZMC)),
        mixed(
            ". Each determines its $(F,B)$, Proposition 63 gives the dimension over each pair, and "
            "the positive commuting pairs can be counted by the Jordan type of $F$."
        ),
        _basis(
            "The kernels that keep some Markov law",
            f". For $n = {found[0].n}$ to ${found[-1].n}$, the exact rank of a Jacobian at one "
            "such kernel gives the same values: ",
        ),
        joined([str(x.by_rank) for x in found]),
        ".",
    )


def _mixing_rate() -> Block:
    found = analyze(model("example52"))
    epsilon, law = found.ergodic.epsilon, found.law
    if epsilon is None or law is None:
        raise NoAnswerError("Example 52 has no rate of mixing")
    return _result(
        "A rate in Theorem 8",
        mixed(
            r"Let $T$ have positive rates and meet Cond 1, and put $\epsilon = \min "
            "T(a,b,c;d)/p(d)$. From any start, $k$ consecutive cells of the zigzag on lines $t$ "
            r"and $t+1$ are within $\delta$ of the HZPM in total variation, where $2\delta^2 = "
            r"(k+2t)(1-\epsilon)^{\lfloor t/2 \rfloor} \log(1/\min p)$. Example 52 has "
            rf"$\epsilon = {epsilon}$, so {_WINDOW} cells are within 1% after "
            f"{found.ergodic.steps(cells=_WINDOW)} steps. This is an upper bound."
        ),
        _basis(
            "Ergodicity under a product law",
            ", with Pinsker's inequality; section 3.1 sketches it. Its inequalities are certified "
            "on small rings only.",
        ),
    )


def _markov_ergodicity() -> Block:
    return _result(
        "Ergodicity under an HZMC",
        mixed(
            "Theorem 8 is for a product law. A kernel with positive rates that keeps an HZMC is "
            "ergodic too. Given the later line, the earlier cells are independent under that law, "
            "and each passes through a channel that forgets with a positive probability. So a "
            "step removes a share of the relative entropy of one line given the other. For a "
            "positive Markov chain of any length, the entropies of each line given the other sum "
            "to at least a fixed share of the whole. So two steps remove a share of the whole. The "
            "rate is explicit, but too slow to be of use."
        ),
        _basis(
            "Ergodicity under a Markov law",
            ", with Pinsker's inequality. Its inequalities are tested on short chains only.",
        ),
    )


def _families(everything: Sequence[TableRow]) -> list[Block]:
    further = [row for row in everything if row.printed_formula is None]
    sizes = [x.n for x in further[0].values]
    return [
        _result(
            "Further families",
            mixed(
                "Fix $p > 0$, with positive rates and Cond 1. Reversibility by a subgroup of "
                f"$D_4$, with a choice of Conds 2 and 3, gives {len(everything)} different sets of "
                f"conditions. Table 1 has {len(everything) - len(further)} of them. These are the "
                f"other {len(further)}, with their dimensions for every $n$."
            ),
            _basis(
                "A family, for every n and every positive p",
                f", with Burnside's lemma. For $n = {sizes[0]}$ to ${sizes[-1]}$, a count of "
                "orbits and the exact rank give the same values.",
            ),
        ),
        dimension_table(further, ("family", "property"), compared=False),
    ]


def beyond_blocks(everything: Sequence[TableRow]) -> list[Block]:
    """`everything` has a row for each family, in Table 1 or not."""
    return [
        paragraph(
            "These results are not in the paper, and are not counted among its claims. We claim no "
            "priority for any of them. Each has the basis that section 5 calls manual: no machine "
            "has checked its proof."
        ),
        _markov_test(),
        _markov_dimension(),
        _mixing_rate(),
        _markov_ergodicity(),
        *_families(everything),
    ]
