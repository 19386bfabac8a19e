import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import strategies as st

from certroute import InputError
from certroute.checker.core.task import PROBLEMS
from certroute.strategies import Sample, instances, metrics, optimum
from certroute.strategies.generating import generated, scattered
from certroute.strategies.kinds import KINDS, METRICS, usable
from certroute.strategies.sample import CONSTRAINTS
from tests.strategies.seeded import drawn


@pytest.mark.parametrize("kind", KINDS)
def test_many_nodes_have_the_distances_of_their_kind_and_keep_them_without_the_others(kind):
    for seed in range(3):
        matrix = np.array(scattered(kind, seed, range(40)).matrix)
        excess = (matrix[:, None, :] - matrix[:, :, None] - matrix[None, :, :]).max()
        assert (matrix == matrix.T).all() == (kind not in ("asymmetric", "streets"))
        assert kind == "streets" or (excess <= 0) == (kind in METRICS)
        assert matrix.min() == matrix.trace() == 0 < matrix.max()
        kept = [0, 3, 4, 17]
        few = scattered(kind, seed, kept).matrix
        assert few == matrix[np.ix_(kept, kept)].tolist() or kind == "graph"  # its ways pass others


def test_sizes_spread_over_the_whole_range():
    sizes = Counter(len(matrix) // 10 for matrix in drawn(metrics(max_nodes=49), 150))
    assert min(sizes[tens] for tens in range(5)) >= 8
    assert {len(s.ids) for s in drawn(instances(min_nodes=31, max_nodes=33), 25)} == {31, 32, 33}


def test_rewards_come_from_the_given_strategy_at_any_size():
    samples = drawn(instances("tour", max_nodes=30, rewards=st.integers(100, 105)), 15)
    assert {reward for sample in samples for reward in sample.rewards} <= set(range(100, 106))
    assert any(len(sample.ids) > 10 for sample in samples)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_large_instance_has_the_constraints_asked_for(problem):
    names = usable(list(CONSTRAINTS), problem)
    assert list(generated(problem, 30, kind="tiny", constraints=names, seed=1).constraints) == names
    assert generated(problem, 30, kind="tiny", seed=1).constraints == ()


def test_constraints_are_drawn_only_when_asked_for():
    assert not any(sample.constraints for sample in drawn(instances(max_nodes=20), 20))
    samples = drawn(instances(constraints="windows", max_nodes=4), 15)
    assert {sample.constraints for sample in samples} == {("windows",)}
    with pytest.raises(InputError, match="only rvrp can have the constraint inbound"):
        instances("tour", constraints=["capacity", "inbound"])
    with pytest.raises(InputError, match="unknown constraint 'seats'"):
        instances(constraints="seats")


def test_constrained_instances_have_solutions_and_print_as_code():
    samples = drawn(instances(constraints="all", kinds=list(KINDS), max_nodes=6), 120)
    assert {name for sample in samples for name in sample.constraints} == set(CONSTRAINTS)
    for sample in samples:
        assert optimum(sample) is not None
        copies = eval(repr(sample), {"Sample": Sample}), pickle.loads(pickle.dumps(sample))
        for copy in (*copies, Sample.of_task(sample.task())):
            assert copy.task().document == sample.task().document


@pytest.mark.parametrize(
    ("problem", "name", "part"),
    [
        ("tour", "capacity", "capacity"),
        ("rvrp", "max-ride", "max_ride"),
        ("p2p", "windows", "closes"),
    ],
)
def test_each_limit_often_lies_on_a_breakpoint_or_just_below_one(problem, name, part):
    def changes(sample, step):
        if part == "closes":
            pairs = zip(sample.opens, sample.closes, strict=True)
            moved = [last and max(first, last + step) for first, last in pairs]
        else:
            moved = max(0, getattr(sample, part) + step)
        return optimum(sample) != optimum(sample.changed(**{part: moved}))

    samples = [generated(problem, 5, kind="plane", constraints=[name], seed=s) for s in range(60)]
    assert sum(changes(sample, -1) for sample in samples) >= 5
    assert sum(changes(sample, 1) for sample in samples) >= 5


def test_a_sample_shows_its_constraints_or_neutral_values():
    matrix = [[0, 1, None], [2, 0, "0.5"], [3, 4, 0]]
    buses = Sample.of("rvrp", matrix, regret=2, inbound=True, capacity=5, loads=[0, 2, 3])
    assert buses.matrix == [[0, 1, None], [2, 0, 0.5], [3, 4, 0]]
    assert buses.constraints == ("capacity", "inbound", "roads")
    assert (buses.capacity, buses.loads, buses.inbound) == (5, (0, 2, 3), True)
    assert (buses.max_ride, buses.windows, buses.vehicles, buses.required) == (None, None, 1, ())
    assert (buses.stays, buses.opens, buses.closes) == ((0,) * 3, (0,) * 3, (None,) * 3)
