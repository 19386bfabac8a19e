"""Side constraints, beside CP-SAT and OR-Tools' routing solver. Each part resumes where it stopped.

schools  twelve schools with their pupils: 66 seats, rides of 45 minutes, time to board, inbound
team     the 387 team instances
windows  the 76 instances with time windows, for one vehicle
fleets   60 of the 228 for two to four vehicles

`benchmarks.constraints_audit` sums up the results.
"""

import csv
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import CERTROUTE, Table, arguments, measure

PARTS = ("schools", "team", "windows", "fleets")
COLUMNS = "part instance solver verdict value bound seconds megabytes"
SCHOOL = (
    "--problem rvrp --distance manhattan --unit ft --speed 20mph --capacity 66 --max-ride 45min "
    "--stay 19s --stay-per-load 2.6s --inbound"
)


class Case(NamedTuple):
    name: str
    path: Path
    options: list[str]
    listed: str = ""  # the value that the data set lists, with no source: a yardstick only


def table_of(path: Path, delimiter: str = ",") -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def schools(data: Path, folder: Path) -> Iterator[Case]:
    for district in sorted((data / "schoolbus").iterdir()):
        stops = table_of(district / "Stops.txt", "\t")
        for site in table_of(district / "Schools.txt", "\t"):
            rows = [["id", "x", "y", "load"], [site["ID"], site["X"], site["Y"], "0"]]
            own = (stop for stop in stops if stop["EP_ID"] == site["ID"])
            rows += [[s["ID"], s["X_COORD"], s["Y_COORD"], s["STUDENT_COUNT"]] for s in own]
            path = folder / f"{district.name}-{site['ID']}.csv"
            path.write_text("".join(",".join(row) + "\n" for row in rows))
            yield Case(path.stem, path, SCHOOL.split())


def cases(part: str, data: Path, folder: Path) -> list[Case]:
    """In one seeded shuffle, so that a larger sample extends a smaller one."""
    found = list(schools(data, folder)) if part == "schools" else []
    source = data / ("team" if part == "team" else "windows")
    for row in [] if found else table_of(source / "published.csv"):
        name, path = row["instance"], source / "instances" / f"{row['instance']}.txt"
        if part == "team":
            found.append(Case(name, path, [], row["listed"]))
        for vehicles in {"windows": "1", "fleets": "234"}.get(part, ""):
            rule = "down-2" if name.startswith("pr") else "down-1"
            options = ["--distance", rule, "--vehicles", vehicles]
            found.append(Case(f"{name}-{vehicles}", path, options, row[f"vehicles_{vehicles}"]))
    random.Random(0).shuffle(found)
    return found[: 60 if part == "fleets" else None]


def run(part: str, case: Case, limits: list[object], peers: list[str], table: Table) -> None:
    """Solve, with the check included, and then give the peers the certificate's instance."""
    solvers = [s for s in ("certroute", *peers) if not table.has(instance=case.name, solver=s)]
    if not solvers:
        return
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "certificate.json"
        brief = [] if "certroute" in solvers else ["--time-limit", 0.1]  # for the instance alone
        ours = measure(
            *CERTROUTE, "solve", case.path, *case.options, *limits, *brief, "-o", file, "--json"
        )
        if not brief:
            table.keep(file, part, case.name)
        for solver in solvers:
            if solver != "certroute" and ours.output.get("verdict") != "accepted":
                continue
            peer = [sys.executable, "-m", "benchmarks.peers", solver, file, *limits]
            done = ours if solver == "certroute" else measure(*peer)
            figures = [done.output.get(key) for key in ("verdict", "value", "bound")]
            row = [part, case.name, solver, *figures, done.seconds, done.megabytes]
            table.add(**dict(zip(table.columns, row, strict=True)))


def main() -> None:
    parser = arguments(__doc__, keeping=True)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--sample", type=int, help="only so many instances of each part")
    parser.add_argument("--peers", type=int, default=20, help="on so many, run the peers too")
    parser.add_argument("--seconds", type=float, default=60, help="the time limit of each solver")
    parser.add_argument("--workers", type=int, default=2)
    args = parser.parse_args()
    table = Table("constraints", COLUMNS.split(), args.results, args.certificates)
    limits = ["--time-limit", args.seconds, "--workers", args.workers]
    with tempfile.TemporaryDirectory() as folder:
        for part in args.parts:
            peers = ["cpsat", "routing"] if part == "schools" else ["cpsat"]
            for place, case in enumerate(cases(part, args.data, Path(folder))[: args.sample]):
                run(part, case, limits, peers * (place < args.peers), table)


if __name__ == "__main__":
    main()
