"""The results of a batch: a CSV file that grows a line at a time and outlives any interruption."""

import codecs
import csv
import io
import os
import re
from pathlib import Path
from typing import NamedTuple

from certroute.errors import InputError
from certroute.formats.files.writing import write_atomically
from certroute.report.export.routes import spreadsheet_text
from certroute.report.text import plain

_KEY = re.compile(r"f[0-9a-f]{12}-[0-9a-f]{16}-[0-9a-f]{12}")
_NUMBER = r"-?\d{1,200}(\.\d{1,200})?([eE][-+]?\d{1,2})?|-?\d{1,200}/[1-9]\d{0,200}"
_FIGURES = ("value", "bound", "gap_percent", "lp_value", "seconds")
_LONGEST_CELL = 10_000
# The columns that older results lack: those from before --verified, and the first release's.
_LACKING = ("verified unverified", "verified unverified ignored cautions remarks")
UNRECORDED = "not recorded: this row is from an older version; delete it to find out"


class Record(NamedTuple):
    """One row. ``key`` has a hash each of the file's place, its content and the options."""

    instance: str
    verdict: str  # accepted, rejected, infeasible or error
    problem: str = ""
    value: str = ""
    bound: str = ""
    gap_percent: str = ""
    optimal: str = ""
    lp_value: str = ""
    factor: str = ""
    seconds: str = ""
    certificate: str = ""
    reason: str = ""
    warnings: str = ""
    options: str = ""
    ignored: str = ""
    cautions: str = ""
    remarks: str = ""
    verified: str = ""
    unverified: str = ""
    key: str = ""  # last, so that a row which has it is whole

    @property
    def settled(self) -> bool:
        return self.verdict in ("accepted", "infeasible")

    def replaces(self, older: "Record") -> bool:
        """A row gives way to the next on its file, but a true result never to a failure."""
        (place, content, _), (old_place, old_content, _) = self.key.split("-"), older.key.split("-")
        still_true = older.settled and old_content == content and older.key != self.key
        return place == old_place and (self.settled or not still_true)


class Ledger:
    """The rows of a results file. Opening one reads it and writes nothing."""

    def __init__(self, path: Path) -> None:
        self.path, self._mended, self._marked = path, False, False
        self._by_file: dict[str, list[Record]] = {}
        for record in _read(path):
            self._keep(record)

    def find(self, key: str) -> Record | None:
        return next((r for r in self._by_file.get(key.split("-")[0], ()) if r.key == key), None)

    def add(self, record: Record) -> None:
        """Put a row on the disk."""
        if not self._mended:
            self.rewrite()  # which gives the file its header, or mends its end
            self._mended = True
        safe = {
            name: spreadsheet_text(plain(cell)[:_LONGEST_CELL])
            for name, cell in record._asdict().items()
            if name not in _FIGURES
        }
        record = record._replace(**safe)
        self._keep(record)
        line = _lines([record])
        if not (line.isascii() or self._marked):
            self.rewrite()
            return
        try:
            with self.path.open("ab") as file:
                file.write(line)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"{self.path}: cannot be written: {error.strerror}") from None

    def rewrite(self) -> None:
        """Write the rows in force, sorted by instance, all at once or not at all."""
        records = [record for records in self._by_file.values() for record in records]
        records.sort(key=lambda record: _place(record.instance))
        data = _lines([Record._fields, *records])
        # Excel reads anything but ASCII in the local code page, unless a mark says otherwise.
        self._marked = not data.isascii()
        write_atomically(self.path, codecs.BOM_UTF8 * self._marked + data)

    def _keep(self, record: Record) -> None:
        records = self._by_file.setdefault(record.key.split("-")[0], [])
        records[:] = [*(older for older in records if not record.replaces(older)), record]


def _place(instance: str) -> tuple[str, int]:
    """The instances of a data set go by their numbers."""
    item = re.fullmatch(r"(.*)\[(\d{1,9})\]", instance)
    return (item[1], int(item[2])) if item else (instance, -1)


def _lines(rows: list[tuple[str, ...]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def _read(path: Path) -> list[Record]:
    if not path.exists():
        return []
    if not path.is_file():
        raise InputError(f"{path}: results go to a plain file, from which a batch can resume")
    try:
        lines = path.read_bytes().removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    header = _cells(lines[0]) if lines else list(Record._fields)
    known = ([c for c in Record._fields if c not in lack.split()] for lack in ("", *_LACKING))
    if header not in known:
        raise InputError(f"{path}, line 1: not the results of a batch; name another file with -o")
    records = []
    for number, line in enumerate(lines[1:], 2):
        cells = _cells(line)
        if len(cells) == len(header) and _KEY.fullmatch(cells[-1]) and _has_figures(cells):
            records.append(
                Record(**{"ignored": UNRECORDED} | dict(zip(header, cells, strict=True)))
            )
        elif any(cells) and number < len(lines):  # only the last row can be half written
            raise InputError(f"{path}, line {number}: the row is damaged; delete it to go on")
    return records


def _has_figures(cells: list[str]) -> bool:
    record = Record(*cells[:5])
    numbers = (re.fullmatch(_NUMBER, cell) for cell in (record.value, record.bound))
    return record.verdict != "accepted" or all(numbers)


def _cells(line: bytes) -> list[str]:
    try:
        return next(csv.reader([line.decode(errors="replace")]))
    except csv.Error:
        return ["unreadable"]
