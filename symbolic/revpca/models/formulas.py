"""Reading formulas in which some names have a fixed role, as the gap k or the new letter d.

SymPy tells apart two symbols of one name if they assume different things. So a role is matched by
name, and results are given back in the caller's own symbols.
"""

from sympy import Expr, Symbol

from revpca.exact.symbols import identity, representatives
from revpca.notation.parser import to_exact


def read_formulas(*formulas: object) -> list[Expr]:
    """Read exact formulas, with one symbol for each name, so that text and SymPy can be mixed."""
    values = [to_exact(formula, analytic=True) for formula in formulas]
    own = representatives({symbol for value in values for symbol in value.free_symbols})
    return [value.xreplace(own) for value in values]


def own_symbol(plain: Symbol, *values: Expr) -> Symbol:
    """The symbol of this name in the values, whatever it assumes."""
    symbols = (symbol for value in values for symbol in value.free_symbols)
    return next((symbol for symbol in symbols if identity(symbol) == identity(plain)), plain)
