"""The entries of a square matrix: missing roads, a blank half, and the diagonal."""

from certroute.formats.files.reading import LineError
from certroute.formats.instances.tables import roads
from certroute.formats.instances.tables.grid import Grid, Row
from certroute.model.contents import DIAGONAL_WARNING
from certroute.model.decimals import BadEntryError, quoted
from certroute.model.distances import Matrix
from certroute.model.ids import Id


def matrix(
    grid: Grid,
    body: list[Row],
    ids: tuple[Id, ...],
    mark: str,
    warnings: list[str],
    *,
    labelled: bool,
) -> Matrix:
    """The distances in ``body``. ``labelled`` says that there are names on both sides."""
    rows, unit = roads.merged([_row(grid, v, row, ids, mark) for v, row in enumerate(body)])
    longest = max(max(filter(None, row), default=0) for row in rows)
    warnings += _check_diagonal(grid, body, rows, longest, labelled)
    cells = [row for _, row in body]
    lower, upper = (_is_blank(cells, below) for below in (True, False))
    if lower != upper:
        for u in range(len(rows)):
            for v in range(u) if lower else range(u + 1, len(rows)):
                rows[u][v], cells[u][v] = rows[v][u], cells[v][u]
        warnings.append(
            "the matrix is a triangle, so each distance is taken to hold both ways; "
            "if there are no roads back, write inf in the other half"
        )
    elif len(rows) > 2 and _is_zero(rows, below=True) != _is_zero(rows, below=False):
        warnings.append("half of the matrix is 0, and counts so; for a triangle, leave it empty")
    warnings += _absence_warning(rows, cells, ids)
    distances = Matrix(rows, unit)
    if roads.stand_in_warning(longest, unit):  # unless it stood on the diagonal alone
        longest = max(max(filter(None, row), default=0) for row in distances.rows())
        warnings += roads.stand_in_warning(longest, distances.scale)
    return distances


def _row(
    grid: Grid, v: int, row: Row, ids: tuple[Id, ...], mark: str
) -> tuple[roads.Distances, int]:
    number, cells = row
    if roads.is_absent(cells[v]):
        cells = [*cells[:v], "0", *cells[v + 1 :]]
    try:
        return roads.read(cells, mark)
    except BadEntryError as error:
        trip = f"from {quoted(ids[v])} to {quoted(ids[error.index])}"
        raise LineError(grid.place(number), f"{trip}, the distance {error}") from None


def _is_blank(cells: list[list[str]], below: bool) -> bool:
    half = (row[:v] if below else row[v + 1 :] for v, row in enumerate(cells))
    return all(cell.lower() in roads.BLANK for part in half for cell in part)


def _is_zero(rows: list[roads.Distances], *, below: bool) -> bool:
    return all(d == 0 for v, row in enumerate(rows) for d in (row[:v] if below else row[v + 1 :]))


def _absence_warning(
    rows: list[roads.Distances], cells: list[list[str]], ids: tuple[Id, ...]
) -> list[str]:
    count, n = sum(row.count(None) for row in rows), len(rows)
    if not count:
        return []
    written = [
        cell
        for row, texts in zip(rows, cells, strict=True)
        for cell in dict.fromkeys(text for d, text in zip(row, texts, strict=True) if d is None)
    ]
    u = next(u for u, row in enumerate(rows) if None in row)
    return [
        f"no road for {count:,} of the {n * (n - 1):,} trips ({roads.spellings(written)}), "
        f"the first from {quoted(ids[u])} to {quoted(ids[rows[u].index(None)])}"
    ]


def _check_diagonal(
    grid: Grid, body: list[Row], rows: list[roads.Distances], longest: int, labelled: bool
) -> list[str]:
    """A diagonal that is not 0 may show a shifted row, or a table that is no matrix at all."""
    odd = {v: d for v, row in enumerate(rows) if (d := row[v])}
    if not odd or (len(odd) == len(rows) > 1 and set(odd.values()) == {longest}):
        return []
    few = 2 * len(odd) < len(rows) and any(rows[0])
    for v, d in odd.items():
        small = 2 * d <= max(filter(None, rows[v]))
        # A 0 elsewhere in the row may be the diagonal's, unless two stops share a place.
        shifted = any(x == 0 and rows[u][v] != 0 for u, x in enumerate(rows[v]))
        if shifted or not (labelled or (few and small)):
            advice = "If this is a list of stops, give it a header such as id,x,y"
            raise LineError(
                grid.place(body[v][0]),
                f"the distance from a stop to itself is {quoted(body[v][1][v])}, not 0. "
                + ("Has this row slipped?" if labelled else advice),
            )
    return [f"{DIAGONAL_WARNING}: {grid.places([body[v][0] for v in odd])}"]
