"""The public functions: ``read``, ``solve``, ``check`` and ``certify``."""

import os
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, Unpack

from certroute import checker
from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.checker.verdict import FORMAT, VERSION, describe, driven
from certroute.errors import InputError, InputWarning
from certroute.formats.files.writing import FilePath
from certroute.formats.instances.reader import opened
from certroute.model.instance import Instance
from certroute.model.notes import FACTS, notes_of
from certroute.model.options import (
    CAUTION,
    PROBLEM,
    READING,
    SOLVING,
    InstanceOptions,
    Options,
    parsed,
    split,
)
from certroute.referee import same_instance
from certroute.result import Improvement, Result
from certroute.solvers import methods
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import Answer, NoSolution, Progress
from certroute.solvers.engine.signals import interruptible
from certroute.solvers.settings import Settings

Report = Callable[[Progress], None]


class Run:
    """One trip of the data: read, apply the options, freeze; and in the end, check an answer."""

    def __init__(
        self, instance: Instance | FilePath, options: Mapping[str, Any], progress: Report | None
    ) -> None:
        reading, problem, solving, caution = split(options, READING, PROBLEM, SOLVING, CAUTION)
        self.settings = Settings(**solving)
        self.control = self.settings.control(progress)
        self.given = opened(instance, reading)
        self.asked = self.given.with_options(**problem)
        self.task = self.asked.task()
        _refuse_ignored(self.asked.ignored, caution)
        self.settings.check_applies(self.task)

    def solved(self) -> Result:
        """Search for routes and a proof, and check them."""
        task, control = self.task, self.control
        with interruptible(control):
            try:
                return self.checked(methods.run(task, self.settings, control))
            except RejectedError as error:
                return _own_fault(task, error)

    def checked(self, answer: Answer | NoSolution) -> Result:
        """Write an answer's certificate, and have the checker judge it."""
        self.control.report(Progress("checking the certificate"))
        notes = {"method": self.settings.method} | notes_of(self.given, self.asked, self.task)
        certificate = assemble(self.task, answer, notes)
        verdict = checker.check(certificate)
        if verdict.verdict == "rejected":
            verdict = _own_fault(self.task, verdict.reason)
        return Result._of(verdict, certificate)


def read(path: FilePath, **options: Unpack[InstanceOptions]) -> Instance:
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
    reading, problem, caution = split(options, READING, PROBLEM, CAUTION)
    instance = opened(path, reading).with_options(**problem)
    if caution:
        _refuse_ignored(instance.ignored, caution)
    return instance


def solve(
    instance: Instance | FilePath,
    *,
    progress: Report | None = None,
    **options: Unpack[Options],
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
    **options
        The reading options of :func:`read`.

    Raises
    ------
    InputError
        If the input or an option is unusable, or the paper's method cannot finish.
    """
    return Run(instance, options, progress).solved()


def _refuse_ignored(ignored: tuple[str, ...], caution: Mapping[str, Any]) -> None:
    if ignored and caution.get("refuse_ignored"):
        raise InputError(f"--refuse-ignored: the verdict would not cover {'; '.join(ignored)}")


def _own_fault(task: Task, cause: object) -> Result:
    reason = f"certroute's own solver is at fault, and the checker refused its answer: {cause}"
    return Result("rejected", reason, task.problem, describe(task))


def check(
    certificate: Result | dict[str, Any] | FilePath,
    instance: Instance | FilePath | None = None,
    *,
    strict: bool = False,
    **options: Unpack[InstanceOptions],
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
    reading, wanted, caution = split(options, READING, PROBLEM, CAUTION)
    for option, value in wanted.items():
        parsed(option, value)  # a bad value is an error, whatever the certificate holds
    if instance is None:
        same_instance.refuse_unusable(reading, wanted, strict)
    document, name = _loaded(certificate)
    found = None
    # The instance is compared first: that is quick, and a proof may take long.
    if (instance is not None or wanted) and (task := _task_in(document)):
        try:
            if instance is None:
                same_instance.insist(task, wanted)
            else:
                notes = {} if strict else document.get("notes")
                found = same_instance.match(task, notes, instance, reading, wanted)
                _refuse_ignored(tuple(found.facts.get("ignored", ())), caution)
        except RejectedError as error:
            about = (f"another instance: {error}", task.problem, describe(task))
            return Result("rejected", *about, certificate=document)
    try:
        verdict = checker.check(document)
    except checker.UnreadableError as error:
        raise InputError(f"{name}{error}") from None
    if found is None or verdict.verdict == "rejected":
        result = Result._of(verdict, document)
        _refuse_ignored(result.ignored, caution)
        return result
    # Reports then draw on the file, not on what the certificate's maker says of it.
    noted = document["notes"] if type(document["notes"]) is dict else {}
    notes = {key: note for key, note in noted.items() if key not in FACTS} | found.facts
    result = Result._of(verdict, document | {"notes": notes})
    return replace(result, matches=found.name, overrides=found.overrides)


def _loaded(certificate: Result | dict[str, Any] | FilePath) -> tuple[Any, str]:
    """A certificate's document, and its name for the front of a message."""
    if not isinstance(certificate, str | os.PathLike):
        return certificate.certificate if isinstance(certificate, Result) else certificate, ""
    try:
        return checker.load(certificate), f"{certificate}: "
    except checker.UnreadableError as error:
        raise InputError(str(error)) from None


def _task_in(document: Any) -> Task | None:
    """A certificate's instance; None if the checker will find fault with it or its format."""
    if type(document) is not dict or document.get("format") != FORMAT:
        return None
    try:
        return (
            Task(document.get("instance"))
            if document.get("version") in range(1, VERSION + 1)
            else None
        )
    except RejectedError:
        return None


def certify(
    instance: Instance | FilePath,
    solution: Any,
    *,
    numbering: str | int | None = None,
    progress: Report | None = None,
    **options: Unpack[Options],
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
    from certroute.referee.judge import judge

    run = Run(instance, options, progress)
    task = run.task
    numbering = None if numbering is None else str(numbering)
    routes, fault, remarks, cautions = judge(run.asked, task, solution, numbering)
    for caution in cautions:
        warnings.warn(caution, InputWarning, stacklevel=2)
    result = Result("rejected", fault, task.problem, describe(task), ignored=run.asked.ignored)
    if not fault:
        with interruptible(run.control):
            try:
                ours = methods.run(task, run.settings, run.control, [list(r) for r in routes])
                if isinstance(ours, NoSolution):
                    raise RejectedError("it found no solution where one was given")
                result = run.checked(replace(ours, routes=routes, rounding=None))
                result = replace(result, better=_improvement(task, ours.routes, result.value))
            except RejectedError as error:
                return _own_fault(task, error)
    remarks = (*cautions, *remarks, *result.remarks)
    return replace(result, remarks=remarks, cautions=(*cautions, *result.cautions))


def _improvement(task: Task, routes: list[list[int]], given: Fraction | None) -> Improvement | None:
    value = task.objective(value_of(task, routes))
    if given is None or (value <= given if task.maximise else value >= given):
        return None
    return Improvement(value, [driven(task, route) for route in routes])
