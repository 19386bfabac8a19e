"""Which solver runs, and when the paper's method backs up the default one."""

import time
from importlib import import_module
from types import ModuleType
from typing import Any

from certroute.checker import Task
from certroute.checker.core.routes import value_of
from certroute.checker.kinds import FACTORS
from certroute.errors import InputError
from certroute.solvers.engine.control import Answer, Control
from certroute.solvers.settings import Settings

PAPER_SHARE = 0.2  # of the time limit, for the paper's method after a poor result of auto

Routes = list[list[int]]


def run(task: Task, settings: Settings, control: Control, routes: Routes | None = None) -> Answer:
    """Solve a task that has a solution. ``routes`` is a feasible one to start from."""
    if settings.method == "paper":
        return _by_paper(task, control, settings.lp, **settings.choices)
    solver = _loaded("fleet.solver" if task.problem == "rvrp" else "cycle.solver")
    with _loaded("engine.jit").compiling_off_the_clock(control):
        answer: Answer = solver.solve(task, control, routes=routes)
    share = PAPER_SHARE * settings.seconds
    if control.interrupted or not share or not _paper_would_help(task, answer):
        return answer
    control.deadline = max(control.deadline, time.monotonic() + share)
    try:
        return _best_of(task, answer, _by_paper(task, control, None))
    except InputError:  # out of time, or interrupted: the first answer stands
        return answer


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
    if not task.symmetric or min(FACTORS[task.problem]) * small >= large:
        return False
    return bool(task.n <= _paper_module(task).MAX_NODES)


def _best_of(task: Task, auto: Answer, paper: Answer) -> Answer:
    """The better routes with the better proof. The paper's trace holds only for its own pair."""
    sign = 1 if task.maximise else -1
    found = max(paper, auto, key=lambda answer: sign * value_of(task, answer.routes))
    proved = min(paper, auto, key=lambda answer: sign * answer.bound)
    rounding = paper.rounding if found is paper and proved is paper else None
    return Answer(found.routes, proved.bound, proved.proof, paper.factor, rounding)
