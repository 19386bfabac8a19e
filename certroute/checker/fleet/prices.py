"""Proof kind ``prices``: no bus collects more than ``most``, so the total takes many buses."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from fractions import Fraction
from heapq import heappop, heappush
from typing import Any

from ..core.document import fields, integer, integers, items, need
from ..core.kind import Kind
from ..core.refutation import Row, Tree, unknown
from ..core.task import Task
from .legs import STORED, Legs

MAX_STOPS = 2000


class Prices:
    """Prices on some stops, confirmed to give no bus more than ``most``."""

    def __init__(self, legs: Legs, stops: Any, most: int) -> None:
        task, self.legs, self.most = legs.task, legs, most
        entries = [items(entry, "priced stop", 3) for entry in items(stops, "stops")]
        integer(len(entries), "number of priced stops", 1, MAX_STOPS)
        self.price = {task.node(v, "stop"): integer(p, "price", 0) for v, p, _ in entries}
        need(len(self.price) == len(entries), "prices: a stop comes twice")
        need(task.start not in self.price, "prices: the start is no stop")
        self.total = sum(self.price.values())
        self.bit = {v: 1 << i for i, v in enumerate(self.price)}
        self.recall = {
            v: sum(self.bit.get(u, 0) for u in set(task.nodes(near, "neighbour")))
            for v, _, near in entries
        }
        # For each stop, rising: minus a delay on arrival, and the most to collect from there on.
        self.ahead: dict[int, tuple[list[int], list[int]]] = {v: ([], [0]) for v in self.price}
        self.label()

    def label(self) -> None:
        """Grow walks backward, those that allow the most delay first, then the farthest."""
        legs, price, bits, way = self.legs, self.price, self.bit, self.legs.way
        priced = {v for v in price if price[v]}
        entering: dict[int, list[Any]] = {v: [] for v in price}
        for u in price:
            fronts: dict[int, Any] = defaultdict(lambda: ([], []))
            for delay, v in legs.leaving(u, priced):
                entering[v].append((delay, u, bits[u], self.recall[u], legs.room[u], fronts))
        for arcs in entering.values():
            arcs.sort()
        settled: dict[int, dict[int, int]] = {v: {} for v in price}  # memory: greatest price
        heap = sorted((-legs.room[v], -way[v], -price[v], v, bits[v]) for v in price)
        while heap:
            early, _, loss, v, memory = heappop(heap)
            gain, known = -loss, settled[v]
            legs.spend(len(known))
            if any(best >= gain and other & memory == other for other, best in known.items()):
                continue
            need(gain <= self.most, f"prices: a walk collects {gain}, above {self.most}")
            known[memory] = gain
            if gain > self.ahead[v][1][-1]:
                self.ahead[v][0].append(early)
                self.ahead[v][1].append(gain)
            usable = entering[v][: bisect_left(entering[v], (1 - early,))]
            legs.spend(2 * len(usable))
            for delay, u, bit, recall, room, fronts in usable:
                if memory & bit:
                    continue
                # A front holds the queued labels of one stop and memory, both lists rising.
                sooner = early + delay if early + delay > -room else -room
                times, gains = fronts[memory & recall]
                i, more = bisect_right(times, sooner), gain + price[u]
                if not i or gains[i - 1] < more:
                    j = bisect_right(gains, more, i)
                    times[i:j], gains[i:j] = [sooner], [more]
                    heappush(heap, (sooner, -way[u], -more, u, memory & recall | bit))
                    legs.spend(STORED + len(times) // 64)

    def routes(self, buses: int) -> list[tuple[int, ...]]:
        """One order for each set of listed stops that one of so few buses could serve."""
        legs, price, least = self.legs, self.price, self.total - (buses - 1) * self.most
        leaving = {u: legs.leaving(u, price) for u in (legs.task.start, *price)}
        found: dict[int, tuple[int, ...]] = {}
        layer: dict[tuple[int, int], Any] = {(0, legs.task.start): (0, 0, ())}
        while layer:
            paths, layer = layer, {}
            for (seen, u), (delay, gain, path) in paths.items():
                if path and gain >= least:
                    found[seen] = path
                legs.spend(2 * len(leaving[u]))
                for added, v in leaving[u]:
                    late, (times, gains) = delay + added, self.ahead[v]
                    if late > legs.room[v] or seen & self.bit[v]:
                        continue
                    key = (seen | self.bit[v], v)
                    promising = gain + gains[bisect_right(times, -late)] >= least
                    if promising and (key not in layer or late < layer[key][0]):
                        layer[key] = (late, gain + price[v], (*path, v))
                        legs.spend(STORED + len(path))
        return [found[seen] for seen in sorted(found)]


class Partition(Tree):
    """Variable j is 1 if a bus serves exactly the listed stops of route j."""

    def __init__(self, prices: Prices, buses: int) -> None:
        self.spend, self.buses, self.routes = prices.legs.spend, buses, prices.routes(buses)
        self.serving: dict[int, list[int]] = {v: [] for v in prices.price}
        for j, route in enumerate(self.routes):
            for v in route:
                self.serving[v].append(j)
        super().__init__(dict.fromkeys(range(len(self.routes)), (0, 1)), self.row)

    def row(self, name: str, args: list[Any]) -> Row:
        if name == "buses":
            items(args, name, 0)
            return Row(dict.fromkeys(self.box, 1), self.buses)
        if name != "stop":
            raise unknown(name)
        v = integer(items(args, name, 1)[0], name)
        need(v in self.serving, f"stop: node {v} is not listed")
        return Row(dict.fromkeys(self.serving[v], 1), 1, True)

    # The rest only counts work: a short step may store a long row, or sum many.
    def add(self, row: Row) -> Row:
        self.spend(1 + 4 * len(row.terms))
        return super().add(row)

    def total(self, indices: Any, weights: Any) -> Row:
        rows = integers(indices, "row in scope", 0, len(self.rows) - 1)
        self.spend(len(self.box) // 4 + sum(len(self.rows[i].terms) for i in rows))
        total = super().total(indices, weights)
        self.spend(STORED // 2 * len(total.terms))
        return total


def prove(task: Task, proof: Any) -> Fraction:
    """Return a number of buses that no solution goes below."""
    _, stops, most, partition = fields(proof, "proof", "kind", "stops", "most", "partition")
    need(task.problem == "rvrp", "proof: the kind prices applies to rvrp alone")
    integer(most, "most", 1)
    if stops == [] and partition is None:
        return Fraction(task.n > 1)
    prices = Prices(Legs(task), stops, most)
    if partition is None:
        return Fraction(prices.total, most)
    buses, steps = fields(partition, "partition", "buses", "steps")
    Partition(prices, integer(buses, "buses", 1)).refute(steps)
    return Fraction(buses + 1)


KINDS = {"prices": Kind(prove)}
