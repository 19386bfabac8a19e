"""Red intervals, the forest, and steps A1 to A7 on their own."""

import random
from fractions import Fraction
from itertools import combinations, pairwise, permutations

import pytest

from certroute.checker.core.routes import value_of
from certroute.solvers.paper.lp import r1
from certroute.solvers.paper.lp.compact_routing import Model
from certroute.solvers.paper.rounding.buses import Chain, round_chains
from certroute.solvers.paper.rounding.forest import cheap_forest, components
from certroute.solvers.paper.rounding.intervals import red_edges, red_intervals, sentinels
from certroute.solvers.paper.rounding.paths import path_regret
from certroute.solvers.paper.rounding.preflows import covering_chains
from tests.checker.paper.cases import confirm
from tests.support import make_task

from .routing_cases import city, manhattan, metric


def test_a_path_is_cut_where_it_passes_all_that_came_before():
    path, direct = list(range(7)), [0, 2, 5, 3, 5, 6, 9]
    assert red_edges(path, direct) == [False, False, True, True, False, False]
    assert red_intervals(path, direct) == [[1], [2, 3, 4], [5], [6]]
    assert sentinels(path, direct) == [1, 2, 5, 6]


def test_the_root_alone_has_no_edges_and_a_stop_on_it_is_a_sentinel():
    assert (red_edges([0], [0]), red_intervals([0], [0])) == ([], [])
    assert sentinels([0, 1, 2], [0, 0, 4]) == [1, 2]


@pytest.mark.parametrize("seed", range(4))
def test_red_edges_cost_at_most_one_and_a_half_regrets_and_intervals_are_disjoint(seed):
    matrix = metric(6, seed, low=0, high=8)
    direct = matrix[0]
    for stops in permutations(range(1, 6)):
        depths, path = [direct[v] for v in stops], [0, *stops]
        red = [max(depths[:k]) >= min(depths[k:]) for k in range(1, 5)]
        assert red_edges(path, direct) == [False, *red]
        cost = sum(matrix[u][v] for (u, v), r in zip(pairwise(stops), red, strict=True) if r)
        assert 2 * cost <= 3 * path_regret(matrix, path)
        for near, far in pairwise(red_intervals(path, direct)):
            assert max(direct[v] for v in near) < min(direct[v] for v in far)


@pytest.mark.parametrize("seed", range(12))
def test_the_forest_is_minimal_and_costs_at_most_twice_its_lp(seed):
    matrix, rng, n = city(7, seed), random.Random(seed), 7
    mass = [rng.randrange(4) for _ in range(n)]

    def needy(part):
        return 0 not in part and sum(mass[v] for v in part) < 4

    forest, model = cheap_forest(matrix, needy), Model()
    assert not any(map(needy, components(n, forest)))
    for edge in forest:
        assert any(map(needy, components(n, set(forest) - {edge})))
    edges = list(combinations(range(n), 2))
    for inside in filter(needy, (s for k in range(1, n) for s in combinations(range(n), k))):
        model.at_least([((a, b), 1) for a, b in edges if (a in inside) != (b in inside)], 1)
    least = model.minimum([((a, b), matrix[a][b]) for a, b in edges])
    assert sum(matrix[a][b] for a, b in forest) <= 2 * least + 1e-6


@pytest.mark.parametrize("seed", range(25))
def test_any_weighted_paths_that_cover_the_stops_round_within_theorem_2_2(seed):
    rng, matrix, unit = random.Random(seed), city(12, seed), 6
    direct, paths = matrix[0], []
    for _ in range(unit):
        stops = sorted(range(1, 12), key=lambda v: direct[v] + rng.randrange(12))
        paths += [[0, *stops[::2]], [0, *stops[1::2]]]
    limit = -(-sum(path_regret(matrix, path) for path in paths) // len(paths))
    chains = [Chain(1, red_intervals(path, direct)) for path in paths]
    routes, trace = round_chains(matrix, 0, limit, chains, unit, Fraction(1 + seed % 4, 5))
    task = make_task("rvrp", matrix, limit=limit)
    assert value_of(task, routes) == len(routes)
    confirm(task, {"kind": "r2", **trace}, routes, Fraction(2))


def test_the_component_of_the_root_is_toured_before_the_first_path():
    matrix = manhattan([(0, 0), (0, 1), (9, 0)])
    routes, trace = round_chains(matrix, 0, 2, [Chain(1, [[2, 1]])], 1)
    assert (trace["forest"], trace["paths"], routes) == ([[1, 0]], [[[2, 2]]], [[0, 1, 2]])


def test_a_forest_that_joins_every_stop_to_the_root_needs_no_flow():
    matrix = manhattan([(0, 0), (0, 1), (1, 0)])
    chains = [Chain(1, [[1, 2]]), Chain(1, [[2, 1]])]
    routes, trace = round_chains(matrix, 0, 2, chains, 2, Fraction(2, 3))
    assert (trace["paths"], routes) == ([], [[0, 1, 2]])
    confirm(make_task("rvrp", matrix, limit=2), {"kind": "r2", **trace}, routes, 1)


def test_a_stop_that_the_preflows_miss_gets_a_direct_ride():
    matrix = manhattan([(0, 0), (0, 1), (1, 0)])
    column = r1.Column(1, {(0, 1): 1.0}, None)
    preflows, unit = r1.exact_point(matrix, 0, {1: [0, 1], 2: [0, 2]}, [(1.0, column)])
    chains, trees = covering_chains(matrix, 0, preflows)
    assert [(w / unit, groups) for w, groups in chains] == [(1, [[1]]), (1, [[2]])]
    assert trees == [[[0, 1]], [[0, 2]]]
