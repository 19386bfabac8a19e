"""Good routes: annealing from a given tour, or from one read off an LP solution."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from certroute.model.matrices import Floats, Ints
from certroute.solvers.cycle import local_moves
from certroute.solvers.cycle.model import LARGE, NEIGHBOURS, Model
from certroute.solvers.engine.control import Control

CHUNK = 400_000  # steps times nodes between two looks at the clock
WINDOW = 80  # nodes of a tour that are annealed on their own
WINDOW_STEPS = 600
WARMTH = 0.5


class Found(NamedTuple):
    """A tour that the checker accepts, and its exact worth.

    Until there is one, it is the nearest miss, at the model's ``worthless``.
    """

    worth: int
    tour: Ints
    feasible: bool = True


class Landscape(NamedTuple):
    """What annealing runs on: the whole model, or a window of it."""

    distances: Floats
    near: Ints
    prize: Floats
    limit: float
    load: Floats
    capacity: float


class Annealer:
    """One stream of local search. Its results depend on its seed and its calls alone."""

    def __init__(self, model: Model, control: Control, *stream: int) -> None:
        self.model, self.control = model, control
        self.random = np.random.default_rng([control.seed, *stream])
        prize = model.rewards * model.usable if model.task.maximise else np.ones(model.size)
        prize[list(model.task.side.required)] += 10 * (prize.sum() + model.worth_scale)
        limits = model.affordable, model.loads, model.capacity
        self.whole = Landscape(model.times, model.near, prize, *limits)
        self.work = 0  # in the measure of Simplex.work

    def _anneal(self, land: Landscape, tour: Ints, steps: int, warmth: float) -> list[Ints]:
        """The best tour of each stretch of the cooling that had one within the limit."""
        model, size = self.model, len(land.prize)
        tours, state = np.zeros((2, size + 2), np.int64), np.zeros((6, size + 2), np.int64)
        tours[0, : len(tour)] = tour
        counts, work = np.array([len(tour), 0]), np.array([0, 0, self.random.integers(2**62)])
        typical = model.worth_scale if model.task.maximise else 0.1
        rate = (0.7 if model.task.maximise else 0.3) * typical / model.length_scale
        toll = 0.0
        if land.capacity < np.inf:  # which limit binds is not known, so each run weighs them anew
            share = float(np.clip(self.random.uniform(-0.2, 1.3), 0.02, 0.98))
            rate *= 1 - share
            toll = share / (1 - share) * model.length_scale / model.load_scale
        heat = np.linspace(warmth * typical, 0.0, steps) + 0.01 * typical
        self.work += (steps + 30) * size
        absent = model.absent if model.task.maximise else np.inf  # else no node may be left out
        graph, found = (*land, model.directed, absent), []
        for part in np.array_split(heat, 1 + steps * size // CHUNK):
            local_moves.anneal(*graph, tours, counts, state, work, np.zeros(size), part, rate, toll)
            found += [tours[1, : counts[1]].copy()] if counts[1] else []
            if self.control.expired():
                break
        return found

    def improve(self, tour: Ints, steps: int, warmth: float) -> Ints:
        """Anneal from a tour, which may be too long; it comes back if nothing fits.

        ``warmth`` is the first temperature, in typical rewards of one node.
        """
        return max(self._anneal(self.whole, tour, steps, warmth), key=self._merit, default=tour)

    def through_required(self, tour: Ints, steps: int) -> Ints:
        """A short tour, perhaps too long, that adds the required stops and no others."""
        needed = self.model.required * self.whole.prize
        land = self.whole._replace(prize=needed, limit=np.inf)
        return max(self._anneal(land, tour, steps, WARMTH), key=self._merit, default=tour)

    def roam(self, tour: Ints) -> Ints:
        """One short attempt to improve a feasible tour."""
        if self.model.size > LARGE and self.random.random() < 0.15:
            return self.improve(tour, 100, 0.2)  # no window can move length between regions
        if len(tour) > 2 * WINDOW or (len(tour) > WINDOW and self.random.random() < 0.7):
            first = int(self.random.integers(-WINDOW // 2, len(tour) - WINDOW // 2))
            return self._window(tour, min(max(first, 0), len(tour) - WINDOW), WINDOW_STEPS)
        return self.improve(tour, 1 + 100_000 // self.model.size, WARMTH)

    def sweep(self, tour: Ints) -> Ints:
        """Polish a long feasible tour from end to end."""
        for first in range(0, len(tour) if len(tour) > 2 * WINDOW else 0, WINDOW * 2 // 3):
            if not self.control.expired():
                tour = self._window(tour, min(first, len(tour) - WINDOW), WINDOW_STEPS // 3)
        return tour

    def part(self, nodes: Ints, limit: float, capacity: float) -> Landscape:
        """These nodes alone, numbered in this order."""
        distances = self.model.times[np.ix_(nodes, nodes)]
        near = np.argsort(distances + np.diag(np.full(len(nodes), np.inf)), kind="stable")
        near = near[:, : min(NEIGHBOURS, len(nodes) - 1)].copy()
        prize, loads = self.whole.prize[nodes], self.model.loads[nodes]
        return Landscape(distances, near, prize, limit, loads, capacity)

    def _window(self, tour: Ints, first: int, steps: int) -> Ints:
        """Anneal one stretch with the unvisited nodes near it: a step then costs far less."""
        model, stretch = self.model, tour[first : first + WINDOW]
        if first < 0:
            return tour
        spare = np.setdiff1d(model.near[stretch, :12], tour)
        nodes = np.concatenate([stretch, spare[self.whole.prize[spare] > 0]])
        slack = model.affordable - self._length(tour) if model.task.maximise else np.inf
        limit = self._length(stretch) + slack
        capacity = model.capacity - model.loads[tour].sum() + model.loads[stretch].sum()
        land = self.part(nodes, limit, capacity)
        tries = [
            np.concatenate([tour[:first], nodes[found], tour[first + WINDOW :]])
            for found in self._anneal(land, np.arange(WINDOW), steps, WARMTH)
        ]
        return max([*tries, tour], key=self._merit)

    def _length(self, tour: Ints) -> float:
        return float(self.model.times[tour[:-1], tour[1:]].sum())

    def _merit(self, tour: Ints) -> tuple[float, float]:
        return float(self.whole.prize[tour[not self.model.open :]].sum()), -self._length(tour)

    def _fits(self, tour: Ints) -> bool:
        """Whether it keeps within the limits, as far as doubles can tell."""
        model, margin = self.model, 1 + 1e-12
        light = bool(model.loads[tour].sum() <= model.capacity * margin)
        return light and self._length(tour) <= model.affordable * margin

    def judge(self, tour: Ints, best: Found) -> Found:
        """The tour if it is exactly feasible and at least as good as the best, else the best."""
        new, old = self._merit(tour), self._merit(best.tour)
        if (best.feasible and new[0] < old[0] * (1 - 1e-12)) or np.array_equal(tour, best.tour):
            return best
        worth = self.model.worth(tour)
        if worth is None and not best.feasible:
            nearer = (self._fits(tour), new) >= (self._fits(best.tour), old)
            return best._replace(tour=tour) if nearer else best
        if worth is None and len(tour) > 2 and self.model.task.maximise and self._fits(tour):
            # It fits in doubles only. Rather than lose it, try it without its poorest node.
            return self.judge(np.delete(tour, 1 + self.whole.prize[tour[1:-1]].argmin()), best)
        if worth is None or (worth, new) < (best.worth, old):
            return best
        return Found(worth, tour)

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
        way = np.array(tour + last, dtype=np.int64)
        return way if model.open else min(way, way[::-1].copy(), key=self._length)


def _paths(model: Model, edges: Iterable[tuple[int, int]]) -> list[list[int]]:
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
