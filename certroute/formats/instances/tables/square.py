"""A table that is a square matrix of distances or times, with or without labels."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tables import constraints, entries, notation, roads
from certroute.formats.instances.tables.columns import Columns
from certroute.formats.instances.tables.grid import Faulty, Grid, Row
from certroute.formats.instances.tables.table import Table
from certroute.formats.instances.tables.triangle import filled_length
from certroute.model import headings
from certroute.model.contents import Contents
from certroute.model.decimals import quoted
from certroute.model.distances import check_size
from certroute.model.ids import Id, loosely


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
    right = max((filled_length(row) for _, row in rows), default=0)
    if grid.separator is None:  # A sheet does not store the empty cells at the end of a row.
        rows = [(number, row + [""] * (right - len(row))) for number, row in rows]
    return _labels_first([(number, row[left:right]) for number, row in rows])


def _labels_first(rows: list[Row]) -> list[Row]:
    """Bring the rows' names to the left, where they stand at the right."""
    names = {row[-1] for _, row in rows[1:] if row}
    even = len({len(row) for _, row in rows}) == 1
    if even and len(names) > 1 and names <= set(rows[0][1]) and not any(map(roads.is_entry, names)):
        return [(number, [row[-1], *row[:-1]]) for number, row in rows]
    return rows


def _is_title(row: list[str], width: int, below: int) -> bool:
    filled = [cell for cell in row if cell]
    few = len(filled) < min(width - 1, below) or (len(filled) == 1 and below > 1)
    # The first row of a labelled matrix has few cells too, if its stop has few roads.
    begins = filled[1:2] == ["0"] and width <= below + 2 == len(row)
    return few and not begins and not notation.is_numeric(filled[0])


def looks_like_matrix(rows: list[Row]) -> bool:
    """Whether the numbers are about as many across as down, or begin with a diagonal of 0."""
    if not rows:
        return False
    for down, across in ((0, 0), (1, 1), (0, 1), (1, 0)):
        corner = [row[across : across + 3] for _, row in rows[down : down + 3]]
        diagonal = [row[v] if v < len(row) else "?" for v, row in enumerate(corner)]
        numeric = corner and all(roads.is_entry(cell) for row in corner for cell in row)
        square = len(rows) - down == len(rows[-1][1]) - across
        bare = square and down == across == 0
        zeros = sum(map(roads.is_zero, diagonal))
        begins = zeros == len(diagonal) and (square or len(corner) > 1)
        if numeric and (bare or begins or (square and zeros == 2 and len(rows) + across > 3)):
            return True
    labels = [loosely(row[0]) for _, row in rows[1:] if row]
    return len(labels) > 1 and set(labels) <= set(map(loosely, rows[0][1]))


def parse(grid: Grid, rows: list[Row], columns: Columns, name: str, mark: str | None) -> Contents:
    """Read a matrix in which the row is where a trip starts and the column where it ends."""
    check_size(max(len(rows) - 1, 1), matrix=True)
    rows, beside = _set_apart(grid, rows, columns)
    beside = replace(beside, mark=mark)
    parts = _split(grid, rows)
    check_size(len(parts.body), matrix=True)
    labelled = bool(parts.header and parts.labels)
    ids = _ids_in_order(grid, parts)
    with at(beside.place):
        reward = columns.find(beside.header, "reward")
    rewards = [] if reward is None else [(number, [c]) for number, c in beside.column(reward)]
    mark = mark or notation.infer_mark(grid, parts.body + rewards)
    warnings: list[str] = []
    distances = entries.matrix(grid, parts.body, ids, mark, warnings, labelled=labelled)
    counting = [str(v) for v in range(len(ids))]
    if not parts.header and len(ids) > 2 and rows[0][1] == [r[0] for _, r in rows] == counting:
        warnings.append("the first row and column count as distances; for labels, empty the corner")
    values = replace(beside, mark=mark).rewards(reward, warnings)
    beside = replace(beside, numbers=parts.body)
    stated, used = constraints.read(beside, columns, {reward}, warnings)
    corner = rows[0][1][0] if labelled else ""
    return Contents(
        name=name,
        ids=ids,
        numbered=not (parts.header or parts.labels),
        distances=distances,
        rewards=values,
        constraints=stated,
        unit=None if isinstance(corner, Faulty) else headings.unit_in(corner),
        warnings=(*warnings, *beside.unused({reward, *used})),
    )


def _set_apart(grid: Grid, rows: list[Row], columns: Columns) -> tuple[list[Row], Table]:
    """The matrix, and the columns beside it: rewards, constraints and remarks."""
    (line, header), body = rows[0], rows[1:]
    width = max(len(row) for _, row in rows)
    labels = {_label(row[0]) for _, row in body if row}
    if body and "" not in labels and labels <= set(map(_label, header[1:])):
        header = header + [""] * (width - len(header))
        others = [c for c in range(1, width) if _label(header[c]) not in labels]
        roles = ("reward", *headings.CONSTRAINING)
        spare = [header[c] for c in others]
        known = {others[k] for role in roles for k in columns.candidates(spare, role)}
        # Numbers under any other heading may be the distances to a stop whose row is lost.
        apart = [c for c in others if c in known or _is_no_distance(header[c], body, c)]
    else:
        if role := next(iter(columns.named), None):
            cause = f"--{role}-column: the matrix beside it needs labels on both sides"
            raise LineError(grid.place(line), cause)
        apart = [width - 1] if width > 2 and _are_remarks(rows, width - 1) else []
        header, body = [""] * width, rows
    if not apart:
        return rows, Table(grid, line, [], [])
    names = [(header[c] or f"column {c + 1}") for c in apart]
    cells = [(number, [row[c] if c < len(row) else "" for c in apart]) for number, row in body]
    rest = [(number, [x for c, x in enumerate(row) if c not in apart]) for number, row in rows]
    return rest, Table(grid, line, names, cells)


def _label(cell: str) -> str:
    return re.sub(r"(?<=\d)[.,]0$", "", loosely(cell))


def _is_no_distance(heading: str, body: list[Row], c: int) -> bool:
    cells = [row[c] for _, row in body if c < len(row)]
    remarks = headings.key(heading) in headings.REMARKS or headings.constrains(heading)
    return remarks or not all(map(roads.is_entry, cells)) or not (heading or any(cells))


def _are_remarks(rows: list[Row], c: int) -> bool:
    """Whether a last column holds words and no numbers, and the matrix is whole without it."""
    cells = [row[c] for _, row in rows[1:] if c < len(row)]
    if len(rows) > c + 1 or any(isinstance(cell, Faulty) for cell in cells):
        return False
    return not any(map(notation.is_numeric, cells)) and not all(map(roads.is_entry, cells))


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
    return all(labels) and (
        not any(map(roads.is_entry, labels)) or all(map(roads.is_zero, diagonal))
    )


def _has_labels(grid: Grid, rows: list[Row]) -> bool:
    (line, (corner, *across)), down = rows[0], [row[0] for _, row in rows[1:]]
    if isinstance(corner, Faulty) or notation.is_numeric(corner):
        return not any(map(roads.is_entry, across + down))
    matching = set(across) == set(down) and len(set(down)) == len(down)
    if not all(map(roads.is_entry, across + down)):
        return matching or not any(map(notation.is_numeric, across))
    if not roads.is_absent(corner):
        return True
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
