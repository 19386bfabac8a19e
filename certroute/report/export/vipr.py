"""A tree proof in the VIPR format, for a checker that shares nothing with this package."""

import json
from typing import Any

from certroute.checker import Task, UnreadableError, Verdict, check
from certroute.checker.core.refutation import Row
from certroute.checker.core.task import decimal
from certroute.checker.cycle.tree import open_model
from certroute.errors import InputError
from certroute.report.export.derivations import TREE_STEPS, Bounds, Line, Replay

MAX_NODES = 500
MAX_BYTES = 1 << 28


def dumps(certificate: Any) -> str:
    """Write a proof that the integer program of a route better than the bound is infeasible.

    The file takes as given the bounds on the variables and the rows that the proof names, each
    listed over all edges. Every fixing, rounding, branch and leaf is derived from them.

    Raises
    ------
    InputError
        If the certificate is rejected, its proof is not a tree, or the file would be too large.
    """
    task, proof, verdict = _exportable(certificate)
    whole, tree = open_model(task, proof | {"opening": []})[0], open_model(task, proof)[1]
    file = _File(list(whole.box))
    bounds: Bounds = {}
    for j, (low, high) in whole.box.items():
        bounds[j, False] = file.give("lower", Row({j: -1}, -low), -1)
        bounds[j, True] = file.give("upper", Row({j: 1}, high))
    named: dict[str, Line] = {}
    for step in [row for row, _ in proof["opening"]] + proof["steps"]:
        if step[0] not in TREE_STEPS and repr(step) not in named:
            named[repr(step)] = file.give(step[0], whole.row(step[0], step[1:]))
    opening = [(named[repr(row)], weight) for row, weight in proof["opening"] if weight]
    Replay(tree, bounds, file.derive).run(opening, proof["steps"], lambda step: named[repr(step)])
    names = [_variable_name(j, whole.size) for j in whole.box]
    return "\n".join(
        [
            *(f"% {line}" for line in _preface(task, proof["bound"], verdict)),
            "VER 1.0",
            f"VAR {len(names)}",
            " ".join(names),
            f"INT {len(names)}",
            " ".join(map(str, range(len(names)))),
            "OBJ min",
            "0",
            f"CON {len(file.given)} {len(bounds)}",
            *file.given,
            "RTP infeas",
            "SOL 0",
            f"DER {len(file.derived)}",
            *file.derived,
            "",
        ]
    )


def _exportable(certificate: Any) -> tuple[Task, dict[str, Any], Verdict]:
    try:
        verdict = check(certificate)
    except UnreadableError as error:
        raise InputError(str(error)) from None
    if verdict.verdict == "rejected":
        raise InputError(f"no VIPR export of a rejected certificate: {verdict.reason}")
    task, proof = Task(certificate["instance"]), certificate["proof"]
    if proof["kind"] not in ("tree", "no-route"):
        raise InputError(
            f"no VIPR export of a proof of kind {proof['kind']}: only of kind tree or no-route,"
            " which --method auto writes for one vehicle without windows"
        )
    if task.n > MAX_NODES:
        raise InputError(f"no VIPR export of {task.n} nodes: it lists all edges, up to {MAX_NODES}")
    return task, proof, verdict


def _preface(task: Task, bound: int, verdict: Verdict) -> list[str]:
    better = "reward above" if task.maximise else "regret below"
    route = f"A route with {better} {decimal(task.objective(bound))}"
    if verdict.verdict == "infeasible":
        route = "Any feasible route"
    return [
        f"Written by certroute for {json.dumps(verdict.instance)}.",
        f"{route} would solve this integer program,",
        "unless it is a closed route of one or two nodes. The derivations show that nothing does.",
        "Taken as given: that such a route has a variable for each of its edges, and meets CON.",
        "Nodes count from 0. y_v is 1 if node v is visited; x_u_v is 1 if edge uv is used.",
    ]


def _variable_name(j: int, size: int) -> str:
    return f"y_{j}" if j < size else f"x_{j // size - 1}_{j % size}"


class _File:
    """The constraints of the file, numbered as they come: first the given, then the derived."""

    def __init__(self, variables: list[int]) -> None:
        self.position = {j: k for k, j in enumerate(variables)}
        self.given: list[str] = []
        self.derived: list[str] = []
        self.size = 0

    def give(self, name: str, row: Row, sign: int = 1) -> Line:
        return self._add(self.given, name, row, sign, "")

    def derive(self, row: Row, sign: int, reason: str) -> Line:
        return self._add(self.derived, "d", row, sign, f" {{ {reason} }} -1")

    def _add(self, section: list[str], name: str, row: Row, sign: int, tail: str) -> Line:
        index, position = len(self.given) + len(self.derived), self.position
        terms = {j: c for j, c in row.terms.items() if c}
        sense = "E" if row.equation else "L" if sign > 0 else "G"
        listed = "".join(f" {position[j]} {sign * c}" for j, c in terms.items())
        section.append(f"{name}_{index} {sense} {sign * row.rhs} {len(terms)}{listed}{tail}")
        self.size += len(section[-1]) + 1
        if self.size > MAX_BYTES:
            raise InputError(f"no VIPR export: the file would pass {MAX_BYTES >> 20} MiB")
        return Line(index, row._replace(terms=terms), sign)
