"""The check of Conds 17 to 19, which are Conds 1 to 3 for a kernel with a density.

Each says that an integral of p times t equals p(d). `calculus.identities` decides such an identity.
This module chooses sample values of the parameters for it, and works out on which range of the
parameters the verdicts hold.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import sympy
from sympy import Expr, Rel

from revpca.errors import InputError, repr_with_long_numbers
from revpca.exact.enclosures import Ball
from revpca.exact.verdicts import Equation, Verdict
from revpca.kernels import d4
from revpca.models.calculus import balls, quadrature
from revpca.models.calculus.identities import Identity, letter_points
from revpca.models.calculus.samples import Point, excluded, holds, parameter_points, valid_if
from revpca.models.calculus.space import Space
from revpca.models.calculus.time_limit import GaveUpError, Worker

LETTERS = dict(zip(d4.SLOTS, sympy.symbols("a b c d"), strict=True))
X = sympy.Symbol("x")
VARIABLES = {X, *LETTERS.values()}
CONDITION_OF_SLOT = {"b": 17, "c": 18, "a": 19}
_ROUNDS = 3


@repr_with_long_numbers
@dataclass(frozen=True)
class DensityCheck:
    """The verdicts on a kernel with a density. Each is meant for almost all letters.

    The `reason` of a `yes` tells how far it reaches.

    Attributes
    ----------
    normalized : Verdict
        Whether t integrates to 1 in d.
    conditions : mapping of int to Verdict
        The verdicts on Conds 17, 18 and 19, by their numbers.
    valid_if : tuple of sympy relations
        What the verdicts assume of the parameters.

    Examples
    --------
    >>> from revpca.models import DensityKernel
    >>> DensityKernel("2*d", "x", "0..1").check().normalized.reason
    'proved by exact integration'
    """

    normalized: Verdict
    conditions: Mapping[int, Verdict]
    valid_if: tuple[Rel, ...] = ()


@dataclass(frozen=True)
class Densities:
    """The densities t and p, written in the plain symbols a, b, c, d and x, and their checks."""

    t: Expr
    p: Expr
    space: Space
    assumptions: tuple[Rel, ...]

    @property
    def _parameters(self) -> set[Expr]:
        return set(sympy.Tuple(self.t, self.p, *self.assumptions).free_symbols) - VARIABLES

    def fault(self, parameters: Point) -> str:
        """A message if one of a few points shows that t or p is no density, and otherwise ""."""
        for name, function in (("t", self.t), ("p", self.p)):
            if function.xreplace(parameters).has(sympy.zoo, sympy.nan):
                return f"{name} divides by zero"
            letters = sorted(function.free_symbols & VARIABLES, key=str)
            for point in letter_points(letters, self.space, 81):
                value = balls.complex_ball(function, {**point, **parameters})
                if value.is_finite() and (value.real < 0 or not value.imag.contains(0)):
                    at = ", ".join(f"{letter} = {value}" for letter, value in point.items())
                    kind = "negative" if value.imag.contains(0) else "not real"
                    return f"{name} is {kind}" + (f" at {at}" if at else "")
        return ""

    def p_at(self, slot: str) -> Expr:
        return self.p.xreplace({X: LETTERS[slot]})

    def _mass(self, parameters: Point) -> Ball:
        return quadrature.integral(
            self.p.as_independent(X, as_Add=False)[1], X, self.space, parameters, {}
        )

    def _samples(self, *narrowed: Rel) -> tuple[list[Point], bool]:
        """Values of the parameters, and whether the mass of p is certified to be finite there."""
        samples = parameter_points(
            self._parameters,
            (*self.assumptions, *narrowed),
            lambda at: not (self.fault(at) or self._mass(at) == balls.INFINITE),
            wanted=1 if narrowed else 6,
        )
        masses = [abs(self._mass(point)) for point in samples]
        return samples, all(mass.is_finite() and mass > 0 for mass in masses)

    def _left_out(self, relations: Sequence[Rel]) -> list[Point]:
        """Valid values of the parameters on the other side of these inequalities."""
        sides = (x for x in relations if x not in self.assumptions and x.rel_op != "!=")
        return [point for x in sides for point in self._samples(x.negated.strict)[0]]

    def _typed(self, samples: Sequence[Point]) -> tuple[dict[Expr, Expr], list[Rel]]:
        """Symbols that tell SymPy what is known, and the signs that they assume of parameters."""
        kind = {"integer" if self.space.discrete else "real": True}
        if self.space.low >= 0:
            kind["nonnegative" if self.space.discrete else "positive"] = True
        typed = {letter: sympy.Dummy(letter.name, **kind) for letter in LETTERS.values()}
        assumed = []
        for symbol in samples[0]:
            known = {**symbol.assumptions0, "real": True}
            for name, relation in (("positive", sympy.Gt), ("negative", sympy.Lt)):
                if all(holds(relation(symbol, 0, evaluate=False), point) for point in samples):
                    known[name] = True
                    assumed.append(relation(symbol, 0))
            typed[symbol] = sympy.Dummy(symbol.name, **known)
        return typed, assumed

    def _decide(
        self, slot: str, samples: Sequence[Point], worker: Worker
    ) -> tuple[Verdict, list[Rel]]:
        name, text = "Normalisation", "int_d t(a,b,c;d) = 1"
        integrand, right = self.t, sympy.S.One
        if slot != "d":
            name, text = (
                f"Cond {CONDITION_OF_SLOT[slot]}",
                f"int_{slot} p({slot}) t(a,b,c;d) = p(d)",
            )
            integrand, right = self.p_at(slot) * self.t, self.p_at("d")
        typed, signs = self._typed(samples)
        identity = Identity(
            integrand.xreplace(typed),
            typed[LETTERS[slot]],
            right.xreplace(typed),
            self.space,
            [typed[letter] for other, letter in LETTERS.items() if other != slot],
            [{typed[symbol]: value for symbol, value in point.items()} for point in samples],
        )
        try:
            verdict, assumed = identity.decide(Equation(name, text, ()), worker)
        except GaveUpError as error:
            return Verdict("unknown", reason=str(error)), []
        back = {new: old for old, new in typed.items()}
        conditions = tuple(
            sympy.Eq(x.lhs.xreplace(back), 0, evaluate=False) for x in verdict.conditions
        )
        verdict = replace(verdict, conditions=conditions)
        if conditions and excluded([*conditions, *self.assumptions]):
            verdict = Verdict("no", verdict.witness, reason="whatever the parameters")
        return verdict, [*signs, *(x.xreplace(back) for x in assumed)]

    def _check_at(self, samples: Sequence[Point], worker: Worker) -> DensityCheck:
        normalized, assumed = self._decide("d", samples, worker)
        if normalized.verdict == "no":
            raise InputError(f"t is not a density in d: {normalized.witness}")
        conditions = {}
        for slot, number in CONDITION_OF_SLOT.items():
            conditions[number], more = self._decide(slot, samples, worker)
            assumed += more
        relations = valid_if([*self.assumptions, *assumed], [self.t, self.p], VARIABLES)
        return DensityCheck(normalized, conditions, relations)

    def _undecided(self, reason: str) -> DensityCheck:
        unknown = Verdict("unknown", reason=reason)
        conditions = dict.fromkeys(CONDITION_OF_SLOT.values(), unknown)
        return DensityCheck(unknown, conditions, self.assumptions)

    def check(self, worker: Worker) -> DensityCheck:
        try:
            samples, finite = worker.call(self._samples)
            if self.p == 0 or not (samples or self._parameters):
                mass = "0" if self.p == 0 else "oo"
                raise InputError(f"p must have a finite, positive mass, but it has mass {mass}")
            if not samples:
                return self._undecided(
                    "t and p are densities at none of the values that were tried"
                )
            # The samples may all lie on one side of a sign that matters, so the other is sought.
            for _ in range(_ROUNDS):
                found = self._check_at(samples, worker)
                if not (left_out := worker.call(self._left_out, found.valid_if)):
                    break
                samples += left_out
            else:
                return self._undecided("it depends on the range of the parameters; assume one")
        except GaveUpError as error:
            return self._undecided(f"the mass of p: {error}")
        if found.conditions[17].verdict in ("yes", "conditional") and not finite:
            doubt = Verdict("unknown", reason="the mass of p could not be certified finite")
            return replace(found, conditions={**found.conditions, 17: doubt})
        return found
