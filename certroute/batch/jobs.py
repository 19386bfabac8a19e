"""Solve many instances, each in a process of its own, and keep every result as it comes."""

import hashlib
import os
import shlex
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import certroute
from certroute.batch.answers import Answer, answers_for
from certroute.batch.pool import run_jobs
from certroute.batch.results import Ledger, Record
from certroute.batch.sources import Source, sources_of
from certroute.checker.core.task import decimal
from certroute.errors import InputError, InputWarning
from certroute.formats.files.reading import naming, read_bytes
from certroute.formats.files.writing import certificate_bytes, check_outputs, write_atomically
from certroute.formats.instances import datasets
from certroute.referee.verifying import verified
from certroute.report.text import gap
from certroute.result import Result, rounded
from certroute.verified.building import built
from certroute.verified.texts import unpacked


class Job(NamedTuple):
    """All that a worker needs, since it may not see this machine's disk."""

    path: Path
    content: bytes
    options: dict[str, Any]
    key: str
    item: int | None = None  # its place in a data set
    matrix: bytes | None = None
    answer: Answer | None = None  # to certify, in place of solving

    @property
    def name(self) -> str:
        return str(self.path) if self.item is None else f"{self.path}[{self.item}]"

    @property
    def stem(self) -> str:
        stem = Path(self.path.name.removesuffix(".gz")).stem[:50]
        return stem if self.item is None else f"{stem}-{self.item}"


def _digest(data: bytes, digits: int) -> str:
    return hashlib.sha256(data).hexdigest()[:digits]


class Batch:
    """Files to solve, or to certify answers for, under one set of options."""

    def __init__(
        self,
        files: list[Path],
        options: dict[str, Any],
        *,
        results: Path,
        certificates: Path,
        answers: Path | None = None,
    ) -> None:
        self.options = {name: value for name, value in sorted(options.items()) if value is not None}
        matrix = self.options.get("matrix")
        check_outputs([results], [*files, *filter(None, [matrix, answers])])
        self.folder, self.ledger = certificates, Ledger(results)
        self._home = os.path.dirname(os.path.realpath(results))
        self._matrix, self._matrix_hash = None, b""
        if matrix is not None:
            with naming(matrix):
                self._matrix = read_bytes(matrix)
            self._matrix_hash = hashlib.sha256(self._matrix).digest()
        self.sources = sources_of(files, whole_sets="item" not in self.options)
        self.total = sum(source.count for source in self.sources)
        self._answers_path = answers
        self._answers = answers and answers_for(self.sources, answers, options.get("encoding"))

    def run(
        self, report: Callable[[Record, bool], None], *, processes: int, scheduler: str | None
    ) -> None:
        """Call ``report(record, is_new)`` once for each instance, after its row is on the disk."""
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
        for source in self.sources:
            answers = self._answers[source.path] if self._answers else [None] * source.count
            for item, content, answer in zip(source.items, _contents(source), answers, strict=True):
                if isinstance(content, InputError) or isinstance(answer, InputError):
                    error = next(e for e in (content, answer) if isinstance(e, InputError))
                    report(self._record(self._job(source.path, item, b"", None), error), True)
                    continue
                job = self._job(source.path, item, content, answer)
                known = self.ledger.find(job.key)
                if known and known.settled and self._certificate(job).is_file():
                    report(known, False)
                else:
                    yield job

    def _job(self, path: Path, item: int | None, content: bytes, answer: Answer | None) -> Job:
        place = os.fsencode(os.path.relpath(os.path.realpath(path), self._home))
        place += b"" if item is None else b"\0%d" % item
        place += b"\0answer" * bool(self._answers)  # an answer's row leaves a solved one alone
        inputs = content + self._matrix_hash
        inputs += hashlib.sha256(answer.content).digest() if answer else b""
        options = ascii({k: v for k, v in self.options.items() if k != "matrix"}).encode()
        key = f"f{_digest(place, 12)}-{_digest(inputs, 16)}-{_digest(options, 12)}"
        return Job(path, content, self.options, key, item, self._matrix, answer)

    def _certificate(self, job: Job) -> Path:
        return self.folder / f"{job.stem}-{_digest(job.key.encode(), 10)}.json.gz"

    def _record(self, job: Job, outcome: tuple[Record, bytes | None] | Exception) -> Record:
        """Store the certificate and then the row, so that no row is without its certificate."""
        if isinstance(outcome, Exception):
            known = isinstance(outcome, InputError | RuntimeError)
            record = Record("", "error", reason=str(outcome) if known else repr(outcome))
        elif outcome[1] is None:
            record = outcome[0]
        else:
            record, target = outcome[0], self._certificate(job)
            try:
                write_atomically(target, outcome[1])
                record = record._replace(certificate=os.path.relpath(target.resolve(), self._home))
            except InputError as error:
                record = Record("", "error", reason=str(error))
        flags = " ".join(
            name.replace("_", "-") + ("" if value is True else f"={shlex.quote(str(value))}")
            for name, given in (self.options | {"answers": self._answers_path}).items()
            for value in (given if isinstance(given, list) else [given])
            if value is not None
        )
        record = record._replace(instance=job.name, options=flags, key=job.key)
        self.ledger.add(record)
        return record


def _contents(source: Source) -> Iterator[bytes | InputError]:
    """The bytes of each instance of a file, or why they cannot be had."""
    try:
        data = read_bytes(source.path)
        if source.size is not None and datasets.size(data) != source.size:
            raise InputError("the data set has changed since the batch began")
    except InputError as error:
        yield from [error] * source.count
    else:
        yield from [data] if source.size is None else datasets.extract(data)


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


def solve_job(job: Job) -> tuple[Record, bytes | None]:
    """Solve or certify one instance, and return its row and its gzipped certificate, if any."""
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        copies = _Copies(Path(scratch))
        began = time.monotonic()
        try:
            result = _result(job, copies)
        except InputError as error:
            raise InputError(copies.named(str(error))) from None
        seconds = time.monotonic() - began
    said = [str(w.message) for w in caught if w.category is InputWarning]
    notes = "; ".join(warning for warning in said if warning not in result.cautions)
    row = _row(result)._replace(seconds=f"{seconds:.2f}", warnings=notes)
    row = Record(*map(copies.named, row))
    if result.certificate is None:
        return row, None
    # The notes say how to read the user's own files, for ``check --instance``.
    own = {"item": job.item, "matrix": job.options.get("matrix")}
    result.certificate["notes"]["read"] |= {k: str(v) for k, v in own.items() if v is not None}
    data = certificate_bytes(f"{job.stem}.json.gz", result.certificate)
    return _verified(row, result, data) if job.options.get("verified") else row, data


def _verified(row: Record, result: Result, data: bytes) -> Record:
    """Give the Lean checker the certificate as it will be stored, whatever the outcome."""
    try:
        result = verified(result, unpacked(data), built())
    except InputError as error:
        return Record("", "error", row.problem, reason=str(error), verified="false")
    said = str(result.verified).lower()
    return row._replace(verified=said, unverified=" ".join(result.unverified))


class _Copies:
    """A job's files in a scratch folder, and the names that the user knows them by."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._names: dict[str, str] = {}

    def add(self, file_name: str, content: bytes, known_as: object) -> Path:
        copy = self._scratch / str(len(self._names)) / file_name
        copy.parent.mkdir()
        copy.write_bytes(content)
        self._names[str(copy)] = str(known_as)
        return copy

    def named(self, text: str) -> str:
        for copy, name in self._names.items():
            text = text.replace(copy, name)
        return text


def _result(job: Job, copies: _Copies) -> Result:
    options = {name: value for name, value in job.options.items() if name != "verified"}
    file_name = job.path.name if job.item is None else f"{job.stem}.npz"
    instance = copies.add(file_name, job.content, job.name)
    if job.matrix is not None:
        options["matrix"] = copies.add(Path(options["matrix"]).name, job.matrix, options["matrix"])
    if job.answer is None:
        return certroute.solve(instance, **options)
    answer = copies.add("answer", job.answer.content, job.answer.name)
    return certroute.certify(instance, answer, **options)


def _row(result: Result) -> Record:
    record = Record("", result.verdict, result.problem or "", reason=result.reason or "")
    record = record._replace(
        ignored="; ".join(result.ignored),
        cautions="; ".join(result.cautions),
        remarks="; ".join(remark for remark in result.remarks if remark not in result.cautions),
    )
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
