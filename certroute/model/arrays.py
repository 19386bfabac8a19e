"""From the arrays, frames and lists of a Python caller to exact, validated data."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from certroute.errors import InputError
from certroute.model import frames
from certroute.model.attributes import each, names_for, stated_by, windows_of
from certroute.model.constraints import Constraint, Kind
from certroute.model.containers import is_missing, listed
from certroute.model.contents import DIAGONAL_WARNING, Contents
from certroute.model.decimals import BadEntryError, Scaled, exact, merged, quoted, scaled
from certroute.model.distances import (
    UNIT_OF,
    Distances,
    Matrix,
    axes_of,
    check_position,
    check_size,
    layout_of,
    measured,
    rule_named,
)
from certroute.model.ids import text_of
from certroute.model.labels import Nodes, Rows
from certroute.model.units import quantity


class Stops(NamedTuple):
    """What a caller gives for the nodes besides their distances; any of it may be None."""

    ids: Any
    rewards: Any
    loads: Any
    stays: Any
    opens: Any
    closes: Any
    options: Mapping[str, Any] = {}

    def named(self) -> Iterator[Any]:
        """The labels by which the call refers to nodes."""
        for values in (self.rewards, self.loads, self.stays, self.opens, self.closes):
            yield from values if isinstance(values, Mapping) else ()
        for option in ("start", "end", "require"):
            value = self.options.get(option)
            if value is not None:
                yield from value if isinstance(value, list | tuple | set) else [value]


def from_points(points: Any, distance: str, stops: Stops, name: str) -> Contents:
    rule = rule_named(distance)
    table = frames.point_table(points, rule)
    exactly = points_of(table.entries, rule)
    ids, rows = stops.ids, table.rows
    if (column := frames.id_column(table.others)) is not None and not (rows and rows.role == "ids"):
        if ids is None:
            ids = table.others[column]
        elif not (rows and rows.labels):
            rows = Rows(table.others[column], "ids")
    nodes = Nodes(len(exactly), ids, rows, stops.named())
    exactly = [exactly[v] for v in nodes.order]
    others = {key: [values[v] for v in nodes.order] for key, values in table.others.items()}
    if stops.rewards is None and (found := names_for("reward", others)):
        stops = stops._replace(rewards=others.pop(found[0]))
    stated = tuple(stated_by(others, nodes.ids, "column"))
    distances = measured(exactly, rule)
    contents = contents_of(distances, nodes, stops, name, stated)
    warnings = [*table.warnings, *contents.warnings, *distances.warnings]
    used = " ".join(constraint.what for constraint in stated)
    taken = [column, *(getattr(values, "name", None) for values in stops)]
    if unused := [quoted(key) for key in others if key not in taken and quoted(key) not in used]:
        warnings.append(f"these columns of the points are not read: {', '.join(unused[:10])}")
    layout = layout_of(exactly, rule)
    return replace(contents, layout=layout, unit=UNIT_OF.get(rule), warnings=tuple(warnings))


def from_matrix(matrix: Any, stops: Stops, name: str) -> Contents:
    table = frames.matrix_table(matrix)
    rows, unit = _exact_rows(table.entries)
    nodes = Nodes(len(rows), stops.ids, table.rows, stops.named())
    if nodes.order != sorted(nodes.order):
        rows = [[rows[u][v] for v in nodes.order] for u in nodes.order]
    distances = Matrix(rows, unit)
    contents = contents_of(distances, nodes, stops, name)
    warnings = [*table.warnings, *contents.warnings, *[DIAGONAL_WARNING] * distances.had_diagonal]
    if gaps := sum(row.count(None) for row in rows):
        count = "1 entry of the matrix is" if gaps == 1 else f"{gaps:,} entries of the matrix are"
        warnings.append(f"{count} missing or infinite, and taken as no road")
    return replace(contents, warnings=tuple(warnings))


def contents_of(
    distances: Distances, nodes: Nodes, stops: Stops, name: str, stated: tuple[Constraint, ...] = ()
) -> Contents:
    """Distances, with what a caller gives for their nodes. That replaces what is ``stated``."""

    def by_node(values: Any, what: str, read: Callable[[Any, str], Any], missing: Any) -> Any:
        if values is None:
            return None
        return each(nodes.values(values, f"{what}s", missing), nodes.ids, what, read)

    rewards = by_node(stops.rewards, "reward", exact, 0)
    loads = by_node(stops.loads, "load", exact, 0)
    stays = by_node(stops.stays, "stay", quantity, 0)
    windows = None
    if stops.opens is not None or stops.closes is not None:
        times = {"opening time": stops.opens, "closing time": stops.closes}
        sides = [
            [None] * nodes.n if values is None else nodes.values(values, f"{what}s", None)
            for what, values in times.items()
        ]
        windows = windows_of(sides, nodes.ids, list(times))
    given: dict[Kind, Any] = {"loads": loads, "stays": stays, "windows": windows}
    binding = [Constraint(f"the {k}", k, v, True) for k, v in given.items() if v]
    replaced = {constraint.kind for constraint in binding}
    return Contents(
        name=text_of(name, "the name"),
        ids=nodes.ids,
        distances=distances,
        rewards=rewards,
        constraints=(*binding, *(c for c in stated if c.kind not in replaced)),
        warnings=tuple(nodes.warnings),
    )


def points_of(entries: list[Any], rule: str) -> list[list[Fraction]]:
    """Exact coordinates."""
    check_size(len(entries), matrix=False)
    points = []
    for index, entry in enumerate(entries):
        try:
            values = listed(entry, "a point", axes_of(rule))
            point = [exact(value, "the coordinate", signed=True) for value in values]
            if rule == "haversine":
                check_position(point)
        except InputError as error:
            raise InputError(f"points[{index}]: {error}") from None
        points.append(point)
    return points


def matrix_of(values: Any) -> Matrix:
    """A square matrix of distances without labels."""
    return Matrix(*_exact_rows(listed(values, "the matrix")))


def _exact_rows(entries: list[Any]) -> tuple[list[list[Any]], int]:
    """A square matrix in integers over one denominator, with None for no road."""
    check_size(len(entries), matrix=True)
    runs: list[Scaled] = []
    gaps: list[list[int]] = []
    for u, entry in enumerate(entries):
        row = listed(entry, f"the matrix is not square: matrix[{u}]", len(entries))
        try:
            run, absent = _exact_row(row)
        except BadEntryError as error:
            raise InputError(f"matrix[{u}][{error.index}]: the distance {error}") from None
        runs.append(run)
        gaps.append(absent)
    rows, unit = merged(runs)
    for u, absent in enumerate(gaps):
        for v in absent:
            rows[u][v] = None
    return rows, unit


def _exact_row(row: list[Any]) -> tuple[Scaled, list[int]]:
    try:
        return scaled(row), []
    except BadEntryError:
        absent = [v for v, value in enumerate(row) if is_missing(value)]
    zero = 0.0 if any(isinstance(value, float) for value in row) else 0  # keeps the quick way open
    for v in absent:
        row[v] = zero
    return scaled(row), absent
