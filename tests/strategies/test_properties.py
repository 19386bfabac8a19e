from math import inf

import pytest

from certroute.formats.instances.reader import read
from certroute.strategies import Sample
from certroute.strategies.fuzz.plan import Plan
from certroute.strategies.fuzz.search import Batch, search
from certroute.strategies.properties import covers, lemmas, metamorphic, solvers
from certroute.strategies.properties.base import rng_of
from certroute.strategies.properties.catalogue import PROPERTIES

PLAN = Plan(max_nodes=6)


def tally_of(name, examples):
    tried = PLAN.properties()[name]
    batch = Batch(PLAN, name, name, examples, inf, 0, "")
    return search(tried.check, tried.draw(PLAN.scope(tried)), batch)


@pytest.mark.parametrize("name", [each.name for each in PROPERTIES])
def test_the_property_holds(name):
    tally = tally_of(name, 6)
    assert tally.failure is None
    assert tally.examples > 1


def another_budget(solve):
    def faulty(sample, **options):
        return solve(sample.changed(budget=sample.budget // 2), **options)

    return faulty


def favouring_node_one(solve):
    def faulty(sample, *options):
        return solve(
            sample.changed(rewards=[r * (v != 1) for v, r in enumerate(sample.rewards)]), *options
        )

    return faulty


@pytest.mark.parametrize(
    ("name", "module", "function", "fault"),
    [
        ("lemma-2.1", lemmas, "split_path", lambda real: lambda m, path, _: [path]),
        ("lemma-2.1", lemmas, "split_path", lambda real: lambda m, path, _: real(m, path, -1)),
        ("doubling", lemmas, "tree_path", lambda real: lambda tree, r, _: real(tree, r, r)),
        ("theorem-2.3", lemmas, "pack", lambda real: lambda flow, root, k: [(k, {})]),
        ("lemma-5.3", lemmas, "red_edges", lambda real: lambda path, _: [False] * len(path[1:])),
        ("lemma-5.4", lemmas, "red_intervals", lambda real: lambda p, _: [[v] for v in p[1:]]),
        ("lemma-5.7", covers, "red_intervals", lambda real: lambda p, d: real(p, d) * 2),
        ("theorem-3.1", solvers, "solve", another_budget),
        ("paper-relabel", metamorphic, "solved", favouring_node_one),
    ],
)
def test_a_property_notices_a_fault_in_the_code(name, module, function, fault, monkeypatch):
    monkeypatch.setattr(module, function, fault(getattr(module, function)))
    assert tally_of(name, 200).failure is not None


def test_a_saved_instance_leads_a_property_to_the_same_choices(tmp_path):
    sample = Sample.of("p2p", [[0, "0.25"], [3, 0]], [1, "0.5"], budget="0.75", start=1, end=0)
    (tmp_path / "saved.oplib").write_text(PLAN.file_text(sample))
    again = Sample.of_task(read(tmp_path / "saved.oplib").task())
    assert repr(again) == repr(sample)
    assert rng_of(again).random() == rng_of(sample).random()
