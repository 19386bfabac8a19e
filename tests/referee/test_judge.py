"""Reading and judging other solvers' solutions, with no solving."""

import re

import numpy as np
import pytest

import certroute
from certroute import InputError, Instance
from certroute.referee.judge import judge
from tests.files import KITE
from tests.support import SHARED, needs_shared

KITE_TOUR = Instance.from_coordinates(KITE, [2, 3, 8, 6], distance="EUC_2D", budget=15)
NAMES = ["Town Hall", "Mill, old", "St. John's", "7"]
SOL = (
    "NAME : kite\nTYPE : OP\nDIMENSION : 4\nCOST_LIMIT : 15\nROUTE_NODES : 3\nROUTE_SCORE : 16\n"
    "ROUTE_COST : 13\nNODE_SEQUENCE_SECTION\n1\n3\n4\n-1\nDEPOT_SECTION\n1\n-1\nEOF\n"
)
RECORD = (
    '{ "prob": { "name": "kite", "n": 4, "d0": 15 }, "sol": { "val": 16, "cap": 13, "sol_ns": 3,'
    ' "lb": 16, "ub": 1e+30, "cycle": [ 1, 3, 4]} } \n'
)
TOUR = "NAME : kite.tour\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n4 1 3\n-1\nEOF\n"


@pytest.fixture
def judged(write):
    def judgement(content, instance=KITE_TOUR, numbering=None, **options):
        asked = instance.with_options(**options)
        return judge(asked, asked.task(), write("s.txt", content), numbering)

    return judgement


@pytest.mark.parametrize(
    "content",
    [
        SOL,
        SOL.lower().replace("\n", "\r\n").encode("utf-16"),
        TOUR,
        TOUR.replace("-1", "-1 -1").replace(": 3", ": 4"),
        RECORD,
        RECORD.replace("3, 4]", "2]") + RECORD,
        "Route #1: 2 3\nCost: 3\n",
        "Route #1:\nRoute #2: 0 2 3 0\nCost 13\nDistance: 13\n",
        "1 3 4 1",
        "1 3 4",
        "```json\n[1, 3, 4]\n```\n",
        "sep=;\n1;3;4",
        "\x1b[32mRoute\xa0for vehicle 0:\x1b[0m\n 0 -> 2 -> 3 -> 0",
        "# found by hand\nid\n1\n3\n4\n1\n",
        "1, 3,\n4, 1",
        "1;3;4;1;;",
        "1 -> 3 -> 4 -> 1",
        "1.0\t3.0\t4.000e+00",
        "[1, 3, 4, 1]",
        "[1 3 4 1]",
        "(1, 3, 4)",
        '{"routes": [[1, 3, 4, 1]], "value": 16}',
        "route,order,stop\n1,0,1\n1,2,4\n1,1,3\n1,3,1\n",
        "sep=;\nRide; Stop; Route; Order\n0; 1; 1; 0\n\n5; 3; 1; 1\n9; 4; 1; 2\n",
    ],
)
def test_each_format_gives_the_same_tour(judged, content):
    assert judged(content)[:2] == ([[0, 2, 3, 0]], None)


@pytest.mark.parametrize(
    "content",
    [
        "Town Hall\nMill, old\n7\n",
        'Town Hall,"Mill, old",7',
        "Town Hall; Mill, old; 7",
        "Town Hall > Mill, old > 7 > Town Hall",
        "['Town Hall', 'Mill, old', '7']",
        '["Town Hall", "Mill, old", 7]',
        "Route #1: 1 3",
        "TOUR_SECTION\n1 2 4 -1",
    ],
)
def test_names_may_hold_spaces_and_commas(judged, content):
    instance = Instance.from_coordinates(KITE, ids=NAMES, budget=99)
    assert judged(content, instance)[:2] == ([[0, 1, 3, 0]], None)


@pytest.mark.parametrize(
    "content",
    [
        "1 2 3\n1 4\n1\n",
        "1\n2\n3\n1\n4\n",
        "Route #1: 1 2\nRoute #2: 3\nRoute #3:",
        "[[1,2,3],[1,4]]",
    ],
)
def test_a_plan_has_several_routes(judged, content):
    assert judged(content, problem="rvrp", regret=3)[:2] == ([[0, 1, 2], [0, 3]], None)


def test_a_name_is_found_however_its_accents_are_encoded(judged, write):
    stops = write("stops.csv", "name,x,y\nCafé Nord,0,0\nŁódź,3,2\n".encode("cp1250"))
    instance = certroute.read(stops, encoding="cp1250", budget=99)
    assert judged("Cafe\u0301\u00a0Nord, Łódź", instance).routes == [[0, 1, 0]]
    name = write("s.txt", "Café Nord\nŁódź".encode("cp1250"))
    assert judge(instance, instance.task(), name).routes == [[0, 1, 0]]


def test_routes_without_depots_get_the_problems_own(judged):
    assert judged("Route #1: 1", problem="p2p", end=3).routes == [[0, 1, 2]]
    assert judged("Route #1: 1", problem="rooted").routes == [[0, 1]]
    assert judged("Cost: 17\n").routes == [[0, 0]]


@pytest.mark.parametrize(
    ("content", "options", "fault"),
    [
        ("1 2 3 4", {}, "length 16 against a budget of 15, over by 1"),
        ("1 2 3 4", {}, "fit only with unrounded distances (14.42)"),
        ("1 2 3 4", {}, "without the way home (12)"),
        ("1 2 4 2 1", {}, "node 2 comes twice"),
        ("1 2 1 4 1", {}, "node 1 comes twice"),
        ("3 4 1", {}, "begins at 3"),
        ("1 2 1\n1 4 1", {}, "expected 1, found 2"),
        ("1 2", {"problem": "p2p", "end": 3}, "ends at 2, not at 3"),
        ("1 2 3", {"problem": "tsp-path", "end": 3}, "missing, such as node 4"),
        ("1 2 3\n1 4", {"problem": "rvrp", "regret": 2}, "stop 3 has regret 3"),
        ("1 2 3", {"problem": "regret", "regret": 2.5}, "unrounded distances (2.11)"),
        ("1 2 1", {"start": 2}, "(--numbering 0) it would be feasible"),
        (SOL.replace("SCORE : 16", "SCORE : 14"), {}, "states 14, collects 16"),
        (SOL.replace("COST : 13", "COST : 12.31"), {}, "measures 13 (the stated one holds with un"),
        (SOL.replace("NODES : 3", "NODES : 4"), {}, "states 4, visits 3"),
        (SOL.replace("DIMENSION : 4", "DIMENSION : 9"), {}, "is for 9 nodes"),
        (RECORD.replace('"val": 16', '"val": 17'), {}, "states 17, collects 16"),
        (RECORD.replace('"cap": 13', '"cap": 14'), {}, "states 14, measures 13"),
        ('{"routes": [[1, 3, 1]], "value": 16}', {}, "states 16, has 10"),
    ],
)
def test_a_rejection_says_what_is_wrong_and_by_how_much(judged, content, options, fault):
    assert fault in judged(content, **options).fault


def test_no_other_rule_is_offered_where_none_helps(judged):
    assert judged("1 2 3 4", budget=5).fault.endswith("over by 11")
    assert judged("1 2 4 2 1", budget=15).fault.endswith("comes twice")


@pytest.mark.parametrize(
    ("stated", "holds"), [("12.31", True), ("12.3101221", True), ("12.32", False)]
)
def test_an_irrational_length_is_compared_to_its_last_digit(judged, stated, holds):
    instance = Instance.from_coordinates(KITE, budget=15)
    assert (judged(f"Route #1: 2 3\nLength: {stated}", instance).fault is None) == holds


def test_the_noise_of_doubles_is_forgiven_but_not_a_whole_unit(judged):
    tenths = Instance.from_coordinates(KITE[:2], [0.1, 0.2], budget=9)
    assert judged(f"Route #1: 1\nScore: {0.1 + 0.2}", tenths).fault is None
    huge = Instance.from_coordinates(KITE[:2], [1, 10**17], budget=9)
    assert "collects 100000000000000001" in judged("Route #1: 1\nScore: 1e17", huge).fault


def test_a_numbering_is_never_guessed(judged):
    with pytest.raises(InputError, match=r"s.txt, line 1: there is no node '0'.*--numbering 0"):
        judged("0 2 3 0")
    assert judged("0 2 3 0", numbering="0").routes == [[0, 2, 3, 0]]
    with pytest.raises(InputError, match="--numbering ids"):
        judged("Route #1: 3 4")
    from_zero = Instance.from_coordinates(KITE, ids=range(4), budget=99)
    with pytest.raises(InputError, match="--numbering ids or --numbering 1"):
        judged("TOUR_SECTION\n1 2 -1", from_zero)


def test_what_was_assumed_is_said(judged):
    assert "counted from 0" in judged("Route #1: 2 3").remarks[0]
    assert "way back" in judged("1 3 4").remarks[0]
    assert "budget of 15" in judged(SOL, budget=14).remarks[0]
    assert judged(SOL).remarks == judged("1 3 4 1").remarks == ()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("\n", "empty"),
        ("# nothing", "no nodes"),
        ("1 3\n9 1", "line 2: there is no node '9'"),
        ("1 2.5", "no node '2.5'"),
        ("1 " + "9" * 5000, "no node"),
        (SOL[: SOL.index("-1")], "truncated"),
        (SOL + SOL, "one solution at a time"),
        (SOL.replace("\n3\n", "\nthree\n"), "line 10"),
        (SOL.replace(": 16", ": NaN"), "line 6: ROUTE_SCORE"),
        ("ROUTE_SCORE : 1\n" + SOL, "stated twice"),
        ("NAME : a\nNODE_COORD_SECTION\n1 0 0", "belongs to an instance"),
        ("Route #1: 2\nRoute #2 3", "line 2"),
        (RECORD[:-20], "not JSON"),
        ("[1, 3, 4", "not JSON"),
        ('{"sol": {"val": 1}}', "cycle"),
        ('{"route": [1], "route": [1, 2]}', "repeats a key"),
        ("[true, 3]", "is no node"),
        ("[1, [3]]", "is no node"),
        ("route,order,stop\n1,0,1\n,1,3", "line 3: the route '' is not a whole number"),
        ("route,order,stop\n1,0,1\n1,0,3", "order 0 twice"),
        ("1 " * 200_000, "too large"),
        ("[" * 100_000, "nested"),
    ],
    ids=lambda value: value[:20],
)
def test_an_unreadable_solution_is_named_with_its_cause(judged, content, cause):
    with pytest.raises(InputError, match=rf"s\.txt.*{re.escape(cause)}"):
        judged(content)


@pytest.mark.parametrize("given", [[1, 3, 4], [(1, 3, 4, 1)], np.array([[1, 3, 4]]), iter("134")])
def test_python_sequences_are_solutions(given):
    assert judge(KITE_TOUR, KITE_TOUR.task(), given)[:2] == ([[0, 2, 3, 0]], None)


@needs_shared
def test_of_the_published_routes_exactly_the_misstated_are_rejected():
    faults = {}
    solutions = sorted((SHARED / "data/oplib/solutions").glob("*.sol"))
    for path in solutions:
        instance = certroute.read(SHARED / "data/oplib/instances" / f"{path.stem}.oplib")
        if fault := judge(instance, instance.task(), path).fault:
            faults[path.stem] = fault
    assert len(solutions) == 185
    assert set(faults) == {f"{name}-gen3-50" for name in ("a280", "rat195", "tsp225")}
    assert all(re.fullmatch(r"score: states \d+, collects \d+", fault) for fault in faults.values())


@pytest.mark.parametrize(
    "printed",
    [
        "array([1, 3,\n       4, 1], dtype=int32)",
        "tensor([[1, 3, 4, 1]], device='cuda:0')\n",
        "[np.int64(1), np.int64(3), np.int64(4), np.int64(1)]",
    ],
)
def test_a_printed_array_is_its_list(run, kite, write, printed):
    done = run("certify", kite, write("printed.txt", printed), "--workers", 1, "--json")
    assert done.json["routes"] == [[1, 3, 4, 1]]
