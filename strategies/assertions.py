"""The assertions on a solver's answer. judging.py says what an answer may look like."""

import warnings
from fractions import Fraction
from functools import partial
from typing import Any

from certroute.checker import Task
from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.model.decimals import exact
from certroute.model.instance import Instance
from certroute.model.shortest import reachable
from certroute.strategies.judging import (
    Claims,
    Factor,
    Oracle,
    claims_of,
    examined,
    measured,
    needs_no_proof,
    ratio,
)
from certroute.strategies.oracle import MAX_NODES
from certroute.strategies.truth import QUICK_NODES, SECONDS, computed, truth_of

__all__ = ["Claims", "claims_of", "factor_of", "judge", "ratio", "require"]
__tracebackhide__ = True  # pytest shows the user's own line, and none of these


class UndecidedWarning(UserWarning):
    """The proof left a gap, so an assertion could neither be confirmed nor refuted."""


class UndecidedError(RuntimeError):
    """The proof left a gap, so the optimum is not known."""


def require(condition: object, message: str) -> None:
    """An ``assert`` that ``python -O`` leaves in."""
    if not condition:
        raise AssertionError(message)


def _asserted(task: Task, answer: Any, factor: Factor, oracle: Oracle) -> float:
    """A failure has the attribute ``certificate``: the one that refutes the answer, or None."""
    record = examined(task, claims_of(answer), factor, oracle)
    if record.fault:
        error = AssertionError(record.fault)
        proved = record.refuted and task.n > QUICK_NODES
        vars(error)["certificate"] = oracle(None).certificate if proved else None
        raise error
    if record.doubt:
        message = f"undecided on {task.n} nodes: {record.doubt}"
        warnings.warn(message, UndecidedWarning, stacklevel=4)
    return record.ratio


def _proved(instance: Instance, answer: Any, factor: Factor, seconds: float) -> float:
    task = instance.task()
    return _asserted(task, answer, factor, partial(truth_of, task, seconds))


def judge(instance: Instance, answer: Any, factor: Factor = None) -> float:
    """Check an answer of certroute's own, by the dynamic program wherever that reaches.

    Returns its ratio to the optimum.
    """
    task = instance.task()
    if task.n > MAX_NODES:
        return _proved(instance, answer, factor, SECONDS)
    return _asserted(task, answer, factor, lambda _: computed(task))


def factor_of(given: Any) -> Fraction:
    """Validate an approximation factor."""
    factor = given if isinstance(given, Fraction) else exact(given, "the factor")
    if factor < 1:
        raise InputError(f"the factor must be at least 1, not {given}: 2 allows half the reward")
    return factor


def optimum(instance: Instance, *, seconds: float = 60) -> Fraction | None:
    """The exact optimum of an instance, or None if it has no solution.

    Raises
    ------
    UndecidedError
        If the instance has over 16 nodes, and a search of so many ``seconds`` leaves a gap.
    """
    truth = truth_of(instance.task(), seconds)
    if truth.closed:
        return truth.best
    known = "no solution is known"
    if truth.best is not None and truth.bound is not None:
        known = f"it lies between {decimal(truth.best)} and {decimal(truth.bound)}"
    raise UndecidedError(f"the optimum is not proved within {seconds:g} s: {known}")


def assert_feasible(instance: Instance, answer: Any, *, seconds: float = SECONDS) -> None:
    """Assert that the routes are feasible, and that a stated value is theirs. Any size will do.

    Parameters
    ----------
    instance : Instance
    answer
        A route, a sequence of routes, None for "no solution", or a mapping or object that has
        ``routes``. A route lists node ids in driving order; a tour ends with the start again.
    seconds : float
        The time for a proof on over 12 nodes; here only "no solution" needs one.

    Warns
    -----
    UndecidedWarning
        If the time did not suffice to confirm or refute what is asserted.
    """
    task = instance.task()
    record = measured(task, claims_of(answer))
    if record.feasible or record.fault:
        require(not record.fault, str(record.fault))
    elif task.features:
        _proved(instance, None, None, seconds)
    else:
        require(not reachable(task), "the answer is that no solution exists, but one does")


def assert_as_claimed(instance: Instance, answer: Any, *, seconds: float = SECONDS) -> None:
    """Assert that the answer is feasible, and that its ``value``, ``bound`` and ``optimal`` hold.

    The parameters and the warning are those of :func:`assert_feasible`.
    """
    claims = claims_of(answer)
    if needs_no_proof(instance.task(), claims):
        assert_feasible(instance, claims)
    else:
        _proved(instance, claims, None, seconds)


def assert_within_factor(
    instance: Instance, answer: Any, factor: Any, *, seconds: float = SECONDS
) -> float:
    """Assert what :func:`assert_as_claimed` does, and a value within ``factor`` of the optimum.

    Returns
    -------
    float
        The ratio between the value and the best one known, at least 1, for ``hypothesis.target``.
    """
    return _proved(instance, answer, factor_of(factor), seconds)


def assert_optimal(instance: Instance, answer: Any, *, seconds: float = SECONDS) -> None:
    """Assert what :func:`assert_as_claimed` does, and that no solution is better."""
    _proved(instance, answer, 1, seconds)
