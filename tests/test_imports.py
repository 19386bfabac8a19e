"""What is loaded, and when. Each case needs an interpreter of its own."""

import ast
import subprocess
import sys
from fractions import Fraction

import pytest

import certroute
from tests.support import ROOT


def python(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done


def test_the_public_names_exist_and_no_other():
    assert all(callable(getattr(certroute, name)) for name in certroute.__all__)
    with pytest.raises(AttributeError):
        certroute.optimise  # noqa: B018


def test_importing_the_package_loads_nothing_heavy():
    loaded = python("-c", "import sys; from certroute import *; print(*sys.modules)").stdout.split()
    assert not {"hypothesis", "z3", "scipy", "numba", "matplotlib", "networkx"} & set(loaded)


def test_a_default_solve_loads_only_what_it_uses(kite):
    done = python("-X", "importtime", "-m", "certroute", "solve", kite)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "proved optimal" in done.stdout
    assert "certroute.checker" in loaded
    heavy = {"scipy.optimize", "scipy.sparse", "matplotlib", "networkx", "hypothesis", "z3", "rich"}
    assert not heavy & loaded


RELEASED = {
    "certroute": "InputError InputWarning Instance Result certify check read solve",
    "certroute.assemble": "assemble",
    "certroute.checker": "RejectedError Task UnreadableError Verdict check load",
    "certroute.control": "Answer Control Progress",
    "certroute.paper.buses": "solve",
    "certroute.paper.constructions": "Relaxation point_to_point relax",
    "certroute.paper.tsp_path": "solve",
    "certroute.proofs": "optimum",
    "certroute.strategies": "Sample assert_feasible assert_optimal assert_within_factor instances",
    "certroute.strategies.forge": "main",
}


@pytest.mark.parametrize("module", RELEASED)
def test_each_import_that_a_release_documented_works(module):
    parent, _, last = module.rpartition(".")
    names = RELEASED[module].split()
    lines = [f"from {module} import {', '.join(names)}", f"import {module}"]
    lines += [f"assert {module}.{name} is {name}" for name in names]
    lines += [f"from {parent} import {last} as it; assert it is {module}"] * bool(parent)
    python("-c", "\n".join(lines))


def test_the_first_releases_way_into_the_papers_solvers_works():
    from certroute.assemble import assemble
    from certroute.control import Control
    from certroute.paper import buses, tsp_path

    stops = certroute.Instance.from_coordinates([(0, 0), (4, 0), (4, 3), (-2, 5), (9, 1)])
    task = stops.with_options(problem="rvrp", regret=2).task()
    answer = buses.solve(task, Control(), "r2", theta=Fraction(1, 2))
    assert certroute.check(assemble(task, answer)).factor == 15
    task = stops.with_options(problem="tsp-path", end=5).task()
    answer = tsp_path.solve(task, Control(), form="degree")
    assert certroute.check(assemble(task, answer)).factor == 2


def test_the_forger_runs_as_a_module():
    assert "--count" in python("-m", "certroute.strategies.forge", "--help").stdout


def test_each_folder_states_its_job_and_has_its_tests():
    for top in ("certroute", "strategies", "proofs"):
        for path in (ROOT / top).rglob("__init__.py"):
            assert ast.get_docstring(ast.parse(path.read_text("utf-8"))), path
    folders = {path.parent.name for path in (ROOT / "certroute").glob("*/__init__.py")}
    tested = {path.parent.name for path in (ROOT / "tests").glob("*/__init__.py")}
    assert tested == folders | {"strategies", "proofs", "manual"}
