"""The ``certroute`` command. Exit 0: accepted; 1: rejected or infeasible; 2: unusable input."""

import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated

import typer

from certroute.cli import batch, certify, check, fuzz, prove, solve
from certroute.cli.outputs import complain
from certroute.errors import InputError, InputWarning
from certroute.solvers.engine.signals import sigterm_as_ctrl_c

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(solve.solve)
app.command()(check.check)
app.command()(certify.certify)
app.command()(batch.batch)
app.command()(fuzz.fuzz)
app.command()(prove.prove)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"certroute {version('certroute')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Orienteering and regret-bounded vehicle routing, with certificates checked exactly."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command, and leave through ``SystemExit`` with its exit code."""
    if arguments is None:  # the process is ours, and most runs are little more than start-up
        gc.set_threshold(200_000)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):  # any name can be printed, in any locale
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings(), sigterm_as_ctrl_c():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: complain("warning", message)
        try:
            app(arguments, prog_name="certroute")
        except InputError as error:
            complain("error", error)
            sys.exit(2)
        except MemoryError:
            complain("error", "out of memory: the input is too large for this machine")
            sys.exit(2)
        finally:
            if arguments is None:
                gc.freeze()  # spares the interpreter's last collection
