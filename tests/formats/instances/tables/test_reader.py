import gzip
from fractions import Fraction

import pytest

from tests.formats.instances.samples import MATRIX, OPLIB, STOPS, content, distances, load, refusal

ARCS = [[0, 1.5, 2], [3, 0, 4], [5, 6, 0]]
SAVED = {
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "crlf": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(",", "\t"),
    "bars": lambda text: text.replace(",", "|"),
    "padding": lambda text: text.replace(",", " , "),
    "quotes": lambda text: '"' + text.replace(",", '" ,"').replace("\n", '"\n"')[:-1],
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "sep line": lambda text: "sep=:\n" + text.replace(",", ":"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n,,,\n"),
    "blank columns": lambda text: "," + text.replace("\n", ",,\n,"),
    "title": lambda text: "Stops; spring term,,,\nMade on 1 May\n\n" + text,
    "comment": lambda text: text + "# the end\n",
}


def test_a_table_of_stops_keeps_names_and_decimals(tmp_path):
    instance = load(tmp_path, STOPS, name="north.csv")
    assert (instance.name, instance.start, instance.warnings) == ("north", "École", ())
    assert (instance.ids, instance.rewards) == (("École", "Mill Lane", "007"), (0, 10, 2.5))
    assert distances(instance)[0] == [0, 2.5, 5]


@pytest.mark.parametrize("text", [STOPS, MATRIX], ids=["stops", "matrix"])
@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_alike_however_it_was_saved(tmp_path, text, way):
    assert content(load(tmp_path, SAVED[way](text))) == content(load(tmp_path, text))


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx", "a.oplib", "a"])
def test_content_decides_the_format_whatever_the_suffix(tmp_path, name):
    assert load(tmp_path, OPLIB, name=name).budget == 20
    assert load(tmp_path, STOPS, name=name).start == "École"


@pytest.mark.parametrize(
    "header",
    [
        "ID,X_COORD,Y_COORD,Score",
        "Stop Name,x (m),y (m),PRIZE",
        "Haltestelle,Easting,Northing,value",
    ],
)
def test_usual_column_names_are_recognised(tmp_path, header):
    instance = load(tmp_path, STOPS.replace("name,x,y,reward", header))
    assert (content(instance), instance.warnings) == (content(load(tmp_path, STOPS)), ())


def test_options_name_other_columns(tmp_path):
    text = "id,x,East Of,N,Kids\n1,a,0,0,3\n2,b,3,4,5\n"
    names = {"id_column": "x", "x_column": "east of", "y_column": "N", "reward_column": "kids"}
    assert content(load(tmp_path, text, **names)) == (("a", "b"), [[0, 5], [5, 0]], (3, 5))


def test_columns_may_be_separated_by_blanks(tmp_path):
    assert distances(load(tmp_path, "# x  y\n0   0\n# 9 9\n 3\t 4\n"))[0] == [0, 5]


@pytest.mark.parametrize(
    "text", ["lat,lng\n60,0\n60,1\n", "Longitude;Latitude\n0;60,000\n1,000;60"]
)
def test_latitudes_give_metres_on_the_globe(tmp_path, text):
    instance = load(tmp_path, text)
    assert (distances(instance)[0][1], instance.layout.points[1]) == (55_597, (1.0, 60.0))


def test_the_distance_chooses_between_two_kinds_of_coordinates(tmp_path):
    text = "x,y,lat,lon\n0,0,0,0\n3,4,0,1\n"
    assert "choose with --distance" in refusal(tmp_path, text)
    assert distances(load(tmp_path, text, distance="manhattan"))[0][1] == 7
    assert distances(load(tmp_path, text, distance="haversine"))[0][1] == 111_195


def test_haversine_takes_x_as_the_longitude(tmp_path):
    instance = load(tmp_path, "x,y\n0,60\n1,60\n", distance="haversine")
    assert distances(instance)[0][1] == 55_597
    assert "x as longitude" in instance.warnings[0]


@pytest.mark.parametrize(
    ("cells", "ids"),
    [
        (["7", "007", "-2", "1e3", "1.0"], (7, "007", -2, "1e3", "1.0")),
        (["1.0", "20.0"], (1, 20)),
        (
            ["=SUM(A1)", "<script>", "#5", '"a,""b"" , c"'],
            ("=SUM(A1)", "<script>", "#5", 'a,"b" , c'),
        ),
    ],
)
def test_only_plain_integers_become_integer_ids(tmp_path, cells, ids):
    assert load(tmp_path, "id,x,y\n" + "".join(f"{cell},0,0\n" for cell in cells)).ids == ids


def test_a_blank_after_a_doubled_quote_is_part_of_the_cell(tmp_path):
    assert load(tmp_path, 'id,x,y\n"a"" \nb" ,0,0\n').ids == ('a" \nb',)


def test_unused_columns_and_empty_rewards_get_warnings(tmp_path):
    (warning,) = load(tmp_path, "id,x,y,pupils\n1,0,0,5\n").warnings
    assert "'pupils'" in warning
    assert "--reward-column" in warning
    instance = load(tmp_path, STOPS.replace("0,0,0", "0,0,"))
    assert (instance.rewards[0], instance.warnings) == (0, ("an empty reward counts as 0: line 2",))


def test_a_stop_above_the_header_gets_a_warning(tmp_path):
    assert "line 1 looks like a stop" in load(tmp_path, "Ash,1,2,3\n" + STOPS).warnings[0]


@pytest.mark.parametrize(
    ("first", "second", "options", "expected"),
    [
        ("1,234", "2,5", {}, "1.234"),
        ("1.234", "2.5", {}, "1.234"),
        ("1.234", "2.000,5", {}, "1234"),
        ("1 234,5", "2", {}, "1234.5"),
        ("1,234,567", "2", {}, "1234567"),
        ("1.234", "2", {"decimal": ","}, "1234"),
        ("1,234", "2", {"decimal": ","}, "1.234"),
    ],
)
def test_the_decimal_mark_is_taken_from_the_other_cells(tmp_path, first, second, options, expected):
    instance = load(tmp_path, f"x;y;reward\n0;0;{first}\n0;0;{second}\n", **options)
    assert instance.rewards[0] == Fraction(expected)


def test_a_guessed_code_page_gets_a_warning_and_an_option(tmp_path):
    data = STOPS.replace("École", "Świętej Łucji").encode("cp1250")
    assert "--encoding" in load(tmp_path, data).warnings[0]
    instance = load(tmp_path, data, encoding="cp1250")
    assert (instance.start, instance.warnings) == ("Świętej Łucji", ())


def test_a_cyrillic_code_page_is_recognised(tmp_path):
    names = ("Средняя школа", "Центральная улица", "Железнодорожный вокзал")
    text = "name;x;y\n" + "".join(f"{name};0;0\n" for name in names)
    assert load(tmp_path, text.encode("cp1251")).ids == names


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("0,1.5,2\n3,0,4\n5,6,0", (1, 2, 3)),
        ("0 1.5 2\n3 0 4\n5 6 0", (1, 2, 3)),
        (",1.5,2\n3,,4\n5,6,", (1, 2, 3)),
        ("999,1.5,2\n3,999,4\n5,6,999", (1, 2, 3)),
        ("A,B,C\n0,1.5,2\n3,0,4\n5,6,0", ("A", "B", "C")),
        ("0,1,2\n0,1.5,2\n3,0,4\n5,6,0", (0, 1, 2)),
        ("A,0,1.5,2\nB,3,0,4\nC,5,6,0", ("A", "B", "C")),
        ("A,B,C\nA,0,1.5,2\nB,3,0,4\nC,5,6,0", ("A", "B", "C")),
        ("from/to,c,a,b\nA,2,-,1.5\nB,4,3,-\nC,-,5,6", ("A", "B", "C")),
        (",7,8,9\n7,0,1.5,2\n8,3,0,4\n9,5,6,0", (7, 8, 9)),
        ("id,7,8,9\n7,,1.5,2\n8,3,,4\n9,5,6,", (7, 8, 9)),
        (",X,Y,Z\nX,0,1.5,2\nY,3,0,4\nZ,5,6,0", ("X", "Y", "Z")),
    ],
)
def test_a_matrix_reads_with_or_without_labels(tmp_path, text, ids):
    assert content(load(tmp_path, text)) == (ids, ARCS, (0, 1, 1))


@pytest.mark.parametrize("text", ["0 1\n2 0", "0, 1\n2, 0", "\t1\t2\n1\t0\t1\n2\t2\t0"])
def test_a_matrix_of_two_stops_is_no_classic_file(tmp_path, text):
    assert distances(load(tmp_path, text)) == [[0, 1], [2, 0]]


def test_a_labelled_matrix_may_have_a_column_of_rewards(tmp_path):
    instance = load(tmp_path, ",A,B,score\nA,0,1,5\nB,2,0,7\n")
    assert content(instance) == (("A", "B"), [[0, 1], [2, 0]], (5, 7))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (STOPS.replace("name", "id") + "007,1,1,1", {}, "line 5: duplicate id '007': see line 4"),
        (STOPS + ",1,1,1", {}, "line 5: the id is empty"),
        (STOPS + "\nAsh,,1,1", {}, "line 6: x is empty"),
        (STOPS + "Ash,1,n/a,1", {}, "line 5: y 'n/a' is not a number"),
        (STOPS + "Ash,1,1,-1", {}, "line 5: the reward '-1' is negative"),
        (STOPS + "Ash,1,1", {}, "line 5: the header has 4 cells and this row 3"),
        (STOPS + "Ash,1,5,2,7", {}, "line 5: the header has 4 cells and this row 5"),
        (STOPS + '"Ash,1,1,1', {}, "line 5: a quotation mark is unmatched"),
        (STOPS + 'Ash,"1,5",1,1', {}, "line 5: '1,5' and '1.5' (line 3) have different decimal"),
        (STOPS + "Total,-1.5,6,12.5", {}, "line 5: 'Total' looks like a row of totals"),
        (STOPS.encode() + "Müh,1,1,1\n".encode() + b"\xe9,1,1,1", {}, "line 6: the text is not"),
        (STOPS, {"reward_column": "kids"}, "line 1: --reward-column: there is no column 'kids'"),
        (STOPS, {"x_column": "east"}, "line 1: --x-column: there is no column 'east'"),
        (STOPS, {"x_column": "y", "y_column": "y"}, "the same column"),
        (STOPS, {"decimal": ","}, "line 3: x '1.5' is not a number with a decimal comma"),
        (STOPS, {"encoding": "klingon"}, "unknown encoding 'klingon'"),
        (STOPS, {"sheet": "a"}, "--sheet is for an xlsx workbook"),
        (OPLIB, {"x_column": "a"}, "--x-column is for a table"),
        ("id,x,y,note\n1,0,0,a\n2,1,5,2,", {}, "line 3: the header has 4 cells and this row 5"),
        ("lat,lon\n1,1\n120,1", {}, "line 3: the latitude 120 is not between -90 and 90"),
        ("x;y\n1.234;5", {}, "line 2: '1.234' may be 1.234 or 1234"),
        ("x\ty\n1,234\t5", {}, "line 2: '1,234' may be 1.234 or 1234"),
        ("x,y,score,prize\n0,0,1,2", {}, "use --reward-column"),
        ("id,x,y\n", {}, "no stops"),
        ("id,a,b\n1,2,3", {}, "--x-column and --y-column"),
        ("1,0,0\n2,3,4\n3,1,1", {}, "line 1: the distance from a stop to itself is '1'"),
        ("1,5,5\n2,3,4\n3,1,1\n4,2,2", {}, "has no header"),
        ("Dear all", {}, "does not begin a TSPLIB file"),
        ("0,1,2\n3,0,4", {}, "not square"),
        ("0,1\n3,0\n5,6", {}, "no square matrix"),
        (",1,2\n1,,5\n2,5,", {}, "line 1: this row may be labels or distances"),
        (MATRIX.replace("B,3", "D,3"), {}, "line 3: the row 'D' has no column"),
        (MATRIX.replace("3,0,4", "3,0"), {}, "line 3: the rows of the matrix have 4 cells"),
        (MATRIX.replace("3,0,4", "?,0,4"), {}, "line 3: from 'B' to 'A', the distance '?' is not"),
        (MATRIX.replace("4", "-4"), {}, "line 3: from 'B' to 'C', the distance '-4' is negative"),
        (MATRIX.replace("4", "0:04"), {}, "is a clock time"),
        ("x\n0", {"reward_column": "x"}, "line 1: --reward-column: the matrix beside it needs"),
        ("reward,0,0\n,0,0", {}, "line 2: the matrix is not square"),
        ("x;y\n1,5;0\n1,234,567;0", {}, "line 3: x '1,234,567' is not a number with a decimal"),
        (MATRIX, {"distance": "euclidean"}, "--distance needs coordinates"),
    ],
    ids=lambda value: value[-25:] if isinstance(value, str) else "",
)
def test_a_fault_is_reported_with_its_row_and_cause(tmp_path, text, options, message):
    assert message in refusal(tmp_path, text, **options)
