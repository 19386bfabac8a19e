"""The cutting-plane solvers against the compact forms, and against (R2) as it is printed."""

from itertools import combinations, product

import pytest

from certroute.solvers.paper.lp.compact_routing import Model, r1_value, r2_value, tsp_path_value
from tests.support import make_task

from .routing_cases import accepted, city, manhattan, metric, symmetric


def printed_r2(matrix, limit):
    """(R2) with every interval and every cut; node 0 is the root."""
    model, direct, stops = Model(), matrix[0], range(1, len(matrix))
    depths = sorted(set(direct[1:]))
    pairs = [(u, a, b) for u, a, b in product(stops, depths, depths) if a <= direct[u] <= b]
    hops = [(s, t) for s, t in product(pairs, pairs) if s[2] < t[1]]
    edges = list(combinations(range(len(matrix)), 2))
    for v in stops:
        serving = [s for s in pairs if s[1] <= direct[v] <= s[2]]
        model.at_least([(("x", s, v), 1) for s in serving], 1)
        for s in serving:
            model.at_most([(("x", s, v), 1), (("x", s, s[0]), -1)])
        for inside in (c for k in stops for c in combinations(stops, k) if v in c):
            across = [(("z", a, b), 1) for a, b in edges if (a in inside) != (b in inside)]
            model.at_least(across + [(("x", s, v), -1) for s in serving if s[0] not in inside])
    for s in pairs:
        for side, terminal in ((1, "root"), (0, "sink")):
            flows = [(hop, 1) for hop in hops if hop[side] == s]
            model.equal([((terminal, s), 1), *flows, (("x", s, s[0]), -1)])
    regrets = [((s, t), direct[s[0]] + matrix[s[0]][t[0]] - direct[t[0]]) for s, t in hops]
    lengths = [(("z", a, b), matrix[a][b]) for a, b in edges]
    model.at_most(regrets + [(("root", s), -limit) for s in pairs])
    model.at_most(lengths + [(("root", s), -1.5 * limit) for s in pairs])
    return model.minimum([(("root", s), 1) for s in pairs])


def test_the_layered_r2_equals_the_printed_r2():
    values = []
    for seed in range(16):
        matrix, limit = metric(6, seed) if seed % 2 else city(6, seed), seed % 5
        values.append(printed_r2(matrix, limit))
        proved = accepted(make_task("rvrp", matrix, limit=limit), lp="r2").lp_value
        assert proved == pytest.approx(values[-1], abs=1e-7)
        assert r2_value(matrix, 0, limit) == pytest.approx(values[-1], abs=1e-7)
    assert sum(abs(value - round(value)) > 0.01 for value in values) >= 8


@pytest.mark.parametrize("seed", range(4))
def test_r2_has_the_same_value_whether_or_not_coincident_nodes_are_merged(seed):
    points = [(0, 0), (5, 1 + seed), (-4, 2), (2, -7), (6, 4)]
    doubled = make_task("rvrp", manhattan([*points, points[0], points[1 + seed]]), limit=2)
    assert accepted(doubled, lp="r2").lp_value == pytest.approx(printed_r2(manhattan(points), 2))


@pytest.mark.parametrize("seed", range(6))
def test_column_generation_reaches_the_compact_r1(seed):
    matrix = symmetric(6, seed) if seed % 2 else city(6, seed)
    proved = accepted(make_task("rvrp", matrix, limit=2 * seed, start=seed), lp="r1").lp_value
    assert proved == pytest.approx(r1_value(matrix, seed, 2 * seed), abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_each_tsp_path_form_equals_its_compact_form_and_they_rise_in_order(seed):
    matrix, values = symmetric(8, seed) if seed % 2 else city(8, seed), []
    for form in ("preflow", "flow", "degree"):
        values.append(accepted(make_task("tsp-path", matrix, end=seed), form=form).lp_value)
        assert values[-1] == pytest.approx(tsp_path_value(matrix, 0, seed, form), abs=1e-6)
    assert values[0] <= values[1] + 1e-6 <= values[2] + 2e-6
