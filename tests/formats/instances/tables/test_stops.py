from fractions import Fraction

import pytest

from certroute.errors import InputError
from certroute.formats.instances.tables import grid, reader
from certroute.formats.instances.tables.columns import Columns
from certroute.model.constraints import Constraint
from certroute.model.contents import Contents
from certroute.model.distances import Matrix
from tests.formats.instances.samples import distances, load, refusal

PLACES = ((-2.25, 53.5), (-2.5, 53.125))
FEED = """stop_id,stop_code,stop_name,stop_lat,stop_lon,location_type,parent_station
S,,Hub,53.4,-2.2,1,
a,7,Mill,53.5,-2.25,0,S
N,,Stairs,,,3,S
b,7,Mill,53.125,-2.5,,
"""


def test_a_gtfs_file_gives_its_stops_alone(tmp_path):
    instance = load(tmp_path, FEED)
    assert (instance.ids, instance.layout.points, instance.ignored) == (("a", "b"), PLACES, ())
    assert "left out: line 2 and 1 more" in instance.warnings[0]


def test_another_kind_of_location_type_leaves_no_row_out(tmp_path):
    text = "stop_id,x,y,location_type\n1,0,0,depot\n2,1,1,\n"
    assert load(tmp_path, text).ids == (1, 2)


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("Coordinates", '"53.5, -2.25"', '"53.125, -2.5"'),
        ("Coordinates", "53.5, -2.25", "53.125, -2.5"),
        ("GPS", '"53.5,-2.25"', '"53.125,-2.5"'),
        ("location", '"(53.5, -2.25)"', '"(53.125, -2.5)"'),
        ("position", "53.5 -2.25", "53.125 -2.5"),
        ("Koordinaten", '"53,5; -2,25"', '"53,125; -2,5"'),
        ("Koordinaten", '"53,5, -2,25"', '"53,125, -2,5"'),
        ("Where", '"53.5000, -2.2500"', '"53.1250, -2.5000"'),
        ("lat/lon", "53.5/-2.25", "53.125/-2.5"),
        ('"lng,lat"', '"-2.25,53.5"', '"-2.5,53.125"'),
        ('"Coordinates (lon, lat)"', '"-2.25,53.5"', '"-2.5,53.125"'),
        ("WKT", "POINT (-2.25 53.5)", "Point Z(-2.5 53.125 80)"),
        ("anything", "POINT(-2.25 53.5)", "POINT(-2.5 53.125)"),
        ("geom", "SRID=4326;POINT(-2.25 53.5)", "SRID=4326;POINT(-2.5 53.125)"),
        ("GPS", '"53.5° N, 2.25° W"', "2.5W 53.125N"),
        ("GPS", "53°30'N 2°15'W", "53°07'30.0\"N 2°30'00.0\"W"),
        ("lat,lon", "53°30'N,2.25 W", "N 53.125,-2.5°"),
    ],
)
def test_coordinates_read_as_maps_write_them(tmp_path, heading, first, second):
    instance = load(tmp_path, f"Stops\nname,{heading},score\nA,{first},1\nB,{second},2\n")
    assert (instance.ids, instance.rewards) == (("A", "B"), (1, 2))
    assert (instance.layout.points, instance.layout.geographic) == (PLACES, True)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ('id,coords\n1,"(0, 0)"\n2,"(3, 4)"', {}),
        ('id,xy\n1,"0.5, 0"\n2,"3.5, 4"', {}),
        ("id,wkt\n1,POINT(5000.5 7000)\n2,POINT(5003.5 7004)", {}),
        ('id,coords\n1,"0.5, 0"\n2,"3.5, 4"', {"distance": "euclidean"}),
        ('id,at\n1,"0.5, 0"\n2,"3.5, 4"', {"x_column": "at", "y_column": "at"}),
    ],
)
def test_one_cell_may_hold_x_and_y(tmp_path, text, options):
    assert distances(load(tmp_path, text, **options))[0] == [0, 5]


def test_pasted_coordinates_keep_their_points_beside_decimal_commas(tmp_path):
    instance = load(tmp_path, "name;gps;score\nA;53.5, -2.25;1,5\nB;53.125, -2.5;2\n")
    assert (instance.layout.points, instance.rewards) == (PLACES, (1.5, 2))


def test_an_assumed_order_is_said_and_a_bad_position_refused(tmp_path):
    text = 'id,coords\n1,"53.5, -2.25"\n'
    assert "latitude, then longitude" in load(tmp_path, text).warnings[0]
    assert "line 3: the position is empty" in refusal(tmp_path, text + "2,")
    assert "line 3: the position 'Leeds' is not" in refusal(tmp_path, text + "2,Leeds")
    assert "line 3: the latitude 151.2 is not" in refusal(tmp_path, text + '2,"151.2, -33.9"')
    assert "'2.25 W' cannot be the latitude" in refusal(tmp_path, "lat,lon\n2.25 W,53.5 N")


def test_stops_that_share_a_name_are_all_numbered(tmp_path):
    text = "name,x,y\nMill,0,0\nMill (2),1,0\nAsh,2,0\nMill,3,0\n"
    for title in ("", "Spring term\n\n"):
        instance = load(tmp_path, title + text)
        assert instance.ids == ("Mill (1)", "Mill (2)", "Ash", "Mill (3)")
    assert "'Mill (1)' is on line 4 and 'Mill (3)' is on line 7" in instance.warnings[0]
    with pytest.raises(InputError, match="no node 'Mill'"):
        instance.with_options(start="Mill")


@pytest.mark.parametrize(
    ("rows", "options", "warned"),
    [
        ("-2.2913,53.4631\n-2.275,53.4702", {}, True),
        ("-33.87,151.21\n-33.89,151.27", {}, True),
        ("-122.419,37.775\n-74.006,40.713", {}, True),
        ("-2.2913,53.4631\n-2.275,53.4702", {"distance": "euclidean"}, False),
        ("0.1234,0.9876\n0.5555,0.4321", {}, False),
        ("40,50\n45,68", {}, False),
        ("1000.123,53.123\n1001.5,54.333", {}, False),
    ],
)
def test_x_and_y_that_look_like_degrees_get_a_warning(tmp_path, rows, options, warned):
    warnings = load(tmp_path, "X,Y\n" + rows, **options).warnings
    assert ["--distance haversine" in warning for warning in warnings] == [True] * warned


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("lat,lon\n53.5,-2.25\n0.0,0.0\n53.1,-2.5", True),
        ("x,y\n-2.251,53.512\n0,0\n-2.275,53.470", True),
        ("x,y\n384000,398000\n0,0\n384500,398200\n383100,399000", True),
        ("x,y\n10,10\n0,0\n20,5\n15,30", False),
        ("lat,lon\n0.01,0.02\n0,0\n0.02,0.01", False),
    ],
)
def test_a_failed_look_up_gets_a_warning_with_its_row(tmp_path, text, warned):
    warnings = load(tmp_path, text).warnings
    assert any(warning.endswith("look-up: line 3") for warning in warnings) == warned


@pytest.mark.parametrize(
    ("header", "options", "unit"),
    [
        ("lat,lon", {}, "m"),
        ("x,y", {"distance": "haversine"}, "m"),
        ("x (km),y (km)", {}, "km"),
        ("x_feet,y_feet", {"distance": "manhattan"}, "ft"),
        ("x,y", {}, None),
        ("x (m),y (km)", {}, None),
        ("lat,lon", {"distance": "euclidean"}, None),
    ],
)
def test_the_unit_comes_from_the_rule_or_the_headings(tmp_path, header, options, unit):
    assert load(tmp_path, header + "\n1,1\n2,2", **options)._contents.unit == unit


def listed(text, **named):
    def distances_for(ids):
        return Contents(
            name="other",
            ids=ids,
            distances=Matrix([[0, 1], [2, 0]], 1),
            rewards=(Fraction(7), Fraction(8)),
            constraints=(Constraint("the column 'demand'", "loads", (1, 1)),),
            unit="min",
            warnings=("of the matrix",),
        )

    cells = grid.from_text(text, lambda row: False)
    return reader.parse_listed(cells, Columns(named), "stops", None, distances_for)


def test_listed_stops_need_no_coordinates():
    contents = listed("Spring term\nname;score;pupils\nB;1,5;3\nA;2;4\n")
    assert (contents.name, contents.ids, contents.rewards) == ("stops", ("B", "A"), (1.5, 2))
    assert (contents.unit, contents.layout, contents.warnings) == ("min", None, ("of the matrix",))
    assert [(c.kind, c.value) for c in contents.constraints] == [("loads", (3, 4)), (None, None)]
    assert listed("name\nB\nA\n").rewards == (7, 8)
    assert listed("Halt,Wert\nB,1\nA,2\n").ids == ("B", "A")


@pytest.mark.parametrize("text", ["B,1\nA,2\n", "B\nA\n"])
def test_a_first_listed_stop_is_not_taken_for_the_header(text):
    with pytest.raises(InputError, match="line 1: the table of stops needs a header"):
        listed(text)


def test_the_coordinates_of_listed_stops_are_only_drawn():
    text = "id,lat,lon\n1,53.5,-2.25\n2,53.125,-2.5\n"
    assert (listed(text).layout.points, listed(text).unit) == (PLACES, "min")
    contents = listed(text.replace("53.125", ""))
    assert contents.layout is None
    assert "not drawn: line 3: the latitude is empty" in contents.warnings[0]


def test_listed_stops_cannot_share_the_name_that_joins_them():
    with pytest.raises(InputError, match="duplicate id 'A'"):
        listed("name,score\nA,1\nA,2\n")
