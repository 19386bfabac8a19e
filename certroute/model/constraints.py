"""The constraints that an input states."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from certroute.checker import Task
from certroute.errors import InputError
from certroute.model.units import Quantity

Kind = Literal[
    "capacity", "loads", "stays", "windows", "vehicles", "required", "roads", "budget", "start"
]


class Windows(NamedTuple):
    """When each node opens and closes; None sets no limit."""

    opens: tuple[Quantity | None, ...]
    closes: tuple[Quantity | None, ...]
    rule: str = "start"


class Constraint(NamedTuple):
    """One constraint of an input. An input has at most one of each kind.

    Attributes
    ----------
    what
        Its name for a user, with its place: ``capacities (CAPACITY)``, ``the column 'pupils'``.
    kind
        None if certroute cannot model it, so that it is always named as ignored.
    value
        By kind: for ``capacity`` a Fraction; ``loads`` a Fraction for each node; ``stays`` a
        Quantity for each node; ``windows`` a Windows; ``vehicles`` an int; ``required`` a set of
        nodes; ``roads`` the set of pairs (tail, head) that exist; ``budget`` a Quantity, which is
        the budget where no other is given; ``start`` the set of nodes that are marked as the depot,
        which only ``--start`` applies. Nodes count from 0. It is an ``InputError`` if the value
        could not be read, which matters only once it applies.
    binding
        Whether it applies without ``--all-constraints``.
    driving_only
        Whether a ``budget`` is meant to leave out stays and waiting, as ours cannot.
    """

    what: str
    kind: Kind | None = None
    value: Any = None
    binding: bool = False
    driving_only: bool = False

    @classmethod
    def read(
        cls, what: str, kind: Kind, value: Callable[[], Any], binding: bool = False
    ) -> "Constraint":
        """Call ``value``, and keep its error for later unless the constraint is binding."""
        try:
            return cls(what, kind, value(), binding)
        except InputError as error:
            if binding:
                raise
            return cls(what, kind, error)

    def needed(self) -> Any:
        """The value of a constraint that applies."""
        if isinstance(self.value, InputError):
            raise InputError(str(self.value))
        return self.value


def depots_marked(what: str, nodes: set[int]) -> list[Constraint]:
    """The constraints of a column or an attribute that marks these nodes as depots."""
    several = [Constraint(f"several depots ({what})")] * (len(nodes) > 1)
    return [Constraint(f"the depot ({what})", "start", nodes), *several]


def constraints_of(task: Task) -> tuple[Constraint, ...]:
    """The constraints that give a task its capacity, stays, windows, vehicles and stops."""
    side = task.side

    def times(values: Sequence[int | None]) -> tuple[Quantity | None, ...]:
        return tuple(None if t is None else Quantity(Fraction(t, task.scale)) for t in values)

    values: dict[Kind, Any] = {
        "capacity": Fraction(side.capacity or 0, side.load_scale),
        "loads": tuple(Fraction(load, side.load_scale) for load in side.loads),
        "stays": times(side.stays),
        "windows": Windows(times(side.opens), times(side.closes), side.rule or ""),
        "vehicles": side.vehicles,
        "required": side.required,
    }
    return tuple(
        Constraint(f"the {kind}", kind, value, binding=True)
        for kind, value in values.items()
        if kind.replace("loads", "capacity") in side.members
    )
