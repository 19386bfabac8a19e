"""Kernels that take strings of stops out of routes and put the stops back greedily.

The moves follow Christiaens and Vanden Berghe's string removals. Stops are 0..n-1, and n + j is
the head of route j. ``cost[u, v]`` is the time or the regret that the arc adds, which may be
negative, and ``into`` is its transpose. In both, and in ``limits``, n stands for the start and the
finish, whose load is the capacity. A plan has a column for each stop and head.
"""

from collections.abc import Iterable

import numpy as np

from certroute.model.matrices import Floats, Ints
from certroute.solvers.engine.jit import helper, kernel

NEXT, BEFORE, HEAD, TIME, LATEST, CARRIED = range(6)  # the rows of a plan
OPENS, DUE, LOAD = range(3)  # and of the limits
NONE = -1  # as NEXT, the end of a route; as HEAD, a stop that is on no route
NEVER = 1 << 62
CHOICES = 3  # the places that an absent stop keeps in mind
BESIDE = 20  # the neighbours of a stop that are tried after it
BLINK = 0.01  # how often an insertion overlooks a better place
STRING = 10
SWAP = 0.2  # how often a step begins by joining two near stops


@kernel
def refresh(plan: Ints, cost: Ints, limits: Ints, head: int) -> None:
    """Measure a route anew, and drop the stops that are marked as absent or no longer fit."""
    n, last, load, v = len(cost) - 1, head, 0, plan[NEXT, head]
    while v != NONE:
        reached = max(plan[TIME, last] + cost[min(last, n), v], limits[OPENS, v])
        heavy = load + limits[LOAD, v] > limits[LOAD, n]
        if reached > limits[DUE, v] or heavy or plan[HEAD, v] == NONE:
            plan[HEAD, v] = NONE
        else:
            plan[NEXT, last], plan[BEFORE, v], plan[HEAD, v] = v, last, head
            plan[TIME, v], load, last = reached, load + limits[LOAD, v], v
        v = plan[NEXT, v]
    while last != head and plan[TIME, last] + cost[last, n] > limits[DUE, n]:
        plan[HEAD, last], load, last = NONE, load - limits[LOAD, last], plan[BEFORE, last]
    plan[NEXT, last], plan[CARRIED, head] = NONE, load
    after, latest, length = n, limits[DUE, n], 0
    while last != head:
        length += cost[last, after]
        plan[LATEST, last] = latest = min(limits[DUE, last], latest - cost[last, after])
        after, last = last, plan[BEFORE, last]
    plan[LATEST, head] = length + min(cost[n, after], limits[DUE, n])  # a head keeps the length


@helper
def detour(plan: Ints, cost: Ints, into: Ints, limits: Ints, u: int, v: int) -> int:
    """What a stop adds after a column that is on a route, or ``NEVER`` if it does not fit."""
    n, w = len(cost) - 1, plan[NEXT, u]
    there, opens = into[v, min(u, n)], limits[OPENS, v]
    after, latest = (n, limits[DUE, n]) if w == NONE else (w, plan[LATEST, w])
    begun = max(plan[TIME, u] + there, opens)
    if begun + cost[v, after] > latest or begun > limits[DUE, v]:
        return NEVER
    if plan[CARRIED, plan[HEAD, u]] + limits[LOAD, v] > limits[LOAD, n]:
        return NEVER
    return int(there + cost[v, after] - cost[min(u, n), after])


@helper
def put(plan: Ints, cost: Ints, into: Ints, limits: Ints, spots: Iterable[int], v: int) -> bool:
    """Put a stop where it adds the least, after one of some columns."""
    n, best, found, due = len(cost) - 1, NEVER, NONE, limits[DUE, v]
    for u in spots:
        if plan[TIME, u] + into[v, min(u, n)] > due or plan[HEAD, u] == NONE:
            continue
        added = detour(plan, cost, into, limits, u, v)
        if added < best and (plan[NEXT, u] == NONE or np.random.random() >= BLINK):
            best, found = added, u
    if found == NONE:
        return False
    plan[NEXT, v], plan[HEAD, v] = plan[NEXT, found], plan[HEAD, found]
    plan[NEXT, found] = v
    refresh(plan, cost, limits, plan[HEAD, v])
    return True


@kernel
def insert(plan: Ints, cost: Ints, into: Ints, limits: Ints, size: int, v: int) -> bool:
    """Put a stop where it adds the least, among the first ``size`` columns."""
    return put(plan, cost, into, limits, range(size), v)


@helper
def link(plan: Ints, cost: Ints, limits: Ints, u: int, w: int) -> None:
    """Let w follow u, by exchanging two routes' tails or by turning a part of one round."""
    first, second = plan[HEAD, u], plan[HEAD, w]
    if first == NONE or second == NONE:
        return
    if first != second:
        plan[NEXT, plan[BEFORE, w]] = plan[NEXT, u]
        plan[NEXT, u] = w
        refresh(plan, cost, limits, first)
        refresh(plan, cost, limits, second)
        return
    v = plan[NEXT, u]
    while v != NONE and v != w:
        v = plan[NEXT, v]
    if v == w:
        rest, plan[NEXT, u] = plan[NEXT, w], w
        while plan[BEFORE, v] != u:
            plan[NEXT, v] = plan[BEFORE, v]
            v = plan[BEFORE, v]
        plan[NEXT, v] = rest
        refresh(plan, cost, limits, first)


@helper
def ruin(plan: Ints, cost: Ints, limits: Ints, around: Ints, taken: Ints, few: np.bool_) -> None:
    """Take a string of stops out of each of some routes that pass ``around[0]``.

    Where the routes are ``few``, one may lose several strings.
    """
    if np.random.random() < SWAP:
        u, w = around[0], around[int(np.random.random() ** 2 * min(len(around), 40))]
        if few or plan[HEAD, u] != plan[HEAD, w]:
            link(plan, cost, limits, u, w)
    count, wanted = 0, 1 + int(np.random.random() * len(taken))
    longest = 1 + np.random.random() * STRING if few else STRING
    for v in around:
        head = plan[HEAD, v]
        fresh = head != NONE
        for i in range(count):
            fresh = fresh and (few or taken[i] != head)
        if not fresh:
            continue
        length = 1 + int(np.random.random() * longest)
        for _ in range(int(np.random.random() * length)):
            if plan[BEFORE, v] != head:
                v = plan[BEFORE, v]
        while length and v != NONE:
            plan[HEAD, v], v, length = NONE, plan[NEXT, v], length - 1
        refresh(plan, cost, limits, head)
        taken[count] = head
        count += 1
        if count == wanted:
            return


@helper
def enqueue(queue: Ints, keys: Floats, count: int, v: int, key: float) -> None:
    while count and keys[count - 1] > key:
        queue[count], keys[count], count = queue[count - 1], keys[count - 1], count - 1
    queue[count], keys[count] = v, key


@helper
def copy(source: Ints, target: Ints) -> None:
    for row in range(len(source)):
        for v in range(source.shape[1]):
            target[row, v] = source[row, v]


@helper
def line_up(plan: Ints, weight: Floats, far: Floats, queue: Ints, keys: Floats) -> int:
    """Queue the absent stops in one of four orders, and count them."""
    count, order = 0, np.random.random()
    for v in range(len(weight)):
        if plan[HEAD, v] == NONE:
            key = np.random.random()
            if order > 0.4:
                key = -weight[v] * (1 + key) if order < 0.6 else -far[v] if order < 0.9 else far[v]
            enqueue(queue, keys, count, v, key)
            count += 1
    return count


@kernel
def anneal(
    plan: Ints,
    trial: Ints,
    cost: Ints,
    into: Ints,
    limits: Ints,
    near: Ints,
    far: Floats,
    weight: Floats,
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
    n, size, unit = len(weight), plan.shape[1], 1.0 / max(limits[DUE, -1], 1)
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
        ruin(trial, cost, limits, near[centre], taken, np.bool_(0))
        count = line_up(trial, weight, far, queue, keys)
        allowed = -heat * np.log(1.0 - np.random.random())
        for v in range(n):
            if plan[HEAD, v] == NONE:
                allowed += weight[v]
        complete = True
        for i in range(count):
            if not insert(trial, cost, into, limits, size, queue[i]):
                allowed -= weight[queue[i]]
                complete = False
        for head in range(n, size):
            allowed -= (trial[LATEST, head] - plan[LATEST, head]) * unit
        source, target = (trial, plan) if complete or allowed > 0 else (plan, trial)
        copy(source, target)
        work -= (count + 4) * (size + 100)
    return work


@helper
def note(choices: Ints, v: int, u: int, added: int) -> None:
    """Keep a column among the best for a stop. A row of ``choices`` has detours, then columns."""
    i = CHOICES - 1
    while i and choices[v, i - 1] > added:
        choices[v, i], choices[v, CHOICES + i] = choices[v, i - 1], choices[v, CHOICES + i - 1]
        i -= 1
    choices[v, i], choices[v, CHOICES + i] = added, u


@helper
def survey(
    plan: Ints,
    trial: Ints,
    cost: Ints,
    into: Ints,
    limits: Ints,
    near: Ints,
    absent: Ints,
    taken: int,
    choices: Ints,
) -> int:
    """Note where the stops that ``trial`` lacks fit best in it; return the work.

    The first ``taken`` are tried everywhere. The rest did not fit in ``plan``, so they are tried
    only on routes that have changed: in the gaps, and after their neighbours.
    """
    n, work = len(near), 0
    for head in range(n, trial.shape[1]):
        u, changed = head, trial[LATEST, head] != plan[LATEST, head]
        while u != NONE:
            gap = changed and (u == head or trial[NEXT, u] != plan[NEXT, u])
            for v in absent[: len(absent) if gap else taken]:
                added = detour(trial, cost, into, limits, u, v)
                if added < choices[v, CHOICES - 1]:
                    note(choices, v, u, added)
            work += len(absent) if gap else taken + BESIDE * changed
            if changed and not gap:
                for v in near[u, :BESIDE]:
                    if trial[HEAD, v] == NONE and plan[HEAD, v] == NONE:
                        added = detour(trial, cost, into, limits, u, v)
                        if added < choices[v, CHOICES - 1]:
                            note(choices, v, u, added)
            u = trial[NEXT, u]
    return work


@kernel
def collect(
    plan: Ints,
    trial: Ints,
    cost: Ints,
    into: Ints,
    limits: Ints,
    near: Ints,
    worth: Floats,
    best: Ints,
    work: int,
    heats: tuple[float, float],
    pace: float,
    seed: int,
) -> None:
    """Anneal between two heats, and keep in ``best`` the plan whose stops are worth the most.

    The objective is that worth less ``pace`` times the routes' length. ``trial`` comes as a copy.
    """
    np.random.seed(seed)
    n, size, left = len(worth), plan.shape[1], work
    queue, keys, taken = np.empty(n, np.int64), np.empty(n), np.empty(3, np.int64)
    spots, absent = np.empty(CHOICES * size, np.int64), np.empty(n, np.int64)
    choices, fresh = np.empty((n, 2 * CHOICES), np.int64), np.empty(n, np.bool_)
    record, score, nudge = 0.0, -np.inf, 0.02 / pace
    for v in range(n):
        record += worth[v] * (best[HEAD, v] != NONE)
    while left > 0:
        centre, count = int(np.random.random() * n), 0
        ruin(trial, cost, limits, near[centre], taken, np.bool_(1))
        if trial[HEAD, centre] == NONE and np.random.random() < 0.3:
            insert(trial, cost, into, limits, size, centre)
        noise, greed = 3 * np.random.random() ** 2, np.random.random() < 0.5
        afresh = left == work or np.random.random() < 0.05
        first, last = 0, n
        for v in range(n):
            fresh[v] = trial[HEAD, v] == NONE
            if fresh[v]:
                choices[v, :CHOICES] = NEVER
                if afresh or plan[HEAD, v] != NONE:
                    queue[first], first = v, first + 1
                else:
                    last -= 1
                    queue[last] = v
        lacking = first + n - last
        for i in range(lacking):
            absent[i] = queue[i if i < first else i - first + last]
        left -= 2 * survey(plan, trial, cost, into, limits, near, absent[:lacking], first, choices)
        for v in absent[:lacking]:
            if choices[v, 0] < NEVER:
                key = worth[v] * (worth[v] if greed else 1.0) / (max(choices[v, 0], 0) + nudge)
                enqueue(queue, keys, count, v, -key * (1 + noise * np.random.random()))
                count += 1
        for v in queue[:count]:
            found = 0  # its chosen columns, and the stops that have since been put after them
            for i in range(CHOICES):
                u = choices[v, CHOICES + i] if choices[v, i] < NEVER else NONE
                while u != NONE:
                    spots[found], found, u = u, found + 1, trial[NEXT, u]
                    if u != NONE and not fresh[u]:
                        break
            left -= 3 * found + 200 * put(trial, cost, into, limits, spots[:found], v)
        total = length = 0.0
        for v in range(n):
            total += worth[v] * (trial[HEAD, v] != NONE)
        for head in range(n, size):
            length += trial[LATEST, head]
        if total > record:
            record = total
            copy(trial, best)
        heat = heats[1] * (heats[0] / heats[1]) ** (max(left, 0) / work)
        if total - pace * length > score + heat * np.log(1.0 - np.random.random()):
            score = total - pace * length
            copy(trial, plan)
        else:
            copy(plan, trial)
        left -= count * (20 + count // 4) + 6 * (size + 50)
