"""Judging another solver's solution: its routes by the checker, then what it says of them."""

import os
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from certroute.checker import Task
from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.formats.files.reading import naming
from certroute.formats.solutions import reader
from certroute.formats.solutions.solution import Solution
from certroute.formats.solutions.values import from_value
from certroute.model.instance import Instance
from certroute.referee.doubts import other_numbering, other_places, other_readings
from certroute.referee.numbering import NUMBERINGS, Names, resolve
from certroute.referee.reading import Reading
from certroute.referee.remeasured import Routes


class Judgement(NamedTuple):
    """Routes in the task's numbers, their fault if they have one, and what was assumed."""

    routes: Routes
    fault: str | None
    remarks: tuple[str, ...]
    cautions: tuple[str, ...] = ()  # remarks that put the verdict in doubt


def check_numbering(numbering: str | None) -> None:
    if numbering is not None and numbering not in NUMBERINGS:
        raise InputError(f"--numbering is ids, 0, 1 or clients, not {numbering!r}")


def judge(instance: Instance, task: Task, given: Any, numbering: str | None = None) -> Judgement:
    """Read a solution and test it exactly, without solving anything."""
    check_numbering(numbering)
    names = Names(task, instance._contents.depots)
    label, solution = _read(instance, names, given)
    size = solution.stated("dimension")
    if size and size.value != task.n:
        fault = f"the solution is for {decimal(size.value)} nodes, and the instance has {task.n}"
        return Judgement([], fault, ())
    with naming(label):
        solution, written, remarks = resolve(names, solution, numbering)
    first = Reading(instance, task, solution, written)
    remarks += [*first.remarks, *dict.fromkeys(solution.remarks), *_other_budget(task, solution)]
    cautions = first.cautions
    if numbering is None and solution.plain:
        cautions += other_readings(first, names)
    if numbering is None and solution.by_position:
        cautions += other_places(first, names)
    fault = first.fault
    if first.infeasible:
        fault += first.hints() + other_numbering(first, names)
    elif solution.dropped is not None:
        false, doubts = _dropped(task, names, solution, first.routes)
        fault, cautions = "; ".join(filter(None, [fault, false])), cautions + doubts
    return Judgement(first.routes, fault or None, tuple(remarks), tuple(cautions))


def _read(instance: Instance, names: Names, given: Any) -> tuple[Any, Solution]:
    """A solution, and its name for the front of a message."""
    printed = isinstance(given, str) and "\n" in given and not os.path.exists(given)
    if isinstance(given, str | os.PathLike) and not printed:
        return given, reader.read_solution(given, names, instance._reading.get("encoding"))
    if printed:
        with naming("the solution"):
            return "the solution", reader.parse(given, names)
    return "the solution", from_value(given, names)


def _other_budget(task: Task, solution: Solution) -> Iterator[str]:
    budget = solution.stated("budget")
    if budget and budget.value != Fraction(task.limit, task.scale):
        yield f"the solution names a budget of {decimal(budget.value)}, which is not the one judged"


def _dropped(task: Task, names: Names, solution: Solution, routes: Routes) -> tuple[str, list[str]]:
    """The fault of the list of nodes that are left out, and the doubts that it raises."""
    listed = {names.find(mention, solution.numbering) for mention in solution.dropped or ()}
    visited = {v for route in routes for v in route}
    if both := sorted(v for v in visited if v in listed):
        return f"node {task.ids[both[0]]} is listed as left out, and is on a route", []
    unnamed = set(range(task.n)) - visited - listed - set(names.depots)
    if None in listed or unnamed:
        doubt = "the nodes on the routes and those listed as left out are not the instance's"
        return "", [f"{doubt}: is the solution for another instance, or cut short?"]
    return "", []
