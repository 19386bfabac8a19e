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
from certroute.strategies.fuzz.plan import OWN_NODES, Plan
from certroute.strategies.fuzz.search import Batch, run_batch
from certroute.strategies.fuzz.tally import Failure, Tally, attempt
from certroute.strategies.posing import FEW
from certroute.strategies.sample import Sample

# Examples in a batch, round by round. Hypothesis steers only in the second half of a batch.
ROUNDS = (10, 40, 150, 300, 600)
LARGE_SHARE = 0.15  # of a property's time, for one batch of large instances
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

    @property
    def finished(self) -> bool:
        """Whether nothing is left to try."""
        return len(self.failures) == len(self.tallies) and not self.plan.keep_going


def _batches(outcome: Outcome, seconds: float, scratch: str) -> Iterator[Batch]:
    """Go round the properties that still hold. The first round is run whatever the clock says."""
    plan, deadline = outcome.plan, time.monotonic() + seconds
    shrinking = min(max(seconds, SHRINK_SECONDS[0]), SHRINK_SECONDS[1])
    turn_seconds = max(1.0, LARGE_SHARE * min(seconds, 600) / len(outcome.tallies))
    properties = plan.properties()
    jobs = [(name, False) for name in properties]
    jobs += [(name, True) for name, p in properties.items() if p.large and plan.max_nodes > FEW]
    for turn in count():
        examples = ROUNDS[min(turn, len(ROUNDS) - 1)]
        for name, large in jobs:
            left = deadline - time.monotonic() if turn else inf
            if left <= 0 or outcome.finished:
                return
            failed = outcome.tallies[name].failure is not None
            if plan.keep_going or not failed:
                seed = f"{outcome.seed} {name} {turn}" + " large" * large
                limits = min(left, turn_seconds) if large else left, None if failed else shrinking
                yield Batch(plan, name, seed, examples, *limits, scratch, large)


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
                    if outcome.finished:
                        break
        except KeyboardInterrupt:
            outcome.interrupted = True
    outcome.seconds = time.monotonic() - began
    return outcome


def replay(plan: Plan, path: Path) -> Outcome:
    """Try the plan's properties on one instance file, where they apply to its problem."""
    began, task = time.monotonic(), read(path).task()
    if plan.solver is None and not plan.names:
        raise InputError("--replay needs --property, --solver or --command")
    sample, outcome = Sample.of_task(task), Outcome(plan, 0, 1, {})
    for name, tried in plan.properties().items():
        takes = plan.solver or set(sample.constraints) <= set(tried.constraints)
        if task.problem in tried.problems and takes:
            if task.n > OWN_NODES + 1 and not tried.large:
                raise InputError(
                    f"{path}: {name} takes at most {OWN_NODES + 1} nodes, not {task.n}"
                )
            with tempfile.TemporaryDirectory() as folder, plan.running(Path(folder)) as ask:
                outcome.tallies[name] = attempt(plan.check(tried, ask), sample)
    if not outcome.tallies:
        what = " with ".join(filter(None, [task.problem, ", ".join(sample.constraints)]))
        raise InputError(f"{path}: no property that was chosen applies to {what}")
    outcome.seconds = time.monotonic() - began
    return outcome
