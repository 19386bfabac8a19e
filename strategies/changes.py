"""Changes to an instance whose effect on the optimum is known without knowing the optimum."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random
from typing import Any, NamedTuple

from certroute.checker.core.task import PROBLEMS
from certroute.strategies.sample import BY_NODE, Sample

TIMES = ("budget", "regret", "max_ride", "stays", "opens", "closes")
LIMITS = ("budget", "regret", "max_ride", "capacity")


class Changed(NamedTuple):
    """Its optimum is ``times`` the original's or, if it is ``looser``, no worse than that."""

    sample: Sample
    how: str
    times: int = 1
    looser: bool = False


def rng_of(sample: Sample) -> Random:
    """The source of further choices: the same again when a saved file is replayed."""
    task = sample.task()
    return Random(str(([task.roads(u) for u in range(task.n)], task.limit)))


def arranged(sample: Sample, order: Sequence[int]) -> Sample:
    """These nodes alone, in this order. The start and the end must be among them."""
    parts, place = sample.parts(), {v: i for i, v in enumerate(order)}
    rows = parts["matrix"]
    parts["matrix"] = [[rows[u][v] for v in order] for u in order]
    parts |= {name: [parts[name][v] for v in order] for name in BY_NODE if parts.get(name)}
    parts["start"] = place[parts["start"] or 0]
    parts["end"] = None if parts["end"] is None else place[parts["end"]]
    parts["required"] = [place[v] for v in sample.required if v in place] or None
    return Sample.of(str(sample.problem), **parts)


def mapped(value: Any, function: Callable[[Any], Any]) -> Any:
    """Apply a function to a number, or to each one in a list or a matrix. None stays."""
    if isinstance(value, list | tuple):
        return [mapped(entry, function) for entry in value]
    return None if value is None else function(value)


def retimed(sample: Sample, function: Callable[[Any], Any], **others: Any) -> Sample:
    """Apply a function to every length and time."""
    parts = sample.parts()
    return sample.changed(
        **{name: mapped(parts.get(name), function) for name in ("matrix", *TIMES)}, **others
    )


def relabelled(sample: Sample, rng: Random, *, bold: bool = False) -> Changed:
    """Only if ``bold`` do the start and the end move: a user's solver may rely on their places."""
    order = list(range(len(sample.ids)))
    moving = [v for v in order if bold or v not in (sample.start, sample.end)]
    for place, v in zip(moving, rng.sample(moving, len(moving)), strict=True):
        order[place] = v
    return Changed(arranged(sample, order), f"with the nodes in the order {order}")


def scaled(sample: Sample, rng: Random, *, bold: bool = False) -> Changed:
    """Only if ``bold`` may the numbers outgrow a machine's."""
    factors = [2, 3, 1000, 10**9 + 7, 10**17] if bold else [2, 3, 5]
    longer, richer = rng.choice(factors), rng.choice(factors)
    rewards = [reward * richer for reward in sample.rewards]
    other = retimed(sample, lambda time: time * longer, rewards=rewards)
    times = {"rvrp": 1, "tsp-path": longer}.get(str(sample.problem), richer)
    return Changed(other, f"with all times {longer} and all rewards {richer} times as large", times)


def relaxed(sample: Sample, rng: Random, *, bold: bool = False) -> Changed:
    parts, task = sample.parts(), sample.task()
    name = rng.choice([k for k in (*LIMITS, "vehicles", "closes") if parts.get(k) is not None])
    lengths = [Fraction(1, task.scale), *filter(None, rng.choice(parts["matrix"]))]
    more = 1 if name in ("capacity", "vehicles") else rng.choice(lengths)
    other = sample.changed(**{name: mapped(parts[name], lambda limit: limit + more)})
    return Changed(other, f"with {name} raised by {more}", looser=True)


def extended(sample: Sample, rng: Random, *, bold: bool = False) -> Changed:
    """Add the richest stop of all, just out of reach, in a way that keeps a metric."""
    parts, task, n = sample.parts(), sample.task(), len(sample.ids)
    rows = parts["matrix"]
    far = [sample.budget + Fraction(1, task.scale) + (d or 0) for d in rows[task.start]]
    parts["matrix"] = [*([*row, d] for row, d in zip(rows, far, strict=True)), [*far, 0]]
    parts |= {k: [*parts[k], None if k == "closes" else 0] for k in BY_NODE if parts.get(k)}
    parts["rewards"] = [*sample.rewards, sum(sample.rewards) + 1]
    other = sample.changed(**parts)
    if n > 1 and sample.end == n - 1:
        other = arranged(other, [*range(n - 1), n, n - 1])
    return Changed(other, "with one more stop, out of reach")


class Change(NamedTuple):
    statement: str
    make: Callable[..., Changed]
    problems: Sequence[str]


CHANGES = {
    "relabel": Change("the order of the nodes does not matter", relabelled, PROBLEMS),
    "scale": Change("units do not matter", scaled, PROBLEMS),
    "relax": Change("a larger limit never hurts", relaxed, PROBLEMS[:-1]),
    "unreachable": Change(
        "a node out of reach does not matter", extended, ["rooted", "p2p", "tour"]
    ),
}
