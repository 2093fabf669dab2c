"""The stationary laws of a PCA on a ring, where it is a finite Markov chain.

A state of that chain is the zigzag of two consecutive lines, listed from a cell of the later line:
later, earlier, later, earlier, ...
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TypeAlias

from sympy import Expr

from revpca.errors import LimitError, repr_with_long_numbers
from revpca.exact.arithmetic import ONE, Element
from revpca.exact.field import Field
from revpca.exact.matrices.graphs import closed_classes_of
from revpca.exact.matrices.stationary import affordable_stationary_vector
from revpca.kernels.automaton import Table
from revpca.kernels.distributions import whole_number
from revpca.kernels.kernel import Kernel, require_kernel

State: TypeAlias = tuple[int, ...]
MAX_STATES = 1296
MAX_SYMBOLIC_STATES = 16


def _moves(T: Table, n: int, state: State) -> Iterator[tuple[State, Element]]:
    """The next states that have positive probability, each read from its first new cell."""
    partial: list[tuple[State, Element]] = [((), ONE)]
    for i in range(0, len(state), 2):
        a, b, c = state[i], state[i + 1], state[(i + 2) % len(state)]
        row = [(d, T[a, b, c, d]) for d in range(n) if T[a, b, c, d]]
        partial = [((*word, d, c), weight * x) for word, weight in partial for d, x in row]
    yield from partial


def _rotations(state: State) -> list[State]:
    return [state[i:] + state[:i] for i in range(0, len(state), 2)]


def _all_states(n: int, width: int) -> list[State]:
    return list(product(range(n), repeat=2 * width))


def _closed_classes(T: Table, n: int, width: int) -> list[list[State]]:
    states = _all_states(n, width)
    if all(T.values()):
        return [states]
    return closed_classes_of((x, following) for x in states for following, _ in _moves(T, n, x))


def _stationary_law(
    T: Table, n: int, states: Sequence[State], parameters: int = 0
) -> dict[State, Element]:
    """The stationary law on one closed class."""
    zero = T[0, 0, 0, 0] * 0
    # If turning the ring keeps the class, it keeps the law, and rotations can share an unknown.
    symmetric = _rotations(states[0])[-1] in states
    representative = {state: min(_rotations(state)) if symmetric else state for state in states}
    position = {state: i for i, state in enumerate(sorted(set(representative.values())))}
    chain = [[zero] * len(position) for _ in position]
    for state, i in position.items():
        for following, probability in _moves(T, n, state):
            chain[i][position[representative[following]]] += probability
    mass = affordable_stationary_vector(chain, parameters)
    assert mass is not None  # The class is irreducible.
    return {
        state: mass[position[lump]] / (len(set(_rotations(state))) if symmetric else 1)
        for state, lump in representative.items()
    }


@repr_with_long_numbers
@dataclass(frozen=True)
class RingLaw:
    """A stationary law of a PCA on a ring.

    Attributes
    ----------
    width : int
        The number of cells on each line.
    probabilities : mapping
        The probability of each zigzag of 2 * width letters, which starts on the later line.
        Zigzags of probability zero are left out.
    """

    width: int
    probabilities: Mapping[tuple[str, ...], Expr]


def ring_laws(kernel: Kernel, width: int) -> tuple[RingLaw, ...]:
    """Compute the extreme stationary laws of the PCA on a ring.

    Parameters
    ----------
    kernel : Kernel
        The kernel of the PCA.
    width : int
        The number of cells on each line.

    Returns
    -------
    tuple of RingLaw
        One law for each closed class of the chain. Every stationary law is a mixture of them.

    Raises
    ------
    InputError
        If the width is not a positive whole number, or the kernel is a Rule.
    LimitError
        If the ring has too many states.

    Examples
    --------
    >>> from revpca.models import model
    >>> [law] = ring_laws(model("example52"), 2)
    >>> law.probabilities["0", "1", "1", "1"], sum(law.probabilities.values())
    (8/81, 1)
    """
    require_kernel(kernel, "the law on a ring")
    width = whole_number(width, "the ring's width", 1)
    field: Field = kernel.field
    limit = MAX_SYMBOLIC_STATES if field.variables else MAX_STATES // field.degree
    if kernel.n ** (2 * min(width, 99)) > limit:
        raise LimitError(
            f"a ring of width {width} has {kernel.n}^{2 * width} states; "
            f"the limit for these entries is {limit}"
        )
    T, laws = kernel.table(), []
    for states in _closed_classes(T, kernel.n, width):
        law = _stationary_law(T, kernel.n, states, len(field.variables))
        named = {tuple(kernel.alphabet[i] for i in s): field.expression(x) for s, x in law.items()}
        laws.append(RingLaw(width, named))
    return tuple(laws)
