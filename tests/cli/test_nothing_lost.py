"""SIGTERM, and a certificate that cannot be written where it was meant to go."""

import json
import re
import shutil
import signal
import tempfile
from pathlib import Path

import pytest

import certroute
from certroute.solvers.cycle import solver
from certroute.strategies.fuzz import campaign


@pytest.fixture
def meanwhile(monkeypatch):
    """Have something happen while the solver runs."""

    def arrange(event):
        def solve(task, control, routes=None, real=solver.solve):
            event(control)
            return real(task, control, routes)

        monkeypatch.setattr(solver, "solve", solve)

    return arrange


@pytest.mark.parametrize("command", ["solve", "certify"])
def test_sigterm_even_twice_ends_with_a_checked_certificate(run, kite, write, meanwhile, command):
    def terminate(control):
        signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)
        assert control.expired()

    meanwhile(terminate)
    solution = [write("s.txt", "1 3 1")] if command == "certify" else []
    assert run(command, kite, *solution, "-o", "c.json").code == 0
    assert certroute.check("c.json", kite)
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


def test_sigterm_ends_a_campaign_with_its_report(run, kite, monkeypatch):
    def jobs(*_, **__):
        signal.raise_signal(signal.SIGTERM)
        yield

    monkeypatch.setattr(campaign, "run_jobs", jobs)
    assert run("fuzz").code == 130
    assert json.loads(Path("fuzz-results/report.json").read_text())["interrupted"]


def test_the_library_leaves_sigterm_to_its_caller(kite, meanwhile):
    seen = []
    meanwhile(lambda _: seen.append(signal.getsignal(signal.SIGTERM)))
    certroute.solve(kite)
    assert seen == [signal.SIG_DFL]


@pytest.mark.parametrize("spare", ["spare", "gone"])
def test_a_certificate_whose_folder_is_gone_is_saved_elsewhere(
    run, kite, meanwhile, monkeypatch, spare
):
    for folder in ("out", "spare"):
        Path(folder).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(Path(spare).absolute()))
    meanwhile(lambda _: shutil.rmtree("out"))
    done = run("solve", kite, "-o", "out/c.json.gz")
    saved = Path(re.search(r"cannot be written: .*; it is saved as (.*c\.json\.gz)", done.err)[1])
    assert (done.code, "proved optimal" in done.out) == (2, True)
    assert saved.parent == Path("spare" if spare == "spare" else ".").absolute()
    assert certroute.check(saved, kite).optimal
