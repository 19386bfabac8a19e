"""Compiled minimum cuts on the support of an LP solution.

A graph is a list of undirected edges. Arc 2e runs along edge e and arc 2e + 1 against it;
``first`` and ``following`` chain the arcs that leave each node.
"""

import numpy as np

from certroute.model.matrices import Floats, Ints
from certroute.solvers.engine.jit import helper, kernel

TINY = 1e-7
FIRST, SEEN, VIA, QUEUE, SINK = 0, 1, 2, 3, 4
HEAD, FOLLOWING = 0, 1


@kernel
def chain(tails: Ints, heads: Ints, nodes: Ints, arcs: Ints) -> None:
    """Fill the zeroed tables of a graph."""
    for v in range(nodes.shape[1]):
        nodes[FIRST, v] = -1
    for a in range(2 * len(tails)):
        u, v = (heads[a // 2], tails[a // 2]) if a % 2 else (tails[a // 2], heads[a // 2])
        arcs[HEAD, a], arcs[FOLLOWING, a], nodes[FIRST, u] = v, nodes[FIRST, u], a


@helper
def _flow(
    nodes: Ints, arcs: Ints, x: Floats, room: Floats, source: int, wanted: float
) -> tuple[float, int]:
    """Send up to ``wanted`` from the source to the SINK nodes.

    Return the amount and, if it falls short, the size of the source's side, which is in QUEUE.
    """
    for a in range(len(room)):
        room[a] = x[a >> 1]
    sent, seen, via, queue = 0.0, nodes[SEEN], nodes[VIA], nodes[QUEUE]
    while sent < wanted:
        queue[0], seen[source], count, done, end = source, 1, 1, 0, -1
        while done < count and end < 0:
            a = nodes[FIRST, queue[done]]
            done += 1
            while a >= 0 and end < 0:
                v = arcs[HEAD, a]
                if seen[v] == 0 and room[a] > TINY:
                    seen[v], via[v], queue[count] = 1, a, v
                    count += 1
                    end = v if nodes[SINK, v] else -1
                a = arcs[FOLLOWING, a]
        for i in range(count):
            seen[queue[i]] = 0
        if end < 0:
            return sent, count
        more, v = np.inf, end
        while v != source:
            more, v = min(more, room[via[v]]), arcs[HEAD, via[v] ^ 1]
        while end != source:
            room[via[end]] -= more
            room[via[end] ^ 1] += more
            end = arcs[HEAD, via[end] ^ 1]
        sent += more
    return sent, 0


@kernel
def short_cuts(
    nodes: Ints, arcs: Ints, x: Floats, room: Floats, order: Ints, wanted: Floats, out: Ints
) -> int:
    """For each node in ``order``, find a set around it that fewer than ``wanted`` edges leave.

    A node joins the SINK once it has had its turn. That loses no violated cut when the wanted
    amounts do not rise along the order, and it keeps every search local. Each set goes to
    ``out`` as its size and its nodes, the wanting node first. Return the length written.
    """
    written = 0
    for v in order:
        _, count = _flow(nodes, arcs, x, room, v, wanted[v])
        if count and written + count < len(out):
            out[written] = count
            for i in range(count):
                out[written + 1 + i] = nodes[QUEUE, i]
            written += count + 1
        nodes[SINK, v] = 1
    return written


@kernel
def grow(
    nodes: Ints, arcs: Ints, x: Floats, degree: Floats, reward: Floats, root: int, most: float
) -> int:
    """Grow a set from the root, always by the node that leaves the fewest edges crossing.

    Stop before its reward passes ``most``. Return the size of the set, in QUEUE, that had the
    fewest edges crossing, or 0 if that was not clearly below 2. ``degree`` is overwritten.
    """
    v, crossing, held, least, size = root, 0.0, 0.0, 1.95, 0
    for count in range(len(degree)):
        held += reward[v]
        if held > most:
            break
        crossing += degree[v]
        nodes[QUEUE, count], nodes[SEEN, v] = v, 2
        if crossing < least + 1e-6:
            least, size = crossing, count + 1
        a = nodes[FIRST, v]
        while a >= 0:
            degree[arcs[HEAD, a]] -= 2 * x[a >> 1]
            nodes[SEEN, arcs[HEAD, a]] = max(1, nodes[SEEN, arcs[HEAD, a]])
            a = arcs[FOLLOWING, a]
        v = -1
        for u in range(len(degree)):
            if nodes[SEEN, u] == 1 and (v < 0 or degree[u] < degree[v]):
                v = u
        if v < 0:
            break
    for u in range(len(degree)):
        nodes[SEEN, u] = 0
    return size


@kernel
def odd_cuts(
    nodes: Ints, arcs: Ints, x: Floats, weight: Floats, room: Floats, parent: Ints, out: Ints
) -> int:
    """Find handles of violated blossoms among the cuts of Gusfield's algorithm.

    ``weight`` is the distance of each x to the nearer of 0 and 1, and ``parent`` holds the first
    node of each node's component under those weights. The output is as for ``short_cuts``.
    """
    written, queue, inside = 0, nodes[QUEUE], nodes[SEEN]
    for s in range(len(parent)):
        t = parent[s]
        if t < 0:
            continue
        nodes[SINK, t] = t != s
        sent, count = _flow(nodes, arcs, weight, room, s, 0.99)
        nodes[SINK, t] = 0
        for i in range(count):
            inside[queue[i]] = 1
        odd, flip = 0, 1.0
        for i in range(count):
            if queue[i] > s and t != s and parent[queue[i]] == t:
                parent[queue[i]] = s
            a = nodes[FIRST, queue[i]]
            while a >= 0:
                if inside[arcs[HEAD, a]] == 0:
                    odd ^= x[a >> 1] > 0.5
                    flip = min(flip, abs(1 - 2 * x[a >> 1]))
                a = arcs[FOLLOWING, a]
        for i in range(count):
            inside[queue[i]] = 0
        if count > 2 and sent + (0.0 if odd else flip) < 0.97 and written + count < len(out):
            out[written] = count
            for i in range(count):
                out[written + 1 + i] = queue[i]
            written += count + 1
    return written
