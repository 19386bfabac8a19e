"""The public functions: ``read``, ``solve``, ``check`` and ``certify``."""

import os
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from certroute import checker, dispatch, paths
from certroute.assemble import assemble
from certroute.control import Answer, Control, Progress
from certroute.errors import InputError
from certroute.files import FilePath
from certroute.instance import Instance
from certroute.result import Result
from certroute.source import Source, open_source

Amount: TypeAlias = int | float | str | Decimal | Fraction
Id: TypeAlias = int | str


def read(path: FilePath, **options: Any) -> Instance:
    """Read an instance file."""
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
    """Find routes and a bound, and have the checker confirm both."""
    settings = dispatch.Settings(method, lp, time_limit, workers, seed)
    control = settings.control(progress)
    limits = {"budget": budget, "regret": regret, "start": start, "end": end}
    source = open_source(instance, {"problem": problem, "closure": closure, **limits, **reading})
    task = source.task
    settings.check_applies(task)
    with dispatch.interruptible(control):
        answer = dispatch.run(task, settings, control) if paths.reachable(task) else None
        return _checked(source, answer, settings, control)


def _checked(
    source: Source, answer: Answer | None, settings: dispatch.Settings, control: Control
) -> Result:
    control.report(Progress("checking the certificate"))
    certificate = assemble(source.task, answer, source.notes(settings.method))
    return Result._of(checker.check(certificate), certificate)


def check(
    certificate: Result | dict[str, Any] | FilePath,
    instance: Instance | FilePath | None = None,
    **options: Any,
) -> Result:
    """Check a certificate."""
    try:
        if isinstance(certificate, str | os.PathLike):
            document = checker.load(certificate)
        else:
            document = certificate.certificate if isinstance(certificate, Result) else certificate
        return Result._of(checker.check(document), document)
    except checker.UnreadableError as error:
        raise InputError(str(error)) from None
