"""The formats of the orienteering benchmarks."""

from fractions import Fraction

import pytest

from tests.formats.instances.samples import CLASSIC, content, distances, load, refusal

TEAM = "n 4\nm 2\ntmax 12.5\n0\t0\t0\n3\t4\t7\n1.5\t2\t10\n6\t0\t0\n"
WINDOWS = """4 7 2 1
0 200
  0 0.00 0.00 0.00 0.00 0 0 5 100
  1 3.00 4.00 9.00 10.00 1 1 1 20 30
  2 1.00 1.00 2.50 15.00 1 2 1 2 0 50"""


def test_a_classic_file_s_paths_apply_only_when_asked_for(tmp_path):
    instance = load(tmp_path, CLASSIC.replace("\t1\n", "\t3\n", 1))
    assert (instance.end, instance.task().side.vehicles) == (2, 1)
    assert instance.ignored == ("3 paths (line 1): apply with --vehicles or --all-constraints",)
    applied = instance.with_options(all_constraints=True)
    assert (applied.task().side.vehicles, applied.ignored) == (3, ())


def test_a_team_ends_at_the_last_point(tmp_path):
    instance = load(tmp_path, TEAM)
    assert (instance.problem, instance.start, instance.end) == ("p2p", 1, 4)
    assert (instance.budget, instance.rewards) == (Fraction("12.5"), (0, 7, 10, 0))
    assert (instance.task().side.vehicles, instance.ignored) == (2, ())


@pytest.mark.parametrize(
    "text",
    [
        TEAM.replace(" ", ";").replace("\t", ";"),
        TEAM.upper().replace(" ", " : "),
        "# a comment\n\n" + TEAM.replace("n 4\nm 2", "m = 2\nn = 4").replace("\n", " \r\n"),
    ],
)
def test_a_team_file_may_be_spelled_otherwise(tmp_path, text):
    assert load(tmp_path, text).task().document == load(tmp_path, TEAM).task().document


def test_titles_like_a_team_s_leave_a_table_a_table(tmp_path):
    table = "x y score\n0 0 0\n3 4 7\n"
    titled = load(tmp_path, "n 2\nm 2\ntmax 9\n" + table)
    assert (content(titled), titled.budget) == (content(load(tmp_path, table)), None)


def test_windows_and_stays_apply(tmp_path):
    instance = load(tmp_path, WINDOWS)
    task = instance.task()
    side = task.side
    assert (instance.ids, instance.rewards) == ((0, 1, 2), (0, 10, 15))
    assert (instance.problem, instance.budget, side.rule, side.vehicles) == ("tour", 95, "start", 1)
    times = [[t / task.scale for t in row] for row in (side.stays, side.opens, side.closes)]
    assert times == [[0, 9, 2.5], [5, 20, 0], [100, 30, 50]]
    assert "--distance down-1" in instance.warnings[0]
    assert distances(instance)[0][2] == Fraction("1.414213563")
    assert instance.ignored == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEAM.replace("n 4", "n 5"), "line 1: n is 5, but there are 4 points"),
        (TEAM.replace("m 2", "m 0"), "line 2: the number of paths is a whole number"),
        (TEAM.replace("m 2", "n 4"), "line 2: expected n, m and tmax"),
        (TEAM.replace("tmax 12.5\n", ""), "line 3: expected n, m and tmax"),
        (TEAM.replace("12.5", "12,5"), "line 3: the budget '12,5' is not a number"),
        (TEAM[:8], "line 2: the file is truncated"),
        (TEAM[:-3], "line 7: expected 'x y score'"),
        (WINDOWS.replace("7 2", "7 3"), "line 1: there should be 3 stops after node 0"),
        (WINDOWS.replace("  1 3", "  5 3"), "line 4: expected the node 1, found '5'"),
        (WINDOWS.replace("20 30", "30 20"), "line 4: the node closes at 20, before it opens at 30"),
        (WINDOWS.removesuffix(" 0 50"), "line 5: the file is truncated"),
        (WINDOWS[:-20], "line 5: expected 'id x y stay score ... opens closes'"),
    ],
    ids=lambda value: value[:30] if value.startswith("line") else "",
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, text, message):
    assert message in refusal(tmp_path, text)
