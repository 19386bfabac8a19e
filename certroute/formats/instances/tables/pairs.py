"""A table with one row for each pair of stops."""

import unicodedata

from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tables import constraints, notation, roads
from certroute.formats.instances.tables.columns import called, listing
from certroute.formats.instances.tables.grid import Cell, Faulty, Row, unfloated
from certroute.formats.instances.tables.table import Table
from certroute.model import headings
from certroute.model.contents import DIAGONAL_WARNING, Contents
from certroute.model.decimals import BadEntryError, quoted
from certroute.model.distances import Matrix, check_size
from certroute.model.ids import Id

Trips = dict[tuple[int, int], int | None]
_ROAD_KEYS = {"key", "id", "gid", "edgeid", "osmid"}


def looks_like_pairs(rows: list[Row]) -> bool:
    """Whether, whatever their headings, rows are two names from one stock and then a number."""
    if len(rows) < 2 or any(len(row) != 3 for _, row in rows):
        return False
    tails, heads, lengths = (set(cells) for cells in zip(*(row for _, row in rows), strict=True))
    named = not any(map(notation.is_numeric, tails | heads))
    return named and bool(tails & heads) and all(map(roads.is_entry, lengths))


def parse(table: Table, ends: tuple[int, int], name: str, weight: str | None) -> Contents:
    """Read the trips from the column ``ends[0]`` to the column ``ends[1]``."""
    keys = [*map(headings.key, table.header)]
    with at(table.place):
        if not table.rows:
            raise InputError("there are no pairs below the header")
        c = _distance_column(table, ends, weight)
    table.check_shape({*ends, c})
    ids, arcs = _stops(table, ends)
    back = next((b for b, key in enumerate(keys) if key == "reverse" + keys[c]), None)
    oneway = next((b for b, key in enumerate(keys) if key in ("oneway", "isoneway")), None)
    (there, *others), unit = _lengths(table, [c] if back is None else [c, back])
    numbers = [number for number, _ in table.rows]
    listed = list(zip(numbers, arcs, there, strict=True))
    if others:
        listed += [(n, (v, u), d) for n, (u, v), d in zip(numbers, arcs, others[0], strict=True)]
    warnings = [DIAGONAL_WARNING] if any(d for _, (u, v), d in listed if u == v) else []
    trips = _trips(table, listed, ids, parallel=bool(others) or bool(_ROAD_KEYS & set(keys)))
    if oneway is not None and back is None:
        returns = [row for row, one in zip(listed, table.flags(oneway), strict=True) if not one]
        returns = [(number, (v, u), d) for number, (u, v), d in returns]
        trips = _trips(table, returns, ids, parallel=True) | trips
    elif back is None:
        trips = _both_ways(trips, len(ids), keys[ends[0]], warnings)
    matrix: list[roads.Distances] = [[None] * len(ids) for _ in ids]
    for (u, v), d in trips.items():
        matrix[u][v] = d
    used = {*ends, c, back, oneway}
    warnings += _absence_warning(trips, len(ids)) + _alike_warning(ids) + table.unused(used)
    warnings += roads.stand_in_warning(max(filter(None, trips.values()), default=0), unit)
    rivals = {b for b, heading in enumerate(table.header) if _is_distance_heading(heading)}
    return Contents(
        name=name,
        ids=ids,
        distances=Matrix(matrix, unit),
        unit=headings.unit_in(table.heading(c)),
        constraints=tuple(constraints.unmodelled(table, used | rivals)),
        warnings=tuple(warnings),
    )


def _is_distance_heading(heading: str) -> bool:
    return headings.stem(heading) in headings.DISTANCES or headings.unit_in(heading) is not None


def _distance_column(table: Table, ends: tuple[int, int], weight: str | None) -> int:
    header = ["" if c in ends else cell for c, cell in enumerate(table.header)]
    if weight is not None:
        found = called(header, weight)
        if not found:
            names = listing([*filter(None, header)])
            raise InputError(f"--weight: there is no column {quoted(weight)} among {names}")
    else:
        others = [c for c in table.filled() if c < len(header) and header[c]]
        others = [c for c in others if not headings.key(header[c]).startswith("reverse")]
        found = [c for c in others if _is_distance_heading(header[c])] or [
            c
            for c in others
            if headings.key(header[c]) not in {*_ROAD_KEYS, "oneway"}
            and not headings.constrains(header[c])
            and any(map(notation.is_numeric, table.texts(c)))
        ]
    if len(found) > 1:
        raise InputError(f"{table.called(found)} could each be the distance: choose with --weight")
    if not found:
        raise InputError("this table of pairs has no column of distances (see --weight)")
    return found[0]


def _stops(table: Table, ends: tuple[int, int]) -> tuple[tuple[Id, ...], list[tuple[int, int]]]:
    """The ids, origins first and as they first appear; and each row's two nodes."""
    tails, heads = (unfloated(table.column(c)) for c in ends)
    first: dict[str, int] = {}
    for number, cell in (*tails, *heads):
        if not cell or isinstance(cell, Faulty):
            raise LineError(table.grid.place(number), f"the id {cell or 'is empty'}")
        first.setdefault(cell, number)
    # Spellings that nobody could tell apart by eye are one stop.
    looks: dict[str, int] = {}
    node: dict[str, int] = {}
    names: list[Cell] = []
    for cell, number in first.items():
        look = unicodedata.normalize("NFC", " ".join(cell.split()))
        node[cell] = looks.setdefault(look, len(looks))
        if len(looks) > len(names):
            names.append((number, cell))
    check_size(len(names), matrix=True)
    arcs = [(node[u], node[v]) for (_, u), (_, v) in zip(tails, heads, strict=True)]
    return table.grid.ids(names), arcs


def _lengths(table: Table, columns: list[int]) -> tuple[list[roads.Distances], int]:
    mark = table.mark_with([cell for c in columns for cell in table.column(c)])
    try:
        return roads.merged([roads.read(table.texts(c), mark) for c in columns])
    except BadEntryError as error:
        place = table.grid.place(table.rows[error.index][0])
        raise LineError(place, f"the distance {error}") from None


def _trips(
    table: Table,
    listed: list[tuple[int, tuple[int, int], int | None]],
    ids: tuple[Id, ...],
    *,
    parallel: bool,
) -> Trips:
    """One distance for each pair. Where rows are roads with ids of their own, the shortest."""
    trips: Trips = {}
    for number, arc, d in listed:
        if arc[0] == arc[1] or (known := trips.setdefault(arc, d)) == d:
            continue
        if not parallel:
            earlier = table.grid.place(next(n for n, other, _ in listed if other == arc))
            trip = f"from {quoted(ids[arc[0]])} to {quoted(ids[arc[1]])}"
            raise LineError(table.grid.place(number), f"the trip {trip} differs on {earlier}")
        trips[arc] = min(length for length in (known, d) if length is not None)
    return trips


def _both_ways(trips: Trips, n: int, first_heading: str, warnings: list[str]) -> Trips:
    """A list with no pair in both directions is of two-way roads, unless it works as written."""
    if not trips or any((v, u) in trips for u, v in trips):
        return trips
    undirected = any(first_heading in names for names, _ in headings.UNDIRECTED_ENDS)
    every_pair = n > 3 and 2 * len(trips) == n * (n - 1)
    if not undirected and not every_pair and _is_round_trip(trips, n):
        warnings.append(
            "each row is read as a one-way road, since they lead from any stop to any other; "
            "if they are two-way, add a column 'oneway' that says no"
        )
        return trips
    warnings.append(
        "no pair is listed in both directions, so each distance is taken to hold both ways; "
        "if the roads are one-way, add a column 'oneway' that says yes"
    )
    return trips | {(v, u): d for (u, v), d in trips.items()}


def _is_round_trip(trips: Trips, n: int) -> bool:
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph([arc for arc, d in trips.items() if d is not None])
    return len(graph) == n and bool(nx.is_strongly_connected(graph))


def _absence_warning(trips: Trips, n: int) -> list[str]:
    given = {arc for arc, d in trips.items() if d is not None}
    if not (absent := n * (n - 1) - len(given)):
        return []
    one_way = sum((v, u) not in given for u, v in given)
    return [
        f"no road for {absent:,} of the {n * (n - 1):,} trips, which have no distance in the table"
        + f"; one-way roads: {one_way:,}" * bool(one_way)
        + ". With --closure, a trip may pass other stops"
    ]


def _alike_warning(ids: tuple[Id, ...]) -> list[str]:
    seen: dict[str, Id] = {}
    for node in ids:
        plain = unicodedata.normalize("NFKC", str(node)).casefold().rstrip(".")
        if (other := seen.setdefault(plain, node)) != node:
            return [f"{quoted(other)} and {quoted(node)} count as two stops"]
    return []
