"""The paper's examples of integrality gaps, and its two errata."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import z3

from certroute.checker import Task
from certroute.checker.core.routes import value_of
from certroute.model.matrices import shortest_paths

from . import relaxations
from .linear import Key, Program
from .routing import Routing
from .smt import Solver, require

HALF, ONE = Fraction(1, 2), Fraction(1)


class Example(NamedTuple):
    """The claim that ``point`` is optimal for ``program``, and what the two optima are."""

    task: Task
    program: Program
    point: dict[Key, Fraction]
    lp_value: Fraction
    optimum: int
    sets: tuple[set[int], ...] = ()  # cuts that shorten the proof of the LP's optimality

    @property
    def gap(self) -> Fraction:
        ratio = self.lp_value / self.optimum
        return ratio if self.task.maximise else 1 / ratio


def confirm(example: Example, seconds: float) -> None:
    """Prove both optima: each has a solution at its value, and none beyond."""
    value = example.program.value(example.point, seconds)
    require(value == example.lp_value, f"the fractional solution has value {value}")
    beaten = example.program.beats(value, seconds, example.sets)
    require(not beaten, f"the LP has a solution better than {value}")
    task, claimed = example.task, example.optimum
    routing = Routing(task, seconds)
    require(routing.solution(beyond=claimed) is None, f"a route is better than {claimed}")
    routes = routing.solution(beyond=claimed - 1 if task.maximise else claimed + 1)
    require(routes is not None and value_of(task, routes) == claimed, f"no route has {claimed}")


def _task(problem: str, matrix: list[list[int]], limit: int) -> Task:
    """Node 0 is the start, and the last is the end if there is one. Others have reward 1."""
    n = len(matrix)
    end = None if problem == "rooted" else n - 1
    nodes = {"ids": list(range(n)), "start": 0, "end": end}
    rewards = {"rewards": [int(v not in (0, end)) for v in range(n)], "reward_scale": 1}
    lengths = {"distances": {"rule": "matrix", "matrix": matrix}, "scale": 1, "closure": False}
    return Task({"name": "example", "problem": problem, "limit": limit} | nodes | rewards | lengths)


def cluster(budget: int) -> Task:
    """Node 1 is next to the root; the other ``budget`` nodes are together, just within reach."""

    def distance(u: int, v: int) -> int:
        if u == v:
            return 0
        return 1 if max(u, v) == 1 or min(u, v) > 1 else budget - min(u, v)

    nodes = range(budget + 2)
    return _task("rooted", [[distance(u, v) for v in nodes] for u in nodes], budget)


def path_flow(name: str | int, *paths: tuple[list[int], Fraction]) -> dict[Key, Fraction]:
    """Send amounts along paths, and credit each node with what reaches it."""
    point: dict[Key, Fraction] = {}
    for path, amount in paths:
        for u, v in pairwise(path):
            for key in (("x", name, u, v), ("z", name, v)):
                point[key] = point.get(key, Fraction(0)) + amount
    return point


CLUSTER_LPS = (
    "(R-O2)",
    "(R-O2) with z_v = 1",
    "(R-O) without the distance restriction",
    "(R-O) with a pooled budget",
    "(R-O)",
)


def cluster_example(lp: str, budget: int) -> Example:
    """Section 3: each weaker LP has value B/2 + 1 against an optimum of 2, and (R-O) has no gap."""
    task, last, value = cluster(budget), budget + 1, Fraction(budget, 2) + 1
    far, near = (list(range(last + 1)), HALF), ([0, 1], HALF)
    match CLUSTER_LPS.index(lp):
        case 0:
            program, point = relaxations.single_preflow(task), path_flow("one", far, near)
        case 1:
            program, point = (
                relaxations.single_preflow(task, through=1),
                path_flow("one", far, near),
            )
        case 2:
            program, point = relaxations.rooted(task, restricted=False), path_flow(1, far, near)
        case 3:
            program = relaxations.rooted(task, pooled=True)
            point = path_flow(last, far) | path_flow(1, near)
        case _:
            program, point = relaxations.rooted(task), path_flow(2, ([0, 1, 2], ONE))
            value = Fraction(2)
    sets = set(range(1, last + 1)), set(range(2, last + 1))
    return Example(task, program, point, value, 2, sets)


def ladder(k: int) -> Task:
    """G_k: rails 1..k and k+1..2k from the start to the end, with a rung at each extreme."""
    edges = [(1, k + 1), (k, 2 * k), *(edge for rail in _rails(k) for edge in pairwise(rail))]
    n = 2 * k + 2
    matrix = n * (1 - np.eye(n, dtype=np.int64))
    for u, v in edges:
        matrix[u, v] = matrix[v, u] = 1
    return _task("tsp-path", shortest_paths(matrix).tolist(), 0)


def _rails(k: int) -> Iterator[list[int]]:
    for first in (1, k + 1):
        yield [0, *range(first, first + k), 2 * k + 1]


def ladder_example(k: int) -> Example:
    """Section 6: (R-TSP) has value k on G_k, with or without degree rows, against 2k - 2."""
    task, quarter = ladder(k), Fraction(1, 4)
    arcs = {arc: quarter for u, v in ((1, k + 1), (k, 2 * k)) for arc in ((u, v), (v, u))}
    for start, *rail, end in _rails(k):
        arcs[start, rail[0]] = arcs[rail[-1], end] = HALF
        for u, v in pairwise(rail):
            arcs[u, v], arcs[v, u] = 3 * quarter, quarter
    point: dict[Key, Fraction] = {("x", "path", *arc): x for arc, x in arcs.items()}
    return Example(task, relaxations.regret_path(task, degrees=False), point, ONE * k, 2 * k - 2)


def confirm_ladder_degrees(k: int, seconds: float) -> None:
    """The ladder's fractional solution also meets the degree rows, which so do not help."""
    example = ladder_example(k)
    relaxations.regret_path(example.task, degrees=True).value(example.point, seconds)


def ladder_erratum(k: int, seconds: float) -> list[int]:
    """Return a path through G_k whose regret is below the 2k - 1 that the paper states."""
    task = ladder(k)
    routes = Routing(task, seconds).solution(beyond=2 * k - 1)
    require(routes is not None and value_of(task, routes) < 2 * k - 1, f"no such path in G_{k}")
    assert routes is not None
    return routes[0]


def p2p_erratum(seconds: float) -> Fraction:
    """Prove (P2P-O) unbounded on four nodes in a line, and return its value once it is mended."""
    task = _task("p2p", [[abs(u - v) for v in range(4)] for u in range(4)], 3)
    point = (
        path_flow("to 1", ([0, 1], ONE))
        | path_flow("from 1", ([1, 2, 3], ONE))
        | {("share", 1): ONE}
    )
    printed, amount = relaxations.point_to_point(task, mended=False), z3.Real("amount")
    ray = {**point, ("z", "from 1", 1): amount}
    fault = printed.fault(ray, seconds, given=[amount >= 0])
    require(fault is None, f"a large z^{{vt}}_v breaks {fault}")
    lags = Solver(printed.fixed(ray), seconds).model(printed.objective < amount)
    require(lags is None, "the objective does not grow with z^{vt}_v")
    mended = relaxations.point_to_point(task, mended=True)
    value = mended.value(point, seconds)
    require(not mended.beats(value, seconds), f"the mended LP has a solution above {value}")
    return value
