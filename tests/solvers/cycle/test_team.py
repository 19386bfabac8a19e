"""Branch-and-cut for several routes, judged by the checker and by trying everything."""

import json
import time

import pytest

from certroute.checker import Task, check
from certroute.solvers.certificate import assemble
from certroute.solvers.cycle import team
from certroute.solvers.engine.control import Control
from tests.solvers.cycle.cases import constrained, district
from tests.support import brute_optimum, feasible_routes, make_task


def proved(task, routes, **limits):
    certificate = assemble(task, team.prove(task, Control(**limits), routes))
    verdict = check(certificate)
    assert verdict.accepted, verdict.reason
    return verdict, certificate


def with_a_route(problem, seeds, most):
    for seed in seeds:
        task = constrained(problem, seed, most, vehicles=2 + seed % 2)
        if route := next((r for r in feasible_routes(task) if task.side.required <= set(r)), None):
            yield task, [route]


def pair(problem, n=30):
    document = district(n, 1, problem, stays=20, share=0.42).document
    return Task(document | {"constraints": document["constraints"] | {"vehicles": 2}})


@pytest.mark.parametrize("problem", ["tour", "rooted", "regret", "p2p"])
def test_small_awkward_instances_are_proved_optimal(problem):
    cases = list(with_a_route(problem, range(25), 6))
    assert len(cases) > 12
    for task, routes in cases:
        verdict, _ = proved(task, routes)
        assert verdict.value == verdict.bound == brute_optimum(task)


def test_a_proof_with_the_teams_own_rows_is_accepted_and_repeats():
    (verdict, first), (_, second) = (proved(pair("p2p"), [[0, 29]], workers=2) for _ in range(2))
    assert (verdict.optimal, len(verdict.routes)) == (True, 2)
    assert {"time", "through", "fleet", "branch"} <= {step[0] for step in first["proof"]["steps"]}
    assert json.dumps(first) == json.dumps(second)


def test_an_interruption_leaves_a_true_bound():
    task, control = pair("tour"), Control()
    control.report = lambda _: setattr(control, "interrupted", True)
    verdict = check(assemble(task, team.prove(task, control, [[0, 0]])))
    assert verdict.accepted, verdict.reason
    assert verdict.value <= proved(task, [[0, 0]])[0].value < verdict.bound


def test_there_is_no_answer_without_time_or_outside_the_model():
    assert team.prove(pair("tour"), Control(deadline=time.monotonic()), [[0, 0]]) is None
    one_way = make_task("tour", [[0, 1], [2, 0]], limit=3, vehicles=2)
    assert team.prove(one_way, Control(), [[0, 0]]) is None
