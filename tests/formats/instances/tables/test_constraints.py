import pytest

from certroute.errors import InputError
from tests.formats.instances.samples import load, refusal, stated


def table(header, *rows):
    return f"id;x;y;{header}\n" + "".join(f"{v};{v};0;{row}\n" for v, row in enumerate(rows))


@pytest.mark.parametrize(
    "heading", ["load", "Demand (kg)", "pupils", "STUDENT_COUNT", "No. of passengers", "weight_kg"]
)
def test_loads_apply_with_a_capacity_and_are_named_without(tmp_path, heading):
    instance = load(tmp_path, table(heading, "", "2,5", "4"), budget=9)
    assert instance.ignored == (f"the column {heading!r}: apply with --capacity",)
    limited = instance.with_options(capacity=5)
    assert (limited.ignored, list(limited.task().side.loads)) == ((), [0, 5, 8])


def test_one_column_may_be_both_reward_and_load(tmp_path):
    instance = load(tmp_path, table("pupils", "0", "3"), reward_column="pupils")
    assert (instance.rewards, stated(instance)["loads"]) == ((0, 3), (0, 3))
    instance = load(tmp_path, table("score", "0", "3"), load_column="score")
    assert (instance.rewards, stated(instance)["loads"]) == ((0, 3), (0, 3))


def test_two_columns_of_loads_are_a_fault_only_once_needed(tmp_path):
    text = table("pupils;demand", "0;0", "1;2")
    instance = load(tmp_path, text, budget=9)
    assert instance.ignored == ("the columns 'pupils', 'demand': apply with --capacity",)
    with pytest.raises(InputError, match="could each be the load: use --load-column"):
        instance.with_options(capacity=5).task()
    chosen = load(tmp_path, text, budget=9, capacity=5, load_column="demand")
    assert list(chosen.task().side.loads) == [0, 2]
    assert chosen.ignored == ("the column 'pupils': not modelled",)


def test_junk_is_no_error_until_its_column_applies(tmp_path):
    text = table("stay;opens;required;load", "a;b;c;1.5", "d;e;f;2,5")
    instance = load(tmp_path, text, budget=9)
    assert (instance.task().n, len(instance.ignored)) == (2, 4)
    assert "line 2: the stay 'a' is not a number" in refusal(tmp_path, text, stay_column="stay")
    assert "'c' is neither yes nor no" in refusal(tmp_path, text, required_column="required")
    assert "there is no column 'from'" in refusal(tmp_path, text, opens_column="from")


def test_named_stays_and_required_stops_apply_and_usual_ones_wait(tmp_path):
    text = table("stay;required", "0;", "2;yes", "3;no")
    assert len(load(tmp_path, text, budget=9).ignored) == 2
    for options in (
        {"all_constraints": True},
        {"stay_column": "stay", "required_column": "required"},
    ):
        instance = load(tmp_path, text, budget=9, **options)
        task = instance.task()
        assert [stay / task.scale for stay in task.side.stays] == [0, 2, 3]
        assert (set(task.side.required), instance.ignored) == ({1}, ())


def test_required_stops_are_marked_in_the_usual_ways(tmp_path):
    text = table("Must visit", "Yes", "x", "1", "TRUE", "✓", "1.0", "", "no", "0", "False", "-")
    assert stated(load(tmp_path, text))["required"] == set(range(6))


@pytest.mark.parametrize(
    ("heading", "cell", "stay"),
    [
        ("stay", "2,5", "2.5"),
        ("stay (min)", "5", "5min"),
        ("duration_min", "5", "5min"),
        ("ServiceTimeSeconds", "90", "90s"),
        ("Dwell time in hours", "1", "1h"),
        ("stay (min)", "1,5 h", "1.5h"),
        ("service", "0:10", "600s"),
        ("visit duration", "00:02:30", "150s"),
        ("stay (mm:ss)", "2:30", "150s"),
    ],
)
def test_a_stay_has_the_unit_of_its_cell_or_heading(tmp_path, heading, cell, stay):
    assert str(stated(load(tmp_path, table(heading, "", cell)))["stays"][1]) == stay


@pytest.mark.parametrize(
    ("header", "cells", "window"),
    [
        ("opens;closes", "9:00;5:30 PM", ("9:00", "17:30")),
        ("READY TIME;DUE DATE", "10;20,5", ("10", "20.5")),
        ("tw_start (min);tw_end (min)", "10;20", ("10min", "20min")),
        ("tw_min;tw_max", "10;20", ("10", "20")),
        ("earliest;latest", "9h30;11.15 am", ("9:30", "11:15")),
        ("open1;close1", ";26:00", ("None", "26:00")),
        ("deadline", "9am", ("None", "9:00")),
        ("time window", "9:00 - 17:00", ("9:00", "17:00")),
        ("start_time;end_time", "2030-05-01T23:00;2030-05-02 01:00:00", ("23:00", "25:00")),
    ],
)
def test_windows_are_numbers_or_times_of_day(tmp_path, header, cells, window):
    windows = stated(load(tmp_path, table(header, "", cells)))["windows"]
    assert (windows.opens[0], windows.closes[0]) == (None, None)
    assert (str(windows.opens[1]), str(windows.closes[1])) == window


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("opens;closes", "9;17:00", "line 2: '9' has no unit, but other times do"),
        ("opens;closes", "0900;1700", "'0900' may be a time of day"),
        ("opens;closes", "9:00;9:75", "line 2: the closing time '9:75' is no time"),
        ("window", "9:00-12:00, 14:00-17:00", "is not one range"),
        ("window", "1:00-5:00 PM", "is not one range"),
        ("stay", "5m", "minutes or metres"),
        ("stay (min)", "2:30", "may be h:mm or mm:ss"),
        ("stay (days)", "2", "a unit other than"),
        ("load", "-2", "line 2: the load '-2' is negative"),
    ],
)
def test_a_doubtful_cell_is_refused_once_it_applies(tmp_path, header, cells, message):
    instance = load(tmp_path, table(header, cells))
    with pytest.raises(InputError, match=message):
        stated(instance)


@pytest.mark.parametrize(
    ("heading", "cell", "named"),
    [
        *(
            (heading, "1", True)
            for heading in ("skills", "Pickup", "delivery_id", "Vehicle type", "opens_2", "tw2_end")
        ),
        *((heading, "1", True) for heading in ("capacity", "max ride time", "must precede")),
        ("bell", "8:15", True),
        ("skills", "", False),
        *((heading, "1", False) for heading in ("Delivery address", "zone", "wheelchair_boarding")),
    ],
)
def test_other_constraints_are_named_as_not_modelled(tmp_path, heading, cell, named):
    instance = load(tmp_path, table(heading, "", cell), budget=9, all_constraints=True)
    assert instance.ignored == (f"the column {heading!r}: not modelled",) * named


def test_a_route_that_skips_a_required_stop_is_rejected_once_the_column_applies(run, write):
    stops = write("stops.csv", table("score;required", "0;", "1;x", "5;"))
    command = ("certify", stops, write("route.txt", "0 2 0"), "--budget", 4, "--json")
    assert run(*command).json["ignored"] == ["the column 'required': apply with --all-constraints"]
    assert run(*command, "--all-constraints").code == 1
