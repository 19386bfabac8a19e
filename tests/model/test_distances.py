import math
import random
from fractions import Fraction

import pytest

from certroute import InputError, InputWarning, Instance
from certroute.model import distances, doubles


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


def nint(x):
    return int(x + 0.5)


def straight(offsets):
    total = 0.0
    for d in offsets:
        total += d * d
    return math.sqrt(total)


def att(offsets):
    r = math.sqrt((offsets[0] * offsets[0] + offsets[1] * offsets[1]) / 10.0)
    return nint(r) + (nint(r) < r)


CODE = {
    "EUC": lambda d: nint(straight(d)),
    "CEIL": lambda d: math.ceil(straight(d)),
    "FLOOR": lambda d: math.floor(straight(d)),
    "MAN": lambda d: nint(d[0] + d[1] + (d[2] if d[2:] else 0)),
    "MAX": lambda d: max(map(nint, d)),
    "ATT": att,
}


@pytest.mark.parametrize("rule", doubles.TSPLIB_RULES)
@pytest.mark.parametrize(("n", "cases", "few"), [(3, 150, 1200), (8, 25, 0), (110, 1, 1200)])
def test_tsplib_rules_agree_with_the_published_code(monkeypatch, rule, n, cases, few):
    monkeypatch.setattr(doubles, "_FEW", few)
    draw, code = random.Random(n), CODE[rule.partition("_")[0]]
    for _ in range(cases):
        shift, step = draw.choice([0, 141, -(10**7) - 3]), draw.choice([1, 3, 5, 10])
        axes = range(3 if "3D" in rule else 2)
        points = [[(shift + step * draw.randrange(12)) / 10 for _ in axes] for _ in range(n)]
        task = Instance.from_coordinates(points, distance=rule, budget=1).task()
        assert [task.row(u) for u in range(n)] == [
            [code([abs(a - b) for a, b in zip(p, q, strict=True)]) for q in points] for p in points
        ]


@pytest.mark.parametrize(
    ("rule", "points", "expected"),
    [
        ("CEIL_2D", [(14.1, -10.2), (11.7, -12.0)], 4),  # exactly 3
        ("CEIL_2D", [(0, 0), ("3.00000000000000001", 0)], 3),
        ("EUC_2D", [(0.8, 0), (2.3, 0)], 1),  # exactly 1.5
        ("EUC_2D", [(0, 0), ("1.49999999999999999", 0)], 2),
        ("MAN_2D", [(0.8, 0), (2.3, 0)], 1),
        ("MAX_2D", [(0.8, 0), (2.3, 1)], 1),
        ("EUC_2D", [(0, 0), (10**17 + 1, 0)], 10**17 + 1),  # far past what the code can hold
    ],
)
def test_doubles_decide_in_both_directions(rule, points, expected):
    assert first_leg(points, rule) == expected


def test_past_the_size_of_a_matrix_a_warning_names_a_pair_that_differs(monkeypatch):
    monkeypatch.setattr(distances, "MAX_MATRIX_NODES", 2)
    with pytest.warns(InputWarning, match=r"from \(0.8, 0\) to \(2.3, 0\), differ by 1"):
        assert first_leg([(0.8, 0), (2.3, 0), (9, 9)], "EUC_2D") == 2


def test_a_rule_needs_its_number_of_coordinates():
    with pytest.raises(InputError, match="expected 3 entries"):
        first_leg([(0, 0), (1, 1)], "EUC_3D")
