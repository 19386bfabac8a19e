"""Matrices in JSON: a bare list of rows, one in an object, and OSRM's table service."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from typing import Any

from certroute.errors import InputError
from certroute.formats.files.exact_json import Json
from certroute.formats.instances.tables import roads
from certroute.model.constraints import Constraint
from certroute.model.contents import DIAGONAL_WARNING, Contents
from certroute.model.decimals import BadEntryError, quoted, scaled
from certroute.model.distances import Matrix, Point, check_position, check_size, layout_of
from certroute.model.ids import distinct, id_of

MATRICES = (
    *("durations", "distances", "matrix", "times", "costs"),
    *("duration_matrix", "distance_matrix", "time_matrix", "cost_matrix"),
)
_IDS = ("ids", "labels", "names")
_REWARDS = ("rewards", "prizes", "scores")
_ABOUT = ("code", "sources", "destinations", "fallback_speed_cells", "data_version", "metadata")
_OSRM_UNITS = {"durations": "s", "distances": "m"}
_ENTRIES = {int, str, type(None)}


def rows_of(matrix: Json) -> tuple[list[list[Any]], int]:
    """The rows of a square matrix over one denominator, with None for no road."""
    entries = matrix.entries()
    with matrix.blamed():
        check_size(len(entries), matrix=True)
        return roads.merged([_row(row, len(entries)) for row in entries])


def _row(row: Json, n: int) -> tuple[roads.Distances, int]:
    if not isinstance(row.value, list):
        raise row.unlike("a row of a matrix")
    if len(row.value) != n:
        sizes = f"it has {n} rows, and this row {len(row.value)} entries"
        raise row.error(f"the matrix is not square: {sizes}")
    if not (kinds := set(map(type, row.value))) <= _ENTRIES:
        raise next(x for x in row.entries() if type(x.value) not in _ENTRIES).unlike(
            "a number or null"
        )
    values = row.value if kinds == {int} else list(map(str, row.value))
    if type(None) not in kinds:
        with suppress(BadEntryError):
            numbers, unit = scaled(values)
            return list(numbers), unit
    absent = {value for value in set(values) if roads.is_absent(str(value))}
    try:
        numbers, unit = scaled(["0" if value in absent else str(value) for value in values])
    except BadEntryError as error:
        raise row.entries()[error.index].error(f"the distance {error}") from None
    return [None if value in absent else d for value, d in zip(values, numbers, strict=True)], unit


def position(pair: Json) -> Point:
    """Latitude and longitude, from a list that has the longitude first."""
    values = pair.entries()
    if len(values) < 2:
        raise pair.unlike("[longitude, latitude]")
    point = values[1].number(signed=True), values[0].number(signed=True)
    with pair.blamed():
        check_position(point)
    return point


def parse_rows(matrix: Json, name: str, columns: list[int] | None = None) -> Contents:
    """Read a list of rows. ``columns`` says where each node's column is, if not in its place."""
    rows, unit = rows_of(matrix)
    rows = [[row[v] for v in columns] for row in rows] if columns else rows
    diagonal = [row[v] for v, row in enumerate(rows) if row[v]]
    if not matrix.path and 2 * len(diagonal) > len(rows) and len(set(diagonal)) > 1:
        raise InputError("the diagonal is not 0, so these lists may be points or routes: no matrix")
    distances = Matrix(rows, unit)
    warnings = matrix_warnings(distances)
    ids = tuple(range(1, len(rows) + 1))
    return Contents(
        name=name, ids=ids, numbered=True, distances=distances, warnings=tuple(warnings)
    )


def matrix_warnings(distances: Matrix) -> list[str]:
    """What a matrix holds that is not read as a distance, and what may be none but is."""
    rows, warnings = distances.rows(), [DIAGONAL_WARNING] * distances.had_diagonal
    if missing := sum(row.count(None) for row in rows):
        warnings.append(f"entries that hold no distance are taken as no road: {missing:,}")
    longest = max(max(filter(None, row), default=0) for row in rows)
    return warnings + roads.stand_in_warning(longest, distances.scale)


def parse_object(document: Json, name: str, weight: str | None) -> Contents:
    """Read the matrix that ``weight`` names, or else the first of ``MATRICES`` that is there."""
    members = document.members()
    is_osrm = isinstance(members.get("code"), str)
    held = [key for key in MATRICES if members.get(key) is not None]
    if is_osrm and members["code"].strip().lower() != "ok":
        why = f": {quoted(members['message'])}" if isinstance(members.get("message"), str) else ""
        raise InputError(f"OSRM answered {quoted(members['code'])}, and gave no table{why}")
    if not held:
        raise InputError("this answer of OSRM has no durations: ask its table service")
    key = _chosen(held, weight)
    points, columns = _places(document, key)
    contents = parse_rows(document.get(key), name, columns)
    warnings = list(contents.warnings)
    if held[1:] and weight is None:
        warnings.append(f"the file's {key} are used; for its {held[1]}, give --weight {held[1]}")
    if guessed := len(document.get("fallback_speed_cells").entries()):
        warnings.append(f"entries that OSRM estimated, since it found no road: {guessed:,}")
    n, used = len(contents.ids), [*held, *_ABOUT, "name", "description"]
    if listed := next((document.get(k) for k in _IDS if k in members), None):
        with listed.blamed():
            ids = distinct([_id(entry) for entry in _one_each(listed, n)])
        contents, used = replace(contents, ids=ids, numbered=False), [*used, str(listed.path[-1])]
    if listed := next((document.get(k) for k in _REWARDS if k in members), None):
        rewards = tuple(entry.number() for entry in _one_each(listed, n))
        contents, used = replace(contents, rewards=rewards), [*used, str(listed.path[-1])]
    return replace(
        contents,
        unit=_OSRM_UNITS.get(key) if is_osrm else None,
        layout=layout_of(points, "haversine") if points else None,
        constraints=unknown([key for key in members if key not in used], "the file"),
        warnings=tuple(warnings),
    )


def unknown(keys: list[str], owner: str) -> tuple[Constraint, ...]:
    """Members that may be constraints, for all we know."""
    names = ", ".join(map(quoted, keys[:8])) + ", ..." * (len(keys) > 8)
    return (Constraint(f"{names} in {owner}"),) if keys else ()


def _chosen(held: list[str], weight: str | None) -> str:
    def stem(key: str) -> str:
        return key.lower().removesuffix("_matrix").removesuffix("s").replace("time", "duration")

    for key in (weight, *held):
        if key in held and (weight is None or stem(key) == stem(weight)):
            return str(key)
    raise InputError(f"--weight: the file has {' and '.join(held)}, and no {quoted(weight)}")


def _one_each(listed: Json, n: int) -> list[Json]:
    if len(entries := listed.entries()) != n:
        raise listed.error(f"there are {len(entries)} entries for {n} rows")
    return entries


def _id(entry: Json) -> int | str:
    if type(entry.value) not in (int, str) or entry.value == "":
        raise entry.unlike("an id")
    return id_of(entry.value)


def _places(document: Json, key: str) -> tuple[list[Point], list[int] | None]:
    """The position of each row, and the column at the same position if that is another one."""
    sources, destinations = (
        [position(place.get("location")) for place in document.get(side).entries()]
        for side in ("sources", "destinations")
    )
    if sources and destinations and sorted(sources) != sorted(destinations):
        raise document.get("destinations").error(
            "these are not the places of the sources: ask for the table of all pairs, without "
            "the parameters sources and destinations"
        )
    if sources or destinations:
        _one_each(document.get("sources" if sources else "destinations"), _size(document, key))
    if not sources or not destinations or sources == destinations:
        return sources or destinations, None
    columns = defaultdict(list)
    for v, point in enumerate(destinations):
        columns[point].append(v)
    return sources, [columns[point].pop() for point in sources]


def _size(document: Json, key: str) -> int:
    return len(document.get(key).entries())
