"""What the command does around a campaign: its files, its progress and its exit code."""

import sys
from pathlib import Path
from typing import Any, NamedTuple

from certroute.errors import InputError
from certroute.formats.files.writing import check_outputs, write_atomically
from certroute.report.progress import display
from certroute.solvers.engine.control import Progress
from certroute.strategies.fuzz import campaign, report
from certroute.strategies.fuzz.campaign import Outcome
from certroute.strategies.fuzz.plan import Plan

INTERRUPTED = 130


class Outputs(NamedTuple):
    folder: Path
    junit: Path | None
    json: bool


def run(plan: Plan, outputs: Outputs, **running: Any) -> int:
    """Run a campaign, saving each failure as soon as it is shrunk; return the exit code."""
    plan.properties()
    try:
        outputs.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{outputs.folder}: cannot be made a folder: {error.strerror}") from None
    figures = outputs.folder / "report.json"
    check_outputs(filter(None, (figures, outputs.junit)))
    if plan.solver and not plan.problems and not plan.names:
        print("note: no --problem was given, so all six are tried", file=sys.stderr)
    paths: dict[str, Path | None] = {}

    with display() as show:

        def progress(outcome: Outcome) -> None:
            for name in outcome.failures:
                paths[name] = report.save_failure(outcome, name, outputs.folder)
            show(Progress(report.summary(outcome)))

        outcome = campaign.run(plan, progress=progress, **running)
        progress(outcome)
    code = _finish(outcome, paths, outputs)
    write_atomically(figures, f"{report.document(outcome, paths)}\n".encode())
    return code


def replay(plan: Plan, path: Path, outputs: Outputs) -> int:
    """Try one saved instance, and write nothing but the JUnit file; return the exit code."""
    check_outputs(filter(None, [outputs.junit]), [path])
    outcome = campaign.replay(plan, path)
    return _finish(outcome, dict.fromkeys(outcome.failures, path), outputs)


def _finish(outcome: Outcome, paths: dict[str, Path | None], outputs: Outputs) -> int:
    print((report.document if outputs.json else report.text)(outcome, paths), flush=True)
    if outputs.junit:
        write_atomically(outputs.junit, report.junit(outcome, paths))
    return 1 if outcome.failures else INTERRUPTED if outcome.interrupted else 0
