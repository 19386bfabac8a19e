"""Calling someone else's solver in a process of its own, where it may crash, hang or print."""

import faulthandler
import importlib
import json
import os
import re
import reprlib
import shlex
import shutil
import subprocess
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from decimal import Decimal
from functools import cache, partial, reduce
from pathlib import Path
from typing import Any, NamedTuple

from certroute.batch.pool import WorkerDiedError, run_jobs
from certroute.checker import Task
from certroute.errors import InputError
from certroute.formats.instances import json_task
from certroute.formats.instances.tables import writer as tables
from certroute.formats.instances.tsplib import vrplib_writer
from certroute.formats.instances.tsplib import writer as oplib
from certroute.model.instance import Instance
from certroute.strategies.adapters import ADAPTERS, Adapter, NotFoundError, UnsupportedError
from certroute.strategies.adapters.routing import SECONDS
from certroute.strategies.assertions import Claims, claims_of, require
from certroute.strategies.sample import Sample

FORMATS = ("oplib", "vrplib", "csv", "json")
UNSUPPORTED = 77  # the exit status of a command that skips an instance, as in Automake
IMPORT_SECONDS = 120
MAX_OUTPUT = 1 << 20
_LOG_TAIL = 1500
_ROADS_A_SECOND = 2000


class Solver(NamedTuple):
    """An adapter's name, a ``module:function`` or a command line.

    ``format`` is that of a command's file. ``seconds`` is the time that an adapter is told to
    search for, and ``timeout`` how much longer any solver may take.
    """

    text: str
    is_command: bool
    timeout: float
    format: str = "oplib"
    seconds: float | None = None

    @property
    def adapter(self) -> Adapter | None:
        return None if self.is_command else ADAPTERS.get(self.text.lower())

    @property
    def search_seconds(self) -> float:
        """How long it is told to search; 0 unless it is an adapter."""
        return 0 if self.adapter is None else SECONDS if self.seconds is None else self.seconds

    def allowed(self, instance: Instance | None) -> float:
        """The seconds until it counts as hung. Building an adapter's model is not its fault."""
        roads = len(instance.ids) ** 2 if instance and self.adapter else 0
        return self.timeout + self.search_seconds + roads // _ROADS_A_SECOND

    def view(self, sample: Sample) -> Instance:
        """The instance as this solver sees it, and is judged on.

        A file numbers its nodes from 1, unless it is JSON. VRPLIB gets the nearest that it holds.
        """
        if not self.is_command or self.format == "json":
            return sample
        task = Task({**sample.task().document, "ids": [*range(1, len(sample.ids) + 1)]})
        return Instance.from_task(vrplib_writer.nearest(task) if self.format == "vrplib" else task)


class _Call(NamedTuple):
    solver: Solver
    instance: Instance | None  # None only loads the solver
    folder: Path


@contextmanager
def running(solver: Solver, folder: Path) -> Iterator[Callable[[Instance], Claims]]:
    """Give a function that asks the solver, and raises ``AssertionError`` if it gives no answer.

    It raises ``UnsupportedError`` for an instance that the solver or its format cannot hold, and
    ``NotFoundError`` if a heuristic gives up. Entering raises ``InputError`` if the solver cannot
    be found.
    """
    waiting: list[_Call] = []

    def ask(instance: Instance | None) -> Claims:
        waiting.append(_Call(solver, instance, folder))
        _, outcome = next(outcomes)
        if isinstance(outcome, WorkerDiedError):
            raise AssertionError(_cause_of_death(_Call(solver, instance, folder), outcome))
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


def _cause_of_death(call: _Call, error: WorkerDiedError) -> str:
    solver, instance, folder = call
    with (folder / "stack").open("a+", errors="replace") as file:
        file.seek(0)
        stack = file.read()
    if not stack.startswith("Timeout"):
        return f"the solver crashed: {error}\n{_tail(folder / 'log')}".strip()
    main = stack.rpartition("Thread 0x")[2].splitlines()[1:2]
    where = "" if solver.is_command else "".join(f"\nit was in {line.strip()}" for line in main)
    seconds = solver.allowed(instance)
    return f"the solver gave no answer within {seconds:g} seconds (--timeout){where}"


def _answer(call: _Call) -> Claims:
    """Runs in the child. The watchdog needs no interpreter lock, so it ends compiled loops too."""
    solver, instance, folder = call
    with open(os.devnull, "w") as void, (folder / "log").open("w") as log:
        os.dup2(void.fileno(), 1)
        os.dup2(log.fileno(), 2)
    with (folder / "stack").open("w") as stack:
        try:
            faulthandler.dump_traceback_later(IMPORT_SECONDS, file=stack, exit=True)
            found = _words(solver.text) if solver.is_command else _load(solver)
            if instance is None:
                return Claims(None)
            faulthandler.dump_traceback_later(solver.allowed(instance), file=stack, exit=True)
            if isinstance(found, list):
                return _from_command(found, solver.format, instance, folder)
            return _from_function(found, instance)
        finally:
            faulthandler.cancel_dump_traceback_later()


@cache
def _load(solver: Solver) -> Callable[[Instance], Any]:
    if solver.adapter is not None:
        return partial(solver.adapter.load(), seconds=solver.search_seconds)
    text = solver.text
    module, _, name = text.rpartition(":")
    if not module or not name:
        forms = f"{', '.join(ADAPTERS)}, module:function or file.py:function"
        raise InputError(f"--solver is {forms}, not {text!r}")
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
    except UnsupportedError as error:  # The caller may not be able to import a subclass.
        raise UnsupportedError(str(error)[:_LOG_TAIL] or "the solver declined") from None
    except NotFoundError:
        raise NotFoundError from None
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


def _written(form: str, instance: Instance) -> tuple[str, list[str]]:
    """The text of a file, and the words that say what it cannot."""
    try:
        match form:
            case "vrplib":
                return vrplib_writer.dumps(instance.task()), []
            case "csv":
                return tables.dumps(instance.task()), tables.flags(instance.task())
            case "json":
                return json_task.dumps(instance.task()), []
    except InputError as error:
        raise UnsupportedError(str(error)) from None
    return oplib.dumps(instance), []


def _from_command(words: list[str], form: str, instance: Instance, folder: Path) -> Claims:
    path = folder / f"instance.{'vrp' if form == 'vrplib' else form}"
    text, flags = _written(form, instance)
    path.write_text(text, "utf-8")
    words = [word.replace("{}", str(path)) for word in words] + flags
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
    if code == UNSUPPORTED:
        raise UnsupportedError(f"the solver declined, with exit status {UNSUPPORTED}")
    ending = f"was killed by signal {-code}" if code < 0 else f"exited with status {code}"
    require(not code, f"the solver {ending}\n{_tail(folder / 'log')}".strip())
    return claims_of(_parsed(printed.decode("utf-8-sig", errors="replace").strip(), form))


def _parsed(printed: str, form: str) -> Any:
    """JSON, one route a line, or after a VRPLIB file a solution of that format."""
    try:
        if form == "vrplib" and printed.startswith(("Route", "Cost")):
            # Its clients count from 1, after the depot. Other lines give figures.
            lines = [line for line in printed.splitlines() if line.lstrip().startswith("Route")]
            tours = [re.sub(r"^\s*Route\s*#?\d+\s*:", "", line).split() for line in lines]
            return [[1, *(int(c) + 1 for c in tour), 1] for tour in tours if tour] or [1, 1]
        if printed.startswith(("{", "[", "null")):
            return json.loads(printed, parse_float=Decimal)
        rows = (line.replace(",", " ").split() for line in printed.splitlines())
        return [[int(word) for word in row] for row in rows if row]
    except (ValueError, RecursionError):
        shown = reprlib.repr(printed)
        raise AssertionError(f"the solver printed {shown}: neither routes nor JSON") from None
