"""Side constraints and missing roads: drawing them, and moving them under a finished proof."""

from collections.abc import Collection
from itertools import pairwise
from random import Random

from certroute.checker import Task
from certroute.checker.core.routes import times
from certroute.checker.core.side import MEMBERS
from certroute.strategies.forge.target import Document

Matrix = list[list[int | None]]


def as_matrix(instance: Document, task: Task) -> Matrix:
    """Put the distances in a matrix, unless they are in one, and return it as it is written."""
    if not task.matrix:
        instance["distances"] = {"rule": "matrix", "matrix": list(map(task.roads, range(task.n)))}
    rows: Matrix = instance["distances"]["matrix"]
    return rows


def _members(rng: Random, task: Task) -> Document:
    """A value for each constraint that the problem can have."""
    unit = task.scale

    def at_stops(most: int) -> list[int]:
        return [rng.randint(0, most) * (v not in (task.start, task.end)) for v in range(task.n)]

    opens = [rng.choice([0, rng.randrange(9)]) * unit for _ in range(task.n)]
    closes = [rng.choice([None, time + rng.randrange(12) * unit]) for time in opens]
    if task.end is not None and rng.random() < 0.7:
        closes[task.end] = None
    members = {
        "capacity": {"limit": rng.randint(2, 6), "loads": at_stops(3), "scale": 1},
        "stays": [stay * unit for stay in at_stops(3)],
        "ride": rng.randint(4, 12) * unit,
        "inbound": True,
        "vehicles": rng.choice([2, 2, 3]),
        "windows": {"rule": rng.choice(["start", "finish"]), "opens": opens, "closes": closes},
        "required": rng.sample(range(task.n), rng.randint(1, min(task.n, 2))),
    }
    return {name: value for name, value in members.items() if task.problem in MEMBERS[name]}


def constrained(rng: Random, task: Task, features: Collection[str]) -> Task:
    """The task with a random mix of these features, and perhaps none."""
    members = _members(rng, task)
    chosen = {name: members[name] for name in members if name in features and rng.random() < 0.55}
    instance = task.document | {"constraints": chosen}
    if "roads" in features and (not chosen or rng.random() < 0.3):
        rows, both = [task.roads(u) for u in range(task.n)], task.symmetric
        for _ in range(task.n):
            if (u := rng.randrange(task.n)) != (v := rng.randrange(task.n)):
                rows[u][v] = None
                rows[v][u] = None if both else rows[v][u]
        instance["distances"] = {"rule": "matrix", "matrix": rows}
    return Task(instance)


def relax(rng: Random, instance: Document, task: Task) -> None:
    """Loosen or drop a constraint, or add a vehicle or a road, so that better routes may fit."""
    side = instance.setdefault("constraints", {})
    name = rng.choice([*sorted(task.features), "vehicles" if task.maximise else "roads"])
    v = rng.choice([rng.randrange(task.n), *sorted(task.side.required)])
    step = rng.choice([1, 1, 2, 9])
    if name == "roads":
        rows = as_matrix(instance, task)
        gaps = [(a, b) for a, row in enumerate(rows) for b, d in enumerate(row) if d is None]
        for a, b in rng.sample(gaps, min(len(gaps), step)):
            rows[a][b] = rng.randrange(4) * task.scale
            rows[b][a] = rows[a][b] if task.symmetric else rows[b][a]
    elif name == "vehicles":
        side[name] = task.side.vehicles + 1
    elif name == "inbound" or rng.random() < 0.2:
        del side[name]
    elif name == "required":
        side[name] = side[name][1:]
    elif name == "ride":
        side[name] += step * task.scale
    elif name == "stays":
        side[name][v] = max(0, side[name][v] - step * task.scale)
    elif name == "capacity" and rng.random() < 0.5:
        side[name]["limit"] += step
    elif name == "capacity":
        side[name]["loads"][v] //= 2
    else:
        _widen(rng, side[name], v, step * task.scale)


def _widen(rng: Random, windows: Document, v: int, step: int) -> None:
    dice = rng.random()
    if dice < 0.2:
        windows["rule"] = "start"
    elif dice < 0.7 and windows["closes"][v] is not None:
        windows["closes"][v] += step
    else:  # at the start, a later opening saves waiting
        windows["opens"][v] = max(0, windows["opens"][v] + rng.choice([-step, -step, step]))


def pinch(rng: Random, document: Document, task: Task, over: int) -> int:
    """Add or tighten a limit until a route is ``over`` it at some node, and return that node."""
    instance, routes = document["instance"], [route for route in document["routes"] if route[1:]]
    if not routes:
        return task.start
    route: list[int] = rng.choice(routes)
    place, clock = rng.randrange(1, len(route)), times(task, route)
    side, v = instance.setdefault("constraints", {}), route[place]
    names = [name for name in MEMBERS if task.problem in MEMBERS[name]]
    name = rng.choice([*names, *sorted(task.features) * 2, "roads", "limit", "limit"])
    value = side.get(name, _members(rng, task).get(name))
    if name == "limit":
        last, regret = route[-1], task.problem in ("regret", "rvrp")
        spent = clock[-1] - (task.direct[last] if regret else clock[0] - task.side.stays[last])
        instance["limit"] = max(0, spent - over) * (task.problem != "tsp-path")
        return last
    if name == "roads":
        rows = as_matrix(instance, task)
        for a, b in (pair for pair in pairwise(route) if pair[1] == v != pair[0]):
            rows[a][b] = rows[b][a] = None
        return v
    if name == "capacity":
        value["limit"] = max(0, sum(value["loads"][u] for u in route) - over)
    elif name == "stays":
        value[v] += rng.choice([1, 4 * task.scale]) * (v not in (task.start, task.end))
    elif name == "windows":
        value["rule"] = rng.choice(["start", "finish"])
        done = clock[place] + task.side.stays[v] * (value["rule"] == "finish")
        value["closes"][v] = max(0, done - over)
    elif name == "required":
        value.append(rng.randrange(task.n))
    elif name != "inbound":
        value = max(0, clock[place] - over) if name == "ride" else max(1, len(routes) - over)
    side[name] = value
    return v


def refit(instance: Document) -> None:
    """Keep the constraints that still apply, after a change of the problem or of its ends."""
    side = instance.get("constraints", {})
    for name in [name for name in side if instance["problem"] not in MEMBERS[name]]:
        del side[name]
    for amounts in filter(None, (side.get("stays"), side.get("capacity", {}).get("loads"))):
        for v in {instance["start"], instance["end"]} - {None}:
            amounts[v] = 0
