"""A table that is a square matrix of distances or times, with or without labels."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tables import notation
from certroute.formats.instances.tables.columns import Columns
from certroute.formats.instances.tables.grid import Faulty, Grid, Row
from certroute.formats.instances.tables.stops import read_rewards
from certroute.model.contents import Contents
from certroute.model.decimals import BadEntryError, Scaled, merged, quoted
from certroute.model.distances import Matrix, check_size
from certroute.model.ids import Id, loosely

_NOTHING = {"", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "x", "inf", "infinity", "\N{INFINITY}"}


@dataclass
class _Parts:
    body: list[Row]
    header: Row | None = None
    labels: list[tuple[int, str]] | None = None


def trimmed(grid: Grid) -> list[Row]:
    """The rows without titles above them, and without blank columns at either side."""
    rows = grid.rows
    width = sum(map(bool, rows[-1][1])) if rows else 0
    top = 0
    while top < len(rows) - 1 and _is_title(rows[top][1], width, len(rows) - top - 1):
        top += 1
    rows = rows[top:]
    left = min((next(c for c, cell in enumerate(row) if cell) for _, row in rows), default=0)
    right = max((_filled_length(row) for _, row in rows), default=0)
    if grid.separator is None:  # A sheet does not store the empty cells at the end of a row.
        rows = [(number, row + [""] * (right - len(row))) for number, row in rows]
    return [(number, row[left:right]) for number, row in rows]


def _filled_length(row: list[str]) -> int:
    return next(c + 1 for c in reversed(range(len(row))) if row[c])


def _is_title(row: list[str], width: int, below: int) -> bool:
    filled = [cell for cell in row if cell]
    few = len(filled) < min(width - 1, below) or (len(filled) == 1 and below > 1)
    return few and not notation.is_numeric(filled[0])


def looks_like_matrix(rows: list[Row]) -> bool:
    """Whether the numbers are about as many across as down, or begin with a diagonal of 0."""
    if not rows:
        return False
    for down, across in ((0, 0), (1, 1), (0, 1), (1, 0)):
        corner = [row[across : across + 3] for _, row in rows[down : down + 3]]
        diagonal = [row[v] if v < len(row) else "?" for v, row in enumerate(corner)]
        numeric = corner and all(_is_entry(cell) for row in corner for cell in row)
        square = len(rows) - down == len(rows[-1][1]) - across
        bare = square and down == across == 0
        if numeric and (bare or (all(map(_is_zero, diagonal)) and (square or len(corner) > 1))):
            return True
    labels = [loosely(row[0]) for _, row in rows[1:] if row]
    return len(labels) > 1 and set(labels) <= set(map(loosely, rows[0][1]))


def _is_entry(cell: str) -> bool:
    return notation.is_numeric(cell) or cell.lower() in _NOTHING


def _is_zero(cell: str) -> bool:
    digits = cell.lower().partition("e")[0]
    return cell.lower() in _NOTHING or (notation.is_numeric(cell) and not digits.strip("0.,+-"))


def parse(grid: Grid, rows: list[Row], columns: Columns, name: str, mark: str | None) -> Contents:
    """Read a matrix in which the row is where a trip starts and the column where it ends."""
    check_size(max(len(rows) - 1, 1), matrix=True)
    rows, rewards = _take_rewards(grid, rows, columns)
    parts = _split(grid, rows)
    check_size(len(parts.body), matrix=True)
    if rewards and len(rewards) != len(parts.body):
        raise LineError(grid.place(rows[0][0]), "a matrix with rewards needs labels on both sides")
    ids = _ids_in_order(grid, parts)
    mark = mark or notation.infer_mark(grid, parts.body + rewards)
    matrix, unit = merged([_distances(grid, v, row, ids, mark) for v, row in enumerate(parts.body)])
    _check_diagonal(grid, parts.body, matrix)
    warnings: list[str] = []
    counting = [str(v) for v in range(len(ids))]
    if not parts.header and len(ids) > 2 and rows[0][1] == [r[0] for _, r in rows] == counting:
        warnings.append("the first row and column count as distances; for labels, empty the corner")
    values = read_rewards(grid, rewards, mark, warnings) if rewards else None
    distances = Matrix(matrix, unit)
    return Contents(
        name=name, ids=ids, warnings=tuple(warnings), distances=distances, rewards=values
    )


def _take_rewards(grid: Grid, rows: list[Row], columns: Columns) -> tuple[list[Row], list[Row]]:
    """Set apart a column of rewards from a matrix that has labels on both sides."""
    (line, header), body = rows[0], rows[1:]
    with at(grid.place(line)):
        roomy = len(header) == len(body) + 2
        c = columns.find(header, "reward") if roomy or columns.named else None
        labelled = roomy and c and body and all(any(row[:1]) for _, row in body)
        if not labelled and columns.named:
            raise InputError("--reward-column: the matrix beside it needs labels on both sides")
    if c is None or not labelled:
        return rows, []
    rewards = [(number, row[c : c + 1] or [""]) for number, row in body]
    return [(number, row[:c] + row[c + 1 :]) for number, row in rows], rewards


def _split(grid: Grid, rows: list[Row]) -> _Parts:
    """Tell labels from distances by the table's shape, and by its corner if that is square."""
    (line, first), rest = rows[0], rows[1:]
    width = Counter(len(row) for _, row in rest or rows).most_common(1)[0][0]
    names = first[: width - 1]
    if not any(first[width - 1 :]) and rest and sorted(names) == sorted(r[0] for _, r in rest):
        rows = [(line, ["id", *names]), *rest]  # The header had no cell for the corner.
    for number, row in rows:
        if len(row) != width:
            cause = f"the rows of the matrix have {width} cells, but this one has {len(row)}"
            raise LineError(grid.place(number), cause)
    if len(rows) == width and rest and _has_labels(grid, rows):
        return _Parts([(n, row[1:]) for n, row in rest], (line, rows[0][1][1:]), _labels(rest))
    if len(rows) == width:
        return _Parts(rows)
    if len(rest) == width and _labelled_once(first, [r[v] for v, (_, r) in enumerate(rest)]):
        return _Parts(rest, (line, first))
    if len(rows) == width - 1:
        diagonal = [row[v + 1] for v, (_, row) in enumerate(rows)]
        if _labelled_once([row[0] for _, row in rows], diagonal):
            return _Parts([(number, row[1:]) for number, row in rows], None, _labels(rows))
    cause = f"the matrix is not square: the table has {len(rows)} rows and {width} columns"
    raise LineError(grid.place(rows[-1][0]), cause)


def _labels(rows: list[Row]) -> list[tuple[int, str]]:
    return [(number, row[0]) for number, row in rows]


def _labelled_once(labels: list[str], diagonal: list[str]) -> bool:
    """Labels on one side, and not a matrix that has lost a row or a column."""
    return all(labels) and (not any(map(_is_entry, labels)) or all(map(_is_zero, diagonal)))


def _has_labels(grid: Grid, rows: list[Row]) -> bool:
    (line, (corner, *across)), down = rows[0], [row[0] for _, row in rows[1:]]
    if isinstance(corner, Faulty) or notation.is_numeric(corner):
        return not any(map(_is_entry, across + down))
    matching = set(across) == set(down) and len(set(down)) == len(down)
    if not all(map(_is_entry, across + down)):
        return matching or not any(map(notation.is_numeric, across))
    if corner.lower() not in _NOTHING:
        return matching or corner.lower() != "nan"
    if any(row[v] != corner for v, (_, row) in enumerate(rows)):
        return True
    if matching and not corner and all(map(str.isdigit, across)):
        raise LineError(
            grid.place(line),
            "this row may be labels or distances: write 0 on the diagonal, "
            "or a word such as 'id' in the corner if they are labels",
        )
    return False


def _ids_in_order(grid: Grid, parts: _Parts) -> tuple[Id, ...]:
    """The ids in the order of the rows; the columns are brought into the same order."""
    if parts.header is None:
        return grid.ids(parts.labels) if parts.labels else tuple(range(1, len(parts.body) + 1))
    line, header = parts.header
    across = grid.ids([(line, cell) for cell in header])
    down = grid.ids(parts.labels) if parts.labels else across
    if down != across:
        column: dict[Id, int] = {loosely(node): c for c, node in enumerate(across)}
        spelled: Callable[[Id], Id] = loosely
        if len(column) < len(across) or len(set(map(loosely, down))) < len(down):
            column, spelled = {str(node): c for c, node in enumerate(across)}, str
        for node, (number, _) in zip(down, parts.body, strict=True):
            if spelled(node) not in column:
                cause = f"the row {quoted(node)} has no column of that name on {grid.place(line)}"
                raise LineError(grid.place(number), cause)
        order = [column[spelled(node)] for node in down]
        parts.body = [(number, [row[c] for c in order]) for number, row in parts.body]
    return down


def _distances(grid: Grid, v: int, row: Row, ids: tuple[Id, ...], mark: str) -> Scaled:
    number, cells = row
    if cells[v].lower() in _NOTHING:
        cells = [*cells[:v], "0", *cells[v + 1 :]]
    try:
        return notation.numbers(cells, mark)
    except BadEntryError as error:
        trip = f"from {quoted(ids[v])} to {quoted(ids[error.index])}"
        hint = "" if cells[error.index] else "; both directions must be given"
        raise LineError(grid.place(number), f"{trip}, the distance {error}{hint}") from None


def _check_diagonal(grid: Grid, body: list[Row], matrix: list[list[int]]) -> None:
    """The diagonal is 0, or one large number. Anything else is no matrix, or a shifted one."""
    diagonal = [row[v] for v, row in enumerate(matrix)]
    if any(diagonal) and len(matrix) > 1 and set(diagonal) == {max(map(max, matrix))}:
        return
    for v, (number, cells) in enumerate(body):
        if diagonal[v]:
            with at(grid.place(number)):
                raise InputError(
                    f"the distance from a stop to itself is {quoted(cells[v])}, not 0. "
                    "If this is a list of stops, give it a header such as id,x,y"
                )
