"""The legs that a vehicle can drive between chosen stops, and a cap on the work of a proof.

A route's delay at v is the time of its visit less the shortest way to v. Delays never fall along a
route, and a visit is in time when its delay lies between ``opens[v]`` and ``room[v]``. A route that
collects rewards closes with a trip to one more node, the finish, whose room is the limit.
"""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable
from heapq import heappop, heappush

from ..core.document import RejectedError
from ..core.task import Task

MAX_WORK = 150_000_000
TOO_LONG = "steps to check"  # how the reason for that rejection ends
STORED = 40  # the work charged for a label or a leg held in memory
ARC = 10  # and for an arc

Leg = tuple[int, int]  # the delay added, and the node reached


def obeys_triangles(task: Task) -> bool:
    """Whether the rule itself is a metric: a norm, or a norm rounded up."""
    whole = task.rule in ("MAN_2D", "MAX_2D") and task.point_scale == 1
    return whole or task.rule in ("euclidean", "manhattan", "CEIL_2D", "ATT")


class Legs:
    """Least delays between stops, for distances that may be asymmetric, missing and no metric."""

    def __init__(self, task: Task) -> None:
        self.task, self.work, self.metric = task, 0, obeys_triangles(task)
        self.finish, self.far = task.n, max(task.direct)
        self.stops = [v for v in range(task.n) if v not in (task.start, task.end)]
        self.heads = self.stops + [self.finish] * task.maximise
        ways = self.shortest(task.start, self.trips)
        self.way = [ways.get(v, 0) for v in range(task.n + 1)]
        self.opens, self.allowed = [0] * (task.n + 1), [-1] * (task.n + 1)
        side, origin = task.side, task.side.opens[task.start]
        for v, latest in self.deadlines().items():
            opens = side.opens[v] - origin if v in range(task.n) else 0
            light = v == self.finish or side.loads[v] <= (side.capacity or 0)
            if v in ways and light and max(opens, ways[v]) <= latest:
                self.opens[v], self.allowed[v] = max(0, opens - ways[v]), latest - ways[v]
        self.close(())

    def close(self, skipped: Collection[int]) -> None:
        """From now on, let no route visit these stops. A room of -1 says so."""
        self.room = [-1 if v in skipped else room for v, room in enumerate(self.allowed)]
        self.widest = self.room[self.task.start] = max(0, *self.room)
        self.arcs: dict[int, list[Leg]] = {}

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > MAX_WORK:
            raise RejectedError(f"the proof takes more than {MAX_WORK} {TOO_LONG}")

    def trip(self, u: int, v: int) -> int | None:
        """The time from the start of a visit to u until v is reached, if there is a road."""
        task = self.task
        if v != self.finish:
            road = task.road(u, v)
        elif task.problem == "regret":
            return self.far - task.direct[u]
        else:
            road = 0 if task.end is None else task.road(u, task.end)
        return None if road is None else road + task.side.stays[u]

    def trips(self, u: int) -> list[int | None]:
        """The same for every node, and last for the finish."""
        row, stay = self.task.roads(u), self.task.side.stays[u]
        return [
            *([d if d is None else d + stay for d in row] if stay else row),
            self.trip(u, len(row)),
        ]

    def shortest(self, origin: int, row: Callable[[int], list[int | None]]) -> dict[int, int]:
        """The least time between the origin and each node that trips join to it (Dijkstra)."""
        times = row(origin)
        waiting = {v: times[v] for v in self.heads if v != origin}
        self.spend(0 if self.metric else self.task.n**2 * (1 if self.task.matrix else 3))
        least = {origin: 0}
        while reached := {v: time for v, time in waiting.items() if time is not None}:
            if self.metric:
                return least | reached
            u = min(reached, key=reached.__getitem__)
            least[u] = base = reached[u]
            del waiting[u]
            if u != self.finish:
                times = row(u)
                for v, known in waiting.items():
                    if (time := times[v]) is not None and (known is None or base + time < known):
                        waiting[v] = base + time
        return least

    def deadlines(self) -> dict[int, int]:
        """The latest time of each visit, counted from the departure."""
        task, side = self.task, self.task.side
        if not task.maximise:
            ride = task.limit + self.far if side.ride is None else side.ride
            return {v: min(task.limit + task.direct[v], ride) for v in self.stops}

        def before(v: int | None, time: int) -> int:
            closes = None if v is None else side.latest(v)
            return time if closes is None else min(time, closes - side.opens[task.start])

        horizon = before(task.end, task.limit + self.far * (task.problem == "regret"))
        back = self.shortest(self.finish, lambda v: [self.trip(u, v) for u in range(task.n)])
        stops = {v: before(v, horizon - back[v]) for v in self.stops if v in back}
        return {**stops, self.finish: horizon}

    def direct(self, u: int, heads: Collection[int]) -> list[Leg]:
        """The arcs from u to ``heads`` that are not too slow, by rising delay."""
        way, room, trip = self.way, self.room, self.trip
        times: Iterable[tuple[int | None, int]] = ((trip(u, v), v) for v in heads if v != u)
        arcs = (
            (way[u] + time - way[v], v) for time, v in times if time is not None and room[v] >= 0
        )
        kept = [(delay, v) for delay, v in arcs if self.opens[u] + delay <= room[v]]
        self.spend(2 * len(heads) + ARC * len(kept))
        return sorted(kept)

    def leaving(self, u: int, ends: Collection[int]) -> list[Leg]:
        """The leg to each node of ``ends`` that can be the first of them after u."""
        if self.room[u] < 0:
            return []
        if self.metric:
            return self.direct(u, ends)
        least, heap, room = {u: 0}, [(0, u)], self.room
        while heap:
            delay, v = heappop(heap)
            if delay > least[v] or (v != u and v in ends):
                continue
            if v not in self.arcs:
                self.arcs[v] = self.direct(v, self.heads)
            usable = bisect_left(self.arcs[v], (self.widest - delay + 1,))
            self.spend(4 + usable // 2)
            for added, w in self.arcs[v][:usable]:
                if delay + added <= room[w] and (w not in least or delay + added < least[w]):
                    least[w] = delay + added
                    heappush(heap, (delay + added, w))
        kept = [(delay, v) for v, delay in least.items() if v != u and v in ends]
        self.spend(STORED * len(kept))
        return kept

    def onward(self, u: int, ends: Collection[int]) -> tuple[list[Leg], int]:
        """The legs from u, and the greatest delay there for a finish before any of ``ends``."""
        if not self.task.maximise:
            return self.leaving(u, ends), self.room[u]
        legs = self.leaving(u, {*ends, self.finish})
        last = max((self.room[v] - delay for delay, v in legs if v == self.finish), default=-1)
        return [leg for leg in legs if leg[1] != self.finish], min(last, self.room[u])
