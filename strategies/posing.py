"""From a matrix to a sample: plant some routes, and set each limit to what they need.

A limit is then on a breakpoint, since those routes just fit. On few nodes the planted routes give
way to optimal ones. At last one of the limits is moved, mostly by a single step.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import times, value_of
from certroute.model.distances import Matrix
from certroute.model.options import NEEDS
from certroute.strategies.oracle import Routes, best_routes
from certroute.strategies.sample import Sample, in_units

FEW = 10  # up to this size, the dynamic program is quick enough for every draw
_LONGEST_BUS = 16  # stops, at the full reach


class Traits(NamedTuple):
    """One byte for each thing that is drawn of a node. 0 is the simplest: no constraint."""

    skipped: int = 0
    load: int = 0
    stay: int = 0
    early: int = 0
    late: int = 0
    required: int = 0
    gaps: int = 0
    key: int = 0


class Knobs(NamedTuple):
    """What is drawn of a whole instance. ``TURNS`` has the choices, the simplest first."""

    beside: int = 0  # steps from the breakpoint
    share: int = 8  # eighths of the need
    reach: int = 8  # eighths of the chosen stops that the routes take, on many nodes
    aim: int = 0  # which limit is moved
    vehicles: int = 2
    rule: str = "start"
    width: int = 8  # of the windows, in eighths of a route's time
    departure: int = 0


TURNS: dict[str, Sequence[Any]] = {
    "beside": [0, -1, 1, -1],  # a route that just fails to fit shows the most faults
    "share": [8] * 15 + [7, 5, 3, 1, 12],
    "reach": [8, 6, 4, 3, 2, 1],
    "aim": range(6),
    "vehicles": [2, 3, 2, 4],
    "rule": ["start", "finish"],
    "width": [8, 4, 2, 1, 1],
    "departure": [0, 0, 1, 30],
}


class Drawn(NamedTuple):
    """Distances in steps of ``1 / unit``, and something more for each node."""

    matrix: list[list[Any]]
    unit: int
    extras: list[Any]

    def distances(self) -> list[list[Any]]:
        return [in_units(row, self.unit) for row in self.matrix]


def _ordered(problem: str, matrix: list[list[int]], stops: list[int], tail: list[int]) -> list[int]:
    """A short way through the stops: by cheapest insertion on few nodes, else nearest first."""

    def needs(middle: list[int]) -> int:
        route = [0, *middle, *tail]
        rides = list(accumulate((matrix[u][v] for u, v in pairwise(route)), initial=0))
        late = [ride - matrix[0][v] for ride, v in zip(rides, route, strict=True)]
        return {"regret": late[-1], "rvrp": max(late)}.get(problem, rides[-1])

    order: list[int] = []
    left = list(stops)
    for v in stops:
        if len(matrix) <= FEW:
            order = min(([*order[:i], v, *order[i:]] for i in range(len(order) + 1)), key=needs)
        else:
            order.append(min(left, key=matrix[order[-1] if order else 0].__getitem__))
            left.remove(order[-1])
    return order


class _Poser:
    """Holds the arguments of ``Sample.of`` in whole steps, with every route from node 0 outward."""

    def __init__(self, problem: str, drawn: Drawn, names: Sequence[str], knobs: Knobs) -> None:
        self.problem, self.names, self.knobs, self.unit = problem, names, knobs, drawn.unit
        self.matrix, self.n = drawn.matrix, len(drawn.matrix)
        self.traits: list[Traits] = [traits for _, traits in drawn.extras]
        end = self.n - 1 if "end" in NEEDS[problem] else None
        self.tail = [0] if problem == "tour" else [] if end is None else [end]
        self.stops = [v for v in range(1, self.n) if v != end]
        self.parts: dict[str, Any] = {"end": end}
        if problem not in ("rvrp", "tsp-path"):
            self.parts["rewards"] = [reward for reward, _ in drawn.extras]
        self.routes = self._planted()
        self._constrain()

    def _planted(self) -> Routes:
        problem, reach = self.problem, self.knobs.reach
        chosen = [v for v in self.stops if problem == "tsp-path" or not self.traits[v].skipped % 2]
        order = _ordered(problem, self.matrix, chosen, self.tail)
        if self.n > FEW and problem != "tsp-path":
            most = min(len(order), _LONGEST_BUS) if problem == "rvrp" else len(order)
            order = order[: -(-most * reach // 8)]
        count = self.knobs.vehicles if "vehicles" in self.names else 1
        size = -(-len(order) // count)
        groups = [order[i : i + size] for i in range(0, len(order), size)] if order else []
        if problem == "rvrp":
            return [[0, *group] for group in groups + [[v] for v in self.stops if v not in order]]
        return [[0, *group, *self.tail] for group in groups or [[]]]

    def _at_stops(self, values: list[int]) -> list[int]:
        return [0 if v == 0 or v in self.tail else value for v, value in enumerate(values)]

    def _constrain(self) -> None:
        names, parts, traits = self.names, self.parts, self.traits
        legs = sorted(self.matrix[u][v] for route in self.routes[:1] for u, v in pairwise(route))
        self.leg = max(1, legs[len(legs) // 2] if legs else 0)
        if "capacity" in names:
            parts["loads"] = self._at_stops([each.load % 10 for each in traits])
        if "stays" in names:
            parts["stays"] = self._at_stops([t.stay % 16 * max(self.leg, 4) // 12 for t in traits])
        if "inbound" in names:
            parts["inbound"] = True
        if "vehicles" in names:
            parts["vehicles"] = self.knobs.vehicles
        if "required" in names:
            visited = [v for route in self.routes for v in route[1:] if v not in self.tail]
            marked = [v for v in visited if traits[v].required % 3 == 1]
            parts["required"] = marked or visited[-1:]
        if "windows" in names:
            self._open_windows()
        if "roads" in names:
            self._close_roads()

    def _open_windows(self) -> None:
        """Each lies about the time of a planted visit, or anywhere; some make the route wait."""
        stays, knobs = self.parts.get("stays", [0] * self.n), self.knobs
        spent = (sum(stays[u] + self.matrix[u][v] for u, v in pairwise(r)) for r in self.routes)
        day, departure = max(self.leg, *spent), knobs.departure * self.leg
        width = max(4, day * knobs.width // 8)
        opens: list[int] = [departure] + [0] * (self.n - 1)
        closes: list[int | None] = [None] * self.n

        def visit(v: int, arrival: int) -> int:
            early, late = self.traits[v].early % 16, self.traits[v].late % 16
            opens[v] = max(0, arrival + width * (5 - early) // 16) if early else 0
            begins = max(arrival, opens[v])
            if late > 1:
                closes[v] = begins + stays[v] * (knobs.rule == "finish") + width * (late - 2) // 16
            return begins

        for v in self.stops:
            visit(v, departure + day * self.traits[v].key // 256)
        latest = departure
        for route in self.routes:
            clock = departure
            for u, v in pairwise(route):
                clock += stays[u] + self.matrix[u][v]
                if v not in self.tail:
                    closes[v] = None
                    clock = visit(v, clock)
            latest = max(latest, clock)
        for v in self.tail:
            closes[v] = latest if self.traits[v].late % 2 else None
        self.parts |= {"windows": knobs.rule, "opens": opens, "closes": closes}

    def _close_roads(self) -> None:
        """About a quarter of them, but none that is planted."""
        planted = {arc for route in self.routes for arc in pairwise(route)}
        groups = [[v for v, t in enumerate(self.traits) if t.key % 8 == bit] for bit in range(8)]
        rows = [list(row) for row in self.matrix]
        for u, (row, each) in enumerate(zip(rows, self.traits, strict=True)):
            for bit, group in enumerate(groups):
                for v in group if each.gaps >> bit & each.key >> (7 - bit) & 1 else ():
                    row[v] = None
            row[u] = 0
        for u, v in planted:
            rows[u][v] = self.matrix[u][v]
        self.matrix = rows

    def sample(self, limits: dict[str, Any], unit: int) -> Sample:
        parts = self.parts | limits
        if "max_ride" in limits:
            parts["regret"] = min(limits["regret"], limits["max_ride"])
        for name in parts.keys() & {"budget", "regret", "max_ride"}:
            parts[name] = Fraction(parts[name], unit)
        for name in parts.keys() & {"stays", "opens", "closes"}:
            parts[name] = in_units(parts[name], unit)
        rows = zip(*self.matrix, strict=True) if "inbound" in parts else self.matrix
        return Sample.of(self.problem, Matrix([list(row) for row in rows], unit), **parts)

    def timed(self) -> Task:
        """A task that times routes as the sample will. It is much quicker to make."""
        parts = self.parts
        side = {"stays": parts.get("stays", [0] * self.n)}
        if "windows" in parts:
            side["windows"] = {
                "rule": parts["windows"],
                **{k: parts[k] for k in ("opens", "closes")},
            }
        nodes = {"ids": list(range(self.n)), "start": 0, "end": parts["end"]}
        numbers = {"limit": 0, "scale": 1, "rewards": [0] * self.n, "reward_scale": 1}
        roads = {"distances": {"rule": "matrix", "matrix": self.matrix}, "closure": False}
        return Task(
            {"name": "", "problem": self.problem, "constraints": side} | nodes | numbers | roads
        )

    def needs(self, task: Task, routes: Routes) -> dict[str, Any]:
        """The least limits that admit the routes."""
        side, main, ride = task.side, 0, 0
        for route in routes:
            clock = times(task, route)
            late = [time - task.direct[v] for time, v in zip(clock, route, strict=True)]
            spent = clock[-1] + side.stays[route[-1]] - clock[0]
            main = max(main, {"regret": late[-1], "rvrp": max(late)}.get(self.problem, spent))
            ride = max(ride, clock[-1])
        limits = {NEEDS[self.problem][0]: main}
        if "capacity" in self.names:
            limits["capacity"] = max(
                (sum(self.parts["loads"][v] for v in route) for route in routes), default=0
            )
        if "max-ride" in self.names:
            limits["max_ride"] = ride
        return limits

    def moved(self, task: Task, routes: Routes, limits: dict[str, Any]) -> dict[str, Any]:
        """The limits with one moved, which may be the closing time of a visit on the routes."""
        knobs, side = self.knobs, task.side
        aims = [*limits, *["closes"] * ("windows" in self.names)]
        aim = aims[knobs.aim % len(aims)]
        if aim != "closes":
            return limits | {aim: max(0, limits[aim] * knobs.share // 8 + knobs.beside)}
        visits = [pair for r in routes for pair in zip(r[1:], times(task, r)[1:], strict=True)]
        closes = list(self.parts["closes"])
        for v, time in sorted(visits, key=lambda visit: self.traits[visit[0]].key)[:1]:
            due = time + side.stays[v] * (side.rule == "finish")
            closes[v] = max(side.opens[v], due + knobs.beside)
        return limits | {"closes": closes}

    def has_solution(self, sample: Sample) -> bool:
        """True only if it surely has one."""
        task = sample.task()
        idle = [[0, v] for v in self.stops] if self.problem == "rvrp" else [[0, *self.tail]]
        for routes in (idle, self.routes):
            try:
                value_of(task, routes)
            except RejectedError:
                continue
            return True
        return self.n <= FEW and best_routes(task) is not None


def posed(
    problem: str, drawn: Drawn, names: Sequence[str], knobs: Knobs, infeasible: bool
) -> Sample:
    """A sample with the named constraints; each of ``drawn.extras`` is a reward and ``Traits``."""
    poser = _Poser(problem, drawn, names, knobs)
    if problem == "tsp-path":
        return poser.sample({}, drawn.unit)
    routes, task = poser.routes, poser.timed()
    limits = poser.needs(task, routes)
    if knobs.share == 8 and poser.n <= FEW:
        routes = best_routes(poser.sample(limits, 1).task()) or routes
        limits = poser.needs(task, routes)
    moved = poser.moved(task, routes, limits)
    if problem == "p2p" and not names and not infeasible:
        moved["budget"] = max(moved["budget"], drawn.matrix[0][-1])
    sample = poser.sample(moved, drawn.unit)
    safe = not names or (knobs.beside >= 0 and knobs.share >= 8)
    if infeasible or safe or poser.has_solution(sample):
        return sample
    return poser.sample(limits, drawn.unit)
