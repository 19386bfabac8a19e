"""The cells of a table, and how delimited text is cut into them."""

import csv
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from certroute.checker.core.task import MAX_NODES
from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at, split_lines
from certroute.model import headings
from certroute.model.decimals import quoted
from certroute.model.distances import MAX_MATRIX_NODES, check_size
from certroute.model.ids import Id, text_of

MAX_TITLE_ROWS = 100
MAX_COLUMNS = 16_384
MAX_PAIRS = 1_000_000
_MAX_CELLS = (MAX_MATRIX_NODES + MAX_TITLE_ROWS) ** 2
_SEP_LINE = re.compile(r'\s*"?sep=([^\w"\n])"?[,;\t ]*\n', re.IGNORECASE)

Row = tuple[int, list[str]]
"""A row's number in the file, and its trimmed cells."""
Cell = tuple[int, str]
"""A row's number, and one of its cells."""


class Stored(str):
    """A number that a workbook stores as one: its text has a decimal point in every locale."""


class Faulty(str):
    """A cell of a workbook that cannot be used. Its text says why."""


class Timed(Faulty):
    """A date or a time in a workbook. It is no number; ``written`` is how text would have it."""

    written: str


UNSAVED = Faulty(
    "is a formula with no saved value: open the workbook in a spreadsheet program and save it"
)


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank. ``separator`` is None for a sheet, and a space for any blank."""

    rows: list[Row]
    separator: str | None = None
    sheet: str | None = None

    def place(self, number: int) -> str:
        """A row as its user would look it up."""
        return (
            f"line {number}" if self.sheet is None else f"sheet {quoted(self.sheet)}, row {number}"
        )

    def places(self, numbers: list[int]) -> str:
        """The first of some rows, and how many more there are."""
        return self.place(numbers[0]) + (f" and {len(numbers) - 1:,} more" if numbers[1:] else "")

    def ids(self, cells: list[Cell]) -> tuple[Id, ...]:
        """Distinct ids from numbered cells. Plain integers become ``int``, and 007 stays text."""
        seen: dict[str, int] = {}
        for number, cell in unfloated(cells):
            with at(self.place(number)):
                if isinstance(cell, Faulty) or not cell:
                    raise InputError(f"the id {cell or 'is empty'}")
                if cell in seen:
                    raise InputError(f"duplicate id {quoted(cell)}: see {self.place(seen[cell])}")
                seen[text_of(cell, "the id")] = number
        return tuple(int(i) if re.fullmatch("0|-?[1-9][0-9]{0,14}", i) else i for i in seen)


def unfloated(cells: list[Cell]) -> list[Cell]:
    """Ids as integers, if they were saved as a column of floats."""
    if all(re.fullmatch("(0|[1-9][0-9]*)[.,]0", cell) for _, cell in cells):
        return [(number, cell[:-2]) for number, cell in cells]
    return cells


def add_row(rows: list[Row], number: int, cells: list[str]) -> None:
    """Keep a row unless it is blank or a comment, within the limits."""
    if len(cells) > MAX_COLUMNS:
        raise InputError(f"the row has more than {MAX_COLUMNS:,} cells")
    if any(cells[1:]) or (cells and cells[0] and not cells[0].startswith(("#", "```"))):
        rows.append((number, cells))
        if len(rows) == MAX_NODES + MAX_TITLE_ROWS + 1 and not any(
            headings.ends(row) for _, row in rows[:MAX_TITLE_ROWS]
        ):
            check_size(len(rows), matrix=False)
        if len(rows) > MAX_PAIRS + MAX_TITLE_ROWS:
            raise InputError(f"the table has more than {MAX_PAIRS:,} pairs: save it as a matrix")


def from_text(text: str, is_header: Callable[[list[str]], bool]) -> Grid:
    """Cut text at the separator that it declares, or that gives a header, or even rows."""
    declared = _SEP_LINE.match(text)
    if declared:
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    separator = declared[1] if declared else _separator(text, is_header)
    if separator != " " and text.count(separator) > _MAX_CELLS:
        raise InputError(f"the table is too large: it has more than {_MAX_CELLS:,} cells")
    rows: list[Row] = []
    size = 0
    for number, cells in _records(text, separator):
        with at(number):
            add_row(rows, number, list(map(sys.intern, cells)))
            size += len(cells)
            if size > _MAX_CELLS:
                raise InputError(f"the table is too large: it has more than {_MAX_CELLS:,} cells")
    return Grid(rows, separator)


def _records(text: str, separator: str) -> Iterator[Row]:
    if '" ' in text and separator != " ":  # The strict reader refuses blanks after a closing quote.
        gap = re.escape(separator)
        cell = f'((?:^|{gap}) *+"(?:[^"]++|"")*+")(?: ++(?={gap}|$))?'
        text = re.sub(cell, r"\1", text, flags=re.MULTILINE)
    lines = split_lines(text)
    if separator == " ":
        lines = _blank_separated(lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            if cells:
                yield number, list(map(str.strip, cells))
            number = reader.line_num + 1
    except csv.Error as error:
        raise LineError(
            number, f"a quotation mark is unmatched, or a cell too long ({error})"
        ) from None


def _blank_separated(lines: Iterator[str]) -> Iterator[str]:
    """A comment at the top may be the header, as NumPy writes it; later ones are dropped."""
    begun = False
    for written in lines:
        line = written.strip().replace("\t", " ")
        comment = line.startswith("# ")
        begun = begun or bool(line and not comment)
        yield "" if comment and begun else line.removeprefix("# ")


def _separator(text: str, is_header: Callable[[list[str]], bool]) -> str:
    """Commas come late, since they also stand in numbers and names; blanks come last."""
    samples = {mark: _sample(text, mark) for mark in "\t;|, " if mark == " " or mark in text}
    for mark, rows in samples.items():
        if any(map(is_header, rows)):
            return mark
    for mark, rows in samples.items():
        if mark != " " and any(map(_has_usual_headings, rows[:5])):
            return mark
    for mark, rows in samples.items():
        widths = Counter(len(row) > 1 for row in rows)
        if widths[True] and widths[True] >= widths[False]:
            return mark
    return ","


def _has_usual_headings(row: list[str]) -> bool:
    """Whether a row heads pairs, or stops whose coordinates share a cell."""
    shared = len(row) > 1 and any(map(headings.names_position, row[:100]))
    return shared or headings.ends(row) is not None


def _sample(text: str, separator: str) -> list[list[str]]:
    rows = []
    try:
        for _, cells in islice(_records(text[: 1 << 20], separator), 10 * MAX_TITLE_ROWS):
            if any(cells):
                rows.append(cells[:MAX_COLUMNS])
    except LineError:  # Wrong for this separator, or reported when the whole file is read.
        pass
    return rows[:MAX_TITLE_ROWS]
