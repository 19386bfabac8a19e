import dataclasses
import pickle
import re
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from certroute.errors import InputError
from certroute.model.instance import Instance
from tests.formats.instances.samples import distances

LINE = [(0, 0), (1, 0), (3, 0)]


def line(**options):
    return Instance.from_coordinates(LINE, **options)


@pytest.mark.parametrize("kind", [float, str, Decimal, Fraction, np.float64, np.float32])
def test_a_decimal_of_any_type_is_read_exactly(kind):
    matrix = [[0, kind("0.1")], [kind("0.2"), 0]]
    task = Instance.from_matrix(matrix, [0, kind("0.7")], budget=kind("0.3")).task()
    assert (task.matrix, task.limit, task.scale) == ([[0, 1], [2, 0]], 3, 10)
    assert (task.rewards, task.reward_scale) == ([0, 7], 10)


@pytest.mark.parametrize("dtype", [np.int32, np.uint64, np.float32, np.float64, object])
def test_numpy_arrays_give_plain_integers(dtype):
    matrix = np.array([[0, 2], [3, 0]], dtype=dtype)
    task = Instance.from_matrix(matrix, matrix[0], ids=np.arange(2), budget=matrix[1, 0]).task()
    assert (task.matrix, task.rewards, task.ids, task.limit) == (
        [[0, 2], [3, 0]],
        [0, 2],
        [0, 1],
        3,
    )


@pytest.mark.parametrize(
    ("distance", "budget", "scale"),
    [("2.000", "4.0", 1), ("0.5", 1, 2), ("0.25", "0.2", 20), (Fraction(1, 3), "1e-1", 30)],
)
def test_the_scale_is_the_least_possible(distance, budget, scale):
    assert Instance.from_matrix([[0, distance], [1, 0]], budget=budget).task().scale == scale


def test_rewards_beyond_a_double_stay_apart():
    assert line(rewards=[0, 10**17, "100000000000000001"], budget=1).task().rewards[2] == 10**17 + 1


def test_euclidean_distances_are_rounded_up_at_nine_decimals():
    instance = Instance.from_coordinates([(0, 0), (1, 1), (0.3, 0.4)])
    assert distances(instance)[0] == [0, Fraction("1.414213563"), Fraction("0.5")]


def test_haversine_takes_latitude_first_and_gives_whole_metres():
    instance = Instance.from_coordinates([(0, 0), (0, 1), (90, 5), (0, 180)], distance="haversine")
    assert distances(instance)[0] == [0, 111_195, 10_007_557, 20_015_114]
    assert instance.layout.geographic
    assert instance.layout.points[2] == (5.0, 90.0)


def test_a_distance_on_the_globe_does_not_depend_on_the_number_of_points():
    points = np.random.default_rng(0).uniform((-90, -180), (90, 180), (400, 2))
    points[1] = -points[0, 0], points[0, 1] - np.copysign(180, points[0, 1])
    few, many = (
        Instance.from_coordinates(some, distance="haversine", budget=0).task().matrix
        for some in (points[:200], points)
    )
    assert few == [row[:200] for row in many[:200]]


def test_an_asymmetric_matrix_stays_as_given():
    task = Instance.from_matrix([[0, 1, 9], [2, 0, 1], [3, 4, 0]], budget=1).task()
    assert task.matrix == [[0, 1, 9], [2, 0, 1], [3, 4, 0]]
    assert not task.closure


def test_closure_takes_shortest_paths_and_is_recorded():
    matrix = [[0, 1, 9.5], [2, 0, 1], [3, 5, 0]]
    task = Instance.from_matrix(matrix, budget=1, closure=True).task()
    assert (task.matrix, task.scale, task.closure) == ([[0, 1, 2], [2, 0, 1], [3, 4, 0]], 1, True)


def test_closure_mends_rounded_coordinates():
    instance = Instance.from_coordinates([(0, 0), (1, 1), (2, 2)], distance="EUC_2D")
    assert distances(instance)[0][2] == 3
    assert distances(instance.with_options(closure=True))[0][2] == 2


def test_closure_does_not_overflow():
    big = 2**62 + 1
    matrix = [[0, big, 5], [big, 0, big], [5, big, 0]]
    assert distances(Instance.from_matrix(matrix, closure=True)) == matrix


def test_the_diagonal_is_ignored_with_a_warning():
    instance = Instance.from_matrix([[7, 1], [1, float("inf")]])
    assert distances(instance) == [[0, 1], [1, 0]]
    assert "diagonal" in instance.warnings[0]


def test_every_node_but_the_start_is_worth_one_by_default():
    assert line().rewards == (0, 1, 1)
    assert line(start=2).rewards == (1, 0, 1)


def test_rewards_may_be_given_by_id():
    assert line(ids=list("abc"), rewards={"c": 4}).rewards == (0, 0, 4)


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"budget": 0}, "tour"),
        ({"regret": 0}, "rvrp"),
        ({"budget": 5, "end": 3}, "p2p"),
        ({"problem": "TSP_path", "end": 1}, "tsp-path"),
    ],
)
def test_the_problem_is_inferred_from_the_limit(options, problem):
    assert line(**options).task().problem == problem


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no budget: give --budget"),
        ({"problem": "rooted"}, "needs --budget"),
        ({"problem": "rvrp"}, "needs --regret"),
        ({"problem": "p2p", "budget": 1}, "needs --end"),
        ({"problem": "tsp-path"}, "needs --end"),
        ({"budget": 1, "regret": 1}, "choose with --problem"),
        ({"regret": 1, "end": 2}, "choose with --problem"),
    ],
)
def test_a_task_names_the_missing_option(options, message):
    instance = line(**options)
    with pytest.raises(InputError, match=message):
        instance.task()


def test_another_problem_sets_earlier_options_aside():
    instance = line(budget=5, end=3).with_options(problem="rvrp", regret=2)
    assert (instance.budget, instance.regret, instance.end) == (None, 2, None)
    assert instance.with_options(problem="p2p").task().end == 2


def test_text_finds_an_integer_id_and_exact_text_wins():
    assert line(ids=[10, 7, "007"], start="7", end="007", budget=1).task().start == 1
    assert line(ids=["a", "A", "Café"], start="A", end="CAFE\u0301").end == "Café"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"problem": "tour", "end": 2}, "tour takes no --end"),
        ({"problem": "rvrp", "budget": 2}, "rvrp takes no --budget"),
        ({"problem": "tsp-path", "regret": 2}, "tsp-path takes no --regret"),
        ({"problem": "walk"}, "unknown problem 'walk'"),
        ({"budget": -1}, "the budget '-1' is negative"),
        ({"budget": float("nan")}, "'nan' is not a number"),
        ({"budget": True}, "'True' is not a number"),
        ({"budget": "1,5"}, "with a point"),
        ({"budget": 10**5000}, "too large"),
        ({"budget": Decimal("1e999999999")}, "too large"),
        ({"regret": 1e-300}, "decimal places"),
        ({"start": 0}, "no node '0'; the ids run from '1' to '3'"),
        ({"ids": ["School", "b", "c"], "start": "Shool"}, "did you mean 'School'"),
        ({"ids": [1, "1", 2]}, "two nodes have the id '1'"),
        ({"rewards": [1, 2]}, "expected 3 entries, found 2"),
        ({"rewards": [1, -2, 3]}, "node '2': the reward '-2' is negative"),
        ({"rewards": {9: 1}}, "no node '9'"),
        ({"distance": "taxi"}, "unknown distance"),
        ({"closure": "no"}, "True or False"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_option_is_refused_with_its_cause(options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        line(**options)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([], "no nodes"),
        (5, "expected a sequence"),
        ([[0, 1], [1]], "not square"),
        ([[0, -1], [1, 0]], "matrix[0][1]: the distance '-1' is negative"),
        ([[0, -np.inf], [1, 0]], "'-inf' is not a number"),
        ([["0", "1 2"], ["1", "0"]], "'1 2' is not a number"),
        ([[0, Fraction(1, 3**60)], [Fraction(1, 7**30), 0]], "denominator"),
        ([[0]] * 5001, "too many nodes"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_cause(matrix, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Instance.from_matrix(matrix)


@pytest.mark.parametrize(
    ("points", "message"),
    [([(0, 0, 0)], "expected 2 entries"), ([(0, 0), (120, 0)], "points[1]: the latitude 120")],
)
def test_a_bad_point_is_refused_with_its_place(points, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Instance.from_coordinates(points, distance="haversine")


def test_a_graph_gives_its_shortest_paths_exactly():
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from([("a", "b", 0.1), ("a", "b", 5), ("b", (1, 2), 0.2)])
    graph.nodes["b"]["reward"] = 4
    task = Instance.from_graph(graph, budget=0.3, end=(1, 2)).task()
    assert (task.ids, task.row(0), task.limit) == (["a", "b", "(1, 2)"], [0, 1, 3], 3)
    assert (task.rewards, task.end) == ([0, 4, 0], 2)


def test_a_directed_graph_keeps_its_directions():
    assert distances(Instance.from_graph(nx.cycle_graph(3, nx.DiGraph)))[1] == [2, 0, 1]


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (nx.Graph([(0, 1, {"weight": 2}), (1, 2, {})]), {}, "from '1' to '2' has no 'weight'"),
        (nx.Graph([(0, 1, {"weight": -2})]), {}, "is negative"),
        (nx.path_graph(2), {"weight": "time"}, "has no 'time'"),
        (nx.path_graph(2), {"reward": "prize"}, "attribute 'prize'"),
    ],
)
def test_a_bad_graph_is_refused_with_its_cause(graph, options, message):
    with pytest.raises(InputError, match=message):
        Instance.from_graph(graph, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"budget": 2.5, "start": 2},
        {"budget": 2, "end": 3, "closure": True},
        {"regret": "0.125", "distance": "MAN_2D"},
        {"problem": "tsp-path", "end": 1, "distance": "haversine"},
    ],
)
def test_an_instance_comes_back_from_its_task_and_from_a_pickle(options):
    instance = line(rewards=[0.5, 1, 2], **options)
    task = instance.task()
    assert Instance.from_task(task).task().document == task.document
    assert pickle.loads(pickle.dumps(instance)).task().document == task.document


def test_nothing_outside_can_change_an_instance():
    matrix = [[9, 1], [1, 0]]
    instance = Instance.from_matrix(matrix, budget=1)
    assert matrix[0][0] == 9
    matrix[0][1] = 7
    instance.task().document["distances"]["matrix"][1][0] = 7
    assert instance.with_options(budget=2).task().matrix == [[0, 1], [1, 0]]
    assert instance.budget == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        instance.name = "other"
