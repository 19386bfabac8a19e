"""Judging another solver's solution: its routes by the checker, then what it says of them."""

import os
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.formats.files.reading import naming
from certroute.formats.solutions import reader
from certroute.formats.solutions.figures import Claim
from certroute.formats.solutions.solution import Solution
from certroute.formats.solutions.values import from_value
from certroute.model.instance import Instance
from certroute.referee import claims, near_misses, walks
from certroute.referee.completion import complete, used
from certroute.referee.numbering import NUMBERINGS, Names, resolve
from certroute.referee.remeasured import Routes, infeasibility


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
    by_id = solution.numbering == "ids"
    with naming(label):
        solution, written, remarks = resolve(names, solution, numbering)
    first = _Reading(instance, task, solution, written)
    remarks += [*first.remarks, *dict.fromkeys(solution.remarks), *_other_budget(task, solution)]
    cautions = first.cautions
    if numbering is None and solution.plain:
        cautions += _other_readings(first, names)
    if numbering is None and by_id and solution.numbering == "0" and not first.holding:
        cautions.append(
            "the instance lacks some of the steps' ids, so each location_index is read as a "
            "position counted from 0; --numbering 0 says that this is meant"
        )
    fault = first.fault
    if first.infeasible:
        fault += first.hints() + _other_numbering(first, names)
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


class _Reading:
    """A solution under one numbering: the routes that it stands for, and how they fare."""

    def __init__(self, instance: Instance, task: Task, solution: Solution, written: Routes) -> None:
        self.instance, self.task, self.solution, self.written = instance, task, solution, written
        self.edges = instance._contents.edges
        self.listed, self.remarks = complete(
            task, solution, written, on_graph=self.edges is not None
        )
        self.routes = used(task, solution, self.listed)
        self.cautions: list[str] = []
        self.holding: set[Claim] = set()
        self.walk = self._as_walk() if walks.passes_again(task, self.routes) else None
        if self.walk:
            self._take_walk(self.walk)
        self.fault = (self.walk.fault if self.walk else "") or infeasibility(task, self.routes)
        self.infeasible = bool(self.fault)
        if self.infeasible:
            self.fault = f"as a walk along the edges, {self.fault}" if self.walk else self.fault
        else:
            self._compare()

    def _as_walk(self) -> walks.Walked | None:
        task, edges = self.task, self.edges
        if edges is None or not all(self.listed) or walks.gap_in(task, edges, self.listed):
            return None
        try:
            return walks.walked(task, edges, self.routes)
        except RejectedError:  # there is no way home
            return None

    def _take_walk(self, walk: walks.Walked) -> None:
        task, idle = self.task, len(self.listed) != len(self.routes)
        self.listed = [] if idle else walk.routes
        self.routes = used(task, self.solution, walk.routes)
        length = decimal(sum(walk.lengths, Fraction(0)) / task.scale)
        self.remarks.append(
            f"the solution is a walk of length {length} along the graph's edges; the certificate "
            "holds its nodes in the order in which they are first reached"
        )
        if task.problem == "tsp-path" and not walk.fault:
            own, short = (task.objective(value_of(t, self.routes)) for t in (walk.task, task))
            if own != short:
                self.cautions.append(
                    f"the walk itself has regret {decimal(own)}: the value {decimal(short)} is "
                    "that of its nodes joined by shortest paths"
                )

    def _compare(self) -> None:
        units = self.instance._setting.question.units
        lengths = self.walk.lengths if self.walk else None
        plan = claims.Plan(self.task, self.routes, self.listed, lengths, units)
        found = claims.compare(plan, self.solution)
        if not self.walk and len(self.listed) == len(self.routes) and (walk := self._as_walk()):
            # Every leg is an edge, though the instance may know a shorter way between its ends.
            along = claims.compare(plan._replace(walks=walk.lengths), self.solution)
            if walk.fault:
                self.cautions.append(
                    "each leg is measured by its shortest path; along the edges that join "
                    f"its nodes the solution would be rejected ({walk.fault})"
                )
            elif found.faults and not along.faults:
                found = along
        self.fault, self.holding = "; ".join(dict.fromkeys(found.faults)), found.holding
        self.remarks += found.remarks

    def hints(self) -> str:
        """What else is known of infeasible routes."""
        task = self.task
        if self.walk:
            return ""
        if self.edges is not None and walks.passes_again(task, self.routes):
            gap = walks.gap_in(task, self.edges, self.routes)
            ends = " to ".join(str(task.ids[v]) for v in gap or ())
            return f"; a walk may pass a node again, but no edge leads from {ends}" if gap else ""
        return near_misses.ways_to_fit(task, self.routes)

    def under(self, names: Names, numbering: str) -> "_Reading | None":
        """The reading that ``--numbering`` would give, if there is one and it is another."""
        solution = replace(self.solution, numbering=numbering)
        if not (written := names.routes(solution, numbering)):
            return None
        other = _Reading(self.instance, self.task, solution, written)
        return None if (other.routes, other.fault) == (self.routes, self.fault) else other

    @property
    def value(self) -> Fraction | None:
        return None if self.fault else self.task.objective(value_of(self.task, self.routes))


def _other_readings(first: _Reading, names: Names) -> list[str]:
    """A caution, if a plain list may as well be counted from 0, and would then fare otherwise."""
    task, nodes = first.task, [v for route in first.written for v in route]
    between_ends = task.end is not None and nodes[:1] + nodes[1:][-1:] == [task.start, task.end]
    if between_ends or first.walk or not first.under(names, "0"):
        return []
    outcomes = []
    for numbering in ("0", "clients"):
        other = first.under(names, numbering)
        if not other or other.walk or walks.passes_again(task, other.routes):
            continue
        if not first.fault and _settles(first, other):
            continue
        if other.value != first.value:
            fate = f"rejected ({other.fault})"
            if other.value is not None:
                fate = f"accepted, with the value {decimal(other.value)}"
            bare = ", with no start in front" * (
                numbering == "0" and other.written[0][:1] != [task.start]
            )
            outcomes.append(
                f"as {NUMBERINGS[numbering]}{bare} (--numbering {numbering}) it would be {fate}"
            )
    if not outcomes:
        return []
    return [f"the list is read as the instance's ids (--numbering ids), but {'; '.join(outcomes)}"]


def _settles(first: _Reading, other: _Reading) -> bool:
    """Whether a stated score or length fits the first reading, and would not fit the other."""
    task = first.task
    plan = claims.Plan(
        task, other.routes, other.listed, None, first.instance._setting.question.units
    )
    return bool(first.holding - claims.compare(plan, other.solution).holding)


def _other_numbering(first: _Reading, names: Names) -> str:
    for key in ("ids", "0", "1"):
        if (other := first.under(names, key)) and not other.infeasible:
            return f"; read as {NUMBERINGS[key]} (--numbering {key}) it would be feasible"
    return ""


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
