"""Column generation for a team: gains that bound the reward of the routes in one case."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from math import gcd
from typing import Any

import numpy as np

from certroute.checker.fleet.cases import Case
from certroute.model.matrices import Floats, Ints
from certroute.solvers.engine.control import Control
from certroute.solvers.fleet.labels import LOW
from certroute.solvers.fleet.master import INFINITY, Master, add_columns
from certroute.solvers.fleet.network import Network
from certroute.solvers.fleet.pricer import Priced, Pricer, Walk

FINE = 10**5  # the gain of a mean reward, at the most
SMOOTHING = 0.7
WANTED = 30  # walks from one pricing
EPSILON = 1e-6
CHEAP = 10**6  # a proof of fewer steps is not worth simplifying


@dataclass
class Leaf:
    """Gains under which no routes of a case earn more than ``bound``, or -1 if there are none.

    ``limit`` is the bound before it is rounded, in mean rewards. ``work`` is the checker's.
    """

    bound: int
    limit: float
    unit: int
    stops: list[list[Any]]
    most: int
    work: int = 0
    partition: dict[str, Any] | None = None

    def step(self) -> list[Any]:
        return ["leaf", self.unit, self.stops, self.most, self.partition]


class Packing(Master):
    """The most worth that so many walks visit, in fractions. Its value is the negative of that.

    The first columns say how much of each stop is visited, and the last row counts the walks.
    """

    cost = 0.0

    def __init__(self, network: Network, worth: Floats, vehicles: int) -> None:
        self.network, self.worth, self.vehicles = network, worth, vehicles
        super().__init__(len(worth), [], 10.0 * len(worth))

    def frame(self) -> None:
        size, strict = self.size, self.network.strict
        most = np.append(np.full(size, 0.0 if strict else INFINITY), self.vehicles)
        least = np.append(np.zeros(size), 1.0 if self.network.through < 0 else -INFINITY)
        self.highs.addRows(size + 1, least, most, 0, [], [], [])
        add_columns(self.highs, [{v: -1} for v in range(size)])
        self.highs.changeColsCost(size, np.arange(size, dtype=np.int32), -self.worth)
        add_columns(self.highs, [{v: 1} for v in range(size + 1)], self.penalty)

    def column(self, walk: Walk) -> dict[int, int]:
        return {**super().column(walk), self.size: 1}

    def restrict(self, least: Floats, most: Floats) -> None:
        self.highs.changeColsBounds(self.size, np.arange(self.size, dtype=np.int32), least, most)


class Relaxation:
    """The best gains for one case after another. Floats count in mean rewards."""

    def __init__(self, network: Network, control: Control, whole: Case) -> None:
        self.network, self.control, self.case = network, control, whole
        self.stops = network.stops[: network.distinct]
        self.index = {v: i for i, v in enumerate(self.stops)}
        self.mean = max(1, sum(whole.rewards[v] for v in self.stops) // len(self.stops))
        self.worth = np.array([whole.rewards[v] / self.mean for v in self.stops])
        self.vehicles = min(whole.vehicles, len(whole.rewards))
        self.master, self.pricer = Packing(network, self.worth, self.vehicles), Pricer(network)
        self.pricer.resize(len(self.stops))
        self.exact_effort = 0
        self.enter(whole, self.worth)

    def enter(self, case: Case, centre: Floats) -> None:
        """Turn to a case, with gains to begin from."""
        self.case = case
        self.open = np.array([v in case.rewards for v in self.stops])
        self.needed = np.array([v in case.visited for v in self.stops])
        self.beside = sum(r for v, r in case.rewards.items() if v not in self.index) / self.mean
        self.master.restrict(1.0 * self.needed, 1.0 * self.open)
        # The best gains so far, about the most that a walk collects of them, and their bound.
        self.centre, self.most, self.estimate = centre * self.open, 0.0, np.inf
        self.leaf: Leaf | None = None

    @property
    def value(self) -> float:
        return self.beside - self.master.value

    def lagrangian(self, gains: Floats, most: float) -> float:
        prices = (self.worth - gains)[self.open]
        earned = np.where(self.needed[self.open], prices, np.maximum(prices, 0)).sum()
        return float(self.beside + earned + max(most, self.vehicles * most))

    def whole(self, gains: Floats, unit: float) -> Ints:
        return np.where(self.open, self.pricer.whole(gains, unit), 0)

    def solve(self, goal: Callable[[], float], eager: bool) -> Generator[int, None, bool]:
        """Lower ``leaf`` until it is below the goal, or the best packing has no cycle.

        Say whether that was reached, or became too dear. The quick pricer leads, and the exact one
        has the last word. If ``eager``, it also proves bounds on the way.
        """
        master, credit = self.master, 0
        while (work := master.solve(self.control)) is not None:
            added, effort = self.explore()
            credit += work + effort
            yield work + effort
            close = not added or self.near(goal())
            cycles = close and self.value > goal() - EPSILON and self.cyclic()
            due = credit > 3 * self.exact_effort
            if (close and not cycles) or (due and (self.estimate < goal() or (close and eager))):
                gains = self.centre if added or self.leaf is None else self.mixed(0.0)
                priced = yield from self.prove(gains, goal())
                if priced.most is None or self.leaf is None:
                    return False
                credit, added = 0, added + master.add(priced.walks)
                if self.leaf.limit < goal():
                    return True
                if not cycles and self.near(goal()) and self.value > goal() - EPSILON:
                    return True
                if not added and not cycles and gains is not self.centre:
                    return True
            if cycles and self.pricer.forbid_cycles(list(master.support)):
                master.keep(lambda j: self.pricer.allows(master.walks[j]))
                self.estimate += 0.01
        return False

    def cyclic(self) -> bool:
        return any(map(self.pricer.can_forbid, self.master.support))

    def near(self, goal: float) -> bool:
        """Whether the bound is as near to the packing as matters."""
        return self.estimate - self.value < 0.2 * max(self.value - goal, 0) + 0.002

    def mixed(self, smoothing: float) -> Floats:
        return np.where(
            self.open, smoothing * self.centre + (1 - smoothing) * self.master.duals[:-1], 0
        )

    def explore(self) -> tuple[int, int]:
        """Price quickly, ever nearer to the duals; return the walks added and the work."""
        effort, duals = 0, self.master.duals
        for smoothing in (1.0,) * (self.estimate == np.inf) + (SMOOTHING, SMOOTHING / 2, 0.0):
            gains = self.mixed(smoothing)
            above = int(FINE * (smoothing * self.most - (1 - smoothing) * duals[-1]))
            above -= int(FINE * 0.02 * smoothing * abs(self.most))
            priced = self.pricer.price(
                self.whole(gains, FINE), exact=False, above=above, wanted=WANTED
            )
            effort += priced.effort
            if priced.most is not None and priced.most > LOW:
                estimate = self.lagrangian(gains, priced.most / FINE)
                if estimate < self.estimate:
                    self.centre, self.most, self.estimate = gains, priced.most / FINE, estimate
            useful = [w for w in priced.walks if duals[list(w)].sum() + duals[-1] > 10 * EPSILON]
            if added := self.master.add(useful):
                return added, effort
        return 0, effort

    def prove(self, gains: Floats, goal: float) -> Generator[int, None, Priced]:
        """Price exactly, and keep the leaf if it is the best. Coarse gains leave fewer labels."""
        spare = abs(
            goal - min(self.estimate, self.value) if self.estimate < goal else self.value - goal
        )
        grain = int(np.clip(np.sqrt(len(gains)) * 3 / (spare + 1e-9), 30, FINE))
        leaf, priced = self.priced(gains, grain)
        self.exact_effort = priced.effort
        yield priced.effort
        if leaf is not None:
            if self.leaf is None or leaf.limit < self.leaf.limit:
                self.leaf, self.proved = leaf, (gains, leaf.most / leaf.unit / self.mean)
            (self.centre, self.most), self.estimate = self.proved, self.leaf.limit
        return priced

    def priced(self, gains: Floats, grain: int) -> tuple[Leaf | None, Priced]:
        """The leaf of some gains, in steps of about a mean reward over ``grain``."""
        unit, step = -(-grain // self.mean), max(1, self.mean // grain)
        scale, case = unit * self.mean / step, self.case
        prices = self.whole(gains, scale)
        above = int(-self.master.duals[-1] * scale * 0.98) - 1
        priced = self.pricer.price(prices, exact=True, above=above, wanted=WANTED)
        if priced.most is None:
            return None, priced
        stops = [[v, price * step, near] for v, price, near in self.pricer.entries(prices)]
        earned = -case._replace(target=0).owed(unit, {v: price for v, price, _ in stops})
        most = priced.most * step if priced.most > LOW else -abs(earned) - 1
        earned += max(most, case.vehicles * most)
        multiple = gcd(*case.rewards.values()) or 1
        bound = max(-1, earned // unit // multiple * multiple)
        work = priced.work + self.network.work(np.flatnonzero(prices))
        return Leaf(bound, earned / (unit * self.mean), unit, stops, most, work), priced
