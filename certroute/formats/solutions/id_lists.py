"""Plain lists of ids, in rows or in a column."""

import csv
import re
from collections.abc import Container, Iterator

from certroute.errors import InputError
from certroute.formats.files.reading import at, split_lines
from certroute.formats.solutions.figures import meaning_of, stated_in
from certroute.formats.solutions.solution import Mention, Solution, check_size

LONGEST_NAME = 10_000

_ARROW = re.compile(r"->|=>|\N{RIGHTWARDS ARROW}|>")
_HEADINGS = ("id", "ids", "name", "node", "nodes", "path", "route", "stop", "stops", "tour")


def parse(content: str, ids: Container[str]) -> Solution:
    rows: list[list[Mention]] = []
    solution = Solution(rows, plain=True, lines_are_routes=False)
    for number, line in enumerate(split_lines(content), 1):
        line = line.strip()
        words = _words(line, ids) if line else []
        if not words:
            continue
        if words[0] not in ids and _is_aside(solution, line, number):
            continue
        if rows or len(words) > 1 or words[0] in ids or words[0].lower() not in _HEADINGS:
            rows.append([Mention(word, number) for word in words])
            check_size(len(rows))
    if not rows:
        raise InputError("it lists no nodes")
    return solution


def _is_aside(solution: Solution, line: str, number: int) -> bool:
    """Whether a line is a comment or a figure, such as ``Score: 13``, which is then recorded."""
    label, text = stated_in(line.lstrip("# ")) or ("", "")
    known = meaning_of(label)[0] not in (None, "routes")
    if line.startswith("#"):
        solution.unread += [label] * known
        return True
    if known:
        with at(number):
            solution.note(label, text)
    return known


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
