"""Points with named values, as GeoJSON and GPX hold them, laid out as a table of stops."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from certroute.errors import InputError
from certroute.formats.instances.tables.columns import Columns
from certroute.formats.instances.tables.grid import Grid, Stored
from certroute.model.decimals import is_number
from certroute.model.distances import check_size

MAX_CELLS = 3_000_000
_HEADINGS = {"lat": "point lat", "lon": "point lon", "x": "point x", "y": "point y"}


class Record(NamedTuple):
    """A point's place in its file, its coordinates by their role, and its other values."""

    place: str
    position: Mapping[str, str]
    values: Mapping[str, str]


@dataclass(frozen=True)
class _Records(Grid):
    sources: Sequence[str] = ()

    def place(self, number: int) -> str:
        return self.sources[number]


class Cells(NamedTuple):
    """A grid, the names of its columns, and what was left out of it."""

    grid: Grid
    columns: Columns
    warnings: Sequence[str] = ()


def table(records: Sequence[Record], columns: Columns, warnings: Sequence[str]) -> Cells:
    """A row for each record, under a header with every name that any of them has."""
    check_size(len(records), matrix=False)
    names = list({name: None for record in records for name in record.values})
    if len(names) * len(records) > MAX_CELLS:
        raise InputError(f"the file is too large: its table has more than {MAX_CELLS:,} cells")
    headings = {role: _HEADINGS[role] for role in records[0].position}
    # A value under one of our headings repeats the position.
    names = [name for name in names if name not in headings.values()]
    rows = [[record.values.get(name, "") for name in names] for record in records]
    named = {**columns.named, **headings}
    if (key := _key_column(names, rows, columns)) is not None:
        named.setdefault("id", names[key])
        for number, row in enumerate(rows, 1):
            row[key] = row[key] or f"point {number}"
    cells = [[*headings.values(), *names]]
    for record, row in zip(records, rows, strict=True):
        cells.append([Stored(c) if is_number(c) else c for c in (*record.position.values(), *row)])
    places = ["the points' fields", *(record.place for record in records)]
    return Cells(_Records(list(enumerate(cells)), sources=places), Columns(named), warnings)


def _key_column(names: list[str], rows: list[list[str]], columns: Columns) -> int | None:
    """The column of ids: by its heading, or else the first that holds distinct names."""
    found = columns.candidates(names, "id")
    if found or "id" in columns.named:
        return found[0] if len(found) == 1 else None
    for c in range(len(names)):
        labels = {row[c] for row in rows}
        if len(labels) == len(rows) and all(type(x) is str and x[:1].isalpha() for x in labels):
            return c
    return None
