"""``certroute solve`` from end to end: the contract, degenerate input and bad input."""

import gzip
import json
from decimal import Decimal
from pathlib import Path

import pytest

from tests.files import explicit, oplib
from tests.support import SHARED, needs_shared

CONTRACT = {"verdict", "reason", "problem", "routes", "value", "bound", "optimal", "lp_value"}
both_methods = pytest.mark.parametrize("method", ["auto", "paper"])


def test_json_is_one_object_with_every_key(run, kite):
    done = run("solve", kite, "--json")
    assert (done.code, done.err) == (0, "")
    assert set(done.json) >= CONTRACT | {"factor"}
    assert done.json["routes"] in ([[1, 3, 4, 1]], [[1, 4, 3, 1]])
    assert [done.json[key] for key in ("value", "bound", "optimal")] == [16, 16, True]
    assert done.json["reason"] is done.json["lp_value"] is None


def test_the_papers_method_reports_its_lp_and_factor(run, kite):
    found = run("solve", kite, "--method", "paper", "--problem", "rooted", "--json").json
    assert (found["factor"], found["bound"]) == (3, 19)
    assert found["lp_value"] == pytest.approx(17, abs=1e-6)


@both_methods
def test_check_repeats_the_figures_of_solve(run, kite, method):
    solved = run("solve", kite, "--method", method, "-o", "c.json.gz", "--json").json
    checked = run("check", "c.json.gz", "--instance", kite, "--json").json
    assert checked == solved | {"matches": kite}


def test_certificates_are_the_same_bytes_under_any_name(run, kite):
    for name in ("a.json.gz", "b.json.gz", "c.json"):
        run("solve", kite, "-o", name)
    packed = Path("a.json.gz").read_bytes()
    assert packed == Path("b.json.gz").read_bytes()
    assert packed[3:8] == bytes(5)  # no name and no time
    assert gzip.decompress(packed) == Path("c.json").read_bytes()


def test_json_keeps_every_digit(run, write):
    rewards = ["0", "100000000000000001.000000000000000001"]
    done = run("solve", write("a.oplib", oplib([(0, 0), (1, 0)], rewards)), "--json")
    assert json.loads(done.out, parse_float=Decimal)["value"] == Decimal(rewards[1])


LINE = [(0, 0), (3, 0), (6, 0)]
DEGENERATE = {
    "one node": (oplib([(0, 0)], [4]), "", 4),
    "one node, rooted": (oplib([(0, 0)], [4]), "--problem rooted", 4),
    "one node, no stops": (oplib([(0, 0)], [4]), "--problem rvrp --regret 1", 0),
    "one node, a path": (oplib([(0, 0)], [4]), "--problem tsp-path --end 1", 0),
    "nothing in reach": (oplib(), "--budget 3", 2),
    "budget 0": (oplib(), "--budget 0 --problem rooted", 2),
    "regret 0": (oplib(LINE, [0, 1, 1]), "--problem regret --regret 0", 2),
    "regret 0, buses": (oplib(LINE, [0, 1, 1]), "--problem rvrp --regret 0", 1),
    "coincident nodes": (oplib([(1, 1)] * 3, [1, 2, 3]), "--budget 0", 6),
    "no rewards": (oplib(rewards=[0] * 4), "", 0),
    "an exact fit": (oplib(LINE[:2], [0, 5]), "--budget 6", 5),
    "an exact fit to the end": (oplib(LINE, [1, 5, 1]), "--problem p2p --end 3 --budget 6", 7),
    "start equal to end": (oplib(), "--problem p2p --end 1", 16),
}


@both_methods
@pytest.mark.parametrize(("content", "flags", "optimum"), DEGENERATE.values(), ids=DEGENERATE)
def test_degenerate_input_is_solved_and_checked(run, write, method, content, flags, optimum):
    name = write("case.oplib", content)
    found = run("solve", name, "--method", method, *flags.split(), "-o", "c.json", "--json").json
    low, high = sorted((found["value"], found["bound"]))
    assert low <= optimum <= high
    assert found["optimal"] if method == "auto" else found["factor"]
    assert run("check", "c.json", "--instance", name).code == 0


@both_methods
def test_an_end_out_of_reach_is_proved_infeasible(run, kite, method):
    flags = f"--problem p2p --end 3 --budget 4.5 --method {method} -o c.json --json"
    for done in run("solve", kite, *flags.split()), run("check", "c.json", "--json"):
        assert (done.code, done.json["verdict"], done.json["routes"]) == (1, "infeasible", [])
        assert "is 5, above the budget 4.5" in done.json["reason"]


BAD_FILES = {
    "truncated": (oplib()[: oplib().index("3 5 -1")], "DIMENSION"),
    "wrong dimension": (oplib().replace("DIMENSION : 4", "DIMENSION : 5"), "DIMENSION"),
    "negative distance": (explicit([[0, -1], [1, 0]]), "negative"),
    "NaN distance": (explicit([[0, "NaN"], [1, 0]]), "NaN"),
    "no budget": (oplib(budget=None), "--budget"),
    "empty": ("", "empty"),
}


@both_methods
@pytest.mark.parametrize(("content", "cause"), BAD_FILES.values(), ids=BAD_FILES)
def test_a_bad_file_is_named_with_its_cause(run, write, method, content, cause):
    write("c.json", "precious")
    done = run("solve", write("bad.oplib", content), "--method", method, "-o", "c.json", "--json")
    assert (done.code, done.out) == (2, "")
    assert "bad.oplib" in done.err
    assert cause in done.err
    assert Path("c.json").read_text() == "precious"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--start 9", "no node '9'"),
        ("--budget nan", "not a number"),
        ("--budget -1", "negative"),
        ("--problem knapsack", "unknown problem"),
        ("--problem p2p", "--end"),
        ("--method best", "--method"),
        ("--time-limit nan", "--time-limit"),
        ("--time-limit -1", "--time-limit"),
        ("--time-limit soon", "--time-limit"),
        ("--workers 0", "--workers"),
        ("--seed -1", "--seed"),
        ("--lp r3 --method paper", "r1 or r2"),
        ("--lp r1", "--method paper"),
        ("--lp r1 --method paper", "rvrp"),
        ("--colour", "No such option"),
        ("-o kite.oplib", "is an input"),
        ("-o ./x.csv --routes x.csv", "two outputs"),
        ("-o missing/c.json", "folder does not exist"),
        ("-o .", "is a folder"),
        ("--plot map.bmp", ".png or .svg"),
    ],
)
def test_a_bad_option_is_refused_and_nothing_is_written(run, kite, flags, cause):
    done = run("solve", kite, *flags.split())
    assert (done.code, done.out) == (2, "")
    assert cause in done.err
    assert [path.name for path in Path().iterdir()] == [kite]
    assert Path(kite).read_text() == oplib()


@pytest.mark.parametrize(
    ("content", "cause"), [("NAME : kite", "line 1: not JSON"), ("[1]", "not a certificate")]
)
def test_a_file_that_is_no_certificate_is_unreadable(run, write, content, cause):
    done = run("check", write("c.json", content))
    assert done.code == 2
    assert "c.json" in done.err
    assert cause in done.err


def test_warnings_go_to_standard_error_once(run, write):
    done = run(
        "solve", write("a.oplib", oplib().replace("TYPE", "CAPACITY : 9\nTYPE", 1)), "--json"
    )
    assert done.json["verdict"] == "accepted"
    assert done.err.startswith("warning: ")
    assert len(done.err.splitlines()) == 1


def test_names_are_printed_as_text(run, write):
    name = write("a.csv", "name,x,y\n[red]Depot,0,0\nEvil\u202e\x9b2J,1,0\n")
    out = run("solve", name, "--budget", 5).out
    assert r"[red]Depot > Evil\u202e\x9b2J > [red]Depot" in out


def test_each_view_is_written(run, kite):
    views = "--plot p.svg --report p.html --routes p.csv --vipr p.vipr"
    assert run("solve", kite, *views.split()).code == 0
    for name, sign in {"svg": "<svg", "html": "<html", "csv": "route,", "vipr": "VER 1"}.items():
        assert sign in Path(f"p.{name}").read_text()


def test_a_view_that_does_not_apply_loses_nothing_else(run, kite):
    done = run("solve", kite, "--routes", "r.geojson", "-o", "c.json", "--json")
    assert (done.code, done.json["value"]) == (2, 16)
    assert "r.geojson" in done.err
    assert not Path("r.geojson").exists()
    assert run("check", "c.json").code == 0


@needs_shared
@pytest.mark.parametrize(
    ("name", "flags", "optimum"),
    [
        ("square", "", 13),
        ("tenths", "--problem rooted", 2),
        ("shortcut", "", 22),
        ("shortcut", "--problem rooted --budget 4", 21),
        ("there-and-back", "", 9),
        ("large-rewards", "", 100000000000000001),
    ],
)
def test_the_traps_get_their_optimum(run, name, flags, optimum):
    found = run("solve", SHARED / "cases" / f"{name}.oplib", *flags.split(), "--json").json
    assert found["value"] == optimum <= found["bound"]
