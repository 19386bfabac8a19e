"""One pass of the labelling: walks that grow from one end of the routes, less those that lose.

A forward pass counts a label's *time* as its delay, and a backward pass as minus the greatest
delay that it allows. Either way less is better, and two labels at a stop fit together when their
times sum to at most 0.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from typing import Any, NamedTuple

from .legs import STORED, Legs

Front = tuple[list[int], list[int]]  # amounts used and the best gain with each, both rising
Arcs = dict[tuple[int, int], int]  # the delay of the leg from one stop to another


def _enter(front: Front, used: int, gain: int) -> None:
    """Add a point that none of the front's own beats, and drop those that it beats."""
    amounts, gains = front
    i, j = bisect_left(amounts, used), bisect_right(gains, gain)
    amounts[i:j], gains[i:j] = [used], [gain]


class Reach:
    """The labels that a pass has kept at one stop, by rising time."""

    def __init__(self, legs: Legs) -> None:
        self.legs = legs
        self.times: list[int] = []
        self.labels: list[tuple[int, int, int]] = []  # load, gain, and memory without the stop
        self.fronts: list[Front] = [([], [])]  # by load, of the first so many labels

    def add(self, time: int, load: int, gain: int, memory: int) -> None:
        loads, gains = front = self.fronts[-1]
        i = bisect_right(loads, load)
        if not i or gains[i - 1] < gain:
            _enter(front := (loads[:], gains[:]), load, gain)
            self.legs.spend(len(front[0]) - 1)
        self.times.append(time)
        self.labels.append((load, gain, memory))
        self.fronts.append(front)

    def joins(self, time: int, spare: int, wanted: int, memory: int) -> bool:
        """Whether a label fits one from the other side, gains ``wanted``, and repeats no stop."""
        found, at = False, bisect_right(self.times, -time)
        start = at
        while at and not found and self.fronts[at][1][-1] >= wanted:
            at -= 1
            load, gain, other = self.labels[at]
            found = gain >= wanted and load <= spare and not other & memory
        self.legs.spend(start - at)
        return found


class Settled:
    """The loads and gains of the labels that a pass has settled at one stop, by memory.

    Memories are numbered as they come, and a set of them is a number with a bit for each.
    """

    def __init__(self, legs: Legs) -> None:
        self.legs = legs
        self.numbered: list[list[Front]] = []  # its own front, then those of the memories inside
        self.known: dict[int, list[Front]] = {}  # the same, by memory
        self.holders: dict[int, int] = {}  # for a bit of a memory, the memories that have it

    def members(self, memories: int) -> Iterator[list[Front]]:
        while memories:
            last = memories.bit_length() - 1
            memories ^= 1 << last
            yield self.numbered[last]

    def inside(self, memory: int) -> tuple[list[Front], int]:
        """The fronts of the memories inside a new one, by the quicker of two ways, and the work."""
        known, holders, outside = self.known, self.holders, 0
        if len(known) <= 2 * len(holders):
            return [known[other][0] for other in known if other & memory == other], len(known)
        for bit, having in holders.items():
            if not memory & bit:
                outside |= having
        fronts = [inner[0] for inner in self.members((1 << len(known)) - 1 - outside)]
        return fronts, min(2 * len(holders) + len(fronts), len(known))

    def admit(self, memory: int, load: int, gain: int) -> bool:
        """Keep a label unless an earlier one has no more load or memory, and no less gain."""
        listed = self.known.get(memory)
        fronts, work = (listed, len(listed)) if listed else self.inside(memory)
        self.legs.spend(work)
        for loads, gains in fronts:
            if gains[-1] >= gain and loads[bisect_left(gains, gain)] <= load:
                return False
        if not listed:  # in all, no more work than a look at every memory
            self.legs.spend(min(len(self.known) - work, self.learn(memory, fronts)))
        _enter(self.known[memory][0], load, gain)
        return True

    def learn(self, memory: int, inside: list[Front]) -> int:
        """Give a new memory a front, which the memories around it will read too; count those."""
        number, rest = 1 << len(self.known), memory
        around = number - 1
        while rest:
            bit = rest & -rest
            around &= self.holders.get(bit, 0)
            self.holders[bit], rest = self.holders.get(bit, 0) | number, rest ^ bit
        own: Front = ([], [])
        for fronts in self.members(around):
            fronts.append(own)
        self.known[memory] = [own, *inside]
        self.numbered.append(self.known[memory])
        return around.bit_count()


class Toll(NamedTuple):
    """What a route pays for having two of three ``stops``. A walk recalls one along ``near``."""

    stops: list[int]
    amount: int
    near: set[int]


class Walks:
    """``reach`` has the labels of each stop. ``bit`` has a stop's bit in a memory.

    ``behind`` is the reach of a pass the other way. With it, a walk goes on only if the two
    together may collect ``least``, and ``taken`` gets the arcs along which one may.
    """

    def __init__(
        self,
        legs: Legs,
        price: dict[int, int],
        bit: dict[int, int],
        behind: dict[int, Reach],
        least: int,
    ) -> None:
        self.legs, self.price, self.bit, self.behind, self.least = legs, price, bit, behind, least
        self.reach = {v: Reach(legs) for v in price}
        self.taken: set[tuple[int, int]] = set()
        self.settled = {v: Settled(legs) for v in price}

    def grow(
        self,
        seeds: dict[int, int],
        arcs: Arcs,
        near: dict[int, list[int]],
        tolls: list[Toll],
        *,
        forward: bool,
    ) -> Iterator[tuple[int, int, int]]:
        """Yield the stop, time and gain of each walk that none beats, by rising time.

        A memory has a bit for each toll after those of the stops. It changes as a stop is left.
        """
        legs, price, least, taken = self.legs, self.price, self.least, self.taken
        loads, capacity = legs.task.side.loads, legs.task.side.capacity or 0
        way, (soonest, latest) = legs.way, (legs.opens, legs.room)
        if not forward:
            way, soonest, latest = ([-x for x in xs] for xs in (way, latest, soonest))
        marks = {1 << i: toll for i, toll in enumerate(tolls, len(self.bit))}
        due = {v: [(mark, t.amount) for mark, t in marks.items() if v in t.stops] for v in price}
        about, width = {}, len(self.bit) + len(tolls)
        for u in price:
            recall = sum(self.bit.get(w, 0) for w in set(near[u]))
            recall += sum(mark for mark, toll in marks.items() if u in toll.near)
            queued: dict[int, Front] = defaultdict(lambda: ([], []))  # by load and memory
            about[u] = (u, self.bit[u], recall, soonest[u], price[u], loads[u], queued)
        onward: dict[int, list[Any]] = {v: [] for v in price}
        for arc, delay in arcs.items():
            v, u = arc if forward else arc[::-1]
            onward[v].append((delay - latest[u], delay, arc, self.behind.get(u), about[u]))
        for entries in onward.values():
            entries.sort()
        heap = sorted(
            (max(time, soonest[v]), way[v], -price[v], loads[v], v, self.bit[v])
            for v, time in seeds.items()
            if time <= latest[v]
        )
        closing, closed = sorted((latest[v], self.bit[v]) for v in price), 0
        while heap:
            time, _, loss, load, v, memory = heappop(heap)
            while closing[0][0] < time:  # no walk can go on to that stop, so none need recall it
                closed |= closing.pop(0)[1]
            memory &= ~closed
            gain, spare, tag = -loss, capacity - load, load << width
            if not self.settled[v].admit(memory, load, gain):
                continue
            other, rest = self.behind.get(v), least - gain + price[v]
            if other and not other.joins(time, spare + loads[v], rest, memory):
                continue
            self.reach[v].add(time, load, gain, memory % (1 << len(self.bit)) ^ self.bit[v])
            for mark, amount in due[v]:
                gain, memory = gain - amount * bool(memory & mark), memory ^ mark
            yield v, time, gain
            usable = onward[v][: bisect_left(onward[v], (1 - time,))]
            legs.spend(2 * len(usable) + len(due[v]))
            for _, delay, arc, behind, stop in usable:
                later = time + delay
                if behind:
                    weights, gains = behind.fronts[bisect_right(behind.times, -later)]
                    i = bisect_right(weights, spare)
                    if not i or gain + gains[i - 1] < least:
                        continue
                    taken.add(arc)
                u, bit, recall, first, worth, weight, queued = stop
                if memory & bit or weight > spare:
                    continue
                later, more = later if later > first else first, gain + worth
                times, gains = queued[memory & recall | tag]
                i = bisect_right(times, later)
                if not i or gains[i - 1] < more:
                    j = bisect_right(gains, more, i)
                    times[i:j], gains[i:j] = [later], [more]
                    heappush(heap, (later, way[u], -more, load + weight, u, memory & recall | bit))
                    legs.spend(STORED + len(times) // 64)
