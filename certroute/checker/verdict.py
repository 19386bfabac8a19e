"""The checker's entry point: from a parsed certificate to what it proves."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, floor
from typing import Any

from .core.document import RejectedError, UnreadableError, fields, integer, need, shown
from .core.routes import value_of
from .core.task import Task, decimal
from .kinds import KINDS
from .paper import theorems
from .paper.ledger import Link

FORMAT, VERSION = "certroute-certificate", 2  # the latest


@dataclass(frozen=True)
class Verdict:
    """What was proved, in the units and node ids of the user's file."""

    verdict: str  # accepted, rejected or infeasible
    reason: str | None = None
    problem: str | None = None
    instance: str | None = None  # one line that describes the instance
    routes: list[list[int | str]] = field(default_factory=list)
    value: Fraction | None = None
    bound: Fraction | None = None
    lp_value: Fraction | None = None  # what the duals of the paper's LP prove
    factor: int | None = None
    traced: bool = False  # every link of the paper's rounding was confirmed
    lp_optimal: bool = field(default=False, kw_only=True)  # a feasible point meets lp_value
    lp_point: Fraction | None = field(default=None, kw_only=True)  # the value of that point
    chain: tuple[Link, ...] = field(default=(), kw_only=True, repr=False)  # the tested links

    @property
    def accepted(self) -> bool:
        return self.verdict == "accepted"

    @property
    def optimal(self) -> bool:
        return self.accepted and self.value == self.bound

    def __bool__(self) -> bool:
        return self.accepted


def describe(task: Task) -> str:
    parts = [f"{task.name!r}: {task.problem}, {task.n} nodes, start {task.ids[task.start]!r}"]
    if task.end is not None and task.problem != "tour":
        parts.append(f"end {task.ids[task.end]!r}")
    if task.problem != "tsp-path" and task.limit != task.side.ride:  # which would imply it
        limit = "regret" if task.problem in ("regret", "rvrp") else "budget"
        parts.append(f"{limit} {task.show(task.limit)}")
    rule = "shortest-path closure" if task.closure else task.rule
    distances = f"{'' if task.symmetric else 'asymmetric '}{rule} distances"
    return ", ".join([*parts, *_constraints(task), distances])


def _constraints(task: Task) -> list[str]:
    side = task.side
    words = {
        "ride": f"longest ride {task.show(side.ride or 0)}",
        "inbound": "inbound",
        "vehicles": f"{side.vehicles} vehicles",
        "capacity": f"capacity {task.show_load(side.capacity or 0)}",
        "stays": "time at stops",
        "windows": f"windows on the {side.rule} of visits",
        "required": f"{len(side.required)} required",
        "roads": "missing roads",
    }
    return [text for feature, text in words.items() if feature in task.features]


def driven(task: Task, route: list[int]) -> list[int | str]:
    """A route's ids in driving order."""
    return [task.ids[v] for v in (reversed(route) if task.side.inbound else route)]


def _kind(member: Any, what: str, known: tuple[str, ...]) -> str:
    kind = member.get("kind") if type(member) is dict else None
    need(kind in known, f"{what}: unknown kind {shown(kind)}")
    return str(kind)


def _judge(
    task: Task, version: int, claims: list[Any], about: tuple[str | None, str | None]
) -> Verdict:
    routes, value, bound, factor, proof, rounding = claims
    kind = _kind(proof, "proof", tuple(k for k in KINDS if KINDS[k].version <= version))
    for feature in sorted(task.features - KINDS[kind].covers):
        raise RejectedError(f"proof: the kind {kind} does not cover the instance's {feature}")
    if routes == [] and value is None:
        reason = KINDS[kind].prove(task, proof)
        need(type(reason) is str, "routes: there are none, and no proof that none is feasible")
        need([bound, factor, rounding] == [None] * 3, f"{kind}: it claims a solution")
        return Verdict("infeasible", str(reason), *about)
    actual = value_of(task, routes)
    said = decimal(task.objective(integer(value, "value")))
    need(value == actual, f"value: states {said}, has {decimal(task.objective(actual))}")
    limit = KINDS[kind].prove(task, proof)
    if isinstance(limit, str):
        raise RejectedError(f"{kind}: it claims a solution")
    proved = floor(limit) if task.maximise else ceil(limit)
    need(integer(bound, "bound") == proved, f"bound: states {bound}, the proof gives {proved}")
    small, large = (value, bound) if task.maximise else (bound, value)
    need(small <= large, f"bound: the routes' value {value} beats the bound {bound}")
    if factor is not None:
        theorems.confirm_factor(task, kind, factor, small, large)
    paper = theorems.findings(task, version, routes, factor, proof, rounding, limit)
    named = [driven(task, route) for route in routes]
    figures = (task.objective(value), task.objective(bound))
    return Verdict("accepted", None, *about, named, *figures, factor=factor, **paper._asdict())


def check(certificate: Any) -> Verdict:
    """Check a parsed certificate. Raise ``UnreadableError`` if it is in another format."""
    if type(certificate) is not dict or certificate.get("format") != FORMAT:
        raise UnreadableError(f'not a certificate: it lacks "format": "{FORMAT}"')
    version = certificate.get("version")
    if type(version) is not int or not 1 <= version <= VERSION:
        raise UnreadableError(f"this checker reads versions 1 to {VERSION}, not {shown(version)}")
    about: tuple[str | None, str | None] = (None, None)
    try:
        names = "format version notes instance routes value bound factor proof rounding"
        instance, *claims = fields(certificate, "certificate", *names.split())[3:]
        task = Task(instance)
        about = (task.problem, describe(task))
        need(task.version <= version, "instance: constraints and missing roads need version 2")
        return _judge(task, version, claims, about)
    except RejectedError as error:
        return Verdict("rejected", str(error), *about)
    except MemoryError:
        pass  # leaving the handler frees the rows
    raise UnreadableError("there is not enough memory to check this certificate")
