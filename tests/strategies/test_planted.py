from math import inf

import pytest

from certroute.strategies.assertions import judge
from certroute.strategies.fuzz.plan import Plan
from certroute.strategies.fuzz.search import Batch, search
from certroute.strategies.kinds import METRICS
from certroute.strategies.properties.base import Scope, samples
from tests.strategies import planted


def hunt(solver, examples, seconds=inf, shrink_seconds=inf, nodes=8):
    """Search as a campaign does, in this process."""
    tours = samples(Scope(["tour"], list(METRICS), 2, nodes))
    batch = Batch(Plan(), "tour", "0", examples, seconds, shrink_seconds, "")
    return search(lambda sample: {"optimum": judge(sample, solver(sample))}, tours, batch)


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        (planted.budget_one_over, "over by"),
        (planted.budget_one_under, "optimality is false"),
        (planted.forgotten_return, "over by"),
        (planted.float_rounding, ""),
        (planted.false_optimality, "optimality is false"),
    ],
)
@pytest.mark.slow
def test_a_planted_fault_is_caught_and_shrunk_to_six_nodes(solver, message):
    failure = hunt(solver, 3000).failure
    assert message in failure.message
    assert len(failure.sample.ids) <= 6
    assert judge(failure.sample, planted.correct(failure.sample), 1) == 1


def test_the_solver_without_a_fault_passes():
    tally = hunt(planted.correct, 60)
    assert (tally.failure, tally.worst["optimum"][0]) == (None, 1)
    assert tally.examples > 30


def test_the_worst_ratio_comes_with_its_instance_and_again_with_the_same_seed():
    def first_stop(sample):
        return [0, 1, 0] if 2 * sample.matrix[0][1] <= sample.budget else [0, 0]

    (ratio, sample), (again, same) = (hunt(first_stop, 30).worst["optimum"] for _ in range(2))
    assert judge(sample, first_stop(sample)) == ratio == again > 1
    assert repr(sample) == repr(same)


def test_no_example_is_begun_after_the_time_is_up():
    assert hunt(planted.correct, 100, seconds=-1).examples == 0


def test_a_failure_is_kept_when_there_is_no_time_to_shrink_it():
    failure = hunt(planted.raises, 100, shrink_seconds=-1).failure
    assert "KeyError" in failure.message
    assert not failure.shrunk


def test_a_solver_that_fails_only_once_is_still_reported():
    answers = iter([[0, 0], [0, 0], [0, 99, 0]])
    assert "no node 99" in hunt(lambda _: next(answers, [0, 0]), 20, nodes=2).failure.message
