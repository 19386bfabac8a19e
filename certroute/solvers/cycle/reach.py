"""What the budget puts out of reach: shortest lengths before and after each node."""

import numpy as np

from certroute.model.matrices import Floats
from certroute.solvers.cycle.model import Model

# Beyond this many nodes the checker's extra pass over all pairs must buy a smaller graph.
ALWAYS_WORTH_IT = 1500


def _relax(matrix: Floats, stays: Floats, known: Floats) -> Floats:
    """Dijkstra's algorithm from the given labels. A node's label includes its stay."""
    known = known + stays
    waiting = known.copy()
    while waiting[u := int(waiting.argmin())] < np.inf:
        waiting[u] = np.inf
        through = known[u] + matrix[u] + stays
        closer = through < known
        known[closer] = waiting[closer] = through[closer]
    return known


def confine(model: Model) -> list[list[int]] | None:
    """Restrict the model to what a route can reach, and return the proof's ``reach`` member.

    A missing road counts at its stand-in length, which can only weaken the bounds.
    """
    task, n = model.task, model.task.n
    real, stays = model.distances[:n, :n], model.stays[:n]
    if not task.maximise or max(real.max() + stays.max(), model.limit) >= 2.0**50:
        return None  # doubles would not be exact
    direct, last = real[model.start], model.distances[:n, model.end]
    everywhere = (direct + stays + last).max() <= model.limit
    if n > ALWAYS_WORTH_IT and task.problem != "regret" and everywhere:
        return None
    before = _relax(real, stays, direct)
    after = _relax(real.T if model.directed else real, stays, last)
    if model.size > n:
        before, after = np.append(before, (before + last).min()), np.append(after, 0.0)
    model.before, model.after, model.cap = before, after, model.limit
    model.usable &= before + after - model.stays <= model.limit
    return [[int(x) for x in side] for side in (before, after)]
