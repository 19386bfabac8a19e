"""From the arrays, lists and graphs of a Python caller to exact, validated data."""

import operator
import unicodedata
from collections.abc import Mapping, Sequence, Set
from fractions import Fraction
from itertools import islice
from math import inf
from typing import Any

from certroute.checker.task import MAX_NODES
from certroute.decimals import DIGITS, BadEntryError, exact, merged, quoted, scaled
from certroute.distances import Matrix, Point, check_position, check_size
from certroute.errors import InputError

Id = int | str
MAX_TEXT = 1_000


def listed(values: Any, what: str, length: int | None = None) -> list[Any]:
    """The entries of a list, an array or a data frame, in order; never many past the limit."""
    if hasattr(values, "to_numpy") and getattr(values, "ndim", 1) == 2:
        values = list(values.itertuples(index=False))
    elif type(values).__name__ == "matrix":  # Its rows would stay two-dimensional.
        values = values.A
    if getattr(getattr(values, "dtype", None), "kind", "") in ("i", "u") and values.ndim == 1:
        values = values[: MAX_NODES + 1].tolist()
    try:
        if isinstance(values, str | bytes | Mapping | set | frozenset):
            raise TypeError
        entries = list(islice(values, MAX_NODES + 1))
    except TypeError:
        raise InputError(f"{what}: expected a sequence, found {type(values).__name__}") from None
    if length is not None and len(entries) != length:
        raise InputError(f"{what}: expected {length} entries, found {len(entries)}")
    return entries


def text_of(value: object, what: str) -> str:
    """A name that every output can hold."""
    text = str(value)
    if len(text) > MAX_TEXT:
        raise InputError(f"{what} {quoted(text)} is longer than {MAX_TEXT:,} characters")
    return text.encode(errors="replace").decode()


def loosely(node: Id) -> str:
    """A form in which spellings of an id that differ in case or in Unicode form are equal."""
    return unicodedata.normalize("NFC", str(node).strip()).casefold()


def id_of(value: Any) -> Id:
    """An integer of any type as an ``int``, and anything else as its text."""
    try:
        number = operator.index(value)
    except TypeError:
        return text_of(value, "the id")
    if abs(number) >= 10**DIGITS:
        raise InputError(f"an id has more than {DIGITS} digits")
    return number


def ids_of(values: Any, n: int) -> tuple[Id, ...]:
    """Distinct ids for ``n`` nodes; numbers from 1 where none are given."""
    if values is None:
        return tuple(range(1, n + 1))
    ids = tuple(map(id_of, listed(values, "ids", n)))
    seen = set()
    for text in map(str, ids):
        if text in seen:
            raise InputError(f"two nodes have the id {quoted(text)}")
        seen.add(text)
    return ids


def rewards_of(values: Any, ids: Sequence[Id]) -> tuple[Fraction, ...] | None:
    """Rewards in the nodes' order, or by id in a mapping where a missing node has none."""
    if values is None:
        return None
    if isinstance(values, Mapping):
        by_id = {str(id_of(key)): value for key, value in values.items()}
        values = [by_id.pop(str(node), 0) for node in ids]
        if by_id:
            raise InputError(f"rewards: there is no node {quoted(next(iter(by_id)))}")
    pairs = zip(ids, listed(values, "rewards", len(ids)), strict=True)
    return tuple(exact(value, f"node {quoted(node)}: the reward") for node, value in pairs)


def points_of(values: Any, rule: str) -> list[Point]:
    """Pairs of exact coordinates."""
    entries = listed(values, "points")
    check_size(len(entries), matrix=False)
    points = []
    for index, entry in enumerate(entries):
        try:
            x, y = (exact(v, "the coordinate", signed=True) for v in listed(entry, "a point", 2))
            if rule == "haversine":
                check_position((x, y))
        except InputError as error:
            raise InputError(f"points[{index}]: {error}") from None
        points.append((x, y))
    return points


def matrix_of(values: Any) -> Matrix:
    """A square matrix of distances, whose diagonal may hold infinity."""
    entries = listed(values, "the matrix")
    check_size(len(entries), matrix=True)
    rows = []
    for u, entry in enumerate(entries):
        row = listed(entry, f"the matrix is not square: matrix[{u}]", len(entries))
        if isinstance(row[u], float) and row[u] == inf:
            row[u] = 0
        try:
            rows.append(scaled(row))
        except BadEntryError as error:
            raise InputError(f"matrix[{u}][{error.index}]: the distance {error}") from None
    return Matrix(*merged(rows))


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
