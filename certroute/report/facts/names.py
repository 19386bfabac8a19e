"""Users' text, made safe to show: nothing in it may steer a terminal, a parser or the layout."""

import re
import unicodedata

# Controls, line separators, direction overrides, lone surrogates, and what XML forbids.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def escaped(character: str) -> str:
    return character.encode("unicode_escape").decode()


def printable(text: object, *, keep: str = "") -> str:
    """Spell out each unprintable character, other than those in ``keep``, as Python would."""
    return _UNPRINTABLE.sub(lambda hit: hit[0] if hit[0] in keep else escaped(hit[0]), str(text))


def columns(text: str) -> int:
    """The room that a text takes, an East Asian character counting twice."""
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def shortened(text: object, room: int) -> str:
    """Printable text of at most ``room`` columns, with an ellipsis where it was cut."""
    kept = printable(str(text)[: room + 1])
    if columns(kept) <= room:
        return kept
    while columns(kept) >= room:
        kept = kept[:-1]
    return f"{kept.rstrip()}…"


def listed(parts: list[str]) -> str:
    """``a, b and c``."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def counted(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"
