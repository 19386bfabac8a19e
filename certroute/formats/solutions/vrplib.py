"""VRPLIB and PyVRP solutions: ``Route #1: 2 3``, with locations from 0 and no depots."""

import re

from certroute.formats.files.reading import LineError, at, filled_lines
from certroute.formats.solutions.solution import Mention, Solution
from certroute.model.decimals import quoted

_ROUTE = re.compile(r"route\s*#?\s*\d+\s*:(.*)", re.I)
_FIGURE = re.compile(r"(cost|score|reward|length|distance)\b\s*[:=]?\s*(.*)", re.I)
_SIGN = re.compile(r"^[^\S\n]*(route *#|route *\d+ *:|cost[ :\t]+(\d|inf))", re.I | re.M)
_FIGURES = {"score": "score", "reward": "score", "length": "length", "distance": "length"}


def recognises(content: str) -> bool:
    return bool(_SIGN.search(content))


def parse(content: str) -> Solution:
    solution = Solution([], "0", bare=True)
    for number, line in filled_lines(content):
        if route := _ROUTE.fullmatch(line):
            words = re.findall(r"[^\s,;]+", route[1])
            solution.routes.append([Mention(word, number) for word in words])
        elif figure := _FIGURE.fullmatch(line):
            if (name := figure[1].lower()) == "cost":
                solution.remarks.append("Cost is the other solver's own objective: not compared")
            else:
                with at(number):
                    solution.state(_FIGURES[name], figure[2], figure[1])
        elif re.match(r"route\b|[\d\"']", line, re.I):
            raise LineError(number, f"expected 'Route #1: ...', found {quoted(line)}")
    return solution
