"""OR-Tools' routing solver: a first solution, then guided local search."""

from datetime import timedelta
from typing import Any

from ortools.constraint_solver import pywrapcp
from ortools.constraint_solver.routing_enums_pb2 import (
    LocalSearchMetaheuristic,
    RoutingSearchStatus,
)

from certroute.model.instance import Instance
from certroute.strategies.adapters.routing import SECONDS, NotFoundError, Routing


def solve(instance: Instance, seconds: float = SECONDS) -> Any:
    model = Routing(instance)
    penalties, fixed_cost = model.costs()
    dearest = sum(penalties) + (fixed_cost + model.horizon) * model.vehicles
    model.need(dearest, 2**62, "OR-Tools' 64-bit costs")
    manager = pywrapcp.RoutingIndexManager(model.size, model.vehicles, 0)
    routing = pywrapcp.RoutingModel(manager)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(model.travel))
    routing.SetFixedCostOfAllVehicles(fixed_cost)
    legs = [[stay + d for d in row] for stay, row in zip(model.stays, model.travel, strict=True)]
    waiting = max(model.opens)
    routing.AddDimension(routing.RegisterTransitMatrix(legs), waiting, model.horizon, True, "time")
    if any(model.loads):
        routing.AddVectorDimension(model.loads, model.capacity, True, "load")
    for v in model.stops:
        index = manager.NodeToIndex(v)
        routing.GetDimensionOrDie("time").CumulVar(index).SetRange(model.opens[v], model.closes[v])
        if not model.required[v]:
            routing.AddDisjunction([index], penalties[v])
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.local_search_metaheuristic = LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromTimedelta(timedelta(seconds=seconds))
    found = routing.SolveWithParameters(search)
    if routing.status() == RoutingSearchStatus.ROUTING_INFEASIBLE:
        return None
    if found is None:
        raise NotFoundError
    tours: list[list[int]] = [[] for _ in range(model.vehicles)]
    for vehicle, tour in enumerate(tours):
        index = routing.Start(vehicle)
        while not routing.IsEnd(index := found.Value(routing.NextVar(index))):
            tour.append(manager.IndexToNode(index))
    return model.answer(tours, optimal=routing.status() == RoutingSearchStatus.ROUTING_OPTIMAL)
