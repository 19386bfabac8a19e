"""The work on the bound, from the cheapest proof to the dearest, in steps that can be paused."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from certroute.checker import RejectedError, Task
from certroute.checker.fleet.cases import Partition, beyond
from certroute.checker.fleet.legs import obeys_triangles
from certroute.checker.fleet.prices import MAX_STOPS, Extras, Prices
from certroute.solvers.engine.control import Control
from certroute.solvers.fleet.columns import Bound, Columns
from certroute.solvers.fleet.diving import dive
from certroute.solvers.fleet.effort import (
    CHECKER_STEP,
    PROOF_WORK,
    OutOfWorkError,
    WatchedLegs,
    affordable,
)
from certroute.solvers.fleet.local_search import Fleet
from certroute.solvers.fleet.network import Network
from certroute.solvers.fleet.partition import MOST_ROUTES, Refuter
from certroute.solvers.fleet.plans import Routes

DIVES = 20


class Prover:
    """Raises ``bound``. With a ``fleet`` of all the stops it also improves that fleet's routes."""

    def __init__(self, task: Task, control: Control, routes: Routes, fleet: Fleet | None) -> None:
        self.task, self.control, self.routes, self.fleet = task, control, routes, fleet
        full = -(-sum(task.side.loads) // (task.side.capacity or 1))  # needs no prices
        self.bound, self.finished, self.credit = Bound(min(max(1, full), task.n - 1)), False, 0
        self.stage = "pricing"
        self.steps = self.prove()

    @property
    def buses(self) -> int:
        """Those of the best routes. While there are none, more than any solution has."""
        return len(self.routes) or self.task.n

    def offer(self, routes: Routes) -> None:
        if 0 < len(routes) < self.buses:
            self.routes = routes

    def advance(self, work: int) -> None:
        """Do about so much work. What one step overdraws is taken off the next call."""
        self.credit += work
        while self.credit > 0 and not self.finished and affordable(self.control, self.bound.work):
            spent = next(self.steps, None)
            self.finished = spent is None or self.bound.buses >= self.buses
            self.credit -= spent or 0

    def prove(self) -> Iterator[int]:
        if not obeys_triangles(self.task) and 5 * self.task.n**2 > PROOF_WORK:
            return
        with suppress(OutOfWorkError):
            legs = WatchedLegs(self.task, self.control, PROOF_WORK)
            for v in (v for v in legs.stops if legs.room[v] < 0):  # no bus can serve it
                self.bound = Bound(self.task.n, [[v, self.task.n, []]], 1, legs.work)
                return
            network = Network(legs)
            yield 20 * len(network.stops) ** 2
            if network.fixed_work > PROOF_WORK:
                return
            yield from self.loners(network)
            columns = yield from self.generate(network)
            if self.task.features and network.shortcuts():  # else version 1 must hold the proof
                strict = yield from self.generate(network.made_strict())
                columns = strict if strict.ratio > columns.ratio - 0.01 else columns
            if self.fleet is not None:
                self.stage = "branching"
                yield from self.dives(columns, self.fleet, len(self.fleet.stops) // 100)
                yield from self.close(columns.finest, self.fleet)
                yield from self.dives(columns, self.fleet, DIVES)

    def generate(self, network: Network) -> Generator[int, None, Columns]:
        columns = Columns(network, self.control, self.bound)
        for work in columns.generate(lambda: self.routes):
            self.bound = columns.bound
            yield work
        return columns

    def loners(self, network: Network) -> Iterator[int]:
        """Give a price of 1 to stops of which no two can share a bus."""
        size = min(len(network.stops), MAX_STOPS if network.metric else 300)
        while network.closed < size:
            yield network.close_next()
        chosen = network.loners(size)
        work = network.work(chosen)
        if len(chosen) > self.bound.buses and work <= PROOF_WORK and affordable(self.control, work):
            stops: list[Any] = sorted([network.stops[v], 1, []] for v in chosen)
            self.bound = Bound(len(stops), stops, 1, work)
        yield 10 * size**2

    def dives(self, columns: Columns, fleet: Fleet, count: int) -> Iterator[int]:
        """Round the fractional cover to one bus fewer, and let the local search mend it."""
        names = columns.network.stops
        for _ in range(count if columns.master.size == columns.network.distinct else 0):
            walks = yield from dive(columns, self.buses - 1, fleet.random)
            self.finish([[names[v] for v in walk] for walk in walks], fleet, 10**6)
            yield 10**6 * len(names)

    def close(self, prices: Bound, fleet: Fleet) -> Iterator[int]:
        """Raise the bound one bus at a time by listing routes, while the lists are short."""
        prices = replace(prices, stops=list(prices.stops))
        with suppress(OutOfWorkError, RejectedError):  # or the floats got a leaf wrong
            while prices.stops and (yield from self.last_bus(prices, fleet)):
                yield 10**5 * len(fleet.stops)

    def finish(self, routes: Routes, fleet: Fleet, patience: int) -> list[int]:
        """Try to put the other stops on some routes; return the stops that found no place."""
        plan = fleet.load(routes)
        missing = fleet.fill(plan, len(routes))
        fleet.restart()
        for _ in range(10):
            if fleet.absent(plan) and not self.control.expired():
                fleet.run(plan, patience * len(fleet.stops) // 10)
        if not fleet.absent(plan):
            self.offer(fleet.read(plan))
        return missing

    def last_bus(self, prices: Bound, fleet: Fleet) -> Generator[int, None, bool]:
        """Decide whether the bound's buses can serve the listed stops; say whether to go on.

        If they can, but not the others as well, some of those join the list at a price of 0.
        """
        buses, legs = self.bound.buses, WatchedLegs(self.task, self.control, PROOF_WORK)
        stops, case = sorted(prices.stops), beyond(legs, buses + 1)
        checked = Prices(legs, stops, prices.most, Extras([], [], 0) if prices.signed else None)
        least = checked.total - (buses - 1) * prices.most
        tree = Partition(legs, case, checked.price, checked.routes(least))
        yield CHECKER_STEP * legs.work
        if len(tree.routes) > MOST_ROUTES:
            return False
        refuter = Refuter(tree, legs, self.control)
        found = yield from refuter.search()
        if found is None:
            self.bound = Bound(
                buses + 1, stops, prices.most, legs.work, refuter.steps, prices.signed
            )
            return True
        others = [v for v in fleet.stops if v not in tree.serving]
        if not others:  # with every stop listed, each leg is an arc and the routes are real
            self.offer([list(route) for route in found])
            return False
        missing = self.finish([list(route) for route in found], fleet, 10**5)
        others.sort(key=lambda v: (v not in missing, -fleet.weight[fleet.index[v]]))
        prices.stops += [[v, 0, []] for v in others[: len(missing) + 1]]
        return len(prices.stops) <= MAX_STOPS
