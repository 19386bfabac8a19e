import json
import shlex
from math import inf
from pathlib import Path
from xml.etree import ElementTree

import pytest

import certroute
from certroute.strategies.fuzz import campaign, report
from certroute.strategies.fuzz.plan import Plan
from certroute.strategies.fuzz.search import Batch, run_checked
from certroute.strategies.fuzz.tally import Tally
from certroute.strategies.judging import claims_of
from tests.strategies import planted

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


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_fault_under_constraints_is_saved_with_its_evidence(fuzz):
    solver = ("--solver", "benchmarks.faulty:strict_capacity", "--problem", "tour")
    code, out, err = fuzz(*solver, "--constraint", "capacity,inbound", "--workers", 1)
    assert code == 1
    assert "nothing that is tried has the constraint inbound" in err
    _, proof, _, saved = shlex.split(out.partition("evidence: certroute")[2].splitlines()[0])
    assert certroute.check(proof, saved, strict=True).optimal
    assert fuzz("--replay", saved, *solver)[0] == 1


def test_what_was_not_judged_is_counted_and_measuring_may_outlast_a_failure():
    plan = Plan(problems=("tour",), max_nodes=5).against("any:solver", None)
    check = plan.check(plan.properties()["tour"], lambda sample: claims_of(planted.picky(sample)))
    tally = run_checked(check, Batch(plan, "tour", "0", 40, inf, None, ""))
    assert sum(bool(record.fault) for record in tally.records) > 1
    assert tally.unsolved == sum(record.nodes == 3 for record in tally.records) > 0
    assert [case.record.ratio for case in tally.cases] == [inf] * 3
    assert len(tally.worst["optimum"][1].ids) == 4  # giving up has no ratio
    tally.records.append(tally.records[0]._replace(fault=None, doubt="open", best=None))
    outcome, skipped = campaign.Outcome(plan, 0, 1, {"tour": tally}), tally.skipped["too few nodes"]
    shown = report.text(outcome, {"tour": None})
    assert f"FAILED, 1 undecided, {tally.unsolved} unsolved, {skipped} skipped" in shown
    assert f"skipped {skipped}: too few nodes" in shown


def test_a_plan_leaves_out_what_the_solver_cannot_take_and_says_so():
    plan = Plan(constraints=("all",)).against("vroom", None)
    assert "required" not in plan.properties()["tour"].constraints
    assert "cannot express the constraint required" in plan.notes()[0]
    plan = Plan().against(None, "solver {}", format="vrplib")
    assert list(plan.properties()) == ["tour"]
    assert plan.replay_command("tour", Path("a.oplib")).endswith("--format vrplib")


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
        ("--constraint seats", "unknown constraint 'seats'"),
        ("--solver a:b --problem tour --constraint inbound", "no property fits"),
        ("--solver vroom --constraint required", "VROOM cannot express"),
        ("--solver a:b --format csv", "for a --command"),
        ("--command c --format xml", "unknown format 'xml'"),
        ("--solver a:b --solver-seconds 1", "for a ready adapter"),
        ("--solver a:b --oracle-seconds nan", "--oracle-seconds is from"),
        ("--report page.html", "--solver or a --command"),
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
