"""Each route as a table of rounded figures, which the terminal and the page both show."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from math import floor, trunc
from typing import NamedTuple

from certroute.checker.core.task import decimal
from certroute.report.facts.itinerary import Itinerary, Visit
from certroute.report.facts.names import listed
from certroute.report.facts.units import UNIT_NAMES, unit_of

_DIGITS, _MINUTE_DIGITS = 5, 3
_DAY = 24 * 3600
_SPANS = {"Wait": "waits", "Ride": "rides", "Direct": "direct trips", "Detour": "detours"}
Amount = int | Fraction | None


class Column(NamedTuple):
    title: str
    cell: Callable[[Visit], str]


def clock(seconds: int, *, whole_minutes: bool = False) -> str:
    """A time of day or a duration, as a spreadsheet reads one. Hours may pass 24."""
    days = min(0, seconds // _DAY)
    minutes, rest = divmod(seconds - days * _DAY, 60)
    tail = f":{rest:02}" * (not whole_minutes) + f" ({days} d)" * (days < 0)
    return f"{minutes // 60}:{minutes % 60:02}{tail}"


class Timetable:
    """The columns that an itinerary's constraints call for. No rounding seems to pass a limit."""

    def __init__(self, itinerary: Itinerary) -> None:
        self.itinerary, self.task, wording = itinerary, itinerary.task, itinerary.wording
        task, side = self.task, self.task.side
        self.visits = [itinerary.visits(route) for route in itinerary.routes]
        self._second = wording.second or Fraction(1)
        self.by_the_clock = wording.clock and itinerary.dated is not None
        self.in_minutes = wording.converts
        self.plain = not (side.members or itinerary.timed)
        self._step = 60 * self._second if self.in_minutes else Fraction(task.scale)
        self._places = self._decimals()
        given = [*side.stays, *side.opens, *side.closes, itinerary.dated]
        self._whole_minutes = not any(time % (60 * self._second) for time in given if time)

    def _decimals(self) -> int:
        """One number of decimals: enough for a few digits, and for the limit."""
        task, step = self.task, self._step
        typical = (max(task.direct) or step) / step
        if self.in_minutes:
            places, digits, finest = 1, _MINUTE_DIGITS, Fraction(10**6)
        else:
            places, digits, finest = len(task.show(task.limit).partition(".")[2]), _DIGITS, step
        while typical * 10**places < 10 ** (digits - 1) and 10**places < finest:
            places += 1
        return places

    @property
    def rounds(self) -> bool:
        return self._step != 1 or self.by_the_clock

    def span(self, amount: Amount) -> str:
        """A length or a duration, without its unit."""
        if amount is None:
            return ""
        places, rounding = self._places, round if self.plain else trunc
        whole, part = divmod(rounding(abs(amount) * 10**places / self._step), 10**places)
        return "-" * (amount < 0) + f"{whole}" + f".{part:0{places}}" * (places > 0)

    def moment(self, time: Amount) -> str:
        if time is None or not self.by_the_clock:
            return self.span(time)
        return clock(floor(time / self._second), whole_minutes=self._whole_minutes)

    def _wait(self, visit: Visit) -> str:
        if not visit.wait or visit.start is None or visit.arrival is None:
            return ""
        if self.by_the_clock and self._whole_minutes:  # the difference of the times shown
            minute = 60 * self._second
            return str(visit.start // minute - visit.arrival // minute)
        return self.span(visit.wait)

    def _hours(self, visit: Visit) -> str:
        task, v = self.task, visit.node
        opens = task.side.opens[v] if visit.start is not None else 0
        closes = task.side.closes[v] if visit.arrival is not None else None
        if opens and closes is not None:
            return f"{self.moment(opens)}-{self.moment(closes)}"
        if opens:
            return f"from {self.moment(opens)}"
        return "" if closes is None else f"to {self.moment(closes)}"

    @property
    def columns(self) -> list[Column]:
        return [*self._times(), *self._figures()]

    def _times(self) -> Iterator[Column]:
        if not self.itinerary.timed:
            return
        waits = any(visit.wait for visits in self.visits for visit in visits)
        if not (waits or any(self.task.side.stays)):
            yield Column("Time", lambda v: self.moment(v.arrival or v.departure or 0))
        else:
            yield Column("Arrive", lambda visit: self.moment(visit.arrival))
            if waits:
                yield Column("Wait", self._wait)
                yield Column("Start", lambda visit: self.moment(visit.start))
            yield Column("Leave", lambda visit: self.moment(visit.departure))
        if self.task.side.rule:
            yield Column("Open", self._hours)

    def _figures(self) -> Iterator[Column]:
        task, timed = self.task, self.itinerary.timed
        about_detours = task.problem in ("rvrp", "regret", "tsp-path")
        if task.side.capacity is not None:
            yield Column("Load", lambda visit: task.show_load(visit.load))
        if about_detours or not timed:
            yield Column("Ride", lambda visit: self.span(visit.ride))
        if self.plain:
            yield Column("Direct", lambda visit: self.span(visit.direct))
        if about_detours or self.plain:
            yield Column("Detour", lambda visit: self.span(visit.detour))
        if task.maximise:
            yield Column("Reward", lambda v: "" if v.direct is None else self.reward(v.reward))

    @cached_property
    def unit(self) -> str | None:
        return "min" if self.in_minutes else unit_of(self.itinerary)

    @property
    def key(self) -> str:
        """What the columns count in, as far as that is known."""
        spans = [_SPANS[column.title] for column in self.columns if column.title in _SPANS]
        timed, sentences = self.itinerary.timed, []
        if timed and not self.by_the_clock:
            spans.insert(0, "times")
        if spans and self.unit:
            sentences.append(f"{listed(spans).capitalize()} are in {UNIT_NAMES[self.unit]}.")
        if timed and self.itinerary.dated is None:
            sentences.append("Each route's time counts from 0.")
        if self.task.side.capacity is not None:
            sentences.append("The load is what is on board after the stop.")
        return " ".join(sentences)

    def reward(self, amount: int) -> str:
        return decimal(Fraction(amount, self.task.reward_scale))

    def duration(self, visits: list[Visit]) -> Fraction:
        """From a route's first moment to its last, which is what a budget covers."""
        moments = [time for v in visits for time in (v.arrival, v.departure) if time is not None]
        return moments[-1] - moments[0]

    def total(self, visits: list[Visit]) -> str:
        """A route's duration or length, in words."""
        amount = self.duration(visits)
        hours, minutes = divmod(amount // self._step, 60)
        if self.in_minutes and hours:
            return f"duration {hours} h {minutes} min"
        what = "duration" if self.itinerary.timed else "length"
        return f"{what} {self.span(amount)} {self.unit or ''}".rstrip()
