"""A real Dask scheduler on the loopback interface, with workers in processes of their own."""

import csv
import json
import pickle
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import certroute
from certroute.batch import cluster as dask_side
from certroute.batch import pool
from certroute.cli import main
from tests.batch.jobs import act, has_ended, wait_until
from tests.support import ROOT

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

pytestmark = pytest.mark.slow

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
QUIET = {"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "1s"}
WORKER = f"""
import asyncio, sys
sys.path.insert(0, sys.argv[2])
import dask
from distributed import Worker

dask.config.set({QUIET})

async def main():
    async with Worker(sys.argv[1], nthreads=1, dashboard=False, **{LOOPBACK}) as worker:
        await worker.finished()

asyncio.run(main())
"""


class Cluster:
    """Its workers run in a folder of their own, so a test's relative paths mean nothing to them."""

    def __init__(self, scheduler, folder):
        self.scheduler, self.folder, self.workers = scheduler, folder, {}

    def staff(self, count):
        """Return the scheduler's address once it has exactly so many workers."""
        while len(self.workers) > count:
            self.kill(next(iter(self.workers)))
        while len(self.workers) < count:
            command = [sys.executable, "-c", WORKER, self.scheduler.address, str(ROOT)]
            process = subprocess.Popen(command, cwd=self.folder)
            self.workers[process.pid] = process
        wait_until(lambda: len(self.scheduler.running) == count)
        return self.scheduler.address

    def kill(self, pid):
        process, before = self.workers.pop(pid), len(self.scheduler.running)
        process.kill()
        process.wait()
        wait_until(lambda: len(self.scheduler.running) < max(before, 1))

    def run_and_kill_a_busy_worker(self, *arguments):
        """Return the exit code of the command."""

        def busy():
            return [pid for pid in self.workers if psutil.Process(pid).children()]

        address = self.staff(2)
        with ThreadPoolExecutor(1) as thread:
            killing = thread.submit(lambda: self.kill(wait_until(busy)[0]))
            with pytest.raises(SystemExit) as exit_:
                main([*arguments, "--scheduler", address])
            killing.result()
        return exit_.value.code


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    options = {"protocol": "tcp://", "scheduler_kwargs": {"dashboard": False}}
    with (
        dask.config.set(QUIET),
        distributed.LocalCluster(n_workers=0, **options, **LOOPBACK) as local,
    ):
        cluster = Cluster(local.scheduler, tmp_path_factory.mktemp("workers"))
        try:
            yield cluster
        finally:
            cluster.staff(0)


@pytest.mark.parametrize("address", ["", "tcp://127.0.0.1", "foo://127.0.0.1:1", "127.0.0.1:99999"])
def test_a_malformed_address_is_an_input_error(address):
    with pytest.raises(certroute.InputError, match="no scheduler's address"):
        list(pool.run_jobs(act, [1], workers=1, scheduler=address))


def test_a_scheduler_that_does_not_answer_is_an_input_error(monkeypatch):
    monkeypatch.setattr(dask_side, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(certroute.InputError, match="no Dask scheduler answers"):
            list(pool.run_jobs(act, [1], workers=1, scheduler=address))


def test_a_cluster_without_workers_is_given_up(cluster, monkeypatch):
    monkeypatch.setattr(dask_side, "NO_WORKER_SECONDS", 0.1)
    with pytest.raises(certroute.InputError, match="no Dask worker"):
        list(pool.run_jobs(act, [1], workers=1, scheduler=cluster.staff(0)))


def test_a_crash_spares_the_worker_and_a_lost_workers_job_runs_again(cluster, tmp_path):
    marker = tmp_path / "marker"
    jobs = [("hang once", marker), "kill", "processes"]
    stream = pool.run_jobs(act, jobs, workers=1, scheduler=cluster.staff(2))
    first = next(stream)
    wait_until(marker.exists)
    child, worker = map(int, marker.read_text().split())
    cluster.kill(worker)
    results = dict([first, *stream])
    assert results[jobs[0]] == "second try"
    assert isinstance(results["kill"], pool.WorkerDiedError)
    assert results["processes"] == [1, 2]
    wait_until(lambda: has_ended(child))


def test_a_batch_outlives_a_worker_and_shares_no_files(cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = ["a.txt", "b.txt"]
    for way, name in enumerate(names, 6):
        (tmp_path / name).write_text(f"1 1\n0 0 0\n{way} 0 0\n3 4 5\n")
    assert cluster.run_and_kill_a_busy_worker("batch", *names) == 1
    rows = list(csv.DictReader((tmp_path / "results.csv").read_text().splitlines()))
    assert [(row["instance"], row["verdict"]) for row in rows] == [(n, "infeasible") for n in names]
    for row in rows:
        assert certroute.check(row["certificate"], row["instance"]).verdict == "infeasible"
    assert not list(cluster.folder.iterdir())


def test_a_campaign_outlives_a_worker(cluster, tmp_path, capsys):
    options = ["--property", "regret-metric", "--seconds", "0", "--json", "-o", str(tmp_path)]
    assert cluster.run_and_kill_a_busy_worker("fuzz", *options) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["properties"]["regret-metric"]["instances"] > 0


def test_one_child_serves_a_whole_run_and_ends_with_it(cluster):
    stream = pool.run_jobs(act, ["pid"] * 3, workers=1, scheduler=cluster.staff(1))
    (pid,) = {outcome for _, outcome in stream}
    wait_until(lambda: has_ended(pid))


def test_an_idle_child_of_a_run_that_died_is_ended(monkeypatch):
    monkeypatch.setattr(dask_side, "IDLE_SECONDS", 0.05)
    pid = pickle.loads(dask_side._run_on_worker("run", pickle.dumps((act, "pid"))))
    wait_until(lambda: has_ended(pid))
    assert not dask_side._kept


def test_a_job_that_dask_gives_up_on_says_so_in_words(cluster, monkeypatch):
    monkeypatch.setattr(cluster.scheduler, "allowed_failures", 1)
    stream = pool.run_jobs(act, ["kill parent"], workers=1, scheduler=cluster.staff(2))
    ((_, error),) = stream
    assert isinstance(error, pool.WorkerDiedError)
    assert str(error).startswith("Dask gave up on this job after losing 2 workers")
