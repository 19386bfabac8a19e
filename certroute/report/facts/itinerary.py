"""A certificate's routes, measured stop by stop with the checker's own distances."""

from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.errors import InputError


class Visit(NamedTuple):
    """One line of a route, in the task's integers. A return to the start has no detour."""

    node: int
    ride: int
    direct: int | None
    detour: int | None
    reward: int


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

    def visits(self, route: list[int]) -> list[Visit]:
        task = self.task
        rides = accumulate(map(task.distance, route, route[1:]), initial=0)
        return [
            Visit(v, ride, None, None, 0)
            if place and v == task.start
            else Visit(v, ride, task.direct[v], ride - task.direct[v], task.rewards[v])
            for place, (v, ride) in enumerate(zip(route, rides, strict=True))
        ]

    def unvisited(self) -> list[int]:
        """The nodes on no route, the start and the end aside."""
        seen = {self.task.start, self.task.end}.union(*self.routes)
        return [v for v in range(self.task.n) if v not in seen]
