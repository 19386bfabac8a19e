"""Spec.lean says neither too little nor too much: its optimum is the Python oracle's."""

import json
import subprocess
from collections import Counter
from contextlib import suppress
from itertools import permutations, product
from random import Random

import pytest

from certroute.checker import RejectedError, Task
from certroute.checker.core.kind import ALL_FEATURES
from certroute.checker.core.routes import value_of
from certroute.checker.core.side import MEMBERS
from certroute.checker.core.task import PROBLEMS, RULES
from certroute.strategies.forge.constraints import constrained
from certroute.strategies.forge.originals import random_task
from certroute.strategies.oracle import optimum
from certroute.verified import building

pytestmark = pytest.mark.lean


@pytest.fixture(scope="module")
def spec_optima(program):
    building.lake(building.project(), "build", "Oracle", "certroute-oracle")

    def optima(tasks, member="optimum"):
        lines = "".join(json.dumps(task.document) + "\n" for task in tasks)
        oracle = program.with_name("certroute-oracle")
        done = subprocess.run([oracle], input=lines, capture_output=True, text=True, check=True)
        return [json.loads(line)[member] for line in done.stdout.splitlines()]

    return optima


def differences(tasks, optima):
    pairs = zip(tasks, optima, strict=True)
    return [
        (found, optimum(task), task.document) for task, found in pairs if found != optimum(task)
    ]


def without(task, feature):
    side = {name: x for name, x in task.document["constraints"].items() if name != feature}
    return Task(task.document | {"constraints": side})


def test_the_optimum_under_every_problem_constraint_and_rule(spec_optima):
    rng, tasks = Random(0), []
    for number, problem in product(range(400), PROBLEMS):
        task = random_task(rng, problem, (5, 4, 5, 3, 5, 4, 2, 5, 1)[number % 9])
        features = rng.sample(sorted(ALL_FEATURES), rng.choice([0, 2, 4, len(ALL_FEATURES)]))
        tasks.append(constrained(rng, task, features))
    optima = spec_optima(tasks)
    assert differences(tasks, optima)[:1] == []

    # The sample would show a rule that is missing: each constraint decides some optimum.
    assert {(t.problem, t.rule) for t in tasks} == set(product(PROBLEMS, [*RULES, "matrix"]))
    assert {t.problem for t in tasks if "roads" in t.features} == set(PROBLEMS)
    deciding = Counter(
        (task.problem, feature)
        for task, best in zip(tasks, optima, strict=True)
        for feature in task.side.members
        if optimum(without(task, feature)) != best
    )
    assert set(deciding) == {(problem, name) for name in MEMBERS for problem in MEMBERS[name]}
    assert 100 < optima.count(None) < len(tasks) / 2


def solutions(task):
    """How many lists of routes the Python checker finds feasible."""
    stops = [v for v in range(task.n) if v not in (task.start, task.end)]
    end = [] if task.end is None else [task.end]
    routes = [[task.start, *p, *end] for k in range(task.n) for p in permutations(stops, k)]
    count = 0
    for k in range(max(task.side.vehicles, task.n) + 1):
        for chosen in product(routes, repeat=k):
            with suppress(RejectedError):
                value_of(task, list(chosen))
                count += 1
    return count


def test_the_number_of_solutions(spec_optima):
    """A looser rule may leave every optimum as it is, such as one that allows an empty bus."""
    rng = Random(1)
    tasks = [
        constrained(rng, random_task(rng, problem, n), rng.sample(sorted(ALL_FEATURES), 3))
        for n, problem in product([1, 2, *[3] * 20], PROBLEMS)
    ]
    counts = list(map(solutions, tasks))
    assert spec_optima(tasks, "solutions") == counts
    assert len(set(counts)) > 5


@pytest.mark.parametrize("rule", RULES)
def test_each_distance_rule_to_its_last_digit(spec_optima, rule):
    """The regret of the way there and back is twice the distance."""
    rng, tasks = Random(rule), []
    for _ in range(200):
        most, unit = rng.choice([4, 30, 10**4, 10**25]), rng.choice([1, 2, 3, 10, 1000])
        points = [[rng.randint(-most, most) for _ in "xy"] for _ in "ab"]
        changes = {
            "end": 0,
            "start": 0,
            "scale": RULES[rule][0] * rng.choice([1, 7]),
            "distances": {"rule": rule, "points": points, "scale": unit},
        }
        tasks.append(Task(random_task(rng, "tsp-path", 2).document | changes))
    assert spec_optima(tasks) == [2 * task.distance(0, 1) for task in tasks]
