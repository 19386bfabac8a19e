"""Walks along the edges of a graph."""

import random

import networkx as nx
import pytest

from certroute import Instance
from certroute.referee.walks import walks_of


def graph(*edges, kind=nx.Graph, **options):
    built = kind()
    built.add_weighted_edges_from(edges)
    return Instance.from_graph(built, **options)


@pytest.fixture
def star():
    return graph((0, 1, 1), (1, 2, 2), (1, 3, 3), budget=12)


def test_a_walk_may_pass_a_junction_again(verdict_on, star):
    found = verdict_on({"route": [0, 1, 2, 1, 3, 1, 0], "length": 12, "score": 3}, star)
    assert (found.routes, found.fault, found.cautions) == ([[0, 1, 2, 3, 0]], None, ())
    assert walks_of(star, [[0, 2, 3, 0], [0, 0]]) == [[0, 1, 2, 1, 3, 1, 0], [0]]
    assert walks_of(Instance.from_matrix([[0, 1], [1, 0]]), [[1, 2, 1]]) is None


@pytest.mark.parametrize(
    ("walk", "options", "fault"),
    [
        ([0, 1, 2, 1, 2, 1, 3, 1, 0], {}, "length 16 against a budget of 12"),
        ([0, 1, 0, 1, 3, 1, 0], {"budget": 9}, "length 10 against a budget of 9"),
        ([0, 1, 3, 1, 0, 1], {"problem": "rooted", "budget": 8}, "length 9 against a budget of 8"),
        ([0, 1, 3, 1], {"problem": "regret", "regret": 5}, "the last stop, 1, has regret 6"),
        ([0, 1, 2, 1, 2, 1, 3], {"problem": "rvrp", "regret": 4}, "stop 3 has regret 8"),
        ([0, 1, 2, 1, 3, 1, 0], {"capacity": 2}, "carries 3 of 2"),
        ([0, 1, 2, 3, 1, 0], {}, "no edge leads from 2 to 3"),
        ({"route": [0, 1, 0, 1, 0], "length": 2}, {}, "states 2, measures 4"),
        ([1, 2, 1, 0], {}, "begins at 1"),
    ],
)
def test_a_walk_is_judged_by_its_own_length(verdict_on, star, walk, options, fault):
    assert fault in verdict_on(walk, star, **options).fault


def test_a_long_edge_counts_in_full(verdict_on):
    loop = graph((0, 1, 1), (1, 2, 1), (0, 2, "5.5"), (2, 3, 1), budget=9)
    assert "length 9.5 against" in verdict_on([0, 2, 3, 2, 1, 0], loop).fault
    stops = verdict_on([0, 2, 0], loop)
    assert stops.fault is None
    assert "length 11 against" in stops.cautions[0]


def test_buses_share_a_street_and_obey_its_direction(verdict_on):
    streets = graph((1, 0, 1), (2, 1, 1), (3, 1, 1), (0, 2, 5), (0, 3, 5), kind=nx.DiGraph)
    options = {"regret": 0, "start": 0, "inbound": True}
    found = verdict_on([[2, 1, 0], [3, 1, 0]], streets, **options)
    assert (found.routes, found.fault) == ([[1, 0, 2], [1, 3]], None)
    assert "comes twice" in verdict_on([[1, 2, 1, 0], [3, 0]], streets, **options).fault


@pytest.mark.parametrize("seed", range(20))
def test_the_walk_of_a_route_fits_in_its_length_and_no_less(verdict_on, seed):
    draw = random.Random(seed)
    edges = nx.connected_watts_strogatz_graph(9, 4, 0.5, seed=seed).edges
    instance = graph(*[(u, v, draw.randint(1, 9)) for u, v in edges], start=0, budget=0)
    route = [0, *draw.sample(range(1, 9), 4), 0]
    length = instance.task().length([instance.ids.index(v) for v in route])
    (walk,) = walks_of(instance, [route])
    assert verdict_on(walk, instance, budget=length).fault is None
    assert "over by 1" in verdict_on(walk, instance, budget=length - 1).fault
