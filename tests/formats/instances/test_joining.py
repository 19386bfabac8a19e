"""A table of stops with its distances in another file."""

import pytest

from tests.formats.instances.samples import EXPLICIT, MATRIX, distances, load, refusal, workbook
from tests.formats.instances.test_json_matrix import METRES, osrm
from tests.formats.instances.test_points import GPX


@pytest.fixture
def matrix(tmp_path):
    def written(text):
        (tmp_path / "m").write_text(text)
        return tmp_path / "m"

    return written


def test_rows_are_joined_by_id_and_others_are_left_out(tmp_path, matrix):
    instance = load(tmp_path, "name,reward\nC,0\na,4\n", matrix=matrix(MATRIX))
    assert (instance.ids, instance.rewards) == (("C", "a"), (0, 4))
    assert distances(instance) == [[0, 5], [2, 0]]
    assert "m: ids that are no stops are left out: 1, such as 'B'" in instance.warnings


@pytest.mark.parametrize("text", [EXPLICIT, ",1,2,3\n1,0,1,2\n2,3,0,4\n3,5,6,0\n"])
def test_numbers_are_labels_too(tmp_path, matrix, text):
    instance = load(tmp_path, "id,reward\n3,0\n1,1\n2,1\n", matrix=matrix(text))
    assert distances(instance) == [[0, 5, 6], [2, 0, 1], [4, 3, 0]]
    named = "id,reward\nA,0\nB,1\nC,1\n"
    assert "no distances for the stop 'A' and 2 more" in refusal(
        tmp_path, named, matrix=matrix(text)
    )


@pytest.mark.parametrize("text", [str(METRES), "0,1,2\n3,0,4\n5,6,0\n"])
def test_a_matrix_without_labels_is_taken_in_order(tmp_path, matrix, text):
    instance = load(tmp_path, "id,reward\n3,0\n1,1\n2,1\n", matrix=matrix(text))
    assert (instance.ids, distances(instance)) == ((3, 1, 2), METRES)
    assert "m has no labels" in instance.warnings[0]
    message = refusal(tmp_path, "id,reward\n1,0\n2,1\n", matrix=matrix(text))
    assert "there are 2 stops, and m has 3 rows with no labels" in message


def test_the_weight_and_the_unit_are_the_matrix_s(tmp_path, matrix):
    table = matrix(osrm(distances=METRES))
    instance = load(tmp_path, GPX, matrix=table, weight="distances", budget="1km")
    assert (instance.ids[0], instance.budget, distances(instance)) == ("École", 1000, METRES)


def test_osrm_s_positions_show_that_the_order_is_another(tmp_path, matrix):
    stops = "name,lat,lon\nA,47.1,9.5\nC,47.1312,9.5\nB,47.1156,9.5\n"
    assert "'C' is stop 2, but lies at row 3" in refusal(tmp_path, stops, matrix=matrix(osrm()))


def test_a_constraint_of_the_matrix_s_file_is_named(tmp_path, matrix):
    other = matrix('{"matrix": [[0]], "ids": ["A"], "capacity": 3}')
    ignored = load(tmp_path, "name,reward\nA,1\n", matrix=other).ignored
    assert ignored == ("'capacity' in the file, in m: not modelled",)


def test_a_fault_in_the_matrix_names_that_file(tmp_path, matrix):
    message = refusal(tmp_path, "name,reward\nA,1\n", matrix=matrix("[[0,\n-]]"))
    assert f"--matrix {tmp_path / 'm'}, line 2" in message
    assert "--weight is for" in refusal(tmp_path, "id\n1\n", matrix=matrix("[[0]]"), weight="a")


def test_the_encoding_and_the_decimal_mark_serve_either_file(tmp_path):
    (tmp_path / "m").write_bytes(";Łódź;B\nŁódź;0;1,500\nB;2;0\n".encode("cp1250"))
    book = workbook(stops=[["name", "reward"], ["Łódź", 0], ["B", 2]])
    instance = load(tmp_path, book, matrix=tmp_path / "m", encoding="cp1250", decimal=",")
    assert distances(instance) == [[0, 1.5], [2, 0]]
    assert load(tmp_path, workbook(a=[["x", "y"], [1, 2]]), encoding="cp1250").ids == (1,)
