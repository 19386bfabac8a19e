"""One route with missing roads, stays, a capacity and required stops."""

import time

import pytest

from certroute import InputError
from certroute.checker import check
from certroute.checker.cycle.tree import MODELLED
from certroute.model.shortest import reachable, shortest_route
from certroute.solvers.certificate import assemble
from certroute.solvers.cycle import local_search, solver
from certroute.solvers.engine.control import Control
from tests.solvers.cycle.cases import constrained, district
from tests.support import brute_optimum, constrained_cases, make_task, needs_shared

PROBLEMS = ["tour", "rooted", "regret", "p2p", "tsp-path"]


def settled(task, **limits):
    """The checked optimum, or None if the task is proved infeasible."""
    verdict = check(assemble(task, solver.solve(task, Control(**limits))))
    assert verdict.optimal or verdict.verdict == "infeasible", verdict
    return verdict.value


@pytest.mark.parametrize("problem", PROBLEMS)
def test_small_awkward_instances_are_settled(problem):
    tasks = [constrained(problem, seed, 6) for seed in range(40)]
    optima = [brute_optimum(task) for task in tasks]
    assert [settled(task, workers=1 + i % 2) for i, task in enumerate(tasks)] == optima
    assert 2 < optima.count(None) < 30


@needs_shared
@pytest.mark.filterwarnings("ignore:.*taken as no road")
def test_the_listed_cases_are_proved_at_their_optima():
    cases = [(instance.task(), optimum) for instance, optimum in constrained_cases()]
    mine = [(t, optimum) for t, optimum in cases if t.problem != "rvrp" and t.features <= MODELLED]
    assert mine
    assert [settled(task) for task, _ in mine] == [optimum for _, optimum in mine]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_tree_finds_a_first_route_and_the_best_without_local_search(problem, monkeypatch):
    side = {} if problem == "tsp-path" else {"stays": 60, "seats": 90, "required": 3}
    task = district(16, 1, problem, roads=6, share=1.0, **side)
    optimum = settled(task)
    monkeypatch.setattr(local_search.Annealer, "_anneal", lambda *_: [])
    monkeypatch.setattr("certroute.solvers.cycle.worker.SHARE", 0)
    assert settled(task) == optimum is not None


def test_local_search_alone_respects_every_constraint():
    task = district(60, 0, roads=12, stays=60, seats=150, required=5, share=0.7)
    search = solver.RouteSearch(solver.Model(task), Control(), solver.Crew(None))
    first = search._first_tour([])
    assert first.feasible
    assert search.model.value(first.worth) >= 0.9 * settled(task)


def test_local_search_leaves_the_start_where_roads_form_no_triangle():
    ring = [
        [0 if u == v else 1 if (u - v) % 8 in (1, 7) else None for v in range(8)] for u in range(8)
    ]
    model = solver.Model(make_task("tour", ring, limit=8))
    tour = local_search.Annealer(model, Control(), 0).improve(model.tour([0, 0]), 200, 0.5)
    assert model.worth(tour) == 8


def test_with_few_roads_a_nodes_neighbours_are_the_nearest_along_them():
    n = 60
    line = [
        [abs(u - v) * (u + v > 1) if abs(u - v) < 2 else None for v in range(n)] for u in range(n)
    ]
    task = make_task("rooted", line, limit=40)
    model = solver.Model(task)
    assert sorted(model.near[30, :6]) == [27, 28, 29, 31, 32, 33]
    assert model.absent < model.distances[0, 2] < model.distances[0, 3]  # over a road of length 0
    assert settled(task) == 42


def test_a_load_that_no_lp_can_hold_does_not_hide_infeasibility():
    capacity = {"limit": 0, "loads": [0, 10**20, 0], "scale": 1}
    task = make_task("p2p", [[0, 1, 1], [1, 0, 2], [1, 2, 0]], capacity=capacity)
    assert settled(task) is None


def test_windows_of_a_long_tour_keep_within_the_capacity():
    model = solver.Model(district(400, 0, stays=10, seats=1700, share=0.8))
    annealer = local_search.Annealer(model, Control(), 0)
    rough = annealer.improve(model.tour([0, 0]), 1, 0.0)
    assert len(rough) > 2 * local_search.WINDOW
    assert model.worth(annealer.sweep(rough)) > model.worth(rough)


def test_no_time_for_a_route_or_a_proof_is_an_error():
    bridge = [
        [0 if u == v else 1 if (u < 3) != (v < 3) else None for v in range(7)] for u in range(7)
    ]
    task = make_task("tsp-path", bridge, end=0)
    with pytest.raises(InputError, match="no feasible route, and with no proof that there is none"):
        solver.solve(task, Control(deadline=time.monotonic()))
    assert settled(task) is None


def test_the_shortest_route_counts_stays_and_takes_no_missing_road():
    matrix = [[0, 1, 2, None], [1, 0, None, 1], [2, None, 0, 2], [None, 1, 2, 0]]
    assert shortest_route(make_task("p2p", matrix)) == [0, 1, 3]
    assert shortest_route(make_task("p2p", matrix, stays=[0, 3, 0, 0])) == [0, 2, 3]
    assert [reachable(make_task("p2p", matrix, limit=b)) for b in (1, 2)] == [False, True]
    assert not reachable(make_task("p2p", [[0, None], [1, 0]], limit=9))
