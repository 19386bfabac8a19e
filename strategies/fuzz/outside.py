"""Calling someone else's solver in a process of its own, where it may crash, hang or print."""

import faulthandler
import importlib
import json
import os
import reprlib
import shlex
import shutil
import subprocess
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from decimal import Decimal
from functools import cache, reduce
from pathlib import Path
from typing import Any, NamedTuple

from certroute.batch.pool import WorkerDiedError, run_jobs
from certroute.checker import Task
from certroute.errors import InputError
from certroute.formats.instances.tsplib.writer import dumps
from certroute.model.instance import Instance
from certroute.strategies.assertions import Claims, claims_of, require
from certroute.strategies.sample import Sample

IMPORT_SECONDS = 120
MAX_OUTPUT = 1 << 20
_LOG_TAIL = 1500


class Solver(NamedTuple):
    """A ``module:function`` or a command line, and the seconds that it has for each instance."""

    text: str
    is_command: bool
    timeout: float

    def view(self, sample: Sample) -> Instance:
        """The instance as this solver sees it: a file numbers its nodes from 1."""
        if not self.is_command:
            return sample
        task = sample.task()
        return Instance.from_task(Task({**task.document, "ids": [*range(1, task.n + 1)]}))


class _Call(NamedTuple):
    solver: Solver
    instance: Instance | None  # None only loads the solver
    folder: Path


@contextmanager
def running(solver: Solver, folder: Path) -> Iterator[Callable[[Instance], Claims]]:
    """Give a function that asks the solver, and raises ``AssertionError`` if it gives no answer.

    Entering raises ``InputError`` if the solver cannot be found.
    """
    waiting: list[_Call] = []

    def ask(instance: Instance | None) -> Claims:
        waiting.append(_Call(solver, instance, folder))
        _, outcome = next(outcomes)
        if isinstance(outcome, WorkerDiedError):
            raise AssertionError(_cause_of_death(solver, outcome, folder))
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    with closing(run_jobs(_answer, iter(waiting.pop, None), workers=1)) as outcomes:
        try:
            ask(None)
        except AssertionError:
            raise InputError(f"--solver {solver.text}: importing it crashed or hung") from None
        yield ask


def _tail(path: Path) -> str:
    with path.open("ab+") as file:
        file.seek(max(0, file.tell() - _LOG_TAIL))
        return file.read().decode(errors="replace").strip()


def _cause_of_death(solver: Solver, error: WorkerDiedError, folder: Path) -> str:
    with (folder / "stack").open("a+", errors="replace") as file:
        file.seek(0)
        stack = file.read()
    if not stack.startswith("Timeout"):
        return f"the solver crashed: {error}\n{_tail(folder / 'log')}".strip()
    main = stack.rpartition("Thread 0x")[2].splitlines()[1:2]
    where = "" if solver.is_command else "".join(f"\nit was in {line.strip()}" for line in main)
    return f"the solver gave no answer within {solver.timeout:g} seconds (--timeout){where}"


def _answer(call: _Call) -> Claims:
    """Runs in the child. The watchdog needs no interpreter lock, so it ends compiled loops too."""
    solver, instance, folder = call
    with open(os.devnull, "w") as void, (folder / "log").open("w") as log:
        os.dup2(void.fileno(), 1)
        os.dup2(log.fileno(), 2)
    with (folder / "stack").open("w") as stack:
        try:
            faulthandler.dump_traceback_later(IMPORT_SECONDS, file=stack, exit=True)
            found = _words(solver.text) if solver.is_command else _load(solver.text)
            if instance is None:
                return Claims(None)
            faulthandler.dump_traceback_later(solver.timeout, file=stack, exit=True)
            if isinstance(found, list):
                return _from_command(found, instance, folder)
            return _from_function(found, instance)
        finally:
            faulthandler.cancel_dump_traceback_later()


@cache
def _load(text: str) -> Callable[[Instance], Any]:
    module, _, name = text.rpartition(":")
    if not module or not name:
        raise InputError(f"--solver is module:function or file.py:function, not {text!r}")
    path = Path(module)
    sys.path.insert(0, str(path.resolve().parent) if path.suffix == ".py" else os.getcwd())
    try:
        loaded = importlib.import_module(path.stem if path.suffix == ".py" else module)
        function: Any = reduce(getattr, name.split("."), loaded)
    except (Exception, SystemExit) as error:
        raise InputError(f"--solver {text}: {type(error).__name__}: {error}") from None
    if not callable(function):
        raise InputError(f"--solver {text}: {name} is not a function")
    return function  # type: ignore[no-any-return]


def _from_function(function: Callable[[Instance], Any], instance: Instance) -> Claims:
    try:
        answer = function(instance)
    except BaseException as error:
        frames = traceback.format_tb(error.__traceback__)[1:][-3:]
        summary = f"the solver raised {type(error).__name__}: {error}"[:_LOG_TAIL]
        raise AssertionError("".join([summary, "\n", *frames]).strip()) from None
    return claims_of(answer)


def _words(command: str) -> list[str]:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"--command {command!r}: {error}") from None
    if not words or not shutil.which(words[0]):
        raise InputError(f"--command {command!r}: no such program, or it is not executable")
    return words if any("{}" in word for word in words) else [*words, "{}"]


def _from_command(words: list[str], instance: Instance, folder: Path) -> Claims:
    path = folder / "instance.oplib"
    path.write_text(dumps(instance))
    words = [word.replace("{}", str(path)) for word in words]
    try:
        process = subprocess.Popen(words, stdout=subprocess.PIPE)
    except OSError as error:
        raise AssertionError(f"the solver did not start: {error}") from None
    with process:
        printed = process.stdout.read(MAX_OUTPUT + 1) if process.stdout else b""
        if len(printed) > MAX_OUTPUT:
            process.kill()
    require(len(printed) <= MAX_OUTPUT, "the solver printed more than 1 MiB")
    code = process.returncode
    ending = f"was killed by signal {-code}" if code < 0 else f"exited with status {code}"
    require(not code, f"the solver {ending}\n{_tail(folder / 'log')}".strip())
    return claims_of(_parsed(printed.decode("utf-8-sig", errors="replace").strip()))


def _parsed(printed: str) -> Any:
    """JSON, or one route a line."""
    try:
        if printed.startswith(("{", "[", "null")):
            return json.loads(printed, parse_float=Decimal)
        rows = (line.replace(",", " ").split() for line in printed.splitlines())
        return [[int(word) for word in row] for row in rows if row]
    except (ValueError, RecursionError):
        shown = reprlib.repr(printed)
        raise AssertionError(f"the solver printed {shown}: neither routes nor JSON") from None
