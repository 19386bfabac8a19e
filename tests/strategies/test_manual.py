import re

import pytest

from certroute.strategies import Sample
from certroute.strategies.properties.catalogue import PROPERTIES
from tests.strategies.seeded import quick
from tests.support import ROOT

MANUAL = (ROOT / "docs" / "testing.md").read_text(encoding="utf-8")


def test_the_opening_example_fails_as_the_manual_shows():
    code, failure = re.findall(r"```\w+\n(.*?)```", MANUAL, re.DOTALL)[:2]
    names = {"Sample": Sample}
    exec(code, names)
    test = names["test_my_tour_fits_the_budget"]
    with pytest.raises(AssertionError, match="is infeasible: length"):
        quick(100)(test)()
    with pytest.raises(AssertionError) as error:
        test.hypothesis.inner_test(eval(re.search(r"Sample\.of\(.*\)", failure)[0], names))
    assert f"AssertionError: {error.value}\n" in failure


def test_the_manual_names_only_properties_that_exist():
    named = set(re.findall(r"`((?:lemma|theorem|corollary|auto|paper|side)-[^`]+)`", MANUAL))
    assert len(named) > 15
    assert named <= {each.name for each in PROPERTIES}
