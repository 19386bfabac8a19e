"""Columns of times: how long a visit takes, and when a stop opens and closes."""

import datetime
import re
from fractions import Fraction
from functools import lru_cache

from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tables import notation
from certroute.formats.instances.tables.grid import Cell, Faulty, Timed
from certroute.formats.instances.tables.table import Table
from certroute.model import headings
from certroute.model.constraints import Windows
from certroute.model.decimals import quoted
from certroute.model.units import Quantity, known_unit, moment

_NO_TIME = {"", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "na", "n/a", "nan", "none", "null"}
_NO_LIMIT = {"any", "anytime", "any time", "always", "all day", "24/7", "inf", "infinity"}
_OTHER_UNITS = {"ms", "millis", "milliseconds", "d", "day", "days", "weeks"}
_WITH_UNIT = re.compile(r"(.{0,200}\d)\s*([A-Za-z]+\.?)")
_CLOCK = re.compile(r"\d{1,3}:\d\d.{0,20}|\d\d?\s*[ap]\.?\s?m\.?", re.I)
_LOCAL_CLOCK = re.compile(
    r"(\d\d?)(?:h|[:.](?=\d\d\s*(?:uhr|[ap]\.?m)))(\d\d)\s*(?:uhr)?(.*)", re.I
)
_DATED = re.compile(r"(\d{4}-\d\d-\d\d)[T ](\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?")
_UNTIL = re.compile(r"\s*(?:[-\N{EN DASH}\N{EM DASH}]|\bto\b|\bbis\b)\s*")


def is_clock(cell: str) -> bool:
    """Whether a cell begins with a time of day."""
    return _CLOCK.fullmatch(_written(cell)) is not None


def stays(table: Table, c: int) -> tuple[Quantity, ...]:
    """A column of durations. ``0:10`` is ten minutes, unless the heading says ``mm:ss``."""
    heading, cells = table.heading(c), table.column(c)
    said = headings.words(heading)
    short = said[-2:] == ["mm", "ss"] and not {"h", "hh"} & set(said)
    mark, unit, values = _mark(table, cells), _unit(table, c), []
    for number, cell in cells:
        with at(table.grid.place(number)):
            if cell.lower() in _NO_TIME:
                values.append(Quantity(Fraction(0)))
            elif not re.fullmatch(r"\d+(:\d\d){1,2}(\.\d+)?", text := _written(cell)):
                values.append(_amount(cell, mark, unit, "the stay"))
            elif text.count(":") == 1 and unit in ("min", "s"):
                raise InputError(f"the stay {quoted(cell)} may be h:mm or mm:ss: write h:mm:ss")
            else:
                seconds = moment(text, "the stay").amount
                values.append(
                    Quantity(seconds / (60 if short and text.count(":") == 1 else 1), "s")
                )
    return tuple(values)


def windows(table: Table, opens: int | None, closes: int | None) -> Windows:
    """The windows in two columns, of which one may be absent; or in one, as ``9:00-17:00``."""
    blank = [(number, "") for number, _ in table.rows]
    sides = [blank if c is None else table.column(c) for c in (opens, closes)]
    if opens == closes:
        sides = _ranges(table, sides[0])
    cells = _undated(table, sides[0] + sides[1])
    units = [None if c is None else _unit(table, c) for c in (opens, closes) for _ in blank]
    mark, times = _mark(table, cells), []
    read = lru_cache(maxsize=None, typed=True)(_time)  # Many stops share their hours.
    for v, ((number, cell), unit) in enumerate(zip(cells, units, strict=True)):
        with at(table.grid.place(number)):
            what = "the opening time" if v < len(blank) else "the closing time"
            times.append(read(cell, mark, unit, what))
    # Beside a time of day or a unit, a bare 9 was hardly meant in the distances' unit.
    bare = [cell for cell, t in zip(cells, times, strict=True) if t and t.amount and not t.unit]
    if bare and any(time.unit for time in times if time):
        cause = f"{quoted(bare[0][1])} has no unit, but other times do: write it as they are"
        raise LineError(table.grid.place(bare[0][0]), cause)
    return Windows(tuple(times[: len(blank)]), tuple(times[len(blank) :]))


def _written(cell: str) -> str:
    return cell.written if isinstance(cell, Timed) else cell


def _unit(table: Table, c: int) -> str | None:
    heading = table.heading(c)
    said = headings.words(heading)
    if said[1:] and said[-1] in _OTHER_UNITS:
        raise LineError(table.place, f"{quoted(heading)} is in a unit other than s, min or h")
    if said[-1:] == ["min"] and [*said[:-1], "max"] in map(headings.words, table.header):
        return None
    return headings.unit_in(heading)


def _split(cell: str) -> tuple[str, str | None]:
    """A cell's number, and its own unit if it has one."""
    match = None if isinstance(cell, Faulty) else _WITH_UNIT.fullmatch(cell)
    return (match[1], unit) if match and (unit := known_unit(match[2])) else (cell, None)


def _mark(table: Table, cells: list[Cell]) -> str:
    return table.mark_with([(number, _split(cell)[0]) for number, cell in cells])


def _amount(cell: str, mark: str, unit: str | None, what: str) -> Quantity:
    digits, own = _split(cell)
    if own == "m" and unit != "m":
        raise InputError(
            f"{what} {quoted(cell)} may be in minutes or metres: write min for minutes"
        )
    return Quantity(notation.number(digits, mark, what), own or unit)


def _time(cell: str, mark: str, unit: str | None, what: str) -> Quantity | None:
    if cell.lower() in _NO_TIME or cell.lower() in _NO_LIMIT:
        return None
    if local := _LOCAL_CLOCK.fullmatch(cell):
        cell = f"{local[1]}:{local[2]}{local[3]}"
    if not isinstance(cell, Faulty) and (":" in cell or is_clock(cell)):
        return moment(cell, what)
    if re.fullmatch(r"0\d[0-5]\d", cell):
        raise InputError(f"{what} {quoted(cell)} may be a time of day: write it with a colon")
    return _amount(cell, mark, unit, what)


def _ranges(table: Table, cells: list[Cell]) -> list[list[Cell]]:
    sides: list[list[Cell]] = [[], []]
    for number, cell in cells:
        unlimited = cell.lower() in _NO_TIME or cell.lower() in _NO_LIMIT
        parts = ["", ""] if unlimited else _UNTIL.split(_written(cell)[:200])
        # In 1-5 PM, the first time leans on the second.
        halves = {bool(re.search(r"[ap]\.?m\.?$", part, re.I)) for part in parts if part}
        if len(parts) != 2 or len(halves) > 1:
            cause = f"the window {quoted(_written(cell))} is not one range such as 9:00-17:00"
            raise LineError(table.grid.place(number), cause)
        for side, part in zip(sides, parts, strict=True):
            side.append((number, part))
    return sides


def _undated(table: Table, cells: list[Cell]) -> list[Cell]:
    """Dated times as hours since the earliest date began."""
    cells = [(number, _written(cell)) for number, cell in cells]
    dated = {v: match for v, (_, cell) in enumerate(cells) if (match := _DATED.fullmatch(cell))}
    days, zone = {}, next((match[3] for match in dated.values()), None)
    for v, match in dated.items():
        with at(table.grid.place(cells[v][0])):
            if match[3] != zone:
                raise InputError(f"{quoted(match[0])} is in another time zone than other times")
            try:
                days[v] = datetime.date.fromisoformat(match[1]).toordinal()
            except ValueError:
                raise InputError(f"{quoted(match[1])} is no date") from None
    first = min(days.values(), default=0)
    for v, match in dated.items():
        hours, _, rest = match[2].partition(":")
        cells[v] = cells[v][0], f"{int(hours) + 24 * (days[v] - first)}:{rest}"
    return cells
