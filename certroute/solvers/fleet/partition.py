"""Branch and cut over listed routes: a solution among them, or steps that show there is none."""

from collections.abc import Generator, Iterable
from typing import Any

import numpy as np

from certroute.checker.core.refutation import Row
from certroute.checker.fleet.cases import Partition
from certroute.checker.fleet.legs import Legs
from certroute.model.matrices import Floats
from certroute.solvers.engine.control import Control
from certroute.solvers.fleet import cuts
from certroute.solvers.fleet.cuts import EPSILON
from certroute.solvers.fleet.effort import CHECKER_STEP, OutOfWorkError
from certroute.solvers.fleet.master import INFINITY, add_columns, new_solver, run

MOST_ROUTES = 150_000  # in a partition problem
UNIT = 10**7  # the denominator of multipliers
PENALTY = 1000.0  # for missing a row, so that each program has an optimum
CLUSTERED = 200  # the most stops among which clusters are sought
CUT_ROUNDS, LATER_ROUNDS = 12, 2  # at the root, and below it
CUTS, TRIALS = 25, 6


class Refuter:
    """Takes each step on the checker's own tree, and keeps a linear program equal to it.

    Row 0 of the tree limits the buses or asks for a reward, and is the objective here. Row i
    here is its row ``loaded[i]``.
    """

    def __init__(
        self, tree: Partition, legs: Legs, control: Control, known: Iterable[list[int]] = ()
    ) -> None:
        self.tree, self.legs, self.control = tree, legs, control
        self.target = tree.case.target
        self.loaded: list[int] = []
        self.steps: list[list[Any]] = []
        self.stops = sorted(tree.serving)
        self.work, self.counted, self.rounds = 0, legs.work, CUT_ROUNDS
        self.take(["reward" if tree.collecting else "buses"])
        for v in self.stops:
            self.take(["stop", v])
        if tree.collecting:
            self.take(["vehicles"])
            self.take(["some"])
        for three in known:
            self.take(["round", [self.stops.index(v) + 1 for v in three], [1, 1, 1], 2])
        costs = tree.rows[0].terms
        self.scale = max(1, -min(costs.values(), default=0) // 100)  # of the objective
        self.load([costs[j] / self.scale for j in tree.box])

    def ask(self, target: int) -> None:
        """Raise the reward that is asked for. The steps so far hold all the more."""
        row = self.tree.rows[0]
        self.tree.rows[0] = row._replace(rhs=row.rhs + self.target - target)
        self.target = target

    @property
    def goal(self) -> float:
        return self.tree.rows[0].rhs / self.scale

    def search(self) -> Generator[int, None, list[tuple[int, ...]] | None]:
        """Return routes that satisfy the rows, or None once ``steps`` show that none do."""
        while True:
            value, amounts, duals = self.solve()
            yield self.spent()
            if value > self.goal + 100 * EPSILON or self.tree.empty:
                scope = len(self.tree.pending) and self.tree.pending[-1][1]
                if self.take(["leaf", *self.multipliers(duals)]):
                    return None
                self.truncate(scope)
                self.rounds = LATER_ROUNDS
                continue
            used = np.flatnonzero(amounts > EPSILON)
            if amounts[used].min(initial=1) > 1 - EPSILON:
                return [self.tree.routes[self.variables[j]] for j in used]
            if self.rounds:
                self.rounds = self.rounds - 1 if self.cut(used, amounts[used], duals) else 0
            else:
                self.branch(used, amounts[used])
                self.rounds = LATER_ROUNDS

    def spent(self) -> int:
        checked = self.legs.work
        work, self.work, self.counted = (
            self.work + CHECKER_STEP * (checked - self.counted),
            0,
            checked,
        )
        return work

    def take(self, step: list[Any]) -> bool:
        self.steps.append(step)
        return self.tree.apply(step[0], step[1:])

    def load(self, costs: list[float]) -> None:
        self.variables = list(self.tree.box)
        self.column = {j: j for j in self.variables}
        self.serves = np.zeros((len(self.stops), len(self.variables)), dtype=bool)
        for serves, v in zip(self.serves, self.stops, strict=True):
            serves[self.tree.serving[v]] = True
        self.highs = new_solver()
        add_columns(self.highs, [{}] * len(costs))
        self.highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        self.penalty = PENALTY * (1 + 10 * self.tree.collecting) + abs(self.goal)
        self.truncate(1)

    def shrink(self) -> None:
        """Drop the columns of the variables that the tree has fixed at 0 for good."""
        kept = np.array([j in self.tree.box for j in self.variables], dtype=bool)
        self.highs.deleteCols(int((~kept).sum()), np.flatnonzero(~kept).astype(np.int32))
        self.variables, self.serves = list(self.tree.box), self.serves[:, kept]
        self.column = {j: i for i, j in enumerate(self.variables)}

    def append(self, row: Row) -> None:
        """Add a row, and after the routes' columns one that makes up for it at a penalty."""
        columns = np.array([self.column[j] for j in row.terms], dtype=np.int32)
        values = np.array(list(row.terms.values()), dtype=np.float64)
        low = row.rhs if row.equation else -INFINITY
        self.highs.addRow(low, row.rhs, len(columns), columns, values)
        slack = {self.highs.getNumRow() - 1: 1 if row.equation else -1}
        add_columns(self.highs, [slack], self.penalty)

    def unload(self, gone: list[int]) -> None:
        rows = np.array(gone, dtype=np.int32)
        self.highs.deleteRows(len(rows), rows)
        self.highs.deleteCols(len(rows), rows + len(self.variables))
        self.loaded = np.delete(self.loaded, rows).astype(int).tolist()

    def truncate(self, scope: int) -> None:
        """Keep the tree's rows before ``scope``, add any that it has from there on, and its box."""
        self.unload([i for i, row in enumerate(self.loaded) if row >= scope])
        for i in range(scope, len(self.tree.rows)):
            self.append(self.tree.rows[i])
            self.loaded.append(i)
        count, box = len(self.variables), self.tree.box
        most = np.array([INFINITY if box[j][1] else 0.0 for j in self.variables])
        self.highs.changeColsBounds(count, np.arange(count, dtype=np.int32), np.zeros(count), most)
        self.work += 100 * count

    def solve(self) -> tuple[float, Floats, Floats]:
        work = run(self.highs, self.control)
        if work is None:
            raise OutOfWorkError
        self.work += work
        solution = self.highs.getSolution()
        amounts = np.array(solution.col_value[: len(self.variables)])
        return self.highs.getObjectiveValue(), amounts, np.array(solution.row_dual)

    def multipliers(self, duals: Floats) -> tuple[list[int], list[int]]:
        rounded = (round(-dual * UNIT) * self.scale for dual in duals.tolist())
        weights = [(0, UNIT), *zip(self.loaded, rounded, strict=True)]
        kept = {i: w for i, w in weights if w > 0 or (w and self.tree.rows[i].equation)}
        return list(kept), list(kept.values())

    def cut(self, used: Any, amounts: Floats, duals: Floats) -> bool:
        """Drop dear routes, and add the cuts that are broken most."""
        serves, side = self.serves[:, used], self.legs.task.side
        found, work = cuts.triples(serves, amounts)
        steps, self.work = cuts.best(found, CUTS), self.work + work
        if len(steps) < CUTS:
            found, work = cuts.small_sets(serves, amounts)
            steps += [step for step in cuts.best(found, CUTS - len(steps)) if len(step[1]) > 3]
            self.work += work
        if side.capacity and not self.tree.collecting and len(self.stops) <= CLUSTERED:
            loads = [side.loads[v] for v in self.stops]
            found, work = cuts.clusters(serves, amounts, loads, side.capacity)
            steps, self.work = steps + cuts.best(found, CUTS // 5), self.work + work
        sums = zip(self.loaded, self.highs.getSolution().row_value, strict=True)
        idle = [i for i, (row, total) in enumerate(sums) if total < self.tree.rows[row].rhs - 0.02]
        self.take(["fix", *self.multipliers(duals)])
        if not self.tree.pending:
            self.shrink()
            self.unload([i for i in idle if i >= len(self.stops) + 2])
        scope = len(self.tree.rows)
        for step in steps:
            self.take(step)
        self.truncate(scope)
        return bool(steps)

    def branch(self, used: Any, amounts: Floats) -> None:
        """Put two stops on one route or not, or visit one or not: what costs most both ways."""
        serves = self.serves[:, used]
        doubt = np.triu(0.5 - np.abs((serves * amounts) @ serves.T - 0.5)).round(6)
        doubt[np.diag_indices_from(doubt)] *= 2
        pairs: dict[bytes, Any] = {}
        for k in np.argsort(-doubt, axis=None, kind="stable")[: int((doubt > EPSILON).sum())]:
            a, b = divmod(int(k), len(self.stops))
            pairs.setdefault((serves[a] & serves[b]).tobytes(), self.serves[a] & self.serves[b])
            if len(pairs) == TRIALS:
                break
        if not pairs:
            raise OutOfWorkError
        sums = [[self.variables[j] for j in np.flatnonzero(both)] for both in pairs.values()]
        scope, base = len(self.tree.rows), self.highs.getObjectiveValue()
        best = max(sums, key=lambda variables: self.rise(variables, base))
        self.take(["branch", best, [-1] * len(best), -1])
        self.truncate(scope)

    def rise(self, variables: list[int], base: float) -> float:
        score, basis = 1.0, self.highs.getBasis()
        for sign in (-1, 1):
            self.append(Row(dict.fromkeys(variables, sign), min(sign, 0)))
            score *= min(self.solve()[0], self.goal + 0.1) - base + 1e-3
            self.loaded.append(-1)
            self.unload([len(self.loaded) - 1])
            self.highs.setBasis(basis)
        return score
