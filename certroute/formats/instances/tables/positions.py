"""Where the stops of a table are: coordinates in two columns or in one, and doubts about them."""

import re
from fractions import Fraction
from typing import NamedTuple

from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tables import notation
from certroute.formats.instances.tables.columns import GLOBE, PLANE, Columns
from certroute.formats.instances.tables.grid import Faulty, Row, Stored
from certroute.formats.instances.tables.table import Table
from certroute.model import headings
from certroute.model.decimals import exact, quoted
from certroute.model.distances import GLOBE_RULES, UNIT_OF, Point, check_position
from certroute.model.units import UNITS

_WORDS = {"x": "x", "y": "y", "lat": "the latitude", "lon": "the longitude"}
_WKT = re.compile(r"(?:SRID=(\d+);\s*)?POINT\s*Z?M?\s*\(\s*(\S+)\s+([^\s)]+)[^()]*\)", re.I)
_PART = r"(\d{1,3}(?:[.,]\d{1,20})?)"
_ANGLE = re.compile(
    rf"([-+NSEW]?)\s*{_PART}\s*(?:[°º]\s*(?:{_PART}\s*['\u2032\u2019]\s*"
    rf"(?:{_PART}\s*(?:[\"\u2033\u201d]|'')\s*)?)?)?([NSEW]?)"
)
_SEPARATORS = (
    r"\s*[;|/]\s*",
    r"\s*,\s+",
    r"(?<=[NSEW]),?\s*(?=\d)",
    r"\s*,(?=\S*\.|-)",
    r"\s+",
    ",",
)


class Positions(NamedTuple):
    """For each row the two cells of ``pair``, in its order, and the columns that they are from."""

    pair: tuple[str, str]
    columns: tuple[int, int]
    cells: list[Row]
    warnings: tuple[str, ...] = ()


def find(table: Table, columns: Columns, distance: str | None) -> Positions | None:
    """The coordinates that the header names, or else those that share a column."""
    pairs = columns.pairs(table.header)
    if not pairs:
        c = shared_column(table.header, table.rows)
        return None if c is None else _shared(table, c, None, distance)
    with at(table.place):
        if len(pairs) > 1 and distance is None:
            raise InputError(
                "there are both x and y, and latitude and longitude: "
                "choose with --distance euclidean, manhattan or haversine"
            )
        pair = pairs[0] if len(pairs) == 1 else GLOBE if distance in GLOBE_RULES else PLANE
        a, b = (columns.find(table.header, role) or 0 for role in pair)
        if a == b and not any(map(_halves, table.texts(a))):
            raise InputError(f"--{pair[0]}-column and --{pair[1]}-column name the same column")
    if a == b:
        return _shared(table, a, pair, distance)
    both = zip(table.column(a), table.texts(b), strict=True)
    return Positions(pair, (a, b), [(number, [first, second]) for (number, first), second in both])


def shared_column(header: list[str], rows: list[Row]) -> int | None:
    """The column whose cells hold both coordinates, as its heading or their form shows."""
    sample = [rejoined(header, row) for _, row in rows[:5]]
    found = []
    for c, heading in enumerate(header[:100]):
        cells = [row[c] for row in sample if c < len(row) and row[c]]
        if not heading or _halves(heading) or notation.is_numeric(heading) or not cells:
            continue
        if headings.names_position(heading) and any(map(_halves, cells)):
            return c
        if all(map(_is_plainly_a_position, cells)):
            found.append(c)
    return found[0] if len(found) == 1 else None


def rejoined(header: list[str], row: list[str]) -> list[str]:
    """A row in which ``47.1, 9.5`` was pasted without quotes, with that as one cell again."""
    for c, heading in enumerate(header[:100] if len(row) == len(header) + 1 else ()):
        if headings.names_position(heading) and "." in row[c] and "." in row[c + 1]:
            cell = f"{row[c]}, {row[c + 1]}"
            if _halves(cell):
                return [*row[:c], cell, *row[c + 2 :]]
    return row


def is_coordinate(cell: str) -> bool:
    """Whether a cell holds one coordinate, or both."""
    return notation.is_numeric(cell) or _halves(cell) is not None


def _is_plainly_a_position(cell: str) -> bool:
    halves = _halves(cell) or [""]
    return bool(_WKT.fullmatch(cell[:200])) or all(re.search(r"\.\d{3}|°", half) for half in halves)


def _halves(cell: str) -> list[str] | None:
    """The two coordinates in a cell, as they are written."""
    if isinstance(cell, Faulty) or len(cell) > 200:
        return None
    if point := _WKT.fullmatch(cell):
        return [point[2], point[3]]
    text = cell.removeprefix("geo:").strip("()[]@ ")
    for separator in _SEPARATORS:
        parts = re.split(separator, text)
        if len(parts) == 2 and all(notation.is_numeric(p) or _ANGLE.fullmatch(p) for p in parts):
            return parts
    return None


def _shared(table: Table, c: int, pair: tuple[str, str] | None, distance: str | None) -> Positions:
    """Cut a column in two. Options, compass letters, WKT or the heading may say which is which."""
    heading, said = table.heading(c), "".join(headings.words(table.heading(c)))
    lon_first = not pair and any(map(said.endswith, headings.LON_FIRST))
    rows, shapes = [], []
    for number, cell in table.column(c):
        if (halves := _halves(cell)) is None:
            told = f"{quoted(cell)} is not two coordinates, such as 47.1049, 9.5097"
            told = (cell or "is empty") if isinstance(cell, Faulty) or not cell else told
            raise LineError(table.grid.place(number), f"the position {told}")
        rows.append((number, halves))
        shapes.append(_WKT.fullmatch(cell))
    values = [[_roughly(half) for half in halves] for _, halves in rows]
    warnings = []
    if pair is None:
        pair, reading = _kind(said, shapes, values, distance)
        other = "haversine" if pair == PLANE else "euclidean"
        if reading and distance is None:
            warnings.append(f"{quoted(heading)} is read as {reading}; else see --distance {other}")
    for (_, halves), shape in zip(rows, shapes, strict=True):
        letters = set(re.findall("[NSW]|E(?![-+]?\\d+$)|^E", halves[0]))
        if pair == GLOBE and (letters & {"E", "W"} or (not letters and (shape or lon_first))):
            halves.reverse()
        if pair == GLOBE:  # Pasted from a map, they keep its decimal mark and not the table's.
            halves[:] = [_pointed(half) for half in halves]
    return Positions(pair, (c, c), rows, tuple(warnings))


def _pointed(half: str) -> str:
    return Stored(half.replace(",", ".")) if re.fullmatch(r"[-+]?\d+[.,]\d+", half) else half


def _kind(
    said: str, shapes: list[re.Match[str] | None], values: list[list[float]], distance: str | None
) -> tuple[tuple[str, str], str]:
    """Whether a shared column is on the globe; and in words, what had to be assumed."""
    if any(map(said.endswith, headings.LAT_FIRST | headings.LON_FIRST)):
        return GLOBE, ""
    if said in headings.X_FIRST or said.endswith("xy") or distance not in (None, *GLOBE_RULES):
        return PLANE, ""
    systems = {shape[1] for shape in shapes if shape}
    inside = sum(abs(a) <= 180 and abs(b) <= 180 for a, b in values)
    fine = any(value % 1 for row in values for value in row)
    if not (distance or systems == {"4326"} or (fine and 2 * inside > len(values))):
        return PLANE, "x and y in the plane"
    if systems:
        return GLOBE, "" if systems == {"4326"} else "longitude and latitude, as WKT orders them"
    return GLOBE, "latitude, then longitude (head it 'lon lat' for the other order)"


def _roughly(half: str) -> float:
    """A coordinate's size, before its decimal mark is known. One with a degree sign is small."""
    try:
        return float(half.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return 1e6 if notation.is_numeric(half) else 0.5


def points(table: Table, positions: Positions, rule: str) -> list[Point]:
    """Latitude first for a rule on the globe, and x first for one in the plane."""
    pair, mark, found = positions.pair, table.mark_with(), []
    for number, cells in positions.cells:
        with at(table.grid.place(number)):
            a, b = (_coordinate(cell, role, mark) for cell, role in zip(cells, pair, strict=True))
            if pair == GLOBE or rule == "haversine":
                check_position((a, b) if pair == GLOBE else (b, a))
        found.append((a, b) if (pair == GLOBE) == (rule in GLOBE_RULES) else (b, a))
    return found


def _coordinate(cell: str, role: str, mark: str) -> Fraction:
    """A number; or on the globe, degrees with minutes, seconds or a compass letter."""
    what = _WORDS[role]
    angle = role in GLOBE and not notation.is_numeric(cell) and _ANGLE.fullmatch(cell[:200])
    if not angle:
        return notation.number(cell, mark, what, signed=True)
    sign = angle[1] + angle[5]
    parts = [exact((part or "0").replace(",", "."), what) for part in angle.group(2, 3, 4)]
    if sign not in ("", "+", "-", *("NS" if role == "lat" else "EW")) or max(parts[1:]) >= 60:
        raise InputError(f"{quoted(cell)} cannot be {what}")
    size = parts[0] + parts[1] / 60 + parts[2] / 3600
    return -size if sign in ("-", "S", "W") else size


def unit_of(table: Table, positions: Positions, rule: str, warnings: list[str]) -> str | None:
    """The unit of the distances: the rule's own, or the one in both headings."""
    if rule in GLOBE_RULES:
        return UNIT_OF[rule]
    units = {headings.unit_in(table.heading(c)) for c in positions.columns}
    if len(units - {None}) > 1:
        warnings.append(f"{table.called(positions.columns)} differ in unit, and are not converted")
    unit = units.pop() if len(units) == 1 and positions.pair == PLANE and rule != "ATT" else None
    return unit if unit and UNITS[unit][0] == "length" else None


def doubts(table: Table, found: list[Point], rule: str, *, assumed_flat: bool) -> list[str]:
    """Warn of degrees that are taken for x and y, and of a 0, 0 far from the other stops."""
    others = [(float(a), float(b)) for a, b in found if a or b]
    if not others:
        return []
    axes = [[point[k] for point in others] for k in (0, 1)]
    spans = [max(axis) - min(axis) for axis in axes]
    gaps = [max(min(axis), -max(axis), 0) for axis in axes]  # between 0 and the stops
    sizes = [max(map(abs, axis)) for axis in axes]
    places = 10 if max(spans) < 1 else 100
    fine = sum(any(places % x.denominator for x in point) for point in found)
    degrees = max(sizes) <= 180 and min(sizes) <= 90 and 2 * fine > len(others) > 1
    degrees = degrees and any(gap > max(1, span / 2) for gap, span in zip(gaps, spans, strict=True))
    warnings = []
    if degrees and assumed_flat:
        warnings.append(
            "x and y look like degrees, but are measured as if flat: for metres, give --distance "
            "haversine if x is the longitude, or else --lat-column and --lon-column"
        )
    far = len(others) > 2 and max(gaps) > 20 * max(spans) > 0
    zeros = [number for (number, _), point in zip(table.rows, found, strict=True) if not any(point)]
    at_sea = rule in GLOBE_RULES and min(max(map(abs, point)) for point in others) > 1
    if zeros and (degrees or far or at_sea):
        warnings.append(
            "a stop at 0, 0 is far from the others, as after a failed address look-up: "
            f"{table.grid.places(zeros)}"
        )
    return warnings
