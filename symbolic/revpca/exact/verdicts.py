"""Verdicts: the answers to yes-or-no questions about a kernel, with their evidence.

Most questions come down to equations that must hold for all letters. A `Judge` compares their two
sides exactly. It answers `yes` if they always agree, `no` with a witness if they cannot, and
`conditional`, with equations on the parameters, if they agree for some values only.
"""

import dataclasses
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, NoReturn, TypeAlias

from sympy import Eq, Expr, Integer, default_sort_key

from revpca.errors import excerpt, repr_with_long_numbers
from revpca.exact.arithmetic import Element
from revpca.exact.enclosures import narrow_ball
from revpca.exact.extensions import as_function
from revpca.exact.field import Field
from revpca.exact.perron.numbers import PerronNumber
from revpca.exact.region import Region
from revpca.exact.vanishing import (
    EVERYWHERE,
    NOWHERE,
    common_part,
    is_too_large,
    vanishing_conditions,
)

# The positions of the letters that an equation is taken at, then its two sides.
Instance: TypeAlias = tuple[Sequence[int], Element, Element]


def law_letter(parameters: Iterable[str]) -> str:
    """What to call a product law: p, unless a parameter has that name."""
    taken = set(parameters)
    return next((name for name in ("p", "mu", "nu") if name not in taken), "p_law")


def _readable(value: Expr) -> str:
    if value.has(PerronNumber) and (ball := narrow_ball(value, 60)) is not None:
        return f"about {ball.str(15, radius=False)}"
    return excerpt(value, 200)


@repr_with_long_numbers
@dataclass(frozen=True)
class Witness:
    """One instance of an equation that fails, which a reader can check by hand.

    Attributes
    ----------
    condition : str
        The name of what fails, such as "Cond 1".
    equation : str
        The equation, as text.
    letters : mapping of str to str
        The letter that is put for each of its indices.
    left, right : Expr
        The values of its two sides there.
    note : str
        Anything else that is needed to read the equation.
    modulus : int or None
        If given, `left` and `right` are residues modulo this prime. The exact values differ too.
    p : tuple of Expr
        The product law in the equation, if it has one.
    """

    condition: str
    equation: str
    letters: Mapping[str, str]
    left: Expr
    right: Expr
    note: str = ""
    modulus: int | None = None
    p: tuple[Expr, ...] = ()

    def __str__(self) -> str:
        at = ", ".join(f"{name} = {letter}" for name, letter in self.letters.items())
        modulo = f" modulo {self.modulus}" if self.modulus else ""
        left, right = _readable(self.left), _readable(self.right)
        values = (self.left, self.right, *self.p)
        p = law_letter(symbol.name for value in values for symbol in value.free_symbols)
        equation = re.sub(r"\bp\b", p, self.equation)
        return (
            f"{self.condition}, {equation}, fails{' at ' + at if at else ''}: "
            f"the left side is {left} and the right side is {right}{modulo}"
            + (f", with {p} = {excerpt(self.p, 200)}" if self.p else "")
            + (f" ({self.note})" if self.note else "")
        )


@repr_with_long_numbers
@dataclass(frozen=True)
class Verdict:
    """The answer to a yes-or-no question, with its evidence.

    A verdict has no truth value, so that `unknown` cannot pass for `no`: test `is_yes`.

    Attributes
    ----------
    verdict : {"yes", "no", "conditional", "unknown"}
        `conditional` means yes if and only if all the `conditions` hold.
    witness : Witness or None
        An instance of an equation that fails, for `no`, or that fails unless the conditions hold.
    conditions : tuple of sympy.Eq
        Equations on the parameters.
    reason : str
        Why the verdict is `unknown`, or how far another verdict reaches.
    poles : tuple of Expr
        The verdict says nothing of the parameter values at which one of these vanishes.
    """

    verdict: Literal["yes", "no", "conditional", "unknown"]
    witness: Witness | None = None
    conditions: tuple[Eq, ...] = ()
    reason: str = ""
    poles: tuple[Expr, ...] = dataclasses.field(default=(), kw_only=True, repr=False)

    @property
    def is_yes(self) -> bool:
        """Whether the verdict is `yes`, with no condition."""
        return self.verdict == "yes"

    def __bool__(self) -> NoReturn:
        raise TypeError("a Verdict may be unknown or conditional; look at .verdict or .is_yes")


def listed(conditions: Iterable[Eq]) -> str:
    """Conditions on the parameters, for a one-line message."""
    return excerpt(" and ".join(f"{c.lhs} = {c.rhs}" for c in conditions), 200)


@dataclass(frozen=True)
class Equation:
    """How an equation is shown in a witness: its name, its text and the names of its indices."""

    name: str
    text: str
    variables: Sequence[str]
    note: str = ""


@lru_cache(maxsize=1024)
def _order(condition: Eq) -> Any:
    return default_sort_key(condition.lhs - condition.rhs)


@lru_cache(maxsize=1024)
def _difference(field: Field, condition: Eq) -> Element:
    return field(condition.lhs - condition.rhs)


@dataclass(frozen=True)
class Judge:
    """Decides equations between elements of `field`, for the parameter values in `region`."""

    field: Field
    alphabet: Sequence[str]
    region: Region

    def decide(
        self, equation: Equation, instances: Iterable[Instance], p: tuple[Expr, ...] = ()
    ) -> Verdict:
        """Whether the two sides agree in every instance. `p` is a product law to quote."""
        witness, residuals = None, []
        for letters, left, right in instances:
            if not (residual := left - right):
                continue
            certain = self.field.sign(residual) is not None
            if witness is None or certain:
                at = dict(zip(equation.variables, (self.alphabet[i] for i in letters), strict=True))
                sides = self.field.expression(left), self.field.expression(right)
                witness = Witness(equation.name, equation.text, at, *sides, equation.note, p=p)
            if certain:
                return Verdict("no", witness)
            residuals.append(residual)
        return self._solve(residuals, witness) if residuals else Verdict("yes")

    def modular_witness(self, equation: Equation, residues: Instance, prime: int) -> Witness:
        """A witness from two sides that differ modulo a prime, in a field with no parameters."""
        letters, left, right = residues
        at = dict(zip(equation.variables, (self.alphabet[i] for i in letters), strict=True))
        note = equation.note
        if (
            self.field.variables
        ):  # Being transcendental, they satisfy no equation that others do not.
            note += ", with whole numbers in place of the exponentials"
        sides = Integer(str(left)), Integer(str(right))
        return Witness(equation.name, equation.text, at, *sides, note, prime)

    def all_of(self, verdicts: Iterable[Verdict]) -> Verdict:
        """The verdict on whether all of these hold together."""
        unsettled = [verdict for verdict in verdicts if not verdict.is_yes]
        for outcome in ("no", "unknown"):
            if found := [verdict for verdict in unsettled if verdict.verdict == outcome]:
                return found[0]
        if len(unsettled) < 2:
            return unsettled[0] if unsettled else Verdict("yes")
        conditions = {condition for verdict in unsettled for condition in verdict.conditions}
        differences = [_difference(self.field, x) for x in sorted(conditions, key=_order)]
        poles = (pole for verdict in unsettled for pole in verdict.poles)
        return self._solve(differences, unsettled[-1].witness, poles)

    def _solve(
        self, residuals: list[Element], witness: Witness | None, inherited: Iterable[Expr] = ()
    ) -> Verdict:
        """The verdict on whether the residuals, the differences of two sides, are all zero."""
        if is_too_large(residuals, self.field):
            if (smaller := common_part(residuals, self.field, self.region)) is None:
                reason = "the conditions are too large to simplify; fix some parameters"
                return Verdict("unknown", witness, reason=reason)
            residuals = [smaller]
        # Moving a root out of a denominator can leave 0/0 at points of the region.
        with_radicals = (self.field.expression(x) for x in set(residuals) if not as_function(x))
        poles = tuple(dict.fromkeys([*inherited, *self.region.poles(with_radicals)]))
        conditions = vanishing_conditions(residuals, self.field, self.region, poles)
        if conditions is EVERYWHERE:  # As |h| - h is, where h > 0.
            return Verdict("yes", poles=poles)
        if conditions is NOWHERE:
            unless = " or ".join(f"{pole} = 0" for pole in poles)
            reason = (
                f"except perhaps where {excerpt(unless, 200)}"
                if poles
                else "whatever the parameters"
            )
            return Verdict("no", witness, reason=reason, poles=poles)
        return Verdict("conditional", witness, conditions, poles=poles)
