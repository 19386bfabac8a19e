"""The cells of an xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from fractions import Fraction
from typing import Any

from certroute.errors import InputError
from certroute.formats.instances.tables.columns import listing
from certroute.formats.instances.tables.grid import (
    UNSAVED,
    Faulty,
    Grid,
    Row,
    Stored,
    Timed,
    add_row,
)
from certroute.formats.instances.tables.notation import is_numeric
from certroute.model.decimals import quoted
from certroute.model.units import clock_text

MAX_UNPACKED = 1 << 26
MAX_CELLS = 3_000_000
_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_STRICT = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


def is_workbook(data: bytes) -> bool:
    """Whether the data is a zip archive, as a workbook is."""
    return data.startswith(b"PK\x03\x04")


def read_grid(data: bytes, sheet: str | None) -> tuple[Grid, list[str]]:
    """The named sheet, or else the only visible one that holds numbers; and warnings."""
    remarks: list[str] = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions.
            grids = list(_grids(data, sheet, remarks))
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
    return tables[0], [f"sheets not used: {listing(others)}"] if others else remarks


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
        settings = _member(archive, book)
        if _STRICT in settings:
            raise InputError(
                "the workbook is saved as Strict Open XML, which certroute does not read: "
                "save it as an ordinary Excel Workbook (.xlsx), or as CSV"
            )
        formulas = any(re.search(rb"[<:]f[\s>/]", _member(archive, name)) for name in names)
        return formulas, bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", settings))


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    """A member, unpacked no further than the size that the archive states for it."""
    with archive.open(name) as member:
        return member.read(archive.getinfo(name).file_size)


def _grids(data: bytes, wanted: str | None, remarks: list[str]) -> Iterator[Grid]:
    formulas, uncomputed = _inspect(data)
    with closing(_opened(data)) as book:
        budget = iter(range(MAX_CELLS))
        for sheet in _chosen(book, wanted, remarks):
            rows: list[Row] = []
            unsaved = _unsaved(sheet, uncomputed) if formulas else {}
            sheet.reset_dimensions()  # Some writers state a wrong size, which would cut the table.
            for number, cells in enumerate(sheet.iter_rows(), 1):
                texts = [_text(cell, book.epoch) for cell, _ in zip(cells, budget, strict=False)]
                if next(budget, None) is None:
                    raise InputError(f"the workbook has more than {MAX_CELLS:,} cells")
                for column in unsaved.get(number, ()):
                    texts[column - 1] = UNSAVED
                add_row(rows, number, texts)
            yield Grid(rows, sheet=_unescaped(sheet.title))


def _opened(data: bytes) -> Any:
    """The saved values, with all escapes intact: openpyxl would undo that of the underscore."""
    from openpyxl.cell.text import Text
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.xml.constants import SHARED_STRINGS
    from openpyxl.xml.functions import iterparse

    reader: Any = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)

    def read_strings() -> None:
        if (part := reader.package.find(SHARED_STRINGS)) is not None:
            with reader.archive.open(part.PartName[1:]) as source:
                for _, node in iterparse(source):
                    if node.tag == f"{_MAIN}si":
                        text: Any = Text.from_tree(node)
                        reader.shared_strings.append(text.content)
                        node.clear()

    reader.read_strings = read_strings
    reader.read()
    return reader.wb


def _unsaved(sheet: Any, uncomputed: bool) -> dict[int, list[int]]:
    """By row, the columns of the formulas that were never computed.

    Libraries that cannot compute one save no value for it, or 0, or empty text. Only the XML
    tells no value from the empty text that a formula may well give.
    """
    from openpyxl.utils.cell import coordinate_to_tuple
    from openpyxl.xml.functions import iterparse

    found: dict[int, list[int]] = {}
    number = 0
    with sheet._get_source() as source:
        for row in (node for _, node in iterparse(source) if node.tag == f"{_MAIN}row"):
            number, column = int(float(row.get("r", number + 1))), 0
            for cell in row:
                column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
                if cell.find(f"{_MAIN}f") is not None and not _is_saved(cell, uncomputed):
                    found.setdefault(number, []).append(column)
            row.clear()
    return found


def _is_saved(cell: Any, uncomputed: bool) -> bool:
    kind, value = cell.get("t"), cell.findtext(f"{_MAIN}v")
    if kind == "inlineStr":
        value = "".join(text.text or "" for text in cell.iter(f"{_MAIN}t"))
    if not value:
        return value is not None and kind == "str" and not uncomputed
    return not (uncomputed and kind != "s" and re.fullmatch(r"-?0(\.0*)?", value))


def _chosen(book: Any, wanted: str | None, remarks: list[str]) -> list[Any]:
    """A number counts the tabs, those of charts too."""
    if wanted is None:
        return [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    tabs, titles = [book[title] for title in book.sheetnames], [*map(_unescaped, book.sheetnames)]
    named = [t for t, title in enumerate(titles) if title.casefold() == wanted.casefold()]
    found = named or [t for t in range(len(tabs)) if str(t + 1) == wanted]
    if not found:
        raise InputError(f"--sheet: there is no sheet {quoted(wanted)} among {listing(titles)}")
    place = found[0]
    if tabs[place] not in book.worksheets:
        raise InputError(f"--sheet: {quoted(titles[place])} is a chart, and holds no cells")
    if not named and any(tab.sheet_state != "visible" for tab in tabs[: place + 1]):
        remarks.append(f"sheet {wanted} is {quoted(titles[place])}, since hidden sheets count too")
    return [tabs[place]]


def _unescaped(text: str) -> str:
    """Text in which ``_x000D_`` stands for a UTF-16 code, with line breaks as a CSV has them."""
    if "_x" in text:
        text = _ESCAPE.sub(lambda code: chr(int(code[1], 16) or 0xFFFD), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _text(cell: Any, epoch: datetime.datetime) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Faulty(f"is the error {quoted(value)}")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        timed = Timed(f"is formatted as a date or a time ({value}): make it a number or text")
        timed.written = _time_text(value, epoch)
        return timed
    if isinstance(value, bool) or not isinstance(value, int | float):
        return _unescaped(str(value)).strip()
    text = repr(value).removesuffix(".0")
    padded = text.isdigit() and re.fullmatch("0{2,40}", cell.number_format or "")
    return Stored(text.zfill(len(cell.number_format)) if padded else text)


def _time_text(value: Any, epoch: datetime.datetime) -> str:
    """A sheet counts in days, so 26:00 arrives as a date just after the calendar's first."""
    from openpyxl.utils.datetime import to_excel

    serial: Any = to_excel  # It has no annotations.
    days = serial(value, epoch)
    if not 0 <= days < 32:
        return str(value)
    minutes, seconds = divmod(Fraction(round(days * 86_400_000), 1000), 60)
    return clock_text(60 * minutes + seconds) + ":00" * (not seconds)
