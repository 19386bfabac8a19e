"""A solution as another program wrote it, before its nodes are looked up in an instance."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from certroute.checker.core.task import MAX_NODES
from certroute.errors import InputError
from certroute.model.decimals import exact, is_number, quoted

MAX_MENTIONS = 5 * MAX_NODES


def check_size(mentions: int) -> None:
    """Refuse a solution that is far longer than any instance could make it."""
    if mentions > MAX_MENTIONS:
        raise InputError(f"too large for a solution: the limit is {MAX_MENTIONS:,} nodes")


class Mention(NamedTuple):
    """A node as the solution writes it, and the line on which it does, if there is one."""

    text: str
    line: int | None = None

    @property
    def number(self) -> int | None:
        """Its value if it is a whole number, however written: ``7``, ``07``, ``7.0``."""
        if not is_number(self.text):
            return None
        try:
            value = exact(self.text, "", signed=True)
        except InputError:
            return None
        return value.numerator if value.denominator == 1 else None


class Figure(NamedTuple):
    """A number that the solution states, with one unit in its last written place."""

    value: Fraction
    step: Fraction

    @classmethod
    def of(cls, text: str, what: str) -> "Figure":
        if not is_number(text):
            raise InputError(f"{what}: {quoted(text)} is not a number")
        digits, _, exponent = text.lower().partition("e")
        value = exact(text, what, signed=True)
        places = len(digits.partition(".")[2]) - int(exponent or 0)
        return cls(value, Fraction(1, 10 ** min(max(places, 0), 200)))


@dataclass
class Solution:
    """Routes, the conventions of their format, and what they claim.

    Attributes
    ----------
    numbering
        ``"ids"``, or the number of the instance's first node: ``"0"`` or ``"1"``.
    cyclic
        Each route is a cycle, which may be written from any of its nodes.
    bare
        The depots are left out.
    lines_are_routes
        False where a line break may be mere wrapping.
    stated
        Some of ``score``, ``length``, ``nodes`` (on the route), ``dimension`` (of the instance),
        ``budget`` and ``value`` (of the problem's objective).
    """

    routes: list[list[Mention]]
    numbering: str = "ids"
    cyclic: bool = False
    bare: bool = False
    lines_are_routes: bool = True
    stated: dict[str, Figure] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    def state(self, figure: str, text: str, what: str) -> None:
        """Record a claim, which the file may repeat but not contradict."""
        new = Figure.of(text, what)
        if self.stated.setdefault(figure, new).value != new.value:
            raise InputError(f"{what} is stated twice, with different values")
