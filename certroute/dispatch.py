"""Which solver runs, under which limits."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from math import inf
from numbers import Integral, Real
from types import ModuleType

from certroute.checker import Task
from certroute.checker.routes import value_of
from certroute.checker.verdict import FACTORS
from certroute.control import Answer, Control, Progress
from certroute.errors import InputError

AUTO_SECONDS = 60.0
PAPER_SHARE = 0.2  # of the time limit, for the paper's method after a poor result of auto
MAX_WORKERS = 1024
MAX_SEED = 2**31 - 1  # HiGHS takes no larger one

Routes = list[list[int]]


@dataclass(frozen=True)
class Settings:
    """How to solve, as the user asked. Making one validates it."""

    method: str = "auto"
    lp: str | None = None
    time_limit: float | None = None
    workers: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if self.method not in ("auto", "paper"):
            raise InputError(f"--method is auto or paper, not {self.method!r}")
        if self.lp not in (None, "r1", "r2"):
            raise InputError(f"--lp is r1 or r2, not {self.lp!r}")
        if self.lp and self.method != "paper":
            raise InputError("--lp chooses one of the paper's LPs: it needs --method paper")
        limit: object = self.time_limit
        if limit is not None and not (isinstance(limit, Real) and float(limit) >= 0):
            raise InputError(f"--time-limit is a number of seconds, 0 or more, not {limit!r}")
        _need_whole("--workers", 1 if self.workers is None else self.workers, 1, MAX_WORKERS)
        _need_whole("--seed", self.seed, 0, MAX_SEED)

    @property
    def seconds(self) -> float:
        if self.time_limit is None:
            return AUTO_SECONDS if self.method == "auto" else inf
        return float(self.time_limit)

    def check_applies(self, task: Task) -> None:
        if self.lp and task.problem != "rvrp":
            raise InputError(f"--lp applies to the problem rvrp, not to {task.problem}")

    def control(self, report: Callable[[Progress], None] | None) -> Control:
        """The limits of a run that starts now."""
        workers = int(self.workers or available_cores())
        deadline = time.monotonic() + self.seconds
        return Control(deadline, workers, int(self.seed), report or (lambda _: None))


def _need_whole(flag: str, value: object, low: int, high: int) -> None:
    if not (isinstance(value, Integral) and low <= int(value) <= high):
        raise InputError(f"{flag} is a whole number from {low} to {high}, not {value!r}")


def available_cores() -> int:
    """The cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def interruptible(control: Control) -> Iterator[None]:
    """Let a first Ctrl-C end the search as the deadline would; a second one aborts."""
    main = threading.current_thread() is threading.main_thread()
    if not main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield  # the program that called us has its own plans for the signal
        return

    def interrupt(*_: object) -> None:
        control.interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def run(task: Task, settings: Settings, control: Control, routes: Routes | None = None) -> Answer:
    """Solve a task that has a solution. ``routes`` is a feasible one to start from."""
    if settings.method == "paper":
        return _by_paper(task, control, settings.lp)
    solver = import_module(f"certroute.exact.{'buses' if task.problem == 'rvrp' else 'search'}")
    with import_module("certroute.exact.jit").compiling_off_the_clock(control):
        answer: Answer = solver.solve(task, control, routes=routes)
    share = PAPER_SHARE * settings.seconds
    if control.interrupted or not share or not _paper_would_help(task, answer):
        return answer
    control.deadline = max(control.deadline, time.monotonic() + share)
    try:
        return _best_of(task, answer, _by_paper(task, control, None))
    except InputError:  # out of time, or interrupted: the first answer stands
        return answer


def _paper_module(task: Task) -> ModuleType:
    name = {"rvrp": "buses", "tsp-path": "tsp_path"}.get(task.problem, "orienteering")
    return import_module(f"certroute.paper.{name}")


def _by_paper(task: Task, control: Control, lp: str | None) -> Answer:
    options = {"lp": lp or "r1"} if task.problem == "rvrp" else {}
    answer: Answer = _paper_module(task).solve(task, control, **options)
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
