from fractions import Fraction
from random import Random

import pytest
import z3

from certroute import InputError, Instance
from certroute.checker.core.routes import value_of
from certroute.checker.core.task import PROBLEMS
from certroute.proofs import UndecidedError, gaps, optimum
from tests.support import brute_optimum, make_task


def arbitrary_task(problem, random):
    """Asymmetric and far from metric, with zeros, any ends, and sometimes huge numbers."""
    n, unit = random.randint(1, 5), random.choice([1, 10**20])
    lengths = [0, 0, unit, 2 * unit, 3 * unit + 1, 5 * unit, 9 * unit]
    matrix = [[random.choice(lengths) * (u != v) for v in range(n)] for u in range(n)]
    rewards = [random.randint(0, 3) * unit + random.randint(0, 1) for _ in range(n)]
    end = random.randrange(n) if problem in ("p2p", "tsp-path") else None
    limit = random.randint(0, 5) * unit
    return make_task(problem, matrix, rewards, limit, random.randrange(n), end)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_optimum_is_that_of_trying_every_route(problem):
    random = Random(problem)
    for _ in range(15):
        task = arbitrary_task(problem, random)
        best = optimum(task)
        assert (best and best.value) == brute_optimum(task)
        if best is not None:
            assert value_of(task, [[v - 1 for v in route] for route in best.routes]) == best.value


def test_an_instance_gets_its_own_units_and_ids():
    matrix = [[0, "0.1", 5], ["0.1", 0, 5], [5, 5, 0]]
    instance = Instance.from_matrix(matrix, ["0.25", "1.5", 9], ids=["a", "b", "c"], budget="0.2")
    assert optimum(instance) == (Fraction(7, 4), [["a", "b", "a"]])


def test_an_end_out_of_reach_has_no_optimum():
    assert optimum(make_task("p2p", [[0, 2], [2, 0]], limit=1)) is None


def test_a_stop_in_the_middle_of_a_bus_route_keeps_its_limit():
    matrix = [[0, 1, 1, 9], [9, 0, 3, 99], [9, 99, 0, 1], [9, 99, 99, 0]]
    assert optimum(make_task("rvrp", matrix, limit=2)).value == 2


def test_running_out_of_time_is_no_answer():
    with pytest.raises(UndecidedError, match="unknown"):
        optimum(gaps.ladder(9), time_limit=0.001)


def test_ctrl_c_is_not_taken_for_a_time_limit(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda _: z3.unknown)
    monkeypatch.setattr(z3.Solver, "reason_unknown", lambda _: "canceled")
    with pytest.raises(KeyboardInterrupt):
        optimum(gaps.ladder(2))


def test_a_large_instance_is_refused():
    with pytest.raises(InputError, match="41 nodes"):
        optimum(make_task("tour", [[0] * 41] * 41))
