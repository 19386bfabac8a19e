"""The minimum-regret TSP path by the paper's LP (R-TSP)."""

from typing import get_args

from certroute.checker import Task
from certroute.errors import InputError
from certroute.model.matrices import distance_matrix
from certroute.solvers.engine.control import Answer, Control, Progress
from certroute.solvers.paper.lp import tsp_path
from certroute.solvers.paper.rounding.preflows import spanning_route
from certroute.solvers.paper.routing import answer, refuse_unfit

MAX_NODES = 400


def solve(task: Task, control: Control, *, form: tsp_path.Form = "flow") -> Answer:
    """Solve an LP for the route of least regret through every node, and round it.

    In a metric the route's regret is at most twice the LP's value (Friggstad and Swamy,
    Theorem 6.1). On other distances the route is still feasible and the bound still holds.

    Parameters
    ----------
    form : {"flow", "preflow", "degree"}
        (R-TSP), the weaker (P), or (R-TSP) with degree rows.

    Raises
    ------
    InputError
        If the task is too large or asymmetric, or the time runs out.
    """
    if form not in get_args(tsp_path.Form):
        raise InputError(f"the form is flow, preflow or degree, not {form!r}")
    refuse_unfit(task, "tsp-path", "(R-TSP)", MAX_NODES)
    matrix, start, end = distance_matrix(task).tolist(), task.start, task.node(task.end, "end")
    _, support, proof = tsp_path.solve(matrix, start, end, control, form)
    control.report(Progress("rounding"))
    route, trace = spanning_route(matrix, start, end, support)
    return answer(task, [route], proof, 2, trace)
