"""Every option of reading, of the problem and of solving, declared once.

These declarations are the keywords of the Python API, the flags of the commands, and the names that
``batch`` and a certificate's notes record. An option that is None is not set.
"""

import shlex
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any, Literal, NamedTuple, SupportsFloat, TypedDict, get_type_hints

from certroute.checker.core.task import PROBLEMS
from certroute.errors import InputError
from certroute.model.decimals import exact, quoted

Number = int | float | str | Decimal | Fraction | SupportsFloat
Text = str | None


class Option(NamedTuple):
    """An option's help, the kind of its value, and the problems that have a use for it."""

    help: str
    metavar: str | None = None
    kind: Literal["text", "problem", "amount", "node", "switch", "seconds", "whole"] = "text"
    problems: tuple[str, ...] = PROBLEMS
    needed: bool = False  # by each of those problems
    default: Any = None


def _limit(text: str, metavar: str, *problems: str) -> Option:
    return Option(text, metavar, "amount", problems, needed=True)


class ProblemOptions(TypedDict, total=False):
    """What is asked of an instance. These override what a file says."""

    problem: Annotated[
        Text, Option("rooted, regret, p2p, tour, rvrp or tsp-path.", "NAME", "problem")
    ]
    budget: Annotated[
        Number | None, _limit("The greatest length of the route.", "B", "rooted", "p2p", "tour")
    ]
    regret: Annotated[
        Number | None, _limit("The greatest detour, for regret and rvrp.", "R", "regret", "rvrp")
    ]
    start: Annotated[Any, Option("The node where routes begin.", "ID", "node")]
    end: Annotated[
        Any,
        Option(
            "The last node, for p2p and tsp-path.", "ID", "node", ("p2p", "tsp-path"), needed=True
        ),
    ]
    closure: Annotated[bool | None, Option("Measure distances by shortest paths.", kind="switch")]


class ReadingOptions(TypedDict, total=False):
    """How a file is read."""

    distance: Annotated[Text, Option("euclidean, manhattan or haversine.", "RULE")]
    id_column: Annotated[Text, Option("A table's column of ids or names.", "NAME")]
    x_column: Annotated[Text, Option("Its column of x coordinates.", "NAME")]
    y_column: Annotated[Text, Option("Its column of y coordinates.", "NAME")]
    lat_column: Annotated[Text, Option("Its column of latitudes.", "NAME")]
    lon_column: Annotated[Text, Option("Its column of longitudes.", "NAME")]
    reward_column: Annotated[Text, Option("Its column of rewards.", "NAME")]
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


class InstanceOptions(ProblemOptions, ReadingOptions, total=False):
    """The keywords of ``read`` and ``check``."""


class Options(InstanceOptions, SolvingOptions, total=False):
    """The keywords of ``solve`` and ``certify``."""


def declared(group: type) -> dict[str, Option]:
    """The options of a group, by name."""
    hints = get_type_hints(group, include_extras=True)
    return {name: hint.__metadata__[0] for name, hint in hints.items()}


PROBLEM, READING, SOLVING = map(declared, (ProblemOptions, ReadingOptions, SolvingOptions))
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
    kind = PROBLEM[name].kind
    if kind == "amount":
        return exact(value, f"the {name}")
    if kind == "problem":
        return problem_named(value)
    if kind == "switch" and value not in (True, False):
        raise InputError(f"{name} must be True or False, not {quoted(value)}")
    return bool(value) if kind == "switch" else value


def problem_named(name: object) -> str:
    """The problem that a user means by ``name``, in any letter case."""
    problem = str(name).lower().replace("_", "-")
    if problem not in PROBLEMS:
        raise InputError(f"unknown problem {quoted(name)}: choose from {', '.join(PROBLEMS)}")
    return problem


def flag(name: str, value: str | None = None) -> str:
    """An option as it is typed on the command line."""
    typed = f"--{name.replace('_', '-')}"
    bare = value is None or (PROBLEM | READING | SOLVING)[name].kind == "switch"
    return typed if bare else f"{typed} {shlex.quote(str(value))}"
