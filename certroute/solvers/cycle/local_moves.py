"""Compiled local search on one tour: ruin, insertion, removal, 2-opt and Or-opt, annealed.

A tour is ``order[:count]``, whose first and last nodes stay. ``place`` is the position of each
node, -1 if it is absent; a closed tour's start has place 0. ``work`` holds the count, the size of
the stack of nodes to look at again, and the random state. All in one file, because the cache of
compiled code does not notice a change in another.
"""

import numpy as np

from certroute.model.matrices import Floats, Ints
from certroute.solvers.engine.jit import helper, kernel

COUNT, STACK, RANDOM = 0, 1, 2
PLACE, WAKE, AWAKE, SPOT, BANNED, ORDER = 0, 1, 2, 3, 4, 5
BREADTH = 8  # neighbours tried by 2-opt and Or-opt
ANCHORS = 3  # visited neighbours beside which an insertion is tried


@helper
def _uniform(work: Ints) -> float:
    work[RANDOM] = work[RANDOM] * 6364136223846793005 + 1442695040888963407
    return float((work[RANDOM] >> 33) & 0x7FFFFFFF) / 2147483648.0


@helper
def _wake(state: Ints, work: Ints, v: int) -> None:
    if state[AWAKE, v] == 0:
        state[AWAKE, v] = 1
        state[WAKE, work[STACK]] = v
        work[STACK] += 1


@helper
def _reverse(state: Ints, i: int, j: int) -> None:
    order, place = state[ORDER], state[PLACE]
    while i < j:
        a, b = order[i], order[j]
        order[i], order[j] = b, a
        place[a], place[b] = j, i
        i += 1
        j -= 1


@helper
def _exchange(state: Ints, work: Ints, i: int, j: int, k: int) -> None:
    """Swap the stretches after position i up to j, and after j up to k."""
    for p in (i, j, k):
        _wake(state, work, state[ORDER, p])
        _wake(state, work, state[ORDER, p + 1])
    _reverse(state, i + 1, j)
    _reverse(state, j + 1, k)
    _reverse(state, i + 1, k)


@helper
def _turning(d: Floats, order: Ints, i: int, j: int) -> float:
    """What it adds to drive positions i to j backwards."""
    extra = 0.0
    for p in range(i, j):
        extra += d[order[p + 1], order[p]] - d[order[p], order[p + 1]]
    return extra


@helper
def _two_opt(d: Floats, near: Ints, directed: bool, state: Ints, work: Ints, a: int) -> bool:
    order, place, last = state[ORDER], state[PLACE], work[COUNT] - 1
    for back in range(2):
        p = place[a] - back
        if p < 0 and order[last] == a:
            p = last - 1
        if p < 0 or p >= last:
            continue
        for t in range(min(BREADTH, near.shape[1]) + 1):
            c = near[a, t - 1] if t else order[last]  # a dummy end is nobody's neighbour
            if t and not directed and d[a, c] >= d[order[p], order[p + 1]]:
                break
            q = (place[c] if t else last) - back
            i, j = min(p, q), max(p, q)
            if i < 0 or j >= last or j - i < 2:
                continue
            old = d[order[i], order[i + 1]] + d[order[j], order[j + 1]]
            gain = old - d[order[i], order[j]] - d[order[i + 1], order[j + 1]]
            if gain > 0 and directed:
                gain -= _turning(d, order, i + 1, j)
            if gain > 0.5 + 1e-12 * abs(old):
                for v in (order[i], order[i + 1], order[j], order[j + 1]):
                    _wake(state, work, v)
                _reverse(state, i + 1, j)
                return True
    return False


@helper
def _or_opt(d: Floats, near: Ints, directed: bool, state: Ints, work: Ints, a: int) -> bool:
    """Move up to three nodes that begin or end at ``a`` next to one of its neighbours."""
    order, place, last = state[ORDER], state[PLACE], work[COUNT] - 1
    for shape in range(5):
        i = place[a] - max(0, shape - 2)
        j = place[a] + (shape if shape < 3 else 0)
        if i < 1 or j >= last:
            continue
        u, v = order[i], order[j]
        old = d[order[i - 1], u] + d[v, order[j + 1]]
        saved = old - d[order[i - 1], order[j + 1]]
        turn = _turning(d, order, i, j) if directed else 0.0
        for t in range(min(BREADTH, near.shape[1])):
            c = near[a, t]
            if d[a, c] >= saved and t > 1:
                break
            for k in range(max(0, place[c] - 1), min(place[c] + 1, last)):
                if i - 1 <= k <= j:
                    continue
                x, y = order[k], order[k + 1]
                straight, turned = d[x, u] + d[v, y], d[x, v] + d[u, y] + turn
                if saved + d[x, y] - min(straight, turned) > 0.5 + 1e-12 * (
                    abs(old) + abs(d[x, y])
                ):
                    if k < i:
                        _exchange(state, work, k, i - 1, j)
                    else:
                        _exchange(state, work, i - 1, j, k)
                    if turned < straight:
                        _reverse(state, place[u], place[v])
                    return True
    return False


@helper
def _shorten(d: Floats, near: Ints, directed: bool, state: Ints, work: Ints) -> float:
    """Apply moves around the waking nodes until none helps, and return the length."""
    while work[STACK]:
        work[STACK] -= 1
        a = state[WAKE, work[STACK]]
        state[AWAKE, a] = 0
        if state[PLACE, a] >= 0 and (
            _two_opt(d, near, directed, state, work, a)
            or _or_opt(d, near, directed, state, work, a)
        ):
            _wake(state, work, a)
    length = 0.0
    for p in range(work[COUNT] - 1):
        length += d[state[ORDER, p], state[ORDER, p + 1]]
    return length


@helper
def _insert(state: Ints, work: Ints, v: int, after: int) -> None:
    order, place = state[ORDER], state[PLACE]
    for p in range(work[COUNT], after + 1, -1):
        order[p] = order[p - 1]
        place[order[p]] = p
    order[after + 1], place[v], place[order[0]] = v, after + 1, 0
    work[COUNT] += 1
    for p in range(after, after + 3):
        _wake(state, work, order[p])


@helper
def _remove(state: Ints, work: Ints, at: int) -> None:
    order, place = state[ORDER], state[PLACE]
    _wake(state, work, order[at - 1])
    _wake(state, work, order[at + 1])
    place[order[at]] = -1
    work[COUNT] -= 1
    for p in range(at, work[COUNT]):
        order[p] = order[p + 1]
        place[order[p]] = p
    place[order[0]] = 0


@helper
def _price(d: Floats, near: Ints, state: Ints, work: Ints, v: int, anywhere: bool) -> float:
    """The least that inserting v adds. The node to insert it after is left in SPOT."""
    order, place, last = state[ORDER], state[PLACE], work[COUNT] - 1
    best, anchors = np.inf, 0
    for t in range(last if anywhere else near.shape[1] + 1):
        p = t if anywhere else (place[near[v, t - 1]] if t else last)
        if p >= 0:
            for k in range(p if anywhere else max(0, p - 1), min(p + 1, last)):
                x, y = order[k], order[k + 1]
                cost = d[x, v] + d[v, y] - d[x, y]
                if cost < best:
                    best, state[SPOT, v] = cost, x
            anchors += 1
            if anchors > ANCHORS and not anywhere:
                break
    return best


@helper
def _fill(
    d: Floats,
    near: Ints,
    prize: Floats,
    load: Floats,
    cost: Floats,
    state: Ints,
    work: Ints,
    room: float,
    free: float,
    toll: float,
) -> int:
    """Insert by reward per length and load, with noise, while something fits. Return how many."""
    order, place, added = state[ORDER], state[PLACE], 0
    noise = 0.6 * _uniform(work)
    for v in range(len(prize)):
        if place[v] < 0 and prize[v] > 0 and state[BANNED, v] == 0 and load[v] <= free:
            cost[v] = _price(d, near, state, work, v, work[COUNT] < 12)
        else:
            cost[v] = np.inf
    while True:
        best, pick = np.inf, -1
        for v in range(len(prize)):
            if cost[v] <= room and cost[v] + toll * load[v] < best * prize[v] and load[v] <= free:
                ratio = (cost[v] + toll * load[v]) * (1 + noise * _uniform(work)) / prize[v]
                if ratio < best:
                    best, pick = ratio, v
        if pick < 0:
            return added
        x = state[SPOT, pick]
        y = order[place[x] + 1]
        room -= d[x, pick] + d[pick, y] - d[x, y]
        free -= load[pick]
        _insert(state, work, pick, place[x])
        cost[pick] = np.inf
        added += 1
        for v in range(len(prize)):
            if cost[v] < np.inf:
                if state[SPOT, v] == x:
                    cost[v] = _price(d, near, state, work, v, work[COUNT] < 12)
                first = d[x, v] + d[v, pick] - d[x, pick]
                second = d[pick, v] + d[v, y] - d[pick, y]
                if min(first, second) < cost[v]:
                    cost[v], state[SPOT, v] = min(first, second), x if first < second else pick


@helper
def _trim(d: Floats, prize: Floats, state: Ints, work: Ints, excess: float) -> None:
    """Remove stretches of up to three nodes, the least reward per length first, until it fits."""
    order = state[ORDER]
    while excess > 0 and work[COUNT] > 2:
        best, at, many, relief = -np.inf, 1, 1, 0.0
        for p in range(1, work[COUNT] - 1):
            lost, inner = 1e-9, 0.0
            for q in range(p, min(p + 3, work[COUNT] - 1)):
                lost += prize[order[q]] * (1 + 9 * state[BANNED, order[q]])
                inner += d[order[q - 1], order[q]]
                saved = inner + d[order[q], order[q + 1]] - d[order[p - 1], order[q + 1]]
                if min(saved, excess) > best * lost:
                    best, at, many, relief = min(saved, excess) / lost, p, q - p + 1, saved
        for _ in range(many):
            _remove(state, work, at)
        excess -= relief


@helper
def _carried(load: Floats, capacity: float, state: Ints, work: Ints) -> float:
    total = 0.0
    for p in range(work[COUNT] if capacity < np.inf else 0):
        total += load[state[ORDER, p]]
    return total


@helper
def _unload(
    d: Floats, prize: Floats, load: Floats, state: Ints, work: Ints, excess: float, toll: float
) -> None:
    """Remove loaded nodes, the least reward per load and length first, until the rest fits."""
    order = state[ORDER]
    while excess > 0:
        best, at = -np.inf, -1
        for p in range(1, work[COUNT] - 1):
            u, v, w = order[p - 1], order[p], order[p + 1]
            saved = toll * min(load[v], excess) + d[u, v] + d[v, w] - d[u, w]
            lost = 1e-9 + prize[v] * (1 + 9 * state[BANNED, v])
            if load[v] > 0 and saved > best * lost:
                best, at = saved / lost, p
        if at < 0:
            return
        excess -= load[order[at]]
        _remove(state, work, at)


@helper
def _shake(d: Floats, near: Ints, prize: Floats, state: Ints, work: Ints) -> None:
    """Ruin a stretch, ruin a district, force a district in, or swap two stretches.

    BANNED marks what was touched, so that the repair does not simply undo it.
    """
    order, place, inner = state[ORDER], state[PLACE], work[COUNT] - 2
    kind, v = _uniform(work), int(_uniform(work) * len(prize))
    many = 1 + int(_uniform(work) ** 3 * min(30, 2 + inner // 2))
    if kind < 0.45:
        for _ in range(20):
            if place[v] >= 0 or prize[v] <= 0:
                v = int(_uniform(work) * len(prize))
    if kind < 0.45 and place[v] < 0:
        for t in range(min(many, near.shape[1])):
            u = near[v, t - 1] if t else v
            if place[u] < 0 and (prize[u] > 0 or t == 0):
                _price(d, near, state, work, u, t == 0 or work[COUNT] < 12)
                _insert(state, work, u, place[state[SPOT, u]])
                state[BANNED, u] = 1
        return
    at = 1 + int(_uniform(work) * inner)
    kind, ban = _uniform(work), int(_uniform(work) < 0.5)
    if kind < 0.3 and inner > 3:
        j = at + int(_uniform(work) * min(inner - at, 30))
        k = j + 1 + int(_uniform(work) * min(inner - j, 30))
        if k <= inner:
            _exchange(state, work, at - 1, j, k)
    elif inner > 0:
        v = order[at]
        for t in range(min(many, near.shape[1]) if kind < 0.65 else many):
            p = place[near[v, t - 1]] if t and kind < 0.65 else at
            if 0 < p < work[COUNT] - 1:
                state[BANNED, order[p]] = ban
                _remove(state, work, p)


@helper
def _reroute(d: Floats, near: Ints, absent: float, state: Ints, work: Ints) -> None:
    """Leave the tour on a random walk along roads, in place of the stretch up to where it is back.

    Where roads are few, one node alone can rarely be put in or taken out.
    """
    order, place = state[ORDER], state[PLACE]
    at = int(_uniform(work) * (work[COUNT] - 1))
    wanted, span = int(_uniform(work) ** 2 * 12), 2 + int(_uniform(work) ** 2 * work[COUNT] / 2)
    for step in range(wanted + 20):
        u, last, pick, best = order[at], work[COUNT] - 1, -1, 0.0
        for t in range(near.shape[1] + 1):
            c = near[u, t - 1] if t else order[last]  # a dummy end is nobody's neighbour
            ahead = (last if c == order[last] else place[c]) - at
            new = place[c] < 0
            if d[u, c] < absent and c != u and (new or (step == 0) < ahead <= span):
                liking = 1e-9 + _uniform(work) + (new == (step < wanted))
                if liking > best:
                    best, pick = liking, c
        if pick < 0:
            return
        if place[pick] >= 0:
            while order[at + 1] != pick:
                _remove(state, work, at + 1)
            return
        _insert(state, work, pick, at)
        state[BANNED, pick] = 1
        at += 1


@helper
def _load(state: Ints, work: Ints, tour: Ints, count: int) -> None:
    for v in range(state.shape[1]):
        state[PLACE, v] = -1
    for p in range(count - 1, -1, -1):
        state[ORDER, p], state[PLACE, tour[p]] = tour[p], p
    work[COUNT] = count


@kernel
def anneal(
    d: Floats,
    near: Ints,
    prize: Floats,
    limit: float,
    load: Floats,
    capacity: float,
    directed: bool,
    absent: float,
    tours: Ints,
    counts: Ints,
    state: Ints,
    work: Ints,
    cost: Floats,
    heat: Floats,
    rate: float,
    toll: float,
) -> None:
    """Run one step for each temperature in ``heat``, from the tour in ``tours[0]``.

    That tour may be too long or too full. The current tour is left in ``tours[0]`` and the best
    feasible one in ``tours[1]``, whose count is 0 if there was none. A unit of length counts as
    ``rate``, and a unit of load as ``toll`` units of length. A missing road is at least
    ``absent`` long.
    """
    _load(state, work, tours[0], counts[0])
    for p in range(counts[0]):
        _wake(state, work, tours[0, p])
    current, best, shortest, counts[1] = -np.inf, -np.inf, np.inf, 0
    for step in range(len(heat)):
        if step and absent < np.inf and _uniform(work) < 0.5:
            _reroute(d, near, absent, state, work)
        elif step:
            _shake(d, near, prize, state, work)
        length = _shorten(d, near, directed, state, work)
        for attempt in range(8):
            free = capacity - _carried(load, capacity, state, work)
            changed = length > limit or free < 0
            if free < 0:
                _unload(d, prize, load, state, work, -free, toll)
            elif changed:
                _trim(d, prize, state, work, length - limit)
            else:
                room = limit - length
                changed = _fill(d, near, prize, load, cost, state, work, room, free, toll) > 0
            if attempt == 0:
                for v in range(len(prize)):
                    changed |= state[BANNED, v] > 0
                    state[BANNED, v] = 0
            if not changed:
                break
            length = _shorten(d, near, directed, state, work)
        reward = 0.0
        for v in range(len(prize)):
            reward += prize[v] if state[PLACE, v] >= 0 else 0.0
        carried = _carried(load, capacity, state, work)
        score = reward - rate * (length + toll * carried)
        fits = length <= limit and carried <= capacity
        record = fits and (reward > best or (reward == best and length < shortest))
        keep = fits and score >= current + heat[step] * np.log(_uniform(work) + 1e-12)
        for which in range(2):
            if (keep or record) if which == 0 else record:
                counts[which] = work[COUNT]
                for p in range(work[COUNT]):
                    tours[which, p] = state[ORDER, p]
        if record:
            best, shortest = reward, length
        if keep or record:
            current = score
        else:
            _load(state, work, tours[0], counts[0])
