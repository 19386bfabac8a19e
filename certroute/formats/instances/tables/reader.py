"""Tables: CSV, TSV and xlsx, each either a list of stops or a square matrix."""

from collections.abc import Callable

from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tables import notation, square, stops
from certroute.formats.instances.tables.columns import GLOBE, PLANE, Columns, listing
from certroute.formats.instances.tables.grid import MAX_TITLE_ROWS, Grid
from certroute.model.contents import Contents
from certroute.model.decimals import quoted
from certroute.model.ids import Id


def parse(
    grid: Grid,
    columns: Columns,
    name: str,
    distance: str | None,
    decimal: str | None,
    weight: str | None = None,
) -> Contents:
    """Read a table as stops if a row names their coordinates, and else as a matrix."""
    mark = None if decimal is None else notation.mark_named(decimal)
    if columns.named.keys() & PLANE and columns.named.keys() & GLOBE:
        raise InputError("name the columns of x and y, or of latitude and longitude, not both")
    if not grid.rows:
        raise InputError("the table is empty")
    for top, (_, row) in enumerate(grid.rows[:MAX_TITLE_ROWS]):
        if columns.pairs(row) and not _labels_a_matrix(grid, top):
            return stops.parse(grid, top, columns, name, distance, mark)
    rows = square.trimmed(grid)
    if columns.named.keys() - {"reward"} or not square.looks_like_matrix(rows):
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
    mark = None if decimal is None else notation.mark_named(decimal)
    if not grid.rows:
        raise InputError("the table is empty")
    rows = [row for _, row in grid.rows[:MAX_TITLE_ROWS]]
    top = next((t for t, row in enumerate(rows) if columns.candidates(row, "id")), 0)
    return stops.parse_listed(grid, top, columns, name, mark, distances_for)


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
        cause = "the table is no square matrix, and has no header such as id,x,y or name,lat,lon"
        return LineError(grid.place(number), cause)
    return LineError(
        grid.place(number),
        f"no pair of coordinates among the columns {listing(header)}, and no square matrix: "
        "name them with --x-column and --y-column, or --lat-column and --lon-column",
    )
