"""The groups of options that several commands share, as typer wants them."""

import functools
import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from certroute.model.options import (
    CautionOptions,
    ProblemOptions,
    ReadingOptions,
    SolvingOptions,
    declared,
    flag,
)


def _option(panel: str, metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(
        *names, metavar=metavar, help=text, rich_help_panel=panel, show_default=False
    )


_output = functools.partial(_option, "Output")
_PANELS: dict[type, str] = {
    ProblemOptions: "Problem",
    SolvingOptions: "Solving",
    ReadingOptions: "Reading the instance",
    CautionOptions: "Problem",
}
# Any other value stays text here, so that a decimal is never read through a float.
_TYPES: dict[str, type] = {"switch": bool, "seconds": float, "whole": int, "nodes": list[str]}

InstanceFile = Annotated[
    Path,
    typer.Argument(
        metavar="INSTANCE", help="A table, a matrix, or a file such as OPLib, GPX or GeoJSON."
    ),
]
CertificateOutput = Annotated[
    Path | None, _output("CERT", "Write the certificate; gzipped if .gz.", "--output", "-o")
]
Verified = Annotated[
    bool, typer.Option("--verified", help="Also run the checker that is proved correct in Lean.")
]


@dataclass
class Outputs:
    json: Annotated[bool, _output(None, "Print the result as one JSON object.", "--json")] = False
    plot: Annotated[Path | None, _output("FILE", "Draw the routes, as .png or .svg.")] = None
    report: Annotated[Path | None, _output("FILE", "Write an offline .html page.")] = None
    routes: Annotated[Path | None, _output("FILE", "Export routes, as .csv or .geojson.")] = None
    vipr: Annotated[Path | None, _output("FILE", "Export the proof in the VIPR format.")] = None


def _parameters(group: type) -> Iterator[inspect.Parameter]:
    if group is Outputs:
        yield from inspect.signature(group).parameters.values()
        return
    for name, option in declared(group).items():
        shown = _option(_PANELS[group], option.metavar, option.help, flag(name))
        annotation = Annotated[_TYPES.get(option.kind, str) | None, shown]  # type: ignore[valid-type]
        kind = inspect.Parameter.KEYWORD_ONLY
        yield inspect.Parameter(name, kind, default=option.default, annotation=annotation)


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer each member of a parameter that is a group, and gather them again."""
    groups: dict[str, tuple[type, list[str]]] = {}
    flat: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(command).parameters.items():
        if (group := parameter.annotation) in (*_PANELS, Outputs):
            members = list(_parameters(group))
            groups[name] = group, [member.name for member in members]
            flat += members
        else:
            flat.append(parameter)

    def call(**values: Any) -> None:
        gathered = {
            name: group(**{member: values.pop(member) for member in members})
            for name, (group, members) in groups.items()
        }
        command(**values, **gathered)

    call.__name__, call.__doc__ = command.__name__, command.__doc__
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    keywords = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in flat]
    vars(call)["__signature__"] = inspect.Signature(keywords)
    return call
