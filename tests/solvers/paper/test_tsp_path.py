"""(R-TSP) and its two other forms from end to end."""

from itertools import pairwise

import pytest

from certroute import InputError
from certroute.checker import check
from certroute.solvers.engine.control import Control
from certroute.solvers.paper import tsp_path
from tests.support import brute_optimum, make_task, reference

from .routing_cases import accepted, certificate, city, closed, manhattan, metric, symmetric

FORMS = pytest.mark.parametrize("form", ["preflow", "flow", "degree"])


def ladder(k):
    n = 2 * k + 2
    matrix = [[n * (u != v) for v in range(n)] for u in range(n)]
    rails = [0, *range(1, k + 1), n - 1], [0, *range(k + 1, n - 1), n - 1]
    for u, v in [*pairwise(rails[0]), *pairwise(rails[1]), (1, k + 1), (k, 2 * k)]:
        matrix[u][v] = matrix[v][u] = 1
    return closed(matrix)


@pytest.mark.parametrize("case", reference())
def test_the_proved_limit_is_the_reference_lp_value(case):
    verdict = accepted(make_task("tsp-path", case["distances"]))
    assert verdict.lp_value == pytest.approx(case["tsp-path"]["lp"], abs=1e-6)
    assert verdict.bound <= case["tsp-path"]["optimum"] <= verdict.value
    assert (verdict.traced, verdict.lp_optimal) == (True, True)


@FORMS
@pytest.mark.parametrize("seed", range(6))
def test_the_route_is_within_twice_a_true_bound(seed, form):
    task = make_task("tsp-path", metric(6, seed, low=0), start=2, end=seed)
    verdict = accepted(task, form=form)
    assert verdict.bound <= brute_optimum(task) <= verdict.value <= 2 * verdict.bound
    assert (verdict.factor, verdict.traced) == (2, True)


def test_the_ladder_has_lp_value_k_and_optimum_2k_minus_2():
    k = 3
    task = make_task("tsp-path", ladder(k))
    document = certificate(task, form="degree")
    assert check(document).lp_value == pytest.approx(k)
    assert len(document["rounding"]["trees"]) > 1
    assert brute_optimum(task) == 2 * k - 2


def test_a_fractional_solution_on_many_nodes_is_traced():
    document = certificate(make_task("tsp-path", city(40, 1, side=200)))
    assert len(document["rounding"]["trees"]) > 1
    assert check(document).traced


@FORMS
@pytest.mark.parametrize(
    ("matrix", "end", "route", "regret"),
    [
        ([[0]], 0, [1, 1], 0),
        ([[0, 3], [3, 0]], 1, [1, 2], 0),
        ([[0, 3], [3, 0]], 0, [1, 2, 1], 6),
        ([[0, 0], [0, 0]], 1, [1, 2], 0),
        (manhattan([(0, 0), (5, 0), (2, 0), (9, 0)]), 3, [1, 3, 2, 4], 0),
    ],
)
def test_the_smallest_cases_have_their_only_good_route(matrix, end, route, regret, form):
    verdict = accepted(make_task("tsp-path", matrix, end=end), form=form)
    assert (verdict.routes, verdict.value, verdict.traced) == ([route], regret, True)


def test_a_tiny_regret_is_proved_exactly_beside_huge_distances():
    points = [(k * 10**30, k % 2) for k in range(7)]
    verdict = accepted(make_task("tsp-path", manhattan(points)))
    assert (verdict.bound, verdict.value, verdict.traced) == (6, 6, True)


def test_a_huge_regret_gets_the_factor_and_the_trace():
    task = make_task("tsp-path", metric(7, 3, high=10**40))
    verdict = accepted(task)
    assert verdict.bound <= brute_optimum(task)
    assert verdict.traced


@FORMS
@pytest.mark.parametrize("seed", range(6))
def test_the_bound_holds_without_the_triangle_inequality(seed, form):
    task = make_task("tsp-path", symmetric(6, seed, low=0, high=50), end=seed)
    verdict = accepted(task, form=form)
    assert verdict.bound <= brute_optimum(task) <= verdict.value


def test_no_factor_is_claimed_where_it_fails():
    star = [[0, 1, 1, 1], [1, 0, 99, 99], [1, 99, 0, 99], [1, 99, 99, 0]]
    verdict = accepted(make_task("tsp-path", star))
    assert (verdict.value, verdict.factor, verdict.traced) == (198, None, False)


@pytest.mark.parametrize(
    ("matrix", "control", "form", "message"),
    [
        ([[0, 1], [2, 0]], Control(), "flow", "symmetric.*--method auto"),
        ([[0] * 401] * 401, Control(), "flow", "at most 400 nodes.*--method auto"),
        ([[0]], Control(), "cuts", "flow, preflow or degree"),
        (city(5, 0), Control(deadline=0), "flow", "time limit"),
    ],
)
def test_what_the_method_cannot_do_is_refused(matrix, control, form, message):
    with pytest.raises(InputError, match=message):
        tsp_path.solve(make_task("tsp-path", matrix), control, form=form)
