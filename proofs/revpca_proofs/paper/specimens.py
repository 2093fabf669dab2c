"""The kernels on which claims are checked. They are generic, as special cases hide errors."""

from functools import cache

import sympy

from revpca import MarkovLaw, ProductLaw, markov_family, parametrize
from revpca.models import model
from revpca_proofs.examiner.windows import (
    FULL_WINDOW,
    NARROW_WINDOWS,
    Process,
    Shapes,
)


@cache
def product_law(n: int) -> ProductLaw:
    weights = (2, 3, 5, 7, 11)[:n]
    return ProductLaw(sympy.Rational(weight, sum(weights)) for weight in weights)


@cache
def member(family: str, n: int = 3, shapes: Shapes = FULL_WINDOW) -> Process:
    """A seeded random member, at a non-uniform p."""
    law = product_law(n)
    kernel = parametrize(family, n, law.p).sample(seed=1)
    shapes = shapes if n < 4 else NARROW_WINDOWS
    return Process(f"seed 1 of {family}, p = {law.p}", kernel, law, shapes)


@cache
def general(family: str, n: int = 2) -> Process:
    """The whole family, with symbolic parameters; for two letters p is symbolic too."""
    solved = parametrize(family, n, None if n == 2 else product_law(n).p)
    shapes = FULL_WINDOW if n == 2 else NARROW_WINDOWS
    return Process(f"the family {family}, n = {n}", solved.kernel, solved.law, shapes)


@cache
def example_52() -> Process:
    return Process("Example 52", model("example52"), ProductLaw(["1/3", "2/3"]), FULL_WINDOW)


@cache
def markov_law(name: str = "generic") -> MarkovLaw:
    """Commuting F ≠ B, not reversible unless binary. For "circulant", F also commutes with B_h."""
    if name == "binary":
        return MarkovLaw([["2/3", "1/3"], ["1/5", "4/5"]], [["1/2", "1/2"], ["3/10", "7/10"]])
    rows = {
        "generic": [[3, 4, 3], [2, 4, 4], [3, 3, 4]],
        "circulant": [[3, 4, 3], [3, 3, 4], [4, 3, 3]],
    }
    F = sympy.Matrix(rows[name]) / 10
    return MarkovLaw(F, (F + 3 * F**2) / 4)


@cache
def markov_member(shapes: Shapes = FULL_WINDOW) -> Process:
    law = markov_law()
    kernel = markov_family(law).sample(seed=1)
    return Process("seed 1 of the kernels that keep the generic Markov law", kernel, law, shapes)


@cache
def markov_general() -> Process:
    """Every binary Markov law, and every kernel that keeps it: seven parameters."""
    x, y, z = sympy.symbols("x y z")
    F, B = ([[1 - scale * x, scale * x], [scale * y, 1 - scale * y]] for scale in (1, z))
    law = MarkovLaw(F, B)
    return Process("the kernels that keep a Markov law, n = 2", markov_family(law).kernel, law)
