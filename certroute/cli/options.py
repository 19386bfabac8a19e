"""The groups of options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer


def _option(panel: str, metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(
        *names, metavar=metavar, help=text, rich_help_panel=panel, show_default=False
    )


_problem = functools.partial(_option, "Problem")
_solving = functools.partial(_option, "Solving")
_reading = functools.partial(_option, "Reading the instance")
_output = functools.partial(_option, "Output")
Text = str | None

InstanceFile = Annotated[
    Path,
    typer.Argument(
        metavar="INSTANCE", help="A TSPLIB, OPLib, VRPLIB or classic file, a table or a matrix."
    ),
]
CertificateOutput = Annotated[
    Path | None, _output("CERT", "Write the certificate; gzipped if .gz.", "--output", "-o")
]


@dataclass
class Problem:
    """Amounts stay text here, so that a decimal is never read through a float."""

    problem: Annotated[Text, _problem("NAME", "rooted, regret, p2p, tour, rvrp or tsp-path.")] = (
        None
    )
    budget: Annotated[Text, _problem("B", "The greatest length of the route.")] = None
    regret: Annotated[Text, _problem("R", "The greatest detour, for regret and rvrp.")] = None
    start: Annotated[Text, _problem("ID", "The node where routes begin.")] = None
    end: Annotated[Text, _problem("ID", "The last node, for p2p and tsp-path.")] = None
    closure: Annotated[
        bool | None, _problem(None, "Measure distances by shortest paths.", "--closure")
    ] = None


@dataclass
class Solving:
    method: Annotated[str, _solving("NAME", "auto (the default) or paper.")] = "auto"
    lp: Annotated[Text, _solving("NAME", "The paper's LP for rvrp: r1 (default) or r2.")] = None
    time_limit: Annotated[
        float | None, _solving("SECONDS", "By default 60 for auto, and none for paper.")
    ] = None
    workers: Annotated[int | None, _solving("N", "By default, all available cores.")] = None
    seed: Annotated[int, _solving("N", "Seeds the search; 0 by default.")] = 0


@dataclass
class Reading:
    distance: Annotated[Text, _reading("RULE", "euclidean, manhattan or haversine.")] = None
    id_column: Annotated[Text, _reading("NAME", "A table's column of ids or names.")] = None
    x_column: Annotated[Text, _reading("NAME", "Its column of x coordinates.")] = None
    y_column: Annotated[Text, _reading("NAME", "Its column of y coordinates.")] = None
    lat_column: Annotated[Text, _reading("NAME", "Its column of latitudes.")] = None
    lon_column: Annotated[Text, _reading("NAME", "Its column of longitudes.")] = None
    reward_column: Annotated[Text, _reading("NAME", "Its column of rewards.")] = None
    encoding: Annotated[Text, _reading("NAME", "The text's encoding, such as cp1252.")] = None
    decimal: Annotated[Text, _reading("MARK", "The decimal mark: a point or a comma.")] = None
    sheet: Annotated[Text, _reading("NAME", "The sheet of a workbook.")] = None


@dataclass
class Outputs:
    json: Annotated[bool, _output(None, "Print the result as one JSON object.", "--json")] = False
    plot: Annotated[Path | None, _output("FILE", "Draw the routes, as .png or .svg.")] = None
    report: Annotated[Path | None, _output("FILE", "Write an offline .html page.")] = None
    routes: Annotated[Path | None, _output("FILE", "Export routes, as .csv or .geojson.")] = None
    vipr: Annotated[Path | None, _output("FILE", "Export the proof in the VIPR format.")] = None


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer each field of a dataclass parameter as an option, and gather them again."""
    groups: dict[str, Any] = {}
    flat: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(command).parameters.items():
        if isinstance(group := parameter.annotation, type) and is_dataclass(group):
            groups[name] = group
            flat += inspect.signature(group).parameters.values()
        else:
            flat.append(parameter)

    def call(**values: Any) -> None:
        gathered = {
            name: group(**{field: values.pop(field) for field in group.__dataclass_fields__})
            for name, group in groups.items()
        }
        command(**values, **gathered)

    call.__name__, call.__doc__ = command.__name__, command.__doc__
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    keywords = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in flat]
    vars(call)["__signature__"] = inspect.Signature(keywords)
    return call
