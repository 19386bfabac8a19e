"""Judging a solver's answer, in exact arithmetic.

An answer is a route (a sequence of node ids), a sequence of routes, or None to say that there is
no solution. It may also be a mapping or an object with ``routes`` and any of the claims ``value``,
``bound`` and ``optimal``, such as a :class:`certroute.Result`.
"""

import reprlib
from collections.abc import Mapping
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.model.arrays import listed
from certroute.model.decimals import exact
from certroute.model.ids import id_of
from certroute.model.instance import Instance
from certroute.model.shortest import reachable
from certroute.strategies import oracle

__tracebackhide__ = True  # pytest shows the user's own line, and none of these


class Claims(NamedTuple):
    """An answer in plain data, whatever types the solver used."""

    routes: list[list[int | str]] | None
    value: Fraction | None = None
    bound: Fraction | None = None
    optimal: bool = False


def require(condition: object, message: str) -> None:
    """An ``assert`` that ``python -O`` leaves in."""
    if not condition:
        raise AssertionError(message)


def claims_of(answer: Any) -> Claims:
    """Read an answer in any of its forms; junk raises ``AssertionError``."""
    if hasattr(answer, "routes"):
        answer = {name: getattr(answer, name, None) for name in Claims._fields}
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


def _value(task: Task, claims: Claims) -> Fraction | None:
    """The true value of feasible routes; None where the answer rightly says that there are none."""
    if not claims.routes and not reachable(task):
        return None
    require(claims.routes is not None, "the answer is that no solution exists, but one does")
    position = {str(node): v for v, node in enumerate(task.ids)}
    for node in (node for route in claims.routes or [] for node in route):
        require(str(node) in position, f"{_shown(claims)}: there is no node {reprlib.repr(node)}")
    routes = [[position[str(node)] for node in route] for route in claims.routes or []]
    if task.problem == "rvrp":  # an unused bus is no route
        routes = [route for route in routes if route != [task.start]]
    try:
        value = task.objective(value_of(task, routes))
    except RejectedError as error:
        problem = f"{_shown(claims)} is infeasible: {str(error).partition(': ')[2]}"
    else:
        if claims.value is None or claims.value == value:
            return value
        problem = f"{_shown(claims)} has value {decimal(value)}, not {decimal(claims.value)}"
    raise AssertionError(problem)


def _shown(claims: Claims) -> str:
    text = str(claims.routes[0] if claims.routes and len(claims.routes) == 1 else claims.routes)
    return text if len(text) <= 200 else f"{text[:200]}..."


def ratio(one: Fraction | int, other: Fraction | int) -> float:
    """How many times the larger is the smaller, where that is defined: 1 if they are equal."""
    small, large = sorted((one, other))
    return 1.0 if small == large else float(large / Fraction(small)) if small > 0 else inf


def judge(instance: Instance, answer: Any, factor: Fraction | int | None = None) -> float:
    """Check an answer's routes, its claims and a factor; return its ratio to the optimum."""
    task, claims = instance.task(), claims_of(answer)
    value = _value(task, claims)
    if value is None:
        return 1.0
    routes = oracle.best_routes(task)
    best = task.objective(value_of(task, routes))
    better = _shown(Claims([[task.ids[v] for v in route] for route in routes or []]))
    witness = f"{better} has {decimal(best)}"
    gap = f"{_shown(claims)} has value {decimal(value)}, but {witness}"
    if claims.bound is not None:
        holds = claims.bound >= best if task.maximise else claims.bound <= best
        require(holds, f"the bound {decimal(claims.bound)} is false: {witness}")
    require(value == best or not claims.optimal, f"the claim of optimality is false: {gap}")
    if factor is not None:
        small, large = sorted((value, best))
        missed = "not optimal" if factor == 1 else f"not within {decimal(Fraction(factor))} times"
        require(small == large or factor * small >= large, f"{missed}: {gap}")
    return ratio(value, best)


def factor_of(given: Any) -> Fraction:
    """Validate an approximation factor."""
    factor = given if isinstance(given, Fraction) else exact(given, "the factor")
    if factor < 1:
        raise InputError(f"the factor must be at least 1, not {given}: 2 allows half the reward")
    return factor


def optimum(instance: Instance) -> Fraction | None:
    """The exact optimum of an instance of at most 16 nodes, or None if it has no solution."""
    task = instance.task()
    best = oracle.optimum(task)
    return None if best is None else task.objective(best)


def assert_feasible(instance: Instance, answer: Any) -> None:
    """Assert that the routes are feasible, and that a stated value is theirs. Any size will do.

    Parameters
    ----------
    instance : Instance
    answer
        A route, a sequence of routes, None for "no solution", or a mapping or object that has
        ``routes``. A route lists node ids from the start; a tour ends with the start again.
    """
    _value(instance.task(), claims_of(answer))


def assert_as_claimed(instance: Instance, answer: Any) -> None:
    """Assert that the answer is feasible, and that its ``value``, ``bound`` and ``optimal`` hold.

    The parameters are those of :func:`assert_feasible`, with at most 16 nodes.
    """
    judge(instance, answer)


def assert_within_factor(instance: Instance, answer: Any, factor: Any) -> float:
    """Assert what :func:`assert_as_claimed` does, and a value within ``factor`` of the optimum.

    Returns
    -------
    float
        The ratio between the two, at least 1, for ``hypothesis.target``.
    """
    return judge(instance, answer, factor_of(factor))


def assert_optimal(instance: Instance, answer: Any) -> None:
    """Assert what :func:`assert_as_claimed` does, and that no solution is better."""
    judge(instance, answer, 1)
