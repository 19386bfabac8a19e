"""A table with a header, and then one stop a row."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tables import constraints, notation, positions
from certroute.formats.instances.tables.columns import GLOBE, Columns, listing
from certroute.formats.instances.tables.grid import Cell, Faulty
from certroute.formats.instances.tables.positions import Positions
from certroute.formats.instances.tables.table import Table
from certroute.model import headings
from certroute.model.constraints import Constraint
from certroute.model.contents import WORTH_ONE, Contents
from certroute.model.decimals import quoted
from certroute.model.distances import GLOBE_RULES, Layout, check_size, layout_of, measured
from certroute.model.ids import Id

_TOTALS = re.compile(r"((grand |sub)?totals?|totale|totaal|sum|summe|gesamt|average|mean):?", re.I)


def parse(table: Table, columns: Columns, name: str, distance: str | None) -> Contents:
    """Read stops whose coordinates give the distances."""
    warnings: list[str] = []
    table = _stops_only(table, columns, warnings)
    found = positions.find(table, columns, distance)
    if found is None:
        raise LineError(table.place, "the stops below this header have no coordinates")
    rule = distance or ("haversine" if found.pair == GLOBE else "euclidean")
    check_size(len(table.rows), matrix=rule in GLOBE_RULES)
    where = _roles(table, columns, set(found.columns))
    table.check_shape({*found.columns, *where.values()})
    table = _with_numbers(table, found, where.get("reward"))
    points = positions.points(table, found, rule)
    unit = positions.unit_of(table, found, rule, warnings)
    ids: tuple[Id, ...] = tuple(range(1, len(points) + 1))
    if "id" in where:
        ids = table.grid.ids(_told_apart(table, where["id"], warnings))
    contents = Contents(
        name=name,
        ids=ids,
        layout=layout_of(points, rule),
        distances=measured(points, rule),
        unit=unit,
        numbered="id" not in where,
    )
    contents = _completed(contents, table, columns, where, set(found.columns), warnings)
    warnings += [*contents.distances.warnings, *found.warnings]
    warnings += _title_warning(table, found.columns)
    if (found.pair == GLOBE) != (rule in GLOBE_RULES):
        flat = found.pair == GLOBE
        meaning = "degrees, as if flat" if flat else "x as longitude and y as latitude"
        warnings.append(f"the distance {rule} is measured with {meaning}")
    assumed_flat = distance is None and unit is None
    warnings += positions.doubts(table, points, rule, assumed_flat=assumed_flat)
    return replace(contents, warnings=tuple(warnings))


def parse_listed(
    table: Table, columns: Columns, name: str, distances_for: Callable[[tuple[Id, ...]], Contents]
) -> Contents:
    """Read stops whose distances come from elsewhere. Coordinates are only drawn."""
    warnings: list[str] = []
    table = _stops_only(table, columns, warnings)
    check_size(len(table.rows), matrix=True)
    with at(table.place):
        for role in columns.named:
            columns.find(table.header, role)
    layout, drawn = _drawing(table, columns, warnings)
    where = _roles(table, columns, drawn)
    table.check_shape(set(where.values()))
    ids: tuple[Id, ...] = tuple(range(1, len(table.rows) + 1))
    if "id" in where:
        ids = table.grid.ids(table.column(where["id"]))
    else:
        warnings.append("no column of ids, so the stops are numbered from 1 (see --id-column)")
    other = distances_for(ids)
    contents = replace(other, name=name, ids=ids, numbered="id" not in where)
    contents = replace(contents, layout=layout or other.layout)
    contents = _completed(contents, table, columns, where, drawn, warnings)
    return replace(contents, warnings=(*warnings, *other.warnings))


def _drawing(table: Table, columns: Columns, warnings: list[str]) -> tuple[Layout | None, set[int]]:
    """Where to draw the stops, if all of them say; and the columns that tell."""
    pairs = columns.pairs(table.header)
    used = {c for pair in pairs for role in pair for c in columns.candidates(table.header, role)}
    try:
        found = positions.find(table, columns, "haversine" if len(pairs) > 1 else None)
        if found is None:
            return None, used
        rule = "haversine" if found.pair == GLOBE else "euclidean"
        points = positions.points(_with_numbers(table, found, None), found, rule)
    except InputError as error:
        warnings.append(f"the coordinates are not drawn: {error}")
        return None, used
    warnings += positions.doubts(table, points, rule, assumed_flat=False)
    return layout_of(points, rule), {*used, *found.columns}


def _completed(
    contents: Contents,
    table: Table,
    columns: Columns,
    where: dict[str, int],
    coordinates: set[int],
    warnings: list[str],
) -> Contents:
    """Add the table's rewards and constraints, which take the place of any that were there."""
    taken = {*coordinates, *where.values()}
    # A first column that only serves as the id may state a constraint all the same.
    guessed = set() if columns.candidates(table.header, "id") else {where.get("id")}
    stating = {c for c in guessed if c is not None and headings.constrains(table.heading(c))}
    stated, used = constraints.read(table, columns, taken - stating, warnings)
    stated += constraints.in_titles(table)
    worth_one = "reward" not in where and contents.rewards is None
    tail = "; stops are numbered from 1 (see --id-column)" * ("id" not in where)
    tail += f"; {WORTH_ONE} (see --reward-column)" * worth_one
    unused = table.unused({*taken, *used, _gtfs_column(table)}, tail)
    loads = [own.what for own in stated if own.kind == "loads" and "load" not in columns.named]
    if worth_one and loads and not unused:
        unused = [f"{WORTH_ONE}, whatever {loads[0]} says (see --reward-column)"]
    warnings += unused
    kinds = {own.kind for own in stated} - {None}
    others = [
        Constraint(f"{other.what} beside the distances") if other.kind in kinds else other
        for other in contents.constraints
    ]
    rewards = table.rewards(where.get("reward"), warnings) or contents.rewards
    return replace(contents, rewards=rewards, constraints=(*stated, *others))


def _stops_only(table: Table, columns: Columns, warnings: list[str]) -> Table:
    """Refuse a row of totals, and leave out what a GTFS file lists beside its stops."""
    rows = table.rows
    if not rows:
        raise LineError(table.place, "there are no stops below the header")
    number, label = rows[-1][0], next(filter(None, rows[-1][1]))
    if len(rows) > 1 and _TOTALS.fullmatch(label):
        cause = f"{quoted(label)} looks like a row of totals: delete it, or rename the stop"
        raise LineError(table.grid.place(number), cause)
    if (c := _gtfs_column(table)) is not None:
        others = {number for number, kind in table.column(c) if kind[:1] not in ("", "0")}
        if 0 < len(others) < len(rows):
            rows = [row for row in rows if row[0] not in others]
            warnings.append(
                "rows whose location_type marks a station, an entrance or another place that is "
                f"no stop are left out: {table.grid.places(sorted(others))}"
            )
    if table.grid.separator == "," and not columns.pairs(table.header):
        rows = [(number, positions.rejoined(table.header, row)) for number, row in rows]
    return replace(table, rows=rows)


def _gtfs_column(table: Table) -> int | None:
    """The column ``location_type``, if the table is a GTFS file's."""
    keys = [*map(headings.key, table.header)]
    if "stopid" not in keys or "locationtype" not in keys:
        return None
    c = keys.index("locationtype")
    return c if all(re.fullmatch("([0-4]([.,]0)?)?", cell) for cell in table.texts(c)) else None


def _roles(table: Table, columns: Columns, coordinates: set[int]) -> dict[str, int]:
    """The columns of ids and of rewards, where there are any."""
    header = table.header
    free = ["" if c in coordinates else cell for c, cell in enumerate(header)]
    with at(table.place):
        found = {
            r: columns.find(header if r in columns.named else free, r) for r in ("id", "reward")
        }
    where = {role: column for role, column in found.items() if column is not None}
    first = next(c for c in range(len(header)) if header[c] or any(table.texts(c)))
    named = {c for role in columns.named for c in columns.candidates(header, role)}
    if "id" not in where and first not in {*where.values(), *coordinates, *named}:
        # Under any other heading, or none, a first column of distinct names is the id.
        labels = table.texts(first)
        names = not header[first] or not all(map(notation.is_numeric, labels))
        if names and all(labels) and len(set(labels)) == len(labels):
            where["id"] = first
    return where


def _with_numbers(table: Table, found: Positions, reward: int | None) -> Table:
    """The table with the cells that show its decimal mark."""
    rewards = [] if reward is None else [(number, [cell]) for number, cell in table.column(reward)]
    if found.pair == GLOBE:
        return replace(table, numbers=rewards, degrees=found.cells)
    return replace(table, numbers=sorted([*rewards, *found.cells], key=lambda row: row[0]))


def _told_apart(table: Table, c: int, warnings: list[str]) -> list[Cell]:
    """Number the stops that share a name. All of them, so that the bare name means neither."""
    cells, key = table.column(c), headings.key(table.heading(c))
    counts = Counter(cell for _, cell in cells if cell and not isinstance(cell, Faulty))
    repeated = [cell for cell, count in counts.items() if count > 1]
    is_key = any(key in group for group in (*headings.KEYS, headings.COUNTERS))
    if not repeated or is_key or all(map(notation.is_numeric, counts)):
        return cells
    last: Counter[str] = Counter()
    renamed = {}
    for number, cell in cells:
        if counts[cell] > 1:
            last[cell] += 1
            while f"{cell} ({last[cell]})" in counts:
                last[cell] += 1
            renamed[number] = f"{cell} ({last[cell]})"
    first = [number for number, cell in cells if cell == repeated[0]][:2]
    example = " and ".join(f"{quoted(renamed[n])} is on {table.grid.place(n)}" for n in first)
    warnings.append(f"stops that share a name ({listing(repeated)}) are numbered: {example}")
    return [(number, renamed.get(number, cell)) for number, cell in cells]


def _title_warning(table: Table, coordinates: tuple[int, int]) -> list[str]:
    """A sorted sheet can have its header among the stops."""
    for number, row in table.grid.rows:
        if number >= table.line:
            break
        if all(c < len(row) and positions.is_coordinate(row[c]) for c in coordinates):
            place = table.grid.place(number)
            return [f"{place} looks like a stop, but is above the header: ignored"]
    return []
