"""Column generation: prices that bound the buses, over ever more stops and ever fewer cycles."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from certroute.model.matrices import Floats, Ints
from certroute.solvers.engine.control import Control
from certroute.solvers.fleet.effort import PROOF_WORK, affordable
from certroute.solvers.fleet.master import Master
from certroute.solvers.fleet.network import Network
from certroute.solvers.fleet.plans import Routes
from certroute.solvers.fleet.pricer import Pricer

UNIT = 10**6  # the price of a full bus
SMOOTHING = 0.8
WANTED = 40  # walks from one pricing
CHEAP = 5 * 10**6  # a proof of fewer steps is not worth simplifying again


@dataclass
class Bound:
    """A number of buses, the prices and steps that prove it, and about the work to check them."""

    buses: int = 1
    stops: list[list[Any]] = field(default_factory=list)
    most: int = 1
    work: int = 0
    steps: list[list[Any]] | None = None
    signed: bool = False

    def proof(self, stops: int) -> dict[str, Any]:
        """The proof for a task with so many stops. More buses than that mean no solution."""
        buses = min(self.buses - 1, stops)
        if buses < max(stops, 1) and not (self.signed and buses):
            partition: Any = self.steps and {"buses": buses, "steps": self.steps}
            return {
                "kind": "prices",
                "stops": self.stops,
                "most": self.most,
                "partition": partition,
            }
        least = sum(price for _, price, _ in self.stops) - (buses - 1) * self.most
        partition = self.steps and {"least": least, "steps": self.steps}
        leaf = {"unit": 0, "stops": self.stops, "tolls": [], "passes": [], "most": self.most}
        return {
            "kind": "gains",
            "bound": self.buses if buses < stops else None,
            "steps": [["leaf", leaf | {"partition": partition}]],
        }


class Columns:
    """``bound`` is the best proved so far, and ``finest`` the prices with the best ratio."""

    def __init__(self, network: Network, control: Control, bound: Bound) -> None:
        self.network, self.control, self.bound = network, control, bound
        self.pricer, self.finest, self.ratio = Pricer(network), bound, 0.0
        self.master = Master(1, [])
        self.centre: Floats = np.zeros(0)  # prices under which no known walk collects above 1
        self.exact_work = 0

    def generate(self, routes: Callable[[], Routes]) -> Iterator[int]:
        """Raise the bound for as long as that is affordable, and yield the work as it is done."""
        network, size = self.network, 0
        index = {v: i for i, v in enumerate(network.stops)}
        while size < network.distinct:
            size = max(size * 3 // 2, 30, min(3 * len(routes()), 300))
            whole = network.strict or size * 5 > network.distinct * 4
            size = network.distinct if whole else size
            while network.closed < size:
                yield network.close_next()
            seeds = [tuple(index[v] for v in r if index.get(v, size) < size) for r in routes()]
            self.pricer.resize(size)
            walks = filter(self.pricer.allows, seeds + self.master.walks)
            self.master = Master(size, walks, 4.0 * size * network.strict)
            self.centre = np.pad(self.centre, (0, size - len(self.centre)))
            if not (yield from self.tighten(last=size == network.distinct)):
                return

    def tighten(self, *, last: bool) -> Generator[int, None, bool]:
        """Forbid the cycles of the best cover, twice, or for the last stops until none is left."""
        for _ in range(100 if last else 2):
            if not (yield from self.converge(0.003 if last else 0.01)):
                return False
            if not self.pricer.forbid_cycles(list(self.master.support)):
                break
            self.master.keep(lambda j: self.pricer.allows(self.master.walks[j]))
        return not last or (yield from self.converge(1e-4))

    def converge(self, gap: float) -> Generator[int, None, bool]:
        """Add walks until the cover is within ``gap`` of proved prices; False if that is too dear.

        Prices are sought between the cover's duals and the best so far, which steadies them. The
        quick pricer leads, and the exact one gets a fifth of the work and the last word.
        """
        master, credit = self.master, 0
        while (work := master.solve(self.control)) is not None:
            added, effort = self.explore()
            credit += work + effort
            yield work + effort
            close = not added or self.centre.sum() >= master.value * (1 - gap)
            if close or (credit > 16 * self.exact_work and self.centre.sum() > self.bound.buses):
                prices = self.pricer.whole(self.centre if added else master.duals, UNIT)
                priced = self.pricer.price(prices, above=UNIT, wanted=WANTED)
                if priced.most is None or not prices.any():
                    return False
                most = max(priced.most, 1)
                credit, self.exact_work, self.centre = 0, priced.work, prices / most
                yield priced.effort + self.offer(prices, most, priced.work)
                added += master.add(priced.walks)
                if not added or self.centre.sum() >= master.value * (1 - gap):
                    return True
        return False

    def explore(self) -> tuple[int, int]:
        """Price quickly, ever nearer to the duals; return the walks added and the work."""
        effort = 0
        for smoothing in (SMOOTHING, SMOOTHING / 2, 0.0):
            prices = self.pricer.whole(
                smoothing * self.centre + (1 - smoothing) * self.master.duals, UNIT
            )
            above = UNIT if self.centre.any() else 0
            priced = self.pricer.price(prices, exact=False, above=above, wanted=WANTED)
            effort += priced.effort
            if priced.most and prices.sum() / priced.most > self.centre.sum():
                self.centre = prices / priced.most
            if added := self.master.add(priced.walks):
                return added, effort
        return 0, effort

    def offer(self, prices: Ints, most: int, work: int) -> int:
        """Keep exact prices that prove more, or the same more cheaply; return the work done."""
        total, effort, signed = int(prices.sum()), 0, self.network.strict
        if total / most <= self.ratio:
            return effort
        self.ratio, buses = total / most, -(-total // most)
        self.finest = Bound(buses, self.pricer.entries(prices), most, signed=signed)
        # Small whole prices leave fewer labels, and do when the ratio has some to spare.
        unit = int(3 * len(prices) / buses * most / (total - (buses - 1) * most)) + 10
        if unit < 1000 and (buses > self.bound.buses or self.bound.work > CHEAP):
            coarse = self.pricer.whole(prices / most, unit)
            top, _, steps, effort, _ = self.pricer.price(coarse)
            if top and coarse.sum() > (buses - 1) * top:
                prices, most, work = coarse, top, steps
        work += self.network.work(np.flatnonzero(prices))
        better = (buses, -work) > (self.bound.buses, -self.bound.work)
        if better and buses > 1 and work <= PROOF_WORK and affordable(self.control, work):
            self.bound = Bound(buses, self.pricer.entries(prices), most, work, signed=signed)
        return effort
