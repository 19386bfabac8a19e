import re

import numpy as np
import pytest
import vrplib

from certroute.formats.instances.reader import read
from tests.support import SHARED, needs_shared

pytestmark = needs_shared
DATA = SHARED / "data"


def test_every_oplib_route_has_its_stated_cost():
    paths = sorted((DATA / "oplib/instances").iterdir())
    assert len(paths) == 185
    for path in paths:
        instance = read(path)
        task = instance.task()
        solution = (DATA / "oplib/solutions" / f"{path.stem}.sol").read_text()
        stated = int(re.search(r"ROUTE_COST *: *(\d+)", solution)[1])
        nodes = solution.partition("NODE_SEQUENCE_SECTION")[2].partition("-1")[0].split()
        route = [int(node) - 1 for node in nodes]
        assert task.length([*route, route[0]]) == stated <= task.limit, path.name
        assert (task.problem, instance.warnings) == ("tour", ()), path.name


def test_every_classic_file_has_the_budget_in_its_name():
    paths = sorted((DATA / "classic").iterdir())
    assert len(paths) == 89
    for path in paths:
        instance = read(path)
        assert (instance.task().problem, instance.budget) == ("p2p", int(path.stem.split("_")[-1]))


@pytest.mark.parametrize(
    "path",
    [*sorted(DATA.glob("vrplib/*.vrp")), *sorted(DATA.glob("roads/*"))],
    ids=lambda p: p.name,
)
def test_distances_agree_with_the_vrplib_package(path):
    instance, peer = read(path, regret=0), vrplib.read_instance(path)
    task = instance.task()
    assert [task.row(u) for u in range(task.n)] == np.floor(peer["edge_weight"] + 0.5).tolist()
    assert [task.start] == peer["depot"].tolist()
    assert sum(task.rewards) == task.n - 1
    assert any("capacities" in warning for warning in instance.warnings)


@pytest.mark.parametrize("district", ["CSCB01", "RSRB01"])
def test_the_school_bus_tables_read_without_options(district):
    stops, schools = (read(DATA / "schoolbus" / district / f) for f in ("Stops.txt", "Schools.txt"))
    assert stops.ids == tuple(range(100001, 100251))
    assert schools.ids == tuple(range(200001, 200007))


def test_every_team_file_has_the_vehicles_in_its_name():
    paths = sorted((DATA / "team/instances").iterdir())
    tasks = [read(path).task() for path in paths]
    assert [task.side.vehicles for task in tasks] == [int(p.name.split(".")[1]) for p in paths]
    assert len(tasks) == 387
    assert sum(task.distance(0, task.n - 1) > task.limit for task in tasks) == 22


def test_every_file_with_windows_is_a_tour_until_its_depot_closes():
    tasks = [read(path).task() for path in (DATA / "windows/instances").iterdir()]
    assert len(tasks) == 76
    assert all((task.problem, task.limit) == ("tour", task.side.closes[0]) for task in tasks)
