"""How to solve: the method, and the limits of a run."""

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import inf
from numbers import Integral, Real
from typing import Any

from certroute.checker import Task
from certroute.errors import InputError
from certroute.solvers.engine.control import Control, Progress

AUTO_SECONDS = 60.0
MAX_WORKERS = 1024
MAX_SEED = 2**31 - 1  # HiGHS takes no larger one


@dataclass(frozen=True)
class Settings:
    """The values of ``SolvingOptions``. Making one validates them."""

    method: str = "auto"
    lp: str | None = None
    time_limit: float | None = None
    workers: int | None = None
    seed: int = 0
    choices: Mapping[str, Any] = field(default_factory=dict)  # keywords of the paper's solver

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
        if self.method == "paper" and task.side.members:
            named = ", ".join(sorted(task.side.members))
            raise InputError(f"the paper has no side constraints ({named}): use --method auto")
        if self.method == "paper" and task.features:
            raise InputError("the paper needs every road: use --method auto, or add --closure")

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
