import re
from collections import Counter
from itertools import product
from random import Random

import pytest

from certroute import Instance, solve
from certroute.checker import Task, check
from certroute.errors import InputError
from certroute.report.export import vipr
from certroute.solvers.certificate import assemble
from certroute.solvers.cycle import solver
from certroute.solvers.engine.control import Answer, Control
from tests.report.export.trees import wandering_certificate
from tests.report.export.verifier import InvalidError, Proof
from tests.solvers.cycle.cases import constrained
from tests.support import make_task


def triangle():
    """A tour through all three nodes has length 6, so a budget of 5 collects 2."""
    task = make_task("tour", [[0, 1, 2], [1, 0, 3], [2, 3, 0]], limit=5)
    steps = [["better"], ["fix", [0], [1]], ["length"], *(["degree", v] for v in range(3))]
    steps.append(["leaf", [1, 3, 4], [1, -1, -2]])
    proof = {"kind": "tree", "bound": 2, "directed": False, "reach": None, "opening": []}
    return assemble(task, Answer([[0, 1, 0]], 2, proof | {"steps": steps}))


def test_only_the_box_and_the_named_rows_are_given():
    proof = Proof(vipr.dumps(triangle()))
    assert proof.variables == ["y_0", "y_1", "y_2", "x_0_1", "x_0_2", "x_1_2"]
    given = Counter(name.split("_")[0] for name in proof.names[: len(proof.given)])
    assert given == {"lower": 6, "upper": 6, "better": 1, "length": 1, "degree": 3}
    assert proof.given[13][:3] == (-1, 5, {3: 1, 4: 2, 5: 3})


def test_the_given_rows_refuse_the_full_tour_for_its_length_alone():
    proof = Proof(vipr.dumps(triangle()))
    point = dict.fromkeys(range(len(proof.variables)), 1)
    broken = [name for name, c in zip(proof.names, proof.given, strict=False) if not c.holds(point)]
    assert broken == ["length_13"]


def test_any_accepted_tree_becomes_a_valid_proof():
    rules, steps = Counter(), Counter()
    for seed in range(100):
        certificate = wandering_certificate(seed)
        rules.update(Proof(vipr.dumps(certificate)).rules)
        steps.update(step[0] for step in certificate["proof"]["steps"])
    assert min(rules[rule] for rule in ("asm", "lin", "rnd", "uns")) > 100
    assert min(steps[step] for step in ("fix", "round", "branch", "upper", "lower")) > 30


def test_proofs_under_side_constraints_and_of_infeasibility_become_valid_proofs():
    kinds, given = Counter(), set()
    for problem, seed in product(("tour", "regret", "tsp-path"), range(12)):
        task = constrained(problem, seed, 5)
        certificate = assemble(task, solver.solve(task, Control()))
        text, kind = vipr.dumps(certificate), certificate["proof"]["kind"]
        assert ("% Any feasible route would solve" in text) == (kind == "no-route")
        given |= {name.split("_")[0] for name in Proof(text).names}
        kinds[kind] += 1
    assert min(kinds["tree"], kinds["no-route"]) > 3
    assert "load" in given


def test_an_edge_that_the_opening_drops_is_listed_and_then_fixed():
    certificate = triangle()
    certificate["instance"]["distances"]["matrix"] = [[0, 1, 2], [1, 0, 9], [2, 9, 0]]
    certificate["proof"]["opening"] = [[["length"], 1]]
    proof = Proof(vipr.dumps(certificate))
    far = proof.variables.index("x_1_2")
    assert (-1, 1, {far: 1}) in [c[:3] for c in proof.given]
    assert (-1, 0, {far: 1}) in [c[:3] for c in proof.known[len(proof.given) :]]


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r"(length_\d+ L) 5", r"\1 6"),
        (r"(better_\d+ L) -3", r"\1 -2"),
        (r"\{ lin [^}]*\} -1\n$", "{ asm } -1\n"),
        (r"(degree_\d+) E", r"\1 L"),
    ],
)
def test_the_verifier_refuses_a_corrupted_export(pattern, replacement):
    corrupted, changes = re.subn(pattern, replacement, vipr.dumps(triangle()))
    assert changes
    with pytest.raises(InvalidError):
        Proof(corrupted)


def test_a_name_cannot_leave_its_comment():
    certificate = triangle()
    certificate["instance"]["name"] = "Zoë\nVER 9.9\r\u2028"
    text = vipr.dumps(certificate)
    assert text.isascii()
    assert Proof(text).rules


def test_a_rejected_certificate_is_not_exported():
    certificate = triangle()
    certificate["proof"]["steps"].pop()
    with pytest.raises(InputError, match="rejected certificate"):
        vipr.dumps(certificate)
    with pytest.raises(InputError, match="not a certificate"):
        vipr.dumps([])


def test_another_kind_of_proof_is_not_exported():
    certificate = assemble(make_task("p2p", [[0, 9], [9, 0]], limit=1), None)
    assert check(certificate).verdict == "infeasible"
    with pytest.raises(InputError, match="kind unreachable"):
        vipr.dumps(certificate)


def test_too_many_nodes_are_refused():
    n = vipr.MAX_NODES + 1
    points = {"rule": "EUC_2D", "points": [[v, 0] for v in range(n)], "scale": 1}
    changes = {"ids": list(range(n)), "rewards": [1] * n, "distances": points}
    task = Task(triangle()["instance"] | changes)
    proof = triangle()["proof"] | {"bound": n, "opening": [[["better"], 1]]}
    certificate = assemble(task, Answer([[0, 0]], n, proof | {"steps": [["leaf", [], []]]}))
    with pytest.raises(InputError, match=f"of {n} nodes"):
        vipr.dumps(certificate)


def test_too_long_a_file_is_refused(monkeypatch):
    monkeypatch.setattr(vipr, "MAX_BYTES", 400)
    with pytest.raises(InputError, match="would pass"):
        vipr.dumps(triangle())


@pytest.mark.parametrize(
    "options",
    [
        {"problem": "tour", "budget": 200},
        {"problem": "regret", "regret": 70},
        {"problem": "tsp-path", "end": 5},
    ],
)
def test_the_proofs_of_the_search_are_exported(options):
    random = Random(3)
    points = [(random.randrange(100), random.randrange(100)) for _ in range(16)]
    instance = Instance.from_coordinates(points, [random.randint(1, 30) for _ in points])
    result = solve(instance, workers=1, **options)
    assert result.optimal
    assert Proof(vipr.dumps(result.certificate)).known[-1].absurd
