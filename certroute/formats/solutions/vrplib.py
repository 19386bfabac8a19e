"""VRPLIB solutions and what PyVRP prints: ``Route #1: 2 3``, from 0 and with no depots.

Since version 0.14 PyVRP prints ``C1 C2``, and counts these clients apart from the depots.
"""

import re

from certroute.errors import InputError
from certroute.formats.files.reading import at, split_lines
from certroute.formats.solutions.figures import meaning_of, stated_in
from certroute.formats.solutions.pyvrp import RELOADS
from certroute.formats.solutions.solution import Mention, Solution
from certroute.model.decimals import quoted

_ROUTE = re.compile(r"route\s*#?\s*\d+\s*:(.*)", re.I)
_FIGURE = re.compile(r"(score|reward|length|distance)\b\s*[:=]?\s*(.*)", re.I)
_SUMMARY = re.compile(r"^[^\S\n]*Solution results[^\S\n]*$", re.M)
_COUNT = re.compile(r"# (routes|trips|clients|shipments|iterations):")
_SIGN = re.compile(r"^[^\S\n]*(route *#|route *\d+ *:)", re.I | re.M)
_COST = re.compile(r"^[^\S\n]*cost[ :\t]+(\d|inf)", re.I | re.M)


def recognises(content: str) -> bool:
    """A cost alone is a solution with no routes, unless a plain list goes with it."""
    if _SIGN.search(content) or _SUMMARY.search(content):
        return True
    return bool(_COST.search(content)) and all(
        stated_in(line) or not line.strip() or line.lstrip()[0] == "#"
        for line in split_lines(content)
    )


def parse(content: str) -> Solution:
    summary = bool(_SUMMARY.search(content))
    solution = Solution([], "0", bare=True, whole=summary)
    for number, line in enumerate(map(str.strip, split_lines(content)), 1):
        if line.startswith("#") and not _COUNT.match(line):
            continue
        with at(number):
            if route := _ROUTE.fullmatch(line):
                words = re.findall(r"[^\s,;]+", route[1])
                if "|" in words:
                    raise InputError(RELOADS)
                solution.routes.append([Mention(word, number) for word in words])
            elif figure := stated_in(line):
                _state(solution, *figure, line, summary)
            elif known := _FIGURE.fullmatch(line):
                solution.state(str(meaning_of(known[1])[0]), known[2], known[1])
            elif re.match(r"route\b|[\d\"']", line, re.I):
                raise InputError(_expected(line))
            elif ":" in line and re.search(r"\d", line.partition(":")[2]):
                solution.unread.append(line.partition(":")[0].strip())
    written = [mention.text for route in solution.routes for mention in route]
    if written and all(re.fullmatch(r"C\d+", text) for text in written):
        solution.numbering, solution.whole = "clients", True
    return solution


def _state(solution: Solution, label: str, text: str, line: str, summary: bool) -> None:
    if re.match(r"route\b", line, re.I) and meaning_of(label)[0] in (None, "routes"):
        raise InputError(_expected(line))
    if summary and label == "duration":  # which PyVRP takes from a matrix of its own
        solution.state("duration", text, label, firm=False)
    else:
        solution.note(label, text)


def _expected(line: str) -> str:
    return f"expected 'Route #1: ...', found {quoted(line)}"
