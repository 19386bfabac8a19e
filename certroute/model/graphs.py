"""From a NetworkX graph to exact distances and rewards."""

from collections.abc import Set
from typing import Any

from certroute.errors import InputError
from certroute.model.arrays import Stops, contents_of
from certroute.model.contents import Contents
from certroute.model.decimals import exact, quoted, scaled
from certroute.model.distances import Matrix, check_size


def from_graph(
    graph: Any, weight: str | None, reward: str | None, stops: Stops, name: str | None
) -> Contents:
    distances = graph_distances(graph, weight)
    stops = stops._replace(ids=list(graph), rewards=graph_rewards(graph, reward))
    return contents_of(distances, stops, name or graph.name or "instance")


def graph_distances(graph: Any, weight: str | None) -> Matrix:
    """The lengths of shortest paths in a NetworkX graph, found in integers."""
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a NetworkX graph, found {type(graph).__name__}")
    check_size(len(graph), matrix=True)
    nodes = list(graph)
    index = {node: v for v, node in enumerate(nodes)}
    edges = list(graph.edges(data=True))
    lengths, unit = scaled(_edge_lengths(edges, weight))
    simple: Any = nx.DiGraph() if graph.is_directed() else nx.Graph()
    simple.add_nodes_from(range(len(nodes)))
    # Of parallel edges the shortest comes last, and stays.
    for length, (a, b, _) in sorted(zip(lengths, edges, strict=True), key=lambda e: -e[0]):
        simple.add_edge(index[a], index[b], weight=length)
    rows = []
    for u, source in enumerate(nodes):
        reached = nx.single_source_dijkstra_path_length(simple, u)
        _need_all(reached.keys(), source, nodes)
        rows.append([int(reached[v]) for v in range(len(nodes))])
    return Matrix(rows, unit)


def _edge_lengths(edges: list[tuple[Any, Any, dict[str, Any]]], weight: str | None) -> list[Any]:
    if weight is None or (weight == "weight" and not any(weight in data for *_, data in edges)):
        return [1] * len(edges)
    lengths = []
    for a, b, data in edges:
        edge = f"the edge from {quoted(a)} to {quoted(b)}"
        if weight not in data:
            raise InputError(f"{edge} has no {quoted(weight)}")
        lengths.append(exact(data[weight], f"{edge}: the length"))
    return lengths


def _need_all(reached: Set[int], source: Any, nodes: list[Any]) -> None:
    if len(reached) < len(nodes):
        target = next(node for v, node in enumerate(nodes) if v not in reached)
        raise InputError(
            f"the graph is not connected: no path leads from {quoted(source)} to {quoted(target)}"
        )


def graph_rewards(graph: Any, reward: str | None) -> list[Any] | None:
    """The nodes' attribute ``reward``, 0 where it is missing; None if no node has one."""
    nodes = [data for _, data in graph.nodes(data=True)]
    if any(reward in data for data in nodes):
        return [data.get(reward, 0) for data in nodes]
    if reward not in (None, "reward"):
        raise InputError(f"no node of the graph has the attribute {quoted(reward)}")
    return None
