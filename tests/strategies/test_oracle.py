import random

import pytest

from certroute.checker.core.task import PROBLEMS
from certroute.errors import InputError
from certroute.strategies.oracle import MAX_NODES, best_routes, optimum
from tests.support import brute_optimum, constrained_cases, make_task, needs_shared, random_side


def random_task(problem, rng):
    n, top = rng.randint(1, 6), rng.choice([1, 4, 30])
    matrix = [[rng.randint(0, top) * (u != v) for v in range(n)] for u in range(n)]
    if rng.random() < 0.5:
        matrix = [[matrix[min(u, v)][max(u, v)] for v in range(n)] for u in range(n)]
    end = rng.randrange(n) if problem in ("p2p", "tsp-path") else None
    limit = rng.randint(0, top // 2 if problem in ("rvrp", "regret") else 2 * top)
    rewards = [rng.randint(0, 9) for _ in range(n)]
    return make_task(problem, matrix, rewards, limit, rng.randrange(n), end)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_it_agrees_with_enumeration_on_arbitrary_matrices(problem):
    rng = random.Random(problem)
    for _ in range(120):
        task = random_task(problem, rng)
        assert optimum(task) == brute_optimum(task), task.document


def test_it_agrees_with_enumeration_under_any_mix_of_side_constraints():
    rng = random.Random(0)
    tasks = [random_side(rng, rng.randint(2, 6)) for _ in range(600)]
    optima = list(map(optimum, tasks))
    assert optima == list(map(brute_optimum, tasks))
    assert 50 < optima.count(None) < 400


@needs_shared
@pytest.mark.filterwarnings("ignore:.*no road")
def test_it_gives_the_published_optima():
    for instance, best in constrained_cases():
        task = instance.task()
        found = optimum(task)
        assert (found and task.objective(found)) == best, task.document


def test_a_bus_minds_the_regret_of_every_stop_and_an_orienteer_only_the_last():
    matrix = [[0, 1, 1, 9], [1, 0, 1, 20], [1, 1, 0, 1], [9, 20, 1, 0]]
    assert optimum(make_task("regret", matrix, limit=0)) == 4
    assert optimum(make_task("rvrp", matrix, limit=0)) == 2


def test_an_end_out_of_reach_has_no_routes():
    assert best_routes(make_task("p2p", [[0, 2], [2, 0]], limit=1)) is None


def test_a_large_task_is_refused():
    n = MAX_NODES + 1
    with pytest.raises(InputError, match="at most 16 nodes"):
        optimum(make_task("tour", [[0] * n] * n))
