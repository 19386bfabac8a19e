"""What is loaded, and when. Each case needs an interpreter of its own."""

import ast
import subprocess
import sys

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


def test_the_checker_imports_the_standard_library_alone():
    imported = set()
    for path in (ROOT / "certroute/checker").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level != 1:
                imported.add((node.module or "").partition(".")[0])
    assert {"fractions"} <= imported <= sys.stdlib_module_names
