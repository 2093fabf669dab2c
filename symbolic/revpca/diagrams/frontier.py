"""The exact joint law of some cells of a stationary diagram, by variable elimination.

Under a zigzag law, the cells on any zigzag path form a Markov chain, with the matrix F for a step
up and B for a step down. We take the highest path that lies below the given cells. The joint law
of that path and of the cells above it is a product of *factors*: one for each step of the path,
and an entry of T for each cell above it.

The product is summed one cell at a time. A cell is summed out once its last factor has been used,
so the cost is exponential only in the *frontier*: the cells that later factors still need.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import prod
from typing import Any

from revpca.diagrams.cones import light_cone
from revpca.errors import LimitError
from revpca.exact.arithmetic import Element
from revpca.exact.field import size
from revpca.kernels.automaton import Table
from revpca.kernels.d4 import Cell
from revpca.laws.conditions import Pairing
from revpca.laws.matrix_product import Weights

MAX_CELLS = 20_000
MAX_WORK = 6_000_000  # Multiplications of rationals; other elements count by their size.
# Orders in which to visit the cells: along either diagonal, by column and by line.
_ORDERS: tuple[Callable[[Cell], tuple[int, int]], ...] = (
    lambda cell: (cell[1] + cell[0], cell[1]),
    lambda cell: (cell[1] - cell[0], cell[1]),
    lambda cell: (cell[0], cell[1]),
    lambda cell: (cell[1], cell[0]),
)


@dataclass(frozen=True)
class _Factor:
    cells: tuple[Cell, ...]
    values: Mapping[Any, Element]  # By the letters of the cells.


@dataclass(frozen=True)
class _Step:
    """Add `cell`, multiply by `factors`, and sum out all but `kept`."""

    cell: Cell
    factors: list[_Factor]
    kept: tuple[Cell, ...]


def _too_large() -> LimitError:
    return LimitError("the window is too large to sum exactly; take fewer or closer cells")


def _cone(
    T: Table, cells: Sequence[Cell], floor: Callable[[int], int], memory: int = 2
) -> tuple[list[_Factor], set[Cell]]:
    """A factor for each cell above the floor that these depend on, and all the cells met."""
    values = T if memory == 2 else {(a, c, d): x for (a, b, c, d), x in T.items() if not b}
    factors, seen = [], set(cells)
    for face in light_cone(cells, floor, memory):
        factors.append(_Factor(face, values))
        seen.update(face)
        if len(seen) > MAX_CELLS:
            raise _too_large()
    return factors, seen


def _hidden_factors(
    weights: Weights, cells: Sequence[Cell]
) -> tuple[list[_Factor], dict[Cell, int]]:
    """The factors under a matrix-product law, and the number of values of each hidden state.

    The law gives the lowest one or two lines, as a hidden Markov chain. Each of its hidden states
    is treated as one more cell, at a place where x + t is odd, so that it is no real cell.
    """
    bottom, lines = min(t for _, t in cells), len(weights.layers)
    factors, seen = _cone(weights.T, cells, lambda _: bottom + lines - 1, lines)
    columns = [x for x, t in seen if t < bottom + lines]
    if max(columns) - min(columns) > MAX_CELLS:
        raise _too_large()
    stride, states = 3 - lines, {}
    path = range(min(columns), max(columns) + stride + 1, stride)
    layer = {x: (x + bottom) % 2 for x in path}
    before = {x: (x, bottom + layer[x] - 1) for x in path}
    for x in path:
        states[before[x]] = len(weights.right[layer[x]])
    values = [
        {
            (i, s, j): y
            for s, m in enumerate(matrices)
            for i, row in enumerate(m)
            for j, y in enumerate(row)
        }
        for matrices in weights.layers
    ]
    for x, following in pairwise(path):
        around = before[x], (x, bottom + layer[x]), before[following]
        factors.append(_Factor(around, values[layer[x]]))
    for x, ends in ((path[0], weights.left), (path[-1], weights.right)):
        factors.append(_Factor((before[x],), {(i,): y for i, y in enumerate(ends[layer[x]])}))
    return factors, states


def _highest_path_below(cells: Sequence[Cell]) -> Callable[[int], int]:
    """The time t, at each column x, of a zigzag path that passes through or below all the cells.

    Between the outermost cells it is the highest such path. Beyond them it climbs at every step.
    """
    left, right = min(x for x, _ in cells), max(x for x, _ in cells)
    if len(cells) > MAX_CELLS or right - left > MAX_CELLS:
        raise _too_large()
    floors = {x: min(t + abs(x - y) for y, t in cells) for x in (left, right)}
    for x, t in cells:
        floors[x] = min(t, floors.get(x, t))
    # The path may rise by at most 1 from a column to the next, in either direction.
    for x in range(left + 1, right + 1):
        floors[x] = min(floors[x - 1] + 1, floors.get(x, floors[x - 1] + 1))
    for x in range(right - 1, left - 1, -1):
        floors[x] = min(floors[x], floors[x + 1] + 1)

    def floor(x: int) -> int:
        nearest = min(max(x, left), right)
        return floors[nearest] + abs(x - nearest)

    return floor


def _factors(pairing: Pairing, cells: Sequence[Cell]) -> list[_Factor]:
    """The factors under a product or Markov law."""
    floor = _highest_path_below(cells)
    factors, seen = _cone(pairing.T, cells, floor)
    columns = [x for x, _ in seen]
    path = [(x, floor(x)) for x in range(min(columns), max(columns) + 1)]
    S = pairing.S
    start = {(a,): pairing.rho[a] for a in S}
    if not pairing.markov:
        return factors + [_Factor((cell,), start) for cell in path if cell in seen]
    up, down = ({(a, b): rows[a][b] for a in S for b in S} for rows in (pairing.F, pairing.B))
    factors += [_Factor((u, v), up if v[1] > u[1] else down) for u, v in pairwise(path)]
    return [*factors, _Factor((path[0],), start)]


def _plan(factors: list[_Factor], order: list[Cell], wanted: set[Cell]) -> list[_Step]:
    """Visit the cells in this order, and use each factor as soon as all its cells are known."""
    position = {cell: i for i, cell in enumerate(order)}
    due: list[list[_Factor]] = [[] for _ in order]
    last_use = dict(position)
    for factor in factors:
        time = max(position[cell] for cell in factor.cells)
        due[time].append(factor)
        for cell in factor.cells:
            last_use[cell] = max(last_use[cell], time)
    steps: list[_Step] = []
    kept: tuple[Cell, ...] = ()
    for time, cell in enumerate(order):
        kept = tuple(c for c in (*kept, cell) if last_use[c] > time or c in wanted)
        steps.append(_Step(cell, due[time], kept))
    return steps


def _work(steps: list[_Step], n: int, sizes: Mapping[Cell, int]) -> int:
    """The number of terms in a plan. A cell takes n values, unless `sizes` says otherwise."""
    return sum(n * prod(sizes.get(cell, n) for cell in step.kept) for step in steps)


def sum_window(
    pairing: Pairing | Weights, wanted: Sequence[Cell], fixed: Mapping[Cell, int]
) -> dict[tuple[int, ...], Element]:
    """The probability that the `fixed` cells hold their letters and `wanted` holds each word.

    Words of probability zero are left out.
    """
    if isinstance(pairing, Weights):
        factors, states = _hidden_factors(pairing, [*wanted, *fixed])
    else:
        factors, states = _factors(pairing, [*wanted, *fixed]), {}
    sizes = states | dict.fromkeys(fixed, 1)
    cells = {cell for factor in factors for cell in factor.cells}
    plans = (_plan(factors, sorted(cells, key=order), set(wanted)) for order in _ORDERS)
    steps = min(plans, key=lambda plan: _work(plan, len(pairing.S), sizes))
    unit = pairing.field.degree**2  # The cost of one product of algebraic numbers.
    if _work(steps, len(pairing.S), sizes) * unit > MAX_WORK:
        raise _too_large()

    law: dict[tuple[int, ...], Element] = {(): pairing.field.one}
    frontier: tuple[Cell, ...] = ()
    spent = 0
    for step in steps:
        frontier = (*frontier, step.cell)
        lookups = [(f.values, [frontier.index(c) for c in f.cells]) for f in step.factors]
        keep = [frontier.index(cell) for cell in step.kept]
        count = states.get(step.cell, len(pairing.S))
        letters = [fixed[step.cell]] if step.cell in fixed else range(count)
        if pairing.field.variables:  # Polynomials grow, so their cost is counted as we go.
            growth = prod(max(map(size, factor.values.values())) for factor in step.factors)
            spent += len(letters) * sum(20 + growth * size(weight) for weight in law.values())
            if spent * unit > MAX_WORK:
                if pairing.field.symbols:
                    raise LimitError("the window is too large with symbolic parameters; fix some")
                raise _too_large()
        following: dict[tuple[int, ...], Element] = {}
        for word, weight in law.items():
            for letter in letters:
                longer, term = (*word, letter), weight
                for values, places in lookups:
                    term = term * values[tuple([longer[i] for i in places])]
                if term:
                    key = tuple([longer[i] for i in keep])
                    following[key] = following[key] + term if key in following else term
        law, frontier = following, step.kept
    places = [frontier.index(cell) for cell in wanted]
    return {tuple(word[i] for i in places): weight for word, weight in law.items()}
