"""Plain lists of ids, in rows or in a column, and the table that ``--routes`` writes."""

import csv
import io
import re
from collections.abc import Container, Iterator

from certroute.decimals import quoted
from certroute.errors import InputError
from certroute.formats.solution import Mention, Solution
from certroute.formats.text import LineError, split_lines

LONGEST_NAME = 10_000

_ARROW = re.compile(r"->|=>|\N{RIGHTWARDS ARROW}|>")
_TABLE = re.compile(r'\s*"?route"?([,;\t])"?order"?\1"?stop\b', re.I)
_HEADINGS = ("id", "ids", "name", "node", "nodes", "path", "route", "stop", "stops", "tour")


def parse(content: str, ids: Container[str]) -> Solution:
    if header := _TABLE.match(content):
        return Solution(_table(content, header[1], ids))
    rows: list[list[Mention]] = []
    for number, line in enumerate(split_lines(content), 1):
        line = line.strip()
        words = _words(line, ids) if line else []
        if not words or (line.startswith("#") and words[0] not in ids):
            continue
        if rows or len(words) > 1 or words[0] in ids or words[0].lower() not in _HEADINGS:
            rows.append([Mention(word, number) for word in words])
    if not rows:
        raise InputError("it lists no nodes")
    return Solution(rows, lines_are_routes=False)


def _words(line: str, ids: Container[str]) -> list[str]:
    """Split a line in the first way that gives only known ids, else in the likeliest way."""
    failed = []
    for words in _splits(line):
        words = [word.strip() for word in words if word.strip()]
        unknown = [w for w in words if w not in ids and Mention(w).number is None]
        if not unknown:
            return words
        failed.append((sum(map(len, unknown)), words))
    return min(failed, key=lambda attempt: attempt[0])[1]


def _splits(line: str) -> Iterator[list[str]]:
    yield [line]
    for body in dict.fromkeys((line, line.strip("[](), "))):
        for delimiter in "\t;, ":
            for quote in "\"'":
                try:
                    yield next(
                        csv.reader(
                            [body], delimiter=delimiter, quotechar=quote, skipinitialspace=True
                        )
                    )
                except csv.Error:  # a field too long to be a name
                    continue
        yield _ARROW.split(body)
        yield re.split(r"[\s,;]+", body)


def _table(content: str, delimiter: str, ids: Container[str]) -> list[list[Mention]]:
    routes: dict[str, dict[int, Mention]] = {}
    reader = csv.reader(io.StringIO(content), delimiter=delimiter)
    try:
        rows = [(reader.line_num, row) for row in reader if any(map(str.strip, row))]
    except csv.Error as error:
        raise LineError(reader.line_num, error) from None
    for line, row in rows[1:]:
        route, order, stop = [*row, "", ""][:3]
        place, visits = Mention(order.strip()).number, routes.setdefault(route.strip(), {})
        if place is None or place in visits:
            raise LineError(line, f"the order {quoted(order)} is not a new whole number")
        # The export guards a name that looks like a formula with an apostrophe.
        visits[place] = Mention(stop if stop in ids else stop.strip().removeprefix("'"), line)
    return [[visits[place] for place in sorted(visits)] for visits in routes.values()]
