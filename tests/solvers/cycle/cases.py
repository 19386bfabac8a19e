"""Tasks with missing roads and side constraints, drawn from a seed."""

import random

import numpy as np

from tests.support import make_task


def constrained(problem, seed, most=7, vehicles=None):
    """A few nodes, metric or not, tiny or huge, with limits on or beside those of some route.

    With ``vehicles``, it is one that the team model covers.
    """
    rng = random.Random(f"{problem} {seed}")
    n, top = rng.randint(1, most), rng.choice([1, 3, 10, 100, 100, 10**9, 10**13, 10**40])
    top = min(top, 10**6) if vehicles else top
    matrix = [[rng.randint(0, top) * (u != v) for v in range(n)] for u in range(n)]
    if rng.random() < 0.3:
        points = [(rng.randint(0, top), rng.randint(0, top)) for _ in range(n)]
        matrix = [[abs(a - c) + abs(b - d) for a, b in points] for c, d in points]
    walk = rng.sample(range(n), rng.randint(1, n))
    end = walk[-1] if problem in ("p2p", "tsp-path") else None
    length = make_task("tour", matrix).length(walk + walk[:1] * (problem == "tour"))
    gaps = rng.choice([0.2, 0.4, 0.6] if problem == "tsp-path" else [0, 0, 0.2, 0.5])
    matrix = [
        [None if u != v and rng.random() < gaps else d for v, d in enumerate(row)]
        for u, row in enumerate(matrix)
    ]
    if rng.random() < 0.6 or vehicles:
        matrix = [[matrix[min(u, v)][max(u, v)] for v in range(n)] for u in range(n)]

    def amounts(high):
        return [rng.randint(0, high) * (v not in (walk[0], end)) for v in range(n)]

    side = {"vehicles": min(vehicles, n)} if vehicles else {}
    if problem != "tsp-path":
        if rng.random() < 0.6:
            side["stays"] = amounts(top)
            length += sum(side["stays"][v] for v in walk)
        if rng.random() < 0.6 and not vehicles:
            loads = amounts(rng.choice([1, 9, 10**9, 10**20]))
            limit = max(0, sum(loads[v] for v in walk) - rng.randint(0, 1))
            side["capacity"] = {"limit": limit, "loads": loads, "scale": 1}
        if rng.random() < 0.6:
            side["required"] = rng.sample(range(n), rng.randint(0, min(n, 3)))
    base, spread = rng.choice([0, 0, 0, 10**17]), rng.choice([0, 1, 5, 100, 10**17])
    rewards = [base + rng.randint(0, spread) for _ in range(n)]
    limit = rng.choice([max(0, length - 1), length, length, length // 2, 10**6 * length])
    limit //= rng.randint(1, vehicles) if vehicles else 1
    return make_task(problem, matrix, rewards, limit, walk[0], end, **side)


def district(n, seed, problem="tour", roads=None, stays=0, seats=None, required=0, share=0.5):
    """Random points. With ``roads``, each has roads only to that many of its nearest."""
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 1000, (n, 2))
    matrix = np.rint(np.hypot(*(points[:, None] - points).T))
    near = matrix <= np.sort(matrix)[:, roads or -1, None]
    inner = np.arange(n) % (n - 1) > 0
    side = {}
    if stays:
        side["stays"] = (rng.integers(0, stays, n) * inner).tolist()
    if seats:
        loads = (rng.integers(1, 20, n) * inner).tolist()
        side["capacity"] = {"limit": seats, "loads": loads, "scale": 1}
    if required:
        side["required"] = rng.choice(n, required, replace=False).tolist()
    rows, limit = np.where(near | near.T, matrix, None), int(share * 800 * n**0.5)
    return make_task(problem, rows, rng.integers(1, 100, n), limit, **side)
