"""From the arrays and lists of a Python caller to exact, validated data."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from math import inf
from typing import Any, NamedTuple

from certroute.checker.core.task import MAX_NODES
from certroute.errors import InputError
from certroute.model.constraints import Constraint, Kind, Windows
from certroute.model.contents import DIAGONAL_WARNING, Contents
from certroute.model.decimals import BadEntryError, exact, merged, quoted, scaled
from certroute.model.distances import (
    Distances,
    Matrix,
    Point,
    check_position,
    check_size,
    layout_of,
    measured,
    rule_named,
)
from certroute.model.ids import Id, distinct, id_of, text_of
from certroute.model.units import Quantity, moment, quantity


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


class Stops(NamedTuple):
    """What a caller gives for the nodes besides their distances; any of it may be None."""

    ids: Any
    rewards: Any
    loads: Any
    stays: Any
    opens: Any
    closes: Any


def from_points(points: Any, distance: str, stops: Stops, name: str) -> Contents:
    rule = rule_named(distance)
    exactly = points_of(points, rule)
    contents = contents_of(measured(exactly, rule), stops, name)
    unit = "m" if rule == "haversine" else None
    return replace(contents, layout=layout_of(exactly, rule), unit=unit)


def from_matrix(matrix: Any, stops: Stops, name: str) -> Contents:
    distances = matrix_of(matrix)
    warnings = (DIAGONAL_WARNING,) if distances.had_diagonal else ()
    return replace(contents_of(distances, stops, name), warnings=warnings)


def contents_of(distances: Distances, stops: Stops, name: str) -> Contents:
    """Distances, with what a caller gives for their nodes."""
    ids = ids_of(stops.ids, distances.n)
    rewards = _by_node(stops.rewards, ids, "reward", exact, 0)
    loads = _by_node(stops.loads, ids, "load", exact, 0)
    stays = _by_node(stops.stays, ids, "stay", quantity, 0)
    opens = _by_node(stops.opens, ids, "opening time", _time, None)
    closes = _by_node(stops.closes, ids, "closing time", _time, None)
    never = (None,) * len(ids)
    windows = Windows(opens or never, closes or never) if opens or closes else None
    given: dict[Kind, Any] = {"loads": loads, "stays": stays, "windows": windows}
    return Contents(
        name=text_of(name, "the name"),
        ids=ids,
        distances=distances,
        rewards=rewards,
        constraints=tuple(Constraint(f"the {k}", k, v, True) for k, v in given.items() if v),
    )


def _time(value: Any, what: str) -> Quantity | None:
    return None if value is None else moment(value, what)


def ids_of(values: Any, n: int) -> tuple[Id, ...]:
    """Distinct ids for ``n`` nodes; numbers from 1 where none are given."""
    if values is None:
        return tuple(range(1, n + 1))
    return distinct([id_of(value) for value in listed(values, "ids", n)])


def _by_node(
    values: Any, ids: Sequence[Id], what: str, read: Callable[[Any, str], Any], missing: Any
) -> tuple[Any, ...] | None:
    """Values in the nodes' order, or by id in a mapping."""
    if values is None:
        return None
    if isinstance(values, Mapping):
        by_id = {str(id_of(key)): value for key, value in values.items()}
        values = [by_id.pop(str(node), missing) for node in ids]
        if by_id:
            raise InputError(f"{what}s: there is no node {quoted(next(iter(by_id)))}")
    pairs = zip(ids, listed(values, f"{what}s", len(ids)), strict=True)
    return tuple(read(value, f"node {quoted(node)}: the {what}") for node, value in pairs)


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
