from fractions import Fraction
from itertools import product

import pytest

import certroute
from certroute.checker.core.task import PROBLEMS
from certroute.strategies import (
    Sample,
    asymmetric_matrices,
    instances,
    metrics,
    near_metrics,
    optimum,
    preflows,
    rooted_paths,
)
from certroute.strategies.kinds import METRICS
from tests.strategies.seeded import drawn


def worst_triangle(matrix):
    triples = product(range(len(matrix)), repeat=3)
    return max(matrix[u][w] - matrix[u][v] - matrix[v][w] for u, v, w in triples)


def is_symmetric(matrix):
    return matrix == [list(column) for column in zip(*matrix, strict=True)]


@pytest.mark.parametrize("kind", METRICS)
def test_every_kind_of_metric_is_a_metric_of_the_size_asked_for(kind):
    matrices = drawn(metrics(kinds=kind, min_nodes=3, max_nodes=6), 25)
    for matrix in matrices:
        assert 3 <= len(matrix) <= 6
        assert is_symmetric(matrix)
        assert worst_triangle(matrix) == 0
        assert not any(row[u] for u, row in enumerate(matrix))
    assert len(set(map(str, matrices))) > 10


@pytest.mark.parametrize(
    ("kind", "mark"),
    [("huge", lambda d: float(d) != d), ("tiny", lambda d: 0 < d < Fraction(1, 10**6))],
)
def test_the_extreme_scales_are_extreme(kind, mark):
    assert any(mark(d) for matrix in drawn(metrics(kinds=kind), 25) for d in matrix[0])


def test_near_metrics_break_the_triangle_inequality_by_a_little():
    matrices = drawn(near_metrics(), 40)
    assert all(map(is_symmetric, matrices))
    assert 1 <= max(map(worst_triangle, matrices)) <= 3


def test_asymmetric_matrices_are_often_asymmetric():
    assert sum(not is_symmetric(matrix) for matrix in drawn(asymmetric_matrices(), 20)) > 10


def test_no_node_of_a_preflow_but_the_root_sends_more_than_it_gets():
    excesses = [
        sum(row[v] for row in flow) - sum(flow[v])
        for flow in drawn(preflows(), 40)
        for v in range(1, len(flow))
    ]
    assert min(excesses) == 0 < max(excesses)


def test_rooted_paths_are_simple_and_begin_at_the_root():
    pairs = drawn(rooted_paths(), 30)
    for matrix, path in pairs:
        assert path[0] == 0
        assert sorted(set(path) & set(range(len(matrix)))) == sorted(path)
    assert any(path != sorted(path) for _, path in pairs)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_an_instance_has_a_solution_and_prints_as_the_code_that_makes_it(problem):
    for sample in drawn(instances(problem, max_nodes=5), 15):
        assert isinstance(sample, certroute.Instance)
        assert sample.problem == problem
        assert optimum(sample) is not None
        assert eval(repr(sample), {"Sample": Sample}).task().document == sample.task().document


def test_the_end_is_out_of_reach_only_when_that_is_allowed():
    samples = drawn(instances("p2p", max_nodes=3, allow_infeasible=True), 40)
    assert any(optimum(sample) is None for sample in samples)


def test_many_budgets_lie_on_a_breakpoint_or_just_below_one():
    samples = drawn(instances("tour", kinds="plane", max_nodes=5), 80)

    def changes(sample, step):
        return optimum(sample) != optimum(sample.changed(budget=max(0, sample.budget + step)))

    assert sum(changes(sample, -1) for sample in samples) >= 3
    assert sum(changes(sample, 1) for sample in samples) >= 3


def test_instances_may_be_larger_than_the_oracle_takes():
    assert {len(s.ids) for s in drawn(instances(min_nodes=25, max_nodes=25), 3)} == {25}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: instances("vrp"), "unknown problem 'vrp'"),
        (lambda: instances(kinds=[]), "choose from line"),
        (lambda: metrics(kinds="asymmetric"), "unknown kind of metric"),
        (lambda: preflows(min_nodes=0), "1 <= min_nodes"),
        (lambda: rooted_paths(min_nodes=5, max_nodes=4), "not 5 and 4"),
    ],
)
def test_bad_arguments_are_refused_at_once(make, message):
    with pytest.raises(certroute.InputError, match=message):
        make()
