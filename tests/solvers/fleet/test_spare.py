"""A proof that the checker finds too long gives way to a weaker one, and the routes are kept."""

import pytest

import certroute
from certroute.checker.fleet import legs
from certroute.solvers import methods
from certroute.solvers.fleet import branching

POINTS = "id,x,y\n" + "".join(f"{i},{i * 37 % 23},{i * 11 % 17}\n" for i in range(10))


@pytest.mark.parametrize(
    ("options", "most"),
    [({"budget": 44, "vehicles": 2}, 1000), ({"problem": "rvrp", "regret": 2}, 0)],
)
def test_the_routes_come_with_the_spare_proof(write, monkeypatch, options, most):
    file, run = write("stops.csv", POINTS), methods.run
    best = certroute.solve(file, **options)

    def misjudged(*arguments):
        answer = run(*arguments)
        monkeypatch.setattr(legs, "MAX_WORK", most)
        return answer

    monkeypatch.setattr(methods, "run", misjudged)
    monkeypatch.setattr(branching, "MODEST", most)
    result = certroute.solve(file, **options)
    assert best.optimal
    assert (result.verdict, result.value, result.optimal) == ("accepted", best.value, False)
