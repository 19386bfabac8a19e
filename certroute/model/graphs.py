"""From a NetworkX graph to exact distances, rewards and constraints."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from certroute.errors import InputError
from certroute.model import headings
from certroute.model.arrays import Stops, contents_of, points_of
from certroute.model.attributes import (
    Attributes,
    are_amounts,
    names_for,
    pair_among,
    stated_by,
    words_of,
)
from certroute.model.constraints import Constraint, Kind
from certroute.model.contents import Contents
from certroute.model.decimals import exact, quoted, scaled
from certroute.model.distances import Layout, Matrix, check_size, layout_of
from certroute.model.labels import Nodes
from certroute.model.options import parsed

Edge = tuple[Any, Any, dict[Any, Any]]

# A word in the name of an edge attribute that holds lengths, the likeliest first.
_LENGTHS = (
    *("weight", "length", "len", "distance", "dist", "metres", "meters", "km", "miles"),
    *("traveltime", "time", "duration", "seconds", "minutes", "cost"),
)
_REWARDS = {"reward", "prize", "profit", "score", "value", "weight", "utility", "gain", "points"}
_LIMITS: dict[str, Kind] = {
    "capacity": "capacity",
    "vehiclecapacity": "capacity",
    "vehicles": "vehicles",
    "numvehicles": "vehicles",
}


def from_graph(
    graph: Any, weight: str | None, reward: str | None, stops: Stops, name: str | None
) -> Contents:
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a NetworkX graph, found {type(graph).__name__}")
    check_size(len(graph), matrix=True)
    warnings: list[str] = []
    nodes = Nodes(len(graph), list(graph), None)
    neighbours, unit = _neighbours(graph, weight, warnings)
    distances = Matrix(_shortest_paths(neighbours), unit)
    if gaps := sum(row.count(None) for row in distances.rows()):
        u, row = next((u, row) for u, row in enumerate(distances.rows()) if None in row)
        warnings.append(
            f"no path leads from {quoted(nodes.ids[u])} to {quoted(nodes.ids[row.index(None)])}"
            + (f", nor joins {gaps - 1:,} more ordered pairs of nodes" if gaps > 1 else "")
        )
    data = [own for _, own in graph.nodes(data=True)]
    keys = dict.fromkeys(key for own in data for key in own)
    attributes = {key: [own.get(key) for own in data] for key in keys}
    if (reward := _reward_name(attributes, reward, warnings)) is not None:
        stops = stops._replace(rewards=[own.get(reward, 0) for own in data])
        del attributes[reward]
    stated = (*stated_by(attributes, nodes.ids, "node attribute"), *_limits(graph))
    contents = contents_of(distances, nodes, stops, name or graph.name or "instance", stated)
    return replace(
        contents,
        layout=_layout(attributes, str(graph.graph.get("crs"))),
        edges=[{v: Fraction(d, unit) for v, d in own.items()} for own in neighbours],
        warnings=(*warnings, *contents.warnings),
    )


def _neighbours(
    graph: Any, weight: str | None, warnings: list[str]
) -> tuple[list[dict[int, int]], int]:
    """For each node, the length of the shortest edge to each other one, over a denominator."""
    place = {node: v for v, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    lengths, unit = scaled(_lengths(edges, _length_name(edges, weight, warnings)))
    neighbours: list[dict[int, int]] = [{} for _ in place]
    for (a, b, _), length in zip(edges, lengths, strict=True):
        u, v = place[a], place[b]
        if u != v and length <= neighbours[u].get(v, length):
            neighbours[u][v] = length
            if not graph.is_directed():
                neighbours[v][u] = length
    return neighbours, unit


def _length_name(edges: list[Edge], weight: str | None, warnings: list[str]) -> Any:
    """The attribute that holds the edges' lengths; None if each edge counts 1."""
    keys = list(dict.fromkeys(key for *_, data in edges for key in data))
    if weight != "weight" or weight in keys:
        return weight
    numeric = [key for key in keys if are_amounts(data.get(key) for *_, data in edges)]
    by_length = sorted(keys, key=lambda key: len(str(key)))
    likely = [key for word in _LENGTHS for key in by_length if word in words_of(key)]
    unreadable = [key for key in dict.fromkeys(likely) if key not in numeric]
    if likely := [key for key in dict.fromkeys(likely) if key in numeric]:
        if not all(likely[0] in data for *_, data in edges):
            raise InputError(
                f"no edge has a 'weight', and only some have {quoted(likely[0])}: "
                "name the lengths with weight=, or give weight=None to count edges"
            )
        other = f"weight={likely[1]!r}" if likely[1:] else "another weight"
        warnings.append(
            f"no edge has a 'weight', so lengths are taken from {quoted(likely[0])}: "
            f"give weight={likely[0]!r} or {other}, or weight=None to count edges"
        )
        return likely[0]
    if unreadable or numeric:
        warnings.append(
            f"no edge has a 'weight', so each counts 1, though edges have "
            f"{', '.join(map(quoted, (unreadable + numeric)[:5]))}: name the lengths with weight=, "
            "or give weight=None"
        )
    return None


def _lengths(edges: list[Edge], weight: Any) -> list[Any]:
    if weight is None:
        return [1] * len(edges)
    lengths = []
    for a, b, data in edges:
        edge = f"the edge from {quoted(a)} to {quoted(b)}"
        if weight not in data:
            raise InputError(f"{edge} has no {quoted(weight)}")
        lengths.append(exact(data[weight], f"{edge}: the length"))
    return lengths


def _shortest_paths(neighbours: list[dict[int, int]]) -> list[list[int | None]]:
    """The lengths of shortest paths, found in integers; None where there is no path."""
    import networkx as nx

    nodes = range(len(neighbours))
    simple: Any = nx.DiGraph()
    simple.add_nodes_from(nodes)
    simple.add_weighted_edges_from((u, v, d) for u in nodes for v, d in neighbours[u].items())
    found: Iterator[Any] = (nx.single_source_dijkstra_path_length(simple, u) for u in nodes)
    return [list(map(reached.get, nodes)) for reached in found]


def _reward_name(attributes: Attributes, reward: str | None, warnings: list[str]) -> Any:
    """The attribute that holds the rewards; None if every node is worth the same."""
    if reward is None or reward in attributes:
        return reward
    if reward != "reward":
        raise InputError(f"no node of the graph has the attribute {quoted(reward)}")
    likely = [key for key in attributes if _REWARDS & set(words_of(key))]
    if likely := names_for("reward", attributes) or likely:
        warnings.append(
            f"no node has a 'reward', so each is worth 1, though nodes have {quoted(likely[0])}: "
            f"give reward={likely[0]!r}, or reward=None to count nodes"
        )
    return None


def _limits(graph: Any) -> Iterator[Constraint]:
    """The constraints among the graph's own attributes."""
    seen = set()
    for key, value in graph.graph.items():
        if kind := _LIMITS.get("".join(words_of(key))):
            what, read = f"the graph attribute {quoted(key)}", partial(parsed, kind, value)
            yield Constraint(what) if kind in seen else Constraint.read(what, kind, read)
            seen.add(kind)
        elif headings.constrains(str(key)):
            yield Constraint(f"the graph attribute {quoted(key)}")


def _layout(attributes: Attributes, crs: str) -> Layout | None:
    """The nodes' positions, if all have one. OSMnx keeps degrees in x and y, and says so."""
    plane, globe = pair_among(attributes, "x", "y"), pair_among(attributes, "lat", "lon")
    if plane and "4326" in crs:
        globe = plane[::-1]
    choices = [
        (list(zip(*(attributes[key] for key in pair), strict=True)), rule)
        for pair, rule in ((globe, "haversine"), (plane, "euclidean"))
        if pair
    ]
    pairs = [(list(attributes[key]), "euclidean") for key in names_for("position", attributes)]
    for entries, rule in (*choices, *pairs):
        try:
            return layout_of(points_of(entries, rule), rule)
        except InputError:
            continue
    return None
