"""Table 1 and section 8.2: the dimensions of the families."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import sympy

from revpca import MarkovLaw, dimension_formula, dimensions
from revpca_proofs.examiner.checks import FREE_P, N, has_dimension
from revpca_proofs.examiner.claims import Correction, Evidence, require
from revpca_proofs.examiner.comparisons import require_formula
from revpca_proofs.examiner.formula import Scope, evaluate, instances
from revpca_proofs.examiner.systems import Unknowns
from revpca_proofs.paper import Section
from revpca_proofs.paper.matrix_spaces import free_entries, require_polynomial
from revpca_proofs.paper.printed import COND_1, COND_2, COND_3, COND_4, COND_21, TABLE_ONE
from revpca_proofs.paper.specimens import general, markov_law, product_law
from revpca_proofs.paper.steps import BLOCKS, NEARBY, PERRON
from revpca_proofs.prover.evidence import Finding, proved
from revpca_proofs.prover.settings import COMMUTING
from revpca_proofs.prover.statements import STARRED, Goal, Setting, equivalence

CLAIMS = Section(8)
_TRUE_R2 = "n*(n-1)*(n^2-n+1)/2"
_WHY = (
    "The proof lets each block with a = c be any stochastic matrix that fixes p, but the symmetry "
    "makes those blocks reversible for p. The two formulas agree only at n = 2."
)
_USES = {
    "hzpm": "theorem-6 corollary-56",
    "quasi-r": "proposition-16 lemma-57 display-1994",
    "quasi-r3": "proposition-17 lemma-57 display-1994",
    "quasi-d4": "theorem-20 lemma-57 display-1994",
    "v": "theorem-22.1 corollary-56",
    "r2": "theorem-22.2 lemma-58",
    "h": "theorem-22.3 lemma-59",
    "r2-v": "theorem-22.4 lemma-59",
    "r": "theorem-22.5 lemma-65 lemma-66 lemma-67",
    "rv": "theorem-22.6 lemma-68 lemma-69",
    "d4": "theorem-22.7 lemma-70 lemma-71",
}


def _dimension(family: str, printed: str) -> Evidence:
    return has_dimension(family, evaluate(printed, {"n": N}))


def _row(family: str, printed: Mapping[str, str]) -> Evidence:
    counted = _dimension(family, printed["dimension"])
    # An affine space that holds the family and has its dimension is the family. Four letters give
    # every pattern of an entry, and are the fewest that tell r from d4.
    for n in (2, 3, 4):
        require_formula(printed["conditions"], general(family, n))
        unknowns = Unknowns(product_law(n))
        stated = unknowns.count - unknowns.rank(unknowns.equations(COND_21, printed["conditions"]))
        true = dimension_formula(family).subs(N, n)
        require(stated == true, n=n, the_conditions_leave=stated, the_family_has=true)
    return replace(
        counted,
        text="The formula equals Burnside's count as a polynomial in n. For n = 2, 3, 4 at a "
        "non-uniform p, the printed conditions have exactly the family as solutions; for every n, "
        f"that is {_USES[family].split()[0]}.",
    )


def _for_blocks_without_s(text: str) -> list[str]:
    """The equation for a and c other than s, and for all b and d."""
    cases = product(("b", "s"), ("d", "s"))
    return [re.sub(r"\bd\b", d, re.sub(r"\bb\b", b, text)) + STARRED for b, d in cases]


@CLAIMS.add(
    "display-1994",
    "The blocks for the letters other than s can be chosen freely, and these equations then fix "
    "the other blocks.",
    {"points 2 and 4": COND_2, "points 3 and 4": COND_3},
    uses="lemma-57",
    reading='"Freely" means near the positive solution T(a,b,c;d) = p(d), as the paper explains '
    "in the proof of Lemma 55 and at the start of section 8.3. Far from it, a block that is fixed "
    "may have a negative entry.",
)
def _(printed: Mapping[str, str]) -> Finding:
    excess = "(T(a,b,c;d) - p(d))"
    last_c = f"T(a,b,s;d) = p(d) - sum_star(c, p(c)*{excess})/p(s)"
    last_a = f"T(s,b,c;d) = p(d) - sum_star(a, p(a)*{excess})/p(s)"
    corner = f"T(s,b,s;d) = p(d) + sum_star(a, sum_star(c, p(a)*p(c)*{excess}))/p(s)^2"
    on_c, on_a = printed.values()
    solved = [*_for_blocks_without_s(last_c), *_for_blocks_without_s(last_a), corner]
    return proved(
        Setting(["p > 0", "sum(a, p(a)) = 1"]),
        [
            *equivalence(on_c, last_c),
            *equivalence(on_a, last_a),
            Goal(corner, [on_c, on_a]),
            *(Goal(text, solved) for text in (on_c, on_a)),
        ],
        "under either equation or both, each block with a letter s, the corner included, has rows "
        "p plus a linear form in the differences of the free blocks from rows p",
        NEARBY,
    )


for _number, (_family, _printed) in enumerate(TABLE_ONE.items(), 1):
    _wrong = _family == "r2"
    _cells = {
        "conditions": " and ".join((COND_1, *_printed.conditions)),
        "dimension": _printed.dimension,
    }
    CLAIMS.add(
        f"theorem-60.{_number}",
        f"The family {_family} has this dimension.",
        _printed.dimension,
        uses=_USES[_family],
        correction=Correction(_WHY, _TRUE_R2) if _wrong else None,
    )(partial(_dimension, _family))
    CLAIMS.add(
        f"table-1.{_number}",
        f"Table 1 has the right conditions and dimension for the family {_family}.",
        _cells,
        uses=f"theorem-60.{_number} corollary-13" if _family == "hzpm" else f"theorem-60.{_number}",
        correction=Correction("It repeats Theorem 60.6.", _cells | {"dimension": _TRUE_R2})
        if _wrong
        else None,
        section=1,
        repeats=f"theorem-60.{_number}" if _wrong else "",
    )(partial(_row, _family))


@CLAIMS.add(
    "corollary-61",
    "The kernels that have some product law form a set of this dimension.",
    "(n^3-n^2+1)*(n-1)",
    uses="theorem-60.1 corollary-7",
)
def _(printed: str) -> Evidence:
    stated = evaluate(printed, {"n": N})
    for found in dimensions("hzpm", range(2, 7), methods="rank", p_free=True):
        value = stated.subs(N, found.n)
        require(value == found.by_rank, n=found.n, printed=value, computed=found.by_rank)
    return replace(
        has_dimension("hzpm", stated, p_free=True),
        text="Equal as a polynomial in n to Burnside's count plus the dimension of p. The rank of "
        "the Jacobian in T and p together confirms it for n = 2 to 6.",
    )


@CLAIMS.add(
    "remark-62",
    "Letting p vary raises the dimension of each family by this amount.",
    "n - 1",
    uses="theorem-60 corollary-7",
    reading="It is added to the true dimension, which for r2 is not the printed one.",
)
def _(printed: str) -> Evidence:
    for n in (2, 3):
        stated = evaluate(printed, {"n": n})
        fixed, free = (
            dimensions(TABLE_ONE, n, p="symbolic", methods="rank", p_free=x) for x in (False, True)
        )
        for before, after in zip(fixed, free, strict=True):
            if before.by_rank is None or after.by_rank is None or after.assumptions:
                raise ArithmeticError(f"the rank does not hold for every p: {after}")
            added = after.by_rank - before.by_rank
            require(stated == added, family=after.family, n=n, printed=stated, computed=added)
    require_polynomial(printed, N - 1)
    return Evidence(
        "every-n",
        "It counts the free entries of p, as a polynomial in n. The rank of the Jacobian in T and "
        "p together, against that in T alone, confirms it with symbolic p for n = 2, 3 in all 11 "
        "families.",
        rests_on=[FREE_P, PERRON],
    )


def _forgetful(scope: Scope, a: int, b: int, c: int, d: int) -> Any:
    return evaluate("F(a;d)*B(d;c)/sum(x, F(a;x)*B(x;c))", {**scope, "a": a, "c": c, "d": d})


@CLAIMS.add(
    "proposition-63",
    "The kernels that keep a given Markov law form a set of this dimension.",
    "n^2*(n-1)^2",
    uses="proposition-31 lemma-55",
    reading="F and B are positive. No kernel with positive rates keeps a law with a zero, such "
    "as F = B = I.",
)
def _(printed: str) -> Finding:
    F = sympy.Matrix([[1, 2, 3, 4], [4, 1, 2, 3], [2, 2, 5, 1], [3, 1, 1, 5]]) / 10
    for law in (*map(markov_law, ("binary", "generic", "circulant")), MarkovLaw(F, F**2)):
        unknowns = Unknowns(law)
        # The rows are positive here, so the positive solutions are open among all solutions.
        scope = unknowns.scope | {"T": partial(_forgetful, unknowns.scope)}
        for at, left, right in instances(f"{COND_21} and {COND_4}", scope):
            require(left == right, **at, fact="the kernel that ignores b is no solution")
        true = unknowns.count - unknowns.rank(unknowns.equations(COND_21, COND_4))
        stated = evaluate(printed, {"n": unknowns.n})
        require(stated == true, n=unknowns.n, printed=stated, computed=true)
    require_polynomial(printed, N**2 * free_entries())
    laws = {"u(a,c,b)": "B(a;b)*F(b;c)/FB(a;c)", "v(a,c,d)": "F(a;d)*B(d;c)/FB(a;c)"}
    return proved(
        Setting(["FB > 0", "FB(a;c) = sum(b, F(a;b)*B(b;c))", COMMUTING], laws),
        [
            Goal("sum(b, u(a,c,b)) = 1 and sum(d, v(a,c,d)) = 1"),
            *equivalence(COND_4, "sum(b, u(a,c,b)*T(a,b,c;d)) = v(a,c,d)"),
        ],
        "Cond 4 says that each block takes one law u to another v. The formula is n^2 times that "
        "of Lemma 55, and ranks confirm it for four laws with F ≠ B and n = 2, 3, 4",
        BLOCKS,
    )
