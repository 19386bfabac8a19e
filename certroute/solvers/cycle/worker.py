"""One thread's share of branch-and-cut: its LP, its local search, and its dives."""

from itertools import compress
from math import inf

import numpy as np

from certroute.model.matrices import Floats, Ints
from certroute.solvers.cycle.branching import Brancher
from certroute.solvers.cycle.local_search import Annealer, Found
from certroute.solvers.cycle.parity import combs
from certroute.solvers.cycle.proof import Branch, Node
from certroute.solvers.cycle.rows import Row, Rows
from certroute.solvers.cycle.separation import Support
from certroute.solvers.cycle.simplex import Simplex

PATIENCE = 10  # LP solutions for which a row may idle
FEW = 10  # violated rows, below which combs are looked for
GUESS = 0.03  # of a bound: how far below it the best tour is expected
SHARE = 0.1  # of the LP's work, for local search on a small graph


class Worker:
    """``goal`` is the worth that no route is to beat: the best tour's, or more."""

    stall = 0.05  # of a node's gap: two rounds of cuts that close less are the last

    def __init__(self, lp: Simplex, rows: Rows, annealer: Annealer, best: Found) -> None:
        self.lp, self.annealer = lp, annealer
        self.model, self.control, self.random = rows.model, lp.control, annealer.random
        self.best, self.goal = best, best.worth
        self.use(rows)
        self.nodes = 0
        # Local search gets this share of the LP's work: the larger the graph, the more it needs.
        self.share = min(1.0, SHARE * max(1.0, self.model.size / 200) ** 2)
        self.credit = annealer.work

    def use(self, rows: Rows) -> None:
        """Start afresh on the rows of a new graph."""
        self.rows, self.brancher = rows, Brancher(self.lp)

    def copy(self, annealer: Annealer) -> "Worker":
        """A worker with a copy of this LP, for another thread."""
        lp = self.lp.copy()
        return type(self)(lp, type(self.rows)(lp.graph), annealer, self.best)

    @property
    def work(self) -> int:
        return self.lp.work + self.annealer.work

    def offer(self, tour: Ints) -> None:
        self.best = self.annealer.judge(tour, self.best)
        self.goal = max(self.goal, self.best.worth)

    def aim(self, bound: float) -> float:
        """What progress is measured against: the goal, or until there is a tour a guess at it."""
        return self.goal if self.best.feasible else max(self.goal, bound - GUESS * abs(bound) - 1)

    def _following(self) -> Ints:
        graph, x, size = self.lp.graph, self.lp.x, self.model.size
        return self.annealer.follow(graph.tails, graph.heads, x[size:], x[:size])

    def guide(self, steps: int) -> None:
        """Anneal from a tour that follows the LP's solution."""
        self.offer(self.annealer.sweep(self.annealer.improve(self._following(), steps, 0.2)))

    def search_locally(self) -> None:
        """Spend local search's share of the work; what improves the best tour is not charged."""
        while self.annealer.work - self.credit < self.share * self.lp.work:
            work, worth = self.annealer.work, self.best.worth
            if self.control.expired():
                return
            if self.random.random() < min(0.7, 150 / self.model.size):
                self.guide(min(100, self.model.size // 2))
            else:
                self.offer(self.annealer.roam(self.best.tour))
            self.credit += (self.annealer.work - work) * (self.best.worth > worth)

    def separate(self, rounded: bool = True) -> list[Row]:
        support = Support(self.rows, self.lp.x)
        found = support.edges() + support.cuts(self.goal, self.random) + support.detours(self.goal)
        return self._completed(support, found, rounded)

    def _completed(self, support: Support, found: list[Row], rounded: bool) -> list[Row]:
        """Add rounded rows if the named ones are few, and count the work."""
        if rounded and len(found) < 3 + self.model.size // 20:
            found += support.blossoms()
            if len(found) < FEW:
                rows = combs(self.rows, self.lp.rows, self.lp.x, self.random)
                found += filter(support.violated, rows)
                self.lp.work += 30 * len(self.lp.rows)
        self.lp.work += 10 * self.model.size * (2 + len(found) // 8)
        return found

    def cut(self, node: Node, stall: float) -> bool:
        """Bound a node, adding rows while a round closes more than ``stall`` of its gap.

        Return whether the node is still open, with an LP solution to branch on.
        """
        lp, history = self.lp, [inf, inf]
        while True:
            duals, optimal = lp.solve(self.goal)
            if len(history) == 2:
                self.brancher.observe(node, duals.worth, self.goal)
            if duals.worth < node.worth:
                node.duals = duals
            if node.worth < self.goal + 1 or not optimal:
                return False
            history.append(duals.bound)
            whole = _is_whole(lp.x)
            gap = duals.bound - self.aim(duals.bound) - 1 + 1e-6
            if not whole and history[-3] - duals.bound < stall * gap:
                return True
            lp.purge_rows(PATIENCE)
            if not lp.add_rows(self.separate()):
                if whole:
                    self.offer(self._following())
                return node.worth >= self.goal + 1

    def enter(self, node: Node) -> bool:
        """Set the LP's box to the node's. Return False if fixings at the root have emptied it."""
        graph = self.lp.graph
        lower, upper = graph.lower.copy(), graph.upper.copy()
        for j, _, above, _ in node.path:
            if isinstance(j, int):
                if not lower[j] <= above <= upper[j]:
                    node.duals = None  # the checker finds the branch empty, so any leaf will do
                    return False
                lower[j] = upper[j] = above
        self.lp.set_box(lower, upper)
        self.lp.restrict([self.rows(*b.key()) for b in node.path if isinstance(b.split, Row)])
        assert node.duals is not None
        self.lp.add_rows(node.duals.rows)
        return True

    def _least_length(self) -> int:
        """Of the tours in the box, exactly and with their stays."""
        model, lp, graph, size = self.model, self.lp, self.lp.graph, self.model.size
        forced = np.flatnonzero(np.where(graph.lengths < 0, lp.upper[size:], lp.lower[size:]))
        length = sum(map(model.length, graph.tails[forced].tolist(), graph.heads[forced].tolist()))
        return length + sum(compress(model.task.side.stays, lp.lower))

    def _broken_limit(self) -> str | None:
        """The rule of a limit that the box breaks, when maximising."""
        task = self.model.task
        if self._least_length() > task.limit:
            return "length"
        load, capacity = sum(compress(task.side.loads, self.lp.lower)), task.side.capacity
        return "load" if capacity is not None and load > capacity else None

    def _exactly_closed(self, node: Node) -> bool:
        """Close a node by one row in integers, where doubles cannot tell the difference."""
        model, maximise = self.model, self.model.task.maximise
        worth = sum(compress(model.prizes, self.lp.upper)) if maximise else -self._least_length()
        if worth <= self.goal:
            node.duals = None
        elif maximise and (rule := self._broken_limit()):
            node.duals, node.broken = None, rule
        return node.duals is None

    def expand(self, node: Node) -> list[Node]:
        """Close a node or split it, and return what is left open, the more promising last."""
        if node.worth < self.goal + 1 or not self.enter(node):
            return []
        self.nodes += 1
        solved = self.cut(node, self.stall)
        if solved:
            self.search_locally()
        if node.worth < self.goal + 1:
            return []
        if self.control.expired():
            return [node]
        if solved and not _is_whole(self.lp.x):
            self.lp.purge_columns(6 * self.model.size)
            ways, first = self.brancher.choose(node, self.rows, self.goal, self.aim(node.worth))
        elif self._exactly_closed(node) or (split := self._any_free()) < 0:
            return []
        else:
            ways, first = [Branch(split, 0, above) for above in (False, True)], 1
        node.children = [Node(node.duals, (*node.path, way)) for way in ways]
        return [node.children[1 - first], node.children[first]]

    def _any_free(self) -> int:
        """A variable to branch on when the LP gives no hint: edges in use, then nodes."""
        free = np.flatnonzero(self.lp.lower < self.lp.upper)
        size = self.model.size
        rank = (self.lp.x[free] > 0.5) + 2.0 * (free < size)
        return int(free[rank.argmax()]) if len(free) else -1

    def dive(self, nodes: list[Node], work: int) -> list[Node]:
        """Search depth first from each node in turn for this much work; return the open rest."""
        stack, until = nodes[::-1], self.work + work
        while stack and self.work < until and not self.control.expired():
            stack += self.expand(stack.pop())
        return stack


def _is_whole(x: Floats) -> bool:
    return bool(np.abs(x - np.rint(x)).max() < 1e-6)
