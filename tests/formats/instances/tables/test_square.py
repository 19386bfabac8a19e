import pytest

from tests.formats.instances.samples import MATRIX, load, refusal, roads, stated, workbook

ARCS = [[0, 1.5, 2], [3, 0, 4], [5, 6, 0]]
BOTH_WAYS = [[0, 1, 2, 4], [1, 0, 3, 5], [2, 3, 0, 6], [4, 5, 6, 0]]
NAMES, NUMBERS = ("A", "B", "C", "D"), (1, 2, 3, 4)
WORDS = ["", "-", "inf", "Infinity", "∞", "NA", "#N/A", "NaN", "null", "None", "-1", "no road"]


@pytest.mark.parametrize("word", [*WORDS, "1.7976931348623157e+308", "1E+99", "9" * 50])
@pytest.mark.parametrize("text", [MATRIX, "0,1.5,2\n3,0,4\n5,6,0", "A,0,1.5,2\nB,3,0,4\nC,5,6,0"])
def test_a_missing_road_is_absent_and_counted(tmp_path, text, word):
    instance = load(tmp_path, text.replace("1.5", "?").replace("5", "?").replace("?", word))
    assert roads(instance) == [[0, None, 2], [3, 0, 4], [None, 6, 0]]
    assert "no road for 2 of the 6 trips" in instance.warnings[0]


def test_a_first_stop_with_few_roads_is_no_title(tmp_path):
    instance = load(tmp_path, "A,0,1,,\nB,1,0,3,5\nC,2,3,0,6\nD,4,5,6,0")
    assert (instance.ids, roads(instance)[0]) == (NAMES, [0, 1, None, None])


@pytest.mark.parametrize("number", [999999, 2**31 - 1])
def test_a_large_number_stays_a_distance_with_a_warning(tmp_path, number):
    instance = load(tmp_path, MATRIX.replace("4", str(number)))
    assert roads(instance)[1][2] == number
    assert f"{number} counts as a distance" in instance.warnings[0]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        (",A,B,C,D|A,0,,,|B,1,0,,|C,2,3,0,|D,4,5,6,0", NAMES),
        (",A,B,C,D|A,0,1,2,4|B,,0,3,5|C,,,0,6|D,,,,0", NAMES),
        (",A,B,C,D|A,,1,2,4|B,,,3,5|C,,,,6|D,,,,", NAMES),
        (",A,B,C,D|A,-,-,-,-|B,1,-,-,-|C,2,3,-,-|D,4,5,6,-", NAMES),
        (",A,B,C,D|A,NA,1,2,4|B,NA,NA,3,5|C,NA,NA,NA,6|D,NA,NA,NA,NA", NAMES),
        (",A,B,C,D|A,0|B,1,0|C,2,3,0|D,4,5,6,0", NAMES),
        (",A,B,C,D|A|B,1|C,2,3|D,4,5,6", NAMES),
        (",A,B,C|B,1,,|C,2,3,|D,4,5,6", NAMES),
        (",B,C,D|A,1,2,4|B,,3,5|C,,,6", NAMES),
        ("A,0|B,1,0|C,2,3,0|D,4,5,6,0", NAMES),
        ("A|B,1|C,2,3|D,4,5,6", NAMES),
        ("A|1,B|2,3,C|4,5,6,D", NAMES),
        ("A,B,C,D|0|1,0|2,3,0|4,5,6,0", NAMES),
        ("A,B,C,D|0,1,2,4|,0,3,5|,,0,6|,,,0", NAMES),
        (",A,B,C,D|A,0,1,2,4|B,0,3,5|C,0,6|D,0", NAMES),
        (",7,8,9,10|7,0|8,1,0|9,2,3,0|10,4,5,6,0", (7, 8, 9, 10)),
        (",7,8,9,10|7|8,1|9,2,3|10,4,5,6", (7, 8, 9, 10)),
        ("D,C,B,A,|,,,0,A|,,0,1,B|,0,3,2,C|0,6,5,4,D", NAMES),
        ("0|1,0|2,3,0|4,5,6,0", NUMBERS),
        ("1|2,3|4,5,6", NUMBERS),
        ("0,1,2,4|0,3,5|0,6|0", NUMBERS),
        ("0,1,2,4|,0,3,5|,,0,6|,,,0", NUMBERS),
    ],
)
@pytest.mark.parametrize("title", ["", "Mileage chart|"])
def test_a_triangle_holds_both_ways(tmp_path, title, text, ids):
    rows = [[cell or None for cell in row.split(",")] for row in (title + text).split("|")]
    for data in ((title + text).replace("|", "\n"), workbook(a=rows)):
        instance = load(tmp_path, data)
        assert (instance.ids, roads(instance)) == (ids, BOTH_WAYS)
        assert ["a triangle" in warning for warning in instance.warnings] == [True]


def test_a_half_that_says_no_road_or_zero_is_no_triangle(tmp_path):
    text = ",A,B,C\nA,0,1,2\nB,?,0,3\nC,?,?,0"
    assert roads(load(tmp_path, text.replace("?", "inf")))[2] == [None, None, 0]
    zeros = load(tmp_path, text.replace("?", "0"))
    assert (roads(zeros)[2], "half of the matrix is 0" in zeros.warnings[0]) == ([0, 0, 0], True)


def test_a_triangle_whose_header_disagrees_is_refused(tmp_path):
    assert "line" in refusal(tmp_path, ",A,C,B,D\nA,0\nB,1,0\nC,2,3,0\nD,4,5,6,0")


@pytest.mark.parametrize(
    "text",
    [
        MATRIX.replace("3,0", "3,0.2"),
        ",A,B,C\nA,1,1.5,2\nB,3,1,4\nC,5,6,2",
        "0.1,1.5,2\n3,0,4\n5,6,0",
        "A,B,C\n0,1.5,2\n3,1,4\n5,6,0",
        "A,0,1.5,2\nB,3,1,4\nC,5,6,0",
    ],
)
def test_a_small_number_on_the_diagonal_is_ignored_with_a_warning(tmp_path, text):
    instance = load(tmp_path, text)
    assert (roads(instance), "on its diagonal" in instance.warnings[0]) == (ARCS, True)


def test_a_row_whose_zero_is_off_the_diagonal_is_refused(tmp_path):
    assert "line 3: the distance from a stop" in refusal(tmp_path, MATRIX.replace("3,0,4", "0,3,4"))


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C,Remarks\nA,0,1.5,2,seen\nB,3,0,4,\nC,5,6,0,7",
        ",A,B,C,Remarks\nA,0,1.5,2,seen\nB,3,0,4\nC,5,6,0",
        ",A,B,C\nA,0,1.5,2\nB,3,0,4,seen\nC,5,6,0",
        "id,street,A,B,C,Total\nA,Ash,0,1.5,2,3.5\nB,Elm,3,0,4,7\nC,Oak,5,6,0,11",
        "A,B,C,why\n0,1.5,2,seen\n3,0,4,\n5,6,0,seen",
        "A,0,1.5,2,seen\nB,3,0,4,seen\nC,5,6,0,seen",
    ],
)
def test_remarks_beside_a_matrix_are_left_out_with_a_warning(tmp_path, text):
    instance = load(tmp_path, text)
    assert (instance.ids, roads(instance)) == (NAMES[:3], ARCS)
    assert instance.warnings[0].startswith("columns not used")


def test_a_column_of_distances_whose_row_is_lost_is_no_remark(tmp_path):
    assert "not square" in refusal(tmp_path, MATRIX.replace("C,5,6,0\n", ""))
    assert "line" in refusal(tmp_path, ",A,B,C,D\nA,0,,,\nB,1,0,,\nC,2,3,0,")


def test_a_matrix_may_state_its_unit_rewards_and_constraints(tmp_path):
    text = "minutes,A,B,score,kids,due\nA,0,1,0,0,\nB,2,0,7,3,9:00\n"
    instance = load(tmp_path, text, load_column="kids")
    assert (instance.rewards, instance._contents.unit, instance.warnings) == ((0, 7), "min", ())
    assert stated(instance)["loads"] == (0, 3)
    assert str(stated(instance)["windows"].closes[1]) == "9:00"
