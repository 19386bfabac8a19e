"""The public functions: ``read``, ``solve``, ``check`` and ``certify``."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from certroute import checker, dispatch, paths
from certroute.assemble import assemble
from certroute.checker import RejectedError, Task
from certroute.checker.routes import value_of
from certroute.checker.verdict import describe
from certroute.control import Answer, Control, Progress
from certroute.errors import InputError
from certroute.files import FilePath
from certroute.instance import Instance
from certroute.result import Improvement, Result
from certroute.source import Source, open_source

Amount: TypeAlias = int | float | str | Decimal | Fraction
Id: TypeAlias = int | str


def read(path: FilePath, **options: Any) -> Instance:
    """Read an instance from a TSPLIB, OPLib, VRPLIB or classic file, a table or a matrix.

    Parameters
    ----------
    path : str or path
        The format is told from the content.
    **options
        Those of the problem: ``problem``, ``budget``, ``regret``, ``start``, ``end`` and
        ``closure``. Those of reading: ``distance``, ``id_column``, ``x_column``, ``y_column``,
        ``lat_column``, ``lon_column``, ``reward_column``, ``encoding``, ``decimal`` and ``sheet``.

    Raises
    ------
    InputError
        If the file cannot be read. The message names the file, the line and the cause.

    Warns
    -----
    InputWarning
        Of what the file holds that is not modelled, such as capacities.
    """
    return open_source(path, options).instance


def solve(
    instance: Instance | FilePath,
    *,
    problem: str | None = None,
    budget: Amount | None = None,
    regret: Amount | None = None,
    start: Id | None = None,
    end: Id | None = None,
    closure: bool | None = None,
    method: str = "auto",
    lp: str | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    **reading: Any,
) -> Result:
    """Find routes and a bound on the best possible, and have the checker confirm both.

    Every figure in the result is the exact checker's. With ``method="paper"`` on a metric, the
    value is within the factor of Friggstad and Swamy (IPCO 2017) of the bound.

    Parameters
    ----------
    instance : Instance, str or path
    problem, budget, regret, start, end, closure : optional
        Override the instance's own, as in :meth:`Instance.with_options`.
    method : {"auto", "paper"}
        ``auto`` searches for the optimum and its proof. At the time limit, or on a first Ctrl-C,
        it returns the best that it has. ``paper`` solves the paper's LP and rounds it.
    lp : {"r1", "r2"}, optional
        The LP of the paper's method for ``rvrp``; ``r1`` by default.
    time_limit : float, optional
        Seconds, not counting the check: by default 60 for ``auto``, and none for ``paper``.
    workers : int, optional
        By default, the number of available cores.
    seed : int
        The same input, seed and workers give the same certificate, unless time runs out.
    progress : callable, optional
        Called now and then with a named tuple of ``stage``, ``value`` and ``bound``, unproved.
    **reading
        The reading options of :func:`read`.

    Raises
    ------
    InputError
        If the input or an option is unusable, or the paper's method cannot finish.
    """
    settings = dispatch.Settings(method, lp, time_limit, workers, seed)
    control = settings.control(progress)
    limits = {"budget": budget, "regret": regret, "start": start, "end": end}
    source = open_source(instance, {"problem": problem, "closure": closure, **limits, **reading})
    task = source.task
    settings.check_applies(task)
    with dispatch.interruptible(control):
        try:
            answer = dispatch.run(task, settings, control) if paths.reachable(task) else None
            return _checked(source, answer, settings, control)
        except RejectedError as error:
            return _own_fault(task, error)


def _checked(
    source: Source, answer: Answer | None, settings: dispatch.Settings, control: Control
) -> Result:
    control.report(Progress("checking the certificate"))
    certificate = assemble(source.task, answer, source.notes(settings.method))
    verdict = checker.check(certificate)
    if verdict.verdict == "rejected":
        verdict = _own_fault(source.task, verdict.reason)
    return Result._of(verdict, certificate)


def _own_fault(task: Task, cause: object) -> Result:
    reason = f"certroute's own solver is at fault, and the checker refused its answer: {cause}"
    return Result("rejected", reason, task.problem, describe(task))


def check(
    certificate: Result | dict[str, Any] | FilePath,
    instance: Instance | FilePath | None = None,
    *,
    strict: bool = False,
    **options: Any,
) -> Result:
    """Check a certificate in exact arithmetic. What is accepted is true of its own instance.

    Parameters
    ----------
    certificate : Result, dict, str or path
    instance : Instance, str or path, optional
        Reject the certificate unless it has these nodes, distances and rewards. It may
        override what a file says only if it declares so, and ``Result.overrides`` then lists
        each difference. What you set on an ``Instance`` yourself, it must have.
    strict : bool
        Allow no override but those in ``options``.
    **options
        Those of :func:`read`. Each option of the problem is a value that the certificate must
        have.

    Raises
    ------
    InputError
        If a file cannot be read, or is no certificate.
    """
    from certroute.compare import confirm

    return confirm(_verdict_on(certificate), instance, options, strict)


def _verdict_on(certificate: Result | dict[str, Any] | FilePath) -> Result:
    document: Any = certificate.certificate if isinstance(certificate, Result) else certificate
    name = ""
    try:
        if isinstance(certificate, str | os.PathLike):
            document, name = checker.load(certificate), f"{certificate}: "
        return Result._of(checker.check(document), document)
    except checker.UnreadableError as error:
        raise InputError(f"{name}{error}") from None


def certify(
    instance: Instance | FilePath,
    solution: FilePath | Iterable[Any],
    *,
    numbering: str | int | None = None,
    method: str = "auto",
    lp: str | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Result:
    """Test another solver's routes exactly, and prove how far from the optimum they can be.

    The certificate holds the given routes and their true value. Routes that are infeasible, or
    that come with a false score or length, are rejected with the reason and no certificate.

    Parameters
    ----------
    instance : Instance, str or path
    solution : str, path, sequence of ids, or sequence of such sequences
        A file may be an OPLib, VRPLIB or PyVRP solution, op-solver's JSON, a TSPLIB tour or a
        list of ids.
    numbering : {"ids", 0, 1}, optional
        Whether nodes are given by id, or by position from 0 or 1. By default, as the format says.
    method, lp, time_limit, workers, seed, progress
        How the bound is found, as for :func:`solve`.
    **options
        Those of :func:`read`.

    Raises
    ------
    InputError
        If a file cannot be read, or the solution names a node that does not exist.
    """
    from certroute.judge import judge

    settings = dispatch.Settings(method, lp, time_limit, workers, seed)
    control = settings.control(progress)
    source = open_source(instance, options)
    task = source.task
    settings.check_applies(task)
    numbering = None if numbering is None else str(numbering)
    routes, fault, remarks = judge(task, solution, numbering, source.reading.get("encoding"))
    if fault:
        return Result("rejected", fault, task.problem, describe(task), remarks=remarks)
    with dispatch.interruptible(control):
        try:
            ours = dispatch.run(task, settings, control, [list(route) for route in routes])
            result = _checked(
                source, replace(ours, routes=routes, rounding=None), settings, control
            )
            better = _improvement(task, ours.routes, result.value)
        except RejectedError as error:
            return _own_fault(task, error)
    return replace(result, better=better, remarks=remarks)


def _improvement(task: Task, routes: list[list[int]], given: Fraction | None) -> Improvement | None:
    value = task.objective(value_of(task, routes))
    if given is None or (value <= given if task.maximise else value >= given):
        return None
    return Improvement(value, [[task.ids[v] for v in route] for route in routes])
