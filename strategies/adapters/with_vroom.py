"""VROOM: construction, then local search. Given the durations, it asks no routing engine."""

from datetime import timedelta
from typing import Any

import vroom

from certroute.model.instance import Instance
from certroute.strategies.adapters.routing import (
    SECONDS,
    NotFoundError,
    Routing,
    UnsupportedError,
)


def solve(instance: Instance, seconds: float = SECONDS) -> Any:
    model = Routing(instance)
    if model.goal == "prizes" and any(model.required):
        raise UnsupportedError("VROOM has no required stops")
    if max(model.prizes) > 100:
        raise UnsupportedError("VROOM's priorities end at 100")
    _, fixed_cost = model.costs()
    dearest = fixed_cost * model.vehicles + 3 * model.size * (model.horizon + 1)
    model.need(dearest, 2**32, "VROOM's 32-bit times and costs")
    problem = vroom.Input()
    problem.set_durations_matrix("car", model.travel)
    shift, costs = vroom.TimeWindow(0, model.horizon), vroom.VehicleCosts(fixed=fixed_cost)
    for number in range(model.vehicles):
        problem.add_vehicle(
            vroom.Vehicle(number, 0, 0, capacity=[model.capacity], time_window=shift, costs=costs)
        )
    for v in model.stops:  # It seeks the most priority, then the most jobs, then the least cost.
        job = vroom.Job(
            v,
            location=v,
            default_service=model.stays[v],
            delivery=[model.loads[v]],
            priority=model.prizes[v],
            time_windows=[vroom.TimeWindow(model.opens[v], model.closes[v])],
        )
        problem.add_job(job)
    found = problem.solve(5, nb_threads=1, timeout=timedelta(seconds=seconds)).to_dict()
    if found["unassigned"] and model.goal != "prizes":
        raise NotFoundError
    steps = (route["steps"] for route in found["routes"])
    return model.answer([step["id"] for step in each if step["type"] == "job"] for each in steps)
