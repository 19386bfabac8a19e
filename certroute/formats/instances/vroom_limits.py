"""VROOM's limits on loads and times, as far as our constraints mean the same."""

from collections import Counter
from fractions import Fraction
from typing import Any, NamedTuple

from certroute.checker.core.task import decimal
from certroute.formats.files.exact_json import Json
from certroute.model.constraints import Constraint, Kind, Windows
from certroute.model.distances import Matrix, Point
from certroute.model.ids import Id
from certroute.model.units import Quantity

MAX_DIMENSIONS = 100

Span = tuple[Fraction, Fraction]


class Node(NamedTuple):
    """A job, or the start or the end. Its place is a row of the matrix, or else a position."""

    id: Id
    place: Any
    point: Point | None
    job: Json | None = None

    def whole(self, key: str) -> int:
        """A member of a job that is 0 by default."""
        member = self.job and self.job.get(key)
        return member.whole() if member and member.value is not None else 0

    def time(self, key: str, vehicle_type: Any) -> Fraction:
        """The job's service or setup, for a type of vehicle."""
        if self.job is None:
            return Fraction(0)
        own = self.job.get(f"{key}_per_type").get(str(vehicle_type or ""))
        member = self.job.get(key) if own.value is None else own
        return Fraction(0) if member.value is None else member.number()

    def amounts(self, key: str) -> Json | None:
        """The job's delivery or pickup. The older ``amount`` is a delivery, if it stands alone."""
        if self.job is None:
            return None
        alone = key == "delivery" and not self.job.members().keys() & {"delivery", "pickup"}
        return self.job.get("amount" if alone else key)


def _span(window: Json) -> Span:
    times = [time.number() for time in window.entries()]
    if len(times) != 2 or times[0] > times[1]:
        raise window.error("a time window is [start, end], and does not end before it starts")
    return times[0], times[1]


def _seconds(time: Fraction) -> Quantity:
    return Quantity(time, "s")


def _longest_route(durations: Matrix) -> Fraction:
    """No route drives for longer, since it leaves each node at most once."""
    longest = (max(filter(None, row), default=0) for row in durations.rows())
    return Fraction(sum(longest), durations.scale)


class Limits:
    """The constraints of one kind of vehicle, whose routes end at the node ``end`` or anywhere."""

    def __init__(self, nodes: list[Node], vehicle: Json, end: int | None) -> None:
        self.nodes, self.vehicle, self.end = nodes, vehicle, end
        self.start = [node.id for node in nodes].index("start")
        self.constraints: list[Constraint] = []
        self.warnings: list[str] = []
        self.budget: Quantity | None = None

    def settle(self, durations: Matrix | None) -> None:
        """Fill in the constraints, and the budget unless one of them gives it."""
        self._loads()
        self._times(durations)

    def _apply(self, what: str, kind: Kind, value: Any) -> None:
        self.constraints.append(Constraint(what, kind, value, binding=True))

    def _leave(self, what: str) -> None:
        self.constraints.append(Constraint(what))

    def _loads(self) -> None:
        """One sum can be limited: the first that might pass its limit."""
        limits = [entry.number() for entry in self.vehicle.get("capacity").entries()]
        deliveries, pickups = (self._columns(key, len(limits)) for key in ("delivery", "pickup"))
        sums: list[tuple[str, Fraction, list[Fraction]]] = []
        for d, limit in enumerate(limits):
            what = f"capacity[{d}]" if limits[1:] else "capacity"
            out, back = deliveries[d], pickups[d]
            if any(out) and any(back) and sum(map(max, out, back)) > limit:
                self._leave(f"the {what} on the way, where pickups join deliveries")
            sums.append((what, limit, max(out, back, key=sum)))
        if (tasks := self.vehicle.get("max_tasks")).value is not None:
            ones = [Fraction(node.job is not None) for node in self.nodes]
            sums.append(("max_tasks", Fraction(tasks.whole()), ones))
        if not limits and (stated := [loads for loads in deliveries + pickups if any(loads)]):
            if sums or stated[1:]:
                self._leave("the jobs' amounts, since the vehicles have no capacity")
            else:
                self._apply("the jobs' amounts", "loads", tuple(stated[0]))
        tight = [(what, limit, loads) for what, limit, loads in sums if sum(loads) > limit]
        for what, limit, loads in (tight or [entry for entry in sums if any(entry[2])])[:1]:
            self._apply(f"the vehicles' {what}", "capacity", limit)
            self._apply(f"the loads for {what}", "loads", tuple(loads))
        for what, _, _ in tight[1:]:
            self._leave(f"the vehicles' {what}, beside their {tight[0][0]}")

    def _columns(self, key: str, size: int) -> list[list[Fraction]]:
        """For each dimension, each node's amount."""
        if size > MAX_DIMENSIONS:
            raise self.vehicle.get("capacity").error(f"there are over {MAX_DIMENSIONS} entries")
        rows = []
        for node in self.nodes:
            amounts = node.amounts(key)
            rows.append([entry.number() for entry in amounts.entries()] if amounts else [])
            if amounts and rows[-1] and size and len(rows[-1]) != size:
                raise amounts.error(
                    f"there are {len(rows[-1])} entries, and {size} in the capacity"
                )
        width = size or min(MAX_DIMENSIONS, max(map(len, rows)))
        return [[row[d] if d < len(row) else Fraction(0) for row in rows] for d in range(width)]

    def _stays(self) -> list[Fraction]:
        """A setup is spared after a task at the same place, so it is a stay only where none is."""
        kind = self.vehicle.get("type").value
        if not isinstance(kind, str | None):
            raise self.vehicle.get("type").unlike("the name of a type")
        crowd = Counter(node.place for node in self.nodes if node.id != "end")
        if any(node.time("setup", kind) and crowd[node.place] > 1 for node in self.nodes):
            self._leave("the setup of jobs that share a location")
        return [
            node.time("service", kind) + node.time("setup", kind) * (crowd[node.place] == 1)
            for node in self.nodes
        ]

    def _windows(self) -> list[Span | None]:
        """Each job's time from its first opening to its last closing."""
        spans = [
            sorted(map(_span, node.job.get("time_windows").entries())) if node.job else []
            for node in self.nodes
        ]
        if any(own[1:] for own in spans):
            self._leave("the gaps between a job's time_windows")
        return [(own[0][0], max(last for _, last in own)) if own else None for own in spans]

    def _times(self, durations: Matrix | None) -> None:
        """Our budget counts stays and waiting, and VROOM's max_travel_time does not."""
        stays, spans = self._stays(), self._windows()
        hours, most = self.vehicle.get("time_window"), self.vehicle.get("max_travel_time")
        shift = None if hours.value is None else _span(hours)
        travel = None if most.value is None else most.number()
        leaves = shift[0] if shift else Fraction(0)
        wait = max([leaves, *(span[0] for span in spans if span)]) - leaves
        timed = bool(shift or any(spans))
        if timed:
            self._apply("the time windows", "windows", self._clock(spans, shift))
        if any(stays) and not timed and travel is not None:
            self.warnings.append("service times are left out: max_travel_time does not count them")
            stays = []
        if any(stays):
            self._apply("the service times", "stays", tuple(map(_seconds, stays)))
        driving = None if durations is None else _longest_route(durations)
        budgets = {"time_window": shift[1] - leaves} if shift else {}
        if travel is not None and not (wait or any(stays)):
            budgets["max_travel_time"] = travel
        elif travel is not None:
            ceilings = [*budgets.values(), *([] if driving is None else [driving])]
            if all(travel < ceiling for ceiling in ceilings):
                self._leave("the vehicles' max_travel_time, beside service times or waiting")
        if budgets:
            key = min(budgets, key=budgets.__getitem__)
            self._apply(f"the vehicles' {key}", "budget", _seconds(budgets[key]))
            self.budget = _seconds(budgets[key]) if timed else None
        elif driving is not None:
            self.budget = _seconds(driving + wait + sum(stays))
            self.warnings.append(
                f"no limit is set on a route's time, so the budget is {decimal(self.budget.amount)}"
                " s, which none can pass"
            )

    def _clock(self, spans: list[Span | None], shift: Span | None) -> Windows:
        opens = [span and _seconds(span[0]) for span in spans]
        closes = [span and _seconds(span[1]) for span in spans]
        if shift:
            opens[self.start] = _seconds(shift[0])
            if self.end is not None:
                closes[self.end] = _seconds(shift[1])
        return Windows(tuple(opens), tuple(closes))
