"""Jobs on a Dask cluster, whose workers keep a child each for the length of a run."""

import os
import pickle
import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any, TypeVar

from certroute.batch.child import Child, WorkerDiedError, outcome_of
from certroute.errors import InputError

Job = TypeVar("Job")

CONNECT_SECONDS = 10.0
NO_WORKER_SECONDS = 120.0
IDLE_SECONDS = 60.0  # after which a Dask worker ends a child whose run may have died


def run_on_cluster(
    function: Callable[[Job], Any], jobs: Iterator[Job], address: str
) -> Generator[tuple[Job, Any], None, None]:
    running: dict[Any, Job] = {}
    finished = threading.Event()
    with _connect(address) as client, _children_of(client) as run:
        staffed = time.monotonic()
        while True:
            threads = _count_threads(client, address)
            if threads:
                staffed = time.monotonic()
            elif time.monotonic() - staffed > NO_WORKER_SECONDS:
                raise InputError(f"{address}: no Dask worker for {NO_WORKER_SECONDS:g} seconds")
            for job in islice(jobs, max(0, max(threads, 1) - len(running))):
                future = client.submit(
                    _run_on_worker, run, pickle.dumps((function, job)), pure=False
                )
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
                    outcome = outcome_of(future, CONNECT_SECONDS)
                    yield running.pop(future), _in_words(outcome)


def _in_words(outcome: Any) -> Any:
    from distributed import KilledWorker

    if not isinstance(outcome, KilledWorker):
        return outcome
    return WorkerDiedError(
        f"Dask gave up on this job after losing {outcome.allowed_failures + 1} workers while they "
        "ran it; it may need more memory than they have"
    )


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


@contextmanager
def _children_of(client: Any) -> Iterator[str]:
    """Name a run, and when it ends, end the children that the cluster keeps for it."""
    run = os.urandom(8).hex()
    try:
        yield run
    finally:
        with suppress(Exception):  # a cluster that is out of reach ends them by itself
            client.run(_dismiss, run, on_error="ignore", callback_timeout=CONNECT_SECONDS)


# On a Dask worker: each child's run, and if it is idle, the timer that will end it.
_kept: dict[Child, tuple[str, threading.Timer | None]] = {}
_keeping = threading.Lock()


def _run_on_worker(run: str, request: bytes) -> bytes:
    with _keeping:
        idle = ((c, timer) for c, (owner, timer) in _kept.items() if owner == run and timer)
        child, timer = next(idle, (Child(), None))
        if timer:
            timer.cancel()
        _kept[child] = run, None
    try:
        return child.run(request)
    finally:
        with _keeping:
            if child in _kept:
                _kept[child] = run, (timer := threading.Timer(IDLE_SECONDS, _dismiss, [run, child]))
                timer.daemon = True
                timer.start()


def _dismiss(run: str, only: Child | None = None) -> None:
    """End a run's children, or just one of them if it is still idle."""
    with _keeping:
        for child, (owner, timer) in list(_kept.items()):
            if owner == run and (only is None or (child is only and timer)):
                del _kept[child]
                child.close()
                if timer:
                    timer.cancel()
