"""The paper's method for the four orienteering problems, judged by the checker."""

import json
import random
from fractions import Fraction
from types import SimpleNamespace

import pytest

from certroute.checker import Task
from certroute.errors import InputError
from certroute.formats.instances.reader import read
from certroute.solvers.engine.control import Control
from certroute.solvers.paper.lp import block
from certroute.solvers.paper.orienteering import MAX_NODES, solve
from tests.solvers.paper.orienteering_cases import (
    FACTOR,
    certificate_of,
    grid_metric,
    manhattan,
    no_metric,
    random_task,
    verdict_of,
)
from tests.support import SHARED, brute_optimum, make_task, needs_shared, reference

problems = pytest.mark.parametrize("problem", FACTOR)
LINE = manhattan([(0, 0), (2, 0), (5, 0), (9, 0)])


@needs_shared
@problems
def test_the_checker_reproduces_the_reference_lp_values(problem):
    for case in reference():
        known = case[problem]
        limit = known.get("budget", known.get("regret"))
        verdict = verdict_of(make_task(problem, case["distances"], case["rewards"], limit))
        assert float(verdict.lp_value) == pytest.approx(known["lp"], abs=1e-6)
        assert verdict.value <= known["optimum"] <= verdict.bound
        assert verdict.lp_optimal
        assert (verdict.factor, verdict.traced) == (FACTOR[problem], True)


@problems
@pytest.mark.parametrize(("apart", "reward"), [(0, 0), (0, 10**17), (10**12, 0), (10**40, 10**17)])
def test_the_factor_holds_on_metrics_of_any_scale(problem, apart, reward):
    rng = random.Random(f"{problem} {apart} {reward}")
    for _ in range(6):
        points = [(rng.randrange(6) + apart * rng.randrange(3), rng.randrange(6)) for _ in range(6)]
        rewards = [rng.randrange(9) + reward * rng.randrange(2) for _ in points]
        task = random_task(rng, problem, manhattan(points), rewards)
        verdict = verdict_of(task)
        assert verdict.value <= brute_optimum(task) <= verdict.bound
        assert verdict.factor == FACTOR[problem]
        assert verdict.traced or verdict.lp_value == 0


@problems
@pytest.mark.parametrize("far", [1, 10**12])
@pytest.mark.parametrize("reward", [1, 10**17])
def test_a_tiny_slack_is_seen_beside_a_long_way(problem, far, reward):
    """Twelve leaves hang from a far hub. The limit allows one, and the LP a share of another."""
    leaves = range(1, 13)
    matrix = [[0, *(far + 1 for _ in leaves)]]
    matrix += [[far + 1, *(2 * (u != v) for v in leaves)] for u in leaves]
    ways = {"regret": 0, "rooted": 1}.get(problem, 2)
    end = 0 if problem == "p2p" else None
    verdict = verdict_of(
        make_task(problem, matrix, [0] + [reward] * 12, ways * (far + 1) + 1, 0, end)
    )
    assert (verdict.value, verdict.factor, verdict.traced) == (reward, FACTOR[problem], True)
    assert float(verdict.lp_value / reward) == pytest.approx(1.5, rel=1e-9)


def test_a_regret_of_one_nanounit_counts():
    """Distances round up, so (1, 1) lies a hair off the way from (0, 0) to (2, 2)."""
    points = {"rule": "euclidean", "points": [[k, k] for k in range(9)], "scale": 1}
    plain = make_task("regret", [[0] * 9] * 9, [0] + [1] * 8).document
    task = Task({**plain, "scale": 10**9, "distances": points})
    verdict = verdict_of(task)
    assert verdict.value == verdict.bound == brute_optimum_of_chain(task) < 8


def brute_optimum_of_chain(task):
    most = [0] * task.n
    for v in range(1, task.n):
        tight = [u for u in range(v) if task.direct[u] + task.distance(u, v) == task.direct[v]]
        most[v] = 1 + max(most[u] for u in tight)
    return max(most)


def test_the_lp_value_is_exact_at_a_simple_vertex():
    matrix = manhattan([(0, 0), (0, 3), (4, 0)])
    assert verdict_of(make_task("rooted", matrix, [0, 1, 1], 6)).lp_value == Fraction(4, 3)


@problems
def test_bounds_hold_and_routes_fit_without_the_triangle_inequality(problem):
    rng = random.Random(problem)
    for _ in range(20):
        task = random_task(rng, problem, no_metric(rng, 6))
        verdict = verdict_of(task)
        assert verdict.value <= brute_optimum(task) <= verdict.bound
        assert (verdict.factor is not None) == (FACTOR[problem] * verdict.value >= verdict.bound)


@pytest.mark.parametrize(("problem", "limit"), [("rooted", 2), ("tour", 4), ("p2p", 3)])
def test_a_node_that_is_near_only_by_way_of_others_is_reached(problem, limit):
    matrix = [[0, 1, 90, 1], [1, 0, 1, 90], [90, 1, 0, 1], [1, 90, 1, 0]]
    verdict = verdict_of(make_task(problem, matrix, [0, 0, 7, 0], limit))
    assert (verdict.value, verdict.factor) == (7, FACTOR[problem])


@pytest.mark.parametrize(
    ("task", "route", "bound"),
    [
        pytest.param(make_task("rooted", [[0]], [4]), [1], 4, id="one node"),
        pytest.param(make_task("regret", [[0]], [4]), [1], 4, id="one node, regret"),
        pytest.param(make_task("tour", [[0]], [4]), [1, 1], 4, id="one node, tour"),
        pytest.param(make_task("p2p", [[0]], [4]), [1, 1], 4, id="one node, p2p"),
        pytest.param(make_task("rooted", LINE, limit=1), [1], 1, id="nothing in reach"),
        pytest.param(make_task("tour", LINE, limit=3), [1, 1], 1, id="no way back"),
        pytest.param(make_task("tour", LINE, limit=0), [1, 1], 1, id="budget 0"),
        pytest.param(make_task("regret", LINE, limit=0), [1, 2, 3, 4], 4, id="regret 0"),
        pytest.param(make_task("rooted", LINE, limit=9), [1, 2, 3, 4], 4, id="exact budget"),
        pytest.param(make_task("p2p", LINE, limit=2, end=1), [1, 2], 2, id="direct edge only"),
        pytest.param(make_task("p2p", LINE, limit=4, end=0), [1, 2, 1], 2, id="start is end"),
    ],
)
def test_degenerate_input_gets_its_obvious_answer(task, route, bound):
    verdict = verdict_of(task)
    assert (verdict.routes, verdict.bound) == ([route], bound)
    assert (verdict.optimal, verdict.factor) == (True, FACTOR[task.problem])


@problems
def test_coincident_nodes_are_all_visited_at_no_cost(problem):
    assert verdict_of(make_task(problem, [[0] * 5] * 5)).value == 5


@problems
def test_rewards_of_zero_give_a_bound_of_zero(problem):
    verdict = verdict_of(make_task(problem, LINE, [0] * 4, 12))
    assert (verdict.value, verdict.bound, verdict.factor) == (0, 0, FACTOR[problem])


@needs_shared
@pytest.mark.parametrize(
    ("name", "problem", "known"),
    [("att48", "tour", 1717), ("att48", "rooted", 1717), ("brazil58", "tour", 2220)],
)
def test_public_instances_get_a_bound_and_a_factor(name, problem, known):
    instance = read(SHARED / "data" / "oplib" / "instances" / f"{name}-gen2-50.oplib")
    verdict = verdict_of(instance.with_options(problem=problem).task())
    assert verdict.bound >= known
    assert verdict.factor == FACTOR[problem]


def test_the_same_task_gives_the_same_bytes():
    task = make_task("p2p", grid_metric(random.Random(0), 14, 20), limit=50)
    assert json.dumps(certificate_of(task)) == json.dumps(certificate_of(task))


def test_progress_reports_a_falling_bound():
    reports, task = [], make_task("rooted", grid_metric(random.Random(1), 12, 20), limit=30)
    answer = solve(task, Control(report=reports.append))
    bounds = [report.bound for report in reports]
    assert bounds == sorted(bounds, reverse=True)
    assert bounds[0] > bounds[-1] == answer.bound


def test_the_bound_is_still_sound_if_the_lp_solver_gives_up(monkeypatch):
    monkeypatch.setattr(block, "linprog", lambda *_, **__: SimpleNamespace(status=4))
    verdict = verdict_of(make_task("rooted", LINE, limit=9))
    assert (verdict.value, verdict.bound, verdict.factor) == (1, 4, None)


@pytest.mark.parametrize(
    ("task", "control", "cause"),
    [
        (make_task("tour", [[0] * (MAX_NODES + 1)] * (MAX_NODES + 1)), Control(), "at most"),
        (make_task("tour", [[0, 1], [2, 0]]), Control(), "symmetric"),
        (make_task("tour", LINE, limit=20), Control(deadline=0), "out of time"),
        (make_task("tour", LINE, limit=20), Control(interrupted=True), "interrupted"),
    ],
)
def test_a_refusal_gives_its_cause_and_the_method_that_works(task, control, cause):
    with pytest.raises(InputError, match=f"{cause}.*--method auto"):
        solve(task, control)
