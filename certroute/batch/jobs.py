"""Solve many instance files, each in a process of its own, and keep every result as it comes."""

import hashlib
import os
import shlex
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from fnmatch import fnmatch
from pathlib import Path
from typing import Any, NamedTuple

import certroute
from certroute.batch.pool import run_jobs
from certroute.batch.results import Ledger, Record
from certroute.checker.core.task import decimal
from certroute.errors import InputError, InputWarning
from certroute.formats.files.reading import read_bytes
from certroute.formats.files.writing import check_outputs, write_atomically
from certroute.report.text import gap
from certroute.result import Result, rounded

# What lies beside instances: notes, solutions, certificates, pictures, locks of open workbooks.
_OTHER_SUFFIXES = "md rst pdf html htm png svg json json.gz geojson vipr sol tour log py sh zip"
_OTHER_FILES = ["readme*", "license*", "~$*", *(f"*.{end}" for end in _OTHER_SUFFIXES.split())]


class Job(NamedTuple):
    """All that a worker needs, since it may not see this machine's disk."""

    path: Path
    content: bytes
    options: dict[str, Any]
    key: str


def find_instances(paths: Iterable[Path], pattern: str | None, outputs: list[Path]) -> list[Path]:
    """The files named, and those in or below the folders named, each once."""
    own = {os.path.realpath(path) for path in outputs}
    found: dict[str, Path] = {}
    for path in paths:
        for file in _walk(path, pattern, own) if os.path.isdir(path) else [path]:
            found.setdefault(os.path.realpath(file), file)
    if not found:
        raise InputError(f"no instance files found{f' that match {pattern}' if pattern else ''}")
    if not any(map(os.path.exists, found)):
        raise InputError(f"{next(iter(found.values()))}: No such file or directory")
    return list(found.values())


def _walk(top: Path, pattern: str | None, own: set[str]) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: {error.strerror}")

    for folder, subfolders, names in os.walk(top, onerror=refuse):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        for file in (Path(folder, name) for name in sorted(names) if not name.startswith(".")):
            other = any(fnmatch(file.name.lower(), kind) for kind in _OTHER_FILES)
            wanted = not other if pattern is None else fnmatch(file.name, pattern)
            if wanted and file.is_file() and os.path.realpath(file) not in own:
                yield file


def _digest(data: bytes, digits: int) -> str:
    return hashlib.sha256(data).hexdigest()[:digits]


class Batch:
    """Files to solve under one set of the options of `certroute.solve`."""

    def __init__(
        self, files: list[Path], options: dict[str, Any], *, results: Path, certificates: Path
    ) -> None:
        check_outputs([results], files)
        self.files, self.folder, self.ledger = files, certificates, Ledger(results)
        self.options = {name: value for name, value in sorted(options.items()) if value is not None}
        self._home = os.path.dirname(os.path.realpath(results))

    def run(
        self, report: Callable[[Record, bool], None], *, processes: int, scheduler: str | None
    ) -> None:
        """Call ``report(record, is_new)`` once for each file, after its row is on the disk."""
        with _claimed(self.folder):
            self.ledger = Ledger(self.ledger.path)  # another batch may have ended meanwhile
            stream = run_jobs(solve_job, self._jobs(report), workers=processes, scheduler=scheduler)
            try:
                with closing(stream):
                    for job, outcome in stream:
                        report(self._record(job, outcome), True)
            finally:
                if self.ledger.path.exists():
                    self.ledger.rewrite()

    def _jobs(self, report: Callable[[Record, bool], None]) -> Iterator[Job]:
        for path in self.files:
            try:
                job = self._job(path, read_bytes(path))
            except InputError as error:
                report(self._record(self._job(path, b""), error), True)
                continue
            known = self.ledger.find(job.key)
            if known and known.settled and self._certificate(job).is_file():
                report(known, False)
            else:
                yield job

    def _job(self, path: Path, content: bytes) -> Job:
        place = os.fsencode(os.path.relpath(os.path.realpath(path), self._home))
        options = ascii(self.options).encode()
        key = f"f{_digest(place, 12)}-{_digest(content, 16)}-{_digest(options, 12)}"
        return Job(path, content, self.options, key)

    def _certificate(self, job: Job) -> Path:
        stem = Path(job.path.name.removesuffix(".gz")).stem[:50]
        return self.folder / f"{stem}-{_digest(job.key.encode(), 10)}.json.gz"

    def _record(self, job: Job, outcome: tuple[Record, bytes] | Exception) -> Record:
        """Store the certificate and then the row, so that no row is without its certificate."""
        if isinstance(outcome, Exception):
            known = isinstance(outcome, InputError | RuntimeError)
            record = Record("", "error", reason=str(outcome) if known else repr(outcome))
        else:
            record, target = outcome[0], self._certificate(job)
            try:
                write_atomically(target, outcome[1])
                record = record._replace(certificate=os.path.relpath(target.resolve(), self._home))
            except InputError as error:
                record = Record("", "error", reason=str(error))
        flags = " ".join(
            name.replace("_", "-") + ("" if value is True else f"={shlex.quote(str(value))}")
            for name, value in self.options.items()
        )
        record = record._replace(instance=str(job.path), options=flags, key=job.key)
        self.ledger.add(record)
        return record


@contextmanager
def _claimed(folder: Path) -> Iterator[None]:
    """Make the folder, and keep a second batch out of it until this one ends."""
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError as error:
            raise InputError(f"{folder}: cannot hold certificates: {error.strerror}") from None
        if sys.platform != "win32":
            import fcntl

            stack.callback(os.close, handle := os.open(folder, os.O_RDONLY))
            try:
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{folder}: another batch is writing here") from None
            except OSError:  # some network file systems have no locks
                pass
        yield


def solve_job(job: Job) -> tuple[Record, bytes]:
    """Solve and check one instance, and return its row and its gzipped certificate."""
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        copy, saved = Path(scratch, job.path.name), Path(scratch, "certificate.json.gz")
        copy.write_bytes(job.content)
        began = time.monotonic()
        try:
            result = certroute.solve(copy, **job.options)
        except InputError as error:
            raise InputError(str(error).replace(str(copy), str(job.path))) from None
        seconds = time.monotonic() - began
        result.save(saved)
        notes = "; ".join(str(w.message) for w in caught if w.category is InputWarning)
        notes = notes.replace(str(copy), str(job.path))
        return _row(result)._replace(seconds=f"{seconds:.2f}", warnings=notes), saved.read_bytes()


def _row(result: Result) -> Record:
    record = Record("", result.verdict, result.problem or "", reason=result.reason or "")
    value = result.value
    if value is None or result.bound is None:
        return record
    return record._replace(
        value=decimal(value),
        bound=decimal(result.bound),
        gap_percent=gap(value, result.bound).removesuffix("%"),
        optimal=str(result.optimal).lower(),
        lp_value="" if result.lp_value is None else decimal(rounded(result.lp_value)),
        factor=str(result.factor or ""),
    )
