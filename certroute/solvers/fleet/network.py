"""The stops that may get a price, and a relaxation of the checker's legs between them."""

from copy import copy
from random import Random

import numpy as np

from certroute.checker.fleet.legs import ARC, STORED, Legs
from certroute.checker.fleet.prices import MAX_STOPS
from certroute.model.matrices import Ints
from certroute.solvers.fleet import labels, matrices
from certroute.solvers.fleet.labels import FIRST, LAST, LOAD, OPENS
from certroute.solvers.fleet.matrices import exact, excess_bits, narrow


class Network:
    """Delays rounded down and closed under paths, so that every walk of the checker is one here.

    Stops are numbered by their place in ``stops``, where each is as far as can be from those
    before it. The first ``distinct`` of them are all apart. A ``strict`` network is not closed: it
    is for proofs in which every stop has a price, of either sign, so that each leg is an arc.
    """

    def __init__(self, legs: Legs) -> None:
        task, self.metric, self.strict = legs.task, legs.metric, False
        stops = [v for v in legs.stops if legs.room[v] >= 0]
        if self.metric and len(stops) > MAX_STOPS:
            stops = sorted(Random(0).sample(stops, MAX_STOPS))
        times, missing = matrices.trips(task, stops)
        delay = matrices.added(times, [legs.way[v] for v in stops], legs.way[legs.finish])
        delay[missing] = 0
        longest = len(stops) * int(delay[:, :-1].max()) + max(legs.opens)
        longest = min(longest, max(legs.room[v] for v in stops))
        shift = excess_bits(longest)
        self.whole = not shift and not excess_bits(task.side.capacity or 0)  # nothing is rounded
        self.never = (longest >> shift) + 1
        rough = matrices.rough(np.maximum(delay[:-1, :-1], 0))
        rough[missing[:-1, :-1]] = rough.max() + 1
        np.fill_diagonal(rough, 0)
        farthest = np.argsort(-exact(legs.way[v] for v in stops), kind="stable")
        order, self.distinct = _spread(rough + rough.T, int(farthest[0]))
        if task.features or task.maximise:  # stops at one place may differ in load or reward
            self.distinct = min(len(stops), MAX_STOPS)
        self.stops = [stops[i] for i in order]
        self.apart = (rough + rough.T)[np.ix_(order, order)]
        arcs = narrow(delay[:, :-1], self.never << shift, shift, up=False)
        arcs[missing[:, :-1]] = self.never
        self.arcs, self.first = arcs[np.ix_(order, order)], arcs[-1, order]
        np.fill_diagonal(self.arcs, 0)
        *last, self.through = (_last(legs, v) for v in (*self.stops, task.start))
        opens, self.room, self.last = (
            narrow(exact(values), longest, shift, up=False)
            for values in (
                [legs.opens[v] for v in self.stops],
                [legs.room[v] for v in self.stops],
                last,
            )
        )
        loads, self.capacity = matrices.loads(task, self.stops, up=False)
        rank = np.argsort(farthest)[order]
        self.facts = np.stack([opens, self.room, 0 * opens, self.room, loads, rank])
        self.delay = self.arcs if self.metric else self.arcs[:MAX_STOPS].copy()
        self.closed = len(stops) if self.metric else 0
        self.fixed_work = legs.work
        if not self.metric:
            self.rising = [np.sort(row[row <= self.room]) for row in self.arcs]
            self.fixed_work += 2 * task.n**2 + ARC * sum(map(len, self.rising))

    def shortcuts(self, small: int = 0) -> bool:
        """Whether a stop in between can save more than a ``small`` time. It takes closed rows."""
        if self.closed < len(self.stops):
            return False
        slack = self.room - self.facts[OPENS][:, None]
        quicker = (self.delay + small < self.arcs) & (self.delay <= slack)
        ends = (self.first > self.facts[OPENS] + small) | (self.last + small < self.room)
        return bool(quicker.any() or ends.any() or self.through < 0)

    def made_strict(self) -> "Network":
        other = copy(self)
        other.strict, other.delay, other.facts = True, self.arcs, self.facts.copy()
        other.facts[FIRST], other.facts[LAST] = self.first, self.last
        return other

    def mirrored(self) -> Ints:
        """The facts with time turned round, so that walks grow forward as they would backward."""
        opens, room, first, last, loads, rank = self.facts
        turned = self.never - 1 - np.stack([room, opens, last, np.maximum(first, opens)])
        return np.stack([*turned, loads, -rank])

    def close_next(self) -> int:
        """Close the next stop's row under paths, and return the work."""
        row = self.delay[self.closed]
        labels.close(self.arcs, self.room, self.closed, row)
        self.closed += 1
        return len(row) * int((row <= self.room).sum())

    def among(self, chosen: Ints) -> Ints:
        """The delays among some stops, ``never`` where there is no leg."""
        delay = self.delay[np.ix_(chosen, chosen)]
        opens, loads = self.facts[OPENS, chosen], self.facts[LOAD, chosen]
        delay[opens[:, None] + delay > self.room[chosen]] = self.never
        delay[loads[:, None] + loads > self.capacity] = self.never
        np.fill_diagonal(delay, self.never)
        return delay

    def work(self, chosen: Ints) -> int:
        """The most steps that the checker takes to find the legs among some stops."""
        legs = self.delay[np.ix_(chosen, chosen)] <= self.room[chosen]
        work = self.fixed_work + STORED * (int(legs.sum()) - len(chosen))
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


def _last(legs: Legs, v: int) -> int:
    """The greatest delay at a node from which its own arc reaches the finish in time."""
    if not legs.task.maximise:
        return legs.room[v]
    slack = [legs.room[legs.finish] - delay for delay, _ in legs.direct(v, [legs.finish])]
    return min(legs.room[v], max(slack, default=-1))


def _spread(apart: Ints, first: int) -> tuple[list[int], int]:
    """Order stops by taking the one farthest from those taken; count those at some distance."""
    order, gap, distinct = [first], apart[first].copy(), 1
    while len(order) < len(apart):
        gap[order[-1]] = -1
        order.append(int(np.argmax(gap)))
        distinct += bool(gap[order[-1]])
        np.minimum(gap, apart[order[-1]], out=gap)
    return order, min(distinct, MAX_STOPS)
