"""Section 8.1: spaces of stochastic matrices with a given eigenvector."""

from collections.abc import Mapping, Sequence
from functools import partial

import sympy

from revpca_proofs.examiner.checks import N
from revpca_proofs.examiner.claims import require
from revpca_proofs.examiner.comparisons import require_formula
from revpca_proofs.examiner.formula import evaluate
from revpca_proofs.examiner.systems import Unknowns
from revpca_proofs.paper import Section
from revpca_proofs.paper.specimens import member, product_law
from revpca_proofs.paper.steps import FREE_ENTRIES, NEARBY, PERRON
from revpca_proofs.prover.evidence import Finding, proved
from revpca_proofs.prover.statements import STARRED, Goal, Setting

CLAIMS = Section(8)
_STOCHASTIC = "sum(j, m(i,j)) = 1"
_FIXES_P = "sum(i, p(i)*m(i,j)) = p(j)"
_POSITIVE = "The probabilities are positive; otherwise the set of positive matrices may be empty."
_WITH_P = Setting(["p > 0", "sum(i, p(i)) = 1"])
_REVERSIBLE = "p(i)*m(i,j) = p(j)*m(j,i)"


def free_entries(reversible: bool = False) -> sympy.Expr:
    """The number of pairs (i, j) of letters other than s; if `reversible`, of those with i <= j."""
    others = N - 1
    return others + others * (others - 1) / 2 if reversible else others**2


def require_polynomial(printed: str, count: sympy.Expr) -> None:
    stated = evaluate(printed, {"n": N})
    require(sympy.cancel(stated - count) == 0, printed=stated, computed=sympy.factor(count))


def _require_ranks(conditions: Sequence[str], printed: str) -> None:
    for n in (2, 3, 4, 5):
        matrix = Unknowns(product_law(n), "m", 2)
        matrix.scope["v"] = matrix.law[0][::-1].__getitem__
        true, stated = matrix.dimension(matrix.equations(*conditions)), evaluate(printed, {"n": n})
        require(stated == true, n=n, printed=stated, computed=true)


def _dimension(image: str, reversible: bool, printed: str) -> Finding:
    """Of the positive stochastic matrices that take p to the vector named `image`."""
    conditions = [_STOCHASTIC, f"sum(i, p(i)*m(i,j)) = {image}(j)"]
    solved = [
        "m(i,s) = 1 - sum_star(j, m(i,j))",
        f"m(s,j) = ({image}(j) - sum_star(i, p(i)*m(i,j)))/p(s)",
        "m(s,s) = 1 - sum_star(j, m(s,j))",
    ]
    if reversible:
        conditions.append(_REVERSIBLE)
        solved.append(_REVERSIBLE)
    solved = [text + STARRED for text in solved]
    _require_ranks(conditions, printed)
    require_polynomial(printed, free_entries(reversible))
    free = "with i <= j and no letter s" if reversible else "with no letter s"
    return proved(
        _WITH_P.assuming(f"sum(j, {image}(j)) = 1").defining({"w(i,j)": f"{image}(j)"}),
        [
            *(Goal(text, conditions) for text in solved),
            *(Goal(text, solved) for text in conditions),
            *(
                Goal(text.replace("m(i,j)", "w(i,j)").replace("m(j,i)", "w(j,i)"))
                for text in conditions
            ),
        ],
        f"the entries {free} are free and fix the others, and the matrix with rows {image} is a "
        "solution. The formula counts those entries, and ranks confirm it for n = 2 to 5",
        FREE_ENTRIES,
    )


CLAIMS.add(
    "lemma-55",
    "The positive stochastic matrices that take one given law to another have this dimension.",
    "(n-1)^2",
    reading=_POSITIVE,
)(partial(_dimension, "v", False))


@CLAIMS.add(
    "display-1887",
    "Perturb the matrix with rows v, and give it these entries at ij, is, sj and ss, for i and j "
    "other than s. It still takes u to v, and is positive if the perturbation is small.",
    {
        "ij": "v(j) + epsilon(i,j)",
        "is": "v(s) - sum_star(j, epsilon(i,j))",
        "sj": "v(j) - sum_star(i, u(i)*epsilon(i,j))/u(s)",
        "ss": "v(s) + sum_star(i, sum_star(j, u(i)*epsilon(i,j)))/u(s)",
    },
    reading=_POSITIVE,
)
def _(printed: Mapping[str, str]) -> Finding:
    entries = [f"m({key[0]},{key[1]}) = {text}{STARRED}" for key, text in printed.items()]
    return proved(
        Setting(["u > 0", "sum(i, u(i)) = 1", "sum(j, v(j)) = 1", *entries]),
        [Goal(f"{_STOCHASTIC} and sum(i, u(i)*m(i,j)) = v(j)")],
        "the matrix has rows of sum 1 and takes u to v, whatever the perturbations",
        NEARBY,
    )


CLAIMS.add(
    "corollary-56",
    "The positive stochastic matrices that fix p have this dimension.",
    "(n-1)^2",
    uses="lemma-55",
    reading=_POSITIVE,
)(partial(_dimension, "p", False))


@CLAIMS.add(
    "lemma-57",
    "If positive matrices have this average, and all but one are stochastic and fix p, so is the "
    "last.",
    "sum(k, p(k)*m(k,i,j)) = p(j)",
)
def _(printed: str) -> Finding:
    # Contradictory equations would imply anything.
    require_formula(printed, member("hzpm"), m=lambda k, i, j: member("hzpm").T[i, k, 0, j])
    space = f"{_STOCHASTIC} and {_FIXES_P}"
    at_s = "sum(j, m(k,s,j)) = 1 and sum(i, p(i)*m(k,i,s)) = p(s)"
    others = [space.replace("m(i,j)", "m(k,i,j)") + STARRED, at_s + STARRED]
    return proved(
        _WITH_P.assuming(printed, *others),
        [Goal(space.replace("m(i,j)", "m(s,i,j)"))],
        "the last matrix has rows of sum 1 and fixes p",
        PERRON,
    )


@CLAIMS.add(
    "lemma-58",
    "If m is a positive stochastic matrix that fixes p, so is the one with this entry at (i,j).",
    "p(j)/p(i)*m(j,i)",
)
def _(printed: str) -> Finding:
    space = f"{_STOCHASTIC} and {_FIXES_P}"
    return proved(
        _WITH_P.assuming(space).defining({"w(i,j)": printed}),
        [Goal(space.replace("m(i,j)", "w(i,j)"))],
        "the reversal has rows of sum 1 and fixes p",
        PERRON,
    )


CLAIMS.add(
    "lemma-59",
    "The positive stochastic matrices that are reversible for p have this dimension.",
    "(n-1)*n/2",
    uses="lemma-55",
    reading=_POSITIVE,
)(partial(_dimension, "p", True))
