"""The formats of the orienteering benchmarks: for one path, for a team, and with time windows."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at, filled_lines
from certroute.model.constraints import Constraint, Windows
from certroute.model.contents import ON_REQUEST, Contents
from certroute.model.decimals import exact, is_number, quoted
from certroute.model.distances import (
    UNIT_OF,
    Point,
    check_position,
    check_size,
    layout_of,
    measured,
)
from certroute.model.question import Question
from certroute.model.units import Quantity

_TEAM_LINE = re.compile(r"(n|m|t_?max)[\s:=;,]+([^\s;,]+(?:,\d+)?)[\s;,]*", re.I)
_MAX_FIELDS = 1_000
_UNROUNDED = (
    "distances are not rounded, and published values assume that they are rounded down: give "
    "--distance down-1 for the files from Solomon's (c, r, rc), or down-2 for Cordeau's (pr)"
)

Lines = Iterator[tuple[int, str]]


def _first_rows(text: str, count: int) -> list[list[str]]:
    lines = islice(filled_lines(text), count)
    return [line.replace(",", ".").split(maxsplit=8) for _, line in lines]


def looks_classic(text: str) -> bool:
    """Whether a line of two numbers comes first, and does not begin a table of two columns."""
    rows = _first_rows(text, 4)
    if not rows or len(rows[0]) != 2 or not all(map(is_number, rows[0])):
        return False
    labelled = [row[0] for row in rows[1:]] == rows[0] and text.lstrip("\n")[0].isspace()
    return not labelled and (len(rows) == 1 or any(len(row) != 2 for row in rows))


def looks_like_team(text: str) -> bool:
    """Whether ``n``, ``m`` and ``tmax`` come first, and are not the titles above a table."""
    lines = [line for _, line in islice(filled_lines(text), 4)]
    stated = [line for line in lines[:3] if _TEAM_LINE.fullmatch(line[:500])]
    return len(stated) >= 2 and lines[0] in stated and not any(x[0].isalpha() for x in lines[3:])


def looks_like_windows(text: str) -> bool:
    """Whether four whole numbers come first, then a shorter line, and then a long row."""
    rows = _first_rows(text, 3)
    if len(rows) < 3 or len(rows[0]) != 4 or not all(word.isdigit() for word in rows[0]):
        return False
    return len(rows[1]) < 4 and len(rows[2]) >= 7 and all(map(is_number, rows[2][:7]))


def parse(text: str, name: str, distance: str | None = None) -> Contents:
    """Read ``budget paths``, then ``x y score`` for the start, the end and each other point."""
    lines = filled_lines(text)
    number, line = next(lines)
    with at(number):
        first, second = line.split()
        budget, paths = exact(first, "the budget"), exact(second, "the number of paths")
        if paths < 1 or paths.denominator != 1:
            raise InputError(f"expected 'budget paths', found {quoted(line)}")
    nodes = _Nodes(distance)
    nodes.read_scored(lines, number)
    if paths > 1:
        asks = f"the file asks for {paths} paths; one is modelled"
        nodes.warnings.append(f"{asks}, since more are {ON_REQUEST} or --vehicles")
    fleet = Constraint(f"{paths} paths (line {number})", "vehicles", int(paths))
    return nodes.contents(name, 1, Question(budget=budget, end=1), [fleet] if paths > 1 else [])


def parse_team(text: str, name: str, distance: str | None = None) -> Contents:
    """Read ``n``, ``m`` and ``tmax``, then ``x y score`` from the start to the end."""
    lines = filled_lines(text)
    stated: dict[str, tuple[int, str]] = {}
    for number, line in islice(lines, 3):
        match = _TEAM_LINE.fullmatch(line[:500])
        if match is None or (key := match[1].lower().replace("_", "")) in stated:
            raise LineError(number, f"expected n, m and tmax, a line each, found {quoted(line)}")
        stated[key] = number, match[2]
    if len(stated) < 3:
        raise LineError(number, "the file is truncated: it needs n, m and tmax")
    n, m = _count(*stated["n"], "the number of points"), _count(*stated["m"], "the number of paths")
    with at(stated["tmax"][0]):
        budget = exact(stated["tmax"][1], "the budget")
    nodes = _Nodes(distance)
    nodes.read_scored(lines, number)
    if len(nodes.points) != n:
        raise LineError(stated["n"][0], f"n is {n}, but there are {len(nodes.points)} points")
    fleet = Constraint(f"{m} paths (m)", "vehicles", m, binding=True)
    return nodes.contents(name, 1, Question(budget=budget, end=n - 1), [fleet] if m > 1 else [])


def parse_windows(text: str, name: str, distance: str | None = None) -> Contents:
    """Read two lines of which one states the stops, then ``id x y stay score ... opens closes``."""
    lines = filled_lines(text)
    (top, line), _ = islice(lines, 2)
    count = _count(top, line.split()[2], "the number of stops")
    nodes = _Nodes(distance)
    stays: list[Fraction] = []
    opens, closes, counted = [], [], []
    for number, line in lines:
        with at(number):
            words = line.split(maxsplit=_MAX_FIELDS)
            if not 7 <= len(words) <= _MAX_FIELDS:
                form = "'id x y stay score ... opens closes'"
                raise InputError(f"expected {form}, found {quoted(line)}")
            if exact(words[0], "the id") != len(stays):
                raise InputError(f"expected the node {len(stays)}, found {quoted(words[0])}")
            nodes.add(words[1], words[2], words[4])
            stays.append(exact(words[3], "the stay"))
            opens.append(exact(words[-2], "the opening time"))
            closes.append(exact(words[-1], "the closing time"))
            if closes[-1] < opens[-1]:
                raise InputError(f"the node closes at {words[-1]}, before it opens at {words[-2]}")
            # In the published files, the seventh field counts those between it and the window.
            counted.append(words[6] == str(len(words) - 9))
    if len(stays) != count + 1:
        cause = f"there should be {count} stops after node 0, but there are {len(stays) - 1}"
        raise LineError(top, cause)
    if all(counted[:-1]) and not counted[-1] and not text.endswith("\n"):
        raise LineError(number, "the file is truncated: this row lacks its last fields")
    windows = Windows(tuple(map(Quantity, opens)), tuple(map(Quantity, closes)))
    constraints = [
        Constraint("the stays", "stays", tuple(map(Quantity, stays)), binding=True),
        Constraint("the time windows", "windows", windows, binding=True),
        *[Constraint("the stay at node 0")] * bool(stays[0]),
    ]
    nodes.warnings += [_UNROUNDED] * (distance is None)
    return nodes.contents(name, 0, Question(budget=closes[0] - opens[0]), constraints)


def _count(number: int, word: str, what: str) -> int:
    with at(number):
        count = exact(word, what)
        if count < 1 or count.denominator != 1:
            raise InputError(f"{what} is a whole number, 1 or more, not {quoted(word)}")
    return int(count)


class _Nodes:
    """The points and scores that have been read."""

    def __init__(self, distance: str | None) -> None:
        self.rule = distance or "euclidean"
        self.points: list[Point] = []
        self.rewards: list[Fraction] = []
        self.warnings: list[str] = []
        if self.rule == "haversine":
            self.warnings.append("the coordinates are taken as latitude, then longitude")

    def add(self, first: str, second: str, score: str) -> None:
        x, y = (exact(word, "the coordinate", signed=True) for word in (first, second))
        if self.rule == "haversine":
            check_position((x, y))
        self.points.append((x, y))
        self.rewards.append(exact(score, "the score"))
        check_size(len(self.points), matrix=False)

    def read_scored(self, lines: Lines, number: int) -> None:
        """Read each of the lines after line ``number`` as ``x y score``."""
        for number, line in lines:
            with at(number):
                words = line.replace(";", " ").split(maxsplit=3)
                if len(words) != 3:
                    raise InputError(f"expected 'x y score', found {quoted(line)}")
                self.add(*words)
        if len(self.points) < 2:
            raise LineError(number, "the file is truncated: it needs a start and an end")

    def contents(
        self, name: str, first_id: int, question: Question, constraints: list[Constraint]
    ) -> Contents:
        distances = measured(self.points, self.rule)
        return Contents(
            name=name,
            ids=tuple(range(first_id, first_id + len(self.points))),
            layout=layout_of(self.points, self.rule),
            warnings=(*self.warnings, *distances.warnings),
            distances=distances,
            rewards=tuple(self.rewards),
            question=question,
            constraints=tuple(constraints),
            unit=UNIT_OF.get(self.rule),
        )
