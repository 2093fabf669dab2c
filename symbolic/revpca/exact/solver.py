"""Proofs that some equations and inequalities have no real solution, by the solver z3.

Only the answer "no solution" is ever used. So it is sound to give z3 a weaker problem, as we do for
exponentials, and it is sound to give up.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import lru_cache
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

import sympy
from sympy import Expr, Symbol

from revpca.errors import LimitError, full_text
from revpca.exact.enclosures import rational_bounds
from revpca.exact.exponentials import in_generators, is_exponential, units
from revpca.exact.radicals import atom_of
from revpca.exact.symbols import identity, representatives

Answer = TypeVar("Answer")
Operator: TypeAlias = Literal[">", ">=", "!=", "=="]
MAX_VARIABLES = 12
_MAX_TEXT = 40_000
_MAX_POWER = 64
_WORK = 100_000  # z3's own count of its steps, which does not depend on the machine.
# A step on huge algebraic numbers can take minutes. Proofs take milliseconds, so this only ends
# searches that are lost already.
_BACKSTOP_MILLISECONDS = 2000


class Constraint(NamedTuple):
    """`value operator 0`. SymPy's own relations would evaluate themselves when they are copied."""

    value: Expr
    operator: Operator

    @classmethod
    def of(cls, relation: Expr) -> "Constraint":
        if relation.rel_op in ("<", "<="):
            relation = relation.reversed
        return cls(relation.lhs - relation.rhs, relation.rel_op)

    def negated(self) -> "Constraint":
        if self.operator in (">", ">="):
            return Constraint(-self.value, ">=" if self.operator == ">" else ">")
        return Constraint(self.value, "==" if self.operator == "!=" else "!=")


def _line(value: Expr) -> tuple[Expr, Expr] | None:
    """The slope and the root, if the value is affine in one symbol with rational coefficients."""
    constant, rest = value.as_coeff_Add()
    slope, symbol = rest.as_coeff_Mul()
    return (slope, -constant / slope) if symbol.is_Symbol else None


def _intervals_miss(constraints: Iterable[Constraint]) -> bool | None:
    """The commonest case, bounds on one parameter, needs no solver. None for any other."""
    lines = [(_line(value), operator) for value, operator in constraints]
    if not all(line for line, _ in lines):
        return None
    tests = [(*line, operator) for line, operator in lines if line]
    roots = sorted({root for _, root, _ in tests})
    # Every constraint is constant between neighbouring roots.
    between = [
        (x + y) / 2 for x, y in zip([roots[0] - 1, *roots], [*roots, roots[-1] + 1], strict=True)
    ]
    return not any(
        all(sympy.Rel(slope * (x - root), 0, operator) for slope, root, operator in tests)
        for x in (*between, *roots)
    )


def ask_z3(question: Callable[[Any], Answer]) -> Answer:
    """The answer to `question(context)`, unless Ctrl-C comes first and raises KeyboardInterrupt.

    Left alone, z3 catches Ctrl-C and answers `unknown`, so the question must set `ctrl_c` to false
    on its solver. It runs in a thread, because Python takes no signal during a call into z3, and
    drops one that arrives in a destructor. The context is new, so that earlier questions cannot
    change the answer.
    """
    import z3

    contexts: list[Any] = []

    def work() -> Answer:
        contexts.append(z3.Context())
        try:
            return question(contexts[0])
        finally:
            contexts.clear()

    with ThreadPoolExecutor(1) as thread:
        answer = thread.submit(work)
        try:
            return answer.result()
        finally:
            while not answer.done():  # z3 forgets an interrupt that comes before its search.
                for context in [*contexts]:
                    with suppress(z3.Z3Exception):  # It is the search's own "canceled".
                        context.interrupt()
                wait([answer], timeout=0.01)


def _is_unsatisfiable(script: str, context: Any) -> bool:
    import z3

    solver = z3.Tactic("qfnra-nlsat", context).solver()
    solver.set(ctrl_c=False, rlimit=_WORK, timeout=_BACKSTOP_MILLISECONDS)
    solver.from_string(script)
    return bool(solver.check() == z3.unsat)


class _Problem:
    """Constraints in SMT-LIB, with a variable for each parameter, exponential and radical."""

    def __init__(self, constraints: list[Constraint]) -> None:
        self.names: dict[Expr, str] = {}
        self.assertions: list[str] = []
        self.too_large = False
        parts = (x for value, _ in constraints for x in sympy.preorder_traversal(value))
        exponentials = set(filter(is_exponential, parts))
        generators = {m: (unit, sympy.Dummy()) for m, unit in units(exponentials).items()}
        rewritten = {value: in_generators(value, generators) for value in exponentials}
        for value, operator in constraints:
            self._assert(value.xreplace(rewritten), operator)
        for monomial, (unit, generator) in generators.items():
            self._assert(generator, ">")
            if monomial.is_number:
                self._enclose(generator, sympy.exp(unit * monomial))
            else:  # All that the solver knows of exp: the side of 1 that it is on.
                g, m = self._term(generator), self._term(monomial)
                self.assertions += [f"(= ({side} {g} 1) ({side} {m} 0))" for side in "<>"]

    def _assert(self, value: Expr, operator: Operator) -> None:
        # z3 gives x/0 a value, so denominators are cleared here.
        above, below = map(self._term, value.as_numer_denom())
        head = {"!=": "distinct", "==": "="}.get(operator)
        body = f"{head} {above}" if head else f"{operator} (* {above} {below})"
        self.assertions += [f"({body} 0)", f"(distinct {below} 0)"]

    def _enclose(self, variable: Expr, constant: Expr) -> None:
        with suppress(LimitError):  # Without the bounds, the problem is only weaker.
            low, high = map(self._term, rational_bounds(constant))
            self.assertions.append(f"(<= {low} {self._term(variable)} {high})")

    def _term(self, value: Expr) -> str:
        if value.is_Rational and value < 0:
            return f"(- {self._term(-value)})"
        if value.is_Rational:
            return f"(/ {full_text(value.p)} {full_text(value.q)})"
        if value.is_Add or value.is_Mul:
            return f"({'+' if value.is_Add else '*'} {' '.join(map(self._term, value.args))})"
        if not value.is_Pow:
            return self._variable(value)
        self.too_large |= not 0 < value.exp.p <= _MAX_POWER
        base = self._term(value.base) if value.exp.q == 1 else self._variable(atom_of(value))
        return f"(* 1{f' {base}' * min(value.exp.p, _MAX_POWER)})"

    def _variable(self, leaf: Expr) -> str:
        if leaf not in self.names:
            t = sympy.Dummy()
            self.names[leaf] = self.names[t] = f"x{len(self.names)}"
            if isinstance(leaf, sympy.CRootOf):
                self._assert(leaf.poly.as_expr(t), "==")
                self._enclose(t, leaf)
            elif hasattr(leaf, "enclosure"):
                self._enclose(t, leaf)
            elif not leaf.is_Symbol:
                order, power = (leaf.exp.q, leaf.base) if leaf.is_Pow else (2, leaf.args[0] ** 2)
                self._assert(t**order - power, "==")
                self._assert(t, ">=")
        return self.names[leaf]

    def has_no_solution(self) -> bool:
        variables = dict.fromkeys(self.names.values())
        text = "".join(f"(declare-const {name} Real)" for name in variables)
        text += "".join(f"(assert {assertion})" for assertion in self.assertions)
        if self.too_large or len(variables) > MAX_VARIABLES + 4 or len(text) > _MAX_TEXT:
            return False
        return ask_z3(lambda context: _is_unsatisfiable(text, context))


def stated_ranges(symbols: Iterable[Symbol]) -> list[Expr]:
    """What SymPy's assumptions on these symbols say of their signs, as relations."""
    operators = {
        "positive": ">",
        "negative": "<",
        "nonnegative": ">=",
        "nonpositive": "<=",
        "nonzero": "!=",
    }
    firsts = (
        (symbol, next((op for name, op in operators.items() if symbol.assumptions0.get(name)), ""))
        for symbol in sorted(symbols, key=identity)
    )
    return [sympy.Rel(symbol, 0, op, evaluate=False) for symbol, op in firsts if op]


@lru_cache(maxsize=4096)
def is_impossible(constraints: frozenset[Constraint]) -> bool:
    """True only with a proof that no real values of the parameters meet all the constraints."""
    own = representatives({symbol for value, _ in constraints for symbol in value.free_symbols})
    listed = [Constraint(value.xreplace(own), operator) for value, operator in constraints]
    listed += map(Constraint.of, stated_ranges(set(own.values())))
    if len(set(own.values())) == 1 and (missed := _intervals_miss(listed)) is not None:
        return missed
    listed.sort(key=lambda constraint: (sympy.default_sort_key(constraint[0]), constraint[1]))
    return _Problem(listed).has_no_solution()
