"""What many tests need: the public data, small tasks, and the optimum by trying everything."""

import json
from functools import cache
from itertools import permutations
from pathlib import Path

import pytest

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import regrets, value_of

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the public data is absent")


def reference():
    """The small metrics with known LP values and optima; none when the data is absent."""
    path = SHARED / "reference.json"
    return json.loads(path.read_text()) if path.exists() else []


def make_task(problem, matrix, rewards=None, limit=0, start=0, end=None):
    """A task on an integer matrix. The end, if the problem has one, defaults to the last node."""
    n = len(matrix)
    if problem in ("p2p", "tsp-path") and end is None:
        end = n - 1
    return Task(
        {
            "name": "test",
            "problem": problem,
            "ids": list(range(1, n + 1)),
            "start": start,
            "end": end,
            "limit": 0 if problem == "tsp-path" else limit,
            "scale": 1,
            "rewards": [1] * n if rewards is None else [int(r) for r in rewards],
            "reward_scale": 1,
            "distances": {"rule": "matrix", "matrix": [[int(d) for d in row] for row in matrix]},
            "closure": False,
        }
    )


def feasible_routes(task):
    """Every feasible route of a tiny task; for rvrp, every route that one bus can drive."""
    inner = [v for v in range(task.n) if v not in (task.start, task.end)]
    tail = [] if task.end is None else [task.end]
    for size in range(len(inner) + 1):
        for middle in permutations(inner, size):
            route = [task.start, *middle, *tail]
            if task.problem == "rvrp":
                if middle and max(regrets(task, route)) <= task.limit:
                    yield route
                continue
            try:
                value_of(task, [route])
            except RejectedError:
                continue
            yield route


def brute_optimum(task):
    """The optimum of a tiny task, or None if it has no solution."""
    if task.problem != "rvrp":
        values = [value_of(task, [route]) for route in feasible_routes(task)]
        return (max if task.maximise else min)(values, default=None)
    sets = {frozenset(route[1:]) for route in feasible_routes(task)}

    @cache
    def fewest(left):
        return (
            min(1 + fewest(left - s) for s in sets if min(left) in s and s <= left) if left else 0
        )

    return fewest(frozenset(range(task.n)) - {task.start})
