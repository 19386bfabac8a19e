"""Making a failing sample smaller, by steps that keep its other nodes and its kind of distances."""

import time
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from math import ceil
from typing import Any

from certroute.model.shortest import reachable
from certroute.strategies.changes import LIMITS, arranged, mapped, retimed
from certroute.strategies.sample import Sample

# constraint: the arguments of Sample.of that state it
_STATED_BY = {
    "capacity": ("capacity", "loads"),
    "stays": ("stays",),
    "max-ride": ("max_ride",),
    "inbound": ("inbound",),
    "vehicles": ("vehicles",),
    "windows": ("windows", "opens", "closes"),
    "required": ("required",),
}
_FEW = 10  # on more nodes, simpler numbers would not make a sample readable


class _OutOfTimeError(Exception):
    pass


def _fewer_constraints(sample: Sample) -> Iterator[Sample]:
    for name in sample.constraints:
        if name in _STATED_BY:
            yield sample.changed(**dict.fromkeys(_STATED_BY[name]))


def _lower_limits(sample: Sample) -> Iterator[Sample]:
    """A fault may need a limit that binds, and so many nodes while the limit is high."""
    parts, scale = sample.parts(), sample.task().scale
    for name in LIMITS:
        unit = 1 if name == "capacity" else scale
        for share in (Fraction(1, 2), Fraction(7, 8)) if parts.get(name) else ():
            yield sample.changed(**{name: Fraction(int(parts[name] * unit * share), unit)})


def _simpler_numbers(sample: Sample) -> Iterator[Sample]:
    """Rounding up keeps the triangle inequality."""
    parts = sample.parts()

    def divided(by: Fraction | int) -> Callable[[Any], int]:
        return lambda number: ceil(Fraction(number) / by)

    for by in (Fraction(1, sample.task().scale), 10**6, 100, 10, 3, 2):
        yield retimed(sample, divided(by))
        if by > 1:
            yield sample.changed(rewards=mapped(parts["rewards"], divided(by)))
    for name, neutral in (("stays", 0), ("loads", 0), ("opens", 0), ("closes", None)):
        for v, value in enumerate(values := parts.get(name, [])):
            if value != neutral:
                yield sample.changed(**{name: [*values[:v], neutral, *values[v + 1 :]]})


class _Shrinker:
    def __init__(self, sample: Sample, still_fails: Callable[[Sample], bool], seconds: float):
        self.sample, self._still_fails = sample, still_fails
        self._deadline, self._tried = time.monotonic() + seconds, {hash(repr(sample))}

    def takes(self, candidates: Iterable[Sample]) -> bool:
        """Go on from the first that fails. Without constraints, each must have a solution."""
        for other in candidates:
            key = hash(repr(other))
            if key in self._tried or not (other.constraints or reachable(other.task())):
                continue
            if time.monotonic() > self._deadline:
                raise _OutOfTimeError
            self._tried.add(key)
            if self._still_fails(other):
                self.sample = other
                return True
        return False

    def drops(self, nodes: Iterable[int]) -> bool:
        sample = self.sample
        gone = set(nodes) - {sample.start, sample.end}
        kept = [v for v in range(len(sample.ids)) if v not in gone]
        return len(kept) >= 2 and self.takes([arranged(sample, kept)])

    def drop_blocks(self) -> None:
        """Halves, then quarters, and so on to single nodes (Zeller and Hildebrandt, 2002)."""
        size = len(self.sample.ids)
        while size > 1:
            size = min(size + 1, len(self.sample.ids)) // 2
            for last in range(len(self.sample.ids), 0, -size):
                self.drops(range(max(0, last - size), last))

    def run(self, suspects: set[int]) -> None:
        if suspects:
            self.drops(set(range(len(self.sample.ids))) - suspects)
        before = None
        while before is not self.sample:
            before = self.sample
            while self.takes(_fewer_constraints(self.sample)):
                pass
            self.drop_blocks()
            while self.takes(_lower_limits(self.sample)):
                pass
            while len(self.sample.ids) <= _FEW and self.takes(_simpler_numbers(self.sample)):
                pass


def shrink(
    sample: Sample,
    still_fails: Callable[[Sample], bool],
    seconds: float,
    suspects: Iterable[int] = (),
) -> tuple[Sample, bool]:
    """A sample that fails too, and whether shrinking came to its end within the time.

    ``still_fails`` was last true of the sample that is returned. ``suspects`` are the nodes that
    may be enough by themselves.
    """
    shrinker = _Shrinker(sample, still_fails, seconds)
    try:
        shrinker.run(set(suspects))
    except _OutOfTimeError:
        return shrinker.sample, False
    return shrinker.sample, True
