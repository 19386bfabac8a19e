"""What has been seen of one property."""

import traceback
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple

from certroute.strategies.adapters import UnsupportedError
from certroute.strategies.fuzz.trial import Case
from certroute.strategies.judging import Record
from certroute.strategies.properties.base import Ratios
from certroute.strategies.sample import Sample

WORST_CASES = 3
Check = Callable[[Sample], Ratios | Case]


class Failure(NamedTuple):
    """``sample`` is None if the worker itself died; ``shrunk`` is False if time ran out first.

    An outside solver's has a ``record``, and a ``certificate`` if better routes refute it.
    """

    message: str
    sample: Sample | None = None
    shrunk: bool = True
    record: Record | None = None
    certificate: dict[str, Any] | None = None

    def size(self) -> tuple[float, int, str]:
        text = repr(self.sample)
        return inf if self.sample is None else len(self.sample.ids), len(text), text


@dataclass
class Tally:
    """``worst`` holds each ratio with its instance.

    Of an outside solver there are ``records`` of all instances but those met while shrinking, the
    worst ``cases`` without a fault, worst first, and the reasons why instances were ``skipped``.
    """

    examples: int = 0
    seconds: float = 0.0
    worst: dict[str, tuple[float, Sample]] = field(default_factory=dict)
    failure: Failure | None = None
    records: list[Record] = field(default_factory=list)
    cases: list[Case] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)

    @property
    def undecided(self) -> int:
        """The answers with a claim that was neither proved nor refuted."""
        return sum(bool(record.doubt and not record.fault) for record in self.records)

    @property
    def unsolved(self) -> int:
        """The instances with a solution on which the solver gave up."""
        return sum(not (r.feasible or r.fault) and r.best is not None for r in self.records)

    def add(self, other: "Tally") -> None:
        self.examples += other.examples
        self.seconds += other.seconds
        for label, (ratio, sample) in other.worst.items():
            if label not in self.worst or ratio > self.worst[label][0]:
                self.worst[label] = ratio, sample
        failures = [failure for failure in (self.failure, other.failure) if failure]
        self.failure = (
            min(failures, key=Failure.size) if failures[1:] else next(iter(failures), None)
        )
        self.records += other.records
        cases = sorted(self.cases + other.cases, key=lambda c: (-c.record.ratio, c.record.nodes))
        self.cases = cases[:WORST_CASES]
        self.skipped += other.skipped


def attempt(check: Check, sample: Sample) -> Tally:
    """Try one instance. Any exception is a failure, but for the one that skips it."""
    try:
        seen = check(sample)
    except UnsupportedError as error:
        return Tally(skipped=Counter([str(error)]))
    except AssertionError as error:
        return Tally(1, failure=Failure(str(error) or traceback.format_exc(-1), sample))
    except Exception as error:
        message = f"{type(error).__name__}: {error}\n{traceback.format_exc(-3)}"
        return Tally(1, failure=Failure(message, sample))
    if not isinstance(seen, Case):
        return Tally(1, worst={label: (ratio, sample) for label, ratio in seen.items()})
    record, sample = seen
    if record.fault:
        return Tally(1, failure=Failure(record.fault, sample, record=record), records=[record])
    if not record.feasible and record.best is not None:  # unsolved, so there is no ratio
        return Tally(1, records=[record], cases=[seen])
    return Tally(1, worst={"optimum": (record.ratio, sample)}, records=[record], cases=[seen])
