"""Which answer belongs to which instance of a batch: by order in a file, or by name in a folder."""

import os
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from certroute.batch.sources import Source, files_in
from certroute.errors import InputError
from certroute.formats.files.reading import naming, read_bytes
from certroute.formats.solutions import answer_sets


class Answer(NamedTuple):
    """A solution as a file of its own would hold it, and its name for messages."""

    name: str
    content: bytes


Answers = Sequence[Answer | InputError]


def answers_for(sources: list[Source], path: Path, encoding: str | None) -> dict[Path, Answers]:
    """For each file, the answer to each of its instances, or why there is none.

    Raises
    ------
    InputError
        If a file of answers cannot be read, or has not one for each instance.
    """
    if os.path.isdir(path):
        return _by_name(sources, path, encoding)
    answers = iter(_in_order(sources, path, encoding))
    return {source.path: [next(answers) for _ in source.items] for source in sources}


def _in_order(sources: list[Source], path: Path, encoding: str | None) -> list[Answer]:
    actions = [source.size is not None for source in sources for _ in source.items]
    with naming(path):
        data = read_bytes(path)
        if actions == [False]:
            return [Answer(str(path), data)]
        parts = answer_sets.split(data, actions, encoding)
    return [Answer(f"{path}[{k}]", part) for k, part in enumerate(parts)]


def _stems(path: Path) -> list[str]:
    """``a.opt.tour`` may belong to ``a.opt.tsp``, or else to ``a.tsp``."""
    parts = path.name.removesuffix(".gz").split(".")
    return [".".join(parts[:k]) for k in range(max(len(parts) - 1, 1), 0, -1)]


def _by_name(sources: list[Source], folder: Path, encoding: str | None) -> dict[Path, Answers]:
    names = {name for source in sources for name in (source.path.name, _stems(source.path)[0])}
    files: dict[str, list[Path]] = defaultdict(list)
    for file in files_in(folder, {os.path.realpath(source.path) for source in sources}):
        if stem := next((stem for stem in _stems(file) if stem in names), None):
            files[stem].append(file)
    if not files:
        raise InputError(f"{folder}: no file there has the name of an instance")
    namesakes = Counter(_stems(source.path)[0] for source in sources)
    answers: dict[Path, Answers] = {}
    for source in sources:
        stem = _stems(source.path)[0]
        found = files.get(source.path.name) or files.get(stem, [])
        if namesakes[stem] > 1 and (len(found) > 1 or source.path.name not in files):
            home = source.path.absolute().parent
            alone = (
                sum(
                    s.path.absolute().parent.name == home.name and _stems(s.path)[0] == stem
                    for s in sources
                )
                == 1
            )
            found = [file for file in found if alone and file.absolute().parent.name == home.name]
        try:
            answers[source.path] = _in_order([source], _only(found, folder, stem), encoding)
        except InputError as error:
            answers[source.path] = [error] * source.count
    return answers


def _only(found: list[Path], folder: Path, stem: str) -> Path:
    if not found:
        raise InputError(f"{folder}: no answer named {stem}.* belongs to this instance alone")
    if len(found) > 1:
        raise InputError(f"both {found[0]} and {found[1]} could be the answer")
    return found[0]
