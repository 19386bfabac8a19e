"""The compact forms of the routing LPs, with a flow in place of each family of cuts.

They share no code with the cutting-plane solvers, which they cross-check on small instances.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from itertools import permutations
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from certroute.errors import InputError
from certroute.solvers.paper.lp.tsp_path import Form
from certroute.solvers.paper.rounding.paths import Matrix

Terms = list[tuple[Hashable, float]]


class Model:
    """An LP over nonnegative variables, which are named as the rows use them."""

    def __init__(self) -> None:
        self._index: dict[Hashable, int] = {}
        self._entries: list[tuple[int, int, float]] = []
        self._sides: list[float] = []

    def _column(self, name: Hashable) -> int:
        return self._index.setdefault(name, len(self._index))

    def at_most(self, terms: Terms, side: float = 0) -> None:
        self._entries += [(len(self._sides), self._column(name), c) for name, c in terms]
        self._sides.append(side)

    def at_least(self, terms: Terms, side: float = 0) -> None:
        self.at_most([(name, -c) for name, c in terms], -side)

    def equal(self, terms: Terms, side: float = 0) -> None:
        self.at_most(terms, side)
        self.at_least(terms, side)

    def flow(
        self, name: Hashable, within: Mapping[tuple[int, int], Hashable], needs: Mapping[int, Terms]
    ) -> None:
        """Add a flow below the variables ``within`` that leaves ``needs`` at the nodes it names."""
        for arc, capacity in within.items():
            self.at_most([((name, arc), 1), (capacity, -1)])
        for node, need in needs.items():
            self.equal(_net(name, within, node) + [(other, -c) for other, c in need])

    def minimum(self, objective: Terms) -> float:
        priced = [(self._column(name), c) for name, c in objective]
        costs = np.zeros(len(self._index))
        for column, c in priced:
            costs[column] += c
        at, columns, data = np.array(self._entries, dtype=np.float64).T
        shape = (len(self._sides), len(costs))
        rows: Any = sparse.coo_array((data, (at.astype(int), columns.astype(int))), shape=shape)
        result = linprog(costs, rows, self._sides)
        if result.status != 0 or result.fun is None:
            raise InputError(f"the compact LP was not solved: {result.message}")
        return float(result.fun)


def _net(name: Hashable, arcs: Iterable[tuple[int, int]], node: int) -> Terms:
    """What the variables ``(name, arc)`` bring to a node, less what they take away."""
    return [((name, arc), 1 if arc[1] == node else -1) for arc in arcs if node in arc]


def r1_value(matrix: Matrix, root: int, limit: int) -> float:
    """The optimum of (R1), with a flow for each block and stop (Section 5.1)."""
    model, stops = Model(), [v for v in range(len(matrix)) if v != root]
    arcs = [(a, b) for a, b in permutations(range(len(matrix)), 2) if b != root]
    for v in stops:
        x, weight = ("x", v), ("z", v, v)
        model.equal([*_net(x, arcs, root), (weight, 1)])
        lengths: Terms = [((x, (a, b)), matrix[a][b]) for a, b in arcs]
        model.at_most([*lengths, (weight, -matrix[root][v] - limit)])
        model.at_least([(("z", last, v), 1) for last in stops], 1)
        for u in stops:
            model.at_least(_net(x, arcs, u))
            needs: dict[int, Terms] = {w: [(("z", v, u), 1)] * (w == u) for w in stops}
            model.flow(("f", v, u), {arc: (x, arc) for arc in arcs}, needs)
    return model.minimum([(("z", v, v), 1) for v in stops])


def r2_value(matrix: Matrix, root: int, limit: int) -> float:
    """The optimum of (R2) in layers, with assignments and a flow for each stop (Section 5.2)."""
    model, direct = Model(), matrix[root]
    stops = [v for v in range(len(matrix)) if v != root]
    depths = sorted({direct[v] for v in stops})
    level = {v: depths.index(direct[v]) for v in stops}
    hops = [(u, d, v) for u, v in permutations(stops, 2) for d in range(level[u], level[v])]
    changes: dict[tuple[int, int], Terms] = defaultdict(list)
    for u, d, v in hops:
        changes[u, d].append((("hop", u, d, v), -1))
        changes[v, d].append((("hop", u, d, v), 1))
    edges = {(a, b): ("z", min(a, b), max(a, b)) for a, b in permutations(range(len(matrix)), 2)}
    for v in stops:
        for d in range(len(depths) - 1):
            model.equal([(("g", v, d), 1), *changes[v, d], (("g", v, d + 1), -1)])
        model.at_least([(("y", u, v), 1) for u in stops], 1)
        for u in stops:
            (model.equal if u == v else model.at_most)([(("y", u, v), 1), (("g", u, level[v]), -1)])
        # The sentinels supply v. No cut holds the root, so the root may stand in for any of them.
        needs: dict[int, Terms] = {u: [(("y", u, v), -1), (("root", u, v), 1)] for u in stops}
        needs[v] = [(("y", u, v), 1) for u in stops if u != v]
        model.flow(("f", v), edges, needs)
    paths: Terms = [(("g", u, 0), 1) for u in stops]
    regrets: Terms = [(("hop", u, d, v), direct[u] + matrix[u][v] - direct[v]) for u, d, v in hops]
    lengths: Terms = [(name, matrix[a][b]) for (a, b), name in edges.items() if a < b]
    model.at_most(regrets + [(name, -limit) for name, _ in paths])
    model.at_most(lengths + [(name, -1.5 * limit) for name, _ in paths])
    return model.minimum(paths)


def tsp_path_value(matrix: Matrix, start: int, end: int, form: Form = "flow") -> float:
    """The optimum of (R-TSP), (P) or the form with degree rows, with a flow for each node."""
    model, nodes = Model(), range(len(matrix))
    arcs, stops = list(permutations(nodes, 2)), [v for v in nodes if v != start]
    model.equal([("one", 1)], 1)
    for v in stops:
        if form == "preflow":
            model.at_least(_net("x", arcs, v))
        else:
            model.equal(_net("x", arcs, v), v == end)
        needs: dict[int, Terms] = {u: [("one", 1)] * (u == v) for u in stops}
        model.flow(("f", v), {(a, b): ("x", (a, b)) for a, b in arcs}, needs)
    for v in nodes if form == "degree" else ():
        model.equal([(("x", (a, v)), 1) for a in nodes if a != v], v != start or start == end)
    return model.minimum([(("x", (a, b)), matrix[a][b]) for a, b in arcs]) - matrix[start][end]
