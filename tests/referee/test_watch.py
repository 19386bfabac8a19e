"""A check under a time limit, and its progress."""

import threading
from math import inf

import pytest

from certroute import InputError
from certroute.checker.core.progress import counted
from certroute.referee import watch
from tests.batch.jobs import wait_until


def test_endless_work_is_given_up_and_stopped():
    stopped = threading.Event()

    def work(enter):
        enter("checking the proof")
        try:
            while True:
                pass
        finally:
            stopped.set()

    with pytest.raises(InputError, match=r"no verdict: --time-limit 0\.3 ran out while checking"):
        watch.watched(work, 0.3, lambda _: None)
    wait_until(stopped.is_set)


def test_the_checkers_counts_are_reported(monkeypatch):
    monkeypatch.setattr(watch, "PAUSE", 0.01)
    seen = []

    def work(enter):
        enter("checking")
        for step in counted(range(1, 3), "step"):
            wait_until(lambda step=step: f"checking: step {step} of 2" in seen)
        return "verdict"

    assert watch.watched(work, inf, seen.append) == "verdict"


def test_an_error_of_the_work_is_the_callers():
    with pytest.raises(ZeroDivisionError):
        watch.watched(lambda _: 1 // 0, inf, print)
