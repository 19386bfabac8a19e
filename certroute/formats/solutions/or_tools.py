"""What the routing examples of OR-Tools print: ``0 Load(0) -> 3 Load(4) -> 0``, counted from 0."""

import re

from certroute.errors import InputError
from certroute.formats.files.reading import at, filled_lines
from certroute.formats.solutions.figures import stated_in
from certroute.formats.solutions.solution import Mention, Solution, check_size
from certroute.model.decimals import quoted

# The C++ examples log each line, behind a level, a time and a place in the source.
_LOG = r"(?:[IWE]\d{4} [\d:. ]{1,60}[\w.]{1,80}:\d+\] *|INFO: *)?"
_HEAD = r"Route(?: for (?:vehicle|truck) *#?\d+ *:?| *:)"
_SIGN = re.compile(rf"^[^\S\n]*{_LOG}(?:{_HEAD}|Dropped nodes *:)", re.I | re.M)
_DECORATION = re.compile(r"([A-Za-z][A-Za-z_ ]{0,30})?\([^()]{0,200}\)|([A-Za-z]{1,30}): ?[\d.,~]+")
_OF_ALL = re.compile(r"total|maximum|objective|all routes", re.I)


def recognises(content: str) -> bool:
    return bool(_SIGN.search(content))


def parse(content: str) -> Solution:
    solution = Solution([], "0", returns=True, whole=True)
    unfinished = False  # a route has been announced, or its line ends in an arrow
    for number, logged in filled_lines(content):
        line = re.sub(f"^{_LOG}", "", logged)
        with at(number):
            if head := re.match(_HEAD, line, re.I):
                _refuse_unfinished(unfinished)
                solution.routes.append([])
                line, unfinished = line[head.end() :].strip(), True
            if not line:
                continue
            if unfinished or "->" in line:
                if not unfinished and not (solution.routes and line.startswith("->")):
                    solution.routes.append([])
                solution.routes[-1] += _nodes(solution, line, number)
                unfinished = line.endswith("->")
            else:
                _aside(solution, line, number)
    _refuse_unfinished(unfinished)
    if not any(solution.routes) and solution.dropped is None:
        raise InputError("it lists no nodes")
    if not re.search(r"Route for|Dropped nodes|Objective|of the route", content, re.I):
        solution.numbering, solution.plain = "ids", True  # "Route: 1 -> 3" could be anyone's
        solution.returns = solution.whole = False
    return solution


def _refuse_unfinished(unfinished: bool) -> None:
    if unfinished:
        raise InputError("a route breaks off: is the file truncated?")


def _nodes(solution: Solution, line: str, number: int) -> list[Mention]:
    names = (a or b for a, b in _DECORATION.findall(line))
    solution.unread += [f"{name.strip()} at each stop" for name in dict.fromkeys(names) if name]
    separator = "->" if "->" in line else r"[\s,;\[\]]+"
    words = [word.strip() for word in re.split(separator, _DECORATION.sub(" ", line))]
    check_size(len(words))
    return [Mention(re.sub(r"^Node *(?=\d)", "", word), number) for word in words if word]


def _aside(solution: Solution, line: str, number: int) -> None:
    if dropped := re.match(r"Dropped nodes *:(.*)", line, re.I):
        words = re.findall(r"[^\s,;\[\]]+", re.sub(r"\([^()]*\)", " ", dropped[1]))
        solution.dropped = [Mention(word, number) for word in words if word.lower() != "none"]
    elif figure := stated_in(line):
        alone = solution.routes and not _OF_ALL.search(figure[0])
        solution.note(*figure, len(solution.routes) - 1 if alone else None)
    elif line[0].isdigit():
        raise InputError(f"expected a route such as 0 -> 3 -> 0, found {quoted(line)}")
    elif re.search(r":.*\d", line):
        solution.unread.append(line.partition(":")[0])
