import os
import subprocess
import sys

import pytest

import certroute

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
WRONG = """
from certroute.strategies import Sample, assert_optimal
def test_wrong():
    line = [[abs(u - v) for v in range(20)] for u in range(20)]
    assert_optimal(Sample.of("tour", line, budget=6), [0, 0])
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


def test_a_failure_names_the_file_with_its_certificate(tmp_path):
    path = run_pytest(tmp_path, WRONG).partition("\ncertroute check ")[2].splitlines()[0]
    assert certroute.check(path).value == 3
