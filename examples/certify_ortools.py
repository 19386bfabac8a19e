"""Have OR-Tools' routing solver plan a walk through the sights, then prove how good it is.

Each sight is optional, and skipping it costs its reward.
"""

import csv
import math
from pathlib import Path

from ortools.constraint_solver import pywrapcp

import certroute

SIGHTS = Path(__file__).with_name("sights.csv")
BUDGET = 5000


def plan() -> list[str]:
    """The tour of OR-Tools, as the names of the sights."""
    with SIGHTS.open(newline="", encoding="utf-8") as file:
        sights = list(csv.DictReader(file))
    points = [(float(sight["x"]), float(sight["y"])) for sight in sights]
    # OR-Tools needs whole distances. Rounded up, a tour that fits there fits here too.
    matrix = [[math.ceil(math.dist(a, b)) for b in points] for a in points]
    manager = pywrapcp.RoutingIndexManager(len(sights), 1, 0)
    model = pywrapcp.RoutingModel(manager)
    distance = model.RegisterTransitMatrix(matrix)
    model.SetArcCostEvaluatorOfAllVehicles(distance)
    model.AddDimension(distance, 0, BUDGET, True, "length")
    for node, sight in enumerate(sights[1:], 1):  # one unit of reward outweighs any length
        model.AddDisjunction([manager.NodeToIndex(node)], (BUDGET + 1) * int(sight["reward"]))
    found = model.SolveWithParameters(pywrapcp.DefaultRoutingSearchParameters())
    tour = [model.Start(0)]
    while not model.IsEnd(tour[-1]):
        tour.append(found.Value(model.NextVar(tour[-1])))
    return [sights[manager.IndexToNode(index)]["name"] for index in tour]


def main() -> certroute.Result:
    result = certroute.certify(SIGHTS, plan(), budget=BUDGET)
    print(result.reason or f"OR-Tools collects {result.value}; no tour beats {result.bound}")
    if result.better:
        print(f"a tour that collects {result.better.value}:", *result.better.routes)
    return result


if __name__ == "__main__":
    raise SystemExit(0 if main() else 1)
