"""Every option of reading, of the problem and of solving, declared once.

These declarations are the keywords of the Python API, the flags of the commands, and the names that
``batch`` and a certificate's notes record. An option that is None is not set.
"""

import shlex
from collections.abc import Callable, Iterable, Mapping
from datetime import time, timedelta
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from typing import (
    Annotated,
    Any,
    Literal,
    NamedTuple,
    SupportsFloat,
    TypedDict,
    cast,
    get_type_hints,
)

from certroute.checker.core.side import MEMBERS
from certroute.checker.core.task import PROBLEMS
from certroute.errors import InputError
from certroute.model.decimals import exact, quoted
from certroute.model.units import moment, quantity, speed_of, unit_named

Number = int | float | str | Decimal | Fraction | SupportsFloat
Amount = Number | timedelta | None  # text may carry a unit
Text = str | None


class Option(NamedTuple):
    """An option's help, the kind of its value, and the problems that have a use for it."""

    help: str
    metavar: str | None = None
    kind: Literal["text", "node", "nodes", "switch", "seconds", "whole"] = "text"
    problems: tuple[str, ...] = PROBLEMS
    needed: bool = False  # by each of those problems
    default: Any = None
    parse: Callable[[Any, str], Any] | None = None  # from a user's value and its name in words


def problem_named(name: object) -> str:
    """The problem that a user means by ``name``, in any letter case."""
    problem = str(name).lower().replace("_", "-")
    if problem not in PROBLEMS:
        raise InputError(f"unknown problem {quoted(name)}: choose from {', '.join(PROBLEMS)}")
    return problem


def _vehicles(value: Any, what: str) -> int:
    count = exact(value, "the number of vehicles")
    if count < 1 or count.denominator != 1:
        raise InputError(f"--vehicles is a whole number, 1 or more, not {quoted(value)}")
    return int(count)


def _window_rule(value: Any, what: str) -> str:
    if str(value).lower() not in ("start", "finish"):
        raise InputError(f"--windows is start or finish, not {quoted(value)}")
    return str(value).lower()


def _limit(text: str, metavar: str, *problems: str) -> Option:
    return Option(text, metavar, problems=problems, needed=True, parse=quantity)


def _side(member: str, text: str, metavar: str, parse: Callable[[Any, str], Any]) -> Option:
    return Option(text, metavar, problems=MEMBERS[member], parse=parse)


class ProblemOptions(TypedDict, total=False):
    """What is asked of an instance. These override what a file says."""

    problem: Annotated[
        Text,
        Option(
            "rooted, regret, p2p, tour, rvrp or tsp-path.",
            "NAME",
            parse=lambda value, _: problem_named(value),
        ),
    ]
    budget: Annotated[
        Amount, _limit("The greatest length of the route.", "B", "rooted", "p2p", "tour")
    ]
    regret: Annotated[
        Amount, _limit("The greatest detour, for regret and rvrp.", "R", "regret", "rvrp")
    ]
    start: Annotated[Any, Option("The node where routes begin.", "ID", "node")]
    end: Annotated[
        Any,
        Option(
            "The last node, for p2p and tsp-path.", "ID", "node", ("p2p", "tsp-path"), needed=True
        ),
    ]
    closure: Annotated[bool | None, Option("Measure distances by shortest paths.", kind="switch")]
    capacity: Annotated[
        Number | None, _side("capacity", "The greatest load of a route.", "Q", exact)
    ]
    stay: Annotated[Amount, _side("stays", "The time of each visit.", "T", quantity)]
    stay_per_load: Annotated[
        Amount, _side("stays", "More time, for each unit of load.", "T", quantity)
    ]
    max_ride: Annotated[Amount, _side("ride", "The longest ride, for rvrp.", "T", quantity)]
    inbound: Annotated[
        bool | None, Option("Buses end at the start.", kind="switch", problems=MEMBERS["inbound"])
    ]
    vehicles: Annotated[int | str | None, _side("vehicles", "The most routes.", "K", _vehicles)]
    windows: Annotated[
        Text, _side("windows", "What is due by a stop's closing.", "start|finish", _window_rule)
    ]
    require: Annotated[
        Any, Option("A stop that must be visited; repeatable.", "ID", "nodes", MEMBERS["required"])
    ]
    all_constraints: Annotated[
        bool | None, Option("Apply every constraint that the file states.", kind="switch")
    ]
    unit: Annotated[
        Text,
        Option(
            "Of the distances: m, km, ft, mi, s, min or h.",
            "UNIT",
            parse=lambda value, _: unit_named(value),
        ),
    ]
    speed: Annotated[
        Text,
        Option(
            "Relates lengths to times: 20mph, 5km/h.", "V", parse=lambda value, _: speed_of(value)
        ),
    ]
    depart: Annotated[Amount | time, Option("When routes leave the start.", "TIME", parse=moment)]
    arrive: Annotated[Amount | time, _side("inbound", "When inbound buses arrive.", "TIME", moment)]


class ReadingOptions(TypedDict, total=False):
    """How a file is read."""

    distance: Annotated[Text, Option("euclidean, manhattan, haversine, down-1 or down-2.", "RULE")]
    id_column: Annotated[Text, Option("A table's column of ids or names.", "NAME")]
    x_column: Annotated[Text, Option("Its column of x coordinates.", "NAME")]
    y_column: Annotated[Text, Option("Its column of y coordinates.", "NAME")]
    lat_column: Annotated[Text, Option("Its column of latitudes.", "NAME")]
    lon_column: Annotated[Text, Option("Its column of longitudes.", "NAME")]
    reward_column: Annotated[Text, Option("Its column of rewards.", "NAME")]
    load_column: Annotated[Text, Option("Its column of loads.", "NAME")]
    stay_column: Annotated[Text, Option("Its column of times at stops, which then apply.", "NAME")]
    opens_column: Annotated[Text, Option("Its column of opening times.", "NAME")]
    closes_column: Annotated[Text, Option("Its column of closing times.", "NAME")]
    required_column: Annotated[Text, Option("Its column that marks required stops.", "NAME")]
    matrix: Annotated[
        str | PathLike[str] | None, Option("Distances for a table of stops, joined by id.", "FILE")
    ]
    weight: Annotated[Text, Option("Which distances, where a file has several.", "NAME")]
    item: Annotated[int | str | None, Option("The instance of a data set, from 0.", "N")]
    encoding: Annotated[Text, Option("The text's encoding, such as cp1252.", "NAME")]
    decimal: Annotated[Text, Option("The decimal mark: a point or a comma.", "MARK")]
    sheet: Annotated[str | int | None, Option("The sheet of a workbook.", "NAME")]


class SolvingOptions(TypedDict, total=False):
    """How routes and a proof are searched for."""

    method: Annotated[str, Option("auto (the default) or paper.", "NAME", default="auto")]
    lp: Annotated[Text, Option("The paper's LP for rvrp: r1 (default) or r2.", "NAME")]
    time_limit: Annotated[
        float | None, Option("By default 60 for auto, and none for paper.", "SECONDS", "seconds")
    ]
    workers: Annotated[int | None, Option("By default, all available cores.", "N", "whole")]
    seed: Annotated[int, Option("Seeds the search; 0 by default.", "N", "whole", default=0)]


class CautionOptions(TypedDict, total=False):
    """What a verdict may leave out."""

    refuse_ignored: Annotated[
        bool | None, Option("Make it an error that a constraint is not covered.", kind="switch")
    ]


class InstanceOptions(ProblemOptions, ReadingOptions, CautionOptions, total=False):
    """The keywords of ``read`` and ``check``."""


class Options(InstanceOptions, SolvingOptions, total=False):
    """The keywords of ``solve`` and ``certify``."""


def declared(group: type) -> dict[str, Option]:
    """The options of a group, by name."""
    hints = get_type_hints(group, include_extras=True)
    return {name: hint.__metadata__[0] for name, hint in hints.items()}


PROBLEM, READING, SOLVING = map(declared, (ProblemOptions, ReadingOptions, SolvingOptions))
CAUTION = declared(CautionOptions)
CORE = ("problem", "budget", "regret", "start", "end", "closure")
"""The options that a task itself shows. A certificate's notes record the values of the others."""
NEEDS = {
    problem: tuple(name for name, o in PROBLEM.items() if o.needed and problem in o.problems)
    for problem in PROBLEMS
}
"""The options that each problem cannot do without."""


def split(options: Mapping[str, Any], *groups: Mapping[str, Option]) -> list[dict[str, Any]]:
    """The options that are set, group by group. One of no group is a ``TypeError``."""
    for name in options:
        if not any(name in group for group in groups):
            raise TypeError(f"unexpected keyword argument {name!r}")
    return [{k: options[k] for k in group if options.get(k) is not None} for group in groups]


def parsed(name: str, value: Any) -> Any:
    """The exact value of an option of the problem, as far as it can be told without the nodes."""
    option = PROBLEM[name]
    if option.parse:
        return option.parse(value, f"the {name.replace('_', ' ')}")
    if option.kind == "switch" and value not in (True, False):
        raise InputError(f"{name} must be True or False, not {quoted(value)}")
    if option.kind == "nodes":
        return _nodes(value, name)
    return bool(value) if option.kind == "switch" else value


def _nodes(value: Any, name: str) -> list[Any]:
    """One id or several; or the labels of a mapping or a Series of true and false that are true."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [value]
    entries = list(value.values() if isinstance(value, Mapping) else value)
    is_mask = bool(entries) and all(type(v).__name__ in ("bool", "bool_") for v in entries)
    if isinstance(value, Mapping) or (is_mask and hasattr(value, "items")):
        return [label for label, yes in dict(cast(Any, value)).items() if yes]
    if is_mask:
        raise InputError(f"{name} takes ids, not true and false without labels")
    return entries


def flag(name: str, value: str | None = None) -> str:
    """An option as it is typed on the command line."""
    typed = f"--{name.replace('_', '-')}"
    bare = value is None or (PROBLEM | READING | SOLVING | CAUTION)[name].kind == "switch"
    return typed if bare else f"{typed} {shlex.quote(str(value))}"
