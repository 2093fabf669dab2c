"""Section 8.3: a kernel with Conds 1 to 3 is determined by its entries without one letter, s."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from revpca_proofs.examiner.checks import N, has_dimension
from revpca_proofs.examiner.claims import Correction, Evidence, require
from revpca_proofs.examiner.comparisons import require_formula
from revpca_proofs.examiner.formula import evaluate
from revpca_proofs.examiner.systems import Unknowns
from revpca_proofs.paper import Section
from revpca_proofs.paper.printed import (
    COND_1,
    COND_2,
    COND_3,
    COND_21,
    POSITIVE_P,
    R_SYMMETRY,
    RV_SYMMETRY,
    V_SYMMETRY,
)
from revpca_proofs.paper.specimens import member, product_law
from revpca_proofs.prover.evidence import Finding, proved
from revpca_proofs.prover.settings import PRODUCT
from revpca_proofs.prover.statements import STARRED, Goal, Setting

CLAIMS = Section(8)
_X = "((1-p(s))/p(s))"


def _over(letters: str, term: str) -> str:
    return "".join(f"sum_star({x}, " for x in letters) + f"{term}T(a,b,c;d)" + ")" * len(letters)


COND_20 = (
    f"T(a,b,c;s) = 1 - {_over('d', '')}",
    f"T(s,b,c;d) = p(d)/p(s) - {_over('a', 'p(a)/p(s)*')}",
    f"T(a,s,c;d) = p(d)/p(s) - {_over('b', 'p(b)/p(s)*')}",
    f"T(a,b,s;d) = p(d)/p(s) - {_over('c', 'p(c)/p(s)*')}",
    f"T(s,b,c;s) = p(s)*(1 - {_X}^2) + {_over('ad', 'p(a)/p(s)*')}",
    f"T(a,s,c;s) = p(s)*(1 - {_X}^2) + {_over('bd', 'p(b)/p(s)*')}",
    f"T(a,b,s;s) = p(s)*(1 - {_X}^2) + {_over('cd', 'p(c)/p(s)*')}",
    f"T(s,s,c;d) = p(d)*(1 - {_X}^2) + {_over('ab', 'p(a)*p(b)/p(s)^2*')}",
    f"T(s,b,s;d) = p(d)*(1 - {_X}^2) + {_over('ac', 'p(a)*p(c)/p(s)^2*')}",
    f"T(a,s,s;d) = p(d)*(1 - {_X}^2) + {_over('bc', 'p(b)*p(c)/p(s)^2*')}",
    f"T(s,s,c;s) = p(s)*(1 + {_X}^3) - {_over('abd', 'p(a)*p(b)/p(s)^2*')}",
    f"T(s,b,s;s) = p(s)*(1 + {_X}^3) - {_over('acd', 'p(a)*p(c)/p(s)^2*')}",
    f"T(a,s,s;s) = p(s)*(1 + {_X}^3) - {_over('bcd', 'p(b)*p(c)/p(s)^2*')}",
    f"T(s,s,s;d) = p(d)*(1 + {_X}^3) - {_over('abc', 'p(a)*p(b)*p(c)/p(s)^3*')}",
    f"T(s,s,s;s) = p(s)*(1 - {_X}^4) + {_over('abcd', 'p(a)*p(b)*p(c)/p(s)^3*')}",
)
_ANY_ARRAY = Setting(["p > 0", "sum(a, p(a)) = 1"])
_WITHOUT_S = [text + STARRED for text in COND_20]


def _same_solutions(all_letters: Sequence[str], without_s: Sequence[str]) -> Finding:
    forwards = [Goal(text, all_letters) for text in without_s]
    backwards = [Goal(text, without_s) for text in all_letters]
    # One goal in each direction comes first, so that a false printed side is refuted early.
    return proved(
        _ANY_ARRAY,
        [forwards[0], backwards[0], *forwards[1:], *backwards[1:]],
        "each system implies the other, for every choice of the letters that equal s",
    )


@CLAIMS.add(
    "cond-20",
    "These 15 formulas for the entries with a letter s say that rows sum to 1 and "
    "Conds 1 to 3 hold.",
    {str(number): text for number, text in enumerate(COND_20, 1)},
    reading=POSITIVE_P,
)
def _(printed: Mapping[str, str]) -> Finding:
    kernel = member("quasi-d4")
    for text in printed.values():
        require_formula(text, kernel, kernel.S[:-1], s=kernel.S[-1])
    averages = [COND_21, COND_1, COND_2, COND_3]
    return _same_solutions(averages, [text + STARRED for text in printed.values()])


@CLAIMS.add(
    "lemma-64", "Cond 20 makes the rows sum to 1.", COND_21, uses="cond-20", reading=POSITIVE_P
)
def _(printed: str) -> Finding:
    return proved(
        _ANY_ARRAY.assuming(*_WITHOUT_S),
        [Goal(printed)],
        "the sum of each row, for every choice of the letters that equal s",
    )


@CLAIMS.add(
    "lemma-65",
    "For a stochastic kernel, the equations of r imply Cond 1.",
    R_SYMMETRY,
    reading=POSITIVE_P,
)
def _(printed: str) -> Finding:
    require_formula(printed, member("r", 4))  # Contradictory equations would imply anything.
    return proved(PRODUCT.assuming(printed), [Goal(COND_1)], "the implication")


def _reduction(family: str, printed: Mapping[str, str]) -> Finding:
    for text in printed.values():  # Two contradictory systems would be equivalent too.
        require_formula(text, member(family, 4))
    all_letters, without_s = [printed["all letters"], COND_21], printed["without s"] + STARRED
    return _same_solutions(all_letters, [without_s, *_WITHOUT_S])


def _reduced_dimension(family: str, symmetry: str, printed: str) -> Evidence:
    for T in (Unknowns(product_law(n)) for n in (2, 3, 4)):
        true = (T.n - 1) ** 4 - T.rank(T.equations(symmetry, starred=True))
        stated = evaluate(printed, {"n": T.n})
        require(stated == true, n=T.n, printed=stated, computed=true)
    return replace(
        has_dimension(family, evaluate(printed, {"n": N})),
        text="Equal to Burnside's count of the orbits as a polynomial in n, and "
        "to the exact rank for n = 2, 3, 4.",
    )


_D4_SYMMETRY = f"{R_SYMMETRY} and {V_SYMMETRY}"
for _number, _family, _symmetry, _more, _formula, _table in (
    (66, "r", R_SYMMETRY, "", "n*(n-1)*(n^2-3*n+4)/4", "table-2 display-2342"),
    (68, "rv", RV_SYMMETRY, f" and {COND_1}", "(n-1)^2*(n^2-2*n+2)/2", "table-3"),
    (70, "d4", _D4_SYMMETRY, "", "(n-1)^2*(n^2-2*n+2)/2", "table-4"),
):
    CLAIMS.add(
        f"lemma-{_number}",
        f"The family {_family} is given by Cond 20 and its symmetry on the letters other than s.",
        {"all letters": _symmetry + _more, "without s": _symmetry},
        uses="lemma-64",
        reading=POSITIVE_P,
    )(partial(_reduction, _family))
    CLAIMS.add(
        f"lemma-{_number + 1}",
        f"On the letters other than s, the symmetry of {_family} leaves a space of this dimension.",
        _formula,
        uses=_table,
        reading=POSITIVE_P,
        correction=Correction(
            "The statement repeats the formula of Lemma 69. Its own proof has the right one.",
            "n*(n-1)*(n^2-n+2)/8",
        )
        if _family == "d4"
        else None,
    )(partial(_reduced_dimension, _family, _symmetry))
