from fractions import Fraction

import pytest

from certroute.formats.instances.tsplib import writer
from certroute.model.instance import Instance
from tests.formats.instances.samples import (
    CLASSIC,
    EXPLICIT,
    OPLIB,
    content,
    distances,
    load,
    refusal,
)

FULL = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def test_an_oplib_file_is_a_tour_with_its_cost_limit(tmp_path):
    instance = load(tmp_path, OPLIB)
    assert (instance.name, instance.problem, instance.budget) == ("three", "tour", 20)
    assert content(instance) == ((1, 2, 3), [[0, 5, 7], [5, 0, 5], [7, 5, 0]], (1, 5, 7.5))
    assert instance.warnings == ()


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("EUC_2D", 21), ("CEIL_2D", 22), ("ATT", 7), ("MAN_2D", 29), ("MAX_2D", 19)],
)
def test_each_distance_rule_rounds_as_specified(tmp_path, rule, expected):
    text = OPLIB.replace("EUC_2D", rule).replace("2 3 4", "2 10.3 18.5")
    assert distances(load(tmp_path, text))[0][1] == expected


def test_an_exact_half_is_rounded_as_the_published_code_rounds_it(tmp_path):
    text = OPLIB.replace("1 0 0\n2 3 4\n3 6.5 0", "1 0.8 0\n2 2.3 0\n3 1.3 0")
    assert 2.3 - 0.8 < 1.5
    assert distances(load(tmp_path, text))[0] == [0, 1, 1]
    assert load(tmp_path, text.replace("2.3", "2.4")).task().rule == "EUC_2D"


SOLID = OPLIB.replace("1 0 0\n2 3 4\n3 6.5 0", "1 0 0 0\n2 3 4 12.4\n3 6 0 8")


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("EUC_3D", 13), ("CEIL_3D", 14), ("FLOOR_3D", 13), ("MAN_3D", 19), ("MAX_3D", 12)],
)
def test_the_third_coordinate_counts(tmp_path, rule, expected):
    instance = load(tmp_path, SOLID.replace("EUC_2D", rule))
    assert (distances(instance)[0][1], instance.layout.points[1]) == (expected, (3, 4))


def test_another_rule_keeps_the_third_coordinate_or_is_refused(tmp_path):
    text = SOLID.replace("EUC_2D", "EUC_3D")
    exactly = distances(load(tmp_path, text, distance="euclidean"))[0]
    assert exactly == [0, Fraction("13.370115931"), 10]
    assert distances(load(tmp_path, text, distance="manhattan"))[0] == [0, Fraction("19.4"), 14]
    assert "takes 2 coordinates, and these points have 3" in refusal(tmp_path, text, distance="ATT")


def test_three_coordinates_beside_a_matrix_are_only_drawn(tmp_path):
    text = EXPLICIT.replace("EOF", "NODE_COORD_SECTION\n1 0 0 0\n2 8 9 7\n3 1 1 1\nEOF")
    instance = load(tmp_path, text)
    assert (instance.layout.points[1], distances(instance)[0][1]) == ((8, 9), 1)


def test_exact_2d_is_not_rounded_and_floor_2d_is_rounded_down(tmp_path):
    instance = load(tmp_path, OPLIB.replace("EUC_2D", "EXACT_2D"))
    assert distances(instance)[0] == [0, 5, 6.5]
    assert "thousandths" in instance.warnings[0]
    assert distances(load(tmp_path, OPLIB.replace("EUC_2D", "FLOOR_2D")))[0] == [0, 5, 6]


def test_rounding_that_swamps_the_distances_gets_a_warning(tmp_path):
    text = OPLIB.replace("2 3 4\n3 6.5 0", "2 0.3 0.4\n3 0.65 0")
    assert "give --distance euclidean" in load(tmp_path, text).warnings[0]
    assert load(tmp_path, text, distance="euclidean").warnings == ()


def test_an_infinite_distance_is_no_road(tmp_path):
    instance = load(tmp_path, EXPLICIT.replace("3 9999 4", "INF inf 4"), budget=1)
    assert instance.task().roads(1) == [None, 0, 4]
    assert "no road: 1 in all" in instance.warnings[0]


@pytest.mark.parametrize(("rule", "expected"), [(None, Fraction(3, 2)), ("haversine", 1500)])
def test_distances_on_the_globe_have_a_unit(tmp_path, rule, expected):
    text = OPLIB.replace("EUC_2D", "GEO")
    assert load(tmp_path, text, distance=rule, budget="1500m").budget == expected


def test_geo_truncates_negative_degrees_and_is_drawn_longitude_first(tmp_path):
    text = OPLIB.replace("EUC_2D", "GEO").replace("2 3 4", "2 0 -1.54")
    instance = load(tmp_path, text)
    assert distances(instance)[0][1] == 212
    assert (instance.layout.points[1], instance.layout.geographic) == ((-1.9, 0.0), True)
    assert distances(load(tmp_path, text, distance="haversine"))[0][1] == 211_271


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
@pytest.mark.parametrize("gap", [" ", "\n"])
def test_each_layout_gives_the_same_matrix(tmp_path, layout, numbers, gap):
    head = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    instance = load(tmp_path, f"{head}EDGE_WEIGHT_SECTION\n{numbers.replace(' ', gap)}\nEOF")
    assert (distances(instance), instance.warnings) == (FULL, ())


def test_a_triangle_under_the_wrong_name_is_read_as_stated_with_a_warning(tmp_path):
    numbers = " ".join(str(v - u) for u in range(12) for v in range(u + 1, 12))
    text = f"DIMENSION: 12\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n{numbers}\nEOF"
    instance = load(tmp_path, text)
    assert distances(instance)[2][:2] == [2, 3]
    assert "looks like UPPER_ROW" in instance.warnings[0]
    assert load(tmp_path, text.replace("LOWER", "UPPER")).warnings == ()


def test_an_atsp_file_keeps_its_arcs_and_loses_its_diagonal(tmp_path):
    instance = load(tmp_path, EXPLICIT)
    assert content(instance) == ((1, 2, 3), [[0, 1, 2], [3, 0, 4], [5, 6, 0]], (0, 1, 1))
    assert (instance.layout, instance.warnings) == (None, ())


def test_display_data_is_drawn_and_not_measured(tmp_path):
    instance = load(
        tmp_path, EXPLICIT.replace("EOF", "DISPLAY_DATA_SECTION\n1 0 0\n2 8 9\n3 1 1\nEOF")
    )
    assert (instance.layout.points[1], distances(instance)[0][1]) == ((8.0, 9.0), 1)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("NODE_SCORE_SECTION", "PRIZE_SECTION"),
        (" : ", ":\t"),
        (" : ", " "),
        ("_SECTION", "_SECTION :"),
        ("EDGE_WEIGHT_TYPE : EUC_2D", "edge_weight_type : euc_2d"),
        ("1 0 0\n2 3 4", "2 3.0e0 +4\n\n1 0 0"),
        ("1\n-1\nEOF\n", "1 -1"),
        ("-1\n", ""),
        ("DEPOT_SECTION\n1\n-1\n", ""),
        ("TYPE : OP\n", "COMMENT : EOF, a: b\nCOMMENT : NODE_COORD_SECTION\n"),
    ],
)
def test_dialects_read_like_the_plain_file(tmp_path, old, new):
    instance = load(tmp_path, OPLIB.replace(old, new))
    assert instance.task().document == load(tmp_path, OPLIB).task().document
    assert instance.warnings == ()


def test_nodes_numbered_from_zero_keep_their_numbers(tmp_path):
    text = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n0 0 0\n1 3 4\nEOF"
    assert load(tmp_path, text).ids == (0, 1)


def test_the_first_depot_starts_and_no_depot_is_a_client(tmp_path):
    instance = load(tmp_path, EXPLICIT.replace("EOF", "DEPOT_SECTION\n3\n2\n-1\nEOF"))
    assert (instance.start, instance.rewards) == (3, (1, 0, 0))
    assert "several depots" in instance.warnings[0]


def test_what_is_not_modelled_is_named_in_a_warning(tmp_path):
    more = "CAPACITY : 5\nCOLOUR : red\nTIME_WINDOW_SECTION\n1 0 9\nEOF"
    (warning,) = load(tmp_path, OPLIB.replace("EOF", more)).warnings
    assert all(word in warning for word in ("capacities", "COLOUR", "time windows"))


def test_a_file_that_may_be_cut_short_gets_a_warning(tmp_path):
    assert "no EOF" in load(tmp_path, OPLIB.partition(".5\nDEPOT")[0]).warnings[0]


def test_the_distance_option_overrides_the_rule(tmp_path):
    instance = load(tmp_path, OPLIB.replace("EUC_2D", "XRAY1"), distance="manhattan")
    assert distances(instance)[0] == [0, 7, 6.5]
    assert "needs coordinates" in refusal(tmp_path, EXPLICIT, distance="euclidean")


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (OPLIB, "DIMENSION : 3", "DIMENSION : 4", "line 9: NODE_COORD_SECTION has 3 nodes but"),
        (OPLIB, "DIMENSION : 3", "DIMENSION : 2", "line 9: NODE_COORD_SECTION: unknown node 3"),
        (OPLIB, "DIMENSION : 3", "DIMENSION : 0", "line 3: DIMENSION is 0"),
        (OPLIB, "DIMENSION : 3", "DIMENSION : 2.5", "line 3: DIMENSION '2.5' is not a whole"),
        (OPLIB, "DIMENSION : 3\n", "", "DIMENSION is missing"),
        (OPLIB, "TYPE : OP", "COST_LIMIT : 1", "line 4: COST_LIMIT is given twice"),
        (OPLIB, "TYPE : OP", "TYPE : TOUR", "a solution, not an instance"),
        (OPLIB, ": 20", ": -20", "line 4: COST_LIMIT '-20' is negative"),
        (OPLIB, "EUC_2D", "XRAY1", "line 5: EDGE_WEIGHT_TYPE 'XRAY1' is not supported"),
        (OPLIB, "EUC_2D", "EUC_3D", "line 7: NODE_COORD_SECTION: expected 'node x y z'"),
        (OPLIB, "2 3 4", "1 3 4", "line 8: NODE_COORD_SECTION: node 1 is already on line 7"),
        (OPLIB, "2 3 4", "2 3", "line 8: NODE_COORD_SECTION: expected 'node x y'"),
        (OPLIB, "2 3 4", "2 NaN 4", "line 8: the coordinate 'NaN' is not a number"),
        (OPLIB, "2 5", "2 -5", "line 12: the reward '-5' is negative"),
        (OPLIB, "1\n-1", "4\n-1", "line 15: DEPOT_SECTION: unknown node 4"),
        (OPLIB, "1\n-1", "2 3\n-1", "line 15: DEPOT_SECTION: expected one node a line"),
        (OPLIB, "1\n-1\nEOF\n", "", "line 14: DEPOT_SECTION is empty"),
        (OPLIB, OPLIB[OPLIB.index("NODE_SCORE") :], "", "line 9: the file is truncated"),
        (OPLIB, OPLIB[OPLIB.index("NODE_COORD") :], "", "NODE_COORD_SECTION is missing: trunc"),
        (EXPLICIT, "3 9999 4", "3 9999 -4", "line 8: the distance '-4' is negative"),
        (EXPLICIT, "3 9999 4", "nan 9999 4", "line 8: the distance 'nan' is not a number"),
        (EXPLICIT, "5 6 9999\nEOF", "5", "needs 9 distances, but there are 7"),
        (EXPLICIT, "DIMENSION : 3", "DIMENSION : 2", "line 8: FULL_MATRIX with DIMENSION 2"),
        (EXPLICIT, "FULL_MATRIX", "FUNCTION", "line 5: EDGE_WEIGHT_FORMAT 'FUNCTION'"),
        (CLASSIC, "3\t4\t0", "3\t4", "line 3: expected 'x y score'"),
        (CLASSIC, "\t10", "\t-10", "line 4: the score '-10' is negative"),
        (CLASSIC, "7.5", "7,5", "line 1: the budget '7,5' is not a number"),
        (CLASSIC, "3\t4\t0\n1.5\t2\t10\n", "", "line 2: the file is truncated"),
    ],
    ids=lambda value: value[:25],
)
def test_a_fault_is_reported_with_its_line_and_cause(tmp_path, text, old, new, message):
    assert message in refusal(tmp_path, text.replace(old, new))


def test_a_classic_file_runs_from_its_first_point_to_its_second(tmp_path):
    instance = load(tmp_path, CLASSIC)
    assert (instance.problem, instance.budget, instance.start, instance.end) == ("p2p", 7.5, 1, 2)
    assert (distances(instance)[0], instance.rewards) == ([0, 5, 2.5], (0, 0, 10))


def test_rooted_drops_the_end_of_a_classic_file(tmp_path):
    assert load(tmp_path, CLASSIC, problem="rooted").task().end is None
    assert "takes no --end" in refusal(tmp_path, CLASSIC, problem="rooted", end=2)


def test_several_paths_get_a_warning(tmp_path):
    assert "3 paths" in load(tmp_path, CLASSIC.replace("7.5\t1", "7.5\t3")).warnings[0]


@pytest.mark.parametrize(
    "options",
    [
        {"problem": "rooted", "budget": Fraction(1, 7), "start": "a  b"},
        {"problem": "regret", "regret": 0, "name": ' "two"\nlines'},
        {"budget": "1e30", "end": "7", "closure": True, "name": ""},
        {"problem": "tsp-path", "end": -1, "name": "École: 1"},
        {"regret": 0.5},
    ],
)
def test_a_written_instance_reads_back_exactly(tmp_path, options):
    matrix = [[0, 0.1, 9], [Fraction(1, 3), 0, 2], [10**20, 0, 0]]
    instance = Instance.from_matrix(matrix, [0.5, 0, 10**17], ids=["7", "a  b", -1], **options)
    assert load(tmp_path, writer.dumps(instance)).task().document == instance.task().document


def test_points_are_written_as_their_distances(tmp_path):
    instance = Instance.from_coordinates([(0, 0), (1, 1)], budget=3)
    assert content(load(tmp_path, writer.dumps(instance))) == content(instance)
