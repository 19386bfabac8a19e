"""The progress display, on a terminal and in a log."""

import sys
from fractions import Fraction

from certroute.report import progress
from certroute.report.text import gap
from certroute.solvers.engine.control import Progress


def test_a_log_gets_no_line_for_short_work_and_few_for_long(capsys, monkeypatch):
    now = 0
    monkeypatch.setattr(progress.Status, "elapsed", lambda _: now)
    with progress.display() as report:
        report(Progress("searching", Fraction(90)))
        assert capsys.readouterr().err == ""
        for now in range(100):  # noqa: B007
            report(Progress("branching", bound=Fraction(100)))
    out, err = capsys.readouterr()
    assert (out, len(err.splitlines())) == ("", 7)
    assert err.startswith("2 s  branching  value 90  bound 100  gap 10.00%\n")


def test_a_terminal_gets_a_live_line(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with progress.display() as report:
        report(Progress("[bold]branching", Fraction(3), Fraction(4)))
    out, err = capsys.readouterr()
    assert "[bold]branching  value 3  bound 4  gap 25.00%" in err
    assert out == ""


def test_only_a_closed_gap_shows_as_zero():
    assert gap(Fraction(10**17), Fraction(10**17 + 1)) == "0.01%"
    assert gap(Fraction(0), Fraction(0)) == "0%"
