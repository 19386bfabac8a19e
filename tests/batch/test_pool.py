import sys
from itertools import count, islice

import pytest

from certroute.batch.pool import WorkerDiedError, run_jobs
from certroute.errors import InputError
from tests.batch.jobs import act, has_ended, wait_until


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
