"""An instance's distances: a rule on points in the plane, a rule on the globe, or a matrix."""

import math
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from operator import mul, sub
from typing import Any

from certroute.checker.core.task import MAX_NODES, NANO, RULES, decimal
from certroute.errors import InputError
from certroute.model import doubles
from certroute.model.decimals import quoted, scaled

MAX_MATRIX_NODES = 5_000
MAX_CLOSURE_NODES = 2_000
MAX_CLOSURE_NODES_BEYOND_64_BITS = 500
EARTH_RADIUS = 6_371_008.8
"""The mean radius of the WGS 84 ellipsoid, in metres."""

_FEW = 300

GLOBE_RULES = ("haversine", "GEO")
UNIT_OF = {"haversine": "m", "GEO": "km"}
# name: the steps in one unit, of a Euclidean distance that is rounded down
_DOWN = {"down-1": 10, "down-2": 100}
Point = tuple[Fraction, Fraction]
Rows = Sequence[Sequence[Any]]  # integers, and None where there is no road


@dataclass(frozen=True)
class Layout:
    """Where to draw each node: x and y, or longitude and latitude if ``geographic``."""

    points: tuple[tuple[float, float], ...]
    geographic: bool = False


def rule_named(name: object) -> str:
    """The rule that a user means by ``name``, in any letter case."""
    rules = ("euclidean", "manhattan", *GLOBE_RULES, *_DOWN, *doubles.TSPLIB_RULES)
    if str(name).upper() == "EXACT_2D":
        return "euclidean"
    for rule in rules:
        if str(name).lower() == rule.lower():
            return rule
    raise InputError(f"unknown distance {quoted(name)}: choose from {', '.join(rules)}")


def check_size(n: int, *, matrix: bool) -> None:
    """Refuse an instance that is empty or past the limits, before any work is done on it."""
    if n < 1:
        raise InputError("there are no nodes")
    if n > MAX_NODES or (matrix and n > MAX_MATRIX_NODES):
        raise InputError(
            f"too many nodes: the limit is {MAX_NODES:,} with x and y, "
            f"and {MAX_MATRIX_NODES:,} with a matrix, a graph or latitudes"
        )


def check_position(point: Sequence[Fraction]) -> None:
    """Refuse a latitude and longitude that are not on the globe."""
    for name, value, limit in (("latitude", point[0], 90), ("longitude", point[1], 180)):
        if abs(value) > limit:
            raise InputError(f"the {name} {decimal(value)} is not between -{limit} and {limit}")


class Distances:
    """Distances that count in ``1 / scale``."""

    n: int
    scale: int
    warnings: tuple[str, ...] = ()  # for a reader to pass on

    def rows(self) -> Rows:
        """The whole matrix. The caller must not change it."""
        raise NotImplementedError

    def document(self, scale: int) -> dict[str, Any]:
        """A fresh ``distances`` member for a task whose scale is a multiple of this one."""
        step = scale // self.scale
        rows = [list(row) if step == 1 else [d and d * step for d in row] for row in self.rows()]
        return {"rule": "matrix", "matrix": rows}

    def only(self, roads: Container[tuple[int, int]]) -> "Matrix":
        """The distances of these pairs, and no road between any others."""
        rows = [
            [d if (u, v) in roads else None for v, d in enumerate(row)]
            for u, row in enumerate(self.rows())
        ]
        return Matrix(rows, self.scale)

    @cached_property
    def closed(self) -> "Matrix":
        """The distances along shortest paths."""
        if self.n > MAX_CLOSURE_NODES:
            raise InputError(f"--closure takes at most {MAX_CLOSURE_NODES:,} nodes, not {self.n:,}")
        import numpy as np

        from certroute.model.matrices import shortest_paths

        rows = self.rows()
        longest = max(max(filter(None, row), default=0) for row in rows)
        # Where no path leads, the search leaves a length that no path has.
        beyond = longest * (self.n if any(None in row for row in rows) else 1) + 1
        small = beyond < 2**62
        if not small and self.n > MAX_CLOSURE_NODES_BEYOND_64_BITS:
            raise InputError(
                f"--closure takes at most {MAX_CLOSURE_NODES_BEYOND_64_BITS} nodes when distances "
                "have more than 18 digits: round them"
            )
        filled = [[beyond if d is None else d for d in row] for row in rows]
        closed = shortest_paths(np.array(filled, dtype=np.int64 if small else object)).tolist()
        return Matrix([[d if d < beyond else None for d in row] for row in closed], self.scale)


class Matrix(Distances):
    """Distances one by one, None for no road. Takes over ``rows``, and sets the diagonal to 0."""

    def __init__(self, rows: list[list[Any]], scale: int) -> None:
        self.n = len(rows)
        self.had_diagonal = any(row[v] for v, row in enumerate(rows))
        common = scale
        for v, row in enumerate(rows):
            row[v] = 0
            common = math.gcd(common, *filter(None, row)) if common > 1 else 1
        self._rows = rows if common == 1 else [[d and d // common for d in row] for row in rows]
        self.scale = scale // common

    def rows(self) -> Rows:
        return self._rows


class Plane(Distances):
    """Points under one of the rules that the checker computes for itself."""

    def __init__(self, rule: str, points: Rows, unit: int) -> None:
        self.n, self.scale = len(points), RULES[rule][0]
        self._rule, self._points, self._unit = rule, tuple(map(tuple, points)), unit

    def rows(self) -> Rows:
        check_size(self.n, matrix=True)
        measure, points, unit = RULES[self._rule][1], self._points, self._unit
        return mirrored(
            [
                [measure(x - a, y - b, unit) for x, y in points[:u]]
                for u, (a, b) in enumerate(points)
            ]
        )

    def document(self, scale: int) -> dict[str, Any]:
        return {"rule": self._rule, "points": list(map(list, self._points)), "scale": self._unit}


class Published(Distances):
    """Points under TSPLIB's code in doubles, which the checker lacks: a task carries the matrix."""

    def __init__(self, rule: str, points: Rows, unit: int) -> None:
        self.n, self.scale = len(points), 1
        self._rule, self._points, self._unit = rule, points, unit

    def rows(self) -> Rows:
        return self._rows

    @cached_property
    def _rows(self) -> Rows:
        return doubles.matrix(self._rule, self._points, self._unit)


class Globe(Distances):
    """Latitudes and longitudes. These rules need trigonometry, so a task carries the matrix."""

    def __init__(self, rule: str, points: Sequence[Point]) -> None:
        self.n, self.scale = len(points), 1
        self._rule, self._points = rule, [(float(a), float(b)) for a, b in points]

    def rows(self) -> Rows:
        return self._rows

    @cached_property
    def _rows(self) -> Rows:
        if self._rule == "haversine" and self.n > _FEW:
            return mirrored(_many_haversine_rows(self._points))
        angle: Callable[[float], float] = _geo_radians if self._rule == "GEO" else math.radians
        measure = _geo_row if self._rule == "GEO" else _haversine_row
        points = [(angle(lat), angle(lon)) for lat, lon in self._points]
        return mirrored([measure(*point, points[:u]) for u, point in enumerate(points)])


def mirrored(lower: list[list[int]]) -> list[list[int]]:
    """Complete in place a symmetric matrix, given the entries below its diagonal."""
    for u, row in enumerate(lower):
        row.append(0)
        row.extend([later[u] for later in lower[u + 1 :]])
    return lower


def _geo_radians(value: float) -> float:
    """TSPLIB's conversion of DDD.MM, with its own value of pi and its truncation."""
    degrees = int(value)
    return 3.141592 * (degrees + 5.0 * (value - degrees) / 3.0) / 180.0


def _geo_row(lat: float, lon: float, others: list[tuple[float, float]]) -> list[int]:
    row = []
    for a, b in others:
        q1, q2, q3 = math.cos(lon - b), math.cos(lat - a), math.cos(lat + a)
        cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)
        row.append(int(6378.388 * math.acos(max(-1.0, min(1.0, cosine))) + 1.0))
    return row


def _haversine_row(lat: float, lon: float, others: list[tuple[float, float]]) -> list[int]:
    sin, cos, here = math.sin, math.cos, math.cos(lat)
    halves = (sin((lat - a) / 2) ** 2 + here * cos(a) * sin((lon - b) / 2) ** 2 for a, b in others)
    return [int(2 * EARTH_RADIUS * math.asin(math.sqrt(min(h, 1.0))) + 0.5) for h in halves]


def _many_haversine_rows(degrees: list[tuple[float, float]]) -> list[list[int]]:
    """The same integers as ``_haversine_row``, which decides wherever the last bits could tell."""
    import numpy as np

    points = [(math.radians(lat), math.radians(lon)) for lat, lon in degrees]
    lats, lons = np.array(points).T
    cosines, rows = np.cos(lats), []
    for u, (lat, lon) in enumerate(points):
        across = cosines[u] * cosines[:u] * np.sin((lon - lons[:u]) / 2) ** 2
        h = np.minimum(np.sin((lat - lats[:u]) / 2) ** 2 + across, 1.0)
        shifted = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(h)) + 0.5
        rows.append(shifted.astype(np.int64).tolist())
        for v in np.flatnonzero((np.abs(shifted - np.rint(shifted)) < 1e-4) | (h > 0.999)):
            rows[u][v] = _haversine_row(lat, lon, [points[v]])[0]
    return rows


def geo_degrees(point: Sequence[Fraction]) -> Point:
    """Decimal degrees for a position in TSPLIB's degrees and minutes, DDD.MM."""
    lat, lon = (int(value) + (value - int(value)) * Fraction(5, 3) for value in point)
    return lat, lon


def layout_of(points: Sequence[Sequence[Fraction]], rule: str = "euclidean") -> Layout:
    """The drawing of points that are x and y, or latitude and longitude under a globe rule."""
    if rule not in GLOBE_RULES:
        return Layout(tuple((float(x), float(y)) for x, y, *_ in points))
    degrees = map(geo_degrees, points) if rule == "GEO" else points
    return Layout(tuple((float(lon), float(lat)) for lat, lon in degrees), geographic=True)


def measured(points: Sequence[Sequence[Fraction]], rule: str) -> Distances:
    """The distances between ``points``, which a globe rule reads as latitude and longitude.

    A rule that the checker does not compute for such points gives a matrix.
    """
    axes = len(points[0]) if points else 2
    check_size(len(points), matrix=rule not in RULES or axes != 2)
    if axes != axes_of(rule) and rule not in ("euclidean", "manhattan", *_DOWN):
        raise InputError(f"{rule} takes {axes_of(rule)} coordinates, and these points have {axes}")
    if rule in GLOBE_RULES:
        return Globe(rule, [(lat, lon) for lat, lon in points])
    flat, unit = scaled([value for point in points for value in point], signed=True)
    whole = list(zip(*(flat[axis::axes] for axis in range(axes)), strict=True))
    if rule in doubles.TSPLIB_RULES:
        return _as_published(rule, whole, unit)
    if rule in RULES and axes == 2:
        return Plane(rule, whole, unit)
    lower = [[_steps(rule, p, q, unit) for q in whole[:u]] for u, p in enumerate(whole)]
    return Matrix(mirrored(lower), _DOWN.get(rule, NANO))


def axes_of(rule: str) -> int:
    """How many coordinates a point has under a rule, unless the input has more."""
    return 3 if rule.endswith("_3D") else 2


def _steps(rule: str, p: Sequence[int], q: Sequence[int], unit: int) -> int:
    """One of our own rules in exact arithmetic, in any number of dimensions."""
    offsets = list(map(sub, p, q))
    if rule == "manhattan":
        return -(-sum(map(abs, offsets)) * NANO // unit)
    square = sum(map(mul, offsets, offsets)) * _DOWN.get(rule, NANO) ** 2
    steps = math.isqrt(square) // unit
    return steps + (rule not in _DOWN and (steps * unit) ** 2 < square)


def _as_published(rule: str, points: Rows, unit: int) -> Distances:
    """The checker's rule if TSPLIB's code agrees with it throughout, else that code's matrix."""
    if rule in RULES:
        plane = Plane(rule, points, unit)
        pair = next(doubles.departures(rule, points, unit), None)
        if pair is None:
            return plane
        if plane.n > MAX_MATRIX_NODES:
            a, b = (", ".join(decimal(Fraction(c, unit)) for c in points[v]) for v in pair)
            plane.warnings = (
                f"{rule} is computed exactly, so that some distances, as from ({b}) to ({a}), "
                "differ by 1 from those of TSPLIB's code in doubles: a certificate can carry "
                f"those for at most {MAX_MATRIX_NODES:,} nodes",
            )
            return plane
    return Published(rule, points, unit)
