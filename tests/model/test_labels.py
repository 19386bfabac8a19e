from collections import namedtuple
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from certroute import InputError, Instance
from tests.formats.instances.samples import distances

pytestmark = pytest.mark.filterwarnings("ignore::certroute.InputWarning")

NAMES = ["School", "Elm", "Oak"]
TRIPS = [[0, 9, 2], [7, 0, 8], [3, 5, 0]]
TABLE = pd.DataFrame(TRIPS, index=NAMES, columns=NAMES)
PLACES = {"lon": [10.0, 10.0, 10.02], "lat": [60.0, 60.01, 60.0]}
Place = namedtuple("Place", "lng latitude")


@pytest.mark.parametrize(
    "matrix",
    [
        TABLE,
        TABLE[sorted(NAMES)],
        TABLE.loc[sorted(NAMES)],
        TABLE.loc[sorted(NAMES), sorted(NAMES)],
        TABLE.loc[sorted(NAMES)].reset_index(),
        TABLE.loc[sorted(NAMES), sorted(NAMES)].reset_index(drop=True),
        TABLE.loc[sorted(NAMES)].to_dict("index"),
        TABLE.loc[sorted(NAMES)].stack().to_dict(),
        [row for _, row in TABLE[sorted(NAMES)].iterrows()],
        pd.DataFrame(TRIPS),
        pd.DataFrame(TRIPS)[[2, 0, 1]],
    ],
)
def test_a_matrix_is_joined_by_label_on_both_sides(matrix):
    instance = Instance.from_matrix(matrix, [0, 4, 6], ids=NAMES)
    assert (distances(instance), instance.rewards, instance.warnings) == (TRIPS, (0, 4, 6), ())


def test_labels_match_as_numbers_and_as_text():
    frame = pd.DataFrame(TRIPS, index=[7, 5, 6], columns=["7", "5", "6"])[["5", "6", "7"]]
    assert distances(Instance.from_matrix(frame)) == TRIPS


def test_a_header_alone_labels_the_rows_too():
    instance = Instance.from_matrix(pd.DataFrame(TRIPS, columns=[2, 0, 1]), ids=[2, 0, 1])
    assert distances(instance) == TRIPS


def test_columns_that_partly_match_the_rows_are_refused():
    with pytest.raises(InputError, match="one row and one column labelled 'Ash'"):
        Instance.from_matrix(TABLE[sorted(NAMES)].rename(columns={"Oak": "Ash"}))
    instance = Instance.from_matrix(TABLE.add_prefix("to "), ids=NAMES)
    assert distances(instance) == TRIPS
    assert "taken in order" in instance.warnings[0]


def test_an_index_gives_the_ids_only_where_the_call_uses_it():
    instance = Instance.from_matrix(TABLE, pd.Series({"Oak": 1, "Elm": 50, "School": 0}))
    assert (instance.ids, instance.rewards) == ((1, 2, 3), (0, 50, 1))
    assert "ids=frame.index" in instance.warnings[0]
    assert Instance.from_matrix(TABLE, {3: 1}).rewards == (0, 0, 1)
    assert Instance.from_matrix(TABLE, {"Oak": 1}).ids == tuple(NAMES)
    assert Instance.from_matrix(TABLE, start="Elm").ids == tuple(NAMES)


@pytest.mark.parametrize(
    "values",
    [
        pd.Series({"Oak": 1, "Elm": 5, "School": 0}),
        pd.Series({"Oak": 1, "Elm": 5}),
        pd.Series({"Oak": 1, "Elm": 5}).to_frame(),
        pd.Series([0, 5, 1]),
        pd.Series([0, 5, 1], index=[4, 9, 2]),  # what filtering and sorting leave
    ],
)
def test_a_series_is_joined_by_label_if_it_has_labels(values):
    instance = Instance.from_matrix(
        TRIPS, values, ids=NAMES, loads=values, stays=values, capacity=9, budget=9
    )
    side = instance.task().side
    assert (list(instance.rewards), side.loads, side.stays) == ([0, 5, 1],) * 3
    assert instance.warnings == ()


@pytest.mark.parametrize(
    ("rewards", "message"),
    [
        (pd.Series({"Oak": 1, "Elmm": 5, "School": 0}), "there is no node 'Elmm'"),
        (pd.Series([1, 2, 3], index=["Oak", "Oak", "Elm"]), "'Oak' is given twice"),
    ],
)
def test_a_label_that_fits_no_node_is_refused(rewards, message):
    with pytest.raises(InputError, match=message):
        Instance.from_matrix(TRIPS, rewards, ids=NAMES)


@pytest.mark.parametrize("ids", [None, "series", "list"])
def test_the_columns_of_a_sorted_frame_stay_together(ids):
    frame = pd.DataFrame({"x": [5, 0, 2], "y": 0, "r": [7, 0, 3], "id": [1, 2, 0]}).sort_values("x")
    ids = {None: None, "series": frame["id"], "list": frame["id"].tolist()}[ids]
    for rewards in (frame["r"], frame["r"].to_numpy()):
        instance = Instance.from_coordinates(frame[["x", "y"]], rewards, ids=ids)
        assert (distances(instance)[0], instance.rewards) == ([0, 2, 5], (0, 3, 7))


def test_an_index_that_fits_both_the_ids_and_the_rows_gets_a_warning():
    points = pd.DataFrame({"x": [0, 2, 5], "y": 0}, index=[6, 4, 5])
    rewards = pd.Series({5: 7, 4: 3, 6: 0})
    assert Instance.from_coordinates(points, rewards).rewards == (0, 3, 7)
    instance = Instance.from_coordinates(points, rewards, ids=[4, 5, 6])
    assert instance.rewards == (3, 7, 0)
    assert "joined to the ids" in instance.warnings[-1]


def test_a_default_index_beside_shuffled_numbers_gets_a_warning():
    instance = Instance.from_matrix(TRIPS, pd.Series([0, 5, 1]), ids=[2, 0, 1])
    assert instance.rewards == (0, 5, 1)
    assert "the nodes' order" in instance.warnings[0]
    instance = Instance.from_matrix(TABLE.sort_index(), pd.Series([0, 5, 1]), ids=NAMES)
    assert "the nodes' order" in instance.warnings[0]


def test_series_are_joined_to_each_other_where_the_nodes_have_no_labels():
    rewards = pd.Series([0, 5, 1], index=NAMES)
    instance = Instance.from_matrix(TRIPS, rewards, stays=rewards.sort_index(), budget=1)
    assert instance.task().side.stays == [0, 5, 1]


@pytest.mark.parametrize(
    "points",
    [
        PLACES,
        pd.DataFrame(PLACES),
        pd.DataFrame(PLACES).astype("float32"),
        pd.DataFrame(PLACES).rename(columns={"lon": "home_lon", "lat": "Latitude (deg)"}),
        pd.DataFrame(PLACES).to_records(index=False),
        pd.DataFrame(PLACES).to_dict("records"),
        pd.DataFrame(PLACES).set_axis(NAMES).to_dict("index"),
        list(map(Place, PLACES["lon"], PLACES["lat"])),
        pd.DataFrame({0: PLACES["lat"], 1: PLACES["lon"]}),
    ],
)
def test_coordinates_are_taken_by_name(points):
    instance = Instance.from_coordinates(points, distance="haversine")
    assert instance.layout.points == ((10.0, 60.0), (10.0, 60.01), (10.02, 60.0))
    assert (distances(instance)[0], instance.warnings) == ([0, 1112, 1112], ())


def test_degrees_on_a_plane_get_a_warning():
    assert "haversine" in Instance.from_coordinates(pd.DataFrame(PLACES)).warnings[0]


def test_further_columns_give_ids_rewards_and_constraints():
    columns = {"y": 0, "name": NAMES, "x": [0, 1, 3], "prize": [0, 2, 4], "demand": [0, 6, 7]}
    instance = Instance.from_coordinates(pd.DataFrame(columns), budget=9)
    assert (instance.ids, instance.rewards) == (tuple(NAMES), (0, 2, 4))
    assert instance.ignored == ("the column 'demand': apply with --capacity",)
    assert instance.with_options(capacity=7).task().side.loads == [0, 6, 7]
    turned = Instance.from_coordinates(pd.DataFrame(columns), ids=NAMES[::-1])
    assert (turned.rewards, distances(turned)[0]) == ((4, 2, 0), [0, 2, 3])


@pytest.mark.parametrize(
    "matrix",
    [
        [[None, None, 2], [float("inf"), 0, 8], [3, 5, 0]],
        np.array([[0, np.nan, 2], [np.inf, np.nan, 8], [3, 5, 0]], dtype=np.float32),
        np.ma.masked_greater(np.array([[0, 99, 2], [99, 0, 8], [3, 5, 0]]), 50),
        np.ma.masked_greater(np.array([[0, 99, 2], [99, 0, 8], [3, 5, 0]], dtype=np.float32), 50),
        pd.DataFrame([[0, None, 2], [None, 0, 8], [3, 5, 0]], dtype="Int64"),
    ],
)
def test_a_missing_entry_is_no_road(matrix):
    instance = Instance.from_matrix(matrix, budget=1)
    assert instance.task().matrix == [[0, None, 2], [None, 0, 8], [3, 5, 0]]
    assert instance.warnings == (
        "2 entries of the matrix are missing or infinite, and taken as no road",
    )


@pytest.mark.parametrize("dtype", ["float32", "Float32"])
def test_short_floats_in_a_frame_stand_for_what_they_print(dtype):
    frame = pd.DataFrame([[0, 0.1], [0.2, 0]], dtype=dtype)
    instance = Instance.from_matrix(frame, frame[0])
    assert (distances(instance)[0][1], instance.rewards[1]) == (Fraction("0.1"), Fraction("0.2"))


def test_times_may_be_durations_and_may_be_missing():
    stays = pd.to_timedelta(pd.Series([0, 90, 60]), unit="s")
    for given in (stays, stays.to_numpy()):
        closes = pd.Series([None, 4, None])
        task = Instance.from_matrix(TRIPS, stays=given, closes=closes, unit="min", budget=9).task()
        assert (task.scale, task.side.stays, task.side.closes) == (2, [0, 3, 2], [None, 8, None])


FRAME = pd.DataFrame({"x": [5, 0, 2], "y": 0, "r": [7, 0, 3], "name": ["far", "home", "near"]})


@pytest.mark.parametrize("ids", [None, FRAME["name"], FRAME["name"].sort_values(ascending=False)])
@pytest.mark.parametrize(
    ("points", "rewards"),
    [
        (FRAME, FRAME["r"].sort_values()),
        (FRAME, FRAME["r"][::-1]),
        (FRAME.sort_values("x"), FRAME["r"]),
    ],
)
def test_sorting_only_the_frame_or_only_a_column_keeps_each_row_together(points, rewards, ids):
    instance = Instance.from_coordinates(points[["x", "y"]], rewards, ids=ids)
    places = [x for x, _ in instance.layout.points]
    assert dict(zip(places, instance.rewards, strict=True)) == {5: 7, 0: 0, 2: 3}
    if ids is not None:
        assert dict(zip(instance.ids, places, strict=True)) == {"far": 5, "home": 0, "near": 2}


def test_a_sorted_series_is_joined_to_a_frame_of_distances_and_doubted_beside_an_array():
    rewards = FRAME["r"].sort_values()
    assert Instance.from_matrix(pd.DataFrame(TRIPS), rewards).rewards == (7, 0, 3)
    instance = Instance.from_matrix(TRIPS, rewards)
    assert (instance.rewards, "were sorted" in instance.warnings[0]) == ((0, 3, 7), True)


@pytest.mark.parametrize("mask", [{0: False, 1: False, 2: True}, pd.Series([False, False, True])])
def test_a_mask_requires_the_stops_that_it_marks(mask):
    instance = Instance.from_matrix(TRIPS, ids=[0, 1, 2], budget=9, require=mask)
    assert instance.task().side.required == {2}
    with pytest.raises(InputError, match="require takes ids"):
        instance.with_options(require=[False, False, True])


def test_a_matrix_computed_from_a_sorted_frame_keeps_that_frames_order():
    stops = FRAME.sort_values("x")
    matrix = pd.DataFrame([[abs(a - b) for a in stops["x"]] for b in stops["x"]])
    instance = Instance.from_matrix(matrix, stops["r"], ids=stops["name"])
    assert (instance.ids, instance.rewards) == (("home", "near", "far"), (0, 3, 7))
    assert "were sorted" in instance.warnings[0]
