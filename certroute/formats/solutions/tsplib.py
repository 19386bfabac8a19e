"""OPLib's ``.sol`` files and TSPLIB's tours: a header, then cycles of nodes numbered from 1."""

import re

from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at, filled_lines
from certroute.formats.solutions.figures import meaning_of, stated_in
from certroute.formats.solutions.solution import Mention, Solution
from certroute.model.decimals import is_number, quoted

_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_]*)\s*:?\s*(.*)")
_SIGN = re.compile(r"^[^\S\n]*(\w+_SECTION\b|(NAME|TYPE|DIMENSION)[^\S\n]*:)", re.I | re.M)
_ROUTE_SECTIONS = ("NODE_SEQUENCE_SECTION", "TOUR_SECTION")
_FIGURES = {
    "ROUTE_SCORE": "score",
    "ROUTE_COST": "length",
    "ROUTE_NODES": "nodes",
    "DIMENSION": "dimension",
    "COST_LIMIT": "budget",
}


def recognises(content: str) -> bool:
    return bool(_SIGN.search(content)) and not re.search(r"^[^\S\n]*route *#", content, re.I | re.M)


def parse(content: str) -> Solution:
    solution = Solution([], "1", cyclic=True)
    sections: dict[str, list[Mention]] = {}
    section = None
    for number, line in filled_lines(content):
        if match := _KEYWORD.fullmatch(line):
            keyword, line = match[1].upper(), match[2]
            with at(number):
                section = _keyword(solution, keyword, line, sections, section)
            if section is None:
                continue
        if section is not None:
            sections[section] += [Mention(word, number) for word in re.findall(r"[^\s,;]+", line)]
        elif not sections and line[0] not in "-0123456789":
            continue  # a rule or a decorated title above the header
        else:
            raise LineError(number, f"{quoted(line)} is outside any section")
    listed = [name for name in _ROUTE_SECTIONS if name in sections]
    if len(listed) != 1:
        raise InputError(
            f"a solution has one {' or '.join(_ROUTE_SECTIONS)}; this has {len(listed)}"
        )
    solution.routes = _cycles(sections[listed[0]], listed[0])
    if listed == ["TOUR_SECTION"]:  # some writers count the tour's nodes, others the instance's
        size = solution.stated("dimension")
        if size and size.value == len({node.text for route in solution.routes for node in route}):
            del solution.claims["dimension", None]
    return solution


def _keyword(
    solution: Solution, keyword: str, rest: str, seen: dict[str, list[Mention]], inside: str | None
) -> str | None:
    """Take in a line that begins with a word, and return the section that it opens."""
    if keyword in (*_ROUTE_SECTIONS, "DEPOT_SECTION"):
        if keyword in seen:
            raise InputError(f"a second {keyword}: give one solution at a time")
        seen[keyword] = []
        return keyword
    if keyword.endswith("_SECTION"):
        raise InputError(f"{keyword} belongs to an instance, not to a solution")
    if inside and keyword != "EOF" and not (seen[inside] and seen[inside][-1].number == -1):
        raise InputError(f"{quoted(keyword)} is not a node number")
    if keyword in _FIGURES:
        solution.state(_FIGURES[keyword], rest, keyword)
    elif keyword == "COMMENT":  # where LKH and others put the length, in their own measure
        label, text = stated_in(rest) or ("", "")
        if is_number(text) and (meaning := meaning_of(label)[0]):
            solution.state(meaning, text, label, firm=False)
    elif keyword != "NAME" and (figure := stated_in(f"{keyword} {rest}")):
        solution.note(*figure)
    return None


def _cycles(mentions: list[Mention], section: str) -> list[list[Mention]]:
    cycles: list[list[Mention]] = [[]]
    for mention in mentions:
        if mention.number == -1:
            cycles.append([])
        else:
            cycles[-1].append(mention)
    if len(cycles) == 1 or cycles[-1]:
        raise InputError(f"{section} does not end with -1: is the file truncated?")
    return [cycle for cycle in cycles if cycle]
