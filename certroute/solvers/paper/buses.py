"""Regret-bounded vehicle routing by the paper's LPs (R1) and (R2)."""

from copy import deepcopy
from fractions import Fraction
from typing import Any

from certroute.checker import Task
from certroute.checker.paper.metric import broken_triangle
from certroute.errors import InputError
from certroute.model.matrices import distance_matrix
from certroute.solvers.engine.control import Answer, Control, Progress
from certroute.solvers.paper.evidence import answer, chosen_solver, refuse_unfit
from certroute.solvers.paper.lp import r1, r2
from certroute.solvers.paper.lp.backends import Name
from certroute.solvers.paper.rounding.buses import THETA, round_chains
from certroute.solvers.paper.rounding.preflows import covering_chains

MAX_NODES = 100  # for (R1), the default
MAX_NODES_R2 = 200
LINPROG_NODES = {"r1": 32, "r2": 40}  # above, warm starts save too much time to do without
_NO_STOPS: dict[str, dict[str, Any]] = {
    "r1": {"prices": [0], "blocks": [], "point": {"unit": 1, "preflows": []}},
    "r2": {"regret": 0, "length": 0, "cuts": [], "point": {"unit": 1, "chains": [], "edges": []}},
}


def solve(
    task: Task,
    control: Control,
    lp: str = "r1",
    *,
    theta: Fraction | float = THETA,
    lp_solver: Name | None = None,
) -> Answer:
    """Solve one of the paper's LPs for the fewest routes, and round it.

    In a metric, with ``theta`` at 1/3, there are at most 24 OPT + ceil(3 OPT) routes for (R1), and
    12 OPT + ceil(3 OPT) for (R2), where OPT is the LP's value (Friggstad and Swamy, Theorems 5.1
    and 5.9). On other distances (R1) still gives feasible routes and a true bound.

    Parameters
    ----------
    lp : {"r1", "r2"}
        The LP. (R1) usually gives the stronger bound, and (R2) is the faster.
    theta
        The threshold of step A1, strictly between 0 and 1.
    lp_solver : {"linprog", "highspy"}, optional
        By default linprog, up to ``LINPROG_NODES``.

    Raises
    ------
    InputError
        If the task is too large or asymmetric, if (R2) is given no metric, or if time runs out.
    """
    if lp not in LINPROG_NODES:
        raise InputError(f"--lp is r1 or r2, not {lp!r}")
    if not 0 < theta < 1:
        raise InputError(f"theta lies strictly between 0 and 1, and {theta} does not")
    refuse_unfit(task, "rvrp", f"({lp.upper()})", MAX_NODES if lp == "r1" else MAX_NODES_R2)
    if lp == "r2" and (fault := broken_triangle(task)):
        raise InputError(
            f"(R2) needs the triangle inequality, and the distance {fault}: add --closure to "
            "use shortest-path distances, or use --lp r1 or --method auto"
        )
    solver = chosen_solver(lp_solver, task.n, LINPROG_NODES[lp])
    if task.n == 1:
        return answer(task, [], {"kind": lp} | deepcopy(_NO_STOPS[lp]), None, {})
    matrix, root, limit = distance_matrix(task).tolist(), task.start, task.limit
    trace: dict[str, Any] = {"kind": lp}
    if lp == "r1":
        _, preflows, unit, proof = r1.solve(matrix, root, limit, control, solver)
        control.report(Progress("rounding"))
        chains, trace["trees"] = covering_chains(matrix, root, preflows)
    else:
        _, chains, unit, proof = r2.solve(matrix, root, limit, control, solver)
        control.report(Progress("rounding"))
    routes, steps = round_chains(matrix, root, limit, chains, unit, Fraction(theta))
    return answer(task, routes, proof, trace | steps, {"lp_solver": solver})
