import socket
import sys
from itertools import count, islice

import pytest

from certroute import pool
from certroute.errors import InputError
from certroute.pool import WorkerDiedError, run_jobs
from tests.cluster import dask_cluster, wait_until
from tests.jobs import act


def has_ended(pid):
    psutil = pytest.importorskip("psutil")
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_every_job_comes_back_once_with_its_result():
    assert sorted(run_jobs(act, range(7), workers=2)) == [(k, k * k) for k in range(7)]


def test_an_exception_of_any_kind_is_a_result():
    results = dict(run_jobs(act, ["raise", "picky", "exit", "lambda", 3], workers=1))
    assert isinstance(results["raise"], ValueError)
    assert "in act" in results["raise"].__notes__[0]
    assert str(results["picky"]) == "PickyError: 1 and 2"
    assert str(results["exit"]) == "SystemExit: 3"
    assert "pickle" in str(results["lambda"]) or "local object" in str(results["lambda"])
    assert results[3] == 9


def test_a_dead_worker_fails_its_own_job_alone():
    results = dict(run_jobs(act, [2, "kill", 3, "orphan", 4], workers=2))
    assert isinstance(results["kill"], WorkerDiedError)
    assert "signal 9" in str(results["kill"])
    assert "status 7" in str(results["orphan"])
    assert [results[k] for k in (2, 3, 4)] == [4, 9, 16]


def test_a_job_may_print_read_and_start_processes(capfd):
    results = dict(run_jobs(act, ["print", "processes"], workers=1))
    assert results == {"print": "", "processes": [1, 2]}
    assert capfd.readouterr() == ("", "chatter\n")


def test_jobs_are_taken_only_when_there_is_room():
    endless = count()
    assert list(islice(run_jobs(act, endless, workers=1), 2)) == [(0, 0), (1, 1)]
    assert next(endless) == 2


def test_closing_the_generator_ends_running_jobs(tmp_path):
    marker = tmp_path / "marker"
    results = run_jobs(act, [("hang once", marker), 2], workers=2)
    assert next(results) == (2, 4)
    wait_until(marker.exists)
    results.close()
    assert has_ended(int(marker.read_text().split()[0]))


def test_no_workers_is_an_input_error():
    with pytest.raises(InputError, match="at least 1"):
        run_jobs(act, [1], workers=0)


def test_a_missing_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"certroute\[cluster\]"):
        list(run_jobs(act, [1], workers=1, scheduler="tcp://127.0.0.1:0"))


def test_a_scheduler_that_does_not_answer_is_an_input_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(pool, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            list(run_jobs(act, [1], workers=1, scheduler=address))
    with pytest.raises(InputError, match="empty"):
        list(run_jobs(act, [1], workers=1, scheduler=""))


def test_a_cluster_without_workers_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "NO_WORKER_SECONDS", 0.1)
    with (
        dask_cluster(tmp_path, 0) as (cluster, _),
        pytest.raises(InputError, match="no Dask worker"),
    ):
        list(run_jobs(act, [1], workers=1, scheduler=cluster.scheduler_address))


def test_a_cluster_outlives_a_crashing_job_and_a_killed_worker(tmp_path):
    marker = tmp_path / "marker"
    jobs = [("hang once", marker), "kill", "processes", "raise", 5]
    with dask_cluster(tmp_path, 2) as (cluster, workers):
        stream = run_jobs(act, jobs, workers=1, scheduler=cluster.scheduler_address)
        first = next(stream)
        wait_until(marker.exists)
        child, worker = map(int, marker.read_text().split())
        workers[worker].kill()
        results = dict([first, *stream])
    assert results[jobs[0]] == "second try"
    assert isinstance(results["kill"], WorkerDiedError)
    assert isinstance(results["raise"], ValueError)
    assert (results["processes"], results[5]) == ([1, 2], 25)
    wait_until(lambda: has_ended(child))
