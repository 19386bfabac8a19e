"""A tour as a VRPLIB file that means to PyVRP's ``read`` what it means to us."""

import re
from collections.abc import Iterable
from typing import Any

from certroute.checker import Task
from certroute.errors import InputError


def dumps(task: Task) -> str:
    """Write a task so that it reads back the same, or raise ``InputError``."""
    if obstacle := _obstacle(task):
        raise InputError(f"VRPLIB cannot hold {obstacle}")
    side = task.side
    budget = "VEHICLES_MAX_DURATION" if any(side.stays) else "VEHICLES_MAX_DISTANCE"
    entries = {
        "NAME": task.name,
        "TYPE": "PCVRPTW" if side.rule else "PCVRP",
        "DIMENSION": task.n,
        "VEHICLES": side.vehicles,
        "CAPACITY": side.capacity,
        budget: None if side.rule else task.limit,  # With windows it is the depot's.
        "ALL_CONSTRAINTS": "YES",
        "EDGE_WEIGHT_TYPE": "EXPLICIT",
        "EDGE_WEIGHT_FORMAT": "FULL_MATRIX",
    }
    windows = map("{} {}".format, side.opens, side.closes)
    sections = {
        "EDGE_WEIGHT": [" ".join(map(str, task.row(u))) for u in range(task.n)],
        "PRIZE": _numbered(task.rewards),
        "DEMAND": [] if side.capacity is None else _numbered(side.loads),
        "SERVICE_TIME": _numbered(side.stays) if any(side.stays) else [],
        "TIME_WINDOW": _numbered(windows) if side.rule else [],
        "DEPOT": ["1", "-1"],
    }
    lines = [f"{key} : {value}" for key, value in entries.items() if value is not None]
    lines += [line for key, rows in sections.items() if rows for line in (f"{key}_SECTION", *rows)]
    return "\n".join([*lines, "EOF", ""])


def _numbered(values: Iterable[object]) -> list[str]:
    return [f"{v} {value}" for v, value in enumerate(values, 1)]


def _obstacle(task: Task) -> str | None:
    side = task.side
    if task.problem != "tour":
        return f"the problem {task.problem}"
    if "roads" in task.features:
        return "a missing road"
    times = [*side.opens, *filter(None, side.closes), *side.stays, task.limit]
    lengths = (max(task.row(u)) for u in range(task.n))
    largest = max(*times, *lengths, *task.rewards, *side.loads, side.capacity or 0)
    unpaid = {v for v in range(1, task.n) if not task.rewards[v]}
    obstacles = {
        "this name": not re.fullmatch(r"(?!.*(EOF|_SECTION))\w([\w .-]*\w)?", task.name, re.A),
        "ids other than 1, 2, 3 and so on": task.ids != [*range(1, task.n + 1)],
        "a depot that is not the first node": task.start != 0,
        "a closure": task.closure,
        "numbers that are not whole": max(task.scale, task.reward_scale, side.load_scale) > 1,
        "numbers of more than 63 bits": largest >= 2**63,
        "an optional stop with no prize, or a required one with a prize": unpaid != side.required,
        "a window on a visit's finish": side.rule == "finish",
        "a window that never closes": side.rule and None in side.closes,
        "a budget beside the depot's window": (
            side.rule and side.closes[0] != side.opens[0] + task.limit
        ),
    }
    return next((what for what, found in obstacles.items() if found), None)


def nearest(task: Task) -> Task:
    """A tour much like this one, that VRPLIB is likelier to hold. Its optimum may differ.

    Numbers are scaled to whole ones. A required stop loses its prize, and any other has at least 1.
    Windows bound a visit's start, and close when the depot does at the latest.
    """
    if task.problem != "tour" or not task.matrix:
        return task
    side, start = task.side, task.start
    stated: dict[str, Any] = dict(task.document.get("constraints", {}))
    rewards = [0 if v in side.required else max(1, reward) for v, reward in enumerate(task.rewards)]
    rewards[start], limit = task.rewards[start], task.limit
    if side.capacity is not None:
        stated["capacity"] = stated["capacity"] | {"scale": 1}
    if side.rule:
        if (shut := side.closes[start]) is not None:
            limit = min(limit, shut - side.opens[start])
        last = side.opens[start] + limit
        latest = (last if time is None else time for time in map(side.latest, range(task.n)))
        closes = [
            max(first, min(time, last)) for first, time in zip(side.opens, latest, strict=True)
        ]
        stated["windows"] = {"rule": "start", "opens": side.opens, "closes": closes}
    changes = {"scale": 1, "reward_scale": 1, "rewards": rewards, "limit": limit}
    return Task(task.document | changes | ({"constraints": stated} if stated else {}))
