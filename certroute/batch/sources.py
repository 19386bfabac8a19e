"""Which files are a batch's instances, and how many each of them holds."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from certroute.errors import InputError
from certroute.formats.files.reading import read_bytes, read_text
from certroute.formats.instances import datasets, json_task

# What lies beside instances: notes, solutions, certificates, pictures, locks of open workbooks.
_OTHER_SUFFIXES = "md rst pdf html htm png svg vipr sol tour npy jsonl log py sh zip"
_OTHER_FILES = ["readme*", "license*", "~$*", *(f"*.{end}" for end in _OTHER_SUFFIXES.split())]
_JSON = (".json", ".geojson", ".json.gz", ".geojson.gz")


@dataclass(frozen=True)
class Source:
    """A file, and the number of its instances if it is a data set."""

    path: Path
    size: int | None = None

    @property
    def items(self) -> Sequence[int | None]:
        return [None] if self.size is None else range(self.size)

    @property
    def count(self) -> int:
        return len(self.items)


def find_instances(paths: Iterable[Path], pattern: str | None, others: list[Path]) -> list[Path]:
    """The files named, and those in or below the folders named but for the ``others``."""
    own = {os.path.realpath(path) for path in others}
    found: dict[str, Path] = {}
    for path in paths:
        if not os.path.isdir(path):
            found.setdefault(os.path.realpath(path), path)
            continue
        for file in files_in(path, own):
            if _is_instance(file) if pattern is None else fnmatch(file.name, pattern):
                found.setdefault(os.path.realpath(file), file)
    if not found:
        raise InputError(f"no instance files found{f' that match {pattern}' if pattern else ''}")
    if not any(map(os.path.exists, found)):
        raise InputError(f"{next(iter(found.values()))}: No such file or directory")
    return list(found.values())


def files_in(top: Path, skipped: set[str]) -> Iterator[Path]:
    """The files in or below a folder, in order of name; none that is hidden or to be skipped."""

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: {error.strerror}")

    def visible(folder: str, names: list[str]) -> list[str]:
        shown = (name for name in sorted(names) if not name.startswith("."))
        return [name for name in shown if os.path.realpath(Path(folder, name)) not in skipped]

    for folder, subfolders, names in os.walk(top, onerror=refuse):
        subfolders[:] = visible(folder, subfolders)
        yield from filter(Path.is_file, (Path(folder, name) for name in visible(folder, names)))


def _is_instance(file: Path) -> bool:
    name = file.name.lower()
    if any(fnmatch(name, kind) for kind in _OTHER_FILES):
        return False
    if name.endswith(_JSON):
        with suppress(InputError, ValueError, RecursionError):
            text = read_text(file)
            return "certroute-certificate" not in text[:100] and _states_instance(json.loads(text))
        return False
    return True


def _states_instance(document: Any) -> bool:
    """Whether JSON is a task, VROOM's input, OSRM's table or a map's points: no solution is."""
    if not isinstance(document, dict) or "routes" in document:
        return False
    if document.get("format") == json_task.FORMAT:
        return True
    if isinstance(features := document.get("features"), list):
        notes = (feature.get("properties") for feature in features if isinstance(feature, dict))
        return not any(isinstance(note, dict) and note.get("kind") == "route" for note in notes)
    tables = (document.get(key) for key in ("durations", "distances"))
    is_table = any(
        isinstance(table, list) and table and isinstance(table[0], list) for table in tables
    )
    return is_table or {"jobs", "vehicles"} <= document.keys()


def sources_of(files: list[Path], *, whole_sets: bool) -> list[Source]:
    """Count the instances of each data set. A bad one counts as one file, whose row says why."""
    return [Source(file, _size(file) if whole_sets else None) for file in files]


def _size(file: Path) -> int | None:
    with suppress(InputError, OSError):
        if file.is_file():  # a pipe can be read only once
            with file.open("rb") as stream:
                packed = stream.read(2) in (b"PK", b"\x1f\x8b")
            return datasets.size(read_bytes(file)) if packed else None
    return None
