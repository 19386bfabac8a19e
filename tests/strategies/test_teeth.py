"""The quick part of benchmarks/teeth.py: a campaign's draws and judge, in this process."""

from functools import cache, partial
from itertools import islice
from math import inf

import pytest

import certroute
from benchmarks import faulty
from certroute.checker.core.task import PROBLEMS
from certroute.strategies.fuzz.plan import Plan
from certroute.strategies.fuzz.search import Batch, draws, run_checked
from certroute.strategies.fuzz.tally import attempt
from certroute.strategies.fuzz.trial import Trial
from certroute.strategies.judging import claims_of
from certroute.strategies.kinds import METRICS, constraints_named
from certroute.strategies.properties.base import Scope

WITHOUT_ORACLE = ["long_swap", "swapped_required", "stale_value", "blind_reversal", "narrow_mask"]
WITH_CERTIFICATE = ["short_bound", "proud", "despairing"]


@cache
def samples(fewest, most, count):
    scope = Scope(PROBLEMS, list(METRICS), fewest, most, constraints_named("all"))
    return list(islice(draws(scope, "0"), count))


def trial(fault, seconds):
    solve = partial(faulty.solve, fault=fault)
    return Trial(lambda sample: claims_of(solve(sample)), lambda s: s, None, seconds)


def failures(fault, large):
    """Large instances get no oracle here, nor the tests that stand in for it."""
    check = trial(fault, None if large else 1)
    check.metamorphic = False
    tallies = (attempt(check, s) for s in (samples(11, 60, 80) if large else samples(2, 6, 300)))
    return (tally.failure for tally in tallies if tally.failure)


@pytest.mark.parametrize("fault", [name for name in faulty.FAULTS if name not in WITH_CERTIFICATE])
def test_a_planted_fault_is_found(fault):
    assert next(failures(fault, fault in WITHOUT_ORACLE)).record.fault


@pytest.mark.parametrize("large", [False, True])
def test_the_sound_solver_is_blamed_for_nothing(large):
    assert list(failures(None, large)) == []


def test_a_false_claim_on_many_nodes_shrinks_to_the_fewest_and_has_a_certificate():
    plan = Plan(kinds=("line",), max_nodes=30).against("any:solver", None)
    batch = Batch(plan, "rooted", "0", 30, inf, inf, "", large=True)
    check = trial(None, 1)
    check.ask = lambda sample: claims_of({"routes": [0], "optimal": len(sample.ids) > 20})
    failure = run_checked(check, batch).failure
    assert (len(failure.sample.ids), failure.shrunk) == (21, True)
    assert certroute.check(failure.certificate, failure.sample).value > failure.record.value
