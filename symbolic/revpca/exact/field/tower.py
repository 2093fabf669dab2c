"""A field as a tower of extensions, and the conversion of a SymPy expression to its element.

The floors of the tower are, from the bottom:

1. the rational functions of the variables (see `variables`), or just Q if there are none;
2. one floor for all the algebraic numbers, which a single primitive element generates;
3. one floor for each square root or absolute value of a function, with inner ones first.

An element of an upper floor is a polynomial in that floor's generator, with coefficients from the
floor below. An *atom* is an exponential, a root, an absolute value or a Perron number. Every
expression is built by + - * / from rationals, parameters and atoms.
"""

from functools import lru_cache
from itertools import combinations
from math import comb, prod
from typing import cast

import sympy
from sympy import Expr, Symbol

from revpca.errors import LimitError, NotInFieldError, excerpt
from revpca.exact.arithmetic import ZERO, Element, rational
from revpca.exact.exponentials import in_generators, is_exponential
from revpca.exact.extensions import Algebraic, Number, as_function, functions_in
from revpca.exact.field.sizes import MAX_POLYNOMIAL_DEGREE, check_growth, degree, length, size
from revpca.exact.field.variables import Variables
from revpca.exact.perron.numbers import PerronNumber
from revpca.exact.radicals import atom_of, is_algebraic, primitive_element
from revpca.exact.rational_functions import RationalFunction, is_square
from revpca.exact.symbols import identity

_MAX_ROOTS_OF_PARAMETERS = 4  # Each one doubles the number of coordinates of every element.


def _is_polynomial(value: Element) -> bool:
    """Whether every denominator is a single term, so that adding multiplies nothing out."""
    return all(len(part.denominator) == 1 for part in functions_in(value))


def _inner_first(root: Expr) -> tuple[int, object]:
    """A sort key that puts a root before every root that contains it."""
    return length(root), sympy.default_sort_key(root)


def _refuse_square(root: Expr, radicands: list[Element]) -> None:
    """Refuse a root that the floors below already hold, up to its sign.

    That happens if its radicand, the last one, times some of the others is a square. One value
    would then have two forms, and equality could not be read off the coordinates.
    """
    *others, last = radicands
    for count in range(len(radicands)):
        for chosen in combinations(others, count):
            function = as_function(prod(chosen, start=last))
            if function and is_square(function):
                cause = "the other roots give it" if chosen else "it is of a square"
                raise NotInFieldError(f"write {excerpt(root)} without the root: {cause}")


class Tower:
    """The top floor of a tower that holds some parameters and atoms. Build one with `tower_of`.

    Attributes
    ----------
    variables : Variables
        The variables of the bottom floor.
    generators : tuple of Expr
        Expressions from which the same tower would be built again.
    zero : Element
        The zero of this floor.
    """

    def __init__(self, symbols: frozenset[Symbol], atoms: frozenset[Expr]) -> None:
        exponentials = set(filter(is_exponential, atoms))
        perron = {atom for atom in atoms if isinstance(atom, PerronNumber)}
        numbers = frozenset(filter(is_algebraic, atoms))
        roots = sorted(atoms - exponentials - perron - numbers, key=_inner_first)

        self.variables = Variables(symbols, exponentials, perron)
        self.generators: tuple[Expr, ...] = (*self.variables.generators(), *numbers, *roots)
        self.zero: Element = ZERO
        self._floor_below: Tower | None = None
        # The elements of the parameters and atoms that have been met so far.
        self._leaves: dict[Expr, Element] = {}
        # The entries of a row often share a denominator, which is then converted once.
        self._convert_base_of_power = lru_cache(256)(self._convert)
        # The powers 0, 1, ... of this floor's generator. Each is a sum of products of radicals,
        # given as the rational coefficient of each product.
        self._powers: list[dict[Expr, Expr]] = [{sympy.S.One: sympy.S.One}]

        if roots:
            self._adjoin_root(tower_of(symbols, atoms - {roots[-1]}), roots)
        elif numbers:
            self._adjoin_numbers(tower_of(symbols, atoms - numbers), numbers)
        elif self.variables.values:
            self._adjoin_variables()

    # Building the top floor.

    def _adjoin_variables(self) -> None:
        ring = self.variables.ring()
        self.zero = RationalFunction.from_polynomial(ring.constant(0))
        for name, variable in zip(self.variables.names(), ring.gens(), strict=True):
            self._leaves[name] = RationalFunction.from_polynomial(variable)

    def _adjoin_numbers(self, below: "Tower", numbers: frozenset[Expr]) -> None:
        number = primitive_element(numbers)
        self._adjoin(below, number.minimal_polynomial, number.atoms)
        self._powers = [
            dict(sympy.expand(number.generator.doit() ** i).as_coefficients_dict())
            for i in range(len(number.minimal_polynomial) - 1)
        ]

    def _adjoin_root(self, below: "Tower", roots: list[Expr]) -> None:
        """Adjoin the last of these square roots and absolute values. `below` has the others."""
        root, zero, one = roots[-1], sympy.S.Zero, sympy.S.One
        if len(roots) > _MAX_ROOTS_OF_PARAMETERS or (root.is_Pow and root.exp.q > 2):
            raise LimitError(
                f"roots of parameters must be square roots, and at most {_MAX_ROOTS_OF_PARAMETERS}"
            )
        if root.has(PerronNumber):
            raise LimitError("a Perron number cannot stand under a root")
        if root.is_Pow:
            _refuse_square(root, [below.element(other.base) for other in roots if other.is_Pow])
        square = root.base if root.is_Pow else root.args[0] ** 2
        self._adjoin(below, [-square, zero, one], {root: [zero, one]})
        self._powers = [{one: one}, {root.doit(): one}]

    def _adjoin(self, below: "Tower", minimal: list[Expr], atoms: dict[Expr, list[Expr]]) -> None:
        """Adjoin a root t of the monic polynomial `minimal`.

        `atoms` gives each new atom as a polynomial in t. Coefficients run from low degree to high.
        """
        reduction = [-below.element(coefficient) for coefficient in minimal[:-1]]
        kind = Algebraic if below.generators else Number
        self._floor_below = below
        self.zero = kind([below.zero] * len(reduction), reduction)
        self._leaves = {atom: self._lift(*map(below.element, row)) for atom, row in atoms.items()}

    def _lift(self, *coordinates: Element) -> Element:
        """The element of this floor with these first coordinates, and zero for the others."""
        zero = cast(Algebraic, self.zero)
        return zero.alike([*coordinates, *zero.coordinates[len(coordinates) :]])

    @property
    def degree(self) -> int:
        """The degree over the bottom floor: 1 when there is no radical."""
        return len(self._powers) * (self._floor_below.degree if self._floor_below else 1)

    # From an expression to an element.

    def element(self, value: Expr) -> Element:
        """The element that a SymPy expression stands for."""
        try:
            return self.zero + self._convert(value)
        except ZeroDivisionError:
            raise NotInFieldError("division by zero") from None

    def _convert(self, value: Expr) -> Element:
        """As `element`, except that a rational stays a plain rational, which is faster."""
        if value.is_Rational:
            return rational(value.p, value.q)
        if value in self._leaves:
            return self._leaves[value]
        if value.is_Pow:
            return self._convert_power(value)
        if value.is_Add or value.is_Mul:
            return self._convert_sum_or_product(value)
        return self._leaf(value)

    def _convert_power(self, value: Expr) -> Element:
        if value.exp.q == 1:
            base = self._convert_base_of_power(value.base)
        else:  # x^(p/q) is the power p of the atom x^(1/q).
            base = self._leaf(atom_of(value))
        power = abs(value.exp.p)
        terms = comb(size(base) + power - 1, power)  # As in the multinomial theorem.
        is_sparse = power == 1 or terms <= MAX_POLYNOMIAL_DEGREE
        check_growth(terms, degree(base) * power, self.variables.max_degree(is_sparse=is_sparse))
        return base ** int(value.exp.p)

    def _convert_sum_or_product(self, value: Expr) -> Element:
        parts = [self._convert(part) for part in value.args]
        # Pairwise, so that a long sum does not copy its running total at every term.
        while len(parts) > 1:
            pairs = list(zip(parts[::2], parts[1::2], strict=False))
            for x, y in pairs:
                if value.is_Mul or not (_is_polynomial(x) and _is_polynomial(y)):
                    check_growth(size(x) * size(y))
            unpaired = parts[2 * len(pairs) :]
            parts = [x + y if value.is_Add else x * y for x, y in pairs] + unpaired
        return parts[0]

    def _leaf(self, leaf: Expr) -> Element:
        """The element of a parameter or an atom, lifted from the floor that it belongs to."""
        if leaf not in self._leaves:
            if self._floor_below is None:
                found = self._in_variables(leaf)
            elif is_algebraic(leaf) and self._is_floor_of_numbers:
                found = self._in_primitive_element(leaf, self._floor_below)
            else:
                found = self._lift(self._floor_below._leaf(leaf))
            self._leaves[leaf] = found
        return self._leaves[leaf]

    @property
    def _is_floor_of_numbers(self) -> bool:
        return all(is_algebraic(radical) for power in self._powers for radical in power)

    def _in_variables(self, leaf: Expr) -> Element:
        """The element of an exponential, or of a second symbol for one of the parameters."""
        known = {identity(symbol): symbol for symbol in self.variables.symbols}
        leaf = leaf.xreplace({symbol: known[identity(symbol)] for symbol in leaf.free_symbols})
        if is_exponential(leaf):
            return self.element(in_generators(leaf, self.variables.stand_ins))
        return self._leaves[leaf]

    def _in_primitive_element(self, leaf: Expr, below: "Tower") -> Element:
        """The element of a radical that was not adjoined itself, like sqrt(6) = sqrt(2) sqrt(3)."""
        generator = sympy.Add(*(weight * radical for radical, weight in self._powers[1].items()))
        coordinates = sympy.to_number_field(leaf.doit(), generator).coeffs()[::-1]
        return self._lift(*map(below.element, coordinates))

    # From an element to the bottom floor.

    def by_radical(self, value: Element) -> dict[Expr, Element]:
        """Write an element as a sum of radicals, and return their coefficients by radical.

        The coefficients are non-zero elements of the bottom floor.
        """
        if self._floor_below is None or not isinstance(value, Algebraic):
            return {sympy.S.One: value}
        coefficients: dict[Expr, Element] = {}
        for coordinate, power in zip(value.coordinates, self._powers, strict=True):
            for inner, coefficient in self._floor_below.by_radical(coordinate).items():
                for outer, weight in power.items():
                    term = coefficient * rational(weight.p, weight.q)
                    coefficients[inner * outer] = coefficients.get(inner * outer, ZERO) + term
        return {radical: total for radical, total in coefficients.items() if total}


@lru_cache(maxsize=64)
def tower_of(symbols: frozenset[Symbol], atoms: frozenset[Expr]) -> Tower:
    """The tower that holds these parameters and atoms. Towers share their lower floors."""
    return Tower(symbols, atoms)
