"""Kernels that price routes: the checker's backward labelling, and shortest delays."""

from heapq import heappop, heappush

import numpy as np

from certroute.model.matrices import Ints
from certroute.solvers.engine.jit import kernel

STOP, PARENT, GAIN = range(3)
BUCKETS = 256
MEMORIES = 4096  # the most that one stop may hold


@kernel
def close(delay: Ints, room: Ints, source: int, least: Ints) -> None:
    """Lower ``least``, the delays of the arcs out of a stop, to those of paths (Dijkstra)."""
    done = np.zeros(len(room), np.int64)
    u = source
    while u >= 0:
        done[u], base, nearest, row = 1, least[u], -1, delay[u]
        for v in range(len(room)):
            if not done[v]:
                least[v] = min(least[v], base + row[v])
                if least[v] <= room[v] and (nearest < 0 or least[v] < least[nearest]):
                    nearest = v
        u = nearest


@kernel
def label(
    tails: Ints,
    delays: Ints,
    room: Ints,
    rank: Ints,
    near: Ints,
    price: Ints,
    exact: int,
    most_work: int,
    stored: int,
    out: Ints,
) -> tuple[int, int]:
    """Write walks to ``out``; return their number and the work, as the checker counts it.

    Row v of ``tails`` and ``delays`` has the arcs into v by rising delay. Row v of ``near`` has
    v, the stops that it recalls, and then -1; a memory has a bit for each place in that row.
    Unless ``exact``, dominance ignores memories and small differences in time. The result is
    incomplete if the work is above ``most_work``, or if the last walk collects more than all
    prices together: it goes round a cycle that may never end.
    """
    m, width, top, total = len(room), near.shape[1], 0, 0
    place = np.zeros((m, m), np.int64)  # the bit of a stop in another's memory
    heap = [(0, 0, 0, 0, 0, 0)]
    heappop(heap)
    for v in range(m):
        top, total = max(top, room[v]), total + price[v]
        for i in range(width):
            if near[v, i] >= 0:
                place[v, near[v, i]] = 1 << i
    shift = 0
    while top >> shift >= BUCKETS:
        shift += 1
    for v in range(m):
        heappush(heap, (top - room[v], rank[v], -price[v], v, 1, -1))
    # By bucket of time, a price that a queued label with an empty memory has reached by then.
    queued = np.zeros((m, BUCKETS + 1), np.int64)
    memories, gains = np.empty((m, MEMORIES), np.int64), np.empty((m, MEMORIES), np.int64)
    held, recalled = np.zeros(m, np.int64), np.empty(width, np.int64)
    count = work = 0
    while len(heap) and work <= most_work:
        time, _, loss, v, memory, parent = heappop(heap)
        key, slot, beaten = memory * exact, held[v], False
        work += slot
        for i in range(held[v]):
            if memories[v, i] & key == memories[v, i] and gains[v, i] >= -loss:
                beaten = True
                break
            if memories[v, i] == key:
                slot = i
        if beaten:
            continue
        if slot == MEMORIES or count == out.shape[1]:
            return count, most_work + 1
        memories[v, slot], gains[v, slot], held[v] = key, -loss, max(held[v], slot + 1)
        out[STOP, count], out[PARENT, count], out[GAIN, count] = v, parent, -loss
        if -loss > total:
            return count + 1, work
        size = 0
        for i in range(width):
            if memory >> i & 1:
                recalled[size] = near[v, i]
                size += 1
        for i in range(m):
            u, later = tails[v, i], time + delays[v, i]
            if later > top:
                break
            work += 2
            later, more = max(later, top - room[u]), price[u] - loss
            if queued[u, later >> shift] >= more or place[v, u] & memory:
                continue
            kept = 1
            for j in range(size):
                kept |= place[u, recalled[j]]
            if kept == 1 or not exact:
                bucket = (later + exact * ((1 << shift) - 1)) >> shift
                while bucket < BUCKETS and queued[u, bucket] < more:
                    queued[u, bucket] = more
                    bucket += 1
            heappush(heap, (later, rank[u], -more, u, kept, count))
            work += stored
        count += 1
    return count, work


@kernel
def pick(out: Ints, count: int, price: Ints, above: int, chosen: Ints) -> None:
    """Choose labels that collect more than ``above`` and differ: a chosen stop loses worth."""
    worth, used = np.empty(count, np.int64), np.zeros(count, np.int64)
    for k in range(len(chosen)):
        best = -1
        for i in range(count):
            parent = out[PARENT, i]
            worth[i] = price[out[STOP, i]] + (worth[parent] if parent >= 0 else 0)
            if out[GAIN, i] > above and not used[i] and (best < 0 or worth[i] > worth[best]):
                best = i
        if best < 0:
            return
        chosen[k] = best
        while best >= 0:
            used[best] = 1
            price[out[STOP, best]] -= price[out[STOP, best]] >> 2
            best = out[PARENT, best]
