"""PyVRP: iterated local search, in which a broken limit is a cost until the end."""

import warnings
from typing import Any

import numpy as np
import pyvrp
from pyvrp import Client, Depot, Location, PenaltyParams, ProblemData, SolveParams, VehicleType
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.stop import MaxRuntime

from certroute.model.instance import Instance
from certroute.strategies.adapters.routing import SECONDS, NotFoundError, Routing


def solve(instance: Instance, seconds: float = SECONDS) -> Any:
    model = Routing(instance)
    prizes, fixed_cost = model.costs()
    # Penalties start at half their ceiling. Being late by 1 must then cost more than it can gain.
    ceiling = 2 * (sum(prizes) + (fixed_cost + model.horizon + 1) * model.vehicles)
    excess = 2 * model.size * (model.horizon + 1) + sum(model.stays) + sum(model.loads)
    model.need(ceiling * excess, 2**62, "PyVRP's 64-bit costs")
    clients = [
        Client(
            v,
            delivery=[model.loads[v]],
            service_duration=model.stays[v],
            tw_early=model.opens[v],
            tw_late=model.closes[v],
            prize=prizes[v],
            required=model.required[v],
        )
        for v in model.stops
    ]
    fleet = VehicleType(
        model.vehicles, [model.capacity], fixed_cost=fixed_cost, tw_late=model.horizon
    )
    travel: list[Any] = [np.array(model.travel)]
    places = [Location(0, 0)] * model.size
    data = ProblemData(places, clients, [Depot(0)], [fleet], travel, travel)
    params = SolveParams(penalty=PenaltyParams(max_penalty=ceiling))
    with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
        best = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False, params=params).best
    if not best.is_feasible():
        raise NotFoundError
    return model.answer([at.idx + 1 for at in route if at.is_client()] for route in best.routes())
