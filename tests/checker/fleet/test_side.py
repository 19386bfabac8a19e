"""Under every side constraint, the rules of the kind gains agree with trying every route."""

import random
from itertools import product

import pytest

from certroute.checker import RejectedError, Task
from certroute.checker.fleet.cases import Partition, beyond
from certroute.checker.fleet.legs import Legs
from certroute.checker.fleet.prices import Extras, Prices
from tests.support import feasible_routes, random_side


def drawn(seed, count):
    """Tasks, a third of them on points, each with the sets of stops that a route can have."""
    rng = random.Random(seed)
    for _ in range(count):
        task = random_side(rng, rng.randint(2, 6))
        if rng.random() < 0.3:
            points = [[rng.randrange(4), rng.randrange(4)] for _ in range(task.n)]
            task = Task(
                task.document | {"distances": {"rule": "CEIL_2D", "points": points, "scale": 1}}
            )
        sets = {frozenset(route) - {task.start, task.end} for route in feasible_routes(task)}
        yield rng, task, sets


def some(rng, stops):
    return rng.sample(stops, rng.randint(0, len(stops)))


def draw_tolls(rng, gains, near):
    priced = [v for v in gains if gains[v]]
    count = rng.randrange(4) * (len(priced) > 2)
    return [[rng.sample(priced, 3), rng.randrange(5), near()] for _ in range(count)]


def draw_passes(rng):
    return [[rng.randrange(5), rng.randrange(3)] for _ in range(rng.randrange(4))]


def collected(route, gains, tolls):
    paid = sum(amount for three, amount, _ in tolls if len(route.intersection(three)) > 1)
    return sum(gains.get(v, 0) for v in route) - paid


@pytest.fixture(autouse=True)
def _end_free_cycles_soon(monkeypatch):
    monkeypatch.setattr("certroute.checker.fleet.legs.MAX_WORK", 20_000)


def test_no_route_escapes_the_labels_or_the_list_whatever_is_remembered():
    listings = 0
    for rng, task, sets in drawn(0, 700):
        stops = Legs(task).stops
        gains = {v: rng.choice([-3, 0, 1, 2, 7]) for v in some(rng, stops) + some(rng, stops)}
        entries = [[v, gain, some(rng, stops)] for v, gain in gains.items()]
        tolls, passes = draw_tolls(rng, gains, lambda: some(rng, stops)), draw_passes(rng)  # noqa: B023
        worth = {route.intersection(gains): collected(route, gains, tolls) for route in sets}
        if not worth:
            continue
        most, least = max(worth.values()), rng.choice([*worth.values()])
        with pytest.raises(RejectedError, match=r"collect|steps"):
            Prices(Legs(task), entries, most - 1, Extras(tolls, passes, most))
        try:
            routes = Prices(Legs(task), entries, 99, Extras(tolls, passes, least)).routes(least)
        except RejectedError:  # a cycle of no time
            continue
        wanted = {route for route in worth if worth[route] >= least and (route or task.maximise)}
        assert set(map(frozenset, routes)) >= wanted
        listings += 1
    assert listings > 400


def test_with_every_stop_priced_and_remembered_the_labels_and_the_list_are_exact():
    for rng, task, sets in drawn(1, 500):
        legs = Legs(task)
        skipped = set(some(rng, legs.stops)[:1]) if task.maximise else set()
        legs.close(skipped)
        gains = {v: rng.choice([-3, -1, 1, 2, 7]) for v in legs.stops}
        tolls, entries = (
            draw_tolls(rng, gains, legs.stops.copy),
            [[v, g, legs.stops] for v, g in gains.items()],
        )
        worth = {route: collected(route, gains, tolls) for route in sets if not route & skipped}
        most = max([*worth.values(), -99 * task.maximise])
        least, passes = most - rng.randrange(9), [[9, rng.randrange(3)]] * rng.randrange(3)
        routes = Prices(legs, entries, most, Extras(tolls, passes, least)).routes(least)
        wanted = [route for route in worth if worth[route] >= least]
        assert [*map(frozenset, routes)] == sorted(wanted, key=lambda s: sum(1 << v for v in s))


def test_every_solution_of_a_case_collects_what_it_owes_and_satisfies_the_rows():
    solutions = 0
    for rng, task, sets in drawn(2, 250):
        legs, ends = Legs(task), {task.start, task.end} - {None}
        visited, skipped = (set(some(rng, legs.stops)[: int(task.maximise)]) for _ in range(2))
        bound = rng.choice([None, rng.randrange(20) if task.maximise else rng.randint(2, 4)])
        case, unit = beyond(legs, bound, visited, skipped), rng.randrange(3)
        gains = {v: rng.randrange(-4, 9) for v in some(rng, legs.stops)}
        listed = sorted(
            {route.intersection(gains) for route in sets if not route & skipped}, key=sorted
        )
        tree = Partition(legs, case, gains, [*map(tuple, listed)])
        names = ["vehicles", "some", "reward"] if task.maximise else ["buses"]
        rows = [tree.row(name, []) for name in names] + [tree.row("stop", [v]) for v in gains]
        most = task.side.vehicles if task.maximise else (bound or 4) - 1
        for routes in (r for k in range(min(most, 2)) for r in product(sets, repeat=k + 1)):
            served = frozenset().union(*routes)
            needed = visited | task.side.required if task.maximise else set(legs.stops)
            better = bound is None or not task.maximise or task.reward(served | ends) > bound
            if (
                len(served) == sum(map(len, routes))
                and served >= needed
                and better
                and not served & skipped
            ):
                assert collected(served, gains, []) >= case.owed(unit, gains)
                chosen = {listed.index(route.intersection(gains)) for route in routes}
                for terms, rhs, equation in rows:
                    total = sum(terms.get(j, 0) for j in chosen)
                    assert total == rhs if equation else total <= rhs
                solutions += 1
    assert solutions > 300
