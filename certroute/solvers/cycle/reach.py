"""What the budget puts out of reach: shortest lengths before and after each node."""

import numpy as np

from certroute.model.matrices import Floats
from certroute.solvers.cycle.model import Model

# Beyond this many nodes the checker's extra pass over all pairs must buy a smaller graph.
ALWAYS_WORTH_IT = 1500


def _relax(matrix: Floats, known: Floats, limit: float) -> Floats:
    """Dijkstra's algorithm from the given labels; those past ``limit`` are not expanded."""
    known, waiting = known.copy(), known.copy()
    while waiting[u := int(waiting.argmin())] <= limit:
        waiting[u] = np.inf
        through = known[u] + matrix[u]
        closer = through < known
        known[closer] = waiting[closer] = through[closer]
    return known


def confine(model: Model) -> list[list[int]] | None:
    """Restrict the model to what a route can reach, and return the proof's ``reach`` member."""
    task, n = model.task, model.task.n
    real = model.distances[:n, :n]
    if not task.maximise or max(real.max(), model.limit) >= 2.0**50:
        return None  # doubles would not be exact
    direct = real[model.start]
    last = -direct if task.problem == "regret" else np.zeros(n)
    if task.end is not None:
        last = real[:, task.end]
    if n > ALWAYS_WORTH_IT and task.problem != "regret" and (direct + last).max() <= model.limit:
        return None
    before = _relax(real, direct, 2.0**60)
    after = _relax(real.T if model.directed else real, last, 2.0**60)
    if task.end is None:
        before, after = np.append(before, (before + last).min()), np.append(after, 0.0)
    model.before, model.after, model.cap = before, after, model.limit
    model.usable = before + after <= model.limit
    return [[int(x) for x in side] for side in (before, after)]
