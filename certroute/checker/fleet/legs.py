"""The legs that a bus can drive between chosen stops, and a cap on the work of a proof.

A bus's delay at v is its ride less the shortest way to v. Delays never fall along a route, also
where regrets do, and a stop's regret is within the limit when its delay is at most ``room[v]``.
"""

from bisect import bisect_left
from collections.abc import Collection
from heapq import heappop, heappush

from ..core.document import need
from ..core.task import Task

MAX_WORK = 150_000_000
STORED = 40  # the work charged for a label or a leg held in memory
ARC = 10  # and for an arc


def obeys_triangles(task: Task) -> bool:
    """Whether the rule itself is a metric: a norm, or a norm rounded up."""
    whole = task.rule in ("MAN_2D", "MAX_2D") and task.point_scale == 1
    return whole or task.rule in ("euclidean", "manhattan", "CEIL_2D", "ATT")


class Legs:
    """Least delays between stops, for distances that may be asymmetric and no metric."""

    def __init__(self, task: Task) -> None:
        self.task, self.work, self.metric = task, 0, obeys_triangles(task)
        self.way = list(task.direct)
        self.spend(0 if self.metric else task.n**2 * (1 if task.matrix else 3))
        waiting = {} if self.metric else dict(enumerate(self.way))
        while waiting:
            u = min(waiting, key=waiting.__getitem__)
            base, row = waiting.pop(u), task.row(u)
            self.way[u] = base
            waiting = {v: min(known, base + row[v]) for v, known in waiting.items()}
        self.room = [task.limit + d - way for d, way in zip(task.direct, self.way, strict=True)]
        self.widest = max(self.room)
        self.arcs: dict[int, list[tuple[int, int]]] = {}

    def spend(self, work: int) -> None:
        self.work += work
        need(self.work <= MAX_WORK, f"the proof takes more than {MAX_WORK} steps to check")

    def direct(self, u: int, heads: Collection[int]) -> list[tuple[int, int]]:
        """(delay added, v), rising, for each arc from u to ``heads`` that is not too slow."""
        way, distance, start = self.way, self.task.distance, self.task.start
        arcs = ((way[u] + distance(u, v) - way[v], v) for v in heads if v not in (u, start))
        kept = [(delay, v) for delay, v in arcs if delay <= self.room[v]]
        self.spend(2 * len(heads) + ARC * len(kept))
        return sorted(kept)

    def leaving(self, u: int, ends: Collection[int]) -> list[tuple[int, int]]:
        """(least delay added, v) for each v of ``ends`` that can be the first of them after u."""
        if self.metric:
            return self.direct(u, ends)
        least, heap, room = {u: 0}, [(0, u)], self.room
        while heap:
            delay, v = heappop(heap)
            if delay > least[v] or (v != u and v in ends):
                continue
            if v not in self.arcs:
                self.arcs[v] = self.direct(v, range(self.task.n))
            usable = bisect_left(self.arcs[v], (self.widest - delay + 1,))
            self.spend(4 + usable // 2)
            for added, w in self.arcs[v][:usable]:
                if delay + added <= room[w] and (w not in least or delay + added < least[w]):
                    least[w] = delay + added
                    heappush(heap, (delay + added, w))
        kept = [(delay, v) for v, delay in least.items() if v != u and v in ends]
        self.spend(STORED * len(kept))
        return kept
