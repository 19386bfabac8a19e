"""The public functions: ``read``, ``solve``, ``check`` and ``certify``."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import Any, Unpack

from certroute import checker
from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.checker.fleet.legs import TOO_LONG
from certroute.checker.verdict import describe, driven
from certroute.errors import InputError, InputWarning
from certroute.formats.files.writing import FilePath
from certroute.formats.instances.reader import opened
from certroute.model.advice import cautions_of
from certroute.model.instance import Instance
from certroute.model.notes import facts, notes_of
from certroute.model.options import (
    CAUTION,
    PROBLEM,
    READING,
    SOLVING,
    InstanceOptions,
    Options,
    split,
)
from certroute.model.wording import worded
from certroute.referee import rounding
from certroute.referee.checking import checked, lean_checker, refuse_ignored
from certroute.referee.walks import walks_of
from certroute.result import Improvement, Result
from certroute.solvers import methods
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import Answer, NoSolution, Progress
from certroute.solvers.engine.signals import interruptible
from certroute.solvers.settings import Settings

Report = Callable[[Progress], None]

SECOND_OPINION_SECONDS = 1.0


class Run:
    """One trip of the data: read, apply the options, freeze; and in the end, check an answer."""

    def __init__(
        self, instance: Instance | FilePath, options: Mapping[str, Any], progress: Report | None
    ) -> None:
        reading, problem, solving, caution = split(options, READING, PROBLEM, SOLVING, CAUTION)
        self.settings = Settings(**solving)
        self.control = self.settings.control(progress)
        self.given = opened(instance, reading, problem)
        self.asked = self.given.with_options(**problem)
        self.task = self.asked.task()
        refuse_ignored(self.asked.ignored, caution)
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
            if isinstance(answer, Answer) and answer.spare and TOO_LONG in str(verdict.reason):
                bound, proof = answer.spare
                return self.checked(replace(answer, bound=bound, proof=proof, spare=None))
            verdict = _own_fault(self.task, verdict.reason)
        result = Result._of(verdict, certificate)
        result = replace(result, walks=walks_of(self.asked, result.routes))
        cautions = cautions_of(self.asked._setting)
        if (result.optimal or result.verdict == "infeasible") and not self.control.interrupted:
            found = rounding.caution(self.asked, self.task, certificate["routes"], self._quickly)
            cautions += (found,) if found else ()
        return replace(result, cautions=cautions, remarks=cautions)

    def _quickly(self, task: Task) -> list[list[int]]:
        """Good routes for a second opinion; none if there are none."""
        settings = Settings(time_limit=SECOND_OPINION_SECONDS, workers=1)
        try:
            answer = methods.run(task, settings, settings.control(None))
        except (InputError, RejectedError):  # the checked result stands without it
            return []
        return answer.routes if isinstance(answer, Answer) else []


def read(path: FilePath, **options: Unpack[InstanceOptions]) -> Instance:
    """Read an instance from a file in any of the formats of docs/formats.md.

    Parameters
    ----------
    path : str or path
        The format is told from the content.
    **options
        Those of the command line, as keywords: ``budget``, ``reward_column`` and so on.

    Raises
    ------
    InputError
        If the file cannot be read. The message names the file, the line and the cause.

    Warns
    -----
    InputWarning
        Of what had to be assumed, and of constraints that apply only when they are asked for.
    """
    reading, problem, caution = split(options, READING, PROBLEM, CAUTION)
    instance = opened(path, reading, problem).with_options(**problem)
    if caution:
        refuse_ignored(instance.ignored, caution)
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
    refuse_ignored : bool, optional
        Make it an error that the verdict would not cover a constraint of the input.
    **options
        Those of :meth:`Instance.with_options`, and the reading options of :func:`read`.

    Raises
    ------
    InputError
        If the input or an option is unusable, or the paper's method cannot finish.
    """
    return Run(instance, options, progress).solved()


def _own_fault(task: Task, cause: object) -> Result:
    reason = f"certroute's own solver is at fault, and the checker refused its answer: {cause}"
    return Result("rejected", reason, task.problem, describe(task))


def check(
    certificate: Result | dict[str, Any] | FilePath,
    instance: Instance | FilePath | None = None,
    *,
    strict: bool = False,
    verified: bool = False,
    time_limit: float | None = None,
    progress: Report | None = None,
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
    verified : bool
        Also run the checker that is proved correct in Lean. The result is then rejected, or has
        ``verified`` set. The first use builds that checker with ``lake``, off the clock.
    time_limit : float, optional
        Seconds, after which there is an error and no verdict.
    progress : callable, optional
        Called now and then with a named tuple whose ``stage`` says how far the check is.
    **options
        Those of :func:`read`. Each option of the problem is a value that the certificate must
        have.

    Raises
    ------
    InputError
        If a file cannot be read, or is no certificate, or the time runs out. With ``verified``,
        also if Lean is absent, or its checker disagrees, fails or does not cover the proof.
    """
    seconds = inf if time_limit is None else Settings(time_limit=time_limit).seconds
    lean = lean_checker(certificate) if verified else None

    def work(enter: Callable[[str], None]) -> Result:
        return checked(certificate, instance, strict, options, enter, lean)

    if time_limit is None and progress is None:
        return work(lambda _: None)
    from certroute.referee.watch import watched

    return watched(work, seconds, lambda stage: progress(Progress(stage)) if progress else None)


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
    solution : str, path, sequence of ids, sequence of such sequences, or a solver's own object
        docs/certify.md lists the files and objects, such as PyVRP's and rl4co's.
    numbering : {"ids", 0, 1, "clients"}, optional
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
    shown = worded(task, facts(run.asked, task))
    routes, fault, remarks, cautions = judge(run.asked, shown, solution, numbering)
    for caution in cautions:
        warnings.warn(caution, InputWarning, stacklevel=2)
    result = Result("rejected", fault, task.problem, describe(task), ignored=run.asked.ignored)
    if fault:
        cautions += cautions_of(run.asked._setting)
    else:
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
