"""What every solver is given besides the task, and what it gives back."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple


class Progress(NamedTuple):
    """A solver's report while it works, in the user's units. Nothing here is proved yet."""

    stage: str
    value: Fraction | None = None
    bound: Fraction | None = None


@dataclass
class Control:
    """The limits of one run. Setting ``interrupted`` ends it as the deadline would."""

    deadline: float = inf  # on the clock of time.monotonic
    workers: int = 1
    seed: int = 0
    report: Callable[[Progress], None] = field(default=lambda _: None)
    interrupted: bool = False

    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.deadline - time.monotonic())

    def expired(self) -> bool:
        return self.remaining() <= 0


@dataclass
class Answer:
    """A solver's untrusted result, in the task's integers and node numbers.

    ``bound`` is the proof's limit, rounded as the checker rounds it. ``factor`` is the guarantee
    to claim if the value and the bound bear it out; the trace in ``rounding`` is kept only then.
    ``spare`` is a weaker bound and its proof, in case the checker finds ``proof`` too long.
    """

    routes: list[list[int]]
    bound: int
    proof: dict[str, Any]
    factor: int | None = None
    rounding: dict[str, Any] | None = None
    notes: dict[str, Any] = field(default_factory=dict)  # of how it was found
    spare: tuple[int, dict[str, Any]] | None = None


class NoSolution(NamedTuple):
    """A solver's untrusted proof that nothing is feasible."""

    proof: dict[str, Any]
