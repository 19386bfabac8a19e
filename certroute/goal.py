"""What is asked of an instance: the problem, its limit, and where routes start and end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from certroute.convert import Id, id_of, loosely
from certroute.decimals import exact, quoted
from certroute.errors import InputError

USES = {
    "rooted": ("budget",),
    "regret": ("regret",),
    "p2p": ("budget", "end"),
    "tour": ("budget",),
    "rvrp": ("regret",),
    "tsp-path": ("end",),
}


@dataclass(frozen=True)
class Goal:
    """All that has been set, including what the present problem does not use.

    ``start`` and ``end`` count from 0.
    """

    named: str | None = None
    budget: Fraction | None = None
    regret: Fraction | None = None
    start: int = 0
    end: int | None = None
    closure: bool = False

    @property
    def problem(self) -> str | None:
        """The problem that was named, or else the one that the limits point to."""
        if self.named is not None:
            return self.named
        if self.regret is not None:
            return "rvrp" if self.budget is None and self.end is None else None
        if self.budget is not None:
            return "tour" if self.end is None else "p2p"
        return None

    def uses(self, option: str) -> bool:
        """Whether ``option`` counts; all do while the problem is open."""
        return self.problem is None or option in USES[self.problem]

    def changed(self, ids: Sequence[Id], **options: Any) -> "Goal":
        """Apply the options that are not None. The resulting problem must use each of them."""
        given = {name: value for name, value in options.items() if value is not None}
        for name, value in given.items():
            if name in ("budget", "regret"):
                given[name] = exact(value, f"the {name}")
            elif name in ("start", "end"):
                given[name] = _node(ids, value, name)
            elif name == "closure" and value not in (True, False):
                raise InputError(f"closure must be True or False, not {quoted(value)}")
            elif name == "closure":
                given[name] = bool(value)
        if "problem" in given:
            given["named"] = problem_named(given.pop("problem"))
        goal = replace(self, **given)
        for name in ("budget", "regret", "end"):
            if name in given and not goal.uses(name):
                users = ", ".join(problem for problem, used in USES.items() if name in used)
                raise InputError(f"the problem {goal.problem} takes no --{name}; these do: {users}")
        return goal

    def settled(self) -> tuple[str, Fraction]:
        """The problem and its limit, or an error that names the missing option."""
        if self.problem is None and self.regret is not None:
            other = "an end" if self.budget is None else "a budget"
            raise InputError(f"there is both {other} and a regret limit: choose with --problem")
        if self.problem is None:
            raise InputError(
                "there is no budget: give --budget to collect rewards, --regret to cover every "
                "stop with the fewest routes, or --problem tsp-path with --end"
            )
        for name in USES[self.problem]:
            if getattr(self, name) is None:
                raise InputError(f"there is no {name}: the problem {self.problem} needs --{name}")
        limit = self.budget if self.uses("budget") else self.regret if self.uses("regret") else None
        return self.problem, limit or Fraction(0)


def problem_named(name: object) -> str:
    """The problem that a user means by ``name``, in any letter case."""
    problem = str(name).lower().replace("_", "-")
    if problem not in USES:
        raise InputError(f"unknown problem {quoted(name)}: choose from {', '.join(USES)}")
    return problem


def _node(ids: Sequence[Id], value: Any, what: str) -> int:
    texts, wanted = [str(node) for node in ids], str(id_of(value))
    if wanted in texts:
        return texts.index(wanted)
    alike = [v for v, text in enumerate(texts) if loosely(text) == loosely(wanted)]
    if len(alike) == 1:
        return alike[0]
    from difflib import get_close_matches

    named = [node for node in ids if isinstance(node, str) and len(node) <= 100]
    near = get_close_matches(wanted[:100], named, 1)
    span = f"the ids run from {quoted(ids[0])} to {quoted(ids[-1])}"
    hint = f"did you mean {quoted(near[0])}?" if near else span
    raise InputError(f"--{what}: there is no node {quoted(wanted)}; {hint}")
