"""Buses and teams under side constraints, always judged by the checker."""

import json
import random
import time

import pytest

from certroute import InputError
from certroute.checker import Task, check
from certroute.solvers import methods
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import Control
from certroute.solvers.fleet import branching, packing, solver, team
from certroute.solvers.settings import Settings
from tests.solvers.fleet.cases import rings, scattered
from tests.support import brute_optimum, constrained_cases, make_task, needs_shared, random_side


@pytest.fixture(autouse=True)
def _little_patience(monkeypatch):
    monkeypatch.setattr(solver, "PATIENCE", 10**4)
    monkeypatch.setattr(team, "PATIENCE", 10**4)


def by_labels(task, control, routes=None):
    search = team.Search(task, control, routes)
    search.run()
    return search.answer()


def solved(task, routes=None, **options):
    answer = (by_labels if task.maximise else solver.solve)(task, Control(**options), routes)
    verdict = check(assemble(task, answer))
    assert verdict.verdict != "rejected", verdict.reason
    return verdict, answer


def settled(task):
    """The optimum, which must be proved; None for a proof that there is none."""
    verdict, _ = solved(task)
    assert verdict.optimal or verdict.verdict == "infeasible"
    return verdict.value


def as_team(task, problem, rewards, **constraints):
    return Task(
        task.document | {"problem": problem, "rewards": rewards, "constraints": constraints}
    )


def sights(seed, n=25, vehicles=3):
    rng = random.Random(seed)
    rewards = [rng.randrange(1, 30) for _ in range(n)]
    return as_team(scattered(rng, n, 170, "euclidean"), "tour", rewards, vehicles=vehicles)


def magnified(value, key=None):
    """Every time and load of an instance beyond 64 bits, with a last digit that counts."""
    if isinstance(value, dict):
        return {k: magnified(v, k) for k, v in value.items()}
    if isinstance(value, list):
        return [magnified(v, key) for v in value]
    large = key in ("matrix", "limit", "loads", "stays", "ride", "opens", "closes")
    return value * 10**30 + value % 2 if large and value else value


@pytest.mark.parametrize("seed", range(3))
def test_any_mix_of_constraints_is_settled(seed):
    rng = random.Random(seed)
    for _ in range(60):
        task = random_side(rng, rng.randint(2, 7))
        assert settled(task) == brute_optimum(task)


def test_numbers_beyond_64_bits_are_settled():
    rng = random.Random(0)
    for _ in range(40):
        task = Task(magnified(random_side(rng, rng.randint(2, 6)).document))
        assert settled(task) == brute_optimum(task)


def test_rewards_beyond_64_bits_are_settled():
    task = sights(1, 12)
    rich = Task(task.document | {"rewards": [reward * 10**30 + 10**26 for reward in task.rewards]})
    assert settled(rich) // 10**30 == settled(task)


@needs_shared
@pytest.mark.filterwarnings("ignore::certroute.InputWarning")
def test_the_listed_cases_are_proved_at_their_optima():
    for instance, optimum in constrained_cases():
        assert settled(instance.task()) == optimum


def test_a_tree_of_roads_takes_a_bus_for_each_branch_and_a_fork_has_no_solution():
    def roads(parents):
        n, joined = len(parents) + 1, set(enumerate(parents, 1))
        rows = [[1 if {(u, v), (v, u)} & joined else None for v in range(n)] for u in range(n)]
        for v in range(n):
            rows[v][v] = 0
        return make_task("rvrp", rows, limit=99)

    assert settled(roads([0, 0, 0, *range(1, 28)])) == 3
    assert settled(roads([0, 0, 0, *range(1, 28), 20])) is None


@pytest.mark.parametrize(("slots", "routes", "used"), [(12, -1, "tolls"), (0, 999, "partition")])
def test_tolls_and_lists_each_close_the_gap_of_odd_rings(monkeypatch, slots, routes, used):
    monkeypatch.setattr(packing, "NEW_CUTS", slots)
    monkeypatch.setattr(branching, "FEW_ROUTES", routes)
    verdict, answer = solved(as_team(rings(3, 3, 3), "regret", [0, *[9, 10, 11] * 3], vehicles=4))
    assert verdict.value == verdict.bound == 72
    assert any(name == "leaf" and leaf[used] for name, leaf in answer.proof["steps"])


def test_branches_close_a_gap_too(monkeypatch):
    monkeypatch.setattr(packing, "NEW_CUTS", 0)
    monkeypatch.setattr(branching, "FEW_ROUTES", -1)
    verdict, answer = solved(as_team(rings(3, 2), "regret", [0, 10, 10, 10, 6, 6], vehicles=2))
    assert verdict.value == verdict.bound == 32
    assert answer.proof["steps"][0][0] == "branch"


@pytest.mark.parametrize("workers", [1, 3])
def test_the_same_seed_and_workers_give_the_same_answer(workers):
    first, second = (solved(sights(1), workers=workers, seed=7) for _ in range(2))
    assert first[0].optimal
    assert json.dumps(vars(first[1])) == json.dumps(vars(second[1]))


def test_a_run_with_no_time_gives_routes_and_keeps_better_ones_that_it_is_given():
    task = sights(2, 30)
    best, answer = solved(task)
    hurried = solved(task, deadline=time.monotonic())[0]
    assert 0 < hurried.value <= best.value < hurried.bound
    assert solved(task, answer.routes, deadline=time.monotonic())[0].value == best.value


def test_an_interrupt_keeps_what_was_reported():
    task, control, reports = sights(3, 50), Control(), []

    def report(progress):
        reports.append(progress)
        control.interrupted = progress.bound < reports[0].bound

    control.report = report
    verdict = check(assemble(task, by_labels(task, control)))
    assert (verdict.value, verdict.bound) == reports[-1][1:]
    assert verdict.bound < reports[0].bound


@pytest.mark.parametrize(
    ("problem", "constraints"), [("rvrp", {}), ("rooted", {"vehicles": 2, "required": [2, 3]})]
)
def test_neither_routes_nor_a_proof_is_an_error(problem, constraints):
    fork = [[0, 1, None, None], [1, 0, 1, 1], [None, 1, 0, None], [None, 1, None, 0]]
    task = make_task(problem, fork, limit=9, **constraints)
    assert settled(task) is None
    with pytest.raises(InputError, match="no feasible routes, and no proof that none exist"):
        solved(task, deadline=time.monotonic())


def test_the_cycle_model_takes_over_where_labelling_is_too_dear(monkeypatch):
    task = sights(1, 12, vehicles=2)
    labelled = methods.run(task, Settings(), Control())
    monkeypatch.setattr(branching, "HOPELESS", -1)
    summed = methods.run(task, Settings(), Control())
    assert (labelled.proof["kind"], summed.proof["kind"]) == ("gains", "paths")
    assert check(assemble(task, summed)).value == summed.bound == labelled.bound
