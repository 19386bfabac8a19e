"""The proof kind ``gains``: what it accepts, and a forgery for each of its rules."""

import pytest

from certroute.checker import RejectedError, check
from certroute.checker.fleet import legs
from certroute.checker.fleet.prices import prove_gains
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import Answer, NoSolution
from tests.solvers.fleet.cases import rings
from tests.support import make_task

# Two vehicles and a triangle in which a route has two stops, beside a stop that takes a whole
# route: the best is 1 and 2, and then 4, for 2 + 2 + 3. Halves of the three pairs would earn 7.5.
STAR = [[0, 1, 1, 1, 2], [1, 0, 1, 1, 9], [1, 1, 0, 1, 9], [1, 1, 1, 0, 9], [2, 9, 9, 9, 0]]
TEAM = make_task("rooted", STAR, [0, 2, 2, 2, 3], 2, vehicles=2)
ROWS = [["reward"], ["vehicles"], ["stop", 1], ["stop", 2], ["stop", 3], ["stop", 4]]
# The stops 2 and 3 lie behind 1, and no road joins them.
FORK = [[0, 1, None, None], [1, 0, 1, 1], [None, 1, 0, None], [None, 1, None, 0]]


def leaf(gains, most, unit=1, tolls=(), passes=(), least=None, steps=None):
    stops = [[v, gain, [*gains]] for v, gain in gains.items()]
    partition = None if steps is None else {"least": least, "steps": steps}
    parts = {"tolls": [*tolls], "passes": [*passes], "most": most, "partition": partition}
    return ["leaf", {"unit": unit, "stops": stops, **parts}]


def proof(bound, *steps):
    return {"kind": "gains", "bound": bound, "steps": [*steps]}


REWARDS = {1: 2, 2: 2, 3: 2, 4: 3}
EVEN = {1: 3, 2: 3, 3: 3, 4: 6}  # in halves: each stop of the triangle keeps a price of 1
TOLLED = {"gains": {1: 2, 2: 2, 3: 2, 4: 3}, "most": 3, "tolls": [[[1, 2, 3], 1, []]]}
PARTITION = [*ROWS, ["round", [2, 3, 4], [1, 1, 1], 2], ["leaf", [0, 1, 6], [1, 3, 1]]]


@pytest.mark.parametrize(
    "accepted",
    [
        proof(9),
        proof(9, leaf({}, 0)),
        proof(8, leaf(REWARDS, 4)),
        proof(7, leaf(EVEN, 6, unit=2)),
        proof(7, leaf(EVEN, 6, unit=2, passes=[[0, 0], [1, 0], [9, 9]])),
        proof(7, leaf(**TOLLED)),
        proof(7, leaf(**TOLLED, passes=[[4, 0], [4, 1]])),
        proof(7, leaf(REWARDS, 4, least=0, steps=PARTITION)),
        proof(
            7, leaf(REWARDS, 4, least=4, steps=[*PARTITION[:-1], ["fix", [], []], PARTITION[-1]])
        ),
        proof(7, leaf(REWARDS, 4, passes=[[4, 0]], least=4, steps=PARTITION)),
        proof(
            7,
            leaf(
                REWARDS,
                4,
                least=4,
                steps=[*ROWS, ["fix", [0, 2, 3, 4], [1, 2, 2, 2]], ["leaf", [], []]],
            ),
        ),
        proof(7, ["branch", 4], leaf({**REWARDS, 4: 4}, 4), leaf({}, 0)),
    ],
)
def test_a_sound_proof_gives_its_bound(accepted):
    assert prove_gains(TEAM, accepted) == accepted["bound"]


@pytest.mark.parametrize(
    ("forged", "reason"),
    [
        (proof(8), "1 branches have no leaf"),
        (proof(-1), "-1 is below 0"),
        (proof(8, leaf({}, 0)), "must collect 0, and the leaf needs 1"),
        (proof(8, leaf({}, -1)), "may collect 0, above -1"),
        (proof(7, leaf(REWARDS, 4)), "must collect 4, and the leaf needs 5"),
        (proof(7, leaf(REWARDS, 3)), "collects 4, above 3"),
        (proof(7, leaf(REWARDS, 3, passes=[[0, 0], [4, 0]])), "collects 4, above 3"),
        (proof(None, leaf(EVEN, 6, unit=2)), "must collect"),
        (proof(6, leaf(EVEN, 6, unit=2)), "must collect"),
        (proof(0, leaf({}, 0, unit=-1)), "unit: -1 is below 0"),
        (proof(7, leaf({**REWARDS, 4: 4}, 4)), "must collect 4"),
        (proof(6, leaf(**TOLLED)), "must collect 3"),
        (proof(7, leaf(REWARDS, 3, tolls=[[[1, 2, 4], 1, []]])), "collects 4, above 3"),
        (proof(7, leaf(REWARDS, 4, tolls=[[[1, 2, 3], -1, []]])), "toll: -1 is below 0"),
        (proof(7, leaf(REWARDS, 3, tolls=[[[1, 2, 2], 1, []]])), "three stops"),
        (proof(7, leaf({**REWARDS, 3: 0}, 3, tolls=TOLLED["tolls"])), "three stops"),
        (proof(7, leaf(REWARDS, 3, tolls=[[[1, 2, 3, 4], 1, []]])), "expected 3 entries"),
        (proof(7, leaf(REWARDS, 3, tolls=TOLLED["tolls"] * 201)), "201 is above 200"),
        (proof(8, leaf(REWARDS, 4, passes=[[-1, 0]])), "pass: -1 is below 0"),
        (proof(8, leaf(REWARDS, 4, passes=[3])), "pass: expected a list"),
        (proof(7, leaf(REWARDS, 4, least=5, steps=PARTITION)), "the leaf needs 5"),
        (proof(6, leaf(REWARDS, 4, least=0, steps=PARTITION)), "no contradiction"),
        (proof(7, leaf(REWARDS, 4, least=0, steps=[["buses"]])), "unknown rule"),
        (proof(7, leaf(REWARDS, 4, least=0, steps=[["some", 1]])), "expected 0 entries"),
        (proof(7, leaf(REWARDS, 4, least=0, steps=[["stop", 1], ["leaf", [0], [-1]]])), "below 0"),
        (
            proof(7, leaf({4: 3}, 3, least=-9, steps=[*ROWS[:2], ["leaf", [0, 1], [1, 3]]])),
            "no contra",
        ),
        (proof(7, ["branch", 4], leaf({**REWARDS, 4: 4}, 4)), "1 branches have no leaf"),
        (proof(7, ["branch", 4], leaf({}, 0), leaf({**REWARDS, 4: 4}, 4)), "must collect"),
        (proof(7, ["branch", 0]), "node 0 is no stop"),
        (proof(9, leaf({}, 0), leaf({}, 0)), "follows the last leaf"),
        (proof(9, ["cut"]), "unknown rule"),
        (proof(9, ["leaf", {}]), "is missing"),
    ],
)
def test_a_forged_proof_is_rejected(forged, reason):
    with pytest.raises(RejectedError, match=reason):
        prove_gains(TEAM, forged)


def test_a_bound_is_rounded_to_the_rewards_common_divisor():
    task = make_task("rooted", STAR, [1, 4, 4, 4, 6], 2, vehicles=2)
    gains = leaf({1: 3, 2: 3, 3: 3, 4: 6}, 6)
    assert prove_gains(task, proof(15, gains)) == 15
    with pytest.raises(RejectedError, match="must collect"):
        prove_gains(task, proof(14, gains))


def test_the_end_takes_no_price_and_the_path_through_all_no_gains():
    with pytest.raises(RejectedError, match="the end is no stop"):
        prove_gains(make_task("p2p", STAR, limit=9), proof(0, leaf({4: 1}, 0)))
    with pytest.raises(RejectedError, match="tsp-path"):
        prove_gains(make_task("tsp-path", STAR), proof(9))


def test_a_negative_gain_proves_that_two_stops_need_the_same_one():
    forked = proof(None, leaf({1: -1, 2: 1, 3: 1}, 0, unit=0))
    verdict = check(assemble(make_task("rvrp", FORK, limit=9), NoSolution(forked)))
    assert (verdict.verdict, verdict.reason) == (
        "infeasible",
        "no routes serve every stop once within the limits",
    )
    team = make_task("rooted", FORK, limit=9, vehicles=3, required=[2, 3])
    assert "all the required stops" in prove_gains(team, forked)
    with pytest.raises(RejectedError, match="must collect 0"):
        prove_gains(make_task("rooted", FORK, limit=9, vehicles=3, required=[2]), forked)


def test_a_load_on_the_only_way_leaves_no_route():
    matrix = [[None if abs(u - v) > 1 else abs(u - v) for v in range(4)] for u in range(4)]

    def task(limit):
        capacity = {"limit": limit, "loads": [0, 1, 1, 0], "scale": 1}
        return make_task("p2p", matrix, limit=9, capacity=capacity)

    listed = leaf({1: 0, 2: 0}, 0, unit=0, least=0, steps=[["some"], ["leaf", [0], [1]]])
    for step in (leaf({1: 1, 2: 1}, -1, unit=0), listed):
        assert "no route reaches the end" in prove_gains(task(1), proof(None, step))
        with pytest.raises(RejectedError, match=r"collects 2|no contradiction"):
            prove_gains(task(2), proof(None, step))


def test_buses_take_no_branch_and_need_version_2():
    task, routes = rings(3), [[0, 1, 2], [0, 3]]
    step = leaf({1: 1, 2: 1, 3: 1}, 2, unit=0)
    certificate = assemble(task, Answer(routes, 2, proof(2, step)))
    assert check(certificate).optimal
    assert "unknown kind" in check(certificate | {"version": 1}).reason
    for forged, reason in [
        (proof(3, step), "must collect"),
        (proof(1), "below 2"),
        (proof(2, ["branch", 1]), "unknown"),
    ]:
        with pytest.raises(RejectedError, match=reason):
            prove_gains(task, forged)


@pytest.mark.parametrize(
    "hostile",
    [
        proof(0, *[["branch", 1]] * 9999),
        proof(0, leaf(REWARDS, 4, passes=[[0, 0]] * 9999)),
        proof(0, leaf({}, 0, passes=[[0, 0]] * 9999)),
    ],
    ids=["too many branches", "too many passes", "too many empty passes"],
)
def test_work_is_capped(monkeypatch, hostile):
    monkeypatch.setattr(legs, "MAX_WORK", 200_000)
    with pytest.raises(RejectedError, match="more than 200000 steps"):
        prove_gains(TEAM, hostile)
