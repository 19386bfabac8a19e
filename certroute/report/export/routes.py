"""Routes for other programs: CSV for a spreadsheet, GeoJSON for a map."""

import csv
import io
import json
import re
from fractions import Fraction
from itertools import pairwise
from math import floor
from typing import Any

from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.report.facts.itinerary import Itinerary, Visit
from certroute.report.facts.names import printable
from certroute.report.facts.positions import Positions, positions_of
from certroute.report.facts.timetable import clock
from certroute.result import rounded

Point = tuple[Fraction, Fraction]
Value = Fraction | str | None

_BYTE_ORDER_MARK = "\ufeff"  # without it, Excel reads UTF-8 in the local code page
_TIMES = ("arrival", "wait", "start", "departure")

# A cell begins at the start of the text or, for a spreadsheet that expects another separator
# than the comma, after that separator. Some read the full-width signs as formulas too.
_FORMULA = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=[ \"]*[-=+@\uff0b\uff0d\uff1d\uff20])|^(?=\s)")


def spreadsheet_text(text: str) -> str:
    """Return ``text`` in a form that a spreadsheet shows and never evaluates.

    An apostrophe goes before whatever could begin a formula, and control characters other than
    tabs and line breaks are spelt out. Any other text is unchanged. Quoting is the CSV writer's.
    """
    return _FORMULA.sub("'", printable(text, keep="\t\r\n"))


def routes_csv(certificate: Any) -> str:
    """Write one row for each visit of each route, in driving order.

    The routes are tested for feasibility; the proof is not read, so check the certificate first.

    Raises
    ------
    InputError
        If the instance is malformed or the routes are not feasible.
    """
    itinerary = Itinerary.of(certificate)
    task, positions = itinerary.task, positions_of(itinerary)
    axes = {"x": 0, "y": 1} if positions else {}
    if positions and positions.geographic:
        axes = {"latitude": 1, "longitude": 0}
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["route", "order", "stop", *_names(itinerary), *axes])
    for number, route in enumerate(itinerary.routes, 1):
        for order, visit in enumerate(itinerary.visits(route)):
            name, point = task.ids[visit.node], positions.exact(visit.node) if positions else ()
            values = [*_figures(itinerary, visit).values(), *(point[k] for k in axes.values())]
            stop = spreadsheet_text(name) if isinstance(name, str) else name
            writer.writerow([number, order, stop, *map(_cell, values)])
    table = text.getvalue()
    return table if table.isascii() else _BYTE_ORDER_MARK + table


def routes_geojson(certificate: Any) -> str:
    """Write a feature collection (RFC 7946): a line for each route, a point for each node.

    The routes are tested for feasibility; the proof is not read, so check the certificate first.

    Raises
    ------
    InputError
        If the nodes have no latitudes, the instance is malformed or the routes are not feasible.
    """
    itinerary = Itinerary.of(certificate)
    task, positions = itinerary.task, positions_of(itinerary)
    if not (positions and positions.geographic):
        raise InputError(f"GeoJSON needs latitudes and longitudes, and {task.name!r} has none")
    features = []
    served: dict[int, dict[str, Any]] = {}
    for number, route in enumerate(itinerary.routes, 1):
        visits = itinerary.visits(route)
        for order, visit in enumerate(visits):
            if visit.node != task.start and (visit.node != task.end or len(itinerary.routes) == 1):
                served[visit.node] = {"route": number, "order": order} | _figures(itinerary, visit)
        length, stops = Fraction(task.length(route), task.scale), len(set(route)) - 1
        about = {"kind": "route", "route": number, "stops": stops, "length": length}
        features.append(_feature(_line([_on_earth(positions, v.node) for v in visits]), about))
    for v, name in enumerate(task.ids):
        kind = {task.end: "end", task.start: "start"}.get(v, "stop" if v in served else "unvisited")
        about = {"kind": kind, "name": str(name), **served.get(v, {})}
        if task.maximise:
            about["reward"] = task.objective(task.rewards[v])
        features.append(_feature({"type": "Point", "coordinates": _on_earth(positions, v)}, about))
    body = ",\n".join(json.dumps(feature, default=_number) for feature in features)
    return f'{{"type": "FeatureCollection", "features": [\n{body}\n]}}\n'


def _names(itinerary: Itinerary) -> list[str]:
    task = itinerary.task
    more = [*_TIMES * itinerary.timed, *["load"] * (task.side.capacity is not None)]
    return ["ride", "direct", "detour", *["reward"] * task.maximise, *more]


def _figures(itinerary: Itinerary, visit: Visit) -> dict[str, Value]:
    task, wording = itinerary.task, itinerary.wording
    scales = {"reward": task.reward_scale, "load": task.side.load_scale}

    def figure(name: str) -> Value:
        if (amount := getattr(visit, name)) is None:
            return None
        if name in _TIMES and wording.converts and wording.second:
            seconds = floor(amount / wording.second)
            if name == "wait" and visit.start is not None and visit.arrival is not None:
                seconds = visit.start // wording.second - visit.arrival // wording.second
            return clock(seconds)
        return Fraction(amount, scales.get(name, task.scale))

    return {name: figure(name) for name in _names(itinerary)}


def _cell(value: Value) -> str:
    if not isinstance(value, Fraction):
        return value or ""
    exact = decimal(value)  # a spreadsheet would take a fraction such as 8/3 for a date
    return decimal(rounded(value)) if "/" in exact else exact


def _number(value: Fraction) -> int | float:
    return int(value) if value.denominator == 1 else float(value)


def _feature(geometry: dict[str, Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _on_earth(positions: Positions, node: int) -> Point:
    longitude, latitude = positions.exact(node)
    return longitude if abs(longitude) <= 180 else (longitude + 180) % 360 - 180, latitude


def _line(points: list[Point]) -> dict[str, Any]:
    """A route's geometry, cut in two wherever it crosses the date line (RFC 7946, 3.1.9)."""
    parts = [[points[0]]]
    for (x0, y0), (x1, y1) in pairwise(points):
        if abs(x1 - x0) > 180:
            edge = Fraction(180 if x0 > 0 else -180)
            across = x1 + 2 * edge - x0
            latitude = y0 + (y1 - y0) * (edge - x0) / across if across else y0
            parts[-1].append((edge, latitude))
            parts.append([(-edge, latitude)])
        parts[-1].append((x1, y1))
    if len(parts) > 1:
        return {"type": "MultiLineString", "coordinates": parts}
    # A line needs two positions, even for a route that never leaves the start.
    return {"type": "LineString", "coordinates": parts[0] * (1 if len(points) > 1 else 2)}
