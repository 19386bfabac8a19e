from fractions import Fraction
from itertools import product

import pytest

from certroute.proofs import gaps, relaxations
from certroute.proofs.smt import FalseClaimError
from tests.support import brute_optimum

SECONDS = 60


@pytest.mark.parametrize("task", [gaps.cluster(2), gaps.cluster(5), gaps.ladder(2), gaps.ladder(5)])
def test_the_examples_are_metrics(task):
    c = task.matrix
    assert task.symmetric
    assert all(c[u][v] <= c[u][w] + c[w][v] for u, v, w in product(range(task.n), repeat=3))


@pytest.mark.parametrize("example", [gaps.cluster_example("(R-O2)", 4), gaps.ladder_example(3)])
def test_the_stated_optimum_is_that_of_trying_every_route(example):
    assert brute_optimum(example.task) == example.optimum


@pytest.mark.parametrize(("optimum", "reason"), [(5, "is better than 5"), (3, "no route has 3")])
def test_a_wrong_optimum_is_refuted_from_either_side(optimum, reason):
    with pytest.raises(FalseClaimError, match=reason):
        gaps.confirm(gaps.ladder_example(3)._replace(optimum=optimum), SECONDS)


def test_a_wrong_lp_value_is_refuted():
    with pytest.raises(FalseClaimError, match="has value 2"):
        gaps.confirm(gaps.ladder_example(2)._replace(lp_value=Fraction(3, 2)), SECONDS)


def test_a_feasible_point_that_is_not_optimal_is_refuted():
    point = gaps.path_flow("one", ([0, 1, 2], Fraction(1)))
    example = gaps.cluster_example("(R-O2)", 3)._replace(point=point, lp_value=2)
    with pytest.raises(FalseClaimError, match="better than 2"):
        gaps.confirm(example, SECONDS)


def test_missing_cuts_are_found_without_hints():
    example = gaps.cluster_example("(R-O2)", 3)
    assert not example.program.beats(example.lp_value, SECONDS)


@pytest.mark.parametrize(
    ("lp", "row"),
    [
        ("(R-O) without the distance restriction", "distance restriction of 1"),
        ("(R-O) with a pooled budget", "budget of 4"),
    ],
)
def test_each_fractional_solution_breaks_the_row_that_was_weakened(lp, row):
    example = gaps.cluster_example(lp, 3)
    assert relaxations.rooted(example.task).fault(example.point, SECONDS).startswith(row)


def test_a_loose_cycle_breaks_a_cut():
    point = gaps.path_flow("one", ([0, 1], Fraction(1)), ([2, 3, 2], Fraction(1)))
    fault = relaxations.single_preflow(gaps.cluster(3)).fault(point, SECONDS)
    assert fault in ("the cut of [2, 3]", "the cut of [2, 3, 4]")


def test_a_negative_or_unknown_variable_is_refuted():
    example = gaps.cluster_example("(R-O2)", 2)
    negative = example.point | {("z", "one", 2): Fraction(-1)}
    assert example.program.fault(negative, SECONDS) == "nonnegativity"
    with pytest.raises(FalseClaimError, match="lacks"):
        example.program.fault({("z", "other", 2): Fraction(1)}, SECONDS)


def test_the_unbounded_ray_needs_the_lp_as_printed(monkeypatch):
    build = relaxations.point_to_point
    monkeypatch.setattr(relaxations, "point_to_point", lambda task, **_: build(task, mended=True))
    with pytest.raises(FalseClaimError, match="mend of 1"):
        gaps.p2p_erratum(SECONDS)
