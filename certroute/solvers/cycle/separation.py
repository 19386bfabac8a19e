"""Rows that an LP solution violates: edges, cuts, detours and blossoms."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from certroute.model.matrices import Floats, Ints
from certroute.solvers.cycle import flows
from certroute.solvers.cycle.model import LARGE
from certroute.solvers.cycle.rows import Row, Rows

VIOLATION = 0.01
BLOSSOMS = 8
Mask = NDArray[np.bool_]


class Support:
    """The edges in use, both directions as one, with the edge that closes an open route."""

    def __init__(self, rows: Rows, point: Floats) -> None:
        self.rows, self.point, self.model = rows, point, rows.model
        model, graph, size = rows.model, rows.graph, rows.model.size
        self.y = point[:size]
        used = np.flatnonzero(point[size:] > 1e-6)
        self.tails, self.heads, self.x = graph.tails[used], graph.heads[used], point[size + used]
        self.variables = used + size
        if model.directed:
            pairs = np.minimum(self.tails, self.heads) * size + np.maximum(self.tails, self.heads)
            pairs, which = np.unique(pairs, return_inverse=True)
            self.tails, self.heads = pairs // size, pairs % size
            self.x = np.bincount(which, self.x).astype(np.float64)
        self.real = len(self.x)
        if model.open and model.task.side.vehicles % 2:  # an even number of paths needs none
            self.tails = np.append(self.tails, model.start)
            self.heads = np.append(self.heads, model.end)
            self.x = np.append(self.x, 1.0)
        self.nodes = np.zeros((5, size), dtype=np.int64)
        self.arcs = np.zeros((2, 2 * len(self.x)), dtype=np.int64)
        self.room = np.empty(2 * len(self.x))
        self.out = np.empty(min(size * size, 200 * size), dtype=np.int64)
        flows.chain(self.tails, self.heads, self.nodes, self.arcs)
        # An unvisited node goes to the side of its nearest visited one, or the LP evades by it.
        self.home = np.arange(size)
        absent = np.flatnonzero(self.y <= 1e-6)
        present = self.y[model.near[absent]] > 1e-6
        nearest = model.near[absent, present.argmax(axis=1)]
        self.home[absent] = np.where(present.any(axis=1), nearest, absent)
        if size > LARGE:
            visited = np.flatnonzero(self.y[: model.task.n] > 1e-6)
            for v in absent[~present.any(axis=1) & model.usable[absent]].tolist():
                self.home[v] = visited[model.distances[v, visited].argmin()]

    def _sets(self, written: int) -> Iterator[Ints]:
        at = 0
        while at < written:
            count = int(self.out[at])
            yield self.out[at + 1 : at + 1 + count]
            at += count + 1

    def _mask(self, members: Ints) -> Mask:
        inside = np.zeros(self.model.size, dtype=np.bool_)
        inside[members] = True
        return inside

    def violated(self, row: Row) -> bool:
        return float(self.point[row.index] @ row.value) > row.rhs + VIOLATION

    def edges(self) -> list[Row]:
        u, v, x = self.tails[: self.real], self.heads[: self.real], self.x[: self.real]
        found = []
        for a, b in ((u, v), (v, u)):
            over = x > self.y[b] + VIOLATION
            pairs = zip(a[over].tolist(), b[over].tolist(), strict=True)
            found += [self.rows("edge", *pair) for pair in pairs]
        return found

    def _is_detour(self, near: Ints, goal: int) -> bool:
        """Whether a route must leave these nodes to be worth more than ``goal``."""
        model = self.model
        if not model.task.maximise or model.rewards[near].sum() > goal * (1 + 1e-9):
            return False
        return sum(map(model.prizes.__getitem__, near.tolist())) <= goal

    def cuts(self, goal: int, random: np.random.Generator) -> list[Row]:
        model, nodes, rows = self.model, self.nodes, self.rows
        nodes[flows.SINK] = 0
        nodes[flows.SINK, model.depots] = 1
        order = np.argsort(1e-7 * random.random(model.size) - self.y)
        order = order[(self.y[order] > VIOLATION) & (nodes[flows.SINK, order] == 0)]
        wanted = 2 * self.y - VIOLATION
        written = flows.short_cuts(nodes, self.arcs, self.x, self.room, order, wanted, self.out)
        found = []
        for members in self._sets(written):
            inside = self._mask(members)[self.home]
            if self._is_detour(np.flatnonzero(~inside), goal):
                found.append(rows("detour", rows.side(inside)))
            elif len(members) > 2 or not self.model.task.maximise:
                found.append(rows("cut", rows.side(inside), int(members[0])))
        return found

    def detours(self, goal: int) -> list[Row]:
        model = self.model
        if not model.task.maximise:
            return []
        arrays = self.nodes, self.arcs, self.x, 2 * self.y, model.rewards
        count = flows.grow(*arrays, model.start, float(goal))
        core = self._mask(self.nodes[flows.QUEUE, :count])
        for inside in (core[self.home], core) if count else ():
            if self._is_detour(np.flatnonzero(inside), goal):
                return [self.rows("detour", self.rows.side(inside))]
        return []

    def components(self, edges: Mask) -> Ints:
        """For each node the first that these edges join it to, or -1 if none of them meets it."""
        label = list(range(self.model.size))
        for u, v in zip(self.tails[edges].tolist(), self.heads[edges].tolist(), strict=True):
            a, b = _root(label, u), _root(label, v)
            label[max(a, b)] = min(a, b)
        parent = np.full(self.model.size, -1)
        touched = np.union1d(self.tails[edges], self.heads[edges])
        parent[touched] = [_root(label, v) for v in touched.tolist()]
        return parent

    def blossoms(self) -> list[Row]:
        weight = np.maximum(0.0, np.minimum(self.x, 1 - self.x))
        parent = self.components(weight > 1e-6)
        self.nodes[flows.SINK] = 0
        written = flows.odd_cuts(self.nodes, self.arcs, self.x, weight, self.room, parent, self.out)
        handles = sorted(self._sets(written), key=len)[: BLOSSOMS + self.model.size // 50]
        found = [self._blossom(self._mask(handle)) for handle in handles]
        return [row for row in found if self.violated(row)]

    def _blossom(self, inside: Mask) -> Row:
        """Half the handle's degrees and its teeth, rounded, then restated on crossing edges."""
        rows = self.rows
        crossing = np.flatnonzero(inside[self.tails] != inside[self.heads])
        teeth = self.x[crossing] > 0.5
        if np.count_nonzero(teeth) % 2 == 0:
            teeth[np.abs(self.x[crossing] - 0.5).argmin()] ^= True
        parts: list[tuple[Row, int]] = []
        for e in crossing[teeth & (crossing < self.real)].tolist():
            if self.model.directed:
                u, v = int(self.tails[e]), int(self.heads[e])
                parts += [(rows("edge", u, v), 1), (rows("upper", v), 1)]
            else:
                parts.append((rows("upper", int(self.variables[e])), 1))
        degrees = [rows("degree", v) for v in np.flatnonzero(inside).tolist()]
        halved = rows.rounded(parts + [(row, 1) for row in degrees], 2)
        return rows.rounded([(halved, 2)] + [(row, -1) for row in degrees if row.equation], 1)


def _root(label: list[int], v: int) -> int:
    while label[v] != v:
        label[v] = label[label[v]]
        v = label[v]
    return v
