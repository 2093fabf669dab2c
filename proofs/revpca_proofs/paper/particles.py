"""Sections 5.3 and 5.4: the TASEP of order two, and first-passage growth."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache
from itertools import pairwise, product
from math import comb, prod
from typing import Any

import networkx as nx
import sympy
from flint import fmpq
from sympy import Expr

from revpca.models import Tasep, first_passage
from revpca_proofs.examiner.claims import Evidence, Step, require
from revpca_proofs.examiner.formula import Scope, evaluate, instances
from revpca_proofs.paper import Section
from revpca_proofs.paper.steps import GAP_LAW, LAST_EDGE, PARTICLES

CLAIMS = Section(5)
_TIMES = 4
# K is any gap from 1 on. The gaps' law and the jump probabilities are unknown functions of it.
K, TIME = sympy.symbols("k t", integer=True, positive=True)
_SPEEDS = sympy.symbols("q0 q1", positive=True)
_GAP, _MOVING, _STOPPED, _UNDEFINED = sympy.symbols(
    "p moving stopped undefined", cls=sympy.Function
)
_BALANCE = "p(k)*q(1)*T(0,k,k+1;0) + p(k+1)*q(0)*T(0,k+1,k+1;0) = p(k+1)*q(0)"
_EVERY_GAP = "with a symbolic gap k, and unknown functions of it as jump probabilities"


def _T(a: Any, b: Any, c: Any, d: Any) -> Expr:
    """A particle at a, behind one that went from b to c. It cannot jump onto c."""
    gap, speed, jump = map(sympy.sympify, (b - a, c - b, d - a))
    if not gap.is_positive or speed not in (0, 1) or not jump.is_number:
        # The model gives these entries no value, so no two may be taken as equal.
        return _UNDEFINED(a, b, c, d)
    chance = sympy.S.Zero if gap + speed == 1 else (_MOVING if speed else _STOPPED)(gap)
    return {0: 1 - chance, 1: chance}.get(jump, sympy.S.Zero)


def _p(gap: Any) -> Expr:
    return sympy.S.Zero if gap == 0 else _GAP(gap)


def _q(speed: Any) -> Expr:
    return _SPEEDS[speed] if speed in (0, 1) else _UNDEFINED(speed)


def _product(term: Callable[[Any], Expr], low: Any, high: Any) -> Expr:
    """A product that goes up to K - 1 or further keeps that much as one unknown."""
    if sympy.sympify(high - low).is_number:
        return sympy.Mul(*(term(low + i) for i in range(high - low + 1)))
    shape, beyond = term(sympy.Symbol("m", integer=True, positive=True)), high - K + 1
    if not (beyond.is_number and beyond >= 0):
        return _UNDEFINED(shape, low, high)
    return _UNDEFINED(shape, low, K - 1) * sympy.Mul(*(term(K + i) for i in range(beyond)))


_SCOPE = {"T": _T, "p": _p, "q": _q, "k": K, "prod": _product}


def _vanishes(value: Expr) -> bool:
    """As a rational function of the unknowns, among which are the powers with exponent K."""
    return bool(sympy.expand(sympy.numer(sympy.together(sympy.expand(value)))) == 0)


def _net_flow(gap: Any, p: Callable[[Any], Expr] = _p) -> Expr:
    """The chance of a gap that grows by one, less that of a gap that shrinks back to it."""
    grows = p(gap) * _q(1) * _T(0, gap, gap + 1, 0)
    return grows - p(gap + 1) * _q(0) * _T(0, gap + 1, gap + 1, 1)


def _require_balance(text: str) -> None:
    """Each equation is a fixed multiple of `_net_flow(K) = 0`, and one is no multiple by 0."""
    multiples = []
    for at, left, right in instances(text, _SCOPE, range(3)):
        multiples.append(sympy.cancel((left - right) / _net_flow(K)))
        require(multiples[-1].is_Rational, **at, difference=left - right, net_flow=_net_flow(K))
    require(any(multiples), fact="it leaves p(k+1) open")


def _require_step_keeps_pairs() -> None:
    """A gap and the speed ahead of it give the next speed and gap, whatever other pairs do.

    The new gap is 1, or K + 1. Each pair's chance changes by a net flow, which the balance makes 0.
    """
    for gap, jump in product((1, K + 1), (0, 1)):
        before = ((gap + jump - speed, speed) for speed in (0, 1))
        after = sum(_p(k) * _q(speed) * _T(0, k, k + speed, jump) for k, speed in before)
        from_below = 0 if gap == 1 else _net_flow(gap - 1)
        flow = -_net_flow(gap) if jump else from_below
        require(_vanishes(after - _q(jump) * _p(gap) - flow), speed=jump, gap=gap)


def _require_sum_of_speeds(text: str) -> None:
    """One more independent speed takes the law at time t to that at t + 1, by Pascal's rule."""
    choose = sympy.Function("binomial")

    def position(t: Expr, k: Expr) -> Expr:
        return evaluate(text, {"q": _q, "binomial": choose, "t": t, "k": k})

    pascal = {choose(TIME + 1, K): choose(TIME, K) + choose(TIME, K - 1)}
    stated = position(TIME + 1, K).xreplace(pascal)
    true = position(TIME, K) * _q(0) + position(TIME, K - 1) * _q(1)
    require(_vanishes(stated - true), printed=stated, computed=true)


@cache
def _run_particles() -> tuple[Scope, list[dict[tuple[int, ...], Any]]]:
    """At each time, the law of particle 0's position and speed, the next gap and the next speed.

    A particle always follows one that leaves from 3 places ahead, so no gap grows beyond 3, and
    the law is a finite sum over the trajectories of the particles that can reach particle 0.
    """
    q = [fmpq(2, 3), fmpq(1, 3)]
    # By gap and by the speed of the particle ahead.
    jumps = {(1, 0): fmpq(0), (2, 0): fmpq(1, 2), (3, 0): fmpq(1, 7)}
    jumps |= {(1, 1): fmpq(3, 4), (2, 1): fmpq(2, 5), (3, 1): fmpq(1)}
    weights = {1: fmpq(1)}
    for k in (1, 2):
        weights[k + 1] = weights[k] * q[1] * (1 - jumps[k, 1]) / (q[0] * jumps[k + 1, 0])
    p = {k: x / sum(weights.values()) for k, x in weights.items()}
    # A state lists, for each particle, its positions at times t and t + 1.
    law: dict[tuple[tuple[int, int], ...], Any] = {((0, v),): q[v] for v in (0, 1)}
    for _ in range(_TIMES):
        law = {
            (*state, (state[-1][1] + k, state[-1][1] + k + v)): chance * p[k] * q[v]
            for (state, chance), k, v in product(law.items(), p, (0, 1))
        }
    seen = []
    for _ in range(_TIMES):
        now: dict[tuple[int, ...], Any] = defaultdict(fmpq)
        after: dict[tuple[tuple[int, int], ...], Any] = defaultdict(fmpq)
        for state, chance in law.items():
            (x, a), (b, c) = state[:2]
            now[x, a - x, b - a, c - b] += chance
            moves = [
                [((a, a + 1), jumps[b - a, c - b]), ((a, a), 1 - jumps[b - a, c - b])]
                for (_, a), (b, c) in pairwise(state)
            ]
            for drawn in product(*([move for move in both if move[1]] for both in moves)):
                after[tuple(place for place, _ in drawn)] += chance * prod(y for _, y in drawn)
        seen.append(now)
        law = after
    return {"p": p.__getitem__, "q": q.__getitem__, "one": fmpq(1)}, seen


@CLAIMS.add(
    "lemma-44",
    "Under this balance, independent gaps and speeds stay so, and "
    "a particle's position has this law.",
    {"balance": _BALANCE, "position": "binomial(t,k)*q(1)^k*q(0)^(t-k)"},
    reading="The chain is read rightwards from particle 0. Its position does depend on the gaps "
    "behind it.",
)
def _(printed: Mapping[str, str]) -> Evidence:
    _require_balance(printed["balance"])
    _require_step_keeps_pairs()
    scope, seen = _run_particles()
    for t, law in enumerate(seen):
        for k, v, gap, w in product(range(t + 1), (0, 1), (1, 2, 3), (0, 1)):
            position = evaluate(printed["position"], {**scope, "t": t, "k": k, "binomial": comb})
            stated = position * scope["q"](v) * scope["p"](gap) * scope["q"](w)
            true = law[k, v, gap, w]
            require(stated == true, t=t, k=k, speeds=(v, w), gap=gap, printed=stated, computed=true)
    _require_sum_of_speeds(printed["position"])
    return Evidence(
        "symbolic",
        f"One step, {_EVERY_GAP}; and one step of the position's law, with symbolic t and k. Every "
        f"trajectory of {_TIMES + 1} particles up to t = {_TIMES - 1} confirms one exact instance.",
        rests_on=[PARTICLES],
        whole=True,
    )


@CLAIMS.add(
    "display-1484",
    "The balance of Lemma 44 has these two equivalent forms.",
    {
        "jumps": "p(k)*q(1)*T(0,k,k+1;1) + p(k+1)*q(0)*T(0,k+1,k+1;1) = p(k)*q(1)",
        "flux": "p(k)*q(1)*T(0,k,k+1;0) = p(k+1)*q(0)*T(0,k+1,k+1;1)",
    },
)
def _(printed: Mapping[str, str]) -> Evidence:
    for text in (_BALANCE, *printed.values()):
        _require_balance(text)
    return Evidence(
        "symbolic", f"The three are multiples of one equation, {_EVERY_GAP}.", whole=True
    )


@CLAIMS.add(
    "theorem-45",
    "When Z is finite, the balance of Lemma 44 has exactly one probability law as solution, "
    "given by these terms.",
    {
        "term of Z": "(q(1)/q(0))^k*prod(m, 1, k, T(0,m,m+1;0)/T(0,m+1,m+1;1))",
        "Z p(k)": "(q(1)/q(0))^(k-1)*prod(m, 1, k-1, T(0,m,m+1;0)/T(0,m+1,m+1;1))",
    },
    uses="lemma-44 display-1484",
    reading="The terms are defined: neither q(0) nor any T(0,m+1,m+1;1) is 0.",
)
def _(printed: Mapping[str, str]) -> Evidence:
    def weight(gap: Any) -> Expr:
        return evaluate(printed["Z p(k)"], _SCOPE | {"k": gap})

    def term_of_z(index: Any) -> Expr:
        return evaluate(printed["term of Z"], _SCOPE | {"k": index})

    _require_balance(_BALANCE)
    require(weight(1) == term_of_z(0) == 1, first_weight=weight(1), first_term=term_of_z(0))
    # The small gaps are cases of K, and give plainer counterexamples.
    for gap in (1, 2, K):
        require(_vanishes(_net_flow(gap, weight)), gap=gap, fact="the terms break the balance")
        require(_vanishes(term_of_z(gap) - weight(gap + 1)), term=gap, printed=term_of_z(gap))
    return Evidence(
        "symbolic",
        f"The terms of p start at 1, solve the balance and are the terms of Z, {_EVERY_GAP}.",
        rests_on=[GAP_LAW],
        whole=True,
    )


@CLAIMS.add(
    "display-1540",
    "With a constant jump probability we get the classical synchronous TASEP.",
    uses="theorem-45",
)
def _() -> Evidence:
    law, p = Tasep("p").gap_law(), sympy.Symbol("p")
    classical = law.flow * (1 - law.flow) - p * law.density * (1 - law.density)
    require(sympy.cancel(classical) == 0, flow=law.flow, density=law.density)
    return Evidence(
        "symbolic",
        "Flow J and density d obey the classical J(1-J) = p d(1-d), with symbolic p and q(1).",
        rests_on=[Step("partial", "display-1540 compares flow and density, not the whole laws")],
    )


@CLAIMS.add(
    "display-1567",
    "First-passage times on the triangular lattice follow a PCA, on which the paper has no "
    "theorem. With w for the times of the three edges, the new cell has this time.",
    "min(a + w1, b + w2, c + w3)",
)
def _(printed: str) -> Evidence:
    width, steps = 8, 12
    growth = first_passage(width, steps, seed=1, edge_law="geometric")
    graph, parents = nx.DiGraph(), {}
    for t, j in product(range(2, steps), range(width)):
        left = j - 1 + t % 2
        parents[t, j] = [(t - 1, left % width), (t - 2, j), (t - 1, (left + 1) % width)]
        for i, parent in enumerate(parents[t, j]):
            graph.add_edge(parent, (t, j), weight=int(growth.edges[i, t, j]))
    times = nx.multi_source_dijkstra_path_length(graph, set(graph) - parents.keys())
    for cell, sources in parents.items():
        values = [*(times[x] for x in sources), *(graph[x][cell]["weight"] for x in sources)]
        scope = dict(zip(["a", "b", "c", "w1", "w2", "w3"], values, strict=True)) | {"min": min}
        require(evaluate(printed, scope) == times[cell] == int(growth.times[cell]), cell=cell)
    return Evidence(
        "instances",
        f"Dijkstra's shortest paths on {width} by {steps} cells with whole edge times.",
        rests_on=[LAST_EDGE],
        whole=True,
    )
