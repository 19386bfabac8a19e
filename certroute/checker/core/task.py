"""The instance that a certificate is about: one problem, in integers, nodes numbered from 0."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import isqrt
from typing import Any

from .document import RejectedError, fields, integer, integers, items, need, shown
from .side import Side

MAX_NODES = 20_000
MAX_ID_LENGTH = 1000
PROBLEMS = ("rooted", "regret", "p2p", "tour", "rvrp", "tsp-path")
NANO = 10**9


def _root_up(top: int, bottom: int) -> int:
    """The least integer whose square is at least ``top / bottom``."""
    return isqrt((top - 1) // bottom) + 1 if top else 0


# name: (steps in one unit of distance, the distance in steps for offsets x / s and y / s)
RULES: dict[str, tuple[int, Callable[[int, int, int], int]]] = {
    "EUC_2D": (1, lambda x, y, s: (isqrt(4 * (x * x + y * y)) + s) // (2 * s)),
    "CEIL_2D": (1, lambda x, y, s: _root_up(x * x + y * y, s * s)),
    "ATT": (1, lambda x, y, s: _root_up(x * x + y * y, 10 * s * s)),
    "MAN_2D": (1, lambda x, y, s: (2 * (abs(x) + abs(y)) + s) // (2 * s)),
    "MAX_2D": (1, lambda x, y, s: (2 * max(abs(x), abs(y)) + s) // (2 * s)),
    "euclidean": (NANO, lambda x, y, s: _root_up((x * x + y * y) * NANO * NANO, s * s)),
    "manhattan": (NANO, lambda x, y, s: -(-(abs(x) + abs(y)) * NANO // s)),
}


def decimal(value: Fraction) -> str:
    """Write exactly a number whose denominator divides a power of ten; others as a fraction."""
    for places in range(value.denominator.bit_length()):
        whole, rest = divmod(abs(value.numerator) * 10**places, value.denominator)
        if not rest:
            text = str(whole).rjust(places + 1, "0")
            return "-" * (value < 0) + (f"{text[:-places]}.{text[-places:]}" if places else text)
    return str(value)


class Task:
    """A validated ``instance`` member. Lengths count in 1/scale, rewards in 1/reward_scale.

    Every route is read from the start outward. So for inbound buses the matrix is transposed:
    ``distance(u, v)`` is then that of driving from v to u.
    """

    def __init__(self, document: Any) -> None:
        names = "name problem ids start end limit scale rewards reward_scale distances closure"
        more = ["constraints"] * (type(document) is dict and "constraints" in document)
        name, problem, ids, start, end, limit, scale, rewards, reward_scale, distances, closure = (
            fields(document, "instance", *names.split(), *more)[:11]
        )
        need(type(name) is str, "instance: the name is not text")
        need(type(closure) is bool, "instance: closure is neither true nor false")
        need(problem in PROBLEMS, f"instance: unknown problem {shown(problem)}")
        self.document: dict[str, Any] = document
        self.name: str = name
        self.problem: str = problem
        self.closure: bool = closure
        self.ids: list[int | str] = items(ids, "instance ids")
        self.n = integer(len(ids), "instance size", 1, MAX_NODES)
        for i in ids:
            text = i if type(i) is str else str(integer(i, "an id that is not text"))
            integer(len(text), "the length of an id", 0, MAX_ID_LENGTH)
        need(len(set(map(str, ids))) == self.n, "instance: two nodes have the same id")
        self.start = self.node(start, "instance start")
        self.end: int | None = self.start if problem == "tour" else None
        if problem in ("p2p", "tsp-path"):
            self.end = self.node(end, "instance end")
        else:
            need(end is None, f"instance: the problem {problem} takes no end")
        self.limit = integer(limit, "instance limit", 0, 0 if problem == "tsp-path" else None)
        self.scale = integer(scale, "instance scale", 1)
        self.reward_scale = integer(reward_scale, "instance reward_scale", 1)
        self.rewards = integers(items(rewards, "instance rewards", self.n), "a reward", 0)
        self.maximise = problem not in ("rvrp", "tsp-path")
        ends = {self.start, self.start if self.end is None else self.end}
        self.side = Side(document.get("constraints", {}), problem, self.n, ends)
        self._read_distances(distances)
        # What a kind of proof must know of, to be about this instance.
        self.features = self.side.members | ({"roads"} if self._gaps else set())
        self.version = 2 if more or self._gaps else 1
        # The direct trip: the road from the start, else the shortest way. Where there is neither,
        # no route comes, and the 0 is never read.
        roads = self.roads(self.start)
        ways = self.shortest_ways() if self.start in self._gaps else {}
        self.direct = [ways.get(v, 0) if d is None else d for v, d in enumerate(roads)]

    def _read_distances(self, distances: Any) -> None:
        self.matrix: list[list[Any]] = []  # None where there is no road
        self._gaps: set[int] = set()  # the nodes from which a road is missing
        self.points: list[list[int]] = []
        if type(distances) is dict and distances.get("rule") == "matrix":
            self.rule, rows = fields(distances, "distances", "rule", "matrix")
            for row in items(rows, "matrix", self.n):
                gaps = None in items(row, "matrix row", self.n)
                integers([d for d in row if d is not None] if gaps else row, "a distance", 0)
            need(all(rows[v][v] == 0 for v in range(self.n)), "matrix: the diagonal is not 0")
            self.matrix = list(map(list, zip(*rows, strict=True) if self.side.inbound else rows))
            self._gaps = {u for u, row in enumerate(self.matrix) if None in row}
        else:
            self.rule, points, unit = fields(distances, "distances", "rule", "points", "scale")
            need(self.rule in tuple(RULES), f"distances: unknown rule {shown(self.rule)}")
            need(not self.closure, "distances: a closure must be given as a matrix")
            for point in items(points, "points", self.n):
                self.points.append(integers(items(point, "a point", 2), "a coordinate"))
            self.point_scale = integer(unit, "distances scale", 1)
            steps, self._measure = RULES[self.rule]
            self._step, rest = divmod(self.scale, steps)
            need(not rest, f"distances: the scale {self.scale} is no multiple of {steps}")
        self.symmetric = self.matrix == [list(column) for column in zip(*self.matrix, strict=True)]

    def row(self, u: int, first: int = 0) -> list[int]:
        """The distances from ``u`` to the nodes ``first``, ``first + 1``, ..., if all exist."""
        need(u not in self._gaps, "instance: a road is missing, and this step needs them all")
        return self.roads(u, first)

    def roads(self, u: int, first: int = 0) -> list[Any]:
        """The same, with None where there is no road."""
        if self.matrix:
            return self.matrix[u][first:]
        (a, b), measure, unit, step = self.points[u], self._measure, self.point_scale, self._step
        return [step * measure(x - a, y - b, unit) for x, y in self.points[first:]]

    def road(self, u: int, v: int) -> int | None:
        return self.matrix[u][v] if self.matrix else self.distance(u, v)

    def distance(self, u: int, v: int) -> int:
        """The length of a road. Asking for one that is missing rejects the certificate."""
        if self.matrix:
            length: int | None = self.matrix[u][v]
            if length is None:
                tail, head = (v, u) if self.side.inbound else (u, v)
                raise RejectedError(f"there is no road from {self.ids[tail]} to {self.ids[head]}")
            return length
        (a, b), (x, y) = self.points[u], self.points[v]
        return self._step * self._measure(x - a, y - b, self.point_scale)

    def shortest_ways(self) -> dict[int, int]:
        """The least driving from the start to each node that roads lead to (Dijkstra)."""
        ways: dict[int, int] = {}
        waiting = {self.start: 0}
        while waiting:
            u = min(waiting, key=waiting.__getitem__)
            ways[u] = base = waiting.pop(u)
            for v, d in enumerate(self.roads(u)):
                if d is not None and v not in ways and (v not in waiting or base + d < waiting[v]):
                    waiting[v] = base + d
        return ways

    def length(self, path: list[int]) -> int:
        return sum(map(self.distance, path, path[1:]))

    def reward(self, nodes: Iterable[int]) -> int:
        return sum(self.rewards[v] for v in set(nodes))

    def node(self, value: Any, what: str) -> int:
        return integer(value, what, 0, self.n - 1)

    def nodes(self, value: Any, what: str) -> list[int]:
        return integers(value, what, 0, self.n - 1)

    def show(self, length: int) -> str:
        """A length in the units of the user's file."""
        return decimal(Fraction(length, self.scale))

    def show_time(self, time: int) -> str:
        """A moment, in the same units."""
        return self.show(time)

    def show_load(self, load: int) -> str:
        return decimal(Fraction(load, self.side.load_scale))

    def objective(self, value: int | Fraction) -> Fraction:
        """An objective value in the units of the user's file."""
        unit = self.reward_scale if self.maximise else self.scale
        return Fraction(value, 1 if self.problem == "rvrp" else unit)
