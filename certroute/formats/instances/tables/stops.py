"""A table with a header, and then one stop a row."""

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tables import notation
from certroute.formats.instances.tables.columns import GLOBE, PLANE, Columns, listing
from certroute.formats.instances.tables.grid import Grid, Row
from certroute.model.contents import Contents
from certroute.model.decimals import quoted
from certroute.model.distances import (
    GLOBE_RULES,
    Point,
    check_position,
    check_size,
    layout_of,
    measured,
)
from certroute.model.ids import Id

_TOTALS = re.compile(r"((grand |sub)?totals?|totale|totaal|sum|summe|gesamt|average|mean):?", re.I)
_WORDS = {"x": "x", "y": "y", "lat": "the latitude", "lon": "the longitude"}


def parse(
    grid: Grid, top: int, columns: Columns, name: str, distance: str | None, mark: str | None
) -> Contents:
    """Read the stops below the header, which is ``grid.rows[top]``."""
    (line, header), rows = grid.rows[top], grid.rows[top + 1 :]
    with at(grid.place(line)):
        pair = _pair(columns.pairs(header), distance)
        where = _roles(header, rows, columns, pair)
        if not rows:
            raise InputError("there are no stops below the header")
    rule = distance or ("haversine" if pair == GLOBE else "euclidean")
    check_size(len(rows), matrix=rule in GLOBE_RULES)
    _refuse_totals(grid, rows)
    rows = _even_rows(grid, header, rows, set(where.values()))

    def cells(*roles: str) -> list[Row]:
        return [(number, [row[where[r]] for r in roles if r in where]) for number, row in rows]

    degrees = cells(*pair) if pair == GLOBE else []
    mark = mark or notation.infer_mark(grid, cells("reward", *PLANE), degrees)
    points = _points(grid, cells(*pair), pair, rule, mark)
    ids: tuple[Id, ...] = tuple(range(1, len(rows) + 1))
    if "id" in where:
        ids = grid.ids([(number, cell) for number, (cell,) in cells("id")])
    warnings = _unused(header, rows, where) + _title_warning(grid, top, [where[r] for r in pair])
    rewards = read_rewards(grid, cells("reward"), mark, warnings) if "reward" in where else None
    if (pair == GLOBE) != (rule in GLOBE_RULES):
        meaning = "degrees, as if flat" if pair == GLOBE else "x as longitude and y as latitude"
        warnings.append(f"the distance {rule} is measured with {meaning}")
    return Contents(
        name=name,
        ids=ids,
        layout=layout_of(points, rule),
        warnings=tuple(warnings),
        distances=measured(points, rule),
        rewards=rewards,
    )


def parse_listed(
    grid: Grid,
    top: int,
    columns: Columns,
    name: str,
    mark: str | None,
    distances_for: Callable[[tuple[Id, ...]], Contents],
) -> Contents:
    """Read the stops below the header, and take their distances from elsewhere."""
    (line, header), rows = grid.rows[top], grid.rows[top + 1 :]
    with at(grid.place(line)):
        key, reward = columns.find(header, "id") or 0, columns.find(header, "reward")
    numbers = [number for number, _ in rows]
    other = distances_for(grid.ids(list(zip(numbers, _column(rows, key), strict=True))))
    warnings, rewards = list(other.warnings), other.rewards
    if reward is not None:
        cells = [(n, [cell]) for n, cell in zip(numbers, _column(rows, reward), strict=True)]
        rewards = read_rewards(grid, cells, mark or notation.infer_mark(grid, cells), warnings)
    return replace(other, name=name, rewards=rewards, warnings=tuple(warnings))


def _pair(pairs: list[tuple[str, str]], distance: str | None) -> tuple[str, str]:
    if len(pairs) == 1:
        return pairs[0]
    if distance is None:
        raise InputError(
            "there are both x and y, and latitude and longitude: "
            "choose with --distance euclidean, manhattan or haversine"
        )
    return GLOBE if distance in GLOBE_RULES else PLANE


def _roles(
    header: list[str], rows: list[Row], columns: Columns, pair: tuple[str, str]
) -> dict[str, int]:
    found = {role: columns.find(header, role) for role in (*pair, "id", "reward")}
    where = {role: column for role, column in found.items() if column is not None}
    if where[pair[0]] == where[pair[1]]:
        raise InputError(f"--{pair[0]}-column and --{pair[1]}-column name the same column")
    first = next(c for c in range(len(header)) if header[c] or any(_column(rows, c)))
    if "id" not in where and first not in where.values():
        # Under any other heading, or none, a first column of distinct names is the id.
        labels = _column(rows, first)
        names = not header[first] or not all(map(notation.is_numeric, labels))
        if names and all(labels) and len(set(labels)) == len(labels):
            where["id"] = first
    return where


def _column(rows: list[Row], column: int) -> list[str]:
    return [row[column] if column < len(row) else "" for _, row in rows]


def _refuse_totals(grid: Grid, rows: list[Row]) -> None:
    number, row = rows[-1]
    label = next(filter(None, row))
    if len(rows) > 1 and _TOTALS.fullmatch(label):
        cause = f"{quoted(label)} looks like a row of totals: delete it, or rename the stop"
        raise LineError(grid.place(number), cause)


def _even_rows(grid: Grid, header: list[str], rows: list[Row], used: set[int]) -> list[Row]:
    """Pad the rows. In text, refuse one whose cells may have slipped to other columns."""
    width = len(header)
    uniform = len({len(row) for _, row in rows}) == 1
    for number, row in rows if grid.separator else ():
        slipped = len(row) > width and row[width - 1] and not uniform and width - 1 not in used
        short = len(row) <= max(used) or (len(row) < width and grid.separator == " ")
        if short or slipped or any(row[width:]):
            cause = "a cell is missing" if short else "quote a cell that holds the separator"
            raise LineError(
                number, f"the header has {width} cells and this row {len(row)}: {cause}"
            )
    return [(number, row + [""] * (max(used) + 1 - len(row))) for number, row in rows]


def _points(
    grid: Grid, rows: list[Row], pair: tuple[str, str], rule: str, mark: str
) -> list[Point]:
    """Latitude first for a rule on the globe, and x first for one in the plane."""
    points = []
    for number, cells in rows:
        with at(grid.place(number)):
            a, b = (
                notation.number(cell, mark, _WORDS[role], signed=True)
                for cell, role in zip(cells, pair, strict=True)
            )
            if pair == GLOBE or rule == "haversine":
                check_position((a, b) if pair == GLOBE else (b, a))
        points.append((a, b) if (pair == GLOBE) == (rule in GLOBE_RULES) else (b, a))
    return points


def read_rewards(
    grid: Grid, rows: list[Row], mark: str, warnings: list[str]
) -> tuple[Fraction, ...]:
    """Read a column of rewards. An empty cell counts 0, with a warning."""
    rewards = []
    for number, (cell,) in rows:
        with at(grid.place(number)):
            rewards.append(notation.number(cell or "0", mark, "the reward"))
    if empty := [number for number, (cell,) in rows if not cell]:
        others = f" and {len(empty) - 1} more" if empty[1:] else ""
        warnings.append(f"an empty reward counts as 0: {grid.place(empty[0])}{others}")
    return tuple(rewards)


def _unused(header: list[str], rows: list[Row], where: dict[str, int]) -> list[str]:
    filled = {c for _, row in rows for c, cell in enumerate(row) if cell} - set(where.values())
    names = [(header[c] if c < len(header) else "") or f"column {c + 1}" for c in sorted(filled)]
    hints = {"id": "; stops are numbered from 1", "reward": "; each stop has a reward of 1"}
    tail = "".join(
        f"{hint} (see --{role}-column)" for role, hint in hints.items() if role not in where
    )
    return [f"columns not used: {listing(names)}{tail}"] if names else []


def _title_warning(grid: Grid, top: int, coordinates: list[int]) -> list[str]:
    """A sorted sheet can have its header among the stops."""
    for number, row in grid.rows[:top]:
        if all(c < len(row) and notation.is_numeric(row[c]) for c in coordinates):
            return [f"{grid.place(number)} looks like a stop, but is above the header: ignored"]
    return []
