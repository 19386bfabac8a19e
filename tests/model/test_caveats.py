"""Warnings bear on the question, and whatever an input states is applied or named."""

import warnings

import networkx as nx
import pandas as pd
import pytest

import certroute
from certroute import Instance
from certroute.formats.instances import json_task


def heard(path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = certroute.read(path, **options)
    assert [str(warning.message) for warning in caught] == list(instance.warnings)
    return instance


def test_rewards_are_not_spoken_of_where_the_problem_has_none(write):
    stops = write("stops.csv", "name,x,y,pupils\nSchool,0,0,0\nElm,1,0,5\n")
    assert heard(stops, regret=1).warnings == ()
    assert "a reward of 1" in heard(stops, budget=1).warnings[0]
    stops = write("stops.csv", "name,x,y,colour\nSchool,0,0,red\nElm,1,0,blue\n")
    assert heard(stops, regret=1).warnings == ("columns not used: 'colour'",)


def test_a_constraint_that_applies_is_not_warned_of(write):
    classic = write("two.txt", "9 2\n0 0 0\n1 0 0\n2 0 5\n")
    assert "asks for 2 paths" in heard(classic).warnings[0]
    assert (
        heard(classic, vehicles=2).warnings == heard(classic, all_constraints=True).warnings == ()
    )


def test_m_beside_a_speed_is_said_to_be_metres(write):
    stops = write("stops.csv", "name,lat,lon\nSchool,47.1,9.5\nElm,47.2,9.5\n")
    assert "in metres" in heard(stops, regret="10m", speed="20mph").warnings[0]
    assert heard(stops, regret="10m").warnings == ()


@pytest.mark.filterwarnings("ignore::certroute.InputWarning")
@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Type", ("customer", "Depot")), ("is_depot", (0, 1)), ("label", ("Mill", "DEPOT"))],
)
def test_a_depot_that_is_not_the_start_is_named(write, heading, cells):
    frame = pd.DataFrame({"id": ["A", "D"], "x": [3, 0], "y": 0, heading: cells})
    for rows, named in ((frame, 1), (frame[::-1], 0)):
        table = certroute.read(write("stops.csv", rows.to_csv(index=False)))
        for instance in (table, Instance.from_coordinates(rows)):
            ignored = (f"the depot (the column {heading!r}): apply with --start D",)
            assert instance.ignored == ignored * named
            assert instance.with_options(start="D").ignored == ()


@pytest.mark.filterwarnings("ignore::certroute.InputWarning")
@pytest.mark.parametrize(
    ("title", "heading"),
    [("", "Gewicht"), ("", "Time spent"), ("", "visit_min"), ("Van capacity: 10\n", "colour")],
)
def test_other_ways_to_state_a_constraint_are_named(write, title, heading):
    stops = write("stops.csv", f"{title}name,x,y,{heading}\nD,0,0,0\nA,3,0,4\n")
    (ignored,) = certroute.read(stops, budget=6).ignored
    assert (title.strip() or heading) in ignored


def test_leaving_before_the_start_opens_is_named():
    day = Instance.from_matrix([[0, 1], [1, 0]], opens=["9:00", None], unit="min", budget=9)
    (ignored,) = day.with_options(depart="8:00").ignored
    assert ignored == "the windows: --depart is before the start opens at 9:00"
    assert day.with_options(depart="9:00").ignored == day.with_options(depart="9:30").ignored == ()


def test_a_graphs_node_may_be_required_by_its_tuple():
    grid = Instance.from_graph(nx.grid_2d_graph(2, 2), budget=4, require=(1, 1))
    assert grid.task().side.required == {3}


def test_a_task_in_json_reads_back_whole(write):
    task = Instance.from_matrix([[0, 1], [2, 0]], loads=[0, 3], capacity=4, budget=9).task()
    instance = certroute.read(write("task.json", json_task.dumps(task)))
    assert (instance.task().document, instance.ignored) == (task.document, ())


RANGE = """DIMENSION : 2
VEHICLES_MAX_DISTANCE : 6
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 0
SERVICE_TIME_SECTION
1 {home}
2 1
EOF
"""


def test_a_limit_on_driving_that_has_to_cover_stays_is_a_caution(run, write):
    van, options = write("van.vrp", RANGE.format(home=0)), ("--workers", 1, "--json")
    answers = [
        run("solve", van, "--all-constraints", *options, "-o", "c.json").json,
        run("check", "c.json", "--instance", van, "--json").json,
        run("certify", van, write("r.txt", "1 2 1"), "--all-constraints", *options).json,
    ]
    assert [answer["value"] for answer in answers] == [0, 0, None]
    assert all("on driving alone" in answer["cautions"][0] for answer in answers)
    assert run("solve", van, *options).json["cautions"] == []
    assert heard(van, all_constraints=True, budget=5).warnings == ()


def test_a_stay_at_the_start_is_said_to_be_left_out(write):
    van = write("van.vrp", RANGE.format(home=9))
    (warning,) = heard(van, all_constraints=True, budget=5).warnings
    assert warning.startswith("the stay at '1' is left out")


@pytest.mark.parametrize("zone", ["", "+02:00"])
def test_dated_times_count_from_the_first_midnight(zone):
    opens = pd.to_datetime([f"2030-05-01 22:00{zone}", None])
    closes = pd.to_datetime([None, f"2030-05-02 01:30{zone}"])
    frame = pd.DataFrame({"x": [0, 3], "y": 0, "opens": opens, "closes": closes})
    options = {"unit": "min", "budget": 300, "all_constraints": True}
    for instance in (
        Instance.from_coordinates(frame, **options),
        Instance.from_coordinates(
            [(0, 0), (3, 0)], opens=opens.to_numpy(), closes=closes, **options
        ),
    ):
        task = instance.task()
        assert (task.side.opens[0], task.side.closes[1]) == (1320 * task.scale, 1530 * task.scale)


def test_a_stop_that_closes_before_routes_leave_is_warned_of():
    day = Instance.from_matrix([[0, 1], [1, 0]], closes=[None, "5:00"], unit="min", budget=9)
    with pytest.warns(certroute.InputWarning, match="closes at 5:00, before routes leave"):
        day.with_options(depart="9:00").task()


def test_a_limit_among_a_graphs_own_attributes_is_named():
    graph = nx.Graph([(0, 1)], max_distance=1, crs="epsg:4326", created_date="2030-05-01")
    assert Instance.from_graph(graph).ignored == (
        "the graph attribute 'max_distance': not modelled",
    )
