"""Certificates written by hand, which need no solver."""

from pathlib import Path

from certroute.checker import check
from tests.support import make_task

FROZEN = sorted((Path(__file__).parent / "version1").glob("*.json"))

# The corners of a unit square. Edge uv is variable 4 (u + 1) + v.
SQUARE = [[0, 1, 2, 1], [1, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]]
# With a budget of 3, two stops would leave no room for a diagonal, and so need all four sides.
NO_TWO_STOPS = [
    *(["degree", v] for v in range(4)),
    ["length"],
    ["better"],
    ["fix", [0, 1, 2, 3, 4, 5], [-1, -1, -1, -1, 2, 2]],
    ["fix", [0], [-1]],
    *(["fix", [v], [sign]] for v in (1, 3) for sign in (1, -1)),
    ["leaf", [4], [1]],
]


def tree(bound, steps=(), **changes):
    proof = {"kind": "tree", "bound": bound, "directed": False, "reach": None, "opening": []}
    return proof | {"steps": list(steps)} | changes


def certificate(task, routes, value, bound, proof, **changes):
    header = {"format": "certroute-certificate", "version": 1, "notes": {}}
    claims = {"routes": routes, "value": value, "bound": bound, "factor": None}
    evidence = {"instance": task.document, "proof": proof, "rounding": None}
    return header | claims | evidence | changes


def square(budget=3, steps=NO_TWO_STOPS, **changes):
    """The claim that no tour has two stops: true for a budget of 3, false for one of 4."""
    task = make_task("tour", SQUARE, [0, 1, 1, 1], budget)
    return certificate(task, [[0, 1, 0]], 1, 1, tree(1, steps, **changes))


def with_instance(document, **changes):
    return document | {"instance": document["instance"] | changes}


def reason(document):
    """Why a certificate is rejected."""
    verdict = check(document)
    assert verdict.verdict == "rejected"
    assert not verdict
    assert not verdict.optimal
    assert (verdict.value, verdict.bound, verdict.factor, verdict.routes) == (None, None, None, [])
    return verdict.reason
