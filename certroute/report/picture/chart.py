"""The nodes fitted into a frame, which the plot and the page both draw."""

from dataclasses import dataclass
from itertools import pairwise
from math import cos, floor, log10, radians
from typing import NamedTuple

import numpy as np

from certroute.checker import Task
from certroute.model.matrices import Floats, shortest_paths
from certroute.report.facts.itinerary import Itinerary
from certroute.report.facts.positions import Positions, positions_of

Point = tuple[float, float]

WIDTH, MARGIN = 800, 56
_LOWEST, _TALLEST = 240, 720
_LANDMARKS = 200
_METRES_IN_A_DEGREE = 111_195


class Ruler(NamedTuple):
    length: float
    text: str


@dataclass(frozen=True)
class Chart:
    """Points in a frame ``WIDTH`` wide, with y running downwards and both axes at one scale."""

    points: list[Point]
    height: int
    caption: str
    ruler: Ruler | None


def chart_of(itinerary: Itinerary) -> Chart:
    positions = positions_of(itinerary)
    if positions is None:
        caption = (
            "Schematic map: the input has no positions, so the points are placed to resemble "
            "its distances."
        )
        return _fitted(_classical_scaling(itinerary.task), caption)
    caption = "Lines show the order of the stops, not roads."
    if not positions.checked:
        caption += " The proof is about the distance table and does not cover these positions."
    if positions.geographic:
        return _fitted(_projected(positions), f"North is up. {caption}", unit="m")
    # Shift in integers: a double cannot tell two nearby points apart far from the origin.
    x0, y0 = positions.points[0]
    points = [((x - x0) / positions.scale, (y - y0) / positions.scale) for x, y in positions.points]
    unit = itinerary.wording.units.unit or "units"
    return _fitted(np.array(points), caption, unit=unit if positions.checked else None)


def _fitted(points: Floats, caption: str, unit: str | None = None) -> Chart:
    low, high = points.min(axis=0), points.max(axis=0)
    room = np.array([WIDTH, _TALLEST]) - 2 * MARGIN
    step = float(((high - low) / room).max())  # the length that one unit of the frame stands for
    centred = (points - (low + high) / 2) / (step or 1)
    height = max(_LOWEST, round(2 * (centred[:, 1].max() + MARGIN)))
    placed = [(round(WIDTH / 2 + x, 1), round(height / 2 - y, 1)) for x, y in centred.tolist()]
    return Chart(placed, height, caption, _ruler(step, unit) if step and unit else None)


def _ruler(step: float, unit: str) -> Ruler:
    longest = step * WIDTH / 5
    power = 10.0 ** floor(log10(longest))
    length = max((k * power for k in (2, 5) if k * power <= longest), default=power)
    text = f"{length / 1000:g} km" if unit == "m" and length >= 1000 else f"{length:g} {unit}"
    return Ruler(round(length / step, 1), "1 unit" if text == "1 units" else text)


def _projected(positions: Positions) -> Floats:
    """Metres east and north, true at the middle latitude; the seam falls in the widest gap."""
    longitudes = np.array([x / positions.scale % 360 for x, _ in positions.points])
    latitudes = np.array([y / positions.scale for _, y in positions.points])
    around = sorted(longitudes.tolist())
    _, west = max((b - a, b) for a, b in pairwise([around[-1] - 360, *around]))
    squeeze = cos(radians((latitudes.min() + latitudes.max()) / 2))
    east = (longitudes - west) % 360 * squeeze
    return np.column_stack([east * _METRES_IN_A_DEGREE, latitudes * _METRES_IN_A_DEGREE])


def _there_and_back(task: Task, marks: list[int]) -> Floats:
    rows = [[d + task.matrix[v][u] for v, d in enumerate(task.matrix[u])] for u in marks]
    longest = max(map(max, rows)) or 1
    lengths = np.array([[d / longest for d in row] for row in rows])
    # A huge entry that stands for "no road" would flatten the rest.
    return shortest_paths(lengths) if len(marks) == task.n else lengths


def _by_road(task: Task, marks: list[int]) -> Floats:
    """The shortest ways, taking roads in either direction. What none reaches lies a bit further."""
    from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

    longest = max(d for row in task.matrix for d in row if d is not None) or 1
    roads = np.array([[np.inf if d is None else d / longest for d in row] for row in task.matrix])
    graph = csgraph_from_dense(roads, null_value=np.inf)
    ways: Floats = dijkstra(graph, directed=False, indices=marks)
    return np.minimum(ways, 1.2 * ways[np.isfinite(ways)].max() or 1)


def _classical_scaling(task: Task) -> Floats:
    """Torgerson's scaling of evenly spaced landmarks; other nodes are placed by their distances
    to those (de Silva and Tenenbaum). In a small instance every node is a landmark."""
    marks = list(range(0, task.n, -(-task.n // _LANDMARKS)))
    lengths = _by_road(task, marks) if "roads" in task.features else _there_and_back(task, marks)
    squares = (lengths / (lengths.max() or 1)) ** 2
    shifted = squares - squares[:, marks].mean(axis=1, keepdims=True)
    inner = shifted[:, marks]
    values, vectors = np.linalg.eigh((inner.mean(axis=0) - inner) / 2)
    points = np.zeros((task.n, 2))
    for axis, (value, vector) in enumerate(zip(values[:-3:-1], vectors.T[:-3:-1], strict=True)):
        if value > 1e-9:
            along = vector @ shifted / np.sqrt(value)
            # An eigenvector's sign is arbitrary; fix it, so that the map does not flip.
            points[:, axis] = along * -np.sign(along[np.abs(along) > 1e-9][0])
    return points
