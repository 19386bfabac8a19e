"""The rules of the kind prices find just what trying every path finds."""

import random
from itertools import pairwise, permutations, product

import pytest

from certroute.checker import RejectedError
from certroute.checker.fleet.cases import Partition, beyond
from certroute.checker.fleet.legs import Legs
from certroute.checker.fleet.prices import Prices, prove
from certroute.checker.fleet.walks import Settled
from certroute.strategies.oracle import _paths
from tests.support import make_task


def random_task(rng, n):
    matrix = [[rng.randint(1, 6) * (u != v) for v in range(n)] for u in range(n)]
    return make_task("rvrp", matrix, limit=rng.randint(2, 9))


def ahead(prices, v, delay):
    """The most that the labels let a walk collect from a stop on."""
    reach = prices.ahead[v]
    return reach.fronts[sum(-early >= delay for early in reach.times)][1][-1]


def least_delays(legs, u, ends):
    least, others = {}, [v for v in range(1, legs.task.n) if v != u]
    for path in (p for k in range(len(others)) for p in permutations(others, k + 1)):
        delay, fits = 0, path[-1] in ends and not ends & set(path[:-1])
        for a, b in pairwise((u, *path) if fits else ()):
            delay += legs.way[a] + legs.task.distance(a, b) - legs.way[b]
            fits = fits and delay <= legs.room[b]
        if fits:
            least[path[-1]] = min(delay, least.get(path[-1], delay))
    return least


def test_a_leg_is_the_least_delay_over_the_nodes_between():
    rng = random.Random(0)
    for _ in range(60):
        legs, ends = Legs(random_task(rng, 6)), set(rng.sample(range(1, 6), 3))
        assert {v: delay for delay, v in legs.leaving(1, ends)} == least_delays(legs, 1, ends)


def test_with_full_memory_no_route_escapes_the_labels_and_the_list_is_exact():
    rng, stops = random.Random(0), [*range(1, 7)]
    for _ in range(80):
        task, price = random_task(rng, 7), [0, *rng.choices(range(1, 9), k=6)]
        listed = [[v, price[v], stops] for v in stops]
        sets = {frozenset(path[1:]): sum(price[v] for v in path) for *_, path in _paths(task)}
        most = max(sets.values())
        prices = Prices(Legs(task), listed, sum(price))
        assert max(ahead(prices, v, 0) for v in stops) >= most
        assert set(map(frozenset, prices.routes(0))) == sets.keys() - {frozenset()}
        for *_, path in _paths(task):
            for k, v in enumerate(path[1:], 1):
                delay = task.length(path[: k + 1]) - prices.legs.way[v]
                assert ahead(prices, v, delay) >= sum(price[w] for w in path[k:])


def test_with_no_memory_the_labels_are_the_best_walks():
    rng, stops, limit = random.Random(0), range(1, 7), 14
    for _ in range(40):
        c = [[(rng.randint(1, 9) if u * v else 9) * (u != v) for v in range(7)] for u in range(7)]
        price = [0, *rng.choices(range(1, 30), k=6)]
        legs = Legs(make_task("rvrp", c, limit=limit))
        prices, best = Prices(legs, [[v, price[v], []] for v in stops], 10**6), {}
        for delay, v in product(range(limit, -1, -1), stops):
            onward = (best.get((w, delay + c[v][w]), 0) for w in stops if w != v)
            best[v, delay] = price[v] + max(onward)
            assert ahead(prices, v, delay) == best[v, delay]


def test_the_partition_has_the_specified_box_and_rows():
    task = make_task("rvrp", [[0, 1, 1], [1, 0, 2], [1, 2, 0]])
    legs = Legs(task)
    routes = Prices(legs, [[1, 1, []], [2, 1, []]], 1).routes(0)
    partition = Partition(legs, beyond(legs, 4), [1, 2], routes)
    assert partition.box == {0: (0, 1), 1: (0, 1)}
    assert partition.row("buses", []) == ({0: 1, 1: 1}, 3, False)
    with pytest.raises(RejectedError, match="stop: expected 1 entries, found 0"):
        partition.row("stop", [])
    with pytest.raises(RejectedError, match="row in scope: 0 is above -1"):
        partition.total([0], [1])


def test_a_single_stop_takes_a_bus():
    proof = {"kind": "prices", "stops": [], "most": 1, "partition": None}
    assert prove(make_task("rvrp", [[0, 1], [1, 0]]), proof) == 1


def test_a_label_is_settled_unless_an_earlier_one_beats_it():
    rng = random.Random(0)
    legs = Legs(random_task(rng, 2))
    settled, kept = Settled(legs), []
    for _ in range(2000):
        memory, load = rng.getrandbits(9), rng.randrange(3)
        gain = 3 * memory.bit_count() + rng.randrange(5)
        beaten = any(m & memory == m and w <= load and g >= gain for m, w, g in kept)
        assert settled.admit(memory, load, gain) != beaten
        kept += [(memory, load, gain)] * (not beaten)
    assert len(settled.known) > 400
    assert legs.work < 2000 * len(settled.known) // 5  # far less than a look at every memory


def test_the_fronts_that_memories_share_are_paid_for():
    legs = Legs(random_task(random.Random(0), 2))
    settled = Settled(legs)
    for memory in [*(255 | high << 8 for high in range(255, 0, -1)), *range(255, 0, -1)]:
        assert settled.admit(memory, 0, 0)
    assert legs.work >= sum(len(fronts) - 1 for fronts in settled.known.values()) > 255**2
