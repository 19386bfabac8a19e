"""Kernels that price routes: the checker's backward labelling, and shortest delays."""

from heapq import heappop, heappush

import numpy as np

from certroute.model.matrices import Ints
from certroute.solvers.engine.jit import kernel

STOP, PARENT, GAIN, DEPTH = range(4)  # the rows of the labels
OPENS, ROOM, FIRST, LAST, LOAD, RANK = range(6)  # and of what is known of the stops
CELLS = 256  # buckets of time, or with a capacity a quarter of the buckets of time and load
MEMORIES = 4096  # the most that one stop may hold
LOW = -(1 << 62)
DONE, ENDLESS, TOO_DEAR = range(3)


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
    stops: Ints,
    near: Ints,
    price: Ints,
    capacity: int,
    exact: int,
    most_work: int,
    stored: int,
    out: Ints,
) -> tuple[int, int, int]:
    """Write walks to ``out``; return their number, the work as the checker counts it, and the end.

    Row v of ``tails`` and ``delays`` has the arcs into v by rising delay. Row v of ``near`` has
    v, the stops that it recalls, and then -1; a memory has a bit for each place in that row. A walk
    that the start cannot lead to has the gain ``LOW``. Unless ``exact``, dominance ignores
    memories and small differences in time and load. If ``ENDLESS``, the last walk goes round a
    cycle that may never end.
    """
    m, width, top, total = len(price), near.shape[1], 0, 0
    place = np.zeros((m, m), np.int64)  # the bit of a stop in another's memory
    heap = [(0, 0, 0, 0, 0, 0, 0)]
    heappop(heap)
    for v in range(m):
        top, total = max(top, stops[ROOM, v]), total + max(price[v], 0)
        for i in range(width):
            if near[v, i] >= 0:
                place[v, near[v, i]] = 1 << i
    buckets, classes = (CELLS // 8, 32) if capacity else (CELLS, 1)
    shift = coarse = 0
    while top >> shift >= buckets:
        shift += 1
    while capacity >> coarse >= classes:
        coarse += 1
    for v in range(m):
        if stops[LAST, v] >= stops[OPENS, v]:
            heappush(
                heap, (top - stops[LAST, v], stops[RANK, v], -price[v], stops[LOAD, v], v, 1, -1)
            )
    # By load and time, a price that a queued label with an empty memory has reached by then.
    queued = np.full((m, classes, buckets), LOW, np.int64)
    known = np.empty((m, MEMORIES, 3), np.int64)  # memory, load and price
    held, recalled = np.zeros(m, np.int64), np.empty(width, np.int64)
    count = work = 0
    while len(heap):
        time, _, loss, load, v, memory, parent = heappop(heap)
        key, weight = (memory, load) if exact else (0, load >> coarse)
        slot, beaten = held[v], False
        work += slot >> 2 * (capacity > 0)
        for i in range(held[v]):
            other = known[v, i, 0]
            if other & key == other and known[v, i, 2] >= -loss and known[v, i, 1] <= weight:
                beaten = True
                break
            if other == key and known[v, i, 2] <= -loss and known[v, i, 1] >= weight:
                slot = i
        if beaten:
            continue
        if slot == MEMORIES or count == out.shape[1] or work > most_work:
            return count, work, TOO_DEAR
        known[v, slot, 0], known[v, slot, 1], known[v, slot, 2] = key, weight, -loss
        held[v] = max(held[v], slot + 1)
        out[STOP, count], out[PARENT, count] = v, parent
        out[GAIN, count] = -loss if time + stops[FIRST, v] <= top else LOW
        out[DEPTH, count] = out[DEPTH, parent] + 1 if parent >= 0 else 1
        if -loss > total or out[DEPTH, count] > 3 * m:
            return count + 1, work, ENDLESS
        size = 0
        for i in range(width):
            if memory >> i & 1:
                recalled[size] = near[v, i]
                size += 1
        for i in range(m):
            u, later = tails[v, i], time + delays[v, i]
            if later > top:
                break
            if later + stops[OPENS, u] > top:
                continue
            work += 2
            later, more, heavier = (
                max(later, top - stops[ROOM, u]),
                price[u] - loss,
                load + stops[LOAD, u],
            )
            if heavier > capacity or place[v, u] & memory:
                continue
            if queued[u, heavier >> coarse, later >> shift] >= more:
                work += stored // 4 * (capacity > 0)  # the checker compares equal loads alone
                continue
            kept = 1
            for j in range(size):
                kept |= place[u, recalled[j]]
            if kept == 1 or not exact:
                soonest = (later + exact * ((1 << shift) - 1)) >> shift
                for row in range((heavier + exact * ((1 << coarse) - 1)) >> coarse, classes):
                    bucket = soonest
                    while bucket < buckets and queued[u, row, bucket] < more:
                        queued[u, row, bucket] = more
                        bucket += 1
                    if bucket == soonest:
                        break
            heappush(heap, (later, stops[RANK, u], -more, heavier, u, kept, count))
            work += stored
        count += 1
    return count, work, DONE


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
            price[out[STOP, best]] -= max(price[out[STOP, best]], 0) >> 2
            best = out[PARENT, best]
