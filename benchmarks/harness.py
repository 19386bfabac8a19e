"""What the benchmarks share: timing a command from outside, and a table written row by row."""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

RESULTS = Path(__file__).parent / "results"
CERTROUTE = [sys.executable, "-m", "certroute"]


@dataclass(frozen=True)
class Run:
    """One process, start-up included. ``output`` is the JSON object that it printed."""

    seconds: float
    megabytes: int  # the peak of its largest process
    output: dict[str, Any]
    cpu_seconds: float


def measure(*command: object) -> Run:
    """Run a command that prints one JSON object."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        began = time.monotonic()
        process = subprocess.Popen([str(word) for word in command], stdout=out, stderr=err)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        try:
            output = json.load(out)
        except ValueError:
            output = {"verdict": "error", "reason": err.read().decode(errors="replace")[-300:]}
    cpu_seconds = round(usage.ru_utime + usage.ru_stime, 3)
    return Run(round(seconds, 2), usage.ru_maxrss // 1024, output, cpu_seconds)


class Table:
    """A CSV file under results/. Rows are appended as they come, so a run can be resumed.

    With a folder of ``certificates``, those of the rows are kept in one of the table's name there.
    """

    def __init__(
        self,
        name: str,
        columns: list[str],
        folder: Path = RESULTS,
        certificates: Path | None = None,
    ) -> None:
        self.path, self.columns = folder / f"{name}.csv", columns
        self.certificates = certificates / name if certificates else None

    def keep(self, certificate: Path, *names: object) -> None:
        """Copy a certificate, if they are kept and it was written."""
        if self.certificates and certificate.exists():
            self.certificates.mkdir(parents=True, exist_ok=True)
            stem = "-".join(word.strip("-") for name in names for word in str(name).split())
            shutil.copy(certificate, self.certificates / (stem + "".join(certificate.suffixes)))

    def rows(self) -> list[dict[str, str]]:
        if not self.path.exists():
            return []
        with self.path.open(newline="") as file:
            return list(csv.DictReader(file))

    def has(self, **values: object) -> bool:
        return any(all(row[k] == str(v) for k, v in values.items()) for row in self.rows())

    def add(self, **row: object) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        fresh = not self.path.exists()
        with self.path.open("a", newline="") as file:
            writer = csv.DictWriter(file, self.columns, lineterminator="\n")
            if fresh:
                writer.writeheader()
            writer.writerow(row)
        print(*(f"{key}={value}" for key, value in row.items()), flush=True)


def arguments(description: str | None, *, keeping: bool = False) -> argparse.ArgumentParser:
    """A parser with the options that every benchmark takes."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="public data")
    parser.add_argument("--results", type=Path, default=RESULTS, help="where the tables go")
    if keeping:
        parser.add_argument("--certificates", type=Path, help="a folder that keeps them")
    return parser
