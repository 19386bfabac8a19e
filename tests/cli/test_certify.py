"""``certroute certify`` from end to end."""

from pathlib import Path

import pytest

from tests.support import SHARED, needs_shared


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_the_certificate_holds_the_users_route(run, write, kite, method):
    route = write("route.txt", "1 2 1")
    found = run("certify", kite, route, "--method", method, "-o", "c.json", "--json").json
    assert (found["routes"], found["value"], found["optimal"]) == ([[1, 2, 1]], 5, False)
    assert found["bound"] >= 16
    checked = run("check", "c.json", "--instance", kite, "--json").json
    assert (checked["routes"], checked["bound"]) == (found["routes"], found["bound"])


def test_a_better_route_is_mentioned_only_if_there_is_one(run, write, kite):
    assert "a solution of value 16 exists" in run("certify", kite, write("a", "1 2 1")).out
    found = run("certify", kite, write("b", "1 4 3 1"), "--json").json
    assert (found["better"], found["optimal"]) == (None, True)


def test_a_plan_with_a_bus_too_many_is_told_so(run, write, kite):
    plan = write("plan.txt", "1 2\n1 3\n1 4\n")
    found = run("certify", kite, plan, "--problem", "rvrp", "--regret", 3, "--json").json
    assert (found["value"], found["bound"], found["better"]["value"]) == (3, 2, 2)


def test_a_rejection_leaves_an_earlier_certificate_alone(run, write, kite):
    write("c.json", "precious")
    done = run("certify", kite, write("a", "1 2 3 4"), "-o", "c.json", "--report", "r.html")
    assert (done.code, Path("c.json").read_text()) == (1, "precious")
    assert "c.json is not written" in done.err
    assert "over by 1" in done.out
    assert "over by 1" in Path("r.html").read_text()


def test_the_solution_is_never_overwritten(run, write, kite):
    assert run("certify", kite, write("a.csv", "1,3,4"), "--routes", "a.csv").code == 2
    assert Path("a.csv").read_text() == "1,3,4"


def test_our_own_outputs_are_solutions(run, write):
    name = write("t.csv", 'name,x,y\nDepot,0,0\n"=A1, b",3,4\n')
    solved = run("solve", name, "--budget", 10, "-o", "c.json", "--routes", "r.csv", "--json")
    for solution in ("c.json", "r.csv", write("out.json", solved.out)):
        found = run("certify", name, solution, "--budget", 10, "--json").json
        assert found["routes"] == [["Depot", "=A1, b", "Depot"]]


@needs_shared
@pytest.mark.parametrize(
    ("arguments", "answer"),
    [
        ("square.oplib square-all.txt", "length 16 against a budget of 15"),
        ("square.oplib square-all.txt --budget 16", 17),
        ("square.oplib square-best.sol", 13),
        ("square.oplib square-misstated.sol", "states 14, collects 13"),
        ("square.oplib square-pyvrp.sol", 13),
        ("square.oplib square-twice.txt", "node 2 comes twice"),
        ("middle-stop.vrp middle-stop.txt --problem rvrp --regret 5", "stop 3 has regret 6"),
    ],
)
def test_the_traps_get_their_verdict(run, monkeypatch, arguments, answer):
    monkeypatch.chdir(SHARED / "cases")
    done = run("certify", *arguments.split(), "--json")
    if isinstance(answer, int):
        assert (done.code, done.json["value"]) == (0, answer)
    else:
        assert (done.code, done.json["verdict"]) == (1, "rejected")
        assert answer in done.json["reason"]


@pytest.mark.parametrize(
    "options",
    [
        "--problem rvrp --regret 3 --inbound --stay 1",
        "--vehicles 2 --budget 13 --capacity 2",
        "--problem rooted --budget 9 --stay 1",
    ],
)
def test_our_own_outputs_are_solutions_under_side_constraints(run, write, kite, options):
    asked = [*options.split(), "--workers", 1, "--json"]
    solved = run("solve", kite, *asked, "-o", "c.json", "--routes", "r.csv")
    for solution in ("c.json", "r.csv", write("out.json", solved.out)):
        found = run("certify", kite, solution, *asked).json
        assert (found["routes"], found["cautions"]) == (solved.json["routes"], [])
