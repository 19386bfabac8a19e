"""The linear program of a team: the most worth that so many walks visit, in fractions."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from certroute.checker.fleet.walks import Toll
from certroute.model.matrices import Floats
from certroute.solvers.fleet import cuts
from certroute.solvers.fleet.master import INFINITY, Master, add_columns
from certroute.solvers.fleet.network import Network
from certroute.solvers.fleet.pricer import Walk

SLOTS = 36  # for cuts
NEW_CUTS = 12  # in one round
BROKEN = 0.1


class Packing(Master):
    """Its value is the negative of that worth. The first columns say how much of a stop is visited.

    After the stops' rows comes one for each slot, by which one walk at most pays the slot's toll
    (the subset-row cuts of Jepsen and others, with the limited memory of Pecin and others). The
    last row counts the walks.
    """

    cost = 0.0

    def __init__(
        self,
        network: Network,
        worth: Floats,
        vehicles: int,
        slots: dict[int, Toll],
        walks: Iterable[Walk] = (),
    ) -> None:
        self.network, self.worth, self.vehicles, self.slots = network, worth, vehicles, slots
        stops = range(len(worth))
        self.tolled = [[k for k, toll in slots.items() if v in toll.stops] for v in stops]
        self.keeps = [sum(1 << k for k, toll in slots.items() if v in toll.near) for v in stops]
        super().__init__(len(worth), walks, 10.0 * len(worth))

    def frame(self) -> None:
        size, network = self.size, self.network
        least = [0.0] * size + [-INFINITY] * SLOTS + [1.0 if network.through < 0 else -INFINITY]
        most = [0.0 if network.strict else INFINITY] * size + [1.0] * SLOTS + [self.vehicles]
        self.highs.addRows(len(least), np.array(least), np.array(most), 0, [], [], [])
        add_columns(self.highs, [{v: -1} for v in range(size)])
        self.highs.changeColsCost(size, np.arange(size, dtype=np.int32), -self.worth)
        add_columns(self.highs, [{v: 1} for v in (*range(size), size + SLOTS)], self.penalty)

    def key(self, walk: Walk) -> Walk:
        return walk if self.slots else super().key(walk)

    def column(self, walk: Walk) -> dict[int, int]:
        column, marks = super().column(walk), 0
        for v in walk if self.slots else ():
            marks &= self.keeps[v]
            for k in self.tolled[v]:
                if marks >> k & 1:
                    column[self.size + k] += 1
                marks ^= 1 << k
        return {**column, self.size + SLOTS: 1}

    def collected(self, walk: Walk, gains: Floats) -> float:
        """What a walk collects of gains for the stops and, below 0, for the slots."""
        return float(sum(gains[i] * c for i, c in self.column(walk).items() if i < len(gains)))

    def restrict(self, least: Floats, most: Floats) -> None:
        """Bound the visits. One that is not required may be bought for just over its worth."""
        stops = np.arange(self.size, dtype=np.int32)
        self.highs.changeColsBounds(self.size, stops, least, most)
        costs = np.where(least, self.penalty, self.worth + 1e-4)
        self.highs.changeColsCost(self.size, stops + self.size, costs)

    def separate(self) -> dict[int, Toll] | None:
        """The slots with the cuts that count and some that are broken, if any is and has room."""
        slots = {k: toll for k, toll in self.slots.items() if self.duals[self.size + k] < -1e-6}
        free = [k for k in range(SLOTS) if k not in slots][:NEW_CUTS]
        serves = np.array([[v in walk for walk in self.support] for v in range(self.size)], bool)
        used, fresh = np.zeros(self.size), False
        found = cuts.triples(serves, np.array(list(self.support.values())))[0].values()
        # Those first that need little memory, and no stop in many.
        tolls = [
            (lack, self.toll([row - 1 for row in step[1]])) for lack, step in sorted(found)[:200]
        ]
        for lack, toll in sorted(tolls, key=lambda pair: pair[0] / (5 + len(pair[1].near))):
            if free and -lack > BROKEN and used[toll.stops].max() < 2:
                slots[free.pop()], fresh = toll, True
                used[toll.stops] += 1
        return slots if fresh else None

    def toll(self, three: list[int]) -> Toll:
        """A toll with just the memory that makes the packing's walks pay it."""
        near = set(three)
        for walk in self.support:
            places = [i for i, v in enumerate(walk) if v in three]
            if len(places) > 1:
                i, j = min(pairwise(places), key=lambda pair: pair[1] - pair[0])
                near.update(walk[i:j])
        return Toll(three, 0, near)
