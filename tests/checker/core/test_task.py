"""The instance inside a certificate: its distances, its validation, and its routes."""

import math
import random
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import regrets, value_of
from certroute.checker.core.task import MAX_NODES, RULES, decimal
from certroute.checker.unreachable import earliest
from tests.checker.samples import SQUARE
from tests.support import feasible_routes, make_task


def nearest(length):
    return int(length + Decimal("0.5"))


def pseudo_euclidean(x, y):
    length = ((x * x + y * y) / 10).sqrt()
    return nearest(length) + (nearest(length) < length)


# The rules as TSPLIB defines them, and the two unrounded ones, on long decimals.
DEFINITIONS = {
    "EUC_2D": lambda x, y: nearest((x * x + y * y).sqrt()),
    "CEIL_2D": lambda x, y: math.ceil((x * x + y * y).sqrt()),
    "ATT": pseudo_euclidean,
    "MAN_2D": lambda x, y: nearest(abs(x) + abs(y)),
    "MAX_2D": lambda x, y: max(nearest(abs(x)), nearest(abs(y))),
    "euclidean": lambda x, y: Fraction(math.ceil((x * x + y * y).sqrt() * 10**9), 10**9),
    "manhattan": lambda x, y: Fraction(math.ceil((abs(x) + abs(y)) * 10**9), 10**9),
}


def on_points(points, rule="EUC_2D", unit=1, **changes):
    distances = {"rule": rule, "points": points, "scale": unit}
    nodes = {"ids": list(range(len(points))), "rewards": [0] * len(points)}
    return make_task("rooted", [[0]]).document | nodes | {"distances": distances} | changes


@pytest.mark.parametrize("unit", [1, 2, 10, 10**12])
@pytest.mark.parametrize("rule", RULES)
def test_each_distance_rule_agrees_with_its_definition(rule, unit):
    rng = random.Random(unit)
    points = [[0, 0], [0, 0], [3, 4], [3, 1], [-5, 0], [1, 0], [10**9, 1], [10**40, 10**20]]
    points += [[rng.randint(-30, 30) * rng.choice([1, unit]) for _ in "xy"] for _ in range(8)]
    task = Task(on_points(points, rule, unit, scale=3 * RULES[rule][0]))
    assert task.symmetric
    with localcontext(prec=150):
        for u, (a, b) in enumerate(points):
            offsets = [(Decimal(x - a) / unit, Decimal(y - b) / unit) for x, y in points]
            expected = [DEFINITIONS[rule](x, y) * task.scale for x, y in offsets]
            assert task.row(u) == [task.distance(u, v) for v in range(task.n)] == expected
            assert task.row(u, 3) == expected[3:]


@pytest.mark.parametrize("text", ["0", "7", "-7", "0.5", "-0.05", "120.0625", "0.008", "-1/3"])
def test_a_number_is_written_exactly(text):
    assert decimal(Fraction(text)) == text


def matrix(rows):
    return {"distances": {"rule": "matrix", "matrix": rows}}


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"name": 1}, "instance: the name is not text"),
        ({"closure": 0}, "instance: closure is neither true nor false"),
        ({"problem": ["tour"]}, "instance: unknown problem a list"),
        ({"ids": "ab"}, "instance ids: expected a list, found 'ab'"),
        ({"ids": []}, "instance size: 0 is below 1"),
        ({"ids": [0] * (MAX_NODES + 1)}, "instance size: 20001 is above 20000"),
        ({"ids": [1, "1"]}, "instance: two nodes have the same id"),
        ({"ids": [1, None]}, "an id that is not text: expected an integer, found None"),
        ({"ids": ["", "a" * 1001]}, "the length of an id: 1001 is above 1000"),
        ({"start": -1}, "instance start: -1 is below 0"),
        ({"start": 2}, "instance start: 2 is above 1"),
        ({"end": 1}, "instance: the problem rooted takes no end"),
        ({"problem": "p2p"}, "instance end: expected an integer, found None"),
        ({"limit": -1}, "instance limit: -1 is below 0"),
        ({"problem": "tsp-path", "end": 1, "limit": 1}, "instance limit: 1 is above 0"),
        ({"scale": 0}, "instance scale: 0 is below 1"),
        ({"reward_scale": 0}, "instance reward_scale: 0 is below 1"),
        ({"rewards": [1]}, "instance rewards: expected 2 entries, found 1"),
        ({"rewards": [1, -1]}, "a reward: -1 is below 0"),
        ({"rewards": [1, True]}, "a reward: expected an integer, found True"),
        (matrix([[0, 1]]), "matrix: expected 2 entries, found 1"),
        (matrix([[0, 1], [1]]), "matrix row: expected 2 entries, found 1"),
        (matrix([[0, 1], [-1, 0]]), "a distance: -1 is below 0"),
        (matrix([[0, 1], [1, 1]]), "matrix: the diagonal is not 0"),
        ({"distances": {"rule": "matrix"}}, "distances: 'matrix' is missing"),
        ({"distances": []}, "distances: expected an object, found a list"),
        ({"rule": {}}, "distances: unknown rule a dict"),
        ({"rule": "euclidean"}, "distances: the scale 1 is no multiple of 1000000000"),
        ({"unit": 0}, "distances scale: 0 is below 1"),
        ({"closure": True}, "distances: a closure must be given as a matrix"),
        ({"ids": [1], "rewards": [1]}, "points: expected 1 entries, found 2"),
        ({"points": [[0, 0, 0]]}, "a point: expected 2 entries, found 3"),
        ({"points": [[0, 1.0]]}, "a coordinate: expected an integer, found 1.0"),
        ({"more": 1}, "instance: 'more' is not part of the format"),
    ],
)
def test_a_malformed_instance_is_rejected_by_name(changes, why):
    with pytest.raises(RejectedError) as caught:
        Task(on_points(**{"points": [[0, 0], [3, 4]]} | changes))
    assert str(caught.value) == why


@pytest.mark.parametrize(("problem", "unit"), [("tour", 4), ("tsp-path", 10), ("rvrp", 1)])
def test_an_objective_is_in_the_unit_of_its_problem(problem, unit):
    task = Task(make_task(problem, SQUARE).document | {"scale": 10, "reward_scale": 4})
    assert (task.objective(3), task.show(3)) == (Fraction(3, unit), "0.3")


# No metric: by way of node 2, node 3 is nearer than it is directly.
SKEW = [[0, 1, 2, 9], [4, 0, 5, 1], [3, 1, 0, 1], [1, 2, 1, 0]]


@pytest.mark.parametrize(
    ("problem", "limit", "routes", "value"),
    [
        ("rooted", 0, [[0]], 1),
        ("rooted", 6, [[0, 1, 2]], 7),
        ("regret", 0, [[0, 1, 2, 3]], 15),
        ("p2p", 9, [[0, 3]], 9),
        ("tour", 0, [[0, 0]], 1),
        ("tour", 5, [[0, 1, 0]], 3),
        ("tsp-path", 0, [[0, 2, 1, 3]], -5),
        ("rvrp", 4, [[0, 1, 2, 3]], 1),
        ("rvrp", 0, [[0, 1], [0, 2, 3]], 2),
    ],
)
def test_a_feasible_answer_has_its_value(problem, limit, routes, value):
    assert value_of(make_task(problem, SKEW, [1, 2, 4, 8], limit), routes) == value


@pytest.mark.parametrize(
    ("problem", "limit", "routes", "why"),
    [
        ("rooted", 5, [[0, 1, 2]], "route: length 6 against a budget of 5, over by 1"),
        ("tour", 4, [[0, 1, 0]], "route: length 5 against a budget of 4, over by 1"),
        ("regret", 3, [[0, 1, 2]], "route: the last stop, 3, has regret 4 against a limit of 3,"),
        ("rvrp", 3, [[0, 1, 2, 3]], "route: stop 3 has regret 4 against a limit of 3, over by 1"),
        ("rooted", 9, [], "routes: expected 1, found 0"),
        ("rooted", 9, [[0], [0]], "routes: expected 1, found 2"),
        ("rooted", 9, [[]], "route: too short"),
        ("tour", 9, [[0]], "route: too short"),
        ("rvrp", 9, [[0, 1, 2, 3], [0]], "route: too short"),
        ("rooted", 9, [[1]], "route: begins at 2, not at the start 1"),
        ("p2p", 9, [[0, 1, 2]], "route: ends at 3, not at 4"),
        ("rooted", 9, [[0, 1, 0]], "route: node 1 comes twice"),
        ("tour", 9, [[0, 0, 0]], "route: node 1 comes twice"),
        ("tour", 9, [[0, 1, 1, 0]], "route: node 2 comes twice"),
        ("p2p", 99, [[0, 3, 1, 3]], "route: node 4 comes twice"),
        ("rvrp", 9, [[0, 1, 2], [0, 2, 3]], "route: node 3 comes twice"),
        ("rvrp", 9, [[0, 1]], "routes: 2 missing, such as node 3"),
        ("tsp-path", 0, [[0, 1, 3]], "routes: 1 missing, such as node 3"),
        ("rooted", 9, [[0, -1]], "route: -1 is below 0"),
        ("rooted", 9, [[0, 4]], "route: 4 is above 3"),
        ("rooted", 9, [[False]], "route: expected an integer, found False"),
        ("rooted", 9, [0], "route: expected a list, found 0"),
        ("rooted", 9, None, "routes: expected a list, found None"),
    ],
)
def test_an_infeasible_answer_is_rejected_with_its_numbers(problem, limit, routes, why):
    with pytest.raises(RejectedError) as caught:
        value_of(make_task(problem, SKEW, limit=limit), routes)
    assert str(caught.value).startswith(why)


def test_a_regret_is_the_ride_less_the_direct_distance():
    assert regrets(make_task("regret", SKEW), [0, 1, 2, 3]) == [0, 0, 4, -2]


@pytest.mark.parametrize("seed", range(15))
def test_the_shortest_way_is_that_of_the_shortest_route(seed):
    rng = random.Random(seed)
    rows = [[rng.choice([0, 1, 3, 9, 20]) * (u != v) for v in range(5)] for u in range(5)]
    task = make_task("p2p", rows, limit=99, start=rng.randrange(5), end=rng.randrange(5))
    assert earliest(task, task.start, 0)[task.end] == min(map(task.length, feasible_routes(task)))
