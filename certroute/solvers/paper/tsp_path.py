"""The minimum-regret TSP path by the paper's LP (R-TSP)."""

from typing import get_args

from certroute.checker import RejectedError, Task
from certroute.checker.paper import points
from certroute.checker.paper.ledger import Ledger
from certroute.errors import InputError
from certroute.model.matrices import distance_matrix
from certroute.solvers.engine.control import Answer, Control, Progress
from certroute.solvers.paper.evidence import answer, chosen_solver, refuse_unfit
from certroute.solvers.paper.lp import tsp_path
from certroute.solvers.paper.lp.backends import Name
from certroute.solvers.paper.rounding.preflows import spanning_route
from certroute.solvers.paper.rounding.recover import listed

MAX_NODES = 400
LINPROG_NODES = 100  # above, warm starts save too much time to do without


def solve(
    task: Task, control: Control, *, form: tsp_path.Form = "flow", lp_solver: Name | None = None
) -> Answer:
    """Solve an LP for the route of least regret through every node, and round it.

    In a metric the route's regret is at most twice the LP's value (Friggstad and Swamy,
    Theorem 6.1). On other distances the route is still feasible and the bound still holds.

    Parameters
    ----------
    form : {"flow", "preflow", "degree"}
        (R-TSP), the weaker (P), or (R-TSP) with degree rows.
    lp_solver : {"linprog", "highspy"}, optional
        By default linprog, up to ``LINPROG_NODES``.

    Raises
    ------
    InputError
        If the task is too large or asymmetric, or the time runs out.
    """
    if form not in get_args(tsp_path.Form):
        raise InputError(f"the form is flow, preflow or degree, not {form!r}")
    refuse_unfit(task, "tsp-path", "(R-TSP)", MAX_NODES)
    matrix, start, end = distance_matrix(task).tolist(), task.start, task.node(task.end, "end")
    solver = chosen_solver(lp_solver, task.n, LINPROG_NODES)
    _, arcs, unit, duals = tsp_path.solve(matrix, start, end, control, form, solver)
    control.report(Progress("rounding"))
    route, trace = spanning_route(matrix, start, end, arcs, unit)
    proof = duals | {"point": {"unit": unit, "arcs": listed(arcs)}}
    try:
        points.of_tsp(task, proof, Ledger())
    except RejectedError:  # the repair knows no degree rows, so they need a rational vertex
        proof = duals
    return answer(task, [route], proof, trace, {"lp_solver": solver})
