"""From a solver's answer to a certificate document."""

from typing import Any

from certroute.checker import Task
from certroute.checker.core.routes import value_of
from certroute.checker.kinds import KINDS
from certroute.checker.paper.theorems import POINT_VERSION
from certroute.checker.verdict import FORMAT
from certroute.solvers.engine.control import Answer, NoSolution


def assemble(
    task: Task, answer: Answer | NoSolution | None, notes: dict[str, Any] | None = None
) -> dict[str, Any]:
    """Build the document, in the lowest version that can hold it.

    No answer stands for the claim that the end is out of reach.
    """
    answer, notes = answer or NoSolution({"kind": "unreachable"}), notes or {}
    claims: dict[str, Any] = {"routes": [], "value": None, "bound": None, "factor": None}
    evidence: dict[str, Any] = {"proof": answer.proof, "rounding": None}
    if isinstance(answer, Answer):
        value = value_of(task, answer.routes)
        small, large = (value, answer.bound) if task.maximise else (answer.bound, value)
        applies = task.symmetric and not task.features
        holds = applies and answer.factor is not None and answer.factor * small >= large
        factor = answer.factor if holds else None
        claims = {"routes": answer.routes, "value": value, "bound": answer.bound, "factor": factor}
        evidence["rounding"] = answer.rounding if holds else None
        notes = notes | answer.notes
    kind = KINDS.get(answer.proof["kind"])
    versions = [
        task.version,
        kind.version if kind else 1,
        POINT_VERSION * ("point" in answer.proof),
    ]
    header = {"format": FORMAT, "version": max(versions)}
    return {**header, **claims, "notes": notes, "instance": task.document, **evidence}
