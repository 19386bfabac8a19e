from math import inf

import pytest
from hypothesis import given

from certroute.strategies import instances, optimum
from certroute.strategies.generating import generated
from certroute.strategies.shrinking import shrink
from tests.strategies.seeded import quick

NAMES = ["capacity", "stays", "windows", "required"]
LARGE = generated("p2p", 60, kind="plane", constraints=NAMES, seed=0)


def test_only_the_nodes_and_the_constraint_that_matter_are_left():
    marked = LARGE.changed(loads=[50 * (v in (7, 41)) for v in range(60)])
    calls = []

    def fails(sample):
        calls.append(sample)
        return sample.loads.count(50) == 2

    small, finished = shrink(marked, fails, inf)
    assert (finished, small.loads, small.constraints) == (True, (0, 50, 50, 0), ("capacity",))
    assert (small.end, max(map(max, small.matrix))) == (3, 1)
    assert sum(len(sample.ids) > 10 for sample in calls) < 25


def test_without_constraints_there_is_always_a_solution():
    assert optimum(shrink(LARGE, lambda sample: sample.matrix[0][-1] > 0, inf)[0]) is not None


def test_with_no_time_the_sample_stays():
    assert shrink(LARGE, lambda _: True, -1) == (LARGE, False)


def test_hypothesis_shrinks_to_the_size_at_which_a_solver_goes_wrong():
    @quick(50)
    @given(instances("tour", max_nodes=60))
    def test(sample):
        assert len(sample.ids) <= 30, f"{len(sample.ids)} nodes"

    with pytest.raises(AssertionError, match=r"^31 nodes"):
        test()
