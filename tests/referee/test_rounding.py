"""Where our own rounding decides an answer, the result says so."""

from math import sqrt

import pytest

import certroute
from certroute import Instance

STREET = Instance.from_coordinates([(0, 0), (1, 1), (2, 2), (3, 3)])


def test_stops_on_one_straight_street_are_told_of():
    result = certroute.solve(STREET, regret=0)
    assert (result.value, result.optimal, result.remarks) == (2, True, result.cautions)
    assert "allow a value of 1; --regret 0.000001 makes up for it" in result.cautions[0]
    assert certroute.solve(STREET, regret="0.000001").value == 1


def test_a_budget_that_is_a_square_root_is_told_of():
    result = certroute.solve(STREET, budget=2 * sqrt(2))
    assert (result.value, "allow a value of 1;" in result.cautions[0]) == (0, True)
    blocked = certroute.solve(STREET, end=2, budget=sqrt(2))
    assert (blocked.verdict, len(blocked.cautions)) == ("infeasible", 1)


def test_stops_on_one_meridian_are_told_of():
    points = [(50 + k * 0.00105, 8) for k in range(4)]
    result = certroute.solve(Instance.from_coordinates(points, distance="haversine", regret=0))
    assert (result.value, "rounded to whole metres" in result.cautions[0]) == (2, True)


@pytest.mark.parametrize("options", [{"regret": 1}, {"budget": 3}, {"budget": "2.8284271246"}])
def test_nothing_is_said_where_unrounded_distances_give_the_same(options):
    assert certroute.solve(STREET, **options).cautions == ()
