"""The worked examples, with the real PyVRP and OR-Tools."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

from tests.support import ROOT
from tests.test_imports import python

EXAMPLES = ROOT / "examples"
OPTIMUM = 60


def test_the_sights_are_solved_to_optimality(run):
    found = run("solve", EXAMPLES / "sights.csv", "--budget", 5000, "--json").json
    assert (found["value"], found["optimal"], found["routes"][0][0]) == (OPTIMUM, True, "Station")


def test_pyvrps_tour_is_certified():
    result = runpy.run_path(EXAMPLES / "certify_pyvrp.py")["main"]()
    assert 0 < result.value <= result.bound == OPTIMUM


@pytest.mark.parametrize("first", ["ortools.constraint_solver.pywrapcp", "highspy"])
def test_the_tour_of_or_tools_is_certified_in_either_import_order(first):
    """Both wheels carry a HiGHS, and the one that is loaded first could be used by the other."""
    script = f"import {first}, runpy, sys; runpy.run_path(sys.argv[1], run_name='__main__')"
    out = python("-c", script, EXAMPLES / "certify_ortools.py").stdout
    assert f"no tour beats {OPTIMUM}\n" in out


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)


@pytest.mark.usefixtures("beside_the_examples")
def test_the_python_in_the_manual_runs(capsys):
    for block in blocks("python.md", "python") + blocks("constraints.md", "python"):
        exec(block, {})
    assert f"12 of at most {OPTIMUM}" in capsys.readouterr().out


@pytest.mark.usefixtures("beside_the_examples")
@pytest.mark.parametrize("page", ["cli.md", "certify.md"])
def test_the_commands_in_the_manual_run(run, page):
    codes = []
    for line in "".join(blocks(page, "console")).splitlines():
        _, program, *arguments = shlex.split(line)
        if program == "echo":
            Path(arguments[-1]).write_text(arguments[0])
        else:
            codes.append(run(*arguments).code)
    assert set(codes) == {0}
