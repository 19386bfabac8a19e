"""Give the same files to the Python checker and to the Lean checker, and compare the verdicts."""

import json
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

from certroute import checker
from certroute.strategies.forge.target import Document, impatient
from certroute.verified.comparing import agreement, beyond_limits, python_opinion
from certroute.verified.program import opinions

COLUMNS = ("compared", "both pass", "both refuse", "limit", "unchecked", "not covered", "different")
AT_ONCE = 200
PATIENCE = 120.0  # seconds, for so many files


class Differential:
    """Counts the agreements on each kind of original, and saves each disagreement in a folder."""

    def __init__(self, program: Path, folder: Path, prefix: str) -> None:
        self.program, self.folder, self.prefix = program, folder, prefix
        self.counts: dict[str, Counter[str]] = defaultdict(Counter)
        self.disagreements: list[str] = []
        self._waiting: list[tuple[str, str]] = []

    def add(self, kind: str, document: Document) -> None:
        self._waiting.append((kind, json.dumps(document)))
        if len(self._waiting) == AT_ONCE:
            self.flush()

    def flush(self) -> None:
        """Compare the verdicts on the documents that are waiting."""
        waiting, self._waiting = self._waiting, []
        with tempfile.TemporaryDirectory() as scratch, impatient(checker):
            asked = {}
            for number, (kind, text) in enumerate(waiting):
                (file := Path(scratch, f"{number}.json")).write_text(text, "ascii")
                if beyond_limits(python := python_opinion(file)):
                    self.counts[kind].update(["compared", "limit"])
                else:
                    asked[file] = kind, python
            answers = opinions(self.program, list(asked), PATIENCE)
            for (file, (kind, python)), lean in zip(asked.items(), answers, strict=True):
                column: str = agreement(python, lean, file)
                if column == "same":
                    column = "both pass" if python.passed else "both refuse"
                elif column == "different":
                    self._save(file, f"{kind}: Python: {python}; Lean: {lean}")
                self.counts[kind].update(["compared", column])

    def _save(self, file: Path, verdicts: str) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        copy = self.folder / f"{self.prefix}-{len(self.disagreements) + 1}.json"
        copy.write_bytes(file.read_bytes())
        self.disagreements.append(f"{copy}: {verdicts}")
