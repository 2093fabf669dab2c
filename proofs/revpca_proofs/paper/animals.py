"""Section 5.2: directed animals and gases."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import sympy
from sympy import Expr

from revpca import MarkovLaw, find_markov_law
from revpca.models import (
    area_generating_function,
    count_animals,
    density_series,
    gas,
    perimeter_gas,
)
from revpca_proofs.examiner.claims import Correction, Evidence, Step, require
from revpca_proofs.examiner.formula import evaluate, instances
from revpca_proofs.examiner.windows import Process
from revpca_proofs.paper import Section
from revpca_proofs.paper.steps import PERIMETER

CLAIMS = Section(5)
ORDER = 9
P, Q, Z = sympy.symbols("p q z")
_SERIES = "The identity is one of power series; for large rates it needs their continuation."


@cache
def _counts(lattice: str) -> dict[tuple[int, int], int]:
    return count_animals(lattice, ORDER)


def _enumerated(lattice: str) -> Callable[..., Expr]:
    """The generating function by area, or by area and perimeter, from the animals themselves."""
    return lambda x, y=1: sum(k * x**area * y**edge for (area, edge), k in _counts(lattice).items())


def _require_same_series(printed: Expr, computed: Expr, lattice: str) -> None:
    polynomials = [sympy.Poly(side, P, Q, Z) for side in (printed, computed)]
    powers = {m for side in polynomials for m in side.monoms() if sum(m) <= ORDER}
    for power in sorted(powers, key=lambda m: (sum(m), m[::-1])):
        stated, true = (side.coeff_monomial(power) for side in polynomials)
        term = P ** power[0] * Q ** power[1] * Z ** power[2]
        require(stated == true, lattice=lattice, coefficient_of=term, printed=stated, computed=true)


def _density(build: Callable[[str], Any], lattices: tuple[str, ...], printed: str) -> Evidence:
    for lattice in lattices:
        G = _enumerated(lattice)
        scope = {"G": G, "G_S": G, "G_T": G, "p": P, "p_S": P, "p_T": P, "q": Q}
        density = density_series(build(lattice), ORDER)
        [(_, _, stated)] = instances(printed, scope | {"density": density})
        _require_same_series(stated, density, lattice)
    return Evidence(
        "series",
        f"The density of any invariant law against the enumerated animals, to order {ORDER}.",
    )


CLAIMS.add(
    "theorem-39",
    "The density of the square gas counts directed animals.",
    "density = -G_S(-p_S)",
    reading=_SERIES,
)(partial(_density, gas, ("square",)))
CLAIMS.add(
    "display-1385",
    "The density of the triangular gas counts directed animals.",
    "density = G_T(-p_T)",
    correction=Correction("A minus sign is missing; Theorem 39 has it.", "density = -G_T(-p_T)"),
)(partial(_density, gas, ("triangular",)))


def _closed_form(lattice: str, printed: str) -> Evidence:
    stated = evaluate(printed, {"z": Z})
    derived = area_generating_function(lattice)
    # The series shows that both are 0 at z = 0, so it is enough that these squares agree.
    require(sympy.cancel((2 * stated + 1) ** 2 - (2 * derived + 1) ** 2) == 0, derived=derived)
    _require_same_series(
        sympy.series(stated, Z, 0, ORDER + 1).removeO(), _enumerated(lattice)(Z), lattice
    )
    return Evidence(
        "series",
        f"Equal to the enumeration up to area {ORDER}, and "
        "identical to the function derived from the gas's Markov law.",
    )


CLAIMS.add(
    "theorem-40",
    "Directed animals on the square lattice, by area, have this generating function.",
    "((1 - 4*z/(1+z))^(-1/2) - 1)/2",
    uses="theorem-39",
)(partial(_closed_form, "square"))
CLAIMS.add(
    "theorem-41",
    "Directed animals on the triangular lattice, by area, have this generating function.",
    "((1 - 4*z)^(-1/2) - 1)/2",
)(partial(_closed_form, "triangular"))


@CLAIMS.add(
    "display-1396",
    "The two gases have the same invariant law when the square one has this rate.",
    "p_T/(1+p_T)",
)
def _(printed: str) -> Evidence:
    law = find_markov_law(gas("triangular")).law
    if not isinstance(law, MarkovLaw):
        raise ArithmeticError("the Markov law of the triangular gas was not found")
    for kernel in (gas("triangular"), gas("square", evaluate(printed, {"p_T": P}))):
        require(
            Process(kernel.name, kernel, law).is_stationary,
            kernel=kernel.name,
            fact="a step changes the law",
        )
    return Evidence(
        "symbolic",
        "One Markov law is kept on five cells by both, with a symbolic rate.",
        rests_on=[
            Step(
                "partial",
                "display-1396 is checked only on five cells, and not that either gas has "
                "one invariant law only",
            )
        ],
    )


@CLAIMS.add(
    "lemma-42",
    "This change of variable turns one generating function into the other.",
    "G_T(z/(1+z)) = G_S(z)",
    uses="theorem-39 display-1385 display-1396",
)
def _(printed: str) -> Evidence:
    def truncated(lattice: str, x: Expr) -> Expr:
        inner = sympy.Poly(sympy.series(x, Z, 0, ORDER + 1).removeO(), Z)
        return sympy.Poly(_enumerated(lattice)(Z), Z).compose(inner).as_expr()

    scope = {"z": Z, "G_S": partial(truncated, "square"), "G_T": partial(truncated, "triangular")}
    [(_, left, right)] = instances(printed, scope)
    _require_same_series(left, right, "both")
    return Evidence("series", f"The two enumerations, to order {ORDER}.")


@CLAIMS.add(
    "theorem-43",
    "The density of the second pair of gases counts animals by area and perimeter.",
    "density = q + G(p,q)",
    correction=Correction(
        "The roles of p and q are exchanged. At q = 0 the cells are independent with density p. "
        "The rate that has to be small is then q.",
        "density = p + G(q,p)",
    ),
)
def _(printed: str) -> Evidence:
    series = _density(perimeter_gas, ("square", "triangular"), printed)
    return replace(series, rests_on=[PERIMETER], whole=True)
