"""One run of the paper's method in a process of its own, timed in CPU seconds without imports."""

import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import certroute
import certroute.paper
from benchmarks.harness import Table, measure
from certroute import checker

FIGURES = ["verdict", "lp_solver", "lp_value", "lp_optimal", "bound", "value", "factor"]
COLUMNS = [*FIGURES, "traced", "solve_cpu", "check_cpu", "megabytes"]


def solve_and_check(table: Table, path: Path, **options: Any) -> dict[str, Any]:
    """The ``COLUMNS`` of a case. The time of solving leaves out that of its final check."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "certificate.json.gz"
        run = measure(sys.executable, "-m", __name__, path, json.dumps(options), file)
        table.keep(file, path.stem, *(v for v in options.values() if isinstance(v, str)))
    return {key: run.output.get(key) for key in COLUMNS} | {"megabytes": run.megabytes}


def main(path: str, options: str, output: str) -> None:
    for module in ("buses", "tsp_path"):
        __import__(f"certroute.solvers.paper.{module}")
    began = time.process_time()
    result = certroute.paper.solve(path, **json.loads(options))
    middle = time.process_time()
    checker.check(result.certificate)
    check = time.process_time() - middle
    times = {"solve_cpu": round(middle - began - check, 2), "check_cpu": round(check, 3)}
    result.save(output)
    print(json.dumps(result.to_json() | times | {"traced": result.traced}))


if __name__ == "__main__":
    main(*sys.argv[1:])
