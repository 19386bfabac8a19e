"""``certroute certify``."""

from pathlib import Path
from typing import Annotated

import typer

import certroute
from certroute.cli import options
from certroute.cli.outputs import finish, prepare
from certroute.model.options import CautionOptions, ProblemOptions, ReadingOptions, SolvingOptions
from certroute.report.progress import display

_FORMATS = "A list of ids, or a solution of OPLib, TSPLIB, VRPLIB, PyVRP, OR-Tools, VROOM or rl4co."
_NUMBERING = (
    "How the solution names nodes: ids, positions from 0 or 1, or PyVRP's clients. "
    "By default, as its format."
)


@options.grouped
def certify(
    instance: options.InstanceFile,
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help=_FORMATS)],
    *,
    numbering: Annotated[
        str | None, typer.Option(metavar="ids|0|1|clients", help=_NUMBERING)
    ] = None,
    problem: ProblemOptions,
    caution: CautionOptions,
    solving: SolvingOptions,
    reading: ReadingOptions,
    output: options.CertificateOutput = None,
    outputs: options.Outputs,
) -> None:
    """Test another solver's routes exactly, and prove how far from the optimum they can be."""
    prepare(outputs, output, instance, solution, reading.get("matrix"))
    with display() as progress:
        result = certroute.certify(
            instance,
            solution,
            numbering=numbering,
            progress=progress,
            **problem,
            **caution,
            **solving,
            **reading,
        )
    finish(result, outputs, output)
