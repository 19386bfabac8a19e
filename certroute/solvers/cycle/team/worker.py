"""What a team's branch-and-cut separates, and what it branches on."""

import numpy as np

from certroute.model.matrices import Floats
from certroute.solvers.cycle.branching import Brancher
from certroute.solvers.cycle.proof import Node
from certroute.solvers.cycle.rows import Row, Rows
from certroute.solvers.cycle.team.separation import TeamSupport
from certroute.solvers.cycle.worker import Worker

OVERTIME = 1e-3  # of the limit: the least violation of a time row that is worth a cut
TIMED = 4  # sets with a binding time row, as candidates


class TeamBrancher(Brancher):
    """The LP evades a route's limit by entering its stops a little more than once.

    So the number of entries is a strong branch: the limit binds, or a second route must come.
    """

    def sums(self, node: Node, rows: Rows, distance: Floats) -> list[Row]:
        assert node.duals is not None
        pairs = zip(node.duals.rows, node.duals.weights.tolist(), strict=True)
        timed = sorted(((-weight, row.key[1]) for row, weight in pairs if row.key[0] == "time"))
        found = [rows("visits", side) for _, side in timed[:TIMED]]
        return [*found, rows("fleet", rows.model.start), *super().sums(node, rows, distance)]

    def edge(self, j: int, rows: Rows) -> int | Row:
        """Where both ends are at one place, a route and its reverse must not be told apart."""
        model, graph = rows.model, rows.graph
        pair = {int(graph.tails[j - model.size]), int(graph.heads[j - model.size])}
        stop = min(pair - set(model.depots))
        alike = model.distances[model.start, stop] == model.distances[model.end, stop]
        return rows("ends", stop) if alike and pair & set(model.depots) else j


class TeamWorker(Worker):
    """Branching closes more than cuts do here, so they end early, and only the root rounds."""

    stall = 0.25

    def use(self, rows: Rows) -> None:
        self.rows, self.brancher = rows, TeamBrancher(self.lp)

    def separate(self, rounded: bool = True) -> list[Row]:
        support = TeamSupport(self.rows, self.lp.x)
        whole = np.abs(support.y - np.rint(support.y)).max() < 1e-6
        if whole:
            self.offer(self._following())
        found = support.edges() + support.cuts(self.goal, self.random)
        found += support.throughs() + support.times(1e-6 if whole else OVERTIME)
        return self._completed(support, found, rounded and not self.nodes)

    def _broken_limit(self) -> None:
        """No one row limits all the routes in the box alone."""
