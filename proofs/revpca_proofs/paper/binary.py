"""Section 6: two letters."""

from collections.abc import Mapping
from functools import cache, partial
from itertools import product
from typing import Any

import sympy
from sympy.polys.matrices import DomainMatrix

from revpca import D4, dimension_formula, find_markov_law, parametrize
from revpca.models import model
from revpca_proofs.examiner.checks import BURNSIDE, BY_ORBITS
from revpca_proofs.examiner.claims import Correction, Evidence, require
from revpca_proofs.examiner.comparisons import require_formula, require_identity, require_reverse
from revpca_proofs.examiner.formula import evaluate, instances
from revpca_proofs.examiner.windows import entries
from revpca_proofs.paper import Section
from revpca_proofs.paper.printed import COND_1, COND_2, COND_3, COND_21, POSITIVE_P
from revpca_proofs.paper.specimens import example_52, general
from revpca_proofs.paper.steps import MARKOV_TEST
from revpca_proofs.prover.settings import symmetry

CLAIMS = Section(6)
K = sympy.Symbol("k")
_T = {
    letters: sympy.Symbol("T" + "".join(map(str, letters))) for letters in product((0, 1), repeat=4)
}
_UNKNOWN = {"S": (0, 1), "T": entries(_T)}
_SCOPE = _UNKNOWN | {"k": K, "p": (K / (1 + K), 1 / (1 + K)).__getitem__}
_IN_K = "with symbolic k and parameters"


_solved = cache(partial(parametrize, n=2))


def _parameter(*letters: int) -> sympy.Symbol:
    return sympy.Symbol("q_" + "".join(map(str, letters)))


@cache
def _system(text: str) -> DomainMatrix:
    """These equations on a stochastic kernel, over the rational functions of k and the parameters.

    The last column has the constants. Any name that `_SCOPE` lacks must be a letter or a parameter.
    """
    scope = _SCOPE | {"q": _parameter, "q0": _parameter(0), "parity": lambda x: x % 2}
    equations = [sympy.sympify(x - y) for _, x, y in instances(f"{COND_21} and {text}", scope)]
    equations = [x.as_numer_denom()[0] for x in dict.fromkeys(equations)]
    matrix, column = sympy.linear_eq_to_matrix(equations, list(_T.values()))
    return DomainMatrix.from_Matrix(matrix.row_join(column)).to_field()


@cache
def _rank(text: str) -> int:
    return int(_system(text).rank())


@cache
def _fixed_entries(text: str) -> int:
    """How many entries the equations fix, for every k > 0 and not only for most."""
    coefficients = _system(text)[:, :-1]
    columns, rows = coefficients.rref()[1], coefficients.transpose().rref()[1]
    minor = coefficients.domain.to_sympy(coefficients.extract(rows, columns).det())
    if any(root > 0 for root in sympy.Poly(sympy.numer(minor), K).real_roots()):
        raise ArithmeticError(f"the rank may drop where {minor} vanishes")
    return len(columns)


def _require_all_entries(text: str) -> None:
    """The equations leave no entry open, so they select one kernel at most."""
    left_open = len(_T) - _fixed_entries(text)
    require(not left_open, entries_left_open=left_open)


def _same_solutions(condition: str, printed: str) -> Evidence:
    ranks = [_rank(text) for text in (condition, printed, f"{condition} and {printed}")]
    require(len(set(ranks)) == 1, ranks_of_each_and_of_both=ranks)
    fixed = [_fixed_entries(text) for text in (condition, printed)]
    require(fixed == ranks[:2], ranks=ranks, entries_fixed=fixed)
    return Evidence(
        "symbolic", "Each system has the rank of both together, for every positive p.", whole=True
    )


for _number, (_condition, _binary) in enumerate(
    (
        (COND_1, "p(0)*T(a,0,c;1) = p(1)*T(a,1,c;0)"),
        (COND_2, "p(0)*T(a,b,0;1) = p(1)*T(a,b,1;0)"),
        (COND_3, "p(0)*T(0,b,c;1) = p(1)*T(1,b,c;0)"),
    ),
    1,
):
    CLAIMS.add(
        f"proposition-46.{_number}",
        f"For two letters, Cond {_number} is Cond {_number + 8}.",
        _binary,
        reading=POSITIVE_P,
    )(partial(_same_solutions, _condition))


@CLAIMS.add(
    "display-1595",
    "For two letters, six of the families have the dimensions that the paper lists.",
    {"hzpm": "4", "h": "4", "v": "3", "r2": "3", "quasi-d4": "1", "d4": "1"},
    uses="theorem-20 theorem-22",
)
def _(printed: Mapping[str, str]) -> Evidence:
    for family, text in printed.items():
        true = dimension_formula(family).subs("n", 2)
        require(
            evaluate(text, {}) == true == _solved(family).dimension,
            family=family,
            computed=true,
        )
    return Evidence(
        "symbolic",
        "Burnside's count, and the solved families with symbolic p.",
        rests_on=[BY_ORBITS, BURNSIDE],
        whole=True,
    )


def _also_reversible(printed: Mapping[str, str]) -> Evidence:
    for family, text in printed.items():
        for g in evaluate(text + ",", {g: g for g in D4}):
            require_formula(symmetry(g), general(family))
            require(general(family).is_reversible(g), family=family, g=g)
    return Evidence(
        "symbolic", f"The equations of Theorem 22, and windows of nine cells, {_IN_K}.", whole=True
    )


for _number, (_statement, _printed) in enumerate(
    (
        ("Every binary kernel with a product law is h-reversible.", {"hzpm": "h"}),
        (
            "For binary kernels with a product law, v- and r2-reversibility are the same.",
            {"v": "r2", "r2": "v"},
        ),
        (
            "For binary kernels with a product law, having all eight reverses is being "
            "D4-reversible.",
            {"quasi-d4": "r, v"},
        ),
    ),
    1,
):
    CLAIMS.add(
        f"proposition-47.{_number}",
        _statement,
        _printed,
        uses="proposition-46 theorem-20 theorem-22",
    )(_also_reversible)


def _require_family(family: str, printed: Mapping[str, str], key: str = "entries") -> None:
    """The printed entries give the solved family and no other kernel, with its ranges."""
    solved = _solved(family)
    named = {symbol.name: symbol for symbol in solved.parameters}
    scope = _SCOPE | {"T": lambda *letters: solved.kernel[letters]}
    scope["q"] = lambda *letters: named["q_" + "".join(map(str, letters))]
    scope["p"] = solved.law.rho.__getitem__
    require_identity(printed[key], scope)
    _require_all_entries(printed[key])
    pieces = [(piece.low, piece.high) for piece in solved.ranges]
    require(pieces == [(0, 1), (1, sympy.oo)], pieces=pieces)
    for piece, name in zip(solved.ranges, ("k ≤ 1", "k ≥ 1"), strict=True):
        stated = evaluate(printed[name], scope)
        for bounds in piece.bounds.values():
            same = all(sympy.cancel(x - y) == 0 for x, y in zip(stated, bounds, strict=True))
            require(same, case=name, printed=stated, computed=bounds)


@CLAIMS.add(
    "theorem-48",
    "Binary kernels with a product law are those of Cond 12, or of Cond 13.",
    {
        "Cond 12": "T(a,1,c;0)/T(a,0,c;1) = k",
        "entries": "T(a,0,c;0) = q(a,c) and T(a,1,c;0) = k*(1-q(a,c)) = k - k*q(a,c) and "
        "p(1) = 1 - p(0) = 1/(1+k)",
        "k ≤ 1": "0, 1",
        "k ≥ 1": "1 - k^-1, 1",
    },
    uses="proposition-46.1 theorem-6",
)
def _(printed: Mapping[str, str]) -> Evidence:
    _same_solutions(COND_1, printed["Cond 12"])
    _require_family("hzpm", printed)
    return Evidence("symbolic", f"Entries and ranges equal the derived ones, {_IN_K}.", whole=True)


@CLAIMS.add(
    "proposition-49",
    "Binary kernels with an r-reverse are those of Cond 14, and "
    "with an r3-reverse those of Cond 15.",
    {
        "Cond 14": "T(a,0,0;0) = q(a) and T(a,0,1;0) = T(a,1,0;0) = k - k*q(a) and "
        "T(a,1,1;0) = k - k^2 + k^2*q(a)",
        "Cond 15": "T(0,0,c;0) = q(c) and T(0,1,c;0) = T(1,0,c;0) = k*(1-q(c)) = k - k*q(c) and "
        "T(1,1,c;0) = k*(1-k*(1-q(c))) = k - k^2 + k^2*q(c)",
        "k ≤ 1": "0, 1",
        "k ≥ 1": "1 - k^-1, 1 - k^-1 + k^-2",
    },
    uses="proposition-46 proposition-16 proposition-17",
    reading="In Cond 14, the two stray indices c stand for a.",
)
def _(printed: Mapping[str, str]) -> Evidence:
    _require_family("quasi-r", printed, "Cond 14")
    _require_family("quasi-r3", printed, "Cond 15")
    return Evidence("symbolic", f"Entries and ranges equal the derived ones, {_IN_K}.", whole=True)


@CLAIMS.add(
    "theorem-50",
    "Binary kernels with both sideways reverses are those of Cond 16, and are D4-reversible.",
    {
        "entries": "T(0,0,0;0) = q(0) and T(0,0,1;0) = T(0,1,0;0) = T(1,0,0;0) = k*(1-q(0)) = "
        "k - k*q(0) and "
        "T(0,1,1;0) = T(1,1,0;0) = T(1,0,1;0) = k*(1-k*(1-q(0))) = k - k^2 + k^2*q(0) and "
        "T(1,1,1;0) = k*(1-k*(1-k*(1-q(0)))) = k - k^2 + k^3 - k^3*q(0)",
        "k ≤ 1": "0, 1",
        "k ≥ 1": "1 - k^-1 + k^-2 - k^-3, 1 - k^-1 + k^-2",
    },
    uses="proposition-46 theorem-20 theorem-22.7",
)
def _(printed: Mapping[str, str]) -> Evidence:
    _require_family("quasi-d4", printed)
    _also_reversible({"quasi-d4": ", ".join(D4)})
    return Evidence(
        "symbolic", f"Entries, ranges, Theorem 22 and windows of nine cells, {_IN_K}.", whole=True
    )


@CLAIMS.add(
    "example-51",
    "For uniform p, the family of Theorem 50 is this noisy sum modulo 2.",
    "k = 1 and T(a,b,c;parity(a+b+c)) = q0 and T(a,b,c;parity(a+b+c+1)) = 1 - q0",
    uses="theorem-50",
)
def _(printed: str) -> Evidence:
    solved = parametrize("quasi-d4", 2, ["1/2", "1/2"])
    scope: dict[str, Any] = {
        "T": lambda *letters: solved.kernel[letters],
        "parity": lambda x: x % 2,
    }
    ratio = solved.law.rho[0] / solved.law.rho[1]
    scope = _SCOPE | scope | {"k": ratio, "q0": solved.parameters[0]}
    require_identity(printed, scope)
    _require_all_entries(printed)
    require(
        solved.kernel == model("eight-vertex", q="q_0", r="q_0"), fact="it is not the 8-vertex PCA"
    )
    return Evidence(
        "symbolic", "The solved family at uniform p, with a symbolic parameter.", whole=True
    )


@CLAIMS.add(
    "example-52.k",
    "For p = (1/3, 2/3), the ratio k = p(0)/p(1) has this value.",
    "k = 2",
    correction=Correction(
        "The ratio is inverted. The kernels printed after it use the right value.", "k = 1/2"
    ),
)
def _(printed: str) -> Evidence:
    p = example_52().start.rho
    [(_, true, stated)] = instances(printed, {"k": p[0] / p[1]})
    require(true == stated, p=p, printed=stated, computed=true)
    return Evidence("instances", "Exact arithmetic.", whole=True)


@CLAIMS.add(
    "example-52.kernel",
    "Cond 14 gives this kernel, which has an r-reverse and no r3-reverse.",
    "T(0,0,0;0) = 3/4 and T(0,0,1;0) = T(0,1,0;0) = 1/8 and T(0,1,1;0) = 7/16 and "
    "T(1,0,0;0) = 4/5 and T(1,0,1;0) = T(1,1,0;0) = 1/10 and T(1,1,1;0) = 9/20",
    uses="proposition-49 proposition-17 example-52.k",
)
def _(printed: str) -> Evidence:
    process = example_52()
    require_formula(printed, process)
    _require_all_entries(printed)
    require_formula(f"{COND_1} and {COND_2}", process)
    require(
        process.reverse("r") is not None and process.reverse("r3") is None,
        fact="the reverses differ",
    )
    return Evidence("instances", "Conds 1 and 2, and windows of nine cells.", whole=True)


@CLAIMS.add(
    "example-52.reverse",
    "The r-reverse of Example 52 is this kernel, which keeps no product or Markov law.",
    "T_r(0,0,0;0) = 3/4 and T_r(0,0,1;0) = 1/8 and T_r(0,1,0;0) = 4/5 and T_r(0,1,1;0) = 1/10 and "
    "T_r(1,0,0;0) = 1/8 and T_r(1,0,1;0) = 7/16 and T_r(1,1,0;0) = 1/10 and T_r(1,1,1;0) = 9/20",
    uses="example-52.kernel display-1129",
)
def _(printed: str) -> Evidence:
    require_reverse(printed, example_52(), "r")
    _require_all_entries(printed.replace("T_r", "T"))
    require(not example_52().turned("r").is_markov(), fact="its law is Markov")
    require(find_markov_law(model("example52-r")).verdict == "no", fact="it keeps a Markov law")
    return Evidence(
        "instances",
        "Windows of nine cells, and the decision procedure for Markov laws.",
        rests_on=[MARKOV_TEST],
        whole=True,
    )
