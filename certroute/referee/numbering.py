"""From the nodes that a solution mentions to a task's own numbers."""

import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from certroute.checker import Task
from certroute.errors import InputError
from certroute.formats.files.reading import LineError
from certroute.formats.solutions.solution import Mention, Solution
from certroute.model.decimals import quoted
from certroute.referee.remeasured import Routes

NUMBERINGS = {
    "ids": "the instance's ids",
    "0": "positions counted from 0",
    "1": "positions counted from 1",
    "clients": "clients counted from 0, apart from the depots",
}
_MEANINGS = NUMBERINGS | {"locations": "positions counted from 0, the depots first"}


def _canonical(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())


class Names:
    """Finds a node under each numbering.

    A name may differ in its spaces and in how accents are encoded, if that confuses no two.
    """

    def __init__(self, task: Task, depots: Collection[int] = ()) -> None:
        ends = [task.start] if task.end in (None, task.start) else [task.start, task.end]
        self.depots = sorted(depots) if task.start in depots else [v for v in ends if v is not None]
        clients = sorted(set(range(task.n)) - set(self.depots))
        everyone = list(range(task.n))
        self.orders: dict[str, Sequence[int | None]] = {
            "0": everyone,
            "1": [None, *everyone],
            "clients": clients,
            "locations": self.depots + clients,
        }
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
        order = self.orders.get(numbering, ())
        if numbering == "clients" and mention.text[:1] in ("C", "D"):
            order = self.depots if mention.text[0] == "D" else order
            mention = Mention(mention.text[1:])
        if (number := mention.number) is None:
            return None
        if numbering == "ids":
            return self.index.get(str(number))
        return order[number] if 0 <= number < len(order) else None

    def routes(self, solution: Solution, numbering: str) -> Routes | None:
        """The routes as they are written; None if they mention a node that does not exist."""
        routes = []
        for mentions in solution.routes:
            route = [v for m in mentions if (v := self.find(m, numbering)) is not None]
            if len(route) < len(mentions):
                return None
            routes.append(route)
        return routes


def resolve(
    names: Names, solution: Solution, numbering: str | None
) -> tuple[Solution, Routes, list[str]]:
    """Look the nodes up in the format's numbering, or in the user's. Say what was assumed.

    The solution that is returned has the numbering that was used.

    Raises
    ------
    InputError
        If a node is unknown, or two numberings are equally likely and give different routes.
    """
    own, chosen = solution.numbering, numbering or solution.numbering
    by_id = names.routes(solution, "ids")
    if solution.by_position and (numbering == "0" or (not numbering and _lacks_jobs(names, by_id))):
        placed = replace(solution, routes=solution.by_position, dropped=None)
        if names.routes(placed, "0") is not None:
            solution, chosen, by_id = placed, "0", None
    readings = {key: names.routes(solution, key) for key in _MEANINGS}
    named = own == "1" or (own == "clients" and any(solution.routes))
    if numbering is None and named and by_id is not None and by_id != readings[own]:
        # TSPLIB's node numbers are both ids and positions, but here the two part ways.
        if readings[own] is not None:
            raise InputError(
                f"its numbers could be the instance's ids or {NUMBERINGS[own]}, and these "
                f"differ: give --numbering ids or --numbering {own}"
            )
        chosen = "ids"
    routes = readings[chosen]
    if routes is None:
        raise _unknown(names, solution, chosen, [key for key in NUMBERINGS if readings[key]])
    evident = routes == by_id and chosen == own
    remarks = [] if evident else [f"the solution's nodes are read as {_MEANINGS[chosen]}"]
    return replace(solution, numbering=chosen), routes, remarks


def _lacks_jobs(names: Names, by_id: Routes | None) -> bool:
    """Whether VROOM's ids name no stops of an instance that was not read from VROOM's input.

    One that was has a node ``start``, and a node for each job, not for each row of its matrix.
    """
    if "start" in names:
        return False
    return by_id is None or any(v in names.depots for route in by_id for v in route)


def _unknown(names: Names, solution: Solution, chosen: str, fitting: list[str]) -> InputError:
    mention = next(m for route in solution.routes for m in route if names.find(m, chosen) is None)
    cause = f"there is no node {quoted(mention.text)} among {_MEANINGS[chosen]}"
    for key in fitting:
        cause += f"; if it uses {NUMBERINGS[key]}, give --numbering {key}"
    return InputError(cause) if mention.line is None else LineError(mention.line, cause)
