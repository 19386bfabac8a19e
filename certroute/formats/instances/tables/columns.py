"""Which column of a table holds what: the usual names, and those that options give."""

from collections.abc import Mapping
from dataclasses import dataclass

from certroute.errors import InputError
from certroute.model import headings
from certroute.model.decimals import quoted

PLANE, GLOBE = ("x", "y"), ("lat", "lon")


@dataclass(frozen=True)
class Columns:
    """The names that options give, by role: ``id``, ``x``, ``reward``, ``load`` and so on."""

    named: Mapping[str, str]

    def candidates(self, header: list[str], role: str) -> list[int]:
        """The columns with the best claim to a role."""
        if role in self.named:
            return called(header, self.named[role])
        # One column may be both what a stop is worth and what it weighs.
        sharing = ("reward", "load") if role in ("reward", "load") else ()
        names = (name for other, name in self.named.items() if other not in sharing)
        taken = {c for name in names for c in called(header, name)}
        usual = role in headings.USUAL
        key = headings.key if usual else headings.stem
        keys = {c: key(cell) for c, cell in enumerate(header) if c not in taken}
        groups = (headings.USUAL if usual else headings.CONSTRAINING)[role]
        found = ([c for c, name in keys.items() if name in group] for group in groups)
        return next(filter(None, found), [])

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


def called(header: list[str], name: str) -> list[int]:
    """The columns that a user means by a name."""
    exactly = [c for c, cell in enumerate(header) if cell == name.strip()]
    alike = [c for c, cell in enumerate(header) if cell.casefold() == name.strip().casefold()]
    key = headings.key(name)
    keyed = [c for c, cell in enumerate(header) if key and headings.key(cell) == key]
    stemmed = [c for c, cell in enumerate(header) if key and headings.stem(cell) == key]
    return exactly or alike or keyed or stemmed


def listing(names: list[str]) -> str:
    """A few names, for a message."""
    return ", ".join(map(quoted, names[:12])) + ", ..." * (len(names) > 12)
