"""One seeded batch of one property: by Hypothesis on few nodes, and by plain draws on many."""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from itertools import count, islice
from pathlib import Path
from random import Random
from typing import NamedTuple

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir

from certroute.strategies.fuzz.plan import Plan
from certroute.strategies.fuzz.tally import Check, Failure, Tally, attempt
from certroute.strategies.fuzz.trial import Ask, Trial
from certroute.strategies.generating import generated
from certroute.strategies.kinds import combination
from certroute.strategies.posing import FEW
from certroute.strategies.properties.base import Scope
from certroute.strategies.sample import CONSTRAINTS, Sample
from certroute.strategies.shrinking import shrink

_LARGEST_TARGET = 1e9  # a target must be finite, and a ratio to a value of 0 is not
_SMALLER_DRAWS = 300


class Batch(NamedTuple):
    """A worker's job. No example is begun after ``seconds``, but to shrink a failure."""

    plan: Plan
    name: str
    seed: str
    examples: int
    seconds: float
    shrink_seconds: float | None  # None goes on measuring past failures
    scratch: str  # the caller's folder, which it removes even if this worker is killed
    large: bool = False


class _OutOfTime(BaseException):
    """Hypothesis lets this pass, where it would shrink an ``Exception``."""


class _FailedError(Exception):
    """Every failure looks the same to Hypothesis, so it may shrink one into another."""


def search(check: Check, samples: st.SearchStrategy[Sample], batch: Batch) -> Tally:
    """Try examples, steering toward large ratios, and shrink the first failure."""
    tally, deadline = Tally(), time.monotonic() + batch.seconds
    known: dict[str, Tally] = {}  # spares repeats, and makes a flaky solver steady
    shrinks = batch.shrink_seconds is not None

    def test(sample: Sample) -> None:
        nonlocal deadline
        if (key := repr(sample)) not in known:
            if time.monotonic() > deadline:
                raise _OutOfTime
            seen = known[key] = attempt(check, sample)
            if shrinks and seen.failure and not tally.failure:
                deadline = time.monotonic() + (batch.shrink_seconds or 0)
            tally.add(Tally(failure=seen.failure) if shrinks and tally.failure else seen)
        if shrinks and known[key].failure:
            raise _FailedError
        for label, (ratio, _) in known[key].worst.items():
            hypothesis.target(min(ratio, _LARGEST_TARGET), label=label)

    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=batch.examples,
        phases=[Phase.generate, Phase.target, Phase.shrink],
        database=None,
        deadline=None,
        verbosity=Verbosity.quiet,
        suppress_health_check=list(HealthCheck),
    )
    try:
        with suppress(_FailedError):
            hypothesis.seed(batch.seed)(settings(hypothesis.given(samples)(test)))()
    except _OutOfTime:
        tally.failure = tally.failure and tally.failure._replace(shrunk=False)
    return tally


def draws(scope: Scope, seed: str) -> Iterator[Sample]:
    """Endless instances, of every size, kind and combination of constraints alike."""
    for index in count():
        rng = Random(f"{seed} {index}")
        problem, kind = rng.choice(scope.problems), rng.choice(scope.kinds)
        names = combination(scope.constraints, problem, rng.getrandbits(len(CONSTRAINTS)))
        nodes = rng.randint(scope.min_nodes, scope.max_nodes)
        yield generated(problem, nodes, kind=kind, constraints=names, seed=rng.getrandbits(64))


def sweep(check: Check, scope: Scope, batch: Batch) -> Tally:
    """Try plain draws, up to the first failure if that is to be shrunk."""
    tally, deadline = Tally(), time.monotonic() + batch.seconds
    for sample in islice(draws(scope, batch.seed), batch.examples):
        if time.monotonic() > deadline or (tally.failure and batch.shrink_seconds is not None):
            break
        tally.add(attempt(check, sample))
    return tally


def reduced(check: Check, failure: Failure, scope: Scope, seconds: float) -> Failure:
    """Shrink by blocks of nodes. If many are left, see whether a fresh small instance fails too."""
    deadline, record = time.monotonic() + seconds, failure.record
    quick = check.hurried(record) if isinstance(check, Trial) and record else check
    smallest = failure

    def still_fails(sample: Sample) -> bool:
        nonlocal smallest
        found = attempt(quick, sample).failure
        smallest = found or smallest
        return found is not None

    def shrunk() -> tuple[Sample, bool]:
        assert smallest.sample is not None
        both = smallest.record and (smallest.record.routes or []) + (smallest.record.better or [])
        suspects = [v for route in both or [] for v in route]
        return shrink(smallest.sample, still_fails, deadline - time.monotonic(), suspects)

    sample, finished = shrunk()
    if finished and len(sample.ids) > FEW // 2:
        small = scope._replace(min_nodes=2, max_nodes=min(FEW, len(sample.ids)) - 1)
        halfway = (time.monotonic() + deadline) / 2
        for other in islice(draws(small, "smaller"), _SMALLER_DRAWS):
            if time.monotonic() > halfway:
                break
            if still_fails(other):
                sample, finished = shrunk()
                break
    in_full = None if quick is check or smallest is failure else attempt(check, sample).failure
    return (in_full or smallest)._replace(shrunk=finished)


def run_checked(check: Check, batch: Batch) -> Tally:
    """Search, shrink, and gather the evidence."""
    tried, began = batch.plan.properties()[batch.name], time.monotonic()
    scope, seconds = batch.plan.scope(tried, batch.large), batch.shrink_seconds
    if batch.large:
        tally = sweep(check, scope, batch)
    elif tried.large and seconds is not None:  # Hypothesis and the blocks share the time
        tally = search(check, tried.draw(scope), batch._replace(shrink_seconds=seconds / 3))
        seconds *= 2 / 3
        if not tally.failure and set(scope.constraints) != {"none"}:
            # A short run of Hypothesis varies a few instances, and so meets few combinations.
            left = batch.seconds - (time.monotonic() - began)
            tally.add(sweep(check, scope, batch._replace(seconds=left)))
    else:
        tally = search(check, tried.draw(scope), batch)
    if (failure := tally.failure) and tried.large and seconds is not None:
        failure = reduced(check, failure, scope, seconds)
    refuted = failure and failure.record and failure.record.refuted
    if isinstance(check, Trial) and refuted and failure and failure.sample:
        failure = failure._replace(certificate=check.certificate(failure.sample))
    tally.failure, tally.seconds = failure, time.monotonic() - began
    return tally


@contextmanager
def _prepared(plan: Plan, parent: str | None) -> Iterator[Ask | None]:
    with tempfile.TemporaryDirectory(dir=parent) as folder:
        set_hypothesis_home_dir(folder)
        with plan.running(Path(folder)) as ask:
            yield ask


@cache
def _kept(plan: Plan, scratch: str) -> tuple[Ask | None, ExitStack]:
    """A solver loads once for all of a worker's batches, and ends with the worker."""
    stack = ExitStack()
    return stack.enter_context(_prepared(plan, scratch)), stack


def run_batch(batch: Batch) -> Tally:
    """Runs in a worker, and leaves nothing in its working folder."""
    plan = batch.plan
    tried = plan.properties()[batch.name]
    if os.path.isdir(batch.scratch):
        return run_checked(plan.check(tried, _kept(plan, batch.scratch)[0]), batch)
    with _prepared(plan, None) as ask:  # on another machine, where nobody else would clear up
        return run_checked(plan.check(tried, ask), batch)
