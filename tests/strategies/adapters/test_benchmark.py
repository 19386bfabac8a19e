"""The benchmark's bookkeeping, with planted solvers in place of real ones."""

import re

import pytest

from benchmarks import adapters
from benchmarks.harness import Table
from certroute.strategies import Sample
from certroute.strategies.adapters import NotFoundError, UnsupportedError
from certroute.strategies.judging import claims_of

LINE = Sample.of("tour", [[0, 1, 2], [1, 0, 1], [2, 1, 0]], [0, 6, 2], budget=4)
SETTING = {"solver": "pyvrp", "version": "9", "limit": "1", "oracle": "1"}


def scripted(*answers):
    left = list(answers)

    def ask(_):
        if isinstance(answer := left.pop(0), BaseException):
            raise answer
        return claims_of(answer)

    return ask


def test_a_run_resumes_and_tells_misses_from_faults(tmp_path, monkeypatch):
    monkeypatch.setattr(adapters, "case", lambda _: LINE)
    runs, page = Table("runs", adapters.RUNS, tmp_path), tmp_path / "page.md"
    for answers in ([[0, 1, 2, 0], [0, 1, 0]], [NotFoundError(), UnsupportedError("no"), [0, 1]]):
        with pytest.raises(KeyboardInterrupt):
            adapters.measure(scripted(*answers, KeyboardInterrupt()), SETTING, runs, 600)
    adapters.measure(scripted(), SETTING, runs, 0)
    outcomes = [f"{row['case']} {row['outcome']}" for row in runs.rows()]
    assert outcomes == ["0 optimal", "1 miss", "2 miss", "3 skipped", "4 fault"]
    page.write_text("above\n<!-- measured -->\nstale\n<!-- /measured -->\nbelow\n")
    adapters.publish(page, adapters.markdown(runs.rows(), []))
    row = "| **PyVRP 9**, 1 s | all | 4 | 50% | 25% | 50% | 0% | 12.5% | 25.0% | 1 |"
    assert re.fullmatch(rf"(?s)above.*{re.escape(row)}.*1 skipped.*below\n", page.read_text())
    assert "stale" not in page.read_text()


def test_the_example_of_an_adapter_in_the_docs_runs():
    [code] = re.findall(r"(?s)```python\n(.*?)```", adapters.PAGE.read_text("utf-8"))
    exec(code, {})
