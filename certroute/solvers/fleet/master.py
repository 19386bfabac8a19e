"""The set-cover program over the walks found so far, on HiGHS."""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import accumulate, chain
from typing import Any

import highspy
import numpy as np

from certroute.model.matrices import Floats
from certroute.solvers.engine.control import Control
from certroute.solvers.fleet.pricer import Walk

INFINITY = highspy.kHighsInf


def new_solver(**options: Any) -> Any:
    highs: Any = highspy.Highs()
    for name, value in {"output_flag": False, "presolve": "off", **options}.items():
        highs.setOptionValue(name, value)
    return highs


def run(highs: Any, control: Control) -> int | None:
    """Solve; return the work, or None if there is no optimum to read."""
    highs.setOptionValue("time_limit", highs.getRunTime() + min(control.remaining(), 1e9))
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    size = 50 * highs.getNumRow() + highs.getNumNz() // 2 + 2000
    return int((highs.getInfo().simplex_iteration_count + 20) * size)


def add_columns(highs: Any, columns: list[dict[int, int]], cost: float = 1.0) -> None:
    count = len(columns)
    starts = np.array([0, *accumulate(map(len, columns))], dtype=np.int32)
    rows = np.fromiter(chain.from_iterable(columns), dtype=np.int32)
    values = np.fromiter(chain.from_iterable(c.values() for c in columns), dtype=np.float64)
    limits = (np.zeros(count), np.full(count, INFINITY))
    highs.addCols(count, np.full(count, cost), *limits, len(rows), starts[:-1], rows, values)


class Master:
    """The fewest walks, in fractions, that cover the stops 0..size-1.

    With a ``penalty`` they cover each just once, and a stop may be left out at that cost.
    """

    cost = 1.0  # of a walk

    def __init__(self, size: int, walks: Iterable[Walk], penalty: float = 0.0) -> None:
        self.size, self.highs = size, new_solver(simplex_strategy=4)  # the primal simplex
        self.penalty = penalty
        self.frame()
        self.fixed: int = self.highs.getNumCol()  # the columns before the walks'
        self.walks: list[Walk] = []
        self.known: set[Walk] = set()
        self.value = float(size)
        self.duals: Floats = np.zeros(size)
        self.amounts: list[float] = []
        self.support: dict[Walk, float] = {}
        self.add(walks)

    def frame(self) -> None:
        """Add the rows, and the columns that keep the program feasible."""
        most = np.full(self.size, 1.0 if self.penalty else INFINITY)
        self.highs.addRows(self.size, np.ones(self.size), most, 0, [], [], [])
        add_columns(self.highs, [{v: 1} for v in range(self.size)], self.penalty or 1.0)

    def key(self, walk: Walk) -> Walk:
        """What walks with the same column share."""
        return tuple(sorted(walk))

    def column(self, walk: Walk) -> dict[int, int]:
        return Counter(walk)

    def add(self, walks: Iterable[Walk]) -> int:
        fresh = []
        for walk in walks:
            if walk and (key := self.key(walk)) not in self.known:
                self.known.add(key)
                fresh.append(walk)
        add_columns(self.highs, [self.column(walk) for walk in fresh], self.cost)
        self.walks += fresh
        return len(fresh)

    def keep(self, wanted: Callable[[int], bool]) -> None:
        """Drop walks by their number."""
        gone = {j for j in range(len(self.walks)) if not wanted(j)}
        self.highs.deleteCols(len(gone), np.array(sorted(gone), dtype=np.int32) + self.fixed)
        self.known -= {self.key(self.walks[j]) for j in gone}
        self.walks = [walk for j, walk in enumerate(self.walks) if j not in gone]

    def release(self, stops: list[int]) -> None:
        """Ask no longer that some stops be covered."""
        most = np.full(len(stops), 0.0 if self.penalty else INFINITY)
        rows = np.array(stops, dtype=np.int32)
        self.highs.changeRowsBounds(len(stops), rows, np.full(len(stops), -INFINITY), most)

    def solve(self, control: Control) -> int | None:
        work = run(self.highs, control)
        if work is not None:
            solution = self.highs.getSolution()
            self.value, self.duals = self.highs.getObjectiveValue(), np.array(solution.row_dual)
            self.amounts = solution.col_value
            alone = zip([(v,) for v in range(self.size)], self.amounts, strict=False)
            pairs = zip(self.walks, self.amounts[self.fixed :], strict=True)
            both = chain(() if self.penalty else alone, pairs)
            self.support = {walk: amount for walk, amount in both if amount > 1e-6}
            if len(self.walks) > 5 * self.size + 300:
                reduced = solution.col_dual[self.fixed :]
                cutoff = max(sorted(reduced)[3 * self.size], 1e-6)
                self.keep(lambda j: reduced[j] <= cutoff)
        return work
