"""Which adapters there are, and what each can express. This imports no solver."""

from collections.abc import Callable, Iterable
from importlib import import_module, metadata
from typing import Any, NamedTuple

from certroute.checker.core.side import MEMBERS
from certroute.checker.core.task import PROBLEMS
from certroute.errors import InputError

_APPLIES = {"max-ride" if name == "ride" else name: to for name, to in MEMBERS.items()}
_APPLIES["roads"] = PROBLEMS


class Adapter(NamedTuple):
    """A solver by its name on the command line. ``lacks`` pairs a constraint with the reason."""

    name: str
    title: str
    package: str
    exact: bool = False  # whether it sets out to prove its answer optimal
    lacks: tuple[tuple[str, str], ...] = ()
    problems: tuple[str, ...] = PROBLEMS

    def version(self) -> str:
        """The installed version; ``InputError`` says how to get one."""
        try:
            return metadata.version(self.package)
        except metadata.PackageNotFoundError:
            raise self._absent(f"needs the package {self.package}") from None

    def load(self) -> Callable[..., Any]:
        """Import the solver, and give ``solve(instance, seconds)``."""
        version = self.version()
        try:
            module = import_module(f"{__package__}.with_{self.name}")
        except ImportError as error:
            cause = str(error).partition("\n")[0]
            raise self._absent(f"cannot use {self.package} {version} ({cause})") from None
        return module.solve  # type: ignore[no-any-return]

    def _absent(self, why: str) -> InputError:
        install = 'in a clone of certroute, run: pip install ".[solvers]"'
        return InputError(f"--solver {self.name} {why}; {install}")

    def constraints(self, problem: str) -> frozenset[str]:
        """The constraints that it can express in a problem."""
        applying = {name for name, problems in _APPLIES.items() if problem in problems}
        return frozenset(applying - dict(self.lacks).keys())

    def gaps(self, problems: Iterable[str], constraints: Iterable[str]) -> list[str]:
        """A line for each of these constraints that these problems have and it cannot express."""
        problems, constraints = set(problems), set(constraints)
        return [
            f"{self.title} cannot express the constraint {name}: {why}"
            for name, why in self.lacks
            if name in constraints and problems & set(_APPLIES[name])
        ]


ADAPTERS = {
    adapter.name: adapter
    for adapter in (
        Adapter("pyvrp", "PyVRP", "pyvrp"),
        Adapter("ortools", "OR-Tools routing", "ortools"),
        Adapter("cpsat", "CP-SAT", "ortools", exact=True),
        Adapter("vroom", "VROOM", "pyvroom", lacks=(("required", "it may leave out any job"),)),
    )
}
