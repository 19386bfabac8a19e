"""The solver for the fewest buses, always judged by the checker."""

import json
import random
import time

import pytest

from certroute.checker import check
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import Control
from certroute.solvers.fleet import local_moves, local_search, partition, prover, solver
from tests.solvers.fleet.cases import KINDS, on_points, random_task, rings, scattered
from tests.support import SHARED, brute_optimum, make_task, needs_shared


def solved(task, routes=None, **options):
    answer = solver.solve(task, Control(**options), routes)
    verdict = check(assemble(task, answer))
    assert verdict.accepted, verdict.reason
    return verdict, answer


@pytest.fixture(autouse=True)
def _little_patience(monkeypatch):
    monkeypatch.setattr(solver, "PATIENCE", 10**4)


@pytest.mark.parametrize("kind", KINDS)
def test_small_instances_are_proved_optimal(kind):
    rng = random.Random(kind)
    for _ in range(15):
        task = random_task(rng, kind, rng.randint(2, 7))
        verdict, _ = solved(task)
        assert verdict.value == verdict.bound == brute_optimum(task)


@pytest.mark.parametrize("kind", KINDS)
def test_instances_beyond_brute_force_are_proved_optimal(kind):
    rng = random.Random(kind)
    assert all(solved(random_task(rng, kind, 12))[0].optimal for _ in range(3))


@pytest.mark.parametrize(
    ("task", "buses"),
    [
        (make_task("rvrp", [[0]]), 0),
        (make_task("rvrp", [[0, 5], [7, 0]]), 1),
        (make_task("rvrp", [[0] * 20] * 20), 1),
        (on_points([[0, 0], *[[1, 0], [-1, 0], [0, 1]] * 30], 0), 3),
        (on_points([[0, 0], [5, 0], [-5, 0], [0, 0]], 10), 1),
        (on_points([[0, 0], [5, 0], [-5, 0], [0, 0]], 9), 2),
        (on_points([[0, 0], [5, 0], [-5, 0]], 10**60), 1),
        (on_points([[0, 0], [10**40, 0], [-(10**40), 0]], 2 * 10**40), 1),
        (on_points([[0, 0], [10**40, 0], [-(10**40), 0]], 2 * 10**40 - 1), 2),
    ],
)
def test_degenerate_input_is_solved(task, buses):
    verdict, _ = solved(task)
    assert verdict.value == verdict.bound == buses


def test_long_free_cycles_do_not_stop_the_bound():
    n, size = 25, 12
    matrix = [[0 if u == v else 5 for v in range(n)] for u in range(n)]
    for v in range(n - 1):
        matrix[1 + v][1 + v // size * size + (v + 1) % size] = 0
    verdict, _ = solved(make_task("rvrp", matrix))
    assert verdict.value == verdict.bound == 2


@pytest.mark.parametrize(("sizes", "buses"), [((3, 3), 4), ((5, 5), 6), ((3, 5, 7, 5), 12)])
def test_buses_that_prices_miss_are_proved_by_a_partition(sizes, buses):
    verdict, answer = solved(rings(*sizes))
    assert verdict.value == verdict.bound == buses
    assert answer.proof["partition"]["buses"] == buses - 1


def test_the_cover_alone_finds_routes_that_the_construction_misses(monkeypatch):
    task = scattered(random.Random(1), 60, 30)
    constructed = solved(task, interrupted=True)[0].value
    monkeypatch.setattr(local_moves, "anneal", lambda *_: 0)
    monkeypatch.setattr(prover.Prover, "close", lambda *_: iter(()))
    monkeypatch.setattr(prover, "DIVES", 3)
    assert solved(task)[0].value < constructed


def test_branching_alone_proves_the_last_bus(monkeypatch):
    monkeypatch.setattr(partition, "CUT_ROUNDS", 0)
    monkeypatch.setattr(partition, "LATER_ROUNDS", 0)
    verdict, answer = solved(rings(3, 5, 3, 3))
    assert verdict.value == verdict.bound == 9
    assert "branch" in {step[0] for step in answer.proof["partition"]["steps"]}


@pytest.mark.parametrize("workers", [1, 3])
def test_the_same_seed_and_workers_give_the_same_answer(workers):
    task = scattered(random.Random(2), 50, 30)
    first, second = (solved(task, workers=workers, seed=7) for _ in range(2))
    assert first[0].optimal
    assert json.dumps(vars(first[1])) == json.dumps(vars(second[1]))


def test_a_run_with_no_time_gives_routes_and_keeps_better_ones_that_it_is_given():
    task = scattered(random.Random(1), 60, 30)
    best = solved(task)[1].routes
    assert solved(task, deadline=time.monotonic())[0].value > len(best)
    assert solved(task, best, deadline=time.monotonic())[1].routes == best


def test_an_interrupt_keeps_what_was_reported():
    task, control, reports = scattered(random.Random(3), 120, 30), Control(), []

    def report(progress):
        reports.append(progress)
        control.interrupted = progress.bound > 1

    control.report = report
    verdict = check(assemble(task, solver.solve(task, control)))
    assert (verdict.value, verdict.bound) == reports[-1][1:]
    assert 1 < verdict.bound < verdict.value


def test_the_factor_is_claimed_only_for_symmetric_distances():
    assert solved(rings(3, 3))[0].factor == 15
    assert solved(make_task("rvrp", [[0, 5], [7, 0]]))[0].factor is None


def test_many_stops_are_routed_in_sectors(monkeypatch):
    monkeypatch.setattr(local_search, "SECTOR", 20)
    assert solved(scattered(random.Random(4), 50, 20))[0].bound > 1
    assert solved(scattered(random.Random(4), 50, 10**6))[0].value == 1


@needs_shared
@pytest.mark.parametrize(
    ("district", "optima"), [("CSCB01", [15, 7, 7, 6, 15, 6]), ("RSRB01", [8, 11, 13, 11, 10, 9])]
)
def test_the_schools_are_proved_optimal_at_five_minutes(district, optima):
    from benchmarks.buses import schools

    for (_, points), buses in zip(schools(SHARED / "data", district), optima, strict=True):
        hundredths = [[round(float(x) * 100) for x in point] for point in points]
        verdict, _ = solved(on_points(hundredths, 8800, scale=100))
        assert verdict.value == verdict.bound == buses
