"""The paper's proof kinds give just the limit that their pages specify, for any multipliers."""

import random
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product

import pytest

from certroute.checker import RejectedError
from certroute.checker.paper import blocks, preflow, routing
from tests.support import make_task


def random_metric(rng, n):
    points = [(rng.randrange(4), rng.randrange(4)) for _ in range(n)]
    return [[abs(a - x) + abs(b - y) for x, y in points] for a, b in points]


def random_cuts(rng, n):
    sides = [rng.sample(range(1, n), rng.randint(1, n - 1)) for _ in range(6 * (n > 1))]
    return [[side, side[0], rng.randrange(20)] for side in sides]


def load(cuts, a, b):
    return sum(weight for side, _, weight in cuts if b in side and a not in side)


def best_sentinels(c, cuts, price):
    """The most that any choice of a sentinel for each level collects."""
    depth, stops = c[0], range(1, len(c))
    levels = sorted({depth[v] for v in stops})
    for choice in product(stops, repeat=len(levels)):
        moves = [
            (u, d, v) for (u, v), d in zip(pairwise(choice), levels[1:], strict=True) if u != v
        ]
        if all(depth[u] < d <= depth[v] for u, d, v in moves):
            met = sum(w for side, v, w in cuts if choice[levels.index(depth[v])] in side)
            yield met - price * sum(depth[u] + c[u][v] - depth[v] for u, _, v in moves)


def test_r2_gives_the_specified_limit():
    rng, above_one = random.Random(0), 0
    for _ in range(250):
        c, limit, alpha, beta = random_metric(rng, 5), rng.randrange(2), *rng.choices(range(9), k=2)
        beta += 0 if limit else 400  # where it costs nothing, so that the sentinels decide
        cuts = random_cuts(rng, 5) + [[[v], v, 20] for v in range(1, 5)]
        most = max(best_sentinels(c, cuts, alpha)) + (alpha + Fraction(3 * beta, 2)) * limit
        for a, b in combinations(range(5), 2):
            most += max(0, load(cuts, a, b) + load(cuts, b, a) - beta * c[a][b])
        expected = max(1, sum(weight for *_, weight in cuts) / most)
        proof = {"kind": "r2", "regret": alpha, "length": beta, "cuts": cuts}
        assert routing.prove_r2(make_task("rvrp", c, limit=limit), proof) == expected
        above_one += expected > 1
    assert above_one > 30


def test_r2_charges_red_edges_at_one_and_a_half_times_the_regret():
    task = make_task("rvrp", [[0, 9, 9], [9, 0, 18], [9, 18, 0]], limit=2)
    proof = {"kind": "r2", "regret": 0, "length": 2, "cuts": [[[1], 1, 18], [[2], 2, 18]]}
    assert routing.prove_r2(task, proof) == Fraction(36, 18 + 6)


def test_a_sentinel_of_r2_hands_over_only_beyond_its_own_level():
    task = make_task("rvrp", [[0, 3, 5, 5], [3, 0, 8, 8], [5, 8, 0, 2], [5, 8, 2, 0]])
    proof = {"kind": "r2", "regret": 1, "length": 99, "cuts": [[[1, 2], 1, 10], [[3], 3, 10]]}
    assert routing.prove_r2(task, proof) == Fraction(20, 20 - 6)


@pytest.mark.parametrize(("matrix", "buses"), [([[0]], 0), ([[0, 1], [1, 0]], 1)])
def test_r2_with_no_cuts_proves_a_bus_if_there_is_a_stop(matrix, buses):
    proof = {"kind": "r2", "regret": 0, "length": 0, "cuts": []}
    assert routing.prove_r2(make_task("rvrp", matrix), proof) == buses


def block(n, legs=1, denominator=1, length=0, **rows):
    leg = {"balance": [0] * n, "climb": [0] * n, "cuts": []} | rows
    return {"denominator": denominator, "length": length, "legs": [leg] * legs}


def test_r1_with_no_prices_proves_nothing():
    proof = {"kind": "r1", "prices": [0, 0], "blocks": [block(2)]}
    assert routing.prove_r1(make_task("rvrp", [[0, 1], [1, 0]]), proof) == 0


@pytest.mark.parametrize("form", ["flow", "preflow", "degree"])
@pytest.mark.parametrize(("n", "end"), [(1, 0), (2, 0), (2, 1), (4, 0), (4, 2)])
def test_r_tsp_gives_the_specified_limit(form, n, end):
    rng = random.Random(n)
    c, cuts = random_metric(rng, n), random_cuts(rng, n)
    pi, delta = rng.choices(range(1, 9), k=n), rng.choices([-3, 2, 5], k=n * (form == "degree"))
    total = sum(weight for *_, weight in cuts) - pi[0] + (0 if form == "preflow" else pi[end])
    total += sum(delta if end == 0 and n > 1 else delta[1:])
    for a, b in permutations(range(n), 2):
        total += min(0, 3 * c[a][b] + pi[a] - pi[b] - sum(delta[b : b + 1]) - load(cuts, a, b))
    proof = {"kind": "r-tsp", "form": form, "denominator": 3, "balance": pi, "degree": delta}
    task = make_task("tsp-path", c, end=end)
    assert routing.prove_tsp(task, proof | {"cuts": cuts}) == Fraction(total, 3) - c[0][end]
    with pytest.raises(RejectedError, match=f"^balance: expected {n} entries, found 0$"):
        routing.prove_tsp(task, proof | {"cuts": cuts, "balance": []})


LINE = [[abs(u - v) for v in range(4)] for u in range(4)]


def test_the_rewards_of_the_ends_are_all_that_a_route_with_no_client_has():
    task = make_task("p2p", [[0, 1], [1, 0]], [2, 5], 1)
    assert blocks.prove(task, {"kind": "blocks", "blocks": []}) == 7


def test_no_arc_leaves_the_client_at_which_two_legs_meet():
    task = make_task("p2p", LINE, [0] * 4, 3)
    # Only the arc from node 1 to node 2 would gain by these multipliers.
    first = block(4, 2, balance=[1, 0, 1, 1])
    assert blocks.prove(task, {"kind": "blocks", "blocks": [first, block(4, 2)]}) == 2


def test_a_cut_is_at_a_node_that_exists():
    proof = {"kind": "blocks", "blocks": [block(4, cuts=[[[1], 4, 1]])] * 3}
    with pytest.raises(RejectedError, match="cut node: 4 is above 3"):
        blocks.prove(make_task("rooted", LINE), proof)


def test_the_largest_size_is_allowed(monkeypatch):
    monkeypatch.setattr(preflow, "MAX_NODES", 4)
    assert preflow.matrix_of(make_task("rooted", LINE), "proof") == LINE
