"""(R2) in layers, with O(n^3) variables in place of the printed O(n^6).

The levels are the distinct distances of the stops from the root. ``g[u, d]`` is the flow whose
sentinel at level d is u. It stays on u from one level to the next, or hops to a stop v if
level(u) <= d < level(v). A stop is assigned to u as far as ``g[u, level(stop)]`` allows, which
turns the assignment and cut rows into one family: for each stop v and set S of stops with v in it,

    z(edges out of S) + sum of g[u, level(v)] over u in S >= 1.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from certroute.checker.paper.chains import assignments, joined
from certroute.checker.paper.flows import Arc
from certroute.model.matrices import Floats
from certroute.solvers.engine.control import Control, Progress
from certroute.solvers.paper.graphs.flows import FloatNetwork
from certroute.solvers.paper.lp.cuts import VIOLATION
from certroute.solvers.paper.lp.growing import DEAREST, Columns, Cut, Program, in_units, on_grid
from certroute.solvers.paper.rounding.buses import Chain, chain_regret
from certroute.solvers.paper.rounding.paths import Matrix
from certroute.solvers.paper.rounding.recover import NOISE, cost_of, listed, whole

_THRIFT = 1e-3  # the weight of the two cost rows in the objective of the first pass


class Solution(NamedTuple):
    value: float
    chains: list[Chain]
    unit: int  # the weight that stands for 1
    proof: dict[str, Any]


def solve(
    matrix: Matrix, root: int, limit: int, control: Control, solver: str = "linprog"
) -> Solution:
    """Solve (R2) for a metric with at least one stop (Friggstad and Swamy, Section 5.2).

    Returns
    -------
    Solution
        The optimum, which is at most the fewest routes (Lemma 5.5); an optimal flow as chains;
        and a proof of the kind ``r2``, with the dual and that point.
    """
    layers = _Layers(matrix, root, limit, control, solver)
    program, plain = layers.program, layers.program.columns.costs
    # The objective leaves z and the hops free to wander from one violated cut to the next, so
    # a first pass charges a little for them. Its solution is nearly always optimal already.
    program.set_costs(plain + _THRIFT * layers.spending)
    layers.optimise(np.inf)
    value, flow = program.values[0], program.values.copy()
    program.set_costs(plain)
    if layers.optimise(value):
        value, flow = program.values[0], program.values
    chains, edges, unit = layers.exact_point(flow)
    point = {"unit": unit, "chains": [list(chain) for chain in chains], "edges": listed(edges)}
    return Solution(float(value), chains, unit, layers.proof() | {"point": point})


class _Layers:
    """The columns are the number of paths, then g, the hops and z."""

    def __init__(
        self, matrix: Matrix, root: int, limit: int, control: Control, solver: str
    ) -> None:
        self.matrix, self.root, self.limit, self.control = matrix, root, limit, control
        self.stops = [v for v in range(len(matrix)) if v != root]
        depths = sorted({matrix[root][v] for v in self.stops})
        self.level = {v: depths.index(matrix[root][v]) for v in self.stops}
        self.g = np.zeros((len(matrix), len(depths)), dtype=np.int64)
        self.g[self.stops] = 1 + np.arange(len(self.stops) * len(depths)).reshape(-1, len(depths))
        self.first_hop = 1 + len(self.stops) * len(depths)
        hops = [
            (u, d, v)
            for u in self.stops
            for v in self.stops
            for d in range(self.level[u], self.level[v])
        ]
        self.hops = np.array(hops, dtype=np.int64).reshape(-1, 3)
        self.program = self._program(solver)

    def _program(self, solver: str) -> Program:
        """Row 0 is k >= 1, a row stands for the flow into each g, and the last three sum up."""
        n, exact = len(self.matrix), np.array(self.matrix, dtype=object)
        length = in_units(exact, self.limit)
        regret = in_units(exact[self.root, :, None] + exact - exact[self.root], self.limit)
        g, (u, d, v), (a, b) = self.g[self.stops], self.hops.T, np.triu_indices(n, 1)
        hop = self.first_hop + np.arange(len(u))
        z = self.first_hop + len(u) + np.arange(len(a))
        starts, regrets, lengths = range(self.first_hop, self.first_hop + 3)
        room = float(self.limit > 0)
        entries: list[tuple[Any, Any, Any]] = [
            ([0, starts, regrets, lengths], 0, [1, -1, -room, -1.5 * room]),
            (starts, g[:, 0], 1),
            (g[:, 1:], g[:, 1:], 1),
            (g[:, 1:], g[:, :-1], -1),
            (self.g[u, d + 1], hop, 1),
            (self.g[v, d + 1], hop, -1),
            (regrets, hop, regret[u, v]),
            (lengths, z, length[a, b]),
        ]
        parts = [[x.ravel() for x in np.broadcast_arrays(*entry)] for entry in entries]
        at, column, data = map(np.concatenate, zip(*parts, strict=True))
        rows = sparse.csc_array((data, (at, column)), shape=(lengths + 1, z[-1] + 1))
        costs, nowhere = np.zeros(z[-1] + 1), np.zeros(z[0], dtype=np.int64)
        costs[0] = 1
        self.spending = np.concatenate([np.zeros(self.first_hop), regret[u, v], length[a, b]])
        columns = Columns(costs, rows, np.concatenate([nowhere, a]), np.concatenate([nowhere, b]))
        lower, upper = [1, *[0] * starts, -np.inf, -np.inf], [np.inf, *[0] * lengths]
        near = np.argsort(np.argsort(length, axis=1, kind="stable"), axis=1) <= 4
        first = np.concatenate([np.arange(self.first_hop), z[near[a, b] | near[b, a]]])
        program = Program(n, columns, lower, upper, first, self.control, solver, directed=False)
        program.add_cuts(self._cut(frozenset([v]), v) for v in self.stops)
        return program

    def _cut(self, inside: frozenset[int], v: int) -> Cut:
        return Cut(inside, v, 1, {int(self.g[u, self.level[v]]): 1 for u in inside})

    def _violated(self) -> Iterator[Cut]:
        """Send a unit to each stop along z, from the root and from the sentinels of its level."""
        edges = self.program.support()
        edges |= {(b, a): value for (a, b), value in edges.items()}
        for v in self.stops:
            supplies, arcs = self.program.values[self.g[:, self.level[v]]], dict(edges)
            for u in self.stops:
                arcs[self.root, u] = arcs.get((self.root, u), 0.0) + float(supplies[u])
            lack, inside = FloatNetwork(arcs).shortfall(self.root, v, 1.0)
            if lack > VIOLATION:
                yield self._cut(inside, v)

    def optimise(self, known: float) -> bool:
        """Run to the optimum; return false as soon as that is proved to be ``known``."""
        program, best = self.program, 0.0
        while True:
            program.solve()
            if program.price(10 * len(self.stops)):
                continue
            if program.objective >= known - NOISE:
                return False
            self.control.report(Progress("solving (R2)"))
            if program.objective > best + NOISE:
                best = program.objective
                program.drop_idle_cuts(5)
            if not program.add_cuts(self._violated()):
                return True

    def proof(self) -> dict[str, Any]:
        regret, length = (on_grid(max(0.0, -dual)) for dual in self.program.duals[-2:])
        cuts = self.program.cut_multipliers(max(1, self.limit))
        return {"kind": "r2", "regret": regret, "length": length, "cuts": cuts}

    def exact_point(self, values: Floats) -> tuple[list[Chain], dict[Arc, int], int]:
        """Chains and edge variables in integers, and the weight that stands for 1.

        That weight is what the cuts still bear after rounding. An empty chain pays for any regret
        and length that rounding added.
        """
        _, _, tails, heads = self.program.columns
        usable = (values > NOISE) & (self.spending < (DEAREST if self.limit else 1))
        z = np.flatnonzero(usable & (tails != heads))
        weights, paths = zip(*self._paths(values * usable), strict=True)
        amounts, unit = whole([*weights, *values[z].tolist()])
        chains = [Chain(w, self._groups(p)) for w, p in zip(amounts, paths, strict=False) if w]
        ends = zip(tails[z].tolist(), heads[z].tolist(), strict=True)
        edges = dict(zip(ends, amounts[len(paths) :], strict=True))
        assigned, total = assignments(len(self.matrix), chains), sum(w for w, _ in chains)
        for v in self.stops:
            unit = joined(self.root, v, assigned[v], edges, min(unit, total))
        length = Fraction(2 * cost_of(self.matrix, edges), 3)
        regret = Fraction(chain_regret(self.matrix, self.root, chains))
        over = max(regret, length) - self.limit * total
        padding = [Chain(-(-over // self.limit), [])] if over > 0 else []
        return chains + padding, edges, unit

    def _paths(self, values: Floats) -> Iterator[tuple[float, list[int]]]:
        """Decompose the flow into weighted paths."""
        flow: dict[tuple[int, int], dict[int, float]] = {}  # (sentinel, level): its successors
        flow[self.root, -1] = {u: values[self.g[u, 0]] for u in self.stops}
        for u in self.stops:
            for d, here in enumerate(values[self.g[u, :-1]]):
                flow[u, d] = {u: here}
        amounts = values[self.first_hop : self.first_hop + len(self.hops)]
        for j in np.flatnonzero(amounts):
            u, d, v = self.hops[j].tolist()
            flow[u, d][v] = amounts[j]
            flow[u, d][u] -= amounts[j]
        return _flow_paths(flow, self.root)

    def _groups(self, sentinels: list[int]) -> list[list[int]]:
        groups = {u: [u] for u in sentinels}
        for v in self.stops:
            if sentinels[self.level[v]] != v:
                groups[sentinels[self.level[v]]].append(v)
        return list(groups.values())


def _flow_paths(
    flow: dict[tuple[int, int], dict[int, float]], root: int
) -> Iterator[tuple[float, list[int]]]:
    """Follow the fullest arcs while any flow leaves the root; yield each level's sentinel."""
    while max(flow[root, -1].values()) > NOISE:
        steps, place = [], (root, -1)
        while place in flow:
            onward = flow[place]
            steps.append((onward, max(onward, key=onward.__getitem__)))
            place = (steps[-1][1], place[1] + 1)
        weight = min(onward[v] for onward, v in steps if onward[v] > 0)
        for onward, v in steps:
            onward[v] -= weight
        yield float(weight), [v for _, v in steps]
