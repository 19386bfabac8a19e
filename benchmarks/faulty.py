"""A small solver of all six problems, and the faults that can be planted in it, one at a time.

It lists every route on up to seven nodes, and claims the optimum. On more it inserts, swaps and
reverses, and claims a value and a bound. ``sound`` has no fault, and each name in ``FAULTS`` is a
solver too: ``certroute fuzz --solver benchmarks.faulty:waiting_ignored --constraint all``.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, pairwise
from typing import Any

from certroute.strategies import NotFoundError, Sample

EXACT_NODES = 7
FAULTS = {
    "strict_limit": "< for <= at the budget or the regret",
    "strict_capacity": "< for <= at the capacity",
    "strict_closing": "< for <= at a closing time",
    "tolerance": "a limit may be passed by one",
    "no_way_home": "the last leg is not counted",
    "overflow": "the clock is a 32-bit integer",
    "truncated": "distances are cut to integers",
    "doubles": "distances are doubles",
    "few_neighbours": "the exact search tries only the three nearest stops",
    "stay_twice": "each stay is counted twice",
    "last_stay_forgotten": "a route with a free end stops as its last visit begins",
    "own_stay_in_ride": "a ride includes the stop's own stay",
    "waiting_ignored": "the clock does not wait for an opening",
    "finish_as_start": "a visit need only begin by its closing",
    "departure_ignored": "routes leave at time 0",
    "free_gaps": "a missing road has length 0",
    "inbound_unturned": "inbound buses are timed on the roads out",
    "last_load_forgotten": "the load at the last stop is not counted",
    "extra_vehicle": "one vehicle too many",
    "depot_twice": "a tour counts the start's reward twice",
    "long_swap": "a swap skips the capacity on routes of over ten stops",
    "swapped_required": "a swap may take out a required stop",
    "stale_value": "the value is not updated after a swap",
    "blind_reversal": "a reversal that saves driving skips the windows",
    "narrow_mask": "the set of served stops has 32 bits",
    "short_bound": "the bound adds up only the 24 richest nodes",
    "proud": "on over 30 nodes the heuristic claims the optimum",
    "despairing": "a heuristic that finds nothing says that nothing exists",
}

Stops = list[int]  # a route without its start and its end, from the start outward


class Solver:
    def __init__(self, case: Sample, fault: str | None) -> None:
        self.case, self.fault, self.problem = case, fault, case.problem
        self.n, self.collects = len(case.ids), case.problem not in ("rvrp", "tsp-path")
        self.tail: Any = [0] if case.problem == "tour" else [] if case.end is None else [case.end]
        self.stops = [v for v in range(1, self.n) if v != case.end]
        self.limit = case.regret if case.budget is None else case.budget
        self.vehicles = case.vehicles + (fault == "extra_vehicle" and case.vehicles > 1)
        self.rewards, self.loads, self.capacity = case.rewards, case.loads, case.capacity
        self.opens, self.closes, self.ride = case.opens, case.closes, case.max_ride
        self.stays = [stay * (1 + (fault == "stay_twice")) for stay in case.stays]
        self.finishes = case.windows == "finish" and fault != "finish_as_start"
        turned = case.inbound and fault != "inbound_unturned"
        rows = zip(*case.matrix, strict=True) if turned else case.matrix
        self.far = [[self._read(d) for d in row] for row in rows]
        self.direct = self._direct()

    def _read(self, distance: Any) -> Any:
        if distance is None:
            return 0 if self.fault == "free_gaps" else None
        cast = {"truncated": int, "doubles": float}.get(str(self.fault))
        return cast(distance) if cast else distance

    def _direct(self) -> list[Any]:
        ways, waiting = {}, {0: 0}
        while waiting and None in self.far[0]:
            u = min(waiting, key=waiting.__getitem__)
            ways[u] = base = waiting.pop(u)
            for v, d in enumerate(self.far[u]):
                if d is not None and v not in ways:
                    waiting[v] = min(base + d, waiting.get(v, base + d))
        return [ways.get(v, 0) if d is None else d for v, d in enumerate(self.far[0])]

    def _over(self, amount: Any, limit: Any, strict: str | None = None) -> bool:
        if limit is None:
            return False
        if strict and self.fault == strict and amount == limit > 0:
            return True
        return bool(amount > limit + (self.fault == "tolerance"))

    def cost(self, stops: Stops, *, whole: bool = True, skip: str = "") -> Any:
        """What a route spends; None if it is infeasible. Unless ``whole``, it may yet go on."""
        fault = self.fault
        load = sum(self.loads[v] for v in stops[: -1 if fault == "last_load_forgotten" else None])
        if skip != "capacity" and self._over(load, self.capacity, "strict_capacity"):
            return None
        clock = began = 0 if fault == "departure_ignored" else self.opens[0]
        path = [0, *stops, *self.tail * whole]
        for u, v in pairwise(path):
            if self.far[u][v] is None:
                return None
            home = v in self.tail
            clock += self.stays[u] + (0 if home and fault == "no_way_home" else self.far[u][v])
            if fault == "overflow":
                clock = (clock + 2**31) % 2**32 - 2**31
            if not home and fault != "waiting_ignored":
                clock = max(clock, self.opens[v])
            due = clock + self.stays[v] * self.finishes
            if skip != "windows" and self._over(due, self.closes[v], "strict_closing"):
                return None
            if self.problem == "rvrp" and self._late(v, clock):
                return None
        if self.problem in ("regret", "rvrp"):
            spent = clock - self.direct[path[-1]]
        else:
            spent = clock - began + self.stays[path[-1]] * (fault != "last_stay_forgotten")
        binds = whole or self.problem not in ("regret", "rvrp")
        return None if binds and self._over(spent, self.limit, "strict_limit") else spent

    def _late(self, v: int, clock: Any) -> bool:
        ride = clock + self.stays[v] * (self.fault == "own_stay_in_ride")
        regret = ride - self.direct[v]
        return self._over(ride, self.ride) or self._over(regret, self.limit, "strict_limit")

    def _routes(self, stops: Stops) -> Iterator[tuple[Any, Stops]]:
        if (spent := self.cost(stops)) is not None:
            yield spent, stops
        near = [v for v in self.stops if self.far[stops[-1] if stops else 0][v] is not None]
        if self.fault == "few_neighbours":
            near = sorted(near, key=self.far[stops[-1] if stops else 0].__getitem__)[
                : 3 + bool(stops)
            ]
        for v in near:
            if v not in stops and self.cost([*stops, v], whole=False) is not None:
                yield from self._routes([*stops, v])

    def exact(self) -> list[Stops] | None:
        cheapest = {frozenset(stops): stops for _, stops in sorted(self._routes([]), reverse=True)}
        plans = {served: [stops] for served, stops in cheapest.items()}
        for _ in range(self.n if self.problem == "rvrp" else self.vehicles - 1):
            for served, plan in list(plans.items()):
                for more, stops in cheapest.items():
                    if served and not served & more:
                        plans.setdefault(served | more, [*plan, stops])
        needed = set(self.case.required if self.collects else self.stops)
        good = [plan for served, plan in plans.items() if needed <= served]
        return max(good, key=self.reward, default=None)

    def reward(self, plan: list[Stops]) -> Any:
        seen = {0, *self.tail, *(v for stops in plan for v in stops)}
        again = self.fault == "depot_twice" and self.problem == "tour"
        return sum(self.rewards[v] for v in seen) + self.rewards[0] * again

    def _insert(self, plan: list[Stops], v: int) -> bool:
        """Try the three places that add the least driving."""
        places = []
        for stops in plan:
            for i, (a, b) in enumerate(pairwise([0, *stops, *(self.tail or [v])])):
                if self.far[a][v] is not None and self.far[v][b] is not None:
                    added = self.far[a][v] + self.far[v][b] - ((b != v and self.far[a][b]) or 0)
                    places.append((added, i, stops))
        for _, i, stops in sorted(places, key=lambda place: place[0])[:3]:
            if self.cost([*stops[:i], v, *stops[i:]]) is not None:
                stops.insert(i, v)
                return True
        return False

    def _bit(self, v: int) -> int:
        return 1 << (v % 32 if self.fault == "narrow_mask" else v)

    def _mask(self, plan: list[Stops]) -> int:
        return sum({self._bit(v) for stops in plan for v in stops})

    def _built(self) -> list[Stops]:
        plan: list[Stops] = [] if self.problem == "rvrp" else [[] for _ in range(self.vehicles)]
        required, served = self.case.required, 0
        for v in sorted(self.stops, key=lambda v: (v not in required, self.direct[v], v)):
            if served & self._bit(v):
                continue
            if not self._insert(plan, v) and self.problem == "rvrp":
                plan.append([v])
            served = self._mask(plan)
        return plan

    def _swap(self, plan: list[Stops]) -> None:
        """Put richer stops in place of poorer ones."""
        kept = () if self.fault == "swapped_required" else self.case.required
        idle = set(self.stops).difference(*plan)
        for stops in plan:
            skip = "capacity" if self.fault == "long_swap" and len(stops) > 10 else ""
            for i, old in enumerate(stops):
                richer = [
                    v for v in idle if self.rewards[v] > self.rewards[old] and old not in kept
                ]
                for v in sorted(richer, key=lambda v: (self.far[old][v] or 0, v))[:4]:
                    if self.cost([*stops[:i], v, *stops[i + 1 :]], skip=skip) is not None:
                        stops[i], idle = v, idle - {v}
                        break

    def _reverse(self, stops: Stops) -> None:
        """Turn round short stretches where that saves driving."""
        skip = "windows" if self.fault == "blind_reversal" else ""

        def driving(way: Stops) -> Any:
            return sum(self.far[u][v] or 0 for u, v in pairwise([0, *way, *self.tail]))

        for i, j in combinations(range(len(stops) + 1), 2):
            if 2 <= j - i <= 3:
                other = [*stops[:i], *reversed(stops[i:j]), *stops[j:]]
                if driving(other) < driving(stops) and self.cost(other, skip=skip) is not None:
                    stops[:] = other

    def heuristic(self) -> tuple[list[Stops], Any] | None:
        """A plan, and its reward."""
        plan = self._built()
        plan = [stops for stops in plan if stops] or plan[:1]
        needed = set(self.case.required if self.collects else self.stops)
        missing = self._mask([list(needed)]) & ~self._mask(plan)
        if missing or any(self.cost(stops) is None for stops in plan):
            return None
        before = self.reward(plan)
        if self.collects:
            self._swap(plan)
        for stops in plan:
            self._reverse(stops)
        return plan, before if self.fault == "stale_value" else self.reward(plan)

    def driven(self, plan: list[Stops]) -> list[list[int]]:
        routes = [[0, *stops, *self.tail] for stops in plan]
        return [route[::-1] for route in routes] if self.case.inbound else routes


def solve(case: Sample, fault: str | None = None) -> dict[str, Any] | None:
    solver = Solver(case, fault)
    if solver.n <= EXACT_NODES:
        if (plan := solver.exact()) is None:
            return None
        value = solver.reward(plan) if solver.collects else None
        return {"routes": solver.driven(plan), "value": value, "optimal": True}
    if (found := solver.heuristic()) is None:
        if fault == "despairing":
            return None
        raise NotFoundError
    answer = {"routes": solver.driven(found[0]), "optimal": fault == "proud" and solver.n > 30}
    richest = sorted(case.rewards, reverse=True)[: 24 if fault == "short_bound" else None]
    return answer | ({"value": found[1], "bound": sum(richest)} if solver.collects else {})


sound = solve


def __getattr__(name: str) -> Callable[[Sample], Any]:
    if name not in FAULTS:
        raise AttributeError(f"there is no planted fault {name!r}")
    return partial(solve, fault=name)
