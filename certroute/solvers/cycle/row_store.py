"""The rows that an LP holds, kept over all variables so that unloaded ones can be priced."""

from math import inf

import numpy as np

from certroute.model.matrices import Floats, Ints
from certroute.solvers.cycle import row_sums
from certroute.solvers.cycle.rows import Key, Row


class Store:
    """Rows in the LP's order. Their coefficients fill two buffers that are rebuilt when full."""

    def __init__(self, rows: list[Row], units: dict[str, float]) -> None:
        self.units = units  # by rule: what the LP divides a row by, if not 1
        self.rows: list[Row] = []
        self.keys: set[Key] = set()
        self._index, self._value = np.empty(0, np.int64), np.empty(0)
        self._spans, self._used = np.empty((0, 2), np.int64), 0
        # For each row: its right side, its norm, its least multiplier, and the LP's divisor of it.
        self.facts = np.empty((0, 4))
        self.append(rows)

    def append(self, rows: list[Row]) -> None:
        if not rows:
            return
        self.rows = self.rows + rows
        self.keys.update(row.key for row in rows)
        unit = self.units
        facts = [(r.rhs, r.norm, -inf if r.equation else 0, unit.get(r.key[0], 1)) for r in rows]
        self.facts = np.concatenate([self.facts, facts])
        if self._used + sum(len(row.index) for row in rows) > len(self._index):
            rows, room = self.rows, 2 * sum(len(row.index) for row in self.rows)
            self._index, self._value = np.empty(room, np.int64), np.empty(room)
            self._spans, self._used = self._spans[:0], 0
        ends = self._used + np.cumsum([0, *(len(row.index) for row in rows)])
        np.concatenate([row.index for row in rows], out=self._index[self._used : ends[-1]])
        np.concatenate([row.value for row in rows], out=self._value[self._used : ends[-1]])
        self._spans = np.concatenate([self._spans, np.column_stack([ends[:-1], ends[1:]])])
        self._used = int(ends[-1])

    def remove(self, gone: Ints) -> None:
        kept = np.delete(np.arange(len(self.rows)), gone)
        self.keys.difference_update(self.rows[i].key for i in gone)
        self.rows = [self.rows[i] for i in kept.tolist()]
        self._spans, self.facts = self._spans[kept], self.facts[kept]

    def entries(self, first: int, place: Ints) -> tuple[Ints, Ints, Floats]:
        """Row (from ``first``), place and scaled value of each coefficient that has a place."""
        spans = self._spans[first:]
        room = int((spans[:, 1] - spans[:, 0]).sum())
        out, kept = np.empty((2, room), dtype=np.int64), np.empty(room)
        count = row_sums.select(spans, self._index, self._value, place, out, kept)
        rows = out[0, :count]
        return rows, out[1, :count], kept[:count] / self.facts[first:, 3][rows]

    def subtract(self, weights: Floats, total: Floats) -> None:
        row_sums.subtract(self._spans, self._index, self._value, weights, total)
