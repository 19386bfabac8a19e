"""The documented entrance to the paper's algorithms."""

from fractions import Fraction

import pytest

from certroute import InputError, Instance, paper
from certroute.solvers.paper import buses

STOPS = Instance.from_coordinates([(0, 0), (4, 0), (4, 3), (-2, 5), (9, 1)])


def test_theta_reaches_the_rounding():
    result = paper.solve(STOPS, regret=2, lp="r2", theta=Fraction(2, 5))
    assert (result.factor, result.certificate["rounding"]["theta"]) == (15, [2, 5])


def test_the_form_reaches_the_lp():
    result = paper.solve(STOPS, problem="tsp-path", end=5, form="degree")
    assert (result.factor, result.certificate["proof"]["form"]) == (2, "degree")


@pytest.mark.parametrize(
    "options", [{"regret": 2}, {"regret": 2, "lp": "r2"}, {"problem": "tsp-path", "end": 5}]
)
def test_linprog_is_the_default_and_highspy_gives_the_same_value(options):
    plain, warm = (paper.solve(STOPS, lp_solver=name, **options) for name in (None, "highspy"))
    assert [r.to_json()["lp_solver"] for r in (plain, warm)] == ["linprog", "highspy"]
    assert (plain.lp_optimal, warm.lp_optimal) == (True, True)
    assert plain.lp_value == pytest.approx(warm.lp_value)


def test_above_its_size_linprog_gives_way_to_highspy(monkeypatch):
    monkeypatch.setitem(buses.LINPROG_NODES, "r2", 4)
    assert paper.solve(STOPS, regret=2, lp="r2").to_json()["lp_solver"] == "highspy"
    with pytest.raises(InputError, match="linprog or highspy, not 'glpk'"):
        paper.solve(STOPS, regret=2, lp_solver="glpk")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"theta": 0.5}, "theta applies to rvrp, not to tour"),
        ({"form": "flow"}, "form applies to tsp-path"),
        ({"lp_solver": "highspy"}, "runs on linprog"),
        ({"method": "auto"}, "the paper's method alone"),
    ],
)
def test_a_choice_that_does_not_apply_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        paper.solve(STOPS, budget=12, **options)
