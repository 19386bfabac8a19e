"""Build the Lean checker from the sources in the package, once, and keep it in the user's cache."""

import hashlib
import os
import platform
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

from certroute.errors import InputError
from certroute.verified.processes import run
from certroute.verified.program import opinions

PROGRAM = "certroute-verified" + ".exe" * (sys.platform == "win32")
MODULE, THEOREMS = "Checker", ("Certroute.check_sound",)
STANDARD_AXIOMS = {"propext", "Classical.choice", "Quot.sound"}
_SETTINGS = ("lakefile.toml", "lean-toolchain")


class BuildError(Exception):
    """Lean did not confirm the theorem, or made no program. The message is all that it printed."""


def project() -> Path:
    """The folder of the Lean sources. Importing the package around it would load Z3."""
    spec = find_spec("certroute.proofs")
    assert spec is not None
    return Path(spec.origin or "").with_name("lean")


def sources() -> dict[str, bytes]:
    """The content of each file that goes into the program, by its path in the project."""
    top = project()
    names = [file.relative_to(top).as_posix() for file in top.rglob("*.lean")]
    visible = [name for name in names if "/." not in f"/{name}"]
    return {name: (top / name).read_bytes() for name in sorted([*visible, *_SETTINGS])}


def _advice() -> str:
    version = (project() / "lean-toolchain").read_text("ascii").strip().rpartition(":v")[2]
    ways = f"install elan, or run: conda install -c conda-forge lean4={version}"
    return f"--verified needs Lean {version}, with its lake on the PATH: {ways}"


def _lake() -> Path:
    if (found := shutil.which("lake")) is None:
        raise InputError(_advice())
    return Path(found).absolute()


def lake(folder: Path, *arguments: str) -> str:
    """Run lake in a project, and return what it prints. Raise ``BuildError`` if it fails."""
    command = _lake()
    # A conda environment that is not activated has its C compiler beside lake.
    path = os.pathsep.join([*os.get_exec_path(), str(command.resolve().parent)])
    environment = os.environ | {"PATH": path}
    ended = run([command, *arguments], folder=folder, environment=environment, family=True)
    if ended.code != 0:
        raise BuildError(f"{ended.out}{ended.err}\nlake {arguments[0]}: {ended.cause}")
    return ended.out


def axioms(folder: Path) -> dict[str, set[str]]:
    """The axioms that Lean says each theorem of a built project rests on."""
    with tempfile.TemporaryDirectory() as scratch:
        lines = [f"import {MODULE}", *(f"#print axioms {name}" for name in THEOREMS)]
        (question := Path(scratch, "Axioms.lean")).write_text("\n".join(lines), "ascii")
        said = lake(folder, "env", "lean", str(question))
    found = dict(re.findall(r"'(\S+)' depends on axioms: \[([^]]*)\]", said))
    if set(found) != set(THEOREMS):
        raise BuildError(f"{said}\nLean did not list the axioms of each theorem")
    return {name: set(listed.replace(",", " ").split()) for name, listed in found.items()}


def compiled(folder: Path) -> Path:
    """Have Lean check the theorem of a project from the standard axioms, and make its program."""
    lake(folder, "build")
    for name, used in axioms(folder).items():
        if others := ", ".join(sorted(used - STANDARD_AXIOMS)):
            raise InputError(f"--verified: refused, since {name} rests on the axioms {others}")
    program = folder / ".lake" / "build" / "bin" / PROGRAM
    if not _works(program):
        raise BuildError(f"{program} is missing, or does not run")
    return program


def _works(program: Path) -> bool:
    """A program needs the libraries of the Lean that built it, which may since have gone."""
    return opinions(program, [project() / "lean-toolchain"])[0].verdict == "unreadable"


def _home(files: dict[str, bytes]) -> Path:
    digest = hashlib.sha256(repr(files).encode()).hexdigest()[:32]
    cache = os.environ.get("XDG_CACHE_HOME", "")
    top = Path(cache if os.path.isabs(cache) else os.path.expanduser("~/.cache")).absolute()
    return top / "certroute" / f"lean-{sys.platform}-{platform.machine()}-{digest}"


@contextmanager
def _turn(home: Path) -> Iterator[None]:
    """Wait for any other build, and clear away those that were killed.

    Where there are no locks, each build goes on in its own folder, and either program will do.
    """
    with open(home / "lock", "ab") as lock:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                fcntl.flock(lock, fcntl.LOCK_EX)
                for abandoned in home.glob("build-*"):
                    shutil.rmtree(abandoned, ignore_errors=True)
        yield


def _build(files: dict[str, bytes], home: Path) -> None:
    with tempfile.TemporaryDirectory("", "build-", home, ignore_cleanup_errors=True) as scratch:
        for name, content in files.items():
            (file := Path(scratch, name)).parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)
        try:
            compiled(Path(scratch)).replace(home / PROGRAM)
        except BuildError as error:
            (log := home / "build.log").write_text(f"{error}\n", "utf-8")
            raise InputError(f"{_advice()}; {_lake()} could not build it: see {log}") from None


def built() -> Path:
    """The Lean checker's program. It is in the cache only if Lean has confirmed its theorem.

    Raises
    ------
    InputError
        If it has to be built and cannot be.
    """
    files = sources()
    home = _home(files)
    if _works(program := home / PROGRAM):
        return program
    _lake()
    try:
        home.mkdir(parents=True, exist_ok=True)
        note = f"note: building the Lean checker in {home}; this takes a few minutes, once"
        print(note, file=sys.stderr, flush=True)
        with _turn(home):
            if not _works(program):
                _build(files, home)
    except OSError as error:
        cause = f"{error.strerror}; XDG_CACHE_HOME names another place"
        raise InputError(f"{home}: cannot hold the Lean checker: {cause}") from None
    return program
