import pytest

from benchmarks.faulty import sound
from certroute.strategies import Sample, assert_consistent, optimum
from certroute.strategies.changes import CHANGES, rng_of
from certroute.strategies.fuzz.search import draws
from certroute.strategies.fuzz.trial import Trial
from certroute.strategies.judging import claims_of
from certroute.strategies.kinds import KINDS, constraints_named
from certroute.strategies.properties.base import Scope

STAR = [[(u != v) * (bool(u) + bool(v)) for v in range(30)] for u in range(30)]
ONE_OF_MANY = Sample.of("tour", STAR, range(30), budget=2)


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_has_its_stated_effect_on_the_optimum(name):
    change = CHANGES[name]
    samples = draws(Scope(change.problems, list(KINDS), 2, 5, constraints_named("all")), name)
    for bold, sample in zip([True, False] * 25, samples, strict=False):
        other, _, times, looser = change.make(sample, rng_of(sample), bold=bold)
        before, after = optimum(sample), optimum(other)
        if not looser:
            assert after == (before and before * times), sample
        elif before is not None:
            assert after >= before if sample.task().maximise else after <= before, sample
        assert bold or (other.start == 0 and other.end in (None, len(other.ids) - 1))


def first_stop(_):
    return {"routes": [0, 1, 0], "optimal": True}


def test_an_exact_solver_is_consistent():
    assert assert_consistent(Sample.of("tour", [row[:5] for row in STAR[:5]], budget=4), sound) == 4


def test_only_a_claim_of_optimality_binds():
    assert assert_consistent(ONE_OF_MANY, lambda _: [0, 1, 0]) == 0
    for solve, exact in ((first_stop, False), (lambda _: [0, 1, 0], True)):
        with pytest.raises(AssertionError, match=r"relabel: .* so the first is not optimal"):
            assert_consistent(ONE_OF_MANY, solve, exact=exact)


def richest(sample):
    return max(range(30), key=sample.rewards.__getitem__)


@pytest.mark.parametrize(
    ("name", "stop"),
    [
        ("scale", lambda s: richest(s) if s.matrix[0][1] == 1 else 1),
        ("relax", lambda s: richest(s) if s.budget == 2 * s.matrix[0][1] else 1),
        ("unreachable", lambda s: s.rewards.index(max(s.rewards))),
    ],
)
def test_each_change_shows_a_fault_of_its_own(name, stop):
    with pytest.raises(AssertionError, match=f"^{name}: "):
        assert_consistent(ONE_OF_MANY, lambda sample: [0, stop(sample), 0], exact=True)


def test_a_campaign_turns_to_the_changes_where_a_claim_is_undecided():
    trial = Trial(lambda sample: claims_of(first_stop(sample)), lambda sample: sample, None, None)
    assert trial(ONE_OF_MANY).record.fault.startswith("relabel: ")
