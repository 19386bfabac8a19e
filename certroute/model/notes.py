"""What a certificate records of its instance besides the task. No proof rests on it."""

from fractions import Fraction
from math import floor, log10
from typing import Any

from certroute.checker import Task
from certroute.model.instance import Instance
from certroute.model.question import Question, departures

LAYOUT_DIGITS = 9


def notes_of(given: Instance, task: Task) -> dict[str, Any]:
    """How the input was read, and the options by which the task departs from it."""
    defaults = given._stated_by_file or given._stated
    overrides = list(departures(Question.of(task).stated(task.ids), defaults))
    return {"read": given._reading, "overrides": overrides} | layout_note(given, task)


def layout_note(instance: Instance, task: Task) -> dict[str, Any]:
    """The positions to draw, in integers, where the task itself has none."""
    layout = instance.layout
    if layout is None or task.points:
        return {}
    largest = max(abs(c) for point in layout.points for c in point) or 1
    scale = 10 ** min(30, max(0, LAYOUT_DIGITS - floor(log10(largest))))
    points = [[round(Fraction(c) * scale) for c in point] for point in layout.points]
    return {"layout": {"points": points, "scale": scale, "geographic": bool(layout.geographic)}}
