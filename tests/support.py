"""What many tests need: the public data, small tasks, and the optimum by trying everything."""

import json
import warnings
from itertools import permutations
from pathlib import Path

import pytest

from certroute import Instance
from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import confirm_limits, value_of
from certroute.checker.core.side import MEMBERS

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the public data is absent")


def reference():
    """The small metrics with known LP values and optima; none when the data is absent."""
    path = SHARED / "reference.json"
    return json.loads(path.read_text()) if path.exists() else []


def make_task(problem, matrix, rewards=None, limit=0, start=0, end=None, **constraints):
    """A task on an integer matrix, with None for no road, and members of ``constraints``.

    The end, if the problem has one, defaults to the last node.
    """
    n = len(matrix)
    if problem in ("p2p", "tsp-path") and end is None:
        end = n - 1
    rows = [[None if d is None else int(d) for d in row] for row in matrix]
    document = {
        "name": "test",
        "problem": problem,
        "ids": list(range(1, n + 1)),
        "start": start,
        "end": end,
        "limit": 0 if problem == "tsp-path" else limit,
        "scale": 1,
        "rewards": [1] * n if rewards is None else [int(r) for r in rewards],
        "reward_scale": 1,
        "distances": {"rule": "matrix", "matrix": rows},
        "closure": False,
    }
    return Task(document | ({"constraints": constraints} if constraints else {}))


def random_side(rng, n):
    """A task from node 0 with any mix of side constraints, on distances that are no metric."""
    problem, gaps = rng.choice(["rooted", "regret", "p2p", "tour", "rvrp"]), rng.choice([0, 0.3])
    matrix = [
        [0 if u == v else None if rng.random() < gaps else rng.randrange(6) for v in range(n)]
        for u in range(n)
    ]

    def at_stops(most):
        return [
            0 if v == 0 or (problem, v) == ("p2p", n - 1) else rng.randrange(most) for v in range(n)
        ]

    opens = [rng.randrange(8) for _ in range(n)]
    closes = [rng.choice([None, time + rng.randrange(12)]) for time in opens]
    members = {
        "capacity": {"limit": rng.randrange(2, 9), "loads": at_stops(5), "scale": 1},
        "stays": at_stops(4),
        "ride": rng.randrange(3, 12),
        "inbound": True,
        "vehicles": rng.choice([2, 3]),
        "windows": {"rule": rng.choice(["start", "finish"]), "opens": opens, "closes": closes},
        "required": rng.sample(range(n), 2),
    }
    chosen = {k: v for k, v in members.items() if problem in MEMBERS[k] and rng.random() < 0.5}
    rewards = [rng.randrange(9) for _ in range(n)]
    return make_task(problem, matrix, rewards, rng.randrange(16), **chosen)


def constrained_cases():
    """Small instances with side constraints, each with its optimum; None if it is infeasible."""
    path = SHARED / "constraints.json"
    for case in json.loads(path.read_text()) if path.exists() else []:
        optimum, matrix = case.pop("optimum"), case.pop("distances")
        case["require"] = case.pop("required", None)
        with warnings.catch_warnings(action="ignore"):  # of the missing roads
            instance = Instance.from_matrix(matrix, ids=range(len(matrix)), **case)
        yield instance, optimum


def feasible_routes(task):
    """Every route of a tiny task that one vehicle can drive, whichever stops are required."""
    inner = [v for v in range(task.n) if v not in (task.start, task.end)]
    tail = [] if task.end is None else [task.end]
    least = len(inner) if task.problem == "tsp-path" else int(task.problem == "rvrp")
    for size in range(least, len(inner) + 1):
        for middle in permutations(inner, size):
            route = [task.start, *middle, *tail]
            try:
                confirm_limits(task, route)
            except RejectedError:
                continue
            yield route


def brute_optimum(task):
    """The optimum of a tiny task, or None if it has no solution."""
    if task.problem == "tsp-path":
        return min((value_of(task, [route]) for route in feasible_routes(task)), default=None)
    ends = {task.start, task.end} - {None}
    sets = {frozenset(route) - ends for route in feasible_routes(task)}
    served = sets
    if task.maximise:
        for _ in range(min(task.side.vehicles, task.n) - 1):
            served = served | {a | b for a in served for b in sets if not a & b}
        return max((task.reward(s | ends) for s in served if s >= task.side.required), default=None)
    served, stops = {frozenset()}, frozenset(range(task.n)) - ends
    for buses in range(task.n):
        if stops in served:
            return buses
        served = {a | b for a in served for b in sets if min(stops - a) in b and not a & b}
    return None
