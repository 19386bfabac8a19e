"""``certroute batch``."""

import sys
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
    answers: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE|FOLDER",
            help="Certify these in place of solving: one for each instance, in order or by name.",
        ),
    ] = None,
    numbering: Annotated[
        str | None, typer.Option(metavar="ids|0|1|clients", help="How the answers name nodes.")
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
    verified: options.Verified = False,
    problem: ProblemOptions,
    caution: CautionOptions,
    solving: SolvingOptions,
    reading: ReadingOptions,
) -> None:
    """Solve many instances, or certify answers, with a certificate and a row of CSV for each.

    Run the same command again to resume. Exit 1 if any instance is not accepted.
    """
    from certroute.batch.jobs import Batch
    from certroute.batch.sources import find_instances
    from certroute.batch.tally import Tally
    from certroute.referee.judge import check_numbering

    _validate(problem, solving, reading)
    check_numbering(numbering)
    if numbering is not None and answers is None:
        raise InputError("--numbering says how the --answers name nodes: give those too")
    workers = solving["workers"]
    if workers is not None and workers_each > workers:
        raise InputError(f"--workers-each {workers_each} is above --workers {workers}")
    processes = max(1, (workers or available_cores()) // workers_each)
    given = {**problem, **caution, **solving, **reading, "workers": workers_each}
    given |= {"numbering": numbering, "verified": verified or None}
    folder = certificates or output.parent / f"{output.stem}-certificates"
    others = [output, folder, answers, reading["matrix"]]
    files = find_instances(paths, pattern, [Path(path) for path in others if path])
    work = Batch(files, given, results=output, certificates=folder, answers=answers)
    tally = Tally(work.total)
    if verified and scheduler is None:  # a cluster's workers build their own
        from certroute.verified.building import built

        built()

    def report(record: "Record", is_new: bool) -> None:
        tally.add(record, is_new)
        if is_new:
            _show(record, tally.verdicts.total(), tally.total)

    try:
        work.run(report, processes=processes, scheduler=scheduler)
    except KeyboardInterrupt:
        complain("interrupted", f"{tally}; run the same command to resume")
        raise typer.Exit(130) from None
    print(plain(f"{tally}; results in {output}, certificates in {folder}"))
    if answers or any(source.size for source in work.sources):
        print(tally.means())
    raise typer.Exit(int(tally.verdicts["accepted"] < tally.total))


def _validate(problem: ProblemOptions, solving: SolvingOptions, reading: ReadingOptions) -> None:
    """Refuse at once the options that would fail on every instance."""
    from certroute.model.distances import rule_named
    from certroute.model.question import Question

    Settings(**solving)
    general = {k: v for k, v in problem.items() if PROBLEM[k].kind not in ("node", "nodes")}
    Question().changed((), general).refuse_unused(general)
    if reading["distance"] is not None:
        rule_named(reading["distance"])


def _show(record: "Record", done: int, total: int) -> None:
    figures = f"value {record.value}, bound {record.bound}, {record.seconds} s"
    line = f"{record.instance}: {record.verdict}: {record.reason or figures}"
    line += "; verified" * (record.verified == "true")
    line += f", but for {record.unverified}" * bool(record.unverified)
    line += f"; ignored: {record.ignored}" * bool(record.ignored)
    print(f"[{done}/{total}] {plain(line)}", file=sys.stderr)
    for warning in filter(None, (record.warnings, record.cautions)):
        complain("warning", warning)
