"""The default method for one route: local search, then branch-and-cut with a proof.

Threads meet after fixed amounts of work, never of time, so a run that ends by itself gives the
same certificate every time.
"""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from math import floor, inf, isfinite
from typing import Any

from certroute.checker import Task
from certroute.checker.cycle.tree import short_routes
from certroute.checker.kinds import FACTORS
from certroute.errors import InputError
from certroute.model.shortest import shortest_route
from certroute.solvers.cycle.branching import share_pseudocosts
from certroute.solvers.cycle.crew import Crew
from certroute.solvers.cycle.local_search import Annealer, Found
from certroute.solvers.cycle.model import Model
from certroute.solvers.cycle.proof import Node, Writer
from certroute.solvers.cycle.reach import confine
from certroute.solvers.cycle.root import Root
from certroute.solvers.cycle.rows import Rows
from certroute.solvers.cycle.worker import Worker
from certroute.solvers.engine.control import Answer, Control, NoSolution, Progress

DIVE = 8  # typical nodes for each thread between two meetings, if enough are open
CHECKING = 4e-7  # seconds that the checker's opening takes for each pair of nodes


def solve(
    task: Task, control: Control, routes: list[list[int]] | None = None
) -> Answer | NoSolution:
    """Return the best route found and a tree proof of a bound; they meet unless time runs out.

    Raises
    ------
    InputError
        If it runs out with neither a route nor a proof that there is none.
    """
    control.deadline -= min(CHECKING * task.n**2, control.remaining() / 3)
    with ThreadPoolExecutor(control.workers) as pool:
        return Search(Model(task), control, Crew(pool)).run(routes or [])


class Search:
    def __init__(self, model: Model, control: Control, crew: Crew) -> None:
        self.model, self.control, self.crew = model, control, crew
        self.reach = confine(model)
        self.annealers = [Annealer(model, control, i) for i in range(control.workers)]
        self.workers: list[Worker] = []
        self.hurry = control.remaining() / 3 if isfinite(control.deadline) else 0.0

    def run(self, routes: list[list[int]]) -> Answer | NoSolution:
        best, again = self._first_tour(routes), True
        self._report("local search", best, inf)
        while again:
            self.root = root = Root(self.annealers[0], best, self.crew, self._report)
            self.workers = [root.lead]
            again = root.prepare() and self._branch(root)
            best = root.lead.best
        self._use_the_rest(root.lead)
        return self._answer(root)

    def _report(self, stage: str, best: Found, bound: float) -> None:
        def shown(worth: int) -> Fraction:
            return self.model.task.objective(self.model.value(worth))

        value = shown(best.worth) if best.feasible else None
        most = shown(max(best.worth, floor(bound))) if isfinite(bound) else None
        self.control.report(Progress(stage, value, most))

    def _first_tour(self, routes: list[list[int]]) -> Found:
        """The best of the given routes, of those that the cycle model lacks, and of annealing."""
        model, task, first = self.model, self.model.task, self.annealers[0]
        plain = [task.start, *([] if task.end is None else [task.end])]
        if not task.maximise:
            plain[1:1] = [v for v in range(task.n) if v not in plain]
        elif model.worth(model.tour(plain)) is None:
            plain = shortest_route(task)
        trip = max(short_routes(task), key=task.reward, default=plain)
        tours = [model.tour(route) for route in (plain, *routes, trip)]
        steps = min(10 * model.size, 1000, 1_000_000 // model.size)
        if task.side.required:
            tours.append(first.through_required(tours[0], steps))
        known = [Found(worth, t) for t in tours if (worth := model.worth(t)) is not None]
        miss = Found(model.worthless, tours[-1], feasible=False)
        best = max(known, key=lambda found: found.worth, default=miss)
        jobs = [partial(annealer.improve, best.tour, steps, 0.5) for annealer in self.annealers]
        for tour in self.crew.together(jobs):
            best = first.judge(tour, best)
        return best

    def _hire(self, count: int) -> list[Worker]:
        """This many workers, new ones with a copy of the lead's LP."""
        lead = self.workers[0]
        while len(self.workers) < count:
            lp, annealer = lead.lp.copy(), self.annealers[len(self.workers)]
            self.workers.append(Worker(lp, Rows(lp.graph), annealer, lead.best))
        return self.workers[:count]

    def _branch(self, root: Root) -> bool:
        """Deal the open nodes out, best bound first, for one dive each, until none is left.

        Return True to start afresh: the first tour is found, and will leave a far smaller graph.
        """
        lead, waiting, began = root.lead, [root.node], root.lead.work
        blind = not lead.best.feasible
        while waiting and not self.control.expired():
            self._report("branching", lead.best, waiting[0].worth)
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

    def _use_the_rest(self, lead: Worker) -> None:
        """If the proof had to settle for a goal above the best tour, look for a better tour."""
        while lead.best.worth < lead.goal and 0 < self.control.remaining() < inf:
            with self.crew.scouting(lead):
                for _ in range(50):
                    lead.offer(lead.annealer.roam(lead.best.tour))
            self._report("local search", lead.best, lead.goal)

    def _answer(self, root: Root) -> Answer | NoSolution:
        model, lead, opening = self.model, root.lead, root.opening.duals
        highest = min(opening.worth, _highest(root.node))
        goal = floor(highest) if highest > lead.goal else lead.goal
        if not lead.best.feasible and goal > model.worthless:
            raise InputError(
                "the search ended with no feasible route, and with no proof that there is none:"
                " allow it more time, or loosen a limit"
            )
        writer = Writer(model, goal)
        steps: list[list[Any]] = [["leaf", [], []]]
        if opening.worth >= goal + 1:
            steps = writer.tree(lead.lp.graph, root.fixings, root.node)
        bound = model.value(goal)
        proof = {"kind": "tree", "bound": bound, "directed": model.directed, "reach": self.reach}
        proof |= {"opening": writer.opening(opening), "steps": steps}
        if not lead.best.feasible:
            return NoSolution(proof | {"kind": "no-route"})
        return Answer([model.route(lead.best.tour)], bound, proof, FACTORS[model.task.problem][0])


def _highest(root: Node) -> float:
    """The highest bound among the leaves."""
    highest, stack = -inf, [root]
    while stack:
        node = stack.pop()
        stack += node.children
        highest = highest if node.children else max(highest, node.worth)
    return highest
