"""The instance that a certificate is about: one problem, in integers, nodes numbered from 0."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import isqrt
from typing import Any

from .document import fields, integer, integers, items, need, shown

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
    """A validated ``instance`` member. Lengths count in 1/scale, rewards in 1/reward_scale."""

    def __init__(self, document: Any) -> None:
        names = "name problem ids start end limit scale rewards reward_scale distances closure"
        name, problem, ids, start, end, limit, scale, rewards, reward_scale, distances, closure = (
            fields(document, "instance", *names.split())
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
        self._read_distances(distances)
        self.direct = self.row(self.start)

    def _read_distances(self, distances: Any) -> None:
        self.matrix: list[list[int]] = []
        self.points: list[list[int]] = []
        if type(distances) is dict and distances.get("rule") == "matrix":
            self.rule, rows = fields(distances, "distances", "rule", "matrix")
            for row in items(rows, "matrix", self.n):
                self.matrix.append(integers(items(row, "matrix row", self.n), "a distance", 0))
            need(not any(rows[v][v] for v in range(self.n)), "matrix: the diagonal is not 0")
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
        """The distances from ``u`` to the nodes ``first``, ``first + 1``, ..."""
        if self.matrix:
            return self.matrix[u][first:]
        (a, b), measure, unit, step = self.points[u], self._measure, self.point_scale, self._step
        return [step * measure(x - a, y - b, unit) for x, y in self.points[first:]]

    def distance(self, u: int, v: int) -> int:
        if self.matrix:
            return self.matrix[u][v]
        (a, b), (x, y) = self.points[u], self.points[v]
        return self._step * self._measure(x - a, y - b, self.point_scale)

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

    def objective(self, value: int | Fraction) -> Fraction:
        """An objective value in the units of the user's file."""
        unit = self.reward_scale if self.maximise else self.scale
        return Fraction(value, 1 if self.problem == "rvrp" else unit)
