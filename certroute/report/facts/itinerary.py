"""A certificate's routes, measured stop by stop with the checker's own distances."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import times, value_of
from certroute.errors import InputError
from certroute.model.wording import Wording, moment_in


class Visit(NamedTuple):
    """One line of a route, in the task's integers. A return to the start has no detour.

    A route has no arrival at its first node, nor a departure from its end. Only a stop has a
    ``start``. ``load`` is what the vehicle carries after the visit, or on reaching its end.
    """

    node: int
    ride: int
    direct: int | None
    detour: int | None
    reward: int
    load: int
    arrival: Fraction | None
    start: Fraction | None
    departure: Fraction | None

    @property
    def wait(self) -> Fraction | None:
        return None if self.start is None or self.arrival is None else self.start - self.arrival


@dataclass(frozen=True)
class Itinerary:
    """An instance with feasible routes, or with none, and the certificate's untrusted notes."""

    task: Task
    routes: list[list[int]]
    notes: Any

    @classmethod
    def of(cls, certificate: Any) -> "Itinerary":
        """Read the instance and the routes. Raise ``InputError`` if either breaks a rule."""
        members = certificate if isinstance(certificate, dict) else {}
        routes = members.get("routes", {})
        try:
            task = Task(members.get("instance"))
            if routes != []:
                value_of(task, routes)
        except RejectedError as error:
            raise InputError(f"the certificate has no usable routes: {error}") from None
        return cls(task, routes, members.get("notes"))

    @cached_property
    def wording(self) -> Wording:
        return Wording(self.task, self.notes)

    @cached_property
    def dated(self) -> Fraction | None:
        """When routes leave the start, or inbound buses reach it, if that is given."""
        task, side = self.task, self.task.side
        if side.rule:
            return Fraction(side.opens[task.start])
        noted = moment_in(self.notes, "arrive" if side.inbound else "depart")
        return None if noted is None else noted * task.scale

    @property
    def timed(self) -> bool:
        """Whether the routes' progress is a matter of time, and not of distance alone."""
        known = self.wording.second is not None or self.dated is not None
        return known or "stays" in self.task.side.members

    def driven(self, route: list[int]) -> list[int]:
        return route[::-1] if self.task.side.inbound else route

    def stops(self, route: list[int]) -> list[int]:
        """A route's nodes in driving order, without the start and the end."""
        return [v for v in self.driven(route) if v not in (self.task.start, self.task.end)]

    def visits(self, route: list[int]) -> list[Visit]:
        """A route's lines, in driving order."""
        task, side = self.task, self.task.side
        legs = [side.stays[u] + task.distance(u, v) for u, v in pairwise(route)]
        rides = list(accumulate(legs, initial=0))
        if side.inbound:  # a ride begins as the bus leaves the stop
            end = rides[-1] + side.stays[route[-1]] if self.dated is None else self.dated
            begins = [end - ride - side.stays[v] for v, ride in zip(route, rides, strict=True)]
            arrivals = begins
        else:
            shift = (self.dated or 0) - side.opens[task.start]
            begins = [time + shift for time in times(task, route)]
            arrivals = [begins[0], *(time + leg for time, leg in zip(begins, legs, strict=False))]
        # A bus that leaves the start sets its load down; every other vehicle picks it up.
        delivers = task.problem == "rvrp" and not side.inbound
        load = sum(side.loads[v] for v in route) * delivers
        visits: list[Visit] = []
        for place in self.driven(list(range(len(route)))):
            v, ride, begin = route[place], rides[place], Fraction(begins[place])
            load += -side.loads[v] if delivers else side.loads[v]
            is_stop = v not in (task.start, task.end)
            arrival = Fraction(arrivals[place]) if visits or is_stop else None
            departure = begin + side.stays[v] if is_stop or not visits else None
            clock = (arrival, begin if is_stop else None, departure)
            if place and v == task.start:
                visits.append(Visit(v, ride, None, None, 0, load, *clock))
            else:  # the ends of several routes are rewarded once
                reward = task.rewards[v] * (is_stop or route is self.routes[0])
                direct = task.direct[v]
                visits.append(Visit(v, ride, direct, ride - direct, reward, load, *clock))
        return visits

    def unvisited(self) -> list[int]:
        """The nodes on no route, the start and the end aside."""
        seen = {self.task.start, self.task.end}.union(*self.routes)
        return [v for v in range(self.task.n) if v not in seen]
