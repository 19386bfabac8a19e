"""Proof kinds ``prices`` and ``gains``: no route collects more than ``most``, so few fall short."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from fractions import Fraction
from heapq import heappop, heappush
from typing import Any

from ..core.document import fields, integer, items, need, tagged
from ..core.kind import ALL_FEATURES, Kind
from ..core.refutation import unknown
from ..core.task import Task
from .cases import Case, Partition, beyond
from .legs import STORED, Legs

MAX_STOPS = 2000

Front = tuple[list[int], list[int]]  # amounts used and the best gain with each, both rising


def _raised(front: Front, used: int, gain: int) -> Front:
    """The front with one more point, which none of its own beats."""
    amounts, gains = front
    i, j = bisect_left(amounts, used), bisect_right(gains, gain)
    return [*amounts[:i], used, *amounts[j:]], [*gains[:i], gain, *gains[j:]]


class Prices:
    """Prices on some stops, confirmed to give no route more than ``most``.

    Unless they may be ``signed``, every walk is held to that, wherever it begins.
    """

    def __init__(self, legs: Legs, stops: Any, most: int, *, signed: bool = False) -> None:
        task, self.legs, self.most = legs.task, legs, most
        entries = [items(entry, "priced stop", 3) for entry in items(stops, "stops")]
        integer(len(entries), "number of priced stops", 0 if signed else 1, MAX_STOPS)
        low = None if signed else 0
        self.price = {task.node(v, "stop"): integer(p, "price", low) for v, p, _ in entries}
        need(len(self.price) == len(entries), "prices: a stop comes twice")
        need(task.start not in self.price, "prices: the start is no stop")
        need(task.end not in self.price, "prices: the end is no stop")
        self.total = sum(self.price.values())
        self.bit = {v: 1 << i for i, v in enumerate(self.price)}
        self.recall = {
            v: sum(self.bit.get(u, 0) for u in set(task.nodes(near, "neighbour")))
            for v, _, near in entries
        }
        # For each stop: minus a delay there, rising, and by load the most to collect from there on.
        self.ahead: dict[int, tuple[list[int], list[Front]]] = {
            v: ([], [([], [])]) for v in self.price
        }
        priced, first = {v for v in self.price if self.price[v]}, dict.fromkeys(self.price, 0)
        if signed:
            opening, last = legs.onward(task.start, priced)
            need(last < 0 or most >= 0, f"prices: a route may collect 0, above {most}")
            first = {v: delay for delay, v in opening}
        self.label(priced, first)

    def label(self, priced: set[int], first: dict[int, int]) -> None:
        """Grow walks backward, those that allow the most delay first, then the farthest."""
        legs, price, bits, way = self.legs, self.price, self.bit, self.legs.way
        loads, capacity = legs.task.side.loads, legs.task.side.capacity or 0
        entering: dict[int, list[Any]] = {v: [] for v in price}
        heap: list[tuple[int, ...]] = []
        for u in price:
            fronts: dict[int, Front] = defaultdict(lambda: ([], []))
            leaving, last = legs.onward(u, priced)
            about = (u, bits[u], self.recall[u], -legs.room[u], price[u], loads[u], fronts)
            for delay, v in leaving:
                entering[v].append((delay + legs.opens[u], delay, *about))
            if last >= legs.opens[u]:
                heappush(heap, (-last, -way[u], -price[u], loads[u], u, bits[u]))
        for arcs in entering.values():
            arcs.sort()
        settled: dict[int, dict[int, Front]] = {v: {} for v in price}  # by memory, then by load
        while heap:
            early, _, loss, load, v, memory = heappop(heap)
            gain, known = -loss, settled[v]
            legs.spend(len(known))
            if any(
                other & memory == other
                and best[-1] >= gain
                and used[bisect_left(best, gain)] <= load
                for other, (used, best) in known.items()
            ):
                continue
            if v in first and first[v] <= -early:
                need(gain <= self.most, f"prices: a walk collects {gain}, above {self.most}")
            known[memory] = _raised(known.get(memory, ([], [])), load, gain)
            self.record(v, early, load, gain)
            usable = entering[v][: bisect_left(entering[v], (1 - early,))]
            legs.spend(2 * len(usable))
            spare, tag = capacity - load, load << len(price)
            for _, delay, u, bit, recall, soonest, worth, weight, fronts in usable:
                if memory & bit or weight > spare:
                    continue
                # A front holds the queued labels of one stop, load and memory.
                sooner = early + delay if early + delay > soonest else soonest
                times, gains = fronts[memory & recall | tag]
                i, more = bisect_right(times, sooner), gain + worth
                if not i or gains[i - 1] < more:
                    j = bisect_right(gains, more, i)
                    times[i:j], gains[i:j] = [sooner], [more]
                    heappush(
                        heap, (sooner, -way[u], -more, load + weight, u, memory & recall | bit)
                    )
                    legs.spend(STORED + len(times) // 64)

    def record(self, v: int, early: int, load: int, gain: int) -> None:
        """Enter a label in ``ahead``. They come by falling delay."""
        times, fronts = self.ahead[v]
        i = bisect_right(fronts[-1][0], load)
        if not i or fronts[-1][1][i - 1] < gain:
            times.append(early)
            fronts.append(_raised(fronts[-1], load, gain))
            self.legs.spend(len(fronts[-1][0]) - 1)

    def routes(self, least: int) -> list[tuple[int, ...]]:
        """One order for each set of listed stops that a route can serve, and is worth ``least``."""
        legs, price, task = self.legs, self.price, self.legs.task
        onward = {u: legs.onward(u, price) for u in (task.start, *price)}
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
                    late, (times, fronts) = delay + added, self.ahead[v]
                    if late > legs.room[v] or seen & self.bit[v]:
                        continue
                    loads, gains = fronts[bisect_right(times, -late)]
                    i = bisect_right(loads, spare)
                    if i and gain + gains[i - 1] >= least:
                        key, late = (seen | self.bit[v], v), max(late, legs.opens[v])
                        if key not in layer or late < layer[key][0]:
                            left = spare - task.side.loads[v]
                            layer[key] = (late, gain + price[v], left, (*path, v))
                            legs.spend(STORED + len(path))
        return [found[seen] for seen in sorted(found)]

    def least(self, case: Case, unit: int) -> int:
        """What each route of a solution collects, since the others collect ``most`` at best."""
        return case.owed(unit, self.price) - (case.vehicles - 1) * max(self.most, 0)

    def partition(self, case: Case, least: int) -> Partition:
        return Partition(self.legs, case, self.price, self.routes(least))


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
    case = beyond(prices.legs, integer(buses, "buses", 1) + 1)
    prices.partition(case, prices.least(case, 0)).refute(steps)
    return Fraction(buses + 1)


def _leaf(legs: Legs, case: Case, args: list[Any]) -> None:
    """Confirm that no solution is of this case."""
    unit, stops, most, partition = items(args, "leaf", 4)
    prices = Prices(legs, stops, integer(most, "most"), signed=True)
    least = prices.least(case, integer(unit, "unit", 0))
    if partition is None:
        need(least > most, f"gains: a route must collect {least}, and one may collect {most}")
    else:
        stated, steps = fields(partition, "partition", "least", "steps")
        prices.partition(case, integer(stated, "least", None, least)).refute(steps)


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
            _leaf(legs, beyond(legs, bound, visited, skipped), args)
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
