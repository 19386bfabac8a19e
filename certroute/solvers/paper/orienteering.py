"""Rooted, regret, point-to-point and tour orienteering by the paper's LPs and roundings."""

from fractions import Fraction
from math import floor
from typing import Any

from certroute.checker import RejectedError, Task
from certroute.checker.kinds import FACTORS
from certroute.checker.paper import arborescences
from certroute.checker.paper.blocks import block_of, clients
from certroute.checker.paper.preflow import Matrix
from certroute.errors import InputError
from certroute.model.matrices import distance_matrix
from certroute.model.shortest import shortest_route
from certroute.solvers.engine.control import Answer, Control, Progress
from certroute.solvers.paper.graphs.shortest import Exact
from certroute.solvers.paper.lp.orienteering import Outcome, exact_multipliers, solve_blocks
from certroute.solvers.paper.rounding.orienteering import piece_routes, round_block
from certroute.solvers.paper.rounding.repair import repaired_routes

MAX_NODES = 200


def refuse_unfit(task: Task, most: int = MAX_NODES) -> None:
    """Raise ``InputError`` unless the paper's orienteering LPs apply to the task."""
    if not task.maximise:
        raise InputError(f"{task.problem} is not an orienteering problem")
    if task.n > most:
        sizes = f"at most {most} nodes, and this instance has {task.n}"
        raise InputError(f"the paper's LP takes {sizes}: use --method auto")
    if not task.symmetric:
        raise InputError("the paper's LP needs symmetric distances: use --method auto")


def solve(task: Task, control: Control) -> Answer:
    """Solve the paper's LP for a task that has a feasible route, and round it.

    In a metric the route collects a third of the bound for ``rooted`` and ``regret``, and a sixth
    for ``p2p`` and ``tour`` (Friggstad and Swamy, Theorems 3.1 and 4.2). On other distances the
    route is still feasible and the bound still holds.

    Raises
    ------
    InputError
        If the task is too large or asymmetric, or the time runs out.
    """
    refuse_unfit(task)
    exact = distance_matrix(task)
    matrix = exact.tolist()
    blocks = [block_of(task, matrix, v) for v in clients(task)]
    ends = task.reward(v for v in (task.start, task.end) if v is not None)

    def tick(settled: int, bound: float) -> float:
        if control.expired():
            cause = "was interrupted" if control.interrupted else "ran out of time"
            raise InputError(
                f"the paper's method {cause} with {settled} of {len(blocks)} LP blocks settled, "
                "and has no route until all are: --method auto can stop at any time"
            )
        stage = f"LP block {min(settled + 1, len(blocks))} of {len(blocks)}"
        control.report(Progress(stage, None, task.objective(ends + int(bound + 1e-6))))
        return control.remaining()

    outcomes = solve_blocks(exact, blocks, tick)
    multipliers, gains = exact_multipliers(matrix, outcomes)
    limit = gains + ends
    control.report(Progress("rounding", None, task.objective(floor(limit))))
    route, trace = best_rounding(task, exact, matrix, outcomes, limit)
    proof = {"kind": "blocks", "blocks": multipliers}
    return Answer([route], floor(limit), proof, FACTORS[task.problem][0], trace)


def best_rounding(
    task: Task, exact: Exact, matrix: Matrix, outcomes: list[Outcome], limit: Fraction
) -> tuple[list[int], dict[str, Any] | None]:
    """Round the best block. Where a link or the factor fails, repair, and try the next best."""
    route, kept = shortest_route(task), None
    for outcome in sorted((o for o in outcomes if o.supports), key=lambda o: -o.reward):
        trace = round_block(matrix, outcome.block, outcome.row.ways, outcome.supports)
        route = max([*piece_routes(task, trace), route], key=task.reward)
        sound = _confirmed(task, trace, route, limit)
        kept = kept or (trace if sound else None)
        if not sound or not _reaches(task, route, limit):
            route = max([route, *repaired_routes(task, exact, trace)], key=task.reward)
        if _reaches(task, route, limit):
            break
    return route, kept


def _reaches(task: Task, route: list[int], limit: Fraction) -> bool:
    return FACTORS[task.problem][0] * task.reward(route) >= floor(limit)


def _confirmed(task: Task, trace: dict[str, Any], route: list[int], limit: Fraction) -> bool:
    try:
        arborescences.confirm(task, trace, [route], limit)
    except RejectedError:
        return False
    return True
