"""Data sets of learned solvers."""

import io
import zipfile
from fractions import Fraction

import numpy as np
import pytest

from certroute.formats.instances import datasets
from tests.formats.instances.samples import content, distances, load, refusal, roads, workbook


def npz(save=np.savez, **arrays):
    data = io.BytesIO()
    save(data, **{name: array for name, array in arrays.items() if array is not None})
    return data.getvalue()


def f32(values):
    return np.array(values, dtype=np.float32)


SET = {
    "locs": f32([[[0.3, 0.4], [0.6, 0.8]], [[0.1, 0.2], [0.1, 0.8]]]),
    "depot": f32([[0, 0], [0.1, 0.1]]),
    "prize": f32([[0.1, 0.7], [0.33, 1]]),
    "max_length": f32([2, 1.4]),
}
ONE = {name: array[1] for name, array in SET.items()}


def test_an_item_has_the_depot_as_node_0_and_the_decimals_that_were_saved(tmp_path):
    instance = load(tmp_path, npz(**SET), "op.npz", item=1)
    assert (instance.name, instance.ids, instance.start) == ("op-1", (0, 1, 2), 0)
    assert (instance.problem, instance.budget) == ("tour", Fraction("1.4"))
    assert instance.rewards == (0, Fraction("0.33"), 1)
    assert distances(instance)[0] == [0, Fraction("0.1"), Fraction("0.7")]
    assert instance.ignored == instance.warnings == ()


@pytest.mark.parametrize(
    "arrays",
    [
        ONE,
        {name: array[1:] for name, array in SET.items()},
        {"loc": ONE["locs"], "Depot_XY": ONE["depot"][None], "scores": ONE["prize"], "T_max": 1.4},
        {"coords": [[0.1, 0.1], [0.1, 0.2], [0.1, 0.8]], "prizes": [0, 0.33, 1], "budget": [1.4]},
        ONE | {"locs": np.asfortranarray(ONE["locs"]).astype(">f4")},
        {"cost_matrix": f32([[0, 0.1, 0.7], [0.1, 0, 0.6], [0.7, 0.6, 0]])}
        | {"prize": ONE["prize"], "max_length": 1.4},
    ],
)
def test_other_names_and_shapes_mean_the_same(tmp_path, arrays):
    instance = load(tmp_path, npz(np.savez_compressed, **arrays))
    assert content(instance) == content(load(tmp_path, npz(**SET), item=1))
    assert instance.budget == Fraction("1.4")


def test_extracted_instances_are_the_items(tmp_path):
    data = npz(**SET | {"max_length": 3, "penalty": np.array([{}, {}])})
    assert datasets.size(data) == 2
    for item, one in zip((0, 1), datasets.extract(data), strict=True):
        alone, within = load(tmp_path, one), load(tmp_path, data, item=item)
        assert (content(alone), alone.budget) == (content(within), 3)
        assert alone.ignored == within.ignored == ("the array 'penalty': not modelled",)
    assert datasets.size(workbook(a=[[1]])) is datasets.size(b"x,y\n") is None


def test_infinity_in_a_matrix_is_no_road(tmp_path):
    instance = load(tmp_path, npz(cost_matrix=f32([[0, 4], [np.inf, 0]])))
    assert roads(instance) == [[0, 4], [None, 0]]
    assert "no road: 1" in instance.warnings[0]


def test_side_constraints_apply(tmp_path):
    more = {"demand": [2, 3], "capacity": 4, "durations": [0, 0.5, 1], "num_agents": 2}
    more["time_windows"] = [[0, np.inf], [1, 2], [0, 3]]
    task = load(tmp_path, npz(**ONE | more)).task()
    side, unit = task.side, task.scale
    assert (side.capacity, side.loads, side.vehicles) == (4, [0, 2, 3], 2)
    assert (side.stays, side.closes) == ([0, unit // 2, unit], [None, 2 * unit, 3 * unit])


def test_demands_that_were_divided_by_the_capacity_still_fill_it(tmp_path):
    instance = load(tmp_path, npz(**ONE, demand=f32([16, 17]) / 30, capacity=f32([30])))
    assert (instance.task().side.capacity, instance.task().side.loads) == (30, [0, 16, 17])
    assert "shares of the capacity" in instance.warnings[0]


@pytest.mark.parametrize(
    ("changes", "item", "message"),
    [
        ({}, None, "choose one with --item, from 0 to 1, or run them all with certroute batch"),
        ({}, 2, "--item is a whole number from 0 to 1, not '2'"),
        ({}, -1, "--item is a whole number"),
        ({"locs": None}, 0, "there is no 'locs' among 'depot'"),
        ({"loc": SET["locs"]}, 0, "'locs' and 'loc' mean the same"),
        ({"locs": np.zeros((2, 2, 3))}, 0, "(2, 2, 3), and (2, 2, 2) is expected"),
        ({"locs": np.zeros((0, 2, 2))}, 0, "from 1 to"),
        ({"depot": np.zeros((2, 2, 2))}, 0, "'depot' has the shape"),
        ({"max_length": np.ones((2, 3))}, 0, "'max_length' has the shape"),
        ({"prize": f32([[1, 1], [1, np.nan]])}, 1, "item 1: in the array 'prize', 'nan' is not"),
        ({"prize": np.array([{}, {}])}, 0, "pickled objects, which are never loaded"),
        ({"prize": np.array(["a", "b"])}, 0, "holds no numbers"),
    ],
)
def test_a_bad_set_is_refused(tmp_path, changes, item, message):
    assert message in refusal(tmp_path, npz(**SET | changes), item=item)


def test_a_header_is_not_trusted_for_the_size(tmp_path):
    data, header = io.BytesIO(), {"descr": "<f4", "fortran_order": False, "shape": (10**11, 9, 2)}
    with zipfile.ZipFile(data, "w") as archive, archive.open("locs.npy", "w") as file:
        np.lib.format.write_array_header_1_0(file, header)
    assert "not that of its header" in refusal(tmp_path, data.getvalue())
    assert "npz archive is damaged or truncated" in refusal(tmp_path, npz(**SET)[:-40])
