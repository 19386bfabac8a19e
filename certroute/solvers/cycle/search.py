"""The search below the root, dealt out to threads.

Threads meet after fixed amounts of work, never of time, so a run that ends by itself gives the
same certificate every time.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import floor, inf, isfinite

from certroute.solvers.cycle.branching import share_pseudocosts
from certroute.solvers.cycle.crew import Crew
from certroute.solvers.cycle.local_search import Annealer, Found
from certroute.solvers.cycle.proof import Node
from certroute.solvers.cycle.root import Root
from certroute.solvers.cycle.worker import Worker
from certroute.solvers.engine.control import Progress

DIVE = 8  # typical nodes for each thread between two meetings, if enough are open


class Search:
    """It has an annealer for each thread, and takes on workers as there are nodes for them."""

    def __init__(self, annealers: Sequence[Annealer], crew: Crew) -> None:
        self.annealers, self.crew = annealers, crew
        self.model, self.control = annealers[0].model, annealers[0].control
        self.workers: list[Worker] = []
        self.hurry = self.control.remaining() / 3 if isfinite(self.control.deadline) else 0.0

    def report(self, stage: str, best: Found, bound: float) -> None:
        def shown(worth: int) -> Fraction:
            return self.model.task.objective(self.model.value(worth))

        value = shown(best.worth) if best.feasible else None
        most = shown(max(best.worth, floor(bound))) if isfinite(bound) else None
        self.control.report(Progress(stage, value, most))

    def _hire(self, count: int) -> list[Worker]:
        while len(self.workers) < count:
            self.workers.append(self.workers[0].copy(self.annealers[len(self.workers)]))
        return self.workers[:count]

    def branch(self, root: Root) -> bool:
        """Deal the open nodes out, best bound first, for one dive each, until none is left.

        Return True to start afresh: the first tour is found, and will leave a far smaller graph.
        """
        lead, waiting, began = root.lead, [root.node], root.lead.work
        self.workers, blind = [lead], not lead.best.feasible
        while waiting and not self.control.expired():
            self.report("branching", lead.best, waiting[0].worth)
            busy, goal = self._hire(min(self.control.workers, len(waiting))), lead.goal
            typical = sum(w.work for w in self.workers) - began
            typical //= 1 + sum(w.nodes for w in self.workers)
            work = 1 + typical * min(DIVE, len(waiting) // self.control.workers)
            for worker in busy:
                worker.best, worker.goal = lead.best, goal
            jobs = [partial(w.dive, waiting[i :: len(busy)], work) for i, w in enumerate(busy)]
            left = [node for rest in self.crew.together(jobs) for node in rest]
            for worker in busy:
                lead.offer(worker.best.tour)
            share_pseudocosts([worker.brancher for worker in self.workers])
            if blind and lead.best.feasible and self.control.remaining() > self.hurry:
                return True
            if lead.goal > goal:
                root.fix()
            waiting = sorted((n for n in left if n.worth >= lead.goal + 1), key=lambda n: -n.worth)
        return False


def highest(root: Node) -> float:
    """The highest bound among the leaves."""
    most, stack = -inf, [root]
    while stack:
        node = stack.pop()
        stack += node.children
        most = most if node.children else max(most, node.worth)
    return most
