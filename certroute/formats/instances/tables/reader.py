"""Tables: CSV, TSV and xlsx, each a list of stops, a list of pairs or a matrix."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tables import (
    notation,
    pairs,
    positions,
    square,
    stops,
    triangle,
)
from certroute.formats.instances.tables.columns import GLOBE, PLANE, Columns, listing
from certroute.formats.instances.tables.grid import MAX_TITLE_ROWS, Grid
from certroute.formats.instances.tables.table import Table
from certroute.model import headings
from certroute.model.contents import Contents
from certroute.model.decimals import quoted
from certroute.model.distances import MAX_MATRIX_NODES
from certroute.model.ids import Id


def parse(
    grid: Grid,
    columns: Columns,
    name: str,
    distance: str | None,
    decimal: str | None,
    weight: str | None = None,
) -> Contents:
    """Read a table as stops if a row names their coordinates, else as pairs or as a matrix."""
    mark = _mark(grid, columns, decimal)
    for top, table in enumerate(_tables(grid, mark)):
        if columns.pairs(table.header) and not _labels_a_matrix(grid, top):
            _refuse_weight(weight)
            return stops.parse(table, columns, name, distance)
    if listed := _pairs(grid, mark):
        for option in (*(f"{role}-column" for role in columns.named), distance and "distance"):
            if option:
                raise InputError(f"--{option} is for a table of stops, and this is one of pairs")
        return pairs.parse(*listed, name, weight)
    _refuse_weight(weight)
    if columns.named.keys() & {*PLANE, *GLOBE}:
        raise _no_header(grid, columns)
    rows = triangle.squared(grid.rows) or square.trimmed(grid)
    is_matrix = square.looks_like_matrix(rows)
    for table in () if is_matrix else _tables(grid, mark):
        if _heads_positions(table):
            return stops.parse(table, columns, name, distance)
    if "id" in columns.named or not is_matrix:
        raise _no_header(grid, columns)
    if distance is not None:
        raise InputError("--distance needs coordinates, and this table is a matrix")
    return square.parse(grid, rows, columns, name, mark)


def parse_listed(
    grid: Grid,
    columns: Columns,
    name: str,
    decimal: str | None,
    distances_for: Callable[[tuple[Id, ...]], Contents],
) -> Contents:
    """Read stops whose distances ``distances_for`` gives, in the order of the ids that it gets."""
    tables = [*_tables(grid, _mark(grid, columns, decimal))]
    roles = (*headings.USUAL, *headings.CONSTRAINING)

    def claims(table: Table) -> int:
        return sum(bool(columns.candidates(table.header, role)) for role in roles)

    # A title has fewer cells than the rows, and a stop's row names fewer roles than the header.
    width = min(2, max(sum(map(bool, table.header)) for table in tables))
    wide = [t for t in tables if sum(map(bool, t.header)) >= width or claims(t)]
    worded = [t for t in wide if columns.pairs(t.header) or not _has_numbers(t.header)]
    table = max(worded or wide, key=lambda t: (claims(t), sum(map(bool, t.header)) >= width))
    heads_numbers = table is wide[0] and any(_has_numbers(row) for _, row in table.rows[:1])
    if not worded or not (claims(table) or heads_numbers):
        raise LineError(wide[0].place, "the table of stops needs a header, such as id,reward")
    return stops.parse_listed(table, columns, name, distances_for)


def _has_numbers(row: list[str]) -> bool:
    return any(map(notation.is_numeric, row))


def _mark(grid: Grid, columns: Columns, decimal: str | None) -> str | None:
    """The decimal mark that the option names, after the checks that every table gets."""
    mark = None if decimal is None else notation.mark_named(decimal)
    if columns.named.keys() & PLANE and columns.named.keys() & GLOBE:
        raise InputError("name the columns of x and y, or of latitude and longitude, not both")
    if not grid.rows:
        raise InputError("the table is empty")
    return mark


def _tables(grid: Grid, mark: str | None) -> Iterator[Table]:
    """The table under each row that might be the header."""
    for top, (line, header) in enumerate(grid.rows[:MAX_TITLE_ROWS]):
        yield Table(grid, line, header, grid.rows[top + 1 :], mark)


def _refuse_weight(weight: str | None) -> None:
    if weight is not None:
        raise InputError("--weight chooses among the columns of a table of pairs, and this is none")


def _pairs(grid: Grid, mark: str | None) -> tuple[Table, tuple[int, int]] | None:
    """A table of pairs, and the columns of its two ends."""
    for top, table in enumerate(_tables(grid, mark)):
        if (ends := headings.ends(table.header)) and not _labels_a_matrix(grid, top):
            # A title may say "from" and "to" as well, above a matrix or the true header.
            rows = square.trimmed(grid) if len(table.rows) <= MAX_MATRIX_NODES + 1 else []
            is_title = rows and rows[0][0] > table.line and square.looks_like_matrix(rows)
            if not is_title and not any(headings.ends(row) for _, row in table.rows[:1]):
                return table, ends
    first = next(_tables(grid, mark))
    if pairs.looks_like_pairs(grid.rows):
        return replace(first, header=["from", "to", "distance"], rows=grid.rows), (0, 1)
    if len(first.header) == 3 and pairs.looks_like_pairs(first.rows):
        is_pair = set(first.header[:2]) & {*first.texts(0), *first.texts(1)}
        return None if is_pair else (first, (0, 1))
    return None


def _heads_positions(table: Table) -> bool:
    if not table.rows or not any(map(str.isalpha, "".join(table.header))):
        return False
    first = positions.rejoined(table.header, table.rows[0][1])
    c = positions.shared_column(table.header, table.rows)
    return c is not None and not (c < len(first) and headings.names_position(first[c]))


def _labels_a_matrix(grid: Grid, top: int) -> bool:
    """The stops of a matrix may well be called X and Y, or East and North."""
    header = {cell for cell in grid.rows[top][1] if cell}
    labels = {next(filter(None, row)) for _, row in grid.rows[top + 1 :]}
    return len(labels) > 1 and labels <= header and len(header - labels) <= 2


def _no_header(grid: Grid, columns: Columns) -> InputError:
    """Say what is missing from the row that is most like a header."""
    top = grid.rows[:MAX_TITLE_ROWS]
    width = max(sum(map(bool, row)) for _, row in top)
    number, header = next(row for row in top if sum(map(bool, row[1])) >= min(width, 3))
    with at(grid.place(number)):
        for role in columns.named:
            columns.find(header, role)
    if width == 1 or grid.separator == " ":
        formats = "a TSPLIB file, a classic orienteering file, a table of stops or a square matrix"
        return LineError(grid.place(number), f"{quoted(' '.join(header))} does not begin {formats}")
    if sum(map(notation.is_numeric, header)) > 1:
        cause = (
            "the table is no square matrix, and has no header such as id,x,y or from,to,distance"
        )
        return LineError(grid.place(number), cause)
    return LineError(
        grid.place(number),
        f"no pair of coordinates among the columns {listing(header)}, and no square matrix: "
        "name them with --x-column and --y-column, or --lat-column and --lon-column; "
        "or give the distances with --matrix",
    )
