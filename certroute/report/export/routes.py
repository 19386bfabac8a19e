"""Routes for other programs: CSV for a spreadsheet, GeoJSON for a map."""

import csv
import io
import json
import re
from fractions import Fraction
from itertools import pairwise
from typing import Any

from certroute.checker import Task
from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.report.facts.itinerary import Itinerary, Visit
from certroute.report.facts.names import printable
from certroute.report.facts.positions import Positions, positions_of

Point = tuple[Fraction, Fraction]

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
    """Write one row for each visit of each route, with exact figures.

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
    figures = ["ride", "direct", "detour", *["reward"] * task.maximise]
    writer.writerow(["route", "order", "stop", *figures, *axes])
    for number, route in enumerate(itinerary.routes, 1):
        for order, visit in enumerate(itinerary.visits(route)):
            name, point = task.ids[visit.node], positions.exact(visit.node) if positions else ()
            values = [*_figures(task, visit).values(), *(point[axis] for axis in axes.values())]
            cells = ["" if value is None else decimal(value) for value in values]
            stop = spreadsheet_text(name) if isinstance(name, str) else name
            writer.writerow([number, order, stop, *cells])
    return text.getvalue()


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
            if visit.node != task.start:
                served[visit.node] = {"route": number, "order": order, **_figures(task, visit)}
        length, stops = Fraction(visits[-1].ride, task.scale), len(set(route)) - 1
        about = {"kind": "route", "route": number, "stops": stops, "length": length}
        features.append(_feature(_line([_on_earth(positions, v) for v in route]), about))
    for v, name in enumerate(task.ids):
        kind = {task.end: "end", task.start: "start"}.get(v, "stop" if v in served else "unvisited")
        about = {"kind": kind, "name": str(name), **served.get(v, {})}
        if task.maximise:
            about["reward"] = task.objective(task.rewards[v])
        features.append(_feature({"type": "Point", "coordinates": _on_earth(positions, v)}, about))
    body = ",\n".join(json.dumps(feature, default=_number) for feature in features)
    return f'{{"type": "FeatureCollection", "features": [\n{body}\n]}}\n'


def _figures(task: Task, visit: Visit) -> dict[str, Fraction | None]:
    lengths = {"ride": visit.ride, "direct": visit.direct, "detour": visit.detour}
    figures = {key: None if v is None else Fraction(v, task.scale) for key, v in lengths.items()}
    return figures | ({"reward": task.objective(visit.reward)} if task.maximise else {})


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
