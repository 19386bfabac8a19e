"""The checker's team model in floating point, and its rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.model.matrices import Floats, Ints
from certroute.solvers.cycle.model import Model
from certroute.solvers.cycle.rows import Graph, Row, Rows, nodes_of, packed


class TeamModel(Model):
    """A *tour* here is all the routes in a row, each from ``start`` to ``end``."""

    def __init__(self, task: Task) -> None:
        super().__init__(task, apart=True)
        self.depots, self.limits = [self.start, self.end], []
        self.stops = np.setdiff1d(np.arange(self.size), self.depots)

    def split(self, tour: Ints) -> list[Ints]:
        return np.split(tour, np.flatnonzero(tour == self.start)[1:])

    def routes(self, tour: Ints) -> list[list[int]]:
        """The routes that have a stop; if none has, one without."""
        paths = [path for path in self.split(tour) if len(path) > 2] or self.split(tour)[:1]
        last = [] if self.task.end is None else [self.task.end]
        return [path[:-1].tolist() + last for path in paths]

    def joined(self, routes: list[list[int]]) -> Ints:
        stops = [[v for v in route if v not in self.depots] for route in routes]
        stops += [[]] * (self.task.side.vehicles - len(stops))
        return np.array([v for path in stops for v in (self.start, *path, self.end)])

    def worth(self, tour: Ints) -> int | None:
        try:
            return value_of(self.task, self.routes(tour)) // self.unit
        except RejectedError:
            return None


class TeamRows(Rows):
    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self.outside = np.minimum(self.model.before, self.model.after)

    def __call__(self, *key: Any) -> Row:
        """An end's degree is not known, only limited."""
        at_end = key[0] == "degree" and key[1] in self.model.depots
        return super().__call__("fleet", key[1]) if at_end else super().__call__(*key)

    def _named(self, rule: str, *args: Any) -> tuple[Ints, Floats, float]:
        model, graph = self.model, self.graph
        if rule == "fleet":
            edges = self.edges(np.array(args), True).copy()
            return edges, np.ones(len(edges)), float(model.task.side.vehicles)
        if rule == "ends":  # the edges between a stop and the two ends
            inner = [self.edges(np.array([args[0], end]), False).copy() for end in model.depots]
            return np.concatenate(inner), np.ones(sum(map(len, inner))), 0.0
        if rule == "through":
            side = nodes_of(args[0])
            own = self.edges(np.intersect1d(side, model.depots), True).copy()
            crossing = self.edges(side, True)
            more, less = np.setdiff1d(own, crossing), np.setdiff1d(crossing, own)
            return np.concatenate([more, less]), np.repeat([1.0, -1.0], [len(more), len(less)]), 0.0
        if rule == "time":
            side = nodes_of(args[0])
            edges = np.concatenate([self.edges(side, False).copy(), self.edges(side, True)])
            beyond = 2 * self.outside - model.limit
            beyond[side] = 0.0
            e, stops = edges - model.size, side[model.stays[side] > 0]
            value = 2 * graph.lengths[e] + beyond[graph.tails[e]] + beyond[graph.heads[e]]
            return np.append(stops, edges), np.append(2 * model.stays[stops], value), 0.0
        return super()._named(rule, *args)

    def side(self, inside: NDArray[np.bool_]) -> bytes:
        """The side of a cut that holds no end, packed."""
        return packed(np.flatnonzero(inside != inside[self.model.start]))
