"""Small instances for the paper's routing methods, and their certificates."""

import json
import random

import numpy as np

from certroute.checker import check
from certroute.model.matrices import shortest_paths
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import Control
from certroute.solvers.paper import buses, tsp_path


def symmetric(n, seed, low=1, high=20):
    """Random distances, most often no metric."""
    rng, matrix = random.Random(seed), [[0] * n for _ in range(n)]
    for u in range(n):
        for v in range(u):
            matrix[u][v] = matrix[v][u] = rng.randint(low, high)
    return matrix


def closed(matrix):
    return shortest_paths(np.array(matrix, dtype=object)).tolist()


def metric(n, seed, low=1, high=20):
    return closed(symmetric(n, seed, low, high))


def manhattan(points):
    return [[abs(a - x) + abs(b - y) for x, y in points] for a, b in points]


def city(n, seed, side=30):
    rng = random.Random(seed)
    return manhattan([(rng.randrange(side), rng.randrange(side)) for _ in range(n)])


def certificate(task, **options):
    solver = buses if task.problem == "rvrp" else tsp_path
    return json.loads(json.dumps(assemble(task, solver.solve(task, Control(), **options))))


def accepted(task, **options):
    verdict = check(certificate(task, **options))
    assert verdict.accepted, verdict.reason
    return verdict
