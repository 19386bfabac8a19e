"""Judging solutions with several vehicles, inbound buses, times and missing roads."""

import json

import pytest

from certroute import Instance
from certroute.checker.verdict import FORMAT

POINTS = [(0, 0), (3, 0), (3, 4), (0, 4)]
BLOCK = Instance.from_coordinates(POINTS, distance="EUC_2D", budget=14)
ONE_WAY = Instance.from_matrix([[0, 9, 9, 2], [1, 0, 9, 9], [2, 1, 0, 9], [2, 9, 9, 0]], regret=0)


@pytest.mark.parametrize(
    "given",
    [
        [[1, 2, 3, 1], [1, 1], [], [1, 4], [1]],
        "1 2 3\n1 4 1\n",
        "1 2 3 1 4 1\n",
        "1\n2\n3\n1\n1\n4\n1\n",
        "Route #1: 1 2\nRoute #2:\nRoute #3: 3\nDistance: 20\n",
        {"routes": [[1, 2, 3, 1], [1, 4, 1]], "lengths": [12, 8], "rewards": [2, 1]},
    ],
)
def test_vehicles_have_a_route_each_and_idle_ones_none(verdict_on, given):
    assert verdict_on(given, BLOCK, vehicles=2)[:2] == ([[0, 1, 2, 0], [0, 3, 0]], None)


def test_a_fleet_is_held_to_its_size(verdict_on):
    assert "1 to 2, found 3" in verdict_on("1 2\n1 3\n1 4\n", BLOCK, vehicles=2).fault
    assert verdict_on([[1, 1], [1]], BLOCK, vehicles=2)[:2] == ([[0, 0]], None)
    assert verdict_on([[1, 3], [1, 2, 3]], BLOCK, vehicles=2, end=3).routes == [[0, 1, 2]]


@pytest.mark.parametrize(
    "given",
    [
        [[3, 2, 1], [4, 1]],
        [[3, 2], [4]],
        [[1, 3, 2, 1], [1, 4, 1]],
        "3\n2\n1\n4\n1\n",
        "Route #1: 2 1\nRoute #2: 3\nDistance: 4\n",
        "Route for vehicle 0:\n0 -> 2 -> 1 -> 0\nDistance of the route: 11m\n"
        "Route for vehicle 1:\n0 -> 3 -> 0\n",
        {"actions": [2, 1, 0, 3, 0, 0]},
        "\ufeffroute,order,stop,arrival\n1,0,3,0\n1,1,2,1\n1,2,1,2\n2,0,4,0\n2,1,1,2\n",
        json.dumps({"format": FORMAT, "routes": [[0, 1, 2], [0, 3]]}) + "\n",
    ],
)
def test_inbound_buses_come_in_driving_order(verdict_on, write, given):
    given = write("plan", given) if isinstance(given, str) else given
    assert verdict_on(given, ONE_WAY, inbound=True)[:2] == ([[0, 1, 2], [0, 3]], None)


def test_an_inbound_bus_is_not_turned_round_to_fit(verdict_on):
    assert (
        "ends at 3, not at the start"
        in verdict_on([[1, 2, 3], [4, 1]], ONE_WAY, inbound=True).fault
    )
    assert "has regret" in verdict_on([[2, 3, 1], [4, 1]], ONE_WAY, inbound=True).fault


def test_a_hint_is_given_only_if_every_constraint_would_hold(verdict_on):
    tour = [1, 2, 3, 4, 1]
    assert "without the way home (13)" in verdict_on(tour, BLOCK, stay=1).fault
    for options in ({"stay": 2}, {"stay": 1, "capacity": 2}):
        assert "would fit" not in verdict_on(tour, BLOCK, **options).fault
    shut = Instance.from_coordinates(POINTS, closes=[99, 99, 6, 99], windows="start", budget=13)
    assert verdict_on(tour, shut).fault.endswith("closes at 6")
    assert "would fit" not in verdict_on([1, 2, 1], BLOCK, require=3).fault


@pytest.mark.filterwarnings("ignore:2 entries")
def test_a_missing_road_is_the_whole_reason(verdict_on):
    gaps = Instance.from_matrix([[0, 1, None], [1, 0, 1], [None, 1, 0]], budget=9)
    assert verdict_on([1, 2, 3, 1], gaps).fault == "route: there is no road from 3 to 1"
    assert verdict_on("Route #1: 1 2\nLength: 2\n", gaps, problem="rooted").fault is None
    assert "states 3" in verdict_on("Route #1: 1 2\nLength: 3\n", gaps, problem="rooted").fault
    assert verdict_on([1, 2, 3], gaps, "ids", problem="regret", regret=0, stay=1).fault.endswith(
        "by 1"
    )


def test_a_duration_counts_stays_and_waiting_and_a_length_does_not(verdict_on):
    def fault(instance, **figures):
        return verdict_on({"route": [1, 2, 1]} | figures, instance, stay=2).fault

    assert fault(BLOCK, length=6, duration=8) is None
    assert fault(BLOCK, length=8) == "length: states 8, measures 6"
    assert fault(BLOCK, duration=6) == "duration: states 6, takes 8"
    late = Instance.from_coordinates(POINTS, opens=[0, 5, 0, 0], windows="start", budget=14)
    assert fault(late, duration=10) is fault(late, duration=12) is None
    assert fault(late, duration=7) == "duration: states 7, takes 10"
