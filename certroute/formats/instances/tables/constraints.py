"""The columns of a table that state constraints."""

import re
from collections.abc import Callable, Collection
from itertools import takewhile
from typing import Any

from certroute.errors import InputError
from certroute.formats.files.reading import at
from certroute.formats.instances.tables import times
from certroute.formats.instances.tables.columns import Columns
from certroute.formats.instances.tables.table import Table
from certroute.model import headings
from certroute.model.constraints import Constraint, Kind, depots_marked
from certroute.model.decimals import quoted

ROLES = ("load", "stay", "opens", "closes", "required")
_LIMIT = re.compile(r"\b(capacity|seats|vehicles|buses|trucks|max|maximum|limit)\b\D{1,20}\d", re.I)


def read(
    table: Table, columns: Columns, taken: Collection[int | None], warnings: list[str]
) -> tuple[tuple[Constraint, ...], set[int]]:
    """The constraints, and the columns of those that can apply. ``taken`` have other roles."""
    found = _claims(table, columns, taken)
    if not found["opens"] and not found["closes"]:
        found["opens"] = found["closes"] = found["window"]

    def one(role: str) -> Any:
        if len(found[role]) > 1:
            names = table.called(found[role])
            raise InputError(f"{names} could each be the {role}: use --{role}-column")
        return found[role][0] if found[role] else None

    def required() -> frozenset[int]:
        return frozenset(v for v, flag in enumerate(table.flags(one("required"))) if flag)

    readers: list[tuple[Kind, list[str], Callable[[], Any]]] = [
        ("loads", ["load"], lambda: table.amounts(one("load"), "the load")),
        ("stays", ["stay"], lambda: times.stays(table, one("stay"))),
        ("windows", ["opens", "closes"], lambda: times.windows(table, one("opens"), one("closes"))),
        ("required", ["required"], required),
    ]
    constraints, used = [], set()
    for kind, roles, value in readers:
        if own := sorted({c for role in roles for c in found[role]}):
            binding = kind in ("stays", "required") and roles[0] in columns.named
            constraints.append(Constraint.read(table.called(own), kind, value, binding))
            used.update(own)
    for c, heading in enumerate(table.header):
        if marked := headings.depots(heading, table.texts(c)):
            constraints += depots_marked(table.called([c]), marked)
            break
    # The first row is mostly the depot's, which has no load.
    if len(found["load"]) == 1 and (
        empty := [number for number, cell in table.column(found["load"][0])[1:] if not cell]
    ):
        warnings.append(f"an empty load counts as 0: {table.grid.places(empty)}")
    return (*constraints, *unmodelled(table, {*taken, *used})), used


def in_titles(table: Table) -> tuple[Constraint, ...]:
    """The rows above the header that set a limit, as ``Capacity: 10`` does."""
    above = takewhile(lambda row: row[0] < table.line, table.grid.rows)
    titles = ((number, " ".join(filter(None, row))[:200]) for number, row in above)
    return tuple(
        Constraint(f"{quoted(title)} ({table.grid.place(number)})")
        for number, title in titles
        if _LIMIT.search(title)
    )


def unmodelled(table: Table, taken: Collection[int | None]) -> list[Constraint]:
    """The other columns that state a constraint, by their heading or by holding times of day."""
    return [
        Constraint(table.called([c]))
        for c in table.filled()
        if c not in taken
        and (
            headings.constrains(table.heading(c))
            or all(map(times.is_clock, filter(None, table.texts(c))))
        )
    ]


def _claims(table: Table, columns: Columns, taken: Collection[int | None]) -> dict[str, list[int]]:
    """For each role the column that an option names, or else the filled ones with a usual name."""
    filled = set(table.filled())
    rewards = columns.candidates(table.header, "reward")
    free = [
        cell if c in filled and (c not in taken or c in rewards) else ""
        for c, cell in enumerate(table.header)
    ]
    found = {}
    for role in headings.CONSTRAINING:
        if role in columns.named:
            with at(table.place):
                columns.find(table.header, role)
        found[role] = columns.candidates(table.header if role in columns.named else free, role)
    return found
