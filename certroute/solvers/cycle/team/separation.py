"""The rows of the team model that an LP solution violates."""

import numpy as np

from certroute.model.matrices import Floats, Ints
from certroute.solvers.cycle import flows
from certroute.solvers.cycle.rows import Row, packed
from certroute.solvers.cycle.separation import VIOLATION, Mask, Support


class TeamSupport(Support):
    def _short_side(
        self, edges: tuple[Ints, Ints], room: Floats, source: int, sinks: list[int], wanted: float
    ) -> Mask | None:
        """The source's side of a cut below ``wanted``. The source may be an extra, last node."""
        size = self.model.size + 1
        nodes, arcs = np.zeros((5, size), np.int64), np.zeros((2, 2 * len(room)), np.int64)
        flows.chain(*edges, nodes, arcs)
        nodes[flows.SINK, sinks] = 1
        order, scratch = np.array([source]), np.empty(2 * len(room))
        out = np.empty(size + 2, np.int64)
        written = flows.short_cuts(nodes, arcs, room, scratch, order, np.full(size, wanted), out)
        members = out[1:written]
        return self._mask(members[members < size - 1])[self.home] if written else None

    def throughs(self) -> list[Row]:
        """Sets around one end that fewer edges leave than leave the end."""
        edges, x = (self.tails[: self.real], self.heads[: self.real]), self.x[: self.real]
        found = []
        for end, other in (self.model.depots, self.model.depots[::-1]):
            routes = float(x[(edges[0] == end) | (edges[1] == end)].sum())
            if (side := self._short_side(edges, x, end, [other], routes - VIOLATION)) is not None:
                found.append(self.rows("through", packed(np.flatnonzero(side))))
        return found

    def _busiest(self, least: float) -> Mask | None:
        """The stops whose time row is violated most, by a minimum cut.

        The row's slack is a weight on each crossing edge, less a weight on each stop of the set.
        """
        model, size = self.model, self.model.size
        u, v, x = self.tails[: self.real], self.heads[: self.real], self.x[: self.real]
        outside, d = np.minimum(model.before, model.after), model.distances[u, v]
        weight = 2 * model.stays * self.y
        weight += np.bincount(u, x * (d + outside[v] - outside[u]), size)
        weight += np.bincount(v, x * (d + outside[u] - outside[v]), size)
        weight[model.depots] = 0.0
        stops = np.flatnonzero(weight > 0)
        room = np.append(
            np.maximum(0.0, model.limit - d - outside[u] - outside[v]) * x, weight[stops]
        )
        room /= max(1.0, model.limit)
        edges = np.append(u, np.full(len(stops), size)), np.append(v, stops)
        return self._short_side(edges, room, size, model.depots, room[len(x) :].sum() - least)

    def _pieces(self) -> list[Mask]:
        """The sets of stops that the edges in use hold together."""
        model = self.model
        inner = ~np.isin(self.tails, model.depots) & ~np.isin(self.heads, model.depots)
        label = self.components(inner)
        firsts = np.setdiff1d(label[label >= 0], model.depots)
        return [(label == first)[self.home] for first in firsts.tolist()]

    def times(self, least: float) -> list[Row]:
        """Time rows that are violated by more than this share of the limit."""
        sets = [self._busiest(least), *self._pieces()]
        rows = [self.rows("time", self.rows.side(s)) for s in sets if s is not None and s.any()]
        return [row for row in rows if self.point[row.index] @ row.value > least * self.model.limit]
