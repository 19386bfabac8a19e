"""A solution as another program wrote it, before its nodes are looked up in an instance."""

from dataclasses import dataclass, field
from typing import NamedTuple

from certroute.checker.core.task import MAX_NODES
from certroute.errors import InputError
from certroute.formats.solutions.figures import Claim, Figure, meaning_of
from certroute.model.decimals import exact, is_number

MAX_MENTIONS = 5 * MAX_NODES
MAX_TOTALS = 200  # figures about the whole solution
_REPEATABLE = ("load", "duration", "driving")  # some writers put one after each route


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


@dataclass
class Solution:
    """Routes in driving order, the conventions of their format, and what they claim.

    Attributes
    ----------
    numbering
        ``"ids"``; the number of the instance's first node, ``"0"`` or ``"1"``; ``"clients"``,
        from 0 without the depots; or ``"locations"``, from 0 with the depots first.
    plain
        A mere list, with no format to say how it is numbered.
    cyclic
        Each route is a cycle, which may be written from any of its nodes.
    bare
        The depots may be left out.
    returns
        Routes are written with their way home, even where the problem has none.
    padded
        The start fills up the end, and parts one route from the next.
    outward
        Routes are written from the start, even if they are driven towards it.
    whole
        The solver knows only whole numbers, so its model may be scaled and rounded.
    lines_are_routes
        False where a line break may be mere wrapping.
    by_position
        The same routes counted from 0, where the format names each node in both ways.
    dropped
        The nodes that are said to be on no route, if the solution lists them.
    unread
        The names of the figures that there is nothing to compare with.
    """

    routes: list[list[Mention]]
    numbering: str = "ids"
    plain: bool = False
    cyclic: bool = False
    bare: bool = False
    returns: bool = False
    padded: bool = False
    outward: bool = False
    whole: bool = False
    lines_are_routes: bool = True
    by_position: list[list[Mention]] | None = None
    dropped: list[Mention] | None = None
    claims: dict[tuple[str, int | None], Claim] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    _totals: int = 0

    def state(
        self, meaning: str, text: str, label: str, route: int | None = None, *, firm: bool = True
    ) -> None:
        """Record a claim. The file may repeat a firm one, but not contradict it."""
        claim = Claim(label, Figure.of(text, label), meaning, firm, route)
        key = label.lower(), route
        if route is None and key not in self.claims:
            self._totals += 1
        if self._totals > MAX_TOTALS or len(self.claims) > MAX_MENTIONS:
            raise InputError("too large for a solution: it states too many figures")
        if self.claims.setdefault(key, claim).figure.value != claim.figure.value:
            if firm and meaning not in _REPEATABLE:
                raise InputError(f"{label} is stated twice, with different values")
            self.claims[key] = claim._replace(firm=False)
            self.unread.append(label)

    def note(self, label: str, text: str, route: int | None = None) -> None:
        """Record a figure under whatever its name means, or as one that is not compared."""
        meaning, firm = meaning_of(label)
        try:
            Figure.of(text, label)
        except InputError:
            if meaning in ("score", "value", "length"):
                raise
            meaning = None
        if meaning is None:
            self.unread.append(label)
        else:
            self.state(meaning, text, label, route, firm=firm)

    def stated(self, meaning: str) -> Figure | None:
        return next((c.figure for c in self.claims.values() if c.meaning == meaning), None)
