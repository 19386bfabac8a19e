"""Which of an input's constraints reach the task, and that all the others are named."""

from dataclasses import replace
from fractions import Fraction

import pytest

from certroute import InputError, InputWarning, Instance
from certroute.model.constraints import Constraint, Windows
from certroute.model.units import Quantity, moment

LINE = Instance.from_coordinates([(0, 0), (10, 0), (20, 0)], distance="EUC_2D")
STATED = {
    "capacity": Fraction(5),
    "loads": (Fraction(9), Fraction(2), Fraction(3)),
    "stays": (Quantity(Fraction(1)),) * 3,
    "windows": Windows((None,) * 3, (Quantity(Fraction(70)), None, None)),
    "vehicles": 2,
    "required": {2},
    "roads": {(0, 1), (1, 2), (2, 0)},
    "budget": Quantity(Fraction(100)),
}


def stating(*kinds, **others):
    values = {kind: STATED[kind] for kind in kinds} | others
    constraints = tuple(Constraint(kind.upper(), kind, value) for kind, value in values.items())
    return Instance._of(replace(LINE._contents, constraints=constraints))


def left_out(instance, **options):
    return [text.partition(":")[0] for text in instance.with_options(**options).ignored]


def test_a_file_keeps_its_meaning_until_its_constraints_are_asked_for():
    instance = stating(*STATED).with_options(budget=150)
    assert instance.task().document == LINE.with_options(budget=150).task().document
    assert left_out(instance) == [kind.upper() for kind in STATED]


def test_all_constraints_applies_each():
    instance = stating(*STATED).with_options(all_constraints=True)
    task = instance.task()
    assert (instance.ignored, task.problem, task.limit, task.road(1, 0)) == ((), "tour", 70, None)
    assert task.document["constraints"] == {
        "capacity": {"limit": 5, "loads": [0, 2, 3], "scale": 1},
        "stays": [0, 1, 1],
        "vehicles": 2,
        "windows": {"rule": "start", "opens": [0, 0, 0], "closes": [70, None, None]},
        "required": [2],
    }


def test_what_the_problem_cannot_hold_stays_ignored():
    assert left_out(stating(*STATED), regret=5, all_constraints=True) == [
        "WINDOWS",
        "VEHICLES",
        "BUDGET",
    ]


@pytest.mark.parametrize(("option", "tight", "loose"), [("capacity", 5, 6), ("budget", 100, 101)])
def test_a_looser_limit_than_the_files_does_not_cover_it(option, tight, loose):
    instance = stating(option).with_options(problem="tour")
    assert left_out(instance, **{option: tight}) == []
    assert left_out(instance, **{option: loose}) == [option.upper()]


def test_all_constraints_keeps_the_files_limit_on_length_beside_a_budget():
    instance = stating("budget").with_options(budget=150, all_constraints=True)
    assert (instance.budget, instance.ignored) == (100, ())
    assert instance.with_options(budget=90).budget == 90
    timed = instance.with_options(stay=30)  # the file's limit does not count stays
    assert (timed.budget, left_out(timed)) == (150, ["BUDGET"])


def test_the_files_limit_on_length_is_the_budget_unless_buses_are_asked_for():
    assert (stating("budget").problem, stating("budget").budget) == ("tour", 100)
    assert stating("budget").with_options(regret=5).problem == "rvrp"
    assert stating("budget").with_options(max_ride=50).problem == "rvrp"


def test_an_unreadable_constraint_is_an_error_only_once_it_applies():
    instance = stating(loads=InputError("line 3: the load 'x'")).with_options(budget=9)
    assert (instance.task().features, left_out(instance)) == (set(), ["LOADS"])
    with pytest.raises(InputError, match="line 3: the load 'x'"):
        instance.with_options(capacity=4).task()


def test_a_constraint_that_a_later_problem_sets_aside_is_named():
    instance = LINE.with_options(budget=9, capacity=1).with_options(problem="tsp-path", end=3)
    assert instance.ignored == ("--capacity: tsp-path has no use for it",)


def test_times_become_lengths_without_rounding():
    instance = stating("loads").with_options(
        unit="ft", speed="20mph", max_ride="45min", stay="19s", stay_per_load="2.6s", inbound=True
    )
    task = instance.task()
    assert Fraction(task.side.stays[1], task.scale) == Fraction("24.2") * Fraction(88, 3)
    assert task.limit == task.side.ride == 79200 * task.scale


def test_without_loads_each_stop_counts_one():
    assert LINE.with_options(regret=0, capacity="1.5").task().document["constraints"] == {
        "capacity": {"limit": 3, "loads": [0, 2, 2], "scale": 2}
    }


def test_a_task_comes_back_from_its_instance():
    for options in ({}, {"max_ride": 50, "inbound": True}, {"max_ride": 50, "regret": 3}):
        task = stating(*STATED).with_options(all_constraints=True, **options).task()
        assert Instance.from_task(task).task().document == task.document


def test_times_of_day_without_a_departure_are_warned_of():
    museum = Windows((None, moment("9:00", ""), None), (None,) * 3)
    instance = stating(windows=museum).with_options(budget="8h", unit="min", windows="start")
    with pytest.warns(InputWarning, match="routes leave at 0:00"):
        instance.task()
    assert instance.with_options(depart="8:30").task().side.opens == [510, 540, 0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"budget": 9, "inbound": True}, "tour takes no --inbound"),
        ({"regret": 9, "vehicles": 2}, "rvrp takes no --vehicles"),
        ({"regret": 9, "require": 2}, "rvrp takes no --require"),
        ({"problem": "regret", "regret": 9, "windows": "start"}, "regret takes no --windows"),
        ({"budget": 9, "max_ride": 9}, "both a budget and a longest ride"),
        ({"budget": 9, "windows": "start"}, "no opening or closing times"),
        ({"budget": 9, "windows": "end"}, "--windows is start or finish"),
        ({"budget": 9, "vehicles": "1.5"}, "--vehicles is a whole number"),
        ({"budget": 9, "require": [2, 7]}, "--require: there is no node '7'"),
        ({"budget": "9min"}, "give --unit"),
        ({"budget": 9, "unit": "cubit"}, "unknown unit"),
        ({"regret": 9, "arrive": 5}, "--arrive dates the timetable of --inbound"),
        ({"regret": 9, "inbound": True, "depart": 5}, "dated by --arrive"),
        ({"budget": 9, "depart": "9:00"}, "give --unit"),
    ],
)
def test_an_option_that_cannot_apply_is_an_error(options, cause):
    with pytest.raises(InputError, match=cause):
        LINE.with_options(**options).task()


def test_latitudes_are_in_metres():
    globe = Instance.from_coordinates([(50, 8), (50, 8.01)], distance="haversine", budget="5km")
    assert globe.budget == 5000
    with pytest.raises(InputError, match="these distances are in m"):
        globe.with_options(unit="km")
