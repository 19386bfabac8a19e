"""From the arrays and lists of a Python caller to exact, validated data."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import islice
from math import inf
from typing import Any

from certroute.checker.core.task import MAX_NODES
from certroute.errors import InputError
from certroute.model.contents import Contents
from certroute.model.decimals import BadEntryError, exact, merged, quoted, scaled
from certroute.model.distances import Distances, Matrix, Point, check_position, check_size
from certroute.model.ids import Id, distinct, id_of, text_of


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


def contents_of(distances: Distances, rewards: Any, ids: Any, name: str) -> Contents:
    """Distances, with the rewards and ids that a caller gives for their nodes."""
    nodes = ids_of(ids, distances.n)
    values = rewards_of(rewards, nodes)
    return Contents(name=text_of(name, "the name"), ids=nodes, distances=distances, rewards=values)


def ids_of(values: Any, n: int) -> tuple[Id, ...]:
    """Distinct ids for ``n`` nodes; numbers from 1 where none are given."""
    if values is None:
        return tuple(range(1, n + 1))
    return distinct([id_of(value) for value in listed(values, "ids", n)])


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
