"""The table that ``--routes`` writes, also after it has been through a spreadsheet."""

import csv
import io
from collections.abc import Container
from itertools import islice
from typing import NamedTuple

from certroute.errors import InputError
from certroute.formats.files.reading import LineError, split_lines
from certroute.formats.solutions.solution import Mention, Solution
from certroute.model.decimals import quoted

_COLUMNS = ("route", "order", "stop")
_AXES = ("x", "y", "latitude", "longitude")
_TITLE_LINES = 20


class Header(NamedTuple):
    line: int
    delimiter: str
    places: list[int]  # of the three columns
    others: list[str]


def find_header(content: str) -> Header | None:
    for number, line in enumerate(islice(split_lines(content), _TITLE_LINES), 1):
        for delimiter in ",;\t":
            names = [cell.strip().strip('"').lower() for cell in line.split(delimiter)]
            if all(column in names for column in _COLUMNS):
                others = [name for name in names if name and name not in (*_COLUMNS, *_AXES)]
                return Header(number, delimiter, list(map(names.index, _COLUMNS)), others)
    return None


def parse(content: str, header: Header, ids: Container[str]) -> Solution:
    reader = csv.reader(io.StringIO(content), delimiter=header.delimiter, skipinitialspace=True)
    routes: dict[int, dict[int, Mention]] = {}
    try:
        for row in reader:
            if (line := reader.line_num) > header.line and any(map(str.strip, row)):
                route, order, stop = (row[k].strip() if k < len(row) else "" for k in header.places)
                visits = routes.setdefault(_whole(route, "route", line), {})
                if (place := _whole(order, "order", line)) in visits:
                    raise LineError(line, f"route {route} has the order {order} twice")
                # The export guards a name that looks like a formula with an apostrophe.
                visits[place] = Mention(stop if stop in ids else stop.removeprefix("'"), line)
    except csv.Error as error:
        raise LineError(reader.line_num, error) from None
    if not routes:
        raise InputError("the table has no rows")
    ordered = [[visits[place] for place in sorted(visits)] for visits in routes.values()]
    return Solution(ordered, unread=header.others)


def _whole(cell: str, column: str, line: int) -> int:
    if (number := Mention(cell).number) is None:
        raise LineError(line, f"the {column} {quoted(cell)} is not a whole number")
    return number
