"""Run many jobs at once, on local processes or on a Dask cluster, so that none can stop another.

Every job runs in a child interpreter, on a cluster too. A crash there takes no Dask worker with
it, and the job has a main thread and may start processes, which a Dask worker does not allow.
A child serves one job after another of the same run, so that it starts and loads only once.
"""

import pickle
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, TypeVar

from certroute.batch.child import Child, WorkerDiedError, outcome_of
from certroute.batch.cluster import run_on_cluster
from certroute.errors import InputError

__all__ = ["WorkerDiedError", "run_jobs"]

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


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
    return run_on_cluster(function, iter(jobs), scheduler)


def _run_locally(
    function: Callable[[Job], Any], jobs: Iterator[Job], workers: int
) -> Generator[tuple[Job, Any], None, None]:
    idle: list[Child] = []
    running: dict[Future[bytes], tuple[Job, Child]] = {}
    with ThreadPoolExecutor(workers) as threads:
        try:
            while True:
                for job in islice(jobs, workers - len(running)):
                    request = pickle.dumps((function, job))
                    child = idle.pop() if idle else Child()
                    running[threads.submit(child.run, request)] = job, child
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    job, child = running.pop(future)
                    idle.append(child)
                    yield job, outcome_of(future)
        finally:
            for child in [*idle, *(child for _, child in running.values())]:
                child.close()
