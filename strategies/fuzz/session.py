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
    page: Path | None = None


def _check_page(plan: Plan, outputs: Outputs) -> None:
    if outputs.page and not plan.solver:
        raise InputError("--report draws the answers of a --solver or a --command: give one")


def run(plan: Plan, outputs: Outputs, **running: Any) -> int:
    """Run a campaign, saving each failure as soon as it is shrunk; return the exit code."""
    _check_page(plan, outputs)
    notes = plan.notes()
    try:
        outputs.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{outputs.folder}: cannot be made a folder: {error.strerror}") from None
    figures = outputs.folder / "report.json"
    check_outputs(filter(None, (figures, outputs.junit, outputs.page)))
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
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
    """Try one saved instance, and write only the reports that are named; return the exit code."""
    _check_page(plan, outputs)
    check_outputs(filter(None, [outputs.junit, outputs.page]), [path])
    outcome = campaign.replay(plan, path)
    return _finish(outcome, dict.fromkeys(outcome.failures, path), outputs)


def _finish(outcome: Outcome, paths: dict[str, Path | None], outputs: Outputs) -> int:
    print((report.document if outputs.json else report.text)(outcome, paths), flush=True)
    if outputs.junit:
        write_atomically(outputs.junit, report.junit(outcome, paths))
    if outputs.page:
        from certroute.strategies.fuzz.page import page

        write_atomically(outputs.page, page(outcome, paths).encode())
    return 1 if outcome.failures else INTERRUPTED if outcome.interrupted else 0
