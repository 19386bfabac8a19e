"""The figures that a solution states, and what their usual names stand for."""

import re
from fractions import Fraction
from typing import NamedTuple

from certroute.errors import InputError
from certroute.model.decimals import exact, is_number, quoted
from certroute.model.units import known_unit

# What a figure must be: its names, less the filling.
_FIRM = {
    "score": "score, reward, prize, profit, priority, value collected, collected value",
    "value": "value",
    "length": "length, distance, dist, travel distance, driving distance, mileage",
    "longest": "maximum distance",
    "driving": "travel time, travel duration, driving time, drive time",
    "duration": "duration",
    "load": "load, demand",
    "stops": "client, num client, n client, num visited, n visited",
    "budget": "budget, cost limit, max length, tmax",
}
# What a figure may be, though some solvers mean something of their own by its name.
_OPEN = {
    "objective": "objective, objective value, obj, obj val, objval, cost, fitness",
    "duration": "time",
    "routes": "vehicle, num vehicle, n vehicle, buse, trip",
    "regret": "regret, max regret, detour, max detour",
}
_MEANINGS = {
    name: (meaning, table is _FIRM)
    for table in (_FIRM, _OPEN)
    for meaning, names in table.items()
    for name in names.split(", ")
}
_FILLING = "total tot sum of the all route tour path solution sol best final overall collected"
_LINE = re.compile(
    r"(#? ?[^\W\d][\w ()#-]{0,60}?)(?: ?[:=] ?| )"
    r"([-+]?\.?\d\S{0,200}(?: [^\W\d]+\.?)?|-?inf\w*|nan)",
    re.I,
)
_AMOUNT = re.compile(r"([-+]?[\d.]+(?:e[-+]?\d+)?)(?:/[\d.]+| ?([^\W\d]+)\.?)?", re.I)


class Figure(NamedTuple):
    """A number that the solution states, with one unit in its last written place."""

    value: Fraction
    step: Fraction
    unit: str | None = None

    @classmethod
    def of(cls, text: str, what: str) -> "Figure":
        """Read ``14``, ``14m`` or ``14/40``, which is so many of the 40 that there are."""
        match = _AMOUNT.fullmatch(text[:300])
        if not match or not is_number(match[1]):
            raise InputError(f"{what}: {quoted(text)} is not a number")
        digits, _, exponent = match[1].lower().partition("e")
        value = exact(match[1], what, signed=True)
        places = len(digits.partition(".")[2]) - int(exponent or 0)
        return cls(value, Fraction(1, 10 ** min(max(places, 0), 200)), known_unit(match[2] or ""))


class Claim(NamedTuple):
    """A figure under its name. One that is ``firm`` is false if it does not fit its meaning."""

    label: str
    figure: Figure
    meaning: str
    firm: bool
    route: int | None = None  # the one that it is about, by its place in the solution


def meaning_of(label: str) -> tuple[str | None, bool]:
    """What a name such as ``totalDistance`` stands for, and whether it always does."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label).lower()
    words = [word.removesuffix("s") for word in re.findall(r"[^\W_]+", spaced)]
    kept = " ".join(word for word in words if word not in _FILLING.split())
    if kept in ("", "num", "n", "number") and "route" in words:
        return "routes", False
    if kept == "time" and len(words) > 1 and "route" in words:  # and so no time of a run
        return "duration", True
    whole = " ".join(word for word in words if word != "total")
    return _MEANINGS.get(whole) or _MEANINGS.get(kept, (None, False))


def stated_in(line: str) -> tuple[str, str] | None:
    """The name and the figure of a line such as ``Total distance: 14m``."""
    match = _LINE.fullmatch(" ".join(line[:400].split()))
    return (match[1].strip(), match[2]) if match else None
