"""The same for version 2: forgeries fool a copy of the checker with one fault, and only that."""

from itertools import islice
from random import Random

import pytest

from certroute import checker
from certroute.strategies.forge import command
from certroute.strategies.forge.campaign import attack, group
from certroute.strategies.forge.originals import constrained_by_growing, constrained_by_solvers
from certroute.strategies.forge.target import load_checker

from .test_forger import planted

TREE = "tree, constrained"
# name: (the originals to forge, file, sound text, faulty text)
FAULTS = {
    "an overload": (TREE, "routes", "load > side.capacity:", "load > side.capacity + 1:"),
    "a late visit": ("gains", "routes", "time > latest:", "time > latest + 1:"),
    "no waiting": ("gains", "routes", "max(arrival, opens[v])", "arrival"),
    "a late finish": ("gains", "side", '(self.rule == "finish")', "0"),
    "a free last stay": (TREE, "routes", "clock[-1] + side.stays[last]", "clock[-1]"),
    "a long ride": ("gains", "routes", "if side.ride is not None:", "if False:"),
    "a vehicle too many": ("paths", "routes", "len(routes) <= most", "len(routes) <= most + 1"),
    "a required stop left out": (TREE, "routes", "sorted(task.side.required - seen)", "()"),
    "a proof for one vehicle": (TREE, "verdict", "task.features - KINDS[kind].covers", "()"),
    "version 1 for version 2": (TREE, "verdict", "need(task.version <= version,", "need(True,"),
    "a stop that nobody needs": ("unservable", "unreachable", "need(v in needed(task),", "need(1,"),
    "a full load": ("unservable", "unreachable", "[v] > side.capacity", "[v] >= side.capacity"),
    "a window just met": ("gains", "unreachable", "time <= latest", "time < latest"),
    "a load row too tight": (
        TREE,
        "tree",
        "task.side.capacity or 0)",
        "(task.side.capacity or 0) - 1)",
    ),
    "the last stay as regret": (TREE, "tree", "-task.direct[u] - self.stays[u]", "-task.direct[u]"),
    "a route of no reward": ("no-route", "tree", "need(bound < 0,", "need(bound <= 0,"),
    "a fleet too small": ("paths", "paths", "side.vehicles)", "side.vehicles - 1)"),
    "a set with the wrong ends": (
        "paths",
        "paths",
        "need(len(nodes & self.ends) == ends,",
        "need(1,",
    ),
    "too much time outside": ("paths", "paths", "map(min,", "map(max,"),
    "a stay counted twice": ("paths", "paths", "2 * self.stays[v]", "4 * self.stays[v]"),
    "a branch with no leaf": ("gains", "prices", "need(not pending,", "need(True,"),
    "a vehicle forgotten": ("gains", "prices", "(case.vehicles - 1) * max", "0 * max"),
    "a route left off the list": (
        "gains",
        "prices",
        "need(due >= least,",
        "need(due + 1 >= least,",
    ),
    "a stop that may be skipped": ("gains", "cases", "p > 0 or v in self.visited", "True"),
    "a stop that must be served": ("gains", "cases", "1, v in case.visited)", "1, True)"),
    "no reward off the list": ("gains", "cases", "unlisted - case.target", "-case.target"),
    "a metric taken on trust": ("gains", "legs", "0, obeys_triangles(task)", "0, True"),
    "a stop just in reach": ("gains", "legs", "ways[v]) <= latest", "ways[v]) < latest"),
    "a toll for one stop": ("gains", "walks", "amount * bool(memory & mark)", "amount"),
    "a bus not quite full": ("gains", "walks", "weight > spare", "weight >= spare"),
    "a pass that drops too much": (
        "gains",
        "walks",
        "gains[i - 1] < least",
        "gains[i - 1] <= least",
    ),
}


@pytest.fixture(scope="module")
def originals():
    return list(constrained_by_growing(Random(0), 16))


def test_what_the_checker_lets_pass_is_true(originals):
    outcomes = list(islice(attack(checker, originals, 0), 800))
    assert [(o.failure, o.document) for o in outcomes if o.failure] == []
    assert {o.kind for o in outcomes if o.falsehood == "bound"} >= {TREE, "paths", "gains"}
    hopeless = {"no-route", "unservable", "gains, infeasible"}
    assert {o.kind for o in outcomes if o.falsehood == "infeasibility"} >= hopeless
    assert {o.kind for o in outcomes if o.passed} == set(map(group, originals))


def test_the_grown_proofs_have_every_new_row(originals):
    steps = [step for d in originals for step in d["proof"].get("steps", [])]
    leaves = [step[1] for step in steps if step[0] == "leaf" and len(step) == 2]
    steps += [step for leaf in leaves if leaf["partition"] for step in leaf["partition"]["steps"]]
    rows = {"load", "fleet", "through", "time", "stop", "vehicles", "some", "reward", "buses"}
    assert {step[0] for step in steps} >= rows
    assert any(step[0] == "branch" and len(step) == 2 for step in steps)
    assert any(leaf["tolls"] and leaf["passes"] for leaf in leaves)


def test_the_solvers_supply_genuine_originals():
    solved = list(constrained_by_solvers(Random(0), 2))
    assert all(checker.check(document).verdict != "rejected" for document in solved)
    assert set(map(group, solved)) >= {TREE, "paths", "gains"}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.slow
def test_a_planted_fault_is_found(originals, tmp_path, fault):
    kind, *change = FAULTS[fault]
    chosen = [d for d in originals if group(d) == kind]
    outcomes = islice(attack(load_checker(planted(tmp_path, *change)), chosen, 0), 5000)
    assert next(o.failure for o in outcomes if o.failure).startswith("passed with")


def test_the_command_forges_the_kinds_that_it_is_given(originals, monkeypatch, capsys):
    monkeypatch.setattr(command, "constrained_by_solvers", lambda *_: originals)
    assert command.main(["--count", "20", "--constrained", "--kinds", "paths", "unservable"]) == 0
    rows = capsys.readouterr().out.splitlines()[2:]
    assert [row.split()[0] for row in rows] == ["paths", "unservable", "all"]
    with pytest.raises(SystemExit, match="2"):
        command.main(["--count", "20", "--constrained", "--kinds", "r1"])
    assert "no original is of the kinds r1" in capsys.readouterr().err
