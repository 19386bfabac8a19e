"""Sharing a campaign's time among the properties, and replaying what it found."""

import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import count
from math import inf
from pathlib import Path

from certroute.batch.pool import run_jobs
from certroute.errors import InputError
from certroute.formats.instances.reader import read
from certroute.strategies import oracle
from certroute.strategies.fuzz.plan import Plan
from certroute.strategies.fuzz.search import Batch, Failure, Tally, attempt, run_batch
from certroute.strategies.sample import Sample

# Examples in a batch, round by round. Hypothesis steers only in the second half of a batch.
ROUNDS = (10, 40, 150, 300, 600)
SHRINK_SECONDS = (30.0, 120.0)  # as long as the campaign, within these limits


@dataclass
class Outcome:
    """A campaign's settings and findings."""

    plan: Plan
    seed: int
    workers: int | None  # None on a cluster
    tallies: dict[str, Tally]
    seconds: float = 0.0
    interrupted: bool = False

    @property
    def failures(self) -> dict[str, Failure]:
        return {name: tally.failure for name, tally in self.tallies.items() if tally.failure}


def _batches(outcome: Outcome, seconds: float, scratch: str) -> Iterator[Batch]:
    """Go round the properties that still hold. The first round is run whatever the clock says."""
    deadline = time.monotonic() + seconds
    shrinking = min(max(seconds, SHRINK_SECONDS[0]), SHRINK_SECONDS[1])
    for turn in count():
        examples = ROUNDS[min(turn, len(ROUNDS) - 1)]
        for name, tally in outcome.tallies.items():
            left = deadline - time.monotonic() if turn else inf
            if left <= 0 or len(outcome.failures) == len(outcome.tallies):
                return
            if not tally.failure:
                seed = f"{outcome.seed} {name} {turn}"
                yield Batch(outcome.plan, name, seed, examples, left, shrinking, scratch)


def run(
    plan: Plan,
    *,
    seconds: float,
    seed: int,
    workers: int,
    scheduler: str | None = None,
    progress: Callable[[Outcome], None] = lambda _: None,
) -> Outcome:
    """Try the plan's properties until the time is up, all have failed, or Ctrl-C is pressed."""
    began, tallies = time.monotonic(), {name: Tally() for name in plan.properties()}
    outcome = Outcome(plan, seed, None if scheduler else workers, tallies)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        batches = _batches(outcome, seconds, scratch)
        try:
            with closing(
                run_jobs(run_batch, batches, workers=workers, scheduler=scheduler)
            ) as jobs:
                for batch, result in jobs:
                    if isinstance(result, InputError):
                        raise result
                    if isinstance(result, Exception):
                        result = Tally(failure=Failure(f"{type(result).__name__}: {result}"))
                    tallies[batch.name].add(result)
                    outcome.seconds = time.monotonic() - began
                    progress(outcome)
                    if len(outcome.failures) == len(tallies):
                        break
        except KeyboardInterrupt:
            outcome.interrupted = True
    outcome.seconds = time.monotonic() - began
    return outcome


def replay(plan: Plan, path: Path) -> Outcome:
    """Try the plan's properties on one instance file, where they apply to its problem."""
    began, task = time.monotonic(), read(path).task()
    if task.n > oracle.MAX_NODES:
        raise InputError(f"{path}: a replay takes at most {oracle.MAX_NODES} nodes, not {task.n}")
    if plan.solver is None and not plan.names:
        raise InputError("--replay needs --property, --solver or --command")
    sample, outcome = Sample.of_task(task), Outcome(plan, 0, 1, {})
    for name, tried in plan.properties().items():
        if task.problem in tried.problems:
            with tempfile.TemporaryDirectory() as folder, plan.checking(tried, Path(folder)) as run:
                outcome.tallies[name] = Tally.of(sample, attempt(run, sample))
    if not outcome.tallies:
        raise InputError(f"{path}: no property that was chosen applies to {task.problem}")
    outcome.seconds = time.monotonic() - began
    return outcome
