"""An option is declared once, and is then known everywhere."""

import pytest
import typer

import certroute
from certroute.cli import app
from certroute.model.options import CAUTION, PROBLEM, READING, SOLVING, flag


@pytest.mark.parametrize("command", ["solve", "certify", "batch", "check"])
def test_each_declared_option_is_a_flag(command):
    flags = {name for p in typer.main.get_command(app).commands[command].params for name in p.opts}
    declared = PROBLEM | READING | CAUTION | ({} if command == "check" else SOLVING)
    assert set(map(flag, declared)) <= flags


def test_an_undeclared_keyword_is_a_type_error(kite):
    instance = certroute.read(kite)
    for call in (
        certroute.read,
        certroute.solve,
        lambda _, **given: instance.with_options(**given),
    ):
        with pytest.raises(TypeError, match="budjet"):
            call(kite, budjet=None)


def test_the_notes_record_what_departs_from_the_file(kite):
    instance = certroute.read(kite, distance="manhattan", start=2)
    notes = certroute.solve(instance, budget=9).certificate["notes"]
    assert (notes["read"], notes["overrides"]) == ({"distance": "manhattan"}, ["budget", "start"])
