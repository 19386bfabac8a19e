"""The points of a GeoJSON file (RFC 7946), with their properties."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from certroute.errors import InputError
from certroute.formats.files.exact_json import Json
from certroute.formats.instances import records
from certroute.formats.instances.records import Cells, Record
from certroute.formats.instances.tables.columns import Columns, listing
from certroute.formats.instances.tables.grid import Faulty
from certroute.model.decimals import quoted
from certroute.model.distances import GLOBE_RULES, check_size

TYPES = (
    *("FeatureCollection", "Feature", "GeometryCollection", "Point", "MultiPoint"),
    *("LineString", "MultiLineString", "Polygon", "MultiPolygon"),
)
# WGS 84, and the systems of Europe, North America and Australia that are within metres of it.
_DEGREES = re.compile(r".*(CRS:?84|\D(4326|4979|4258|4269|4283|7844))", re.I)


def table(document: Json, columns: Columns, rule: str | None) -> Cells:
    """A stop for each point. Lines and polygons are left out."""
    roles = _roles(document.get("crs"), rule)
    is_collection = document.members()["type"] == "FeatureCollection"
    features = document.get("features").entries() if is_collection else [document]
    stops: list[Record] = []
    ids: list[str] = []
    others: Counter[str] = Counter()
    warnings: list[str] = []
    for number, feature in enumerate(features, 1):
        is_feature = is_collection or feature.members()["type"] == "Feature"
        geometry = feature.get("geometry") if is_feature else feature
        values = {k.strip(): _cell(v) for k, v in feature.get("properties").members().items()}
        before = len(stops)
        for pair in _points(geometry, others):
            position = dict(zip(roles, _coordinates(pair), strict=True))
            stops.append(Record(f"feature {number}", position, values))
            ids.append(_cell(feature.get("id").value))
            check_size(len(stops), matrix=False)
        if values and len(stops) > before + 1 and not warnings:
            warnings.append(f"feature {number} has several points: each gets all its properties")
    if others:
        kinds = listing(list(others))
        if not stops:
            raise InputError(f"this GeoJSON has no points, only {kinds}")
        warnings.append(f"shapes that are no points are left out: {others.total():,} ({kinds})")
    if _names_the_stops(ids, stops, columns):
        stops = [s._replace(values={"id": i, **s.values}) for i, s in zip(ids, stops, strict=True)]
    return records.table(stops, columns, warnings)


def _roles(crs: Json, rule: str | None) -> tuple[str, str]:
    """Before the RFC a file could name a projection, and GIS programs still write them."""
    if crs.value is None:
        return "lon", "lat"
    properties = crs.get("properties").members()
    name = _cell(properties.get("name") or f"EPSG:{_cell(properties.get('code'))}")
    if _DEGREES.fullmatch(name[:200]):
        return "lon", "lat"
    if rule is None or rule in GLOBE_RULES:
        raise crs.error(
            f"the coordinates are in {quoted(name)}, not in degrees: save the file in WGS 84, "
            "or give --distance euclidean to measure in that system's own units"
        )
    return "x", "y"


def _points(geometry: Json, others: Counter[str]) -> Iterator[Json]:
    waiting = [geometry]
    while waiting:
        shape = waiting.pop()
        if shape.value is None:
            raise shape.error("there is no position: give the feature one, or delete it")
        kind = shape.get("type")
        if kind.value == "Point":
            yield shape.get("coordinates")
        elif kind.value == "MultiPoint":
            yield from shape.get("coordinates").entries() or [shape.get("coordinates")]
        elif kind.value == "GeometryCollection":
            waiting += reversed(shape.get("geometries").entries())
        elif kind.value in TYPES[2:]:
            others[kind.value] += 1
        else:
            raise kind.unlike("a geometry such as Point")


def _coordinates(pair: Json) -> list[str]:
    values = pair.entries()[:2]
    if len(values) < 2:
        raise pair.error("a position needs a longitude and a latitude")
    for value in values:
        value.number(signed=True)
    return [str(value.value).strip() for value in values]


def _cell(value: Any) -> str:
    if isinstance(value, list | dict):
        return Faulty("is a list or an object, not one value") if value else ""
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value).replace("\0", "").strip()


def _names_the_stops(ids: list[str], stops: list[Record], columns: Columns) -> bool:
    """Whether the features' own ids are of use. Many programs only count the features there."""
    if not any(ids) or "id" in columns.named:
        return any(ids) and columns.named["id"] == "id"
    counted = any(ids == [str(first + k) for k in range(len(ids))] for first in (0, 1))
    return not (counted and columns.candidates(list(stops[0].values), "id"))
