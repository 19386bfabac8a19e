import os
import re
import subprocess
import sys

import pytest

from tests.support import ROOT

SHOW = """
import sys
from hypothesis import settings
def test_show():
    print("examples", settings().max_examples, "numpy" in sys.modules)
"""
OWN = """
from hypothesis import settings
settings.register_profile("ci", max_examples=7)
settings.load_profile("ci")
"""
QUICK = """
from hypothesis import settings
settings.register_profile("quick", derandomize=True, deadline=None, phases=["generate", "shrink"])
settings.load_profile("quick")
"""


def run_pytest(folder, test, *arguments):
    (folder / "test_mine.py").write_text(test)
    plugins = ["-p", "certroute", "-p", "hypothesispytest"]  # by their entry points, and no others
    environment = {**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-m", "pytest", "-qs", *plugins, *arguments]
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    return run.stdout + run.stderr


@pytest.mark.parametrize(
    ("arguments", "examples"),
    [([], 7), (["--certroute-profile=ci"], 200), (["--hypothesis-profile=campaign"], 20_000)],
)
def test_the_profile_changes_only_when_asked_and_numpy_stays_out(tmp_path, arguments, examples):
    (tmp_path / "conftest.py").write_text(OWN)
    assert f"examples {examples} False" in run_pytest(tmp_path, SHOW, *arguments)


def test_the_manual_opens_on_a_test_and_the_failure_that_it_gives(tmp_path):
    manual = (ROOT / "docs" / "testing.md").read_text()
    test, failure = re.findall(r"```\w+\n(.*?)```", manual, re.DOTALL)[:2]
    (tmp_path / "conftest.py").write_text(QUICK)
    printed = run_pytest(tmp_path, test)
    assert len([line for line in test.splitlines() if line]) <= 10
    assert failure.splitlines()[0] in printed
    assert re.search(r"Sample\.of\(.*\)", failure)[0] in printed
