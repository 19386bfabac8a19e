"""A certificate with side constraints passes as a file's only if it has the file's."""

import json
from pathlib import Path

import pytest

import certroute
from certroute import Instance
from certroute.checker.cycle import tree
from tests.files import oplib

STOPS = "name,x,y,pupils,stay\nSchool,0,0,0,0\nElm,10,0,30,1\nOak,20,0,41,2\n"
PLAN = ("--regret", 9, "--capacity", 66, "--stay", 1)


@pytest.fixture
def stops(run, write):
    assert run("solve", write("stops.csv", STOPS), *PLAN, "-o", "c.json").code == 0
    return "stops.csv"


def forge(change):
    document = json.loads(Path("c.json").read_text())
    change(document)
    Path("c.json").write_text(json.dumps(document))


def test_declared_constraints_are_listed_as_overrides(run, stops):
    found = run("check", "c.json", "--instance", stops, "--json").json
    overrides = {entry["option"]: entry["certificate"] for entry in found["overrides"]}
    assert (found["value"], overrides["capacity"], overrides["stay"]) == (2, "66", "1")
    assert run("check", "c.json", "--instance", stops, "--strict", *PLAN).code == 0
    assert run("check", "c.json", "--instance", stops, "--strict", *PLAN[:4]).code == 1


@pytest.mark.parametrize(
    ("edited", "options", "why"),
    [
        (STOPS.replace("41", "31"), (), "the load of node Oak is 41 in the certificate, 31 in"),
        (STOPS, ("--capacity", 80), "the capacity is 66 in the certificate, 80 in"),
        (STOPS, ("--all-constraints",), "the stay at node Elm is 1 in the certificate, 2 in"),
        (STOPS, ("--inbound",), "the direction is outbound in the certificate, inbound in"),
        (STOPS, ("--max-ride", 50), "the longest ride is none in the certificate, 50 in"),
    ],
)
def test_another_constraint_is_another_instance(run, stops, write, edited, options, why):
    done = run("check", "c.json", "--instance", write(stops, edited), *options)
    assert (done.code, why in done.out) == (1, True), done.out


def test_without_a_file_an_option_is_a_value_that_the_certificate_must_have(run, stops):
    codes = [run("check", "c.json", "--capacity", seats).code for seats in (66, 65)]
    assert [*codes, run("check", "c.json", "--stay", 1).code] == [0, 1, 2]


def test_what_is_ignored_is_named_again_and_cannot_be_struck_from_the_notes(run, stops):
    assert "'stay'" in run("check", "c.json", "--json").json["ignored"][0]
    forge(lambda document: document["notes"].pop("ignored"))
    assert "'stay'" in run("check", "c.json", "--instance", stops, "--json").json["ignored"][0]
    assert run("check", "c.json", "--instance", stops, "--refuse-ignored").code == 2


def test_a_flag_makes_an_ignored_constraint_an_error(run, stops):
    done = run("solve", stops, *PLAN, "--refuse-ignored")
    assert (done.code, done.out, "would not cover the column 'stay'" in done.err) == (2, "", True)
    assert run("solve", stops, *PLAN, "--refuse-ignored", "--all-constraints").code == 0


@pytest.mark.parametrize(
    "options", [[], {"budget": "1"}, {"stay": [1]}, {"stay": "x"}, {"stay": "2"}]
)
def test_false_or_malformed_options_in_the_notes_are_rejected(run, stops, options):
    forge(lambda document: document["notes"].update(options=options))
    assert run("check", "c.json", "--instance", stops).code == 1


def test_a_certificate_cannot_have_a_second_file_opened(run, write):
    write("roads.csv", ",A,B\nA,0,1\nB,1,0\n")
    joined = (write("stops.csv", "name,reward\nA,0\nB,5\n"), "--matrix", "roads.csv")
    assert run("solve", *joined, "--budget", 2, "-o", "c.json").code == 0
    done = run("check", "c.json", "--instance", "stops.csv")
    assert (done.code, "was made with --matrix" in done.err) == (2, True)
    assert run("check", "c.json", "--instance", *joined).code == 0


def test_a_constraint_set_on_an_instance_cannot_be_overridden():
    line = Instance.from_matrix([[0, 1], [1, 0]], budget=2)
    result = certroute.solve(line, capacity=5)
    assert certroute.check(result, line)
    assert not certroute.check(result, line.with_options(capacity=0))
    assert not certroute.check(certroute.solve(line), line.with_options(require=2))


def test_another_budget_than_the_files_is_in_the_verdicts_line_and_the_json(run, kite):
    run("solve", kite, "--budget", 16, "-o", "c.json")
    done = run("check", "c.json", "--instance", kite)
    assert "but for --budget 16 (the file's is 15)" in done.out.splitlines()[0]
    assert (
        "declares --budget 16"
        in run("check", "c.json", "--instance", kite, "--json").json["cautions"][0]
    )


def test_the_instance_is_compared_before_the_proof(run, kite, write, monkeypatch):
    run("solve", kite, "-o", "c.json")
    monkeypatch.setattr(tree, "open_model", lambda *_: pytest.fail("the proof was opened"))
    assert run("check", "c.json", "--instance", write("stops.csv", STOPS)).code == 1


def test_past_its_time_limit_a_check_gives_no_verdict(run, kite):
    run("solve", kite, "-o", "c.json")
    done = run("check", "c.json", "--time-limit", 0, "--json")
    assert (done.code, done.out, "no verdict" in done.err) == (2, "", True)
    assert run("check", "c.json", "--time-limit", 600).code == 0
    assert run("check", "c.json", "--time-limit", -1).code == 2


@pytest.mark.parametrize(
    "added", ["--vehicles 2", "--stay 1", "--require 2", "--closure", "--distance manhattan"]
)
def test_an_addition_to_the_files_question_is_a_caution_unless_it_is_asked_for(run, kite, added):
    run("solve", kite, *added.split(), "--workers", 1, "-o", "c.json")
    done = run("check", "c.json", "--instance", kite)
    assert done.out.splitlines()[0].endswith("see the caution")
    assert f"declares {added}, which you did not ask for" in done.out
    assert not run("check", "c.json", "--instance", kite, *added.split(), "--json").json["cautions"]


def test_a_capacity_below_the_files_is_in_the_verdicts_line(run, write):
    loads = "CAPACITY : 9\nDEMAND_SECTION\n1 0\n2 4\n3 4\n4 4\nDEPOT_SECTION"
    vans = write("vans.vrp", oplib().replace("DEPOT_SECTION", loads))
    for capacity, said in ((4, True), (9, False)):
        run("solve", vans, "--capacity", capacity, "--workers", 1, "-o", "c.json")
        done = run("check", "c.json", "--instance", vans)
        assert ("(the file's is 9)" in done.out.splitlines()[0], "caution" in done.out) == (
            said,
        ) * 2
        assert done.err == ""


def test_no_output_may_replace_the_matrix(run, write):
    roads = ",A,B\nA,0,1\nB,1,0\n"
    stops, options = write("stops.csv", "name,reward\nA,0\nB,5\n"), ("--budget", 2, "--matrix")
    options += (write("roads.csv", roads),)
    run("solve", stops, *options, "-o", "c.json")
    route = write("route.txt", "A B A")
    for command in (
        ("solve", stops),
        ("certify", stops, route),
        ("check", "c.json", "--instance", stops),
    ):
        done = run(*command, *options, "--routes", "roads.csv")
        assert (done.code, "would be overwritten" in done.err) == (2, True)
    assert Path("roads.csv").read_text() == roads


@pytest.mark.parametrize(("problem", "cautions"), [("tour", 0), ("rooted", 1)])
def test_a_budget_alone_asks_for_a_tour(run, write, problem, cautions):
    stops = write("stops.csv", STOPS)
    run("solve", stops, "--budget", 20, "--problem", problem, "--workers", 1, "-o", "c.json")
    found = run("check", "c.json", "--instance", stops, "--budget", 20, "--json").json
    assert len(found["cautions"]) == cautions
