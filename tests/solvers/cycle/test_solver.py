"""The default method for one route, judged by the checker and by exact oracles."""

import json
import random
import time

import numpy as np
import pytest

from certroute import Instance, read
from certroute.checker import check
from certroute.checker.core.task import RULES
from certroute.model.matrices import distance_matrix
from certroute.model.shortest import reachable
from certroute.solvers.certificate import assemble
from certroute.solvers.cycle import local_search, root, rows, solver
from certroute.solvers.cycle.simplex import Duals
from certroute.solvers.engine.control import Control
from certroute.strategies import oracle
from tests.support import SHARED, make_task, needs_shared

PROBLEMS = ["tour", "rooted", "regret", "p2p", "tsp-path"]


def solved(task, routes=None, **limits):
    certificate = assemble(task, solver.solve(task, Control(**limits), routes))
    verdict = check(certificate)
    assert verdict.accepted, verdict.reason
    return verdict, certificate


def awkward(problem, seed):
    """Up to ten nodes, metric or not, tiny or huge, with a limit on or beside a route's length."""
    rng = random.Random(seed)
    n, top = 1 + seed % 10, rng.choice([1, 3, 10, 100, 10**9, 10**13, 10**40])
    matrix = [[rng.randint(0, top) * (u != v) for v in range(n)] for u in range(n)]
    if seed % 3 == 0:
        points = [(rng.randint(0, top), rng.randint(0, top)) for _ in range(n)]
        matrix = [[abs(a - c) + abs(b - d) for a, b in points] for c, d in points]
    elif seed % 3 == 1:
        matrix = [[matrix[min(u, v)][max(u, v)] for v in range(n)] for u in range(n)]
    base, spread = rng.choice([0, 0, 0, 10**17]), rng.choice([0, 1, 5, 100, 10**17])
    walk = rng.sample(range(n), rng.randint(1, n))
    end = walk[-1] if problem in ("p2p", "tsp-path") else None
    length = make_task("tour", matrix).length(walk + walk[:1] * (problem == "tour"))
    rewards = [base + rng.randint(0, spread) for _ in range(n)]
    return make_task(problem, matrix, rewards, max(0, length - rng.randint(0, 1)), walk[0], end)


def town(n, seed, problem="tour", share=0.5, skew=0):
    """Random points, with a limit that is a share of a typical full tour."""
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 1000, (n, 2))
    matrix = np.rint(np.hypot(*(points[:, None] - points).T)) + rng.integers(0, skew + 1, (n, n))
    np.fill_diagonal(matrix, 0)
    return make_task(problem, matrix, rng.integers(1, 100, n), int(share * 800 * n**0.5))


@pytest.mark.parametrize("problem", PROBLEMS)
def test_small_awkward_instances_are_proved_optimal(problem):
    tasks = [task for seed in range(40) if reachable(task := awkward(problem, seed))]
    assert len(tasks) > 25
    for number, task in enumerate(tasks):
        verdict, _ = solved(task, workers=1 + number % 2)
        assert verdict.value == verdict.bound == oracle.optimum(task)


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("skew", [0, 150])
def test_the_tree_finds_the_optimum_without_local_search(problem, skew, monkeypatch):
    monkeypatch.setattr(local_search.Annealer, "improve", lambda self, tour, *_: tour)
    monkeypatch.setattr("certroute.solvers.cycle.worker.SHARE", 0)
    task = town(12, 3, problem, skew=skew)
    verdict, _ = solved(task)
    assert verdict.value == verdict.bound == oracle.optimum(task)


def test_proofs_with_every_kind_of_step_are_accepted():
    proofs = [solved(town(45, seed, share=0.8), workers=2) for seed in range(4)]
    assert all(verdict.optimal for verdict, _ in proofs)
    steps = [step for _, certificate in proofs for step in certificate["proof"]["steps"]]
    assert {"cut", "edge", "round", "fix", "branch", "leaf"} <= {step[0] for step in steps}
    assert any(step[0] == "branch" and len(step[1]) > 1 for step in steps)


def test_asymmetric_distances_are_proved_optimal_without_a_factor():
    verdict, certificate = solved(town(35, 1, skew=100), workers=2)
    assert (verdict.optimal, verdict.factor, certificate["proof"]["directed"]) == (True, None, True)


@pytest.mark.parametrize("workers", [1, 3])
def test_the_same_seed_and_workers_give_the_same_certificate(workers):
    task = town(50, 2, share=0.8)
    first, second = (json.dumps(solved(task, workers=workers, seed=5)[1]) for _ in range(2))
    assert '"branch"' in first
    assert first == second


@pytest.mark.parametrize("problem", ["tour", "tsp-path"])
def test_an_interruption_at_any_stage_leaves_a_true_bound(problem):
    task = town(50, 2, problem, share=0.8)
    reports = []
    optimum = solved(task, report=reports.append)[0].value
    for last in range(min(len(reports), 7)):
        control, seen = Control(), iter(range(10**6))
        control.report = lambda _, c=control, s=seen, k=last: setattr(
            c, "interrupted", next(s) >= k
        )
        verdict = check(assemble(task, solver.solve(task, control)))
        assert verdict.accepted, verdict.reason
        assert min(verdict.value, verdict.bound) <= optimum <= max(verdict.value, verdict.bound)
        assert last or not verdict.optimal


def test_with_no_time_the_given_route_is_not_lost():
    task = town(70, 0)
    best, certificate = solved(task)
    hurried, _ = solved(task, certificate["routes"], deadline=time.monotonic())
    assert hurried.value == best.value < hurried.bound


def test_too_many_surviving_edges_give_a_looser_true_bound(monkeypatch):
    task = town(50, 2, share=0.8)
    optimum = solved(task)[0].value
    monkeypatch.setattr(root, "MAX_EDGES", 90)
    verdict, _ = solved(task)
    assert verdict.value <= optimum < verdict.bound


def test_forgetting_stored_rows_keeps_the_proof_valid(monkeypatch):
    monkeypatch.setattr(rows, "MAX_HELD", 3000)
    assert solved(town(50, 2, share=0.8), workers=2)[0].optimal


def test_windows_improve_a_long_tour_and_keep_it_feasible():
    model = solver.Model(town(400, 0))
    annealer = local_search.Annealer(model, Control(), 0)
    rough = annealer.improve(model.tour([0, 0]), 1, 0.0)
    assert len(rough) > 2 * local_search.WINDOW
    assert model.worth(annealer.roam(annealer.sweep(rough))) > model.worth(rough)


@pytest.mark.parametrize("rule", RULES)
def test_the_fast_distance_matrix_equals_the_checkers(rule):
    rng = random.Random(rule)
    points = [(rng.randint(0, 40) / 2, rng.randint(0, 40) / 2) for _ in range(210)]
    task = Instance.from_coordinates(points, distance=rule, budget=10).task()
    assert task.points
    assert distance_matrix(task).tolist() == [task.row(u) for u in range(task.n)]


@needs_shared
@pytest.mark.parametrize(
    ("file", "optimum"),
    [
        ("oplib/instances/att48-gen3-50.oplib", 1049),
        ("oplib/instances/brazil58-gen2-50.oplib", 2220),
        ("oplib/instances/kroD100-gen4-20.oplib", 1212),
        ("classic/tsiligirides_problem_3_budget_050.txt", 520),
    ],
)
def test_public_instances_are_proved_optimal(file, optimum):
    verdict, _ = solved(read(SHARED / "data" / file).task(), workers=2)
    assert verdict.value == verdict.bound == optimum


def test_a_tour_that_fits_only_in_doubles_is_trimmed_and_kept():
    far = 10**17
    matrix = [[0, far, far], [far, 0, 1], [far, 1, 0]]
    model = solver.Model(make_task("rooted", matrix, [0, 5, 3], far))
    start = local_search.Found(0, model.tour([0]))
    found = local_search.Annealer(model, Control(), 0).judge(model.tour([0, 1, 2]), start)
    assert (found.worth, model.route(found.tour)) == (5, [0, 1])


def test_a_large_instance_with_empty_regions_gets_a_checked_bound(monkeypatch):
    for module in ("local_search", "separation"):
        monkeypatch.setattr(f"certroute.solvers.cycle.{module}.LARGE", 0)
    monkeypatch.setattr("certroute.solvers.cycle.model.NEIGHBOURS", 2)
    task = town(40, 1, share=0.3)
    verdict, _ = solved(task, workers=2)
    monkeypatch.undo()
    assert verdict.optimal
    assert verdict.value == solved(task)[0].value


def test_a_bound_is_compared_exactly_with_a_goal_past_53_bits():
    assert Duals([], np.zeros(0), np.float64(2**60)).worth < 2**60 + 1
