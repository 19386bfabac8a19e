"""A check under a time limit, with word of how far it has come."""

import ctypes
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from typing import TypeVar

from certroute.checker.core.progress import WATCHER
from certroute.errors import InputError

Outcome = TypeVar("Outcome")
Stage = Callable[[str], None]

PAUSE = 0.2


def watched(work: Callable[[Stage], Outcome], seconds: float, report: Stage) -> Outcome:
    """Run ``work``, which is given a function to name its stages; give up after so many seconds.

    It runs in a thread of its own, so the checker needs no clock, and no rule can outstay it.
    """
    deadline, future = time.monotonic() + seconds, Future[Outcome]()
    stage, count = "starting", ("", 0, 0)

    def enter(name: str) -> None:
        nonlocal stage, count
        stage, count = name, ("", 0, 0)

    def counting(what: str, done: int, total: int) -> None:
        nonlocal count
        count = what, done + 1, total

    def run() -> None:
        WATCHER.set(counting)
        try:
            future.set_result(work(enter))
        except BaseException as error:
            future.set_exception(error)

    thread = threading.Thread(target=copy_context().run, args=[run], daemon=True)
    thread.start()
    try:
        while (left := deadline - time.monotonic()) > 0:
            thread.join(min(left, PAUSE))
            if future.done():
                return future.result()
            report("{}: {} {:,} of {:,}".format(stage, *count) if count[0] else stage)
        raise InputError(f"no verdict: --time-limit {seconds:g} ran out while {stage}")
    finally:
        if not future.done():  # Python has no other way to stop a thread
            stop = ctypes.pythonapi.PyThreadState_SetAsyncExc
            stop(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(SystemExit))
