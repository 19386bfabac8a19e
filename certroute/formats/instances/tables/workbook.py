"""The cells of an xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from certroute.errors import InputError
from certroute.formats.instances.tables.columns import listing
from certroute.formats.instances.tables.grid import Faulty, Grid, Row, Stored, add_row
from certroute.formats.instances.tables.notation import is_numeric
from certroute.model.decimals import quoted

MAX_UNPACKED = 1 << 26
MAX_CELLS = 3_000_000
_UNSAVED = Faulty(
    "is a formula with no saved value: open the workbook in a spreadsheet program and save it"
)


def is_workbook(data: bytes) -> bool:
    """Whether the data is a zip archive, as a workbook is."""
    return data.startswith(b"PK\x03\x04")


def read_grid(data: bytes, sheet: str | None) -> tuple[Grid, list[str]]:
    """The named sheet, or else the only visible one that holds numbers; and warnings."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions.
            grids = list(_grids(data, sheet))
    except InputError:
        raise
    except Exception as error:  # The zip, XML and workbook layers each raise their own kinds.
        cause = quoted(str(error) or type(error).__name__)
        raise InputError(f"the workbook is damaged or truncated: {cause}") from None
    filled = [grid for grid in grids if grid.rows]
    tables = [grid for grid in filled if _holds_numbers(grid)] or filled
    if not tables:
        raise InputError("the workbook is empty" if sheet is None else "the sheet is empty")
    if len(tables) > 1:
        names = listing([str(grid.sheet) for grid in tables])
        raise InputError(f"the workbook has several sheets: choose among {names} with --sheet")
    others = [str(grid.sheet) for grid in filled if grid is not tables[0]]
    return tables[0], [f"sheets not used: {listing(others)}"] if others else []


def _holds_numbers(grid: Grid) -> bool:
    rows = (row for _, row in grid.rows)
    return any(sum(isinstance(c, Faulty) or is_numeric(c) for c in row) > 1 for row in rows)


def _inspect(data: bytes) -> tuple[bool, bool]:
    """Whether there are formulas, and whether their writer left them to be computed."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            limit = f"the limit is {MAX_UNPACKED >> 20} MiB, unpacked"
            raise InputError(f"the workbook is too large ({limit}): save the sheet as CSV")
        names = [name for name in archive.namelist() if name.endswith(".xml")]
        book = next((name for name in names if name.endswith("workbook.xml")), None)
        if book is None:
            raise InputError("this archive is no xlsx workbook: unpack it, or save as xlsx or CSV")
        formulas = any(re.search(rb"[<:]f[ >/]", _member(archive, name)) for name in names)
        return formulas, bool(re.search(rb'fullCalcOnLoad="(1|true)"', _member(archive, book)))


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    """A member, unpacked no further than the size that the archive states for it."""
    with archive.open(name) as member:
        return member.read(archive.getinfo(name).file_size)


def _grids(data: bytes, wanted: str | None) -> Iterator[Grid]:
    formulas, uncomputed = _inspect(data)
    from openpyxl import load_workbook

    def opened(*, values: bool) -> Any:
        return load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)

    with closing(opened(values=True)) as book, closing(opened(values=False)) as source:
        budget = iter(range(MAX_CELLS))
        for sheet in _chosen(book.worksheets, wanted):
            rows: list[Row] = []
            written = _rows(source[sheet.title]) if formulas else None
            for number, cells in enumerate(_rows(sheet), 1):
                texts = [_text(cell) for cell, _ in zip(cells, budget, strict=False)]
                if next(budget, None) is None:
                    raise InputError(f"the workbook has more than {MAX_CELLS:,} cells")
                for c, cell in enumerate(next(written) if written else ()):
                    if cell.data_type == "f" and _is_unsaved(cells[c], uncomputed):
                        texts[c] = _UNSAVED
                add_row(rows, number, texts)
            yield Grid(rows, sheet=sheet.title)


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some writers state a wrong size, which would cut the table short.
    yield from sheet.iter_rows()


def _is_unsaved(cell: Any, uncomputed: bool) -> bool:
    """Libraries that cannot compute a formula save no value for it, or 0."""
    return (cell.value is None and cell.data_type != "str") or (uncomputed and cell.value == 0)


def _chosen(sheets: list[Any], wanted: str | None) -> list[Any]:
    if wanted is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    named = [sheet for sheet in sheets if sheet.title.casefold() == wanted.casefold()]
    named = named or [sheet for place, sheet in enumerate(sheets, 1) if str(place) == wanted]
    if not named:
        names = listing([sheet.title for sheet in sheets])
        raise InputError(f"--sheet: there is no sheet {quoted(wanted)} among {names}")
    return named[:1]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Faulty(f"is the error {quoted(value)}")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Faulty(f"is formatted as a date or a time ({value}): make it a number or text")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    text = repr(value).removesuffix(".0")
    padded = text.isdigit() and re.fullmatch("0{2,40}", cell.number_format or "")
    return Stored(text.zfill(len(cell.number_format)) if padded else text)
