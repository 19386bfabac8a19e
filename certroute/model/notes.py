"""What a certificate records of its instance besides the task. No proof rests on it."""

from fractions import Fraction
from math import floor, log10
from typing import Any

from certroute.checker import Task
from certroute.errors import InputError
from certroute.model.freezing import Setting
from certroute.model.instance import Instance
from certroute.model.question import Question, departures

FACTS = ("ignored", "units", "clock", "layout")
LAYOUT_DIGITS = 9


def defaults_of(instance: Instance) -> dict[str, Any]:
    """The core options as the instance's file has them; none if there is no file."""
    contents = instance._contents
    return (
        Setting(contents, contents.question).question.core(contents.ids) if instance._origin else {}
    )


def options_of(instance: Instance) -> dict[str, Any]:
    """The other options that a user has set."""
    ids = instance.ids
    return departures(instance._question.others(ids), instance._contents.question.others(ids))


def notes_of(given: Instance, asked: Instance, task: Task) -> dict[str, Any]:
    """How the input was read, how the task departs from it, and what the task leaves out.

    ``asked`` is the ``given`` instance with the options applied.
    """
    defaults = defaults_of(given) or _core(given)
    overrides = list(departures(Question.of(task).core(task.ids), defaults))
    notes = {"read": given._reading, "overrides": overrides}
    return (
        notes
        | ({"options": options} if (options := options_of(asked)) else {})
        | facts(asked, task)
    )


def _core(instance: Instance) -> dict[str, Any]:
    try:
        return instance._setting.question.core(instance.ids)
    except InputError:  # a limit whose unit was given only later
        return {}


def facts(asked: Instance, task: Task) -> dict[str, Any]:
    """The notes that reports draw on: what is ignored, the units, and the positions."""
    setting = asked._setting
    known = setting.question.others(asked.ids)
    units = {name: known[name] for name in ("unit", "speed", "depart", "arrive") if name in known}
    notes = {"ignored": list(asked.ignored), "units": units, "clock": setting.by_the_clock}
    return {name: value for name, value in notes.items() if value} | layout_note(asked, task)


def layout_note(instance: Instance, task: Task) -> dict[str, Any]:
    """The positions to draw, in integers, where the task itself has none."""
    layout = instance.layout
    if layout is None or task.points:
        return {}
    largest = max(abs(c) for point in layout.points for c in point) or 1
    scale = 10 ** min(30, max(0, LAYOUT_DIGITS - floor(log10(largest))))
    points = [[round(Fraction(c) * scale) for c in point] for point in layout.points]
    return {"layout": {"points": points, "scale": scale, "geographic": bool(layout.geographic)}}
