"""What the paper's methods share: refusals, and an answer with only what the checker confirms."""

from fractions import Fraction
from math import ceil, floor
from typing import Any

from certroute.checker import RejectedError, Task
from certroute.checker.paper import theorems
from certroute.errors import InputError
from certroute.solvers.engine.control import Answer
from certroute.solvers.paper.lp.backends import BACKENDS


def refuse_unfit(task: Task, problem: str, lp: str, most: int) -> None:
    """Raise ``InputError`` unless the LP named ``lp`` applies to the task."""
    if task.problem != problem:
        raise InputError(f"{lp} is an LP for {problem}, not for {task.problem}")
    if task.n > most:
        sizes = f"at most {most} nodes, and this instance has {task.n}"
        raise InputError(f"the paper's LP {lp} takes {sizes}: use --method auto")
    if not task.symmetric:
        raise InputError(f"the paper's LP {lp} needs symmetric distances: use --method auto")


def chosen_solver(asked: str | None, nodes: int, most: int) -> str:
    """The LP solver that was asked for; by default linprog on at most ``most`` nodes."""
    if asked is not None and asked not in BACKENDS:
        raise InputError(f"the LP solver is linprog or highspy, not {asked!r}")
    return asked or ("linprog" if nodes <= most else "highspy")


def answer(
    task: Task,
    routes: list[list[int]],
    proof: dict[str, Any],
    trace: dict[str, Any] | None,
    notes: dict[str, Any],
    limit: Fraction | None = None,
) -> Answer:
    """Take the bound from the proof, whose ``limit`` may be known, and keep the trace if it checks.

    Off a metric it may not, nor where floating point left the point far from the duals.
    """
    theorem = theorems.THEOREMS[proof["kind"]]
    limit = theorem.prove(task, proof) if limit is None else limit
    (factor,) = set(theorem.factors) & set(theorems.FACTORS[task.problem])
    try:
        if trace is not None:
            theorems.findings(task, theorems.POINT_VERSION, routes, factor, proof, trace, limit)
    except RejectedError:
        trace = None
    bound = floor(limit) if task.maximise else ceil(limit)
    return Answer(routes, bound, proof, factor, trace, notes)
