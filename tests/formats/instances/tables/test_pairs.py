import pytest

from certroute.formats.instances.tables import grid
from tests.formats.instances.samples import MATRIX, STOPS, load, refusal, roads, workbook

ROWS = "A,B,1.5\nB,A,3\nB,C,4\nC,A,5\n"
ARCS = [[0, 1.5, None], [3, 0, 4], [5, None, 0]]


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("from,to,distance\n", None),
        ("Roads\nOrigin ID,Destination ID,Total_Length (km)\n", "km"),
        ("source,target,weight\n", None),
        ("from_id,to_id,travel_time_min\n", "min"),
        ("InputID,TargetID,anything\n", None),
        ("odkud,kam,km\n", "km"),
        ("", None),
    ],
)
def test_an_absent_pair_is_no_road(tmp_path, header, unit):
    instance = load(tmp_path, header + ROWS)
    assert (instance.ids, roads(instance), instance._contents.unit) == (tuple("ABC"), ARCS, unit)
    assert "no road for 2 of the 6 trips" in instance.warnings[0]


def test_pairs_read_in_any_column_order_and_from_a_sheet(tmp_path):
    rows = [["cost", "to", "from"], [0, 7, 7], [1.5, 8, 7], [3, 7, 8], [4, 9, 8], [5, 7, 9]]
    instance = load(tmp_path, workbook(a=[*rows, ["NA", 9, 7]]))
    assert (instance.ids, roads(instance)) == ((7, 8, 9), ARCS)


def test_the_weight_chooses_among_several_distances(tmp_path):
    text = "from;to;metres;duration (s);toll\nA;B;900;60,5;2\nB;A;950;70;0\n"
    assert "'metres', 'duration (s)' could each be the distance" in refusal(tmp_path, text)
    instance = load(tmp_path, text, weight="duration")
    assert (roads(instance), instance._contents.unit) == ([[0, 60.5], [70, 0]], "s")
    assert "no column 'miles'" in refusal(tmp_path, text, weight="miles")


@pytest.mark.parametrize(
    ("text", "back", "said"),
    [
        ("from,to,km\nA,B,1\nB,C,2", 1, "hold both ways"),
        ("from,to,km\nA,B,1\nA,C,3\nB,C,2", 1, "hold both ways"),
        ("from,to,km\nA,B,1\nB,C,2\nC,A,3", None, "read as a one-way road"),
        ("node1,node2,km\nA,B,1\nB,C,2\nC,A,3", 1, "hold both ways"),
        ("from,to,km\nA,B,1\nB,C,2\nC,B,2", None, "one-way roads: 1"),
        ("u,v,length,oneway\nA,B,1,True\nB,C,2,False", None, "one-way roads: 1"),
        ("u,v,length,oneway\nA,B,1,no\nB,C,2,yes", 1, "one-way roads: 1"),
        ("source,target,cost,reverse_cost\nA,B,1,7\nB,C,2,-1", 7, "one-way roads: 1"),
    ],
)
def test_what_is_assumed_of_the_way_back_is_said(tmp_path, text, back, said):
    instance = load(tmp_path, text)
    assert (roads(instance)[0][1], roads(instance)[1][0]) == (1, back)
    assert said in instance.warnings[0]


def test_names_that_look_the_same_are_one_stop_and_near_ones_get_a_warning(tmp_path):
    text = "from,to,km\nLe Pré,B,1\nB,Le\N{NO-BREAK SPACE}Pre\N{COMBINING ACUTE ACCENT},2\n"
    assert roads(load(tmp_path, text)) == [[0, 1], [2, 0]]
    assert "'B' and 'b.' count as two stops" in load(tmp_path, text + "b.,B,3").warnings[-1]


def test_of_parallel_roads_with_keys_the_shortest_counts(tmp_path):
    text = "u,v,key,length\nA,B,0,5\nA,B,1,4\nA,B,2,6\nB,A,0,7"
    assert roads(load(tmp_path, text)) == [[0, 4], [7, 0]]


def test_a_limit_on_a_road_is_named_as_ignored(tmp_path):
    instance = load(tmp_path, "from,to,km,max_height\nA,B,1,3\nB,A,1,3", budget=5)
    assert instance.ignored == ("the column 'max_height': not modelled",)


def test_pairs_may_have_more_rows_than_stops_may(tmp_path, monkeypatch):
    monkeypatch.setattr(grid, "MAX_NODES", 10)
    text = "from,to,km\n" + "".join(f"{u},{v},{abs(u - v)}\n" for u in range(15) for v in range(15))
    assert roads(load(tmp_path, text))[14][0] == 14
    monkeypatch.setattr(grid, "MAX_PAIRS", 100)
    assert "more than 100 pairs" in refusal(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("from,to,km\n" + ROWS + "A,B,2", {}, "line 6: the trip from 'A' to 'B' differs on line 2"),
        ("from,to,km\n" + ROWS + "A,C,far", {}, "line 6: the distance 'far' is not a number"),
        ("from,to,km\n" + ROWS + "A,,2", {}, "line 6: the id is empty"),
        ("from,to,km\n" + ROWS + "A,C,2,5", {}, "line 6: the header has 3 cells and this row 4"),
        ("from,to,km\nA,,2\n" + ROWS, {}, "line 2: the id is empty"),
        ("A,C,far\n" + ROWS, {}, "line 1"),
        ("from,to,km\n", {}, "no pairs"),
        ("from,to,street\nA,B,Ash", {}, "no column of distances"),
        ("from,to,km\n" + ROWS, {"distance": "euclidean"}, "--distance is for a table of stops"),
        (STOPS, {"weight": "x"}, "--weight"),
        (MATRIX, {"weight": "A"}, "--weight"),
    ],
)
def test_a_fault_in_pairs_is_reported(tmp_path, text, options, message):
    assert message in refusal(tmp_path, text, **options)
