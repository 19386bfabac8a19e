"""Column generation for a team: gains and tolls that bound the reward of the routes in one case."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from math import gcd
from typing import Any

import numpy as np

from certroute.checker.fleet.cases import Case
from certroute.checker.fleet.walks import Toll
from certroute.model.matrices import Floats, Ints
from certroute.solvers.engine.control import Control
from certroute.solvers.fleet.effort import PROOF_WORK
from certroute.solvers.fleet.labels import HIGHEST, LOW
from certroute.solvers.fleet.network import Network
from certroute.solvers.fleet.packing import SLOTS, Packing
from certroute.solvers.fleet.pricer import WIDEST, Passes, Priced, Pricer, Walk

FINE, ROUGH = 10**5, 10  # the gain of a mean reward, at the most and at the least
SMOOTHING = 0.7
WANTED = 30  # walks from one pricing
NEAREST, WIDTHS = 3, (3, 5, 8, 12, 18)  # the neighbours at first, and those of the passes
SHORT = 4  # the stops inside a cycle that is always worth forbidding
CHEAP, DEAR = 10**6, 12 * 10**6  # steps: a leaf not worth simplifying, and one not to strengthen
EARLY = 10**8  # the work after which a first bound is due
STALLED = 4  # the rounds of cuts that must together close a tenth of the gap
EPSILON = 1e-6


@dataclass
class Leaf:
    """Gains under which no routes of a case earn more than ``bound``, or -1 if there are none.

    ``limit`` is the bound before it is rounded, in mean rewards, and ``work`` is the checker's.
    ``written`` is the leaf as the proof has it. There, gains and tolls are ``step`` times these
    ``prices`` and ``tolls``, and a solution earns at most ``beside`` more than its routes collect.
    """

    bound: int
    limit: float
    work: int
    written: dict[str, Any]
    prices: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    tolls: Sequence[Toll] = ()
    step: int = 1
    beside: int = 0


def written(unit: int, stops: list[list[Any]], most: int, passes: Passes = ()) -> dict[str, Any]:
    sizes = [list(pair) for pair in passes]
    return {
        "unit": unit,
        "stops": stops,
        "tolls": [],
        "passes": sizes,
        "most": most,
        "partition": None,
    }


class Relaxation:
    """The best gains for one case after another.

    Floats count in mean rewards. The gains of the stops are followed by minus the slots' tolls.
    """

    def __init__(self, network: Network, control: Control, whole: Case) -> None:
        self.network, self.control = network, control
        self.stops = network.stops[: network.distinct]
        self.index = {v: i for i, v in enumerate(self.stops)}
        self.mean = max(1, sum(whole.rewards[v] for v in self.stops) // len(self.stops))
        self.worth = np.array([whole.rewards[v] / self.mean for v in self.stops])
        self.vehicles = min(whole.vehicles, len(whole.rewards))
        self.master = Packing(network, self.worth, self.vehicles, {})
        self.pricer = Pricer(network, NEAREST, WIDEST if self.vehicles == 1 else HIGHEST - SLOTS)
        self.pricer.most_work = 3 * PROOF_WORK  # a leaf may yet be made cheaper
        self.pricer.resize(len(self.stops))
        self.exact_effort = 0
        self.enter(whole, np.pad(self.worth, (0, SLOTS)))

    def enter(self, case: Case, centre: Floats) -> None:
        """Turn to a case, with gains to begin from."""
        self.case, self.uncut = case, [np.inf] * STALLED  # the values before each round of cuts
        self.open = np.array([v in case.rewards for v in self.stops])
        self.needed = np.array([v in case.visited for v in self.stops])
        self.beside = sum(r for v, r in case.rewards.items() if v not in self.index) / self.mean
        self.master.restrict(1.0 * self.needed, 1.0 * self.open)
        self.centre, self.estimate = centre, np.inf  # the best gains, and about their bound
        self.leaf: Leaf | None = None

    @property
    def value(self) -> float:
        return self.beside - self.master.value

    def solve(self, goal: Callable[[], float]) -> Generator[int, None, bool]:
        """Lower ``leaf`` until it is below the goal or near the best packing; False if too dear.

        Gains are sought between the duals and the best so far, which steadies them. The quick
        pricer leads until the first exact bound, and from then on gets half of the work.
        """
        master, credit, misses = self.master, 0, 0
        while (work := master.solve(self.control)) is not None:
            first = self.estimate == np.inf and not misses
            smoothing = 1.0 if first else SMOOTHING * max(0, 1 - misses / 3)
            gains = smoothing * self.centre + (1 - smoothing) * master.duals[:-1]
            added, effort = self.explore(gains)
            credit += work + effort
            yield work + effort
            near = self.leaf is None and (self.near(goal(), 0.25) or credit > EARLY)
            if not added or near or (self.leaf and credit > self.exact_effort):
                priced = yield from self.prove(self.centre if near else gains, goal())
                if priced.most is None or self.leaf is None:
                    return False
                credit, added = 0, added + self.add(priced.walks)
                if self.leaf.limit < goal():
                    return True
            misses = 0 if added else misses + 1
            settled = self.leaf and self.near(goal(), 0.6 if self.cyclic(SHORT) else 0.25)
            if misses > 3 or (settled and self.value > goal() - EPSILON):
                return True
        return False

    def near(self, goal: float, share: float) -> bool:
        """Whether the bound is as near to the packing as matters."""
        return self.estimate - self.value < share * abs(self.value - goal) + 0.003

    def cyclic(self, longest: int) -> bool:
        """Whether the packing has a cycle that can be forbidden, with so many stops inside."""
        inside = self.pricer.shortest_cycle(list(self.master.support))
        return inside is not None and inside <= longest

    def strengthen(self, goal: float) -> bool:
        """Forbid cycles of the packing and cut it off, as far as that is worth the labels."""
        master, cheap = self.master, self.leaf is not None and self.leaf.work < DEAR
        cyclic = self.cyclic(3 * len(self.stops) if cheap or self.vehicles == 1 else SHORT)
        helping = self.uncut[-STALLED] - self.value > 0.1 * (self.value - goal)
        worth_it = cheap and helping and self.vehicles > 1 and not self.cyclic(SHORT // 2)
        slots = master.separate() if worth_it else None
        if cyclic:
            self.pricer.forbid_cycles(list(master.support), SHORT)
            master.keep(lambda j: self.pricer.allows(master.walks[j]))
        if slots:
            kept = [k in slots and slots[k] is master.slots.get(k) for k in range(SLOTS)]
            self.centre = self.centre * np.append(self.open, kept)
            self.uncut.append(self.value)
            self.master = Packing(self.network, self.worth, self.vehicles, slots, master.walks)
            self.master.restrict(1.0 * self.needed, 1.0 * self.open)
        return cyclic or bool(slots)

    def whole(self, gains: Floats, unit: float) -> tuple[Ints, list[Toll], int]:
        """Prices and tolls in whole numbers, and the most that a walk of the packing collects."""
        size, master = len(self.stops), self.master
        prices, amounts = self.pricer.whole(gains[:size], unit), np.zeros(SLOTS, dtype=np.int64)
        tolls = []
        for k, toll in master.slots.items():
            amounts[k] = max(0, round(-gains[size + k] * unit)) * self.open[toll.stops].all()
            if amounts[k]:
                prices[toll.stops] += prices[toll.stops] == 0
                tolls.append(toll._replace(amount=int(amounts[k])))
        rounded = np.append(prices := prices * self.open, -amounts)
        known = (int(master.collected(walk, rounded)) for walk in master.support)
        return prices, sorted(tolls, key=lambda t: -t.amount), max([self.pricer.empty, *known])

    def add(self, walks: list[Walk]) -> int:
        """Add the walks that would improve the packing, and count them."""
        master = self.master
        return master.add(w for w in walks if master.collected(w, master.duals) > 10 * EPSILON)

    def explore(self, gains: Floats) -> tuple[int, int]:
        """Price quickly; return the walks added and the work."""
        prices, tolls, known = self.whole(gains, FINE)
        above = known - abs(known) // 50
        priced = self.pricer.price(prices, exact=False, above=above, wanted=WANTED, tolls=tolls)
        if self.leaf is None and priced.most is not None:
            left, most = (self.worth - prices / FINE)[self.open], max(priced.most, known)
            earned = np.where(self.needed[self.open], left, np.maximum(left, 0)).sum()
            paid = sum(toll.amount for toll in tolls) + max(most, self.vehicles * most)
            if (estimate := self.beside + earned + paid / FINE) < self.estimate:
                self.centre, self.estimate = gains, estimate
        return self.add(priced.walks), priced.effort

    def prove(self, gains: Floats, goal: float) -> Generator[int, None, Priced]:
        """Price exactly, and keep the leaf if it is the best. Coarse gains leave fewer labels."""
        spare = abs(goal - self.value)
        grain = int(np.clip(np.sqrt(len(self.stops)) * 5 / (spare + 1e-9), 50, FINE))
        enough = self.value + spare / 20
        if not self.exact_effort:  # the very first bound is a rough one, and quick to check
            grain, enough = ROUGH, 1.05 * self.value
        leaf, priced = self.priced(gains, grain, WIDTHS, enough=enough)
        self.exact_effort = priced.effort
        yield priced.effort
        if leaf is not None and (self.leaf is None or leaf.limit < self.leaf.limit):
            self.leaf, self.centre, self.estimate = leaf, gains, leaf.limit
        return priced

    def passes(self, widths: Sequence[int], tolls: int) -> Passes:
        """Passes that heed ever more neighbours and tolls, until they would heed all."""
        widest = max(map(len, self.pricer.recall)) - 1
        sizes = [(width, min(tolls, 12 * i)) for i, width in enumerate(widths)]
        return sizes[:1] + [(w, count) for w, count in sizes[1:] if w < widest or count < tolls]

    def priced(
        self,
        gains: Floats,
        grain: int,
        widths: Sequence[int],
        aim: int | None = None,
        enough: float = 0.0,
    ) -> tuple[Leaf | None, Priced]:
        """The leaf of some gains, in steps of about a mean reward over ``grain``.

        It takes fewer labels by proving no bound below ``aim``, or else no limit below ``enough``.
        """
        unit, step = -(-grain // self.mean), max(1, self.mean // grain)
        scale, case = unit * self.mean / step, self.case
        prices, tolls, known = self.whole(gains, scale)
        named = {v: price * step for v, price in zip(self.stops, prices.tolist(), strict=True)}
        beside = step * sum(t.amount for t in tolls) - case._replace(target=0).owed(unit, named)
        multiple = gcd(*case.rewards.values()) or 1
        if aim is None:
            least = max(known, int((enough * scale - beside / step) / self.vehicles))
        else:
            spare = (aim // multiple + 1) * multiple * unit - beside - 1
            least = min(spare, spare // case.vehicles) // step + 1
        wanted, passes = WANTED * (aim is None), self.passes(widths, len(tolls))
        priced = self.pricer.price(
            prices,
            above=least - abs(least) // 50,
            wanted=wanted,
            tolls=tolls,
            passes=passes,
            least=least,
        )
        if priced.most is None:
            return None, priced
        most = priced.most * step if priced.most > LOW else -abs(beside) - 1
        leaf = written(unit, self.entries(prices, step), most, priced.passes)
        for three, amount, near in tolls:
            names = [[self.stops[v] for v in sorted(stops)] for stops in (three, near - {*three})]
            leaf["tolls"].append([names[0], amount * step, names[1]])
        earned = beside + max(most, case.vehicles * most)
        bound, limit = max(-1, earned // unit // multiple * multiple), earned / (unit * self.mean)
        work = priced.work + self.network.work(np.flatnonzero(prices))
        return Leaf(bound, limit, work, leaf, prices, tolls, step, beside), priced

    def entries(self, prices: Ints, step: int) -> list[list[Any]]:
        return [[v, price * step, near] for v, price, near in self.pricer.entries(prices)]

    def simplify(self, best: Leaf, aim: int) -> Generator[int, None, Leaf]:
        """Find a leaf that proves ``aim`` with less work, by other passes and coarser gains."""
        grain = best.written["unit"] * self.mean // best.step
        chosen: Sequence[int] = WIDTHS
        for coarser, widths in ((1, WIDTHS), (1, WIDTHS[::2]), (3, ()), (3, ()), (3, ())):
            if best.work < CHEAP or grain < 3 * coarser:
                break
            grain //= coarser
            leaf, priced = self.priced(self.centre, grain, widths or chosen, aim)
            yield priced.effort
            if leaf is not None and leaf.bound <= aim and leaf.work < best.work:
                best, chosen = leaf, widths or chosen
            elif not widths:
                break
        return best
