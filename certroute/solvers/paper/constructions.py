"""The paper's other constructions for orienteering, to study. They write no certificate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import Literal

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.checker.paper.arborescences import completed
from certroute.checker.paper.blocks import block_of, clients
from certroute.errors import InputError
from certroute.model.instance import Instance
from certroute.model.matrices import distance_matrix
from certroute.model.shortest import reachable, shortest_route
from certroute.solvers.paper.lp.compact import solve_compact
from certroute.solvers.paper.lp.orienteering import solve_blocks
from certroute.solvers.paper.orienteering import MAX_NODES, best_rounding, refuse_unfit

__all__ = ["Relaxation", "point_to_point", "relax"]

MAX_COMPACT_NODES = 40


@dataclass(frozen=True)
class Relaxation:
    """An LP's optimum in floating point, and the route that its solution rounds to."""

    lp_value: float  # as the paper defines it, without the rewards of the start and the end
    route: list[int | str]
    value: Fraction  # of the route, with those rewards


def relax(instance: Instance, *, form: Literal["cuts", "flows", "weak"] = "cuts") -> Relaxation:
    """Solve one form of an instance's orienteering LP, and round its solution.

    Parameters
    ----------
    instance
        A ``rooted``, ``regret``, ``p2p`` or ``tour`` instance with symmetric distances.
    form
        ``"cuts"`` separates the cut constraints by max-flow. ``"flows"`` is the compact form,
        which has the same value. ``"weak"`` is the LP of the remark after Theorem 3.1, for
        ``rooted`` and ``regret``. The last two take at most 40 nodes.

    Returns
    -------
    Relaxation
        In a metric its route collects a third of ``lp_value``, or a sixth for ``p2p`` and
        ``tour`` (Friggstad and Swamy, Theorems 3.1 and 4.2).

    Raises
    ------
    InputError
        If the form does not apply to the instance, or no route is feasible.
    """
    if form not in ("cuts", "flows", "weak"):
        raise InputError(f"the form is 'cuts', 'flows' or 'weak', not {form!r}")
    task = _feasible_task(instance)
    if form != "cuts" and task.n > MAX_COMPACT_NODES:
        sizes = f"at most {MAX_COMPACT_NODES} nodes, not {task.n}"
        raise InputError(f"the form {form!r} takes {sizes}; 'cuts' takes {MAX_NODES}")
    if form == "weak" and task.end is not None:
        raise InputError(f"the form 'weak' is for rooted and regret, not for {task.problem}")
    refuse_unfit(task)
    exact = distance_matrix(task)
    matrix = exact.tolist()
    blocks = [block_of(task, matrix, v) for v in clients(task)]
    if form == "cuts":
        outcomes = solve_blocks(exact, blocks, lambda *_: inf)
    else:
        outcomes = [solve_compact(exact, block, weak=form == "weak") for block in blocks]
    best = max([0.0, *(outcome.reward for outcome in outcomes)])
    limit = Fraction(best) + task.reward(v for v in (task.start, task.end) if v is not None)
    (route,) = best_rounding(task, exact, matrix, outcomes, {"kind": "blocks"}, limit).routes
    value = task.objective(task.reward(route))
    return Relaxation(best / task.reward_scale, [task.ids[v] for v in route], value)


def point_to_point(
    instance: Instance, regret_solver: Callable[[Instance], Sequence[int | str]]
) -> list[int | str]:
    """Solve ``p2p`` or ``tour`` with any function that solves regret orienteering.

    Parameters
    ----------
    instance
        A ``p2p`` or ``tour`` instance with symmetric distances.
    regret_solver
        Given a ``regret`` instance on some of the nodes, it returns the ids of a feasible path.
        It is called at most twice for each node.

    Returns
    -------
    list
        The ids of a feasible route. If the distances are a metric and the function collects a
        share s of the best reward, the route collects s / 2 (Friggstad and Swamy, Theorem 4.1).

    Raises
    ------
    InputError
        If the instance is of another kind or has no route, or a returned path is not feasible.
    """
    task = _feasible_task(instance)
    if task.problem not in ("p2p", "tour") or task.end is None or not task.symmetric:
        raise InputError("the reduction needs a p2p or tour instance with symmetric distances")
    far = {v: task.direct[v] + task.distance(v, task.end) for v in clients(task)}
    best = shortest_route(task)
    for guess in sorted({way for way in far.values() if way <= task.limit}):
        nodes = [v for v in far if far[v] <= guess]
        for root in dict.fromkeys((task.start, task.end)):
            path = _regret_path(task, [root, *nodes], task.limit - guess, regret_solver)
            best = max(best, completed(task, path, root != task.start), key=task.reward)
    return [task.ids[v] for v in best]


def _feasible_task(instance: Instance) -> Task:
    task = instance.task()
    if not reachable(task):
        raise InputError("no route is feasible: the budget is below the shortest way to the end")
    return task


def _regret_path(
    task: Task, nodes: list[int], limit: int, solver: Callable[[Instance], Sequence[int | str]]
) -> list[int]:
    """The solver's path on ``nodes`` from the first of them, whose reward is taken as 0."""
    matrix = [[task.distance(a, b) for b in nodes] for a in nodes]
    question = {"problem": "regret", "start": 0, "end": None, "limit": limit, "closure": False}
    data = {
        "ids": [task.ids[v] for v in nodes],
        "rewards": [0, *(task.rewards[v] for v in nodes[1:])],
        "distances": {"rule": "matrix", "matrix": matrix},
    }
    part = Task({**task.document, **question, **data})
    place = {name: k for k, name in enumerate(part.ids)}
    names = list(solver(Instance.from_task(part)))
    if strangers := [name for name in names if name not in place]:
        raise InputError(f"the regret solver's path has {strangers[0]!r}, which it was not given")
    path = [place[name] for name in names]
    try:
        value_of(part, [path])
    except RejectedError as error:
        raise InputError(f"the regret solver's path is not feasible: {error}") from None
    return [nodes[k] for k in path]
