"""From a solver's answer to a certificate document."""

from typing import Any

from certroute.checker import Task
from certroute.checker.core.routes import value_of
from certroute.checker.verdict import FORMAT, VERSION
from certroute.solvers.engine.control import Answer


def assemble(
    task: Task, answer: Answer | None, notes: dict[str, Any] | None = None
) -> dict[str, Any]:
    """Build the document. No answer stands for the claim that the end is out of reach."""
    claims: dict[str, Any] = {"routes": [], "value": None, "bound": None, "factor": None}
    evidence: dict[str, Any] = {"proof": {"kind": "unreachable"}, "rounding": None}
    if answer is not None:
        value = value_of(task, answer.routes)
        small, large = (value, answer.bound) if task.maximise else (answer.bound, value)
        holds = task.symmetric and answer.factor is not None and answer.factor * small >= large
        factor = answer.factor if holds else None
        claims = {"routes": answer.routes, "value": value, "bound": answer.bound, "factor": factor}
        evidence = {"proof": answer.proof, "rounding": answer.rounding if holds else None}
    header = {"format": FORMAT, "version": VERSION}
    return {**header, **claims, "notes": notes or {}, "instance": task.document, **evidence}
