"""``certroute check``."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import certroute
from certroute.cli import options
from certroute.cli.outputs import finish, prepare
from certroute.model.options import CautionOptions, ProblemOptions, ReadingOptions
from certroute.report.facts import paper
from certroute.report.progress import display

_ALONE = "this is about the instance inside the certificate; --instance compares it with a file"
_TRUSTED = "without --instance, --refuse-ignored takes the word of the certificate's maker"


@options.grouped
def check(
    certificate: Annotated[Path, typer.Argument(metavar="CERT", help="JSON, gzipped or not.")],
    *,
    instance: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The file that it must be about.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Allow no override of the file but those given here.")
    ] = False,
    verified: options.Verified = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Print the theorem's chain, for --method paper.")
    ] = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Past it: exit 2, and no verdict.")
    ] = None,
    problem: ProblemOptions,
    caution: CautionOptions,
    reading: ReadingOptions,
    outputs: options.Outputs,
) -> None:
    """Check a certificate in exact arithmetic, and say what it proves about which instance.

    Each option of the problem that you give is a value that the certificate must have.
    """
    prepare(outputs, None, certificate, instance, reading.get("matrix"))
    with display() as progress:
        result = certroute.check(
            certificate,
            instance,
            strict=strict,
            verified=verified,
            time_limit=time_limit,
            progress=progress,
            **problem,
            **caution,
            **reading,
        )
    if instance is None and result.verdict != "rejected":
        trusted = [_TRUSTED] * bool(caution.get("refuse_ignored"))
        result = replace(result, remarks=(_ALONE, *trusted))
    finish(result, outputs, afterword=paper.explanation(result) if explain else None)
