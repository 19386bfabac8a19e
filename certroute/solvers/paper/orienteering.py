"""Rooted, regret, point-to-point and tour orienteering by the paper's LPs and roundings."""

from dataclasses import replace
from fractions import Fraction
from itertools import chain
from math import floor
from typing import Any

from certroute.checker import Task
from certroute.checker.kinds import FACTORS
from certroute.checker.paper.blocks import block_of, clients
from certroute.checker.paper.preflow import Matrix
from certroute.errors import InputError
from certroute.model.matrices import distance_matrix
from certroute.model.shortest import shortest_route
from certroute.solvers.engine.control import Answer, Control, Progress
from certroute.solvers.paper.evidence import answer
from certroute.solvers.paper.graphs.shortest import Exact
from certroute.solvers.paper.lp.orienteering import Outcome, exact_multipliers, solve_blocks
from certroute.solvers.paper.rounding.orienteering import piece_routes, round_block
from certroute.solvers.paper.rounding.recover import exact_preflows, listed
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
    proof = {"kind": "blocks", "blocks": multipliers}
    return best_rounding(task, exact, matrix, outcomes, proof, limit)


def best_rounding(
    task: Task,
    exact: Exact,
    matrix: Matrix,
    outcomes: list[Outcome],
    duals: dict[str, Any],
    limit: Fraction,
) -> Answer:
    """Round the best block. Where a link or the factor fails, repair, and try the next best."""
    solved = sorted((o for o in outcomes if o.supports), key=lambda o: -o.reward)
    plain, notes = shortest_route(task), {"lp_solver": "linprog"}
    if not solved:  # no client is in reach, so the LP has no point
        return answer(task, [plain], duals, None, notes, limit)
    point, trace = _rounded(matrix, solved[0])
    pieces, proof = list(piece_routes(task, trace)), duals | {"point": point}
    route = max([*pieces, plain], key=task.reward)
    found = answer(task, [route], proof, trace, notes, limit)
    if found.rounding is not None and _reaches(task, route, limit):
        return found
    for later in chain([trace], (_rounded(matrix, outcome)[1] for outcome in solved[1:])):
        others = [*piece_routes(task, later), *repaired_routes(task, exact, later)]
        route = max([route, *others], key=task.reward)
        if _reaches(task, route, limit):
            break
    if route in pieces:
        return found
    # The note holds the route, so that it lapses when another takes its place.
    return replace(found, routes=[route], rounding=None, notes=notes | {"repaired": [route]})


def _rounded(matrix: Matrix, outcome: Outcome) -> tuple[dict[str, Any], dict[str, Any]]:
    """A block's solution as an exact point, and the trace of its rounding."""
    block = outcome.block
    preflows, unit = exact_preflows(matrix, outcome.supports, outcome.row.ways, block.cap)
    point = {"block": block.legs[0].via, "unit": unit, "legs": list(map(listed, preflows))}
    return point, round_block(matrix, block, preflows, unit)


def _reaches(task: Task, route: list[int], limit: Fraction) -> bool:
    return FACTORS[task.problem][0] * task.reward(route) >= floor(limit)
