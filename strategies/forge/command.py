"""``python -m certroute.strategies.forge``: exit 1 if a forged certificate fools the checker."""

import argparse
import json
from collections import Counter, defaultdict
from itertools import islice
from pathlib import Path
from random import Random

from certroute.checker.kinds import KINDS
from certroute.errors import InputError
from certroute.strategies.forge.campaign import attack
from certroute.strategies.forge.originals import (
    by_growing,
    by_solvers,
    constrained_by_growing,
    constrained_by_solvers,
)
from certroute.strategies.forge.target import load_checker

COLUMNS = ("forged", "malformed", "false", "false bound", "passed", "failures")
MAX_SHOWN = 5


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number of 1 or more, not {text!r}")
    return int(text)


def _table(counts: dict[str, Counter[str]]) -> str:
    rows = [*sorted(counts.items()), ("all", sum(counts.values(), Counter[str]()))]
    lines = [("original", *COLUMNS), *((kind, *(row[c] for c in COLUMNS)) for kind, row in rows)]
    return "\n".join(f"{kind:34}" + "".join(f"{x:>12}" for x in rest) for kind, *rest in lines)


def main(arguments: list[str] | None = None) -> int:
    """Print each failure with its certificate, then the counts for each kind of proof."""
    parser = argparse.ArgumentParser("python -m certroute.strategies.forge", description=__doc__)
    parser.add_argument("--count", type=_count, default=10_000, help="forgeries to try")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--checker", type=Path, metavar="FOLDER", help="a copy to attack instead")
    parser.add_argument(
        "--kinds", nargs="+", choices=KINDS, default=KINDS, help="the originals' kinds of proof"
    )
    parser.add_argument(
        "--constrained", action="store_true", help="only with side constraints or missing roads"
    )
    options = parser.parse_args(arguments)
    try:
        checker = load_checker(options.checker)
    except InputError as error:
        parser.error(str(error))
    rng, rounds = Random(options.seed), min(1 + options.count // 1000, 100)
    plain = [] if options.constrained else [*by_solvers(rng, rounds), *by_growing(rng, rounds)]
    made = [*plain, *constrained_by_solvers(rng, rounds), *constrained_by_growing(rng, 4 * rounds)]
    originals = [document for document in made if document["proof"]["kind"] in options.kinds]
    if not originals:
        parser.error(f"no original is of the kinds {', '.join(options.kinds)}: raise --count")
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    failures = 0
    for outcome in islice(attack(checker, originals, options.seed), options.count):
        kind, document, false, passed, failure = outcome
        facts = (
            True,
            false == "form",
            false not in (None, "form"),
            false == "bound",
            passed,
            failure,
        )
        counts[kind].update(column for column, fact in zip(COLUMNS, facts, strict=True) if fact)
        failures += bool(failure)
        if failure and failures <= MAX_SHOWN:
            print(f"FAILURE: {failure}\n{json.dumps(document)}\n")
    print(f"{len(originals)} originals, seed {options.seed}\n{_table(counts)}")
    return int(failures > 0)
