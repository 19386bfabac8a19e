"""Any of the six problems as the one that routing solvers know: a fleet, a depot and windows."""

from collections.abc import Iterable
from fractions import Fraction
from math import gcd
from typing import Any

from certroute.model.instance import Instance

SECONDS = 0.2  # an adapter's search time for one instance, unless it is told another


class UnsupportedError(Exception):
    """The solver cannot express this instance, or hold its numbers. The case is skipped."""


class NotFoundError(Exception):
    """The solver found no solution, and does not claim that there is none."""


class Routing:
    """An instance in integers, with the same solutions and the same optima.

    Node 0 is the depot, and the others are the ``stops``. Vehicles leave at time 0 and are back by
    ``horizon``. Column 0 of ``travel`` is the way to wherever the instance's routes end.

    Attributes
    ----------
    goal : {"prizes", "vehicles", "length"}
        Collect the most, use the fewest, or drive the least.
    travel : list of list of int
        A road that is missing, or longer than the horizon, takes ``horizon + 1``.
    stays, loads, prizes, required : list
        One entry for each node.
    opens, closes : list of int
        A visit begins between the two, and a vehicle may wait.
    vehicles, capacity, horizon : int
    may_idle : bool
        Whether it is a solution to visit no stop, as far as the limits on a route go.
    """

    def __init__(self, instance: Instance) -> None:
        self._task = task = instance.task()
        side, start = task.side, task.start
        self._nodes = nodes = [start, *(v for v in range(task.n) if v not in (start, task.end))]
        self.size, self.stops = len(nodes), range(1, len(nodes))
        if not self.stops:
            raise UnsupportedError("there is no stop to plan")
        self.goal = {"rvrp": "vehicles", "tsp-path": "length"}.get(task.problem, "prizes")
        rewards = [task.rewards[v] * (v != start and task.maximise) for v in nodes]
        self._step = gcd(*rewards) or 1
        self.prizes = [reward // self._step for reward in rewards]
        self.required = [v != start and (v in side.required or not task.maximise) for v in nodes]
        self.stays, self.loads = [side.stays[v] for v in nodes], [side.loads[v] for v in nodes]
        self.capacity = min(side.capacity or 0, sum(self.loads))
        self.vehicles = min(len(self.stops), side.vehicles if task.problem != "rvrp" else task.n)
        self._time_routes()

    def _time_routes(self) -> None:
        task, nodes = self._task, self._nodes
        rows = [[row[v] for v in nodes] for row in map(task.roads, nodes)]
        last_legs, horizon = self._endings(rows)
        for row, leg in zip(rows, last_legs, strict=True):
            row[0] = leg
        self.may_idle = rows[0][0] is not None and rows[0][0] <= horizon
        self.horizon = max(0, horizon)
        self.opens, self.closes = [0] * self.size, [self.horizon] * self.size
        for v in self.stops:
            opens, closes = self._window(nodes[v], horizon)
            if opens <= closes:
                self.opens[v], self.closes[v] = opens, closes
            else:  # Solvers refuse an empty window, so no road leads there instead.
                for row in rows:
                    row[v] = None
        never = self.horizon + 1
        self.travel = [[never if d is None else min(d, never) for d in row] for row in rows]
        for v, row in enumerate(self.travel):
            row[v] = 0

    def _endings(self, rows: list[list[Any]]) -> tuple[list[int | None], int]:
        """The time from leaving each node until the route is over, and the limit on a route."""
        task, side, nodes = self._task, self._task.side, self._nodes
        if task.problem == "rooted":
            return [0] * self.size, task.limit
        if task.end is None:
            # The last leg makes up what a stop is nearer than the furthest, so that a limit on
            # the whole is one on the last stop's regret. Buses have windows for that.
            leaves = [task.direct[v] + side.stays[v] for v in nodes]
            furthest, legs = max(leaves), task.problem == "regret"
            return [(furthest - time) * legs for time in leaves], furthest + task.limit
        ways = [task.road(v, task.end) for v in nodes]
        if task.problem == "tsp-path":
            longest = (max(filter(None, row), default=0) for row in [*rows, ways])
            return ways, sum(longest)
        closes = side.closes[task.end]
        shut = task.limit if closes is None else closes - side.opens[task.start]
        return ways, min(task.limit, shut)

    def _window(self, v: int, horizon: int) -> tuple[int, int]:
        task, side = self._task, self._task.side
        leaves, latest = side.opens[task.start], side.latest(v)
        limits = [horizon - side.stays[v], side.ride, None if latest is None else latest - leaves]
        limits += [task.direct[v] + task.limit] * (task.problem == "rvrp")
        return max(0, side.opens[v] - leaves), min(t for t in limits if t is not None)

    def costs(self) -> tuple[list[int], int]:
        """For a solver that also pays for travel: the cost of skipping each stop, and of a vehicle.

        One step toward the goal outweighs all travel, which then only breaks ties and steers.
        """
        weight = self.vehicles * self.horizon + 1
        if not self.may_idle:  # Any stop is then better than none, even one with no prize.
            skipping = [weight * (prize * self.size + 1) for prize in self.prizes]
        else:
            skipping = [weight * prize for prize in self.prizes]
        optional = [v > 0 and not self.required[v] for v in range(self.size)]
        costs = [cost * free for cost, free in zip(skipping, optional, strict=True)]
        return costs, weight * (self.goal == "vehicles")

    def need(self, largest: int, limit: int, what: str) -> None:
        """Skip the instance unless ``largest``, and each of its own sums, is below ``limit``."""
        sums = (self.size * (self.horizon + 1) + sum(self.stays), sum(self.loads))
        if max(largest, *sums) >= limit:
            raise UnsupportedError(f"its numbers are too large for {what}")

    def answer(
        self, tours: Iterable[Iterable[int]], *, optimal: bool = False, bound: int | None = None
    ) -> dict[str, Any]:
        """Each vehicle's stops as routes of the instance. They are not checked, nor mended.

        ``bound`` is on the goal: the sum of ``prizes``, the vehicles, or the sum of ``travel``.
        """
        task, end = self._task, [self._task.end] * (self._task.end is not None)
        driven = [stops for stops in map(list, tours) if stops]
        if not driven and not self.may_idle:
            raise NotFoundError
        paths = [[task.start, *(self._nodes[v] for v in stops), *end] for stops in driven or [[]]]
        step = -1 if task.side.inbound else 1
        routes = [[task.ids[v] for v in path[::step] if v is not None] for path in paths]
        return {"routes": routes, "optimal": optimal, "bound": self._in_units(bound)}

    def _in_units(self, amount: int | None) -> Fraction | None:
        task = self._task
        if amount is None:
            return None
        if self.goal == "prizes":
            ends = [v for v in (task.start, task.end) if v is not None]
            return task.objective(amount * self._step + task.reward(ends))
        return task.objective(amount - (0 if task.end is None else task.direct[task.end]))
