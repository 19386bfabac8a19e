"""What is written for an outside solver reads back as the same task, or is refused."""

from fractions import Fraction

import pytest
import pyvrp
import vrplib

import certroute
from certroute import InputError
from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.checker.core.task import PROBLEMS
from certroute.formats.instances import json_task
from certroute.formats.instances.tables import writer as tables
from certroute.formats.instances.tsplib import vrplib_writer
from certroute.model.instance import Instance
from tests.strategies import varied


def tasks(problem, count, **choices):
    """Two nodes make a table that could be taken for another kind."""
    sizes = [2] * 3 * (problem not in ("p2p", "tsp-path")) + [3, 4] * (count // 2)
    drawn = (varied.instance(problem, k, n, first=1, **choices) for k, n in enumerate(sizes))
    return [instance.task() for instance in drawn]


def same(task, read):
    assert read.task().document == task.document
    assert not read.ignored


def options(words):
    pairs = zip(words, [*words[1:], "--"], strict=True)
    given = ((name, value) for name, value in pairs if name.startswith("--"))
    return {name[2:].replace("-", "_"): value.startswith("--") or value for name, value in given}


@pytest.mark.filterwarnings("ignore:no road")
@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_table_and_its_flags_give_the_task(problem, write):
    for task in tasks(problem, 20):
        path = write("varied.csv", tables.dumps(task))
        same(task, certroute.read(path, **options(tables.flags(task))))


def test_a_table_refuses_what_it_cannot_write():
    third = Fraction(1, 3)
    task = Instance.from_matrix([[0, third], [third, 0]], budget=1).task()
    with pytest.raises(InputError, match="no decimal"):
        tables.dumps(task)
    with pytest.raises(InputError, match="ids"):
        tables.dumps(Task(task.document | {"ids": ["=a", "b"]}))


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.filterwarnings("error")
def test_json_gives_the_task(problem, write):
    for task in tasks(problem, 20):
        same(task, certroute.read(write("other.json", json_task.dumps(task))))


def test_json_that_is_no_task_is_bad_input(write):
    text = json_task.dumps(tasks("tour", 0)[0]).replace('"closure"', '"capacity"')
    with pytest.raises(InputError, match=r"bad\.json: instance"):
        certroute.read(write("bad.json", text))


@pytest.mark.parametrize("problem", PROBLEMS)
def test_vrplib_gives_the_task_or_refuses(problem, write):
    for task in tasks(problem, 40):
        try:
            text = vrplib_writer.dumps(task)
        except InputError as error:
            assert "VRPLIB cannot hold" in str(error)  # noqa: PT017
        else:
            same(task, certroute.read(write("varied.vrp", text)))


def accepted(task, route):
    try:
        value_of(task, [route])
    except RejectedError:
        return False
    return True


def test_the_nearest_tour_means_the_same_to_pyvrp_and_to_us(write):
    verdicts, features = set(), set()
    for drawn in tasks("tour", 60, without=("roads", "start")):
        task = Instance.from_task(vrplib_writer.nearest(drawn)).task()
        assert vrplib_writer.nearest(task).document == task.document
        path = write("varied.vrp", vrplib_writer.dumps(task))
        same(task, certroute.read(path))
        parsed, data = vrplib.read_instance(path), pyvrp.read(path)
        assert parsed["edge_weight"].tolist() == task.matrix
        assert parsed["prize"].tolist() == task.rewards
        assert data.num_vehicles == task.side.vehicles
        for stops in ([1], [*range(1, task.n)], [*range(task.n - 1, 0, -1)], [task.n - 1]):
            theirs = pyvrp.Solution(data, [[v - 1 for v in stops]]).is_feasible()
            assert theirs == accepted(task, [0, *stops, 0]) >= accepted(drawn, [0, *stops, 0])
            verdicts.add(theirs)
        features |= task.features
    assert verdicts == {True, False}
    assert features == {"capacity", "stays", "vehicles", "windows", "required"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"name": "THEREOF"}, "this name"),
        ({"rewards": [0, 0]}, "no prize"),
        ({"limit": 2**63}, "63 bits"),
        ({"scale": 10}, "not whole"),
        ({"start": 1}, "first node"),
        ({"ids": [2, 1]}, "ids"),
    ],
)
def test_vrplib_names_what_it_cannot_hold(change, message):
    task = Instance.from_matrix([[0, 1], [1, 0]], budget=2).task()
    vrplib_writer.dumps(task)
    with pytest.raises(InputError, match=message):
        vrplib_writer.dumps(Task(task.document | change))
