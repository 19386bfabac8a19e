"""``certroute batch``."""

import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from certroute.cli import options
from certroute.cli.outputs import complain
from certroute.errors import InputError
from certroute.model.options import (
    PROBLEM,
    CautionOptions,
    ProblemOptions,
    ReadingOptions,
    SolvingOptions,
)
from certroute.report.text import plain
from certroute.solvers.settings import Settings, available_cores

if TYPE_CHECKING:
    from certroute.batch.results import Record


@options.grouped
def batch(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Instance files, and folders of them.")
    ],
    *,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="CSV", help="The results, to resume from too.")
    ] = Path("results.csv"),
    certificates: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="By default NAME-certificates beside NAME.csv."),
    ] = None,
    pattern: Annotated[
        str | None, typer.Option(metavar="GLOB", help="The names to take from folders.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    workers_each: Annotated[
        int, typer.Option(metavar="N", min=1, help="How many of the workers one instance gets.")
    ] = 1,
    problem: ProblemOptions,
    caution: CautionOptions,
    solving: SolvingOptions,
    reading: ReadingOptions,
) -> None:
    """Solve many instances, with a certificate and a row of CSV for each.

    Run the same command again to resume. Exit 1 if any instance is not accepted.
    """
    from certroute.batch.jobs import Batch, find_instances

    _validate(problem, solving, reading)
    workers = solving["workers"]
    if workers is not None and workers_each > workers:
        raise InputError(f"--workers-each {workers_each} is above --workers {workers}")
    processes = max(1, (workers or available_cores()) // workers_each)
    given = {**problem, **caution, **solving, **reading, "workers": workers_each}
    folder = certificates or output.parent / f"{output.stem}-certificates"
    files = find_instances(paths, pattern, [output])
    tally = _Tally(len(files))
    try:
        work = Batch(files, given, results=output, certificates=folder)
        work.run(tally.add, processes=processes, scheduler=scheduler)
    except KeyboardInterrupt:
        complain("interrupted", f"{tally}; run the same command to resume")
        raise typer.Exit(130) from None
    print(plain(f"{tally}; results in {output}, certificates in {folder}"))
    raise typer.Exit(int(tally.verdicts["accepted"] < len(files)))


def _validate(problem: ProblemOptions, solving: SolvingOptions, reading: ReadingOptions) -> None:
    """Refuse at once the options that would fail on every instance."""
    from certroute.model.distances import rule_named
    from certroute.model.question import Question

    Settings(**solving)
    general = {k: v for k, v in problem.items() if PROBLEM[k].kind not in ("node", "nodes")}
    Question().changed((), general).refuse_unused(general)
    if reading["distance"] is not None:
        rule_named(reading["distance"])


class _Tally:
    """Counts the results, and shows each new one on standard error."""

    def __init__(self, total: int) -> None:
        self.total, self.resumed, self.optimal = total, 0, 0
        self.verdicts: Counter[str] = Counter()

    def add(self, record: "Record", is_new: bool) -> None:
        self.verdicts[record.verdict] += 1
        self.optimal += record.optimal.lower() == "true"
        self.resumed += not is_new
        if is_new:
            figures = f"value {record.value}, bound {record.bound}, {record.seconds} s"
            line = f"{record.instance}: {record.verdict}: {record.reason or figures}"
            print(f"[{self.verdicts.total()}/{self.total}] {plain(line)}", file=sys.stderr)
            if record.warnings:
                complain("warning", record.warnings)

    def __str__(self) -> str:
        parts = [f"{count} {verdict}" for verdict, count in sorted(self.verdicts.items())]
        parts += [f"{self.optimal} proved optimal", f"{self.resumed} from an earlier run"]
        return f"{self.verdicts.total()} of {self.total} instances: {', '.join(parts)}"
