"""Peers under side constraints, on the instance of a certificate. Prints JSON.

cpsat    OR-Tools CP-SAT with ``add_multiple_circuit`` and a time for each visit
routing  OR-Tools' routing solver, for buses

Both get times in thousandths, rounded up, so their routes are feasible, and are judged by the
checker. CP-SAT's bound is for those rounded times.
"""

import argparse
import json
from math import ceil, floor
from typing import Any

from certroute.checker import Task, load
from certroute.checker.core.routes import value_of
from certroute.checker.fleet.legs import Legs

Routes = list[list[int]]


class Times:
    """The trips and windows of a depot, numbered 0, and of the stops that can be visited."""

    def __init__(self, task: Task) -> None:
        legs, unit = Legs(task), max(1, task.scale // 1000)
        self.task, self.stops = task, [v for v in legs.stops if legs.room[v] >= 0]
        self.nodes, heads = [task.start, *self.stops], [legs.finish, *self.stops]
        self.trips = [[-(-(legs.trip(u, v) or 0) // unit) for v in heads] for u in self.nodes]
        self.opens = [(legs.way[v] + legs.opens[v]) // unit for v in heads]
        self.due = [(legs.way[v] + legs.room[v]) // unit for v in heads]
        if not task.maximise:  # a bus ends anywhere
            self.due[0] = max(self.due[1:])
            for row in self.trips:
                row[0] = 0

    def value(self, routes: Routes) -> int:
        task = self.task
        tail = [] if task.end is None else [task.end]
        named = [[task.start, *(self.nodes[i] for i in route), *tail] for route in routes or [[]]]
        return value_of(task, named)


def cpsat(times: Times, seconds: float, workers: int) -> dict[str, Any]:
    from ortools.sat.python import cp_model

    task, side, size = times.task, times.task.side, len(times.nodes)
    model, stops = cp_model.CpModel(), range(1, size)
    begins = {v: model.new_int_var(times.opens[v], times.due[v], "") for v in stops}
    carried = {
        v: model.new_int_var(side.loads[times.nodes[v]], side.capacity or 0, "") for v in stops
    }
    arcs = {}
    for u, row in enumerate(times.trips):
        for v, trip in enumerate(row):
            if u != v and (times.opens[u] if u else 0) + trip <= times.due[v]:
                arcs[u, v] = used = model.new_bool_var("")
                arrival = begins.get(u, 0) + trip
                model.add(arrival <= begins.get(v, times.due[0])).only_enforce_if(used)
                if u and v and side.capacity:
                    more = carried[u] + side.loads[times.nodes[v]]
                    model.add(carried[v] >= more).only_enforce_if(used)
    skips = {v: model.new_bool_var("") for v in stops if task.maximise}
    loops = [(v, v, skip) for v, skip in skips.items()]
    model.add_multiple_circuit([(u, v, used) for (u, v), used in arcs.items()] + loops)
    routes = sum(used for (u, _), used in arcs.items() if not u)
    if task.maximise:
        driving = sum(times.trips[u][v] * used for (u, v), used in arcs.items())
        model.add(routes <= side.vehicles)
        model.add(driving <= side.vehicles * times.due[0])
        ends = task.reward(v for v in (task.start, task.end) if v is not None)
        model.maximize(ends + sum(task.rewards[times.nodes[v]] * (1 - s) for v, s in skips.items()))
    else:
        model.minimize(routes)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {}
    driven = [arc for arc, used in arcs.items() if solver.value(used)]
    found, following = [[v] for u, v in driven if not u], dict(driven)
    for route in found:
        while following[route[-1]]:
            route.append(following[route[-1]])
    bound = (floor if task.maximise else ceil)(solver.best_objective_bound)
    return {
        "value": float(task.objective(times.value(found))),
        "bound": float(task.objective(bound)),
    }


def routing(times: Times, seconds: float, _: int) -> dict[str, Any]:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    side, size = times.task.side, len(times.nodes)
    manager = pywrapcp.RoutingIndexManager(size, size - 1 if side.capacity else size // 2, 0)
    model = pywrapcp.RoutingModel(manager)
    transit = model.RegisterTransitMatrix(times.trips)
    model.SetArcCostEvaluatorOfAllVehicles(transit)
    model.SetFixedCostOfAllVehicles(100 * times.due[0])
    model.AddDimension(transit, 0, times.due[0], True, "ride")
    for v in range(1, size):
        model.GetDimensionOrDie("ride").CumulVar(manager.NodeToIndex(v)).SetMax(times.due[v])
    if side.capacity:
        loads = model.RegisterUnaryTransitVector([side.loads[v] for v in times.nodes])
        model.AddDimension(loads, 0, side.capacity, True, "load")
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    )
    options.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    options.time_limit.FromMilliseconds(int(1000 * seconds))
    solution = model.SolveWithParameters(options)
    if solution is None:
        return {}
    routes = []
    for bus in range(model.vehicles()):
        at, route = model.Start(bus), []
        while not model.IsEnd(at := solution.Value(model.NextVar(at))):
            route.append(manager.IndexToNode(at))
        routes.append(route)
    return {"value": times.value([route for route in routes if route])}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=["cpsat", "routing"])
    parser.add_argument("certificate")
    parser.add_argument("--time-limit", type=float, default=60.0)
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    times, peer = Times(Task(load(options.certificate)["instance"])), globals()[options.peer]
    print(json.dumps(peer(times, options.time_limit, options.workers)))


if __name__ == "__main__":
    main()
