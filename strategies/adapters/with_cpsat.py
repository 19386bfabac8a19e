"""CP-SAT: a literal for each road. It claims bounds, optimality and infeasibility."""

from typing import Any

from ortools.sat.python import cp_model

from certroute.model.instance import Instance
from certroute.strategies.adapters.routing import (
    SECONDS,
    NotFoundError,
    Routing,
    UnsupportedError,
)

Arcs = dict[tuple[int, int], Any]


def solve(instance: Instance, seconds: float = SECONDS) -> Any:
    model, sat = Routing(instance), cp_model.CpModel()
    model.need(sum(model.prizes), 2**62, "CP-SAT's 64-bit sums")
    nodes, travel, spare = range(model.size), model.travel, model.size
    roads = [(u, v) for u in nodes for v in nodes if u != v and travel[u][v] <= model.horizon]
    arcs = {road: sat.new_bool_var("") for road in roads}
    visits = {v: sat.new_bool_var("") for v in model.stops}
    sat.add_bool_and([visits[v] for v in model.stops if model.required[v]])
    # A loop skips its stop. The spare node keeps a circuit through the depot where none is driven.
    loops = [(v, v, ~visited) for v, visited in visits.items()]
    always = [(0, spare, True), (spare, 0, True)]
    sat.add_multiple_circuit([*((u, v, arc) for (u, v), arc in arcs.items()), *loops, *always])
    used = cp_model.LinearExpr.sum([arc for (u, _), arc in arcs.items() if u == 0])
    sat.add_linear_constraint(used, int(not model.may_idle), model.vehicles)
    length = cp_model.LinearExpr.weighted_sum([*arcs.values()], [travel[u][v] for u, v in arcs])
    _limit(sat, model, arcs, visits, length)
    if model.goal == "prizes":
        sat.maximize(sum(model.prizes[v] * visited for v, visited in visits.items()))
    else:
        sat.minimize(used if model.goal == "vehicles" else length)
    if sat.validate():  # Nothing but a possible overflow makes this model invalid.
        raise UnsupportedError("its numbers are too large for CP-SAT's 64-bit sums")
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    solver.parameters.absolute_gap_limit = 0  # The gap is measured in doubles.
    status = solver.solve(sat)
    if status == cp_model.INFEASIBLE:
        return None
    if status == cp_model.UNKNOWN:
        raise NotFoundError
    chosen = [road for road, arc in arcs.items() if solver.value(arc)]
    following, tours = dict(chosen), [[v] for u, v in chosen if u == 0]
    for tour in tours:
        while following[tour[-1]]:
            tour.append(following[tour[-1]])
    bound = solver.best_objective_bound  # a double, too
    exact = round(bound) if abs(bound) < 2**53 else None
    return model.answer(tours, optimal=status == cp_model.OPTIMAL, bound=exact)


def _limit(sat: Any, model: Routing, arcs: Arcs, visits: dict[int, Any], length: Any) -> None:
    """Limit the fleet's totals, and follow each vehicle's clock and load where that is too weak."""
    stays = sum(model.stays[v] * visited for v, visited in visits.items())
    loads = sum(model.loads[v] * visited for v, visited in visits.items())
    sat.add(length + stays <= model.vehicles * model.horizon)
    sat.add(loads <= model.vehicles * model.capacity)
    shut = any(model.opens[v] or model.closes[v] + model.stays[v] < model.horizon for v in visits)
    if model.vehicles > 1 or shut:
        clock = {v: sat.new_int_var(model.opens[v], model.closes[v], "") for v in visits}
        for (u, v), arc in arcs.items():
            arrival = clock.get(u, 0) + model.stays[u] + model.travel[u][v]
            sat.add(arrival <= clock.get(v, model.horizon)).only_enforce_if(arc)
    if model.vehicles > 1 and any(model.loads):
        carried = {v: sat.new_int_var(0, model.capacity, "") for v in visits}
        for (u, v), arc in arcs.items():
            if v:
                sat.add(carried.get(u, 0) + model.loads[v] <= carried[v]).only_enforce_if(arc)
