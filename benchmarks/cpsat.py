"""The peer: OR-Tools CP-SAT with ``add_circuit`` on one orienteering tour. Prints JSON."""

import argparse
import json

from ortools.sat.python import cp_model

import certroute

SUBSOLVERS = ["no_lp", "default_lp", "max_lp"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance")
    parser.add_argument("--time-limit", type=float, default=60.0)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--linearization-level", type=int, choices=range(3))
    options = parser.parse_args()
    task = certroute.read(options.instance).task()
    model, nodes = cp_model.CpModel(), range(task.n)
    arcs = {(u, v): model.new_bool_var("") for u in nodes for v in nodes}
    del arcs[task.start, task.start]  # a loop skips its node
    model.add_circuit([(u, v, used) for (u, v), used in arcs.items()])
    lengths = [task.distance(u, v) for u, v in arcs]
    model.add(cp_model.LinearExpr.weighted_sum(list(arcs.values()), lengths) <= task.limit)
    lost = sum(task.rewards[v] * arcs[v, v] for v in nodes if v != task.start)
    model.maximize(sum(task.rewards) - lost)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = options.time_limit
    solver.parameters.num_workers = options.workers
    if options.linearization_level is not None:
        solver.parameters.linearization_level = options.linearization_level
        # With several workers the full search takes its level from its subsolver instead.
        solver.parameters.subsolvers.append(SUBSOLVERS[options.linearization_level])
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    value = round(solver.objective_value) if found else None
    bound = int(solver.best_objective_bound)
    print(json.dumps({"value": value, "bound": bound, "optimal": status == cp_model.OPTIMAL}))


if __name__ == "__main__":
    main()
