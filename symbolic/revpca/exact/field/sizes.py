"""How large an element of a field is, and the limits that keep a formula from exploding.

A short formula such as (p + q + r)^10000 has a huge expansion. So the size of each product and
power is bounded before it is computed, and one that may be too large is refused.
"""

import sympy
from sympy import Expr

from revpca.errors import LimitError
from revpca.exact.arithmetic import Element
from revpca.exact.extensions import functions_in

MAX_TERMS = 1_000_000
MAX_POLYNOMIAL_DEGREE = 512
# Exponentials need more: together, exp(0.123) and exp(2) are powers 123 and 2000 of exp(1/1000).
MAX_DEGREE_WITH_EXPONENTIALS = 20_000


def size(value: Element) -> int:
    """The number of terms of an element, which is roughly what one operation on it costs."""
    return sum(part.size for part in functions_in(value)) or 1


def degree(value: Element) -> int:
    """The highest total degree among the numerators and denominators of an element."""
    polynomials = (p for part in functions_in(value) for p in (part.numerator, part.denominator))
    return max((int(p.total_degree()) for p in polynomials), default=0)


def length(expression: Expr) -> int:
    """The number of nodes of a SymPy expression, which is roughly how long it prints."""
    return len([*sympy.preorder_traversal(expression)])


def check_growth(terms: int, degree: int = 0, max_degree: int = MAX_POLYNOMIAL_DEGREE) -> None:
    """Raise LimitError if a result with this many terms, or of this degree, is too large."""
    if terms > MAX_TERMS or degree > max_degree:
        hint = "; give the exponents fewer digits" if max_degree > MAX_POLYNOMIAL_DEGREE else ""
        raise LimitError(
            f"the expression may expand past {MAX_TERMS} terms or degree {max_degree}{hint}"
        )
