"""The paper's routing LPs have one value, whichever library solves them."""

from typing import Any, get_args

from certroute import paper
from certroute.solvers.paper.lp.backends import Name
from certroute.solvers.paper.lp.tsp_path import Form
from certroute.strategies.assertions import require
from certroute.strategies.properties.base import Ratios, rng_of
from certroute.strategies.properties.solvers import LP_TOLERANCE, TIME_LIMIT, beyond_doubles
from certroute.strategies.sample import Sample


def same_on_both_solvers(sample: Sample) -> Ratios:
    rng = rng_of(sample)
    choice: dict[str, Any] = {"form": rng.choice(get_args(Form))}
    if sample.problem == "rvrp":
        choice = {"lp": rng.choice(["r1", "r2"])}
    values = []
    for name in get_args(Name):
        result = paper.solve(sample, lp_solver=name, time_limit=TIME_LIMIT, **choice)
        require(result.accepted, f"on {name} the certificate is rejected: {result.reason}")
        require(result.lp_optimal or beyond_doubles(sample), f"{name} finds no optimum of {choice}")
        if result.lp_optimal and result.lp_value is not None:
            values.append(result.lp_value)
    close = not values or max(values) - min(values) <= LP_TOLERANCE * max(values)
    require(close, f"linprog and highspy give {choice} the values {list(map(float, values))}")
    return {}
