"""The default method on OPLib and the classic instances. Each part resumes where it stopped.

oplib     the 180 instances of up to 400 nodes; with a longer limit, those still open
classic   the 89 point-to-point instances
peer      a sample of OPLib beside CP-SAT
variants  a sample of the same graphs with another start, budget or problem
large     the five instances above 400 nodes
"""

import argparse
import csv
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import certroute
from benchmarks.harness import CERTROUTE, Table, arguments, measure

COLUMNS = ["instance", "case", "nodes", "limit", "verdict", "value", "bound", "seconds"]
COLUMNS += ["check_seconds", "kilobytes", "megabytes"]
PEER_COLUMNS = ["instance", "nodes", "solver", "value", "bound", "optimal", "seconds"]


def published(data: Path) -> dict[str, dict[str, str]]:
    with (data / "oplib/published.csv").open(newline="") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def oplib(data: Path, least: int, most: int) -> list[tuple[int, Path]]:
    """Instances by size, which their names state."""
    paths = (data / "oplib/instances").glob("*.oplib")
    sized = [(int("".join(filter(str.isdigit, p.stem.split("-")[0]))), p) for p in paths]
    return sorted(pair for pair in sized if least <= pair[0] <= most)


def sample(options: argparse.Namespace, least: int, most: int) -> list[tuple[int, Path]]:
    """The first few of one seeded shuffle, so that a larger sample extends a smaller one."""
    instances = oplib(options.data, least, most)
    random.Random(0).shuffle(instances)
    return instances[: options.sample]


def solve(table: Table, path: Path, limit: float, case: str = "") -> None:
    """Solve with the check included, then time the check alone. Skip what is settled."""
    for row in table.rows():
        settled = row["verdict"] == "accepted" and row["value"] == row["bound"]
        if (row["instance"], row["case"]) == (path.stem, case) and (
            settled or float(row["limit"]) >= limit
        ):
            return
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "certificate.json.gz"
        flags = [*case.split(), "--time-limit", limit, "-o", file, "--json"]
        run = measure(*CERTROUTE, "solve", path, *flags)
        again = measure(*CERTROUTE, "check", file, "--instance", path, "--json")
        table.keep(file, path.stem, case)
        size = file.stat().st_size / 1000 if file.exists() else 0
    figures: dict[str, Any] = {key: again.output.get(key) for key in ("verdict", "value", "bound")}
    figures |= {"seconds": run.seconds, "check_seconds": again.seconds, "kilobytes": round(size)}
    about = {"instance": path.stem, "case": case, "nodes": certroute.read(path).task().n}
    table.add(**about, limit=limit, **figures, megabytes=run.megabytes)


def cases(path: Path) -> Iterator[str]:
    task = certroute.read(path).task()
    budget, other = task.limit // task.scale, task.ids[task.n // 2]
    yield f"--start {other}"
    yield f"--budget {budget * 2 // 3}"
    yield "--problem rooted"
    yield f"--problem p2p --end {other}"
    yield f"--problem regret --regret {budget // 2}"
    yield f"--problem tsp-path --end {other}"


def beside_peer(options: argparse.Namespace) -> None:
    table = Table("peer", PEER_COLUMNS, options.results)
    cpsat: list[object] = [sys.executable, "-m", "benchmarks.cpsat"]
    for nodes, path in sample(options, options.least, options.most):
        limit = options.time_limit
        commands: dict[str, list[object]] = {
            "certroute": [*CERTROUTE, "solve", path, "--json"],
            "cpsat-level-2": [*cpsat, path, "--linearization-level", 2],
            "cpsat-default": [*cpsat, path],
        }
        for solver, command in commands.items():
            if not table.has(instance=path.stem, solver=solver):
                run = measure(*command, "--time-limit", limit)
                figures = {key: run.output.get(key) for key in ("value", "bound", "optimal")}
                table.add(
                    instance=path.stem, nodes=nodes, solver=solver, **figures, seconds=run.seconds
                )
                if solver != "certroute":  # only the better setting counts
                    limit = min(limit, run.seconds)


def main() -> None:
    parser = arguments(__doc__, keeping=True)
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.add_argument("part", choices=["oplib", "classic", "peer", "variants", "large"])
    parser.add_argument("--time-limit", type=float, default=60.0)
    parser.add_argument("--least", type=int, default=0, help="the fewest nodes")
    parser.add_argument("--most", type=int, default=10_000, help="the most nodes")
    parser.add_argument("--sample", type=int, help="instances, for peer and variants")
    options = parser.parse_args()
    limit = options.time_limit
    table = Table(options.part, COLUMNS, options.results, options.certificates)
    measure(*CERTROUTE, "solve", oplib(options.data, 70, 70)[-1][1], "--json")  # compiles
    if options.part == "peer":
        beside_peer(options)
    elif options.part == "classic":
        for path in sorted((options.data / "classic").glob("*.txt")):
            solve(table, path, limit)
    elif options.part == "variants":
        for _, path in sample(options, options.least, options.most):
            for case in cases(path):
                solve(table, path, limit, case)
    else:
        for nodes, path in oplib(options.data, options.least, options.most):
            if (nodes > 400) == (options.part == "large"):
                solve(table, path, limit)


if __name__ == "__main__":
    main()
