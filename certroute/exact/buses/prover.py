"""The work on the bound, from the cheapest proof to the dearest, in steps that can be paused."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import Any

from certroute.checker import RejectedError, Task
from certroute.checker.legs import obeys_triangles
from certroute.checker.prices import MAX_STOPS, Partition, Prices
from certroute.control import Control

from .columns import Bound, Columns, price_proof
from .effort import CHECKER_STEP, PROOF_WORK, OutOfWorkError, WatchedLegs, affordable
from .fleet import Fleet, Routes
from .master import integer_cover
from .network import Network
from .partition import Refuter

MOST_ROUTES = 150_000  # in a partition problem
MOST_COVER = 400  # stops in an integer cover


class Prover:
    """Raises ``bound``. With a ``fleet`` of all the stops it also improves that fleet's routes."""

    def __init__(self, task: Task, control: Control, routes: Routes, fleet: Fleet | None) -> None:
        self.task, self.control, self.routes, self.fleet = task, control, routes, fleet
        self.bound, self.finished, self.credit = Bound(), False, 0
        self.stage = "pricing"
        self.steps = self.prove()

    def advance(self, work: int) -> None:
        """Do about so much work. What one step overdraws is taken off the next call."""
        self.credit += work
        while self.credit > 0 and not self.finished and affordable(self.control, self.bound.work):
            spent = next(self.steps, None)
            self.finished = spent is None or self.bound.buses >= len(self.routes)
            self.credit -= spent or 0

    def prove(self) -> Iterator[int]:
        if not obeys_triangles(self.task) and 6 * self.task.n**2 > PROOF_WORK:
            return
        # The checker turns down a leaf that the floats got wrong; the bound before it stands.
        with suppress(OutOfWorkError, RejectedError):
            network = Network(WatchedLegs(self.task, self.control, PROOF_WORK))
            yield 20 * len(network.stops) ** 2
            if network.fixed_work > PROOF_WORK:
                return
            yield from self.loners(network)
            columns = Columns(network, self.control, self.bound)
            for work in columns.generate(lambda: self.routes):
                self.bound = columns.bound
                yield work
            if self.fleet is not None and columns.finest["stops"]:
                yield from self.cover(columns, self.fleet)
                self.stage = "branching"
                stops = list(columns.finest["stops"])
                while (yield from self.last_bus(stops, columns.finest["most"], self.fleet)):
                    yield 0

    def loners(self, network: Network) -> Iterator[int]:
        """Give a price of 1 to stops of which no two can share a bus."""
        size = min(len(network.stops), MAX_STOPS if network.metric else 300)
        while network.closed < size:
            yield network.close_next()
        chosen = network.loners(size)
        work = network.work(chosen)
        if work <= PROOF_WORK and affordable(self.control, work):
            stops = sorted([network.stops[v], 1, []] for v in chosen)
            self.bound = Bound(len(stops), price_proof(stops, 1), work)
        yield 10 * size**2

    def cover(self, columns: Columns, fleet: Fleet) -> Iterator[int]:
        """Look for fewer buses among the routes that column generation met."""
        size, names = columns.master.size, columns.network.stops
        if size == columns.network.distinct <= MOST_COVER:
            walks = [*columns.pool.values(), *columns.master.walks]
            floor = 1 - (len(self.routes) - 1 - columns.centre.sum())
            worth = {w: columns.centre[list(w)].sum() for w in walks if len(set(w)) == len(w)}
            best = sorted((w for w in worth if worth[w] >= floor), key=lambda w: -worth[w])
            taken = integer_cover(size, best[: 8 * size], len(self.routes) - 1, self.control)
            if taken:
                self.finish([[names[v] for v in walk] for walk in taken], fleet)
            yield 10_000 * size**2

    def finish(self, routes: Routes, fleet: Fleet) -> list[int]:
        """Try to put the other stops on some routes; return the stops that found no place."""
        plan = fleet.load(routes)
        missing = fleet.fill(plan, len(routes))
        fleet.run(plan, 100_000 * len(fleet.stops))
        if not fleet.absent(plan):
            self.routes = min(self.routes, fleet.read(plan), key=len)
        return missing

    def last_bus(self, stops: list[Any], most: int, fleet: Fleet) -> Generator[int, None, bool]:
        """Decide whether the bound's buses can serve the listed stops; say whether to go on.

        If they can, but not the others as well, some of those join ``stops`` at a price of 0.
        """
        buses, legs = self.bound.buses, WatchedLegs(self.task, self.control, PROOF_WORK)
        tree = Partition(Prices(legs, stops, most), buses)
        yield CHECKER_STEP * legs.work
        if len(tree.routes) > MOST_ROUTES:
            return False
        refuter = Refuter(tree, self.control)
        found = yield from refuter.search()
        if found is None:
            proof = price_proof(sorted(stops), most, {"buses": buses, "steps": refuter.steps})
            self.bound = Bound(buses + 1, proof, legs.work)
            return True
        others = [v for v in fleet.stops if v not in tree.prices.price]
        if not others:  # with every stop listed, each leg is an arc and the routes are real
            self.routes = min(self.routes, [list(route) for route in found], key=len)
            return False
        missing = self.finish([list(route) for route in found], fleet)
        joining = [v for v in missing if v in others] or others[: 1 + len(others) // 4]
        stops += [[v, 0, []] for v in joining]
        return len(stops) <= MAX_STOPS
