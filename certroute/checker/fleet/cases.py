"""The solutions that a proof rules out, and their rows over a list of routes."""

from collections.abc import Collection
from math import gcd
from typing import Any, NamedTuple

from ..core.document import integer, integers, items, need
from ..core.refutation import Row, Tree, unknown
from .legs import STORED, Legs


class Case(NamedTuple):
    """At most ``vehicles`` routes that serve ``visited`` and earn ``target`` from ``rewards``."""

    vehicles: int
    rewards: dict[int, int]  # of every stop that may be visited
    visited: frozenset[int]
    target: int

    def owed(self, unit: int, gains: dict[int, int]) -> int:
        """The least that the routes collect in gains, where a reward of 1 is worth ``unit``."""
        prices = ((v, unit * reward - gains.get(v, 0)) for v, reward in self.rewards.items())
        return unit * self.target - sum(p for v, p in prices if p > 0 or v in self.visited)


def beyond(
    legs: Legs, bound: int | None, visited: Collection[int] = (), skipped: Collection[int] = ()
) -> Case:
    """The solutions better than ``bound``, or all of them, that visit and skip these stops."""
    task = legs.task
    if not task.maximise:
        buses = max(len(legs.stops), 1) if bound is None else bound - 1
        return Case(buses, dict.fromkeys(legs.stops, 0), frozenset(legs.stops), 0)
    needed = frozenset({*visited, *task.side.required})
    possible = {v for v in legs.stops if legs.allowed[v] >= 0 and v not in skipped}
    rewards = {v: task.rewards[v] for v in sorted(possible | needed)}
    step = gcd(*rewards.values()) or 1
    ends = task.reward(v for v in (task.start, task.end) if v is not None)
    target = 0 if bound is None else ((bound - ends) // step + 1) * step
    return Case(task.side.vehicles, rewards, needed, target)


class Partition(Tree):
    """Variable j is 1 if a vehicle serves exactly the listed stops of route j."""

    def __init__(
        self, legs: Legs, case: Case, listed: Collection[int], routes: list[tuple[int, ...]]
    ) -> None:
        self.spend, self.case, self.routes = legs.spend, case, routes
        self.collecting = legs.task.maximise
        self.serving: dict[int, list[int]] = {v: [] for v in listed}
        for j, route in enumerate(routes):
            for v in route:
                self.serving[v].append(j)
        super().__init__(dict.fromkeys(range(len(routes)), (0, 1)), self.row)

    def row(self, name: str, args: list[Any]) -> Row:
        case = self.case
        if name == "stop":
            v = integer(items(args, name, 1)[0], name)
            need(v in self.serving, f"stop: node {v} is not listed")
            return Row(dict.fromkeys(self.serving[v], 1), 1, v in case.visited)
        if name not in (("vehicles", "some", "reward") if self.collecting else ("buses",)):
            raise unknown(name)
        items(args, name, 0)
        if name == "some":
            return Row(dict.fromkeys(self.box, -1), -1)
        if name == "reward":
            self.spend(sum(len(self.routes[j]) for j in self.box))
            unlisted = sum(r for v, r in case.rewards.items() if v not in self.serving)
            terms = {j: -sum(case.rewards[v] for v in self.routes[j]) for j in self.box}
            return Row(terms, unlisted - case.target)
        return Row(dict.fromkeys(self.box, 1), case.vehicles)

    # The rest only saves and counts work: a short step may store a long row, or sum many.
    def forget(self) -> None:
        if self.empty:
            self.box.clear()
        super().forget()

    def add(self, row: Row) -> Row:
        self.spend(1 + 4 * len(row.terms))
        return super().add(row)

    def total(self, indices: Any, weights: Any) -> Row:
        rows = integers(indices, "row in scope", 0, len(self.rows) - 1)
        self.spend(len(self.box) // 4 + sum(len(self.rows[i].terms) for i in rows))
        total = super().total(indices, weights)
        self.spend(STORED // 2 * len(total.terms))
        return total
