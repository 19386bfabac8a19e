"""Write docs/audit-constraints.md from the runs with side constraints, and print their summary.

Exits 1 if a route of a peer beats a proved bound.
"""

import sys
import tempfile
from pathlib import Path
from statistics import fmean, median

from benchmarks.audit import Row, confirmed, gap, in_lean, markdown
from benchmarks.constraints import PARTS, cases
from benchmarks.harness import Table, arguments

LIMIT = 60
TITLES = {
    "schools": "Schools",
    "team": "Team orienteering",
    "windows": "Time windows, one vehicle",
    "fleets": "Time windows, two to four vehicles",
}
PAGE = """\
# Audit of the benchmarks with side constraints

Each value and bound is the checker's verdict on a certificate. Seconds are for the whole command,
check included. With windows, the number after an instance's name is that of its vehicles. "Lean"
says whether [the verified checker](trust.md#the-verified-checker) confirms the verdict too.
[benchmarks.md](benchmarks.md#side-constraints) has the sources, the method and the summary.
These commands make the certificates and this page again:

```sh
python -m benchmarks.constraints --data DATA --certificates certificates
python -m benchmarks.verified certificates
python -m benchmarks.constraints_audit --data DATA
```
"""


def closed(row: Row) -> bool:
    return row["verdict"] == "infeasible" or row["value"] == row["bound"] != ""


def section(part: str, rows: list[Row], lean: dict[str, Row]) -> str:
    lines: list[list[object]] = [
        [
            row["instance"],
            row["value"] or row["verdict"],
            row["bound"] + " (open)" * (not closed(row)),
            in_lean(row, lean.get(f"constraints/{part}-{row['instance']}")),
            row["seconds"],
        ]
        for row in sorted(rows, key=lambda row: row["instance"])
    ]
    table = markdown(["instance", "value", "bound", "Lean", "seconds"], lines)
    return f"\n## {TITLES[part]}\n\n{table}\n"


def summary(rows: list[Row], listed: dict[str, float]) -> str:
    """How many are settled in time; for the rest, the gap and the shortfall from the yardstick."""
    times = [float(row["seconds"]) for row in rows if closed(row)]
    text = f"{sum(seconds <= LIMIT for seconds in times)} of {len(rows)} settled within {LIMIT} s"
    if times:
        text += f", {len(times)} in all; median {median(times):.1f} s, most {max(times):.1f} s"
    found = [row for row in rows if not closed(row) and row["value"]]
    if gaps := [gap(row) for row in found if row["bound"]]:
        text += f"; open: mean gap {fmean(gaps):.2f}%, worst {max(gaps):.2f}%"
    known = [(float(row["value"]), listed.get(row["instance"], 0)) for row in found]
    if short := [1 - value / best for value, best in known if best]:
        text += f"; {fmean(short):.2%} below the listed value, worst {max(short):.2%}"
    return text


def main() -> None:
    options = arguments(__doc__).parse_args()
    results, page, beaten = Table("constraints", [], options.results).rows(), PAGE, []
    lean = confirmed(options.results)
    for part in PARTS:
        with tempfile.TemporaryDirectory() as folder:
            listed = {c.name: float(c.listed or 0) for c in cases(part, options.data, Path(folder))}
        rows = [row for row in results if row["part"] == part]
        ours = {row["instance"]: row for row in rows if row["solver"] == "certroute"}
        page += section(part, list(ours.values()), lean)
        print(f"{part}: {summary(list(ours.values()), listed)}")
        bounds = {name: float(row["bound"] or 0) for name, row in ours.items()}
        sign = -1 if part == "schools" else 1
        print("  listed above the bound:", *(n for n in ours if listed[n] > bounds[n]))
        for solver in sorted({row["solver"] for row in rows} - {"certroute"}):
            theirs = [row for row in rows if row["solver"] == solver and row["instance"] in ours]
            print(f"  {solver}: {summary(theirs, listed)}")
            print(f"  ours on those: {summary([ours[r['instance']] for r in theirs], listed)}")
            found = {row["instance"]: float(row["value"]) for row in theirs if row["value"]}
            beaten += [name for name, value in found.items() if sign * (value - bounds[name]) > 0]
    (Path(__file__).parents[1] / "docs/audit-constraints.md").write_text(page)
    print(f"bounds beaten by a peer: {beaten}")
    sys.exit(bool(beaten))


if __name__ == "__main__":
    main()
