"""Proof kinds ``prices`` and ``gains``: no route collects more than ``most``, so few fall short."""

from bisect import bisect_right
from fractions import Fraction
from typing import Any, NamedTuple

from ..core.document import fields, integer, integers, items, need, tagged
from ..core.kind import ALL_FEATURES, Kind
from ..core.refutation import unknown
from ..core.task import Task
from .cases import Case, Partition, beyond
from .legs import ARC, STORED, Legs
from .walks import Arcs, Reach, Toll, Walks

MAX_STOPS = 2000
MAX_TOLLS = 200


class Extras(NamedTuple):
    """What the kind ``gains`` adds, as yet unread. Routes worth less than ``least`` may be lost."""

    tolls: Any
    passes: Any
    least: int


class Prices:
    """Prices on some stops, confirmed to give no route more than ``most``.

    With no ``extras`` none is negative, and every walk is held to ``most`` wherever it begins.
    """

    def __init__(self, legs: Legs, stops: Any, most: int, extras: Extras | None = None) -> None:
        task, self.legs, self.most = legs.task, legs, most
        entries = [items(entry, "priced stop", 3) for entry in items(stops, "stops")]
        integer(len(entries), "number of priced stops", 0 if extras else 1, MAX_STOPS)
        low = None if extras else 0
        self.price = {task.node(v, "stop"): integer(p, "price", low) for v, p, _ in entries}
        need(len(self.price) == len(entries), "prices: a stop comes twice")
        need(task.start not in self.price, "prices: the start is no stop")
        need(task.end not in self.price, "prices: the end is no stop")
        self.total = sum(self.price.values())
        self.bit = {v: 1 << i for i, v in enumerate(self.price)}
        self.near = {v: task.nodes(near, "neighbour") for v, _, near in entries}
        self.priced = {v: price for v, price in self.price.items() if price}
        tolls, passes, least = extras or ([], [], 0)
        integer(len(items(tolls, "tolls")), "number of tolls", 0, MAX_TOLLS)
        self.tolls = [self.toll(*items(toll, "toll", 3)) for toll in tolls]
        self.passes = [
            integers(items(sizes, "pass", 2), "pass", 0) for sizes in items(passes, "passes")
        ]
        self.arcs: Arcs = {}
        self.first, self.last = dict.fromkeys(self.price, 0), {}  # the times of the shortest walks
        for u in self.price:
            leaving, last = legs.onward(u, self.priced)
            self.arcs.update(((u, v), delay) for delay, v in leaving)
            self.last[u] = -last
        if extras:
            opening, last = legs.onward(task.start, self.priced)
            need(last < 0 or most >= 0, f"prices: a route may collect 0, above {most}")
            self.first = {v: delay for delay, v in opening}
        self.ahead = self.label(min(least, most + 1))

    def toll(self, stops: Any, amount: Any, near: Any) -> Toll:
        three = self.legs.task.nodes(items(stops, "toll", 3), "toll")
        need(len(self.priced.keys() & three) == 3, "toll: expected three stops that have a price")
        self.legs.spend(2 * len(self.price))
        return Toll(
            three, integer(amount, "toll", 0), {*three, *self.legs.task.nodes(near, "toll")}
        )

    def label(self, least: int) -> dict[int, Reach]:
        """Make the passes in turn forward and backward, and one more backward to end with."""
        legs, priced = self.legs, self.priced
        behind: dict[int, Reach] = {}
        for done, (width, count) in enumerate(self.passes):
            forward = (len(self.passes) - done) % 2 == 1
            seeds = {v: t for v, t in (self.first if forward else self.last).items() if v in priced}
            arcs = {arc: delay for arc, delay in self.arcs.items() if arc[0] in priced}
            near = {v: nodes[:width] for v, nodes in self.near.items()}
            legs.spend(
                STORED + ARC * len(self.arcs) + sum(STORED + len(x) + count for x in near.values())
            )
            walks = Walks(legs, priced, self.bit, behind, least)
            for _ in walks.grow(seeds, arcs, near, self.tolls[:count], forward=forward):
                pass
            behind = self.finish(walks)
        walks = Walks(legs, self.price, self.bit, behind, least)
        for v, time, gain in walks.grow(self.last, self.arcs, self.near, self.tolls, forward=False):
            if v in self.first and self.first[v] + time <= 0:
                need(gain <= self.most, f"prices: a walk collects {gain}, above {self.most}")
        return self.finish(walks)

    def finish(self, walks: Walks) -> dict[int, Reach]:
        """Drop the legs between priced stops that a pass found of no use."""
        if walks.behind:
            kept = (arc for arc in self.arcs if arc in walks.taken or not self.price[arc[0]])
            self.arcs = {arc: self.arcs[arc] for arc in kept}
        return walks.reach

    def routes(self, least: int) -> list[tuple[int, ...]]:
        """One order for each set of listed stops that a route can serve, and is worth ``least``."""
        legs, price, task = self.legs, self.price, self.legs.task
        bit, onward = self.bit, {}
        for u in (task.start, *price):
            leaving, last = legs.onward(u, price)
            free = u not in self.priced
            onward[u] = (
                [(c, v) for c, v in leaving if free or not price[v] or (u, v) in self.arcs],
                last,
            )
        pairs = {
            v: [(sum(bit[u] for u in t.stops), t.amount) for t in self.tolls if v in t.stops]
            for v in price
        }
        found: dict[int, tuple[int, ...]] = {}
        layer: dict[tuple[int, int], Any] = {(0, task.start): (0, 0, task.side.capacity or 0, ())}
        while layer:
            paths, layer = layer, {}
            for (seen, u), (delay, gain, spare, path) in paths.items():
                leaving, last = onward[u]
                if (path or task.maximise) and gain >= least and delay <= last:
                    found[seen] = path
                legs.spend(2 * len(leaving))
                for added, v in leaving:
                    late, ahead = delay + added, self.ahead[v]
                    if late > legs.room[v] or seen & bit[v]:
                        continue
                    loads, gains = ahead.fronts[bisect_right(ahead.times, -late)]
                    i = bisect_right(loads, spare)
                    if not i or gain + gains[i - 1] < least:
                        continue
                    key, late = (seen | bit[v], v), max(late, legs.opens[v])
                    if key in layer and layer[key][0] <= late:
                        continue
                    if not self.passes or ahead.joins(late, spare, least - gain, seen):
                        paid = sum(
                            toll for three, toll in pairs[v] if (seen & three).bit_count() == 1
                        )
                        layer[key] = (
                            late,
                            gain + price[v] - paid,
                            spare - task.side.loads[v],
                            (*path, v),
                        )
                        legs.spend(STORED + len(path) + len(pairs[v]))
        return [found[seen] for seen in sorted(found)]


def prove(task: Task, proof: Any) -> Fraction:
    """Return a number of buses that no solution goes below."""
    _, stops, most, partition = fields(proof, "proof", "kind", "stops", "most", "partition")
    need(task.problem == "rvrp", "proof: the kind prices applies to rvrp alone")
    integer(most, "most", 1)
    if stops == [] and partition is None:
        return max(Fraction(task.n > 1), Fraction(sum(task.side.loads), task.side.capacity or 1))
    prices = Prices(Legs(task), stops, most)
    if partition is None:
        return Fraction(prices.total, most)
    buses, steps = fields(partition, "partition", "buses", "steps")
    case = beyond(prices.legs, integer(buses, "buses", 1) + 1)
    routes = prices.routes(prices.total - (buses - 1) * most)
    Partition(prices.legs, case, prices.price, routes).refute(steps)
    return Fraction(buses + 1)


def _leaf(legs: Legs, case: Case, leaf: Any) -> None:
    """Confirm that no solution is of this case."""
    names = ("unit", "stops", "tolls", "passes", "most", "partition")
    unit, stops, tolls, passes, most, partition = fields(leaf, "leaf", *names)
    least, steps = integer(most, "most") + 1, None
    if partition is not None:
        least, steps = fields(partition, "partition", "least", "steps")
    prices = Prices(legs, stops, most, Extras(tolls, passes, integer(least, "least")))
    owed = case.owed(integer(unit, "unit", 0), prices.price) - sum(t.amount for t in prices.tolls)
    due = owed - (case.vehicles - 1) * max(most, 0)
    need(due >= least, f"gains: a route must collect {due}, and the leaf needs {least}")
    if partition is not None:
        Partition(legs, case, prices.price, prices.routes(least)).refute(steps)


def prove_gains(task: Task, proof: Any) -> Fraction | str:
    """Return the proof's ``bound`` if no solution beats it; with no bound, none must exist."""
    _, bound, steps = fields(proof, "proof", "kind", "bound", "steps")
    need(task.problem != "tsp-path", "proof: the kind gains does not apply to tsp-path")
    if bound is not None:
        integer(bound, "the proof's bound", 0 if task.maximise else 2)
        if task.maximise and bound >= sum(task.rewards) and steps == []:
            return Fraction(bound)
    legs = Legs(task)
    pending: list[tuple[frozenset[int], frozenset[int]]] = [(frozenset(), frozenset())]
    for step in items(steps, "steps"):
        need(bool(pending), "gains: a step follows the last leaf")
        (name, args), (visited, skipped) = tagged(step, "step"), pending.pop()
        legs.spend(STORED * task.n)
        if name == "branch" and task.maximise:
            v = task.node(items(args, name, 1)[0], name)
            need(v in legs.stops, f"branch: node {v} is no stop")
            pending += [(visited, skipped | {v}), (visited | {v}, skipped)]
        elif name == "leaf":
            legs.close(skipped)
            _leaf(legs, beyond(legs, bound, visited, skipped), items(args, name, 1)[0])
        else:
            raise unknown(name)
    need(not pending, f"gains: {len(pending)} branches have no leaf")
    if bound is not None:
        return Fraction(bound)
    if not task.maximise:
        return "no routes serve every stop once within the limits"
    if task.side.required:
        return "no routes visit all the required stops within the limits"
    return "no route reaches the end within the limits"


KINDS = {
    "prices": Kind(prove, ALL_FEATURES),
    "gains": Kind(prove_gains, ALL_FEATURES, version=2),
}
