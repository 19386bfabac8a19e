"""Does a campaign find each fault of faulty.py, and blame the sound solver for nothing?

Each gets the campaign of ``certroute fuzz --max-nodes 60 --constraint all --workers 1``, which is
ended at its first failure. Solvers that already have a row for the seed are skipped.
"""

import sys
from collections.abc import Sequence

from benchmarks import harness
from benchmarks.faulty import FAULTS
from certroute.strategies.fuzz import campaign
from certroute.strategies.fuzz.plan import Plan

COLUMNS = ["solver", "seed", "found", "seconds", "instances", "undecided", "nodes", "message"]


def _end_at_a_failure(outcome: campaign.Outcome) -> None:
    if outcome.failures:
        raise KeyboardInterrupt


def hunt(solver: str, seed: int, seconds: float) -> dict[str, object]:
    """One row. The seconds include starting the processes, and shrinking."""
    plan = Plan(max_nodes=60, constraints=("all",)).against(f"benchmarks.faulty:{solver}", None)
    outcome = campaign.run(plan, seconds=seconds, seed=seed, workers=1, progress=_end_at_a_failure)
    failure = next(iter(outcome.failures.values()), None)
    if outcome.interrupted and not failure:
        raise KeyboardInterrupt
    return {
        "found": failure is not None,
        "seconds": round(outcome.seconds, 1),
        "instances": sum(tally.examples for tally in outcome.tallies.values()),
        "undecided": sum(tally.undecided for tally in outcome.tallies.values()),
        "nodes": failure and failure.sample and len(failure.sample.ids),
        "message": failure and failure.message.splitlines()[0][:120],
    }


def main(words: Sequence[str] | None = None) -> int:
    parser = harness.arguments(__doc__)
    parser.add_argument("solvers", nargs="*", default=["sound", *FAULTS])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=60)
    options = parser.parse_args(words)
    table = harness.Table("teeth", COLUMNS, options.results)
    for solver in options.solvers:
        if not table.has(solver=solver, seed=options.seed):
            table.add(
                solver=solver, seed=options.seed, **hunt(solver, options.seed, options.seconds)
            )
    rows = [row for row in table.rows() if row["seed"] == str(options.seed)]
    wrong = [
        row["solver"] for row in rows if (row["found"] == "True") == (row["solver"] == "sound")
    ]
    print(f"{len(rows) - len(wrong)} of {len(rows)} as they should be", *wrong)
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
