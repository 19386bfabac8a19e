import json
import shlex
from pathlib import Path
from xml.etree import ElementTree

import pytest

import certroute
from certroute.strategies.fuzz import campaign
from certroute.strategies.fuzz.tally import Tally

PLANTED = "tests.strategies.planted"


def test_a_failure_is_saved_reported_and_replayed_by_the_printed_command(fuzz):
    solver = ("--solver", f"{PLANTED}:raises", "--problem", "tour")
    code, out, _ = fuzz(*solver, "--workers", 1, "-o", "my results", "--junit", "junit.xml")
    assert code == 1
    assert "\x1b" not in out
    (saved,) = Path("my results").glob("tour-*.oplib")
    assert len(certroute.read(saved).ids) == 3
    assert sorted(path.name for path in Path().iterdir()) == ["junit.xml", "my results"]
    suite = ElementTree.parse("junit.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("1", "1")
    assert "KeyError" in suite.find("testcase/failure").get("message")

    printed = shlex.split(out.partition("replay: certroute fuzz")[2].splitlines()[0])
    code, out, _ = fuzz(*printed)
    assert (code, "KeyError" in out) == (1, True)
    assert fuzz("--replay", saved, "--solver", f"{PLANTED}:correct")[0] == 0


def test_a_clean_campaign_reports_the_worst_ratio_of_each_property(fuzz):
    code, out, _ = fuzz(
        "--property", "lemma-2.1,lemma-5.3", "--seconds", 0, "--workers", 1, "--json"
    )
    report = json.loads(out)
    assert (code, report["failures"]) == (0, 0)
    assert report == json.loads(Path("fuzz-results/report.json").read_text())
    assert list(report["properties"]) == ["lemma-2.1", "lemma-5.3"]
    for entry in report["properties"].values():
        assert entry["instances"] > 1
        assert 0 <= entry["worst"]["bound"]["ratio"] <= entry["limit"]


def test_a_lost_worker_is_a_failure_and_ctrl_c_keeps_what_was_found(fuzz, monkeypatch):
    def jobs(function, batches, **options):
        yield next(batches), RuntimeError("the worker process died")
        yield next(batches), Tally(7)
        raise KeyboardInterrupt

    monkeypatch.setattr(campaign, "run_jobs", jobs)
    code, out, _ = fuzz("--property", "doubling,lemma-2.1,lemma-5.3", "--junit", "junit.xml")
    assert code == 1
    assert "the worker process died" in out
    assert out.endswith("interrupted\n")
    suite = ElementTree.parse("junit.xml").find("testsuite")
    assert (suite.get("failures"), suite.get("skipped")) == ("1", "1")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--problem vrp", "unknown problem 'vrp'"),
        ("--property lemma-9", "unknown property"),
        ("--kind round", "unknown kind"),
        ("--property theorem-3.1 --problem tour", "no property fits"),
        ("--max-nodes 4000", "from 2 to 1000"),
        ("--seconds nan", "0 or more"),
        ("--workers 0", "--workers"),
        ("--factor 2", "need --solver or --command"),
        ("--solver a:b --command c", "not both"),
        ("--solver a:b --factor 0.5", "at least 1"),
        ("--solver a:b --timeout 0", "--timeout is from"),
        ("--solver absent_module:solve --workers 1", "No module named 'absent_module'"),
        ("--junit absent/junit.xml", "its folder does not exist"),
        ("--replay absent.oplib --property doubling", "absent.oplib"),
    ],
)
def test_bad_options_exit_2_with_the_cause(fuzz, arguments, message):
    code, out, err = fuzz(*arguments.split())
    assert (code, out) == (2, "")
    assert message in err
