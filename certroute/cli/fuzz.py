"""``certroute fuzz``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from certroute.errors import InputError


def _option(panel: str, metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)


_SOLVER, _TRY, _RUN, _OUT = "Your solver (else certroute's)", "What to try", "Running", "Output"
Names = list[str] | None


def fuzz(
    *,
    solver: Annotated[
        str | None, _option(_SOLVER, "NAME", "module:function, or pyvrp, ortools, cpsat or vroom.")
    ] = None,
    command: Annotated[
        str | None,
        _option(_SOLVER, "COMMAND", "Reads the file {}, prints routes.", "--command"),
    ] = None,
    file_format: Annotated[
        str | None,
        _option(_SOLVER, "NAME", "That file: oplib (default), vrplib, csv or json.", "--format"),
    ] = None,
    factor: Annotated[
        str | None, _option(_SOLVER, "F", "Demand this approximation factor; 1 is optimal.")
    ] = None,
    timeout: Annotated[
        float | None, _option(_SOLVER, "SECONDS", "The time for one instance; 5 by default.")
    ] = None,
    solver_seconds: Annotated[
        float | None, _option(_SOLVER, "S", "A ready adapter's search time; 0.2 by default.")
    ] = None,
    oracle_seconds: Annotated[
        float | None, _option(_SOLVER, "S", "The time to prove one optimum; 1 by default.")
    ] = None,
    problem: Annotated[
        Names, _option(_TRY, "NAME", "Only these problems; may be repeated.")
    ] = None,
    kind: Annotated[Names, _option(_TRY, "NAME", "Only these kinds of distances.")] = None,
    constraint: Annotated[
        Names, _option(_TRY, "NAME", "Side constraints, such as capacity or windows, or all.")
    ] = None,
    names: Annotated[Names, _option(_TRY, "NAME", "Only these properties.", "--property")] = None,
    max_nodes: Annotated[int, _option(_TRY, "N", "The size of the largest instance.")] = 8,
    replay: Annotated[Path | None, _option(_TRY, "FILE", "Try one saved instance alone.")] = None,
    seconds: Annotated[float, _option(_RUN, "S", "How long to search.")] = 60,
    keep_going: Annotated[
        bool, _option(_RUN, None, "Go on measuring after a failure.", "--keep-going")
    ] = False,
    seed: Annotated[int, _option(_RUN, "N", "Seeds the instances.")] = 0,
    workers: Annotated[int | None, _option(_RUN, "N", "By default, all available cores.")] = None,
    scheduler: Annotated[str | None, _option(_RUN, "ADDRESS", "Run on a Dask cluster.")] = None,
    output: Annotated[
        Path, _option(_OUT, "FOLDER", "For failures and report.json.", "--output", "-o")
    ] = Path("fuzz-results"),
    junit: Annotated[Path | None, _option(_OUT, "FILE", "Write JUnit XML.")] = None,
    report: Annotated[Path | None, _option(_OUT, "FILE.html", "Write a page.")] = None,
    json: Annotated[bool, _option(_OUT, None, "Print the report as JSON.", "--json")] = False,
) -> None:
    """Search for an instance on which a solver is wrong, and shrink it. Exit 1 if one is found."""
    from certroute.solvers.settings import Settings
    from certroute.strategies.fuzz import session
    from certroute.strategies.fuzz.plan import Plan

    if not seconds >= 0:
        raise InputError(f"--seconds is a number, 0 or more, not {seconds}")
    if scheduler is not None and workers is not None:
        raise InputError("--workers counts local processes; a cluster uses all of its own threads")
    count = Settings(workers=workers).control(None).workers
    choices = (_split(names), _split(problem), _split(kind), max_nodes)
    plan = Plan(*choices, constraints=_split(constraint), keep_going=keep_going).against(
        solver,
        command,
        factor,
        timeout,
        format=file_format,
        solver_seconds=solver_seconds,
        oracle_seconds=oracle_seconds,
    )
    outputs = session.Outputs(output, junit, json, report)
    if replay is not None:
        raise typer.Exit(session.replay(plan, replay, outputs))
    running = {"seconds": seconds, "seed": seed, "workers": count, "scheduler": scheduler}
    raise typer.Exit(session.run(plan, outputs, **running))


def _split(values: Names) -> tuple[str, ...]:
    return tuple(name.strip().lower() for value in values or [] for name in value.split(","))
