"""Seeded forgeries never fool the checker, and do fool a copy of it with one fault."""

import shutil
from collections import Counter
from itertools import islice
from pathlib import Path
from random import Random

import pytest

from certroute import checker
from certroute.checker.paper.theorems import THEOREMS
from certroute.strategies.forge import command
from certroute.strategies.forge.campaign import attack
from certroute.strategies.forge.originals import by_growing, by_solvers
from certroute.strategies.forge.target import load_checker

from .samples import FROZEN

BOUNDING = {k for k, kind in checker.kinds.KINDS.items() if kind.version == 1} - {"unreachable"}
# name: (the kind of proof to forge, file, sound text, faulty text)
FAULTS = {
    "a missing branch": ("tree", "refutation", "need(done,", "need(True,"),
    "a leaf with no slack": ("tree", "refutation", "or slack < 0", "or slack <= 0"),
    "a negative multiplier": ("tree", "refutation", "None if row.equation else 0", "None"),
    "a row beyond its subtree": ("tree", "refutation", "len(self.rows) > rows:", "False:"),
    "a fixing beyond its subtree": ("tree", "refutation", "len(self.trail) > trail:", "False:"),
    "a fixing too many": ("tree", "refutation", "low + slack // c", "low - 1"),
    "a gap between branches": ("tree", "refutation", '"branch value") - 1', '"branch value") - 2'),
    "rounding up": ("tree", "refutation", "{j: c // divisor", "{j: -(-c // divisor)"),
    "a cut on the wrong side": ("tree", "tree", "need(home != (v in side),", "need(True,"),
    "a false detour": ("tree", "tree", "need(near <= self.bound,", "need(True,"),
    "false reach bounds": ("tree", "tree", "<= before[u], f", "<= 10**99, f"),
    "asymmetry unseen": ("tree", "tree", "need(directed or task.symmetric,", "need(True,"),
    "a forgotten trip": ("tree", "tree", "values.append(task.reward(route))", "pass"),
    "a budget off by one": ("tree", "routes", "amount > most:", "amount > most + 1:"),
    "a repeated stop": ("prices", "routes", "need(v not in seen,", "need(True,"),
    "an end just in reach": (
        "unreachable",
        "unreachable",
        "spent <= task.limit",
        "spent < task.limit",
    ),
    "a false factor": ("tree", "theorems", "need(factor * small >= large,", "need(True,"),
    "true for 1": (
        "tree",
        "document",
        "type(value) is not int or",
        "not isinstance(value, int) or",
    ),
    "an unchecked index": (
        "tree",
        "refutation",
        '"row in scope", 0, last',
        '"row in scope", 0, None',
    ),
    "forgotten arcs": ("blocks", "preflow", "if gain > 0 and a != b:", "if False:"),
    "a forgotten block": (
        "r1",
        "routing",
        "most = max(most, block",
        "most = min(most or 9**99, block",
    ),
    "a forgotten regret": ("r2", "routing", "* length) * task.limit", "* length) * 0"),
    "a cut that holds the root": ("r-tsp", "routing", "need(task.start not in inside,", "need(1,"),
    "a bus that collects too much": ("prices", "prices", "need(gain <= self.most,", "need(1,"),
}
# The same for faults that leave value and bound true, and overstate the paper's chain.
CHAIN_FAULTS = {
    "hollow trees": ("blocks", "arborescences", "gains * NEARLY, unit", "case.lp_value, unit"),
    "a pasted route": ("blocks", "arborescences", "int(answer not in routes)", "0"),
    "a point far from the duals": ("blocks", "theorems", "TOLERANCE * abs(", "99 * abs("),
    "a point that is no preflow": ("blocks", "points", "into[u] >= out[u] for", "True for"),
    "another theorem's factor": ("r1", "theorems", 'need(fits, f"factor', 'need(1, f"factor'),
    "any theta": ("r2", "grafting", "rate * k + ceil(k / theta), most,", "0, most,"),
    "a needless cut": ("r2", "grafting", "if after[1] not in firsts:", "if False:"),
    "forgotten cuts": ("r2", "points", "joined(task.start, v, assigned[v], z, unit)", "unit"),
    "trees beside the point": ("r-tsp", "case", "amount, x.get(arc, 0), unit", "0, 0, unit"),
}


@pytest.fixture(scope="module")
def originals():
    return [*map(checker.load, FROZEN), *by_growing(Random(0), 8)]


@pytest.fixture(scope="module")
def solved():
    return list(by_solvers(Random(0), 2))


def planted(tmp_path, name, sound, faulty):
    folder = shutil.copytree(Path(checker.__file__).parent, tmp_path / "checker")
    (path,) = folder.rglob(f"{name}.py")
    source = path.read_text()
    assert source.count(sound) == 1
    path.write_text(source.replace(sound, faulty))
    return folder


def test_what_the_checker_lets_pass_is_true(originals):
    outcomes = list(islice(attack(checker, originals, 0), 2000))
    assert [(o.failure, o.document) for o in outcomes if o.failure] == []
    kinds = {o.kind for o in outcomes}
    assert kinds >= BOUNDING
    assert {o.kind for o in outcomes if o.passed} == kinds
    assert {o.kind for o in outcomes if o.falsehood == "bound"} == kinds - {"unreachable"}
    assert Counter(o.falsehood for o in outcomes)["bound"] > len(outcomes) // 10


def test_the_grown_trees_have_every_kind_of_step():
    names = {step[0] for d in by_growing(Random(0), 40) for step in d["proof"].get("steps", [])}
    rows = {"length", "better", "degree", "balance", "edge", "cut", "detour"}
    assert names == rows | {"leaf", "fix", "round", "upper", "lower", "branch"}


def test_the_solvers_supply_genuine_originals_of_every_kind(solved):
    assert all(checker.check(document).verdict != "rejected" for document in solved)
    assert {d["proof"]["kind"] for d in solved} >= BOUNDING


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.slow
def test_a_planted_fault_is_found(originals, tmp_path, fault):
    kind, *change = FAULTS[fault]
    chosen = [d for d in originals if d["proof"]["kind"] == kind]
    outcomes = islice(attack(load_checker(planted(tmp_path, *change)), chosen, 0), 5000)
    failure = next(o.failure for o in outcomes if o.failure)
    assert failure.startswith("Traceback" if fault == "an unchecked index" else "passed with")


def test_what_the_checker_says_of_a_tampered_chain_is_true(solved):
    chosen = [d for d in solved if "point" in d["proof"]]
    outcomes = list(islice(attack(checker, chosen, 0), 300))
    assert [(o.failure, o.document) for o in outcomes if o.failure] == []
    assert {o.kind for o in outcomes if o.passed} == {*THEOREMS}


@pytest.mark.parametrize("fault", CHAIN_FAULTS)
@pytest.mark.slow
def test_a_planted_fault_in_a_chain_is_found(solved, tmp_path, fault):
    kind, *change = CHAIN_FAULTS[fault]
    chosen = [d for d in solved if d["proof"]["kind"] == kind]
    outcomes = islice(attack(load_checker(planted(tmp_path, *change)), chosen, 0), 3000)
    assert next(o.failure for o in outcomes if o.failure).startswith("reported a wrong chain")


@pytest.mark.slow
def test_the_command_fails_on_a_faulty_checker_alone(originals, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(command, "by_solvers", lambda *_: originals)
    assert command.main(["--count", "50"]) == 0
    assert capsys.readouterr().out.splitlines()[-1].split()[:2] == ["all", "50"]
    folder = planted(tmp_path, *FAULTS["a leaf with no slack"][1:])
    assert command.main(["--count", "100", "--checker", str(folder)]) == 1
    assert "FAILURE: passed with a false bound" in capsys.readouterr().out


@pytest.mark.parametrize("arguments", [["--count", "0"], ["--checker", "nowhere"]])
def test_the_command_refuses_a_bad_option(arguments, capsys):
    with pytest.raises(SystemExit, match="2"):
        command.main(arguments)
    assert arguments[1] in capsys.readouterr().err
