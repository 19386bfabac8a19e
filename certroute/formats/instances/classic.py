"""The orienteering format of Tsiligirides, and of Chao, Golden and Wasil."""

from itertools import islice

from certroute.errors import InputError
from certroute.formats.files.reading import at, filled_lines
from certroute.model.contents import Contents
from certroute.model.decimals import exact, is_number, quoted
from certroute.model.distances import check_position, check_size, layout_of, measured
from certroute.model.question import Question


def looks_classic(text: str) -> bool:
    """Whether a line of two numbers comes first, and does not begin a table of two columns."""
    rows = [line.replace(",", ".").split(maxsplit=3) for _, line in islice(filled_lines(text), 4)]
    if not rows or len(rows[0]) != 2 or not all(map(is_number, rows[0])):
        return False
    labelled = [row[0] for row in rows[1:]] == rows[0] and text.lstrip("\n")[0].isspace()
    return not labelled and (len(rows) == 1 or any(len(row) != 2 for row in rows))


def parse(text: str, name: str, distance: str | None = None) -> Contents:
    """Read ``budget paths``, then ``x y score`` for the start, the end and each other point."""
    rule = distance or "euclidean"
    lines = filled_lines(text)
    number, line = next(lines)
    with at(number):
        first, second = line.split()
        budget, paths = exact(first, "the budget"), exact(second, "the number of paths")
        if paths < 1 or paths.denominator != 1:
            raise InputError(f"expected 'budget paths', found {quoted(line)}")
    warnings = [f"the file asks for {paths} paths; one is modelled"] if paths > 1 else []
    if rule == "haversine":
        warnings.append("the coordinates are taken as latitude, then longitude")
    points, rewards = [], []
    for number, line in lines:
        with at(number):
            words = line.split(maxsplit=3)
            if len(words) != 3:
                raise InputError(f"expected 'x y score', found {quoted(line)}")
            x, y = (exact(word, "the coordinate", signed=True) for word in words[:2])
            if rule == "haversine":
                check_position((x, y))
            points.append((x, y))
            rewards.append(exact(words[2], "the score"))
            check_size(len(points), matrix=False)
    if len(points) < 2:
        with at(number):
            raise InputError("the file is truncated: it needs a start and an end")
    return Contents(
        name=name,
        ids=tuple(range(1, len(points) + 1)),
        layout=layout_of(points, rule),
        warnings=tuple(warnings),
        distances=measured(points, rule),
        rewards=tuple(rewards),
        question=Question(budget=budget, end=1),
    )
