"""From floats to points that meet the LP's rows exactly, as the checker judges them."""

import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import pytest

from certroute.checker.paper import points
from certroute.checker.paper.ledger import Ledger
from certroute.solvers.paper.rounding.recover import exact_preflows, exact_spanning, listed, whole
from tests.support import make_task

from .routing_cases import city


def block_value(task, via, supports, ways):
    cap = task.limit + task.direct[via] * (task.problem == "regret")
    legs, unit = exact_preflows(task.matrix, supports, ways, cap)
    point = {"block": via, "unit": unit, "legs": list(map(listed, legs))}
    return points.of_blocks(task, {"point": point}, Ledger()).value


def blurred(rng, weighted_paths):
    support = Counter()
    for weight, path in weighted_paths:
        support.update(dict.fromkeys(pairwise(path), weight))
    return {arc: x + rng.uniform(-1e-8, 1e-8) for arc, x in support.items()}


def test_a_rational_vertex_is_recovered_exactly():
    amounts, unit = whole([1 / 3 + 1e-14, 2 / 3])
    assert [Fraction(amount, unit) for amount in amounts] == [Fraction(1, 3), Fraction(2, 3)]


@pytest.mark.parametrize("seed", range(20))
def test_a_blurred_preflow_over_the_limit_is_repaired_and_loses_next_to_nothing(seed):
    rng, share = random.Random(seed), 0.5**0.5
    matrix = [[d * 10**12 for d in row] for row in city(6, seed)]
    paths = [(share, [0, *rng.sample(range(1, 6), 5)]), (1 - share, [0, 1, 5, 2])]
    plain = make_task("regret", matrix)
    limit = int(sum(weight * plain.length(path) for weight, path in paths)) - matrix[0][5] - 1000
    task = make_task("regret", matrix, [0, 1, 1, 1, 1, 1], limit)
    value = block_value(task, 5, [blurred(rng, paths)], [[0, 5]])
    assert 3 + 2 * share - 1e-6 <= value <= 5


def test_two_legs_share_one_limit_and_one_unit():
    matrix, rng = [[2 * (u != v) for v in range(4)] for u in range(4)], random.Random(0)
    task = make_task("p2p", matrix, [0, 1, 0, 0], 5)
    legs = [[(0.3, [0, 1, 2]), (0.7, [0, 2])], [(0.2, [3, 1, 2]), (0.8, [3, 2])]]
    value = block_value(task, 2, [blurred(rng, leg) for leg in legs], [[0, 2], [3, 2]])
    assert 0.5 - 1e-6 < value <= 0.5


def test_a_sliver_of_a_very_long_arc_is_dropped_and_the_rest_kept():
    far = 10**12
    matrix = [[0, 1, 1, far], [1, 0, 1, far], [1, 1, 0, far], [far, far, far, 0]]
    support = {(0, 1): 1.0, (1, 2): 1.0, (2, 3): 1e-7}
    assert block_value(make_task("regret", matrix, [0, 1, 1, 1], 1), 2, [support], [[0, 2]]) == 2


def test_with_no_slack_a_point_over_the_limit_gives_way_to_the_shortest_path():
    task = make_task("regret", [[0, 1, 1], [1, 0, 1], [1, 1, 0]], [0, 1, 1], 0)
    assert block_value(task, 2, [{(0, 1): 1.0, (1, 2): 1.0}], [[0, 2]]) == 1


@pytest.mark.parametrize("form", ["flow", "preflow"])
@pytest.mark.parametrize("end", [0, 5])
def test_a_blurred_mixture_of_spanning_paths_is_repaired(form, end):
    rng, task = random.Random(end), make_task("tsp-path", city(6, 1), end=end)
    stops = [v for v in range(1, 6) if v != end]
    paths = [(w, [0, *rng.sample(stops, len(stops)), end]) for w in (0.5**0.5, 1 - 0.5**0.5)]
    arcs, unit = exact_spanning(blurred(rng, paths), paths[0][1], form == "flow")
    proof = {"form": form, "balance": [0] * 6, "point": {"unit": unit, "arcs": listed(arcs)}}
    regret = sum(weight * task.length(path) for weight, path in paths) - task.direct[end]
    assert points.of_tsp(task, proof, Ledger()).value == pytest.approx(regret, rel=1e-6)
