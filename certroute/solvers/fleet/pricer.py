"""Walks that collect the most, where each stop recalls a few neighbours that must not repeat.

These are the ng-routes of Baldacci, Mingozzi and Roberti, with neighbourhoods that grow.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from certroute.checker.fleet.legs import ARC, STORED
from certroute.checker.fleet.walks import Toll
from certroute.model.matrices import Floats, Ints
from certroute.solvers.fleet import labels
from certroute.solvers.fleet.effort import PROOF_WORK
from certroute.solvers.fleet.labels import DONE, ENDLESS, HIGHEST, LOW, PARENT, STOP, WHOLE
from certroute.solvers.fleet.network import Network

Walk = tuple[int, ...]
Passes = Sequence[tuple[int, int]]  # the neighbours and the tolls that each heeds
NEAREST, WIDEST = 7, 40
LABELS = 1_000_000


class Priced(NamedTuple):
    """``most`` is the best price found, or None if the labelling gave up."""

    most: int | None
    walks: list[Walk]
    work: int  # the checker's steps for the same labelling
    effort: int  # the search's own
    passes: Passes = ()


class Pricer:
    """The pricing problem over the first ``size`` stops of a network.

    After a labelling, ``out`` holds the ``count`` labels of its last pass, and ``live[v, u]`` says
    whether the arc from u to v is still of use. Both number the stops that have a price.
    """

    def __init__(self, network: Network, nearest: int = NEAREST, widest: int = WIDEST) -> None:
        self.network, self.nearest, self.most_work = network, nearest, PROOF_WORK
        self.widest = widest  # the most stops in a memory, which leaves the other bits to tolls
        self.recall: list[list[int]] = []
        self.learnt: list[tuple[int, int]] = []
        self.out, self.count = np.empty((8, LABELS), dtype=np.int64), 0
        self.live = self.near = np.zeros((0, 0), dtype=np.int64)

    def resize(self, size: int) -> None:
        self.delay = self.network.among(np.arange(size))
        self.sorted: dict[bool, tuple[Ints, Ints]] = {}
        apart = self.network.apart[:size, :size]
        nearest = np.argsort(apart, axis=1, kind="stable")[:, : self.nearest + 1].tolist()
        self.recall = [[v, *(u for u in row if u != v)] for v, row in enumerate(nearest)]
        for v, u in self.learnt:
            self.remember(v, u)

    def remember(self, v: int, u: int) -> bool:
        fresh = u not in self.recall[v] and len(self.recall[v]) < self.widest
        if fresh:
            self.recall[v][1:] = sorted([*self.recall[v][1:], u], key=self.network.apart[v].item)
        return fresh

    def forbid_cycles(self, walks: list[Walk], short: int = WIDEST**2) -> bool:
        """Make the stops inside cycles recall their ends; say whether anything changed.

        The cycles are those with at most ``short`` stops inside, or else a few of the shortest.
        """
        before = len(self.learnt)
        cycles = sorted((c for walk in walks for c in _cycles(walk)), key=lambda c: len(c[1]))
        for count, (u, inside) in enumerate(cycles):
            if len(inside) <= short or count < 3 or len(self.learnt) == before:
                self.learnt += [(v, u) for v in inside if self.remember(v, u)]
        return len(self.learnt) > before

    def shortest_cycle(self, walks: list[Walk]) -> int | None:
        """The fewest stops inside a cycle that can still be forbidden."""
        insides = (inside for walk in walks for _, inside in _cycles(walk))
        return min(
            (len(x) for x in insides if all(len(self.recall[v]) < self.widest for v in x)),
            default=None,
        )

    def allows(self, walk: Walk) -> bool:
        return not any(all(u in self.recall[v] for v in inside) for u, inside in _cycles(walk))

    def whole(self, prices: Floats, unit: float) -> Ints:
        """Prices in whole numbers. Those too small to matter are 0; in a strict network, -1."""
        rounded = np.rint(prices * unit).astype(np.int64)
        if self.network.strict:
            return np.where(rounded, rounded, -1)
        return np.where(prices > 1e-4, rounded, 0)

    def price(
        self,
        prices: Ints,
        *,
        exact: bool = True,
        above: int = 0,
        wanted: int = 0,
        tolls: Sequence[Toll] = (),
        passes: Passes = (),
        least: int = LOW,
    ) -> Priced:
        """Find the best price, and up to ``wanted`` walks that collect more than ``above``.

        With ``passes``, walks that collect less than ``least`` may be missed.
        """
        spent, self.count, self.live = 0, 0, self.live[:0, :0]
        chosen = np.flatnonzero(prices)
        while len(chosen):
            end, work = self.label(chosen, prices[chosen], exact, tolls, passes, least)
            spent += 4 * work + (30 * len(prices) ** 2 + 10**5) * (1 + 3 * len(passes))
            if end == DONE:
                picks = np.full(wanted, -1)
                labels.pick(self.out, self.count, prices[chosen], max(above, LOW), picks)
                walks = [tuple(chosen[self.trace(i)].tolist()) for i in picks if i >= 0]
                missed = max(self.empty, least - 1 if passes else LOW)
                most = int(self.out[WHOLE, : self.count].max(initial=missed))
                return Priced(most, walks, work, spent, passes)
            if end == ENDLESS and passes:  # a short memory may let a cycle of no time through
                passes = ()
                continue
            endless = [tuple(chosen[self.trace(self.count - 1)].tolist())] if end == ENDLESS else []
            if spent > 20 * PROOF_WORK or not self.forbid_cycles(endless):
                return Priced(None, [], 0, spent)
        return Priced(self.empty, [], 0, spent)

    @property
    def empty(self) -> int:
        """What a route with no priced stop collects, or ``LOW`` if there is none."""
        return LOW if self.network.strict and self.network.through < 0 else 0

    def arcs(self, chosen: Ints, local: Ints, forward: bool) -> tuple[Ints, Ints]:
        """For each chosen stop, those that a walk may grow to, and the rising delays."""
        if forward not in self.sorted:
            delay = self.delay if forward else self.delay.T
            order = np.argsort(delay, axis=1, kind="stable")
            self.sorted[forward] = order, np.take_along_axis(delay, order, axis=1)
        order, delays = self.sorted[forward]
        stops, shape = local[order[chosen]], (len(chosen), len(chosen))
        return stops[stops >= 0].reshape(shape), delays[chosen][stops >= 0].reshape(shape)

    def label(
        self,
        chosen: Ints,
        price: Ints,
        exact: bool,
        tolls: Sequence[Toll],
        passes: Passes,
        least: int,
    ) -> tuple[int, int]:
        """Make the checker's passes; return how the last ended, and the work."""
        network, size, total = self.network, len(chosen), 0
        local = np.full(len(self.recall) + 1, -1)
        local[chosen] = np.arange(size)
        width = max(map(len, self.recall))
        near = local[[self.recall[v] + [-1] * (width - len(self.recall[v])) for v in chosen]]
        self.near = near = np.take_along_axis(
            near, np.argsort(near < 0, axis=1, kind="stable"), axis=1
        )
        behind, live = (
            (np.full((size, 1, 1), -LOW), self.live[:0], chosen[:0]),
            np.ones((size, size), dtype=np.int64),
        )
        amounts = np.array([toll.amount for toll in tolls], dtype=np.int64)
        marks = np.zeros((2, size + 1), dtype=np.int64)
        for i, toll in enumerate(tolls):
            marks[0, local[toll.stops]] |= 1 << HIGHEST - i
            marks[1, local[list(toll.near)]] |= 1 << HIGHEST - i
        for done, (recalled, count) in enumerate((*passes, (width, len(tolls)))):
            left = len(passes) - done
            forward, memory = left % 2 == 1, np.ascontiguousarray(near[:, : recalled + 1])
            facts = (network.mirrored() if forward else network.facts)[:, chosen]
            heeded = marks[:, :size] >> HIGHEST - count + 1 << HIGHEST - count + 1
            facts = np.ascontiguousarray(np.vstack([facts, heeded]))
            arrays = (
                *self.arcs(chosen, local, forward),
                facts,
                memory,
                price,
                amounts,
                live,
                *behind,
            )
            endless = -LOW if left else int(price.clip(0).sum())
            limits = [
                network.never - 1,
                network.capacity,
                exact,
                least,
                endless,
                self.most_work - total,
            ]
            self.count, work, end = labels.label(*arrays, np.array([*limits, STORED]), self.out)
            total, self.live = total + work, live >> 1 if len(behind[2]) else live
            if end != DONE or not left:
                break
            total += ARC * int(live.sum()) // 2
            behind, live = self.table(size), np.ascontiguousarray(np.minimum(self.live.T, 1))
        return end, total

    def cells(self, size: int) -> tuple[int, int, int]:
        return (size, 32, 64) if self.network.capacity else (size, 1, 1024)

    def table(self, size: int) -> tuple[Ints, Ints, Ints]:
        """The last pass as ``tabulate`` writes it, and where each stop's labels begin."""
        network, table, stops = (
            self.network,
            np.full(self.cells(size), LOW),
            self.out[STOP, : self.count],
        )
        order, past = (
            np.argsort(stops.astype(np.int16), kind="stable"),
            np.empty((self.count, 5), np.int64),
        )
        labels.tabulate(self.out, order, network.never - 1, network.capacity, table, past)
        return table, past, np.searchsorted(stops[order], np.arange(size + 1))

    def trace(self, i: int) -> list[int]:
        walk = []
        while i >= 0:
            walk.append(self.out[STOP, i])
            i = self.out[PARENT, i]
        return walk

    def entries(self, prices: Ints) -> list[list[Any]]:
        """The ``stops`` member of a proof."""
        name = self.network.stops
        return sorted(
            [name[v], int(prices[v]), [name[u] for u in self.recall[v][1:] if prices[u]]]
            for v in np.flatnonzero(prices)
        )


def _cycles(walk: Walk) -> list[tuple[int, Walk]]:
    """Each stop that a walk returns to, with the stops in between."""
    last: dict[int, int] = {}
    found = []
    for i, v in enumerate(walk):
        if v in last:
            found.append((v, walk[last[v] + 1 : i]))
        last[v] = i
    return found
