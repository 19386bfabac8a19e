"""The triangle inequality."""

from operator import sub

from ..core.task import Task


def broken_triangle(task: Task) -> str | None:
    """Describe the worst detour that beats a direct distance; None if there is none."""
    rows = [task.row(u) for u in range(task.n)]
    saving, u, v = max(
        (max(map(sub, rows[u], rows[v])) - rows[u][v], u, v)
        for u in range(task.n)
        for v in range(task.n)
    )
    if saving <= 0:
        return None
    w = next(w for w in range(task.n) if rows[u][w] - rows[u][v] - rows[v][w] == saving)
    first, middle, last = (repr(task.ids[node]) for node in (u, v, w))
    direct, detour = task.show(rows[u][w]), task.show(rows[u][w] - saving)
    return f"from {first} to {last} is {direct}, but only {detour} by way of {middle}"
