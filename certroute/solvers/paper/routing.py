"""What the paper's methods for ``rvrp`` and ``tsp-path`` share."""

from fractions import Fraction
from math import ceil
from typing import Any

from certroute.checker import RejectedError, Task
from certroute.checker.kinds import KINDS, ROUNDINGS
from certroute.errors import InputError
from certroute.solvers.engine.control import Answer


def refuse_unfit(task: Task, problem: str, lp: str, most: int) -> None:
    """Raise ``InputError`` unless the LP named ``lp`` applies to the task."""
    if task.problem != problem:
        raise InputError(f"{lp} is an LP for {problem}, not for {task.problem}")
    if task.n > most:
        sizes = f"at most {most} nodes, and this instance has {task.n}"
        raise InputError(f"the paper's LP {lp} takes {sizes}: use --method auto")
    if not task.symmetric:
        raise InputError(f"the paper's LP {lp} needs symmetric distances: use --method auto")


def answer(
    task: Task,
    routes: list[list[int]],
    proof: dict[str, Any],
    factor: int,
    trace: dict[str, Any] | None,
) -> Answer:
    """Take the bound from the proof, and keep the trace if it checks: off a metric it may not."""
    limit = Fraction(KINDS[proof["kind"]].prove(task, proof))
    try:
        if trace is not None:
            ROUNDINGS[trace["kind"]](task, trace, routes, limit)
    except RejectedError:
        trace = None
    return Answer(routes, ceil(limit), proof, factor, trace)
