"""The errors that matter most, in prose, each with a counterexample that can be followed by hand.

The numbers in these texts come from the claim's outcome or are computed here, so that the prose
cannot disagree with the check.
"""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple, cast

from sympy import Expr

from revpca import NoAnswerError, dimension_formula, invariant_law, orbits
from revpca.models import model
from revpca_proofs import Outcome
from revpca_proofs.examiner.formula_latex import formula_latex
from revpca_reports.document import Block, Inline, Table
from revpca_reports.views.notation import mixed
from revpca_reports.views.proving.claims import changes


class Account(NamedTuple):
    """The parts of one erratum.

    `headline` is its summary on page 1 of the report. `example` may hold a table between its
    paragraphs. `consequence` says what becomes of the results that use the error.
    """

    headline: Inline
    printed: Inline
    example: "Sequence[Inline | Block]"
    correction: Inline
    consequence: str


def _formulas(outcome: Outcome) -> tuple[str, str]:
    before, after = changes(outcome)[0]
    printed, correct = (formula_latex(x).replace(r"\,\allowbreak ", "") for x in (before, after))
    return printed, correct


def _r2_dimension(outcome: Outcome) -> Account:
    (before, after), found = _formulas(outcome), outcome.counterexample
    n = cast(int, found["n"])
    free, reversible = (dimension_formula(x).subs("n", n) // n**2 for x in ("hzpm", "h"))
    pairs = n * (n - 1) // 2
    return Account(
        mixed(f"The $r^2$-reversible kernels have dimension ${after}$, not ${before}$."),
        mixed(f"The $r^2$-reversible kernels have dimension ${before}$, as the $v$-reversible do."),
        [
            mixed(
                f"Take $n = {n}$. Each block $M_{{ac}} = T(a,\\cdot,c;\\cdot)$ is a stochastic "
                f"matrix that fixes $p$, which leaves {free} free entries. The symmetry is "
                r"$p(b)\,M_{ac}(b,d) = p(d)\,M_{ca}(d,b)$. For $a \neq c$ it gives one block from "
                "the other, as the proof says. But for $a = c$ it makes $M_{aa}$ reversible for "
                f"$p$, which leaves only {reversible}. So the dimension is "
                rf"${pairs} \cdot {free} + {n} \cdot {reversible} = {found['computed']}$, where "
                rf"the paper counts ${pairs + n} \cdot {free} = {found['printed']}$."
            )
        ],
        mixed(f"The dimension is ${after}$. The two formulas agree only for $n = 2$."),
        "The table repeats the error. The remark is right once it adds to the true dimension.",
    )


def _exchanged_matrices(outcome: Outcome) -> Inline:
    found = outcome.counterexample
    return mixed(
        "On two letters, let a cell copy its right parent $c$ with probability $2/3$. Conds 7 and "
        "8 hold if $F$ keeps a letter with probability $2/3$ and every entry of $B$ is $1/2$; then "
        "$F_h = F$ and $B_h = B$. By the theorem's own formula, the $r$-reverse copies the left "
        "parent $a$ with probability $2/3$. So a cell and its left parent are both 0 with "
        rf"probability $1/2 \cdot 2/3 = {found['left']}$. The printed law steps up by $B_h$, and "
        rf"gives $1/2 \cdot 1/2 = {found['right']}$."
    )


def _exchanged_rates(outcome: Outcome) -> Inline:
    found = outcome.counterexample
    return mixed(
        "A cell is 1 with probability $p + q$ if all its parents are 1, and otherwise with "
        "probability $p$. $G(x,y)$ counts directed animals by area and perimeter. At $q = 0$, each "
        "cell is 1 with probability $p$. Every animal has a perimeter, so $G(p,0) = 0$. The "
        f"coefficient of $p$ in the density is thus {found['computed']}, and the printed formula "
        f"makes it {found['printed']}. The paper quotes the theorem from earlier work, which we "
        "did not consult."
    )


def _repeated_formula(outcome: Outcome) -> Inline:
    found = outcome.counterexample
    n = cast(int, found["n"])
    words = ", ".join("".join(map(str, orbit.representative)) for orbit in orbits("d4", n))
    return mixed(
        f"For $n = {n}$, the free entries are the words $abcd$ in {n - 1} letters, up to the "
        f"symmetries of the square. There are {found['computed']}: {words}. The printed formula "
        f"gives {found['printed']}. The lemma's proof and Theorem 60 have the right one."
    )


def _fixed_boundary(outcome: Outcome) -> Account:
    T, S = model("example52"), (0, 1)
    p = invariant_law(T).rho

    def outside(b: int, letter: int, on_left: bool = False) -> Expr:
        """The law of the boundary cell on line 3, beside a cell of line 2 with the letter b."""
        chances = (T[u, 0, b, letter] if on_left else T[b, 0, u, letter] for u in S)
        return sum(T[0, 0, 0, u] * chance for u, chance in zip(S, chances, strict=True))

    triples = list(product(S, repeat=3))
    wide = sum(p[a] * p[b] * outside(b, c) * T[a, b, c, 0] for a, b, c in triples)
    narrow = sum(outside(b, a, True) * p[b] * outside(b, c) * T[a, b, c, 0] for a, b, c in triples)
    found = outcome.counterexample
    if f" {narrow}," not in str(found["cell"]) or f" {wide}," not in str(found["also at k = 1"]):
        raise NoAnswerError("the worked example of Theorem 8 differs from the claim's")
    rows = ["".join(map(str, abc)) for abc in triples]
    return Account(
        "The bound in it is false. The theorem stands: we prove it by entropy, with a rate.",
        mixed(
            "The distance of a window of $4k + 1$ cells from the product law is at most the worst "
            "that a fixed sequence of letters on its boundary gives."
        ),
        [
            mixed(
                "The true boundary is not fixed: it depends on the window's past. Take the kernel "
                f"of Example 52, with $p = ({p[0]}, {p[1]})$:"
            ),
            Table(
                [mixed("$abc$"), *rows],
                [[mixed("$T(a,b,c;0)$"), *(str(row[0]) for _, row in T.rows())]],
                "l" + "c" * 8,
                (2.2, *[1] * 8),
                small=True,
            ),
            mixed(
                "Take $k = 1$. Give the five cells of the window the product law, and put 0 in the "
                "rest of the first two lines. Every fixed boundary keeps that law, by Cond 1, so "
                "the bound is 0. For two steps the boundary is indeed fixed, so the letters $a$ at "
                "$(1,3)$ and $b$ at $(2,2)$ are independent with law $p$. The cell $(4,2)$ is 0 "
                f"with probability ${T[0, 0, 0, 0]}$, so the boundary letter $c$ at $(3,3)$ is 0 "
                f"with probability ${outside(0, 0)}$ if $b = 0$, and ${outside(1, 0)}$ if $b = 1$. "
                "Summing $T(a,b,c;0)$ over these parents, the cell $(2,4)$ of the window is 0 with "
                f"probability ${wide}$, and not ${p[0]}$. The same sum serves the last cell for "
                rf"every $k \geq 1$. For $k = 0$ that probability is ${narrow}$."
            ),
        ],
        mixed(
            r"Let $\epsilon = \min T(a,b,c;d)/p(d)$. On a ring, let $D_t$ be the relative entropy "
            "of lines $t-1$ and $t$ from the product law, and $d_t$ that of line $t$. Given line "
            "$t$, line $t-1$ becomes line $t+1$ through independent channels that keep $p$ and "
            r"forget with probability $\epsilon$, so $D_{t+1} - d_t \leq (1-\epsilon)(D_t - d_t)$. "
            r"Also $D_{t+1} \geq d_t + d_{t+1}$. Together these give $D_{t+2} \leq (1-\epsilon) "
            "D_t$. A window has the same law on a ring that holds its light cone, and Pinsker's "
            "inequality ends the proof, which the supplement has in full. Marcovici and Taati "
            "(arXiv:2605.16904) use entropy in a related way, and we claim no priority."
        ),
        "They stand, since the theorem does.",
    )


ACCOUNTS: dict[str, Callable[[Outcome], Account]] = {
    "theorem-60.6": _r2_dimension,
    "theorem-8.step": _fixed_boundary,
}
# A misprint in a numbered statement may be quoted, so it gets a short counterexample too.
MISPRINTED_STATEMENTS: dict[str, Callable[[Outcome], Inline]] = {
    "theorem-36.iv": _exchanged_matrices,
    "theorem-43": _exchanged_rates,
    "lemma-71": _repeated_formula,
}


def account(outcome: Outcome) -> Account:
    """A refutation that nobody has written up is given as the examiner has it."""
    claim = outcome.claim
    if claim.id in ACCOUNTS:
        return ACCOUNTS[claim.id](outcome)
    correction = claim.correction.statement if claim.correction else "None is known."
    return Account(claim.statement, claim.statement, [outcome.summary], correction, "")
