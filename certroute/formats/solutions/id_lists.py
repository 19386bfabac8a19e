"""Plain lists of ids, in rows or in a column."""

import csv
import re
from collections.abc import Container, Iterator

from certroute.errors import InputError
from certroute.formats.files.reading import split_lines
from certroute.formats.solutions.solution import Mention, Solution, check_size

LONGEST_NAME = 10_000

_ARROW = re.compile(r"->|=>|\N{RIGHTWARDS ARROW}|>")
_HEADINGS = ("id", "ids", "name", "node", "nodes", "path", "route", "stop", "stops", "tour")


def parse(content: str, ids: Container[str]) -> Solution:
    rows: list[list[Mention]] = []
    for number, line in enumerate(split_lines(content), 1):
        line = line.strip()
        words = _words(line, ids) if line else []
        if not words or (line.startswith("#") and words[0] not in ids):
            continue
        if rows or len(words) > 1 or words[0] in ids or words[0].lower() not in _HEADINGS:
            rows.append([Mention(word, number) for word in words])
            check_size(len(rows))
    if not rows:
        raise InputError("it lists no nodes")
    return Solution(rows, lines_are_routes=False)


def _words(line: str, ids: Container[str]) -> list[str]:
    """Split a line in the first way that gives only known ids, else in the likeliest way."""
    failed = []
    for words in _splits(line):
        words = [word.strip() for word in words if word.strip()]
        check_size(len(words))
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
