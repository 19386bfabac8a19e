"""A real Dask scheduler on the loopback interface, with workers in processes of their own."""

import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from tests.support import ROOT

_WORKER = """
import asyncio, sys
sys.path.insert(0, sys.argv[2])
from distributed import Worker

async def main():
    options = dict(host="127.0.0.1", dashboard_address="127.0.0.1:0", dashboard=False)
    async with Worker(sys.argv[1], nthreads=1, memory_limit=0, **options) as worker:
        await worker.finished()

asyncio.run(main())
"""


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)


@contextmanager
def dask_cluster(folder, workers):
    """Yield the cluster and its workers by process id. They run in `folder`, unlike the test."""
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        command = [sys.executable, "-c", _WORKER, cluster.scheduler_address, str(ROOT)]
        started = [subprocess.Popen(command, cwd=folder) for _ in range(workers)]
        try:
            wait_until(lambda: sum(map(bool, cluster.scheduler.running)) == workers)
            yield cluster, {process.pid: process for process in started}
        finally:
            for process in started:
                process.kill()
                process.wait()
