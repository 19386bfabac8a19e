"""Which column of a table holds what: the usual names, and those that options give."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from certroute.errors import InputError
from certroute.model.decimals import quoted

PLANE, GLOBE = ("x", "y"), ("lat", "lon")
_THINGS = ("stop", "node", "point", "location", "site", "place", "customer", "client", "station")


def _axis(letter: str, compass: str) -> set[str]:
    words = ("", "coord", "coords", "coordinate", "koordinate", "pos", "position", *_THINGS)
    units = {letter + unit for unit in ("m", "km", "ft", "feet", "mi")}
    return {compass, compass + "ing", *units, *(n for w in words for n in (letter + w, w + letter))}


def _angle(*names: str) -> set[str]:
    before, after = ("", "gps", "geo", *_THINGS), ("", "deg", "degrees", "dd", "wgs84")
    return {first + name + last for first in before for name in names for last in after}


# For each role, groups of names. A column from an earlier group is preferred.
_USUAL: dict[str, list[set[str]]] = {
    "x": [_axis("x", "east")],
    "y": [_axis("y", "north")],
    "lat": [_angle("lat", "latitude", "latitud", "latitudine", "breite", "breitengrad")],
    "lon": [_angle("lon", "lng", "long", "longitude", "longitud", "longitudine", "langengrad")],
    "id": [
        {"id"},
        {thing + word for thing in (*_THINGS, "cust") for word in ("id", "no", "number", "code")},
        {"name", "nom", "nombre", "nome", "naam", *(thing + "name" for thing in _THINGS)},
        {"label", "city", *_THINGS},
        {"no", "nr", "number", "code", "index"},
    ],
    "reward": [
        {"reward", "rewards"},
        {"score", "scores", "prize", "prizes", "profit", "profits"},
        {"value", "points"},
    ],
}


def _key(name: str) -> str:
    """A name without its case, accents, punctuation and bracketed unit."""
    letters = unicodedata.normalize("NFKD", name[:100]).casefold()
    return "".join(filter(str.isalnum, re.sub(r"(?<=.)[(\[][^()\[\]]*[)\]]$", "", letters)))


@dataclass(frozen=True)
class Columns:
    """The names that options give, by role: ``id``, ``x``, ``y``, ``lat``, ``lon``, ``reward``."""

    named: Mapping[str, str]

    def candidates(self, header: list[str], role: str) -> list[int]:
        """The columns with the best claim to a role."""
        if role in self.named:
            return self._called(header, self.named[role])
        taken = {c for name in self.named.values() for c in self._called(header, name)}
        keys = {c: _key(cell) for c, cell in enumerate(header) if c not in taken}
        found = ([c for c, key in keys.items() if key in group] for group in _USUAL[role])
        return next(filter(None, found), [])

    @staticmethod
    def _called(header: list[str], name: str) -> list[int]:
        exactly = [c for c, cell in enumerate(header) if cell == name.strip()]
        alike = [c for c, cell in enumerate(header) if cell.casefold() == name.strip().casefold()]
        key = _key(name)
        return exactly or alike or [c for c, cell in enumerate(header) if key and _key(cell) == key]

    def pairs(self, header: list[str]) -> list[tuple[str, str]]:
        """The kinds of coordinates that a row names both columns of."""
        if not any(map(str.isalpha, "".join(header))) and not self.named:
            return []
        asked = [pair for pair in (PLANE, GLOBE) if self.named.keys() & pair]
        kinds = asked or [PLANE, GLOBE]
        return [pair for pair in kinds if all(self.candidates(header, role) for role in pair)]

    def find(self, header: list[str], role: str) -> int | None:
        """The one column of a role. There may be none, unless an option names it."""
        found = self.candidates(header, role)
        if len(found) > 1:
            names = listing([header[c] for c in found])
            raise InputError(f"the columns {names} could each be the {role}: use --{role}-column")
        if not found and role in self.named:
            name = quoted(self.named[role])
            raise InputError(f"--{role}-column: there is no column {name} among {listing(header)}")
        return found[0] if found else None


def listing(names: list[str]) -> str:
    """A few names, for a message."""
    return ", ".join(map(quoted, names[:12])) + ", ..." * (len(names) > 12)
