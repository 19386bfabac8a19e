"""``certroute check``."""

from pathlib import Path
from typing import Annotated

import typer

import certroute
from certroute.cli import options
from certroute.cli.outputs import finish, prepare


@options.grouped
def check(
    certificate: Annotated[Path, typer.Argument(metavar="CERT", help="JSON, gzipped or not.")],
    *,
    instance: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The file that it must be about.")
    ] = None,
    problem: options.Problem,
    reading: options.Reading,
    outputs: options.Outputs,
) -> None:
    """Check a certificate in exact arithmetic, and say what it proves about which instance.

    Each option of the problem that you give is a value that the certificate must have.
    """
    prepare(outputs, None, certificate, instance)
    finish(certroute.check(certificate, instance, **vars(problem), **vars(reading)), outputs)
