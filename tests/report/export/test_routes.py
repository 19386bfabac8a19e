import csv
import io
import json
from pathlib import Path

import pytest

from certroute import InputError, solve
from certroute.report.export.routes import routes_csv, routes_geojson, spreadsheet_text
from tests.report.samples import (
    AWKWARD,
    awkward,
    morning,
    on_earth,
    on_line,
    on_points,
    reported,
    two_days,
    with_gaps,
)
from tests.support import ROOT


def rows(certificate):
    return list(csv.reader(io.StringIO(routes_csv(certificate).removeprefix("\ufeff"), newline="")))


def features(certificate):
    collection = json.loads(routes_geojson(certificate))
    assert collection["type"] == "FeatureCollection"
    return collection["features"]


@pytest.mark.parametrize("text", ["=SUM(A1)", "+1", "-2+3", "@x", " =1", "\uff1d1", '"=1', "\tx"])
def test_what_could_be_a_formula_gets_an_apostrophe(text):
    assert spreadsheet_text(text) == "'" + text


@pytest.mark.parametrize("separator", ";\t\n\r")
def test_a_formula_after_another_locales_separator_is_disarmed(separator):
    assert spreadsheet_text(f"a{separator}=1") == f"a{separator}'=1"


@pytest.mark.parametrize("text", ["", "Rook's End", "A-1, north", "学校前", "two\nlines", "a; b"])
def test_ordinary_text_is_unchanged(text):
    assert spreadsheet_text(text) == text


def test_csv_gives_each_stops_ride_and_detour_exactly():
    certificate, _ = reported(on_line("rvrp", scale=8), [[0, 1, 2], [0, 3]])
    assert rows(certificate) == [
        ["route", "order", "stop", "ride", "direct", "detour"],
        ["1", "0", "1", "0", "0", "0"],
        ["1", "1", "2", "0.375", "0.375", "0"],
        ["1", "2", "3", "1.25", "0.5", "0.75"],
        ["2", "0", "1", "0", "0", "0"],
        ["2", "1", "4", "1.25", "1.25", "0"],
    ]


def test_a_tours_return_has_no_detour_and_no_second_reward():
    certificate, verdict = reported(on_line("tour"), [[0, 1, 2, 0]])
    table = rows(certificate)
    assert table[-1] == ["1", "3", "1", "14", "", "", "0"]
    assert sum(int(row[-1]) for row in table[1:]) == verdict.value


def test_rides_follow_the_direction_driven():
    one_way = {"rule": "matrix", "matrix": [[0, 1, 5, 9], [7, 0, 2, 9], [8, 6, 0, 9], [9, 9, 9, 0]]}
    certificate, _ = reported(on_line("rooted", distances=one_way), [[0, 1, 2]])
    assert rows(certificate)[-1][3:6] == ["3", "5", "-2"]


def test_csv_names_its_coordinates():
    plane, _ = reported(on_points("rvrp", [(0, 0), (-3, 4)]), [[0, 1]])
    earth, _ = on_earth([(10, 50), (-0.5, 51.25)], [[0, 1]])
    assert [row[-2:] for row in rows(plane)[::2]] == [["x", "y"], ["-3", "4"]]
    assert [row[-2:] for row in rows(earth)[::2]] == [["latitude", "longitude"], ["51.25", "-0.5"]]


def test_names_stay_text_in_the_csv():
    certificate, _ = awkward()
    names = [row[2] for row in rows(certificate)[1:]]
    assert names[:3] == [AWKWARD[0], "'=SUM(A1)", AWKWARD[2]]
    assert names[4:] == [r"bell\x07 esc\x1b nul\x00", r"lone \ud800 \u202eflip", *AWKWARD[6:]]


def test_a_byte_order_mark_tells_excel_the_encoding_and_certify_reads_past_it(run, write):
    stops = write("stops.csv", "name,x,y\nÉcole,0,0\nÅsen,3,4\n=Œuf,6,8\n")
    assert run("solve", stops, "--regret", 0, "--routes", "routes.csv").code == 0
    written = Path("routes.csv").read_bytes()
    assert written.startswith(b"\xef\xbb\xbfroute,order,stop,")
    judged = run("certify", stops, "routes.csv", "--regret", 0, "--json")
    assert (judged.code, judged.json["routes"]) == (0, [["École", "Åsen", "=Œuf"]])


def test_csv_dates_an_inbound_bus_backward_in_driving_order():
    assert rows(morning()[0])[:4] == [
        line.split(",")
        for line in (
            "route,order,stop,ride,direct,detour,arrival,wait,start,departure,load",
            "1,0,Église,12,4,8,8:02:00,0:00:00,8:02:00,8:03:00,18",
            "1,1,Mill,3,3,0,8:10:00,0:00:00,8:10:00,8:12:00,30",
            "1,2,School,0,0,0,8:15:00,,,,30",
        )
    ]


def test_csv_gives_waits_and_counts_the_starts_reward_once():
    certificate, verdict = two_days()
    table = rows(certificate)
    assert table[2][-4:] == ["9:03:00", "0:27:00", "9:30:00", "10:15:00"]
    assert sum(int(row[6]) for row in table[1:]) == verdict.value
    assert rows(certificate | {"notes": None})[2][-4:] == ["543", "27", "570", "615"]


def test_csv_has_no_fraction_that_a_spreadsheet_would_take_for_a_date():
    certificate, _ = reported(on_line("rooted", scale=3), [[0, 2]])
    assert rows(certificate)[-1][3] == "1.33333333333"


def test_without_a_direct_road_the_direct_trip_is_the_shortest_way():
    assert rows(with_gaps()[0])[-1][2:6] == ["3", "10", "10", "0"]


def test_geojson_follows_an_inbound_bus_and_measures_its_driving_alone():
    certificate, _ = morning()
    points = [[10, 50], [11, 51], [12, 52], [13, 53]]
    certificate["notes"]["layout"] = {"points": points, "scale": 1, "geographic": True}
    line, _, _, mill, *_ = features(certificate)
    assert line["geometry"]["coordinates"] == points[2::-1]
    assert line["properties"]["length"] == 10
    assert mill["properties"].items() >= {"order": 1, "departure": "8:12:00", "load": 30}.items()


def test_no_routes_give_a_header_alone():
    assert len(rows({"instance": on_line("p2p", 1).document, "routes": []})) == 1


@pytest.mark.parametrize("export", [routes_csv, routes_geojson])
@pytest.mark.parametrize("damage", [{"routes": [[0, 9]]}, {"routes": None}, {"instance": 1}])
def test_broken_routes_are_not_exported(export, damage):
    certificate, _ = on_earth([(0, 0), (1, 1)], [[0, 1]])
    with pytest.raises(InputError, match="no usable routes"):
        export(certificate | damage)


def test_geojson_has_a_line_for_each_route_and_a_point_for_each_node():
    places = [(10, 50), (10.5, 50.25), (11, 51)]
    certificate, _ = on_earth(places, [[0, 1]], "rooted", ids=["a", AWKWARD[5], "=c"])
    line, *points = features(certificate)
    assert line["geometry"] == {"type": "LineString", "coordinates": [[10, 50], [10.5, 50.25]]}
    assert [tuple(point["geometry"]["coordinates"]) for point in points] == places
    about = [point["properties"] for point in points]
    assert [p["kind"] for p in about] == ["start", "stop", "unvisited"]
    assert [p["name"] for p in about] == ["a", AWKWARD[5], "=c"]
    metres = certificate["instance"]["distances"]["matrix"][0][1]
    assert about[1]["ride"] == line["properties"]["length"] == metres


@pytest.mark.parametrize("east", [1, -1])
def test_a_line_is_cut_at_the_date_line(east):
    certificate, _ = on_earth([(179 * east, 10), (-177 * east, 14)], [[0, 1]])
    assert features(certificate)[0]["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [
            [[179 * east, 10], [180 * east, 11]],
            [[-180 * east, 11], [-177 * east, 14]],
        ],
    }


def test_a_route_that_stays_at_the_start_is_still_a_valid_line():
    certificate, _ = on_earth([(1, 2), (3, 4)], [[0]], "rooted")
    assert features(certificate)[0]["geometry"]["coordinates"] == [[1, 2], [1, 2]]


@pytest.mark.parametrize(
    "notes",
    [None, {"layout": {"points": [[0, 0], [0, 120]], "scale": 1, "geographic": True}}],
)
def test_geojson_needs_latitudes(notes):
    certificate, _ = on_earth([(0, 0), (1, 1)], [[0, 1]])
    with pytest.raises(InputError, match="needs latitudes"):
        routes_geojson(certificate | {"notes": notes})


def test_the_examples_names_and_positions_survive_from_the_file_to_geojson():
    path = ROOT / "examples" / "school.csv"
    result = solve(path, problem="rooted", budget=1200, method="paper", workers=1)
    _, *points = features(result.certificate)
    with path.open(newline="") as file:
        stops = list(csv.DictReader(file))
    assert [(p["properties"]["name"], *p["geometry"]["coordinates"]) for p in points] == [
        (stop["name"], float(stop["longitude"]), float(stop["latitude"])) for stop in stops
    ]
