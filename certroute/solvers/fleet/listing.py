"""The checker's list of routes, made by a kernel: to learn quickly whether it is short enough."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from certroute.checker.fleet.legs import STORED
from certroute.checker.fleet.walks import Toll
from certroute.model.matrices import Ints
from certroute.solvers.engine.jit import kernel
from certroute.solvers.fleet.labels import FIRST, LAST, LOAD, LOW, OPENS, ROOM, joins
from certroute.solvers.fleet.pricer import Pricer, Walk

STOP, PARENT, DELAY, GAIN, CARRIED, SET = range(6)  # the rows of the paths; a set is a hash


class Listed(NamedTuple):
    """The routes in the checker's order, or None if they are too many."""

    routes: list[Walk] | None
    work: int  # the checker's steps
    effort: int  # the search's own


@kernel
def extend(
    arcs: Ints,
    stops: Ints,
    price: Ints,
    codes: Ints,
    ahead: Ints,
    past: Ints,
    spans: Ints,
    near: Ints,
    tolls: Ints,
    settings: Ints,
    out: Ints,
) -> tuple[int, int]:
    """Write to ``out`` the quickest path for each set and last stop; return the count and work.

    Path 0 is the start. ``ahead`` is a table of a backward pass, whose indices drop ``fine`` and
    ``light`` bits. The list is incomplete if the work is above ``most_work``.
    """
    top, capacity, fine, light, least, most_work, stored = settings
    m, count, work, size = len(price), 1, 0, 2 * out.shape[1] + 1
    slots, seen = np.zeros(size, np.int32), np.full(m, -1)
    i = 0
    while i < count and work <= most_work:
        j, depth, u = i, 0, out[STOP, i]
        while j:
            seen[out[STOP, j]], j, depth = i, out[PARENT, j], depth + 1
        for v in range(m):
            step = arcs[u, v] if i else stops[FIRST, v]
            if step > top:
                continue
            work += 2
            late, spare = out[DELAY, i] + step, capacity - out[CARRIED, i]
            if late > stops[ROOM, v] or seen[v] == i or stops[LOAD, v] > spare:
                continue
            late = max(late, stops[OPENS, v])
            if out[GAIN, i] + ahead[v, spare >> light, (top - late) >> fine] < least:
                continue
            code = out[SET, i] ^ codes[v]
            slot = (code ^ codes[v] >> 7) % size
            while slots[slot] and (out[SET, slots[slot]] != code or out[STOP, slots[slot]] != v):
                slot = (slot + 1) % size
            j = slots[slot]
            if j and out[DELAY, j] <= late:
                continue
            if price[v]:
                memory, wanted = 0, least - out[GAIN, i]
                for k in range(near.shape[1]):
                    memory |= (near[v, k] >= 0 and seen[near[v, k]] == i) << k
                scanned = joins(past, spans[0, v], spans[1, v], top - late, spare, wanted, memory)
                work += abs(scanned)
                if scanned <= 0:
                    continue
            if not j:
                if count == out.shape[1]:
                    return count, most_work + 1
                slots[slot] = j = count
                count += 1
            out[STOP, j], out[PARENT, j], out[DELAY, j], out[SET, j] = v, i, late, code
            out[GAIN, j], out[CARRIED, j] = (
                out[GAIN, i] + price[v],
                out[CARRIED, i] + stops[LOAD, v],
            )
            for k in range(len(tolls)):
                a, b, c, amount = tolls[k, 0], tolls[k, 1], tolls[k, 2], tolls[k, 3]
                if a == v or b == v or c == v:
                    out[GAIN, j] -= amount * ((seen[a] == i) + (seen[b] == i) + (seen[c] == i) == 1)
            work += stored + depth
        i += 1
    return count, work


def _ahead(pricer: Pricer, prices: Ints, listed: Ints, fine: int) -> tuple[Ints, Ints, Ints, Ints]:
    """The pricer's last pass, for the listed stops: table, labels, their spans, neighbours."""
    chosen = np.flatnonzero(prices)
    known, past, starts = pricer.table(len(chosen))
    table = np.zeros((len(prices), *known.shape[1:]), dtype=np.int64)
    table[chosen] = known
    for u in listed[prices[listed] == 0]:
        for row, later in zip(known, (pricer.delay[u, chosen] >> fine).tolist(), strict=True):
            part = table[u, :, later:]
            np.maximum(part, row[:, : part.shape[1]], out=part)
    place = np.full(len(prices) + 1, -1)
    place[listed] = np.arange(len(listed))
    rows, spans = place[chosen], np.zeros((2, len(listed)), dtype=np.int64)
    spans[:, rows] = starts[:-1], starts[1:]
    near = np.full((len(listed), pricer.near.shape[1]), -1)
    near[rows] = np.append(rows, -1)[pricer.near[: len(rows)]]
    return table[listed], past, spans, near


def list_routes(
    pricer: Pricer,
    prices: Ints,
    tolls: Sequence[Toll],
    listed: Ints,
    least: int,
    most_routes: int,
    most_work: int,
) -> Listed:
    """The routes over ``listed`` that collect ``least``. The pricer has just labelled the prices.

    They are the checker's own if no other stop is open, and the network has rounded nothing.
    """
    network, chosen = pricer.network, np.flatnonzero(prices)
    _, classes, buckets = pricer.cells(0)
    top, capacity = network.never - 1, network.capacity
    fine, light = (top // buckets).bit_length(), (capacity // classes).bit_length()
    strict, arcs = network.made_strict(), network.arcs.copy()
    useful = arcs[np.ix_(chosen, chosen)]
    arcs[np.ix_(chosen, chosen)] = np.where(pricer.live.T, useful, network.never)
    arcs, facts = arcs[np.ix_(listed, listed)], np.ascontiguousarray(strict.facts[:, listed])
    arcs[facts[OPENS][:, None] + arcs > facts[ROOM]] = network.never
    codes = np.random.default_rng(0).integers(0, -LOW, len(listed))
    ahead = _ahead(pricer, prices, listed, fine)
    place = {v: i for i, v in enumerate(listed.tolist())}
    charges = [[*(place[v] for v in toll.stops), toll.amount] for toll in tolls]
    out = np.zeros((6, most_work // STORED + 2), dtype=np.int64)
    settings = np.array([top, capacity, fine, light, least, most_work, STORED])
    count, work = extend(
        arcs,
        facts,
        prices[listed],
        codes,
        *ahead,
        np.array(charges, dtype=np.int64).reshape(-1, 4),
        settings,
        out,
    )
    paths, effort = out[:, :count], 2 * work + 10**6
    whole = (paths[GAIN] >= least) & (paths[DELAY] <= facts[LAST, paths[STOP]])
    whole[0] = least <= 0 <= network.through
    ends = np.flatnonzero(whole)[np.unique(paths[SET, whole], return_index=True)[1]]
    if work > most_work or len(ends) > most_routes:
        return Listed(None, work, effort)
    stops, parents, routes = paths[STOP].tolist(), paths[PARENT].tolist(), []
    for i in ends.tolist():
        route, at = [], i
        while at:
            route.append(stops[at])
            at = parents[at]
        routes.append(tuple(reversed(route)))
    routes.sort(key=lambda route: sum(1 << v for v in route))
    return Listed(routes, work, effort + 3000 * len(routes))
