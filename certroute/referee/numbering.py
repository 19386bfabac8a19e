"""From the nodes that a solution mentions to routes in a task's own numbers."""

import unicodedata
from collections import Counter

from certroute.checker import Task
from certroute.errors import InputError
from certroute.formats.files.reading import LineError
from certroute.formats.solutions.solution import Mention, Solution
from certroute.model.decimals import quoted

Routes = list[list[int]]

NUMBERINGS = {
    "ids": "the instance's ids",
    "0": "positions counted from 0",
    "1": "positions counted from 1",
}


def _canonical(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())


class Names:
    """Finds a node under each of the three numberings.

    A name may differ in its spaces and in how accents are encoded, if that confuses no two.
    """

    def __init__(self, task: Task) -> None:
        self.n = task.n
        self.index = {str(node): v for v, node in enumerate(task.ids)}
        forms = Counter(map(_canonical, self.index))
        self.forms = {
            _canonical(name): v for name, v in self.index.items() if forms[_canonical(name)] == 1
        }

    def __contains__(self, text: object) -> bool:
        return text in self.index or _canonical(str(text)) in self.forms

    def find(self, mention: Mention, numbering: str) -> int | None:
        if numbering == "ids" and (text := mention.text) in self:
            return self.index[text] if text in self.index else self.forms[_canonical(text)]
        if (number := mention.number) is None:
            return None
        if numbering == "ids":
            return self.index.get(str(number))
        return number - int(numbering) if 0 <= number - int(numbering) < self.n else None

    def routes(self, solution: Solution, numbering: str) -> Routes | None:
        """The routes as they are written; None if they mention a node that does not exist."""
        routes = []
        for mentions in solution.routes:
            route = [v for m in mentions if (v := self.find(m, numbering)) is not None]
            if len(route) < len(mentions):
                return None
            routes.append(route)
        return routes


def resolve(task: Task, solution: Solution, numbering: str | None) -> tuple[Routes, list[str]]:
    """Look the nodes up in the format's numbering, or in the user's. Say what was assumed.

    Raises
    ------
    InputError
        If a node is unknown, or two numberings are equally likely and give different routes.
    """
    names = Names(task)
    readings = {key: names.routes(solution, key) for key in NUMBERINGS}
    chosen = numbering or solution.numbering
    by_id = readings["ids"]
    if numbering is None and chosen == "1" and by_id is not None and by_id != readings["1"]:
        # TSPLIB's node numbers are both ids and positions, but here the two part ways.
        if readings["1"] is not None:
            raise InputError(
                "its numbers could be the instance's ids or positions counted from 1, and these "
                "differ: give --numbering ids or --numbering 1"
            )
        chosen = "ids"
    routes = readings[chosen]
    if routes is None:
        raise _unknown(names, solution, chosen, [key for key in readings if readings[key]])
    plain = routes == by_id and chosen == solution.numbering
    return routes, [] if plain else [f"the solution's nodes are read as {NUMBERINGS[chosen]}"]


def _unknown(names: Names, solution: Solution, chosen: str, fitting: list[str]) -> InputError:
    mention = next(m for route in solution.routes for m in route if names.find(m, chosen) is None)
    cause = f"there is no node {quoted(mention.text)} among {NUMBERINGS[chosen]}"
    for key in fitting:
        cause += f"; if it uses {NUMBERINGS[key]}, give --numbering {key}"
    return InputError(cause) if mention.line is None else LineError(mention.line, cause)


def complete(task: Task, solution: Solution, written: Routes) -> tuple[Routes, list[str]]:
    """Add what the format leaves implied: the depots, and a tour's way home."""
    routes = written if solution.lines_are_routes else _unwrapped(task, written)
    if solution.bare:
        routes = [_with_depots(task, route) for route in [r for r in routes if r] or [[]]]
    if task.problem == "rvrp":  # a bus that stays at the start is no bus
        return [route for route in routes if route not in ([], [task.start])], []
    if task.end != task.start:
        return routes, []
    closed = [_closed(task, route, solution.cyclic) for route in routes]
    silent = solution.cyclic or closed == routes
    return closed, [] if silent else ["the way back to the start is added, and counted"]


def _unwrapped(task: Task, rows: Routes) -> Routes:
    """Tell lines that are routes from lines that continue one."""
    if task.problem == "rvrp":
        if max(map(len, rows)) > 1:
            return rows
        routes: Routes = []
        for (node,) in rows:  # a column, in which each route begins with the start
            if node == task.start or not routes:
                routes.append([])
            routes[-1].append(node)
        return routes
    if all(len(row) > 1 and row[0] == task.start for row in rows):
        return rows
    return [[node for row in rows for node in row]]


def _with_depots(task: Task, route: list[int]) -> list[int]:
    if route[:1] != [task.start]:
        route = [task.start, *route]
    if task.end is not None and route[1:][-1:] != [task.end]:
        route = [*route, task.end]
    return route


def _closed(task: Task, route: list[int], cyclic: bool) -> list[int]:
    if cyclic and task.start in route:
        cycle = route[:-1] if len(route) > 1 and route[0] == route[-1] else route
        first = cycle.index(task.start)
        return [*cycle[first:], *cycle[:first], task.start]
    if route and (len(route) == 1 or route[-1] != task.start):
        return [*route, task.start]
    return route
