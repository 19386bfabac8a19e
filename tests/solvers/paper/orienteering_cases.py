"""Small orienteering tasks, and their certificates by the paper's method."""

from itertools import pairwise

from certroute.checker import check
from certroute.model.shortest import reachable
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import Control
from certroute.solvers.paper.orienteering import solve
from tests.support import make_task

FACTOR = {"rooted": 3, "regret": 3, "p2p": 6, "tour": 6}


def manhattan(points):
    return [[abs(a - x) + abs(b - y) for x, y in points] for a, b in points]


def grid_metric(rng, n, size=6):
    return manhattan([(rng.randrange(size), rng.randrange(size)) for _ in range(n)])


def no_metric(rng, n):
    matrix = [[0] * n for _ in range(n)]
    for a in range(n):
        for b in range(a):
            matrix[a][b] = matrix[b][a] = rng.choice([0, 1, 2, 3, 5, 8, 50, 10**15])
    return matrix


def random_task(rng, problem, matrix, rewards=None):
    """A feasible task whose limit is within a few units of what some route needs."""
    n = len(matrix)
    rewards = rewards or [rng.randrange(10) for _ in range(n)]
    while True:
        start, end = rng.randrange(n), rng.randrange(n)
        tail = {"p2p": [end], "tour": [start]}.get(problem, [])
        walk = [start, *rng.sample(range(n), min(n, 3)), *tail]
        limit = sum(matrix[a][b] for a, b in pairwise(walk)) + rng.choice([-1, 0, 0, 3])
        limit -= matrix[start][walk[-1]] * (problem == "regret")
        end = end if problem == "p2p" else None
        task = make_task(problem, matrix, rewards, max(limit, 0), start, end)
        if reachable(task):
            return task


def certificate_of(task):
    return assemble(task, solve(task, Control()))


def verdict_of(task):
    verdict = check(certificate_of(task))
    assert verdict.accepted, verdict.reason
    return verdict
