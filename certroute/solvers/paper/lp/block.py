"""One block of (R-O) or (P2P-O) on ``linprog``, with cuts separated and arcs priced in."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linprog

from certroute.checker.paper.preflow import Block, Leg
from certroute.model.matrices import Floats
from certroute.solvers.paper.graphs.shortest import Exact
from certroute.solvers.paper.lp.cuts import Cut, violated_cuts
from certroute.solvers.paper.lp.duals import Duals, LegDuals, membership
from certroute.solvers.paper.lp.scaling import LengthRow, arc_mask

Support = dict[tuple[int, int], float]

_NEIGHBOURS = 4
_PATIENCE = 3  # rounds for which a slack cut is kept
_PROFIT = 1e-9
_TOLERANCES = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}


@dataclass
class Pool:
    """The cuts and arcs of one root that recent blocks ended with."""

    recent: list[tuple[list[Cut], list[tuple[int, int]]]] = field(default_factory=list)

    def add(self, cuts: list[Cut], arcs: list[tuple[int, int]]) -> None:
        self.recent = [*self.recent[-2:], (cuts, arcs)]


class LegModel:
    """The loaded arcs and cuts of one leg. Its columns are those arcs, then z for every node."""

    def __init__(self, leg: Leg, costs: Floats, way: list[int], pool: Pool) -> None:
        self.leg, self.costs, self.n = leg, costs, len(costs)
        self.allowed = arc_mask(self.n, leg)
        self.gains = np.zeros(self.n)
        self.gains[leg.nodes] = [float(leg.gains[u]) for u in leg.nodes]
        near = np.argsort(np.where(self.allowed, costs, np.inf), axis=0, kind="stable")
        self.loaded = np.zeros_like(self.allowed)
        self.loaded[near[:_NEIGHBOURS], np.arange(self.n)] = True
        self.loaded |= self.loaded.T
        self.loaded[way[:-1], way[1:]] = True
        self.idle: dict[Cut, int] = {(frozenset([u]), u): 0 for u in leg.nodes}
        nodes = frozenset(leg.nodes)
        for cuts, arcs in pool.recent:
            self.idle.update(((inside & nodes, u), 0) for inside, u in cuts if u in nodes)
            self.loaded[[a for a, _ in arcs], [b for _, b in arcs]] = True
        self.loaded &= self.allowed
        self.support: Support = {}
        self.visits: Floats = np.zeros(self.n)

    def rows(self) -> sparse.csr_array:
        """The balance row of each node, then the cuts."""
        tails, heads = np.nonzero(self.loaded)
        cuts, nodes = list(self.idle), np.arange(self.n)[:, None]
        inside = membership(cuts, self.n)
        rows = np.zeros((self.n + len(cuts), len(tails) + self.n), dtype=np.int8)
        rows[: self.n, : len(tails)] = (tails == nodes).astype(np.int8) - (heads == nodes)
        rows[self.n :, : len(tails)] -= inside[:, heads] & ~inside[:, tails]
        rows[self.n + np.arange(len(cuts)), [len(tails) + u for _, u in cuts]] = 1
        return sparse.csr_array(rows)

    def bounds(self) -> Floats:
        visits = np.zeros((self.n, 2))
        visits[self.leg.nodes, 1] = visits[self.leg.via, 0] = 1
        return np.vstack([np.tile([0, np.inf], (int(self.loaded.sum()), 1)), visits])

    def read(self, values: Floats, slacks: Floats) -> None:
        """Take in the leg's part of a solution."""
        tails, heads = np.nonzero(self.loaded)
        arcs = zip(tails.tolist(), heads.tolist(), values[: -self.n].tolist(), strict=True)
        self.support = {(a, b): x for a, b, x in arcs if x > 1e-12}
        self.visits = values[-self.n :]
        for cut, slack in zip(self.idle, slacks[self.n :], strict=True):
            self.idle[cut] = self.idle[cut] + 1 if slack > 1e-6 and len(cut[0]) > 1 else 0

    def separate(self, purge: bool) -> int:
        """Add violated cuts, and return how many."""
        demands = {u: float(self.visits[u]) for u in self.leg.nodes}
        cuts = violated_cuts(self.support, self.leg.root, demands)
        fresh = [cut for cut in cuts if cut not in self.idle]
        if purge:
            self.idle = {cut: age for cut, age in self.idle.items() if age < _PATIENCE}
        self.idle.update(dict.fromkeys(fresh, 0))
        return len(fresh)

    def price(self, profits: Floats, least: float) -> int:
        """Load the most profitable arc into and out of each node, and return how many."""
        profits = np.where(self.allowed & ~self.loaded, profits, 0.0)
        best = (profits == profits.max(axis=0)) | (profits == profits.max(axis=1)[:, None])
        chosen: NDArray[np.bool_] = best & (profits > least)
        self.loaded |= chosen
        return int(chosen.sum())


class BlockModel:
    """The LP of a block that is not empty. The two legs of a tour are alike, so it keeps one."""

    def __init__(self, matrix: Exact, block: Block, row: LengthRow, pools: dict[int, Pool]) -> None:
        self.block, self.row = block, row
        roots = {leg.root for leg in block.legs}
        self.copies = len(block.legs) // len(roots)
        self.legs = [
            LegModel(leg, row.costs(matrix, k), row.ways[k], pools.setdefault(leg.root, Pool()))
            for k, leg in enumerate(block.legs[: len(roots)])
        ]
        self.top = max(1.0, *(float(leg.gains.max()) for leg in self.legs))
        # A small charge on length picks a tidy point where the budget is loose. Among the many
        # optimal points of the plain objective, separation would wander for long.
        self.charge = 1e-3 * row.unit / max(row.rhs, 1)
        self.objective = self.last = np.inf
        self.duals = Duals.zero(len(matrix), block)
        self.profits: list[Floats] = []

    def solve(self, seconds: float) -> bool:
        """Solve over what is loaded, and say whether that succeeded."""
        parts = [leg.rows() for leg in self.legs]
        length = np.concatenate(
            [np.r_[leg.costs[leg.loaded], np.zeros(leg.n)] for leg in self.legs]
        )
        gains = np.concatenate([np.r_[np.zeros(leg.loaded.sum()), leg.gains] for leg in self.legs])
        rows = sparse.vstack([sparse.block_diag(parts), sparse.csr_array(length[None])], "csc")
        firsts = np.cumsum([(0, 0), *(part.shape for part in parts)], axis=0)
        rhs = np.zeros(rows.shape[0])
        rhs[firsts[:-1, 0] + [leg.leg.root for leg in self.legs]] = 1
        rhs[-1] = self.row.rhs / (self.row.unit * self.copies)
        bounds = np.vstack([leg.bounds() for leg in self.legs])
        objective = self.charge * length - gains / self.top
        for options in ({"presolve": False, **_TOLERANCES}, {}):
            limits = {**options, "time_limit": seconds}
            result = linprog(objective, rows, rhs, bounds=bounds, method="highs-ds", options=limits)  # type: ignore[call-overload]
            if result.status == 0:
                break
        else:
            return False
        self.last, self.objective = self.objective, -result.fun
        duals = np.maximum(-result.ineqlin.marginals, 0.0) * self.top
        price, legs = float(duals[-1]) + self.charge * self.top, []
        for k, leg in enumerate(self.legs):
            own, columns = (slice(*ends) for ends in firsts[k : k + 2].T)
            weights = zip(leg.idle, duals[own][leg.n :].tolist(), strict=True)
            cuts = {cut: weight for cut, weight in weights if weight > 0}
            legs.append(LegDuals(duals[own][: leg.n], cuts, self.row.heights[k]))
            leg.read(result.x[columns], result.slack[own])
        self.duals = Duals(Fraction(price) / self.row.unit, legs * self.copies)
        self.profits = [
            d.earnings() - price * m.costs for d, m in zip(legs, self.legs, strict=True)
        ]
        return True

    def reward(self) -> float:
        """The gains of the last solution. The block's node counts once."""
        twice = (self.copies - 1) * float(self.legs[0].gains[self.block.legs[0].via])
        return self.copies * sum(float(leg.gains @ leg.visits) for leg in self.legs) - twice

    def bound(self) -> float:
        """What the last multipliers prove over all arcs, loaded or not."""
        profits = self.profits * self.copies
        return float(self.duals.price * self.row.rhs) + legs_bound(self.block, self.duals, profits)

    def extend(self) -> bool:
        """Add cuts and arcs; return False if the solution is optimal as it is."""
        purge = self.objective < self.last - 1e-7  # never at a standstill, which could cycle
        added = 0
        for leg, profits in zip(self.legs, self.profits, strict=True):
            added += leg.separate(purge) + leg.price(profits, _PROFIT * self.top)
        if added or not self.charge:
            return added > 0
        self.charge = 0.0
        return self.reward() < self.bound() - _PROFIT * self.top and not all(
            leg.visits[leg.gains > 0].min(initial=1) > 1 - _PROFIT for leg in self.legs
        )

    def share(self, pools: dict[int, Pool]) -> None:
        for leg, duals in zip(self.legs, self.duals.legs, strict=False):
            pools[leg.leg.root].add(list(duals.cuts), list(leg.support))


def legs_bound(block: Block, duals: Duals, profits: list[Floats]) -> float:
    """The checker's sum for a block, in floats and without the length row's right side."""
    total = 0.0
    for leg, own, profit in zip(block.legs, duals.legs, profits, strict=True):
        left = np.array(leg.gains, dtype=float) - own.charges
        total += own.balance[leg.root] + min(0.0, left[leg.via])
        total += np.maximum(left[leg.nodes], 0).sum()
        total += profit[arc_mask(len(left), leg) & (profit > 0)].sum()
    return float(total)
