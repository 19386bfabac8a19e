"""The default method for one route: local search, then branch-and-cut with a proof."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from math import floor, inf
from typing import Any

from certroute.checker import Task
from certroute.checker.cycle.tree import short_routes
from certroute.checker.kinds import FACTORS
from certroute.errors import InputError
from certroute.model.shortest import shortest_route
from certroute.solvers.cycle.crew import Crew
from certroute.solvers.cycle.local_search import Annealer, Found
from certroute.solvers.cycle.model import Model
from certroute.solvers.cycle.proof import Writer
from certroute.solvers.cycle.reach import confine
from certroute.solvers.cycle.root import PricedRoot
from certroute.solvers.cycle.search import Search, highest
from certroute.solvers.cycle.worker import Worker
from certroute.solvers.engine.control import Answer, Control, NoSolution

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
        return RouteSearch(Model(task), control, Crew(pool)).run(routes or [])


class RouteSearch(Search):
    def __init__(self, model: Model, control: Control, crew: Crew) -> None:
        self.reach = confine(model)
        super().__init__([Annealer(model, control, i) for i in range(control.workers)], crew)

    def run(self, routes: list[list[int]]) -> Answer | NoSolution:
        best, again = self._first_tour(routes), True
        self.report("local search", best, inf)
        while again:
            root = PricedRoot(self.annealers[0], best, self.crew, self.report)
            again = root.prepare() and self.branch(root)
            best = root.lead.best
        self._use_the_rest(root.lead)
        return self._answer(root)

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

    def _use_the_rest(self, lead: Worker) -> None:
        """If the proof had to settle for a goal above the best tour, look for a better tour."""
        while lead.best.worth < lead.goal and 0 < self.control.remaining() < inf:
            with self.crew.scouting(lead):
                for _ in range(50):
                    lead.offer(lead.annealer.roam(lead.best.tour))
            self.report("local search", lead.best, lead.goal)

    def _answer(self, root: PricedRoot) -> Answer | NoSolution:
        model, lead, opening = self.model, root.lead, root.opening.duals
        most = min(opening.worth, highest(root.node))
        goal = floor(most) if most > lead.goal else lead.goal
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
