"""The variables of a field: the quantities that its rational functions are functions of.

There are three kinds, in this order: the parameters; one exponential exp(u m) for each monomial m
that occurs in an exponent (see `exponentials`); and the Perron numbers of one matrix. The first two
kinds are algebraically independent. The Perron numbers are not, and `fields` adds their relations.
"""

from collections.abc import Iterable
from functools import lru_cache

import sympy
from flint import fmpq_mpoly_ctx
from sympy import Expr, Symbol

from revpca.errors import LimitError
from revpca.exact.exponentials import exponent, units
from revpca.exact.field.sizes import MAX_DEGREE_WITH_EXPONENTIALS, MAX_POLYNOMIAL_DEGREE
from revpca.exact.perron.numbers import PerronNumber, perron_numbers
from revpca.exact.scales import MAX_EXPONENT, Scales, find_scales, ring_with
from revpca.exact.symbols import identity, representatives


@lru_cache(maxsize=4096)
def _stand_in(monomial: Expr) -> Symbol:
    """The symbol that stands for exp(u monomial). All fields share it, so SymPy's cache helps."""
    return sympy.Dummy()


def _all_perron_numbers(given: set[Expr], symbols: frozenset[Symbol]) -> tuple[PerronNumber, ...]:
    """Every Perron number of the matrix that the given ones belong to."""
    matrices = {number.matrix for number in given}
    if len(matrices) > 1 or (matrices and symbols):
        raise LimitError("Perron numbers cannot be mixed with parameters, or with another matrix's")
    return perron_numbers(*matrices) if matrices else ()


class Variables:
    """The variables that are needed to write some parameters, exponentials and Perron numbers.

    Attributes
    ----------
    symbols : tuple of Symbol
        One symbol for each parameter.
    stand_ins : dict
        For each monomial m in an exponent, its unit u and the symbol that stands for exp(u m).
    perron_numbers : tuple of PerronNumber
        All those of the one matrix that occurs, if any does.
    values : tuple of Expr
        What each variable stands for, in the order of the variables of `ring()`.
    scales : Scales or None
        The two scales of the exponents, if the only variable is an exponential and it has some.
    """

    def __init__(
        self, symbols: frozenset[Symbol], exponentials: set[Expr], perron: set[Expr]
    ) -> None:
        representative = representatives(symbols)
        self.symbols: tuple[Symbol, ...] = tuple(sorted({*representative.values()}, key=identity))
        unit_of = units(atom.xreplace(representative) for atom in exponentials)
        self.stand_ins = {
            monomial: (unit, _stand_in(monomial)) for monomial, unit in unit_of.items()
        }
        self.perron_numbers = _all_perron_numbers(perron, symbols)
        self.values: tuple[Expr, ...] = (
            *self.symbols,
            *(sympy.exp(unit * monomial) for monomial, unit in unit_of.items()),
            *self.perron_numbers,
        )
        self.scales: Scales | None = None
        if len(self.values) == 1 and not symbols:
            [unit] = unit_of.values()
            weights = (weight for atom in exponentials for weight in exponent(atom).values())
            self.scales = find_scales({int(abs(weight) / unit) for weight in weights})

    def generators(self) -> Iterable[Expr]:
        """Expressions from which the same variables, and the same scales, would be chosen again."""
        if self.scales:
            [exponential] = self.values
            return [exponential**self.scales.large, exponential**self.scales.small]
        return self.values

    def names(self) -> tuple[Expr, ...]:
        """What names each variable in an expression whose exponentials have been replaced."""
        stand_ins = (symbol for _, symbol in self.stand_ins.values())
        return (*self.symbols, *stand_ins, *self.perron_numbers)

    def ring(self) -> fmpq_mpoly_ctx:
        """FLINT's ring of polynomials in these variables."""
        if self.scales:
            return ring_with(self.scales)
        return fmpq_mpoly_ctx.get(("x", len(self.values)), "lex")

    def max_degree(self, *, is_sparse: bool) -> int:
        """The highest degree that a power may reach. One with few terms may go further."""
        if not (self.stand_ins and is_sparse):
            return MAX_POLYNOMIAL_DEGREE
        if self.scales or self.perron_numbers:  # With either, high powers keep few terms.
            return MAX_EXPONENT
        return MAX_DEGREE_WITH_EXPONENTIALS
