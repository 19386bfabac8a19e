"""Good routes: annealing from a given tour, or from one read off an LP solution."""

from typing import NamedTuple

import numpy as np

from certroute.arrays import Floats, Ints
from certroute.control import Control
from certroute.exact import moves
from certroute.exact.model import Model

CHUNK = 400_000  # steps times nodes between two looks at the clock


class Found(NamedTuple):
    """A tour that the checker accepts, and its exact worth."""

    worth: int
    tour: Ints


def better(first: Found, second: Found | None) -> Found:
    return second if second is not None and second.worth > first.worth else first


class Annealer:
    """One stream of local search. Its results depend on its seed and its calls alone."""

    def __init__(self, model: Model, control: Control, stream: int) -> None:
        self.model, self.control = model, control
        self.random = np.random.default_rng([control.seed % 2**64, stream])
        self.prize = model.rewards * model.usable if model.task.maximise else np.ones(model.size)
        self.state = np.zeros((6, model.size + 2), dtype=np.int64)
        self.work = np.array([0, 0, self.random.integers(2**62)], dtype=np.int64)
        self.cost = np.zeros(model.size)

    def improve(self, tour: Ints, steps: int, warmth: float, floor: int) -> Found | None:
        """Anneal from ``tour``; return the best tour seen if it is worth more than ``floor``.

        ``warmth`` is the first temperature, in average rewards (or edge lengths) of one node.
        """
        model, task = self.model, self.model.task
        tours = np.zeros((2, model.size + 2), dtype=np.int64)
        tours[0, : len(tour)] = tour
        counts = np.array([len(tour), 0], dtype=np.int64)
        typical = model.worth_scale if task.maximise else 0.1
        rate = (0.7 if task.maximise else 0.3) * typical / model.length_scale
        heat = np.linspace(warmth * typical, 0.0, steps) + 0.01 * typical
        found = None
        for part in np.array_split(heat, 1 + steps * model.size // CHUNK):
            arrays = tours, counts, self.state, self.work, self.cost, part
            moves.anneal(
                model.distances, model.near, self.prize, model.limit, model.directed, *arrays, rate
            )
            best = tours[1, : counts[1]].copy()
            if len(best) and self._estimate(best) >= floor + 0.5 - 1e-12 * abs(floor):
                worth = model.worth(best)
                if worth is not None and worth > floor:
                    found, floor = Found(worth, best), worth
            if self.control.expired():
                break
        return found

    def _estimate(self, tour: Ints) -> float:
        if self.model.task.maximise:
            return float(self.model.rewards[tour[not self.model.open :]].sum())
        return -float(self.model.distances[tour[:-1], tour[1:]].sum())

    def follow(self, tails: Ints, heads: Ints, x: Floats, y: Floats) -> Ints:
        """A tour, perhaps too long, through the nodes and along the edges that an LP favours."""
        model = self.model
        chosen = y > self.random.uniform(0.15, 0.85)
        chosen[[model.start, model.end]] = True
        used = np.flatnonzero(chosen[tails] & chosen[heads] & (x > 1e-6))
        used = used[np.argsort(-x[used] - 0.2 * self.random.random(len(used)), kind="stable")]
        links = _paths(model, zip(tails[used].tolist(), heads[used].tolist(), strict=True))
        last = _walk(links, model.end)[::-1] if model.open else [model.end]
        tour = _walk(links, model.start)
        loose = chosen & np.array([len(pair) < 2 for pair in links])
        loose[[*last, *tour]] = False
        while len(ends := np.flatnonzero(loose)):
            piece = _walk(links, int(ends[model.distances[tour[-1], ends].argmin()]))
            loose[piece] = False
            tour += piece
        return np.array(tour + last, dtype=np.int64)


def _paths(model: Model, edges: "zip[tuple[int, int]]") -> list[list[int]]:
    """Take edges greedily while they form paths, the start and the end on the ends of two."""
    links: list[list[int]] = [[] for _ in range(model.size)]
    other = list(range(model.size))  # the far end of each path's end
    room = [2] * model.size
    room[model.start] = room[model.end] = 1
    for u, v in edges:
        a, b = other[u], other[v]
        if room[u] and room[v] and a != v and {a, b} != {model.start, model.end}:
            links[u].append(v)
            links[v].append(u)
            room[u] -= 1
            room[v] -= 1
            other[a], other[b] = b, a
    return links


def _walk(links: list[list[int]], first: int) -> list[int]:
    path, previous = [first], -1
    while onward := [v for v in links[path[-1]] if v != previous]:
        previous = path[-1]
        path.append(onward[0])
    return path
