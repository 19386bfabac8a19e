"""The stops that may get a price, and a relaxation of the checker's legs between them."""

from random import Random

import numpy as np

from certroute.checker.fleet.legs import ARC, STORED, Legs
from certroute.checker.fleet.prices import MAX_STOPS
from certroute.model.matrices import Ints
from certroute.solvers.fleet import labels
from certroute.solvers.fleet.matrices import added, distances, excess_bits, narrow


class Network:
    """Delays rounded down and closed under paths, so that every walk of the checker is one here.

    Stops are numbered by their place in ``stops``, where each is as far as can be from those
    before it. The first ``distinct`` of them are all apart.
    """

    def __init__(self, legs: Legs) -> None:
        task, self.metric = legs.task, legs.metric
        stops = [v for v in range(task.n) if v != task.start]
        if self.metric and len(stops) > MAX_STOPS:
            stops = sorted(Random(0).sample(stops, MAX_STOPS))
        matrix = distances(task, stops)
        delay = added(matrix, np.array([legs.way[v] for v in stops], dtype=matrix.dtype))
        longest = len(stops) * int(delay.max())
        room = np.array([min(legs.room[v], longest) for v in stops], dtype=object)
        shift = excess_bits(room.max())
        self.room = narrow(room, longest, shift, up=False)
        self.never = int(self.room.max()) + 1
        rough = narrow(delay, longest, excess_bits(int(delay.max())), up=False)
        order, self.distinct = _spread(rough + rough.T, int(np.argmax(matrix[0, 1:])))
        self.stops = [stops[i] for i in order]
        self.apart = (rough + rough.T)[np.ix_(order, order)]
        self.arcs = narrow(delay[np.ix_(order, order)], self.never << shift, shift, up=False)
        self.room = self.room[order]
        farthest = sorted(range(len(stops)), key=lambda i: -legs.way[self.stops[i]])
        self.rank = np.argsort(farthest)
        self.delay = self.arcs if self.metric else self.arcs[:MAX_STOPS].copy()
        self.closed = len(stops) if self.metric else 0
        self.fixed_work = legs.work
        if not self.metric:
            self.rising = [np.sort(row[row <= self.room]) for row in self.arcs]
            self.fixed_work += 2 * task.n**2 + ARC * sum(map(len, self.rising))

    def close_next(self) -> int:
        """Close the next stop's row under paths, and return the work."""
        row = self.delay[self.closed]
        labels.close(self.arcs, self.room, self.closed, row)
        self.closed += 1
        return len(row) * int((row <= self.room).sum())

    def among(self, chosen: Ints) -> Ints:
        """The delays among some stops, ``never`` where there is no leg."""
        delay = self.delay[np.ix_(chosen, chosen)]
        delay[delay > self.room[chosen]] = self.never
        np.fill_diagonal(delay, self.never)
        return delay

    def work(self, chosen: Ints) -> int:
        """The most steps that the checker takes to find the legs among some stops."""
        work = self.fixed_work + STORED * int((self.among(chosen) < self.never).sum())
        if self.metric:
            return work + 4 * len(chosen) ** 2
        delay = self.delay[chosen]
        for v in np.setdiff1d(np.arange(len(self.stops)), chosen).tolist():
            left = self.never - delay[delay[:, v] <= self.room[v], v]
            work += 4 * len(left) + int(np.searchsorted(self.rising[v], left).sum()) // 2
        return work + len(chosen) * len(self.stops)

    def loners(self, size: int) -> Ints:
        """Some of the first stops of which no two can share a bus; the least sociable first."""
        share = self.among(np.arange(size)) < self.never
        share |= share.T
        degree, free, chosen = share.sum(axis=1), np.ones(size, dtype=bool), []
        while free.any():
            chosen.append(int(np.argmin(np.where(free, degree, size))))
            gone = free & share[chosen[-1]]
            gone[chosen[-1]] = True
            free &= ~gone
            degree -= share[gone].sum(axis=0)
        return np.array(chosen)


def _spread(apart: Ints, first: int) -> tuple[list[int], int]:
    """Order stops by taking the one farthest from those taken; count those at some distance."""
    order, gap, distinct = [first], apart[first].copy(), 1
    while len(order) < len(apart):
        gap[order[-1]] = -1
        order.append(int(np.argmax(gap)))
        distinct += bool(gap[order[-1]])
        np.minimum(gap, apart[order[-1]], out=gap)
    return order, min(distinct, MAX_STOPS)
