"""The guides' commands, run in order. A ``text`` block is the output of the command before it."""

import re
from pathlib import Path

import pytest

from tests.manual.test_readme import assert_shows, typed
from tests.support import ROOT

pytestmark = pytest.mark.usefixtures("beside_the_examples")


@pytest.mark.parametrize(
    ("guide", "table", "written"),
    [
        ("buses", "school.csv", ["morning.html", "morning.png", "routes.csv", "routes.geojson"]),
        ("trips", "weekend.csv", ["weekend.html"]),
    ],
)
def test_the_commands_print_what_is_shown(guide, table, written, run):
    page = (ROOT / "docs" / f"{guide}.md").read_text("utf-8")
    blocks = re.findall(r"```(\w+)\n(.*?)```", page, re.S)
    for (language, code), (kind, shown) in zip(blocks, [*blocks[1:], ("", "")], strict=True):
        if language == "csv":
            assert Path("examples", table).read_text("utf-8").startswith(code)
        elif language == "sh":
            runs = list(typed(code.replace("\\\n", ""), run))
            shown = shown if kind == "text" else ""
            fails = bool(re.match("verdict +(rejected|infeasible)", shown))
            assert {each.code for each in runs} == {int(fails)}, runs[-1]
            assert_shows(shown, runs[-1].out)
    assert all(Path(name).stat().st_size for name in written)


def test_the_morning_has_the_schools_stops():
    school, morning = (Path("examples", name).read_text() for name in ("school.csv", "morning.csv"))
    assert [row.rpartition(",")[0] for row in morning.splitlines()] == school.splitlines()
