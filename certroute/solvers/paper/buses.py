"""Regret-bounded vehicle routing by the paper's LPs (R1) and (R2)."""

from fractions import Fraction
from typing import Any

from certroute.checker import Task
from certroute.checker.paper.metric import broken_triangle
from certroute.errors import InputError
from certroute.model.matrices import distance_matrix
from certroute.solvers.engine.control import Answer, Control, Progress
from certroute.solvers.paper.lp import r1, r2
from certroute.solvers.paper.rounding.buses import THETA, round_chains
from certroute.solvers.paper.rounding.preflows import covering_chains
from certroute.solvers.paper.routing import answer, refuse_unfit

MAX_NODES = 100  # for (R1), the default
MAX_NODES_R2 = 200
_FACTORS = {"r1": 27, "r2": 15}


def solve(
    task: Task, control: Control, lp: str = "r1", *, theta: Fraction | float = THETA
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

    Raises
    ------
    InputError
        If the task is too large or asymmetric, if (R2) is given no metric, or if time runs out.
    """
    if lp not in _FACTORS:
        raise InputError(f"--lp is r1 or r2, not {lp!r}")
    if not 0 < theta < 1:
        raise InputError(f"theta lies strictly between 0 and 1, and {theta} does not")
    refuse_unfit(task, "rvrp", f"({lp.upper()})", MAX_NODES if lp == "r1" else MAX_NODES_R2)
    if lp == "r2" and (fault := broken_triangle(task)):
        raise InputError(
            f"(R2) needs the triangle inequality, and the distance {fault}: add --closure to "
            "use shortest-path distances, or use --lp r1 or --method auto"
        )
    if task.n == 1:
        nothing = {"kind": "r2", "regret": 0, "length": 0, "cuts": []}
        return answer(task, [], nothing, _FACTORS[lp], None)
    matrix, root, limit = distance_matrix(task).tolist(), task.start, task.limit
    trace: dict[str, Any] = {"kind": lp}
    if lp == "r1":
        _, columns, proof = r1.solve(matrix, root, limit, control)
        preflows = [(weight, column.last, column.support) for weight, column in columns]
        chains, unit, trace["trees"] = covering_chains(matrix, root, limit, preflows)
    else:
        _, chains, unit, proof = r2.solve(matrix, root, limit, control)
    control.report(Progress("rounding"))
    routes, steps = round_chains(matrix, root, limit, chains, unit, Fraction(theta))
    return answer(task, routes, proof, _FACTORS[lp], trace | steps)
