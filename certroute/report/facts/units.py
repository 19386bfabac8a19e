"""What the distances are in, as far as a certificate says."""

from math import asin, cos, radians, sin, sqrt

from certroute.report.facts.itinerary import Itinerary
from certroute.report.facts.positions import positions_of

_EARTH_DIAMETER = 12_742_000
UNIT_NAMES = {
    "m": "metres",
    "km": "kilometres",
    "ft": "feet",
    "mi": "miles",
    "s": "seconds",
    "min": "minutes",
    "h": "hours",
}


def unit_of(itinerary: Itinerary) -> str | None:
    """The unit that the notes name. Version 1 had no such note, so great circles show metres."""
    return itinerary.wording.units.unit or ("m" if great_circles(itinerary) else None)


def great_circles(itinerary: Itinerary) -> bool:
    """Whether the distances from the start are straight lines over the Earth, in metres."""
    task, positions = itinerary.task, positions_of(itinerary)
    if not (positions and positions.geographic and max(task.direct) >= 100 * task.scale):
        return False
    x0, y0 = map(radians, positions.exact(task.start))
    for v, direct in enumerate(task.direct):
        x, y = map(radians, positions.exact(v))
        chord = sqrt(sin((y - y0) / 2) ** 2 + cos(y0) * cos(y) * sin((x - x0) / 2) ** 2)
        metres = _EARTH_DIAMETER * asin(min(1, chord))
        if abs(direct / task.scale - metres) > 2 + metres / 500:
            return False
    return True
