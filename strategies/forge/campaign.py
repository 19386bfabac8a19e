"""Forge, check, and compare each verdict with the truth."""

import traceback
from collections import defaultdict
from collections.abc import Iterator
from itertools import cycle
from random import Random
from typing import Any, NamedTuple

from certroute.checker.kinds import KINDS
from certroute.strategies.forge.mutations import Forger
from certroute.strategies.forge.target import Document, impatient
from certroute.strategies.forge.traces import copied
from certroute.strategies.forge.truth import falsehood, misreport

RICHEST = ("tree", "tree, constrained", "paths", "gains")


class Outcome(NamedTuple):
    """What became of one forgery."""

    kind: str  # of the original's proof
    document: Document
    falsehood: str | None  # which claim is false
    passed: bool  # accepted, or found infeasible
    failure: str | None  # how the checker went wrong


def _trial(kind: str, document: Document, forger: Forger) -> Outcome:
    try:
        with impatient(forger.checker):
            forger.forge(document)
            verdict = forger.checker.check(document)
    except forger.checker.UnreadableError:
        return Outcome(kind, document, "form", False, None)
    except Exception:
        return Outcome(kind, document, None, False, traceback.format_exc())
    false, passed, failure = falsehood(document), verdict.verdict != "rejected", None
    if passed and false:
        failure = f"passed with a false {false}"
    elif passed and (wrong := misreport(document, verdict)):
        failure = f"reported a wrong {wrong}"
    return Outcome(kind, document, false, passed, failure)


def group(document: Document) -> str:
    """The kind of proof, and what sets a certificate apart from the plainest of that kind."""
    proof, sided = document["proof"], "constraints" in document["instance"]
    if proof.get("partition"):
        return f"{proof['kind']} with partition" + ", constrained" * sided
    if proof["kind"] == "gains" and proof["bound"] is None:
        return "gains, infeasible"
    return str(proof["kind"]) + ", constrained" * (sided and KINDS[proof["kind"]].version == 1)


def attack(checker: Any, originals: list[Document], seed: int) -> Iterator[Outcome]:
    """Yield outcomes without end. The kinds of proof take turns, and the richest take three."""
    groups = defaultdict(list)
    for document in originals:
        groups[group(document)].append(document)
    forger = Forger(Random(seed), checker, originals)
    for kind in cycle(sorted(groups) + [kind for kind in RICHEST if kind in groups] * 2):
        yield _trial(kind, copied(forger.rng.choice(groups[kind])), forger)
