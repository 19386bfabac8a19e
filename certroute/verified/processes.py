"""A child process that never outlives the wait for it."""

import atexit
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import inf
from pathlib import Path
from typing import NamedTuple

PAUSE = 0.05  # a thread can be stopped only between two waits


class Ended(NamedTuple):
    code: int | None  # None if it was not started, or was stopped
    out: str
    err: str

    @property
    def cause(self) -> str:
        """How it ended, with the last line of its standard error."""
        words = self.err.strip().splitlines()[-1:]
        if self.code is not None:
            words.insert(0, f"signal {-self.code}" if self.code < 0 else f"status {self.code}")
        return ": ".join(words)[:300]


def run(
    command: Sequence[str | Path],
    *,
    folder: Path | None = None,
    environment: Mapping[str, str] | None = None,
    seconds: float = inf,
    family: bool = False,
) -> Ended:
    """Run a command to its end, or for so many seconds.

    With ``family`` it gets a process group of its own, and its children are stopped with it.
    """
    family = family and sys.platform != "win32"
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        try:
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                cwd=folder,
                env=environment,
                process_group=0 if family else None,
            )
        except OSError as error:
            return Ended(None, "", f"{command[0]}: {error.strerror}")
        code = _awaited(process, time.monotonic() + seconds, family)
        out.seek(0)
        err.seek(0)
        said, complaint = (file.read().decode(errors="replace") for file in (out, err))
    return Ended(code, said, f"stopped after {seconds:g} s" if code is None else complaint)


def _awaited(process: subprocess.Popen[bytes], deadline: float, family: bool) -> int | None:
    def stop() -> None:
        if family:
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()

    atexit.register(stop)  # for a wait in a thread that the interpreter abandons
    try:
        while time.monotonic() < deadline:
            with suppress(subprocess.TimeoutExpired):
                return process.wait(PAUSE)
        return None
    finally:
        stop()
        process.wait()
        atexit.unregister(stop)
