"""Both checkers on a folder of certificates: the verdict and the CPU time of each.

Each checker is a process of its own, start-up included, and reads the same file of plain JSON.
Certificates that already have a row are skipped, so remove the table when they or a checker change.
"""

import json
import sys
import zlib
from collections.abc import Sequence
from pathlib import Path

from benchmarks import harness
from certroute import checker
from certroute.verified import texts
from certroute.verified.building import built
from certroute.verified.comparing import agreement
from certroute.verified.program import Opinion, opinion_in

COLUMNS = ["certificate", "kind", "nodes", "value", "bound", "agreement", "unchecked"]
COLUMNS += ["python_verdict", "python_seconds", "lean_verdict", "lean_seconds"]

# The checker's folder alone, as ``python -S -m checker`` runs it, with the Lean checker's output.
PYTHON = """
import json, sys
sys.path.insert(0, sys.argv[1])
import checker
verdict = checker.check(document := checker.load(sys.argv[2]))
figures = {k: document[k] for k in ("value", "bound", "factor") if verdict.accepted}
print(json.dumps({"verdict": verdict.verdict, "reason": verdict.reason, "unchecked": []} | figures))
"""


def timed(*command: str | Path) -> tuple[Opinion, float]:
    """A checker's opinion, and its seconds of CPU."""
    run = harness.measure(*command)
    return opinion_in(json.dumps(run.output)), run.cpu_seconds


def compared(certificate: Path, program: Path, *, both: bool) -> dict[str, object]:
    """One row. Unless ``both`` run, the Python checker's cells stay empty."""
    document, text = texts.read_once(certificate)
    row: dict[str, object] = {"kind": document["proof"]["kind"]}
    row["nodes"] = len(document["instance"]["ids"])
    with texts.on_disk(text) as file:
        lean, row["lean_seconds"] = timed(program, file)
        if both:
            command = sys.executable, "-S", "-c", PYTHON, Path(checker.__file__).parents[1], file
            python, row["python_seconds"] = timed(*command)
            row |= {"python_verdict": python.verdict, "agreement": agreement(python, lean, file)}
    row |= {"lean_verdict": lean.verdict, "value": lean.value, "bound": lean.bound}
    return row | {"unchecked": " ".join(lean.unchecked)}


def passed(row: dict[str, str]) -> bool:
    """Whether the Lean checker confirmed the claim, and the Python checker too if it ran."""
    return row["agreement"] in ("same", "") and row["lean_verdict"] in ("accepted", "infeasible")


def summary(rows: list[dict[str, str]]) -> str:
    """A table in Markdown, with a line for each kind of proof."""
    lines = [
        "| kind | certificates | confirmed by Lean | timed in both | Python, CPU s | Lean, CPU s |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    for kind in [*sorted({row["kind"] for row in rows}), "all"]:
        some = [row for row in rows if kind in (row["kind"], "all")]
        both = [row for row in some if row["python_seconds"]]
        counts = f"{len(some)} | {sum(map(passed, some))} | {len(both)}"
        python, lean = (sum(float(r[f"{who}_seconds"]) for r in both) for who in ("python", "lean"))
        lines.append(f"| {kind} | {counts} | {python:.1f} | {lean:.1f} |")
    return "\n".join(lines)


def main(words: Sequence[str] | None = None) -> int:
    parser = harness.arguments(__doc__)
    parser.add_argument("folder", type=Path, help="has *.json and *.json.gz, at any depth")
    parser.add_argument("--program", type=Path, help="a build of the Lean checker to use")
    parser.add_argument("--every", type=int, default=1, help="run Python on one in so many")
    options = parser.parse_args(words)
    files = sorted([*options.folder.rglob("*.json"), *options.folder.rglob("*.json.gz")])
    if not files:
        parser.error(f"{options.folder}: no certificates")
    program = options.program.absolute() if options.program else built()
    table = harness.Table("verified", COLUMNS, options.results)
    done = {row["certificate"] for row in table.rows()}
    for file in files:
        name = file.relative_to(options.folder).as_posix()
        if name not in done:
            both = zlib.crc32(name.encode()) % options.every == 0
            table.add(certificate=name, **compared(file, program, both=both))
    print(summary(table.rows()))
    return int(not all(map(passed, table.rows())))


if __name__ == "__main__":
    sys.exit(main())
