"""(R1), by column generation over its blocks.

The rows of a block scale with its weight, so (R1) covers the stops with as little weight as it can
of block solutions of weight 1. The duals of the cover are prices on the stops, and a better column
is a solution of a regret-orienteering block that collects more than 1.
"""

from collections import Counter
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from certroute.checker.paper.flows import Arc, Network
from certroute.checker.paper.preflow import Block, Leg
from certroute.model.matrices import Floats
from certroute.solvers.engine.control import Control, Progress
from certroute.solvers.paper.lp.backends import BACKENDS
from certroute.solvers.paper.lp.cuts import violated_cuts
from certroute.solvers.paper.lp.growing import Columns, Cut, Program, in_units, on_grid
from certroute.solvers.paper.lp.scaling import LengthRow, arc_mask
from certroute.solvers.paper.rounding.paths import Matrix
from certroute.solvers.paper.rounding.recover import GRID, exact_preflows, listed, whole

_GAP = 1e-8
_STEADY = 0.7  # the share of the best prices so far in the next ones, which damps their swings


class Column(NamedTuple):
    """A preflow that sends one unit to ``last``, and its connectivity to each node."""

    last: int
    support: dict[tuple[int, int], float]
    visits: Floats


class Solution(NamedTuple):
    value: float
    preflows: list[tuple[int, Counter[Arc]]]  # each with its last stop
    unit: int  # the amount that stands for 1
    proof: dict[str, Any]


def solve(
    matrix: Matrix, root: int, limit: int, control: Control, solver: str = "linprog"
) -> Solution:
    """Solve (R1) for symmetric distances and at least one stop (Friggstad and Swamy, Section 5.1).

    Returns
    -------
    Solution
        The optimum, which is at most the fewest routes; preflows in integers that attain it; and
        a proof of the kind ``r1``, with the dual and that point.
    """
    exact = np.array(matrix, dtype=object)
    stops = [v for v in range(len(matrix)) if v != root]
    blocks = [_Block(exact, root, v, limit, control, solver) for v in stops]
    cover = _Cover(len(matrix), root, control, solver)
    bound, centre, steady = 0.0, np.zeros(len(matrix)), 0.0
    proof: dict[str, Any] = {"kind": "r1"}
    while True:
        value, latest = cover.solve()
        if value <= bound * (1 + _GAP):
            break
        control.report(Progress("solving (R1)"))
        prices = steady * centre + (1 - steady) * latest
        found = _best_columns(blocks, prices)
        most = max(-block.program.objective for block in blocks)
        if prices.sum() / most > bound:
            bound, centre = prices.sum() / most, prices / max(1, most)
            proof["prices"] = [on_grid(price) for price in prices]
            proof["blocks"] = [block.duals() for block in blocks]
        better = [c for c in found if c.visits @ latest > 1 + _GAP / 2]
        if not better and not steady:
            break
        steady = _STEADY if better else 0.0
        cover.add(better)
    ways = {block.last: block.row.ways[0] for block in blocks}
    preflows, unit = exact_point(matrix, limit, ways, cover.solution())
    proof["point"] = {"unit": unit, "preflows": [[v, listed(arcs)] for v, arcs in preflows]}
    return Solution(value, preflows, unit, proof)


def _best_columns(blocks: list["_Block"], prices: Floats) -> list[Column]:
    """Each block's solution that collects the most, unless its duals show that to be at most 1."""
    for block in blocks:
        block.set_prices(prices)
    unsettled = blocks
    while unsettled:
        Program.solve(*(block.program for block in unsettled))
        unsettled = [block for block in unsettled if block.extend()]
    return [block.column() for block in blocks if block.pays()]


def exact_point(
    matrix: Matrix, limit: int, ways: dict[int, list[int]], columns: list[tuple[float, Column]]
) -> tuple[list[tuple[int, Counter[Arc]]], int]:
    """Repair weighted columns to a point of (R1), and give the amount that stands for 1.

    ``ways`` has a shortest way to each stop. That amount is the least cover that rounding errors
    leave; a stop that lacks more gets it along its way.
    """
    shares, one = whole([share for share, _ in columns])
    preflows, one = [], one * GRID
    cover: Counter[int] = Counter()
    for share, (_, (v, support, _)) in zip(shares, columns, strict=True):
        root = ways[v][0]
        (arcs,), total = exact_preflows(matrix, [support], [ways[v]], matrix[root][v] + limit)
        network, times = Network(arcs), round(Fraction(share * GRID, total))
        cover.update({u: times * network.connectivity(root, u, total) for u in ways})
        preflows.append((v, Counter({arc: times * amount for arc, amount in arcs.items()})))
    for v, way in ways.items():
        if cover[v] < one * (1 - 10 * _GAP):
            preflows.append((v, Counter(dict.fromkeys(pairwise(way), one - cover[v]))))
            cover[v] = one
    return preflows, min(cover.values())


class _Cover:
    """The master LP. It starts with a direct ride to each stop."""

    def __init__(self, size: int, root: int, control: Control, solver: str) -> None:
        needs = (np.arange(size) != root).astype(np.float64)
        self.solver = BACKENDS[solver](needs, np.full(size, np.inf), control)
        self.columns: list[Column] = []
        self.weights: Floats = np.zeros(0)
        stops = np.flatnonzero(needs).tolist()
        self.add([Column(v, {(root, v): 1.0}, np.eye(1, size, v)[0]) for v in stops])

    def add(self, columns: list[Column]) -> None:
        if columns:
            visits = np.array([column.visits for column in columns]).T
            self.solver.add_columns(
                sparse.csc_array(visits * (visits > 1e-9)), np.ones(len(columns))
            )
            self.columns += columns

    def solve(self) -> tuple[float, Floats]:
        self.weights, _, duals = self.solver.solve()
        return float(self.weights.sum()), np.maximum(duals, 0.0)

    def solution(self) -> list[tuple[float, Column]]:
        pairs = zip(self.weights.tolist(), self.columns, strict=True)
        return [pair for pair in pairs if pair[0] > 1e-10]


class _Block:
    """The preflows of value 1 that reach ``last`` fully and cost at most its distance plus R.

    The columns are z by node, then x by arc. The rows are a balance for each node, then three:
    z of ``last`` is 1, the cost, and the cost apart from the wide gaps that any path must climb.
    The cuts imply the last row, which keeps a small R visible beside large distances.
    """

    def __init__(
        self, exact: NDArray[Any], root: int, last: int, limit: int, control: Control, solver: str
    ) -> None:
        n, self.root, self.last = len(exact), root, last
        self.stops, self.cap = frozenset(range(n)) - {root}, exact[root, last] + limit
        leg = Leg(root, last, sorted(self.stops), [])
        self.row = LengthRow.of(exact, Block([leg], self.cap))
        a, b = np.nonzero(arc_mask(n, leg))
        cost, rest = in_units(exact[a, b], self.cap), self.row.costs(exact, 0)[a, b]
        x = n + np.arange(len(a))
        at = np.concatenate([b, a, [n], np.full(len(a), n + 1), np.full(len(a), n + 2)])
        data = np.concatenate([np.ones(len(a)), -np.ones(len(a)), [1], cost, rest])
        column = np.concatenate([x, x, [last], x, x])
        rows = sparse.csc_array((data, (at, column)), shape=(n + 3, n + len(a)))
        nowhere = np.zeros(n, dtype=np.int64)
        tails, heads = np.concatenate([nowhere, a]), np.concatenate([nowhere, b])
        lower = [*(-float(u == root) for u in range(n)), 1, -np.inf, -np.inf]
        upper = [*[np.inf] * n, 1, float(self.cap > 0), self.row.rhs / self.row.unit]
        first = np.concatenate([np.arange(n), x[(a == root) & (b == last)]])
        columns = Columns(np.zeros(n + len(a)), rows, tails, heads)
        self.program = Program(n, columns, lower, upper, first, control, solver)
        bounding = [_cut(s, u) for u in self.stops for s in (frozenset([u]), self.stops)]
        self.program.add_cuts(cut._replace(lasting=True) for cut in bounding)

    def set_prices(self, prices: Floats) -> None:
        costs = np.zeros(len(self.program.values))
        costs[: len(prices)] = -prices
        self.program.set_costs(costs)
        self.program.drop_idle_cuts(10)

    def pays(self) -> bool:
        return -self.program.objective > 1 + _GAP / 2

    def column(self) -> Column:
        visits = self.program.values[: len(self.stops) + 1].copy()
        return Column(self.last, self.program.support(), visits)

    def extend(self) -> bool:
        """Price in arcs, and separate the cuts x(into S) >= z(u); say whether any were added."""
        priced = self.program.price(len(self.stops) + 1)
        if not self.pays():
            return priced
        _, support, visits = self.column()
        cuts = violated_cuts(support, self.root, {u: float(visits[u]) for u in self.stops})
        return self.program.add_cuts(_cut(*cut) for cut in cuts) or priced

    def duals(self) -> dict[str, Any]:
        """The multipliers of the last solution, for gains that are the prices on the grid."""
        unit, program = max(1, self.cap), self.program
        *balance, _, cost, rest = program.duals
        climb = on_grid(max(0.0, -rest)) * unit // self.row.unit
        leg = {
            "balance": [on_grid(max(0.0, dual)) * unit for dual in balance],
            "climb": [climb * height for height in self.row.heights[0]],
            "cuts": program.cut_multipliers(unit),
        }
        return {"denominator": unit, "length": on_grid(max(0.0, -cost)) + climb, "legs": [leg]}


def _cut(inside: frozenset[int], u: int) -> Cut:
    return Cut(inside, u, 0.0, {u: -1.0})
