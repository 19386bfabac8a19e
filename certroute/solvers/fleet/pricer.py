"""Walks that collect the most, where each stop recalls a few neighbours that must not repeat.

These are the ng-routes of Baldacci, Mingozzi and Roberti, with neighbourhoods that grow.
"""

from typing import Any, NamedTuple

import numpy as np

from certroute.checker.fleet.legs import STORED
from certroute.model.matrices import Floats, Ints
from certroute.solvers.fleet import labels
from certroute.solvers.fleet.effort import PROOF_WORK
from certroute.solvers.fleet.labels import DONE, ENDLESS, GAIN, LOW, PARENT, STOP
from certroute.solvers.fleet.network import Network

Walk = tuple[int, ...]
NEAREST, WIDEST = 7, 40
LABELS = 1_000_000


class Priced(NamedTuple):
    """``most`` is the best price found, or None if the labelling gave up."""

    most: int | None
    walks: list[Walk]
    work: int  # the checker's steps for the same labelling
    effort: int  # the search's own


class Pricer:
    """The pricing problem over the first ``size`` stops of a network."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.recall: list[list[int]] = []
        self.learnt: list[tuple[int, int]] = []
        self.out = np.empty((4, LABELS), dtype=np.int64)

    def resize(self, size: int) -> None:
        entering = self.network.among(np.arange(size)).T
        self.tails = np.argsort(entering, axis=1, kind="stable")
        self.delays = np.take_along_axis(entering, self.tails, axis=1)
        apart = self.network.apart[:size, :size]
        nearest = np.argsort(apart, axis=1, kind="stable")[:, : NEAREST + 1].tolist()
        self.recall = [[v, *(u for u in row if u != v)] for v, row in enumerate(nearest)]
        for v, u in self.learnt:
            self.remember(v, u)

    def remember(self, v: int, u: int) -> bool:
        fresh = u not in self.recall[v] and len(self.recall[v]) < WIDEST
        if fresh:
            self.recall[v].append(u)
        return fresh

    def forbid_cycles(self, walks: list[Walk]) -> bool:
        """Make the stops inside each cycle recall its end; say whether anything changed."""
        before = len(self.learnt)
        for walk in walks:
            for u, inside in _cycles(walk):
                self.learnt += [(v, u) for v in inside if self.remember(v, u)]
        return len(self.learnt) > before

    def can_forbid(self, walk: Walk) -> bool:
        return any(all(len(self.recall[v]) < WIDEST for v in inside) for _, inside in _cycles(walk))

    def allows(self, walk: Walk) -> bool:
        return not any(all(u in self.recall[v] for v in inside) for u, inside in _cycles(walk))

    def whole(self, prices: Floats, unit: float) -> Ints:
        """Prices in whole numbers. Those too small to matter are 0; in a strict network, -1."""
        rounded = np.rint(prices * unit).astype(np.int64)
        if self.network.strict:
            return np.where(rounded, rounded, -1)
        return np.where(prices > 1e-4, rounded, 0)

    def price(self, prices: Ints, *, exact: bool, above: int = 0, wanted: int = 0) -> Priced:
        """Find the best price, and up to ``wanted`` walks that collect more than ``above``."""
        spent = 0
        while prices.any():
            end, most, walks, work = self.label(prices, exact, above, wanted)
            spent += 4 * work + 30 * len(prices) ** 2 + 10**5
            if end == DONE:
                return Priced(most, walks, work, spent)
            if end != ENDLESS or spent > 20 * PROOF_WORK or not self.forbid_cycles(walks):
                return Priced(None, [], 0, spent)
        return Priced(self.empty, [], 0, spent)

    @property
    def empty(self) -> int:
        """What a route with no priced stop collects, or ``LOW`` if there is none."""
        return LOW if self.network.strict and self.network.through < 0 else 0

    def label(
        self, prices: Ints, exact: bool, above: int, wanted: int
    ) -> tuple[int, int, list[Walk], int]:
        network, chosen = self.network, np.flatnonzero(prices)
        local = np.full(len(prices) + 1, -1)
        local[chosen] = np.arange(len(chosen))
        width = max(map(len, self.recall))
        near = local[[self.recall[v] + [-1] * (width - len(self.recall[v])) for v in chosen]]
        tails = local[self.tails[chosen]]
        kept, shape = tails >= 0, (len(chosen), len(chosen))
        arcs = (tails[kept].reshape(shape), self.delays[chosen][kept].reshape(shape))
        facts, price = np.ascontiguousarray(network.facts[:, chosen]), prices[chosen]
        arrays = (*arcs, facts, near, price, network.capacity)
        count, work, end = labels.label(*arrays, int(exact), PROOF_WORK, STORED, self.out)
        most, picks = int(self.out[GAIN, :count].max(initial=self.empty)), np.full(wanted, -1)
        if end == ENDLESS:
            picks = np.array([count - 1])
        elif end == DONE:
            labels.pick(self.out, count, price, max(above, LOW), picks)
        return end, most, [tuple(chosen[self.trace(i)].tolist()) for i in picks if i >= 0], work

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
            [name[v], int(prices[v]), sorted(name[u] for u in self.recall[v][1:] if prices[u])]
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
