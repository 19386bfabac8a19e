"""The checker's own tests of routes, under other distances than the task's."""

from collections.abc import Callable
from copy import copy
from fractions import Fraction

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of

Routes = list[list[int]]


def remeasured(task: Task, measure: Callable[[int, int], Fraction | int]) -> Task:
    """A copy of a task whose legs have other lengths, in its own steps but not always whole."""
    other = copy(task)
    vars(other)["distance"] = measure  # the tests of routes only add and compare
    return other


def infeasibility(task: Task, routes: Routes) -> str:
    """The checker's reason to reject the routes; empty if they are feasible."""
    try:
        value_of(task, routes)
    except RejectedError as error:
        return str(error)
    return ""
