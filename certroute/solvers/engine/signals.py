"""Ending a search early, with the best that it has."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from certroute.solvers.engine.control import Control


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _terminate(*_: object) -> None:
    signal.signal(signal.SIGTERM, _already_ending)
    raise KeyboardInterrupt


def _already_ending(*_: object) -> None:
    """SIGTERM often comes twice, as ``timeout`` sends it to the process and then to its group."""


@contextmanager
def sigterm_as_ctrl_c() -> Iterator[None]:
    """For the command, whose process is its own: a program that calls us keeps its SIGTERM."""
    if not _in_main_thread() or signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, _terminate)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


@contextmanager
def interruptible(control: Control) -> Iterator[None]:
    """Let a first Ctrl-C end the search as the deadline would; a second one aborts.

    A signal for which the program that called us has its own plans is left alone.
    """

    def interrupt(*_: object) -> None:
        control.interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    def terminate(*_: object) -> None:
        control.interrupted = True

    def restore() -> None:
        signal.signal(signal.SIGTERM, _already_ending if control.interrupted else _terminate)

    with ExitStack() as stack:
        if _in_main_thread() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, interrupt)
            stack.callback(signal.signal, signal.SIGINT, signal.default_int_handler)
        if _in_main_thread() and signal.getsignal(signal.SIGTERM) is _terminate:
            signal.signal(signal.SIGTERM, terminate)
            stack.callback(restore)
        yield
