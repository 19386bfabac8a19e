"""One warm-started HiGHS LP over a part of the variables and rows, and safe bounds from it."""

from math import inf
from typing import NamedTuple

import highspy
import numpy as np

from certroute.model.matrices import Floats, Ints
from certroute.solvers.cycle import row_sums
from certroute.solvers.cycle.row_store import Store
from certroute.solvers.cycle.rows import Graph, Key, Row
from certroute.solvers.engine.control import Control

Status = highspy.HighsModelStatus
ROUNDOFF = 2e-15  # of a sum, relative to the size of its terms
SLICE = 1000  # simplex iterations between two looks at the clock
OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 1,  # dual
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 2,  # steepest edge: half the iterations of Devex
}


class Duals(NamedTuple):
    """Multipliers, and the most that they allow a route of the box to be worth.

    With ``ray`` the objective has weight 0, and a negative ``bound`` shows that there is no route.
    """

    rows: list[Row]
    weights: Floats
    bound: float
    ray: bool = False

    @property
    def worth(self) -> float:
        """Python's float, which unlike NumPy's compares exactly with an integer of any size."""
        return (-inf if self.bound < 0 else inf) if self.ray else float(self.bound)


class Simplex:
    """The LP. ``x`` and ``gains`` (reduced costs) cover all variables of the graph."""

    def __init__(self, graph: Graph, control: Control, columns: Ints, rows: list[Row]) -> None:
        self.control, self.highs = control, highspy.Highs()
        for option, setting in OPTIONS.items():
            self.highs.setOptionValue(option, setting)
        self.work = 0  # a reproducible measure of the time spent
        self.columns = np.empty(0, dtype=np.int64)
        self.branches: set[Key] = set()  # of the loaded rows of branches, those in force
        self.idle = np.empty(0, dtype=np.int64)  # solves since each row last had a multiplier
        self.adopt(graph, [])
        self.add_columns(columns)
        self.add_rows(rows)

    def adopt(self, graph: Graph, rows: list[Row]) -> None:
        """Move to a graph that only adds variables, given the same rows listed over it."""
        self.graph, self.scale = graph, graph.model.worth_scale
        self.lower, self.upper = graph.lower.copy(), graph.upper.copy()
        self.place = np.full(graph.count, -1)
        self.place[self.columns] = np.arange(len(self.columns))
        self.x, self.gains = np.zeros(graph.count), graph.objective.copy()
        self._size = float(np.abs(graph.objective).sum())
        model = graph.model
        units = {"length": model.length_scale, "load": model.load_scale, "time": model.length_scale}
        self.store = Store(rows, units)

    @property
    def rows(self) -> list[Row]:
        return self.store.rows

    def add_rows(self, rows: list[Row]) -> int:
        """Load those that are new, and return how many."""
        rows = list({row.key: row for row in rows if row.key not in self.store.keys}.values())
        if rows:
            first = len(self.rows)
            self.store.append(rows)
            which, columns, values = self.store.entries(first, self.place)
            rhs, _, least, unit = self.store.facts[first:].T
            starts = np.searchsorted(which, np.arange(len(rows)))
            low, high = np.where(least < 0, rhs, -inf), rhs / unit
            self.highs.addRows(len(rows), low, high, len(values), starts, columns, values)
            self.idle = np.concatenate([self.idle, np.zeros(len(rows), dtype=np.int64)])
        return len(rows)

    def add_columns(self, new: Ints) -> None:
        place = np.full(self.graph.count, -1)
        place[new] = np.arange(len(new))
        rows, which, values = self.store.entries(0, place)
        order = np.argsort(which, kind="stable")
        starts = np.searchsorted(which[order], np.arange(len(new)))
        box = -self.graph.objective[new] / self.scale, self.lower[new], self.upper[new]
        self.highs.addCols(len(new), *box, len(values), starts, rows[order], values[order])
        self.place[new] = len(self.columns) + np.arange(len(new))
        self.columns = np.concatenate([self.columns, new])

    def _basic(self) -> Ints | None:
        """The basic variables, a row as -1 minus its number. Unloading others spoils the basis."""
        status, basic = self.highs.getBasicVariables()
        return None if status.value else np.asarray(basic, dtype=np.int64)

    def purge_rows(self, patience: int) -> None:
        """Unload the inequalities that have been slack, with no multiplier, for long."""
        stale = (self.idle > patience) & (self.store.facts[:, 2] == 0)
        if np.count_nonzero(stale) * 10 < len(stale) or (basic := self._basic()) is None:
            return
        slack = np.sort(-1 - basic[basic < 0])
        keys = {i: self.rows[i].key for i in slack[stale[slack]].tolist()}
        kept = self.branches | {(rule,) for rule in self.graph.model.limits}
        gone = [i for i, key in keys.items() if key not in kept]
        self.highs.deleteRows(len(gone), gone)
        self.store.remove(np.array(gone, dtype=np.int64))
        self.idle = np.delete(self.idle, gone)

    def purge_columns(self, keep: int) -> None:
        """Unload the edges fixed at 0, and all but ``keep`` of the others that are unpromising."""
        columns = self.columns
        gains = np.where(self.graph.upper[columns] > 0, self.gains[columns], -inf)
        cut = np.partition(gains, -keep)[-keep] if keep < len(gains) else -inf
        stale = (gains <= min(cut, -1e-6 * self.scale)) & (self.x[columns] == 0)
        stale &= (columns >= self.graph.model.size) & (self.lower[columns] == 0)
        if np.count_nonzero(stale) * 10 < len(stale) or (basic := self._basic()) is None:
            return
        stale[basic[basic >= 0]] = False
        self.highs.deleteCols(np.count_nonzero(stale), np.flatnonzero(stale))
        self.place[columns[stale]] = -1
        self.columns = columns[~stale]
        self.place[self.columns] = np.arange(len(self.columns))

    def set_box(self, lower: Floats, upper: Floats) -> None:
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper))
        self.lower, self.upper = lower, upper
        there = changed[self.place[changed] >= 0]
        there = there[np.argsort(self.place[there])]
        self.highs.changeColsBounds(len(there), self.place[there], lower[there], upper[there])
        if len(missing := changed[(self.place[changed] < 0) & (lower[changed] > 0)]):
            self.add_columns(missing)

    def restrict(self, branches: list[Row]) -> None:
        """Put these rows of branches in force, and no others."""
        if self.add_rows(branches) or self.branches != {row.key for row in branches}:
            self.branches = {row.key for row in branches}
            for i, row in enumerate(self.rows):
                if row.key[0] == "branch":
                    high = row.rhs if row.key in self.branches else inf
                    self.highs.changeRowBounds(i, -inf, high)

    def _run(self, cutoff: float, iterations: int) -> Status:
        self.highs.setOptionValue("objective_bound", -cutoff / self.scale)
        self.highs.setOptionValue("simplex_iteration_limit", iterations)
        self.highs.run()
        done = max(0, self.highs.getInfoValue("simplex_iteration_count")[1])
        self.work += (done + 15) * (len(self.rows) + 100)
        status: Status = self.highs.getModelStatus()
        return status

    def solve(self, goal: int) -> tuple[Duals, bool]:
        """Price and solve until the bound is below ``goal + 1`` or the LP is at its optimum.

        Say whether ``x`` is that optimum: it is not if the LP was cut off, failed or timed out.
        """
        cutoff, failures = goal + 1 - 1e-4 * self.scale, 0
        while True:
            status = self._run(cutoff, SLICE)
            while status == Status.kIterationLimit and not self.control.expired():
                status = self._run(cutoff, SLICE)
            duals, optimal = self._read(status), status == Status.kOptimal
            if duals.worth < goal + 1 or self.control.expired():
                return duals, False
            tolerance = 1e-9 if duals.ray else 1e-7 * self.scale
            new = np.flatnonzero((self.gains > tolerance) & (self.place < 0) & (self.upper > 0))
            if len(new):
                best = np.argsort(-self.gains[new], kind="stable")[: self.graph.model.size]
                self.add_columns(new[best])
            elif optimal or (failures := failures + 1) > 2:
                return duals, optimal
            elif status == Status.kObjectiveBound:
                cutoff = -inf
            else:
                self.highs.clearSolver()

    def _read(self, status: Status) -> Duals:
        """Turn whatever multipliers HiGHS has into a bound that allows for rounding errors."""
        rhs, norms, least, unit = self.store.facts.T
        solution, ray = self.highs.getSolution(), status == Status.kInfeasible
        raw = np.array(self.highs.getDualRay()[2] if ray else solution.row_dual, dtype=np.float64)
        if len(raw) != len(rhs) or not np.isfinite(raw).all():
            raw = np.zeros(len(rhs))
        raw[np.abs(raw) < 1e-13] = 0.0
        weights = np.maximum(-raw / unit * (1.0 if ray else self.scale), least)
        for i in np.flatnonzero(weights).tolist():  # a cut-off solve can leave one on a free row
            if (key := self.rows[i].key)[0] == "branch" and key not in self.branches:
                weights[i] = 0.0
        self.gains = self.graph.objective * (not ray)
        self.store.subtract(weights, self.gains)
        bound = float(weights @ rhs) + row_sums.box_maximum(self.gains, self.lower, self.upper)
        bound += ROUNDOFF * (float(np.abs(weights) @ norms) + self._size * (not ray))
        if status == Status.kOptimal:
            self.x = np.zeros(self.graph.count)
            self.x[self.columns] = solution.col_value
            self.idle = np.where(weights == 0, self.idle + 1, 0)
        used = np.flatnonzero(weights)
        return Duals([self.rows[i] for i in used.tolist()], weights[used], bound, ray)

    def copy(self) -> "Simplex":
        """The same LP and basis, for another thread. It leaves out the rows of branches."""
        rows = [row for row in self.rows if row.key[0] != "branch"]
        twin = Simplex(self.graph, self.control, self.columns, rows)
        if len(rows) == len(self.rows):
            twin.highs.setBasis(self.highs.getBasis())
        return twin

    def probe(self, split: int | Row, value: int, goal: int, iterations: int) -> list[float]:
        """Estimate the LP's value with a variable or a sum at most ``value``, and above it."""
        highs, basis = self.highs, self.highs.getBasis()
        sides: list[tuple[float, float]]
        values: list[float]
        if isinstance(split, int):
            at, change, sides = int(self.place[split]), highs.changeColBounds, [(0, 0), (1, 1)]
        else:
            at, change = len(self.rows), highs.changeRowBounds
            sides, there = [(-inf, value), (value + 1, inf)], self.place[split.index] >= 0
            highs.addRow(-inf, inf, there.sum(), self.place[split.index[there]], split.value[there])
        start, values = highs.getBasis(), []
        for low, high in sides:
            if values:
                highs.setBasis(start)
            change(at, low, high)
            status = self._run(goal + 1 - 1e-4 * self.scale, iterations)
            closed = status in (Status.kInfeasible, Status.kObjectiveBound)
            values.append(goal if closed else -highs.getObjectiveValue() * self.scale)
        if isinstance(split, int):
            change(at, self.lower[split], self.upper[split])
        else:
            highs.deleteRows(1, [at])
        highs.setBasis(basis)
        return values
