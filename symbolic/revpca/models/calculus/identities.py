"""Whether an integral equals a given function, for almost all values of the other letters.

A `no` rests on an enclosure over a box of letters. A `yes` rests on a closed form that comes from
an exact rule, or comes from SymPy and lies, term by term, in the enclosures at many points.
"""

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import sympy
from flint import ctx
from sympy import Expr, Rel

from revpca.errors import excerpt
from revpca.exact.enclosures import UNKNOWN, Ball
from revpca.exact.verdicts import Equation, Verdict, Witness
from revpca.models.calculus import balls, closed_forms, quadrature
from revpca.models.calculus.balls import INFINITE, ball
from revpca.models.calculus.closed_forms import Found
from revpca.models.calculus.samples import Point, valid_if
from revpca.models.calculus.space import Space
from revpca.models.calculus.time_limit import GaveUpError, Worker

_POINTS, _POINTS_WITH_PARAMETERS, _FEWEST_POINTS = 40, 10, 3
_MAX_CASES = 1000
_BITS = 1024
_SECONDS_FOR_A_WITNESS = 3


def letter_points(letters: Sequence[Expr], space: Space, most: int) -> list[Point]:
    """The diagonal and then seeded picks, so that each letter takes each of the space's points."""
    values = space.points()
    rows = list(product(values, repeat=len(letters)))
    random.Random(0).shuffle(rows)
    chosen = list(dict.fromkeys([*((x,) * len(letters) for x in values), *rows]))[:most]
    return [dict(zip(letters, row, strict=True)) for row in chosen]


@dataclass(frozen=True)
class Failure:
    letters: Point
    parameters: Point
    left: Expr  # The integral, in decimals.
    excess: str  # An enclosure of left minus right.


@dataclass(frozen=True)
class Identity:
    """The integral of `integrand` in `x` is `right`. `samples` are values of the parameters."""

    integrand: Expr
    x: Expr
    right: Expr
    space: Space
    letters: Sequence[Expr]
    samples: Sequence[Point]

    @cached_property
    def _points(self) -> list[tuple[Point, Point]]:
        most = _POINTS_WITH_PARAMETERS if self.samples[0] else _POINTS
        return [*product(letter_points(self.letters, self.space, most), self.samples)]

    def _enclose(self, h: Expr, letters: Point, parameters: Point) -> Ball:
        if self.space.discrete:
            return quadrature.integral(h, self.x, self.space, {**letters, **parameters}, {})
        return quadrature.integral(h, self.x, self.space, parameters, letters)

    def split(self) -> tuple[Found, list[tuple[Expr, Expr]]]:
        """The part of the integral that a rule gives, and the terms (g, h) that are left."""
        exact, assumed, rest = sympy.S.Zero, [], []
        for g, h in closed_forms.separated(self.integrand, self.x):
            if found := closed_forms.by_rule(h, self.x, self.space, self.samples):
                exact += g * found[0]
                assumed += found[1]
            else:
                rest.append((g, h))
        if all(self._enclose(h, *self._points[0]).is_finite() for _, h in rest):
            return (exact, assumed), rest
        # Terms may diverge where their sum does not.
        return (sympy.S.Zero, []), [self.integrand.as_independent(self.x, as_Add=False)]

    def search(self, exact: Expr, rest: list[tuple[Expr, Expr]]) -> Failure | list[int]:
        """A point of failure, or else the digits of agreement at each point that was enclosed."""
        agreed = []
        for letters, parameters in self._points:
            box = quadrature.around({**letters, **parameters}, _BITS)
            if self.space.discrete:  # A letter may stand where only a whole number makes sense.
                box = {**box, **{s: balls.complex_ball(n, {}) for s, n in letters.items()}}
            with ctx.workprec(_BITS):
                terms = [ball(exact, box, _BITS)]
                for g, h in rest:
                    factor, area = ball(g, box, _BITS), self._enclose(h, letters, parameters)
                    terms.append(INFINITE if area == INFINITE and factor > 0 else factor * area)
                left, right = balls.total(terms), ball(self.right, box, _BITS)
                if right.is_finite() and (left > right or left < right):
                    excess = "oo" if left == INFINITE else (left - right).str(6)
                    return Failure(letters, parameters, balls.decimal(left), excess)
            if right.is_finite() and balls.is_narrow(left):
                agreed.append(balls.digits(left))
        return agreed

    def proposal(self, h: Expr) -> tuple[Found, list[int]] | str:
        """SymPy's integral of h, with its digits at each point; or why there is none to trust."""
        if (found := closed_forms.by_sympy(h, self.x, self.space, self.samples)) is None:
            return "SymPy found no closed form"
        agreed, seen = [], set()
        for letters, parameters in self._points:
            point = {s: value for s, value in {**letters, **parameters}.items() if h.has(s)}
            if (key := frozenset(point.items())) not in seen:
                seen.add(key)
                area, value = self._enclose(h, letters, parameters), found[0].xreplace(point)
                stated = UNKNOWN if value.is_infinite else ball(value, bits=_BITS)
                if area < stated or area > stated or (value.is_infinite and area.is_finite()):
                    return "SymPy's closed form is certified to be wrong"
                if balls.is_narrow(area) and balls.is_narrow(stated):
                    agreed.append(balls.digits(area))
        if len(agreed) < min(_FEWEST_POINTS, len(seen)):
            return "SymPy's closed form could not be certified"
        return found, agreed

    def _cases(self, difference: Expr) -> Iterator[Expr]:
        """On a small alphabet, an identity need only hold letter by letter."""
        used = [letter for letter in self.letters if difference.has(letter)]
        letters = self.space.letters(round(_MAX_CASES ** (1 / max(len(used), 1))) + 1)
        for row in product(letters, repeat=len(used)) if letters else [used]:
            yield difference.xreplace(dict(zip(used, row, strict=True)))

    def vanishes(self, difference: Expr) -> tuple[bool, list[Rel]] | None:
        """If the difference is 0: whether that is proved or just simplified, and what it needs."""
        if closed_forms.cancels(difference):
            return True, []
        difference, assumed = closed_forms.split_roots(difference, self.samples)
        left = [case for case in self._cases(difference) if not closed_forms.cancels(case)]
        if all(sympy.simplify(sympy.expand(case)) == 0 for case in left):
            return not left, assumed
        return None

    def parameter_factor(self, difference: Expr) -> Expr | None:
        """g, if the difference is g(parameters) h(letters), without factors that never vanish."""
        g, h = sympy.factor(difference).as_independent(*self.letters, as_Add=False)
        if h.free_symbols & self.samples[0].keys():
            return None
        bases = (factor.as_base_exp()[0] for factor in sympy.Mul.make_args(sympy.numer(g)))
        return sympy.Mul(*(base for base in bases if not (base.is_number or base.is_nonzero)))

    def _refuted(
        self, equation: Equation, failure: Failure, left: Expr | None, worker: Worker
    ) -> Verdict:
        point = {**failure.letters, **failure.parameters}
        at = {symbol.name: str(value) for symbol, value in point.items()}
        value = failure.left if left is None else left.xreplace(point)
        note = f"the difference is certified to lie in {failure.excess}" if value.is_Float else ""
        witness = Witness(equation.name, equation.text, at, value, self.right.xreplace(point), note)
        sides = [side.xreplace(failure.letters) for side in (self.integrand, self.right)]
        if not any(side.has(*failure.parameters) for side in sides):
            names = [letter.name for letter in self.letters]
            return Verdict("no", replace(witness, letters={name: at[name] for name in names}))
        with suppress(GaveUpError):
            if left is not None and (g := worker.call(self.parameter_factor, left - self.right)):
                if g == 1:
                    return Verdict("no", witness, reason="whatever the parameters")
                return Verdict("conditional", witness, (sympy.Eq(g, 0, evaluate=False),))
        reason = "it fails for some values of the parameters; set them to decide for others"
        return Verdict("unknown", witness, reason=reason)

    def _completed(
        self, known: Found, rest: list[tuple[Expr, Expr]], worker: Worker, seconds: float
    ) -> tuple[Found, list[int]] | str:
        """The whole integral, with the digits to which its terms were checked; or why not."""
        (left, assumed), digits = known, []
        for g, h in rest:
            try:
                found = worker.call(self.proposal, h, most=seconds)
            except GaveUpError as error:
                found = str(error)
            if isinstance(found, str):
                return f"{found} for the integral in {self.x.name}"
            (value, more), checked = found
            left, assumed = left + g * value, assumed + more
            digits += checked
        return (left, assumed), digits

    def decide(self, equation: Equation, worker: Worker) -> tuple[Verdict, list[Rel]]:
        """The verdict, and what it assumes of the parameters. Raises GaveUpError."""
        known, rest = worker.call(self.split)
        agreed = worker.call(self.search, known[0], rest)
        if isinstance(agreed, Failure):
            whole = self._completed(known, rest, worker, _SECONDS_FOR_A_WITNESS)
            left, assumed = (None, []) if isinstance(whole, str) else whole[0]
            verdict = self._refuted(equation, agreed, left, worker)
            return verdict, [] if verdict.verdict == "unknown" else assumed
        enough = len(agreed) >= min(_FEWEST_POINTS, len(self._points))
        whole = self._completed(known, rest, worker, worker.seconds)
        (left, assumed), digits = ((None, []), []) if isinstance(whole, str) else whole
        reach = f"to {min(digits + agreed, default=0)} digits at {len(agreed)} points"
        if left is not None and (zero := worker.call(self.vanishes, left - self.right)):
            relations = [*valid_if(assumed + zero[1], [left], set(self.letters))]
            if zero[0] and not rest:
                return Verdict("yes", reason="proved by exact integration"), relations
            if enough:
                reason = f"by SymPy's closed form; certified bounds confirm it {reach}"
                return Verdict("yes", reason=reason), relations
        doubt = whole if left is None else f"could not certify that {left - self.right} is 0"
        reason = excerpt(doubt, 160)
        if enough:
            reason += f"; the sides agree {reach}"
        return Verdict("unknown", reason=reason), []
