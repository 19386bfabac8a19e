"""How PyVRP, OR-Tools, CP-SAT and VROOM fare against proved optima, for docs/adapters.md.

Each adapter gets the same sequence of instances until its time is up, and then its smallest miss
and fault are shrunk. A second run goes on where the first stopped. Every run rewrites the page.
"""

import os
import platform
import re
import tempfile
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import count
from math import ceil
from pathlib import Path
from random import Random
from statistics import fmean
from typing import Any, cast

from benchmarks.harness import Table, arguments
from certroute.checker.core.task import PROBLEMS, decimal
from certroute.formats.files.writing import write_atomically
from certroute.strategies.adapters import ADAPTERS, NotFoundError, UnsupportedError
from certroute.strategies.fuzz.outside import Solver, running
from certroute.strategies.fuzz.page import proved_gap
from certroute.strategies.generating import generated
from certroute.strategies.judging import Claims, Record, examined, shown
from certroute.strategies.sample import CONSTRAINTS, Sample
from certroute.strategies.shrinking import shrink
from certroute.strategies.truth import truth_of

PAGE = Path(__file__).parents[1] / "docs" / "adapters.md"
SIZES = ((3, 12), (13, 30), (31, 60), (61, 200))
KINDS = ("plane", "grid", "graph", "streets")
WATCHDOG = 30.0
SETTING = ["solver", "version", "limit", "oracle"]
RUNS = [*SETTING, "case", "problem", "nodes", "constraint", "outcome", "value", "best", "bound"]
RUNS += ["gap", "seconds", "note", "machine"]
SMALLEST = [*SETTING, "outcome", "case", "nodes", "instance", "note", "control"]

Row = dict[str, str]
Ask = Callable[[Sample], Claims]


def case(number: int) -> Sample:
    """The sizes take turns. A third of the instances have no constraint, and the others one."""
    rng = Random(f"adapters {number}")
    constraint = rng.choice([None] * (len(CONSTRAINTS) // 2) + list(CONSTRAINTS))
    problem = rng.choice(CONSTRAINTS[constraint] if constraint else PROBLEMS)
    nodes, kind = rng.randint(*SIZES[number % len(SIZES)]), rng.choice(KINDS)
    named = [constraint] if constraint else []
    return generated(problem, nodes, kind=kind, constraints=named, seed=number)


def judged(ask: Ask, sample: Sample, oracle: float) -> tuple[str, Record]:
    """One word for how a solver fared, and the figures."""
    task, claims = sample.task(), None
    try:
        claims = ask(sample)
    except UnsupportedError as error:
        return "skipped", Record.blank(task)._replace(doubt=str(error))
    except AssertionError as error:
        return "fault", Record.blank(task)._replace(fault=str(error))
    except NotFoundError:
        pass
    record = examined(task, claims, None, partial(truth_of, task, oracle))
    if record.fault:
        return "fault", record
    if record.best is None:
        return "infeasible" if record.closed else "unknown", record
    if record.value != record.best:
        return "miss", record
    return "optimal" if record.closed else "open", record


def measure(ask: Ask, setting: Row, runs: Table, seconds: float) -> None:
    """Add rows until those of this setting have taken so many seconds."""
    done = of_setting(runs.rows(), setting)
    spent = sum(float(row["seconds"]) for row in done)
    for number in count(len(done)):
        if spent >= seconds:
            return
        began = time.monotonic()
        outcome, record = judged(ask, case(number), float(setting["oracle"]))
        spent += (taken := round(time.monotonic() - began, 2))
        figures = {"value": record.value, "best": record.best, "bound": record.bound}
        runs.add(
            **setting,
            case=number,
            problem=record.problem,
            nodes=record.nodes,
            constraint=" ".join(record.constraints) or "none",
            outcome=outcome,
            **{name: "" if value is None else decimal(value) for name, value in figures.items()},
            gap="" if (gap := proved_gap(record)) is None else f"{gap:.6g}",
            seconds=taken,
            note=" ".join((record.fault or record.doubt or "").split())[:300],
            machine=f"{os.cpu_count()} {platform.machine()} cores",
        )


def reduce(ask: Ask, setting: Row, runs: Table, smallest: Table, seconds: float) -> None:
    """Shrink the smallest miss and the smallest fault that show again when they are repeated."""
    oracle = float(setting["oracle"])
    for outcome in ("miss", "fault"):
        seen: dict[str, Record] = {}

        def shows(sample: Sample, outcome: str = outcome, seen: dict[str, Record] = seen) -> bool:
            word, record = judged(ask, sample, oracle)
            if word == outcome:
                seen[repr(sample)] = record
            return word == outcome

        rows = [row for row in of_setting(runs.rows(), setting) if row["outcome"] == outcome]
        for row in sorted(rows, key=lambda row: int(row["nodes"]))[:3]:
            if smallest.has(**setting, outcome=outcome, case=row["case"]):
                break
            if shows(sample := case(int(row["case"]))):
                sample, _ = shrink(sample, shows, seconds)
                record = seen[repr(sample)]
                facts = {"instance": repr(sample), "note": described(record)}
                facts["control"] = controlled(sample, record)
                smallest.add(
                    **setting, outcome=outcome, case=row["case"], nodes=record.nodes, **facts
                )
                break


def described(record: Record) -> str:
    if record.fault:
        return " ".join(record.fault.split())[:300]
    routes, better = (shown(cast(Any, routes)) for routes in (record.routes, record.better))
    best = f"{better} has {decimal(record.best or Fraction(0))}"
    if record.value is None:
        return f"It finds no solution; {best}"
    return f"{routes} has {decimal(record.value)}; {best}"


def controlled(sample: Sample, record: Record) -> str:
    """Whether the model that all adapters share has a better solution, by an exact solver."""
    with (
        tempfile.TemporaryDirectory() as folder,
        running(Solver("cpsat", False, WATCHDOG, seconds=20), Path(folder)) as ask,
    ):
        outcome, control = judged(ask, sample, 10)
    if outcome in ("optimal", "infeasible"):
        return "Given 20 s, CP-SAT solves the same model correctly"
    if outcome != "fault" and control.ratio < record.ratio:
        return "Given 20 s, CP-SAT does better on the same model"
    return "CP-SAT does no better on the same model in 20 s, so the model is not ruled out"


def of_setting(rows: list[Row], setting: Row) -> list[Row]:
    return [row for row in rows if all(row[name] == setting[name] for name in SETTING)]


def _groups(rows: list[Row]) -> Iterator[tuple[str, list[Row]]]:
    yield "all", rows
    for fewest, most in SIZES:
        yield f"{fewest} to {most} nodes", [r for r in rows if fewest <= int(r["nodes"]) <= most]
    for name in ("none", *CONSTRAINTS):
        label = "no constraint" if name == "none" else f"`{name}`"
        yield label, [row for row in rows if name in row["constraint"].split()]


def _figures(rows: list[Row]) -> list[object]:
    outcomes = [row["outcome"] for row in rows]
    tried = sum(word in ("optimal", "open", "miss", "fault") for word in outcomes)
    gaps = [float(row["gap"]) for row in rows if row["gap"]]
    feasible = sum(bool(row["value"]) for row in rows)
    counts = (feasible, *map(outcomes.count, ("optimal", "miss", "open")))
    shares = [f"{number / tried:.0%}" if tried else "" for number in counts]
    spread = [f"{ceil(f(gaps) * 10) / 10:.1f}%" if gaps else "" for f in (fmean, max)]
    return [tried, *shares, *spread, outcomes.count("fault")]


def markdown(runs: list[Row], smallest: list[Row]) -> str:
    """The table and the smallest instances, for each solver's latest setting."""
    latest = {row["solver"]: row for row in runs}
    heads = "solver, instances, tried, feasible, optimal, missed, open, mean gap, worst gap, faults"
    lines = [f"| {' | '.join(heads.split(', '))} |", "|---|---|" + "--:|" * 8]
    notes: list[str] = []
    examples: list[str] = []
    for name in (name for name in ADAPTERS if name in latest):
        setting, title = latest[name], ADAPTERS[name].title
        rows = of_setting(runs, setting)
        solver = f"**{title} {setting['version']}**, {setting['limit']} s"
        for label, group in _groups(rows):
            if (figures := _figures(group))[0] or label == "all":
                cells = [solver * (label == "all"), label, *figures]
                lines.append(f"| {' | '.join(map(str, cells))} |")
        outcomes = [row["outcome"] for row in rows]
        minutes = sum(float(row["seconds"]) for row in rows) / 60
        notes.append(
            f"- {title} ran for {minutes:.1f} minutes on one of {setting['machine']}, with "
            f"{setting['oracle']} s for each proof. Left out: {outcomes.count('skipped')} skipped, "
            f"{outcomes.count('infeasible')} proved infeasible, and {outcomes.count('unknown')} "
            "with no known solution."
        )
        examples += _examples(title, outcomes, of_setting(smallest, setting))
    return "\n".join([*lines, "", *notes, "", "### The smallest instances", *examples])


def _examples(title: str, outcomes: list[str], smallest: list[Row]) -> Iterator[str]:
    for outcome in ("miss", "fault"):
        rows = [row for row in smallest if row["outcome"] == outcome]
        if not rows:
            if outcome in outcomes:
                yield f"\n**{title}: no {outcome} has shown again** among the smallest three."
            continue
        row = min(rows, key=lambda row: (int(row["nodes"]), len(row["instance"])))
        yield f"\n**{title}: a {outcome} on {row['nodes']} nodes.** {row['control']}."
        inline = len(row["instance"]) <= 700
        where = "The instance is in benchmarks/results/adapters_smallest.csv."
        yield f"\n```text\n{row['instance'] if inline else where}\n{row['note']}\n```"


def publish(page: Path, text: str) -> None:
    markers = r"(?s)(<!-- measured -->\n).*(<!-- /measured -->)"
    new, found = re.subn(markers, lambda hit: f"{hit[1]}{text}\n{hit[2]}", page.read_text("utf-8"))
    if not found:
        raise SystemExit(f"{page} lacks the markers <!-- measured --> and <!-- /measured -->")
    write_atomically(page, new.encode())


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("solvers", nargs="*", help=f"of {', '.join(ADAPTERS)}; all by default")
    parser.add_argument("--seconds", type=float, default=600, help="each solver's time in all")
    parser.add_argument("--limit", type=float, default=1, help="its time for one instance")
    parser.add_argument("--oracle", type=float, default=2, help="the time for one proof")
    parser.add_argument("--shrink", type=float, default=45, help="the time to shrink one instance")
    parser.add_argument("--page", type=Path, default=PAGE)
    options = parser.parse_args()
    if unknown := set(options.solvers) - ADAPTERS.keys():
        parser.error(f"no such adapter: {', '.join(sorted(unknown))}")
    runs = Table("adapters", RUNS, options.results)
    smallest = Table("adapters_smallest", SMALLEST, options.results)
    truth_of(case(1).task(), 60)  # so that no proof's time goes on loading the solvers
    for name in options.solvers or ADAPTERS:
        values = (name, ADAPTERS[name].version(), f"{options.limit:g}", f"{options.oracle:g}")
        setting = dict(zip(SETTING, values, strict=True))
        solver = Solver(name, False, WATCHDOG, seconds=options.limit)
        with tempfile.TemporaryDirectory() as folder, running(solver, Path(folder)) as ask:
            measure(ask, setting, runs, options.seconds)
            reduce(ask, setting, runs, smallest, options.shrink)
        publish(options.page, markdown(runs.rows(), smallest.rows()))


if __name__ == "__main__":
    main()
