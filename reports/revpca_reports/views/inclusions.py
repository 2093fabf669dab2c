"""A diagram of which families of kernels contain which, with the larger families higher up."""

from itertools import pairwise

import networkx as nx

from revpca import all_families
from revpca_reports.document import Graph

_WIDTH, _STEP, _MARGIN = 170, 20, 4
_LABEL_CLEARANCE = 2.5


def inclusion_graph() -> Graph:
    families = all_families()
    names = [family.name for family in families]
    order = nx.DiGraph(
        (f.name, g.name) for f in families for g in families if f != g and f.includes(g)
    )
    depth = {x: i for i, layer in enumerate(nx.topological_generations(order)) for x in layer}
    # An edge that skips a layer gets a point of its own there, so that it avoids the labels.
    graph = nx.DiGraph()
    for top, bottom in sorted(nx.transitive_reduction(order).edges):
        bends = {f"{top} {bottom} {i}": i for i in range(depth[top] + 1, depth[bottom])}
        depth |= bends
        graph.add_edges_from(pairwise([top, *bends, bottom]))
    layers = [sorted(v for v in depth if depth[v] == i) for i in range(max(depth.values()) + 1)]
    x: dict[str, float] = {}

    def centre(node: str) -> float:
        placed = [x[other] for other in nx.all_neighbors(graph, node) if other in x]
        return round(sum(placed) / max(len(placed), 1), 6)

    # Moving each node towards the mean of its neighbours removes most crossings.
    for layer in layers * 4:
        layer.sort(key=centre)
        x |= {node: _WIDTH * (i + 0.5) / len(layer) for i, node in enumerate(layer)}
    height = _STEP * (len(layers) - 1) + 2 * _MARGIN
    y = {node: height - _MARGIN - _STEP * i for node, i in depth.items()}
    gap = {node: _LABEL_CLEARANCE if node in names else 0 for node in depth}
    return Graph(
        [(name, x[name], y[name]) for name in names],
        [(x[a], y[a] - gap[a], x[b], y[b] + gap[b]) for a, b in sorted(graph.edges)],
        _WIDTH,
        height,
        "Each family contains those that lines lead down to.",
    )
