import os
import subprocess
import sys

import pytest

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
