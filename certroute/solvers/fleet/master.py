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
    """The fewest walks, in fractions, that cover the stops 0..size-1."""

    def __init__(self, size: int, walks: Iterable[Walk]) -> None:
        self.size, self.highs = size, new_solver(simplex_strategy=4)  # the primal simplex
        self.highs.addRows(size, np.ones(size), np.full(size, INFINITY), 0, [], [], [])
        self.walks: list[Walk] = []
        self.known: set[Walk] = set()
        self.value = float(size)
        self.duals: Floats = np.zeros(size)
        self.support: dict[Walk, float] = {}
        self.add(chain(((v,) for v in range(size)), walks))

    def add(self, walks: Iterable[Walk]) -> int:
        fresh = []
        for walk in walks:
            if walk and (key := tuple(sorted(walk))) not in self.known:
                self.known.add(key)
                fresh.append(walk)
        add_columns(self.highs, [Counter(walk) for walk in fresh])
        self.walks += fresh
        return len(fresh)

    def keep(self, wanted: Callable[[int], bool]) -> None:
        """Drop walks by their number, but never those of one stop."""
        gone = {j for j in range(self.size, len(self.walks)) if not wanted(j)}
        self.highs.deleteCols(len(gone), np.array(sorted(gone), dtype=np.int32))
        self.known -= {tuple(sorted(self.walks[j])) for j in gone}
        self.walks = [walk for j, walk in enumerate(self.walks) if j not in gone]

    def release(self, stops: list[int]) -> None:
        """Ask no longer that some stops be covered."""
        limits = np.full(len(stops), -INFINITY), np.full(len(stops), INFINITY)
        self.highs.changeRowsBounds(len(stops), np.array(stops, dtype=np.int32), *limits)

    def solve(self, control: Control) -> int | None:
        work = run(self.highs, control)
        if work is not None:
            solution = self.highs.getSolution()
            self.value, self.duals = self.highs.getObjectiveValue(), np.array(solution.row_dual)
            pairs = zip(self.walks, solution.col_value, strict=True)
            self.support = {walk: amount for walk, amount in pairs if amount > 1e-6}
            if len(self.walks) > 6 * self.size + 300:
                reduced = solution.col_dual
                cutoff = max(sorted(reduced)[3 * self.size], 1e-6)
                self.keep(lambda j: reduced[j] <= cutoff)
        return work
