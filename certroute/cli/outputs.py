"""The last step of ``solve``, ``check`` and ``certify``: files, the result, the exit code."""

import os
import sys
from pathlib import Path
from typing import Any, NoReturn

import typer

from certroute.cli.options import Outputs
from certroute.errors import InputError
from certroute.formats.files.writing import (
    FilePath,
    certificate_bytes,
    check_outputs,
    write_atomically,
    write_or_rescue,
)
from certroute.report import text
from certroute.result import Result, json_text
from certroute.solvers.engine.control import Control
from certroute.solvers.engine.signals import interruptible

_SUFFIXES = {
    "plot": (".png", ".svg"),
    "report": (".html", ".htm"),
    "routes": (".csv", ".geojson", ".json"),
    "vipr": (),
}


def complain(kind: str, message: object) -> None:
    """One line on standard error."""
    print(f"{kind}: {text.plain(message)}", file=sys.stderr, flush=True)


def _views(outputs: Outputs) -> dict[str, Path]:
    return {name: path for name in _SUFFIXES if (path := getattr(outputs, name)) is not None}


def prepare(outputs: Outputs, certificate: Path | None, *inputs: FilePath | None) -> None:
    """Refuse unusable output paths before any work is done."""
    views = _views(outputs)
    for name, path in views.items():
        if _SUFFIXES[name] and path.suffix.lower() not in _SUFFIXES[name]:
            raise InputError(f"{path}: --{name} writes {' or '.join(_SUFFIXES[name][:2])} files")
    check_outputs(filter(None, (certificate, *views.values())), filter(None, inputs))


def finish(
    result: Result, outputs: Outputs, certificate: Path | None = None, afterword: str | None = None
) -> NoReturn:
    """Write and print all that can be, the certificate first, whatever else fails."""
    wanted = ({"certificate": certificate} if certificate else {}) | _views(outputs)
    failed = False
    with interruptible(Control()):  # a first Ctrl-C or SIGTERM lets the writing end
        try:
            for name, path in wanted.items():
                try:
                    _write(name, path, result)
                except InputError as error:
                    complain("error", error if str(path) in str(error) else f"{path}: {error}")
                    failed = True
        finally:
            _show(json_text(result.to_json()) if outputs.json else text.render(result))
    if afterword and outputs.json:  # standard output holds the one object
        print(afterword, file=sys.stderr)
    elif afterword:
        _show(f"\n{afterword}")
    raise typer.Exit(1 if not result.accepted else 2 if failed else 0)


def _show(words: str) -> None:
    try:
        print(words, flush=True)
    except BrokenPipeError:  # the reader has seen enough; the exit code still tells the verdict
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _write(name: str, path: Path, result: Result) -> None:
    if result.verdict == "rejected" and name in ("routes", "vipr"):
        complain("warning", f"{path} is not written, since the verdict is rejected")
    elif name == "certificate" and result.certificate is None:
        complain("warning", f"{path} is not written, since the solution is rejected")
    elif name == "certificate":
        write_or_rescue(path, certificate_bytes(path, result.certificate or {}))
    else:
        content = _render(name, path.suffix.lower(), result.certificate or {}, result)
        write_atomically(path, content.encode() if isinstance(content, str) else content)


def _render(name: str, suffix: str, certificate: dict[str, Any], result: Result) -> str | bytes:
    if name == "plot":
        from certroute.report import plot

        return plot.render(certificate, result, suffix[1:])
    if name == "report":
        from certroute.report import page

        return page.render(certificate, result)
    if name == "vipr":
        from certroute.report.export import vipr

        return vipr.dumps(certificate)
    from certroute.report.export import routes

    return (routes.routes_csv if suffix == ".csv" else routes.routes_geojson)(certificate)
