"""The closed classes of a finite Markov chain: the sets of states that it never leaves."""

from collections.abc import Iterable
from typing import Any


def closed_classes_of(moves: Iterable[tuple[Any, Any]]) -> list[list[Any]]:
    """The sets of states that these moves connect and never leave, all in order."""
    edges = set(moves)
    states = sorted({state for edge in edges for state in edge})
    if len(edges) == len(states) ** 2:  # The usual case, which need not wait for networkx.
        return [states]
    import networkx as nx

    return sorted(map(sorted, nx.attracting_components(nx.DiGraph(list(edges)))))
