"""Ready-made checks for the commonest claims: a family's dimension, and a kernel's reverse."""

from functools import cache

import sympy

from revpca import (
    InputError,
    Kernel,
    MarkovLaw,
    NoReverseError,
    ProductLaw,
    RotatedLaw,
    dimension_formula,
    dimensions,
    parse_expression,
    reverse,
)
from revpca.exact.field import is_zero
from revpca.written_proofs import place_of
from revpca_proofs.examiner.claims import Counterexample, Evidence, NotChecked, Reach, Step, require

N = sympy.Symbol("n")
BURNSIDE = Step(
    "textbook", "The number of orbits is the mean number of fixed points", "Burnside's lemma"
)
BY_ORBITS = Step(
    "manual",
    "A family's dimension is the number of orbits of its free entries, for every positive p",
    place_of("A family, for every n and every positive p"),
)
FREE_P = Step(
    "manual",
    "A kernel with positive rates determines p, so letting p vary adds the dimension of p",
    place_of("Letting p vary"),
)
TO_REVERSE = Step(
    "manual",
    "A stationary diagram whose rectangles all factorise by a stochastic kernel is that kernel's "
    "diagram, and its law on two lines is invariant",
    place_of("From rectangles to a reverse"),
)


@cache
def _confirmed_formula(family: str, p_free: bool) -> sympy.Expr:
    for found in dimensions(family, (2, 3, 4), p_free=p_free):
        if found.value is None:
            raise ArithmeticError(f"the three methods disagree: {found}")
    return dimension_formula(family, p_free=p_free)


def has_dimension(family: str, formula: str | sympy.Expr, *, p_free: bool = False) -> Evidence:
    """Check that a family of kernels has a given dimension, for every n and every positive p.

    Parameters
    ----------
    family : str
        The name of the family, such as `quasi-d4`.
    formula : str or sympy.Expr
        The claimed dimension, a polynomial in the alphabet size n.
    p_free : bool, default False
        Whether the claim is about the union of the family over all positive p.

    Returns
    -------
    Evidence
        If the formula is right.

    Raises
    ------
    Counterexample
        If it is wrong, with the least n at which it is.
    InputError
        If the family is unknown, or the formula is not a polynomial in n.

    Examples
    --------
    >>> has_dimension("quasi-d4", "(n-1)^4").reach
    'every-n'
    >>> has_dimension("quasi-d4", "n^4")
    Traceback (most recent call last):
    revpca_proofs.examiner.claims.Counterexample: {'n': 2, 'printed': 16, 'computed': 1}
    """
    stated = parse_expression(formula) if isinstance(formula, str) else formula
    stated = stated.xreplace({symbol: N for symbol in stated.free_symbols if symbol.name == "n"})
    if stated.free_symbols - {N} or not stated.is_polynomial(N):
        raise InputError(f"the dimension {formula} must be a polynomial in n")
    derived = _confirmed_formula(family, p_free)
    # Two polynomials that differ do so at one of any degree + 1 points.
    for n in range(2, 3 + max(sympy.degree(stated, N), 4)):
        printed, true = stated.subs(N, n), derived.subs(N, n)
        require(printed == true, n=n, printed=printed, computed=true)
    return Evidence(
        "every-n",
        "Equal as a polynomial in n to Burnside's count, which rank and orbits confirm for "
        "n = 2, 3, 4.",
        rests_on=[BY_ORBITS, BURNSIDE, FREE_P] if p_free else [BY_ORBITS, BURNSIDE],
    )


def is_reverse(kernel: Kernel, by: str, stated: Kernel) -> Evidence | NotChecked:
    """Check that one kernel is a reverse of another.

    Parameters
    ----------
    kernel : Kernel
        The kernel whose stationary diagram is turned.
    by : str
        The symmetry that turns it, such as `h` for the reversal of time.
    stated : Kernel
        The claimed reverse.

    Returns
    -------
    Evidence or NotChecked
        Evidence if all the entries agree, and NotChecked if it is unknown whether a reverse exists.

    Raises
    ------
    Counterexample
        If an entry differs, or if no such reverse exists.

    Examples
    --------
    >>> from revpca.models import model
    >>> is_reverse(model("example52"), "r", model("example52-r")).text
    'All 16 entries equal those of the derived r-reverse.'
    """
    try:
        found = reverse(kernel, by)
    except NoReverseError as error:
        if error.verdict.verdict == "unknown" or not kernel.positive_rates:
            return NotChecked(str(error))
        raise Counterexample(reason=error) from None
    require(set(stated.alphabet) == set(kernel.alphabet), letters=stated.alphabet)
    for (a, b, c, d), value in found.kernel.items():
        other = stated[a, b, c, d]
        require(is_zero(value - other), entry=f"T({a},{b},{c};{d})", printed=other, computed=value)
    reach: Reach = "symbolic" if kernel.parameters else "instances"
    text = f"All {kernel.n**4} entries equal those of the derived {by}-reverse."
    has_chain = isinstance(found.law, ProductLaw | MarkovLaw | RotatedLaw)
    if found.by in ("id", "v") or (kernel.positive_rates and has_chain):
        return Evidence(reach, text, rests_on=[TO_REVERSE], whole=True)
    gap = "The formula of a reverse is proved for positive rates and a Markov law, turned or not"
    return Evidence(reach, text, rests_on=[Step("partial", gap)])
