"""Jobs for the pool, and ways to watch them. Workers import this module, so it stays light."""

import multiprocessing
import os
import signal
import sys
import time
from pathlib import Path


class PickyError(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def act(job):
    match job:
        case "raise":
            raise ValueError("no good")
        case "picky":
            raise PickyError(1, 2)
        case "exit":
            sys.exit(3)
        case "kill":
            os.kill(os.getpid(), signal.SIGKILL)
        case "pid":
            return os.getpid()
        case "kill parent":
            os.kill(os.getppid(), signal.SIGKILL)
        case "orphan":
            multiprocessing.get_context("fork").Process(target=time.sleep, args=[600]).start()
            os._exit(7)
        case "print":
            print("chatter")
            return sys.stdin.read()
        case "lambda":
            return lambda: None
        case "processes":
            with multiprocessing.get_context("fork").Pool(1) as pool:
                return pool.map(abs, [-1, -2])
        case ("hang once", marker):
            if Path(marker).exists():
                return "second try"
            Path(f"{marker}.new").write_text(f"{os.getpid()} {os.getppid()}")
            os.replace(f"{marker}.new", marker)
            time.sleep(600)
    return job * job


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return outcome


def has_ended(pid):
    import psutil

    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
