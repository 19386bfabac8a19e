"""An LP over arcs and cuts that grows by both: by pricing, and by separation."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from certroute.model.matrices import Floats, Ints
from certroute.solvers.engine.control import Control
from certroute.solvers.paper.lp.backends import BACKENDS, TOLERANCE, Optimum

# Multipliers are rounded to this grid, on which all fractions with small denominators lie.
GRID = 720720 * 2**40
DEAREST = 10**7


class Columns(NamedTuple):
    """Nonnegative variables. One whose tail is its head stands for no arc, and crosses no cut."""

    costs: Floats
    rows: "sparse.csc_array[np.float64]"
    tails: Ints
    heads: Ints


class Cut(NamedTuple):
    """The row: arcs into ``inside``, plus ``terms`` over columns loaded at the outset >= floor."""

    inside: frozenset[int]
    node: int
    floor: float
    terms: Mapping[int, float] = {}
    lasting: bool = False  # never dropped


def on_grid(value: float) -> int:
    return round(value * GRID)


def in_units(costs: NDArray[Any], unit: int) -> Floats:
    """Exact nonnegative costs as floats, in multiples of ``unit`` or, if that is 0, as 0 or 1.

    None counts as more than ``DEAREST`` units. That only relaxes an LP, so its duals stay valid.
    """
    scaled = np.minimum(costs, DEAREST * unit) / unit if unit else costs > 0
    return np.asarray(scaled, dtype=np.float64)


class Program:
    """Minimise over all ``columns``, of which only those that have been priced in are loaded.

    Parameters
    ----------
    size
        The number of nodes.
    columns
        Every variable, with its coefficients in the fixed rows.
    lower, upper
        The sides of the fixed rows.
    first
        The columns to load at once. They must keep the LP feasible under any cut.
    solver
        ``"linprog"`` or ``"highspy"``.
    directed
        If false, a column is an edge, and crosses a cut in either direction.
    """

    def __init__(
        self,
        size: int,
        columns: Columns,
        lower: Sequence[float],
        upper: Sequence[float],
        first: Ints,
        control: Control,
        solver: str,
        *,
        directed: bool = True,
    ) -> None:
        self.columns, self.directed = columns, directed
        self.cuts: list[Cut] = []
        self.values = np.zeros(len(columns.costs))
        self.duals = np.zeros(len(lower))
        self.cut_duals = np.zeros(0)
        self._inside = np.zeros((0, size), dtype=bool)
        self._idle = np.zeros(0, dtype=np.int64)
        self._loaded = np.zeros(0, dtype=np.int64)
        self._place = np.full(len(columns.costs), -1)
        self._solver, self._by_column = BACKENDS[solver](lower, upper, control), columns.rows.T
        self._load(np.unique(first))

    @property
    def objective(self) -> float:
        return float(self.columns.costs @ self.values)

    def set_costs(self, costs: Floats) -> None:
        self.columns = self.columns._replace(costs=costs)
        self._solver.set_costs(costs[self._loaded])

    def support(self) -> dict[tuple[int, int], float]:
        """The value of each arc in use."""
        tails, heads = self.columns.tails, self.columns.heads
        used = np.flatnonzero((self.values > 1e-12) & (tails != heads))
        return {(int(tails[j]), int(heads[j])): float(self.values[j]) for j in used}

    def cut_multipliers(self, unit: int) -> list[list[Any]]:
        """Each cut in use as ``[set, node, multiplier]``, where ``GRID * unit`` stands for 1."""
        return [
            [sorted(cut.inside), cut.node, on_grid(dual) * unit]
            for cut, dual in zip(self.cuts, self.cut_duals, strict=True)
            if dual > 1e-14
        ]

    def solve(self, *others: "Program") -> None:
        """Optimise over the loaded columns, and do the same for ``others``."""
        optima = self._solver.solve_all([program._solver for program in (self, *others)])
        for program, optimum in zip((self, *others), optima, strict=True):
            program._read(optimum)

    def _read(self, optimum: Optimum) -> None:
        self.values[self._loaded], activities, duals = optimum
        self.duals, self.cut_duals = np.split(duals, [len(self.duals)])
        floors = np.array([cut.floor for cut in self.cuts])
        slack = activities[len(self.duals) :] > floors + 1e-6
        self._idle = (self._idle + 1) * slack

    def price(self, most: int) -> bool:
        """Load up to ``most`` columns of negative reduced cost, and say whether there were any."""
        costs, _, tails, heads = self.columns
        used = self.cut_duals != 0
        inside = self._inside[used].astype(np.float64)
        load = (1 - inside).T @ (inside * self.cut_duals[used, None])
        load = load if self.directed else load + load.T
        reduced = costs - self._by_column @ self.duals - load[tails, heads]
        better = np.flatnonzero((reduced < -TOLERANCE) & (self._place < 0))
        if better.size:
            self._load(better[np.argsort(reduced[better], kind="stable")[:most]])
        return bool(better.size)

    def add_cuts(self, cuts: Iterable[Cut]) -> bool:
        """Add those of the cuts that are not there yet, and say whether there were any."""
        known = {cut[:2] for cut in self.cuts}
        fresh = list({cut[:2]: cut for cut in cuts if cut[:2] not in known}.values())
        if not fresh:
            return False
        inside = np.zeros((len(fresh), self._inside.shape[1]), dtype=bool)
        for flags, cut in zip(inside, fresh, strict=True):
            flags[list(cut.inside)] = True
        block = self._crossing(inside, self._loaded).astype(np.float64)
        for row, cut in zip(block, fresh, strict=True):
            row[self._place[list(cut.terms)]] = list(cut.terms.values())
        floors = [cut.floor for cut in fresh]
        self._solver.add_rows(sparse.csr_array(block), floors, [np.inf] * len(fresh))
        self.cuts += fresh
        self._inside = np.vstack([self._inside, inside])
        self._idle = np.concatenate([self._idle, np.zeros(len(fresh), dtype=np.int64)])
        self.cut_duals = np.concatenate([self.cut_duals, np.zeros(len(fresh))])
        return True

    def drop_idle_cuts(self, rounds: int) -> None:
        """Remove the cuts that have had slack in each of the last ``rounds`` solutions."""
        keep = (self._idle < rounds) | np.array([cut.lasting for cut in self.cuts], dtype=bool)
        if keep.all():
            return
        self._solver.delete_rows(len(self.duals) + np.flatnonzero(~keep))
        self.cuts = [cut for cut, kept in zip(self.cuts, keep, strict=True) if kept]
        self._inside, self._idle = self._inside[keep], self._idle[keep]
        self.cut_duals = self.cut_duals[keep]

    def _crossing(self, inside: NDArray[np.bool_], which: Ints) -> NDArray[np.bool_]:
        tail, head = inside[:, self.columns.tails[which]], inside[:, self.columns.heads[which]]
        return head & ~tail if self.directed else head ^ tail

    def _load(self, which: Ints) -> None:
        crossing = sparse.csc_array(self._crossing(self._inside, which).astype(np.float64))
        block = sparse.vstack([self.columns.rows[:, which], crossing], format="csc")
        self._solver.add_columns(block, self.columns.costs[which])
        self._place[which] = len(self._loaded) + np.arange(len(which))
        self._loaded = np.concatenate([self._loaded, which])
