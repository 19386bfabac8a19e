"""Judging a solver's answer by what is proved, in exact arithmetic.

An answer is a route (a sequence of node ids), a sequence of routes, or None to say that there is
no solution. It may also be a mapping or an object with ``routes`` and any of the claims ``value``,
``bound`` and ``optimal``, such as a :class:`certroute.Result`.
"""

import reprlib
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.checker.core.task import decimal
from certroute.checker.verdict import driven
from certroute.errors import InputError
from certroute.model.containers import listed
from certroute.model.decimals import exact
from certroute.model.ids import id_of
from certroute.model.shortest import reachable
from certroute.strategies.oracle import Routes
from certroute.strategies.sample import constraints_in
from certroute.strategies.truth import Truth

Oracle = Callable[[Routes | None], Truth]  # is given the answer's routes, if they are feasible
Factor = Fraction | int | None


class Claims(NamedTuple):
    """An answer in plain data, whatever types the solver used."""

    routes: list[list[int | str]] | None
    value: Fraction | None = None
    bound: Fraction | None = None
    optimal: bool = False


class Record(NamedTuple):
    """How one answer fared. Routes are positions, in driving order.

    Attributes
    ----------
    feasible, value, routes
        Whether the answer has feasible routes, and then their value; the routes in any case,
        if they could be read.
    best, better
        The best value known, and routes that have it.
    bound
        The proved limit on any solution's value. None if nothing is feasible or nothing is proved.
    closed
        Whether the optimum is known, or that there is no solution.
    fault
        What is provably wrong with the answer, if anything.
    doubt
        Which claim or demand is neither proved nor refuted, if any: the case is then undecided.
    refuted
        Whether it took ``better`` to show the fault.
    """

    problem: str
    nodes: int
    constraints: tuple[str, ...]
    feasible: bool = False
    value: Fraction | None = None
    routes: Routes | None = None
    best: Fraction | None = None
    better: Routes | None = None
    bound: Fraction | None = None
    closed: bool = False
    fault: str | None = None
    doubt: str | None = None
    refuted: bool = False

    @classmethod
    def blank(cls, task: Task) -> "Record":
        return cls(task.problem, task.n, constraints_in(task))

    @property
    def ratio(self) -> float:
        """How far the answer provably is from the optimum, as a factor."""
        if self.best is None:
            return 1.0
        return inf if self.value is None else ratio(self.value, self.best)


def ratio(one: Fraction | int, other: Fraction | int) -> float:
    """How many times the larger is the smaller, where that is defined: 1 if they are equal."""
    small, large = sorted((one, other))
    return 1.0 if small == large else float(large / Fraction(small)) if small > 0 else inf


def claims_of(answer: Any) -> Claims:
    """Read an answer in any of its forms; junk raises ``AssertionError``."""
    __tracebackhide__ = True
    if hasattr(answer, "routes"):
        empty = getattr(answer, "verdict", None) == "infeasible"
        answer = None if empty else {name: getattr(answer, name, None) for name in Claims._fields}
    given = answer if isinstance(answer, Mapping) else {"routes": answer}
    try:
        if "routes" not in given:
            raise InputError("it has no routes")
        if given.get("optimal") not in (None, True, False):
            raise InputError("optimal is neither true nor false")
        value, bound = (
            None if given.get(name) is None else exact(given[name], f"the {name}", signed=True)
            for name in ("value", "bound")
        )
        return Claims(_routes(given["routes"]), value, bound, bool(given.get("optimal")))
    except ValueError as error:
        problem = f"{reprlib.repr(answer)} is no answer: {error}"
    raise AssertionError(problem)


def _routes(given: Any) -> list[list[int | str]] | None:
    if given is None:
        return None
    entries = listed(given, "routes")
    if entries and (isinstance(entries[0], str) or not hasattr(entries[0], "__iter__")):
        entries = [entries]
    routes = [listed(route, "a route") for route in entries]
    return [[str(v) if isinstance(v, bool) else id_of(v) for v in route] for route in routes]


def shown(routes: list[list[int | str]] | None, most: int | None = 200) -> str:
    text = str(routes[0] if routes and len(routes) == 1 else routes)
    return text if most is None or len(text) <= most else f"{text[:most]}..."


def _turned(task: Task, routes: Routes) -> Routes:
    """From driving order to the checker's, or back."""
    return [route[::-1] for route in routes] if task.side.inbound else routes


def _used(task: Task, routes: Routes) -> Routes:
    """Leave out the vehicles of a fleet that go nowhere, but for one if no other collects."""
    if task.problem != "rvrp" and task.side.vehicles == 1:
        return routes
    idle = [task.start] if task.end is None else [task.start, task.end]
    used = [route for route in routes if route != idle]
    return used if used or task.problem == "rvrp" else routes[:1]


def measured(task: Task, claims: Claims) -> Record:
    """Test the routes and the value that is stated for them. This needs no oracle."""
    record, text = Record.blank(task), shown(claims.routes)
    position = {str(node): v for v, node in enumerate(task.ids)}
    if claims.routes is None:
        return record
    for node in (node for route in claims.routes for node in route):
        if str(node) not in position:
            return record._replace(fault=f"{text}: there is no node {reprlib.repr(node)}")
    routes = _used(task, [[position[str(node)] for node in route] for route in claims.routes])
    try:
        value = task.objective(value_of(task, _turned(task, routes)))
    except RejectedError as error:
        if not claims.routes and (task.features or not reachable(task)):
            return record  # no routes is a way to say that there is no solution
        cause = str(error).removeprefix("route: ").removeprefix("routes: ")
        return record._replace(routes=routes, fault=f"{text} is infeasible: {cause}")
    record = record._replace(feasible=True, value=value, routes=routes)
    if claims.value is None or claims.value == value:
        return record
    return record._replace(fault=f"{text} has value {decimal(value)}, not {decimal(claims.value)}")


def needs_no_proof(task: Task, claims: Claims) -> bool:
    """Whether all that feasible routes come with is evident."""
    loosest = task.objective(sum(task.rewards)) if task.maximise else None
    evident = claims.bound is None or (loosest is not None and claims.bound >= loosest)
    return bool(claims.routes) and evident and not claims.optimal


def examined(task: Task, claims: Claims | None, factor: Factor, oracle: Oracle) -> Record:
    """Test an answer's routes, its claims and a factor. None is a search that found nothing."""
    record = Record.blank(task) if claims is None else measured(task, claims)
    if record.fault:
        return record
    own = None if record.routes is None else _turned(task, record.routes)
    truth = _improved(task, oracle(own), own, record.value)
    better = None if truth.routes is None else _turned(task, truth.routes)
    record = record._replace(best=truth.best, better=better, bound=truth.bound, closed=truth.closed)
    if claims is None and factor is None:
        return record
    if claims is None or record.value is None:
        said = "the answer is that no solution exists" if claims else "no solution was found"
        if truth.routes is None:
            return record._replace(doubt=None if truth.closed else f"{said}; none is known")
        fault = f"{said}, but one does{'' if claims else ' exist'}: {_witness(task, truth)}"
        return record._replace(fault=fault, refuted=True)
    for fault, doubt, holds in _demands(task, claims, record.value, factor):
        if truth.best is not None and not holds(truth.best):
            return record._replace(fault=f"{fault}{_witness(task, truth)}", refuted=True)
        if truth.bound is None or not holds(truth.bound):
            bound = "no bound" if truth.bound is None else f"only the bound {decimal(truth.bound)}"
            record = record._replace(doubt=f"{doubt}: {bound} is proved")
    return record


def _improved(task: Task, truth: Truth, routes: Routes | None, value: Fraction | None) -> Truth:
    """The answer's own routes may be the best known."""
    sign = 1 if task.maximise else -1
    if value is None or (truth.best is not None and sign * value <= sign * truth.best):
        return truth
    if truth.closed or (truth.bound is not None and sign * value > sign * truth.bound):
        raise RuntimeError(f"certroute is at fault: {routes} beats what it took for proved")
    return truth._replace(routes=routes, best=value, closed=value == truth.bound)


def _witness(task: Task, truth: Truth) -> str:
    routes = [driven(task, route) for route in truth.routes or []]
    return f"{shown(routes, None)} has {decimal(truth.best or Fraction(0))}"


def _demands(
    task: Task, claims: Claims, value: Fraction, factor: Factor
) -> Iterator[tuple[str, str, Callable[[Fraction], bool]]]:
    """Words for its failure, words for doubt, and a test of each demand at a supposed optimum.

    A test that holds at an optimum holds at any worse one, so the proved bound can confirm it.
    """
    sign, has = 1 if task.maximise else -1, f"{shown(claims.routes)} has value {decimal(value)}"
    if (bound := claims.bound) is not None:
        claim = f"the bound {decimal(bound)}"
        yield f"{claim} is false: ", f"{claim} is open", lambda best: sign * bound >= sign * best
    if claims.optimal:
        claim = "the claim of optimality"
        yield f"{claim} is false: {has}, but ", f"{claim} of {decimal(value)} is open", value.__eq__
    if factor is not None:

        def within(best: Fraction) -> bool:
            small, large = sorted((value, best))
            return small == large or factor * small >= large

        wanted = "optimal" if factor == 1 else f"within {decimal(Fraction(factor))} times"
        yield f"not {wanted}: {has}, but ", f"{decimal(value)} may not be {wanted}", within
