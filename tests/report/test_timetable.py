import random
from itertools import pairwise

import pytest

from certroute.checker import RejectedError
from certroute.checker.core.side import MEMBERS
from certroute.report import page, text
from certroute.report.export.routes import routes_csv
from certroute.report.facts.itinerary import Itinerary
from certroute.report.facts.timetable import Timetable
from certroute.result import Result
from tests.report.samples import changed, morning, on_line, reported, two_days, with_gaps
from tests.support import make_task


def printed(certificate, verdict):
    return text.render(Result._of(verdict, certificate))


def tables(certificate, verdict):
    return printed(certificate, verdict).partition("\n\n")[2]


def cells(certificate, verdict):
    return [line.split() for line in tables(certificate, verdict).splitlines()]


def test_inbound_buses_are_dated_backward_and_fill_up():
    assert tables(*morning()).splitlines() == [
        "route 1  arrive  leave  load  ride  detour",
        "Église     8:02   8:03    18  12.0     8.0",
        "Mill       8:10   8:12    30   3.0     0.0",
        "School     8:15           30   0.0     0.0",
        "",
        "route 2  arrive  leave  load  ride  detour",
        "Farm       8:04   8:05     5  10.0     0.0",
        "School     8:15            5   0.0     0.0",
        "",
        "Rides and detours are in minutes. The load is what is on board after the stop.",
    ]


def test_a_visit_waits_for_its_stop_to_open():
    assert tables(*two_days()).splitlines()[:5] == [
        "route 1  arrive  wait  start  leave        open  reward",
        "Hotel                          9:00                   1",
        "Museum     9:03    27   9:30  10:15  9:30-11:00       2",
        "Park      10:22        10:22  10:42    to 11:40       4",
        "Hotel     10:46                        to 12:00",
    ]
    assert "15 (no plan collects more)" in printed(*two_days())


def test_the_limits_are_repeated_in_the_users_units():
    assert "\nlimits    inbound buses with rides of at most 20 min," in printed(*morning())


def test_seconds_are_shown_where_the_input_has_them():
    assert cells(*morning(speed="144km/h"))[1][:3] == ["Église", "8:09:35", "8:10:00"]


def test_a_bus_may_set_out_the_day_before():
    assert "23:57 (-1 d)" in tables(*morning(arrive="0:10"))


def test_without_an_arrival_each_bus_counts_from_its_first_stop():
    assert [row[1] for row in cells(*morning(arrive=None))[1:4]] == ["0.0", "8.0", "13.0"]


@pytest.mark.parametrize(("problem", "loads"), [("rvrp", "7 6 4 0"), ("rooted", "0 1 3 7")])
def test_a_bus_from_the_start_empties_and_a_collector_fills(problem, loads):
    capacity = {"limit": 7, "loads": [0, 1, 2, 4], "scale": 1}
    task = on_line(problem, 30, constraints={"capacity": capacity})
    table = cells(*reported(task, [[0, 1, 2, 3]]))
    assert [row[1] for row in table[1:5]] == loads.split()


def test_a_speed_and_a_departure_date_a_plain_route():
    notes = {"units": {"unit": "km", "speed": "4km/h", "depart": "9:00"}, "clock": True}
    table = cells(*reported(on_line("tour"), [[0, 1, 2, 0]], notes=notes))
    assert [row[1] for row in table[1:]] == ["9:00", "9:45", "11:30", "12:30"]


def test_an_instance_that_tells_no_time_has_no_table():
    assert not tables(*reported(on_line("tour"), [[0, 1, 0]], notes={"units": {"unit": "m"}}))
    assert not tables(*with_gaps())


@pytest.mark.parametrize("junk", [None, 7, [], {}, "", "-1", "25:61", "1e39h", "1e-39m/h", "\0"])
@pytest.mark.parametrize("sample", [morning, two_days])
def test_no_note_breaks_a_report(sample, junk):
    certificate, verdict = sample()
    own = certificate["notes"]
    damaged = [junk, *(own | {name: junk} for name in ("units", "clock", "ignored"))]
    for name in ("unit", "speed", "depart", "arrive"):
        damaged.append(own | {"units": own["units"] | {name: junk}})
    for notes in damaged:
        broken = certificate | {"notes": notes}
        for report in (tables(broken, verdict), page.render(broken, verdict)):
            assert verdict.routes[1][1] in report
        assert routes_csv(broken).count("\n") == 1 + sum(map(len, verdict.routes))


def drawn_at_random(seed):
    """A route through five places, under a random choice of loose constraints."""
    draw = random.Random(seed)
    problem = draw.choice(["rooted", "p2p", "tour", "rvrp"])
    matrix = [[draw.randrange(9) * (u != v) for v in range(5)] for u in range(5)]
    amounts = [0, *(draw.randrange(4) for _ in range(3)), 0]
    every = {
        "capacity": {"limit": 9, "loads": amounts, "scale": 2},
        "stays": amounts,
        "inbound": True,
        "windows": {"rule": "start", "opens": draw.sample(range(30), 5), "closes": [None] * 5},
    }
    some = {k: v for k, v in every.items() if problem in MEMBERS[k] and draw.random() < 0.7}
    route = [0, *draw.sample([1, 2, 3], 3), 4, *[0] * (problem == "tour")]
    return make_task(problem, matrix, limit=999, **some), route


@pytest.mark.parametrize("seed", range(40))
def test_a_timetable_can_be_driven_and_takes_what_the_checker_counts(seed):
    task, route = drawn_at_random(seed)
    certificate, verdict = reported(task, [route])
    table = Timetable(Itinerary.of(certificate))
    (visits,), roads = table.visits, task.document["distances"]["matrix"]
    assert [task.ids[visit.node] for visit in visits] == verdict.routes[0]
    for before, visit in pairwise(visits):
        assert visit.arrival == before.departure + roads[before.node][visit.node]
        if visit.start is not None:
            assert visit.start == max(visit.arrival, task.side.opens[visit.node])
            assert visit.departure == visit.start + task.side.stays[visit.node]
    least = int(table.duration(visits) if task.maximise else max(v.detour for v in visits))
    assert "What was proved" in page.render(*reported(changed(task, limit=least), [route]))
    with pytest.raises(RejectedError):
        reported(changed(task, limit=least - 1), [route])
