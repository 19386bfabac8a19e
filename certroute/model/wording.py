"""A task's integers in the user's units: lengths, durations and times of day.

The units come from a certificate's notes, which nothing checks. A malformed note counts as absent.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from itertools import count
from typing import Any, TypeVar

from certroute.checker import Task
from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.model.units import UNITS, Units, clock_text, moment, speed_of, unit_named

T = TypeVar("T")
_LONGEST_NOTE = 100
_PLACES = 3  # a number of seconds with no more decimals is written in full


def _noted(notes: Any, name: str, parse: Callable[[str], T]) -> T | None:
    units = notes.get("units") if type(notes) is dict else None
    text = units.get(name) if type(units) is dict else None
    if type(text) is str and len(text) <= _LONGEST_NOTE:
        with suppress(InputError):
            return parse(text)
    return None


def units_in(notes: Any) -> Units:
    return Units(_noted(notes, "unit", unit_named), _noted(notes, "speed", speed_of))


def moment_in(notes: Any, name: str) -> Fraction | None:
    """The note ``depart`` or ``arrive``, in the unit of the distances."""
    return _noted(notes, name, lambda text: units_in(notes).measured(moment(text, name), name))


class Wording:
    """Words amounts that count in a task's steps.

    An amount that cannot be written in full is called "about", and gets the decimals that keep it
    on its own side of 0 and of each limit.
    """

    def __init__(self, task: Task, notes: Any) -> None:
        self.scale, self.units = task.scale, units_in(notes)
        unit, per_second = self.units.unit, self.units.per_second
        self.second = None if per_second is None else per_second * task.scale  # in steps
        self.clock = self.second is not None and notes.get("clock") is True
        # Whether times are shown otherwise than as figures in the unit of the distances.
        self.converts = self.clock or bool(unit and self.second and UNITS[unit][0] == "length")
        self._limits = {0, task.limit, task.side.ride or 0}
        self._closes = {time for time in task.side.closes if time is not None}
        # A limit that is no round time was given as a length, and is quoted as one.
        self.limits_are_times = self.second is not None and all(
            _is_short(limit / self.second) for limit in self._limits
        )

    def length(self, steps: int) -> str:
        """A figure in the unit of the distances."""
        unit, exact = self.units.unit, decimal(Fraction(steps, self.scale))
        about = ""
        if "/" in exact:
            about, near = _near(steps, self._limits | self._closes, Fraction(self.scale), _PLACES)
            exact = decimal(near)
        return f"{about}{exact} {unit}" if unit else about + exact

    def amount(self, steps: int) -> str:
        """A limit, or what is measured against one: ``10 min`` where it can be, else a length."""
        if self.second is None or not self.limits_are_times:
            return self.length(steps)
        about, seconds = _near(steps, self._limits, self.second)
        minutes, rest = divmod(abs(seconds), 60)
        parts = zip((*map(Fraction, divmod(minutes, 60)), rest), ("h", "min", "s"), strict=True)
        words = " ".join(f"{decimal(number)} {unit}" for number, unit in parts if number)
        return about + "-" * (seconds < 0) + (words or "0 min")

    def time(self, steps: int) -> str:
        """A moment of the windows' day."""
        if self.second is None or not self.clock:
            return self.amount(steps) if self.converts else self.length(steps)
        about, seconds = _near(steps, self._closes, self.second)
        return about + clock_text(seconds)


def _is_short(number: Fraction) -> bool:
    return round(number, _PLACES) == number


def _near(steps: int, marks: Iterable[int], unit: Fraction, first: int = 0) -> tuple[str, Fraction]:
    """``steps / unit`` in few decimals, neither on nor across a mark; and a word if it is moved."""
    exact = steps / unit
    if _is_short(exact):
        return "", exact
    others = [mark / unit for mark in marks if mark != steps]
    roundings = (round(exact, places) for places in count(first))
    near = next(x for x in roundings if all((x - mark) * (exact - mark) > 0 for mark in others))
    return "about " * (near != exact), near


class _Worded(Task):
    def __init__(self, task: Task, wording: Wording) -> None:
        vars(self).update(vars(task))
        self._wording = wording

    def show(self, length: int) -> str:
        return self._wording.amount(length)

    def show_time(self, time: int) -> str:
        return self._wording.time(time)


def worded(task: Task, notes: Any) -> Task:
    """A copy of a task, of which the checker's messages speak in minutes and times of day.

    A task with neither side constraints nor a speed keeps its bare figures.
    """
    wording = Wording(task, notes)
    return _Worded(task, wording) if task.side.members or wording.converts else task
