"""GeoJSON and GPX read as the table of the same stops does."""

import json

import pytest

from tests.formats.instances.samples import content, distances, load, refusal

STOPS = [("École", 47.1, 9.5, 0), ("Mill & Co", 47.11, 9.52, 2.5), ("Total", -47.2, 109.4, 7)]
TABLE = "lat,lon,name,score\n" + "".join(f"{a},{o},{n},{s}\n" for n, a, o, s in STOPS)
POINTS = "\n".join(
    f'<wpt lon="{lon}" lat="{lat}"><ele>3</ele><name>{name.replace("&", "&amp;")}</name>'
    f"<cmt>{2 * score}</cmt><extensions><a:score>{score}</a:score></extensions></wpt>"
    for name, lat, lon, score in STOPS
)
GPX = f"""<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1" xmlns:a="urn:a">
<metadata><name>Walk</name></metadata>
{POINTS}
</gpx>
"""
ROUTE = "<rte><name>Walk</name>" + POINTS.replace("wpt", "rtept") + "</rte>"


def feature(lon, lat, /, **properties):
    geometry = {"type": "Point", "coordinates": [lon, lat, 450]}
    return {"type": "Feature", "geometry": geometry, "properties": properties or None}


def collection(features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features} | more, indent=1)


FEATURES = [feature(lon, lat, name=name, score=score) for name, lat, lon, score in STOPS]
LINE = {"type": "Feature", "geometry": {"type": "LineString", "coordinates": []}}


def crs(name):
    return {"type": "name", "properties": {"name": name}}


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (GPX, None),
        ("\n" + GPX.replace("École", "<![CDATA[ École\n]]>"), None),
        (GPX.partition("\n")[2].replace("<extensions>", "").replace("</extensions>", ""), None),
        (GPX.replace("UTF-8", "ISO-8859-15").encode("iso-8859-15"), None),
        (GPX.replace("UTF-8", "UTF-16").encode("utf-16"), None),
        (GPX.replace("</gpx>", ROUTE + "<trk/></gpx>"), "routes or tracks left out: 2"),
        (GPX.replace(POINTS, ROUTE), "the points of the route are the stops"),
        (collection(FEATURES), None),
        (collection(FEATURES, crs=crs("urn:ogc:def:crs:OGC:1.3:CRS84")), None),
        (collection(FEATURES).replace('"name"', '"title"'), None),
        (collection([f | {"id": str(k)} for k, f in enumerate(FEATURES)]), None),
        (collection([LINE, *FEATURES]), "no points are left out: 1 ('LineString')"),
    ],
    ids=lambda _: "",
)
def test_points_are_the_stops_of_a_table(tmp_path, data, warning):
    instance = load(tmp_path, data)
    assert content(instance) == content(load(tmp_path, TABLE))
    assert [warning in text for text in instance.warnings] == [True] * bool(warning)


def test_an_option_names_a_property_or_an_element(tmp_path):
    assert load(tmp_path, GPX, reward_column="cmt").rewards == (0, 5, 14)
    points = collection([feature(1, 2, lat=50, x=1, y=1, k=4), feature(1, 3, k="1.500")])
    instance = load(tmp_path, points, reward_column="k")
    assert (instance.rewards, instance.layout.points) == ((4, 1.5), ((1, 2), (1, 3)))


def test_ids_come_from_features_and_a_point_without_a_name_gets_one(tmp_path):
    assert load(tmp_path, collection([FEATURES[0] | {"id": "node/17"}])).ids == ("node/17",)
    assert load(tmp_path, GPX.replace("<name>Total</name>", "")).ids[2] == "point 3"
    assert load(tmp_path, '{"type": "MultiPoint", "coordinates": [[1, 2], [3, 4]]}').ids == (1, 2)


def test_a_projection_is_measured_only_when_asked_for(tmp_path):
    projected = collection([feature(0, 0), feature(30, 40)], crs=crs("EPSG:27700"))
    assert "crs: the coordinates are in 'EPSG:27700'" in refusal(tmp_path, projected)
    assert distances(load(tmp_path, projected, distance="euclidean"))[0][1] == 50


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GPX.replace('lat="47.11"', ""), "line 5, waypoint 2: the latitude is empty"),
        (GPX.replace("47.11", "97.11"), "line 5, waypoint 2: the latitude 97.11 is not between"),
        (GPX[:-9], "line 6: the XML is damaged or truncated"),
        ("\n" + GPX.replace("&amp;", "&"), "line 6: the XML is damaged"),
        (GPX.replace(POINTS, "<trk/>"), "no waypoints, but 0 routes and 1 tracks"),
        (GPX.replace(POINTS, ROUTE * 2), "no waypoints, but 2 routes"),
        (GPX.replace("<gpx", '<!DOCTYPE gpx [<!ENTITY a "b">]><gpx'), "line 2: GPX has no DOCTYPE"),
        (GPX.replace(POINTS, "<a>" * 200), "nested over 100 deep"),
        ("<kml></kml>", "not GPX"),
        (collection([feature(1, 2), feature(47, 120)]), "feature 2: the latitude 120 is not"),
        (collection([LINE | {"geometry": None}]), "line 6: features[0].geometry: there is no pos"),
        (collection([feature(1, None)]), "coordinates[1]: expected a number, found nothing"),
        (collection([feature(1, 2, reward=[1])]), "the reward is a list or an object"),
        (collection([LINE]), "no points, only 'LineString'"),
        (collection([]), "there are no nodes"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_refused_with_its_place(tmp_path, text, message):
    assert message in refusal(tmp_path, text)
