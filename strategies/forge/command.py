"""``python -m certroute.strategies.forge``: exit 1 if a forged certificate fools the checker."""

import argparse
import json
from collections import Counter, defaultdict
from itertools import islice
from pathlib import Path
from random import Random

from certroute.checker.kinds import KINDS
from certroute.errors import InputError
from certroute.report.text import plain
from certroute.strategies.forge import differential
from certroute.strategies.forge.campaign import attack, group
from certroute.strategies.forge.originals import (
    by_growing,
    by_solvers,
    constrained_by_growing,
    constrained_by_solvers,
)
from certroute.strategies.forge.target import Document, load_checker
from certroute.verified.building import built

COLUMNS = ("forged", "malformed", "false", "false bound", "passed", "failures")
MAX_SHOWN = 5


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number of 1 or more, not {text!r}")
    return int(text)


def _table(counts: dict[str, Counter[str]], columns: tuple[str, ...]) -> str:
    rows = [*sorted(counts.items()), ("all", sum(counts.values(), Counter[str]()))]
    lines = [("original", *columns), *((kind, *(row[c] for c in columns)) for kind, row in rows)]
    return "\n".join(f"{kind:34}" + "".join(f"{x:>12}" for x in rest) for kind, *rest in lines)


def _parser() -> argparse.ArgumentParser:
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
    parser.add_argument(
        "--verified",
        nargs="?",
        const="",
        metavar="PROGRAM",
        help="also compare each verdict with the Lean checker's, or with this build of it",
    )
    parser.add_argument(
        "--save", type=Path, default="disagreements", metavar="FOLDER", help="for disagreements"
    )
    return parser


def _second(options: argparse.Namespace) -> differential.Differential | None:
    if options.verified is None:
        return None
    if options.checker:
        raise InputError(f"--verified compares the installed checker, not {options.checker}")
    program = Path(options.verified).absolute() if options.verified else built()
    if not program.is_file():
        raise InputError(f"{options.verified}: no such program")
    return differential.Differential(program, options.save, f"seed{options.seed}")


def _originals(options: argparse.Namespace) -> list[Document]:
    rng, rounds = Random(options.seed), min(1 + options.count // 1000, 100)
    simple = [] if options.constrained else [*by_solvers(rng, rounds), *by_growing(rng, rounds)]
    made = [*simple, *constrained_by_solvers(rng, rounds), *constrained_by_growing(rng, 4 * rounds)]
    return [document for document in made if document["proof"]["kind"] in options.kinds]


def _report(second: differential.Differential) -> None:
    second.flush()
    for line in second.disagreements[: 4 * MAX_SHOWN]:
        print(f"DISAGREEMENT: {plain(line)}")
    print("\nboth checkers, on the originals and the forgeries")
    print(_table(second.counts, differential.COLUMNS))


def main(arguments: list[str] | None = None) -> int:
    """Print each failure with its certificate, then the counts for each kind of proof."""
    parser = _parser()
    options = parser.parse_args(arguments)
    try:
        checker, second = load_checker(options.checker), _second(options)
    except InputError as error:
        parser.error(str(error))
    if not (originals := _originals(options)):
        parser.error(f"no original is of the kinds {', '.join(options.kinds)}: raise --count")
    if second:
        for document in originals:
            second.add(group(document), document)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    failures = 0
    for outcome in islice(attack(checker, originals, options.seed), options.count):
        kind, document, false, passed, failure = outcome
        if second:
            second.add(kind, document)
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
    print(f"{len(originals)} originals, seed {options.seed}\n{_table(counts, COLUMNS)}")
    if second:
        _report(second)
        failures += len(second.disagreements)
    return int(failures > 0)
