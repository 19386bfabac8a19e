"""The explicit matrices of TSPLIB, in each of its nine layouts."""

from collections.abc import Iterator

from certroute.formats.files.reading import LineError
from certroute.formats.instances.tsplib.sections import Section
from certroute.model.decimals import BadEntryError, Scaled, merged, scaled
from certroute.model.distances import Matrix, mirrored

# name: (what each run of numbers is, in a matrix read by rows; whether it has the diagonal).
# A triangle read by columns is the opposite triangle read by rows.
LAYOUTS = {
    "FULL_MATRIX": ("full", True),
    "LOWER_ROW": ("lower", False),
    "UPPER_ROW": ("upper", False),
    "LOWER_DIAG_ROW": ("lower", True),
    "UPPER_DIAG_ROW": ("upper", True),
    "LOWER_COL": ("upper", False),
    "UPPER_COL": ("lower", False),
    "LOWER_DIAG_COL": ("upper", True),
    "UPPER_DIAG_COL": ("lower", True),
}


def read_matrix(section: Section, layout: str, n: int) -> Matrix:
    """Read an EDGE_WEIGHT_SECTION, in which line breaks mean nothing and ``inf`` is no road."""
    shape, diagonal = LAYOUTS[layout]
    sizes = [{"full": n - 1, "lower": u, "upper": n - 1 - u}[shape] + diagonal for u in range(n)]
    runs: list[Scaled] = []
    gaps: list[tuple[int, int]] = []
    for u, words in enumerate(_runs(section, sizes, f"{layout} with DIMENSION {n}")):
        if "n" in "".join(words).lower():
            for k, word in enumerate(words):
                if word.lower() in ("inf", "infinity"):
                    words[k] = "0"
                    gaps.append((u, k))
        try:
            runs.append(scaled(words))
        except BadEntryError as error:
            line = _line_of(section, sum(sizes[:u]) + error.index)
            raise LineError(line, f"the distance {error}") from None
    rows, unit = merged(runs)
    for u, k in gaps:
        rows[u][k] = None
    return Matrix(rows if shape == "full" else _square(rows, shape, diagonal), unit)


def likelier_layout(section: Section, layout: str, matrix: Matrix) -> str | None:
    """The opposite triangle, if a small matrix is a metric only when it is read as that.

    Some public files state the wrong one.
    """
    shape, diagonal = LAYOUTS[layout]
    if shape == "full" or diagonal or not 8 <= matrix.n <= 40:
        return None
    other = "UPPER_ROW" if shape == "lower" else "LOWER_ROW"
    if any(None in row for row in matrix.rows()) or 4 * _shortcuts(matrix) < matrix.n**2:
        return None
    return None if _shortcuts(read_matrix(section, other, matrix.n)) else other


def _shortcuts(matrix: Matrix) -> int:
    """How many detours save more than a tenth of the direct distance."""
    rows = matrix.rows()
    return sum(
        10 * (first + second) < 9 * direct
        for row in rows
        for first, onward in zip(row, rows, strict=True)
        for second, direct in zip(onward, row, strict=True)
    )


def _runs(section: Section, sizes: list[int], expected: str) -> Iterator[list[str]]:
    lines = iter(section.rows)
    words: list[str] = []
    number, used = section.line, 0
    needs = f"{expected} needs {sum(sizes):,} distances"
    for u, size in enumerate(sizes):
        while len(words) - used < size:
            number, line = next(lines, (number, ""))
            if not line:
                found = sum(sizes[:u]) + len(words) - used
                cause = "the file is truncated, or DIMENSION or EDGE_WEIGHT_FORMAT is wrong"
                raise LineError(number, f"{needs}, but there are {found:,}: {cause}")
            del words[:used]
            words += line.split()
            used = 0
        yield words[used : used + size]
        used += size
    extra = number if used < len(words) else next(lines, (0, ""))[0]
    if extra:
        cause = "DIMENSION or EDGE_WEIGHT_FORMAT is wrong"
        raise LineError(extra, f"{needs}, but there are more: {cause}")


def _line_of(section: Section, index: int) -> int:
    for number, line in section.rows:
        index -= len(line.split())
        if index < 0:
            return number
    return section.last_line


def _square(rows: list[list[int]], shape: str, diagonal: bool) -> list[list[int]]:
    """Complete a triangle. An upper one is a lower one with the nodes in reverse order."""
    if shape == "upper":
        rows = [row[::-1] for row in reversed(rows)]
    own = [row.pop() if diagonal else 0 for row in rows]
    for v, row in enumerate(mirrored(rows)):
        row[v] = own[v]
    return [row[::-1] for row in reversed(rows)] if shape == "upper" else rows
