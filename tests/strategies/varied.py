"""Small seeded tasks of every problem under every constraint, and their optima by listing."""

import random
from contextlib import suppress
from functools import cache
from itertools import permutations

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import confirm_limits, value_of
from certroute.checker.core.side import MEMBERS
from certroute.model.instance import Instance


def instance(problem, seed, n=5, *, first=0, without=()):
    """Asymmetric and no metric, with half of the constraints; ids count from ``first``."""
    rng = random.Random(f"{problem} {seed}")
    names = [name for name, problems in MEMBERS.items() if problem in problems] + ["roads"]
    names = [name for name in names if rng.random() < 0.5 and name not in without]
    start, end = rng.sample(range(n), 2) if "start" not in without else (0, n - 1)
    end = end if problem in ("p2p", "tsp-path") else None

    def amounts(most):
        return [rng.randint(0, most) * (v not in (start, end)) for v in range(n)]

    def road():
        return None if "roads" in names and rng.random() < 0.25 else rng.randint(0, 9)

    opens = [rng.randint(0, 3 if v == start else 12) for v in range(n)]
    closes = [rng.choice([None, first + rng.randint(0, 14)]) for first in opens]
    side = {
        "capacity": {"limit": rng.randint(3, 8), "loads": amounts(4), "scale": rng.choice([1, 2])},
        "stays": amounts(3),
        "ride": rng.randint(8, 16),
        "inbound": True,
        "vehicles": rng.randint(2, 3),
        "windows": {"rule": rng.choice(["start", "finish"]), "opens": opens, "closes": closes},
        "required": [rng.choice([v for v in range(n) if v not in (start, end)])],
    }
    matrix = [[0 if u == v else road() for v in range(n)] for u in range(n)]
    most = {"tsp-path": 0, "regret": 8, "rvrp": 8}.get(problem, 22)
    document = {
        "name": "varied",
        "problem": problem,
        "ids": [*range(first, first + n)],
        "start": start,
        "end": end,
        "limit": rng.randint(most // 8, most),
        "scale": rng.choice([1, 1, 10]),
        "rewards": [2 * rng.randint(0, 3) for _ in range(n)],
        "reward_scale": rng.choice([1, 1, 4]),
        "distances": {"rule": "matrix", "matrix": matrix},
        "closure": False,
        "constraints": {name: side[name] for name in names if name != "roads"},
    }
    return Instance.from_task(Task(document))


def optimum(task):
    """The best value of any set of routes that the checker accepts, or None."""
    stops = frozenset(range(task.n)) - {task.start, task.end}
    drivable = {}
    for size in range(len(stops) + 1):
        for order in permutations(stops, size):
            route = [task.start, *order, *[task.end] * (task.end is not None)]
            with suppress(RejectedError):
                confirm_limits(task, route)
                drivable.setdefault(frozenset(order), []).append(route)

    @cache
    def plans(left, vehicles):
        parts = [part for part in drivable if part <= left] if vehicles else []
        rests = ((part, rest) for part in parts for rest in plans(left - part, vehicles - 1))
        return [[], *([drivable[part][0], *rest] for part, rest in rests)]

    single = [[route] for routes in drivable.values() for route in routes]
    values = []
    for routes in single + plans(stops, task.side.vehicles if task.maximise else len(stops)):
        with suppress(RejectedError):
            values.append(task.objective(value_of(task, routes)))
    return (max if task.maximise else min)(values, default=None)
