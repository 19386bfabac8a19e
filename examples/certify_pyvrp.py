"""Have PyVRP plan a walk through the sights, then prove how good its walk is.

PyVRP collects prizes and pays for distance. With distance free but limited, that is orienteering.
"""

import csv
import math
from pathlib import Path

from pyvrp import Model, Result
from pyvrp.stop import MaxIterations

import certroute

SIGHTS = Path(__file__).with_name("sights.csv")
BUDGET = 5000


def plan() -> Result:
    """What PyVRP finds, as it returns it. Its clients are in the order of the file."""
    with SIGHTS.open(newline="", encoding="utf-8") as file:
        sights = list(csv.DictReader(file))
    model = Model()
    places = [model.add_location(float(sight["x"]), float(sight["y"])) for sight in sights]
    model.add_depot(places[0])
    model.add_vehicle_type(1, max_distance=BUDGET, unit_distance_cost=0)
    for place, sight in zip(places[1:], sights[1:], strict=True):
        model.add_client(place, prize=100 * int(sight["reward"]), required=False)
    for a in places:
        for b in places:
            # PyVRP needs whole distances. Rounded up, a tour that fits there fits here too.
            model.add_edge(a, b, math.ceil(math.dist((a.x, a.y), (b.x, b.y))))
    return model.solve(MaxIterations(1000), seed=0, display=False)


def main() -> certroute.Result:
    result = certroute.certify(SIGHTS, plan(), budget=BUDGET)
    print(result.reason or f"PyVRP collects {result.value}; no tour beats {result.bound}")
    return result


if __name__ == "__main__":
    raise SystemExit(0 if main() else 1)
