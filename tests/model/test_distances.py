from fractions import Fraction

import pytest

from certroute import Instance


def first_leg(points, rule):
    task = Instance.from_coordinates(points, distance=rule, budget=1).task()
    return Fraction(task.distance(0, 1), task.scale)


@pytest.mark.parametrize(
    ("point", "rule", "expected"),
    [
        ((2, 2), "down-1", "2.8"),
        ((2, 2), "DOWN-2", "2.82"),
        ((0.29, 0), "down-2", "0.29"),  # 0.29 * 100 is less than 29 in doubles
        ((0.69, 0.92), "down-2", "1.15"),
        ((0.09, 0), "down-1", "0"),
    ],
)
def test_rounding_down_is_exact(point, rule, expected):
    assert first_leg([(0, 0), point], rule) == Fraction(expected)
