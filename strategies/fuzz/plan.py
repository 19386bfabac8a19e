"""What a campaign tries, in a form that can be sent to a worker."""

import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from certroute.checker.core.task import PROBLEMS, decimal
from certroute.errors import InputError
from certroute.formats.instances.tsplib.writer import dumps
from certroute.strategies import oracle
from certroute.strategies.assertions import factor_of, judge
from certroute.strategies.fuzz.outside import Solver, running
from certroute.strategies.kinds import KINDS, METRICS, chosen
from certroute.strategies.properties.base import Property, Ratios, Scope
from certroute.strategies.sample import Sample

DEFAULT_TIMEOUT = 5.0
Check = Callable[[Sample], Ratios]


@dataclass(frozen=True)
class Plan:
    """Without a ``solver``, the properties are those of certroute's own. Empty means all."""

    names: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()
    kinds: tuple[str, ...] = ()
    max_nodes: int = 8
    solver: Solver | None = None
    factor: Fraction | None = None

    def against(
        self, function: str | None, command: str | None, factor: str | None, timeout: float | None
    ) -> "Plan":
        """Turn the plan on an outside solver, if one is named."""
        if function is not None and command is not None:
            raise InputError("give --solver or --command, not both")
        if (text := function if command is None else command) is None:
            if factor is not None or timeout is not None:
                raise InputError("--factor and --timeout need --solver or --command")
            return self
        seconds = DEFAULT_TIMEOUT if timeout is None else timeout
        if not 0.001 <= seconds <= 86_400:
            raise InputError(f"--timeout is from 0.001 to 86400 seconds, not {seconds}")
        solver = Solver(text, command is not None, seconds)
        return replace(self, solver=solver, factor=None if factor is None else factor_of(factor))

    def properties(self) -> dict[str, Property]:
        """The properties to try, each narrowed to the problems and kinds that were asked for."""
        if not 2 <= self.max_nodes < oracle.MAX_NODES:  # one property adds a node
            raise InputError(f"--max-nodes is from 2 to {oracle.MAX_NODES - 1}")
        problems = chosen(self.problems or PROBLEMS, PROBLEMS, "problem")
        kinds = chosen(self.kinds or list(KINDS), list(KINDS), "kind of distances")
        known = {each.name: each for each in self._catalogue()}
        narrowed = [
            known[name]._replace(
                problems=[problem for problem in known[name].problems if problem in problems],
                kinds=[kind for kind in known[name].kinds if kind in kinds],
            )
            for name in chosen(self.names or list(known), list(known), "property")
        ]
        if found := {each.name: each for each in narrowed if each.problems and each.kinds}:
            return found
        raise InputError("no property fits this choice of --property, --problem and --kind")

    def _catalogue(self) -> list[Property]:
        if self.solver is None:
            from certroute.strategies.properties import catalogue

            return catalogue.PROPERTIES
        limit = None if self.factor is None else float(self.factor)
        statement = "feasible and as claimed" + (f", within {limit:g}" if limit else "")
        kinds = self.kinds or tuple(METRICS)
        return [Property(name, statement, _unbound, [name], limit, kinds) for name in PROBLEMS]

    def scope(self, tried: Property) -> Scope:
        return Scope(tried.problems, tried.kinds, 2 if self.solver else 1, self.max_nodes)

    @contextmanager
    def checking(self, tried: Property, folder: Path) -> Iterator[Check]:
        """A property's check, with the outside solver running if there is one."""
        if (solver := self.solver) is None:
            yield tried.check
            return
        with running(solver, folder) as ask:

            def check(sample: Sample) -> Ratios:
                instance = solver.view(sample)
                return {"optimum": judge(instance, ask(instance), self.factor)}

            yield check

    def file_text(self, sample: Sample) -> str:
        return dumps(self.solver.view(sample) if self.solver else sample)

    def replay_command(self, name: str, path: Path) -> str:
        words = ["certroute", "fuzz", "--replay", str(path)]
        if self.solver is None:
            return shlex.join([*words, "--property", name])
        words += ["--command" if self.solver.is_command else "--solver", self.solver.text]
        if self.solver.timeout != DEFAULT_TIMEOUT:
            words += ["--timeout", str(self.solver.timeout)]
        return shlex.join(words + (["--factor", decimal(self.factor)] if self.factor else []))


def _unbound(_: Sample) -> Ratios:
    raise RuntimeError("an outside solver is checked through Plan.checking")
