"""Matrices in JSON, OSRM's tables, and the faults of JSON itself."""

import json
from fractions import Fraction

import pytest

from tests.formats.instances.samples import OPLIB, distances, load, refusal, roads

PLACES = [{"name": "", "location": [9.5, 47.1 + k / 64]} for k in range(3)]
OSRM = {
    "code": "Ok",
    "durations": [[0, 0.1, 20], [30, 0, None], [50.5, 60, 0]],
    "sources": PLACES,
    "destinations": PLACES,
}
METRES = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]


def osrm(**changes):
    return json.dumps(OSRM | changes, indent=1)


def test_osrm_gives_seconds_exactly_and_null_is_no_road(tmp_path):
    instance = load(tmp_path, osrm(), budget="2min")
    assert roads(instance) == [[0, Fraction("0.1"), 20], [30, 0, None], [50.5, 60, 0]]
    assert (instance.ids, instance.budget, instance.ignored) == ((1, 2, 3), 120, ())
    assert (instance.layout.points[0], instance.layout.geographic) == ((9.5, 47.1), True)
    assert instance.warnings == ("entries that hold no distance are taken as no road: 1",)


def test_weight_chooses_between_durations_and_distances(tmp_path):
    both = osrm(distances=METRES, fallback_speed_cells=[[0, 1]])
    assert "give --weight distances" in load(tmp_path, both).warnings[1]
    assert "OSRM estimated" in load(tmp_path, both).warnings[2]
    for weight in ("distances", "Distance"):
        instance = load(tmp_path, both, weight=weight, budget="1km")
        assert (roads(instance), instance.budget) == (METRES, 1000)


def test_destinations_in_another_order_are_matched_by_position(tmp_path):
    turned = osrm(
        durations=[row[1:] + row[:1] for row in METRES], destinations=PLACES[1:] + PLACES[:1]
    )
    assert roads(load(tmp_path, turned)) == METRES


def test_a_bare_matrix_keeps_digits_that_a_float_would_lose(tmp_path):
    instance = load(tmp_path, '[[0, 0.10000000000000000001], ["1e2", 7]]')
    assert distances(instance) == [[0, Fraction("0.10000000000000000001")], [100, 0]]
    assert "diagonal" in instance.warnings[0]


@pytest.mark.parametrize("absent", ["null", "Infinity", "NaN", "-1", "1.8e308", '"n/a"'])
def test_no_road_is_written_in_many_ways(tmp_path, absent):
    assert roads(load(tmp_path, f"[[{absent}, 4], [{absent}, 0]]")) == [[0, 4], [None, 0]]


def test_what_stands_beside_a_matrix_is_used_or_named(tmp_path):
    data = {"distance_matrix": METRES, "ids": ["a", "b", 7], "prizes": [0, 2, 3], "demands": []}
    instance = load(tmp_path, json.dumps(data))
    assert (instance.ids, instance.rewards) == (("a", "b", 7), (0, 2, 3))
    assert instance.ignored == ("'demands' in the file: not modelled",)


def test_a_comment_above_or_a_fence_around_is_skipped(tmp_path):
    assert distances(load(tmp_path, f"// seconds\n```json\n{METRES}\n```\n")) == METRES
    assert "line 3: [0][0]" in refusal(tmp_path, "# a\n\n[[true]]")


def test_a_table_may_begin_with_a_bracket(tmp_path):
    assert load(tmp_path, "[2025] stops\nx,y\n1,2\n").ids == (1,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (osrm(code="NoTable", message="No route"), "answered 'NoTable', and gave no table: 'No r"),
        (osrm(durations=None), "ask its table service"),
        (osrm(destinations=PLACES[:2]), "destinations: these are not the places of the sources"),
        (osrm(sources=PLACES[:2], destinations=PLACES[:2]), "there are 2 entries for 3 rows"),
        (osrm(durations=[[0, 1, 2], [1, 0, -2], [1, 1, 0]]), "line 9: durations[1][2]: the dis"),
        ("[[0, 1],\n [2, true]]", "line 2: [1][1]: expected a number or null, found true or"),
        ("[[0, 1],\n [2]]", "line 2: [1]: the matrix is not square"),
        ("[[0, 1],\n [2, 1e-99]]", "line 2: [1][1]: the distance '1e-99' has more than 40"),
        ("[[5, 2, 0], [3, 4, 9], [1, 1, 7]]", "these lists may be points or routes"),
        ("[[0, 1],\n [2, " + "9" * 5000 + "]]", "line 2: a number has too many digits"),
        ("[[0, 1],\n [2, 0", "line 2: not JSON at column 7: the file is truncated"),
        ("[[0, 1],\n [2 0]]", "line 2: not JSON at column 5: Expecting ','"),
        (
            '{"a": {"b": "\\"b\\":"}, "b": 1,\n "\\u0061": 2}',
            "line 2: an object repeats a key: 'a'",
        ),
        ("\n" + "[" * 10**5, "line 2: the JSON is nested over 100 deep"),
        ('{"matrix": [[0]], "ids": [null]}', "ids[0]: expected an id"),
        ("[[0],]", "comma"),
        ("[]", "there are no nodes"),
        ('{"format": "certroute-certificate"}', "this is a certificate"),
        ('{"code": 0, "routes": []}', "this is a solution, not an instance"),
        ("[1, 3, 1]", "if it is a solution"),
        ("[[1, 3, 1], [1, 2, 4, 1]]", "if it is a solution"),
        ("Route #1: 1 2\nCost 7\n", "this is a solution"),
        ("NAME : a\nDIMENSION : 3\nTOUR_SECTION\n1\n2\n-1\n", "this is a solution"),
        ('{"code": "Ok", "routes": [], "waypoints": []}', "a route from OSRM"),
    ],
    ids=lambda value: value[:25],
)
def test_a_bad_file_is_refused_with_its_place(tmp_path, text, message):
    assert message in refusal(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (osrm(), {"weight": "distances"}, "the file has durations, and no 'distances'"),
        (osrm(), {"distance": "haversine"}, "--distance is for a file with coordinates"),
        (osrm(), {"item": 0}, "--item is for an npz data set"),
        ("[[0]]", {"weight": "a"}, "--weight is for a file with several kinds of distances"),
        ("[[0]]", {"id_column": "a"}, "--id-column is for a table"),
        (OPLIB, {"matrix": "a"}, "--matrix is for a table of stops, and this file is a TSPLIB"),
        (OPLIB, {"weight": "a"}, "--weight is for"),
        ("x,y\n1,2\n", {"item": 0}, "--item is for"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_an_option_with_no_use_is_refused(tmp_path, text, options, message):
    assert message in refusal(tmp_path, text, **options)
