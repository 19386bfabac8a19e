"""Both checkers on a folder of certificates: the verdict and the CPU time of each.

Each checker is a process of its own, start-up included, and reads the same file of plain JSON.
Certificates that already have a row are skipped, so remove the table when they or a checker change.
"""

import os
import subprocess
import sys
import tempfile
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
    with tempfile.TemporaryFile("w+") as out:
        process = subprocess.Popen(command, stdout=out)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        opinion = opinion_in(out.read())
    return opinion, round(usage.ru_utime + usage.ru_stime, 3)


def compared(certificate: Path, program: Path) -> dict[str, object]:
    """One row."""
    document, text = texts.read_once(certificate)
    row: dict[str, object] = {"kind": document["proof"]["kind"]}
    row["nodes"] = len(document["instance"]["ids"])
    with texts.on_disk(text) as file:
        python = timed(sys.executable, "-S", "-c", PYTHON, Path(checker.__file__).parents[1], file)
        lean = timed(program, file)
        row["agreement"] = agreement(python[0], lean[0], file)
    for who, (opinion, seconds) in {"python": python, "lean": lean}.items():
        row |= {f"{who}_verdict": opinion.verdict, f"{who}_seconds": seconds}
    figures = {"value": lean[0].value, "bound": lean[0].bound}
    return row | figures | {"unchecked": " ".join(lean[0].unchecked)}


def passed(row: dict[str, str]) -> bool:
    """Whether both checkers confirmed the same claim."""
    return row["agreement"] == "same" and row["lean_verdict"] in ("accepted", "infeasible")


def summary(rows: list[dict[str, str]]) -> str:
    """A table in Markdown, with a line for each kind of proof."""
    lines = [
        "| kind | certificates | verified | Python, CPU s | Lean, CPU s |",
        "|---|--:|--:|--:|--:|",
    ]
    for kind in [*sorted({row["kind"] for row in rows}), "all"]:
        some = [row for row in rows if kind in (row["kind"], "all")]
        verified = sum(map(passed, some))
        python, lean = (sum(float(r[f"{who}_seconds"]) for r in some) for who in ("python", "lean"))
        lines.append(f"| {kind} | {len(some)} | {verified} | {python:.1f} | {lean:.1f} |")
    return "\n".join(lines)


def main(words: Sequence[str] | None = None) -> int:
    parser = harness.arguments(__doc__)
    parser.add_argument("folder", type=Path, help="has *.json and *.json.gz, at any depth")
    parser.add_argument("--program", type=Path, help="a build of the Lean checker to use")
    options = parser.parse_args(words)
    files = sorted([*options.folder.rglob("*.json"), *options.folder.rglob("*.json.gz")])
    if not files:
        parser.error(f"{options.folder}: no certificates")
    program = options.program.absolute() if options.program else built()
    table = harness.Table("verified", COLUMNS, options.results)
    for file in files:
        name = file.relative_to(options.folder).as_posix()
        if not table.has(certificate=name):
            table.add(certificate=name, **compared(file, program))
    print(summary(table.rows()))
    return int(not all(map(passed, table.rows())))


if __name__ == "__main__":
    sys.exit(main())
