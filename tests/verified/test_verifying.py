"""``--verified`` says no more than the Lean checker's program did."""

import csv
import gzip
import json
import os
from pathlib import Path

import pytest

import certroute
from certroute import InputError
from certroute.batch import jobs
from certroute.checker import load
from certroute.checker.fleet import legs
from tests.batch.jobs import has_ended, wait_until
from tests.checker.samples import FROZEN

FILES = {path.stem: path for path in FROZEN}
TREE = FILES["tree-points"]


def claims(document):
    return {name: document[name] for name in ("value", "bound", "factor")}


@pytest.fixture
def agreeing(stage):
    stage.answer("accepted", **claims(load(TREE)))
    return stage


def test_agreement_is_verified_and_only_when_it_is_asked_for(agreeing, run):
    plain = run("check", TREE, "--json").json
    assert (plain["verified"], agreeing.builds) == (False, 0)
    assert "Lean" not in run("check", TREE).out
    both = run("check", TREE, "--verified", "--json")
    assert (both.code, both.json) == (0, plain | {"verified": True})
    line = "verified  the Lean checker also confirms the routes, the value and the bound\n"
    assert line in run("check", TREE, "--verified").out


@pytest.mark.parametrize(
    "pack", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))], ids=["plain", "packed"]
)
def test_both_read_the_same_text_even_from_a_pipe(agreeing, pack):
    text = TREE.read_text().replace(",", " ,\n")
    reading, writing = os.pipe()
    os.write(writing, pack(text))
    os.close(writing)
    assert certroute.check(f"/dev/fd/{reading}", verified=True).verified
    os.close(reading)
    assert agreeing.read("seen") == text


def test_a_document_in_memory_is_verified_whatever_its_notes(agreeing):
    assert certroute.check(load(TREE) | {"notes": {"at": object()}}, verified=True).verified
    assert json.loads(agreeing.read("seen")) == load(TREE) | {"notes": {}}


@pytest.mark.parametrize("routes", [((0, 0),), [[0.5]], {0}])
def test_a_document_that_no_file_can_hold_is_rejected_by_one_checker(agreeing, routes):
    result = certroute.check(load(TREE) | {"routes": routes}, verified=True)
    assert (result.verdict, result.verified) == ("rejected", False)
    assert "was not run" in result.remarks[-1]


@pytest.mark.parametrize(
    ("verdict", "changes", "then", "cause", "shown"),
    [
        ("accepted", {"value": 1}, "", "disagree", "Lean: accepted (value 1,"),
        ("accepted", {"bound": 999}, "", "disagree", "bound 999,"),
        ("accepted", {"factor": 3}, "", "disagree", "factor 3)"),
        ("infeasible", {}, "", "disagree", "Lean: infeasible"),
        ("rejected", {}, "exit 1", "disagree", "Lean: rejected"),
        ("unreadable", {}, "exit 2", "disagree", "Lean: unreadable"),
        ("not-covered", {}, "exit 3", "not covered", "Lean: not-covered"),
        ("fine", {}, "", "failed", "which is no verdict"),
        ("accepted", {}, "kill -9 $$", "failed", "Lean: crashed (signal 9)"),
        ("accepted", {}, "echo more", "failed", "Lean: crashed"),
    ],
)
def test_anything_but_agreement_is_an_error_with_both_verdicts(
    stage, verdict, changes, then, cause, shown
):
    stage.answer(verdict, then, **claims(load(TREE)) | changes)
    with pytest.raises(InputError, match=f"{cause}: Python: accepted .value 15") as error:
        certroute.check(TREE, verified=True)
    assert shown in str(error.value)


def test_a_kind_that_is_not_covered_does_not_exit_0(stage, run):
    stage.answer("not-covered")
    assert run("check", TREE, "--verified", "--json")[:2] == (2, "")


def test_what_lean_left_unchecked_is_named(stage, run):
    stage.answer("accepted", **claims(load(FILES["r2"])), unchecked=["rounding"])
    assert certroute.check(FILES["r2"], verified=True).unverified == ("lp_value", "rounding")
    assert "it left unchecked: lp_value, rounding\n" in run("check", FILES["r2"], "--verified").out


def test_the_page_says_so_only_if_it_is_verified(agreeing, run, tmp_path):
    for flags in ([], ["--verified"]):
        assert run("check", TREE, "--report", tmp_path / "page.html", *flags).code == 0
        page = (tmp_path / "page.html").read_text("utf-8")
        assert ("the Lean checker also confirms" in page) == bool(flags)


def test_infeasibility_is_verified_too(stage, run):
    stage.answer("infeasible")
    code, out, _ = run("check", FILES["unreachable"], "--verified")
    assert (code, "also confirms that nothing is feasible" in out) == (1, True)


def test_a_rejection_is_never_verified(stage):
    forged = load(TREE) | {"value": 0}
    stage.answer("rejected")
    result = certroute.check(forged, verified=True)
    assert (result.verified, result.remarks) == (False, ("the Lean checker rejects it too",))
    stage.answer("accepted", **claims(forged), unchecked=["rounding", "point"])
    with pytest.raises(InputError, match=r"disagree: Python: rejected \(value: .*Lean: accepted"):
        certroute.check(forged, verified=True)


def test_a_fault_in_an_unchecked_member_rejects_without_a_disagreement(stage):
    forged = load(FILES["r2"]) | {"rounding": {"kind": "r2"}}
    stage.answer("accepted", **claims(forged), unchecked=["rounding"])
    result = certroute.check(forged, verified=True)
    assert (result.verdict, result.verified) == ("rejected", False)
    assert "leaves unchecked" in result.remarks[-1]
    for changes in ({"unchecked": ["point"]}, {"unchecked": ["rounding"], "bound": 99}):
        stage.answer("accepted", **claims(forged) | changes)
        with pytest.raises(InputError, match="disagree"):
            certroute.check(forged, verified=True)


def test_lean_is_not_run_beyond_the_limits_of_work(stage, monkeypatch):
    monkeypatch.setattr(legs, "MAX_WORK", 1)
    result = certroute.check(FILES["prices"], verified=True)
    assert (result.verdict, result.verified) == ("rejected", False)
    assert "beyond the Python checker's limits" in result.remarks[-1]
    assert not (stage.folder / "seen").exists()


def test_an_unreadable_file_has_the_usual_error(stage, run, write):
    run(
        "check", name := write("cut.json", "{\n["), "--verified"
    )  # the first run tells of the build
    assert run("check", name, "--verified") == run("check", name)


def test_the_time_limit_ends_the_lean_checker(stage):
    stage.put("answer", 'echo $$ > "$STAGE/pid"; exec sleep 600')

    def once_it_runs(_):
        if (stage.folder / "pid").exists():
            raise TimeoutError  # leaves the watch as its deadline does, but at a known moment

    with pytest.raises(TimeoutError):
        certroute.check(TREE, verified=True, time_limit=600, progress=once_it_runs)
    wait_until(lambda: has_ended(int(stage.read("pid"))))


@pytest.fixture
def batch(run, write, monkeypatch):
    """A batch of one file, in this process: its exit code, its summary and its row."""
    monkeypatch.setattr(jobs, "run_jobs", lambda work, todo, **_: ((j, work(j)) for j in todo))

    def go(*options):
        code, out, _ = run("batch", write("a.txt", "20 1\n0 0 0\n6 0 0\n3 4 5\n"), *options)
        return code, out, list(csv.DictReader(Path("results.csv").read_text().splitlines()))[-1]

    return go


def test_a_batch_verifies_what_it_stores_and_resumes_only_verified_rows(stage, batch):
    stage.answer("accepted", value=5, bound=5, factor=6)
    assert batch()[2]["verified"] == ""
    code, summary, row = batch("--verified")
    assert (code, row["verified"]) == (0, "true")
    assert "1 accepted, 1 verified, 1 proved optimal, 0 from an earlier run" in summary
    assert gzip.decompress(Path(row["certificate"]).read_bytes()).decode() == stage.read("seen")
    assert "1 verified, 1 proved optimal, 1 from an earlier run" in batch("--verified")[1]


@pytest.mark.parametrize("verdict", ["rejected", "not-covered"])
def test_a_batch_keeps_a_certificate_that_is_not_verified_and_fails(stage, batch, verdict):
    stage.answer(verdict)
    code, _, row = batch("--verified")
    assert (code, row["verdict"], row["verified"]) == (1, "error", "false")
    assert row["reason"].endswith(f"Python: accepted (value 5, bound 5, factor 6); Lean: {verdict}")
    assert certroute.check(row["certificate"]).value == 5


def test_results_without_the_columns_resume(batch):
    row = {k: v for k, v in batch()[2].items() if k not in ("verified", "unverified")}
    with open("results.csv", "w", newline="") as file:
        csv.writer(file).writerows([row, row.values()])
    assert "1 from an earlier run" in batch()[1]
