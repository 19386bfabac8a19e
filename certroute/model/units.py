"""Lengths, times and speeds with their units, as exact fractions."""

import datetime
import re
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.model.decimals import exact, quoted

Dimension = Literal["length", "time"]
# unit: what it measures, and its size in metres or seconds
UNITS: dict[str, tuple[Dimension, Fraction]] = {
    "m": ("length", Fraction(1)),
    "km": ("length", Fraction(1000)),
    "ft": ("length", Fraction("0.3048")),
    "mi": ("length", Fraction("1609.344")),
    "s": ("time", Fraction(1)),
    "min": ("time", Fraction(60)),
    "h": ("time", Fraction(3600)),
}
_SPELLINGS = {
    "m": "metre metres meter meters",
    "km": "kilometre kilometres kilometer kilometers kms",
    "ft": "foot feet",
    "mi": "mile miles",
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours",
}
_NAMES = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
_SPEEDS = {"mph": "mi/h", "kph": "km/h", "kmh": "km/h", "kmph": "km/h"}
_WITH_UNIT = re.compile(r"(.*[0-9.])\s*([a-z]+(?:/[a-z]+)?)", re.I)
_CLOCK = re.compile(
    r"(\d{1,3})(?::([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?)?\s*(?:([ap])\.?\s?m\.?)?", re.I
)


class Quantity(NamedTuple):
    """An amount in a unit; with none, in that of the distances. ``clock`` marks a time of day."""

    amount: Fraction
    unit: str | None = None
    clock: bool = False

    def __str__(self) -> str:
        return clock_text(self.amount) if self.clock else decimal(self.amount) + (self.unit or "")


class Speed(NamedTuple):
    """So many of a unit of length in a unit of time."""

    amount: Fraction
    length: str
    time: str

    def __str__(self) -> str:
        return f"{decimal(self.amount)}{self.length}/{self.time}"


def unit_named(name: object) -> str:
    """The unit that a user means by ``name``."""
    unit = known_unit(str(name))
    if unit is None:
        raise InputError(f"unknown unit {quoted(name)}: choose from {', '.join(UNITS)}")
    return unit


def known_unit(word: str) -> str | None:
    """The unit that a word names, if it names one."""
    return _NAMES.get(word.strip().lower().removesuffix("."))


def quantity(value: Any, what: str) -> Quantity:
    """Read a number, text such as ``10min`` or ``5 km``, or a ``timedelta``."""
    if isinstance(value, Quantity):
        return value
    if isinstance(value, datetime.timedelta):
        micros = value // datetime.timedelta(microseconds=1)
        return Quantity(exact(Fraction(micros, 10**6), what), "s")
    match = _WITH_UNIT.fullmatch(value.strip()[:300]) if isinstance(value, str) else None
    if match and (unit := known_unit(match[2])):
        return Quantity(exact(match[1], what), unit)
    return Quantity(exact(value, what))


def moment(value: Any, what: str) -> Quantity:
    """Read a time of day, such as ``9:00`` or ``5:30 PM``, or else as ``quantity`` does."""
    text = value.isoformat() if isinstance(value, datetime.time) else value
    match = _CLOCK.fullmatch(text.strip()) if isinstance(text, str) else None
    if match is None or not (match[2] or match[4]):
        if isinstance(text, str) and ":" in text:
            raise InputError(f"{what} {quoted(value)} is no time such as 9:00 or 5:30 PM")
        return quantity(value, what)
    hours = int(match[1])
    if match[4]:
        if not 1 <= hours <= 12:
            raise InputError(f"{what} {quoted(value)} has no hour from 1 to 12")
        hours = hours % 12 + 12 * (match[4].lower() == "p")
    return Quantity(3600 * hours + 60 * int(match[2] or 0) + Fraction(match[3] or 0), "s", True)


def speed_of(value: Any) -> Speed:
    """Read text such as ``20mph``, ``30 km/h`` or ``1.4m/s``."""
    if isinstance(value, Speed):
        return value
    match = _WITH_UNIT.fullmatch(str(value).strip()[:300])
    words = _SPEEDS.get(match[2].lower(), match[2]).split("/") if match else []
    units = [unit for word in words if (unit := known_unit(word))]
    if not match or [UNITS[unit][0] for unit in units] != ["length", "time"]:
        raise InputError(f"the speed {quoted(value)} needs a unit, as in 20mph, 30km/h or 1.4m/s")
    amount = exact(match[1], "the speed")
    if not amount:
        raise InputError("the speed is 0")
    return Speed(amount, *units)


def clock_text(seconds: Fraction) -> str:
    """A time of day, exactly; with its seconds only if it has any. Hours may pass 24."""
    minutes, rest = divmod(seconds, 60)
    tail = f":{'0' * (rest < 10)}{decimal(rest)}" if rest else ""
    return f"{minutes // 60}:{minutes % 60:02}{tail}"


class Units(NamedTuple):
    """What the distances are in, and the speed that relates lengths to times."""

    unit: str | None = None
    speed: Speed | None = None

    def measured(self, given: Quantity, what: str) -> Fraction:
        """A quantity in the unit of the distances."""
        if given.unit is None:
            return given.amount
        if self.unit is None:
            raise InputError(
                f"{what} is {given}, but the distances have no unit: give --unit, such as m or min"
            )
        (dimension, size), (own_dimension, own_size) = UNITS[given.unit], UNITS[self.unit]
        amount = given.amount * size / own_size
        if dimension == own_dimension:
            return amount
        if self.speed is None:
            raise InputError(
                f"{what} is {given}, but the distances are in {self.unit}: "
                "give --speed, such as 20mph or 5km/h"
            )
        speed = self.speed.amount * UNITS[self.speed.length][1] / UNITS[self.speed.time][1]
        return amount * speed if dimension == "time" else amount / speed

    @property
    def per_second(self) -> Fraction | None:
        """How much of the distances' unit a second is, if that is known."""
        if self.unit is None or (UNITS[self.unit][0] == "length" and self.speed is None):
            return None
        return self.measured(Quantity(Fraction(1), "s"), "a second")
