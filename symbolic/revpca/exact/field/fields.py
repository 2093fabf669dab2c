"""The class `Field`: exact arithmetic on parameters, exponentials and algebraic numbers.

For elements x and y of a field, `x == y` is a proof that they are equal for all values of the
parameters. `x != y` proves that they differ at all but special values. If there is an absolute
value, `x != y` says only that they differ for one sign of its argument.
"""

from collections.abc import Iterable
from functools import lru_cache

import sympy
from sympy import Expr, Symbol

from revpca.errors import LimitError, NotInFieldError
from revpca.exact.arithmetic import Element, Scalar, as_fmpq
from revpca.exact.enclosures import Ball
from revpca.exact.extensions import Dependent
from revpca.exact.field.signs import depends_on_parameters, enclosure
from revpca.exact.field.tower import tower_of
from revpca.exact.field.writing import Writer
from revpca.exact.perron.relations import PRECISIONS, Relations
from revpca.exact.radicals import collect_leaves
from revpca.exact.rational_functions import Polynomial


class Field:
    """The rationals with parameters, exponentials and real algebraic numbers adjoined.

    Build one with `Field.of`. Calling the field turns a SymPy expression into an element, and
    `expression` turns it back. Elements support + - * / ** and ==, mix with ints, and are false
    exactly when they are zero.

    Parameters
    ----------
    symbols : frozenset of Symbol
        The parameters.
    atoms : frozenset of Expr
        The exponentials, roots and absolute values to adjoin. `Field.of` finds both sets.

    Attributes
    ----------
    symbols : tuple of Symbol
        One symbol for each parameter, in a fixed order.
    variables : tuple of Expr
        What the field's polynomials are polynomials in: the parameters, then some exponentials,
        then any Perron numbers.
    generators : tuple of Expr
        Expressions from which `Field.of` builds the same field again.
    zero, one : element
        The 0 and the 1 of the field.

    Examples
    --------
    >>> q = Symbol("q")
    >>> field = Field.of([q, sympy.sqrt(2)])
    >>> x, root = field(q), field(sympy.sqrt(2))
    >>> (x - root) * (x + root) == x**2 - 2
    True
    >>> field.expression(1 / (1 + root)), field.sign(1 - root), field.sign(x)
    (-1 + sqrt(2), -1, None)
    """

    def __init__(self, symbols: frozenset[Symbol], atoms: frozenset[Expr]) -> None:
        self._tower = tower_of(symbols, atoms)
        self._writer = Writer(self._tower)
        self.symbols: tuple[Symbol, ...] = self._tower.variables.symbols
        self.variables: tuple[Expr, ...] = self._tower.variables.values
        self.generators: tuple[Expr, ...] = self._tower.generators
        self.zero: Element = self._tower.zero
        self.one: Element = self.zero + 1

    @staticmethod
    def of(values: Iterable[Expr]) -> "Field":
        """Build a field that holds some SymPy expressions.

        Parameters
        ----------
        values : iterable of Expr
            Rational functions of parameters, of real algebraic numbers, of exp, cosh, sinh or tanh
            of polynomials, and of square roots and absolute values of such functions.

        Returns
        -------
        Field
            A field that holds each of the values.

        Raises
        ------
        InputError
            If a value is of another kind, such as pi or a float.
        LimitError
            If there are too many roots, or their degree is too high.
        """
        symbols: set[Symbol] = set()
        atoms: set[Expr] = set()
        for value in set(values):
            collect_leaves(value, symbols, atoms)
        field = _field(frozenset(symbols), frozenset(atoms))
        if field._tower.variables.perron_numbers:
            return _perron_field(field.generators)
        return field

    def __reduce__(self) -> tuple[object, ...]:
        return Field.of, (self.generators,)

    @property
    def degree(self) -> int:
        """The degree of the algebraic part of the field: 1 when there is no radical."""
        return self._tower.degree

    def __call__(self, value: Expr) -> Element:
        """Turn a SymPy expression into an element.

        Parameters
        ----------
        value : Expr
            An expression in what the field was built from.

        Returns
        -------
        element
            The same value, in the field.

        Raises
        ------
        InputError
            If the expression divides by zero.
        LimitError
            If its expansion may be too large.
        """
        return self._tower.element(value)

    def expression(self, value: Scalar) -> Expr:
        """Turn an element back into a SymPy expression.

        Parameters
        ----------
        value : element or int
            An element of this field.

        Returns
        -------
        Expr
            The same value, factored where it is small.
        """
        return self._writer.expression(value)

    def expanded(self, polynomial: Polynomial) -> Expr:
        """Write a polynomial in the field's variables as a SymPy sum, without factoring it.

        Parameters
        ----------
        polynomial : flint.fmpq_mpoly
            A polynomial in `variables`, such as the numerator of an element.

        Returns
        -------
        Expr
            The sum of its terms.
        """
        return self._writer.expanded(polynomial)

    def by_radical(self, value: Element) -> dict[Expr, Element]:
        """Write an element as a sum of multiples of radicals.

        Parameters
        ----------
        value : element
            An element of this field.

        Returns
        -------
        dict
            For each radical, or 1, its coefficient: an element that holds no radical.
        """
        return self._tower.by_radical(value)

    def ball(self, value: Element, bits: int) -> Ball:
        """Enclose an element in a certified interval.

        Parameters
        ----------
        value : element
            An element that depends on no parameter.
        bits : int
            The working precision.

        Returns
        -------
        flint.arb
            A ball that contains the value.
        """
        return enclosure(self._tower, value, bits)

    def sign(self, value: Element) -> int | None:
        """Decide the sign of an element.

        Parameters
        ----------
        value : element
            An element of this field.

        Returns
        -------
        int or None
            -1, 0 or 1; or None if the element depends on a parameter.

        Raises
        ------
        LimitError
            If the value is not zero, but too close to it for the highest precision.
        """
        if not value:
            return 0
        if not self.generators:
            return 1 if as_fmpq(value) > 0 else -1
        if depends_on_parameters(self._tower, value):
            return None
        for bits in PRECISIONS:
            ball = self.ball(value, bits)
            if abs(ball) > 0:  # A comparison of balls is true only if it is certain.
                return 1 if ball > 0 else -1
        raise LimitError("a number is too close to 0 for its sign to be certified")


class _PerronField(Field):
    """A field with Perron numbers, which knows the algebraic relations between them.

    It computes in the plain field `free`, where those numbers are independent variables, and asks
    `Relations` whenever it must tell whether a result is zero.
    """

    def __init__(self, free: Field) -> None:
        self._free, self._tower, self._writer = free, free._tower, free._writer
        self._vanishes = Relations(free, free._tower.variables.perron_numbers).vanishes
        self.symbols, self.variables, self.generators = (), free.variables, free.generators
        self.zero = Dependent(free.zero, self._vanishes)
        self.one = self.zero + 1

    def _in_free_field(self, value: Scalar) -> Element:
        return value.free if isinstance(value, Dependent) else self._free.zero + value

    def __call__(self, value: Expr) -> Element:
        denominators = (power.base for power in value.atoms(sympy.Pow) if power.exp.is_negative)
        if any(self._vanishes(self._free(denominator)) for denominator in denominators):
            raise NotInFieldError("division by zero")
        return Dependent(self._free(value), self._vanishes)

    def expression(self, value: Scalar) -> Expr:
        for plain in (0, 1):  # Callers recognise these two values by their form.
            if value == plain:
                return sympy.Integer(plain)
        return self._free.expression(self._in_free_field(value))

    def ball(self, value: Element, bits: int) -> Ball:
        return self._free.ball(self._in_free_field(value), bits)


@lru_cache(maxsize=64)
def _field(symbols: frozenset[Symbol], atoms: frozenset[Expr]) -> Field:
    return Field(symbols, atoms)


@lru_cache(maxsize=16)
def _perron_field(generators: tuple[Expr, ...]) -> Field:
    return _PerronField(Field(frozenset(), frozenset(generators)))


def sign_of(value: Expr) -> int | None:
    """The certified sign of one value: -1, 0 or 1; None when it depends on a parameter.

    Zero is decided exactly, however the value is written. Raises as `Field.of` does.

    >>> q, root = Symbol("q"), sympy.sqrt(2)
    >>> sign_of(1 - root), sign_of((1 + root) ** 2 - 3 - 2 * root), sign_of(q)
    (-1, 0, None)
    """
    field = Field.of([value])
    return field.sign(field(value))


def is_zero(value: Expr) -> bool:
    """Whether the value is 0 for all values of its parameters."""
    return not Field.of([value])(value)
