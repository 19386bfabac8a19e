"""Run many jobs at once, on local processes or on a Dask cluster, so that none can stop another.

Every job runs in a child interpreter, on a cluster too. A crash there takes no Dask worker with
it, and the job has a main thread and may start processes, which a Dask worker does not allow.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from queue import SimpleQueue
from typing import IO, Any, TypeVar

from certroute.errors import InputError

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

CONNECT_SECONDS = 10.0
NO_WORKER_SECONDS = 120.0
_CHILD = "import sys; sys.path[:] = sys.argv[1:]; from certroute.batch.pool import _serve; _serve()"


class WorkerDiedError(RuntimeError):
    """The process that ran a job ended without an answer."""


def run_jobs(
    function: Callable[[Job], Outcome],
    jobs: Iterable[Job],
    *,
    workers: int,
    scheduler: str | None = None,
) -> Generator[tuple[Job, Outcome | Exception], None, None]:
    """Yield each job once, with its result or its exception, in the order in which they finish.

    Parameters
    ----------
    function
        Importable by name (not from ``__main__``). Jobs and results must pickle. What it prints
        goes to standard error.
    jobs
        Read lazily: a job is taken only when there is a place to run it.
    workers
        The number of local processes. A cluster runs one job on each of its threads instead.
    scheduler
        The address of a running Dask scheduler. A job whose worker is lost runs on another.

    Raises
    ------
    InputError
        If Dask is missing, or the scheduler does not answer or stays without workers.

    Notes
    -----
    A job whose process dies yields `WorkerDiedError`. Ctrl-C reaches the caller alone; closing
    the generator kills the local processes and all that they have started.
    """
    if workers < 1:
        raise InputError(f"the number of workers must be at least 1, not {workers}")
    if scheduler is None:
        return _run_locally(function, iter(jobs), workers)
    return _run_on_cluster(function, iter(jobs), scheduler)


def _run_locally(
    function: Callable[[Job], Any], jobs: Iterator[Job], workers: int
) -> Generator[tuple[Job, Any], None, None]:
    idle: list[_Child] = []
    running: dict[Future[bytes], tuple[Job, _Child]] = {}
    with ThreadPoolExecutor(workers) as threads:
        try:
            while True:
                for job in islice(jobs, workers - len(running)):
                    request = pickle.dumps((function, job))
                    child = idle.pop() if idle else _Child()
                    running[threads.submit(child.run, request)] = job, child
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    job, child = running.pop(future)
                    idle.append(child)
                    yield job, _outcome(future)
        finally:
            for child in [*idle, *(child for _, child in running.values())]:
                child.close()


def _run_on_cluster(
    function: Callable[[Job], Any], jobs: Iterator[Job], address: str
) -> Generator[tuple[Job, Any], None, None]:
    running: dict[Any, Job] = {}
    finished = threading.Event()
    with _connect(address) as client:
        staffed = time.monotonic()
        while True:
            threads = _count_threads(client, address)
            if threads:
                staffed = time.monotonic()
            elif time.monotonic() - staffed > NO_WORKER_SECONDS:
                raise InputError(f"{address}: no Dask worker for {NO_WORKER_SECONDS:g} seconds")
            for job in islice(jobs, max(0, max(threads, 1) - len(running))):
                future = client.submit(_run_once, pickle.dumps((function, job)), pure=False)
                future.add_done_callback(lambda _: finished.set())
                running[future] = job
            if not running:
                return
            finished.wait(1)
            finished.clear()
            for future in [future for future in running if future.done()]:
                if future.cancelled():
                    raise InputError(f"{address}: the Dask scheduler has dropped the jobs")
                with suppress(TimeoutError):  # the result was lost with its worker and is remade
                    outcome = _outcome(future, CONNECT_SECONDS)
                    yield running.pop(future), outcome


def _connect(address: str) -> Any:
    try:
        import distributed
        from distributed.comm.addressing import get_address_host_port
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'certroute[cluster]'") from None
    try:  # the client would hang on some of these, and start its own cluster on an empty one
        host, port = get_address_host_port(address)
    except (ValueError, AssertionError):
        host, port = "", 0
    if not host or not 0 < port < 2**16:
        raise InputError(f"{address!r} is no scheduler's address, which looks like tcp://HOST:8786")
    client: Any = distributed.Client
    try:
        return client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Dask has no one class for a bad address or a silent peer
        raise InputError(f"{address}: no Dask scheduler answers there ({error})") from None


def _count_threads(client: Any, address: str) -> int:
    try:
        return sum(client.nthreads().values())
    except Exception as error:
        raise InputError(f"{address}: the Dask scheduler no longer answers") from error


def _outcome(future: Any, timeout: float | None = None) -> Any:
    try:
        return pickle.loads(future.result(timeout))
    except TimeoutError:
        raise
    except Exception as error:
        return error


def _run_once(request: bytes) -> bytes:
    child = _Child()
    try:
        return child.run(request)
    finally:
        child.close()


class _Child:
    """An interpreter that answers one request at a time, and is started again if it has died."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._lock = threading.Lock()

    def run(self, request: bytes) -> bytes:
        process = self._start()
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            _send(process.stdin, request)
            reply: bytes = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._stop()
            code = process.returncode
            cause = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"status {code}"
            raise WorkerDiedError(f"the worker process died ({cause})") from None
        return reply

    def close(self) -> None:
        self._closed = True
        self._stop()

    def _start(self) -> subprocess.Popen[bytes]:
        if self._process is not None and self._process.returncode is not None:
            self._stop()
        with self._lock:
            if self._closed:
                raise WorkerDiedError("the pool is closed")
            if self._process is None:
                command = [sys.executable, "-c", _CHILD, *map(str, sys.path)]
                self._process = subprocess.Popen(
                    command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
                )
                threading.Thread(target=_clear_up, args=[self._process], daemon=True).start()
            return self._process

    def _stop(self) -> None:
        with self._lock:
            if self._process is not None:
                with suppress(OSError), self._process:
                    if self._process.returncode is None:
                        _kill_group(self._process.pid)
                self._process = None


def _clear_up(process: subprocess.Popen[bytes]) -> None:
    """End what a dead child has left behind, which could hold its pipe open for ever."""
    process.wait()
    _kill_group(process.pid)


def _kill_group(leader: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL)


def _send(pipe: IO[bytes], message: bytes) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _serve() -> None:
    """The child's main loop. It moves the pipes out of the way of what jobs read and print."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    waiting: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                waiting.put(pickle.load(requests))
        finally:  # the parent is gone, perhaps in the middle of a job
            _kill_group(os.getpid())

    threading.Thread(target=listen, daemon=True).start()
    while True:
        reply = _answer(waiting.get())
        sys.stdout.flush()
        _send(replies, reply)


def _answer(request: bytes) -> bytes:
    try:
        function, job = pickle.loads(request)
        return pickle.dumps(function(job))
    except BaseException as error:
        plain = RuntimeError(f"{type(error).__name__}: {error}")
        for candidate in (error, plain):
            candidate.add_note(traceback.format_exc())
        with suppress(Exception):
            if isinstance(pickle.loads(reply := pickle.dumps(error)), Exception):
                return reply
        return pickle.dumps(plain)
