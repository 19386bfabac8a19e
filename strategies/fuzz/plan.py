"""What a campaign tries, in a form that can be sent to a worker."""

import shlex
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from certroute.checker.core.task import PROBLEMS, decimal
from certroute.errors import InputError
from certroute.formats.instances.tsplib.writer import dumps
from certroute.strategies import oracle
from certroute.strategies.assertions import factor_of
from certroute.strategies.fuzz.outside import FORMATS, Solver, running
from certroute.strategies.fuzz.tally import Check
from certroute.strategies.fuzz.trial import Ask, Trial
from certroute.strategies.kinds import KINDS, METRICS, chosen, constraints_named, usable
from certroute.strategies.posing import FEW
from certroute.strategies.properties.base import Property, Ratios, Scope
from certroute.strategies.sample import Sample

DEFAULT_TIMEOUT = 5.0
ORACLE_SECONDS = 1.0
MAX_NODES = 1000
OWN_NODES = oracle.MAX_NODES - 1  # for a property that needs the dynamic program; one adds a node


def _seconds(flag: str, seconds: float) -> float:
    if not 0.001 <= seconds <= 86_400:
        raise InputError(f"{flag} is from 0.001 to 86400 seconds, not {seconds}")
    return seconds


@dataclass(frozen=True)
class Plan:
    """Without a ``solver``, the properties are those of certroute's own.

    Empty means all; but a solver gets only metrics, and no constraints, unless they are named.
    """

    names: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()
    kinds: tuple[str, ...] = ()
    max_nodes: int = 8
    solver: Solver | None = None
    factor: Fraction | None = None
    constraints: tuple[str, ...] = ()
    keep_going: bool = False
    oracle_seconds: float = ORACLE_SECONDS

    def against(
        self,
        function: str | None,
        command: str | None,
        factor: str | None = None,
        timeout: float | None = None,
        *,
        format: str | None = None,
        solver_seconds: float | None = None,
        oracle_seconds: float | None = None,
    ) -> "Plan":
        """Turn the plan on an outside solver, if one is named."""
        if function is not None and command is not None:
            raise InputError("give --solver or --command, not both")
        if format is not None and command is None:
            raise InputError("--format is that of the file for a --command: give one")
        if (text := function if command is None else command) is None:
            if {factor, timeout, solver_seconds, oracle_seconds} != {None}:
                flags = "--factor, --timeout, --solver-seconds and --oracle-seconds"
                raise InputError(f"{flags} need --solver or --command")
            return self
        limit = _seconds("--timeout", DEFAULT_TIMEOUT if timeout is None else timeout)
        (format,) = chosen("oplib" if format is None else format.lower(), FORMATS, "format")
        solver = Solver(text, command is not None, limit, format, solver_seconds)
        if solver_seconds is not None:
            _seconds("--solver-seconds", solver_seconds)
            if solver.adapter is None:
                raise InputError("--solver-seconds is for a ready adapter; yours has --timeout")
        proving = self.oracle_seconds if oracle_seconds is None else oracle_seconds
        return replace(
            self,
            solver=solver,
            factor=None if factor is None else factor_of(factor),
            oracle_seconds=_seconds("--oracle-seconds", proving),
        )

    def properties(self) -> dict[str, Property]:
        """The properties to try, each narrowed to what was asked for."""
        if not 2 <= self.max_nodes <= MAX_NODES:
            raise InputError(f"--max-nodes is from 2 to {MAX_NODES}")
        problems = chosen(self.problems or PROBLEMS, PROBLEMS, "problem")
        kinds = chosen(self.kinds or list(KINDS), list(KINDS), "kind of distances")
        wanted = constraints_named(self.constraints or (None if self.solver else "all"))
        known, found = {each.name: each for each in self._catalogue()}, {}
        for name in chosen(self.names or list(known), list(known), "property"):
            each = known[name]
            names = [constraint for constraint in each.constraints if constraint in wanted]
            own = [
                p for p in each.problems if p in problems and ("none" in names or usable(names, p))
            ]
            names = [c for c in names if c == "none" or any(usable([c], p) for p in own)]
            if own and (distances := [kind for kind in each.kinds if kind in kinds]):
                found[name] = each._replace(problems=own, kinds=distances, constraints=names)
        if found:
            return found
        cause = "no property fits this choice of --property, --problem, --kind and --constraint"
        raise InputError("; ".join([cause, *self._gaps()]))

    def _catalogue(self) -> list[Property]:
        if self.solver is None:
            from certroute.strategies.properties import catalogue

            return catalogue.PROPERTIES
        limit = None if self.factor is None else float(self.factor)
        statement = "feasible and as claimed" + (f", within {limit:g}" if limit else "")
        tried = Property(
            "", statement, _unbound, [], limit, self.kinds or tuple(METRICS), large=True
        )
        return [
            tried._replace(name=name, problems=[name], constraints=self._expressible(name))
            for name in PROBLEMS
        ]

    def _expressible(self, problem: str) -> Sequence[str]:
        """The constraints that the outside solver can be given; none at all rules a problem out."""
        names, solver = constraints_named("all"), self.solver
        if solver and (adapter := solver.adapter):
            able = {*adapter.constraints(problem), "none"} if problem in adapter.problems else ()
            return [name for name in names if name in able]
        if solver and solver.format == "vrplib":
            return [name for name in names if problem == "tour" and name != "roads"]
        return names

    def _gaps(self) -> list[str]:
        problems, wanted = self.problems or PROBLEMS, constraints_named(self.constraints)
        if self.solver and self.solver.adapter:
            return self.solver.adapter.gaps(problems, wanted)
        if self.solver and self.solver.format == "vrplib":
            beyond = set(problems) != {"tour"} or "roads" in wanted
            return ["a VRPLIB file holds only the problem tour, with every road"] * beyond
        return []

    def notes(self) -> list[str]:
        """What the user may not expect of this plan."""
        tried, notes = self.properties().values(), self._gaps()
        if self.solver and not self.problems and not self.names and len(tried) > 1:
            which = "all six" if len(tried) == len(PROBLEMS) else ", ".join(p.name for p in tried)
            notes.append(f"no --problem was given, so {which} are tried")
        drawn = {name for each in tried for name in each.constraints}
        if idle := [name for name in self.constraints if name not in (*drawn, "all")]:
            notes.append(f"nothing that is tried has the constraint {', '.join(idle)}")
        if self.max_nodes > OWN_NODES and not all(each.large for each in tried):
            notes.append(f"of certroute's properties only auto-large goes past {OWN_NODES} nodes")
        return notes

    def scope(self, tried: Property, large: bool = False) -> Scope:
        """The instances for Hypothesis, or the ``large`` ones."""
        few = (2 if self.solver else 1, min(self.max_nodes, FEW if tried.large else OWN_NODES))
        sizes = (FEW + 1, self.max_nodes) if large else few
        return Scope(tried.problems, tried.kinds, *sizes, tried.constraints)

    def check(self, tried: Property, ask: Ask | None) -> Check:
        """A property's check; ``ask`` reaches the outside solver, if there is one."""
        if self.solver is None or ask is None:
            return tried.check
        return Trial(ask, self.solver.view, self.factor, self.oracle_seconds, not self.keep_going)

    def running(self, folder: Path) -> AbstractContextManager[Ask | None]:
        return running(self.solver, folder) if self.solver else nullcontext()

    def file_text(self, sample: Sample) -> str:
        return dumps(self.solver.view(sample) if self.solver else sample)

    def replay_command(self, name: str, path: Path) -> str:
        words, solver = ["certroute", "fuzz", "--replay", str(path)], self.solver
        if solver is None:
            return shlex.join([*words, "--property", name])
        words += ["--command" if solver.is_command else "--solver", solver.text]
        for flag, value, default in [
            ("--format", solver.format, "oplib"),
            ("--solver-seconds", solver.seconds, None),
            ("--timeout", solver.timeout, DEFAULT_TIMEOUT),
            ("--oracle-seconds", self.oracle_seconds, ORACLE_SECONDS),
            ("--factor", self.factor and decimal(self.factor), None),
        ]:
            words += [] if value == default else [flag, str(value)]
        return shlex.join(words)


def _unbound(_: Sample) -> Ratios:
    raise RuntimeError("an outside solver is checked through Plan.check")
