"""A task as a matrix in CSV, with a column for each thing that a node has."""

from collections.abc import Iterable
from fractions import Fraction

from certroute.checker import Task
from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.model.decimals import DIGITS


def dumps(task: Task) -> str:
    """Write the table, or raise ``InputError``. It has no place for limits: see :func:`flags`."""
    if task.ids != [*range(1, task.n + 1)]:
        raise InputError("CSV cannot hold ids other than 1, 2, 3 and so on")
    side, scale = task.side, task.scale
    columns = {"reward": _amounts(task.rewards, task.reward_scale)}
    if side.capacity is not None:
        columns["load"] = _amounts(side.loads, side.load_scale)
    if any(side.stays):
        columns["stay"] = _amounts(side.stays, scale)
    if side.rule:
        columns |= {"opens": _amounts(side.opens, scale), "closes": _amounts(side.closes, scale)}
    if side.required:
        columns["required"] = ["yes" if v in side.required else "no" for v in range(task.n)]
    matrix = task.document["distances"].get("matrix") or map(task.row, range(task.n))
    rows = [["id", *map(str, task.ids), *columns]]
    for v, row in enumerate(matrix):
        cells = [column[v] for column in columns.values()]
        rows.append([str(v + 1), *_amounts(row, scale, "inf"), *cells])
    return "".join(f"{','.join(row)}\n" for row in rows)


def flags(task: Task) -> list[str]:
    """The words with which ``certroute solve`` reads the table as this task."""
    side = task.side
    limit, ride = _amounts([task.limit, side.ride], task.scale)
    values = {
        "problem": task.problem,
        "regret" if task.problem in ("regret", "rvrp") else "budget": (
            limit * (task.problem != "tsp-path")
        ),
        "start": str(task.start + 1),
        "end": "" if task.document["end"] is None else str(task.document["end"] + 1),
        "capacity": _amounts([side.capacity], side.load_scale)[0],
        "max-ride": ride,
        "vehicles": str(side.vehicles) * (side.vehicles > 1),
        "windows": side.rule or "",
    }
    switches = {
        "--inbound": side.inbound,
        "--closure": task.closure,
        "--all-constraints": any(side.stays) or side.required,
    }
    words = [word for name, value in values.items() if value for word in (f"--{name}", value)]
    return words + [name for name, on in switches.items() if on]


def _amounts(steps: Iterable[int | None], scale: int, absent: str = "") -> list[str]:
    texts = [absent if step is None else decimal(Fraction(step, scale)) for step in steps]
    if any("/" in text or max(map(len, text.split("."))) > DIGITS for text in texts):
        raise InputError(f"CSV cannot hold a number that is no decimal of at most {DIGITS} digits")
    return texts
