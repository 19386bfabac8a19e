"""Judging another solver's solution: its routes by the checker, then what it says of them."""

import os
from collections.abc import Iterator
from copy import copy
from fractions import Fraction
from typing import Any, NamedTuple

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.checker.core.task import NANO, decimal
from certroute.errors import InputError
from certroute.formats.files.reading import naming
from certroute.formats.solutions.json_routes import from_lists
from certroute.formats.solutions.reader import read_solution
from certroute.formats.solutions.solution import Figure, Solution
from certroute.model.instance import Instance
from certroute.referee import near_misses
from certroute.referee.numbering import NUMBERINGS, Names, Routes, complete, resolve

# What adding up doubles may leave in a figure that is not whole: relative, and absolute at most.
_NOISE, _MOST_NOISE = Fraction(1, 10**12), Fraction(1, 10**6)


class Judgement(NamedTuple):
    """Routes in the task's numbers, their fault if they have one, and what was assumed."""

    routes: Routes
    fault: str | None
    remarks: tuple[str, ...]
    cautions: tuple[str, ...] = ()  # remarks that put the verdict in doubt


def judge(instance: Instance, task: Task, given: Any, numbering: str | None = None) -> Judgement:
    """Read a solution and test it exactly, without solving anything."""
    if numbering is not None and numbering not in NUMBERINGS:
        raise InputError(f"--numbering is ids, 0 or 1, not {numbering!r}")
    names = Names(task)
    if isinstance(given, str | os.PathLike):
        label, solution = given, read_solution(given, names, instance._reading.get("encoding"))
    else:
        label, solution = "the solution", from_lists(given, names)
    size = solution.stated.get("dimension")
    if size and size.value != task.n:
        fault = f"the solution is for {decimal(size.value)} nodes, and the instance has {task.n}"
        return Judgement([], fault, ())
    with naming(label):
        written, remarks = resolve(task, solution, numbering)
    routes, added = complete(task, solution, written)
    remarks = [*remarks, *added, *dict.fromkeys(solution.remarks), *_other_budget(task, solution)]
    if reason := _infeasibility(task, routes):
        # The checker tests a limit only on routes that are otherwise in order.
        excess = near_misses.ways_to_fit(task, routes) if _in_order(task, routes) else ""
        reason += excess + _other_numbering(task, solution, names, written)
    else:
        reason = "; ".join(_false_claims(task, solution, routes))
    return Judgement(routes, reason or None, tuple(remarks))


def _infeasibility(task: Task, routes: Routes) -> str:
    try:
        value_of(task, routes)
    except RejectedError as error:
        return str(error)
    return ""


def _in_order(task: Task, routes: Routes) -> bool:
    """Whether the routes would be feasible under a large enough limit."""
    relaxed = copy(task)
    relaxed.limit = sum(map(task.length, routes))
    return not _infeasibility(relaxed, routes)


def _other_numbering(task: Task, solution: Solution, names: Names, written: Routes) -> str:
    for key, meaning in NUMBERINGS.items():
        other = names.routes(solution, key)
        if (
            other
            and other != written
            and not _infeasibility(task, complete(task, solution, other)[0])
        ):
            return f"; read as {meaning} (--numbering {key}) it would be feasible"
    return ""


def _other_budget(task: Task, solution: Solution) -> Iterator[str]:
    budget = solution.stated.get("budget")
    if budget and budget.value != Fraction(task.limit, task.scale):
        yield f"the solution names a budget of {decimal(budget.value)}, which is not the one judged"


def _false_claims(task: Task, solution: Solution, routes: Routes) -> Iterator[str]:
    nodes = {v for route in routes for v in route}
    truths = {
        "score": ("collects", Fraction(task.reward(nodes), task.reward_scale)),
        "value": ("has", task.objective(value_of(task, routes))),
        "nodes": ("visits", Fraction(len(nodes))),
    }
    for name, (verb, truth) in truths.items():
        if (figure := solution.stated.get(name)) and not _agrees(figure, truth):
            what = "node count" if name == "nodes" else name
            yield f"{what}: states {decimal(figure.value)}, {verb} {decimal(truth)}"
    if figure := solution.stated.get("length"):
        yield from _false_length(task, figure, routes, solution.cyclic or solution.bare)


def _agrees(figure: Figure, truth: Fraction) -> bool:
    whole = figure.value.denominator == truth.denominator == 1
    return abs(figure.value - truth) <= (0 if whole else min(abs(truth) * _NOISE, _MOST_NOISE))


def _false_length(task: Task, figure: Figure, routes: Routes, cycles: bool) -> Iterator[str]:
    readings = [routes]
    if cycles and task.end != task.start:  # the format's own length includes the way home
        readings.append([[*route, task.start] for route in routes])
    truths = [Fraction(sum(map(task.length, reading)), task.scale) for reading in readings]
    # An unrounded Euclidean length cannot be written in full, so its last digit may be rounded.
    slack = figure.step / 2 + Fraction(sum(map(len, routes)), NANO)
    for truth in truths:
        if _agrees(figure, truth) or (
            task.rule == "euclidean" and abs(figure.value - truth) <= slack
        ):
            return
    fault = f"length: states {decimal(figure.value)}, measures {decimal(truths[0])}"
    for name, measure in near_misses.other_rules(task):
        if (
            abs(sum(near_misses.length(r, measure) for r in routes) - figure.value)
            <= figure.step / 2
        ):
            fault += f" (the stated one holds with {name})"
            break
    yield fault
