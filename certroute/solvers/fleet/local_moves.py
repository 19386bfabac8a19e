"""Kernels that take strings of stops out of routes and put the stops back greedily.

The moves follow Christiaens and Vanden Berghe's string removals. Stops are 0..n-1, and n + j is
the head of route j. ``cost[u, v]`` is the regret that the arc adds, which may be negative, and
``into`` is its transpose. A plan has a column for each stop and head, and these rows.
"""

import numpy as np

from certroute.model.matrices import Floats, Ints
from certroute.solvers.engine.jit import kernel

NEXT, BEFORE, HEAD, REGRET, LATEST = range(5)
NONE = -1  # as NEXT, the end of a route; as HEAD, a stop that is on no route
BLINK = 0.01  # how often an insertion overlooks a better place
STRING = 10
SWAP = 0.2  # how often a step begins by exchanging the tails of two routes


@kernel
def refresh(plan: Ints, cost: Ints, limit: int, head: int) -> None:
    """Measure a route anew, and drop the stops that are marked as absent or have become late."""
    last, regret, v = head, 0, plan[NEXT, head]
    while v != NONE:
        reached = 0 if last == head else regret + cost[last, v]
        if reached > limit or plan[HEAD, v] == NONE:
            plan[HEAD, v] = NONE
        else:
            plan[NEXT, last], plan[BEFORE, v], plan[HEAD, v] = v, last, head
            plan[REGRET, v] = regret = reached
            last = v
        v = plan[NEXT, v]
    plan[NEXT, last] = NONE
    plan[LATEST, head] = regret  # a head keeps the regret of its last stop here
    slack = limit - regret
    while last != head:
        slack = min(slack, limit - plan[REGRET, last])
        plan[LATEST, last] = plan[REGRET, last] + slack
        last = plan[BEFORE, last]


@kernel
def insert(plan: Ints, cost: Ints, into: Ints, limit: int, size: int, v: int) -> bool:
    """Put a stop where it adds the least regret, among the first ``size`` columns."""
    n, best, place = len(cost), 1 << 62, NONE
    for u in range(size):
        reached = plan[REGRET, u] + into[v, u] if u < n else 0
        if reached > limit or plan[HEAD, u] == NONE:
            continue
        w = plan[NEXT, u]
        added = reached - plan[REGRET, u]
        if w != NONE:
            if reached + cost[v, w] > plan[LATEST, w]:
                continue
            added = reached + cost[v, w] - plan[REGRET, w]
        if added < best and (w == NONE or np.random.random() >= BLINK):
            best, place = added, u
    if place == NONE:
        return False
    plan[NEXT, v], plan[HEAD, v] = plan[NEXT, place], plan[HEAD, place]
    plan[NEXT, place] = v
    refresh(plan, cost, limit, plan[HEAD, v])
    return True


@kernel
def ruin(plan: Ints, cost: Ints, limit: int, around: Ints, taken: Ints) -> None:
    """Take a string of stops out of each of a few routes that pass ``around[0]``."""
    if np.random.random() < SWAP:
        u, w = around[0], around[int(np.random.random() ** 2 * min(len(around), 40))]
        first, second = plan[HEAD, u], plan[HEAD, w]
        if first != second and first != NONE and second != NONE:
            plan[NEXT, plan[BEFORE, w]] = plan[NEXT, u]
            plan[NEXT, u] = w
            refresh(plan, cost, limit, first)
            refresh(plan, cost, limit, second)
    count, wanted = 0, 1 + int(np.random.random() * len(taken))
    for v in around:
        head = plan[HEAD, v]
        fresh = head != NONE
        for i in range(count):
            fresh = fresh and taken[i] != head
        if not fresh:
            continue
        length = 1 + int(np.random.random() * STRING)
        for _ in range(int(np.random.random() * length)):
            if plan[BEFORE, v] != head:
                v = plan[BEFORE, v]
        while length and v != NONE:
            plan[HEAD, v], v, length = NONE, plan[NEXT, v], length - 1
        refresh(plan, cost, limit, head)
        taken[count] = head
        count += 1
        if count == wanted:
            return


@kernel
def line_up(plan: Ints, weight: Floats, far: Floats, queue: Ints, keys: Floats) -> int:
    """Queue the absent stops in one of four orders, and count them."""
    count, order = 0, np.random.random()
    for v in range(len(weight)):
        if plan[HEAD, v] == NONE:
            key = np.random.random()
            if order > 0.4:
                key = -weight[v] * (1 + key) if order < 0.6 else -far[v] if order < 0.9 else far[v]
            i = count
            while i and keys[i - 1] > key:
                queue[i], keys[i], i = queue[i - 1], keys[i - 1], i - 1
            queue[i], keys[i] = v, key
            count += 1
    return count


@kernel
def anneal(
    plan: Ints,
    trial: Ints,
    cost: Ints,
    into: Ints,
    near: Ints,
    far: Floats,
    weight: Floats,
    limit: int,
    work: int,
    heat: float,
    growth: float,
    seed: int,
) -> int:
    """Look for a plan with no stop absent; return the work left. ``trial`` comes as a copy.

    The objective is the routes' regret, in units of the limit, plus the weights of the absent
    stops. A weight grows while its stop is absent, so the stops that are hard to place go first.
    """
    np.random.seed(seed)
    n, size, unit = len(cost), plan.shape[1], 1.0 / max(limit, 1)
    queue, keys, taken = np.empty(n, np.int64), np.empty(n), np.empty(4, np.int64)
    while work > 0:
        absent = 0
        for v in range(n):
            if plan[HEAD, v] == NONE:
                weight[v] += growth
                queue[absent] = v
                absent += 1
        if not absent:
            break
        centre = int(np.random.random() * n)
        if np.random.random() < 0.3:
            centre = queue[centre % absent]
        ruin(trial, cost, limit, near[centre], taken)
        count = line_up(trial, weight, far, queue, keys)
        allowed = -heat * np.log(1.0 - np.random.random())
        for v in range(n):
            if plan[HEAD, v] == NONE:
                allowed += weight[v]
        complete = True
        for i in range(count):
            if not insert(trial, cost, into, limit, size, queue[i]):
                allowed -= weight[queue[i]]
                complete = False
        for head in range(n, size):
            allowed -= (trial[LATEST, head] - plan[LATEST, head]) * unit
        source, target = (trial, plan) if complete or allowed > 0 else (plan, trial)
        for row in range(5):
            for v in range(size):
                target[row, v] = source[row, v]
        work -= (count + 4) * (size + 100)
    return work
