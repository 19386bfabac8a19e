"""The worked examples, with the real PyVRP and OR-Tools."""

import runpy

import pytest

from tests.front.test_imports import python
from tests.support import ROOT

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
