"""The syntax of a TSPLIB file: ``KEY : value`` lines, and sections of numbers."""

import re
from dataclasses import dataclass, field

from certroute.formats.files.reading import LineError, filled_lines
from certroute.model.decimals import quoted

MAX_KEYWORDS = 200
_NO_NUMBERS = ("nan", "inf", "infinity")
_SECTION = re.compile(r"([A-Za-z]\w{0,60}_SECTION)\b\s*:?(.*)", re.IGNORECASE)
_ENTRY = re.compile(r"([A-Za-z][\w -]{0,60}?)\s*[:=](.*)")
_BARE_ENTRY = re.compile(r"([A-Z][A-Z_]{3,60})\s(.*)")
_SIGNS = re.compile(
    r"^[ \t]*(DIMENSION[ \t]*[:=]|EDGE_WEIGHT_TYPE\b|(NODE_COORD|EDGE_WEIGHT)_SECTION\b)",
    re.IGNORECASE | re.MULTILINE,
)


@dataclass
class Section:
    """A section's name, the line of that name, and its numbered lines."""

    name: str
    line: int
    rows: list[tuple[int, str]] = field(default_factory=list)

    @property
    def last_line(self) -> int:
        return self.rows[-1][0] if self.rows else self.line


@dataclass
class Parts:
    """A file's entries, each with its line and value, and its sections; names in upper case."""

    entries: dict[str, tuple[int, str]] = field(default_factory=dict)
    sections: dict[str, Section] = field(default_factory=dict)
    has_eof: bool = False
    line_after_eof: int | None = None

    def word(self, key: str) -> str:
        """The first word of an entry, in upper case; empty if there is none."""
        words = self.entries.get(key, (0, ""))[1].split(maxsplit=1)
        return words[0].strip("\"'").upper() if words else ""


def looks_like_tsplib(text: str, *, by_suffix: bool) -> bool:
    """Whether the text has a keyword that every instance has, or begins as its suffix promises."""
    if _SIGNS.search(text, 0, 1 << 20):
        return True
    first = next(filled_lines(text), (0, ""))[1]
    return by_suffix and bool(_ENTRY.fullmatch(first))


def split(text: str) -> Parts:
    """Split a file into its parts. Nothing but a comment may be given twice."""
    parts = Parts()
    section: Section | None = None
    for number, line in filled_lines(text):
        if parts.has_eof:
            parts.line_after_eof = number
            break
        if section is not None and not line[0].isalpha():
            section.rows.append((number, line))
        elif line.upper() == "EOF":
            parts.has_eof = True
        elif match := _SECTION.fullmatch(line):
            section = Section(_new_name(parts, match[1], number), number)
            parts.sections[section.name] = section
            if match[2]:
                section.rows.append((number, match[2].strip()))
        elif section is not None and line.split(maxsplit=1)[0].lower() in _NO_NUMBERS:
            section.rows.append((number, line))
        elif match := _ENTRY.fullmatch(line) or _BARE_ENTRY.fullmatch(line):
            section = None
            if match[1].upper() != "COMMENT" or "COMMENT" not in parts.entries:
                parts.entries[_new_name(parts, match[1], number)] = number, match[2].strip()
        else:
            raise LineError(number, f"expected 'KEY : value' or a section, found {quoted(line)}")
    return parts


def _new_name(parts: Parts, written: str, line: int) -> str:
    name = re.sub("[ -]", "_", written.upper())
    if name in parts.entries or name in parts.sections:
        raise LineError(line, f"{name} is given twice")
    if len(parts.entries) + len(parts.sections) >= MAX_KEYWORDS:
        raise LineError(line, f"there are more than {MAX_KEYWORDS} keywords")
    return name
