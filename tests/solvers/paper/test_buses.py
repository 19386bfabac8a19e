"""(R1) and (R2) from end to end."""

from fractions import Fraction
from math import ceil

import pytest

from certroute import InputError
from certroute.checker import check
from certroute.solvers.engine.control import Control
from certroute.solvers.paper import buses
from tests.support import brute_optimum, make_task, reference

from .routing_cases import accepted, certificate, city, closed, manhattan, metric, symmetric

LPS = pytest.mark.parametrize("lp", ["r1", "r2"])


def within_the_theorem(verdict, lp, theta=Fraction(1, 3)):
    k = verdict.lp_value * (1 + Fraction(1, 10**7))
    return verdict.value <= (6 / (1 - theta) + 1 / theta) * k * (1 + (lp == "r1")) + ceil(k / theta)


@LPS
@pytest.mark.parametrize("case", reference())
def test_the_proved_limit_is_the_reference_lp_value(case, lp):
    known = case["rvrp"]
    verdict = accepted(make_task("rvrp", case["distances"], limit=known["regret"]), lp=lp)
    assert verdict.lp_value == pytest.approx(known[lp], abs=1e-6)
    assert verdict.bound <= known["optimum"] <= verdict.value
    assert (verdict.traced, verdict.lp_optimal) == (True, True)


@LPS
@pytest.mark.parametrize("seed", range(8))
def test_the_routes_are_within_the_factor_of_a_true_bound(seed, lp):
    task = make_task("rvrp", metric(6, seed, low=0), limit=seed, start=seed % 6)
    verdict = accepted(task, lp=lp)
    assert verdict.bound <= brute_optimum(task) <= verdict.value
    assert (verdict.factor, verdict.traced) == ({"r1": 27, "r2": 15}[lp], True)
    assert within_the_theorem(verdict, lp)


def test_the_default_lp_is_r1():
    assert certificate(make_task("rvrp", city(4, 0), limit=3))["proof"]["kind"] == "r1"


def every_step_works(document):
    trace, verdict = document["rounding"], check(document)
    assert verdict.traced
    return (
        abs(verdict.lp_value - round(verdict.lp_value)) > 0.01
        and any(weight < trace["unit"] for weight, _ in trace["chains"])
        and len(trace["forest"]) > 0
        and max(map(len, trace["paths"])) > 1
        and sum(map(len, trace["paths"])) < sum(len(path) - 1 for path in trace["grafted"])
        and len(document["routes"]) > len(trace["grafted"])
    )


@LPS
def test_every_step_of_the_rounding_does_work_on_a_fractional_solution(lp):
    tasks = (make_task("rvrp", city(11, seed), limit=12) for seed in range(4, 30))
    assert any(every_step_works(certificate(task, lp=lp, lp_solver="highspy")) for task in tasks)


@LPS
@pytest.mark.parametrize("theta", [Fraction(1, 10), 0.5, Fraction(9, 10)])
def test_any_theta_meets_its_own_guarantee(theta, lp):
    document = certificate(make_task("rvrp", city(9, 3), limit=6), lp=lp, theta=theta)
    assert Fraction(*document["rounding"]["theta"]) == theta
    assert within_the_theorem(check(document), lp, Fraction(theta))


FAR = 10**15
AWKWARD = {
    "one stop": ([[0, 5], [5, 0]], 0),
    "no regret": (manhattan([(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (-3, 0)]), 0),
    "coincident stops": (manhattan([(0, 0), (4, 1), (4, 1), (4, 1), (-2, 3), (-2, 3)]), 1),
    "stops at the start": (manhattan([(0, 0), (0, 0), (3, 1), (0, 0), (-2, 2)]), 0),
    "all at the start": ([[0] * 4] * 4, 0),
    "one distance": (manhattan([(0, 0), (3, 0), (2, 1), (1, 2), (0, 3), (-1, 2), (-3, 0)]), 2),
    "huge distances": (metric(6, 1, high=10**40), 10**39),
    "huge regret": (city(6, 2), 10**60),
    "tiny regret far away": (
        closed([[FAR * (0 in (u, v) and u != v) + abs(u - v) for v in range(6)] for u in range(6)]),
        1,
    ),
}


@LPS
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_metrics_get_the_factor_and_the_trace(name, lp):
    matrix, limit = AWKWARD[name]
    task = make_task("rvrp", matrix, limit=limit)
    verdict = accepted(task, lp=lp)
    assert 1 <= verdict.bound <= brute_optimum(task) <= verdict.value
    assert verdict.traced


@LPS
def test_scaling_the_distances_leaves_the_lp_value(lp):
    small = accepted(make_task("rvrp", city(7, 4), limit=5), lp=lp)
    scaled = [[c * 10**25 for c in row] for row in city(7, 4)]
    large = accepted(make_task("rvrp", scaled, limit=5 * 10**25), lp=lp)
    assert large.lp_value == pytest.approx(small.lp_value, abs=1e-7)


@LPS
def test_no_stops_need_no_routes(lp):
    verdict = accepted(make_task("rvrp", [[0]]), lp=lp)
    assert (verdict.routes, verdict.bound, verdict.lp_value) == ([], 0, 0)


@pytest.mark.parametrize("seed", range(10))
def test_r1_stays_sound_without_the_triangle_inequality(seed):
    task = make_task("rvrp", symmetric(6, seed, low=0, high=40), limit=seed)
    verdict = accepted(task, lp="r1")
    assert 1 <= verdict.bound <= brute_optimum(task) <= verdict.value


def test_r2_refuses_a_non_metric_and_names_the_triple():
    task = make_task("rvrp", [[0, 1, 9], [1, 0, 2], [9, 2, 0]])
    with pytest.raises(InputError, match=r"from 3 to 1 is 9, but only 3 by way of 2.*--closure"):
        buses.solve(task, Control(), "r2")


@pytest.mark.parametrize(
    ("task", "options", "message"),
    [
        (make_task("rvrp", [[0, 1], [2, 0]]), {}, "symmetric.*--method auto"),
        (make_task("rvrp", [[0] * 101] * 101), {}, "at most 100 nodes.*--method auto"),
        (make_task("rvrp", [[0] * 201] * 201), {"lp": "r2"}, "at most 200 nodes.*--method auto"),
        (make_task("tour", [[0]]), {}, "not for tour"),
        (make_task("rvrp", [[0]]), {"lp": "r3"}, "r1 or r2"),
        (make_task("rvrp", [[0]]), {"theta": 1}, "between 0 and 1"),
        (make_task("rvrp", [[0]]), {"theta": float("nan")}, "between 0 and 1"),
    ],
)
def test_what_the_method_cannot_do_is_refused(task, options, message):
    with pytest.raises(InputError, match=message):
        buses.solve(task, Control(), **options)


@LPS
def test_the_time_limit_and_an_interruption_end_the_method(lp):
    task, control = make_task("rvrp", city(8, 0), limit=4), Control()
    with pytest.raises(InputError, match="time limit"):
        buses.solve(task, Control(deadline=0), lp)
    control.report = lambda _: setattr(control, "interrupted", True)
    with pytest.raises(InputError, match="interrupted"):
        buses.solve(task, control, lp)


@LPS
def test_the_same_task_gives_the_same_certificate(lp):
    task = make_task("rvrp", city(8, 5), limit=6)
    assert certificate(task, lp=lp) == certificate(task, lp=lp)


def test_the_trace_survives_a_limit_one_step_below_a_simple_vertex():
    far, near = 4 * 10**16, 2 * 10**16
    matrix = [[0, far, near], [far, 0, far], [near, far, 0]]
    assert accepted(make_task("rvrp", matrix, limit=75 * 10**14 - 1), lp="r2").traced


@pytest.mark.parametrize("lp_solver", ["linprog", "highspy"])
def test_single_steps_beside_billions_do_not_defeat_the_lp_solver(lp_solver):
    towns = [0, 2, 2, 0, 1, 2, 2, 0, 2, 3]
    steps = ["0", "20", "110", "1320", "54560", "445530", "4335240", "11225340", "545441540"]
    steps.append("5455123430")
    matrix = [
        [10**9 * abs(a - b) + int(steps[max(u, v)][min(u, v)]) for v, b in enumerate(towns)]
        for u, a in enumerate(towns)
    ]
    verdict = check(certificate(make_task("rvrp", matrix, limit=6), lp="r1", lp_solver=lp_solver))
    assert (verdict.traced, round(verdict.lp_value, 6)) == (True, round(Fraction(23, 13), 6))
