"""Two solvers of one growing LP: ``scipy.optimize.linprog``, and HiGHS from its last basis."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from certroute.errors import InputError
from certroute.model.matrices import Floats, Ints
from certroute.solvers.engine.control import Control

Name = Literal["linprog", "highspy"]
Sides = Sequence[float] | Floats

TOLERANCE = 1e-9


class Attempt(NamedTuple):
    """One way to solve. An LP with entries from 1e-9 to 1e7 can defeat any but the last."""

    presolve: bool
    interior: bool
    tolerance: float

    @property
    def tolerances(self) -> dict[str, float]:
        return {f"{side}_feasibility_tolerance": self.tolerance for side in ("primal", "dual")}


_ATTEMPTS = (
    Attempt(presolve=False, interior=False, tolerance=TOLERANCE),
    Attempt(presolve=True, interior=False, tolerance=TOLERANCE),
    Attempt(presolve=True, interior=True, tolerance=TOLERANCE),
    Attempt(presolve=True, interior=False, tolerance=100 * TOLERANCE),
)


class Optimum(NamedTuple):
    values: Floats
    activities: Floats  # the left side of each row
    duals: Floats  # the change of the optimum with each row's side


class Backend(ABC):
    """Minimise over nonnegative columns. A row is an equation, or has at most one finite side."""

    def __init__(self, lower: Sides, upper: Sides, control: Control) -> None:
        self.control = control
        self.add_rows(sparse.csr_array((len(lower), 0)), lower, upper)

    @abstractmethod
    def add_rows(self, rows: Any, lower: Sides, upper: Sides) -> None:
        """Append a CSR matrix over the columns so far."""

    @abstractmethod
    def add_columns(self, columns: Any, costs: Floats) -> None:
        """Append a CSC matrix over the rows so far."""

    @abstractmethod
    def delete_rows(self, which: Ints) -> None: ...

    @abstractmethod
    def set_costs(self, costs: Floats) -> None: ...

    @abstractmethod
    def _attempt(self, way: Attempt) -> Optimum | None:
        """An optimum, if this way finds one."""

    def solve(self) -> Optimum:
        """Find an optimal vertex. The paper's method has nothing to show without one."""
        for way in _ATTEMPTS:
            self._keep_going()
            if optimum := self._attempt(way):
                return optimum
        self._keep_going()
        raise InputError("--method paper: the LP is beyond floating point here; use --method auto")

    @classmethod
    def solve_all(cls, lps: Sequence[Self]) -> list[Optimum]:
        """Solve LPs that have nothing in common."""
        return [lp.solve() for lp in lps]

    def _keep_going(self) -> None:
        if self.control.expired():
            cause = "was interrupted" if self.control.interrupted else "reached the time limit"
            raise InputError(
                f"--method paper {cause} before its LP was solved; "
                "--method auto gives the best certificate that it has at any time"
            )


class Linprog(Backend):
    """The reference: it keeps the LP as a matrix, and solves it afresh each time."""

    def __init__(self, lower: Sides, upper: Sides, control: Control) -> None:
        self.rows: Any = sparse.csr_array((0, 0))
        self.costs = self.lower = self.upper = np.zeros(0)
        super().__init__(lower, upper, control)

    def add_rows(self, rows: Any, lower: Sides, upper: Sides) -> None:
        self.rows = sparse.vstack([self.rows, rows], format="csr")
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)

    def add_columns(self, columns: Any, costs: Floats) -> None:
        self.rows = sparse.hstack([self.rows, columns.tocsr()], format="csr")
        self.costs = np.append(self.costs, costs)

    def delete_rows(self, which: Ints) -> None:
        kept = np.delete(np.arange(len(self.lower)), which)
        self.rows, self.lower, self.upper = self.rows[kept], self.lower[kept], self.upper[kept]

    def set_costs(self, costs: Floats) -> None:
        self.costs = costs

    @classmethod
    def solve_all(cls, lps: Sequence[Self]) -> list[Optimum]:
        """Solve them as one, since a call of linprog costs more than a small LP does."""
        if len(lps) == 1:
            return [lps[0].solve()]
        lower, upper, costs = map(
            np.hstack, zip(*((x.lower, x.upper, x.costs) for x in lps), strict=True)
        )
        union = cls(lower, upper, lps[0].control)
        union.rows, union.costs = sparse.block_diag([lp.rows for lp in lps], "csr"), costs
        rows, columns = np.cumsum([lp.rows.shape for lp in lps], axis=0)[:-1].T
        parts = map(np.split, union.solve(), (columns, rows, rows))
        return list(map(Optimum, *parts))

    def _attempt(self, way: Attempt) -> Optimum | None:
        equal = self.lower == self.upper
        signs = np.isfinite(self.upper) - 1.0 * np.isfinite(self.lower)  # linprog knows only <=
        sides, within = np.where(signs > 0, self.upper, -self.lower), signs != 0
        flipped = self.rows[within]
        flipped.data *= np.repeat(signs[within], np.diff(flipped.indptr))
        options = {
            **way.tolerances,
            "presolve": way.presolve,
            "time_limit": self.control.remaining(),
        }
        result = linprog(  # type: ignore[call-overload]
            self.costs,
            *(flipped, sides[within], self.rows[equal], self.upper[equal]),
            method="highs-ipm" if way.interior else "highs-ds",
            options=options,
        )
        if result.status != 0:
            return None
        duals = np.zeros(len(equal))
        duals[within] = signs[within] * result.ineqlin.marginals
        duals[equal] = result.eqlin.marginals
        return Optimum(result.x, self.rows @ result.x, duals)


class WarmHighs(Backend):
    """For larger sizes: highspy, which starts from the last basis."""

    def __init__(self, lower: Sides, upper: Sides, control: Control) -> None:
        import highspy

        self.highs, self.optimal = highspy.Highs(), highspy.HighsModelStatus.kOptimal
        self.highs.setOptionValue("output_flag", False)
        self.feasible = False  # the last basis still is, so the primal simplex method suits
        self.fresh = True
        super().__init__(lower, upper, control)

    def add_rows(self, rows: Any, lower: Sides, upper: Sides) -> None:
        self.highs.addRows(len(lower), lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
        self.feasible = False

    def add_columns(self, columns: Any, costs: Floats) -> None:
        box = np.zeros(len(costs)), np.full(len(costs), np.inf)
        entries = columns.nnz, columns.indptr, columns.indices, columns.data
        self.highs.addCols(len(costs), costs, *box, *entries)
        self.feasible = not self.fresh

    def delete_rows(self, which: Ints) -> None:
        self.highs.deleteRows(len(which), which)

    def set_costs(self, costs: Floats) -> None:
        self.highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
        self.feasible = True

    def _attempt(self, way: Attempt) -> Optimum | None:
        highs, self.fresh = self.highs, False
        highs.setOptionValue("solver", "ipm" if way.interior else "simplex")
        highs.setOptionValue("simplex_strategy", 4 if self.feasible and not way.presolve else 1)
        for option in {"presolve": "on" if way.presolve else "off", **way.tolerances}.items():
            highs.setOptionValue(*option)
        highs.setOptionValue("time_limit", highs.getRunTime() + self.control.remaining())
        highs.run()
        if highs.getModelStatus() != self.optimal:
            highs.clearSolver()
            return None
        found = highs.getSolution()
        return Optimum(*map(np.array, (found.col_value, found.row_value, found.row_dual)))


BACKENDS: dict[str, type[Backend]] = {"linprog": Linprog, "highspy": WarmHighs}
