"""The checker's entry point: from a parsed certificate to what it proves."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, floor
from typing import Any

from .core.document import RejectedError, UnreadableError, fields, integer, need, shown
from .core.routes import value_of
from .core.task import Task, decimal
from .kinds import FACTORS, INFEASIBILITY, PAPER_PROOFS, PROOFS, ROUNDINGS

FORMAT, VERSION = "certroute-certificate", 1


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
    lp_value: Fraction | None = None
    factor: int | None = None
    traced: bool = False  # every link of the paper's rounding was confirmed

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
    if task.problem != "tsp-path":
        limit = "regret" if task.problem in ("regret", "rvrp") else "budget"
        parts.append(f"{limit} {task.show(task.limit)}")
    rule = "shortest-path closure" if task.closure else task.rule
    return ", ".join([*parts, f"{'' if task.symmetric else 'asymmetric '}{rule} distances"])


def _kind(member: Any, what: str, known: tuple[str, ...]) -> str:
    kind = member.get("kind") if type(member) is dict else None
    need(kind in known, f"{what}: unknown kind {shown(kind)}")
    return str(kind)


def _judge(task: Task, claims: list[Any], about: tuple[str | None, str | None]) -> Verdict:
    routes, value, bound, factor, proof, rounding = claims
    kind = _kind(proof, "proof", (*PROOFS, *INFEASIBILITY))
    if kind in INFEASIBILITY:
        reason = INFEASIBILITY[kind](task, proof)
        need(claims == [[], None, None, None, proof, None], f"{kind}: it claims a solution")
        return Verdict("infeasible", reason, *about)
    actual = value_of(task, routes)
    said = decimal(task.objective(integer(value, "value")))
    need(value == actual, f"value: states {said}, has {decimal(task.objective(actual))}")
    limit = PROOFS[kind](task, proof)
    proved = floor(limit) if task.maximise else ceil(limit)
    need(integer(bound, "bound") == proved, f"bound: states {bound}, the proof gives {proved}")
    small, large = (value, bound) if task.maximise else (bound, value)
    need(small <= large, f"bound: the routes' value {value} beats the bound {bound}")
    if factor is not None:
        need(
            integer(factor, "factor") in FACTORS[task.problem], f"factor: {factor} is no theorem's"
        )
        need(task.symmetric, "factor: the paper's guarantees need symmetric distances")
        need(factor * small >= large, f"factor: {factor} times {small} is below {large}")
    if rounding is not None:
        need(factor is not None, "rounding: a trace needs a factor to confirm")
        ROUNDINGS[_kind(rounding, "rounding", tuple(ROUNDINGS))](task, rounding, routes, limit)
    ends = task.reward(v for v in (task.start, task.end) if v is not None) * task.maximise
    lp_value = task.objective(limit - ends) if kind in PAPER_PROOFS else None
    named = [[task.ids[v] for v in route] for route in routes]
    figures = (task.objective(value), task.objective(bound), lp_value)
    return Verdict("accepted", None, *about, named, *figures, factor, rounding is not None)


def check(certificate: Any) -> Verdict:
    """Check a parsed certificate. Raise ``UnreadableError`` if it is in another format."""
    if type(certificate) is not dict or certificate.get("format") != FORMAT:
        raise UnreadableError(f'not a certificate: it lacks "format": "{FORMAT}"')
    version = certificate.get("version")
    if type(version) is not int or version != VERSION:
        raise UnreadableError(f"this checker reads version {VERSION}, not {shown(version)}")
    about: tuple[str | None, str | None] = (None, None)
    try:
        names = "format version notes instance routes value bound factor proof rounding"
        instance, *claims = fields(certificate, "certificate", *names.split())[3:]
        task = Task(instance)
        about = (task.problem, describe(task))
        return _judge(task, claims, about)
    except RejectedError as error:
        return Verdict("rejected", str(error), *about)
    except MemoryError:
        pass  # leaving the handler frees the rows
    raise UnreadableError("there is not enough memory to check this certificate")
