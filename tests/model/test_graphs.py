from fractions import Fraction

import networkx as nx
import pytest

from certroute import InputError, Instance
from tests.formats.instances.samples import distances

pytestmark = pytest.mark.filterwarnings("ignore::certroute.InputWarning")


def path(*nodes, **edge):
    graph = nx.Graph()
    graph.add_nodes_from(enumerate(nodes or [{}] * 3))
    nx.add_path(graph, list(graph), **edge)
    return graph


@pytest.mark.parametrize("name", ["length", "travel_time", "Distance", "dist_km", "travelTime"])
def test_lengths_under_another_name_are_used_with_a_warning(name):
    graph = path(lanes=2, **{name: 4.5})
    instance = Instance.from_graph(graph)
    assert distances(instance)[0] == [0, 4.5, 9]
    assert f"taken from {name!r}" in instance.warnings[0]
    for weight, expected in ((None, 2), (name, 9)):
        instance = Instance.from_graph(graph, weight=weight)
        assert (distances(instance)[0][2], instance.warnings) == (expected, ())


def test_a_length_comes_before_a_time_and_a_weight_before_both():
    instance = Instance.from_graph(path(travel_time=2, length=5))
    assert (distances(instance)[0][1], "'travel_time'" in instance.warnings[0]) == (5, True)
    assert distances(Instance.from_graph(path(weight=3, length=5)))[0][1] == 3


def test_hops_are_counted_in_silence_only_if_edges_hold_no_numbers():
    assert "each counts 1" in Instance.from_graph(path(w=7)).warnings[0]
    assert "'length'" in Instance.from_graph(path(length="5 m")).warnings[0]
    assert Instance.from_graph(path(colour="red")).warnings == ()


def test_lengths_that_only_some_edges_have_are_refused():
    graph = path(length=5)
    graph.add_edge(0, 2)
    with pytest.raises(InputError, match="only some have 'length'"):
        Instance.from_graph(graph)


def test_rewards_under_another_name_get_a_warning():
    for name in ("prize", "Profit", "stop_value"):
        graph = path({}, {name: 50}, {})
        instance = Instance.from_graph(graph)
        assert (instance.rewards, f"reward={name!r}" in instance.warnings[0]) == ((0, 1, 1), True)
        assert Instance.from_graph(graph, reward=name).rewards == (0, 50, 0)
    assert Instance.from_graph(path({}, {"prize": 50}), reward=None).warnings == ()


def test_attributes_that_constrain_are_ignored_until_they_apply():
    stop = {"demand": 3, "service_time": 2, "time_window": (1, 8), "required": True, "skills": 1}
    graph = path({}, stop, {"required": False})
    graph.graph["capacity"] = 5
    instance = Instance.from_graph(graph, budget=9)
    assert (len(instance.ignored), instance.task().side.members) == (6, frozenset())
    whole = instance.with_options(all_constraints=True)
    assert whole.ignored == ("the node attribute 'skills': not modelled",)
    assert whole.task().document["constraints"] == {
        "capacity": {"limit": 5, "loads": [0, 3, 0], "scale": 1},
        "stays": [0, 2, 0],
        "windows": {"rule": "start", "opens": [0, 1, 0], "closes": [None, 8, None]},
        "required": [1],
    }
    assert Instance.from_graph(graph, stays={2: 4}, budget=9).task().side.stays == [0, 0, 4]


def test_a_time_has_the_unit_that_its_name_ends_with():
    graph = path({}, {"stay_min": 2})
    instance = Instance.from_graph(graph, unit="s", budget=9, all_constraints=True)
    assert instance.task().side.stays == [0, 120]


def test_where_no_path_leads_there_is_no_road():
    graph = nx.path_graph(3, nx.DiGraph)
    instance = Instance.from_graph(graph, budget=1)
    assert instance.task().matrix == [[0, 1, 2], [None, 0, 1], [None, None, 0]]
    assert instance.warnings[0].startswith("no path leads from '1' to '0'")


def test_the_shortest_of_parallel_edges_is_kept_for_walks():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([("a", "b", 9), ("a", "b", 0.5), ("a", "a", 1), ("b", "a", 2)])
    assert Instance.from_graph(graph)._contents.edges == [{1: Fraction(1, 2)}, {0: 2}]


@pytest.mark.parametrize(
    ("node", "crs", "geographic"),
    [
        ({"pos": (3, 4)}, None, False),
        ({"y": 4, "x": 3}, None, False),
        ({"y": 4, "x": 3}, "epsg:4326", True),
        ({"lat": 4, "lon": 3}, None, True),
    ],
)
def test_positions_are_drawn_if_every_node_has_one(node, crs, geographic):
    graph = path(node, node)
    graph.graph["crs"] = crs
    layout = Instance.from_graph(graph).layout
    assert (layout.points, layout.geographic) == (((3, 4), (3, 4)), geographic)
    assert Instance.from_graph(path(node, {})).layout is None
