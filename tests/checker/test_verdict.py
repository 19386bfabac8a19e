"""The envelope: each claim must be the one that the evidence supports."""

from fractions import Fraction

import pytest

from certroute.checker import Task, UnreadableError, Verdict, check, load, verdict
from certroute.checker.core.kind import Kind
from certroute.checker.paper.theorems import THEOREMS
from certroute.strategies.oracle import optimum
from tests.support import make_task

from .samples import FROZEN, SQUARE, certificate, reason, square, tree, with_instance

UNREACHABLE = {"kind": "unreachable"}


def nested(depth, wrap):
    value = 0
    for _ in range(depth):
        value = wrap([value])
    return value


@pytest.fixture
def claim(monkeypatch):
    """Certificates whose proof is taken on trust, so that only the envelope is on trial."""
    for kind in ("tree", "blocks"):
        monkeypatch.setitem(verdict.KINDS, kind, Kind(lambda _, proof: proof["limit"]))

    def make(problem, routes, value, bound, limit=None, kind="tree", **changes):
        task = make_task(problem, SQUARE, [1, 2, 4, 8], 9)
        proof = {"kind": kind, "limit": Fraction(bound if limit is None else limit)}
        return certificate(task, routes, value, bound, proof, **changes)

    return make


def test_a_verdict_is_in_the_units_and_ids_of_the_file():
    document = with_instance(square(), ids=["a", "b", 7, 8], scale=2, reward_scale=4)
    about = "'test': tour, 4 nodes, start 'a', budget 1.5, matrix distances"
    figures = Fraction(1, 4), Fraction(1, 4)
    assert check(document) == Verdict("accepted", None, "tour", about, [["a", "b", "a"]], *figures)


@pytest.mark.parametrize(
    ("problem", "matrix", "closure", "rest"),
    [
        ("p2p", [[0, 1], [2, 0]], False, "end 2, budget 5, asymmetric matrix distances"),
        ("tsp-path", [[0, 1], [1, 0]], True, "end 2, shortest-path closure distances"),
        ("regret", [[0, 1], [1, 0]], False, "regret 5, matrix distances"),
        ("rvrp", [[0, 1], [1, 0]], False, "regret 5, matrix distances"),
    ],
)
def test_even_a_rejection_names_the_instance(problem, matrix, closure, rest):
    document = certificate(make_task(problem, matrix, limit=5), None, 0, 0, None)
    result = check(with_instance(document, closure=closure))
    assert result.problem == problem
    assert result.instance == f"'test': {problem}, 2 nodes, start 1, {rest}"


def test_a_malformed_instance_is_not_described():
    why = "instance: expected an object, found None"
    assert check(square() | {"instance": None}) == Verdict("rejected", why)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"value": 2}, "value: states 2, has 1"),
        ({"value": -1}, "value: states -1, has 1"),
        ({"value": True}, "value: expected an integer, found True"),
        ({"value": 1.0}, "value: expected an integer, found 1.0"),
        ({"bound": float("nan")}, "bound: expected an integer, found nan"),
        ({"bound": True}, "bound: expected an integer, found True"),
        ({"bound": 0}, "bound: states 0, the proof gives 1"),
        ({"bound": 2}, "bound: states 2, the proof gives 1"),
        ({"factor": 3}, "factor: 3 is no theorem's"),
        ({"factor": 6.0}, "factor: expected an integer, found 6.0"),
        ({"proof": None}, "proof: unknown kind None"),
        ({"proof": {"kind": ["tree"]}}, "proof: unknown kind a list"),
        ({"proof": UNREACHABLE}, "unreachable: this kind applies to p2p alone"),
        ({"rounding": {"kind": "spanning"}}, "rounding: a trace needs a factor to confirm"),
        (
            {"factor": 6, "rounding": {"kind": "tree"}},
            "rounding: the kind 'tree' does not belong to a tree proof",
        ),
        ({"optimal": True}, "certificate: 'optimal' is not part of the format"),
    ],
)
def test_a_forged_claim_is_rejected(changes, why):
    assert reason(square() | changes) == why


@pytest.mark.parametrize(
    "swap", [{"limit": 4}, {"rewards": [0, 1, 0, 2]}, {"problem": "p2p", "end": 0, "limit": 4}]
)
def test_a_proof_does_not_carry_over_to_an_instance_with_a_better_route(swap):
    assert reason(with_instance(square(), **swap)).startswith("tree step 12")


def test_a_limit_is_rounded_toward_the_routes(claim):
    assert check(claim("rooted", [[0]], 1, 1, "19/10")).optimal
    assert check(claim("tsp-path", [[0, 1, 2, 3]], 2, 2, "11/10")).optimal


def test_a_gap_is_accepted_and_not_optimal(claim):
    result = check(claim("rooted", [[0]], 1, 2))
    assert (bool(result), result.optimal, result.value, result.bound) == (True, False, 1, 2)


def test_a_bound_that_the_routes_beat_is_rejected(claim):
    assert reason(claim("rooted", [[0]], 1, 0)) == "bound: the routes' value 1 beats the bound 0"
    assert reason(claim("tsp-path", [[0, 1, 2, 3]], 2, 3)).endswith("2 beats the bound 3")


def test_a_factor_holds_up_to_equality(claim):
    assert check(claim("rooted", [[0]], 1, 3, factor=3)).factor == 3
    assert reason(claim("rooted", [[0]], 1, 4, factor=3)) == "factor: 3 times 1 is below 4"
    assert check(claim("tsp-path", [[0, 1, 2, 3]], 2, 1, factor=2)).factor == 2
    assert reason(claim("tsp-path", [[0, 1, 2, 3]], 2, 0, factor=2)).endswith("0 is below 2")


def test_no_factor_is_confirmed_on_asymmetric_distances(claim):
    task = make_task("rooted", [[0, 1], [2, 0]])
    forged = claim("rooted", [[0]], 1, 1, factor=3, instance=task.document)
    assert reason(forged) == "factor: the paper's guarantees need symmetric distances"


@pytest.mark.parametrize(
    ("problem", "route", "value", "lp_value"),
    [("rooted", [0], 1, "19/2"), ("tour", [0, 0], 1, "19/2"), ("p2p", [0, 3], 9, "3/2")],
)
def test_the_lp_value_leaves_out_the_rewards_of_the_ends(claim, problem, route, value, lp_value):
    assert check(claim(problem, [route], value, 10, "21/2", "blocks")).lp_value == Fraction(
        lp_value
    )


def test_the_lp_value_of_a_minimum_ignores_rewards(claim):
    assert check(claim("tsp-path", [[0, 1, 2, 3]], 2, 1, "1/2", "blocks")).lp_value == 0.5


def out_of_reach(budget, **changes):
    task = make_task("p2p", [[0, 1, 9], [1, 0, 2], [9, 2, 0]], limit=budget)
    return certificate(task, [], None, None, UNREACHABLE) | changes


def test_an_end_is_out_of_reach_only_if_no_detour_fits():
    result = check(out_of_reach(2))
    assert (result.verdict, result.problem, bool(result)) == ("infeasible", "p2p", False)
    assert result.reason == "the shortest way to the end is 3, above the budget 2"
    why = "unreachable: the shortest way to 3 is within the limits"
    assert reason(out_of_reach(3)) == why


@pytest.mark.parametrize("name", ["routes", "value", "bound", "factor", "rounding"])
def test_an_infeasible_certificate_claims_nothing_else(name):
    why = "routes: expected" if name in ("routes", "value") else "unreachable: it claims a solution"
    assert reason(out_of_reach(2, **{name: 0})).startswith(why)


@pytest.mark.parametrize(
    ("document", "why"),
    [
        ([], 'not a certificate: it lacks "format": "certroute-certificate"'),
        (square() | {"format": "other"}, "not a certificate"),
        (square() | {"version": 3}, "this checker reads versions 1 to 2, not 3"),
        (square() | {"version": True}, "this checker reads versions 1 to 2, not True"),
        (square() | {"version": 10**5000}, "not a number of more than 200 digits"),
    ],
)
def test_another_format_is_unreadable_and_not_rejected(document, why):
    with pytest.raises(UnreadableError, match=why):
        check(document)


@pytest.mark.parametrize(
    ("value", "found"),
    [
        (10**200, "a number of more than 200 digits"),
        (-(10**5000), "a number of more than 200 digits"),
        (nested(5000, list), "a list"),
        (nested(5000, tuple), "a tuple"),
        ("\ud800" + "x" * 99, "'\\ud800" + "x" * 33),
    ],
    ids=["long", "huge", "deep list", "deep tuple", "surrogate"],
)
def test_what_no_file_could_hold_is_rejected_in_memory_too(value, found):
    documents = [square() | {"value": value}, with_instance(square(), limit=value)]
    documents += [
        with_instance(square(), rewards=[0, 1, value, 1]),
        square() | {"proof": tree(value)},
    ]
    documents.append(square(steps=[["length"], ["leaf", [0], [value]]]))
    for document in documents:
        assert reason(document).endswith(f"expected an integer, found {found}")


def test_a_huge_id_is_rejected():
    assert reason(with_instance(square(), ids=[1, 2, 3, 10**5000])).endswith("200 digits")


def test_running_out_of_memory_is_no_verdict(monkeypatch):
    monkeypatch.setitem(verdict.KINDS, "tree", Kind(lambda *_: [0] * 2**62))
    with pytest.raises(UnreadableError, match=r"^there is not enough memory to check this"):
        check(square())


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_a_certificate_of_version_1_still_opens(path):
    document = load(path)
    result, best = check(document), optimum(Task(document["instance"]))
    assert result.verdict == ("infeasible" if best is None else "accepted"), result.reason
    assert result.traced == (document["rounding"] is not None)
    if best is not None:
        assert min(document["value"], document["bound"]) <= best
        assert max(document["value"], document["bound"]) >= best


def test_every_kind_has_a_frozen_certificate():
    documents = list(map(load, FROZEN))
    assert {d["proof"]["kind"] for d in documents} == {
        k for k, kind in verdict.KINDS.items() if kind.version == 1
    }
    assert {d["rounding"]["kind"] for d in documents if d["rounding"]} == {
        t.rounding for t in THEOREMS.values()
    }
