"""The figures that a solution states, and lists that can be read in two ways."""

from fractions import Fraction

import numpy as np
import pytest

import certroute
from certroute import InputWarning, Instance

POINTS = [(0, 0), (0, 3), (4, 0), (70, 70), (4, 3)]
FAR = Instance.from_coordinates(POINTS, [0, 2, 5, 60, 1], budget=14)
TOUR = [1, 2, 3, 1]  # of length 12 and score 7


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        *[(name, 7) for name in ("prize", "Prizes", "total_reward", "collectedPrize", "profit")],
        *[(name, 12) for name in ("distance", "tour_length", "totalDistance", "Route length")],
    ],
)
def test_a_figure_is_compared_under_its_usual_names(verdict_on, name, truth):
    for shape in (
        lambda x: {"route": TOUR, name: x},
        lambda x: {"routes": [{"stops": TOUR, name: x}]},
        lambda x: {"routes": [TOUR], "summary": {name: [x]}},
        lambda x: f"1 2 3 1\n{name}: {x}\n",
        lambda x: f"Route #1: 1 2\n{name} = {x}\n",
    ):
        assert verdict_on(shape(truth), FAR).fault is None
        assert f"states {truth + 1}" in verdict_on(shape(truth + 1), FAR).fault


def test_a_figure_may_be_a_fraction_or_carry_a_unit(verdict_on):
    assert "states 3.5" in verdict_on({"route": TOUR, "score": Fraction(7, 2)}, FAR).fault
    assert verdict_on({"route": TOUR, "distance": "0.012km"}, FAR, unit="m").fault is None
    assert "states 12km" in verdict_on({"route": TOUR, "distance": "12 km"}, FAR, unit="m").fault
    with pytest.raises(certroute.InputError, match="'1,200' is not a number"):
        verdict_on("Route #1: 1 2\nTotal distance: 1,200\n", FAR)


def test_every_other_number_is_named(verdict_on):
    given = {"route": TOUR, "objective": 99, "time": 0.2, "gap": 0, "log": {"n": [1]}, "by": "me"}
    found = verdict_on(given, FAR)
    assert found.fault is None
    assert found.remarks == (
        '"objective" is the other solver\'s own objective: not compared',
        'not compared: "gap", "log", "time"',
    )
    assert verdict_on({"route": TOUR, "objective": -7, "cost": 12}, FAR).remarks == ()


@pytest.mark.parametrize("seed", range(20))
def test_honest_32_bit_sums_pass_and_false_ones_do_not(verdict_on, seed):
    random = np.random.default_rng(seed)
    points = (random.random((30, 2)) * 10.0 ** (seed % 3)).astype(np.float32)
    prizes = random.integers(1, 100, 30) / 100
    instance = Instance.from_coordinates(points, prizes, budget=10**5)
    singles, route = prizes.astype(np.float32), [*range(1, 31), 1]
    length = np.linalg.norm(points - np.roll(points, 1, 0), axis=1).sum()
    for score in (singles.sum(), singles.cumsum()[-1], sum(singles.tolist())):
        for written in (float, str):
            figures = {"reward": written(score), "length": written(length)}
            assert verdict_on({"route": route} | figures, instance).fault is None
    for name, honest in (("reward", singles.sum()), ("length", length)):
        assert verdict_on({"route": route, name: honest * np.float32(1.0001)}, instance).fault


def test_a_32_bit_sum_gets_a_remark_and_whole_numbers_no_slack(verdict_on):
    tenths = Instance.from_coordinates(POINTS[:3], [0, 0.1, 0.2], budget=14)
    assert "32-bit" in verdict_on({"route": TOUR, "score": 0.30000001192092896}, tenths).remarks[0]
    assert verdict_on({"route": TOUR, "score": 7.0000005}, FAR).fault
    large = Instance.from_coordinates(POINTS[:3], [0, 2**25, 1], budget=14)
    assert verdict_on({"route": TOUR, "score": 2**25}, large).fault


def test_a_list_that_may_count_from_0_is_warned_of():
    with pytest.warns(InputWarning, match=r"--numbering 0\) it would be rejected \(route: length"):
        result = certroute.certify(FAR, np.array([1, 3]), method="paper", workers=1)
    assert (result.verdict, result.value, len(result.to_json()["cautions"])) == ("accepted", 5, 1)


@pytest.mark.parametrize(
    ("given", "options", "said"),
    [
        ([1, 2], {}, "(--numbering 0) it would be accepted, with the value 7"),
        ([[1, 2]], {}, "(--numbering clients) it would be rejected"),
        ("1\n3\n", {"problem": "rooted"}, "(--numbering 0) it would be rejected"),
        ([2, 4], {}, "(--numbering 0) it would be accepted, with the value 6"),
        ({"route": [1, 2], "score": 7}, {}, "(--numbering 0) it would be accepted"),
        ({"route": [1, 3], "vehicles": 1}, {}, "(--numbering 0) it would be rejected"),
    ],
)
def test_the_caution_names_the_other_reading_and_its_fate(verdict_on, given, options, said):
    assert said in verdict_on(given, FAR, **options).cautions[0]


@pytest.mark.parametrize(
    ("given", "options"),
    [
        ([1, 3, 1], {}),
        ([1, 3], {"numbering": "ids"}),
        ([1, 3], {"numbering": "0"}),
        ([1, 5], {}),
        ([1, 2, 3], {"end": 3}),
        ([1, 4, 3], {}),
        ([1, 3], {"budget": 1}),
        ({"route": [1, 3], "score": 5}, {}),
        ({"route": [1, 3], "distance": 8}, {}),
        ("route,order,stop\n1,0,1\n1,1,3\n", {}),
    ],
)
def test_there_is_no_caution_where_the_reading_is_settled_or_changes_nothing(
    verdict_on, given, options
):
    assert verdict_on(given, FAR, **options).cautions == ()
