"""Decimal points and decimal commas: which one a table uses, and its numbers in one form."""

import re
from collections.abc import Iterable
from fractions import Fraction

from certroute.errors import InputError
from certroute.formats.files.reading import LineError
from certroute.formats.instances.tables.grid import Faulty, Grid, Row, Stored
from certroute.model.decimals import BadEntryError, Scaled, exact, quoted, scaled

_OTHER = {".": ",", ",": "."}
_NAMES = {".": "point", ",": "comma"}
_GAPS = " '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}\N{RIGHT SINGLE QUOTATION MARK}"
_SIGN = "[-+\N{MINUS SIGN}]?"
_FORMS = {
    mark: re.compile(
        rf"{_SIGN}(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}(?P<gap>[{other}{_GAPS}])\d{{3}}((?P=gap)\d{{3}})*)"
        rf"([{mark}]\d*)?([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in _OTHER.items()
}
_PLAIN = {mark: str.maketrans(mark, ".", other + _GAPS) for mark, other in _OTHER.items()}


def mark_named(name: str) -> str:
    """The decimal mark that an option names."""
    mark = {"point": ".", "dot": ".", "comma": ","}.get(str(name).lower(), name)
    if mark not in (".", ","):
        raise InputError(f"--decimal is '.' or ',', not {quoted(name)}")
    return mark


def is_numeric(cell: str) -> bool:
    """Whether a cell is a number under either mark."""
    return any(form.fullmatch(cell) for form in _FORMS.values())


def infer_mark(grid: Grid, numbers: Iterable[Row], degrees: Iterable[Row] = ()) -> str:
    """The mark that the cells show. ``1,234`` shows none, unless it is in ``degrees``."""
    shown: dict[str, tuple[int, str]] = {}
    unclear: dict[str, tuple[int, str]] = {}
    grouping = False
    for small, rows in ((True, degrees), (False, numbers)):
        for number, cells in rows:
            joined = "".join(cells)
            if all(mark in shown or mark not in joined for mark in _FORMS):
                continue
            for cell in cells:
                held = [mark for mark in _FORMS if mark in cell]
                if not held or isinstance(cell, Stored):
                    continue
                fits = [mark for mark, form in _FORMS.items() if form.fullmatch(cell)]
                if len(fits) == 2 and not small:
                    unclear.setdefault(held[0], (number, cell))
                elif fits:
                    mark = held[0] if len(fits) == 2 else fits[0]
                    shown.setdefault(mark, (number, cell))
                    grouping |= _OTHER[mark] in cell
    if len(shown) == 2:
        (first, one), (second, other) = sorted(shown.values())
        raise LineError(
            grid.place(second),
            f"{quoted(other)} and {quoted(one)} ({grid.place(first)}) have different decimal "
            "marks: use points or commas throughout",
        )
    mark = next(iter(shown), ".")
    doubts = [place for held, place in unclear.items() if held != mark and not grouping]
    if not shown and grid.separator == ";":
        doubts = list(unclear.values())
    if doubts:
        number, cell = doubts[0]
        raise LineError(
            grid.place(number),
            f"{quoted(cell)} may be {cell.replace(',', '.')} or {re.sub('[.,]', '', cell)}: "
            "name the decimal mark with --decimal . or --decimal ,",
        )
    return mark


def _plain(cell: str, mark: str) -> str:
    """The number with a decimal point and no grouping."""
    if isinstance(cell, Faulty) or not cell:
        raise InputError(cell or "is empty")
    if isinstance(cell, Stored):
        return str(cell)
    if _FORMS[mark].fullmatch(cell):
        return cell.translate(_PLAIN[mark])
    if is_numeric(cell):
        raise InputError(f"{quoted(cell)} is not a number with a decimal {_NAMES[mark]}")
    if re.fullmatch(r"\d+:\d\d(:\d\d)?", cell):
        raise InputError(f"{quoted(cell)} is a clock time: write it in minutes or in seconds")
    raise InputError(f"{quoted(cell)} is not a number")


def number(cell: str, mark: str, what: str, *, signed: bool = False) -> Fraction:
    """One cell's value."""
    try:
        text = _plain(cell, mark)
    except InputError as error:
        raise InputError(f"{what} {error}") from None
    return exact(text, what, signed=signed)


def numbers(cells: list[str], mark: str) -> Scaled:
    """The values of many cells, none negative; raise ``BadEntryError``."""
    if all(cells) and re.fullmatch(f"[0-9{mark}]*", "".join(cells)):
        try:
            return scaled(cells if mark == "." else [cell.replace(",", ".") for cell in cells])
        except BadEntryError:  # Perhaps it has a better message below.
            pass
    texts: list[str] = []
    try:
        texts.extend(_plain(cell, mark) for cell in cells)
    except InputError as error:
        raise BadEntryError(str(error), len(texts)) from None
    return scaled(texts)
