"""The checker stands alone: on the standard library, on integers, and in little memory."""

import ast
import gzip
import json
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import FunctionType

import pytest

from certroute import checker
from certroute.checker import check, load
from tests.support import make_task

from .samples import FROZEN, certificate, tree

FOLDER = Path(checker.__file__).parent
SOURCES = sorted(FOLDER.rglob("*.py"))
EXACT = {"ceil", "floor", "gcd", "isqrt"}  # what math computes without a float


def dotted(path):
    return ".".join(path.relative_to(FOLDER.parent).with_suffix("").parts)


def nodes(path):
    return list(ast.walk(ast.parse(path.read_text())))


@pytest.mark.parametrize("path", SOURCES, ids=dotted)
def test_the_source_imports_the_standard_library_alone(path):
    for node in nodes(path):
        if isinstance(node, ast.Import):
            assert {a.name.split(".")[0] for a in node.names} <= sys.stdlib_module_names - {"math"}
        elif isinstance(node, ast.ImportFrom):
            assert node.level <= dotted(path).count(".")
            assert node.level or node.module.split(".")[0] in sys.stdlib_module_names
            assert node.module != "math" or {alias.name for alias in node.names} <= EXACT


@pytest.mark.parametrize("path", SOURCES, ids=dotted)
def test_the_source_has_no_float_and_no_assertion(path):
    for node in nodes(path):
        assert not isinstance(node, ast.Assert)  # python -O would skip it
        assert not isinstance(getattr(node, "value", None), float | complex)
        called = getattr(getattr(node, "func", None), "id", None)
        assert called not in ("float", "complex", "eval", "exec", "__import__")


class Watch(ast.NodeTransformer):
    """Sends each quotient through ``exact(line, quotient)``."""

    def __init__(self):
        self.lines = set()

    def visit_AugAssign(self, node):
        assert not isinstance(node.op, ast.Div)
        return self.generic_visit(node)

    def visit_BinOp(self, node):
        self.generic_visit(node)
        if not isinstance(node.op, ast.Div):
            return node
        place = (node.lineno, node.col_offset)
        self.lines.add(place)
        return ast.Call(ast.Name("exact", ast.Load()), [ast.Constant(place), node], [])


@pytest.mark.parametrize("path", SOURCES, ids=dotted)
def test_every_true_division_is_of_fractions(path, monkeypatch):
    watch, reached = Watch(), set()
    source = ast.fix_missing_locations(watch.visit(ast.parse(path.read_text())))

    def exact(place, quotient):
        assert not isinstance(quotient, float), place
        reached.add(place)
        return quotient

    if watch.lines:
        package = f"certroute.{dotted(path)}".rpartition(".")[0]
        module = {"__package__": package, "__name__": path.stem, "exact": exact}
        exec(compile(source, path, "exec"), module)
        for name, function in list(vars(import_module(f"certroute.{dotted(path)}")).items()):
            if isinstance(function, FunctionType) and function.__globals__["__file__"] == str(path):
                monkeypatch.setattr(function, "__code__", module[name].__code__)
                monkeypatch.setitem(function.__globals__, "exact", exact)
        assert all(check(load(frozen)).verdict != "rejected" for frozen in FROZEN)
    assert reached == watch.lines


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """Runs a copy of the folder with no site packages, in 150 MiB."""
    resource = pytest.importorskip("resource")
    home = tmp_path_factory.mktemp("alone")
    shutil.copytree(FOLDER, home / "checker", ignore=shutil.ignore_patterns("__pycache__"))

    def cap():
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_AS, (150 << 20, 150 << 20))

    def run(data):
        (home / "certificate").write_bytes(data)
        command = [sys.executable, "-E", "-S", "-m", "checker", "certificate"]
        done = subprocess.run(
            command, cwd=home, preexec_fn=cap, capture_output=True, text=True, timeout=120
        )
        return done.returncode, done.stdout + done.stderr

    return run


def test_a_copy_of_the_folder_checks_a_certificate(alone):
    code, output = alone(FROZEN[0].read_bytes())
    assert (code, output[:9]) == (0, "accepted:")


def test_an_opening_that_repeats_a_row_holds_it_once(alone):
    ones = [0] + [1] * 299
    capacity = {"limit": 1, "loads": ones, "scale": 1}
    task = make_task("tour", [[0] * 300] * 300, limit=1, stays=ones, capacity=capacity)
    opening = [[["length"], 1], [["load"], 1]] * 10_000 + [[["better"], 20_000]]
    proof = tree(2, [["leaf", [], []]], opening=opening)
    document = certificate(task, [[0, 1, 0]], 2, 2, proof, version=2)
    code, output = alone(json.dumps(document).encode())
    assert (code, output[:9]) == (0, "accepted:")


def long_rows():
    task = make_task("tour", [[0] * 300] * 300)
    proof = tree(1, [["length"]] * 1000)
    return json.dumps(certificate(task, [[0, 0]], 1, 1, proof)).encode()


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
@pytest.mark.parametrize(
    ("hostile", "why"),
    [
        (lambda: gzip.compress(b" " * (1 << 22)) * 1000, "not enough memory to read it"),
        (lambda: gzip.compress(b"[]," * 10**6) * 9, "lists, objects and strings"),
        (lambda: b'{"a":' * 10**6, "nested too deeply"),
        (lambda: b"9" * 10**7, "more than 200 digits"),
        (long_rows, "not enough memory to check"),
    ],
    ids=["gzip bomb", "many lists", "deep nesting", "long number", "long rows"],
)
def test_a_hostile_file_ends_in_one_line_under_a_cap_on_memory(alone, hostile, why):
    code, output = alone(hostile())
    assert (code, output.count("\n")) == (2, 1), output
    assert why in output
