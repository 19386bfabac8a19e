"""Kernels that price routes: the checker's backward labelling, and shortest delays."""

from heapq import heappop, heappush

import numpy as np

from certroute.model.matrices import Ints
from certroute.solvers.engine.jit import helper, kernel

STOP, PARENT, GAIN, WHOLE, DEPTH, TIME, CARRIED, MEMORY = range(8)  # the rows of the labels
OPENS, ROOM, FIRST, LAST, LOAD, RANK, TOLLED, KEEPS = range(8)  # and of what is known of the stops
CELLS = 256  # buckets of time, or with a capacity a quarter of the buckets of time and load
MEMORIES = 4096  # the most that one stop may hold
WAITING = 500_000  # and the most labels that may wait
RECENT = 1 << 13
HIGHEST = 62  # the bit of the first toll in a memory; the others go down from there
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


@helper
def bits(most: int, cells: int) -> int:
    """The low bits to drop from numbers up to ``most``, so that they index so many cells."""
    shift = 0
    while most >> shift >= cells:
        shift += 1
    return shift


@kernel
def joins(past: Ints, low: int, high: int, time: int, spare: int, wanted: int, memory: int) -> int:
    """The checker's test on some sorted labels: how many it reads, with a minus if none fits."""
    at = low
    while at < high:
        middle = (at + high) // 2
        at, high = (middle + 1, high) if past[middle, 0] <= time else (at, middle)
    while at > low and past[at - 1, 4] >= wanted:
        at -= 1
        if past[at, 2] >= wanted and past[at, 1] <= spare and not past[at, 3] & memory:
            return high - at
    return at - high


@kernel
def tabulate(out: Ints, order: Ints, top: int, capacity: int, table: Ints, past: Ints) -> None:
    """Raise a table, by stop, load and time, to the most that labels within those collect.

    ``past`` gets the labels in ``order``: time, load, gain, memory, and the stop's best so far.
    """
    m, classes, buckets = table.shape
    fine, light = bits(top, buckets), bits(capacity, classes)
    for k, i in enumerate(order):
        past[k, 0], past[k, 1], past[k, 2] = out[TIME, i], out[CARRIED, i], out[GAIN, i]
        same = k > 0 and out[STOP, order[k - 1]] == out[STOP, i]
        past[k, 3], past[k, 4] = out[MEMORY, i], max(out[GAIN, i], past[k - 1, 4] if same else LOW)
        v, row, bucket = out[STOP, i], out[CARRIED, i] >> light, out[TIME, i] >> fine
        table[v, row, bucket] = max(table[v, row, bucket], out[GAIN, i])
    for v in range(m):
        for row in range(classes):
            for bucket in range(buckets):
                before = max(table[v, max(row - 1, 0), bucket], table[v, row, max(bucket - 1, 0)])
                table[v, row, bucket] = max(table[v, row, bucket], before)


@kernel
def label(
    tails: Ints,
    delays: Ints,
    stops: Ints,
    near: Ints,
    price: Ints,
    tolls: Ints,
    live: Ints,
    behind: Ints,
    past: Ints,
    starts: Ints,
    settings: Ints,
    out: Ints,
) -> tuple[int, int, int]:
    """Write walks to ``out``; return their number, the work as the checker counts it, and the end.

    Row v of ``tails`` and ``delays`` has the arcs into v by rising delay. Row v of ``near`` has
    v, the stops that it recalls, and then -1; a memory has a bit for each place in that row. A walk
    that the start cannot lead to has ``LOW`` as its whole gain. Unless ``exact``, dominance ignores
    memories and small differences in time and load. If ``ENDLESS``, the last walk collects more
    than ``total``, or is so long that it may never end.

    Arcs are used where ``live`` is at least 1, and it becomes 2 where ``behind``, a table that
    :func:`tabulate` made of a pass the other way, lets a walk along one collect ``least``.
    """
    top, capacity, exact, least, total, most_work, stored = settings
    m, width, others = len(price), near.shape[1], (1 << near.shape[1]) - 2
    fine, light = bits(top, behind.shape[2]), bits(capacity, behind.shape[1])
    buckets, classes = (CELLS // 8, 32) if capacity else (CELLS, 1)
    shift, coarse = bits(top, buckets), bits(capacity, classes)
    place = np.zeros((m, m), np.int64)  # the bit of a stop in another's memory
    heap = [(0, 0, 0, 0, 0, 0, 0)]
    heappop(heap)
    for v in range(m):
        for i in range(width):
            if near[v, i] >= 0:
                place[v, near[v, i]] = 1 << i
        if stops[LAST, v] >= stops[OPENS, v]:
            time = top - stops[LAST, v]
            heappush(heap, (time, stops[RANK, v], -price[v], stops[LOAD, v], v, 1, -1))
    # By load and time, a price that a queued label with an empty memory has reached by then.
    queued = np.full((m, classes, buckets), LOW, np.int64)
    # Labels for later buckets wait in linked lists, where most are beaten before they are sorted.
    waiting, first = np.empty((WAITING, 7), np.int64), np.full(buckets, -1, np.int64)
    recent = np.zeros((RECENT, 5), np.int64)  # the label last queued, by a hash of its cell
    known = np.empty((m, MEMORIES, 3), np.int64)  # memory, load and price
    held, recalled = np.zeros(m, np.int64), np.empty(width, np.int64)
    count = work = used = 0
    now = free = -1
    while len(heap) or now + 1 < buckets:
        if not len(heap) or heap[0][0] >> shift > now:
            now += 1
            while first[now] >= 0:
                i = first[now]
                time, more, load, v = waiting[i, 0], waiting[i, 1], waiting[i, 2], waiting[i, 3]
                if queued[v, load >> coarse, now] <= more:
                    heappush(
                        heap, (time, stops[RANK, v], -more, load, v, waiting[i, 4], waiting[i, 5])
                    )
                first[now], waiting[i, 6], free = waiting[i, 6], free, i
            continue
        time, _, loss, load, v, memory, parent = heappop(heap)
        for i in range(1, width):  # forget the stops that it is too late for
            if memory >> i & 1 and time + stops[OPENS, near[v, i]] > top:
                memory ^= 1 << i
        key, weight = (memory, load) if exact else (0, load >> coarse)
        slot, beaten = held[v], False
        for i in range(held[v]):
            other = known[v, i, 0]
            if other & key != other:
                continue
            work += not capacity
            if known[v, i, 2] >= -loss and known[v, i, 1] <= weight:
                beaten = True
                break
            if other == key and known[v, i, 2] <= -loss and known[v, i, 1] >= weight:
                slot = i
        if beaten:
            continue
        if slot == MEMORIES or count == out.shape[1] or work > most_work or used + m > WAITING:
            return count, work, TOO_DEAR
        known[v, slot, 0], known[v, slot, 1], known[v, slot, 2] = key, weight, -loss
        work += held[v] * (slot == held[v])
        held[v] = max(held[v], slot + 1)
        if len(starts):
            spare, wanted = capacity - load + stops[LOAD, v], least + loss + price[v]
            scanned = joins(past, starts[v], starts[v + 1], top - time, spare, wanted, memory)
            work += abs(scanned)
            if scanned <= 0:
                continue
        out[STOP, count], out[PARENT, count], out[MEMORY, count] = v, parent, memory & others
        out[GAIN, count], out[TIME, count], out[CARRIED, count] = -loss, time, load
        owing, marks = memory & stops[TOLLED, v], memory ^ stops[TOLLED, v]
        for i in range(len(tolls) * (owing != 0)):
            loss += tolls[i] * (owing >> (HIGHEST - i) & 1)
        out[WHOLE, count] = -loss if time + stops[FIRST, v] <= top else LOW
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
            if not live[v, u] or later + stops[OPENS, u] > top:
                continue
            work += 2
            later, more = max(later, top - stops[ROOM, u]), price[u] - loss
            heavier = load + stops[LOAD, u]
            if heavier > capacity or place[v, u] & memory:
                continue
            if behind[u, (capacity - load) >> light, (top - later) >> fine] - loss < least:
                continue
            live[v, u] = 2
            if queued[u, heavier >> coarse, later >> shift] >= more:
                work += stored // 4 * (capacity > 0)  # the checker compares equal loads alone
                continue
            kept = 1 | marks & stops[KEEPS, u]
            for j in range(size):
                kept |= place[u, recalled[j]]
            j = (
                (u + m * (later >> shift)) * 31
                + (kept ^ kept >> 25 ^ kept >> 37 ^ kept >> 50) % 8191 * 7919
                + heavier * 1021
            ) & (RECENT - 1)
            alike = recent[j, 0] == u and recent[j, 1] == kept and recent[j, 2] == heavier
            if alike and recent[j, 3] <= later and recent[j, 4] >= more:
                continue
            recent[j, 0], recent[j, 1], recent[j, 2] = u, kept, heavier
            recent[j, 3], recent[j, 4] = later, more
            if kept == 1 or not exact:
                soonest = (later + exact * ((1 << shift) - 1)) >> shift
                for row in range((heavier + exact * ((1 << coarse) - 1)) >> coarse, classes):
                    bucket = soonest
                    while bucket < buckets and queued[u, row, bucket] < more:
                        queued[u, row, bucket] = more
                        bucket += 1
                    if bucket == soonest:
                        break
            work += stored
            if later >> shift == now:
                heappush(heap, (later, stops[RANK, u], -more, heavier, u, kept, count))
                continue
            if free < 0:
                waiting[used, 6], free, used = -1, used, used + 1
            j, free = free, waiting[free, 6]
            waiting[j, 0], waiting[j, 1], waiting[j, 2], waiting[j, 3] = later, more, heavier, u
            waiting[j, 4], waiting[j, 5], waiting[j, 6] = kept, count, first[later >> shift]
            first[later >> shift] = j
        count += 1
    return count, work, DONE


@kernel
def pick(out: Ints, count: int, price: Ints, above: int, chosen: Ints) -> None:
    """Choose labels that collect more than ``above`` and differ: a chosen stop loses worth."""
    lost, used = np.empty(count, np.int64), np.zeros(count, np.int64)
    discount = np.zeros(len(price), np.int64)
    for k in range(len(chosen)):
        best, most = -1, LOW
        for i in range(count):
            parent = out[PARENT, i]
            lost[i] = discount[out[STOP, i]] + (lost[parent] if parent >= 0 else 0)
            if out[WHOLE, i] > above and not used[i] and out[WHOLE, i] - lost[i] > most:
                best, most = i, out[WHOLE, i] - lost[i]
        if best < 0:
            return
        chosen[k] = best
        while best >= 0:
            used[best], v = 1, out[STOP, best]
            discount[v] += max(price[v] - discount[v], 0) >> 2
            best = out[PARENT, best]
