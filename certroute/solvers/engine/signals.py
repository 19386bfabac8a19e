"""Ending a search early, with the best that it has."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from certroute.solvers.engine.control import Control


@contextmanager
def interruptible(control: Control) -> Iterator[None]:
    """Let a first Ctrl-C end the search as the deadline would; a second one aborts."""
    main = threading.current_thread() is threading.main_thread()
    if not main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield  # the program that called us has its own plans for the signal
        return

    def interrupt(*_: object) -> None:
        control.interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
