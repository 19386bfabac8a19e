import pytest

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.model.wording import worded
from tests.support import make_task

BUS = {"units": {"unit": "ft", "speed": "20mi/h"}}  # 1760 feet a minute
DAY = {"units": {"unit": "s"}, "clock": True}


def pair(problem, apart, limit, scale=1, **constraints):
    document = make_task(problem, [[0, apart], [apart, 0]], limit=limit).document
    return Task(document | {"scale": scale} | ({"constraints": constraints} if constraints else {}))


def fault(task, notes, route=(0, 1)):
    with pytest.raises(RejectedError) as error:
        value_of(worded(task, notes), [list(route)])
    return str(error.value)


@pytest.mark.parametrize(
    ("feet", "words"),
    [(0, "0 min"), (880, "30 s"), (17600, "10 min"), (132_088, "1 h 15 min 3 s"), (-88, "-3 s")],
)
def test_a_speed_turns_lengths_into_times(feet, words):
    assert worded(pair("rvrp", 1, 17600), BUS).show(feet) == words


def test_the_least_violation_still_shows():
    task = pair("rvrp", 79200 * 1000 + 1, 79200 * 1000, 1000, ride=79200 * 1000)
    assert fault(task, BUS).endswith(
        "a ride of about 45 min 0.00003 s against a limit of 45 min, over by about 0.00003 s"
    )


def test_a_limit_that_is_no_round_time_stays_a_length():
    assert "1001 ft against a budget of 1000 ft" in fault(pair("rooted", 1001, 1000), BUS)


def test_windows_are_worded_by_the_clock_only_if_they_were_given_so():
    windows = {"rule": "start", "opens": [32400 * 7, 0], "closes": [None, 34200 * 7]}
    task = pair("rooted", 1800 * 7 + 1, 10**5 * 7, 7, windows=windows)
    assert fault(task, DAY).endswith("at about 9:30:00.1, and it closes at 9:30")
    assert fault(task, DAY | {"clock": False}).endswith("34200.143 s, and it closes at 34200 s")


@pytest.mark.parametrize("notes", [None, {"units": {"unit": "m"}}, {"units": {"unit": "min"}}])
def test_a_plain_task_keeps_its_figures(notes):
    assert fault(pair("rooted", 9, 8), notes) == "route: length 9 against a budget of 8, over by 1"


@pytest.mark.parametrize("junk", [None, 7, [], {}, "", "0mph", "-1mph", "1e999999mph", "9" * 5000])
def test_a_malformed_note_counts_as_absent(junk):
    task = pair("rvrp", 1, 60, ride=60)
    for notes in (junk, {"units": junk}, {"units": {"unit": junk}, "clock": True}):
        assert worded(task, notes).show_time(60) == "60"
    assert worded(task, {"units": {"unit": "m", "speed": junk}, "clock": True}).show(60) == "60 m"
