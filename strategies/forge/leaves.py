"""Proofs of the kind ``gains``, grown inside the checker under attack.

Each leaf takes random gains, tolls and passes, the least ``most`` that the checker lets pass, and
then a partition for what is left.
"""

from bisect import bisect_left
from collections.abc import Iterator
from random import Random
from typing import Any

from certroute.strategies.forge.target import Document
from certroute.strategies.forge.trees import Grower, Step

MAX_NODES = 7
Stops = frozenset[int]


def _pricing(rng: Random, legs: Any) -> Document:
    """A leaf up to its ``most``. Gains near the rewards prove the most."""
    task, unit, spread = legs.task, rng.choice([0, 1, 1, 1, 2]), rng.choice([0, 0, 1, 3])
    listed = [v for v in legs.stops if rng.random() < 0.95]
    worth = task.rewards if task.maximise else [2] * task.n
    gains = {v: unit * worth[v] - rng.randint(-spread, spread) for v in listed}
    priced = [v for v in listed if gains[v]]

    def near() -> list[int]:
        return rng.sample(listed, rng.choice([len(listed)] * 3 + [rng.randint(0, len(listed))]))

    count = rng.choice([0, 0, 1, 2]) * (len(priced) > 2)
    tolls = [[rng.sample(priced, 3), rng.randint(1, 3), near()] for _ in range(count)]
    passes = [[rng.randrange(task.n), rng.randrange(3)] for _ in range(rng.choice([0, 0, 1, 2]))]
    stops = [[v, gains[v], near()] for v in listed]
    return {"unit": unit, "stops": stops, "tolls": tolls, "passes": passes}


def _leaf(rng: Random, checker: Any, legs: Any, case: Any) -> Document:
    fleet, leaf = checker.fleet.prices, _pricing(rng, legs)
    gains = {v: gain for v, gain, _ in leaf["stops"]}

    def priced(most: int, least: int) -> Any:
        extras = fleet.Extras(leaf["tolls"], leaf["passes"], least)
        legs.work = 0
        try:
            return fleet.Prices(legs, leaf["stops"], most, extras)
        except checker.RejectedError:
            return None

    candidates = range(-3, sum(max(0, gain) for gain in gains.values()) + 1)
    most = bisect_left(candidates, True, key=lambda m: bool(priced(m, m + 1))) + candidates[0]
    owed = case.owed(leaf["unit"], gains) - sum(amount for _, amount, _ in leaf["tolls"])
    least = owed - (case.vehicles - 1) * max(most, 0) + rng.choice([0] * 9 + [1])
    if least > most or not (prices := priced(most, least)):
        return leaf | {"most": most, "partition": None}
    tree = fleet.Partition(legs, case, gains, prices.routes(least))
    rows: list[Step] = [["stop", v] for v in gains]
    rows += [["vehicles"], ["some"], ["reward"], ["buses"]]
    steps = Grower(rng, checker, tree, lambda: rng.choice(rows)).grow(rows)
    return leaf | {"most": most, "partition": {"least": least, "steps": steps}}


def grown_gains(rng: Random, checker: Any, instance: Document, bound: int | None) -> Document:
    """The best attempt at a proof that nothing beats ``bound``, or that nothing is feasible."""
    fleet = checker.fleet.prices
    legs = fleet.Legs(checker.Task(instance))

    def steps(visited: Stops, skipped: Stops) -> Iterator[Step]:
        if legs.task.maximise and legs.stops and rng.random() < 0.25:
            yield ["branch", v := rng.choice(legs.stops)]
            yield from steps(visited | {v}, skipped)
            yield from steps(visited, skipped | {v})
        else:
            legs.close(skipped)
            yield ["leaf", _leaf(rng, checker, legs, fleet.beyond(legs, bound, visited, skipped))]

    return {"kind": "gains", "bound": bound, "steps": list(steps(frozenset(), frozenset()))}
