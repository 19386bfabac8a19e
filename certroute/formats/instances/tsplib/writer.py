"""An instance as an OPLib file, with VRPLIB's keywords for its side constraints."""

import json
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from certroute.checker import Task
from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.model.distances import Distances
from certroute.model.instance import Instance

Entries = dict[str, Any]
Sections = dict[str, list[str]]


def dumps(instance: Instance) -> str:
    """Write an instance as an OPLib file with an explicit matrix.

    Reading the text back gives the same name, ids, distances, rewards, problem and side
    constraints, exactly. What OPLib and VRPLIB have no keyword for is written under those that
    docs/formats/tsplib.md lists.
    """
    question, name, n = instance._question, instance.name, len(instance.ids)
    plain = name.isprintable() and name == name.strip() and not name.startswith('"')
    matrix, arcs = _matrix(instance._setting.distances)
    task = _task(instance)
    limits, sections = _side(task) if task else ({}, {})
    entries = {
        "NAME": name if plain else json.dumps(name),
        "TYPE": "OP",
        "DIMENSION": n,
        "PROBLEM": instance.problem,
        "COST_LIMIT": None if instance.budget is None else decimal(instance.budget),
        "REGRET_LIMIT": None if instance.regret is None else decimal(instance.regret),
        "END_NODE": None if instance.end is None else instance.ids.index(instance.end) + 1,
        "CLOSURE": "YES" if question["closure"] else None,
        "ALL_CONSTRAINTS": "YES" if arcs or (task and task.side.members) else None,
        **limits,
        "EDGE_WEIGHT_TYPE": "EXPLICIT",
        "EDGE_WEIGHT_FORMAT": "FULL_MATRIX",
        "EDGE_DATA_FORMAT": "EDGE_LIST" if arcs else None,
    }
    renamed = instance.ids != tuple(range(1, n + 1))
    sections = {
        "EDGE_WEIGHT_SECTION": matrix,
        "EDGE_DATA_SECTION": arcs,
        "NODE_SCORE_SECTION": _numbered(map(decimal, instance.rewards)),
        "NODE_ID_SECTION": _numbered(map(json.dumps, instance.ids)) if renamed else [],
        **sections,
        "DEPOT_SECTION": [str(question["start"] + 1), "-1"],
    }
    lines = [f"{key} : {value}" for key, value in entries.items() if value is not None]
    lines += [line for key, rows in sections.items() if rows for line in (key, *rows)]
    return "\n".join([*lines, "EOF", ""])


def _task(instance: Instance) -> Task | None:
    """The task, which an instance without side constraints may be too unfinished to have."""
    others = instance._setting.question.others(instance.ids).keys() - {"unit", "speed"}
    if not others and not instance._contents.constraints:
        return None
    try:
        return instance.task()
    except InputError:
        if others or any(constraint.binding for constraint in instance._contents.constraints):
            raise
        return None


def _numbered(values: Iterable[str]) -> list[str]:
    return [f"{v} {value}" for v, value in enumerate(values, 1)]


def _matrix(distances: Distances) -> tuple[list[str], list[str]]:
    """The rows, and the list of arcs if some are missing.

    A missing one is written longer than any route, for readers that skip the list. That also makes
    the matrix asymmetric if a road is one-way, so that the list is read as one of arcs.
    """
    rows, unit, arcs = distances.rows(), distances.scale, []
    if any(None in row for row in rows):
        pairs = ((u, v, d) for u, row in enumerate(rows, 1) for v, d in enumerate(row, 1))
        arcs = [*(f"{u} {v}" for u, v, d in pairs if u != v and d is not None), "-1"]
        beyond = (sum(max(filter(None, row), default=0) for row in rows) // unit + 1) * unit
        rows = [[beyond if d is None else d for d in row] for row in rows]
    written = (map(str, row) if unit == 1 else (_amount(d, unit) for d in row) for row in rows)
    return list(map(" ".join, written)), arcs


def _amount(steps: int, unit: int) -> str:
    return decimal(Fraction(steps, unit))


def _side(task: Task) -> tuple[Entries, Sections]:
    side, unit = task.side, task.scale
    entries: Entries = {
        "RIDE_LIMIT": None if side.ride is None else _amount(side.ride, unit),
        "INBOUND": "YES" if side.inbound else None,
        "VEHICLES": side.vehicles if "vehicles" in side.members else None,
        "TIME_WINDOW_RULE": "FINISH" if side.rule == "finish" else None,
    }
    sections: Sections = {}
    if side.capacity is not None:
        entries["CAPACITY"] = _amount(side.capacity, side.load_scale)
        sections["DEMAND_SECTION"] = _numbered(_amount(x, side.load_scale) for x in side.loads)
    if any(side.stays):
        sections["SERVICE_TIME_SECTION"] = _numbered(_amount(stay, unit) for stay in side.stays)
    if side.rule:
        sections["TIME_WINDOW_SECTION"] = _numbered(
            f"{_amount(first, unit)} {'inf' if last is None else _amount(last, unit)}"
            for first, last in zip(side.opens, side.closes, strict=True)
        )
    if side.required:
        sections["REQUIRED_SECTION"] = [*(str(v + 1) for v in sorted(side.required)), "-1"]
    return entries, sections
