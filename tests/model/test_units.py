"""Units and times of day are read exactly."""

import datetime
from fractions import Fraction

import pytest

from certroute import InputError
from certroute.model.units import Units, moment, quantity, speed_of

BUS = Units("ft", speed_of("20mph"))


@pytest.mark.parametrize(
    ("units", "text", "amount"),
    [
        (BUS, "1min", 1760),
        (BUS, "2.6s", Fraction(1144, 15)),
        (BUS, "0.5 Miles", 2640),
        (BUS, "1e2", 100),
        (BUS, datetime.timedelta(minutes=45), 79200),
        (Units("m"), "5km", 5000),
        (Units("min"), "1.5 hours", 90),
        (Units("s", speed_of("36 km/h")), "1km", 100),
        (Units("m", speed_of("1.4m/s")), "1h", 5040),
    ],
)
def test_an_amount_comes_to_the_unit_of_the_distances(units, text, amount):
    assert units.measured(quantity(text, "it"), "it") == amount


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("9:00", "9:00"),
        ("09:05:30", "9:05:30"),
        ("5:30 PM", "17:30"),
        ("12 a.m.", "0:00"),
        ("12:15pm", "12:15"),
        ("26:00", "26:00"),
        (datetime.time(8, 15), "8:15"),
        ("90", "90"),
        ("90 min", "90min"),
    ],
)
def test_a_moment_reads_back_from_its_text(text, shown):
    assert str(moment(text, "it")) == shown
    assert moment(shown, "it") == moment(text, "it")


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: moment("9:60", "it"), "is no time such as"),
        (lambda: moment("13:00 pm", "it"), "no hour from 1 to 12"),
        (lambda: quantity("5 parsecs", "it"), "is not a number"),
        (lambda: quantity("-5km", "it"), "is negative"),
        (lambda: speed_of("20"), "needs a unit"),
        (lambda: speed_of("20 s/m"), "needs a unit"),
        (lambda: speed_of("0mph"), "the speed is 0"),
        (lambda: Units().measured(quantity("5km", "it"), "it"), "give --unit"),
        (lambda: Units("m").measured(quantity("5min", "it"), "it"), "give --speed"),
    ],
)
def test_a_bad_amount_is_refused_with_its_cause(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
