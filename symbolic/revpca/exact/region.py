"""The region of the parameters: the values at which a kernel's entries are probabilities.

A `Region` answers questions such as "is this expression positive throughout?" and "can this factor
vanish?". A region need not be connected, so no sign is ever read off one point. Every answer rests
on a proof, and where none is found the answer is "not known".
"""

from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import islice, product
from math import gcd

import sympy
from sympy import Expr

from revpca.exact.enclosures import certified_sign
from revpca.exact.solver import MAX_VARIABLES, Constraint, is_impossible, stated_ranges
from revpca.exact.symbols import identity

_MAX_CONSTRAINTS_TO_TIDY = 60
_MAX_CONSTRAINTS_TO_SOLVE = 32
_MAX_STARTS = 60
_MAX_VARIABLES_OF_A_FACTOR = 5  # Larger ones nearly always can vanish, and there are many.
_HIGH_POWER = 8
_SIMPLE_VALUES = tuple(map(sympy.Rational, ("1", "-1", "1/2", "0")))
_MAX_SIMPLE_POINTS = 16
_Names = frozenset[tuple[str, int]]


def _names(value: Expr) -> _Names:
    return frozenset(map(identity, value.free_symbols))


def _factors(value: Expr) -> list[tuple[Expr, int]]:
    """The visible factors that can vanish or change sign, with their powers."""
    parts = (
        x.args if x.is_Pow and x.exp.is_Integer else (x, 1) for x in sympy.Mul.make_args(value)
    )
    return [(x, int(k)) for x, k in parts if x.free_symbols and not isinstance(x, sympy.exp)]


def _is_sum_of_exponentials(value: Expr) -> bool:
    """Whether the value is a sum of exponentials with positive coefficients, and so positive."""
    parts = (x for term in sympy.Add.make_args(value) for x in sympy.Mul.make_args(term))
    return all(x is sympy.E or isinstance(x, sympy.exp) or (x.is_Rational and x > 0) for x in parts)


def _powers_of_symbols(value: Expr) -> Iterator[tuple[Expr, int]]:
    if value.is_Symbol:
        yield value, 1
    elif value.is_Pow and value.base.is_Symbol and value.exp.is_Integer:
        yield value.base, int(value.exp)
    else:
        for part in value.args:
            yield from _powers_of_symbols(part)


def _sign_of_power(x: Expr, power: int, name: Expr) -> list[Constraint]:
    if power % 2 == 0:
        return [Constraint(name, ">" if x.is_nonzero else ">=")]
    return [Constraint.of(sympy.Rel(name, 0, r.rel_op, evaluate=False)) for r in stated_ranges([x])]


def _deflated(constraints: frozenset[Constraint]) -> frozenset[Constraint]:
    """Lower the degrees for the solver: if x occurs only in powers of x^64, name that y."""
    powers = {pair for value, _ in constraints for pair in _powers_of_symbols(value)}
    replacements: dict[Expr, Expr] = {}
    signs: list[Constraint] = []
    for x in {symbol for symbol, _ in powers}:
        own = [(symbol, k) for symbol, k in powers if identity(symbol) == identity(x)]
        if (step := gcd(*(k for _, k in own))) > 2:
            name, dummy = identity(x)
            y = sympy.Symbol(f"{name}^{step} {dummy}")
            replacements |= {symbol**k: y ** (k // step) for symbol, k in own}
            signs += _sign_of_power(x, step, y)
    if not replacements:
        return constraints
    return frozenset([*(Constraint(x.xreplace(replacements), op) for x, op in constraints), *signs])


@lru_cache(maxsize=4096)
def _holds_at(constraint: Constraint, point: frozenset[tuple[Expr, Expr]]) -> bool:
    """Whether the constraint holds at the point. Cached, since a region's own constraints recur."""
    value = constraint.value.xreplace(dict(point))
    return bool(value.is_Rational and sympy.Rel(value, 0, constraint.operator))


def _has_simple_solution(constraints: frozenset[Constraint]) -> bool:
    symbols = {symbol for value, _ in constraints for symbol in value.free_symbols}
    names = sorted({*map(identity, symbols)})
    wanted = [*constraints, *map(Constraint.of, stated_ranges(symbols))]
    wanted.sort(key=lambda constraint: constraint.operator != "==")
    for values in islice(product(_SIMPLE_VALUES, repeat=len(names)), _MAX_SIMPLE_POINTS):
        point = frozenset((symbol, values[names.index(identity(symbol))]) for symbol in symbols)
        if all(_holds_at(constraint, point) for constraint in wanted):
            return True
    return False


@lru_cache(maxsize=4096)
def _has_no_solution(constraints: frozenset[Constraint]) -> bool:
    """True only with a proof. At high degrees the solver is slow even to find a solution."""
    powers = (k for value, _ in constraints for _, k in _powers_of_symbols(value))
    if max(powers, default=0) < _HIGH_POWER:
        return is_impossible(constraints)
    return not _has_simple_solution(constraints) and is_impossible(_deflated(constraints))


def _vanishing(value: Expr) -> list[Constraint]:
    """Equations that say that the value is 0: one for each term, if it is a sum of even powers."""
    terms = [term.as_coeff_Mul() for term in sympy.Add.make_args(value)]
    powers = [[x.as_base_exp() for x in sympy.Mul.make_args(rest)] for _, rest in terms]
    is_even = all(x.is_Symbol and k.is_even and k > 0 for row in powers for x, k in row)
    if is_even and all(weight > 0 for weight, _ in terms):
        return [Constraint(sympy.Mul(*(x for x, _ in row)), "==") for row in powers]
    return [Constraint(value, "==")]


def _simple_first(constraint: Constraint) -> tuple[int, object]:
    return sympy.count_ops(constraint.value), sympy.default_sort_key(constraint.value)


def as_relation(constraint: Constraint) -> Expr:
    """As a person would write it: q < 1, and not 1 - q > 0."""
    terms = sympy.Add.make_args(constraint.value.primitive()[1])
    sign: str = constraint.operator
    right = -sympy.Add(*(term for term in terms if term.could_extract_minus_sign()))
    left = sympy.Add(*(term for term in terms if not term.could_extract_minus_sign()))
    if right == 0:
        constant, left = left.as_coeff_Add()
        right = -constant
    if left.is_number:
        left, right = right, left
        sign = sign.replace(">", "<")
    if isinstance(left, sympy.exp) and right == 1:
        return as_relation(
            Constraint(left.args[0] * (-1 if "<" in sign else 1), constraint.operator)
        )
    scale = left.as_coeff_Mul()[0] if right.is_number else 1
    return sympy.Rel(left / scale, right / scale, sign, evaluate=False)


class Region:
    """Where all of `positive`, best given factored, are positive, and the `assumptions` hold."""

    def __init__(self, positive: Iterable[Expr], assumptions: Iterable[Expr] = ()) -> None:
        self.positive = tuple(value for value in dict.fromkeys(positive) if value.free_symbols)
        self.assumptions = tuple(dict.fromkeys(assumptions))
        self.constraints = (
            *(Constraint(value, ">") for value in self.positive),
            *map(Constraint.of, self.assumptions),
        )
        self._names = {constraint: _names(constraint.value) for constraint in self.constraints}
        self._chosen: dict[_Names, list[Constraint]] = {}
        self._non_zero = {factor for value in self.positive for factor, _ in _factors(value)}

    def narrowed(self, positive: Iterable[Expr]) -> "Region":
        more = [value for value in positive if value.free_symbols and value not in self.positive]
        return Region([*self.positive, *more], self.assumptions) if more else self

    def _relevant(self, names: _Names, among: Iterable[Constraint]) -> list[Constraint]:
        """The constraints that are linked to these parameters, as far as the solver can go."""
        held = {c: self._names.get(c) or _names(c.value) for c in among}
        while len(wider := names.union(*(x for x in held.values() if x & names))) > len(names):
            if len(wider) > MAX_VARIABLES:
                break
            names = wider
        return [constraint for constraint, used in held.items() if used <= names]

    def excludes(self, *constraints: Constraint, among: Iterable[Constraint] | None = None) -> bool:
        """Whether it is proved that no point of the region, or of `among`, meets all of these."""
        names = frozenset().union(*(_names(value) for value, _ in constraints))
        if len(names) > MAX_VARIABLES:
            return False
        known = self._simplest(names) if among is None else self._relevant(names, among)
        return _has_no_solution(frozenset([*known, *constraints]))

    def _simplest(self, names: _Names) -> list[Constraint]:
        """The simplest constraints on these parameters. Omitting others can only lose a proof."""
        if names not in self._chosen:
            known = self._relevant(names, self.constraints)
            if len(known) > _MAX_CONSTRAINTS_TO_SOLVE:
                known.sort(key=lambda x: sum(1 for _ in sympy.preorder_traversal(x.value)))
            self._chosen[names] = known[:_MAX_CONSTRAINTS_TO_SOLVE]
        return self._chosen[names]

    def conflict(self) -> Constraint | None:
        """If the region is proved to have no inside, the first constraint that leaves it none."""
        strict = {
            Constraint(c.value, ">" if c.operator == ">=" else c.operator): c
            for c in self.constraints
        }
        order, done = list(strict), set[_Names]()
        starts = dict.fromkeys(x for c, x in self._names.items() if not c.value.is_Symbol)
        for names in sorted(starts, key=len)[:_MAX_STARTS]:
            if names in done or len(names) > MAX_VARIABLES:
                continue
            linked = self._relevant(names, order)
            done |= {_names(constraint.value) for constraint in linked}
            if _has_no_solution(frozenset(linked)):
                prefixes = (linked[:end] for end in range(1, len(linked) + 1))
                return strict[next(x for x in prefixes if _has_no_solution(frozenset(x)))[-1]]
        return None

    def never_zero(self, value: Expr) -> bool:
        """Whether the value, best given factored, is proved to vanish nowhere in the region."""
        return value != 0 and all(
            power < 0
            or factor in self._non_zero
            or _is_sum_of_exponentials(factor)
            or (
                len(factor.free_symbols) <= _MAX_VARIABLES_OF_A_FACTOR
                and self.excludes(*_vanishing(factor))
            )
            for factor, power in _factors(value)
        )

    def sign(self, value: Expr, *, strict: bool = True) -> int | None:
        """1 or -1 if the value has that sign throughout; unless `strict`, it may also be 0."""
        if not value.free_symbols:
            return certified_sign(value)
        for sign in (1, -1):
            opposite = Constraint(-sign * value, ">=" if strict else ">")
            if sign * value in self.positive or self.excludes(opposite):
                return sign
        return None

    def absolute(self, value: Expr) -> Expr:
        """|value|, with Abs around only those factors whose sign may change within the region."""
        constants = sympy.Mul(*(x for x in sympy.Mul.make_args(value) if not x.free_symbols))
        signs = {x: self.sign(x, strict=False) for x, power in _factors(value) if power % 2}
        unsettled = sympy.Mul(*(x for x, sign in signs.items() if sign is None))
        last = self.sign(unsettled, strict=False) or self._sign_formula(unsettled)
        return sympy.Mul(value, certified_sign(constants), *filter(None, signs.values()), last)

    def _sign_formula(self, value: Expr) -> Expr:
        """The sign of the value as |x|/x, for a simple x that is found to have the same sign."""
        for simpler in (
            *sorted(value.free_symbols, key=identity),
            *(x for x, _ in _factors(value)),
        ):
            if sign := self.sign(value * simpler, strict=False):
                return sign * sympy.Abs(simpler) / simpler
        return sympy.Abs(value) / value

    def _simplified(self, value: Expr) -> list[Constraint]:
        """Constraints that hold in the region and together make the value positive."""
        factors, found = _factors(value), []
        constants = (x for x in sympy.Mul.make_args(value) if not x.free_symbols)
        rest = [certified_sign(sympy.Mul(*constants))]
        for factor, power in factors:
            sign = self.sign(factor)
            if sign or power % 2 == 0:
                found.append(Constraint(factor * sign, ">") if sign else Constraint(factor, "!="))
            if power % 2:
                rest.append(sign or factor)
        unsettled = sympy.Mul(*rest)
        return [*found, Constraint(unsettled, ">")] if unsettled.free_symbols else found

    @cached_property
    def relations(self) -> tuple[Expr, ...]:
        """The region as few and simple relations, the assumptions first."""
        symbols = {symbol for value, _ in self.constraints for symbol in value.free_symbols}
        assumed = tuple(dict.fromkeys([*self.assumptions, *stated_ranges(symbols)]))
        if len(self.positive) > _MAX_CONSTRAINTS_TO_TIDY:
            return (*assumed, *(sympy.Gt(value, 0, evaluate=False) for value in self.positive))
        given = [*map(Constraint.of, assumed)]
        kept = sorted({c for x in self.positive for c in self._simplified(x)}, key=_simple_first)
        for constraint in kept[::-1]:
            others = [other for other in kept if other != constraint]
            if self.excludes(constraint.negated(), among=[*given, *others]):
                kept = others
        kept.sort(key=lambda constraint: sorted(_names(constraint.value)))
        return (*assumed, *map(as_relation, kept))

    def poles(self, values: Iterable[Expr]) -> tuple[Expr, ...]:
        """The factors of the denominators in these values that may vanish in the region."""
        powers = {power for value in set(values) for power in value.atoms(sympy.Pow)}
        below = {x for power in powers if power.exp.is_negative for x, _ in _factors(power.base)}
        return tuple(x for x in sorted(below, key=sympy.default_sort_key) if not self.never_zero(x))

    def valid_if(self, values: Iterable[Expr]) -> tuple[Expr, ...]:
        """The relations that describe the region, without the poles of these values."""
        poles = (as_relation(Constraint(pole, "!=")) for pole in self.poles(values))
        return tuple(dict.fromkeys([*self.relations, *poles]))
