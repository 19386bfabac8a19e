"""Triangles of distances whose rows differ in length, set out as squares with one half blank."""

from itertools import pairwise

from certroute.formats.instances.tables import notation, roads
from certroute.formats.instances.tables.grid import Row
from certroute.model.distances import check_size
from certroute.model.ids import loosely


def squared(rows: list[Row]) -> list[Row] | None:
    """The rows of a triangle as those of a square matrix; None if they are no such triangle."""
    if len(rows) < 2:
        return None
    left = min(next(c for c, cell in enumerate(row) if cell) for _, row in rows)
    ends = [filled_length(row) for _, row in rows]
    step, top = ends[-1] - ends[-2], len(rows) - 1
    while top and abs(step) == 1 and ends[top] - ends[top - 1] == step:
        top -= 1
    if len(rows) - top < 2:
        return _shifted([(number, row[left:]) for number, row in rows])
    cut = [(number, row[left:end]) for (number, row), end in zip(rows, ends, strict=True)]
    # A title or the header may happen to be in step with the rows.
    for first in (top, top + 1):
        above, body = cut[:first], cut[first:]
        if len(body) > 1 and all(_is_title(row) for _, row in above[:-1]):
            header = above[-1] if above else (body[0][0], [])
            if found := _named_on_diagonal(header, body) or _stepped(header, body, step):
                return found
    return None


def filled_length(row: list[str]) -> int:
    """The length of a row without the empty cells at its end."""
    return next(c + 1 for c in reversed(range(len(row))) if row[c])


def _is_title(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    return not any(map(notation.is_numeric, filled[:1] + filled[2:]))


def _square(header: int, names: list[str] | None, rows: list[Row], step: int) -> list[Row]:
    """Pad rows that end with the diagonal, or begin with it if ``step`` is -1."""
    check_size(n := len(rows), matrix=True)
    blanks = [[""] * (n - len(row)) for _, row in rows]
    full = [(k, r + b if step > 0 else b + r) for (k, r), b in zip(rows, blanks, strict=True)]
    if names is None:
        return full
    labelled = [(number, [name, *row]) for name, (number, row) in zip(names, full, strict=True)]
    return [(header, ["id", *names]), *labelled]


def _named_on_diagonal(header: Row, body: list[Row]) -> list[Row] | None:
    """As in a road atlas, where each row ends with its stop's name."""
    if len(body) < 3 or len(body[0][1]) != 1 or not _is_title(header[1] or [""]):
        return None
    names = [row[-1] for _, row in body]
    if any(map(roads.is_entry, names)) or not all(roads.is_entry(r[0]) for _, r in body[1:]):
        return None
    return _square(header[0], names, [(number, [*row[:-1], "0"]) for number, row in body], 1)


def _stepped(header: Row, body: list[Row], step: int) -> list[Row] | None:
    """A lower triangle with or without its diagonal, or an upper one that begins with it."""
    across, down = [cell for cell in header[1] if cell], [row[0] for _, row in body]
    shortest = body[0 if step > 0 else -1][1]
    labelled = all(down) and (len(shortest) == 2 or not any(map(roads.is_entry, down)))
    labelled = labelled or down == across[-len(down) :]
    rows = [(number, row[1:]) for number, row in body] if labelled else body
    size = len(shortest) - labelled
    if size > 1 or not all(roads.is_entry(cell) for _, row in rows[:3] for cell in row[:3]):
        return None
    names = down if labelled else None
    diagonal = [row[-1 if step > 0 else 0] for _, row in rows if row]
    if not size or 2 * sum(map(roads.is_zero, diagonal)) <= len(diagonal):
        if step < 0 or (not size and all(map(roads.is_zero, diagonal))):
            return None
        rows = [(number, [*row, "0"]) for number, row in rows]
        if size:  # The first stop has no row, and only the header can name it.
            rows = [(header[0], ["0"]), *rows]
            if names:
                before = [a for a, b in pairwise(across) if b == names[0]]
                if not before:
                    return None
                names = [before[0], *names]
    if len(rows) < 3:
        return None
    if names is None and len(across) == len(rows):
        names = across
    elif not _agrees(across, names or []):
        return None
    return _square(header[0], names, rows, step)


def _agrees(across: list[str], names: list[str]) -> bool:
    """Whether a row is a mere title, or lists the names in order, perhaps without the last."""
    heads, wanted = [*map(loosely, across)], [*map(loosely, names)]
    if len(set(heads) & set(wanted)) < 2:
        return _is_title(across or [""])
    return any(part in (wanted, wanted[:-1]) for part in (heads, heads[1:]))


def _shifted(rows: list[Row]) -> list[Row] | None:
    """An upper triangle that has no column for its first stop and no row for its last."""
    n = filled_length(rows[-1][1])
    if not 3 <= n <= len(rows) or not all(_is_title(row) for _, row in rows[:-n]):
        return None
    (line, header), *body = ((number, row[:n]) for number, row in rows[-n:])
    names = [body[0][1][0], *header[1:]]
    if names[:-1] != [row[0] for _, row in body] or len(set(names)) != n or not all(names):
        return None
    if any(len(row) != n or set(row[1 : v + 1]) - roads.BLANK for v, (_, row) in enumerate(body)):
        return None
    upper = [(number, ["0", *row[v + 1 :]]) for v, (number, row) in enumerate(body)]
    return _square(line, names, [*upper, (line, ["0"])], -1)
