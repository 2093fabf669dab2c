"""A family of kernels in closed form: every entry is affine in the free parameters."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property

import sympy
from sympy import Expr, Gt, Symbol

from revpca.errors import NoAnswerError, excerpt, repr_with_long_numbers
from revpca.exact.arithmetic import Element
from revpca.exact.field import Field
from revpca.exact.matrices.elimination import Echelon, Row
from revpca.exact.region import Region
from revpca.families.solving.forms import CONSTANT, Forms, entry_name_at
from revpca.families.solving.members import positive_member
from revpca.families.solving.ranges import Piece, parameter_ranges
from revpca.families.solving.user_equations import read_equations
from revpca.kernels.distributions import symbolic_distribution
from revpca.kernels.entries import to_alphabet
from revpca.kernels.kernel import Kernel, unchecked_kernel
from revpca.laws.kinds import ZigzagLaw


@repr_with_long_numbers
@dataclass(frozen=True)
class ParametricFamily:
    """A family of kernels in closed form, as `parametrize` and `markov_family` return it.

    The property `kernel` is its general member, whose entries are affine in the `parameters`.

    Attributes
    ----------
    name : str
        The family's name.
    law : ProductLaw or MarkovLaw
        The law under which the conditions were solved.
    assumptions : tuple of Expr
        The closed form holds wherever none of these vanishes.

    Examples
    --------
    >>> from revpca import parametrize
    >>> family = parametrize("quasi-r", 2, ["1/3", "2/3"]).where("T(0,0,0;0) = 3/4")
    >>> family.parameters, family.sample(seed=1)[0, 0, 0, 0]
    ((q_1,), 3/4)
    """

    name: str
    law: ZigzagLaw
    _forms: Forms = field(repr=False)
    assumptions: tuple[Expr, ...] = ()

    def __reduce__(self) -> tuple[object, ...]:
        # Without what is cached: SymPy would evaluate the constraints on copying them.
        return type(self), (self.name, self.law, self._forms, self.assumptions)

    @property
    def n(self) -> int:
        """The size of the alphabet."""
        return len(self.law.rho)

    @property
    def parameters(self) -> tuple[Symbol, ...]:
        """The free parameters, without those of the law."""
        return tuple(self._forms.parameters.values())

    @property
    def dimension(self) -> int:
        """The number of free parameters."""
        return len(self.parameters)

    @cached_property
    def kernel(self) -> Kernel:
        """The general member, as a kernel in the parameters."""
        symbols = {**self._forms.parameters, CONSTANT: sympy.S.One}
        coefficient = cache(self._forms.field.expression)
        entries = (
            sympy.Add(*(coefficient(x) * symbols[column] for column, x in form.items()))
            for form in self._forms.entries
        )
        kernel = unchecked_kernel(to_alphabet(self.n), entries, self.name)
        if self.n > 2:  # Factoring each entry is affordable, and worth it, for two letters only.
            return kernel
        factored = map(kernel.field.expression, kernel.table().values())
        return unchecked_kernel(kernel.alphabet, factored, self.name)

    @cached_property
    def constraints(self) -> tuple[Gt, ...]:
        """Inequalities that hold exactly when all rates are positive, those on the law first."""
        of_law = (x for row in (*self.law.F, *self.law.B) for x in row)
        entries = (self.kernel.entries[i] for i in self._forms.distinct)
        sides = dict.fromkeys(x for x in (*of_law, *entries) if not x.is_number or x == 0)
        return tuple(Gt(x, 0, evaluate=False) for x in sides)

    @cached_property
    def ranges(self) -> tuple[Piece, ...]:
        """The constraints solved into intervals; empty unless each entry has one parameter."""
        # Only in the general binary law is the symbol k known to range over all positive numbers.
        if self._forms.field.symbols and self.law.rho != symbolic_distribution(2):
            return ()
        return parameter_ranges(self._forms)

    def sample(self, seed: int = 0) -> Kernel:
        """Draw a random member with positive rates. A symbolic law is drawn at random too.

        Parameters
        ----------
        seed : int, default 0
            The seed. The same seed gives the same kernel.

        Returns
        -------
        Kernel
            A member with no parameters.

        Raises
        ------
        NoAnswerError
            If no member with positive rates is found.
        InputError
            If the law cannot be drawn, or the closed form is singular at the law that is drawn.
        LimitError
            If added equations make the search for a positive member too large.
        """
        scalars, entries = positive_member(self._forms, self.n, seed)
        return unchecked_kernel(to_alphabet(self.n), map(scalars.expression, entries), self.name)

    def where(self, equations: Iterable[str] | str) -> "ParametricFamily":
        """Narrow the family by further linear equations on the entries.

        Parameters
        ----------
        equations : str or iterable of str
            Equations such as "T(0,0,0;0) = 2*T(1,1,1;0)", which may also use p(0), p(1), ...

        Returns
        -------
        ParametricFamily
            The members that meet them.

        Raises
        ------
        InputError
            If an equation is malformed, or is not linear in the entries.
        NoAnswerError
            If the equations have no solution, or make an entry negative.
        """
        texts = [equations] if isinstance(equations, str) else list(equations)
        forms, rows = read_equations(texts, self._forms, self.law)
        echelon = Echelon(rows)
        if CONSTANT in echelon.rows:
            value = forms.field.expression(echelon.pivots[list(echelon.rows).index(CONSTANT)])
            unless = f" (they need {excerpt(value)} = 0)" if value.free_symbols else ""
            raise NoAnswerError(f"the equations have no solution in {self.name}{unless}")
        entries: list[Row] = [echelon.reduce(form) for form in forms.entries]
        for position, form in enumerate(entries):
            if form.keys() == {CONSTANT} and forms.field.sign(form[CONSTANT]) == -1:
                raise NoAnswerError(
                    f"the equations make {entry_name_at(position, self.n)} negative"
                )
        free = {i: symbol for i, symbol in forms.parameters.items() if i not in echelon.rows}
        return ParametricFamily(
            self.name,
            self.law,
            dataclasses.replace(forms, parameters=free, entries=entries),
            (*self.assumptions, *_may_vanish(echelon.pivots, forms.field, self.law)),
        )


def _may_vanish(pivots: list[Element], scalars: Field, law: ZigzagLaw) -> list[Expr]:
    region = Region(x for row in (*law.F, *law.B) for x in row)
    return [x for x in dict.fromkeys(map(scalars.expression, pivots)) if not region.never_zero(x)]
