"""The proof kind ``prices``: what it accepts, and a forgery for each of its rules."""

import random
from fractions import Fraction

import pytest

from certroute.checker import RejectedError, check
from certroute.checker.core.task import RULES
from certroute.checker.fleet import legs
from certroute.checker.fleet.legs import Legs, obeys_triangles
from certroute.checker.fleet.prices import Prices, prove
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import Answer
from tests.solvers.fleet.cases import KINDS, on_points, random_task, rings
from tests.support import feasible_routes, make_task

# Two triangles, in each of which a bus serves any two stops: prices prove 3 buses, and 4 is least.
TRIANGLES = rings(3, 3)
ALL = [[v, 1, [1, 2, 3, 4, 5, 6]] for v in range(1, 7)]
ROWS = [["buses"], *(["stop", v] for v in range(1, 7))]
ROUNDED = [*ROWS, ["round", [1, 2, 3], [1, 1, 1], 2], ["leaf", [1, 2, 3, 7], [-1, -1, -1, 2]]]


def proof(stops=ALL, most=2, buses=None, steps=None):
    partition = None if buses is None else {"buses": buses, "steps": steps}
    return {"kind": "prices", "stops": stops, "most": most, "partition": partition}


def test_the_limit_is_the_total_over_the_most():
    assert prove(TRIANGLES, proof()) == 3
    assert prove(TRIANGLES, proof(most=4)) == Fraction(3, 2)


def test_no_prices_prove_one_bus_if_there_is_a_stop():
    assert prove(TRIANGLES, proof([])) == 1
    assert prove(make_task("rvrp", [[0]]), proof([])) == 0


def test_no_prices_prove_the_buses_that_the_loads_fill():
    def filled(limit, loads):
        capacity = {"limit": limit, "loads": loads, "scale": 1}
        return prove(make_task("rvrp", [[0] * 4] * 4, capacity=capacity), proof([]))

    assert filled(4, [0, 3, 3, 3]) == Fraction(9, 4)
    assert filled(9, [0, 3, 3, 2]) == filled(0, [0, 0, 0, 0]) == 1


def test_a_rounding_proves_the_last_bus():
    assert prove(TRIANGLES, proof(buses=3, steps=ROUNDED)) == 4


def test_a_branch_proves_the_last_bus():
    # Variables 0, 1 and 2 are the pairs of the first triangle.
    leaves = [["leaf", [1, 2, 3, 7], weights] for weights in ([-1, -1, -1, 2], [1, 1, 1, 2])]
    steps = [*ROWS, ["branch", [0, 1, 2], [1, 1, 1], 1], *leaves]
    assert prove(TRIANGLES, proof(buses=3, steps=steps)) == 4


def test_a_certificate_states_the_limit_rounded_up():
    routes = [[0, 1, 2], [0, 3], [0, 4, 5], [0, 6]]
    assert check(assemble(TRIANGLES, Answer(routes, 2, proof(most=4)))).bound == 2
    assert "the proof gives 3" in check(assemble(TRIANGLES, Answer(routes, 4, proof()))).reason


@pytest.mark.parametrize(
    ("forged", "reason"),
    [
        (proof(most=1), "collects 2, above 1"),
        (proof(most=0), "most: 0 is below 1"),
        (proof(most=True), "most: expected an integer"),
        (proof([[1, -1, []]]), "price: -1 is below 0"),
        (proof([[1, 1, []], [1, 1, []]]), "comes twice"),
        (proof([[0, 2, []], *ALL]), "the start is no stop"),
        (proof([[7, 1, []]]), "stop: 7 is above 6"),
        (proof([[[1], 1, []]]), "stop: expected an integer"),
        (proof([[1, 1, [-1]]]), "neighbour: -1 is below 0"),
        (proof([[1, 1]]), "expected 3 entries"),
        (proof([[1, 1, []]] * 2001), "2001 is above 2000"),
        (proof({}), "stops: expected a list"),
        (proof([], buses=3, steps=ROUNDED), "0 is below 1"),
        (proof(buses=0, steps=ROUNDED), "buses: 0 is below 1"),
        (proof(buses=4, steps=ROUNDED), "no contradiction"),
        (proof(most=3, buses=3, steps=ROUNDED), "no contradiction"),
        (proof(buses=3, steps=ROWS), "have no leaf"),
        (proof(buses=3, steps=[["buses", 2]]), "expected 0 entries"),
        (proof(buses=3, steps=[["buses"], ["leaf", [0], [-1]]]), "-1 is below 0"),
        (proof(buses=3, steps=[["stop", 0], ["leaf", [0], [-1]]]), "node 0 is not listed"),
        (proof(buses=3, steps=[["leaf", [-1], [1]]]), "row in scope"),
        (proof(buses=3, steps=[["length"]]), "unknown rule"),
        ({**proof(), "partition": []}, "expected an object"),
        ({**proof(), "gap": 0}, "not part of the format"),
    ],
)
def test_a_forged_proof_is_rejected(forged, reason):
    with pytest.raises(RejectedError, match=reason):
        prove(TRIANGLES, forged)


def test_prices_say_nothing_of_other_problems():
    with pytest.raises(RejectedError, match="rvrp alone"):
        prove(make_task("regret", TRIANGLES.matrix), proof())


@pytest.mark.parametrize("between", [[], [[2, 0, []]]])
def test_a_shortcut_through_a_stop_without_a_price_counts(between):
    task = make_task("rvrp", [[0, 1, 2, 3], [9, 0, 1, 9], [9, 9, 0, 1], [9, 9, 9, 0]])
    with pytest.raises(RejectedError, match="collects 2"):
        prove(task, proof([[1, 1, []], [3, 1, []], *between], 1))


def test_a_negative_regret_pays_for_a_later_arc():
    task = make_task("rvrp", [[0, 1, 9, 5], [9, 0, 1, 9], [9, 9, 0, 3], [9, 9, 9, 0]])
    with pytest.raises(RejectedError, match="collects 2"):
        prove(task, proof([[2, 1, []], [3, 1, []]], 1))


def test_rounding_to_the_nearest_is_not_taken_for_a_metric():
    # Each step along the line rounds to 0, and two steps to 1.
    task = on_points([[0, 0], [0, 1000], [4, 1000], [8, 1000]], 0, "EUC_2D", scale=10)
    with pytest.raises(RejectedError, match="collects 2"):
        prove(task, proof([[1, 1, [3]], [3, 1, [1]]], 1))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("scale", [1, 10])
def test_a_rule_is_trusted_exactly_if_it_obeys_the_triangle_inequality(rule, scale):
    task = on_points([[x, y] for x in range(0, 7, 2) for y in range(4)], 0, rule, scale)
    rows, nodes = [task.row(u) for u in range(task.n)], range(task.n)
    holds = all(rows[u][w] <= rows[u][v] + rows[v][w] for u in nodes for v in nodes for w in nodes)
    assert obeys_triangles(task) == holds


def test_a_free_cycle_ends_in_a_rejection_unless_it_is_remembered():
    task = make_task("rvrp", [[0, 1, 1], [1, 0, 0], [1, 0, 0]])
    assert prove(task, proof([[1, 1, [2]], [2, 1, [1]]])) == 1
    with pytest.raises(RejectedError, match="collects 100, above 99"):
        prove(task, proof([[1, 1, []], [2, 1, []]], 99))


@pytest.mark.parametrize(
    "hostile",
    [
        proof([[1, 1, []], [2, 1, []]], 10**100),
        proof([[v, 0, []] for v in range(1, 30)], 1, 1, []),
        proof([[v, 0, []] for v in range(1, 7)], 1, 1, [["buses"]] * 1000),
        proof([[v, 0, []] for v in range(1, 7)], 1, 1, [["buses"], ["fix", [0] * 9999, []]]),
    ],
    ids=["an endless walk", "too many routes", "too many rows", "too long a sum"],
)
def test_work_is_capped(monkeypatch, hostile):
    monkeypatch.setattr(legs, "MAX_WORK", 200_000)
    with pytest.raises(RejectedError, match="more than 200000 steps"):
        prove(make_task("rvrp", [[0] * 30] * 30), hostile)


@pytest.mark.parametrize("kind", KINDS)
def test_no_real_route_escapes_the_labels_or_the_list(kind):
    rng = random.Random(kind)
    for _ in range(30):
        task = random_task(rng, kind, rng.randint(2, 6))
        stops = [v for v in range(task.n) if v != task.start]
        price = {v: rng.choice([0, 1, 2, 7]) for v in rng.sample(stops, rng.randint(1, len(stops)))}
        served = {frozenset(route).intersection(price) for route in feasible_routes(task)}
        worth = {route: sum(map(price.get, route)) for route in served if route}
        most, buses = max(worth.values()), rng.randint(1, 3)
        forgetful = [[v, p, rng.sample(stops, len(stops) // 2)] for v, p in price.items()]
        with pytest.raises(RejectedError, match="collects"):
            Prices(Legs(task), forgetful, most - 1)
        prices = Prices(Legs(task), [[v, p, stops] for v, p in price.items()], most * 9)
        least = prices.total - (buses - 1) * most
        listed = set(map(frozenset, prices.routes(least)))
        needed = {route for route in worth if worth[route] >= least}
        assert listed == needed if len(price) == len(stops) else listed >= needed
