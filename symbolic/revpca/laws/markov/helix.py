"""A small Markov chain whose stationary law reveals the only possible F and B of a kernel.

The chain is the PCA on a *helical ring* of three cells: (a,b,c) moves to (d,c,a) with probability
T(a,b,c;d). Under Cond 4, its stationary law Y is proportional to B(a;b) F(b;c) F(c;a). So Y gives F
and B, up to a rescaling that does not affect Cond 4. docs/proofs/markov-laws.md has the proof.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import product
from math import prod
from typing import Any, TypeAlias

from flint import nmod_mat, nmod_poly

from revpca.errors import LimitError
from revpca.exact.arithmetic import Element, total
from revpca.exact.extensions import functions_in
from revpca.exact.matrices.fraction_free import null_vector
from revpca.exact.matrices.graphs import closed_classes_of
from revpca.exact.matrices.linear import Matrix
from revpca.exact.verdicts import Instance
from revpca.kernels.automaton import Table

State: TypeAlias = tuple[int, ...]
Pair: TypeAlias = tuple[Matrix, Matrix]
MAX_UNKNOWNS = 70


class Helix:
    """One closed class of the ring, on the letters `S` that occur in it."""

    def __init__(self, T: Table, states: Sequence[State]) -> None:
        self.states, inside = states, set(states)
        self.S = sorted({letter for state in states for letter in state})
        # For each state (d,c,a), the entries T(a,b,c;d) that lead to it.
        self.arrivals: dict[State, list[State]] = {
            (d, c, a): [(a, b, c, d) for b in self.S if (a, b, c) in inside and T[a, b, c, d]]
            for d, c, a in states
        }

    @property
    def references(self) -> list[int]:
        """The letters z around which F and B can be read."""
        needed = {z: [x for b in self.S for x in ((z, b, z), (z, z, b))] for z in self.S}
        return [z for z in self.S if all(state in self.arrivals for state in needed[z])]

    def residues(self, T: Mapping[State, Any]) -> dict[State, Any]:
        """Y modulo a prime. ZeroDivisionError if the prime does not serve.

        Every cycle passes a state whose last letter is its largest. These, a third of all, are the
        unknowns, and the others follow from them by substitution.
        """
        prime = T[0, 0, 0, 0].modulus()
        unknowns = [state for state in self.states if state[2] == max(state)]
        forms: dict[State, Any] = {
            state: nmod_poly([1], prime).left_shift(i) for i, state in enumerate(unknowns)
        }

        def inflow(state: State, known: dict[State, Any]) -> Any:
            for entry in self.arrivals[state]:
                if entry[:3] not in known:
                    known[entry[:3]] = inflow(entry[:3], known)
            return sum(known[entry[:3]] * T[entry] for entry in self.arrivals[state])

        rows = [[1], *((inflow(x, forms) - forms[x]).coeffs() for x in unknowns[1:])]
        system = nmod_mat([row + [0] * (len(rows) - len(row)) for row in rows], prime)
        solution = system.solve(nmod_mat([[int(i == 0)] for i in range(len(rows))], prime))
        Y = dict(zip(unknowns, solution.entries(), strict=True))
        return {state: Y[state] if state in Y else inflow(state, Y) for state in self.states}

    def exact(self, T: Table, image: Mapping[State, Any]) -> dict[State, Element]:
        """Y in the entries' field. States with equal residues in `image` share an unknown.

        That is a guess, which symmetries of the letters make pay, so the result is checked.
        """
        first = {int(image[state]): state for state in reversed(self.states)}
        if len(first) > MAX_UNKNOWNS:
            raise LimitError("the ring has too many different probabilities")
        position = {residue: i for i, residue in enumerate(first)}
        column = {state: position[int(image[state])] for state in self.states}
        elements = {id(x): x for x in T.values()}
        balances = Counter(
            (column[state], tuple(sorted((column[x[:3]], id(T[x])) for x in arrivals)))
            for state, arrivals in self.arrivals.items()
        )
        # The sum of the balances of each class is that of an irreducible chain.
        matrix = [[T[0, 0, 0, 0] * 0] * len(first) for _ in first]
        for (i, terms), count in balances.items():
            matrix[i][i] -= count
            for j, name in terms:
                matrix[i][j] += count * elements[name]
        vector = null_vector(matrix)
        term = cache(lambda j, name: vector[j] * elements[name])
        if len(first) < len(balances) and any(
            vector[i] != total(term(*x) for x in terms) for i, terms in balances
        ):
            raise LimitError("the ring's law was not found")
        return {state: vector[column[state]] for state in self.states}

    def size_bound(self, T: Table, image: Mapping[State, Any]) -> int:
        """About the most terms that `exact` can give: a minor has one row of T for each unknown."""
        lines = []
        for state in {int(image[state]): state for state in self.states}.values():
            parts = [x for d in self.S for x in functions_in(T[*state, d])]
            sides = [side for x in parts for side in (x.numerator, x.denominator)]
            lines.append(
                [max(0, *map(int, x)) for x in zip(*(y.degrees() for y in sides), strict=True)]
            )
        return prod(1 + sum(degrees) for degrees in zip(*lines, strict=True))

    def pair(self, Y: Mapping[State, Element], z: int) -> Pair:
        """F and B, up to rescaling."""
        zero, S = Y[z, z, z] * 0, self.S
        F = [[Y.get((z, b, c), zero) / Y[z, b, z] for c in S] for b in S]
        return F, [[Y.get((a, b, z), zero) / Y[z, z, a] for b in S] for a in S]


def closed_classes(T: Table, n: int) -> list[Helix]:
    states: list[State] = list(product(range(n), repeat=3))
    if all(T.values()):
        return [Helix(T, states)]
    moves = (((a, b, c), (d, c, a)) for (a, b, c, d), x in T.items() if x)
    return [Helix(T, states) for states in closed_classes_of(moves)]


def failures(T: Table, S: Sequence[int], pair: Pair) -> Iterator[Instance]:
    """Where Cond 4 fails. A rescaling of F and B changes nothing about that."""
    F, B = pair
    for (i, a), (k, c) in product(enumerate(S), repeat=2):
        paths = [(b, B[i][j] * F[j][k]) for j, b in enumerate(S)]
        for m, d in enumerate(S):
            left = total(weight * T[a, b, c, d] for b, weight in paths)
            if left != (right := F[i][m] * B[m][k]):
                yield (a, c, d), left, right
