"""Which solver runs, and when the paper's method backs up the default one."""

import time
from importlib import import_module
from types import ModuleType
from typing import Any

from certroute.checker import RejectedError, Task, unreachable
from certroute.checker.core.routes import confirm_limits, value_of
from certroute.checker.cycle.tree import MODELLED
from certroute.checker.kinds import FACTORS
from certroute.errors import InputError
from certroute.model.shortest import reachable
from certroute.solvers.engine.control import Answer, Control, NoSolution
from certroute.solvers.settings import Settings

PAPER_SHARE = 0.2  # of the time limit, for the paper's method after a poor result of auto

Routes = list[list[int]]


def run(
    task: Task, settings: Settings, control: Control, routes: Routes | None = None
) -> Answer | NoSolution:
    """Solve a task, or prove that it has no solution. ``routes`` is a feasible one to start from.

    Raises
    ------
    InputError
        If the method does not apply, or ends with neither routes nor a proof that there are none.
    """
    if routes is None and (blocked := _blocked(task)):
        return blocked
    if settings.method == "paper":
        return _by_paper(task, control, settings.lp, **settings.choices)
    if task.problem == "rvrp":
        name = "fleet.solver"
    else:
        name = "cycle.solver" if task.features <= MODELLED else "teams"
    solver = _loaded(name)
    with _loaded("engine.jit").compiling_off_the_clock(control):
        answer: Answer | NoSolution = solver.solve(task, control, routes=routes)
    if isinstance(answer, NoSolution):
        return answer
    share = PAPER_SHARE * settings.seconds
    if control.interrupted or not share or not _paper_would_help(task, answer):
        return answer
    control.deadline = max(control.deadline, time.monotonic() + share)
    try:
        return _best_of(task, answer, _by_paper(task, control, None))
    except InputError:  # out of time, or interrupted: the first answer stands
        return answer


def _blocked(task: Task) -> NoSolution | None:
    """The proof that one node alone cannot be served, if it is so."""
    if not task.features:
        return None if reachable(task) else NoSolution({"kind": "unreachable"})
    nodes = [v for v in unreachable.needed(task) if not _served_alone(task, v)]
    soonest = unreachable.earliest(task, task.start, task.side.opens[task.start]) if nodes else {}
    for v in nodes:
        if task.problem == "tsp-path" and v in soonest:  # the way on is the solver's matter
            continue
        if unreachable.obstacle(task, v, soonest):
            return NoSolution({"kind": "unservable", "stop": v})
    return None


def _served_alone(task: Task, v: int) -> bool:
    """Whether a route to just this node is feasible, which spares a search over all pairs."""
    try:
        confirm_limits(task, [task.start, v, *([] if task.end in (None, v) else [task.end])])
    except RejectedError:
        return False
    return True


def _loaded(name: str) -> ModuleType:
    """A solver is imported at its first use, since that can take longer than the solving."""
    return import_module(f"certroute.solvers.{name}")


def _paper_module(task: Task) -> ModuleType:
    name = {"rvrp": "buses", "tsp-path": "tsp_path"}.get(task.problem, "orienteering")
    return _loaded(f"paper.{name}")


def _by_paper(task: Task, control: Control, lp: str | None, **choices: Any) -> Answer:
    options = {"lp": lp or "r1"} if task.problem == "rvrp" else {}
    answer: Answer = _paper_module(task).solve(task, control, **options, **choices)
    return answer


def _paper_would_help(task: Task, answer: Answer) -> bool:
    small, large = sorted((value_of(task, answer.routes), answer.bound))
    if task.features or not task.symmetric or min(FACTORS[task.problem]) * small >= large:
        return False
    return bool(task.n <= _paper_module(task).MAX_NODES)


def _best_of(task: Task, auto: Answer, paper: Answer) -> Answer:
    """The better routes with the better proof. The paper's trace holds only for its own pair."""
    sign = 1 if task.maximise else -1
    found = max(paper, auto, key=lambda answer: sign * value_of(task, answer.routes))
    proved = min(paper, auto, key=lambda answer: sign * answer.bound)
    rounding = paper.rounding if found is paper and proved is paper else None
    notes = auto.notes | (paper.notes if paper is found or paper is proved else {})
    spare = paper.bound, paper.proof
    return Answer(found.routes, proved.bound, proved.proof, paper.factor, rounding, notes, spare)
