"""The six problems as Z3 formulas: an oracle that shares no code with any solver."""

from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import z3

from certroute.checker import Task
from certroute.checker.core.routes import value_of
from certroute.errors import InputError
from certroute.model.matrices import distance_matrix, shortest_paths

from .smt import SECONDS, Solver, Term, exact, holds, total

if TYPE_CHECKING:
    from certroute.model.instance import Instance

MAX_NODES = 40


class Optimum(NamedTuple):
    """The best value in the instance's units, and routes of node ids that have it."""

    value: Fraction
    routes: list[list[int | str]]


class Routing:
    """A formula whose models are the solutions of a task, with no assumption on its distances.

    Each visited node has one arc in, and a rank that grows along arcs rules out loose cycles. An
    end that is the start as well gets a copy, numbered n.
    """

    def __init__(self, task: Task, seconds: float = SECONDS) -> None:
        self.task, self.solver = task, Solver(seconds=seconds)
        self.end = task.n if task.end == task.start else task.end
        self.stops = [v for v in range(task.n + (self.end == task.n)) if v != task.start]
        self.tails = [u for u in (task.start, *self.stops) if u != self.end]
        self.arcs = {
            (u, v): z3.Bool(f"arc {u} {v}") for u in self.tails for v in self.stops if u != v
        }
        self.visited = {
            v: z3.Bool(f"visit {v}") if task.maximise and v in self.tails else z3.BoolVal(True)
            for v in self.stops
        } | {task.start: z3.BoolVal(True)}
        self._chain_arcs()
        self.objective = self._buses() if task.problem == "rvrp" else self._one_route()

    def solution(self, beyond: int | None = None) -> list[list[int]] | None:
        """Return routes whose value is better than ``beyond``, or None if Z3 proves none exist."""
        task, wanted = self.task, []
        if beyond is not None:
            step = 1 if task.maximise else -1
            wanted.append(step * self.objective >= exact(step * beyond + 1))
        model = self.solver.model(*wanted)
        if model is None:
            return None
        used = [arc for arc, chosen in self.arcs.items() if holds(model, chosen)]
        routes, after = [[u, v] for u, v in used if u == task.start], dict(used)
        for route in routes:
            while route[-1] in after:
                route.append(after[route[-1]])
            route[-1] = self._node(route[-1])
        return routes if routes or task.problem == "rvrp" else [[task.start]]

    def _node(self, v: int) -> int:
        return self.task.start if v == self.task.n else v

    def _distance(self, u: int, v: int) -> int:
        return self.task.distance(u, self._node(v))

    def _leaving(self, u: int) -> list[Term]:
        return [self.arcs[u, v] for v in self.stops if v != u]

    def _chain_arcs(self) -> None:
        add, rank = self.solver.add, {v: z3.Real(f"rank {v}") for v in self.visited}
        for (u, v), chosen in self.arcs.items():
            add(z3.Implies(chosen, z3.And(self.visited[u], rank[v] >= rank[u] + 1)))
        for v in self.stops:
            entering = [self.arcs[u, v] for u in self.tails if u != v]
            add(self.visited[v] == z3.Or(entering), z3.AtMost(*entering, 1))
        for u in self.tails:
            leaving = self._leaving(u)
            if leaving and not (self.task.problem == "rvrp" and u == self.task.start):
                add(z3.AtMost(*leaving, 1))
            if self.end is not None:
                add(self.visited[u] == z3.Or(leaving))

    def _rides(self) -> dict[int, Term]:
        """At least the length of the way to each stop, which no route has below the shortest."""
        ride = {v: z3.Real(f"ride {v}") for v in self.stops} | {self.task.start: exact(0)}
        for (u, v), chosen in self.arcs.items():
            self.solver.add(z3.Implies(chosen, ride[v] >= ride[u] + exact(self._distance(u, v))))
        shortest = shortest_paths(distance_matrix(self.task))[self.task.start]
        self.solver.add(*(ride[v] >= exact(int(shortest[self._node(v)])) for v in self.stops))
        return ride

    def _buses(self) -> Term:
        task, ride = self.task, self._rides()
        self.solver.add(*(ride[v] <= exact(task.direct[v] + task.limit) for v in self.stops))
        return total(self._amount(arc, 1) for arc in self._leaving(task.start))

    def _one_route(self) -> Term:
        task, length = self.task, z3.Real("length")
        self.solver.add(length == total(map(self._leg, self.stops)))
        if task.problem == "tsp-path":
            assert task.end is not None
            return length - exact(task.direct[task.end])
        # The rides say nothing new, but they rule out far nodes without a search.
        for v, ride in self._rides().items():
            self.solver.add(z3.Implies(self.visited[v], ride <= length))
        if task.problem == "regret":
            self.solver.add(length <= exact(max(task.direct) + task.limit))
            for v in self.stops:
                within = length <= exact(task.direct[v] + task.limit)
                self.solver.add(z3.Or(z3.Not(self.visited[v]), *self._leaving(v), within))
        else:
            self.solver.add(length <= exact(task.limit))
        return total(self._amount(self.visited[v], task.rewards[v]) for v in range(task.n))

    def _leg(self, v: int) -> Term:
        """At least the length of the arc into v. Its floor lets Z3 prune before it picks one."""
        leg, lengths = z3.Real(f"leg {v}"), {u: self._distance(u, v) for u in self.tails if u != v}
        self.solver.add(leg >= self._amount(self.visited[v], min(lengths.values())), leg >= 0)
        self.solver.add(*(z3.Implies(self.arcs[u, v], leg >= exact(d)) for u, d in lengths.items()))
        return leg

    def _amount(self, condition: Term, size: int) -> Term:
        amount = z3.If(condition, exact(size), exact(0))
        self.solver.add(amount >= 0, amount <= exact(size))
        return amount


def optimum(instance: "Instance | Task", *, time_limit: float = SECONDS) -> Optimum | None:
    """Find the optimum of a small instance of any of the six problems with Z3.

    Z3 gives a solution of that value and proves that none is better, in exact arithmetic.
    Distances may be asymmetric, zero or not metric. Time grows steeply past ten nodes.

    Parameters
    ----------
    instance
        With its problem, limit and end set.
    time_limit
        Seconds for each question to Z3.

    Returns
    -------
    Optimum or None
        None if no route is feasible, which only ``p2p`` allows.

    Raises
    ------
    InputError
        If the instance has more than 40 nodes.
    UndecidedError
        If Z3 answers ``unknown``, as it does at the time limit.
    """
    task = instance if isinstance(instance, Task) else instance.task()
    if task.n > MAX_NODES:
        raise InputError(f"{task.name}: {task.n} nodes, and Z3 takes {MAX_NODES}; use solve()")
    routing, value, best = Routing(task, time_limit), None, None
    while (routes := routing.solution(beyond=value)) is not None:
        value = value_of(task, routes)
        best = Optimum(task.objective(value), [[task.ids[v] for v in route] for route in routes])
    return best
