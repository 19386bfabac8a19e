"""The documented entrance to the paper's algorithms."""

from fractions import Fraction

import pytest

from certroute import InputError, Instance, paper

STOPS = Instance.from_coordinates([(0, 0), (4, 0), (4, 3), (-2, 5), (9, 1)])


def test_theta_reaches_the_rounding():
    result = paper.solve(STOPS, regret=2, lp="r2", theta=Fraction(2, 5))
    assert (result.factor, result.certificate["rounding"]["theta"]) == (15, [2, 5])


def test_the_form_reaches_the_lp():
    result = paper.solve(STOPS, problem="tsp-path", end=5, form="degree")
    assert (result.factor, result.certificate["proof"]["form"]) == (2, "degree")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"theta": 0.5}, "theta applies to rvrp, not to tour"),
        ({"form": "flow"}, "form applies to tsp-path"),
        ({"method": "auto"}, "the paper's method alone"),
    ],
)
def test_a_choice_that_does_not_apply_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        paper.solve(STOPS, budget=12, **options)
