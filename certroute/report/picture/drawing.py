"""What is drawn on a chart: lines, marks and names, in the frame's units."""

from colorsys import hsv_to_rgb
from dataclasses import dataclass
from itertools import pairwise
from math import dist, sqrt
from typing import NamedTuple

import numpy as np

from certroute.report.facts.itinerary import Itinerary
from certroute.report.facts.names import columns, shortened
from certroute.report.picture.chart import WIDTH, Chart, Point, chart_of

# Hues that stay apart under the common colour deficiencies, each dark enough for white digits.
# Dashes and numbers tell the routes apart where colour cannot.
COLOURS = ("#0072b2", "#c05200", "#00805e", "#aa3377", "#332288", "#8a6d00", "#444444")
DASHES: tuple[tuple[int, ...], ...] = ((), (8, 4), (2, 3), (10, 3, 2, 3))
INK, FAINT = "#1b1f24", "#6b7280"

_MOST_NAMES, _MOST_ARROWS = 80, 300
_NAME_ROOM = 24
_SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))

Box = tuple[float, float, float, float]


class Line(NamedTuple):
    number: int
    route: list[int]  # in driving order
    colour: str
    dashes: tuple[int, ...]
    arrows: list[list[Point]]  # triangles that point the way
    numbered: int | None  # the stop that bears the number: the furthest along from the start


class Label(NamedTuple):
    text: str
    x: float
    y: float  # of the text's middle
    side: int  # the text lies left of x (-1), around it (0) or right of it (1)


@dataclass(frozen=True)
class Drawing:
    itinerary: Itinerary
    chart: Chart
    lines: list[Line]
    radius: float  # of a stop's dot
    stroke: float
    badge: float  # the radius of a route's number; 0 where there are none

    @classmethod
    def of(cls, itinerary: Itinerary) -> "Drawing":
        chart, task = chart_of(itinerary), itinerary.task
        pointed = sum(map(len, itinerary.routes)) <= _MOST_ARROWS
        count, several = len(itinerary.routes), task.problem == "rvrp" or task.side.vehicles > 1
        badge = (10 if count <= 30 else 8) * (several and count <= 200)
        lines = []
        for i, route in enumerate(itinerary.routes):
            driven, stops = itinerary.driven(route), itinerary.stops(route)
            tips = arrows([chart.points[v] for v in driven]) if pointed else []
            numbered = stops[0 if task.side.inbound else -1] if badge and stops else None
            dashes = DASHES[i // len(COLOURS) % len(DASHES)]
            lines.append(Line(i + 1, driven, colour(i), dashes, tips, numbered))
        radius = round(min(4.5, max(1.2, 55 / sqrt(task.n))), 1)
        return cls(itinerary, chart, lines, radius, round(max(0.8, radius / 2), 1), badge)

    def labels(self, size: float, zoom: float = 1) -> list[Label]:
        """Put names of a font size beside their nodes, and leave out those that find no room.

        ``zoom`` is how much larger than usual the marks are.
        """
        task, points = self.itinerary.task, self.chart.points
        ends = [v for v in (task.start, task.end) if v is not None]
        reach = dict.fromkeys(ends, 9.0)
        if task.n <= _MOST_NAMES:
            reach |= {v: self.badge for line in self.lines if (v := line.numbered) is not None}
            for v in [*(v for line in self.lines for v in line.route), *range(task.n)]:
                reach.setdefault(v, self.radius)
        taken = [_box(*points[v], r * zoom, r * zoom) for v, r in reach.items()]
        inked, labels = self._inked(), []
        for v, r in reach.items():
            text = shortened(task.ids[v], _NAME_ROOM)
            places = [_beside(text, points[v], r * zoom + 3, size, side) for side in _SIDES]
            places = [place for place in places if self._holds(place[1])]
            free = [place for place in places if not any(_meet(place[1], box) for box in taken)]
            if choices := free or places * (v in ends):
                label, box = min(choices, key=lambda place: _covered(place[1], inked))
                labels.append(label)
                taken.append(box)
        return labels

    def _holds(self, box: Box) -> bool:
        return min(box) >= 0 and box[2] <= WIDTH and box[3] <= self.chart.height

    def _inked(self) -> np.ndarray:
        """Points every few units along the routes, which names had better not hide."""
        points = self.chart.points
        legs = [(points[u], points[v]) for line in self.lines for u, v in pairwise(line.route)]
        samples = [np.linspace(a, b, int(dist(a, b) / 4) + 1) for a, b in legs[:_MOST_ARROWS]]
        return np.concatenate([np.empty((0, 2)), *samples])


def colour(index: int) -> str:
    """A route's own colour. Past the palette, hues go round by the golden angle."""
    if index < len(COLOURS):
        return COLOURS[index]
    red, green, blue = hsv_to_rgb(index * 0.381966 % 1, (0.95, 0.6)[index % 2], 1)
    light = 0.2126 * red**2.2 + 0.7152 * green**2.2 + 0.0722 * blue**2.2
    dimming = min(0.85, (0.16 / light) ** (1 / 2.2))  # so that white digits can be read on it
    return "#" + bytes(round(255 * dimming * part) for part in (red, green, blue)).hex()


def arrows(path: list[Point], size: float = 5) -> list[list[Point]]:
    """A triangle halfway along each leg that is long enough to carry one."""
    triangles = []
    for (x0, y0), (x1, y1) in pairwise(path):
        if (length := dist((x0, y0), (x1, y1))) >= 6 * size:
            x, y = (x0 + x1) / 2, (y0 + y1) / 2
            dx, dy = (x1 - x0) * size / length, (y1 - y0) * size / length
            corners = ((1, 0), (-1, 0.9), (-1, -0.9))
            triangles.append([(x + a * dx - b * dy, y + a * dy + b * dx) for a, b in corners])
    return triangles


def _beside(
    text: str, point: Point, gap: float, size: float, side: tuple[int, int]
) -> tuple[Label, Box]:
    half_width, half_height = 0.31 * size * columns(text), 0.55 * size
    x, y = point[0] + side[0] * gap, point[1] + side[1] * (gap + half_height * (not side[0]))
    y += side[1] * abs(side[0]) * half_height / 2
    return Label(text, x, y, side[0]), _box(x + side[0] * half_width, y, half_width, half_height)


def _box(x: float, y: float, half_width: float, half_height: float) -> Box:
    return x - half_width, y - half_height, x + half_width, y + half_height


def _meet(a: Box, b: Box) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def _covered(box: Box, inked: np.ndarray) -> int:
    return int(((inked > box[:2]) & (inked < box[2:])).all(axis=1).sum())
