"""Write docs/audit.md from the results of the OPLib runs, and print the other parts' summaries.

Exits 1 if any proved bound is below a feasible route of OPLib's solutions or of CP-SAT.
"""

import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean, median

import certroute
from benchmarks.harness import Table, arguments
from benchmarks.orienteering import published
from benchmarks.verified import passed
from certroute.checker.core.routes import value_of

Row = dict[str, str]
PAGE = """\
# Audit of OPLib

The 180 OPLib instances of up to 400 nodes (Fischetti, Salazar and Toth; Kobeaga, Merino and
Lozano), beside the values that Santini publishes with his ALNS (GitHub
alberto-santini/orienteering-alns at 01bb8ca): the best known, and that of a CPLEX
branch-and-cut. Each value and bound here is the checker's verdict on a certificate, compared with
the instance file. [benchmarks.md](benchmarks.md) has the machine and the summary.

Certificates are too large for git. These commands make them, check them twice, and write this page.

```sh
python -m benchmarks.orienteering oplib --data DATA --certificates certificates
python -m benchmarks.verified certificates
python -m benchmarks.audit --data DATA
```

## Published values that a certificate contradicts

A value above the proved bound cannot be reached under the instance's own distances. A
branch-and-cut value that was reached before its time-out, and so given as optimal, is wrong if a
checked route beats it.

{contradictions}

Checked routes also beat the best known value on these instances: {records}.

## All instances

Seconds are for the whole command, check included. The size is gzipped. An asterisk marks a
branch-and-cut run that timed out, or has no published time. "Lean" is yes where
[the verified checker](trust.md#the-verified-checker) accepts a certificate of this value and bound,
and gives the figures of one that has others.

{table}
"""


def markdown(header: list[str], rows: list[list[object]]) -> str:
    lines: list[Sequence[object]] = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def latest(table: Table) -> list[Row]:
    return list({(row["instance"], row["case"]): row for row in table.rows()}.values())


def solved(row: Row) -> bool:
    return row["verdict"] == "accepted" and row["value"] == row["bound"]


def gap(row: Row) -> float:
    value, bound = float(row["value"]), float(row["bound"])
    return 100 * abs(bound - value) / max(abs(value), abs(bound), 1)


def confirmed(results: Path) -> dict[str, Row]:
    """The rows of the certificates that the Lean checker confirms, by table and name."""
    rows = filter(passed, Table("verified", [], results).rows())
    return {row["certificate"].removesuffix(".gz").removesuffix(".json"): row for row in rows}


def in_lean(row: Row, lean: Row | None) -> str:
    """The cell for an instance whose rewards are whole numbers."""
    if lean is None:
        return "no"
    same = (lean["value"], lean["bound"]) == (row["value"], row["bound"])
    return "yes" if same else f"{lean['value']} to {lean['bound']}"


def page(rows: list[Row], claims: dict[str, Row], lean: dict[str, Row]) -> str:
    wrong: list[list[object]] = []
    table: list[list[object]] = []
    records = []
    for row in rows:
        name, value, bound = row["instance"], int(row["value"]), int(row["bound"])
        claim = claims[name]
        best, exact = int(claim["best_known"]), claim["branch_and_cut"]
        finished = float(claim["branch_and_cut_seconds"] or 18000) < 18000
        proved = f"the optimum is {value}" if solved(row) else f"it lies in {value} to {bound}"
        if best > bound:
            wrong.append([name, f"best known {best}", proved])
        if exact.isdigit() and (int(exact) > bound or (finished and int(exact) < value)):
            wrong.append([name, f"branch-and-cut {exact}", proved])
        if value > best:
            records.append(f"{name} ({value} against {best})")
        ours = [
            value,
            bound if solved(row) else f"{bound} (open)",
            in_lean(row, lean.get(f"oplib/{name}")),
            row["seconds"],
            row["kilobytes"],
        ]
        table.append([name, *ours, best, exact + "*" * (not finished)])
    columns = ["instance", "value", "bound", "Lean", "seconds", "kB"]
    columns += ["best known", "branch-and-cut"]
    return PAGE.format(
        contradictions=markdown(["instance", "published", "proved"], wrong),
        records=", ".join(records) or "none",
        table=markdown(columns, table),
    )


def summary(name: str, rows: list[Row]) -> None:
    if rows:
        seconds = [float(row["seconds"]) for row in rows]
        checks = [float(row["check_seconds"]) / float(row["seconds"]) for row in rows]
        print(
            f"{name}: {sum(map(solved, rows))} of {len(rows)} optimal, "
            f"{sum(solved(row) and float(row['seconds']) <= 60 for row in rows)} within 60 s; "
            f"median {median(seconds):.1f} s, most {max(seconds):.1f} s; "
            f"worst gap {max(map(gap, rows)):.2f}%; "
            f"median {median(int(row['kilobytes']) for row in rows):.0f} kB; "
            f"check at most {max(checks):.2f}"
            f" of solve; peak {max(int(row['megabytes']) for row in rows)} MB"
        )


def speed_up(rows: list[Row]) -> None:
    """Geometric means beside the better setting of the peer; an unfinished run counts 60 s."""
    times: dict[str, dict[str, float]] = defaultdict(dict)
    for row in rows:
        seconds = min(60.0, float(row["seconds"])) if row["optimal"] == "True" else 60.0
        times[row["instance"]][row["solver"]] = seconds
    pairs = [(t.pop("certroute"), min(t.values())) for t in times.values() if len(t) == 3]
    if pairs:
        ours, theirs = map(geometric_mean, zip(*pairs, strict=True))
        print(
            f"  {len(pairs)} instances: {ours:.2f} s against {theirs:.2f} s, {theirs / ours:.1f}x"
        )


def oplib_route(data: Path, name: str) -> int:
    """The true value of the route that OPLib gives."""
    task = certroute.read(data / "oplib/instances" / f"{name}.oplib").task()
    words = (data / "oplib/solutions" / f"{name}.sol").read_text().split()
    listed = words[words.index("NODE_SEQUENCE_SECTION") + 1 :]
    route = [int(word) - 1 for word in listed[: listed.index("-1")]]
    return value_of(task, [[*route, task.start]])


def main() -> None:
    options = arguments(__doc__).parse_args()
    oplib, large, classic, variants = (
        latest(Table(name, [], options.results))
        for name in ("oplib", "large", "classic", "variants")
    )
    peer = Table("peer", [], options.results).rows()
    docs = Path(__file__).parents[1] / "docs"
    text = page(oplib, published(options.data), confirmed(options.results))
    (docs / "audit.md").write_text(text)
    for most in (101, 150, 400):
        summary(f"OPLib to {most} nodes", [row for row in oplib if int(row["nodes"]) <= most])
    summary("classic", classic)
    kinds: dict[str, list[Row]] = defaultdict(list)
    for row in variants:
        words = row["case"].split()
        kinds[words[words[0] == "--problem"]].append(row)
    kinds["as published"] = [
        r for r in oplib if any(r["instance"] == v["instance"] for v in variants)
    ]
    for kind, rows in kinds.items():
        summary(kind, rows)
    for least, most in ((0, 75), (76, 150)):
        print(f"beside CP-SAT, {least} to {most} nodes")
        speed_up([row for row in peer if least <= int(row["nodes"]) <= most])
    bounds = {row["instance"]: int(row["bound"]) for row in oplib + large}
    routes = [(name, oplib_route(options.data, name)) for name in bounds]
    routes += [
        (r["instance"], int(r["value"])) for r in peer if r["value"] and r["instance"] in bounds
    ]
    beaten = [name for name, value in routes if value > bounds[name]]
    print(f"{len(routes)} outside routes; bounds beaten: {beaten}")
    sys.exit(bool(beaten))


if __name__ == "__main__":
    main()
