"""Where labelling proves nothing, the cycle model bounds the instance without its windows."""

import random

import pytest

from certroute.checker import Task, check
from certroute.solvers import teams
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import Control
from certroute.solvers.fleet import branching, team
from tests.support import brute_optimum, make_task

LINE = [[abs(u - v) for v in range(6)] for u in range(6)]


@pytest.fixture(autouse=True)
def _no_labelling(monkeypatch):
    monkeypatch.setattr(branching.Brancher, "prove", lambda _: iter(()))
    monkeypatch.setattr(team, "PATIENCE", 10**4)


def judged(task, **options):
    answer = teams.solve(task, Control(**options))
    return answer.proof["kind"], check(assemble(task, answer))


def drawn(seed, vehicles):
    rng = random.Random(seed)
    points = [(rng.randrange(20), rng.randrange(20)) for _ in range(7)]
    rows = [[abs(a - x) + abs(b - y) for x, y in points] for a, b in points]
    opens = [0, *(rng.randrange(15) for _ in range(6))]
    closes = [None, *(time + rng.randrange(30) for time in opens[1:])]
    side = {"windows": {"rule": "start", "opens": opens, "closes": closes}}
    if vehicles > 1:
        side |= {"vehicles": vehicles, "capacity": {"limit": 2, "loads": [0] + [1] * 6, "scale": 1}}
    problem = ("tour", "rooted")[seed % 2]
    rewards = [0, *(rng.randint(1, 9) for _ in range(6))]
    task = make_task(problem, rows, limit=30 if problem == "tour" else 15, **side)
    return Task(task.document | {"rewards": rewards})


@pytest.mark.parametrize(("vehicles", "kind"), [(1, "tree"), (2, "paths")])
def test_the_bound_is_the_optimum_without_the_windows(vehicles, kind):
    kinds = set()
    for seed in range(6):
        task = drawn(seed, vehicles)
        loose = Task(task.document | {"constraints": {"vehicles": vehicles}})
        used, verdict = judged(task)
        assert (verdict.value, verdict.bound) == (brute_optimum(task), brute_optimum(loose))
        kinds.add(used)
    assert kind in kinds


def test_progress_never_shows_a_value_that_the_windows_forbid():
    windows = {"rule": "start", "opens": [0] * 6, "closes": [9, 0, 0, 9, 9, 9]}
    task, seen = make_task("rooted", LINE, limit=3, windows=windows), []
    _, verdict = judged(task, report=seen.append)
    assert verdict.value == brute_optimum(task) < verdict.bound
    assert max(progress.value for progress in seen) == verdict.value


def test_no_route_without_windows_is_none_with_them():
    windows = {"rule": "start", "opens": [0] * 6, "closes": [9] * 6}
    seats = {"limit": 1, "loads": [0, 1, 1, 0, 0, 0], "scale": 1}
    task = make_task("rooted", LINE, limit=9, windows=windows, capacity=seats, required=[1, 2])
    kind, verdict = judged(task)
    assert (kind, verdict.verdict) == ("no-route", "infeasible")
