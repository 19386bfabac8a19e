"""The cells that hold distances, and the ways in which they say that there is no road."""

import re
from collections.abc import Sequence

from certroute.formats.instances.tables import notation
from certroute.model.decimals import DIGITS, common_unit, quoted

Distances = list[int | None]

# These say only that no number is given, as in the other half of a triangle.
BLANK = {"", "-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "x", "*", "na", "n/a", "n.a.", "nan"}
BLANK |= {"<na>", "#n/a", "#na", "is the error '#n/a'"}
_ABSENT = BLANK | {"inf", "+inf", "infinity", "+infinity", "infinite", "\N{INFINITY}", "1.#inf"}
_ABSENT |= {"null", "none", "nil", "missing", "\\n", "no road", "no route", "no path"}
_ABSENT |= {"unreachable", "closed", "zero_results", "-1", "-1.0", "-1,0", "-1.00", "-1,00"}
_HUGE = re.compile(rf"\+?[1-9]([.,]\d*)?e\+?0*([4-9]\d|[1-9]\d\d)|[1-9]\d{{{DIGITS},}}([.,]0*)?")
_PLAIN = re.compile(r"[0-9.,]*")
# The largest integers of 32 and 64 bits, which programs write where they mean no road.
_STAND_INS = (2**31 - 1, 2**32 - 1, 2**63 - 1)


def is_absent(cell: str) -> bool:
    """Whether a cell says that there is no road: by a word, by -1, or by 1e40 or more."""
    text = cell.lower()
    return text in _ABSENT or _HUGE.fullmatch(text) is not None


def is_entry(cell: str) -> bool:
    """Whether a cell is a number, or says that there is no road."""
    return notation.is_numeric(cell) or is_absent(cell)


def is_zero(cell: str) -> bool:
    """Whether a cell is one that a diagonal usually holds."""
    digits = cell.lower().partition("e")[0]
    return is_absent(cell) or (notation.is_numeric(cell) and not digits.strip("0.,+-"))


def read(cells: list[str], mark: str) -> tuple[Distances, int]:
    """Distances over one denominator, with None for no road; raise ``BadEntryError``."""
    if all(cells) and _PLAIN.fullmatch("".join(cells)) and max(map(len, cells)) <= DIGITS:
        absent = set()
    else:
        absent = {cell for cell in set(cells) if is_absent(cell)}
    values, unit = notation.numbers(
        ["0" if c in absent else c for c in cells] if absent else cells, mark
    )
    if not absent:
        return list(values), unit
    return [None if cell in absent else d for cell, d in zip(cells, values, strict=True)], unit


def merged(rows: Sequence[tuple[Distances, int]]) -> tuple[list[Distances], int]:
    """Bring several rows to one denominator."""
    unit = common_unit(own for _, own in rows)
    return [r if own == unit else [d and d * (unit // own) for d in r] for r, own in rows], unit


def spellings(cells: Sequence[str]) -> str:
    """How some cells say that there is no road, for a warning."""
    names = ["#N/A" if cell.startswith("is the") else cell for cell in dict.fromkeys(cells)]
    return ", ".join(quoted(name) if name else "empty" for name in names[:6])


def stand_in_warning(longest: int, unit: int) -> list[str]:
    """A number that is within the limits is a distance, even if its writer meant none."""
    whole = longest // unit
    if whole in _STAND_INS or whole >= 10**18 or re.fullmatch("9{5,}", str(whole)):
        return [f"{whole} counts as a distance; if it stands for no road, write inf"]
    return []
