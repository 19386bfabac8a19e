"""An interpreter that runs jobs for another process, which outlives whatever they do."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any

_CHILD = "import sys; sys.path[:] = sys.argv[1:]; import certroute.batch.child as c; c._serve()"


class WorkerDiedError(RuntimeError):
    """The process that ran a job ended without an answer."""


def outcome_of(future: Any, timeout: float | None = None) -> Any:
    """What a job returned or raised, from the future of its child's reply."""
    try:
        return pickle.loads(future.result(timeout))
    except TimeoutError:
        raise
    except Exception as error:
        return error


class Child:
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
