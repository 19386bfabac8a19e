"""Answers under side constraints, and beyond the dynamic program."""

import warnings
from fractions import Fraction

import pytest

import certroute
from certroute.strategies import (
    Sample,
    UndecidedError,
    UndecidedWarning,
    assert_as_claimed,
    assert_feasible,
    assert_optimal,
    assertions,
    optimum,
    truth,
)
from certroute.strategies.judging import claims_of, examined
from certroute.strategies.truth import Truth


def line(n):
    return [[abs(u - v) for v in range(n)] for u in range(n)]


TEAM = Sample.of("tour", line(4), [0, 1, 2, 4], budget=6, vehicles=2, capacity=1)
MORNING = Sample.of("rvrp", [[0, 9, 9], [1, 0, 9], [2, 1, 0]], regret=0, inbound=True)
LONG = Sample.of("tour", line(40), budget=21)


def test_a_team_has_several_routes_and_may_leave_vehicles_idle():
    assert_optimal(TEAM, [[0, 3, 0], [0, 0], [0, 2, 0]])
    assert_feasible(TEAM, [[0, 0], [0, 0]])
    with pytest.raises(AssertionError, match="expected 1 to 2, found 3"):
        assert_feasible(TEAM, [[0, 1, 0], [0, 2, 0], [0, 3, 0]])
    with pytest.raises(AssertionError, match="route 2 carries 2 of 1 at 3"):
        assert_feasible(TEAM, [[0, 1, 0], [0, 2, 3, 0]])


def test_inbound_routes_are_read_and_shown_in_driving_order():
    assert_optimal(MORNING, [2, 1, 0])
    assert_optimal(MORNING, certroute.solve(MORNING, workers=1))
    with pytest.raises(AssertionError, match="ends at 2, not at the start"):
        assert_feasible(MORNING, [0, 1, 2])
    with pytest.raises(AssertionError, match=r"but \[2, 1, 0\] has 1"):
        assert_optimal(MORNING, [[1, 0], [2, 0]])


def test_no_solution_is_right_only_where_there_is_none():
    crowded = TEAM.changed(required=[1, 2, 3])
    for answer in (None, [], certroute.solve(crowded, workers=1)):
        assert_feasible(crowded, answer)
        assert_optimal(crowded, answer)
        with pytest.raises(AssertionError, match="no solution exists, but one does"):
            assert_feasible(TEAM, answer)


def test_on_many_nodes_a_failure_has_the_better_route_and_its_certificate():
    assert optimum(LONG) == 10
    assert_optimal(LONG, [*range(11), 0])
    with pytest.raises(AssertionError, match=r"has value 9, but \[0, .*10, .*\] has 10") as error:
        assert_optimal(LONG, [*range(10), 0])
    checked = certroute.check(error.value.certificate, LONG)
    assert (checked.verdict, checked.value, checked.optimal) == ("accepted", 10, True)


GAP = Truth([[*range(9), 0]], Fraction(8), Fraction(12))


@pytest.mark.parametrize(
    ("stops", "claims", "factor", "outcome"),
    [
        (7, {"optimal": True}, None, "fault"),
        (8, {"optimal": True}, None, "doubt"),
        (10, {"optimal": True}, None, "doubt"),
        (5, {"bound": 7}, None, "fault"),
        (10, {"bound": 9}, None, "fault"),
        (5, {"bound": 11}, None, "doubt"),
        (5, {"bound": 12}, None, None),
        (3, {}, 2, "fault"),
        (4, {}, 2, "doubt"),
        (6, {}, 2, None),
        (3, {"bound": 11}, 2, "fault"),
    ],
)
def test_in_a_gap_only_what_is_proved_counts(stops, claims, factor, outcome):
    answer = claims_of({"routes": [*range(stops + 1), 0], **claims})
    record = examined(LONG.task(), answer, factor, lambda _: GAP)
    assert ("fault" if record.fault else "doubt" if record.doubt else None) == outcome
    assert (record.best, record.bound, record.closed) == (max(8, stops), 12, False)


def test_a_route_that_beats_a_proof_is_never_the_solvers_fault():
    with pytest.raises(RuntimeError, match="certroute is at fault"):
        examined(LONG.task(), claims_of([*range(11), 0]), 1, lambda _: GAP._replace(bound=9))


def test_an_undecided_case_does_not_pass_in_silence(monkeypatch):
    monkeypatch.setattr(assertions, "truth_of", lambda *_: GAP)
    with pytest.warns(UndecidedWarning, match="only the bound 12 is proved") as caught:
        assert_optimal(LONG, [*range(9), 0])
    assert caught[0].filename == __file__
    with pytest.raises(UndecidedError, match="between 8 and 12"):
        optimum(LONG)
    monkeypatch.setattr(assertions, "truth_of", lambda *_: Truth())
    with pytest.warns(UndecidedWarning, match="none is known"):
        assert_feasible(LONG.changed(required=[30]), None)


def test_a_crash_of_the_oracle_leaves_the_case_undecided(monkeypatch):
    monkeypatch.setattr(truth, "certified", lambda *_: [][0])
    with pytest.warns(RuntimeWarning, match="own solver failed"), pytest.warns(UndecidedWarning):
        assert_optimal(LONG, [0, 0])


def test_an_answer_without_claims_needs_no_oracle(monkeypatch):
    monkeypatch.setattr(assertions, "truth_of", None)
    with warnings.catch_warnings(action="error"):
        assert_as_claimed(LONG, {"routes": [0, 1, 0], "value": 1, "bound": 39})
    with pytest.raises(AssertionError, match="over by 1"):
        assert_as_claimed(LONG, [0, 11, 0])
