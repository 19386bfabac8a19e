"""A bound for a team by branch-and-cut, from routes that are already good."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from certroute.checker import Task
from certroute.checker.cycle.paths import MODELLED
from certroute.solvers.cycle.crew import Crew
from certroute.solvers.cycle.local_search import Found
from certroute.solvers.cycle.opening import nearby, usable_edges
from certroute.solvers.cycle.proof import Writer
from certroute.solvers.cycle.reach import confine
from certroute.solvers.cycle.root import Root
from certroute.solvers.cycle.rows import Graph, packed
from certroute.solvers.cycle.search import Search, highest
from certroute.solvers.cycle.simplex import Simplex
from certroute.solvers.cycle.team.local_search import TeamAnnealer
from certroute.solvers.cycle.team.rows import TeamModel, TeamRows
from certroute.solvers.cycle.team.worker import TeamWorker
from certroute.solvers.engine.control import Answer, Control

MAX_NODES = 300  # the checker lists the first rows over all pairs
LOADED_NEIGHBOURS = 6


def fits(task: Task) -> bool:
    """Whether the model suits the task's distances and size."""
    return task.symmetric and task.side.vehicles <= task.n <= MAX_NODES


def prove(task: Task, control: Control, routes: list[list[int]]) -> Answer | None:
    """The best bound that there is time for, with these feasible routes or better ones.

    None if the model does not apply to the task, or there was no time for any bound.
    """
    if not (task.maximise and task.features <= MODELLED and fits(task)) or control.expired():
        return None
    model = TeamModel(task)
    tour = model.joined(routes)
    if (reach := confine(model)) is None or (worth := model.worth(tour)) is None:
        return None
    with ThreadPoolExecutor(control.workers) as pool:
        annealers = [TeamAnnealer(model, control, i) for i in range(control.workers)]
        search = Search(annealers, Crew(pool))
        root = Root(_lead(annealers[0], Found(worth, tour)), search.crew, search.report)
        if root.prepare():
            search.branch(root)
    lead = root.lead
    if not np.isfinite(most := max(highest(root.node), lead.goal)):
        return None
    goal = int(most)
    steps = Writer(model, goal).tree(lead.lp.graph, root.fixings, root.node)
    proof = {"kind": "paths", "bound": model.value(goal), "reach": reach, "steps": steps}
    return Answer(model.routes(lead.best.tour), model.value(goal), proof)


def _lead(annealer: TeamAnnealer, best: Found) -> TeamWorker:
    """A worker on all usable edges, with near neighbours and the routes' own in its LP."""
    model, size = annealer.model, annealer.model.size
    codes = usable_edges(model, *np.triu_indices(size, 1))
    codes = codes[codes != min(model.depots) * size + max(model.depots)]
    graph = Graph(model, codes // size, codes % size)
    loaded = np.flatnonzero(np.isin(codes, nearby(model, best.tour, LOADED_NEIGHBOURS)))
    rows = TeamRows(graph)
    first = [rows("degree", v) for v in range(size)]
    first += [rows("through", packed(np.append(model.stops, end))) for end in model.depots]
    first.append(rows("time", packed(model.stops)))
    lp = Simplex(graph, annealer.control, np.append(np.arange(size), size + loaded), first)
    return TeamWorker(lp, rows, annealer, best)
