"""The work before the first branch: the opening over all pairs, then cuts and fixings."""

from collections.abc import Callable
from math import inf

import numpy as np

from certroute.solvers.cycle.crew import Crew
from certroute.solvers.cycle.local_search import Annealer, Found
from certroute.solvers.cycle.opening import Pricing, first_graph, first_rows, margin, widen
from certroute.solvers.cycle.proof import Node
from certroute.solvers.cycle.rows import Rows
from certroute.solvers.cycle.simplex import Duals, Simplex
from certroute.solvers.cycle.worker import Worker

MAX_EDGES = 150_000  # kept after the opening
ROUNDS = 4  # of cuts between two pricings of all pairs
ROOT_STALL = 0.01
NOTHING = Duals([], np.empty(0), inf)
Report = Callable[[str, Found, float], None]


class Root:
    """``fixings`` and ``node`` are valid parts of a proof at any moment."""

    def __init__(self, lead: Worker, crew: Crew, report: Report) -> None:
        self.lead, self.lp, self.model, self.control = lead, lead.lp, lead.model, lead.control
        self.crew, self.report = crew, report
        self.fixings: list[Duals] = []
        self.node = Node(NOTHING)
        self._gains = np.empty(0)

    def _is_open(self) -> bool:
        return self.node.worth >= self.lead.goal + 1 and not self.control.expired()

    def prepare(self) -> bool:
        """Do all of it, and say whether there is anything left to branch on."""
        going = True
        while going and self._is_open():
            with self.crew.scouting(self.lead):
                going = self._cut_and_fix()
            self.report("root cuts", self.lead.best, self.node.worth)
        return self._is_open()

    def _cut_and_fix(self) -> bool:
        """Say whether so much was fixed that another round is worth it."""
        lead, lp, graph = self.lead, self.lp, self.lp.graph
        if not lead.cut(self.node, ROOT_STALL):
            return False
        lead.guide(min(3 * self.model.size, 500))
        lead.search_locally()
        duals, optimal = lp.solve(lead.goal)
        if duals.worth < self.node.worth:
            self.node.duals = duals
        if not optimal:
            return False
        before = np.count_nonzero(graph.lower < graph.upper)
        self.fixings.append(duals)
        self._gains = lp.gains
        self.fix()
        lead.enter(self.node)
        lp.purge_columns(5 * self.model.size)
        return bool(np.count_nonzero(graph.lower < graph.upper) < 0.8 * before)

    def fix(self) -> None:
        """Apply the last fixing's reduced costs to the root's box, under the present goal."""
        if self.fixings:
            graph, duals = self.lp.graph, self.fixings[-1]
            room = duals.bound - (self.lead.goal + 1) + 2 * margin(self.model, duals)
            free = graph.lower < graph.upper
            graph.upper[free & (self._gains < -max(room, 0.0))] = 0.0
            graph.lower[free & (self._gains > max(room, 0.0))] = 1.0
            graph.index_edges()


class PricedRoot(Root):
    """A root that first finds its graph. Its ``opening`` is valid at any moment too."""

    def __init__(self, annealer: Annealer, best: Found, crew: Crew, report: Report) -> None:
        graph, columns = first_graph(annealer.model, best.tour)
        rows = Rows(graph)
        lp = Simplex(graph, annealer.control, columns, first_rows(rows))
        super().__init__(Worker(lp, rows, annealer, best), crew, report)
        self.opening = Pricing(self.model, NOTHING)

    def _is_open(self) -> bool:
        return self.opening.duals.worth >= self.lead.goal + 1 and super()._is_open()

    def prepare(self) -> bool:
        history, going = [inf] * 3, True
        while going and self._is_open():
            with self.crew.scouting(self.lead):
                going = self._price(history)
            self.report("root LP", self.lead.best, self.opening.duals.worth)
        if self._is_open():
            self._narrow()
        return super().prepare()

    def _price(self, history: list[float]) -> bool:
        """Some rounds of named cuts, then all pairs are priced. Say whether more would help."""
        lead, lp, added = self.lead, self.lp, 0
        for _ in range(ROUNDS):
            duals, optimal = lp.solve(lead.goal)
            history.append(duals.worth)
            gap = duals.worth - lead.aim(duals.worth)
            stalled = history[-4] - duals.worth < ROOT_STALL * gap
            if optimal and not stalled:
                lp.purge_rows(3)
            if not (added := optimal and not stalled and lp.add_rows(lead.separate(False))):
                break
        if optimal:
            lead.guide(min(self.model.size, 100))
        pricing, count = Pricing(self.model, duals), lp.graph.count
        self.opening = min(pricing, self.opening, key=lambda p: p.duals.worth)
        if len(pricing.entering):
            lead.use(widen(lp, pricing.entering))
        if lp.graph.count > count:
            history += [inf] * 3
        return bool(added) or lp.graph.count > count

    def _narrow(self) -> None:
        """Keep the edges that survive the opening; if too many do, settle for a higher goal."""
        lead = self.lead
        while (codes := self.opening.survivors(lead.goal, MAX_EDGES)) is None:
            lead.goal += max(1, int(self.opening.duals.bound - lead.goal) // 3)
        lead.use(widen(self.lp, codes, only=True))
