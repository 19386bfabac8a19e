"""Tasks for the tests of the fewest buses."""

import numpy as np

from certroute.checker import Task
from certroute.checker.core.task import RULES
from certroute.model.matrices import shortest_paths
from tests.support import make_task

KINDS = ["points", "rounded", "metric", "symmetric", "asymmetric", "zeros", "huge", "mixed"]


def on_points(points, limit, rule="manhattan", scale=1):
    """A task on coordinates; the limit is in whole units."""
    steps = RULES[rule][0]
    document = make_task("rvrp", [[0]]).document | {
        "ids": list(range(len(points))),
        "rewards": [1] * len(points),
        "limit": limit * steps,
        "scale": steps,
        "distances": {"rule": rule, "points": points, "scale": scale},
    }
    return Task(document)


def rings(*sizes):
    """Rings of stops, where a bus serves two neighbours at most: an odd ring wastes half a bus."""
    n, first = 1 + sum(sizes), 1
    matrix = [[0 if u == v else 2 for v in range(n)] for u in range(n)]
    for size in sizes:
        for i in range(size):
            u, v = first + i, first + (i + 1) % size
            matrix[u][v] = matrix[v][u] = 1
        first += size
    return make_task("rvrp", matrix, limit=1)


def scattered(rng, n, limit, rule="manhattan", side=100):
    return on_points([[rng.randrange(side), rng.randrange(side)] for _ in range(n)], limit, rule)


def random_task(rng, kind, n):
    if kind in ("points", "rounded"):
        rule = "EUC_2D" if kind == "rounded" else rng.choice(list(RULES))
        return scattered(rng, n, rng.randrange(4), rule, side=7)
    values = {"zeros": [0, 3, 3], "mixed": [1, 2, 3, 10**30, 10**30 + 1]}.get(kind, range(1, 12))
    matrix = [[0 if u == v else rng.choice(values) for v in range(n)] for u in range(n)]
    limit = rng.randrange(3 if kind == "zeros" else 6)
    if kind in ("metric", "symmetric"):
        matrix = np.triu(matrix) + np.triu(matrix).T
        matrix = shortest_paths(matrix) if kind == "metric" else matrix
    if kind == "huge":  # the last digit decides the ties
        matrix = [[d and d * 10**30 + rng.randrange(2) for d in row] for row in matrix]
        limit *= 10**30
    return make_task("rvrp", matrix, limit=limit, start=rng.randrange(n))
