"""Forge, check, and compare each verdict with the truth."""

import traceback
from collections import defaultdict
from collections.abc import Iterator
from itertools import cycle
from random import Random
from typing import Any, NamedTuple

from certroute.strategies.forge.mutations import Forger
from certroute.strategies.forge.target import Document
from certroute.strategies.forge.traces import copied
from certroute.strategies.forge.truth import falsehood, misreport


class Outcome(NamedTuple):
    """What became of one forgery."""

    kind: str  # of the original's proof
    document: Document
    falsehood: str | None  # which claim is false
    passed: bool  # accepted, or found infeasible
    failure: str | None  # how the checker went wrong


def _trial(kind: str, document: Document, forger: Forger) -> Outcome:
    try:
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


def attack(checker: Any, originals: list[Document], seed: int) -> Iterator[Outcome]:
    """Yield outcomes without end. The kinds of proof take turns, and trees take three."""
    groups = defaultdict(list)
    for document in originals:
        proof = document["proof"]
        groups[proof["kind"] + " with partition" * bool(proof.get("partition"))].append(document)
    forger = Forger(Random(seed), checker, originals)
    for kind in cycle(sorted(groups) + ["tree"] * 2 * ("tree" in groups)):
        yield _trial(kind, copied(forger.rng.choice(groups[kind])), forger)
