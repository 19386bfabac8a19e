"""One seeded run of Hypothesis on one property."""

import os
import tempfile
import time
import traceback
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf
from pathlib import Path
from typing import NamedTuple

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir

from certroute.strategies.fuzz.plan import Check, Plan
from certroute.strategies.properties.base import Ratios
from certroute.strategies.sample import Sample

_LARGEST_TARGET = 1e9  # a target must be finite, and a ratio to a value of 0 is not


class Failure(NamedTuple):
    """``sample`` is None if the worker itself died; ``shrunk`` is False if time ran out first."""

    message: str
    sample: Sample | None = None
    shrunk: bool = True

    def size(self) -> tuple[float, int, str]:
        text = repr(self.sample)
        return inf if self.sample is None else len(self.sample.ids), len(text), text


@dataclass
class Tally:
    """What has been seen of one property. ``worst`` holds each ratio with its instance."""

    examples: int = 0
    seconds: float = 0.0
    worst: dict[str, tuple[float, Sample]] = field(default_factory=dict)
    failure: Failure | None = None

    @classmethod
    def of(cls, sample: Sample, seen: Ratios | Failure) -> "Tally":
        if isinstance(seen, Failure):
            return cls(1, failure=seen)
        return cls(1, worst={label: (ratio, sample) for label, ratio in seen.items()})

    def add(self, other: "Tally") -> None:
        self.examples += other.examples
        self.seconds += other.seconds
        for label, (ratio, sample) in other.worst.items():
            if label not in self.worst or ratio > self.worst[label][0]:
                self.worst[label] = ratio, sample
        failures = [failure for failure in (self.failure, other.failure) if failure]
        self.failure = min(failures, key=Failure.size, default=None)


class Batch(NamedTuple):
    """A worker's job. No example is begun after ``seconds``, but to shrink a failure."""

    plan: Plan
    name: str
    seed: str
    examples: int
    seconds: float
    shrink_seconds: float
    scratch: str  # the caller's folder, which it removes even if this worker is killed


class _OutOfTime(BaseException):
    """Hypothesis lets this pass, where it would shrink an ``Exception``."""


class _FailedError(Exception):
    """Every failure looks the same to Hypothesis, so it may shrink one into another."""


def attempt(check: Check, sample: Sample) -> Ratios | Failure:
    """Any exception is a failure."""
    try:
        return check(sample)
    except AssertionError as error:
        return Failure(str(error) or traceback.format_exc(-1), sample)
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}\n{traceback.format_exc(-3)}", sample)


def search(check: Check, samples: st.SearchStrategy[Sample], batch: Batch) -> Tally:
    """Try examples, steering toward large ratios, and shrink the first failure."""
    tally, began = Tally(), time.monotonic()
    deadline = began + batch.seconds
    known: dict[str, Ratios | Failure] = {}  # spares repeats, and makes a flaky solver steady

    def test(sample: Sample) -> None:
        nonlocal deadline
        if (key := repr(sample)) not in known:
            if time.monotonic() > deadline:
                raise _OutOfTime
            seen = known[key] = attempt(check, sample)
            if isinstance(seen, Failure) and not tally.failure:
                deadline = time.monotonic() + batch.shrink_seconds
            tally.add(Tally.of(sample, seen))
        if isinstance(outcome := known[key], Failure):
            raise _FailedError
        for label, ratio in outcome.items():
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
    tally.seconds = time.monotonic() - began
    return tally


def run_batch(batch: Batch) -> Tally:
    """Runs in a worker, and leaves nothing in its working folder."""
    tried = batch.plan.properties()[batch.name]
    parent = batch.scratch if os.path.isdir(batch.scratch) else None  # absent on another machine
    with tempfile.TemporaryDirectory(dir=parent) as folder:
        set_hypothesis_home_dir(folder)
        with batch.plan.checking(tried, Path(folder)) as check:
            return search(check, tried.draw(batch.plan.scope(tried)), batch)
