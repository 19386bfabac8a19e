"""Max-flow, packing, doubling and splitting."""

import random
from collections import Counter
from itertools import combinations, pairwise

import networkx as nx
import pytest

from certroute.checker.paper.flows import Network
from certroute.solvers.paper.lp.cuts import violated_cuts
from certroute.solvers.paper.rounding.packing import pack
from certroute.solvers.paper.rounding.paths import path_regret, split_path, tree_arcs, tree_path
from tests.solvers.paper.orienteering_cases import grid_metric


def random_preflow(rng, n, unit=1):
    """Walks from node 0, and closed walks anywhere."""
    arcs = Counter()
    for _ in range(rng.randint(1, 6)):
        walk = [0, *rng.choices(range(n), k=rng.randint(1, n + 2))]
        if rng.random() < 0.4:
            walk[0] = walk[-1]
        weight = rng.randint(1, 5 * unit)
        for arc in pairwise(walk):
            arcs[arc] += weight
    return dict(arcs)


def connectivity(arcs, n):
    graph = nx.DiGraph()
    graph.add_nodes_from(range(n))
    graph.add_weighted_edges_from(((*arc, c) for arc, c in arcs.items()), weight="capacity")
    return {u: nx.maximum_flow_value(graph, 0, u) for u in range(1, n)}


def entering(arcs, inside):
    return sum(c for (a, b), c in arcs.items() if b in inside and a not in inside)


def test_max_flow_agrees_with_networkx_and_its_cut_is_minimum():
    rng = random.Random(0)
    for _ in range(40):
        arcs = random_preflow(rng, 7)
        for u, flow in connectivity(arcs, 7).items():
            lack, inside = Network(arcs).shortfall(0, u, 1000)
            assert 1000 - lack == flow == entering(arcs, inside)
            assert Network(arcs).shortfall(0, u, flow) == (0, frozenset())


def test_separation_finds_exactly_the_nodes_with_a_violated_cut():
    rng = random.Random(1)
    sets = [set(s) for k in range(1, 6) for s in combinations(range(1, 6), k)]
    for _ in range(40):
        support = {arc: c / 7 for arc, c in random_preflow(rng, 6).items()}
        demands = {u: rng.random() for u in range(1, 6)}
        cuts = violated_cuts(support, 0, demands)
        short = {u for s in sets for u in s if entering(support, s) < demands[u]}
        assert {u for _, u in cuts} == short
        assert all(u in s and 0 not in s and entering(support, s) < demands[u] for s, u in cuts)


@pytest.mark.parametrize("unit", [1, 10**30])
def test_packing_meets_every_condition_of_the_theorem(unit):
    rng = random.Random(2)
    for _ in range(150):
        n = rng.randint(2, 9)
        arcs, total = random_preflow(rng, n, unit), rng.randint(1, 12 * unit)
        used, covered = Counter(), Counter()
        trees = pack(arcs, 0, total)
        for weight, parents in trees:
            assert weight > 0
            assert sorted(tree_path(parents, 0, 0)) == [0, *sorted(parents)]
            for child, parent in parents.items():
                used[parent, child] += weight
                covered[child] += weight
        assert sum(weight for weight, _ in trees) == total
        assert all(amount <= arcs[arc] for arc, amount in used.items())
        assert all(covered[u] == min(total, c) for u, c in connectivity(arcs, n).items())


@pytest.mark.parametrize("arcs", [{(0, 1): 1, (1, 2): 2}, {(0, 1): -1}])
def test_packing_refuses_what_is_no_preflow(arcs):
    with pytest.raises(ValueError, match=r"preflow|negative"):
        pack(arcs, 0, 1)


def test_a_doubled_tree_has_at_most_twice_its_excess_as_regret():
    rng = random.Random(3)
    for _ in range(300):
        matrix, order = grid_metric(rng, 8), [0, *rng.sample(range(1, 8), 7)]
        parents = {order[k]: rng.choice(order[:k]) for k in range(1, 8)}
        last = rng.randrange(1, 8)
        path = tree_path(parents, 0, last)
        assert (path[0], path[-1], sorted(path)) == (0, last, list(range(8)))
        cost = sum(matrix[parent][child] for child, parent in parents.items())
        assert path_regret(matrix, path) <= 2 * (cost - matrix[0][last])
        assert {child: parent for parent, child in tree_arcs(parents, 0)} == parents


def test_splitting_gives_few_pieces_of_small_regret():
    rng = random.Random(4)
    for _ in range(300):
        matrix, limit = grid_metric(rng, 8, 4), rng.randrange(6)
        path = [0, *rng.sample(range(1, 8), 7)]
        pieces = split_path(matrix, path, limit)
        assert [u for piece in pieces for u in piece[1:]] == path[1:]
        assert all(piece[0] == 0 and path_regret(matrix, piece) <= limit for piece in pieces)
        assert (len(pieces) - 1) * (limit + 1) <= path_regret(matrix, path)
