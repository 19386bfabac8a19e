"""The default method for one route: local search, then branch-and-cut with a proof.

Threads meet after fixed amounts of work, never of time, so a run that ends by itself is the same
on every machine with the same libraries.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from math import floor, inf
from typing import Any, TypeVar

import numpy as np

from certroute.checker import Task
from certroute.checker.verdict import FACTORS
from certroute.control import Answer, Control, Progress
from certroute.exact.branching import Brancher
from certroute.exact.heuristic import Annealer, Found, better
from certroute.exact.model import Model
from certroute.exact.opening import Pricing, first_graph, first_rows, margin, widen
from certroute.exact.proof import Node, Writer
from certroute.exact.reach import confine
from certroute.exact.rows import Rows
from certroute.exact.simplex import Duals, Simplex
from certroute.exact.worker import Worker
from certroute.paths import shortest_route

T = TypeVar("T")
MAX_EDGES = 150_000  # kept after the opening
ROUND = 300_000  # work between two meetings of the threads


class Search:
    def __init__(self, task: Task, control: Control, pool: ThreadPoolExecutor) -> None:
        self.control, self.pool = control, pool
        self.model = model = Model(task)
        self.reach = confine(model)
        self.annealers = [Annealer(model, control, i) for i in range(control.workers)]
        self.fixings: list[Duals] = []
        self.root: Node | None = None
        self.open: list[Node] = []

    def together(self, jobs: list[Callable[[], T]]) -> list[T]:
        others = [self.pool.submit(job) for job in jobs[1:]]
        return [jobs[0](), *(future.result() for future in others)]

    def report(self, stage: str, best: Found, bound: float = inf) -> None:
        value = self.model.task.objective(self.model.value(best.worth))
        limit = max(best.worth, floor(bound)) if abs(bound) < inf else None
        shown = None if limit is None else self.model.task.objective(self.model.value(limit))
        self.control.report(Progress(stage, value, shown))

    def first_tour(self, routes: list[list[int]] | None) -> Found:
        model, task = self.model, self.model.task
        plain = [task.start, *([] if task.end is None else [task.end])]
        if not task.maximise:
            plain[1:1] = [v for v in range(task.n) if v not in plain]
        elif task.length(plain) > task.limit:
            plain = shortest_route(task)
        tries = [plain, *(routes or [])]
        if task.maximise and not model.open:
            trips = ([task.start, v, task.start] for v in range(task.n) if v != task.start)
            fits = [trip for trip in trips if task.length(trip) <= task.limit]
            tries.append(max(fits, key=task.reward, default=plain))
        tours = [model.tour(route) for route in tries]
        best = max((Found(model.worth(t) or 0, t) for t in tours), key=lambda found: found.worth)
        steps = min(10 * model.size, 1500, 3_000_000 // model.size)
        jobs = [partial(a.improve, best.tour, steps, 0.5, best.worth) for a in self.annealers]
        for found in self.together(list(jobs)):
            best = better(best, found)
        return best

    def open_up(self, best: Found) -> Pricing:
        """Solve the root LP over all pairs with named rows, and return the best multipliers."""
        model = self.model
        graph, columns = first_graph(model, best.tour)
        rows = Rows(graph)
        lp = Simplex(graph, self.control, columns, first_rows(rows))
        self.lead = lead = Worker(lp, rows, self.annealers[0], best)
        kept = Pricing(model, Duals([], np.empty(0), inf))
        history = [inf] * 3
        while kept.duals.worth >= lead.goal + 1 and not self.control.expired():
            duals, optimal = lp.solve(lead.goal)
            history.append(duals.worth)
            stalled = history[-4] - duals.worth < 0.01 * (duals.worth - lead.goal)
            added = 0
            if optimal and not stalled:
                lp.purge_rows(3)
                added = lp.add_rows(lead.separate(rounded=False))
            if added and len(history) % 4:
                continue
            if optimal:
                lead.offer(lead.guide(min(model.size, 200)))
            pricing = Pricing(model, duals)
            kept = min(pricing, kept, key=lambda p: p.duals.worth)
            self.report("root LP", lead.best, kept.duals.worth)
            count = lp.graph.count
            if len(pricing.entering):
                lead.rows = widen(lp, pricing.entering)
            if lp.graph.count > count:
                history = [inf] * 3
            elif not added:
                break
        return kept

    def narrow(self, opening: Pricing) -> None:
        """Keep the edges that survive the opening; if too many do, settle for a higher goal."""
        lead = self.lead
        while (codes := opening.survivors(lead.goal, MAX_EDGES)) is None:
            lead.goal += max(1, int(opening.duals.bound - lead.goal) // 4)
        lead.rows = widen(lead.lp, codes, only=True)
        lead.brancher = Brancher(lead.lp)

    def fix(self, goal: int) -> None:
        """Apply the last fixing's reduced costs to the root's box."""
        graph, duals = self.lead.lp.graph, self.fixings[-1]
        room = duals.bound - (goal + 1) + 2 * margin(self.model, duals)
        free = graph.lower < graph.upper
        graph.upper[free & (self.gains < -room)] = 0.0
        graph.lower[free & (self.gains > room)] = 1.0
        graph.index_edges()

    def cut_root(self, opening: Duals) -> None:
        lead, lp = self.lead, self.lead.lp
        self.root = root = Node(Duals([], np.empty(0), inf))
        while lead.cut(root, 0.01):
            lead.offer(lead.guide(min(3 * self.model.size, 1000)))
            duals, optimal = lp.solve(lead.goal)
            if not optimal:
                root.duals = duals if duals.worth < root.worth else root.duals
                break
            before = np.count_nonzero(lp.graph.lower < lp.graph.upper)
            self.fixings.append(duals)
            self.gains = lp.gains
            self.fix(lead.goal)
            lead.enter(root)
            lp.purge_columns(5 * self.model.size)
            self.report("root cuts", lead.best, root.worth)
            if np.count_nonzero(lp.graph.lower < lp.graph.upper) > 0.8 * before:
                break

    def branch(self) -> None:
        lead, lp = self.lead, self.lead.lp
        assert self.root is not None
        workers, self.open = [lead], [self.root]
        self.workers = workers
        while not self.control.expired():
            self.open = sorted(
                (n for n in self.open if n.worth >= lead.goal + 1), key=lambda n: -n.worth
            )
            if not self.open:
                break
            self.report("branching", lead.best, self.open[0].worth)
            while len(workers) < min(len(self.annealers), len(self.open)):
                copy = Simplex(lp.graph, self.control, lp.columns, lp.rows)
                copy.highs.setBasis(lp.highs.getBasis())
                workers.append(
                    Worker(copy, Rows(lp.graph), self.annealers[len(workers)], lead.best)
                )
            busy, goal = workers[: len(self.open)], lead.goal
            work = ROUND if len(busy) == len(self.annealers) else 1
            for worker in busy:
                worker.best, worker.goal = lead.best, goal
            jobs = [partial(w.dive, self.open[i :: len(busy)], work) for i, w in enumerate(busy)]
            self.open = [node for rest in self.together(list(jobs)) for node in rest]
            for worker in busy:
                lead.offer(worker.best)
            if lead.goal > goal and self.fixings:
                self.fix(lead.goal)

    def run(self, routes: list[list[int]] | None) -> Answer:
        model, task = self.model, self.model.task
        best = self.first_tour(routes)
        self.report("local search", best)
        opening = self.open_up(best)
        lead = self.lead
        if opening.duals.worth >= lead.goal + 1 and not self.control.expired():
            self.narrow(opening)
            self.cut_root(opening.duals)
            self.branch()
        highest = min(opening.duals.worth, _highest(self.root))
        goal = max(lead.goal, floor(highest)) if highest > -inf else lead.goal
        writer = Writer(model, goal)
        steps: list[list[Any]] = [["leaf", [], []]]
        if self.root is not None and opening.duals.worth >= goal + 1:
            steps = writer.tree(lead.lp.graph, self.fixings, self.root)
        bound = model.value(goal)
        proof = {"kind": "tree", "bound": bound, "directed": model.directed, "reach": self.reach}
        proof |= {"opening": writer.opening(opening.duals), "steps": steps}
        return Answer([model.route(lead.best.tour)], bound, proof, FACTORS[task.problem][0])


def _highest(root: Node | None) -> float:
    """The highest bound among the leaves."""
    highest, stack = (inf, []) if root is None else (-inf, [root])
    while stack:
        node = stack.pop()
        stack += node.children
        highest = highest if node.children else max(highest, node.worth)
    return highest


def solve(task: Task, control: Control, routes: list[list[int]] | None = None) -> Answer:
    """Return the best route found and a tree proof of a bound; they meet unless time runs out."""
    with ThreadPoolExecutor(max(1, control.workers - 1)) as pool:
        return Search(task, control, pool).run(routes)
