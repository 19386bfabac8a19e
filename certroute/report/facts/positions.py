"""Where the nodes lie, as far as a certificate says."""

from fractions import Fraction
from typing import NamedTuple

from certroute.checker import RejectedError
from certroute.checker.core.document import MAX_DIGITS, integer, integers, items
from certroute.report.facts.itinerary import Itinerary

_LARGEST = 10**MAX_DIGITS


class Positions(NamedTuple):
    """Points in units of ``1 / scale``; longitude comes first if they are geographic."""

    points: list[list[int]]
    scale: int
    geographic: bool
    checked: bool  # the distances were computed from these very points

    def exact(self, node: int) -> tuple[Fraction, Fraction]:
        x, y = self.points[node]
        return Fraction(x, self.scale), Fraction(y, self.scale)


def positions_of(itinerary: Itinerary) -> Positions | None:
    """The instance's own coordinates, else those in the notes if they are well formed."""
    task, noted = itinerary.task, _noted(itinerary)
    if not task.points:
        return noted
    own = Positions(task.points, task.point_scale, geographic=False, checked=True)
    if noted and noted.geographic and all(own.exact(v) == noted.exact(v) for v in range(task.n)):
        return own._replace(geographic=True)
    return own


def _noted(itinerary: Itinerary) -> Positions | None:
    layout = itinerary.notes.get("layout") if type(itinerary.notes) is dict else None
    if type(layout) is not dict:
        return None
    try:
        scale = integer(layout.get("scale"), "scale", 1, _LARGEST)
        points = [
            integers(items(point, "point", 2), "coordinate", -_LARGEST, _LARGEST)
            for point in items(layout.get("points"), "points", itinerary.task.n)
        ]
    except (RejectedError, ValueError):  # ValueError: an integer too long to quote in the reason
        return None
    on_earth = all(abs(x) <= 360 * scale and abs(y) <= 90 * scale for x, y in points)
    return Positions(points, scale, layout.get("geographic") is True and on_earth, checked=False)
