"""The inequalities of a theorem's proof, each tested and kept with the instance's numbers."""

import re
from fractions import Fraction
from operator import eq, le, lt
from typing import Any, NamedTuple

from ..core.document import RejectedError
from ..core.task import decimal

Number = int | Fraction
# sign: (its test, what a failure is called)
_RELATIONS = {"<=": (le, "above"), "<": (lt, "not below"), "=": (eq, "not")}
_DIGITS = 9


def figure(value: Fraction) -> str:
    """Write a number exactly if that is short, and else rounded, after a tilde."""
    places = max(0, _DIGITS - len(str(abs(int(value)))))
    while value and abs(value) * 10**places < 100:
        places += 1
    near = round(value, places)
    return "~" * (near != value) + decimal(near)


class Link(NamedTuple):
    """One inequality, in the units of the user's file. ``place`` is where the paper has it."""

    place: str
    left_name: str
    left: Fraction
    sign: str
    right_name: str
    right: Fraction

    @property
    def holds(self) -> bool:
        return bool(_RELATIONS[self.sign][0](self.left, self.right))


class Ledger:
    """The links so far. Of one that is tested for each tree or path, it keeps the tightest case."""

    def __init__(self) -> None:
        self.scope = ""  # goes before the names of the links that follow
        self._links: dict[str, tuple[Any, Link]] = {}

    def hold(
        self, place: str, claim: str, left: Number, right: Number, unit: int = 1, must: bool = True
    ) -> bool:
        """Test a claim such as ``"a <= b"`` on amounts in 1/``unit``, and say whether it holds.

        A false claim rejects the certificate if it ``must`` hold, and else leaves the chain broken.
        """
        left_name, sign, right_name = re.split(" (<=|<|=) ", self.scope + claim)
        test, failure = _RELATIONS[sign]
        holds, key = bool(test(left, right)), self.scope + claim
        tightness = (max(left - right, right - left) if sign == "=" else left - right, left)
        if key not in self._links or tightness > self._links[key][0] or not holds:
            link = Link(
                place, left_name, Fraction(left, unit), sign, right_name, Fraction(right, unit)
            )
            if must and not holds:
                amounts = f"{figure(link.left)}, {failure} {figure(link.right)}"
                raise RejectedError(f"{left_name} is {amounts} ({right_name}; {place})")
            self._links[key] = (tightness, link)
        return holds

    def links(self) -> tuple[Link, ...]:
        return tuple(link for _, link in self._links.values())
